//! The predictive machine, for a table without clashes.

use super::trace::{Move, Trace};
use super::{Derivation, Rejection, Sentence};
use crate::analysis::ll1::Ll1Table;
use anoa_base::math::Id;
use anoa_grammar::sets::Sets;
use anoa_grammar::{Grammar, RuleId, Symbol, TerminalId};

pub fn parse(
    grammar: &Grammar,
    sets: &Sets,
    table: &Ll1Table,
    sentence: Sentence,
    mut trace: Option<&mut Trace>,
) -> Result<Derivation, Rejection> {
    let mut stack = Vec::from_iter(grammar.rules[RuleId::new(sentence.start)].rhs.iter().copied());
    stack.reverse();
    let (mut derivation, mut at, mut steps_at_match) = (Vec::new(), 0, 0);
    loop {
        let step = match (stack[stack.len() - 1], sentence.terminal(at)) {
            (Symbol::Terminal(wanted), Some(token)) if wanted == token => match stack.len() {
                1 => Move::Accept,
                _ => Move::Match(token),
            },
            (Symbol::Nonterminal(lhs), Some(token)) => {
                table.cell(lhs, token).first().map_or(Move::Fail, |&rule| Move::Expand(rule))
            }
            _ => Move::Fail,
        };
        if let Some(trace) = &mut trace {
            trace.record(stack.iter().rev().map(|&symbol| (Some(symbol), None)), at, step);
        }
        match step {
            Move::Accept => return Ok(derivation),
            Move::Match(_) => {
                stack.pop();
                (at, steps_at_match) = (at + 1, derivation.len());
            }
            Move::Expand(rule) if derivation.len() >= sentence.most_steps() => {
                return Err(Rejection::Endless(rule));
            }
            Move::Expand(rule) => {
                stack.pop();
                stack.extend(grammar.rules[rule].rhs.iter().rev());
                derivation.push(rule);
            }
            _ => {
                // What was expanded since the last match has vanished, on the word of FOLLOW.
                let mut expected = grammar.terminal_set();
                for &rule in &derivation[steps_at_match..] {
                    expected.union_with(&sets.first[grammar.rules[rule].lhs]);
                }
                stack.reverse();
                sets.add_first(&stack, &mut expected);
                expected.remove(TerminalId::ERROR);
                return Err(Rejection::Unexpected(at, expected));
            }
        }
    }
}
