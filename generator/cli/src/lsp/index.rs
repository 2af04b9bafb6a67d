//! Every place where the specs name something.

use super::code_names::{self, CodeName};
use anoa_base::code::{Code, Language};
use anoa_base::limits::Limits;
use anoa_base::source::{Sources, Span, Spanned};
use anoa_grammar::find_references;
use anoa_grammar::syntax::{
    Alternative, Declaration, Definition, Element, ElementKind, GrammarSpec, Name,
};
use anoa_scanner::syntax::ScannerSpec;
use std::collections::{HashMap, HashSet};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Symbol(Name),
    /// A `[name]`, a rule's parameter, or a part of a rule that has no name: each by its place.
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
}

/// `siblings` are the other grammars of the scanner. Only their tokens count.
pub fn mentions(
    grammar: &GrammarSpec,
    siblings: &[GrammarSpec],
    scanner: &ScannerSpec,
    sources: &Sources,
    limits: &Limits,
) -> Vec<Mention> {
    let (all, aliases, tokens, language) = Default::default();
    let mut index = Index { sources, all, aliases, tokens, language };
    for (number, spec) in [grammar].into_iter().chain(siblings).enumerate() {
        let known = index.all.len();
        index.grammar(spec);
        let is_token = |it: &Mention| matches!(&it.key, Key::Symbol(Name::Word(word)) if index.tokens.contains(word));
        let own = index.all.split_off(known);
        index.all.extend(own.into_iter().filter(|it| number == 0 || is_token(it)));
    }
    index.scanner(scanner, limits);
    index.all.sort_by_key(|mention| mention.span);
    index.all.dedup_by_key(|mention| mention.span);
    index.all
}

pub fn symbol(word: &str) -> Key {
    Key::Symbol(Name::Word(word.into()))
}

struct Index<'a> {
    sources: &'a Sources,
    all: Vec<Mention>,
    aliases: HashMap<Name, Name>,
    tokens: HashSet<String>,
    /// That of the grammar at hand.
    language: Language,
}

impl Index<'_> {
    fn add(&mut self, span: Span, key: Key, is_definition: bool) -> &mut Mention {
        self.all.push(Mention { span, key, is_definition, is_name: true, part: None });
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
        self.language = spec.language;
        self.declarations(spec);
        spec.inert_symbols.iter().for_each(|it| self.add_symbol(it.span, &it.value, None));
        spec.definitions.iter().for_each(|definition| self.definition(definition));
        spec.prologue.iter().chain(&spec.epilogue).for_each(|code| self.tokens_in(code));
    }

    /// A grammar's Rust calls a token `Token::NAME`, and its C `NAME`.
    fn tokens_in(&mut self, code: &Code) {
        for CodeName { text, span, is_variant } in code_names::names(code, self.language) {
            if (is_variant || self.language == Language::C) && self.tokens.contains(text) {
                self.add(span, symbol(text), false);
            }
        }
    }

    fn declarations(&mut self, spec: &GrammarSpec) {
        let (mut defined, all) = (HashSet::new(), spec.declarations.iter());
        for declared in all.clone().flat_map(Declaration::symbols) {
            self.aliases.extend(
                declared
                    .alias
                    .iter()
                    .map(|it| (Name::Text(it.value.clone()), declared.name.value.clone())),
            );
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
                declared
                    .alias
                    .iter()
                    .for_each(|it| self.add_symbol(it.span, &Name::Text(it.value.clone()), None));
            }
        }
    }

    fn definition(&mut self, rule: &Definition) {
        let head = rule.name.span;
        self.add(head, symbol(&rule.name.value), true);
        rule.parameters.iter().for_each(|it| _ = self.add(it.span, Key::Parameter(it.span), true));
        let own = self.label(&rule.label, head, head).unwrap_or(symbol(&rule.name.value));
        rule.alternatives
            .iter()
            .for_each(|alternative| self.alternative(alternative, rule, Some(&own)));
    }

    /// The `[name]` that is the first `behind` a place, and names a `part`.
    fn label(&mut self, name: &Option<String>, behind: Span, part: Span) -> Option<Key> {
        let (name, rest) = (name.as_ref()?, &self.sources.text(behind.file)[behind.end..]);
        let bracket = rest.find('[')?;
        let start = behind.end + bracket + rest[bracket..].find(name.as_str())?;
        let span = Span::new(behind.file, start..start + name.len());
        self.add(span, Key::Label(span), true).part = Some(part);
        Some(Key::Label(span))
    }

    /// `result` is what `$$` stands for; a group has nothing.
    fn alternative(&mut self, alternative: &Alternative, rule: &Definition, result: Option<&Key>) {
        alternative
            .prec
            .iter()
            .for_each(|token| self.add_symbol(token.span, &token.value, Some(rule)));
        let mut parts = Vec::new();
        for element in &alternative.elements {
            if let ElementKind::Action { code, .. } = &element.kind {
                self.action(code, &parts, rule, result);
                self.tokens_in(code);
            }
            parts.push((element, self.element(element, rule)));
        }
    }

    /// Gives what a `$` of the element stands for.
    fn element(&mut self, element: &Element, rule: &Definition) -> Key {
        let (mut core, mut key) = (element, Key::Part(element.span));
        while let ElementKind::Repeat(inner, _) = &core.kind {
            core = inner;
        }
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
        self.label(&element.label, core.span, element.span).unwrap_or(key)
    }

    fn action(
        &mut self,
        code: &Code,
        parts: &[(&Element, Key)],
        rule: &Definition,
        result: Option<&Key>,
    ) {
        let own_name = rule.label.as_ref().unwrap_or(&rule.name.value);
        for range in find_references(code) {
            let written = &code.text[range.start + 1..range.end];
            // In C, a tag may stand before it.
            let target = written.rsplit('>').next().unwrap_or(written).trim_matches(['[', ']']);
            let numbered =
                target.parse::<usize>().ok().and_then(|number| parts.get(number.checked_sub(1)?));
            let named = parts.iter().find(|(element, _)| element.name() == Some(target));
            let is_result = target == "$" || target == own_name;
            let of_part = numbered.or(named).map(|(element, key)| (element.span, key));
            let Some((part, key)) =
                of_part.or(result.filter(|_| is_result).map(|key| (rule.name.span, key)))
            else {
                continue;
            };
            let is_name = numbered.is_none() && target != "$";
            let start = range.start + 1 + written.rfind(target).unwrap_or(0);
            let span = code.span.part(if is_name { start..start + target.len() } else { range });
            self.all.push(Mention {
                span,
                key: key.clone(),
                is_definition: false,
                is_name,
                part: Some(part),
            });
        }
    }

    fn scanner(&mut self, spec: &ScannerSpec, limits: &Limits) {
        let text = |span| self.sources.slice(span).to_owned();
        let uses = spec.definition_uses.iter().map(|&it| (it, Key::Pattern(text(it))));
        for (span, key) in Vec::from_iter(
            uses.chain(spec.condition_uses.iter().map(|&it| (it, Key::Condition(text(it))))),
        ) {
            self.add(span, key, false);
        }
        for Spanned { value, span } in spec.definitions.iter().map(|it| &it.name) {
            self.add(*span, Key::Pattern(value.clone()), true);
        }
        for Spanned { value, span } in spec.conditions.iter().skip(1).map(|it| &it.name) {
            self.add(*span, Key::Condition(value.clone()), true);
        }
        let conditions =
            HashSet::<&str>::from_iter(spec.conditions.iter().map(|it| it.name.value.as_str()));
        let layout = spec.offside.iter().flatten().chain(spec.brackets.iter().flatten());
        let code = spec.code().chain(&spec.fields).chain(layout);
        for CodeName { text, span, is_variant } in
            code.flat_map(|it| code_names::values(it, spec.language, limits))
        {
            if conditions.contains(text) && !is_variant {
                self.add(span, Key::Condition(text.into()), false);
            } else if self.tokens.contains(text) {
                self.add(span, symbol(text), false);
            }
        }
    }
}
