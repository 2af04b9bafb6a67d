//! From a grammar to an LR parser's table.
//!
//! Every construction gives an [`Automaton`]: LR(0) states, perhaps split, with a lookahead set on
//! each reduction. [`Table`] is what remains when precedence and yacc's defaults have settled its
//! conflicts.

mod annotations;
pub mod compact;
pub mod lookaheads;
pub mod loops;
mod lr0;
pub mod shapes;
mod split;
pub mod splits;
mod table;

pub use table::{Action, Conflict, Decision, Table, Verdict};

use crate::hints::Hints;
use anoa_base::limits::{Limit, Limits};
use anoa_base::math::{Id, IdVec, PushAll, SharedSort, define_id, digraph};
use anoa_base::source::{Diagnostic, Span};
use anoa_grammar::sets::Sets;
use anoa_grammar::{
    Grammar, LrType, NonterminalId, RuleId, Settings, Symbol, TerminalId, TerminalSet,
};
use compact::{Compact, Matrices};
use shapes::Shapes;

define_id!(StateId);

/// A rule with a dot before its symbol number `dot`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub rule: RuleId,
    pub dot: u32,
}

/// State number `n` is where the parse of the grammar's start symbol number `n` begins.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub states: IdVec<StateId, State>,
}

/// Each list is sorted.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub kernel: Vec<Item>,
    pub shifts: Vec<(TerminalId, StateId)>,
    pub gotos: Vec<(NonterminalId, StateId)>,
    pub reductions: Vec<Reduction>,
}

#[derive(Clone, Debug)]
pub struct Reduction {
    pub rule: RuleId,
    pub lookahead: TerminalSet,
}

/// All that the runtime needs of an LR parser, but for the [`Matrices`].
pub struct Tables {
    pub compact: Compact,
    pub hints: Hints,
    /// `None` without a tree.
    pub shapes: Option<Shapes>,
    /// `None` without GLR.
    pub splits: Option<splits::Splits>,
}

impl Tables {
    pub fn new(
        grammar: &Grammar,
        table: &Table,
        settings: &Settings,
    ) -> Result<(Self, Matrices), Diagnostic> {
        let (compact, matrices) = compact::compact(grammar, table, settings);
        let splits = settings.glr.map(|_| splits::Splits::new(grammar, table, &compact));
        let shapes = settings.tree.map(|directive| Shapes::new(grammar, &compact, directive));
        let mut shapes = shapes.transpose()?;
        if let Some(shapes) = shapes.as_mut().filter(|_| settings.completion.is_some()) {
            shapes.add_starters(grammar, &table.automaton, &compact);
        }
        let hints = Hints::new(grammar, &table.automaton, &compact, settings);
        Ok((Self { shapes, splits, hints, compact }, matrices))
    }
}

/// `grammar` has no useless rules.
pub fn build(grammar: &Grammar, lr_type: LrType, limits: &Limits) -> Result<Automaton, Diagnostic> {
    let mut automaton = lr0::build(grammar, limits)?;
    match lr_type {
        LrType::Lr0 => {
            let mut any = grammar.terminal_set();
            any.extend(grammar.terminals.ids().filter(|&id| id != TerminalId::ERROR));
            automaton.set_lookaheads(grammar, |_| &any);
        }
        LrType::Slr => {
            let sets = Sets::new(grammar);
            automaton.set_lookaheads(grammar, |lhs| &sets.follow[lhs]);
        }
        LrType::Lalr => drop(lookaheads::compute(grammar, &mut automaton)),
        LrType::Ielr | LrType::Canonical => {
            let follows = lookaheads::compute(grammar, &mut automaton);
            automaton = split::split(grammar, &automaton, &follows, lr_type, limits)?;
            lookaheads::compute(grammar, &mut automaton);
        }
    }
    Ok(automaton)
}

impl Item {
    /// The symbol after the dot.
    pub fn next(self, grammar: &Grammar) -> Option<Symbol> {
        grammar.rules[self.rule].rhs.get(self.dot as usize).copied()
    }

    pub fn show(self, grammar: &Grammar) -> String {
        grammar.show_rule(self.rule, Some(self.dot as usize))
    }
}

impl State {
    pub fn shift(&self, terminal: TerminalId) -> Option<StateId> {
        let at = self.shifts.binary_search_by_key(&terminal, |&(on, _)| on).ok()?;
        Some(self.shifts[at].1)
    }

    pub fn goto(&self, nonterminal: NonterminalId) -> Option<StateId> {
        let at = self.gotos.binary_search_by_key(&nonterminal, |&(on, _)| on).ok()?;
        Some(self.gotos[at].1)
    }

    pub fn successor(&self, symbol: Symbol) -> Option<StateId> {
        match symbol {
            Symbol::Terminal(terminal) => self.shift(terminal),
            Symbol::Nonterminal(nonterminal) => self.goto(nonterminal),
        }
    }

    /// The targets of the shifts, then of the gotos.
    pub fn successors(&self) -> impl Iterator<Item = StateId> {
        self.shifts.iter().map(|&(_, to)| to).chain(self.gotos.iter().map(|&(_, to)| to))
    }

    fn successors_mut(&mut self) -> impl Iterator<Item = &mut StateId> {
        let gotos = self.gotos.iter_mut().map(|(_, to)| to);
        self.shifts.iter_mut().map(|(_, to)| to).chain(gotos)
    }

    /// A rule that a message about the state can point to.
    fn place(&self, grammar: &Grammar) -> Span {
        grammar.rules[self.kernel[self.kernel.len() - 1].rule].span
    }

    /// The symbol on every transition into this state.
    pub fn accessing_symbol(&self, grammar: &Grammar) -> Option<Symbol> {
        let Item { rule, dot } = self.kernel[0];
        Some(grammar.rules[rule].rhs[(dot as usize).checked_sub(1)?])
    }

    /// Whether the end of input has been shifted after a start symbol.
    pub fn is_final(&self, grammar: &Grammar) -> bool {
        self.reductions.first().is_some_and(|first| first.rule.index() < grammar.starts.len())
    }

    /// The kernel, then the items that it implies, by rule.
    pub fn closure(&self, grammar: &Grammar) -> Vec<Item> {
        let mut items = self.kernel.clone();
        // There is a goto on exactly the nonterminals whose rules are in the closure.
        let rules = self.gotos.iter().flat_map(|&(on, _)| &grammar.nonterminals[on].rules);
        items.push_all(rules.map(|&rule| Item { rule, dot: 0 }));
        items[self.kernel.len()..].stable_sort();
        items
    }
}

impl Automaton {
    pub fn predecessors(&self) -> IdVec<StateId, Vec<StateId>> {
        let mut predecessors = IdVec::filled(Vec::new(), self.states.len());
        for (id, state) in self.states.iter() {
            state.successors().for_each(|to| predecessors[to].push(id));
        }
        predecessors
    }

    fn set_lookaheads<'a>(
        &mut self,
        grammar: &Grammar,
        of: impl Fn(NonterminalId) -> &'a TerminalSet,
    ) {
        for reduction in self.states.as_mut_slice().iter_mut().flat_map(|s| &mut s.reductions) {
            let lhs = grammar.rules[reduction.rule].lhs;
            if lhs != NonterminalId::ACCEPT {
                reduction.lookahead = of(lhs).clone();
            }
        }
    }

    /// Drops the states that no start state reaches. Says which of the old states were kept.
    fn prune(&mut self, grammar: &Grammar) -> Vec<bool> {
        let successors = |state| self.states[StateId::new(state)].successors().map(Id::index);
        let kept = digraph::reachable(self.states.len(), 0..grammar.starts.len(), successors);
        if kept.contains(&false) {
            let mut renumbered = IdVec::<StateId, _>::default();
            let mut states = IdVec::default();
            for (state, &is_kept) in std::mem::take(&mut self.states).into_values().zip(&kept) {
                renumbered.push(is_kept.then(|| states.push(state)));
            }
            for to in states.as_mut_slice().iter_mut().flat_map(State::successors_mut) {
                *to = renumbered[*to].expect("a kept state leads to kept states");
            }
            self.states = states;
        }
        kept
    }
}

/// Counts the states being built, and the work that they take, against the `lr-states` limit.
struct Budget<'a> {
    grammar: &'a Grammar,
    limits: &'a Limits,
    states: usize,
    work: usize,
    /// What it means if there is too much work.
    excess: &'static str,
}

impl<'a> Budget<'a> {
    /// In items and transitions.
    const WORK_PER_STATE: usize = 200;

    fn new(grammar: &'a Grammar, limits: &'a Limits, excess: &'static str) -> Self {
        Self { grammar, limits, states: 0, work: 0, excess }
    }

    fn add_state(&mut self, state: &State, items: usize) -> Result<(), Diagnostic> {
        self.states += 1;
        // Each goto and each reduction will get a set of terminals.
        let sets = state.gotos.len() + state.reductions.len();
        self.spend(state, items + sets * self.grammar.terminals.len().div_ceil(128))
    }

    fn spend(&mut self, on: &State, work: usize) -> Result<(), Diagnostic> {
        self.work += work;
        let most = self.limits.get(Limit::LrStates);
        let what = match () {
            _ if self.states > most => "the parser has too many states",
            _ if self.work / Self::WORK_PER_STATE > most => self.excess,
            _ => return Ok(()),
        };
        Err(self.limits.refusal(Limit::LrStates, on.place(self.grammar), what))
    }
}

/// Refuses a table whose rows would have too many cells. A reduction that is not its state's default takes
/// one for each of its tokens.
pub fn check_size(grammar: &Grammar, table: &Table, limits: &Limits) -> Result<(), Diagnostic> {
    let mut cells = 0;
    for (state, default) in table.automaton.states.values().zip(table.defaults.values()) {
        let listed = state.reductions.iter().filter(|reduction| Some(reduction.rule) != *default);
        cells +=
            state.shifts.len() + listed.map(|reduction| reduction.lookahead.len()).sum::<usize>();
        if cells / Budget::WORK_PER_STATE > limits.get(Limit::LrStates) {
            let error = limits.refusal(
                Limit::LrStates,
                state.place(grammar),
                "the parser's table has too many cells",
            );
            let has_defaults = table.defaults.values().flatten().count() > grammar.starts.len();
            return Err(if has_defaults {
                error
            } else {
                error.help("`%define lr.default-reduction most` leaves out most of them")
            });
        }
    }
    Ok(())
}
