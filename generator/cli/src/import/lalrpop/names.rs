//! Names for what the importer adds, and for what a `.y` file cannot spell. None is a word of the grammar.

use anoa_base::code::lex::{Dialect, Lexemes, is_word_char};
use anoa_grammar::is_predefined;
use std::collections::{HashMap, HashSet};

pub struct Names {
    taken: HashSet<String>,
    respelled: HashMap<String, String>,
    /// How often each name has been wanted.
    counts: HashMap<String, usize>,
}

impl Names {
    pub fn new(source: &str) -> Self {
        let taken = Lexemes::new(source, Dialect::Rust).map(|it| it.text.to_owned()).collect();
        Self { taken, respelled: HashMap::new(), counts: HashMap::new() }
    }

    /// One that is like the `wanted` one.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'X');
        }
        let count = self.counts.entry(name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            name += &format!("_{count}");
        }
        while is_predefined(&name) || !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    /// What the `.y` file calls a rule, a parameter or a terminal of this name.
    pub fn symbol(&mut self, name: &str) -> String {
        let is_plain = name.is_ascii()
            && name.chars().all(is_word_char)
            && name.starts_with(|c: char| !c.is_ascii_digit());
        if is_plain && !is_predefined(name) {
            return name.into();
        } else if !self.respelled.contains_key(name) {
            let own = self.fresh(name);
            self.respelled.insert(name.into(), own);
        }
        self.respelled[name].clone()
    }
}

/// Whether some Rust has this word or lifetime, also within a string.
pub fn mentions(code: &str, name: &str) -> bool {
    code.match_indices(name).any(|(at, _)| {
        !code[..at].ends_with(|c| is_word_char(c) || c == '\'')
            && !code[at + name.len()..].starts_with(is_word_char)
    })
}

/// `MY_RULE` for `MyRule`.
pub fn capitals(name: &str) -> String {
    let mut text = String::new();
    for (before, letter) in [' '].into_iter().chain(name.chars()).zip(name.chars()) {
        text.extend((before.is_lowercase() && letter.is_uppercase()).then_some('_'));
        text.extend(letter.to_uppercase());
    }
    text
}
