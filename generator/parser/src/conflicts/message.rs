//! A group of conflicts in words: where, an example, and what would fix it.

use super::fixes::fixes;
use super::{Choice, Derivation, Example, ExampleKind, Group};
use crate::lr::Table;
use anoa_base::math::{CollectVec, SortedSet};
use anoa_base::source::{Diagnostic, listing};
use anoa_grammar::{Grammar, LrType, NonterminalId, Origin, RuleId, Settings, Symbol, TerminalId};

pub fn describe(
    grammar: &Grammar,
    table: &Table,
    settings: &Settings,
    group: &Group,
) -> Diagnostic {
    let choice = group.choices[0];
    let tokens = SortedSet::from_iter(group.choices.iter().map(|choice| choice.token));
    let tokens = listing(tokens.iter().map(|&token| quoted(grammar, token)), "and");
    let kind = if choice.winner.is_some() { "reduce/reduce" } else { "shift/reduce" };
    let message = match group.choices.len() {
        1 => format!("{kind} conflict on {tokens}"),
        count => format!("{count} {kind} conflicts on {tokens}"),
    };
    let mut warning = Diagnostic::warning(grammar.rules[choice.loser].span, message);
    warning = label_rules(warning, grammar, table, group);
    warning = warning.note(match &group.example {
        Some(example) => show_example(grammar, choice, example),
        None if group.removed_by == Some(LrType::Lalr) => format!(
            "this kind of table reduces before {} also where the token cannot follow",
            quoted(grammar, choice.token),
        ),
        None => format!(
            "the search found no example; the parser stands at `{}`",
            choice.losing_item(grammar).show(grammar)
        ),
    });
    let mut offers = Vec::new();
    warning =
        fixes(grammar, settings, group, &mut offers).into_iter().fold(warning, Diagnostic::help);
    Diagnostic { fixes: offers, ..warning }
}

pub(super) fn quoted(grammar: &Grammar, symbol: impl Into<Symbol>) -> String {
    match symbol.into() {
        Symbol::Terminal(TerminalId::END) => "the end of input".into(),
        symbol => format!("`{}`", grammar.name(symbol)),
    }
}

fn label_rules(warning: Diagnostic, grammar: &Grammar, table: &Table, group: &Group) -> Diagnostic {
    const MOST_OTHERS: usize = 3;
    let choice = group.choices[0];
    let (token, lhs) = (quoted(grammar, choice.token), grammar.rules[choice.loser].lhs);
    let also = if choice.winner.is_some() { "also " } else { "" };
    let mut warning = warning.label(match grammar.nonterminals[lhs].origin {
        Origin::Midrule => format!("this action could {also}run before {token}"),
        _ => format!("{} could {also}end here, before {token}", quoted(grammar, lhs)),
    });
    let winner = match &group.example {
        Some(example) => rule_at_dot(&example.derivations[0]),
        None => choice.winning_items(grammar, table).first().map(|item| item.rule),
    };
    // The rule that accepts is not written anywhere.
    if let Some(rule) = winner.map(|rule| &grammar.rules[rule])
        && rule.lhs != NonterminalId::ACCEPT
    {
        let label = match choice.winner {
            Some(_) => {
                format!("the parser reduces to {}, as the earlier rule", quoted(grammar, rule.lhs))
            }
            None => format!("the parser shifts {token} to go on with this rule"),
        };
        warning = warning.also(rule.span, label);
    }
    let losers = SortedSet::from_iter(group.choices.iter().map(|it| grammar.rules[it.loser].span));
    let others: Vec<_> = (losers.iter().copied())
        .filter(|&span| warning.labels.iter().all(|label| label.span != span))
        .collect_vec();
    for (index, &span) in others.iter().enumerate().take(MOST_OTHERS) {
        warning = match others.len() - index - 1 {
            more @ 1.. if index + 1 == MOST_OTHERS => {
                warning.also(span, format!("likewise here, and in {more} more"))
            }
            _ => warning.also(span, "likewise here"),
        };
    }
    warning
}

fn rule_at_dot(derivation: &Derivation) -> Option<RuleId> {
    let Derivation::Rule(rule, children) = derivation else { return None };
    match children.contains(&Derivation::Dot) {
        true => Some(*rule),
        false => children.iter().find_map(rule_at_dot),
    }
}

fn show_example(grammar: &Grammar, choice: Choice, example: &Example) -> String {
    let [first, second] = &example.derivations;
    let names =
        if choice.winner.is_some() { ["taken: ", "lost:  "] } else { ["shift: ", "reduce:"] };
    let are_alike = first.bracketed(grammar) == second.bracketed(grammar);
    let show = if are_alike { Derivation::as_written } else { Derivation::bracketed };
    let reading = |name, it: &Derivation| format!("\n  {name} {}", show(it, grammar));
    let legend = match [first, second].map(|it| show(it, grammar)) {
        [one, other] if one == other => {
            "\nthe rules that differ between the two have the same symbols"
        }
        both if are_alike && both.concat().contains('ε') => {
            "\nwhere `ε` is a part that is left out"
        }
        _ => "",
    };
    let heading = match example.kind {
        ExampleKind::Ambiguous => {
            return format!(
                "the grammar is ambiguous: this has two readings\n          {}{}{}{legend}",
                first.sentence(grammar),
                reading(names[0], first),
                reading(names[1], second),
            );
        }
        ExampleKind::CommonPrefix => "these look the same up to the token after the `•`",
        ExampleKind::Separate => "these come to the same state at the `•`",
    };
    let both = |name, it: &Derivation| {
        format!("\n  {name} {}{}", it.sentence(grammar), reading("       ", it))
    };
    format!("{heading}{}{}{legend}", both(names[0], first), both(names[1], second))
}
