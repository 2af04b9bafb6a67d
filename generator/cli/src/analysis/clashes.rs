//! Why cells of the LL(1) table hold more than one rule.
//!
//! The cells of one row that hold the same rules for the same cause are one [`Clash`], which is
//! explained for the first of its tokens.

use super::Analysis;
use super::derivation::{Derivation, Deriver};
use anoa_base::math::{Id, IdVec, Interner, digraph};
use anoa_grammar::sets::leading;
use anoa_grammar::{NonterminalId, RuleId, TerminalId};

pub struct Clash {
    pub nonterminal: NonterminalId,
    pub tokens: Vec<TerminalId>,
    pub cause: Cause,
    pub claims: Vec<Claim>,
    /// How the token follows the nonterminal, if a claim rests on that.
    pub follow: Option<Derivation>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cause {
    /// One of the rules leads back to its nonterminal without reading a token.
    LeftRecursion,
    /// Two rules can begin with the token.
    FirstFirst,
    /// One rule can begin with the token, and another can be empty before it.
    FirstFollow,
    /// Two rules can be empty before the token.
    FollowFollow,
}

/// Why one rule is in the cell.
pub struct Claim {
    pub rule: RuleId,
    pub derivation: Derivation,
}

/// Row by row.
pub fn find(analysis: &Analysis) -> Vec<Clash> {
    let recursion = left_recursion(analysis);
    let mut deriver = Deriver::new(analysis);
    let (mut known, mut clashes) = (Interner::default(), Vec::<Clash>::new());
    for (nonterminal, token, rules) in analysis.ll1.crowded_cells() {
        let begins = Vec::from_iter(rules.iter().map(|&rule| can_begin(analysis, rule, token)));
        let cause = match begins.iter().filter(|&&begins| begins).count() {
            _ if rules.iter().any(|&rule| recursion[rule].is_some()) => Cause::LeftRecursion,
            0 => Cause::FollowFollow,
            1 => Cause::FirstFollow,
            _ => Cause::FirstFirst,
        };
        if let Some(clash) = clashes.get_mut(known.intern((rules, begins.clone()))) {
            clash.tokens.push(token);
            continue;
        }
        let (mut claims, mut follow) = (Vec::new(), None);
        for (&rule, begins) in rules.iter().zip(begins) {
            let derivation = match recursion[rule] {
                Some(position) => deriver.left_recursion(rule, position),
                None if begins => deriver.rule_first(rule, token),
                None => {
                    follow.get_or_insert_with(|| deriver.follow(nonterminal, token));
                    deriver.rule_vanishes(rule)
                }
            };
            claims.push(Claim { rule, derivation });
        }
        clashes.push(Clash { nonterminal, tokens: vec![token], cause, claims, follow });
    }
    clashes
}

fn can_begin(analysis: &Analysis, rule: RuleId, token: TerminalId) -> bool {
    let mut first = analysis.grammar.terminal_set();
    analysis.sets.add_first(&analysis.grammar.rules[rule].rhs, &mut first);
    first.contains(token)
}

/// For each left-recursive rule, the position of the symbol that leads back.
fn left_recursion(analysis: &Analysis) -> IdVec<RuleId, Option<usize>> {
    let Analysis { grammar, sets, .. } = analysis;
    let begins_with = super::begins_with(grammar, &sets.nullable);
    let mut component_of = vec![0; begins_with.len()];
    for (number, members) in digraph::components(&begins_with).into_iter().enumerate() {
        members.into_iter().for_each(|member| component_of[member] = number);
    }
    let positions = grammar.rules.values().map(|rule| {
        let leads_back =
            |id: NonterminalId| component_of[id.index()] == component_of[rule.lhs.index()];
        let mut symbols = leading(&rule.rhs, &sets.nullable).iter();
        symbols.position(|symbol| symbol.nonterminal().is_some_and(leads_back))
    });
    positions.collect()
}

impl Clash {
    /// `FIRST/FIRST in stmt, on if`.
    pub fn title(&self, analysis: &Analysis) -> String {
        let cause = match self.cause {
            Cause::LeftRecursion => "Left recursion",
            Cause::FirstFirst => "FIRST/FIRST",
            Cause::FirstFollow => "FIRST/FOLLOW",
            Cause::FollowFollow => "FOLLOW/FOLLOW",
        };
        let tokens = analysis.some_tokens(self.tokens.iter().copied());
        format!("{cause} in {}, on {tokens}", analysis.grammar.name(self.nonterminal))
    }

    /// Each derivation, with a label that says what it shows.
    pub fn evidence(&self, analysis: &Analysis) -> Vec<[String; 2]> {
        let claims =
            self.claims.iter().map(|claim| (format!("rule {}", claim.rule), &claim.derivation));
        let follow = self.follow.iter().map(|derivation| ("FOLLOW".to_owned(), derivation));
        claims.chain(follow).map(|(label, derivation)| [label, derivation.show(analysis)]).collect()
    }
}

impl Cause {
    pub fn advice(self) -> &'static str {
        match self {
            Self::LeftRecursion => {
                "A rule leads back to its own nonterminal before a token is read. \
                 `anoa transform --to no-left-recursion` rewrites that."
            }
            Self::FirstFirst => {
                "Two rules can begin with the token. \
                 `anoa transform --to left-factored` puts off the choice behind a common prefix."
            }
            Self::FirstFollow => {
                "One rule can begin with the token; another can be empty, and the token can follow."
            }
            Self::FollowFollow => "Two rules can both be empty, so the grammar is ambiguous.",
        }
    }
}
