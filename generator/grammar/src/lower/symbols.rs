//! What each name in a grammar stands for.

use super::lists::ListForm;
use crate::syntax::{Declaration, Declared, Definition, GrammarSpec, Name};
use crate::{Grammar, Nonterminal, Origin, Precedence, Symbol, Terminal, TerminalId};
use anoa_base::code::Code;
use anoa_base::math::{CollectVec, HashMap, HashSet};
use anoa_base::source::{Diagnostic, Diagnostics, Span, Spanned, two_values};
use anoa_rust::Type;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning {
    Symbol(Symbol),
    Template(usize),
}

/// A rule that is written out where it is used: one with parameters, or an inline one.
pub struct Template<'a> {
    pub definitions: Vec<&'a Definition>,
    pub is_inline: bool,
    /// Its `%type`.
    pub declared: Option<&'a Declared>,
    pub is_used: bool,
}

pub struct SymbolTable<'a> {
    meanings: HashMap<Name, Meaning>,
    pub templates: Vec<Template<'a>>,
}

const PREDEFINED: [(&str, TerminalId); 3] =
    [("YYEOF", TerminalId::END), ("error", TerminalId::ERROR), ("YYerror", TerminalId::ERROR)];

/// Whether a word means something in every grammar.
pub fn is_predefined(word: &str) -> bool {
    let mut words = PREDEFINED.iter().map(|it| it.0).chain(["YYUNDEF"]).chain(ListForm::names());
    words.any(|own| own == word)
}

impl<'a> SymbolTable<'a> {
    pub fn declare(
        spec: &'a GrammarSpec,
        grammar: &mut Grammar,
        read_tag: &mut dyn FnMut(&Code) -> Option<Type>,
        faults: &mut Diagnostics,
    ) -> Self {
        let meanings =
            PREDEFINED.map(|(word, id)| (Name::Word(word.into()), Meaning::Symbol(id.into())));
        let mut table = Self { meanings: HashMap::from_iter(meanings), templates: Vec::new() };
        table.tokens(spec, grammar, faults);
        table.rules(spec, grammar, faults);
        for (level, declaration) in spec.declarations.iter().enumerate() {
            for declared in declaration.symbols() {
                let ty = declared.tag.as_ref().map(&mut *read_tag);
                let meaning = faults.ok(table.apply(declaration, level, declared, grammar));
                if let Some((meaning, ty)) = meaning.zip(ty) {
                    faults.ok(table.give_type(meaning, declared, ty, grammar));
                }
            }
        }
        if grammar.starts.is_empty() && !faults.has_errors() {
            let first = spec
                .definitions
                .iter()
                .find_map(|definition| table.word(&definition.name.value)?.symbol()?.nonterminal());
            match first {
                Some(start) => grammar.add_start(start),
                None => faults.push(Diagnostic::error(spec.separator, NO_START)),
            }
        }
        table
    }

    pub fn word(&self, word: &str) -> Option<Meaning> {
        self.meanings.get(&Name::Word(word.into())).copied()
    }

    /// A literal needs no declaration: it becomes a token when it is first seen.
    pub fn resolve(&mut self, name: &Name, span: Span, grammar: &mut Grammar) -> Option<Meaning> {
        match name {
            Name::Word(word) if word != "YYUNDEF" => self.meanings.get(name).copied(),
            _ => Some(self.token(name, span, grammar)),
        }
    }

    /// What `name` stands for; a new token if nothing yet.
    pub fn token(&mut self, name: &Name, span: Span, grammar: &mut Grammar) -> Meaning {
        *self.meanings.entry(name.clone()).or_insert_with(|| {
            Meaning::Symbol(grammar.terminals.push(Terminal::new(name.clone(), span)).into())
        })
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.meanings.keys().filter_map(|name| match name {
            Name::Word(word) => Some(word.as_str()),
            _ => None,
        })
    }

    pub fn unused_templates(&self) -> Vec<(&'a str, Span)> {
        let unused = self.templates.iter().filter(|template| !template.is_used);
        let names = unused.map(|template| &template.definitions[0].name);
        names.map(|name| (name.value.as_str(), name.span)).collect_vec()
    }

    /// `%token` comes first, since a precedence line may use an alias that is declared below it.
    fn tokens(&mut self, spec: &GrammarSpec, grammar: &mut Grammar, faults: &mut Diagnostics) {
        let of_kind = |is_wanted: fn(&Declaration) -> bool| {
            spec.declarations.iter().filter(move |d| is_wanted(d)).flat_map(Declaration::symbols)
        };
        let tokens = of_kind(|declaration| matches!(declaration, Declaration::Token(_)));
        let operators =
            of_kind(|it| matches!(it, Declaration::Precedence(..) | Declaration::Trivia(_)));
        // Files that include each other may each declare what they use.
        let mut places = HashMap::default();
        for Spanned { value, span } in tokens.clone().map(|declared| &declared.name) {
            if let Some(first) = places.insert((value, span.file), *span) {
                let warning =
                    Diagnostic::warning(*span, format!("the token `{value}` is declared twice"));
                faults.push(warning.also(first, "also here"));
            }
        }
        let made = spec.declarations.iter().filter(|it| matches!(it, Declaration::Retag(_)));
        let made = made.map(|it| &it.symbols()[1]);
        for Declared { name, number, alias, .. } in tokens.chain(operators).chain(made) {
            if *number == Some(0) || name.value == Name::Word("YYEOF".into()) {
                self.meanings.insert(name.value.clone(), Meaning::Symbol(TerminalId::END.into()));
                let end = &mut grammar.terminals[TerminalId::END];
                (end.name, end.span) = (name.value.clone(), name.span);
            }
            let meaning = self.token(&name.value, name.span, grammar);
            let (Some(alias), Some(Symbol::Terminal(id))) = (alias, meaning.symbol()) else {
                continue;
            };
            let own_alias = &mut grammar.terminals[id].alias;
            let complaint = match self.meanings.get(&Name::Text(alias.value.clone())) {
                Some(&holder) if holder == meaning => continue,
                Some(_) => "this string already stands for another token",
                None if own_alias.is_some() => "this token already has an alias",
                None => {
                    *own_alias = Some(alias.value.clone());
                    self.meanings.insert(Name::Text(alias.value.clone()), meaning);
                    continue;
                }
            };
            faults.push(Diagnostic::warning(alias.span, complaint).label("has no effect"));
        }
    }

    fn rules(&mut self, spec: &'a GrammarSpec, grammar: &mut Grammar, faults: &mut Diagnostics) {
        let inline = spec.declarations.iter().filter(|d| matches!(d, Declaration::Inline(_)));
        let inline: HashSet<&Name> =
            inline.flat_map(Declaration::symbols).map(|declared| &declared.name.value).collect();
        for definition in &spec.definitions {
            let Spanned { value: word, span } = &definition.name;
            let name = Name::Word(word.clone());
            let is_inline = inline.contains(&name);
            let meaning = *self.meanings.entry(name).or_insert_with(|| {
                if definition.parameters.is_empty() && !is_inline {
                    let nonterminal = Nonterminal::new(word.clone(), Origin::Written, *span);
                    return Meaning::Symbol(grammar.nonterminals.push(nonterminal).into());
                }
                let definitions = Vec::new();
                self.templates.push(Template {
                    definitions,
                    is_inline,
                    declared: None,
                    is_used: false,
                });
                Meaning::Template(self.templates.len() - 1)
            });
            let (arity, first) = match meaning {
                Meaning::Symbol(Symbol::Terminal(token)) => {
                    let error = Diagnostic::error(*span, format!("the token `{word}` has a rule"));
                    faults.push(error.also(grammar.terminals[token].span, "declared as a token"));
                    continue;
                }
                Meaning::Symbol(Symbol::Nonterminal(id)) => (0, grammar.nonterminals[id].span),
                Meaning::Template(index) => {
                    let definitions = &mut self.templates[index].definitions;
                    definitions.push(definition);
                    (definitions[0].parameters.len(), definitions[0].name.span)
                }
            };
            if arity != definition.parameters.len() {
                let message = format!("the rules of `{word}` differ in their number of parameters");
                faults.push(Diagnostic::error(*span, message).also(first, format!("{arity} here")));
            }
        }
    }

    fn apply(
        &mut self,
        declaration: &Declaration,
        level: usize,
        declared: &'a Declared,
        grammar: &mut Grammar,
    ) -> Result<Meaning, Diagnostic> {
        let Spanned { value: name, span } = &declared.name;
        let error = |message: &str| Diagnostic::error(*span, format!("`{name}` {message}"));
        let meaning = match (self.resolve(name, *span, grammar), declaration) {
            (Some(meaning), _) => meaning,
            (None, Declaration::Nonterminal(_)) => {
                let nonterminal = Nonterminal::new(name.to_string(), Origin::Written, *span);
                let meaning = Meaning::Symbol(grammar.nonterminals.push(nonterminal).into());
                self.meanings.insert(name.clone(), meaning);
                meaning
            }
            (None, _) => {
                let error = error("is not a token and has no rules")
                    .suggest(&name.to_string(), self.words());
                let is_harmless = matches!(declaration, Declaration::Type(_));
                return Err(if is_harmless { error.as_warning() } else { error });
            }
        };
        match (declaration, meaning.symbol()) {
            (Declaration::Start(_), Some(Symbol::Nonterminal(start)))
                if grammar.starts.contains(&start) => {}
            (Declaration::Start(_), Some(Symbol::Nonterminal(start))) => grammar.add_start(start),
            (Declaration::Start(_), _) => {
                return Err(error("cannot be a start symbol").note(NO_START));
            }
            (
                Declaration::Nonterminal(_) | Declaration::Inline(_) | Declaration::Hide(_),
                Some(Symbol::Terminal(_)),
            ) => {
                return Err(error("is a token"));
            }
            (&Declaration::Precedence(associativity, _), Some(Symbol::Terminal(token))) => {
                let precedence = Precedence { level, associativity, span: *span };
                if let Some(first) = grammar.terminals[token].precedence.replace(precedence) {
                    return Err(error("has a precedence already").also(first.span, "given here"));
                }
            }
            (Declaration::RepairValue(value, _), Some(Symbol::Terminal(token))) => {
                let earlier = grammar.terminals[token].repair_value.replace(value.clone());
                if let Some(first) = earlier.filter(|first| first.text.trim() != value.text.trim())
                {
                    return Err(two_values(&name.to_string(), value.span, first.span));
                }
            }
            (Declaration::RepairValue(..), _) => return Err(error("is not a token")),
            _ => {}
        }
        Ok(meaning)
    }

    fn give_type(
        &mut self,
        meaning: Meaning,
        declared: &'a Declared,
        ty: Option<Type>,
        grammar: &mut Grammar,
    ) -> Result<(), Diagnostic> {
        let Spanned { value: name, span } = &declared.name;
        let error = |message: &str| Diagnostic::error(*span, format!("`{name}` {message}"));
        let slot = match meaning {
            Meaning::Symbol(Symbol::Terminal(id)) => &mut grammar.terminals[id].ty,
            Meaning::Symbol(Symbol::Nonterminal(id)) => &mut grammar.nonterminals[id].ty,
            Meaning::Template(index) => {
                return match self.templates[index].declared.replace(declared) {
                    Some(first) => Err(error("has a type already").also(first.name.span, "here")),
                    None => Ok(()),
                };
            }
        };
        match std::mem::replace(slot, ty) {
            Some(first) if slot.as_ref() != Some(&first) => {
                Err(error(&format!("has the type `{first}` already")))
            }
            _ => Ok(()),
        }
    }
}

const NO_START: &str = "the start symbol has to be a rule that has no parameters and is not inline";

impl Meaning {
    pub fn symbol(self) -> Option<Symbol> {
        match self {
            Self::Symbol(symbol) => Some(symbol),
            Self::Template(_) => None,
        }
    }
}
