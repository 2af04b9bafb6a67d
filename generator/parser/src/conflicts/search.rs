//! Finds a short example of a conflict, after Isradisaikul and Myers, "Finding Counterexamples from
//! Parsing Conflicts" (PLDI 2015).
//!
//! Two derivations grow outwards from the conflict's two items. Left of the dot they share one
//! string of symbols; right of it, each has symbols *pending* that the other must match. A move
//! *expands* a first pending symbol, *matches* two equal ones, or *climbs*: it makes a derivation with
//! nothing pending a child of a new root. Short sentences are tried first, then few moves.
//!
//! The paper walks back through single states, and keeps to one path lest they multiply. Here a
//! configuration holds only symbols, and `prefixes` checks them against all paths at once.
//!
//! Precedence is heeded left of the dot and at the conflict, but not further right.

use super::finder::Finder;
use super::{Choice, Derivation, Example, ExampleKind};
use crate::lr::{Item, State};
use anoa_base::math::{CollectVec, HashSet, PushAll};
use anoa_grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::Peekable;

const WORK_PER_CONFIGURATION: usize = 40;
/// Bounds the depth of a derivation.
const MOST_MOVES: usize = 200;
/// A sentence may take this many more moves to be one symbol shorter.
const MOVES_PER_SYMBOL: usize = 16;
/// Two sentences may be this much longer for each that has come to the token: without that pull, every
/// way there for one would be tried with every way for the other.
const SYMBOLS_PER_TOKEN: usize = 6;

/// Gives up when the finder's work reaches `until`.
pub fn run(
    finder: &mut Finder,
    kind: ExampleKind,
    choice: Choice,
    until: usize,
) -> Option<Example> {
    let winners = choice.winning_items(finder.grammar, finder.table);
    let (loser, (nodes, queue)) = (choice.losing_item(finder.grammar), Default::default());
    let search = Search { finder, kind, token: choice.token, nodes, queue };
    Some(Example { kind, derivations: search.run(&winners, loser, until)? })
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    /// The symbols left of the dot, last first.
    prefix: Vec<Symbol>,
    sides: [Side; 2],
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Side {
    root: NonterminalId,
    /// How much of the prefix the root covers.
    depth: usize,
    /// Last first.
    pending: Vec<Symbol>,
    /// Whether the conflict's token has been placed after the dot.
    has_token: bool,
}

/// The numbers are those of sides.
#[derive(Clone, Copy)]
enum Move {
    Start([Item; 2]),
    Climb(usize, Item),
    Expand(usize, RuleId),
    Match,
    /// Declines a match. It rarely pays, so its expansions wait after this move.
    Decline,
}

#[derive(Clone, Copy)]
struct Node {
    parent: usize,
    last: Move,
    moves: usize,
    /// Symbols right of the dot that are no longer pending.
    placed: usize,
}

/// For [`ExampleKind::Separate`], only the first side counts.
struct Search<'a, 'b> {
    finder: &'a mut Finder<'b>,
    kind: ExampleKind,
    token: TerminalId,
    /// Each with its configuration, until its turn comes.
    nodes: Vec<(Node, Option<Configuration>)>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
}

impl Search<'_, '_> {
    fn run(mut self, winners: &[Item], loser: Item, until: usize) -> Option<[Derivation; 2]> {
        let root = NonterminalId::ACCEPT;
        let side = Side { root, depth: 0, pending: Vec::new(), has_token: false };
        let empty = Configuration { prefix: Vec::new(), sides: [side.clone(), side] };
        for &winner in winners {
            self.push(0, &empty, Move::Start([winner, loser]));
        }
        let mut seen = HashSet::default();
        while self.finder.work < until {
            let Reverse((_, at)) = self.queue.pop()?;
            let (node, configuration) = (self.nodes[at].0, self.nodes[at].1.take()?);
            let is_worth_a_visit = match node.last {
                Move::Decline => true,
                Move::Climb(side, _) if !self.is_viable(&configuration, side) => false,
                _ => seen.insert(self.essence(&configuration)),
            };
            if is_worth_a_visit && self.is_goal(&configuration) {
                return Some([0, 1].map(|side| self.derivation(at, side)));
            }
            if is_worth_a_visit && node.moves < MOST_MOVES {
                for next in self.moves(&configuration, node.last) {
                    if self.finder.work < until {
                        self.push(at, &configuration, next);
                    }
                }
            }
        }
        None
    }

    /// What a configuration's future depends on. Of the prefix that both sides cover, that is only
    /// the states in which it can start.
    fn essence(&mut self, configuration: &Configuration) -> (usize, Configuration) {
        let mut rest = configuration.clone();
        if self.kind == ExampleKind::Separate {
            rest.sides[1].depth = rest.sides[0].depth;
        }
        let covered = rest.sides[0].depth.min(rest.sides[1].depth);
        let Finder { prefixes, work, .. } = &mut *self.finder;
        *work += 4 * WORK_PER_CONFIGURATION;
        let (_, origins) = prefixes.origins(&rest.prefix[..covered], work);
        rest.prefix.drain(..covered);
        rest.sides.iter_mut().for_each(|side| side.depth -= covered);
        (origins, rest)
    }

    /// Whether the automaton has a place for the side's root, with the token after it if need be.
    fn is_viable(&mut self, configuration: &Configuration, side: usize) -> bool {
        let Side { root, depth, ref pending, has_token } = configuration.sides[side];
        let (token, table) = (self.token, self.finder.table);
        let takes_token = |state: &State| {
            state.shift(token).is_some()
                || state.reductions.iter().any(|reduction| reduction.lookahead.contains(token))
        };
        self.finder.any_origin(&configuration.prefix[..depth], |state| match state.goto(root) {
            Some(to) => {
                has_token || !pending.is_empty() || takes_token(&table.automaton.states[to])
            }
            None => begins(state, root),
        })
    }

    fn is_goal(&mut self, Configuration { prefix, sides: [a, b] }: &Configuration) -> bool {
        let is_complete = match self.kind {
            ExampleKind::Separate => return a.has_token,
            ExampleKind::CommonPrefix => a.has_token && b.has_token,
            ExampleKind::Ambiguous => a == b && a.pending.is_empty(),
        };
        (is_complete && a.depth == b.depth)
            && self.finder.any_origin(prefix, |it| begins(it, a.root) && begins(it, b.root))
    }

    fn moves(&mut self, Configuration { sides, .. }: &Configuration, last: Move) -> Vec<Move> {
        let finder = &mut *self.finder;
        let (grammar, token) = (finder.grammar, Some(Symbol::Terminal(self.token)));
        let heads = [sides[0].pending.last().copied(), sides[1].pending.last().copied()];
        let is_ready = |side: usize| sides[side].has_token || heads[side] == token;
        // Only the side that covers less is sure to have to climb.
        let is_lower = |side: usize| sides[side].depth <= sides[1 - side].depth;
        let is_matching = self.kind == ExampleKind::Ambiguous && is_ready(0) && is_ready(1);
        if is_matching && heads[0].is_some() && heads[0] == heads[1] {
            match (heads[0], last) {
                (Some(Symbol::Terminal(_)), _) => return vec![Move::Match],
                (_, Move::Decline) => {}
                _ => return vec![Move::Match, Move::Decline],
            }
        }

        let mut moves = Vec::new();
        for side in 0..2 {
            let (own, other) = (heads[side], heads[1 - side]);
            let is_its_turn = match (is_ready(side), is_ready(1 - side)) {
                _ if self.kind == ExampleKind::Separate => side == 0,
                (true, true) => own.is_some() || other.is_some() || is_lower(side),
                (false, false) if own.is_some() => side == 0 || other.is_none(),
                (false, false) => other.is_none() && is_lower(side),
                (is_ready, _) => !is_ready,
            };
            let wanted = if sides[side].has_token { other } else { token };
            match own {
                _ if !is_its_turn => {}
                Some(Symbol::Terminal(_)) => {}
                Some(Symbol::Nonterminal(head)) => {
                    for &rule in &grammar.nonterminals[head].rules {
                        finder.work += 4;
                        if finder.may_start_like(&grammar.rules[rule].rhs, wanted) {
                            moves.push(Move::Expand(side, rule));
                        }
                    }
                }
                None => {
                    for &item in &finder.uses[sides[side].root] {
                        finder.work += 4;
                        let rest = &grammar.rules[item.rule].rhs[item.dot as usize + 1..];
                        if wanted.is_none() || finder.may_start_like(rest, wanted) {
                            moves.push(Move::Climb(side, item));
                        }
                    }
                }
            }
        }
        moves
    }

    fn push(&mut self, parent: usize, from: &Configuration, last: Move) {
        let grammar = self.finder.grammar;
        let mut node = match last {
            Move::Start(_) => Node { parent, last, moves: 0, placed: 0 },
            _ => Node { parent, last, ..self.nodes[parent].0 },
        };
        node.moves += 1;
        self.finder.work += WORK_PER_CONFIGURATION;
        let mut next = from.clone();
        let fits = match last {
            Move::Start([a, b]) => next.enter(grammar, 0, a, 0) && next.enter(grammar, 1, b, 0),
            Move::Climb(side, item) => next.enter(grammar, side, item, 1),
            Move::Expand(side, rule) => {
                next.sides[side].pending.pop();
                next.sides[side].pending.extend(grammar.rules[rule].rhs.iter().rev());
                true
            }
            Move::Match => {
                for side in &mut next.sides {
                    side.pending.pop();
                    side.has_token = true;
                }
                node.placed += 1;
                true
            }
            Move::Decline => true,
        };
        // What is pending will add to the length, or else take moves to vanish.
        let (mut longest, mut vanishing) = (0, 0);
        for (index, side) in next.sides.iter_mut().enumerate() {
            self.finder.work += 2 * (side.depth + side.pending.len());
            let is_free = side.has_token
                || side.pending.last() == Some(&self.token.into())
                || (index == 1 && self.kind == ExampleKind::Separate);
            if is_free && self.kind != ExampleKind::Ambiguous {
                node.placed += std::mem::take(&mut side.pending).len();
                side.has_token = true;
            }
            let nullable = &self.finder.sets.nullable;
            let solid = side.pending.iter().filter(|it| !it.is_nullable(nullable)).count();
            longest = longest.max(solid);
            vanishing += side.pending.len() - solid;
        }
        if fits {
            let delay = match self.kind {
                ExampleKind::Ambiguous => usize::from(matches!(last, Move::Decline)),
                _ => next.sides.iter().filter(|side| !side.has_token).count() * SYMBOLS_PER_TOKEN,
            };
            let length = next.prefix.len() + node.placed + longest + delay;
            let cost = length * MOVES_PER_SYMBOL + node.moves + 2 * vanishing;
            self.queue.push(Reverse((cost, self.nodes.len())));
            self.nodes.push((node, Some(next)));
        }
    }

    /// Replays the moves that led to a node.
    fn derivation(&self, mut at: usize, side: usize) -> Derivation {
        let mut moves = Vec::new();
        let start = loop {
            let Node { parent, last, .. } = self.nodes[at].0;
            match last {
                Move::Start(items) => break items[side],
                Move::Climb(own, _) | Move::Expand(own, _) if own == side => moves.push(last),
                Move::Match => moves.push(last),
                _ => {}
            }
            at = parent;
        };
        let (grammar, mut moves) = (self.finder.grammar, moves.into_iter().rev().peekable());
        let (mut item, mut inner, mut covered) = (start, Derivation::Dot, 0);
        loop {
            let (before, after) = grammar.rules[item.rule].rhs.split_at(item.dot as usize);
            let mut children: Vec<_> = before.iter().copied().map(Derivation::Leaf).collect_vec();
            children.push(inner);
            children.push_all(replay(grammar, &after[covered..], &mut moves));
            inner = Derivation::Rule(item.rule, children);
            let Some(Move::Climb(_, outer)) = moves.next() else { return inner };
            (item, covered) = (outer, 1);
        }
    }
}

impl Configuration {
    /// Makes `item`'s rule the side's root, with `covered` symbols after its dot derived already.
    /// Fails if what stands before the dot disagrees with the prefix.
    fn enter(&mut self, grammar: &Grammar, side: usize, item: Item, covered: usize) -> bool {
        let (rule, side) = (&grammar.rules[item.rule], &mut self.sides[side]);
        let (before, after) = rule.rhs.split_at(item.dot as usize);
        for &symbol in before.iter().rev() {
            match self.prefix.get(side.depth) {
                Some(&known) if known != symbol => return false,
                Some(_) => {}
                None => self.prefix.push(symbol),
            }
            side.depth += 1;
        }
        side.root = rule.lhs;
        side.pending.extend(after[covered..].iter().rev());
        true
    }
}

/// Whether the rules of `nonterminal` start in `state`.
fn begins(state: &State, nonterminal: NonterminalId) -> bool {
    match nonterminal {
        NonterminalId::ACCEPT => state.kernel[0].dot == 0,
        _ => state.goto(nonterminal).is_some(),
    }
}

/// What became of pending `symbols`.
fn replay(
    grammar: &Grammar,
    symbols: &[Symbol],
    moves: &mut Peekable<impl Iterator<Item = Move>>,
) -> Vec<Derivation> {
    let derive = |&symbol: &Symbol| match moves.next_if(|it| !matches!(it, Move::Climb(..))) {
        Some(Move::Expand(_, rule)) => {
            Derivation::Rule(rule, replay(grammar, &grammar.rules[rule].rhs, moves))
        }
        _ => Derivation::Leaf(symbol),
    };
    symbols.iter().map(derive).collect_vec()
}
