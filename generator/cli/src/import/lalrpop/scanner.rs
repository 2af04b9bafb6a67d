//! Writes the `.l` file that does what the built-in lexer does.

use super::Linked;
use super::pattern;
use super::spec::Spec;
use super::syntax::{Match, Terminal};
use super::tokens::Tokens;
use anoa_base::source::Diagnostic;

pub fn write(tokens: &Tokens, linked: &Linked) -> Result<Spec, Diagnostic> {
    const WIDTH: usize = 23;
    let mut out = Spec::default();
    out.line("%%");
    if tokens.matches.iter().all(|it| it.terminal.is_some()) {
        out.line(format!("{:WIDTH$} ;", r"\p{White_Space}+"));
    }
    for Match { comments, text, terminal, span } in &tokens.matches {
        let (pattern, is_nullable) = match text {
            Some(Terminal::Regex(regex)) => pattern::translate(regex).map_err(|it| {
                Diagnostic::error(*span, "this regex cannot be a pattern").label(it)
            })?,
            Some(Terminal::Quoted(text)) => (pattern::literal(text), text.is_empty()),
            _ => continue,
        };
        let action = terminal.as_ref().map(|it| tokens.get(it)).map_or(";".into(), |token| {
            format!(
                "{{ {}{} }}",
                linked.variant(token),
                if token.held.is_some() { "(yytext)" } else { "" }
            )
        });
        out.comments("    ", &comments.before);
        out.from(*span);
        if is_nullable && terminal.is_some() {
            out.note(*span, "this can match nothing, and a scanner gives no token for that");
        }
        out.end_line(format!("{pattern:WIDTH$} {action}"), comments);
    }
    out.blank_line();
    out.line("    // A pattern that names the byte-order mark keeps it from being skipped.");
    out.line(format!("{:WIDTH$} {{ yyerror!(\"invalid token\") }}", r"\u{feff}|(?s:.)"));
    Ok(out)
}
