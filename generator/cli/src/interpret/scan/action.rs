//! Reads an action, in Rust or C, as far as it steers the scan.
//!
//! Statements that the interpreter can run become a [`Statement`] of their own. Of every other one
//! only its [`Effects`] remain. Code that computes values is taken to succeed, `?` included.

use super::Kind as TokenKind;
use super::effects::{self, ASSIGNMENTS, Effects, Helpers};
use super::expression::{Expression, is_one_group, joined, outside_brackets, variable};
use anoa_base::code::Code;
use anoa_base::code::lex::{self, Lexeme, LexemeKind};
use anoa_base::source::{Span, Spanned};
use anoa_rust as rust;

pub type Block = Vec<Spanned<Statement>>;

pub enum Statement {
    Return(Returned),
    /// Ends the action without a token.
    Leave,
    Terminate,
    Fail(String),
    Echo,
    More,
    Reject,
    Less(Expression),
    Begin(Expression),
    Push(Expression),
    Pop,
    Assign(String, Expression),
    Evaluate(Expression),
    /// The effects are those of the whole statement, for when the condition is not known.
    If(Expression, [Block; 2], Effects),
    Other(Effects),
}

pub enum Returned {
    Token(TokenKind),
    /// `yytext`.
    Text,
    /// `yytext[0]`.
    FirstCharacter,
}

pub struct Reader<'a> {
    pub code: &'a Code,
    pub helpers: &'a Helpers,
    pub is_rust: bool,
}

/// Blocks that nest deeper are not looked into.
const DEEPEST: usize = 64;

impl Reader<'_> {
    /// With `has_value`, a last expression is the token.
    pub fn read(&self, has_value: bool) -> Block {
        self.block(&effects::lexemes(&self.code.text, self.is_rust), has_value && self.is_rust, 0)
    }

    fn block(&self, mut lexemes: &[Lexeme], has_value: bool, depth: usize) -> Block {
        let mut block = Vec::new();
        while !lexemes.is_empty() {
            let (statement, rest) = lexemes.split_at(self.length(lexemes));
            match statement {
                [own @ .., semicolon] if semicolon.is(";") => {
                    self.add(own, false, depth, &mut block)
                }
                own => self.add(own, has_value && rest.is_empty(), depth, &mut block),
            }
            lexemes = rest;
        }
        block
    }

    /// How many of `lexemes` the first statement has; at least one.
    fn length(&self, lexemes: &[Lexeme]) -> usize {
        let is_compound = matches!(
            lexemes[0].text,
            "{" | "if" | "else" | "for" | "while" | "loop" | "match" | "switch" | "unsafe"
        );
        let ends = outside_brackets(lexemes).filter_map(|at| match lexemes[at].text {
            ";" => Some(at + 1),
            "{" if is_compound => Some(lex::closing(lexemes, at)? + 1),
            _ => None,
        });
        { ends }.find(|&end| !lex::reads(lexemes, end, &["else"])).unwrap_or(lexemes.len())
    }

    fn add(&self, lexemes: &[Lexeme], has_value: bool, depth: usize, block: &mut Block) {
        let Some((first, rest)) = lexemes.split_first() else { return };
        let span = self.span(lexemes);
        let statement = match first.text {
            _ if depth > DEEPEST => {
                Some(Statement::Other(Effects { steers: true, ..Effects::default() }))
            }
            "{" if is_one_group(lexemes) => {
                return block.extend(self.block(&rest[..rest.len() - 1], has_value, depth + 1));
            }
            "if" => self.conditional(lexemes, has_value, depth, block),
            "return" if rest.is_empty() => Some(Statement::Leave),
            "return" if self.is_rust && rest[0].is("if") => {
                return self.add(rest, true, depth + 1, block);
            }
            "return" => return self.add_return(rest, block),
            "break" | "continue" if !self.is_rust => Some(Statement::Leave),
            _ => self.call(lexemes).or_else(|| self.assignment(lexemes, block)),
        };
        if statement.is_none() && has_value && may_be_token(lexemes) {
            return self.add_return(lexemes, block);
        }
        block.push(Spanned { value: statement.unwrap_or_else(|| self.other(lexemes)), span });
    }

    fn conditional(
        &self,
        lexemes: &[Lexeme],
        has_value: bool,
        depth: usize,
        block: &mut Block,
    ) -> Option<Statement> {
        let body = match self.is_rust {
            true => outside_brackets(lexemes).find(|&at| lexemes[at].is("{"))?,
            false => lex::closing(lexemes, 1)? + 1,
        };
        // An `else` belongs to the nearest `if` that has none.
        let mut open_ifs = 0;
        let otherwise = outside_brackets(lexemes).filter(|&at| at >= body).find(|&at| {
            open_ifs += i32::from(lexemes[at].is("if")) - i32::from(lexemes[at].is("else"));
            open_ifs < 0
        });
        let branches = match otherwise {
            Some(at) => [&lexemes[body..at], &lexemes[at + 1..]],
            None => [&lexemes[body..], &[]],
        };
        let has_value = has_value && otherwise.is_some();
        let branches = branches.map(|branch| self.block(branch, has_value, depth + 1));
        let mut effects = self.helpers.effects(lexemes);
        let returns = |statement: &Spanned<Statement>| match &statement.value {
            Statement::If(.., effects) => effects.steers,
            other => matches!(other, Statement::Return(_) | Statement::Leave),
        };
        effects.steers |= branches.iter().flatten().any(returns);
        Some(Statement::If(self.expression(&lexemes[1..body], block), branches, effects))
    }

    /// One of flex's calls, by its Rust or its C name.
    fn call(&self, lexemes: &[Lexeme]) -> Option<Statement> {
        let (name, arguments) = match lexemes.iter().position(|lexeme| lexeme.is("(")) {
            Some(open) if is_one_group(&lexemes[open..]) => {
                (joined(&lexemes[..open]), &lexemes[open + 1..lexemes.len() - 1])
            }
            _ => (lexemes[0].text.to_owned(), &lexemes[1..]),
        };
        // A reentrant C scanner passes itself as a second argument.
        let comma = outside_brackets(arguments).find(|&at| arguments[at].is(","));
        let first = || {
            Expression::read(&arguments[..comma.unwrap_or(arguments.len())], self.is_rust)
                .unwrap_or(Expression::Unknown)
        };
        Some(match name.as_str() {
            "yy.begin" | "BEGIN" => Statement::Begin(first()),
            "yy.push_state" | "yy_push_state" => Statement::Push(first()),
            "yy.pop_state" | "yy_pop_state" => Statement::Pop,
            "yy.less" | "yyless" => Statement::Less(first()),
            "yy.more" | "yymore" => Statement::More,
            "yy.echo" | "ECHO" => Statement::Echo,
            "yyreject!" | "REJECT" => Statement::Reject,
            "yyterminate!" | "yyterminate" => Statement::Terminate,
            "yyerror!" | "yyerror" => {
                let quoted = arguments.iter().find(|lexeme| lexeme.text.starts_with('"'));
                let message = quoted.and_then(|lexeme| rust::literal_text(lexeme.text));
                Statement::Fail(message.unwrap_or_else(|| "the scanner reports an error".into()))
            }
            _ => return None,
        })
    }

    fn assignment(&self, lexemes: &[Lexeme], block: &mut Block) -> Option<Statement> {
        let Some(at) = assignment_sign(lexemes) else {
            let step = Expression::read(lexemes, self.is_rust)
                .filter(|e| matches!(e, Expression::Step { .. }));
            return step.map(Statement::Evaluate);
        };
        let name = variable(&lexemes[..at])?;
        let operator = match lexemes[at].text {
            "=" => None,
            "+=" => Some("+"),
            "-=" => Some("-"),
            _ => return None,
        };
        let mut value = self.expression(&lexemes[at + 1..], block);
        if let Some(operator) = operator {
            value = Expression::binary(operator, Expression::Variable(name.clone()), value);
        }
        Some(Statement::Assign(name, value))
    }

    /// An expression that cannot be read is a statement of its own, for its effects.
    fn expression(&self, lexemes: &[Lexeme], block: &mut Block) -> Expression {
        Expression::read(lexemes, self.is_rust).unwrap_or_else(|| {
            self.add_effects(lexemes, block);
            Expression::Unknown
        })
    }

    fn add_effects(&self, lexemes: &[Lexeme], block: &mut Block) {
        let value = Statement::Other(self.helpers.effects(lexemes));
        block.push(Spanned { value, span: self.span(lexemes) });
    }

    fn other(&self, lexemes: &[Lexeme]) -> Statement {
        let mut effects = self.helpers.effects(lexemes);
        // A macro from a header may well return.
        let name = lexemes[0].text;
        let is_macro = lexemes[0].kind == LexemeKind::Word && !name.contains(char::is_lowercase);
        let is_call = lexemes.len() == 1 || is_one_group(&lexemes[1..]);
        effects.steers |= !self.is_rust && is_macro && is_call && !self.helpers.defines(name);
        Statement::Other(effects)
    }

    fn add_return(&self, mut value: &[Lexeme], block: &mut Block) {
        self.add_effects(value, block);
        let span = self.span(value);
        while value.len() > 2 && value[0].is("(") {
            let Some(close) = lex::closing(value, 0) else { break };
            let is_cast =
                !self.is_rust && value[1..close].iter().all(|l| l.kind == LexemeKind::Word);
            value = match close + 1 == value.len() {
                true => &value[1..close],
                false if is_cast => &value[close + 1..],
                false => break,
            };
        }
        let returned = match joined(value).as_str() {
            "0" | "EOF" | "YY_NULL" if !self.is_rust => None,
            "YYEOF" => None,
            "yytext" => Some(Returned::Text),
            "yytext[0]" | "*yytext" | "yytext[0]aschar" | "yytext.chars().next().unwrap()" => {
                Some(Returned::FirstCharacter)
            }
            _ => Some(Returned::Token(token(value, &self.code.text, self.is_rust))),
        };
        block.push(Spanned {
            value: returned.map_or(Statement::Terminate, Statement::Return),
            span,
        });
    }

    fn span(&self, lexemes: &[Lexeme]) -> Span {
        let ends = lexemes.first().zip(lexemes.last());
        ends.map_or(self.code.span, |(first, last)| self.code.span.part(first.start..last.end()))
    }
}

/// The token that the expression `value`, which is part of `source`, stands for.
pub fn token(value: &[Lexeme], source: &str, is_rust: bool) -> TokenKind {
    let written = value.first().zip(value.last()).map_or("", |(a, z)| &source[a.start..z.end()]);
    let open = value.iter().position(|lexeme| lexeme.nesting() > 0).unwrap_or(value.len());
    let (path, arguments) = value.split_at(open);
    let is_path = variable(path).is_some() && (arguments.is_empty() || is_one_group(arguments));
    let name = path.last().filter(|_| is_path).map_or("", |last| last.text);
    if let Some(name) = name.strip_prefix("make_").filter(|_| !is_rust) {
        return TokenKind::Named(name.into());
    }
    let is_quoted =
        value.len() <= 2 && value.last().is_some_and(|last| last.kind == LexemeKind::Quoted);
    let is_variant = is_path && (name.starts_with(char::is_uppercase) || path[0].is("Token"));
    match rust::literal_text(if is_quoted { written } else { "" }) {
        Some(text) => TokenKind::Literal(text),
        None if is_variant && (is_rust || arguments.is_empty()) => TokenKind::Named(name.into()),
        None if matches!(value, [only] if only.kind == LexemeKind::Number) => {
            TokenKind::Named(written.into())
        }
        None => TokenKind::Computed(Vec::from_iter(written.split_whitespace()).join(" ")),
    }
}

fn assignment_sign(lexemes: &[Lexeme]) -> Option<usize> {
    outside_brackets(lexemes).find(|&at| ASSIGNMENTS.contains(&lexemes[at].text))
}

/// Whether an expression at the end of a Rust action may have a value. Only rustc knows its type.
fn may_be_token(lexemes: &[Lexeme]) -> bool {
    const WITHOUT_VALUE: [&str; 17] = [
        "for",
        "while",
        "if",
        "print",
        "println",
        "eprint",
        "eprintln",
        "assert",
        "assert_eq",
        "drop",
        "push",
        "push_str",
        "clear",
        "extend",
        "extend_from_slice",
        "truncate",
        "()",
    ];
    let call = outside_brackets(lexemes).filter(|&at| at > 0 && lexemes[at].is("(")).last();
    let names = [lexemes[0].text, call.map_or("", |open| lexemes[open - 1].text), &joined(lexemes)];
    assignment_sign(lexemes).is_none() && !names.iter().any(|name| WITHOUT_VALUE.contains(name))
}
