//! The first section: definitions, directives and code.

use super::{Read, Reader};
use crate::syntax::{Condition, Definition};
use anoa_base::code::lex::{Dialect, Lexemes};
use anoa_base::code::{Code, ParamScope};
use anoa_base::math::CollectVec;
use anoa_base::source::{Cursor, Diagnostic, Span};

const SUGGESTED: [&str; 10] = [
    "include",
    "option",
    "top",
    "field",
    "token-type",
    "user-action",
    "offside",
    "brackets",
    "lex-param",
    "param",
];

impl Reader<'_> {
    pub(super) fn definitions_line(&mut self) -> Read {
        let start = self.cursor.at;
        if self.cursor.sees("#line ") || self.at_line_end()? {
            return Ok(());
        } else if self.cursor.sees("%{") {
            let code = self.block()?;
            self.spec.prologue.push(code);
            // flex drops the rest of the line, as in `%};`.
            while self.cursor.eat(";") {}
            if self.dialect == Dialect::Rust && !self.at_line_end()? {
                let warning =
                    Diagnostic::warning(self.cursor.here(), "text behind `%}` has no effect");
                self.diagnostics.push(warning);
            }
            return Ok(());
        } else if self.cursor.sees("%%") {
            return Err(Diagnostic::error(self.cursor.here(), "`%%` has to start its line"));
        } else if self.cursor.text[start..].starts_with([' ', '\t']) {
            let code = self.indented_code();
            self.spec.prologue.push(code);
        } else if self.cursor.eat("%") {
            self.directive()?;
        } else {
            return self.definition();
        }
        if self.at_line_end()? { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    fn definition(&mut self) -> Read {
        let name = self.name().ok_or_else(|| self.expected("a definition, a directive or `%%`"))?;
        self.cursor.eat_blanks();
        let start = self.cursor.at;
        let end = start + self.cursor.eat_line().trim_end().len();
        if start == end {
            return Err(self.expected(&format!("a pattern for `{}`", name.value)));
        }
        let pattern = Span::new(self.cursor.file, start..end);
        // What is wrong with it is reported where it is used.
        let mut words = Cursor::new(pattern.file, &self.cursor.text[..end]);
        words.at = start;
        while !words.is_done()
            && crate::pattern::skip(&mut words, &mut self.spec.definition_uses).is_ok()
        {
            words.bump();
        }
        self.spec.definitions.push(Definition { name, pattern });
        Ok(())
    }

    fn directive(&mut self) -> Read {
        let start = self.cursor.at - 1;
        let name = self.cursor.eat_while(|c| c.is_alphabetic() || c == '-' || c == '_');
        let (name, span) = (name.to_lowercase().replace('_', "-"), self.cursor.span_from(start));
        self.cursor.eat_blanks();
        match name.as_str() {
            "option" => return self.options(),
            "include" => self.include(start)?,
            "top" => {
                let code = self.braced()?;
                self.spec.prologue.push(code);
                return Ok(());
            }
            // Table sizes and the type of `yytext`, from the days of lex.
            "a" | "e" | "k" | "n" | "o" | "p" | "r" | "c" | "array" | "pointer" => {
                self.cursor.eat_line();
                self.spec.inert.push(span);
                return Ok(());
            }
            _ if name.starts_with(['s', 'x']) => return self.conditions(name.starts_with('x')),
            "field" => {
                let field = self.braced()?;
                self.spec.fields.push(field);
            }
            "user-action" => {
                let action = self.braced()?;
                set_once(&mut self.spec.user_action, action, span)?;
            }
            "token-type" => {
                let ty = Code::read_tag(&mut self.cursor)?;
                set_once(&mut self.spec.token_type, ty, span)?;
            }
            "offside" => {
                let tokens = self.tokens().try_into().map_err(|_| {
                    Diagnostic::error(
                        span,
                        "expected three tokens: `%offside NEWLINE INDENT DEDENT`",
                    )
                })?;
                set_once(&mut self.spec.offside, tokens, span)?;
            }
            "brackets" => match self.tokens().as_chunks() {
                (pairs @ [_, ..], []) => self.spec.brackets.extend_from_slice(pairs),
                _ => {
                    return Err(Diagnostic::error(
                        span,
                        "expected pairs of tokens: `%brackets '(' ')'`",
                    ));
                }
            },
            _ => {
                let scope =
                    ParamScope::of_directive(&name).filter(|&scope| scope != ParamScope::Parser);
                let scope = scope.ok_or_else(|| {
                    Diagnostic::error(span, format!("unknown directive `%{name}`"))
                        .suggest(&name, SUGGESTED)
                })?;
                while self.spec.params.is_empty() || !self.at_line_end()? {
                    let param = self.braced()?;
                    self.spec.params.push((scope, param));
                }
            }
        }
        Ok(())
    }

    fn conditions(&mut self, is_exclusive: bool) -> Read {
        loop {
            let name = self.name().ok_or_else(|| self.expected("the name of a start condition"))?;
            self.add_condition(Condition { name, is_exclusive });
            self.cursor.eat(",");
            if self.at_line_end()? {
                return Ok(());
            }
        }
    }

    fn braced(&mut self) -> Read<Code> {
        self.cursor.eat_while(char::is_whitespace);
        if !self.cursor.sees("{") {
            return Err(self.expected("`{ … }`"));
        }
        Code::read_braced(&mut self.cursor, self.dialect)
    }

    /// The rest of the line as tokens: literals, names or paths, between blanks or commas.
    fn tokens(&mut self) -> Vec<Code> {
        let start = self.cursor.at;
        self.cursor.eat_line();
        let line = Code::behind(&self.cursor, start);
        let mut ranges = Vec::<std::ops::Range<usize>>::new();
        for lexeme in Lexemes::new(&line.text, Dialect::Rust).filter(|lexeme| !lexeme.is(",")) {
            match ranges.last_mut() {
                Some(last) if last.end == lexeme.start => last.end = lexeme.end(),
                _ => ranges.push(lexeme.range()),
            }
        }
        ranges.into_iter().map(|range| line.part(range)).collect_vec()
    }
}

fn set_once<T>(slot: &mut Option<T>, value: T, directive: Span) -> Read {
    match slot.replace(value) {
        Some(_) => Err(Diagnostic::error(directive, "this directive may stand only once")),
        None => Ok(()),
    }
}
