//! Writes a draft as a `.y` file.
//!
//! A nonterminal whose rules are untouched and use none of anoa's additions is copied as it stands,
//! with its comments and labels. The others are written out.

use super::declarations;
use super::draft::{Draft, Lineage, Production};
use super::meaning::midrule;
use super::values::Speller;
use crate::notation::Loaded;
use anoa_base::code::lex::{Dialect, Lexemes};
use anoa_grammar::syntax::{Definition, ElementKind, Name};
use anoa_grammar::{Grammar, NonterminalId, Rule, RuleId, Symbol};
use std::collections::{HashMap, HashSet};

/// Rules whose actions have no spelling are added to the draft's dissolved ones.
pub fn write(draft: &mut Draft, loaded: &Loaded, source: &str) -> String {
    let spec = &loaded.spec;
    let mut definitions = HashMap::<&str, Vec<&Definition>>::new();
    for definition in &spec.definitions {
        definitions.entry(&definition.name.value).or_default().push(definition);
    }
    let order = draft.in_order();
    let remaining: HashSet<String> = order.iter().map(|&id| draft.symbols.name(id)).collect();
    let is_symbol = |word: &str| remaining.contains(word) || !definitions.contains_key(word);

    let mut text = declarations::write(draft, spec, source) + "%%\n";
    for lhs in order {
        let name = draft.symbols.name(lhs);
        let copied = definitions.get(name.as_str()).filter(|own| {
            draft.is_untouched(lhs)
                && draft.rules[lhs].len() == loaded.grammar.nonterminals[lhs].rules.len()
                && own.iter().all(|definition| is_plain(definition, is_symbol))
        });
        match copied {
            Some(own) => own.iter().for_each(|definition| text += &copy(definition, source)),
            None => text += &written_out(draft, lhs),
        }
    }
    match &spec.epilogue {
        Some(epilogue) => format!("{text}\n%%{}\n", epilogue.text.trim_end()),
        None => text,
    }
}

fn is_plain(definition: &Definition, is_symbol: impl Fn(&str) -> bool) -> bool {
    definition.alternatives.iter().all(|alternative| {
        !alternative.expect.is_stated()
            && alternative.elements.iter().all(|element| match &element.kind {
                ElementKind::Symbol(Name::Word(word)) => is_symbol(word),
                ElementKind::Symbol(_) | ElementKind::Action { .. } => true,
                _ => false,
            })
    })
}

fn copy(definition: &Definition, source: &str) -> String {
    let last = definition.alternatives.last().expect("a definition has an alternative");
    let end = last.elements.last().map_or(0, |element| element.span.end).max(last.span.end);
    let next = Lexemes::new(&source[end..], Dialect::C).next();
    match next.filter(|lexeme| lexeme.is(";")) {
        Some(semicolon) => {
            format!("\n{}\n", &source[definition.name.span.start..end + semicolon.end()])
        }
        None => format!("\n{}\n    ;\n", &source[definition.name.span.start..end]),
    }
}

fn written_out(draft: &mut Draft, lhs: NonterminalId) -> String {
    let mut alternatives = Vec::new();
    for production in &draft.rules[lhs] {
        let bound = production.intact().filter(|&rule| draft.meanings.is_bound[rule]);
        let kept = bound.and_then(|rule| with_own_actions(draft, production, rule));
        if kept.is_none() {
            draft.dissolved.extend(bound);
        }
        let mut words = kept.unwrap_or_else(|| with_travelling_actions(draft, lhs, production));
        let last_action = words.pop_if(|word| word.starts_with('{'));
        if words.is_empty() {
            words.push("%empty".into());
        }
        let rule = production.intact().map(|rule| &draft.original.rules[rule]);
        let prec = rule.filter(|rule| rule.has_explicit_prec).and_then(|rule| rule.prec);
        words.extend(prec.map(|token| format!("%prec {}", spell(draft, token.into()))));
        words.extend(rule.into_iter().flat_map(|rule| marks(rule, draft.original)));
        words.extend(last_action);
        alternatives.push(words.join(" "));
    }
    format!("\n{}\n    : {}\n    ;\n", draft.symbols.name(lhs), alternatives.join("\n    | "))
}

/// What a rule says for GLR and for trees.
fn marks(rule: &Rule, grammar: &Grammar) -> impl Iterator<Item = String> + use<> {
    let node = rule.node.as_ref().filter(|&kind| *kind != grammar.name(rule.lhs));
    let marks = [
        (rule.dprec > 0).then(|| format!("%dprec {}", rule.dprec)),
        rule.merge.as_ref().map(|function| format!("%merge <{}>", function.text)),
        node.map(|kind| format!("%node {kind}")),
    ];
    marks.into_iter().flatten()
}

fn with_own_actions(draft: &Draft, production: &Production, rule: RuleId) -> Option<Vec<String>> {
    let (grammar, is_rust) = (draft.original, draft.meanings.is_rust);
    let speller = Speller { grammar, rule: &grammar.rules[rule], is_rust };
    let mut symbols = production.rhs.iter().filter(|&&symbol| draft.action(symbol).is_none());
    let (mut words, mut ends_in_action) = (Vec::new(), false);
    for (at, &symbol) in speller.rule.rhs.iter().enumerate() {
        let action = midrule(grammar, symbol);
        ends_in_action = action.is_some();
        words.push(match action {
            Some(value) => match &grammar.actions[value.actions()[0]] {
                action if action.is_predicate => format!("%?{{{}}}", action.code.text),
                _ => speller.midrule(value, at)?,
            },
            None => spell(draft, *symbols.next()?),
        });
    }
    match speller.last()? {
        last if !last.is_empty() => words.push(last),
        // Without an action after it, the mid-rule action would give the rule's value.
        _ if ends_in_action && is_rust && grammar.type_of(speller.rule.lhs).is_some() => {
            words.push("{ $1 }".into());
        }
        _ if ends_in_action => words.push("{}".into()),
        _ => {}
    }
    Some(words)
}

fn with_travelling_actions(draft: &Draft, lhs: NonterminalId, rule: &Production) -> Vec<String> {
    let mut words = Vec::from_iter(rule.rhs.iter().map(|&symbol| spell(draft, symbol)));
    let lacks_value = draft.symbols.type_of(lhs).is_some() && rule.lineage != Lineage::Relay;
    words.extend((lacks_value && draft.meanings.is_rust).then(|| "{ todo!() }".into()));
    words
}

fn spell(draft: &Draft, symbol: Symbol) -> String {
    if let Some(action) = draft.action(symbol) {
        return format!("{{{}}}", draft.original.actions[action].code.text);
    }
    match draft.symbols.name(symbol) {
        name if name == "$end" => "YYEOF".into(),
        name => name,
    }
}
