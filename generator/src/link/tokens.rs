//! The variants of `Token`, and how a scanner's code refers to them.

use super::scanner::{ScannerAction, refuse_borrowing_a_stream};
use crate::code::lex::Kind;
use crate::code::{Code, rust};
use crate::grammar::syntax::Name;
use crate::grammar::{Algorithm, Grammar, TerminalId};
use crate::math::{Arrange, IdVec, SortedMap};
use crate::pipeline::{LoadedGrammar, LoadedScanner};
use crate::source::{Diagnostic, Diagnostics, closest};
use std::collections::HashMap;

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
            by_variant: HashMap::new(),
            literals: SortedMap::default(),
        };
        // Where two tokens want one name or text, the one that is spelled just so gets it.
        let mut order = Vec::from_iter(grammar.terminals.iter());
        order.arrange_by(|(_, terminal)| match &terminal.name {
            Name::Char(_) => 1,
            Name::Word(word) if !word.contains(['.', '-']) => 0,
            _ => 2,
        });
        for (id, terminal) in order {
            let mut variant = match &terminal.name {
                Name::Word(word) if id == TerminalId::ERROR || word == "$end" => continue,
                Name::Word(word) => rust::identifier(word),
                Name::Char(c) => spell_out(&c.to_string()),
                Name::Text(text) => spell_out(text),
            };
            while names.by_variant.contains_key(&variant) {
                variant = variant.trim_start_matches("r#").to_owned() + "_";
            }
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

    pub fn named(&self, variant: &str) -> Option<TerminalId> {
        self.by_variant.get(variant).copied()
    }

    /// The token that `code` is: `NAME`, `Token::NAME`, `'+'` or `"let"`.
    pub fn find(&self, code: &Code) -> Result<TerminalId, Diagnostic> {
        let name = code.text.trim_start_matches("Token::");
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

    fn all_variants(&self) -> impl Iterator<Item = &str> {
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

pub fn check_uses(
    scanner: &LoadedScanner,
    grammar: Option<(&LoadedGrammar, &TokenNames)>,
    diagnostics: &mut Diagnostics,
) {
    let LoadedScanner { spec, code, .. } = scanner;
    let actions = || code.actions.iter().chain(&code.user_action);
    let questions = actions().flat_map(|action| {
        action.code.macro_calls("yyexpects").into_iter().map(|call| action.code.part(call))
    });
    let Some((loaded, names)) = grammar else {
        questions.for_each(|call| {
            diagnostics.push(Diagnostic::error(call.span, "`yyexpects!` needs a grammar to ask"))
        });
        let values =
            actions().flat_map(returned).filter(|value| !matches!(value.text.as_str(), "" | "()"));
        for value in values
            .take(1)
            .chain(spec.offside.iter().map(|[first, ..]| first.clone()))
            .filter(|_| spec.token_type.is_none())
        {
            let error = Diagnostic::error(value.span, "this token has no type to belong to");
            diagnostics.push(error.help(
                "generate the scanner together with its grammar, or declare `%token-type <T>`",
            ));
        }
        return;
    };

    if let Some(ty) = &spec.token_type {
        diagnostics.push(
            Diagnostic::error(ty.span, "with a grammar, the tokens are the grammar's")
                .help("remove `%token-type`"),
        );
    }
    for terminal in loaded.grammar.terminals.values() {
        refuse_borrowing_a_stream(spec, &terminal.ty, terminal.span, diagnostics);
    }
    for (id, terminal) in loaded.grammar.terminals.iter() {
        let (Name::Text(text), Some(variant)) = (&terminal.name, &names.variants[id]) else {
            continue;
        };
        if names.literals.get(text).is_some_and(|&holder| holder != id)
            && !spec.code().any(|code| code.mentions(variant))
        {
            let warning = Diagnostic::warning(terminal.span, "the scanner never gives this token")
                .label("its text stands for another token, such as the one in single quotes");
            diagnostics.push(warning.help(format!("spell both alike, or return `{variant}`")));
        }
    }
    for call in questions {
        if loaded.spec.settings.algorithm == Algorithm::Ll1 {
            let error = Diagnostic::error(
                call.span,
                "a recursive-descent parser has no table for `yyexpects!` to ask",
            );
            diagnostics.push(error.help("remove `%define parse.algorithm ll1`"));
        }
        diagnostics.ok(names.find(&call.macro_argument()));
    }
    for token in spec.brackets.iter().flatten() {
        diagnostics.ok(names.find(token));
    }
    for token in spec.offside.iter().flatten() {
        if diagnostics.ok(names.find(token)).is_some_and(|id| loaded.grammar.type_of(id).is_some())
        {
            diagnostics
                .push(Diagnostic::error(token.span, "the tokens of `%offside` cannot have values"));
        }
    }
    let items = || code.items.iter().chain(&loaded.code.items).map(|items| &items.code);
    for action in actions() {
        for value in returned(action).chain([action.code.clone()]) {
            let is_suspect = match value.lexemes().as_slice() {
                [.., last] if rust::literal_text(&value.text).is_some() => {
                    last.kind == Kind::Quoted
                }
                // Any other name could be the user's own, so only a near miss is an error here.
                [name] if name.text.starts_with(char::is_uppercase) => {
                    closest(name.text, names.all_variants()).is_some()
                        && !items().any(|code| code.mentions(name.text))
                }
                _ => false,
            };
            if is_suspect {
                diagnostics.ok(names.find(&value));
            }
        }
    }
}

fn returned(action: &ScannerAction) -> impl Iterator<Item = Code> {
    action.body.returns.iter().map(|exit| action.code.part(exit.value.clone()))
}
