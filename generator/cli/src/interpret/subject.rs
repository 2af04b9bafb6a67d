//! The specs that `parse` and `sample` work on.

use crate::commands::{is_scanner, split_specs};
use crate::notation::Notation;
use crate::session::{Failure, OrDiagnosed, Outcome, Session};
use anoa_base::code::{Code, ParamScope};
use anoa_base::source::listing;
use anoa_grammar::{Grammar, Origin, Settings};
use anoa_link::LoadedScanner;
use std::path::Path;

pub struct Subject {
    /// Reduced, and with every symbol named as the user wrote it.
    pub grammar: Grammar,
    pub notation: Notation,
    pub settings: Settings,
    /// Which of the start symbols to use.
    pub start: usize,
    pub scanner: Option<LoadedScanner>,
    /// Whether a `%param` lets the grammar's actions steer the scanner.
    pub shares_parameters: bool,
}

impl Subject {
    /// A grammar, or a grammar and a scanner in either order.
    pub fn load(
        session: &mut Session,
        first: &Path,
        second: Option<&Path>,
        start: Option<&str>,
    ) -> Outcome<Self> {
        let (grammar, scanner) = match second {
            Some(_) => split_specs(first, second, session)?,
            None if is_scanner(first) == Some(true) => (None, None),
            None => (Some(first), None),
        };
        let needs_grammar = || {
            Failure::Usage(format!("{} is a scanner; this needs a grammar too", first.display()))
        };
        let loaded = session.load_grammar(grammar.ok_or_else(needs_grammar)?)?;
        let scanner = scanner.map(|path| session.load_scanner(path)).transpose()?;
        let mut grammar = loaded.reduce(scanner.as_ref(), &mut session.run).or_diagnosed()?;
        session.require_clean()?;
        for symbol in grammar.nonterminals.as_mut_slice() {
            if loaded.notation == Notation::Ebnf
                && matches!(symbol.origin, Origin::List | Origin::Group)
            {
                symbol.name = abridged(session.run.sources.slice(symbol.span));
            }
        }
        let names = || grammar.starts.iter().map(|&start| grammar.name(start));
        let start = start.map_or(Some(0), |wanted| names().position(|name| name == wanted));
        let start = start.ok_or_else(|| {
            Failure::Usage(format!("`--start` takes a start symbol: {}", listing(names(), "or")))
        })?;
        let params = Vec::from_iter(
            loaded.spec.params.iter().chain(scanner.iter().flat_map(|it| &it.spec.params)),
        );
        let name = |code: &Code| code.text.split(':').next().map(|it| it.trim().to_owned());
        let is_shared = |(scope, code): &&(ParamScope, Code)| {
            *scope == ParamScope::Both
                || params.iter().any(|(other, own)| other != scope && name(own) == name(code))
        };
        let is_used = |(_, code): &&(ParamScope, Code)| {
            let actions = scanner.iter().flat_map(|it| it.code.all_actions());
            name(code).is_some_and(|name| { actions }.any(|it| it.facts.mentions(&name)))
        };
        Ok(Self {
            shares_parameters: params.iter().filter(|it| is_shared(it)).any(is_used),
            grammar,
            notation: loaded.notation,
            settings: loaded.spec.settings,
            start,
            scanner,
        })
    }
}

/// A bracket of `.ebnf` on one line, and without its middle if that is long.
fn abridged(bracket: &str) -> String {
    const MOST_WORDS: usize = 12;
    let mut words = Vec::from_iter(bracket.split_whitespace());
    if words.len() > MOST_WORDS {
        words.splice(MOST_WORDS - 2..words.len() - 1, ["…"]);
    }
    words.join(" ")
}
