//! `anoa parse`.

use super::lr_type;
use crate::interpret::input::Input;
use crate::interpret::parse::attempt::{Algorithm, Attempt, Request};
use crate::interpret::parse::compiled::{Compiled, Kind};
use crate::interpret::parse::draw::Artist;
use crate::interpret::parse::listed::Listed;
use crate::interpret::parse::lossless::{self, View};
use crate::interpret::parse::tree::{Order, Tree};
use crate::interpret::parse::{Rejection, Sentence, printer};
use crate::interpret::scan;
use crate::interpret::subject::Subject;
use crate::interpret::vocabulary::{Vocabulary, Word};
use crate::session::{Failure, OrDiagnosed, Outcome, Session};
use crate::text_table::TextTable;
use anoa_base::source::Diagnostic;
use anoa_codegen::pipeline::Run;
use anoa_grammar::{LrType, TerminalId};
use anoa_parser::lr::loops;
use anoa_runtime::Node;
use anoa_runtime::internal::{AnyTable, Module, ReadAhead, Tape, parse_tree_slowly};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::ops::Range;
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
    let settings = &mut subject.settings.clone();
    settings.is_traced = !is_lossless;
    let vocabulary = &Vocabulary::new(grammar, *notation);
    let input = match subject.scanner.as_ref().zip(arguments.input.as_ref()) {
        Some((scanner, path)) => Input::open(session, path, scanner.spec.options.bytes)?,
        None => {
            Input::argument(session, "<tokens>", arguments.tokens.as_deref().unwrap_or_default())?
        }
    };
    let run = &mut session.run;
    let table = algorithm
        .is_none_or(|it| it == Algorithm::Lr)
        .then(|| run.table(grammar, settings).or_diagnosed())
        .transpose()?;
    let mut by_lr = None;
    let words = if let Some(table) = &table {
        if is_lossless || settings.glr.is_some() {
            run.diagnostics.ok(loops::check(grammar, table, settings)).or_diagnosed()?;
        }
        let compiled = run
            .diagnostics
            .ok(Compiled::new(grammar, table, settings, *notation, *start))
            .or_diagnosed()?;
        if is_lossless {
            return show_lossless(&subject, vocabulary, &compiled, &input, format, session);
        }
        let mut parsed = with_tokens(&subject, vocabulary, &input, run, |module| {
            printer::parse(&compiled, module, trace)
        })?;
        let words = std::mem::take(&mut parsed.words);
        by_lr = Some((parsed, table));
        words
    } else {
        all_words(&subject, vocabulary, &input, run)?
    };
    require_known_encoding(words.iter().map(|word| word.range.clone()), &input, session)?;
    let request = Request {
        subject: &subject,
        sentence: Sentence { words: &words, start: *start },
        input: &input,
        algorithm: algorithm.or(lr_type.map(|_| Algorithm::Lr)),
        wants_trace: trace,
    };
    let attempt = request.attempt(by_lr, &mut session.run).or_diagnosed()?;
    let derivations = attempt.outcome.iter().flatten();
    let trees = Vec::from_iter(derivations.map(|derivation| Tree::new(grammar, derivation)));
    if derivation.is_some() && trees.iter().any(|tree| tree.nodes.len() > MOST_NODES_IN_DERIVATION)
    {
        return Err(Failure::Fault(format!(
            "the tree has more than {MOST_NODES_IN_DERIVATION} nodes, too many for `--derivation`"
        )));
    }
    let error = request.error(&attempt, &session.run.sources);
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
    vocabulary: &Vocabulary,
    compiled: &Compiled,
    input: &Input,
    format: Format,
    session: &mut Session,
) -> Outcome {
    let (shapes, root) = compiled.shapes.or_diagnosed()?;
    let tree = with_tokens(subject, vocabulary, input, &mut session.run, |module| {
        parse_tree_slowly(
            AnyTable::of(compiled),
            module,
            [compiled.start, root],
            shapes,
            &input.bytes[..],
        )
    })?;
    let tokens =
        tree.root().descendants().filter(|it: &Node<Kind>| it.is_token() && !it.is_trivia());
    require_known_encoding(tokens.map(|it| it.span().range()), input, session)?;
    let Run { sources, diagnostics, .. } = &mut session.run;
    tree.errors().iter().for_each(|it| diagnostics.push(lossless::diagnostic(it, input, sources)));
    let (view, out) = (View { tree: &tree, shapes, input, sources }, &mut session.out);
    Ok(match format {
        Format::Text => writeln!(out, "{:#}", tree.root()),
        Format::Json => view.write_json(out),
        Format::Dot => view.write_dot(out),
    }?)
}

/// Runs `work` on the scanner of the input, or without one on its words.
fn with_tokens<T>(
    subject: &Subject,
    vocabulary: &Vocabulary,
    input: &Input,
    run: &mut Run,
    work: impl FnOnce(&mut dyn Module<usize>) -> T,
) -> Outcome<T> {
    let outcome = match &subject.scanner {
        Some(scanner) => {
            // A repair then reads as far ahead as it does in the generated parser.
            let read_ahead =
                if subject.shares_parameters { ReadAhead::LosesFeedback } else { ReadAhead::Free };
            scan::on_demand(scanner, input, vocabulary, read_ahead, &run.sources, work)
        }
        None => vocabulary
            .read(input, &run.sources)
            .map(|words| work(&mut Listed::new(&subject.grammar, &words, &input.bytes))),
    };
    run.diagnostics.ok(outcome).or_diagnosed()
}

/// For the algorithms that want the whole sentence. What is no token ends the command.
fn all_words(
    subject: &Subject,
    vocabulary: &Vocabulary,
    input: &Input,
    run: &mut Run,
) -> Outcome<Vec<Word>> {
    let (words, errors) = with_tokens(subject, vocabulary, input, run, |module| {
        let mut tape = Tape::new(module, subject.grammar.terminals.len(), true);
        tape.read_to(usize::MAX);
        let words = printer::words(&tape);
        let faults = (0..tape.count())
            .find_map(|index| tape.take_fault_at(index))
            .map(|it| it.error)
            .into_iter();
        (
            words,
            faults
                .chain(tape.extras.reports.drain(..).map(|(_, report)| report))
                .min_by_key(|it| it.span().start),
        )
    })?;
    let outcome =
        errors.map_or(Ok(words), |first| Err(lossless::diagnostic(&first, input, &run.sources)));
    run.diagnostics.ok(outcome).or_diagnosed()
}

/// As in a spec, another encoding does no harm in text that is skipped.
fn require_known_encoding(
    tokens: impl Iterator<Item = Range<usize>>,
    input: &Input,
    session: &mut Session,
) -> Outcome {
    let Run { sources, diagnostics, .. } = &mut session.run;
    if sources.is_latin1(input.file) {
        tokens.for_each(|range| {
            sources.require_known_encoding(input.span(range, sources), diagnostics)
        });
    }
    session.require_clean()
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
