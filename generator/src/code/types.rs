//! Rust types as text.

use super::Code;
use super::lex::{self, Dialect, Kind, Lexeme, Lexemes};

/// A type in one spelling, so that equal text means the same type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Type(String);

impl Type {
    /// Stands before the `Vec` and `Option` that lowering makes.
    pub const RUNTIME_PATH: &str = "yyrt::";

    /// The type as the user would write it.
    pub fn written(ty: &Option<Self>) -> String {
        Self::text(ty).replace(Self::RUNTIME_PATH, "")
    }

    /// `None` is `()`, which takes no room on any stack.
    pub fn new(text: &str) -> Option<Self> {
        let spelling = respell(text, |_| None);
        (!spelling.is_empty() && spelling != "()").then_some(Self(spelling))
    }

    pub fn of(code: &Code) -> Option<Self> {
        Self::new(&code.text)
    }

    pub fn text(ty: &Option<Self>) -> &str {
        ty.as_ref().map_or("()", |ty| &ty.0)
    }

    /// The type with the word `name` replaced by `ty`, for each pair.
    pub fn substitute(&self, pairs: &[(&str, Option<Type>)]) -> Option<Self> {
        Self::new(&respell(&self.0, |lexeme| {
            let is_associated =
                self.0[..lexeme.start].ends_with("::") || self.0[lexeme.end()..].starts_with(" =");
            let pair = pairs.iter().find(|(name, _)| lexeme.is(name) && !is_associated);
            pair.map(|(_, ty)| Self::text(ty).to_owned())
        }))
    }

    pub fn has_word(&self, word: &str) -> bool {
        lex::has_word(&self.0, word)
    }

    /// The lifetimes that an item holding this type has to declare.
    pub fn lifetimes(&self) -> Vec<String> {
        let lexemes: Vec<_> = Lexemes::new(&self.0, Dialect::Rust).collect();
        let mut bound = vec!["'static", "'_"];
        let (mut free, mut in_binder) = (Vec::new(), false);
        for lexeme in &lexemes {
            in_binder = (in_binder || lexeme.is("for")) && !lexeme.is(">");
            if lexeme.kind == Kind::Lifetime && in_binder {
                bound.push(lexeme.text);
            } else if lexeme.kind == Kind::Lifetime && !bound.contains(&lexeme.text) {
                free.push(lexeme.text.to_owned());
            }
        }
        free
    }

    /// The type with a lifetime from `fresh` wherever one is elided, outside function signatures.
    pub fn name_elided_lifetimes(&self, mut fresh: impl FnMut() -> String) -> Self {
        let lexemes: Vec<_> = Lexemes::new(&self.0, Dialect::Rust).collect();
        let (mut text, mut copied, mut signature_end) = (String::new(), 0, 0);
        for (at, lexeme) in lexemes.iter().enumerate() {
            let next_is_lifetime = lexemes.get(at + 1).is_some_and(|l| l.kind == Kind::Lifetime);
            let replacement = match lexeme.text {
                _ if at < signature_end => continue,
                "fn" | "Fn" | "FnMut" | "FnOnce" => {
                    signature_end = end_of_signature(&lexemes, at + 1);
                    continue;
                }
                "&" if !next_is_lifetime => format!("&{} ", fresh()),
                "'_" => fresh(),
                _ => continue,
            };
            text += &self.0[copied..lexeme.start];
            text += &replacement;
            copied = lexeme.end();
        }
        Self(text + &self.0[copied..])
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

/// Where the `(A, B) -> C` that starts at `open` ends.
fn end_of_signature(lexemes: &[Lexeme], open: usize) -> usize {
    let after = lex::closing(lexemes, open).map_or(lexemes.len(), |close| close + 1);
    if !lex::reads(lexemes, after, &["-", ">"]) {
        return after;
    }
    let mut depth = 0;
    let ends = |&at: &usize| {
        let lexeme = &lexemes[at];
        depth += lexeme.nesting() + isize::from(lexeme.is("<"));
        depth -= isize::from(lexeme.is(">") && !lexemes[at - 1].is("-"));
        depth < 0 || (depth == 0 && matches!(lexeme.text, "," | "+"))
    };
    (after + 2..lexemes.len()).find(ends).unwrap_or(lexemes.len())
}

/// The lexemes of `text`, some replaced, with blanks where rustfmt would put them.
fn respell(text: &str, replace: impl Fn(&Lexeme) -> Option<String>) -> String {
    let mut spelling = String::new();
    let mut previous: Option<Lexeme> = None;
    for lexeme in Lexemes::new(text, Dialect::Rust) {
        let needs_blank = previous.is_some_and(|previous| {
            (previous.kind != Kind::Sign && lexeme.kind != Kind::Sign)
                || (previous.kind == Kind::Lifetime && matches!(lexeme.text, "[" | "(" | "&"))
                || (matches!(previous.text, "," | ";" | "+" | "=" | "mut") && !lexeme.is(")"))
                || matches!(lexeme.text, "-" | "+" | "=")
                || spelling.ends_with("->")
        });
        if needs_blank {
            spelling.push(' ');
        }
        spelling += replace(&lexeme).as_deref().unwrap_or(lexeme.text);
        previous = Some(lexeme);
    }
    spelling
}
