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
use anoa_base::math::{IdVec, digraph};
use anoa_grammar::{Grammar, NonterminalId, Symbol, TerminalSet, sets};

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
    // Most rules walked here are a single keyword, so a state's shifts are worth a direct index.
    let mut shifts = IdVec::filled(StateId(0), grammar.terminals.len());
    for (origin, state) in automaton.states.iter().filter(|(_, state)| !state.gotos.is_empty()) {
        for &(terminal, to) in &state.shifts {
            shifts[terminal] = to;
        }
        for (goto, &(lhs, _)) in (follows.first_goto[origin]..).zip(&state.gotos) {
            for &rule in &grammar.nonterminals[lhs].rules {
                let rhs = grammar.rules[rule].rhs.as_slice();
                if let [Symbol::Terminal(only)] = *rhs {
                    lookbacks[shifts[only]].push((rule, goto as u32));
                    continue;
                }
                let tail =
                    rhs.iter().rposition(|symbol| !symbol.is_nullable(&nullable)).unwrap_or(0);
                let mut at = origin;
                for (position, &symbol) in rhs.iter().enumerate() {
                    if let (Symbol::Nonterminal(inner), true) = (symbol, position >= tail) {
                        let inner = follows.goto(automaton, at, inner).expect(ON_THE_PATH);
                        includes[inner].push(goto);
                        follows.internal_includes[inner].extend((position == 0).then_some(goto));
                    }
                    at = automaton.states[at].successor(symbol).expect(ON_THE_PATH);
                }
                lookbacks[at].push((rule, goto as u32));
            }
        }
    }
    follows.follow = follows.read.clone();
    digraph::propagate(&includes, &mut follows.follow);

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
    follows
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
        reads.push(over_nullable.map(|&(_, to)| to.0 as usize).collect());
    }
    digraph::propagate(&reads, &mut shifted);

    let (mut first_goto, mut read) = (IdVec::default(), Vec::new());
    for state in automaton.states.values() {
        first_goto.push(read.len());
        read.extend(state.gotos.iter().map(|&(_, to)| shifted[to.0 as usize].clone()));
    }
    let internal_includes = vec![Vec::new(); read.len()];
    Follows { first_goto, read, follow: Vec::new(), internal_includes }
}
