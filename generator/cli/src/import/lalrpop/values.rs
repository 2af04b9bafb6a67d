//! Whose values the actions read, and the type of each symbol, inferred as LALRPOP does.

use super::names::mentions;
use super::syntax::{Alternative, Binding, File, Kind, Rule, Symbol, Terminal, selection};
use super::tokens::{Tokens, tuple};
use anoa_base::code::lex::{Dialect, Lexemes};
use anoa_base::source::Diagnostic;
use std::collections::{HashMap, HashSet};

/// The terminals whose values are read, directly or through groups and macros.
pub fn read_terminals(file: &File) -> HashSet<Terminal> {
    let mut reads = Reads::default();
    loop {
        let count = reads.parameters.len();
        for rule in &file.rules {
            let in_type = rule
                .parameters
                .iter()
                .enumerate()
                .filter(|it| rule.ty.iter().any(|ty| mentions(ty, it.1)));
            reads.parameters.extend(in_type.map(|(at, _)| (rule.name.as_str(), at)));
        }
        for (rule, alternative) in file.alternatives() {
            for at in read_items(rule, alternative) {
                reads.mark(rule, &alternative.items[at].symbol);
            }
        }
        for (rule, symbol) in file.symbols() {
            let Kind::Call(name, arguments) = &symbol.kind else { continue };
            for (at, argument) in arguments.iter().enumerate() {
                if reads.parameters.contains(&(name, at)) {
                    reads.mark(rule, argument);
                }
            }
        }
        if reads.parameters.len() == count {
            return reads.terminals;
        }
    }
}

/// The indices of the items whose values an alternative needs.
pub fn read_items(rule: &Rule, Alternative { items, action, .. }: &Alternative) -> Vec<usize> {
    let mut selected = selection(items);
    selected.retain(|&at| match (action, &items[at].binding) {
        (None, _) => rule.ty.as_deref() != Some("()"),
        (Some(action), _) if action.code.value.contains("<>") => true,
        (Some(action), Binding::Named(_, names)) => {
            names.iter().any(|it| mentions(&action.code.value, it))
        }
        (Some(_), _) => false,
    });
    selected
}

#[derive(Default)]
struct Reads<'a> {
    terminals: HashSet<Terminal>,
    parameters: HashSet<(&'a str, usize)>,
}

impl<'a> Reads<'a> {
    fn mark(&mut self, rule: &'a Rule, symbol: &Symbol) {
        match &symbol.kind {
            Kind::Terminal(terminal) => _ = self.terminals.insert(terminal.clone()),
            Kind::Parameter(name) => self.parameters.extend(
                rule.parameters.iter().position(|it| it == name).map(|at| (rule.name.as_str(), at)),
            ),
            Kind::Group(items) => {
                selection(items).into_iter().for_each(|at| self.mark(rule, &items[at].symbol))
            }
            Kind::Repeat(inner, _) => self.mark(rule, inner),
            _ => {}
        }
    }
}

/// In those of a macro, a parameter stands for the type of its argument.
pub struct Types<'a> {
    tokens: &'a Tokens<'a>,
    /// Those of `@L` and of `!`.
    location: &'a str,
    recovery: &'a str,
    rules: HashMap<&'a str, (&'a [String], String)>,
}

impl<'a> Types<'a> {
    pub fn infer(
        file: &'a File,
        tokens: &'a Tokens,
        location: &'a str,
        recovery: &'a str,
    ) -> Result<Self, Diagnostic> {
        let mut types = Self { tokens, location, recovery, rules: HashMap::new() };
        let mut open = Vec::from_iter(file.rules.iter().rev());
        while let Some(&last) = open.last() {
            let count = open.len();
            open.retain(|rule| {
                let mut plain = rule.alternatives.iter().filter(|it| it.action.is_none());
                let inferred = || {
                    plain.find_map(|it| {
                        types.of_all(selection(&it.items).iter().map(|&at| &it.items[at].symbol))
                    })
                };
                let ty = rule.ty.clone().or_else(inferred);
                ty.map(|ty| types.rules.insert(&rule.name, (&rule.parameters, ty))).is_none()
            });
            if open.len() == count {
                let error = Diagnostic::error(
                    last.span,
                    format!("the type of `{}` cannot be inferred", last.name),
                );
                return Err(error.help("declare it"));
            }
        }
        Ok(types)
    }

    pub fn of_rule(&self, rule: &Rule) -> &str {
        &self.rules[rule.name.as_str()].1
    }

    /// `None` if that depends on a rule whose type is not known, or it has grown beyond reason.
    pub fn of(&self, symbol: &Symbol) -> Option<String> {
        const LONGEST: usize = 10_000;
        let ty = match &symbol.kind {
            Kind::Terminal(terminal) => {
                self.tokens.get(terminal).value.clone().unwrap_or("()".into())
            }
            Kind::Parameter(name) => name.clone(),
            Kind::Group(items) => {
                self.of_all(selection(items).iter().map(|&at| &items[at].symbol))?
            }
            Kind::Repeat(inner, '?') => format!("Option<{}>", self.of(inner)?),
            Kind::Repeat(inner, _) => format!("Vec<{}>", self.of(inner)?),
            Kind::Left | Kind::Right => self.location.into(),
            Kind::Error => self.recovery.into(),
            Kind::Call(name, arguments) => {
                let (parameters, ty) = self.rules.get(name.as_str())?;
                substitute(ty, |word| {
                    parameters.iter().position(|it| it == word).map(|at| self.of(&arguments[at]))
                })?
            }
        };
        Some(ty).filter(|it| it.len() < LONGEST)
    }

    fn of_all<'s>(&self, symbols: impl Iterator<Item = &'s Symbol>) -> Option<String> {
        Some(tuple(&symbols.map(|it| self.of(it)).collect::<Option<Vec<_>>>()?))
    }
}

/// The type with each name that starts a path replaced, if there is an `argument` for it. `None` if one is unknown.
pub fn substitute(
    ty: &str,
    mut argument: impl FnMut(&str) -> Option<Option<String>>,
) -> Option<String> {
    let (mut text, mut copied) = (String::new(), 0);
    for word in Lexemes::new(ty, Dialect::Rust).filter(|it| !ty[..it.start].ends_with("::")) {
        if let Some(replacement) = argument(word.text) {
            text.extend([&ty[copied..word.start], &replacement?]);
            copied = word.end();
        }
    }
    Some(text + &ty[copied..])
}
