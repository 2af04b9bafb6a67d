//! Thompson's construction, built back to front: each pattern is given the state that follows it.

use super::alphabet::{Classes, Ranges};
use super::until::Until;
use super::{Alphabet, Trailing};
use crate::pattern::{Pattern, fixed_length};
use crate::{PatternId, Scanner};
use anoa_base::limits::{Limit, Limits};
use anoa_base::math::{CollectVec, HashMap, IdVec, Interner, PushAll, define_id};
use anoa_base::source::Diagnostic;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};
use std::rc::Rc;

define_id!(NfaStateId);

#[derive(Debug)]
pub struct Nfa {
    pub alphabet: Alphabet,
    /// The classes that each [`NfaState::Step`] takes.
    pub sets: Vec<Classes>,
    pub states: IdVec<NfaStateId, NfaState>,
    /// The rule that each state was made for.
    pub owners: IdVec<NfaStateId, PatternId>,
    /// Where matching starts: two for each start condition, the second for the start of a line;
    /// then those that [`Trailing::Variable`] names.
    pub roots: Vec<Vec<NfaStateId>>,
    pub trailing: IdVec<PatternId, Option<Trailing>>,
}

#[derive(Debug)]
pub enum NfaState {
    Step {
        set: usize,
        next: NfaStateId,
    },
    /// Moves to any of these without reading.
    Fork(Vec<NfaStateId>),
    Accept(PatternId),
}

impl Nfa {
    /// The automaton for the rules that are `included`.
    pub fn new(
        scanner: &Scanner,
        included: impl Fn(PatternId) -> bool,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let last = if scanner.is_bytes { u8::MAX.into() } else { char::MAX.into() };
        let mut builder = Builder::new(2 * scanner.eof_actions.len(), last, limits);
        let (mut owners, mut trailing) =
            (IdVec::default(), IdVec::filled(None, scanner.rules.len()));
        for (id, rule) in scanner.rules.iter().filter(|&(id, _)| included(id)) {
            let Some((entry, split)) = builder.pattern(&rule.pattern, id) else {
                let (limit, what) = builder.obstacle;
                return Err(limits.refusal(limit, rule.span, what));
            };
            trailing[id] = split;
            for &condition in &rule.conditions {
                builder.roots[2 * condition]
                    .push_all((!rule.pattern.at_line_start).then_some(entry));
                builder.roots[2 * condition + 1].push(entry);
            }
            while owners.len() < builder.states.len() {
                owners.push(id);
            }
        }
        builder.finish(owners, trailing).ok_or_else(|| {
            let span =
                scanner.rules.values().last().map_or_else(Default::default, |rule| rule.span);
            limits.refusal(Limit::NfaStates, span, "the patterns have too many different classes")
        })
    }
}

/// Its methods give `None` when there is no more room.
struct Builder<'a> {
    limits: &'a Limits,
    /// The last code point.
    last: u32,
    states: IdVec<NfaStateId, NfaState>,
    sets: Interner<Ranges>,
    /// By address, so that repeating a large class does not hash it again each time.
    known_classes: HashMap<*const Class, usize>,
    known_untils: HashMap<*const Hir, Rc<Until>>,
    roots: Vec<Vec<NfaStateId>>,
    room: usize,
    /// What to say if there is no more room.
    obstacle: (Limit, &'static str),
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forward,
    Backward,
}

impl<'a> Builder<'a> {
    fn new(roots: usize, last: u32, limits: &'a Limits) -> Self {
        let (states, sets, known_classes, known_untils) = Default::default();
        let (roots, room) = (vec![Vec::new(); roots], limits.get(Limit::NfaStates));
        let obstacle = (Limit::NfaStates, "written out, the patterns are too long");
        Self { limits, last, states, sets, known_classes, known_untils, roots, room, obstacle }
    }

    fn finish(
        self,
        owners: IdVec<NfaStateId, PatternId>,
        trailing: IdVec<PatternId, Option<Trailing>>,
    ) -> Option<Nfa> {
        let room = self.limits.get(Limit::NfaStates).saturating_mul(2);
        let (alphabet, sets) = Alphabet::new(&self.sets.values, self.last, room)?;
        Some(Nfa { alphabet, sets, states: self.states, owners, roots: self.roots, trailing })
    }

    fn pattern(
        &mut self,
        pattern: &Pattern,
        id: PatternId,
    ) -> Option<(NfaStateId, Option<Trailing>)> {
        let Pattern { head, tail, .. } = pattern;
        let accept = self.add(NfaState::Accept(id))?;
        let Some(tail) = tail else {
            return Some((self.compile(head, accept, Direction::Forward)?, None));
        };
        let middle = self.compile(tail, accept, Direction::Forward)?;
        let entry = self.compile(head, middle, Direction::Forward)?;
        let trailing = match (fixed_length(head), fixed_length(tail)) {
            (_, Some(length)) => Trailing::FixedTail(length),
            (Some(length), _) => Trailing::FixedHead(length),
            (None, None) => {
                let mut root = |hir, direction| {
                    let entry = self.compile(hir, accept, direction)?;
                    self.roots.push(vec![entry]);
                    Some(self.roots.len() - 1)
                };
                Trailing::Variable {
                    head: root(head, Direction::Forward)?,
                    reversed_tail: root(tail, Direction::Backward)?,
                }
            }
        };
        Some((entry, Some(trailing)))
    }

    fn compile(&mut self, hir: &Hir, next: NfaStateId, direction: Direction) -> Option<NfaStateId> {
        match hir.kind() {
            HirKind::Empty => Some(next),
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                last_first(text.chars().map(u32::from), direction).try_fold(next, |next, c| {
                    let set = self.sets.intern(vec![(c, c)]);
                    self.add(NfaState::Step { set, next })
                })
            }
            HirKind::Class(class) => {
                let set = *self
                    .known_classes
                    .entry(class)
                    .or_insert_with(|| self.sets.intern(ranges(class)));
                self.add(NfaState::Step { set, next })
            }
            HirKind::Concat(parts) => last_first(parts.iter(), direction)
                .try_fold(next, |next, part| self.compile(part, next, direction)),
            HirKind::Alternation(ways) => {
                let entries = ways
                    .iter()
                    .map(|way| self.compile(way, next, direction))
                    .collect::<Option<_>>()?;
                self.add(NfaState::Fork(entries))
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next, direction),
            HirKind::Look(_) => {
                let set = self.sets.intern(vec![(self.last + 1, self.last + 1)]);
                self.add(NfaState::Step { set, next })
            }
            HirKind::Capture(until) => self.until(&until.sub, next, direction),
        }
    }

    /// The shortest match of `hir` takes a DFA of its own, which is then laid into this automaton.
    fn until(&mut self, hir: &Hir, next: NfaStateId, direction: Direction) -> Option<NfaStateId> {
        if !self.known_untils.contains_key(&(hir as *const Hir)) {
            let mut inner = Builder {
                room: self.room.saturating_sub(self.states.len()),
                ..Self::new(0, self.last, self.limits)
            };
            let accept = inner.add(NfaState::Accept(PatternId(0)))?;
            let Some(entry) = inner.compile(hir, accept, Direction::Forward) else {
                self.obstacle = inner.obstacle;
                return None;
            };
            inner.roots.push(vec![entry]);
            self.room -= inner.states.len();
            let owners = IdVec::filled(PatternId(0), inner.states.len());
            let until = Until::new(inner.finish(owners, IdVec::default())?, self.last, self.limits);
            let until = until.inspect_err(|&what| self.obstacle = (Limit::DfaStates, what)).ok()?;
            self.room = self.room.checked_sub(until.effort)?;
            self.known_untils.insert(hir, until.into());
        }
        let until = self.known_untils[&(hir as *const Hir)].clone();
        let forks = (0..until.states).map(|_| self.add(NfaState::Fork(Vec::new())));
        let (forks, mut ways) =
            (forks.collect::<Option<Vec<_>>>()?, vec![Vec::new(); until.states]);
        let ends = |from: usize, to: usize| {
            if direction == Direction::Forward { (from, to) } else { (to, from) }
        };
        for (from, ranges, to) in &until.edges {
            let ((from, to), set) = (ends(*from, *to), self.sets.intern(ranges.clone()));
            ways[from].push(self.add(NfaState::Step { set, next: forks[to] })?);
        }
        let (entry, exit) = ends(until.start, until.finish);
        ways[exit].push(next);
        forks.iter().zip(ways).for_each(|(&fork, ways)| self.states[fork] = NfaState::Fork(ways));
        Some(forks[entry])
    }

    fn repetition(
        &mut self,
        repetition: &Repetition,
        next: NfaStateId,
        direction: Direction,
    ) -> Option<NfaStateId> {
        let Repetition { min, max, sub, .. } = repetition;
        let (mut entry, mut required) = (next, *min);
        if let Some(max) = max {
            for _ in *min..*max {
                let once_more = self.compile(sub, entry, direction)?;
                entry = self.add(NfaState::Fork(vec![once_more, next]))?;
            }
        } else {
            let fork = self.add(NfaState::Fork(Vec::new()))?;
            let body = self.compile(sub, fork, direction)?;
            self.states[fork] = NfaState::Fork(vec![body, next]);
            (entry, required) = if *min == 0 { (fork, 0) } else { (body, min - 1) };
        }
        (0..required).try_fold(entry, |entry, _| self.compile(sub, entry, direction))
    }

    fn add(&mut self, state: NfaState) -> Option<NfaStateId> {
        (self.states.len() < self.room).then(|| self.states.push(state))
    }
}

/// The parts of a sequence, starting with the one that is read last.
fn last_first<T>(parts: impl Iterator<Item = T>, direction: Direction) -> impl Iterator<Item = T> {
    let mut parts = parts.collect_vec();
    if direction == Direction::Forward {
        parts.reverse();
    }
    parts.into_iter()
}

pub fn ranges(class: &Class) -> Ranges {
    match class {
        Class::Unicode(class) => {
            class.iter().map(|r| (r.start().into(), r.end().into())).collect_vec()
        }
        Class::Bytes(class) => {
            class.iter().map(|r| (r.start().into(), r.end().into())).collect_vec()
        }
    }
}
