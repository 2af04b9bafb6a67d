//! `--type`: which symbols get a Rust type, and what that asks of each rule.

use anoa_base::code::Code;
use anoa_base::limits::Limits;
use anoa_base::source::closest;
use anoa_grammar::Grammar;
use anoa_grammar::references::ActionScope;
use anoa_grammar::syntax::{Alternative, Definition, Element, ElementKind, Name};
use anoa_rust::{self as rust, Type};
use std::collections::HashMap;

/// The Rust type for each tag.
pub struct TagTypes(Vec<(String, Option<Type>)>);

impl TagTypes {
    pub fn new(pairs: &[(String, String)], limits: &Limits) -> Result<Self, String> {
        let mut types = Self(Vec::new());
        for (tag, text) in pairs {
            let code = Code { text: text.clone(), ..Code::default() };
            let ty = rust::stored_type(&code, limits)
                .map_err(|error| format!("`--type {tag}={text}`: {}", error.message))?;
            if types.get(tag).is_some_and(|earlier| *earlier != ty) {
                return Err(format!("`--type` gives `{tag}` two types"));
            }
            types.0.push((without_blanks(tag), ty));
        }
        Ok(types)
    }

    /// `None` if the tag has been given no type, not even `()`.
    pub fn get(&self, tag: &str) -> Option<&Option<Type>> {
        let tag = without_blanks(tag);
        self.0.iter().find(|(own, _)| *own == tag).map(|(_, ty)| ty)
    }

    /// Fails if a type is for none of these tags.
    pub fn require_uses<'a>(&self, tags: impl Iterator<Item = &'a Code>) -> Result<(), String> {
        let tags = Vec::from_iter(tags.map(|tag| without_blanks(&tag.text)));
        let Some((unused, _)) = self.0.iter().find(|(own, _)| !tags.contains(own)) else {
            return Ok(());
        };
        let meant = closest(unused, tags.iter().map(String::as_str));
        let hint = meant.map_or(String::new(), |meant| format!("; did you mean `{meant}`?"));
        Err(format!("the grammar has no tag `<{unused}>`{hint}"))
    }

    pub fn of(&self, c_type: &Option<Type>) -> Option<&Type> {
        self.get(&c_type.as_ref()?.to_string())?.as_ref()
    }
}

fn without_blanks(tag: &str) -> String {
    tag.split_whitespace().collect()
}

/// The Rust types of a grammar's symbols.
pub struct SymbolTypes<'a>(HashMap<Name, &'a Type>);

impl<'a> SymbolTypes<'a> {
    pub fn new(grammar: &Grammar, tags: &'a TagTypes) -> Self {
        let mut types = HashMap::new();
        for symbol in grammar.nonterminals.values() {
            types.extend(tags.of(&symbol.ty).map(|ty| (Name::Word(symbol.name.clone()), ty)));
        }
        // The end of input and `error` come first, and have no value in Rust.
        for token in grammar.terminals.values().skip(2) {
            let names = [token.name.clone()].into_iter().chain(token.alias.clone().map(Name::Text));
            types.extend(names.filter_map(|name| Some((name, tags.of(&token.ty)?))));
        }
        Self(types)
    }

    /// `None` if the rule has no Rust type.
    pub fn rule<'r>(
        &self,
        owner: &'r Definition,
        alternative: &'r Alternative,
    ) -> Option<RuleValue<'r>> {
        let ty = self.0.get(&Name::Word(owner.name.value.clone()))?;
        let fits = |element: &Element| matches!(&element.kind, ElementKind::Symbol(name) if self.0.get(name) == Some(ty));
        let scope = ActionScope { before: &alternative.elements, owner: Some(owner) };
        Some(RuleValue { scope, fits: scope.before.iter().map(fits).collect() })
    }
}

/// What the last action of a rule with a Rust type can pass on.
pub struct RuleValue<'a> {
    scope: ActionScope<'a>,
    /// For each symbol, whether it has the rule's type.
    fits: Vec<bool>,
}

impl RuleValue<'_> {
    /// Whether yacc's default, `$$ = $1`, holds in Rust too.
    pub fn starts_as_first(&self) -> bool {
        self.fits.first() == Some(&true)
    }

    /// For the statement `$$ = $n`, however it names the two: the `$n`, if it has the rule's type.
    pub fn passed_on(&self, words: &[&str]) -> Option<String> {
        let statement = words.concat();
        let (target, value) = statement.split_once('=')?;
        let moved = value.strip_prefix("std::move").or(value.strip_prefix("move")).unwrap_or(value);
        let value = moved.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(value);
        let resolve = |reference: &str| {
            self.scope.resolve(reference.strip_prefix('$')?.trim_matches(['[', ']'])).ok()
        };
        (resolve(target)?.is_none() && self.fits[resolve(value)??]).then(|| value.to_owned())
    }
}
