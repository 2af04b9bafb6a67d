//! `parse_tree`.
//!
//! On sound input the [`recorder`] builds the tree as the parser goes, and that is all. When anything else happens,
//! the tree's leaves become a tape, and the [`repairer`] takes over. It runs the same loop, from the start of the tape,
//! for a [`logger`] that lists its moves and runs the actions that have not run yet. At an error it plans a repair, which
//! may go back. In the end the moves are [`perform`]ed on a new builder.

mod errors;
mod logger;
mod perform;
mod recorder;
mod repairer;
mod splits;

use super::builder::Builder;
use super::{LONGEST_INPUT, Shapes, Tree, TreeKind};
use crate::repair::{Beginning, Erased, Module};
use crate::simulator::AnyTable;
use alloc::vec::Vec;
use anoa_core::internal::{Compiled, Generated, Machine, UNREAD};
use anoa_core::v1::{Actions, Source, Stop, Text};
use anoa_core::{Error, LineIndex, Span};
use recorder::Recorder;
use repairer::{Job, Start, engine, plain_engine};

/// Parses from the `start` state, whose symbol has the `root` kind.
#[doc(hidden)]
#[inline(always)]
pub fn parse_tree<'input, A, S, K, const RUNS_ACTIONS: bool>(
    actions: A,
    shared: A::Shared,
    mut source: S,
    [start, root]: [usize; 2],
    shapes: &'static Shapes,
    input: &'input K::Text,
) -> Tree<'input, K>
where
    A: Actions<Mark = usize>,
    S: Source<A::Token, A::Shared, usize>,
    K: TreeKind,
    for<'a> Erased<'a, A, S, RUNS_ACTIONS>: Module<usize>,
{
    let table = Compiled::<A>::TABLE;
    let job = Job {
        table: AnyTable::of(&table),
        start,
        root: root as u16,
        shapes,
        engine: if const { A::SPLITS.is_some() } { engine::<true> } else { plain_engine },
        input_len: input.bytes().len(),
    };
    let beginning = Beginning::of(Some(&mut source), true);
    let mut host = Generated {
        actions,
        shared,
        source,
        checks_lookahead: RUNS_ACTIONS,
        answers: beginning.answers(),
    };
    let (mut before, mut lookahead) = (None, None);
    // A GLR parser makes its moves late, so its tokens have to wait on a tape in any case.
    if const { A::SPLITS.is_none() } && job.input_len <= LONGEST_INPUT {
        let recorder =
            Recorder::<A, S, RUNS_ACTIONS>::new(host, Builder::new(shapes, job.input_len));
        let mut machine = Machine::new(table, recorder, start);
        let stop = loop {
            match machine.advance() {
                Stop::Called if !machine.stack.calls.wants_clear => machine
                    .host
                    .record
                    .take_reports(&mut machine.stack, &mut machine.host.host.source),
                stop => break stop,
            }
        };
        let Machine { host: Recorder { host: rest, record }, stack, depth, kind, token, .. } =
            machine;
        if stop == Stop::Accept {
            let (builder, errors) = record.finish(job.root);
            return builder.into_tree(input, errors);
        }
        (host, lookahead) = (rest, token);
        before = Some(Start { record, stack, depth, stop, has_lookahead: kind != UNREAD });
    }
    let beginning = beginning.with(host.answers.take());
    let (builder, errors) =
        job.run(&mut Erased::<_, _, RUNS_ACTIONS>::new(&mut host, lookahead), beginning, before);
    builder.into_tree(input, errors)
}

/// As [`parse_tree`], for the command, whose tables and scanner are no constants.
#[doc(hidden)]
pub fn parse_tree_slowly<'input, K: TreeKind>(
    table: AnyTable,
    module: &mut dyn Module<usize>,
    [start, root]: [usize; 2],
    shapes: &'static Shapes,
    input: &'input K::Text,
) -> Tree<'input, K> {
    let beginning = Beginning::of_control(module.control());
    let job = Job {
        table,
        start,
        root: root as u16,
        shapes,
        engine: engine::<true>,
        input_len: input.bytes().len(),
    };
    let (builder, errors) = job.run(module, beginning, None);
    builder.into_tree(input, errors)
}

impl Job<'_> {
    fn run(
        self,
        module: &mut dyn Module<usize>,
        beginning: Beginning<usize>,
        before: Option<Start>,
    ) -> (Builder, Vec<Error>) {
        if self.input_len <= LONGEST_INPUT {
            return repairer::run(self, module, beginning, before);
        }
        let message =
            alloc::format!("the input is too long for a tree: the limit is {LONGEST_INPUT} bytes");
        let mut builder = Builder::new(self.shapes, 0);
        builder.close(self.root, &mut |_| {});
        (
            builder,
            Vec::from([LineIndex::new(&[]).locate(Error::other(message, Span::default(), None))]),
        )
    }
}
