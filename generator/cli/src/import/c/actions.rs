//! Translates the plain statements of a C action: those that need no knowledge of C.
//!
//! Only the action's own statements are looked at, not those inside an `if` or a loop. An action
//! with any other statement is still to be ported, and runs its plain ones until then.

use super::values::{RuleValue, TagTypes};
use anoa_base::code::lex::{self, Dialect, Lexeme, LexemeKind, Lexemes};
use anoa_grammar::syntax::Name;
use anoa_grammar::{Grammar, TerminalId};
use anoa_link::TokenNames;
use anoa_rust as rust;
use anoa_scanner::syntax::Condition;
use std::collections::{HashMap, HashSet};

/// Stands for a value that is still to be ported.
pub const TODO: &str = "todo!()";

pub struct Translation {
    pub statements: Vec<String>,
    pub is_complete: bool,
    /// Whether the last statement leaves the action.
    leaves: bool,
}

enum Statement {
    Plain(String),
    /// Nothing after it runs.
    Last(String),
    /// As `Last`, but it loses the values that it hands over, or reports an error that C does not.
    Lossy(String),
    /// `break` or `continue`.
    Leave,
}

/// Whether there is anything but comments, braces and semicolons.
pub fn has_code(code: &str) -> bool {
    Lexemes::new(code, Dialect::C).any(|lexeme| !matches!(lexeme.text, "{" | "}" | ";"))
}

/// `value` is given for the last action of a rule that has a Rust type. If the start symbol has one,
/// the parser `accepts_value`.
pub fn of_grammar(code: &str, value: Option<&RuleValue>, accepts_value: bool) -> Translation {
    let mut passed_on = None;
    let mut translation = translate(code, |words| {
        Some(match words {
            ["yyerrok"] => Statement::Plain("yy.errok();".into()),
            ["yyclearin"] => Statement::Plain("yy.clearin();".into()),
            ["YYERROR"] => Statement::Lossy("yyerror!();".into()),
            ["YYABORT"] => Statement::Last("yyabort!();".into()),
            ["YYACCEPT"] if accepts_value => Statement::Lossy("yyaccept!(todo!());".into()),
            ["YYACCEPT"] => Statement::Last("yyaccept!();".into()),
            _ if passed_on.is_some() => return None,
            _ => Statement::Plain(format!("$$ = {};", passed_on.insert(value?.passed_on(words)?))),
        })
    });
    let Translation { statements, is_complete, leaves } = &mut translation;
    match (value, passed_on) {
        (_, Some(part)) if statements.len() == 1 => statements[0] = part,
        (Some(value), None) if !*leaves => {
            *is_complete &= value.starts_as_first();
            statements.push(if *is_complete { "$1" } else { TODO }.into());
        }
        _ => {}
    }
    translation
}

fn translate(code: &str, mut statement: impl FnMut(&[&str]) -> Option<Statement>) -> Translation {
    let lexemes = Vec::from_iter(Lexemes::new(code, Dialect::C));
    let mut translation = Translation { statements: Vec::new(), is_complete: true, leaves: false };
    // The preprocessor could leave any statement out.
    if lexemes.iter().any(|lexeme| lexeme.is("#")) {
        return Translation { is_complete: false, ..translation };
    }
    let mut parts = statements(&lexemes).into_iter();
    for part in &mut parts {
        let found = statement(&Vec::from_iter(part.iter().map(|lexeme| lexeme.text)));
        translation.is_complete &= !matches!(found, None | Some(Statement::Lossy(_)));
        match found {
            None => {}
            Some(Statement::Plain(rust)) => translation.statements.push(rust),
            Some(Statement::Last(rust) | Statement::Lossy(rust)) => {
                translation.statements.push(rust);
                translation.leaves = true;
                break;
            }
            Some(Statement::Leave) => break,
        }
    }
    // A label could still lead to what follows.
    translation.is_complete &= parts.next().is_none();
    translation
}

/// The outermost statements, without their semicolons. An `else` counts as one of its own.
fn statements<'a>(mut lexemes: &'a [Lexeme<'a>]) -> Vec<&'a [Lexeme<'a>]> {
    if let [first, inner @ .., _] = lexemes
        && first.is("{")
        && lex::closing(lexemes, 0) == Some(lexemes.len() - 1)
    {
        lexemes = inner;
    }
    let (mut found, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, lexeme) in lexemes.iter().enumerate() {
        depth += lexeme.nesting();
        if depth == 0 && lexeme.kind == LexemeKind::Sign && matches!(lexeme.text, ";" | "}") {
            found.push(&lexemes[start..at + usize::from(lexeme.is("}"))]);
            start = at + 1;
        }
    }
    found.push(&lexemes[start..]);
    found.retain(|statement| !statement.is_empty());
    found
}

/// The tokens of a grammar, as the C code of its scanner calls them.
pub struct GrammarTokens {
    /// Bison's `api.token.prefix`.
    prefix: String,
    names: HashMap<String, TerminalId>,
    characters: HashMap<char, TerminalId>,
    /// The variant of each token that has a Rust type.
    valued: HashMap<TerminalId, String>,
}

impl GrammarTokens {
    pub fn new(grammar: &Grammar, prefix: String, types: &TagTypes) -> Self {
        let (mut names, mut characters, mut valued) =
            (HashMap::new(), HashMap::new(), HashMap::new());
        let variants = TokenNames::new(grammar).variants;
        for (id, terminal) in grammar.terminals.iter() {
            match &terminal.name {
                Name::Word(word) => drop(names.insert(word.clone(), id)),
                Name::Char(c) => drop(characters.insert(*c, id)),
                Name::Text(_) => {}
            }
            let ty = types.of(&terminal.ty).filter(|_| id != TerminalId::END);
            if let Some((_, variant)) = ty.zip(variants[id].clone()) {
                valued.insert(id, variant);
            }
        }
        Self { prefix, names, characters, valued }
    }

    /// The `return` of a token that needs a value.
    fn with_value(&self, token: Option<&TerminalId>) -> Option<Statement> {
        Some(Statement::Lossy(format!("return Token::{}({TODO});", self.valued.get(token?)?)))
    }
}

/// Translates the actions of one scanner.
pub struct ScannerActions<'a> {
    conditions: HashSet<&'a str>,
    grammar: Option<&'a GrammarTokens>,
    /// Without a grammar: the variants that the scanner's own token type needs, with repeats.
    pub variants: Vec<String>,
}

/// The token type of a scanner without a grammar.
pub const OWN_TOKENS: &str = "Token";
const TERMINATE: &str = "yyterminate!();";
const INVALID: &str = "yyerror!(\"invalid token\");";

impl<'a> ScannerActions<'a> {
    pub fn new(conditions: &'a [Condition], grammar: Option<&'a GrammarTokens>) -> Self {
        let conditions = conditions.iter().map(|it| it.name.value.as_str()).collect();
        Self { conditions, grammar, variants: Vec::new() }
    }

    pub fn translate(&mut self, code: &str) -> Translation {
        let mut translation = translate(code, |words| self.statement(words));
        // Without the change of state that is still in C, the same text would match for ever.
        if !translation.is_complete {
            translation.statements.retain(|statement| statement != "yy.less(0);");
        }
        translation
    }

    fn statement(&mut self, words: &[&str]) -> Option<Statement> {
        let plain = |rust: &str| Some(Statement::Plain(rust.into()));
        match *words {
            ["return", ref value @ ..] => self.token(unbracketed(value)),
            ["BEGIN", ref condition @ ..] => {
                plain(&format!("yy.begin({});", self.condition(unbracketed(condition))?))
            }
            ["yy_push_state", "(", name, ")"] | ["yy_push_state", "(", name, ",", _, ")"] => {
                plain(&format!("yy.push_state({});", self.condition(&[name])?))
            }
            ["yy_pop_state", "(", ")"] | ["yy_pop_state", "(", _, ")"] => plain("yy.pop_state();"),
            ["yyless", "(", count, ")"] => plain(&format!("yy.less({});", decimal(count)?)),
            ["yyless", "(", "yyleng", "-", count, ")"] => {
                plain(&format!("yy.less(yytext.len() - {});", decimal(count)?))
            }
            ["yymore", "(", ")"] => plain("yy.more();"),
            ["ECHO"] => plain("yy.echo();"),
            ["REJECT"] => Some(Statement::Last("yyreject!();".into())),
            ["yyterminate", "(", ")"] => Some(Statement::Last(TERMINATE.into())),
            ["break" | "continue"] => Some(Statement::Leave),
            _ => None,
        }
    }

    fn condition(&self, words: &[&str]) -> Option<String> {
        match *words {
            ["0"] => Some("INITIAL".into()),
            [name] if self.conditions.contains(name) => identifier(name),
            _ => None,
        }
    }

    /// `return value;`
    fn token(&mut self, value: &[&str]) -> Option<Statement> {
        let byte = match *value {
            ["0" | "YY_NULL" | "'\\0'"] => return Some(Statement::Last(TERMINATE.into())),
            ["yytext", "[", "0", "]"] | ["*", "yytext"] => None,
            [literal] if literal.starts_with('\'') => Some(character(literal)?),
            _ => return self.named_token(value),
        };
        if let Some((grammar, byte)) = self.grammar.zip(byte)
            && let valued @ Some(_) = grammar.with_value(grammar.characters.get(&byte.into()))
        {
            return valued;
        }
        Some(Statement::Last(match (self.grammar, byte) {
            (Some(_), None) => "return char::from(yytext[0]);".into(),
            (Some(grammar), Some(byte)) if grammar.characters.contains_key(&byte.into()) => {
                format!("return {:?};", char::from(byte))
            }
            (Some(_), Some(_)) => INVALID.into(),
            (None, _) => {
                self.variants.push("Byte(u8)".into());
                let byte =
                    byte.map_or("yytext[0]".into(), |it| format!("b'{}'", it.escape_ascii()));
                format!("return {OWN_TOKENS}::Byte({byte});")
            }
        }))
    }

    /// `NAME`, or C++'s `parser::token::NAME` and `parser::make_NAME(value, location)`.
    fn named_token(&mut self, mut value: &[&str]) -> Option<Statement> {
        while let [_, ":", ":", rest @ ..] = value {
            value = rest;
        }
        let (name, has_value) = match *value {
            [name] => (name.strip_prefix(self.grammar.map_or("", |it| &it.prefix)), false),
            [call, "(", ref arguments @ .., ")"] => {
                (call.strip_prefix("make_"), arguments.len() > 1)
            }
            _ => return None,
        };
        let name = name.or(value.first().copied().filter(|&word| word == "EOF"))?;
        if let valued @ Some(_) = self.grammar.and_then(|it| it.with_value(it.names.get(name))) {
            return valued;
        }
        let rust = match (name, self.grammar.map(|grammar| grammar.names.get(name).copied())) {
            (_, Some(Some(TerminalId::END))) | ("YYEOF" | "EOF", None | Some(None)) => {
                TERMINATE.into()
            }
            ("YYUNDEF" | "YYerror", _) => INVALID.into(),
            (_, Some(None | Some(TerminalId::ERROR))) => return None,
            (_, Some(_)) if self.conditions.contains(name) => {
                format!("return Token::{};", identifier(name)?)
            }
            (_, Some(_)) => format!("return {};", identifier(name)?),
            // A word without a capital is more likely a variable.
            (_, None) if name == "Byte" || !name.contains(char::is_uppercase) => return None,
            (_, None) => {
                self.variants.push(identifier(name)?);
                format!("return {OWN_TOKENS}::{};", identifier(name)?)
            }
        };
        // In C, `YYerror` starts recovery without a message.
        Some(if has_value || name == "YYerror" {
            Statement::Lossy(rust)
        } else {
            Statement::Last(rust)
        })
    }
}

fn unbracketed<'a>(words: &'a [&'a str]) -> &'a [&'a str] {
    if let ["(", inner @ .., ")"] = words { inner } else { words }
}

/// A leading zero would make it octal.
fn decimal(word: &str) -> Option<u16> {
    word.parse().ok().filter(|_| word == "0" || !word.starts_with('0'))
}

/// The value of a C character constant.
fn character(literal: &str) -> Option<u8> {
    let inside = literal.strip_prefix('\'')?.strip_suffix('\'')?;
    match *inside.as_bytes() {
        [byte] | [b'\\', byte @ (b'\\' | b'\'' | b'"' | b'?')] => Some(byte),
        [b'\\', b'x', ..] => u8::from_str_radix(&inside[2..], 16).ok(),
        [b'\\', b'0'..=b'7', ..] => u8::from_str_radix(&inside[1..], 8).ok(),
        [b'\\', letter] => u8::try_from(lex::control_escape(letter.into())?).ok(),
        _ => None,
    }
}

fn identifier(name: &str) -> Option<String> {
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    is_word.then(|| rust::identifier(name))
}
