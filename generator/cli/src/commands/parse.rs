//! `anoa parse`.

use super::lr_type;
use crate::interpret::input::Input;
use crate::interpret::parse::attempt::{Algorithm, Attempt, Request};
use crate::interpret::parse::compiled::{Compiled, Scanned};
use crate::interpret::parse::draw::Artist;
use crate::interpret::parse::lossless::{self, View};
use crate::interpret::parse::tree::{Order, Tree};
use crate::interpret::parse::{Rejection, Sentence};
use crate::interpret::scan::{self, Damage, Program};
use crate::interpret::subject::Subject;
use crate::interpret::vocabulary::{Vocabulary, Word};
use crate::session::{Failure, OrDiagnosed, Outcome, Session};
use crate::text_table::TextTable;
use anoa_base::source::Diagnostic;
use anoa_codegen::pipeline::Run;
use anoa_grammar::{LrType, TerminalId};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  anoa parse calc.y calc.l input.txt
  anoa parse expr.bnf --tokens 'id + id' --trace
  anoa parse expr.bnf --tokens 'id + id' --algorithm ll1 --derivation leftmost
  anoa parse expr.bnf --tokens 'id + id + id' --algorithm cyk
  anoa parse calc.y calc.l input.txt --format dot | dot -Tsvg > tree.svg";

/// A derivation repeats the whole form at each step.
const MOST_NODES_IN_DERIVATION: usize = 5_000;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A .y, .bnf or .ebnf file
    grammar: PathBuf,
    /// A .l file, which may also come first; its actions may be Rust or C
    #[arg(requires = "input", required_unless_present = "tokens")]
    scanner: Option<PathBuf>,
    /// The text to parse
    input: Option<PathBuf>,
    /// A sentence of tokens between blanks, in place of a scanner and its input
    #[arg(long, value_name = "SENTENCE", conflicts_with = "scanner", allow_hyphen_values = true)]
    tokens: Option<String>,
    /// [default: lr, then cyk if the conflicts of a .bnf or .ebnf grammar make that fail]
    #[arg(long, value_enum)]
    algorithm: Option<Algorithm>,
    /// The LR construction to use, instead of the grammar's own
    #[arg(long, value_name = "TYPE", value_parser = lr_type())]
    lr_type: Option<LrType>,
    /// Another of the grammar's start symbols than the first
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
    /// Also show each step of the LR or LL(1) machine
    #[arg(long)]
    trace: bool,
    /// Show a derivation; as text, in place of the tree
    #[arg(long, value_name = "ORDER", value_enum)]
    derivation: Option<Order>,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// The tree, for Graphviz
    Dot,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let Arguments { algorithm, lr_type, trace, derivation, format, .. } = arguments;
    if lr_type.is_some() && algorithm.is_some_and(|algorithm| algorithm != Algorithm::Lr) {
        return Err(Failure::Usage("`--lr-type` is for `--algorithm lr`".into()));
    } else if format == Format::Dot && (trace || derivation.is_some()) {
        return Err(Failure::Usage("`--format dot` shows only the tree".into()));
    }
    let mut subject = Subject::load(
        session,
        &arguments.grammar,
        arguments.scanner.as_deref(),
        arguments.start.as_deref(),
    )?;
    subject.settings.lr_type = lr_type.unwrap_or(subject.settings.lr_type);
    let Subject { grammar, notation, start, .. } = &subject;
    let shows_steps =
        trace || derivation.is_some() || algorithm.is_some_and(|it| it != Algorithm::Lr);
    let is_lossless = subject.settings.tree.is_some() && !shows_steps;
    let vocabulary = &Vocabulary::new(grammar, *notation);
    let (input, scanned) = read_sentence(&arguments, &subject, vocabulary, is_lossless, session)?;
    if is_lossless {
        return show_lossless(&subject, &input, scanned, format, session);
    }

    let is_trivia = |word: &&Word| word.terminal.is_some_and(|id| grammar.terminals[id].is_trivia);
    let words = Vec::from_iter(scanned.words.iter().filter(|word| !is_trivia(word)).cloned());
    let request = Request {
        subject: &subject,
        sentence: Sentence { words: &words, start: *start },
        input: &input,
        algorithm: algorithm.or(lr_type.map(|_| Algorithm::Lr)),
        wants_trace: trace,
    };
    let attempt = request.attempt(&mut session.run).or_diagnosed()?;
    let derivations = attempt.outcome.iter().flatten();
    let trees = Vec::from_iter(derivations.map(|derivation| Tree::new(grammar, derivation)));
    if derivation.is_some() && trees.iter().any(|tree| tree.nodes.len() > MOST_NODES_IN_DERIVATION)
    {
        return Err(Failure::Fault(format!(
            "the tree has more than {MOST_NODES_IN_DERIVATION} nodes, too many for `--derivation`"
        )));
    }
    let mut error = request.error(&attempt, &session.run.sources);
    let has_wording = subject.settings.is_detailed || !grammar.labels.is_empty();
    if let (Err(Rejection::Unexpected(..)), true, None) =
        (&attempt.outcome, has_wording, &attempt.chart)
    {
        let compiled = Compiled::new(&subject, &mut session.run).or_diagnosed()?;
        let worded = compiled.first_error(&input.bytes, scanned);
        error = worded.map(|it| lossless::diagnostic(&it, &input, &session.run.sources)).or(error);
    }
    error.iter().for_each(|error| session.run.diagnostics.push(error.clone()));
    let (sources, out) = (&session.run.sources, &mut session.out);
    let is_scanned = arguments.tokens.is_none();
    let artist =
        Artist { grammar, notation: *notation, words: &words, input: &input, sources, is_scanned };
    let findings = Findings { artist, attempt, trees, error, order: derivation };
    Ok(match format {
        Format::Text => findings.write_text(out),
        Format::Json => findings.write_json(out),
        Format::Dot if findings.trees.is_empty() => Ok(()),
        Format::Dot => findings.artist.trees_as_dot(&findings.trees, out),
    }?)
}

/// The tree that `parse_tree` gives, with all its errors.
fn show_lossless(
    subject: &Subject,
    input: &Input,
    scanned: Scanned,
    format: Format,
    session: &mut Session,
) -> Outcome {
    let compiled = Compiled::new(subject, &mut session.run).or_diagnosed()?;
    let (tree, (shapes, _)) =
        compiled.tree(&input.bytes, scanned).zip(compiled.shapes).or_diagnosed()?;
    let Run { sources, diagnostics, .. } = &mut session.run;
    tree.errors().iter().for_each(|it| diagnostics.push(lossless::diagnostic(it, input, sources)));
    let (view, out) = (View { tree: &tree, shapes, input, sources }, &mut session.out);
    Ok(match format {
        Format::Text => writeln!(out, "{:#}", tree.root()),
        Format::Json => view.write_json(out),
        Format::Dot => view.write_dot(out),
    }?)
}

/// Unless it `keeps_faults`, input that is no token ends the command.
fn read_sentence(
    arguments: &Arguments,
    subject: &Subject,
    vocabulary: &Vocabulary,
    keeps_faults: bool,
    session: &mut Session,
) -> Outcome<(Input, Scanned)> {
    let Some((scanner, path)) = subject.scanner.as_ref().zip(arguments.input.as_ref()) else {
        let text = arguments.tokens.as_deref().unwrap_or_default();
        let input = Input::argument(session, "<tokens>", text)?;
        let words = vocabulary.read(&input, &session.run.sources);
        let words = session.run.diagnostics.ok(words).or_diagnosed()?;
        return Ok((input, Scanned { words, ..Scanned::default() }));
    };
    let input = Input::open(session, path, scanner.spec.options.bytes)?;
    let mut damage = Damage::default();
    let tokens = scan::scan(
        scanner,
        &Program::new(scanner),
        &input,
        Some(vocabulary),
        keeps_faults.then_some(&mut damage),
        &mut session.run,
    );
    let mut translate =
        |tokens: &[_]| session.run.diagnostics.ok(vocabulary.translate(tokens)).or_diagnosed();
    let Damage { faults, lost_layouts: [first, second] } = damage;
    let (words, lost_layouts) = (translate(&tokens)?, [translate(&first)?, translate(&second)?]);
    session.require_clean()?;
    Ok((input, Scanned { words, faults, lost_layouts }))
}

struct Findings<'a> {
    artist: Artist<'a>,
    attempt: Attempt<'a>,
    trees: Vec<Tree>,
    error: Option<Diagnostic>,
    order: Option<Order>,
}

impl Findings<'_> {
    fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { artist, attempt, trees, .. } = self;
        let steps = attempt.trace.as_ref().map(|trace| {
            let mut table = TextTable::with_header(["stack", "input", "action"]).align_right(1);
            trace.steps.iter().for_each(|step| table.row(artist.step(step)));
            table
        });
        let mut gap = "";
        for table in steps.into_iter().chain(attempt.chart.iter().map(|chart| artist.table(chart)))
        {
            write!(out, "{}{table}", std::mem::replace(&mut gap, "\n"))?;
        }
        for (tree, heading) in
            trees.iter().zip(["The sentence is ambiguous. One tree:\n", "Another:\n"])
        {
            let heading = if trees.len() > 1 { heading } else { "" };
            write!(out, "{}{heading}", std::mem::replace(&mut gap, "\n"))?;
            let Some(order) = self.order else {
                artist.tree_as_text(tree, out)?;
                continue;
            };
            for (step, form) in artist.forms(tree, order).enumerate() {
                let form = if form.is_empty() { "ε".into() } else { form.join(" ") };
                writeln!(out, "{} {form}", if step == 0 { "  " } else { "=>" })?;
            }
        }
        Ok(())
    }

    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { artist, attempt, trees, .. } = self;
        write!(out, "{{\"accepted\":{},\n\"trees\":[", !trees.is_empty())?;
        for (number, tree) in trees.iter().enumerate() {
            out.write_all(if number == 0 { b"" } else { b",\n" })?;
            artist.tree_as_json(tree, out)?;
        }
        let derivations = self.order.map(|order| {
            Value::from_iter(trees.iter().map(|tree| Value::from_iter(artist.forms(tree, order))))
        });
        let trace = attempt.trace.as_ref().map(|trace| {
            let steps = trace.steps.iter().map(|step| artist.step(step));
            steps.map(|[stack, input, action]| json!({"stack": stack, "input": input, "action": action})).collect()
        });
        let table = attempt.chart.as_ref().map(|chart| json!(artist.cells(chart)));
        let error = self.error.as_ref().map(|error| self.error_as_json(error));
        write!(out, "]")?;
        for (name, value) in
            [("derivations", derivations), ("trace", trace), ("table", table), ("error", error)]
        {
            value.iter().try_for_each(|value| write!(out, ",\n\"{name}\":{value}"))?;
        }
        writeln!(out, "}}")
    }

    fn error_as_json(&self, error: &Diagnostic) -> Value {
        let Artist { grammar, sources, .. } = self.artist;
        let expected: Vec<TerminalId> = match &self.attempt.outcome {
            Err(Rejection::Unexpected(_, expected)) => expected.iter().collect(),
            _ => Vec::new(),
        };
        json!({
            "message": error.message,
            "line": sources.line(error.span()),
            "column": sources.column(error.span()),
            "expected": Vec::from_iter(expected.into_iter().map(|token| grammar.name(token))),
        })
    }
}
