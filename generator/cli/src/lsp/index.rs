//! Every place where the specs name something.

use super::code_names::{self, CodeNames};
use super::model::Model;
use anoa_base::code::Code;
use anoa_base::source::{Span, Spanned};
use anoa_grammar::references::{self, ActionScope};
use anoa_grammar::syntax::{
    Alternative, Declaration, Definition, Element, ElementKind, GrammarSpec, Name,
};
use anoa_link::names::NameSource;
use std::collections::{HashMap, HashSet};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Symbol(Name),
    /// A `%node` that is called as no symbol is.
    Node(String),
    /// In a grammar with a tree, all `[name]`s that are spelt alike are one field.
    Field(String),
    /// Any other `[name]`, a rule's parameter, or a part of a rule that has no name: each by its place.
    Label(Span),
    Parameter(Span),
    Part(Span),
    Pattern(String),
    Condition(String),
}

pub struct Mention {
    pub span: Span,
    pub key: Key,
    pub is_definition: bool,
    /// False for an alias and for `$1`, which stay as they are when the thing is renamed.
    pub is_name: bool,
    /// For a `[name]` and a `$…`, the part of the rule that it stands for.
    pub part: Option<Span>,
    /// In Rust code, which of the model's names it spells.
    pub module_name: Option<usize>,
}

/// `siblings` are the other grammars of the scanner. Only their tokens count.
pub fn mentions(model: &Model, siblings: &[GrammarSpec]) -> Vec<Mention> {
    let (all, aliases, tokens, nodes) = Default::default();
    let mut index = Index { model, all, aliases, tokens, nodes };
    for (number, spec) in [&model.grammar].into_iter().chain(siblings).enumerate() {
        let known = index.all.len();
        index.grammar(spec);
        let is_token = |it: &Mention| matches!(&it.key, Key::Symbol(Name::Word(word)) if index.tokens.contains(word));
        let own = index.all.split_off(known);
        index.all.extend(own.into_iter().filter(|it| number == 0 || is_token(it)));
    }
    index.scanner();
    index.code();
    index.all.sort_by_key(|mention| mention.span);
    index.all.dedup_by_key(|mention| mention.span);
    index.all
}

pub fn symbol(word: &str) -> Key {
    Key::Symbol(Name::Word(word.into()))
}

struct Index<'a> {
    model: &'a Model,
    all: Vec<Mention>,
    aliases: HashMap<Name, Name>,
    tokens: HashSet<String>,
    /// The `%node`s that have a key of their own.
    nodes: HashSet<String>,
}

impl Index<'_> {
    fn add(&mut self, span: Span, key: Key, is_definition: bool) -> &mut Mention {
        self.all.push(Mention {
            span,
            key,
            is_definition,
            is_name: true,
            part: None,
            module_name: None,
        });
        self.all.last_mut().expect("it has just been pushed")
    }

    fn add_symbol(&mut self, span: Span, name: &Name, rule: Option<&Definition>) {
        let key = self.key(name, rule);
        self.add(span, key, false).is_name = matches!(name, Name::Word(_));
    }

    fn key(&self, name: &Name, rule: Option<&Definition>) -> Key {
        let mut parameters = rule.iter().flat_map(|rule| &rule.parameters);
        match parameters.find(|it| matches!(name, Name::Word(word) if *word == it.value)) {
            Some(parameter) => Key::Parameter(parameter.span),
            None => Key::Symbol(self.aliases.get(name).unwrap_or(name).clone()),
        }
    }

    fn grammar(&mut self, spec: &GrammarSpec) {
        self.declarations(spec);
        spec.inert_symbols.iter().for_each(|it| self.add_symbol(it.span, &it.value, None));
        let rules = HashSet::<_>::from_iter(spec.definitions.iter().map(|it| &it.name.value));
        let nodes = spec.definitions.iter().flat_map(|it| &it.alternatives).flat_map(|it| &it.node);
        for Spanned { value, span } in nodes {
            if rules.contains(value) || self.tokens.contains(value) {
                self.add(*span, symbol(value), false);
            } else {
                self.nodes.insert(value.clone());
                self.add(*span, Key::Node(value.clone()), true);
            }
        }
        spec.definitions.iter().for_each(|definition| self.definition(definition));
    }

    fn declarations(&mut self, spec: &GrammarSpec) {
        let (mut defined, all) = (HashSet::new(), spec.declarations.iter());
        for declared in all.clone().flat_map(Declaration::symbols) {
            let alias = declared.alias.as_ref().map(|it| Name::Text(it.value.clone()));
            self.aliases.extend(alias.map(|alias| (alias, declared.name.value.clone())));
        }
        let mut templates = HashMap::new();
        for rule in spec.definitions.iter().filter(|rule| !rule.parameters.is_empty()) {
            templates.entry(Name::Word(rule.name.value.clone())).or_insert(rule);
        }
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|declaration| !matches!(declaration, Declaration::Token(_)));
        for declaration in all {
            let declares = matches!(
                declaration,
                Declaration::Token(_) | Declaration::Precedence(..) | Declaration::Trivia(_)
            );
            for declared in declaration.symbols() {
                let Spanned { value: name, span } = &declared.name;
                self.add_symbol(*span, name, None);
                if let Some(last) = self.all.last_mut().filter(|_| declares) {
                    last.is_definition = defined.insert(last.key.clone());
                    self.tokens.extend(last.is_name.then(|| name.to_string()));
                }
                if let Some(alias) = &declared.alias {
                    self.add_symbol(alias.span, &Name::Text(alias.value.clone()), None);
                }
                if let Some(rule) = templates.get(name).filter(|_| declared.parameters.is_empty()) {
                    self.parameters_in(&declared.tag, rule);
                }
            }
        }
    }

    /// In a type, a rule's parameter stands for the type of its argument.
    fn parameters_in(&mut self, tag: &Option<Code>, rule: &Definition) {
        for word in tag.iter().flat_map(code_names::bare_words) {
            if let key @ Key::Parameter(_) = self.key(&Name::Word(word.value), Some(rule)) {
                self.add(word.span, key, false);
            }
        }
    }

    fn definition(&mut self, rule: &Definition) {
        let (head, mut own) = (rule.name.span, symbol(&rule.name.value));
        self.add(head, own.clone(), true);
        rule.parameters.iter().for_each(|it| _ = self.add(it.span, Key::Parameter(it.span), true));
        if let Some(label) = &rule.label {
            own = Key::Label(label.span);
            self.add(label.span, own.clone(), true).part = Some(head);
        }
        rule.alternatives
            .iter()
            .for_each(|alternative| self.alternative(alternative, rule, Some(&own)));
    }

    /// `result` is what `$$` stands for; a group has nothing.
    fn alternative(&mut self, alternative: &Alternative, rule: &Definition, result: Option<&Key>) {
        alternative
            .prec
            .iter()
            .for_each(|token| self.add_symbol(token.span, &token.value, Some(rule)));
        let (elements, mut keys) = (&alternative.elements, Vec::new());
        for (at, element) in elements.iter().enumerate() {
            if let ElementKind::Action { code, tag } = &element.kind {
                let result = result.filter(|_| at + 1 == elements.len());
                let scope = ActionScope { before: &elements[..at], owner: result.map(|_| rule) };
                self.action(code, scope, &keys, result);
                self.parameters_in(tag, rule);
            }
            keys.push(self.element(element, rule));
        }
    }

    /// Gives what a `$` of the element stands for.
    fn element(&mut self, element: &Element, rule: &Definition) -> Key {
        let (core, mut key) = (element.core(), Key::Part(element.span));
        match &core.kind {
            ElementKind::Symbol(name) => {
                self.add_symbol(core.span, name, Some(rule));
                key = self.key(name, Some(rule));
            }
            ElementKind::Call(name, arguments) => {
                key = symbol(name);
                self.add(core.span.part(0..name.len()), key.clone(), false);
                arguments.iter().for_each(|argument| drop(self.element(argument, rule)));
            }
            ElementKind::Group(alternatives) => {
                alternatives.iter().for_each(|it| self.alternative(it, rule, None))
            }
            ElementKind::Repeat(..) | ElementKind::Action { .. } => {}
        }
        if let Some(Spanned { value, span }) = &element.label {
            let has_tree = self.model.grammar.settings.tree.is_some();
            key = if has_tree { Key::Field(value.clone()) } else { Key::Label(*span) };
            self.add(*span, key.clone(), true).part = Some(element.span);
        }
        key
    }

    /// `keys` are those of the elements before it.
    fn action(&mut self, code: &Code, scope: ActionScope, keys: &[Key], result: Option<&Key>) {
        for range in references::find(code) {
            let (span, written) = (code.span.part(range.clone()), &code.text[range]);
            let target = references::target(written);
            let (part, key) =
                match (scope.resolve(&written[target.clone()]), scope.owner.zip(result)) {
                    (Ok(Some(part)), _) => (scope.before[part].span, &keys[part]),
                    (Ok(None), Some((owner, key))) => (owner.name.span, key),
                    _ => continue,
                };
            let is_name =
                !written[target.clone()].starts_with(|c: char| c == '$' || c.is_ascii_digit());
            let mention =
                self.add(if is_name { span.part(target) } else { span }, key.clone(), false);
            (mention.is_name, mention.part) = (is_name, Some(part));
        }
    }

    fn scanner(&mut self) {
        let (spec, sources) = (&self.model.scanner, self.model.sources());
        for &span in &spec.definition_uses {
            self.add(span, Key::Pattern(sources.slice(span).into()), false);
        }
        for &span in &spec.condition_uses {
            self.add(span, Key::Condition(sources.slice(span).into()), false);
        }
        for Spanned { value, span } in spec.definitions.iter().map(|it| &it.name) {
            self.add(*span, Key::Pattern(value.clone()), true);
        }
        for Spanned { value, span } in spec.conditions.iter().skip(1).map(|it| &it.name) {
            self.add(*span, Key::Condition(value.clone()), true);
        }
    }

    fn code(&mut self) {
        for (span, number) in CodeNames::new(self.model).uses() {
            let key = match &self.model.names[number].source {
                NameSource::Fixed => continue,
                NameSource::Symbol(Name::Word(name)) if self.nodes.contains(name) => {
                    Key::Node(name.clone())
                }
                NameSource::Symbol(name) => Key::Symbol(name.clone()),
                NameSource::Field(name) => Key::Field(name.clone()),
                NameSource::Condition(name) => Key::Condition(name.clone()),
            };
            let is_name = !matches!(key, Key::Symbol(Name::Char(_) | Name::Text(_)));
            let mention = self.add(span, key, false);
            (mention.is_name, mention.module_name) = (is_name, Some(number));
        }
    }
}
