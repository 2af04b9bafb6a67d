//! What would remove a group of conflicts.

use super::message::quoted;
use super::{Choice, ExampleKind, Group};
use anoa_base::math::{CollectVec, Interner, PushAll, SortedSet};
use anoa_base::source::{Change, Fix, Spanned, listing};
use anoa_grammar::{Grammar, LrType, NonterminalId, Origin, Settings, Symbol, TerminalId};

const REWRITE: &str = "change the rules so that only one reading remains";

/// In words. Those that an editor can carry out also go to `offers`.
pub fn fixes(
    grammar: &Grammar,
    settings: &Settings,
    group: &Group,
    offers: &mut Vec<Fix>,
) -> Vec<String> {
    let Choice { winner, loser, .. } = group.choices[0];
    let is_ambiguous = group.example.as_ref().is_some_and(|it| it.kind == ExampleKind::Ambiguous);
    let mut reduced =
        winner.into_iter().chain([loser]).map(|it| grammar.rules[it].lhs).collect_vec();
    reduced.dedup();
    if let (None, None, Some(names)) = (winner, group.removed_by, hidden_operators(grammar, group))
    {
        offers.push(declaring(format!("%inline {names}")));
        let cause = "a rule takes its precedence from its own tokens, and this one's operator is a nonterminal";
        return vec![format!("{cause}: try `%inline {names}`")];
    }
    let rewrite = match group.removed_by {
        Some(LrType::Lalr) => {
            offers.push(choosing_table("lalr", settings));
            return vec!["`%define lr.type lalr` removes this conflict".into()];
        }
        Some(_) => {
            offers.push(choosing_table("ielr", settings));
            let cause = "the grammar is not at fault: this table merges states that differ";
            return vec![format!("{cause}; `%define lr.type ielr` keeps them apart")];
        }
        None if !is_ambiguous => Some(postponement(grammar, &reduced, offers)),
        None => winner.map(|_| format!("precedence cannot choose between reductions; {REWRITE}")),
    };
    let precedence =
        winner.is_none().then(|| precedence_lines(grammar, group, is_ambiguous, offers));
    rewrite.into_iter().chain(precedence.flatten()).collect_vec()
}

fn declaring(line: String) -> Fix {
    Fix {
        title: format!("Declare `{line}`"),
        changes: vec![Change::Declare { line, before: None }],
    }
}

fn choosing_table(kind: &str, settings: &Settings) -> Fix {
    let mut fix = declaring(format!("%define lr.type {kind}"));
    if let Some(Spanned { value: written, span: within }) = settings.written_lr_type.clone() {
        fix.changes = vec![Change::Respell { within, written, meant: kind.into() }];
    }
    fix
}

fn can_inline(grammar: &Grammar, id: NonterminalId) -> bool {
    let symbol = &grammar.nonterminals[id];
    let is_recursive = symbol.rules.iter().any(|&it| grammar.rules[it].rhs.contains(&id.into()));
    matches!(symbol.origin, Origin::Written | Origin::Instance)
        && !is_recursive
        && !grammar.starts.contains(&id)
        && symbol.rules.iter().all(|&it| {
            grammar.rules[it].node.as_ref().is_none_or(|node| symbol.name.starts_with(node))
        })
}

/// As `%inline` takes them: a rule with parameters is named once, without its arguments.
fn inline_names(grammar: &Grammar, symbols: &[NonterminalId]) -> String {
    let mut names = Interner::default();
    symbols.iter().for_each(|&id| {
        _ = names.intern(grammar.nonterminals[id].name.split('(').next().unwrap_or_default())
    });
    names.values.join(" ")
}

/// The `op` of each `e: e op e` that lacks a precedence. A `%prec` would give all its operators one level.
fn hidden_operators(grammar: &Grammar, group: &Group) -> Option<String> {
    let tokens = SortedSet::from_iter(group.choices.iter().map(|choice| choice.token));
    let is_operator = |token: TerminalId| {
        tokens.contains(&token) || grammar.terminals[token].precedence.is_some()
    };
    let operator = |symbol: &Symbol| {
        let mut found = Vec::new();
        last_tokens(grammar, symbol.nonterminal()?, &mut found)?
            .into_iter()
            .any(is_operator)
            .then_some(found)
    };
    let rules = SortedSet::from_iter(group.choices.iter().map(|choice| choice.loser));
    let bare = rules.iter().map(|&rule| &grammar.rules[rule]).filter(|rule| rule.prec.is_none());
    let found = bare.filter_map(|rule| rule.rhs.split_last()?.1.iter().rev().find_map(operator));
    let found = SortedSet::from_iter(found.flatten());
    (!found.is_empty()).then(|| inline_names(grammar, &found))
}

/// The tokens that would give a rule its precedence if `id` were inline, and with it the nonterminals that
/// are added to `inlined`. `None` if it would not always get one.
fn last_tokens(
    grammar: &Grammar,
    id: NonterminalId,
    inlined: &mut Vec<NonterminalId>,
) -> Option<Vec<TerminalId>> {
    /// More than these are no table of operators.
    const MOST: usize = 20;
    (can_inline(grammar, id) && !inlined.contains(&id) && inlined.len() < MOST)
        .then(|| inlined.push(id))?;
    let mut tokens = Vec::new();
    for rule in grammar.nonterminals[id].rules.iter().map(|&rule| &grammar.rules[rule]) {
        match (rule.prec, &rule.rhs[..]) {
            (Some(token), _) => tokens.push(token),
            (None, &[Symbol::Nonterminal(inner)]) => {
                tokens.push_all(last_tokens(grammar, inner, inlined)?)
            }
            _ => return None,
        }
    }
    Some(tokens)
}

/// How to let the parser read further before it has to reduce to one of `reduced`.
fn postponement(grammar: &Grammar, reduced: &[NonterminalId], offers: &mut Vec<Fix>) -> String {
    let inline = inline_names(grammar, reduced);
    let how = if reduced.iter().any(|&id| grammar.nonterminals[id].origin == Origin::Midrule) {
        "move the mid-rule action further right".into()
    } else if reduced.iter().all(|&id| can_inline(grammar, id)) {
        offers.push(declaring(format!("%inline {inline}")));
        format!("try `%inline {inline}`")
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
        tokens.filter(|it| !is_ranked(it)).map(|&token| grammar.name(token)).collect_vec()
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
        changes.push_all(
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
