//! The rules section.

use super::{Read, Reader};
use crate::code::Code;
use crate::code::lex::{self, Dialect, Kind, Lexemes};
use crate::limits::Limit;
use crate::math::Arrange;
use crate::scanner::pattern;
use crate::scanner::syntax::RuleSpec;
use crate::source::{Diagnostic, Span};

/// An open `<A,B>{`, with the conditions of the scopes around it too.
struct Scope {
    conditions: Vec<usize>,
    opening: Span,
}

impl Reader<'_> {
    /// Says whether a second `%%` ends the section.
    pub(super) fn rules_section(&mut self) -> bool {
        let mut scopes = Vec::new();
        let has_epilogue = self.section(|reader| reader.rules_line(&mut scopes)).is_some();
        for Scope { opening, .. } in scopes {
            self.diagnostics.push(Diagnostic::error(opening, "this scope has no `}`"));
        }
        if let Some(last) =
            self.spec.rules.last().filter(|last| last.action == self.spec.actions.len())
        {
            let message = "this rule shares the next rule's action, but it is the last";
            self.diagnostics.push(Diagnostic::error(last.pattern, message));
        }
        has_epilogue
    }

    fn rules_line(&mut self, scopes: &mut Vec<Scope>) -> Read {
        let is_indented = self.cursor.sees(" ") || self.cursor.sees("\t");
        let is_code = is_indented && self.spec.rules.is_empty() && scopes.is_empty();
        while !self.at_line_end()? {
            if self.cursor.sees("%{") || is_code {
                let code =
                    if self.cursor.sees("%{") { self.block()? } else { self.indented_code() };
                self.local_code(&code);
            } else if !scopes.is_empty() && self.cursor.eat("}") {
                scopes.pop();
            } else {
                let mut conditions = self.prefix()?;
                conditions.extend(scopes.last().into_iter().flat_map(|scope| &scope.conditions));
                self.count_conditions(conditions.len())?;
                conditions.arrange();
                conditions.dedup();
                if conditions.is_empty() || !self.at_scope() {
                    return self.rule(conditions);
                }
                scopes.push(Scope { conditions, opening: self.cursor.here() });
                self.cursor.bump();
            }
        }
        Ok(())
    }

    /// C puts such code into `yylex`, where it declares locals.
    fn local_code(&mut self, code: &Code) {
        self.evidence.code(code);
        if !code.is_blank() {
            self.spec.unsupported.push(
                Diagnostic::error(code.span, "code among the rules has no place in a Rust scanner")
                    .note("before the first rule, an indented line is code; start a rule in column 1")
                    .help("keep state in a `%field`, and run code before each action with `%user-action`"),
            );
        }
    }

    /// `<A,B>` or `<*>`, and the white space behind it.
    fn prefix(&mut self) -> Read<Vec<usize>> {
        let mut conditions = Vec::new();
        if self.cursor.sees("<<EOF>>") || !self.cursor.eat("<") {
            return Ok(conditions);
        }
        loop {
            self.cursor.eat_while(char::is_whitespace);
            if self.cursor.eat("*") {
                self.count_conditions(self.spec.conditions.len())?;
                conditions.extend(0..self.spec.conditions.len());
            } else {
                let name = self.name().ok_or_else(|| {
                    self.expected("a start condition").help("to match a `<`, write `\"<\"`")
                })?;
                conditions.push(self.condition_numbers.get(&name.value).copied().unwrap_or_else(
                    || {
                        let known = self.spec.conditions.iter().map(|c| c.name.value.as_str());
                        let message =
                            format!("the start condition `{}` is not declared", name.value);
                        self.diagnostics.push(
                            Diagnostic::error(name.span, message).suggest(&name.value, known),
                        );
                        0
                    },
                ));
            }
            self.cursor.eat_while(char::is_whitespace);
            if self.cursor.eat(">") {
                self.cursor.eat_while(char::is_whitespace);
                return Ok(conditions);
            } else if !self.cursor.eat(",") {
                return Err(self.expected("`,` or `>`"));
            }
        }
    }

    fn count_conditions(&mut self, count: usize) -> Read {
        self.listed_conditions += count;
        if self.listed_conditions / 2 <= self.limits.get(Limit::NfaStates) {
            return Ok(());
        }
        let (place, what) =
            (self.cursor.here(), "too many rules are active in too many conditions");
        self.cursor.at = self.cursor.text.len();
        Err(self.limits.refusal(Limit::NfaStates, place, what))
    }

    /// Whether a `{` opens a scope here, and not a `{name}`.
    fn at_scope(&self) -> bool {
        let mut ahead = self.cursor.clone();
        ahead.eat("{") && (ahead.eat_while(pattern::is_name_char).is_empty() || !ahead.sees("}"))
    }

    fn rule(&mut self, conditions: Vec<usize>) -> Read {
        let start = self.cursor.at;
        let is_eof = self.cursor.eat("<<EOF>>");
        if !is_eof {
            pattern::skip(&mut self.cursor)?;
        } else if conditions.is_empty() {
            self.count_conditions(self.spec.conditions.len())?;
        }
        let (pattern, action) = (self.cursor.span_from(start), self.spec.actions.len());
        self.cursor.eat_blanks();
        if !self.cursor.sees("|") {
            let code = if self.cursor.sees("%{") { self.block()? } else { self.action()? };
            self.spec.actions.push(code);
        }
        self.spec.rules.push(RuleSpec { conditions, is_eof, pattern, action });
        Ok(())
    }

    /// An action ends at the first line end outside its brackets.
    fn action(&mut self) -> Read<Code> {
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let (mut lexemes, mut depth, mut end) = (Vec::new(), 0, rest.len());
        for lexeme in Lexemes::new(rest, self.dialect).with_line_ends() {
            if !lexeme.is("\n") {
                let counts = self.dialect == Dialect::Rust || matches!(lexeme.text, "{" | "}");
                depth += if counts { lexeme.nesting() } else { 0 };
                lexemes.push(lexeme);
            } else if depth <= 0 {
                end = lexeme.start;
                break;
            }
        }
        self.cursor.at += end;
        let whole = Code::behind(&self.cursor, start);
        let unclosed = lexemes.last().filter(|last| last.kind == Kind::Unclosed);
        if depth > 0 || unclosed.is_some() {
            let error =
                Diagnostic::error(whole.span.part(lexemes[0].range()), "this action does not end");
            return Err(match unclosed {
                Some(open) => error.also(whole.span.part(open.range()), "this is never closed"),
                None => error.label("a bracket from here on is never closed"),
            });
        }
        let block_end = lex::closing(&lexemes, 0)
            .filter(|&close| lexemes[0].is("{") && lexemes[close + 1..].iter().all(|l| l.is(";")));
        Ok(whole.part(match block_end {
            Some(close) => lexemes[0].end()..lexemes[close].start,
            None => 0..lexemes.last().map_or(0, |last| last.end()),
        }))
    }
}
