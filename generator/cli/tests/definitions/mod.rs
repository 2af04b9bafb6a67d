//! Sets, item sets and classes straight from their definitions, by iterating until nothing changes.

use std::collections::{BTreeMap, BTreeSet};

pub type Names = BTreeSet<String>;
/// A rule's number, its dot and one lookahead.
pub type Item = (usize, usize, String);
pub type State = BTreeSet<Item>;

/// Rule 0 is `$accept -> start $end`. Whatever has a rule is a nonterminal.
#[derive(Default)]
pub struct Naive {
    pub rules: Vec<(String, Vec<String>)>,
    pub nullable: Names,
    pub first: BTreeMap<String, Names>,
    pub follow: BTreeMap<String, Names>,
}

impl Naive {
    pub fn new(rules: Vec<(String, Vec<String>)>) -> Self {
        let empty = BTreeMap::from_iter(rules.iter().map(|(lhs, _)| (lhs.clone(), Names::new())));
        let mut naive = Self { rules, first: empty.clone(), follow: empty, ..Self::default() };
        loop {
            let before = (naive.nullable.clone(), naive.first.clone(), naive.follow.clone());
            for (lhs, rhs) in naive.rules.clone() {
                if rhs.iter().all(|symbol| naive.nullable.contains(symbol)) {
                    naive.nullable.insert(lhs.clone());
                }
                let first = naive.first_of(&rhs, &Names::new());
                naive.first.get_mut(&lhs).unwrap().extend(first);
                for (at, symbol) in rhs.iter().enumerate() {
                    let after = naive.first_of(&rhs[at + 1..], &naive.follow[&lhs]);
                    naive.follow.entry(symbol.clone()).and_modify(|set| set.extend(after));
                }
            }
            if before == (naive.nullable.clone(), naive.first.clone(), naive.follow.clone()) {
                return naive;
            }
        }
    }

    /// FIRST of `symbols`, and `then` too if they can vanish.
    pub fn first_of(&self, symbols: &[String], then: &Names) -> Names {
        let Some((head, rest)) = symbols.split_first() else { return then.clone() };
        let own = self.first.get(head).cloned().unwrap_or(Names::from([head.clone()]));
        if self.nullable.contains(head) { &own | &self.first_of(rest, then) } else { own }
    }

    pub fn predict(&self, rule: usize) -> Names {
        self.first_of(&self.rules[rule].1, &self.follow[&self.rules[rule].0])
    }

    pub fn is_ll1(&self) -> bool {
        (0..self.rules.len()).all(|a| {
            let mut rivals = (0..a).filter(|&b| self.rules[a].0 == self.rules[b].0);
            rivals.all(|b| self.predict(a).is_disjoint(&self.predict(b)))
        })
    }

    /// Knuth's construction. Rule 0 has the lookahead "".
    pub fn canonical(&self) -> BTreeSet<State> {
        let mut states = BTreeSet::new();
        let mut pending = vec![self.closure(vec![(0, 0, String::new())])];
        while let Some(state) = pending.pop() {
            let mut moved = BTreeMap::<_, Vec<_>>::new();
            for (rule, dot, lookahead) in &state {
                if let Some(next) = self.rules[*rule].1.get(*dot) {
                    moved.entry(next).or_default().push((*rule, dot + 1, lookahead.clone()));
                }
            }
            if states.insert(state) {
                pending.extend(moved.into_values().map(|kernel| self.closure(kernel)));
            }
        }
        states
    }

    fn closure(&self, mut pending: Vec<Item>) -> State {
        let mut state = State::new();
        while let Some((rule, dot, lookahead)) = pending.pop() {
            if state.insert((rule, dot, lookahead.clone()))
                && let Some((next, rest)) = self.rules[rule].1[dot..].split_first()
            {
                let after = self.first_of(rest, &Names::from([lookahead]));
                for inner in (0..self.rules.len()).filter(|&inner| self.rules[inner].0 == *next) {
                    pending.extend(after.iter().map(|token| (inner, 0, token.clone())));
                }
            }
        }
        state
    }

    /// Whether no state has two moves on a token, if a complete item reduces on `reduces_on`.
    pub fn is_deterministic(
        &self,
        states: &BTreeSet<State>,
        reduces_on: impl Fn(&Item) -> Names,
    ) -> bool {
        states.iter().all(|state| {
            let mut moves = BTreeMap::<String, BTreeSet<Option<usize>>>::new();
            for item @ &(rule, dot, _) in state {
                let (tokens, reduction) = match self.rules[rule].1.get(dot) {
                    Some(next) => (Names::from([next.clone()]), None),
                    None => (reduces_on(item), Some(rule)),
                };
                tokens
                    .into_iter()
                    .for_each(|on| _ = moves.entry(on).or_default().insert(reduction));
            }
            moves.values().all(|moves| moves.len() == 1)
        })
    }

    /// Whether `to` comes from `from` by one rule, or by dropping a run of nullable symbols.
    pub fn is_step(&self, from: &[String], to: &[String]) -> bool {
        (0..from.len()).any(|at| {
            let mut rules = self.rules.iter().filter(|(lhs, _)| *lhs == from[at]);
            let vanishing = from[at..].iter().take_while(|s| self.nullable.contains(*s)).count();
            rules.any(|(_, rhs)| [&from[..at], rhs, &from[at + 1..]].concat() == to)
                || (1..=vanishing).any(|run| [&from[..at], &from[at + run..]].concat() == to)
        })
    }
}

/// The LALR states: those with the same rules and dots become one.
pub fn merged(states: &BTreeSet<State>) -> BTreeSet<State> {
    let mut by_core = BTreeMap::<_, State>::new();
    for state in states {
        let core = BTreeSet::from_iter(state.iter().map(|&(rule, dot, _)| (rule, dot)));
        by_core.entry(core).or_default().extend(state.iter().cloned());
    }
    by_core.into_values().collect()
}
