//! A group of conflicts in words: where, an example, and what would fix it.

use super::{Choice, Derivation, Example, ExampleKind, Group};
use crate::lr::Table;
use anoa_base::math::SortedSet;
use anoa_base::source::{Change, Diagnostic, Fix, listing};
use anoa_grammar::{Grammar, LrType, NonterminalId, Origin, RuleId, Symbol, TerminalId};

const REWRITE: &str = "change the rules so that only one reading remains";

pub fn describe(grammar: &Grammar, table: &Table, group: &Group) -> Diagnostic {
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
    warning = fixes(grammar, group, &mut offers).into_iter().fold(warning, Diagnostic::help);
    Diagnostic { fixes: offers, ..warning }
}

fn quoted(grammar: &Grammar, symbol: impl Into<Symbol>) -> String {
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
        .collect();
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
    let reading = |name, it: &Derivation| format!("\n  {name} {}", it.bracketed(grammar));
    let heading = match example.kind {
        ExampleKind::Ambiguous => {
            return format!(
                "the grammar is ambiguous: this has two readings\n          {}{}{}",
                first.sentence(grammar),
                reading(names[0], first),
                reading(names[1], second),
            );
        }
        ExampleKind::CommonPrefix => "these look the same up to the token behind the `•`",
        ExampleKind::Separate => "these come to the same state at the `•`",
    };
    let both = |name, it: &Derivation| {
        format!("\n  {name} {}{}", it.sentence(grammar), reading("       ", it))
    };
    format!("{heading}{}{}", both(names[0], first), both(names[1], second))
}

fn declaring(line: String) -> Fix {
    Fix {
        title: format!("Declare `{line}`"),
        changes: vec![Change::Declare { line, before: None }],
    }
}

/// In words. Those that an editor can carry out also go to `offers`.
fn fixes(grammar: &Grammar, group: &Group, offers: &mut Vec<Fix>) -> Vec<String> {
    let Choice { winner, loser, .. } = group.choices[0];
    let is_ambiguous = group.example.as_ref().is_some_and(|it| it.kind == ExampleKind::Ambiguous);
    let mut reduced =
        Vec::from_iter(winner.into_iter().chain([loser]).map(|it| grammar.rules[it].lhs));
    reduced.dedup();
    let rewrite = match group.removed_by {
        Some(LrType::Lalr) => return vec!["`%define lr.type lalr` removes this conflict".into()],
        Some(_) => {
            offers.push(declaring("%define lr.type ielr".into()));
            let cause = "the grammar is not at fault: this table merges states that differ";
            return vec![format!("{cause}; `%define lr.type ielr` keeps them apart")];
        }
        None if !is_ambiguous => Some(postponement(grammar, &reduced, offers)),
        None if winner.is_some() => {
            Some(format!("precedence cannot choose between reductions; {REWRITE}"))
        }
        None => None,
    };
    let precedence =
        winner.is_none().then(|| precedence_lines(grammar, group, is_ambiguous, offers));
    rewrite.into_iter().chain(precedence.flatten()).collect()
}

/// How to let the parser read further before it has to reduce to one of `reduced`.
fn postponement(grammar: &Grammar, reduced: &[NonterminalId], offers: &mut Vec<Fix>) -> String {
    let can_inline = |&&id: &&NonterminalId| {
        let symbol = &grammar.nonterminals[id];
        let is_recursive =
            symbol.rules.iter().any(|&it| grammar.rules[it].rhs.contains(&id.into()));
        symbol.origin == Origin::Written && !is_recursive && !grammar.starts.contains(&id)
    };
    let inline = Vec::from_iter(reduced.iter().filter(can_inline).map(|&id| grammar.name(id)));
    let how = if reduced.iter().any(|&id| grammar.nonterminals[id].origin == Origin::Midrule) {
        "move the mid-rule action further right".into()
    } else if inline.len() == reduced.len() {
        offers.push(declaring(format!("%inline {}", inline.join(" "))));
        format!("try `%inline {}`", inline.join(" "))
    } else {
        "let the rules share their common beginning".into()
    };
    format!("if later tokens tell the readings apart, put off the choice: {how}")
}

/// The declarations that would settle every shift/reduce conflict of the group.
fn precedence_lines(
    grammar: &Grammar,
    group: &Group,
    is_ambiguous: bool,
    offers: &mut Vec<Fix>,
) -> Option<String> {
    let is_ranked = |token: &TerminalId| grammar.terminals[*token].precedence.is_some();
    let tokens = SortedSet::from_iter(group.choices.iter().map(|choice| choice.token));
    let rules = SortedSet::from_iter(group.choices.iter().map(|choice| choice.loser));
    let of_rules = SortedSet::from_iter(rules.iter().filter_map(|&rule| grammar.rules[rule].prec));
    if tokens.contains(&TerminalId::END) {
        return is_ambiguous.then(|| REWRITE.into());
    }
    let names = |tokens: &mut dyn Iterator<Item = &TerminalId>| {
        Vec::from_iter(tokens.filter(|it| !is_ranked(it)).map(|&token| grammar.name(token)))
    };
    let mut lower = names(&mut of_rules.iter().filter(|it| !tokens.contains(it)));
    let mut operators = names(&mut of_rules.iter().filter(|it| tokens.contains(it)));
    let mut higher = names(&mut tokens.iter().filter(|it| !of_rules.contains(it)));
    let (mut marker, mut changes) = (String::new(), Vec::new());
    if let Some(&bare) = rules.iter().find(|&&rule| grammar.rules[rule].prec.is_none()) {
        let lhs = grammar.rules[bare].lhs;
        if grammar.nonterminals[lhs].origin != Origin::Written {
            return is_ambiguous.then(|| REWRITE.into());
        }
        lower.push(format!("END_OF_{}", grammar.name(lhs).to_uppercase()));
        let bare_rules =
            rules.iter().map(|&rule| &grammar.rules[rule]).filter(|it| it.prec.is_none());
        let places = SortedSet::from_iter(bare_rules.map(|rule| rule.span));
        changes.extend(
            places
                .iter()
                .map(|&it| Change::Append(it, format!(" %prec {}", lower[lower.len() - 1]))),
        );
        let subject = match rules.len() {
            1 => format!("`{}`", grammar.show_rule(bare, None)),
            _ => format!("`{}` and the like", grammar.show_rule(bare, None)),
        };
        marker = format!("write `%prec {}` in {subject}, and ", lower[lower.len() - 1]);
    }
    if lower.is_empty() && operators.is_empty() && higher.is_empty() {
        let token = quoted(grammar, group.choices[0].token);
        return Some(format!(
            "`%precedence` leaves a tie open: declare {token} with `%left` to reduce, or `%right` to shift"
        ));
    }

    // Only associativity settles a tie, and it is a guess that fits ambiguous operators alone.
    let purpose = if !is_ambiguous {
        "if the shift is always right, "
    } else if operators.is_empty() {
        "to keep the shift, "
    } else {
        "to say how the operators group, "
    };
    if !is_ambiguous {
        higher.append(&mut operators);
    }
    let is_tied =
        !is_ambiguous && of_rules.iter().any(|token| tokens.contains(token) && !is_ranked(token));
    let last = if is_tied { "%right" } else { "%precedence" };
    let mut help = format!("{purpose}{marker}declare");
    let levels = tokens.iter().filter_map(|&token| grammar.terminals[token].precedence);
    let loosest =
        levels.min_by_key(|precedence| precedence.level).map(|precedence| precedence.span);
    let mut lines = Vec::new();
    for (directive, names, before) in
        [("%precedence", &lower, loosest), ("%left", &operators, None), (last, &higher, None)]
    {
        if !names.is_empty() {
            let line = format!("{directive} {}", names.join(" "));
            help += &format!("\n  {line}");
            lines.push(format!("`{line}`"));
            changes.push(Change::Declare { line, before });
        }
    }
    offers.push(Fix { title: format!("Declare {}", listing(lines, "and")), changes });
    let ranked = |set: &SortedSet<TerminalId>| {
        listing(set.iter().filter(|it| is_ranked(it)).map(|&it| quoted(grammar, it)), "and")
    };
    let (above, below) = (ranked(&tokens), ranked(&of_rules));
    help += &if !operators.is_empty() {
        "\nwith a line for each level, the loosest first; `%right` groups to the right".into()
    } else if above.is_empty() && below.is_empty() {
        "\nthe later line binds tighter, so the opposite order would reduce".into()
    } else if !lower.is_empty() && !higher.is_empty() {
        "\namong the other precedence lines: the parser shifts where the token's line is the later"
            .into()
    } else if higher.is_empty() {
        format!("\non a line before that of {above}; on a later line, it makes the parser reduce")
    } else {
        format!("\non a line after that of {below}; on an earlier line, it makes the parser reduce")
    };
    Some(help)
}
