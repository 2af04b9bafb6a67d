//! Refuses a table that could reduce for ever without taking a token.
//!
//! That takes a nonterminal that derives itself, or left recursion hidden behind nullable symbols,
//! and a conflict settled the wrong way. Only the few grammars with such rules are searched.

use super::splits::open_conflicts;
use super::{Action, StateId, Table};
use anoa_base::math::{Id, IdVec, PushAll, digraph};
use anoa_base::source::Diagnostic;
use anoa_grammar::{Grammar, NonterminalId, RuleId, Settings, TerminalId, sets};

/// A GLR parser gets past hidden left recursion, but a symbol that derives itself has readings without end.
pub fn check(grammar: &Grammar, table: &Table, settings: &Settings) -> Result<(), Diagnostic> {
    let (has_hidden_recursion, in_cycle) = suspect_recursion(grammar);
    match in_cycle {
        Some(id) if settings.glr.is_some() => {
            let symbol = &grammar.nonterminals[id];
            return Err(Diagnostic::error(
                symbol.span,
                format!("`{}` derives itself", symbol.name),
            )
            .label("so whatever it matches has readings without end")
            .help("rewrite the recursion, so that each round takes a token"));
        }
        None if !has_hidden_recursion => return Ok(()),
        _ => {}
    }
    // `None` stands for unmatched input, which gets the default reductions.
    let tokens = grammar.terminals.ids().filter(|&id| id != TerminalId::ERROR).map(Some);
    for token in tokens.chain([None]) {
        let mut fates = IdVec::filled(None, table.automaton.states.len());
        // At a conflict a GLR parser goes over to shared stacks, where such a loop is one edge.
        let splits =
            open_conflicts(table).filter(|it| settings.glr.is_some() && Some(it.token) == token);
        splits.for_each(|conflict| fates[conflict.state] = Some(Fate::Stays));
        let mut search = Search { grammar, table, token, fates };
        for (below, state) in table.automaton.states.iter() {
            for &(on, _) in &state.gotos {
                let Err(rule) = search.above(below, on) else { continue };
                let token =
                    token.map_or("unmatched input".into(), |t| format!("`{}`", grammar.name(t)));
                return Err(Diagnostic::error(grammar.rules[rule].span, "the parser would reduce for ever")
                    .label(format!("before {token}, reducing this leads back to reducing it"))
                    .note(format!("the rule is `{}`", grammar.show_rule(rule, None)))
                    .help("a symbol derives itself here without taking a token; rewrite the recursion, or change the precedence that lets this rule win"));
            }
        }
    }
    Ok(())
}

/// Whether there is hidden left recursion, and a symbol that derives itself.
pub(super) fn suspect_recursion(grammar: &Grammar) -> (bool, Option<NonterminalId>) {
    let nullable = sets::nullable(grammar);
    let mut starts_with = vec![Vec::new(); grammar.nonterminals.len()];
    let mut derives = starts_with.clone();
    let mut hidden = Vec::new();
    for rule in grammar.rules.values() {
        let tail = rule.rhs.iter().rposition(|symbol| !symbol.is_nullable(&nullable)).unwrap_or(0);
        for (at, symbol) in sets::leading(&rule.rhs, &nullable).iter().enumerate() {
            let Some(inner) = symbol.nonterminal().map(Id::index) else { continue };
            starts_with[rule.lhs.index()].push(inner);
            derives[rule.lhs.index()].push_all((at >= tail).then_some(inner));
            hidden.push_all((at > 0).then_some((rule.lhs.index(), inner)));
        }
    }
    let mut component_of = vec![0; starts_with.len()];
    for (number, component) in digraph::components(&starts_with).into_iter().enumerate() {
        component.into_iter().for_each(|member| component_of[member] = number);
    }
    let in_cycle = digraph::cycles(&derives).into_iter().flatten().min().map(NonterminalId::new);
    (hidden.iter().any(|&(outer, inner)| component_of[outer] == component_of[inner]), in_cycle)
}

/// What becomes of a state on top of the stack, with one lookahead.
#[derive(Clone, Copy)]
enum Fate {
    /// It is being worked out: meeting the state again means that the stack grows for ever.
    Open(RuleId),
    /// A shift or an error comes while it is still on the stack.
    Stays,
    /// This rule pops it, with this many states below it.
    Popped(RuleId, usize),
}

struct Search<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    token: Option<TerminalId>,
    fates: IdVec<StateId, Option<Fate>>,
}

impl Search<'_> {
    /// The fate of `below` once `lhs` has been pushed on it. An error is a rule of the loop.
    fn above(&mut self, below: StateId, mut lhs: NonterminalId) -> Result<Fate, RuleId> {
        let state = &self.table.automaton.states[below];
        let mut steps_left = state.gotos.len();
        loop {
            let Some(top) = state.goto(lhs) else { return Ok(Fate::Stays) };
            match self.fate(top)? {
                Fate::Popped(rule, 0) if steps_left == 0 => return Err(rule),
                Fate::Popped(rule, 0) => lhs = self.grammar.rules[rule].lhs,
                Fate::Popped(rule, deeper) => return Ok(Fate::Popped(rule, deeper - 1)),
                Fate::Open(rule) => return Err(rule),
                Fate::Stays => return Ok(Fate::Stays),
            }
            steps_left -= 1;
        }
    }

    fn fate(&mut self, state: StateId) -> Result<Fate, RuleId> {
        if let Some(known) = self.fates[state] {
            return Ok(known);
        }
        let action = self.token.and_then(|token| self.table.explicit_action(state, token));
        let fate = match action.unwrap_or(self.table.default_action(state)) {
            Action::Shift(_) | Action::Error => Fate::Stays,
            Action::Reduce(rule) => match self.grammar.rules[rule].rhs.len().checked_sub(1) {
                Some(deeper) => Fate::Popped(rule, deeper),
                None => {
                    self.fates[state] = Some(Fate::Open(rule));
                    self.above(state, self.grammar.rules[rule].lhs)?
                }
            },
        };
        self.fates[state] = Some(fate);
        Ok(fate)
    }
}
