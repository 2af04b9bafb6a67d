//! `anoa tokens`.

use super::TextOrJson;
use crate::interpret::input::Input;
use crate::interpret::scan::{self, Kind, Program, Token};
use crate::session::{Outcome, Session};
use crate::text_table::TextTable;
use anoa_base::source::Diagnostic;
use serde_json::json;
use std::io::Write;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  anoa tokens calc.l input.txt
  echo '1 + 2' | anoa tokens calc.l - --format json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A .l file; its actions may be Rust or C
    scanner: PathBuf,
    /// The text to scan
    input: PathBuf,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let scanner = session.load_scanner(&arguments.scanner)?;
    session.require_clean()?;
    let input = Input::open(session, &arguments.input, scanner.spec.options.bytes)?;
    let tokens = scan::scan(&scanner, &Program::new(&scanner), &input, None, &mut session.run);
    for token in tokens.iter().filter(|token| matches!(token.kind, Kind::Computed(_))) {
        session.run.diagnostics.push(scan::unknown_token(Diagnostic::warning, token.action));
    }

    let (mut places, out) = (input.places(&session.run.sources), &mut session.out);
    let mut rows = tokens
        .iter()
        .map(|Token { kind, range, .. }| (places.of(range.start), kind, input.text(range.clone())));
    if arguments.format == TextOrJson::Text {
        // In batches, each aligned by itself: a large input's table would not fit in memory.
        const BATCH: usize = 10_000;
        for _ in tokens.chunks(BATCH) {
            let mut table = TextTable::default();
            for ((line, column), kind, text) in rows.by_ref().take(BATCH) {
                table.row([format!("{line}:{column}"), kind.to_string(), format!("{text:?}")]);
            }
            write!(out, "{table}")?;
        }
        return Ok(());
    }
    // Token by token, for the same reason.
    write!(out, "{{\"tokens\":[")?;
    for (number, ((line, column), kind, text)) in rows.enumerate() {
        let symbol = (*kind != Kind::Echo).then(|| kind.to_string());
        let token = json!({"symbol": symbol, "text": text, "line": line, "column": column});
        write!(out, "{}\n{token}", if number == 0 { "" } else { "," })?;
    }
    Ok(writeln!(out, "\n]}}")?)
}
