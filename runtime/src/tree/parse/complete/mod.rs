//! `complete`: what could stand at a cursor.
//!
//! The text is parsed as for a tree, but only [`until`] the word at the [`cursor`]. Sound text leaves the parser's own stack.
//! After a repair, or with GLR, the leaves of that tree are given to the table once more. Each token is then tried on the stacks.

mod cursor;
mod until;

use super::repairer::Start;
use super::{Job, record};
use crate::repair::{Beginning, Erased, Module};
use crate::simulator::{AnyTable, Context, Simulator};
use crate::tree::{Entry, Shapes, TreeKind};
use alloc::vec::Vec;
use anoa_core::Span;
use anoa_core::internal::{self, Base, Compiled, ERROR, StackId, indentation_at};
use anoa_core::v1::{Actions, Layout, Rules, Scanner, Stop, Text};
use cursor::Cursor;
use until::Until;

/// Of the stacks of a GLR parser, so many are followed.
const MOST_STACKS: usize = 32;

/// What could stand at a cursor. A module's `complete` gives one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion<K> {
    span: Span,
    kinds: Vec<K>,
}

impl<K> Completion<K> {
    /// The word at the cursor, which a choice replaces. It is empty if there is none.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The tokens that could start there, and then the kinds of node that could.
    pub fn kinds(&self) -> &[K] {
        &self.kinds
    }
}

/// For each state, the index of the `sets` of kinds whose nodes can start there.
#[doc(hidden)]
pub struct Starters {
    pub of_states: &'static [u32],
    pub sets: &'static [&'static [u16]],
}

#[doc(hidden)]
#[inline(always)]
pub fn complete<A, R, K, const RUNS_ACTIONS: bool>(
    actions: A,
    shared: A::Shared,
    scanner: Scanner<R>,
    [start, root]: [usize; 2],
    (shapes, starters): (&'static Shapes, &Starters),
    (input, offset): (&K::Text, usize),
) -> Completion<K>
where
    A: Actions<Mark = usize>,
    R: Rules<Token = A::Token, Shared = A::Shared>,
    K: TreeKind,
    for<'a> Erased<'a, A, Until<R>, RUNS_ACTIONS>: Module<usize>,
{
    let (text, table) = (input.bytes(), Compiled::<A>::TABLE);
    let mut source = Until::new(scanner, Cursor::new(text, offset), A::is_trivia);
    let horizon = source.cursor.word.start;
    let job = Job { horizon, ..Job::new(&table, [start, root], shapes, text.len()) };
    let beginning = Beginning::of(Some(&mut source), true);
    let (mut host, lookahead, before) =
        record::<_, _, RUNS_ACTIONS>(actions, shared, source, &beginning, &job);
    let layout = [Layout::Newline, Layout::Indent, Layout::Dedent]
        .map(|it| R::layout_token(it).as_ref().map(A::kind));
    let mut is_repaired = false;
    let (mut states, leaves) = match before {
        Some(before @ Start { stop: Stop::Pending, .. }) => States::of(before, layout[0].is_some()),
        before => {
            let beginning = beginning.with(host.answers.take());
            host.source.ends = true;
            let module = &mut Erased::<_, _, RUNS_ACTIONS>::new(&mut host, lookahead);
            let (builder, errors) = job.run(module, beginning, before);
            let leaves = shifted(&builder.entries, horizon);
            is_repaired = !errors.is_empty();
            (States { states: Vec::from([start]), empty: 0, is_behind: true }, leaves)
        }
    };
    let cursor = &host.source.cursor;
    let Some(span) = cursor.word::<K::Text>(text, R::DFA) else {
        return Completion { span: (cursor.offset..cursor.offset).into(), kinds: Vec::new() };
    };
    let (line, refused) = line_start(&leaves, &text[..span.start], layout);
    let replayed = leaves.iter().map(|it| usize::from(it.kind)).filter(|_| states.is_behind);
    let mut tokens = Vec::from_iter(replayed.chain(line));
    let mut kinds = offers(AnyTable::of(&table), &mut states, &tokens, &refused, starters);
    // A repair may have opened a block that the author did not mean.
    if let Some(indent) = layout[1].filter(|_| is_repaired && kinds.is_empty()) {
        tokens.truncate(leaves.len());
        tokens.push(indent);
        kinds = offers(AnyTable::of(&table), &mut states, &tokens, &refused, starters);
    }
    Completion { span, kinds: kinds.into_iter().map(K::from_number).collect() }
}

/// The stack that the offers start from.
struct States {
    states: Vec<usize>,
    /// How many of its last symbols are empty.
    empty: usize,
    /// Whether the leaves have yet to be shifted.
    is_behind: bool,
}

impl States {
    /// Those of the fast path, and if they are wanted, its leaves.
    #[inline]
    fn of(
        Start { record, stack, top, depth, .. }: Start,
        wants_leaves: bool,
    ) -> (Self, Vec<Entry>) {
        let states = (0..=depth).map(|at| stack.state_above(at, top, depth).0).collect();
        let leaves =
            if wants_leaves { shifted(&record.builder.entries, usize::MAX) } else { Vec::new() };
        (Self { states, empty: record.builder.empty_symbols(), is_behind: false }, leaves)
    }
}

impl Base for States {
    #[inline]
    fn depth(&self) -> usize {
        self.states.len() - 1
    }

    #[inline]
    fn state(&self, depth: usize) -> (usize, bool) {
        (self.states[depth], depth + self.empty > self.depth())
    }
}

impl Context for States {}

/// The leaves that the parser has taken. Those without text at the end are there only for the false end at the `horizon`.
#[inline]
fn shifted(entries: &[Entry], horizon: usize) -> Vec<Entry> {
    let (mut leaves, mut at) = (Vec::new(), entries.len());
    while let Some(&entry) = at.checked_sub(1).map(|last| &entries[last]) {
        let is_error = entry.kind == ERROR as u16 && !entry.is(Entry::LEAF);
        at = if is_error { entries[at - 2].link as usize } else { at - 1 };
        let is_real = horizon == usize::MAX || entry.start < entry.end || !leaves.is_empty();
        if (is_error || entry.is(Entry::LEAF)) && !entry.is(Entry::EXTRA) && is_real {
            leaves.push(entry);
        }
    }
    leaves.reverse();
    leaves
}

/// What `%offside` would put before a token that follows the `text`, and its tokens that cannot be typed there.
#[inline]
fn line_start(
    leaves: &[Entry],
    text: &[u8],
    layout: [Option<usize>; 3],
) -> (Vec<usize>, Vec<usize>) {
    let [Some(newline), Some(indent), Some(dedent)] = layout else { return Default::default() };
    if leaves.last().is_some_and(|it| usize::from(it.kind) != newline) {
        return (Vec::new(), Vec::from([indent, dedent]));
    }
    let mut blocks = Vec::new();
    for (at, leaf) in leaves.iter().enumerate() {
        if usize::from(leaf.kind) == indent {
            // The first tokens of its line may be missing, or have been deleted.
            let known = leaves[at..].iter().find(|it| it.start < it.end).unwrap_or(leaf);
            let before = &text[..text.len().min(known.start as usize)];
            let line = before.iter().rposition(|it| b"\r\n".contains(it)).map_or(0, |end| end + 1);
            let blanks = before[line..].iter().take_while(|it| b" \t".contains(it)).count();
            let outer = blocks.last().copied().unwrap_or(0);
            blocks.push(indentation_at(text, line + blanks).unwrap_or(0).max(outer + 1));
        } else if usize::from(leaf.kind) == dedent {
            blocks.pop();
        }
    }
    let inner = blocks.last().copied().unwrap_or(0);
    let line = match indentation_at(text, text.len()).unwrap_or(inner) {
        own if own > inner => Vec::from([indent]),
        own => blocks.iter().filter(|&&it| it > own).map(|_| dedent).collect(),
    };
    (line, Vec::from([newline, indent, dedent]))
}

/// The kinds that could come after these `tokens`.
#[inline]
fn offers(
    table: AnyTable,
    states: &mut States,
    tokens: &[usize],
    refused: &[usize],
    starters: &Starters,
) -> Vec<u16> {
    let mut simulator = Simulator::new(table, states);
    let (mut stacks, mut ways) = (Vec::from([simulator.real]), Vec::new());
    for &kind in tokens {
        stacks
            .drain(..)
            .for_each(|stack| simulator.reduce_each_way(stack, kind, 4 * MOST_STACKS, &mut ways));
        for (below, state) in ways.drain(..) {
            let stack = simulator.enter(below, state, 0);
            if stacks.len() < MOST_STACKS
                && !stacks.iter().any(|&other| is_same(&simulator, stack, other))
            {
                stacks.push(stack);
            }
        }
    }
    let (mut kinds, mut is_starter) = (Vec::new(), alloc::vec![false; starters.sets.len()]);
    for kind in (ERROR + 1..table.outline.names.len()).filter(|it| !refused.contains(it)) {
        simulator.briefly(|simulator| {
            stacks.iter().for_each(|&stack| {
                simulator.reduce_each_way(stack, kind, 4 * MOST_STACKS, &mut ways)
            });
            kinds.extend((!ways.is_empty()).then_some(kind as u16));
            for (mut stack, _) in ways.drain(..) {
                // A node that starts with empty symbols starts here too.
                loop {
                    let entry = simulator.entry(stack);
                    is_starter[starters.of_states[entry.state as usize] as usize] = true;
                    if stack == 0 || entry.start != internal::Entry::EMPTY {
                        break;
                    }
                    stack = entry.below;
                }
            }
        });
    }
    let sets = starters.sets.iter().zip(is_starter).filter(|it| it.1);
    kinds.extend(alloc::collections::BTreeSet::<u16>::from_iter(
        sets.flat_map(|it| it.0.iter().copied()),
    ));
    kinds
}

#[inline]
fn is_same(simulator: &Simulator, mut one: StackId, mut other: StackId) -> bool {
    while one != other && one != 0 && other != 0 && simulator.state(one) == simulator.state(other) {
        (one, other) = (simulator.entry(one).below, simulator.entry(other).below);
    }
    one == other
}
