//! The grammar's terminals as tokens, and the rules of the built-in lexer.
//!
//! In LALRPOP every terminal has a value. Here it has one only if an action reads it, or an error needs it to give the token back.

use super::names::{Names, capitals};
use super::package::Package;
use super::syntax::{Binding, Comments, Conversion, File, Kind, Match, Terminal};
use anoa_base::source::{Diagnostic, Span};
use std::collections::{HashMap, HashSet};

pub struct Tokens<'a> {
    /// In the order in which LALRPOP's errors list them.
    pub all: Vec<Token<'a>>,
    numbers: HashMap<Terminal, usize>,
    /// For the built-in lexer. An earlier one wins.
    pub matches: Vec<Match>,
}

pub struct Token<'a> {
    pub terminal: Terminal,
    /// As `%token` declares it, and as the rules spell it. They differ if an inline rule takes the bindings out of the token.
    pub declared: String,
    pub name: String,
    /// What the variant holds, and what the rules get.
    pub held: Option<String>,
    pub value: Option<String>,
    pub origin: Origin<'a>,
    pub comments: Comments,
    pub span: Span,
}

pub enum Origin<'a> {
    Extern(&'a Conversion),
    /// The number that LALRPOP's `Token` has for it, and its text if it has only one.
    Lexer(usize, Option<String>),
}

impl<'a> Tokens<'a> {
    /// `read` has the terminals whose values the actions read.
    pub fn new(
        file: &'a File,
        read: &HashSet<Terminal>,
        package: &Package,
        names: &mut Names,
    ) -> Result<Self, Diagnostic> {
        let mut tokens = Self { all: Vec::new(), numbers: HashMap::new(), matches: Vec::new() };
        let mut name_of = |terminal: &Terminal, is_wrapped: bool| {
            let name = match terminal {
                Terminal::Quoted(text)
                    if !is_wrapped && !text.is_empty() && !text.contains('\0') =>
                {
                    quoted(text)
                }
                Terminal::Quoted(text) => names.fresh(&capitals(text)),
                Terminal::Regex(_) => names.fresh(&name_for_regex(file, terminal)),
                Terminal::Bare(name) => names.symbol(name),
            };
            (if is_wrapped { names.fresh(&format!("{name}_TOKEN")) } else { name.clone() }, name)
        };
        if let Some(whole) = &file.token_type {
            let last = HashMap::<&Terminal, Span>::from_iter(
                file.conversions.iter().map(|it| (&it.terminal, it.span)),
            );
            for conversion @ Conversion { terminal, types, is_lossy, span, .. } in &file.conversions
            {
                // Of two for one terminal, LALRPOP heeds the last.
                if last[terminal] != *span {
                    continue;
                }
                let value = match &types[..] {
                    [] => (*is_lossy || read.contains(terminal)).then(|| whole.clone()),
                    _ => Some(tuple(types)),
                };
                let (declared, name) = name_of(terminal, *is_lossy && !types.is_empty());
                let held = if *is_lossy { Some(whole.clone()) } else { value.clone() };
                let (origin, comments) = (Origin::Extern(conversion), conversion.comments.clone());
                tokens.add(Token {
                    terminal: terminal.clone(),
                    declared,
                    name,
                    held,
                    value,
                    origin,
                    comments,
                    span: *span,
                });
            }
        } else {
            let ranked = matches(file)?;
            let mut numbered = Vec::from_iter(ranked.iter().map(|(rank, it)| (rank, &it.text, it)));
            numbered.sort_by_key(|it| (it.0, it.1));
            for (number, (_, text, Match { terminal, span, .. })) in
                numbered.into_iter().enumerate()
            {
                let Some(terminal) =
                    terminal.as_ref().filter(|it| !tokens.numbers.contains_key(it))
                else {
                    continue;
                };
                let is_alone =
                    ranked.iter().filter(|it| it.1.terminal.as_ref() == Some(terminal)).count()
                        == 1;
                let fixed = match text {
                    Some(Terminal::Quoted(text)) if is_alone => Some(text.clone()),
                    _ => None,
                };
                let value =
                    (fixed.is_none() || read.contains(terminal)).then(|| "&'input str".to_owned());
                let ((declared, name), origin) =
                    (name_of(terminal, false), Origin::Lexer(number, fixed));
                let (terminal, held, comments) =
                    (terminal.clone(), value.clone(), Comments::default());
                tokens.add(Token {
                    terminal,
                    declared,
                    name,
                    held,
                    value,
                    origin,
                    comments,
                    span: *span,
                });
            }
            tokens.matches = ranked.into_iter().map(|it| it.1).collect();
        }
        if package.sorts_terminals() {
            let mut all = std::mem::take(&mut tokens.all);
            all.sort_by(|one, other| one.terminal.cmp(&other.terminal));
            all.into_iter().for_each(|token| tokens.add(token));
        }
        let mut used = file.symbols().map(|it| it.1);
        match used
            .find(|it| matches!(&it.kind, Kind::Terminal(own) if !tokens.numbers.contains_key(own)))
        {
            Some(symbol) => Err(Diagnostic::error(
                symbol.span,
                "the `extern` block does not have this terminal",
            )),
            None => Ok(tokens),
        }
    }

    fn add(&mut self, token: Token<'a>) {
        self.numbers.insert(token.terminal.clone(), self.all.len());
        self.all.push(token);
    }

    pub fn get(&self, terminal: &Terminal) -> &Token<'a> {
        &self.all[self.numbers[terminal]]
    }
}

impl Conversion {
    /// Its pattern, with a variable for each binding. Unless it is lossy, that also is the token as an expression.
    pub fn spelled(&self) -> String {
        let variables = self.variables().into_iter().chain([String::new()]);
        let bound = |(piece, name): (&String, String)| match piece
            .trim_end()
            .strip_suffix(&format!(" {name}:"))
        {
            Some(before) => format!("{before} {name}"),
            None => format!("{piece}{name}"),
        };
        self.pattern.iter().zip(variables).map(bound).collect()
    }

    pub fn variables(&self) -> Vec<String> {
        match self.types.len() {
            1 => vec!["value".into()],
            count => (1..=count).map(|number| format!("value{number}")).collect(),
        }
    }
}

/// One part stands for itself.
pub fn tuple(parts: &[String]) -> String {
    match parts {
        [only] => only.clone(),
        _ => format!("({})", parts.join(", ")),
    }
}

/// As a `.y` file spells a string.
fn quoted(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' | '\n' | '\r' | '\t' => c.escape_default().to_string(),
        _ if c.is_ascii_control() => format!("\\{:03o}", c as u8),
        _ => c.to_string(),
    };
    format!("\"{}\"", String::from_iter(text.chars().map(escaped)))
}

/// The name that its first use gives it, or else that of the rule there.
fn name_for_regex(file: &File, regex: &Terminal) -> String {
    let is_it = |kind: &Kind| matches!(kind, Kind::Terminal(own) if own == regex);
    let mut uses = file.alternatives().filter(|(_, it)| it.symbols().any(|it| is_it(&it.kind)));
    let Some((rule, alternative)) = uses.next() else { return "TEXT".into() };
    match alternative.items.iter().find(|it| is_it(&it.symbol.kind)).map(|it| &it.binding) {
        Some(Binding::Named(_, names)) if names.len() == 1 && names[0].len() > 2 => {
            capitals(&names[0])
        }
        _ if capitals(&rule.name) == rule.name => format!("{}_TEXT", rule.name),
        _ => capitals(&rule.name),
    }
}

/// The lexer's rules with their ranks, the highest first. Within a block, a string beats a regex.
fn matches(file: &File) -> Result<Vec<(usize, Match)>, Diagnostic> {
    let (mut all, mut catch_all) = (Vec::new(), file.rungs.is_empty().then_some(0));
    for (rung, items) in (1..=file.rungs.len()).rev().zip(&file.rungs) {
        catch_all = catch_all.or(items.iter().any(|it| it.text.is_none()).then_some(rung));
        all.extend(items.iter().filter(|it| it.text.is_some()).map(|it| (rung, it.clone())));
    }
    let mut known = HashSet::<Terminal>::from_iter(all.iter().flat_map(|it| it.1.terminal.clone()));
    for (_, symbol) in file.symbols() {
        if let Kind::Terminal(terminal) = &symbol.kind
            && known.insert(terminal.clone())
        {
            let rung = catch_all.ok_or_else(|| {
                Diagnostic::error(symbol.span, "the `match` block does not have this terminal")
            })?;
            let text = Some(terminal.clone());
            all.push((
                rung,
                Match {
                    comments: Comments::default(),
                    terminal: text.clone(),
                    text,
                    span: symbol.span,
                },
            ));
        }
    }
    all.iter_mut().for_each(|(rank, it)| {
        *rank = *rank * 2 + usize::from(matches!(it.text, Some(Terminal::Quoted(_))))
    });
    all.sort_by_key(|it| std::cmp::Reverse(it.0));
    Ok(all)
}
