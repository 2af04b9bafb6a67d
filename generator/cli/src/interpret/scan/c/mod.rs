//! Reads the actions and globals of a scanner in C. There is no parser of C here, so it goes by lexemes.

mod effects;
mod lexemes;

pub use effects::helpers;

use super::Kind;
use super::action::{Block, Effects, Helpers, NO_MESSAGE, Returned, Statement};
use super::expression::{Expression, Value, Variables, constant};
use anoa_base::code::Code;
use anoa_base::code::lex::{self, Lexeme, LexemeKind};
use anoa_base::source::{Span, Spanned};
use anoa_rust::literal_text;
use anoa_scanner::syntax::ScannerSpec;
use lexemes::{ASSIGNMENTS, expression, is_one_group, joined, lexemes, outside_brackets, variable};

pub fn action(code: &Code, helpers: &Helpers) -> Block {
    Reader { code, helpers }.block(&lexemes(&code.text), 0)
}

/// The token that a name or a literal stands for.
pub fn token(code: &Code) -> Kind {
    kind(&lexemes(&code.text), &code.text)
}

/// Each global that starts with a number or a flag.
pub fn variables(spec: &ScannerSpec) -> Variables {
    let mut variables = Variables::default();
    for code in &spec.prologue {
        let lexemes = lexemes(&code.text);
        let before = |at: usize| at.checked_sub(1).map_or("", |at| lexemes[at].text);
        let is_type = |&at: &usize| {
            matches!(lexemes[at].text, "int" | "unsigned" | "long" | "bool" | "size_t")
                && before(at) != "extern"
        };
        for at in outside_brackets(&lexemes).filter(is_type) {
            let value = match lexemes.get(at + 2).map(|lexeme| lexeme.text) {
                Some(";") => Some(Value::literal(0)),
                Some("=") if lex::reads(&lexemes, at + 4, &[";"]) => {
                    expression(&lexemes[at + 3..at + 4]).and_then(|it| constant(&it, spec))
                }
                _ => continue,
            };
            // The narrowest that C may make of each.
            let ty = match (before(at), lexemes[at].text) {
                ("short", _) => "short",
                ("unsigned", _) | (_, "unsigned" | "size_t") => "u32",
                (_, "bool") => "bool",
                _ => "i32",
            };
            variables.declare(lexemes[at + 1].text.into(), ty, value);
        }
    }
    variables
}

struct Reader<'a> {
    code: &'a Code,
    helpers: &'a Helpers,
}

/// Blocks that nest deeper are not looked into.
const DEEPEST: usize = 64;

impl Reader<'_> {
    fn block(&self, mut lexemes: &[Lexeme], depth: usize) -> Block {
        let mut block = Vec::new();
        while !lexemes.is_empty() {
            let (statement, rest) = lexemes.split_at(statement_length(lexemes));
            match statement {
                [own @ .., semicolon] if semicolon.is(";") => self.add(own, depth, &mut block),
                own => self.add(own, depth, &mut block),
            }
            lexemes = rest;
        }
        block
    }

    fn add(&self, lexemes: &[Lexeme], depth: usize, block: &mut Block) {
        let Some((first, rest)) = lexemes.split_first() else { return };
        let statement = match first.text {
            _ if depth > DEEPEST => {
                Some(Statement::Other(Effects { steers: true, ..Effects::default() }))
            }
            "{" if is_one_group(lexemes) => {
                return block.extend(self.block(&rest[..rest.len() - 1], depth + 1));
            }
            "if" => self.conditional(lexemes, depth, block),
            "return" if !rest.is_empty() => return self.add_return(rest, block),
            "return" | "break" | "continue" => Some(Statement::Leave),
            _ => call(lexemes).or_else(|| self.assignment(lexemes, block)),
        };
        block.push(Spanned {
            value: statement.unwrap_or_else(|| self.other(lexemes)),
            span: self.span(lexemes),
        });
    }

    fn conditional(
        &self,
        lexemes: &[Lexeme],
        depth: usize,
        block: &mut Block,
    ) -> Option<Statement> {
        let body = lex::closing(lexemes, 1)? + 1;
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
        let conditions = [self.expression(&lexemes[1..body], block), Expression::TRUE];
        let branches =
            conditions.into_iter().zip(branches.map(|branch| self.block(branch, depth + 1)));
        Some(Statement::choose(branches.collect(), self.effects(lexemes)))
    }

    fn assignment(&self, lexemes: &[Lexeme], block: &mut Block) -> Option<Statement> {
        let Some(at) =
            outside_brackets(lexemes).find(|&at| ASSIGNMENTS.contains(&lexemes[at].text))
        else {
            return expression(lexemes)
                .filter(|it| matches!(it, Expression::Step { .. }))
                .map(Statement::Evaluate);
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
        expression(lexemes).unwrap_or_else(|| {
            self.add_effects(lexemes, block);
            Expression::Unknown
        })
    }

    fn effects(&self, lexemes: &[Lexeme]) -> Effects {
        effects::effects(lexemes, self.helpers, true)
    }

    fn add_effects(&self, lexemes: &[Lexeme], block: &mut Block) {
        block.push(Spanned {
            value: Statement::Other(self.effects(lexemes)),
            span: self.span(lexemes),
        });
    }

    fn other(&self, lexemes: &[Lexeme]) -> Statement {
        let (mut effects, name) = (self.effects(lexemes), lexemes[0].text);
        // A macro from a header may well return.
        let is_macro = lexemes[0].kind == LexemeKind::Word && !name.contains(char::is_lowercase);
        let is_call = lexemes.len() == 1 || is_one_group(&lexemes[1..]);
        effects.steers |= is_macro && is_call && !self.helpers.contains_key(name);
        Statement::Other(effects)
    }

    fn add_return(&self, mut value: &[Lexeme], block: &mut Block) {
        self.add_effects(value, block);
        let span = self.span(value);
        while value.len() > 2 && value[0].is("(") {
            let Some(close) = lex::closing(value, 0) else { break };
            let is_cast = value[1..close].iter().all(|it| it.kind == LexemeKind::Word);
            value = match close + 1 == value.len() {
                true => &value[1..close],
                false if is_cast => &value[close + 1..],
                false => break,
            };
        }
        let value = match joined(value).as_str() {
            "0" | "EOF" | "YY_NULL" | "YYEOF" => Statement::Terminate,
            "yytext" => Statement::Return(Returned::Text),
            "yytext[0]" | "*yytext" => Statement::Return(Returned::FirstCharacter),
            _ => Statement::Return(Returned::Token(kind(value, &self.code.text))),
        };
        block.push(Spanned { value, span });
    }

    fn span(&self, lexemes: &[Lexeme]) -> Span {
        let ends = lexemes.first().zip(lexemes.last());
        ends.map_or(self.code.span, |(first, last)| self.code.span.part(first.start..last.end()))
    }
}

/// How many of `lexemes` the first statement has; at least one.
fn statement_length(lexemes: &[Lexeme]) -> usize {
    let is_compound = matches!(lexemes[0].text, "{" | "if" | "else" | "for" | "while" | "switch");
    let ends = outside_brackets(lexemes).filter_map(|at| match lexemes[at].text {
        ";" => Some(at + 1),
        "{" if is_compound => Some(lex::closing(lexemes, at)? + 1),
        _ => None,
    });
    { ends }.find(|&end| !lex::reads(lexemes, end, &["else"])).unwrap_or(lexemes.len())
}

/// One of flex's calls.
fn call(lexemes: &[Lexeme]) -> Option<Statement> {
    let (name, arguments) = match lexemes.iter().position(|lexeme| lexeme.is("(")) {
        Some(open) if is_one_group(&lexemes[open..]) => {
            (joined(&lexemes[..open]), &lexemes[open + 1..lexemes.len() - 1])
        }
        _ => (lexemes[0].text.to_owned(), &lexemes[1..]),
    };
    // A reentrant scanner passes itself as a second argument.
    let comma = outside_brackets(arguments).find(|&at| arguments[at].is(","));
    let first = || {
        expression(&arguments[..comma.unwrap_or(arguments.len())]).unwrap_or(Expression::Unknown)
    };
    Some(match name.as_str() {
        "BEGIN" => Statement::Begin(first()),
        "yy_push_state" => Statement::Push(first()),
        "yy_pop_state" => Statement::Pop,
        "yyless" => Statement::Less(first()),
        "yymore" => Statement::More,
        "ECHO" => Statement::Echo,
        "REJECT" => Statement::Reject,
        "yyterminate" => Statement::Terminate,
        "yyerror" => {
            let quoted = arguments.iter().find(|lexeme| lexeme.text.starts_with('"'));
            Statement::Fail(
                quoted.and_then(|lexeme| literal_text(lexeme.text)).unwrap_or(NO_MESSAGE.into()),
            )
        }
        _ => return None,
    })
}

/// The token that the expression `value`, which is part of `source`, stands for.
fn kind(value: &[Lexeme], source: &str) -> Kind {
    let written = value.first().zip(value.last()).map_or("", |(a, z)| &source[a.start..z.end()]);
    let open = value.iter().position(|lexeme| lexeme.nesting() > 0).unwrap_or(value.len());
    let (path, arguments) = value.split_at(open);
    let is_path = variable(path).is_some() && (arguments.is_empty() || is_one_group(arguments));
    let name = path.last().filter(|_| is_path).map_or("", |last| last.text);
    if let Some(name) = name.strip_prefix("make_") {
        return Kind::Named(name.into());
    }
    let is_quoted =
        value.len() <= 2 && value.last().is_some_and(|last| last.kind == LexemeKind::Quoted);
    let is_name = is_path && (name.starts_with(char::is_uppercase) || path[0].is("Token"));
    match literal_text(if is_quoted { written } else { "" }) {
        Some(text) => Kind::Literal(text),
        None if is_name && arguments.is_empty() => Kind::Named(name.into()),
        None if matches!(value, [only] if only.kind == LexemeKind::Number) => {
            Kind::Named(written.into())
        }
        None => Kind::computed(written),
    }
}
