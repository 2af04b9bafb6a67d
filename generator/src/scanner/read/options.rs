//! `%option`.

use super::{Read, Reader};
use crate::source::{Diagnostic, Span};

const HEEDED: [&str; 10] = [
    "bytes",
    "stream",
    "default",
    "reject",
    "case-insensitive",
    "caseless",
    "case-sensitive",
    "caseful",
    "lex-compat",
    "posix-compat",
];

/// These ask for a call that is always there, or for what anoa always does.
const GRANTED: [&str; 7] = ["stack", "yylineno", "yymore", "warn", "8bit", "unput", "input"];

/// With all that start with `yy`: options for flex's C output.
const INERT: [&str; 35] = [
    "7bit",
    "align",
    "always-interactive",
    "ansi-definitions",
    "ansi-prototypes",
    "array",
    "backup",
    "batch",
    "bison-bridge",
    "bison-locations",
    "c++",
    "debug",
    "ecs",
    "extra-type",
    "fast",
    "full",
    "header",
    "header-file",
    "interactive",
    "line",
    "main",
    "meta-ecs",
    "never-interactive",
    "outfile",
    "perf-report",
    "pointer",
    "prefix",
    "read",
    "reentrant",
    "stdinit",
    "stdout",
    "tables-file",
    "tables-verify",
    "unistd",
    "verbose",
];

impl Reader<'_> {
    pub(super) fn options(&mut self) -> Read {
        while !self.at_line_end()? {
            let start = self.cursor.at;
            let word = self.cursor.eat_while(|c| c.is_alphanumeric() || "_-+".contains(c));
            if word.is_empty() {
                return Err(self.expected("an option"));
            }
            let outcome = self.option(&word.to_lowercase(), self.cursor.span_from(start));
            self.diagnostics.ok(outcome);
            self.cursor.eat_blanks();
            if self.cursor.eat("=") {
                self.cursor.eat_blanks();
                let is_quoted = self.cursor.eat("\"");
                self.cursor
                    .eat_while(|c| !matches!(c, '"' | '\n') && (is_quoted || !c.is_whitespace()));
                if is_quoted && !self.cursor.eat("\"") {
                    return Err(self.expected("a closing quote"));
                }
            }
            self.cursor.eat(",");
        }
        Ok(())
    }

    fn option(&mut self, word: &str, span: Span) -> Read {
        let name = word.trim_start_matches("no");
        let is_on = (word.len() - name.len()).is_multiple_of(4);
        let options = &mut self.spec.options;
        match name {
            "bytes" => options.bytes = is_on,
            "stream" => options.stream = is_on,
            "default" => options.echoes_unmatched = Some(is_on),
            "reject" => options.reject = is_on,
            "case-insensitive" | "caseless" => options.case_insensitive = is_on,
            "case-sensitive" | "caseful" => options.case_insensitive = !is_on,
            "lex-compat" => options.lex_compat = is_on,
            "posix-compat" => options.posix_compat = is_on,
            _ if is_on && GRANTED.contains(&name) => self.evidence.hint_at_c(),
            _ if GRANTED.contains(&name) || INERT.contains(&name) || name.starts_with("yy") => {
                self.spec.inert.push(span);
                self.evidence.hint_at_c();
            }
            _ => {
                let known = HEEDED.into_iter().chain(GRANTED).chain(INERT);
                return Err(Diagnostic::error(span, format!("unknown option `{word}`"))
                    .suggest(name, known));
            }
        }
        if matches!(name, "bytes" | "stream") {
            self.evidence.only_rust_has_this();
        }
        Ok(())
    }
}
