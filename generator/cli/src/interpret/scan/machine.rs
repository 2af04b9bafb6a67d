//! The loop of `yylex`, over a whole input.

use super::action::{Block, Reader, Returned, Statement};
use super::effects::{self, Effects, Helpers};
use super::expression::{Expression, Variables, outside_brackets};
use super::matcher::Matcher;
use super::{CONDITION, Kind, MATCH_LENGTH, Token};
use crate::interpret::input::Input;
use anoa::internal::code::Code;
use anoa::internal::code::Language;
use anoa::internal::code::lex::{self, Lexeme};
use anoa::internal::link::LoadedScanner;
use anoa::internal::scanner::syntax::ScannerSpec;
use anoa::internal::source::{Diagnostic, Diagnostics, Sources, Span, Spanned};
use std::ops::Range;

/// A scanner that runs this many actions at one place is taken to be in a loop.
const MOST_IDLE_ACTIONS: usize = 100_000;

/// The tokens, and whether the scan came to its end.
pub fn run(
    scanner: &LoadedScanner,
    input: &Input,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> (Vec<Token>, bool) {
    let spec = &scanner.spec;
    let is_rust = &(spec.language == Language::Rust);
    let helpers = Helpers::new(spec, *is_rust);
    let read =
        |code, has_value| Reader { code, helpers: &helpers, is_rust: *is_rust }.read(has_value);
    let actions = Vec::from_iter(spec.actions.iter().map(|code| read(code, true)));
    let user_action = spec.user_action.as_ref().map_or(Vec::new(), |code| read(code, false));
    let mut machine = Machine {
        matcher: Matcher::new(&scanner.dfa, &input.bytes, scanner.scanner.is_bytes),
        variables: initial_variables(spec, *is_rust),
        text: 0..0,
        keeps_text: false,
        condition: 0,
        stack: Vec::new(),
        tokens: Vec::new(),
        unmatched: None,
        scanner,
        input,
        sources,
        diagnostics,
    };
    let outcome = machine.scan(&actions, &user_action);
    machine.report_unmatched();
    (machine.tokens, diagnostics.ok(outcome).is_some())
}

struct Machine<'a> {
    scanner: &'a LoadedScanner,
    input: &'a Input,
    sources: &'a Sources,
    diagnostics: &'a mut Diagnostics,
    matcher: Matcher<'a>,
    variables: Variables,
    /// `yytext`; the next match starts at its end.
    text: Range<usize>,
    keeps_text: bool,
    condition: usize,
    stack: Vec<usize>,
    tokens: Vec<Token>,
    /// A run of characters that no rule matches, which is still to be reported.
    unmatched: Option<Range<usize>>,
}

/// How a block ends.
#[derive(PartialEq)]
enum Flow {
    Onward,
    Left,
    Rejected,
    Terminated,
}

/// An error that ends the scan.
type Followed<T> = Result<T, Diagnostic>;

impl Machine<'_> {
    fn scan(&mut self, actions: &[Block], user_action: &Block) -> Followed<()> {
        let scanner = &self.scanner.scanner;
        let (mut furthest, mut idle) = (0, 0);
        loop {
            let at = self.text.end;
            let start = if std::mem::take(&mut self.keeps_text) { self.text.start } else { at };
            let (mut flow, mut last_action) = (Flow::Rejected, 0);
            if at < self.input.bytes.len() {
                for (rule, end) in self.matcher.matches(at, self.condition) {
                    self.text = start..self.matcher.head_end(rule, at..end);
                    last_action = scanner.rules[rule].action;
                    flow = match self.block(user_action)? {
                        Flow::Onward => self.block(&actions[last_action])?,
                        flow => flow,
                    };
                    if flow != Flow::Rejected {
                        break;
                    }
                }
                if flow == Flow::Rejected {
                    self.skip_unmatched(at);
                }
            } else {
                let Some(action) = scanner.eof_actions[self.condition] else { return Ok(()) };
                let (condition, variables, stacked, tokens) =
                    (self.condition, self.variables.clone(), self.stack.len(), self.tokens.len());
                (self.text, last_action) = (start..at, action);
                flow = self.block(&actions[action])?;
                // One that gave a token runs again, unless it could only give the same.
                let is_endless = self
                    .scanner
                    .code
                    .actions
                    .get(action)
                    .is_none_or(|own| !own.repeats_at_eof(None));
                let has_changed = self.variables != variables || self.stack.len() != stacked;
                let runs_again = self.tokens.len() > tokens && has_changed && !is_endless;
                // Another start condition may have its own `<<EOF>>` rule.
                if self.condition == condition && !runs_again {
                    return Ok(());
                }
            }
            if flow == Flow::Terminated {
                return Ok(());
            }
            idle = if self.text.end > furthest { 0 } else { idle + 1 };
            furthest = furthest.max(self.text.end);
            if idle > MOST_IDLE_ACTIONS + self.stack.len().min(furthest) {
                let place = self.scanner.spec.actions[last_action].span;
                return Err(self.error(place, "the scanner does not get on in its input"));
            }
        }
    }

    fn block(&mut self, block: &Block) -> Followed<Flow> {
        for Spanned { value, span } in block {
            match self.statement(value, *span)? {
                Flow::Onward => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::Onward)
    }

    fn statement(&mut self, statement: &Statement, span: Span) -> Followed<Flow> {
        match statement {
            Statement::Return(returned) => {
                let kind = self.kind(returned);
                self.tokens.push(Token { kind, range: self.text.clone(), action: span });
                return Ok(Flow::Left);
            }
            Statement::Leave => return Ok(Flow::Left),
            Statement::Terminate => return Ok(Flow::Terminated),
            Statement::Reject => return Ok(Flow::Rejected),
            Statement::Fail(message) => {
                self.report(message, span);
                return Ok(Flow::Left);
            }
            Statement::Echo => self.echo(self.text.clone(), span),
            Statement::More => self.keeps_text = true,
            Statement::Less(length) => {
                let length = self.known(length, usize::MAX, span)?.min(self.text.len());
                let end = self.text.start + length;
                // A character is kept whole.
                self.text.end = match self.scanner.scanner.is_bytes {
                    true => end,
                    false => self.input.span(end..end, self.sources).end,
                };
            }
            Statement::Begin(condition) | Statement::Push(condition) => {
                let condition = self.known(condition, self.scanner.spec.conditions.len(), span)?;
                self.stack
                    .extend(matches!(statement, Statement::Push(_)).then_some(self.condition));
                self.condition = condition;
            }
            Statement::Pop => match self.stack.pop() {
                Some(condition) => self.condition = condition,
                None => self.report("nothing is open for this to close", span),
            },
            Statement::Assign(name, value) => match self.evaluate(value) {
                Some(value) => _ = self.variables.insert(name.clone(), value),
                None => _ = self.variables.remove(name),
            },
            Statement::Evaluate(expression) => _ = self.evaluate(expression),
            Statement::If(condition, [then, otherwise], effects) => {
                match self.evaluate(condition) {
                    Some(0) => return self.block(otherwise),
                    Some(_) => return self.block(then),
                    None => self.pass_over(effects, span)?,
                }
            }
            Statement::Other(effects) => self.pass_over(effects, span)?,
        }
        Ok(Flow::Onward)
    }

    fn kind(&self, returned: &Returned) -> Kind {
        let mut characters = self.matcher.characters(self.text.clone()).map(|(c, _)| c);
        match returned {
            Returned::Token(kind) => kind.clone(),
            Returned::Text => Kind::Literal(self.input.text(self.text.clone())),
            Returned::FirstCharacter => Kind::Literal(characters.next().into_iter().collect()),
        }
    }

    fn evaluate(&mut self, expression: &Expression) -> Option<i64> {
        let conditions = &self.scanner.spec.conditions;
        let given = |name: &str| match name {
            _ if MATCH_LENGTH.contains(&name) => Some(self.text.len()),
            _ if CONDITION.contains(&name) => Some(self.condition),
            _ => conditions.iter().position(|condition| condition.name.value == name),
        };
        expression.evaluate(&mut self.variables, &|name| given(name).map(|value| value as i64))
    }

    /// The value of `expression`, which has to be below `bound`.
    fn known(&mut self, expression: &Expression, bound: usize, span: Span) -> Followed<usize> {
        let value = self.evaluate(expression).ok_or_else(|| self.beyond(span))?;
        let fitting = usize::try_from(value).ok().filter(|&value| value < bound);
        fitting.ok_or_else(|| {
            self.error(span, &format!("the argument is {value}, which is out of range"))
        })
    }

    fn pass_over(&mut self, effects: &Effects, span: Span) -> Followed<()> {
        effects.forget(&mut self.variables);
        if effects.steers { Err(self.beyond(span)) } else { Ok(()) }
    }

    fn skip_unmatched(&mut self, at: usize) {
        let mut characters = self.matcher.characters(at..self.input.bytes.len());
        self.text = at..characters.next().map_or(self.input.bytes.len(), |(_, range)| range.end);
        let spec = &self.scanner.spec;
        if spec.options.echoes_unmatched.unwrap_or(spec.language == Language::C) {
            return self.echo(self.text.clone(), spec.separator);
        }
        match &mut self.unmatched {
            Some(run) if run.end == at => run.end = self.text.end,
            _ => {
                self.report_unmatched();
                self.unmatched = Some(self.text.clone());
            }
        }
    }

    fn report_unmatched(&mut self) {
        let Some(range) = self.unmatched.take() else { return };
        let (span, text) = (self.input.span(range.clone(), self.sources), self.input.text(range));
        if self.sources.is_latin1(span.file) && !text.is_ascii() {
            return self.sources.require_known_encoding(span, self.diagnostics);
        }
        let start = String::from_iter(text.chars().take(20));
        self.diagnostics.push(Diagnostic::error(span, format!("no rule matches {start:?}")));
    }

    fn echo(&mut self, range: Range<usize>, action: Span) {
        match self.tokens.last_mut() {
            Some(last) if last.kind == Kind::Echo && last.range.end == range.start => {
                last.range.end = range.end;
            }
            _ => self.tokens.push(Token { kind: Kind::Echo, range, action }),
        }
    }

    /// A lexical error, after which the scan goes on.
    fn report(&mut self, message: &str, action: Span) {
        let error = Diagnostic::error(self.place(), message);
        self.diagnostics.push(error.also(action, "reported here"));
    }

    fn beyond(&self, span: Span) -> Diagnostic {
        self.error(span, "the interpreter cannot follow this action")
            .label("what this does to the scan is only known once it is compiled")
    }

    fn error(&self, span: Span, message: &str) -> Diagnostic {
        Diagnostic::error(span, message).also(self.place(), "while scanning this")
    }

    fn place(&self) -> Span {
        self.input.span(self.text.clone(), self.sources)
    }
}

/// Each `%field` that starts with a number or a flag, or each such global of a C scanner.
fn initial_variables(spec: &ScannerSpec, is_rust: bool) -> Variables {
    let constant = |lexemes: &[Lexeme]| {
        Expression::read(lexemes)?.evaluate(&mut Variables::new(), &|name| {
            spec.conditions
                .iter()
                .position(|own| own.name.value == name)
                .map(|number| number as i64)
        })
    };
    let field = |code: &Code| {
        let lexemes = effects::lexemes(code.text.trim_end().trim_end_matches(','), true);
        let sign = lexemes.iter().position(|lexeme| lexeme.is("="))?;
        Some((format!("yy.{}", lexemes[0].text), constant(&lexemes[sign + 1..])?))
    };
    let mut variables = Variables::from_iter(spec.fields.iter().filter_map(field));
    for code in spec.prologue.iter().filter(|_| !is_rust) {
        let lexemes = effects::lexemes(&code.text, false);
        let is_type = |&at: &usize| {
            matches!(lexemes[at].text, "int" | "unsigned" | "long" | "bool" | "size_t")
                && (at == 0 || !lexemes[at - 1].is("extern"))
        };
        for at in outside_brackets(&lexemes).filter(is_type) {
            let value = match lexemes.get(at + 2).map(|lexeme| lexeme.text) {
                Some(";") => Some(0),
                Some("=") if lex::reads(&lexemes, at + 4, &[";"]) => {
                    constant(&lexemes[at + 3..at + 4])
                }
                _ => None,
            };
            variables.extend(value.map(|value| (lexemes[at + 1].text.to_owned(), value)));
        }
    }
    variables
}
