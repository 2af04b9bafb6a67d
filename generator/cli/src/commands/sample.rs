//! `anoa sample`.

use crate::interpret::parse::compiled::Compiled;
use crate::interpret::parse::listed::Listed;
use crate::interpret::parse::printer;
use crate::interpret::subject::Subject;
use crate::interpret::vocabulary::{Vocabulary, Word};
use crate::notation::Notation;
use crate::sentences::{MOST_NODES, Obstacle, Sampler, Speller, TRIES};
use crate::session::{OrDiagnosed, Outcome, Session};
use anoa_base::source::Diagnostic;
use anoa_grammar::TerminalId;
use std::io::Write;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  anoa sample expr.bnf -n 20 --seed 7
  anoa sample calc.y --cover
  anoa sample calc.y calc.l -n 1 | anoa parse calc.y calc.l -
  anoa parse calc.y --tokens \"$(anoa sample calc.y -n 1)\"";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A .y, .bnf or .ebnf file
    grammar: PathBuf,
    /// A .l file, which may also come first: print text that it reads, in place of the tokens' names
    scanner: Option<PathBuf>,
    /// How many sentences to print [default: 10]; with --cover, how many at least
    #[arg(short = 'n', value_name = "N")]
    count: Option<u64>,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "K", default_value_t = 0)]
    seed: u64,
    /// Print sentences until every rule has been used
    #[arg(long)]
    cover: bool,
    /// Another of the grammar's start symbols than the first
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let Subject { grammar, notation, mut settings, start, scanner, .. } = Subject::load(
        session,
        &arguments.grammar,
        arguments.scanner.as_deref(),
        arguments.start.as_deref(),
    )?;
    // The language of a .y file is its parser's, which precedence and conflicts can make smaller.
    let table = match notation {
        Notation::Yacc => Some(session.run.table(&grammar, &settings).or_diagnosed()?),
        _ => None,
    };
    // One way through a GLR table is enough, and has no ambiguity to complain of.
    (settings.glr, settings.is_traced) = (None, true);
    let compile = |table| Compiled::new(&grammar, table, &settings, notation, start);
    let compiled =
        session.run.diagnostics.ok(table.as_ref().map(compile).transpose()).or_diagnosed()?;
    let is_parsed = |tokens: &[TerminalId]| {
        let words =
            Vec::from_iter(tokens.iter().map(|&id| Word { terminal: Some(id), range: 0..0 }));
        compiled.as_ref().is_none_or(|it| {
            printer::parse(it, &mut Listed::new(&grammar, &words, b""), false).outcome.is_ok()
        })
    };
    let vocabulary = Vocabulary::new(&grammar, notation);
    let mut speller = scanner.as_ref().map(|scanner| Speller::new(scanner, &grammar, &vocabulary));
    let mut sampler = Sampler::new(&grammar, grammar.starts[start], arguments.seed);
    // The text of a sentence, or else why there is none.
    let mut draw = |sampler: &mut Sampler, through| {
        let mut text = None;
        let mut spell = |tokens: &[TerminalId]| match &mut speller {
            Some(speller) => speller.spell(tokens),
            None => Some(
                (Vec::from_iter(tokens.iter().map(|&it| vocabulary.spell(it))).join(" ") + "\n")
                    .into(),
            ),
        };
        let outcome = sampler.sentence(through, |tokens| {
            text = is_parsed(tokens).then(|| spell(tokens)).flatten();
            text.is_some()
        });
        let unspelt = speller.as_mut().and_then(|speller| speller.obstacle.take());
        outcome.map(|_| text.unwrap_or_default()).map_err(|obstacle| match (obstacle, unspelt) {
            (Obstacle::Refused, Some(token)) => (
                obstacle,
                format!(
                    "no text was found that the scanner reads as `{}` there",
                    grammar.name(token)
                ),
            ),
            _ => (obstacle, reason(obstacle)),
        })
    };
    // The last text gets no line end if the scanner would not take one.
    let mut is_in_line = false;
    let mut print = |text: Vec<u8>| {
        let gap = if std::mem::replace(&mut is_in_line, !text.ends_with(b"\n")) {
            &b"\n"[..]
        } else {
            b""
        };
        session.out.write_all(&[gap, &text].concat())
    };

    let mut printed = 0;
    for rule in grammar.rules.ids().skip(grammar.starts.len()).filter(|_| arguments.cover) {
        if sampler.is_covered(rule) {
            continue;
        }
        match draw(&mut sampler, Some(rule)) {
            Ok(text) => {
                print(text)?;
                printed += 1;
            }
            Err((Obstacle::NoSentence, _)) => {}
            Err((_, reason)) => {
                let warning =
                    Diagnostic::warning(grammar.rules[rule].span, "this rule is left out");
                session.run.diagnostics.push(warning.label(reason));
            }
        }
    }
    for _ in printed..arguments.count.unwrap_or(if arguments.cover { 1 } else { 10 }) {
        let text = draw(&mut sampler, None).map_err(|(_, reason)| {
            let place = grammar.nonterminals[grammar.starts[start]].span;
            Diagnostic::error(place, "no sentence can be made").label(reason)
        });
        print(session.run.diagnostics.ok(text).or_diagnosed()?)?;
    }
    Ok(())
}

fn reason(obstacle: Obstacle) -> String {
    match obstacle {
        Obstacle::NoSentence => "each of its sentences has the `error` token".into(),
        Obstacle::TooLarge => format!("its smallest tree has more than {MOST_NODES} nodes"),
        Obstacle::Refused => {
            format!("with its conflicts settled, the parser took none of {TRIES} sentences")
        }
    }
}
