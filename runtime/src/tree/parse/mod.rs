//! `parse_tree`.
//!
//! On sound input the [`recorder`] builds the tree as the parser goes, and that is all. When anything else happens,
//! the tree's leaves become a tape, and the [`repairer`] takes over. It runs the same loop, from the start of the tape,
//! for a [`logger`] that lists its moves and runs the actions that have not run yet. At an error it plans a repair, which
//! may go back. In the end the moves are [`perform`]ed on a new builder.

pub mod complete;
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
use repairer::{Job, Start, glr_engine, plain_engine};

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
    let job = Job::new(&table, [start, root], shapes, input.bytes().len());
    let beginning = Beginning::of(Some(&mut source), true);
    let (mut host, lookahead, before) =
        record::<_, _, RUNS_ACTIONS>(actions, shared, source, &beginning, &job);
    let (builder, errors) = match before {
        Some(Start { record, stop: Stop::Accept, .. }) => record.finish(job.root),
        before => {
            let beginning = beginning.with(host.answers.take());
            job.run(&mut Erased::<_, _, RUNS_ACTIONS>::new(&mut host, lookahead), beginning, before)
        }
    };
    builder.into_tree(input, errors)
}

/// Takes the fast path as far as it goes. Gives the module, the parser's lookahead, and how it has stopped.
#[inline(always)]
fn record<A: Actions<Mark = usize>, S: Source<A::Token, A::Shared, usize>, const RUNS: bool>(
    actions: A,
    shared: A::Shared,
    source: S,
    beginning: &Beginning<usize>,
    job: &Job,
) -> (Generated<A, S, true>, Option<A::Token>, Option<Start>) {
    let host =
        Generated { actions, shared, source, checks_lookahead: RUNS, answers: beginning.answers() };
    // A GLR parser makes its moves late, so its tokens have to wait on a tape in any case.
    if const { A::SPLITS.is_some() } || job.input_len > LONGEST_INPUT {
        return (host, None, None);
    }
    let recorder = Recorder::<A, S, RUNS>::new(host, Builder::new(job.shapes, job.input_len));
    let mut machine = Machine::new(Compiled::<A>::TABLE, recorder, job.start);
    let stop = loop {
        match machine.advance() {
            Stop::Called if !machine.stack.calls.wants_clear => {
                machine.host.record.take_reports(&mut machine.stack, &mut machine.host.host.source)
            }
            stop => break stop,
        }
    };
    let Machine { host: Recorder { host, record }, stack, top, depth, kind, token, .. } = machine;
    (host, token, Some(Start { record, stack, top, depth, stop, has_lookahead: kind != UNREAD }))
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
        engine: glr_engine,
        horizon: usize::MAX,
        input_len: input.bytes().len(),
    };
    let (builder, errors) = job.run(module, beginning, None);
    builder.into_tree(input, errors)
}

impl<'a> Job<'a> {
    #[inline(always)]
    fn new<A: Actions>(
        table: &'a Compiled<A>,
        [start, root]: [usize; 2],
        shapes: &'static Shapes,
        input_len: usize,
    ) -> Self {
        let engine = if const { A::SPLITS.is_some() } { glr_engine } else { plain_engine };
        Self {
            table: AnyTable::of(table),
            start,
            root: root as u16,
            shapes,
            engine,
            input_len,
            horizon: usize::MAX,
        }
    }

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
