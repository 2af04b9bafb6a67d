//! LALR(1) lookaheads, after DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead
//! Sets" (TOPLAS 1982). On an automaton whose states were split, this gives IELR's or canonical LR's.
//!
//! All sets belong to *gotos*, the transitions `(p, A)` on nonterminals:
//! - `(p, A)` **reads** `(q, C)` if it leads to `q` and `C` is nullable. Read(p, A) holds the
//!   terminals that `q` shifts, and the Read of what it reads.
//! - `(p, A)` **includes** `(o, B)` if `B → β A γ`, `γ` is nullable and `β` leads from `o` to `p`.
//!   Follow(p, A) holds its Read, and the Follow of what it includes.
//! - A reduction by `A → ω` in `q` **looks back** to `(p, A)` if `ω` leads from `p` to `q`. Its
//!   lookahead is the union of those Follows.

use super::{Automaton, StateId};
use anoa_base::math::{CollectVec, IdVec, PushAll, digraph};
use anoa_grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet, sets};

/// The sets of each goto. Gotos are numbered state by state.
pub struct Follows {
    first_goto: IdVec<StateId, usize>,
    pub read: Vec<TerminalSet>,
    pub follow: Vec<TerminalSet>,
    /// The part of *includes* that stays within one state, because `β` is empty.
    pub internal_includes: Vec<Vec<usize>>,
}

impl Follows {
    pub fn goto(&self, automaton: &Automaton, from: StateId, on: NonterminalId) -> Option<usize> {
        let at = automaton.states[from].gotos.binary_search_by_key(&on, |&(on, _)| on).ok()?;
        Some(self.first_goto[from] + at)
    }
}

/// Sets the lookahead of every reduction.
pub fn compute(grammar: &Grammar, automaton: &mut Automaton) -> Follows {
    let nullable = sets::nullable(grammar);
    let mut follows = read_sets(grammar, automaton, &nullable);
    let mut includes = vec![Vec::new(); follows.read.len()];
    let mut lookbacks = IdVec::<StateId, _>::filled(Vec::new(), automaton.states.len());
    let mut alternatives = IdVec::<NonterminalId, _>::from_iter(
        grammar.nonterminals.values().map(|it| Alternatives::new(grammar, &it.rules)),
    );
    let mut shifts = vec![0; grammar.terminals.len()];
    for (origin, state) in automaton.states.iter().filter(|(_, state)| !state.gotos.is_empty()) {
        let (mut rest, shifts) = (state.shifts.as_slice(), shifts.as_mut_slice());
        while let [(terminal, to), others @ ..] = rest {
            (shifts[terminal.0 as usize], rest) = (to.0, others);
        }
        for (goto, &(lhs, _)) in (follows.first_goto[origin]..).zip(&state.gotos) {
            alternatives[lhs].note(goto, shifts);
            for &rule in &alternatives[lhs].longer {
                let rhs = grammar.rules[rule].rhs.as_slice();
                let tail =
                    rhs.iter().rposition(|symbol| !symbol.is_nullable(&nullable)).unwrap_or(0);
                let mut at = origin;
                for (position, &symbol) in rhs.iter().enumerate() {
                    if let (Symbol::Nonterminal(inner), true) = (symbol, position >= tail) {
                        let inner = follows.goto(automaton, at, inner).expect(ON_THE_PATH);
                        includes[inner].push(goto);
                        follows.internal_includes[inner].push_all((position == 0).then_some(goto));
                    }
                    at = automaton.states[at].successor(symbol).expect(ON_THE_PATH);
                }
                lookbacks[at].push((rule, goto as u32));
            }
        }
    }
    follows.follow = follows.read.clone();
    digraph::propagate(&includes, &mut follows.follow);

    let gotos = follows.follow.len();
    for Alternatives { single, groups, .. } in alternatives.values() {
        for (targets, members) in groups {
            let mut union = grammar.terminal_set();
            members.iter().for_each(|&goto| _ = union.union_with(&follows.follow[goto]));
            for (&(rule, _), &target) in single.iter().zip(targets) {
                lookbacks[StateId(target)].push((rule, follows.follow.len() as u32));
            }
            follows.follow.push(union);
        }
    }
    for (state, lookbacks) in automaton.states.as_mut_slice().iter_mut().zip(lookbacks.values()) {
        for reduction in &mut state.reductions {
            reduction.lookahead = grammar.terminal_set();
        }
        for &(rule, goto) in lookbacks {
            let at = match state.reductions.as_slice() {
                [_] => 0,
                several => several.partition_point(|reduction| reduction.rule < rule),
            };
            state.reductions[at].lookahead.union_with(&follows.follow[goto as usize]);
        }
    }
    follows.follow.truncate(gotos);
    follows
}

/// The rules of a nonterminal. In SQL, hundreds are a single keyword each, and are begun in a thousand states. So the
/// gotos from which those lead to the same states look back together.
struct Alternatives {
    longer: Vec<RuleId>,
    single: Vec<(RuleId, TerminalId)>,
    /// The state after each of those, and the gotos.
    groups: Vec<(Vec<u32>, Vec<usize>)>,
}

impl Alternatives {
    fn new(grammar: &Grammar, rules: &[RuleId]) -> Self {
        let (mut longer, mut single) = (Vec::new(), Vec::new());
        for &rule in rules {
            match grammar.rules[rule].rhs[..] {
                [Symbol::Terminal(only)] => single.push((rule, only)),
                _ => longer.push(rule),
            }
        }
        Self { longer, single, groups: Vec::new() }
    }

    /// `shifts` are those of the goto's state, by terminal.
    fn note(&mut self, goto: usize, shifts: &[u32]) {
        /// Looking at all would not be linear.
        const RECENT: usize = 32;
        if self.single.is_empty() {
            return;
        }
        let mut targets = vec![0; self.single.len()];
        let (mut room, mut rest) = (targets.as_mut_slice(), self.single.as_slice());
        while let ([target, more @ ..], [(_, terminal), others @ ..]) = (room, rest) {
            (*target, room, rest) = (shifts[terminal.0 as usize], more, others);
        }
        match self.groups.iter_mut().rev().take(RECENT).find(|it| it.0 == targets) {
            Some((_, members)) => members.push(goto),
            None => self.groups.push((targets, vec![goto])),
        }
    }
}

const ON_THE_PATH: &str = "a state with a goto has a path for each of the nonterminal's rules";

fn read_sets(
    grammar: &Grammar,
    automaton: &Automaton,
    nullable: &IdVec<NonterminalId, bool>,
) -> Follows {
    // Read depends only on where a goto leads, so it is computed for states, which are fewer.
    let (mut shifted, mut reads) = (Vec::new(), Vec::new());
    for state in automaton.states.values() {
        let mut set = grammar.terminal_set();
        for &(terminal, _) in &state.shifts {
            set.insert(terminal);
        }
        shifted.push(set);
        let over_nullable = state.gotos.iter().filter(|&&(on, _)| nullable[on]);
        reads.push(over_nullable.map(|&(_, to)| to.0 as usize).collect_vec());
    }
    digraph::propagate(&reads, &mut shifted);

    let (mut first_goto, mut read) = (IdVec::default(), Vec::new());
    for state in automaton.states.values() {
        first_goto.push(read.len());
        read.push_all(state.gotos.iter().map(|&(_, to)| shifted[to.0 as usize].clone()));
    }
    let internal_includes = vec![Vec::new(); read.len()];
    Follows { first_goto, read, follow: Vec::new(), internal_includes }
}
