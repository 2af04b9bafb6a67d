//! The DFA as a graph over bytes.
//!
//! Text is known to be valid UTF-8. So where all characters beyond ASCII lead to one state, their
//! first byte decides; where they lead to different states, the tables do.

use super::skips::Skip;
use crate::automaton::{Dfa, DfaStateId, Trailing};
use crate::{PatternId, Scanner};
use anoa_base::math::{CollectVec, Id, IdVec, Interner, SharedSort, define_id};

define_id!(NodeId);

pub struct Graph {
    /// The first one chooses the entry by the root.
    pub nodes: IdVec<NodeId, Node>,
}

pub struct Node {
    pub kind: NodeKind,
    /// The runs of bytes to pass before choosing an edge.
    pub skip: Option<Skip>,
    /// No key is on two edges. Any other key leads to `stop`.
    pub edges: Vec<Edge>,
    pub stop: Stop,
    /// Whether a trailing context goes on here with `<<EOF>>`. The tables see to that.
    pub heeds_end: bool,
}

/// What a node's keys are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeKind {
    /// Roots of the DFA.
    Roots,
    /// Bytes, the first of a token.
    Entry,
    Inner,
    /// The values of the state variable, in a loop that has several ways in.
    Dispatch,
}

#[derive(Clone)]
pub struct Edge {
    pub keys: Vec<usize>,
    pub advance: Advance,
    /// The value to give the state variable.
    pub sets_state: Option<usize>,
    /// `None` leaves the token to the tables.
    pub to: Option<NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Advance {
    None,
    Byte,
    Character,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The token ends `back` bytes before here.
    Accept {
        rule: PatternId,
        back: usize,
    },
    /// No rule matches here, though one may have matched earlier.
    Fail,
    Undecided,
}

impl Graph {
    pub fn new(scanner: &Scanner, dfa: &Dfa, most_nodes: usize) -> Option<Self> {
        let mut wide_classes: Vec<_> = dfa
            .alphabet
            .runs()
            .filter(|(run, _)| *run.end() > 0x7F)
            .map(|(_, class)| class)
            .collect_vec();
        wide_classes.stable_sort();
        wide_classes.dedup();
        let wide_target = |state: DfaStateId| {
            let mut targets = wide_classes.iter().map(|&class| dfa.states[state].next(class));
            targets.next().filter(|&first| targets.all(|other| other == first))
        };
        let classes: Vec<_> =
            (0..=u8::MAX).map(|byte| dfa.alphabet.class_of(byte.into())).collect_vec();

        // An entry is a node apart from its state, so that no edge leads back to the start of a token.
        let mut numbers = Interner::default();
        let node_for = |numbers: &mut Interner<_>, kind: NodeKind, state| {
            NodeId::new(1 + numbers.intern((kind == NodeKind::Entry, state)))
        };
        let roots = dfa.roots[..2 * scanner.eof_actions.len()].iter();
        let entries = roots.map(|&root| {
            Some((Advance::None, Some(node_for(&mut numbers, NodeKind::Entry, root))))
        });
        let mut nodes = IdVec::from_iter([Node {
            kind: NodeKind::Roots,
            skip: None,
            edges: group(entries),
            stop: Stop::Undecided,
            heeds_end: false,
        }]);
        while let Some(&(is_entry, state)) = numbers.values.get(nodes.len() - 1) {
            // A node that loops on all such characters takes the rest of this one by itself.
            let wide = wide_target(state).map(|to| {
                (if wide_target(to) == Some(to) { Advance::Byte } else { Advance::Character }, to)
            });
            let targets = classes.iter().enumerate().map(|(byte, &class)| {
                let step = if scanner.is_bytes || byte < 0x80 {
                    Some((Advance::Byte, dfa.states[state].next(class)))
                } else {
                    wide
                };
                match step {
                    Some((_, DfaStateId::DEAD)) => None,
                    Some((advance, to)) => {
                        Some((advance, Some(node_for(&mut numbers, NodeKind::Inner, to))))
                    }
                    None => Some((Advance::None, None)),
                }
            });
            let (edges, stop) = (
                group(targets),
                dfa.winner(state).map_or(Stop::Fail, |rule| accept(scanner, dfa, rule)),
            );
            nodes.push(Node {
                kind: if is_entry { NodeKind::Entry } else { NodeKind::Inner },
                skip: None,
                edges,
                stop,
                heeds_end: dfa.heeds_end(state),
            });
            if nodes.len() > most_nodes {
                return None;
            }
        }
        Some(Self { nodes })
    }

    pub fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.nodes[node].edges.iter().filter_map(|edge| edge.to)
    }
}

/// One edge for each distinct way on, from the way on for each key.
fn group(ways: impl Iterator<Item = Option<(Advance, Option<NodeId>)>>) -> Vec<Edge> {
    let mut edges = Vec::<Edge>::new();
    for (key, way) in ways.enumerate() {
        let Some((advance, to)) = way else { continue };
        match edges.iter_mut().find(|edge| (edge.advance, edge.to) == (advance, to)) {
            Some(edge) => edge.keys.push(key),
            None => edges.push(Edge { keys: vec![key], advance, sets_state: None, to }),
        }
    }
    edges
}

/// Trailing context is given back here only if its length in bytes is fixed.
fn accept(scanner: &Scanner, dfa: &Dfa, rule: PatternId) -> Stop {
    let tail_bytes =
        scanner.rules[rule].pattern.tail.as_ref().and_then(|tail| tail.properties().maximum_len());
    match dfa.trailing[rule] {
        None => Stop::Accept { rule, back: 0 },
        Some(Trailing::FixedTail(back)) if scanner.is_bytes || tail_bytes == Some(back) => {
            Stop::Accept { rule, back }
        }
        Some(_) => Stop::Undecided,
    }
}
