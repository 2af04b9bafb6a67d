//! The shift-reduce machine, which does what [`Table::action`] says.

use super::trace::{Move, Trace};
use super::{Derivation, Rejection, Sentence};
use anoa_base::math::Id;
use anoa_grammar::{Grammar, RuleId, TerminalId};
use anoa_parser::lr::{Action, StateId, Table};

pub fn parse(
    grammar: &Grammar,
    table: &Table,
    sentence: Sentence,
    mut trace: Option<&mut Trace>,
) -> Result<Derivation, Rejection> {
    let states = &table.automaton.states;
    let mut stack = Stack::new(vec![StateId::new(sentence.start)]);
    let (mut reductions, mut at) = (Vec::new(), 0);
    loop {
        let action = match sentence.terminal(at) {
            Some(token) => table.action(stack.top(), token),
            None => table.default_action(stack.top()),
        };
        let step = match action {
            Action::Shift(to) if states[to].is_final(grammar) => Move::Accept,
            Action::Shift(to) => Move::Shift(to),
            Action::Reduce(rule) => Move::Reduce(rule),
            Action::Error => Move::Fail,
        };
        if let Some(trace) = &mut trace {
            let entry = |&state: &StateId| (states[state].accessing_symbol(grammar), Some(state));
            trace.record(stack.downward().map(entry), at, step);
        }
        match step {
            Move::Accept => return Ok(leftmost(grammar, &reductions)),
            Move::Shift(to) => {
                stack.shift(to);
                at += 1;
                // A rule may hold the end of input, of which there is no end.
                if at > sentence.most_steps() {
                    return Err(Rejection::Endless(states[to].kernel[0].rule));
                }
            }
            Move::Reduce(rule) if reductions.len() >= sentence.most_steps() => {
                return Err(Rejection::Endless(rule));
            }
            Move::Reduce(rule) => {
                stack.reduce(grammar, table, rule);
                reductions.push(rule);
            }
            _ => {
                let mut expected = grammar.terminal_set();
                let tokens = grammar.terminals.ids().filter(|&id| id != TerminalId::ERROR);
                expected.extend(tokens.filter(|&token| stack.could_shift(grammar, table, token)));
                return Err(Rejection::Unexpected(at, expected));
            }
        }
    }
}

/// Reductions leave `settled` as it was after the last shift: default reductions on a wrong token
/// would otherwise hide some of the tokens that could have come.
struct Stack {
    settled: Vec<StateId>,
    /// How many of the settled states are still on the stack.
    kept: usize,
    pushed: Vec<StateId>,
}

impl Stack {
    fn new(settled: Vec<StateId>) -> Self {
        Self { kept: settled.len(), settled, pushed: Vec::new() }
    }

    fn downward(&self) -> impl Iterator<Item = &StateId> {
        self.settled[..self.kept].iter().chain(&self.pushed).rev()
    }

    fn top(&self) -> StateId {
        *self.downward().next().expect("the start state is never popped")
    }

    fn shift(&mut self, to: StateId) {
        self.settled.truncate(self.kept);
        self.settled.extend(self.pushed.drain(..).chain([to]));
        self.kept = self.settled.len();
    }

    fn reduce(&mut self, grammar: &Grammar, table: &Table, rule: RuleId) {
        let rule = &grammar.rules[rule];
        let of_pushed = rule.rhs.len().min(self.pushed.len());
        self.pushed.truncate(self.pushed.len() - of_pushed);
        self.kept -= rule.rhs.len() - of_pushed;
        let to = table.automaton.states[self.top()].goto(rule.lhs);
        self.pushed.push(to.expect("the state that predicted the rule has its goto"));
    }

    /// Whether the settled stack takes `token`. Undoes the reductions since the last shift.
    fn could_shift(&mut self, grammar: &Grammar, table: &Table, token: TerminalId) -> bool {
        /// More reductions than this that pop no settled state are a loop.
        const MOST_IDLE: usize = 100_000;
        (self.kept, self.pushed) = (self.settled.len(), Vec::new());
        let mut idle = 0;
        while idle < MOST_IDLE {
            let kept = self.kept;
            match table.action(self.top(), token) {
                Action::Reduce(rule) => self.reduce(grammar, table, rule),
                action => return action != Action::Error,
            }
            idle = if self.kept < kept { 0 } else { idle + 1 };
        }
        false
    }
}

/// Reductions visit the tree in postorder, and a leftmost derivation in preorder.
fn leftmost(grammar: &Grammar, reductions: &[RuleId]) -> Derivation {
    let arity =
        |rule: RuleId| grammar.rules[rule].rhs.iter().filter_map(|s| s.nonterminal()).count();
    // For each reduction, the first one of its subtree.
    let mut firsts = Vec::<usize>::with_capacity(reductions.len());
    for (at, &rule) in reductions.iter().enumerate() {
        firsts.push((0..arity(rule)).fold(at, |first, _| firsts[first - 1]));
    }
    let (mut derivation, mut pending) = (Vec::new(), vec![reductions.len() - 1]);
    while let Some(at) = pending.pop() {
        derivation.push(reductions[at]);
        let mut behind_child = at;
        while behind_child > firsts[at] {
            pending.push(behind_child - 1);
            behind_child = firsts[behind_child - 1];
        }
    }
    derivation
}
