//! `%option`.

use super::{Read, Reader};
use anoa_base::source::{Diagnostic, Span, Spanned};

const HEEDED: [&str; 13] = [
    "bytes",
    "stream",
    "feed",
    "max-token",
    "rewind",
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

/// flex's options that take a value. They are for its C output.
const VALUED: [&str; 8] =
    ["emit", "extra-type", "header", "header-file", "outfile", "prefix", "tables-file", "yyclass"];

/// Each leaves a function of flex's C output out, with `no` before it.
const FUNCTIONS: &str = "yyalloc yyrealloc yyfree yywrap yy_push_state yy_pop_state yy_top_state \
    yy_scan_buffer yy_scan_bytes yy_scan_string yyget_column yyset_column yyget_debug yyset_debug \
    yyget_extra yyset_extra yyget_in yyset_in yyget_out yyset_out yyget_leng yyget_text \
    yyget_lineno yyset_lineno yyget_lloc yyset_lloc yyget_lval yyset_lval yyinput yyunput";

/// The other options for flex's C output.
const INERT: [&str; 28] = [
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
    "ecs",
    "fast",
    "full",
    "interactive",
    "line",
    "main",
    "meta-ecs",
    "never-interactive",
    "perf-report",
    "pointer",
    "read",
    "reentrant",
    "stdinit",
    "stdout",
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
            let (word, span) = (word.to_lowercase(), self.cursor.span_from(start));
            if word == "max-token" {
                self.max_token(span)?;
                continue;
            }
            let outcome = self.option(&word, span);
            let is_known = self.diagnostics.ok(outcome).is_some();
            self.cursor.eat_blanks();
            if self.cursor.eat("=") {
                self.value()?;
                if is_known && !VALUED.contains(&word.as_str()) {
                    let message = format!("`{word}` takes no value");
                    let warning = Diagnostic::warning(self.cursor.span_from(start), message);
                    let opposite = word.strip_prefix("no").map_or(format!("no{word}"), Into::into);
                    let help = format!("this counts as `{word}`; its opposite is `{opposite}`");
                    self.diagnostics.push(warning.help(help));
                }
            }
            self.cursor.eat(",");
        }
        Ok(())
    }

    fn max_token(&mut self, span: Span) -> Read {
        self.cursor.eat_blanks();
        if !self.cursor.eat("=") {
            return Err(self.expected("`=` and a number of bytes"));
        }
        self.cursor.eat_blanks();
        let start = self.cursor.at;
        let digits = self.cursor.eat_while(|c| !c.is_whitespace() && c != ',');
        // It has to fit the `usize` of any target.
        let Some(value) = digits.parse::<u32>().ok().filter(|&it| it > 0) else {
            let message = format!("`max-token` is a number of bytes from 1 to {}", u32::MAX);
            return Err(Diagnostic::error(self.cursor.span_from(start), message));
        };
        self.values.set("max-token", value, span, self.diagnostics);
        self.spec.options.max_token = Some(Spanned { value: value as usize, span });
        self.cursor.eat(",");
        Ok(())
    }

    fn value(&mut self) -> Read {
        self.cursor.eat_blanks();
        let is_quoted = self.cursor.eat("\"");
        self.cursor.eat_while(|c| !matches!(c, '"' | '\n') && (is_quoted || !c.is_whitespace()));
        if is_quoted && !self.cursor.eat("\"") {
            Err(self.expected("a closing quote"))
        } else {
            Ok(())
        }
    }

    fn option(&mut self, word: &str, span: Span) -> Read {
        let name = word.trim_start_matches("no");
        let is_on = (word.len() - name.len()).is_multiple_of(4);
        let (name, is_on) = match name {
            "caseless" => ("case-insensitive", is_on),
            "case-sensitive" | "caseful" => ("case-insensitive", !is_on),
            _ => (name, is_on),
        };
        let for_c =
            || GRANTED.into_iter().chain(VALUED).chain(INERT).chain(FUNCTIONS.split_whitespace());
        let options = &mut self.spec.options;
        match name {
            "bytes" => options.bytes = is_on,
            "debug" => options.debug = is_on,
            "rewind" => options.rewind = is_on.then_some(span),
            "stream" => options.stream = is_on,
            "feed" => options.feed = is_on.then_some(span),
            "default" => {
                (options.echoes_unmatched, options.no_default) =
                    (Some(is_on), (!is_on).then_some(span))
            }
            "reject" => options.reject = is_on,
            "case-insensitive" => options.case_insensitive = is_on,
            "lex-compat" => options.lex_compat = is_on,
            "posix-compat" => options.posix_compat = is_on,
            _ if is_on && GRANTED.contains(&name) => self.spec.needless.push(span),
            _ if for_c().any(|known| known == name) => self.spec.inert.push(span),
            _ => {
                let unknown = Diagnostic::error(span, format!("unknown option `{word}`"));
                let unknown = unknown.suggest(name, HEEDED.into_iter().chain(for_c()));
                // Other versions of flex have further functions to leave out.
                return Err(if name.starts_with("yy") { unknown.as_warning() } else { unknown });
            }
        }
        if HEEDED.contains(&name) {
            self.values.set(name, is_on, span, self.diagnostics);
        }
        Ok(())
    }
}
