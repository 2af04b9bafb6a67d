//! The variants of `Token`, and the texts that stand for them.

use super::names::unique;
use anoa_base::code::Code;
use anoa_base::math::{CollectVec, HashMap, HashSet, IdVec, SharedSort, SortedMap};
use anoa_base::source::Diagnostic;
use anoa_grammar::syntax::Name;
use anoa_grammar::{Grammar, TerminalId};
use anoa_rust::{self as rust, TermKind};

pub struct TokenNames {
    /// `error` has none, and nor has the end of input unless the grammar names it.
    pub variants: IdVec<TerminalId, Option<String>>,
    by_variant: HashMap<String, TerminalId>,
    /// The texts that stand for tokens without a value.
    pub literals: SortedMap<String, TerminalId>,
}

/// The ASCII signs in the order of their codes, as the variant of a literal spells them.
const SIGNS: &str = "BANG QUOTE HASH DOLLAR PERCENT AMP APOSTROPHE LPAREN RPAREN STAR PLUS COMMA \
    MINUS DOT SLASH COLON SEMICOLON LT EQ GT QUESTION AT LBRACKET BACKSLASH RBRACKET CARET \
    UNDERSCORE BACKTICK LBRACE BAR RBRACE TILDE";

impl TokenNames {
    pub fn new(grammar: &Grammar) -> Self {
        let mut names = Self {
            variants: IdVec::filled(None, grammar.terminals.len()),
            by_variant: HashMap::default(),
            literals: SortedMap::default(),
        };
        // Where two tokens want one name or text, the one that is spelled just so gets it.
        let mut order = grammar.terminals.iter().collect_vec();
        order.stable_sort_by_key(|(_, terminal)| match &terminal.name {
            Name::Char(_) => 1,
            Name::Word(word) if !word.contains(['.', '-']) => 0,
            _ => 2,
        });
        let taken = &mut HashSet::default();
        for (id, terminal) in order {
            let variant = match &terminal.name {
                Name::Word(word) if id == TerminalId::ERROR || word == "$end" => continue,
                Name::Word(word) => rust::identifier(word),
                Name::Char(c) => spell_out(&c.to_string()),
                Name::Text(text) => spell_out(text),
            };
            let variant = unique(variant, taken);
            names.by_variant.insert(variant.clone(), id);
            names.variants[id] = Some(variant);
            for literal in terminal.literals() {
                let holder = names.literals.get_or_insert(literal, id);
                if matches!(terminal.name, Name::Char(_)) {
                    *holder = id;
                }
            }
        }
        names
    }

    /// Whether a spec may call the enum by this name.
    pub fn is_type(name: &str) -> bool {
        matches!(name, "Token" | "YyToken")
    }

    pub fn named(&self, variant: &str) -> Option<TerminalId> {
        self.by_variant.get(variant).copied()
    }

    /// The token that a term is, if nothing hides its name.
    pub fn of_term(&self, term: &TermKind) -> Option<TerminalId> {
        match term {
            TermKind::Literal(text) => self.literals.get(text).copied(),
            TermKind::Path { qualifier: Some(other), .. } if !Self::is_type(other) => None,
            TermKind::Path { name, .. } => self.named(name),
        }
    }

    /// The token that `code` is: `NAME`, `Token::NAME`, `'+'` or `"let"`.
    pub fn find(&self, code: &Code) -> Result<TerminalId, Diagnostic> {
        let name = code.text.trim_start_matches("YyToken::").trim_start_matches("Token::");
        let unknown = || Diagnostic::error(code.span, format!("the grammar has no token `{name}`"));
        match rust::literal_text(name) {
            Some(text) => self.literals.get(&text).copied().ok_or_else(|| {
                unknown().note(
                    "a literal stands for the token without a value that the grammar spells so",
                )
            }),
            None => self.named(name).ok_or_else(|| unknown().suggest(name, self.all_variants())),
        }
    }

    pub fn all_variants(&self) -> impl Iterator<Item = &str> {
        self.variants.values().flatten().map(String::as_str)
    }
}

/// `LIT_PLUS` for `+`, `LIT_end_if` for `end if`, `LIT_U3BB` for `λ`.
fn spell_out(text: &str) -> String {
    let signs = || ('!'..='~').filter(char::is_ascii_punctuation).zip(SIGNS.split_whitespace());
    let (mut name, mut is_in_word) = (String::from("LIT"), false);
    for c in text.chars() {
        let follows_letter = std::mem::replace(&mut is_in_word, c.is_ascii_alphanumeric());
        match signs().find(|&(sign, _)| sign == c) {
            Some((_, word)) => name.extend(["_", word]),
            None if is_in_word && follows_letter => name.push(c),
            None if is_in_word => name.extend(['_', c]),
            None if c == ' ' && follows_letter => {}
            None if c == '\n' => name += "_NEWLINE",
            None => name += &format!("_U{:X}", u32::from(c)),
        }
    }
    name
}
