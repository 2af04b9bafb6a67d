//! What a grammar's rules mean beyond their sentences, and what a rewriting loses of that.

use super::Form;
use super::draft::Draft;
use anoa_base::code::lex::{Dialect, Lexemes};
use anoa_base::math::{Id, IdVec, digraph};
use anoa_base::source::{Diagnostic, Diagnostics};
use anoa_grammar::semantics::{Action, ActionId, Value};
use anoa_grammar::{Grammar, NonterminalId, Origin, RuleId, Settings, Symbol, TerminalId, sets};
use std::collections::HashSet;

pub struct Meanings {
    pub is_rust: bool,
    /// The actions that neither read nor give a value, and so mean the same in any rule.
    pub travels: IdVec<ActionId, bool>,
    pub has_value: IdVec<NonterminalId, bool>,
    /// The rules that compute or read values, which they can only do in one piece.
    pub is_bound: IdVec<RuleId, bool>,
    /// The unit rules that do nothing but hand a value on.
    pub relays: IdVec<RuleId, bool>,
}

impl Meanings {
    pub fn new(grammar: &Grammar, is_rust: bool) -> Self {
        let travels = |action: &Action| match is_rust {
            true => action.result.is_none() && action.references.is_empty(),
            false => !Lexemes::new(&action.code.text, Dialect::C).any(|l| l.is("$") || l.is("@")),
        };
        let travels: IdVec<ActionId, bool> = grammar.actions.values().map(travels).collect();
        let reads_values = travels.values().any(|travels| !travels);
        let mut symbols = grammar.nonterminals.values();
        let has_types =
            symbols.any(|symbol| symbol.origin == Origin::Written && symbol.ty.is_some());
        // Lists have types whether or not anybody looks. In C without types, all symbols have values.
        let has_value: IdVec<NonterminalId, bool> = (grammar.nonterminals.values())
            .map(|symbol| match symbol.ty {
                Some(_) => has_types || reads_values,
                None => !is_rust && !has_types && reads_values,
            })
            .collect();
        let is_bound = grammar.rules.iter().map(|(id, rule)| {
            has_value[rule.lhs] || actions(grammar, id).any(|action| !travels[action])
        });
        let relays = grammar.rules.values().map(|rule| {
            matches!(rule.rhs[..], [only] if grammar.type_of(only) == grammar.type_of(rule.lhs))
                && rule.value.is_passive()
        });
        Self { is_bound: is_bound.collect(), relays: relays.collect(), is_rust, travels, has_value }
    }
}

/// The value of the mid-rule action that `symbol` stands for, if it does.
pub fn midrule(grammar: &Grammar, symbol: Symbol) -> Option<&Value> {
    let symbol = &grammar.nonterminals[symbol.nonterminal()?];
    (symbol.origin == Origin::Midrule).then(|| &grammar.rules[symbol.rules[0]].value)
}

fn actions(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = ActionId> {
    let rule = &grammar.rules[rule];
    let midrules = rule.rhs.iter().filter_map(|&symbol| midrule(grammar, symbol));
    midrules.chain([&rule.value]).flat_map(Value::actions)
}

/// Warns of each action, value, precedence and recovery that the finished draft does not keep.
pub fn report_losses(draft: &Draft, form: Form, diagnostics: &mut Diagnostics) {
    let (grammar, meanings) = (draft.original, draft.meanings);
    for &id in &draft.dissolved {
        let rule = &grammar.rules[id];
        let lost = Vec::from_iter(actions(grammar, id).filter(|&action| !meanings.travels[action]));
        let mut warnings = Vec::from_iter(lost.iter().map(|&action| {
            Diagnostic::warning(grammar.actions[action].code.span, "this action cannot be kept")
                .label("it uses values or spans, and its rule is rewritten")
        }));
        if lost.is_empty() && meanings.is_bound[id] {
            let message = "the value of this rule cannot be kept";
            warnings.push(Diagnostic::warning(rule.span, message).label("the rule is rewritten"));
        }
        for warning in warnings {
            diagnostics.push(match meanings.is_rust && meanings.has_value[rule.lhs] {
                true => warning.note("the new rules have `todo!()` where they need a value"),
                false => warning,
            });
        }
        if rule.rhs.contains(&TerminalId::ERROR.into()) {
            let message = "the parser may recover from errors at other places";
            diagnostics.push(Diagnostic::warning(rule.span, message).label("this is rewritten"));
        }
    }
    report_precedence(draft, diagnostics);
    report_obstacles(draft, form, diagnostics);
}

/// Which reading wins and which nodes a tree has depend on all rules together, and so on any rewriting.
pub fn report_settings(settings: &Settings, diagnostics: &mut Diagnostics) {
    for (place, message, label) in [
        (
            settings.glr,
            "the new rules may have other readings",
            "check each `%dprec`, `%merge` and `%?`: a rewritten rule has none",
        ),
        (
            settings.tree,
            "the new rules make another tree",
            "a rule that is written anew has no fields",
        ),
    ] {
        place
            .into_iter()
            .for_each(|it| diagnostics.push(Diagnostic::warning(it, message).label(label)));
    }
}

/// Precedence acts on the conflicts of one automaton; only an untouched rule is sure to meet the
/// same ones.
fn report_precedence(draft: &Draft, diagnostics: &mut Diagnostics) {
    let grammar = draft.original;
    let ranked = draft.dissolved.iter().filter(|&&rule| grammar.rule_precedence(rule).is_some());
    let mut places = Vec::from_iter(ranked.map(|&rule| grammar.rules[rule].span));
    for (lhs, productions) in draft.rules.iter() {
        for production in productions {
            let tokens = production.rhs.iter().filter(|&&symbol| draft.action(symbol).is_none());
            let last = tokens.filter_map(|symbol| symbol.terminal()).next_back();
            let is_affected = match production.intact() {
                Some(id) if grammar.rule_precedence(id).is_some() => {
                    let rule = &grammar.rules[id];
                    rule.lhs != lhs || (last.is_none() && !rule.has_explicit_prec)
                }
                Some(_) => false,
                None => last.is_some_and(|token| grammar.terminals[token].precedence.is_some()),
            };
            places.extend(is_affected.then_some(production.span));
        }
    }
    places.sort_unstable();
    places.dedup();
    for place in places {
        diagnostics.push(
            Diagnostic::warning(place, "the precedence of this rule cannot be kept")
                .label("rewritten, it may group differently or have conflicts"),
        );
    }
}

/// As a terminal, an action can be all that separates a rule from a shape that `form` forbids.
fn report_obstacles(draft: &Draft, form: Form, diagnostics: &mut Diagnostics) {
    let bare = draft.to_grammar(|symbol| draft.action(symbol).is_none());
    let nullable = sets::nullable(&bare);
    let edges = crate::analysis::begins_with(&bare, &nullable);
    let recursive: HashSet<usize> = digraph::cycles(&edges).into_iter().flatten().collect();

    let productions = draft.rules.values().flatten();
    for (production, rule) in productions.zip(bare.rules.values().skip(bare.starts.len())) {
        let Some(action) = production.rhs.iter().find_map(|&symbol| draft.action(symbol)) else {
            continue;
        };
        let before_action = production.rhs.iter().take_while(|&&s| draft.action(s).is_none());
        let remains = match (form, &rule.rhs[..]) {
            (Form::EpsilonFree | Form::Cnf, []) => "an ε-rule",
            (Form::UnitFree | Form::Cnf, [Symbol::Nonterminal(_)]) => "a unit rule",
            (Form::NoLeftRecursion, rhs)
                if recursive.contains(&rule.lhs.index())
                    && before_action.count() < sets::leading(rhs, &nullable).len().max(1) =>
            {
                "left recursion"
            }
            _ => continue,
        };
        let place = draft.original.actions[action].code.span;
        diagnostics.push(
            Diagnostic::warning(place, format!("because of this action, {remains} remains"))
                .label("it keeps its place, as a token would"),
        );
    }
}
