//! The words for a grammar's tokens: what `sample` prints, `--tokens` reads and a scanner returns.

use super::input::Input;
use super::scan::{Kind, Token};
use crate::notation::Notation;
use anoa_base::source::{Cursor, Diagnostic, Sources, Span};
use anoa_grammar::syntax::Name;
use anoa_grammar::{Grammar, Retag, TerminalId};
use anoa_link::TokenNames;
use anoa_scanner::pattern::cases;
use std::collections::HashMap;
use std::ops::Range;

pub struct Vocabulary<'a> {
    pub grammar: &'a Grammar,
    /// A token's name as a rule spells it, else its literal or alias without quotes.
    words: HashMap<String, TerminalId>,
    /// The quoted names that have blanks in them.
    phrases: Vec<String>,
    /// What a scanner's action can return.
    returned: HashMap<Kind, TerminalId>,
    /// The literals, by what they are [`without_case`].
    caseless: HashMap<String, String>,
}

/// A token of the sentence to be parsed.
#[derive(Clone, Debug)]
pub struct Word {
    /// `None` for a literal that the grammar does not have.
    pub terminal: Option<TerminalId>,
    pub range: Range<usize>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(grammar: &'a Grammar, notation: Notation) -> Self {
        let tokens = || grammar.terminals.iter().filter(|&(id, _)| id > TerminalId::ERROR);
        let mut words = HashMap::new();
        let (mut characters, mut texts) = (Vec::new(), Vec::new());
        for (id, terminal) in tokens() {
            words.insert(terminal.name.to_string(), id);
            words.extend(terminal.alias.iter().map(|alias| (format!("{alias:?}"), id)));
            texts.extend(terminal.alias.clone().map(|alias| (alias, id)));
            match &terminal.name {
                Name::Word(_) => {}
                Name::Char(c) => characters.push((c.to_string(), id)),
                Name::Text(text) => texts.push((text.clone(), id)),
            }
        }
        let phrases = words.keys().filter(|word| word.contains(char::is_whitespace));
        let phrases = Vec::from_iter(phrases.cloned());
        for (text, id) in characters.iter().chain(&texts) {
            words.entry(text.clone()).or_insert(*id);
        }

        let TokenNames { variants, literals, .. } = TokenNames::new(grammar);
        let mut literals = literals.pairs;
        match notation {
            // In C, a character can have a type too.
            Notation::Yacc => literals.extend(characters),
            _ => literals.extend(words.clone()),
        }
        let caseless =
            literals.iter().rev().map(|(text, _)| (without_case(text), text.clone())).collect();
        let variants = variants.iter().filter_map(|(id, variant)| Some((variant.clone()?, id)));
        let names = variants.chain(tokens().map(|(id, terminal)| (terminal.name.to_string(), id)));
        let literals = literals.into_iter().map(|(text, id)| (Kind::Literal(text), id));
        let returned = names.map(|(name, id)| (Kind::Named(name), id)).chain(literals).collect();
        Self { grammar, words, phrases, returned, caseless }
    }

    pub fn is_trivia(&self, kind: &Kind) -> bool {
        self.terminal(kind).is_some_and(|id| self.grammar.terminals[id].is_trivia)
    }

    /// The plainest word that [`read`](Self::read) takes for `id`.
    pub fn spell(&self, id: TerminalId) -> String {
        let terminal = &self.grammar.terminals[id];
        let is_plain = |text: &String| {
            let is_word = !text.contains(|c: char| c.is_whitespace() || c.is_control());
            // The aliases of most named tokens describe them: "number", "identifier".
            let describes = matches!(&terminal.name, Name::Word(name)
                if text.contains(char::is_alphabetic) && !name.to_lowercase().contains(&text.to_lowercase()));
            is_word
                && !describes
                && !text.starts_with(['\'', '"'])
                && self.words.get(text) == Some(&id)
        };
        let plain = terminal.literals().filter(|text| !text.is_empty()).find(is_plain);
        plain.unwrap_or_else(|| terminal.name.to_string())
    }

    /// The sentence whose words stand between blanks in `input`.
    pub fn read(&self, input: &Input, sources: &Sources) -> Result<Vec<Word>, Diagnostic> {
        let mut cursor = Cursor::new(input.file, sources.text(input.file));
        let mut sentence = Vec::new();
        loop {
            cursor.eat_while(char::is_whitespace);
            let start = cursor.at;
            let phrase = self.phrases.iter().filter(|phrase| cursor.sees(phrase));
            cursor.at += phrase.map(String::len).max().unwrap_or(0);
            cursor.eat_while(|c| !c.is_whitespace());
            let text = &cursor.text[start..cursor.at];
            match self.words.get(text) {
                _ if text.is_empty() => return Ok(self.retagged(sentence)),
                Some(&id) => sentence.push(Word { terminal: Some(id), range: start..cursor.at }),
                None if text == "ε" => {}
                None => {
                    let message = format!("`{text}` is not a token of the grammar");
                    return Err(Diagnostic::error(cursor.span_from(start), message)
                        .label("tokens stand between blanks")
                        .suggest(text, self.words.keys().map(String::as_str)));
                }
            }
        }
    }

    pub fn terminal(&self, kind: &Kind) -> Option<TerminalId> {
        match kind {
            // A token's name need not be in capitals.
            Kind::Computed(code) => self.terminal(&Kind::Named(code.split('(').next()?.into())),
            _ => self.returned.get(kind).copied(),
        }
    }

    /// The grammar's own spelling of a literal that it has only in another case.
    pub fn in_any_case(&self, kind: Kind) -> Kind {
        match &kind {
            Kind::Literal(text) if !self.returned.contains_key(&kind) => {
                self.caseless.get(&without_case(text)).cloned().map_or(kind, Kind::Literal)
            }
            _ => kind,
        }
    }

    /// The token that the `action` gives. Only a literal may be none of the grammar's.
    pub fn require(&self, kind: &Kind, action: Span) -> Result<Option<TerminalId>, Diagnostic> {
        match (kind, self.terminal(kind)) {
            (Kind::Named(name), None) => {
                let error =
                    Diagnostic::error(action, format!("`{name}` is not a token of the grammar"));
                Err(error.suggest(name, self.words.keys().map(String::as_str)))
            }
            (Kind::Computed(_), None) => Err(super::scan::unknown_token(Diagnostic::error, action)),
            (_, terminal) => Ok(terminal),
        }
    }

    /// What a parser gets from a scanner that returns `tokens`.
    pub fn translate(&self, tokens: &[Token]) -> Result<Vec<Word>, Diagnostic> {
        let mut sentence = Vec::new();
        for Token { kind, range, action } in tokens {
            match self.require(kind, *action)? {
                Some(TerminalId::END) => break,
                None if *kind == Kind::Echo => {}
                terminal => sentence.push(Word { terminal, range: range.clone() }),
            }
        }
        Ok(self.retagged(sentence))
    }

    /// The words as `%retag` has the parser see them.
    fn retagged(&self, mut sentence: Vec<Word>) -> Vec<Word> {
        let mut next = Some(TerminalId::END);
        for Word { terminal, .. } in sentence.iter_mut().rev() {
            let own = *terminal;
            let applies = |retag: &&Retag| {
                own == Some(retag.token) && next.is_some_and(|next| retag.before.contains(&next))
            };
            *terminal = self.grammar.retags.iter().find(applies).map(|it| it.other).or(own);
            if !own.is_some_and(|own| self.grammar.terminals[own].is_trivia) {
                next = own;
            }
        }
        sentence
    }
}

fn without_case(text: &str) -> String {
    text.chars().map(|letter| cases(letter)[0]).collect()
}
