//! `anoa sample`.

use crate::interpret::parse::{Sentence, lr};
use crate::interpret::subject::Subject;
use crate::interpret::vocabulary::{Vocabulary, Word};
use crate::notation::Notation;
use crate::sentences::{MOST_NODES, Obstacle, Sampler, TRIES};
use crate::session::{OrDiagnosed, Outcome, Session};
use anoa_base::source::Diagnostic;
use anoa_grammar::TerminalId;
use std::io::Write;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  anoa sample expr.bnf -n 20 --seed 7
  anoa sample calc.y --cover
  anoa parse calc.y --tokens \"$(anoa sample calc.y -n 1)\"";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A .y, .bnf or .ebnf file
    grammar: PathBuf,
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
    let Subject { grammar, notation, settings, start } =
        Subject::load(session, &arguments.grammar, arguments.start.as_deref())?;
    // The language of a .y file is its parser's, which precedence and conflicts can make smaller.
    let table = match notation {
        Notation::Yacc => Some(session.run.table(&grammar, &settings).or_diagnosed()?),
        _ => None,
    };
    let is_parsed = |tokens: &[TerminalId]| {
        let words =
            Vec::from_iter(tokens.iter().map(|&id| Word { terminal: Some(id), range: 0..0 }));
        let sentence = Sentence { words: &words, start };
        table.as_ref().is_none_or(|table| lr::parse(&grammar, table, sentence, None).is_ok())
    };
    let vocabulary = Vocabulary::new(&grammar, notation);
    let mut print = |tokens: Vec<TerminalId>| {
        let words = Vec::from_iter(tokens.into_iter().map(|token| vocabulary.spell(token)));
        writeln!(session.out, "{}", words.join(" "))
    };

    let mut sampler = Sampler::new(&grammar, grammar.starts[start], arguments.seed);
    let mut printed = 0;
    for rule in grammar.rules.ids().skip(grammar.starts.len()).filter(|_| arguments.cover) {
        if sampler.is_covered(rule) {
            continue;
        }
        match sampler.sentence(Some(rule), is_parsed) {
            Ok(sentence) => {
                print(sentence)?;
                printed += 1;
            }
            Err(Obstacle::NoSentence) => {}
            Err(obstacle) => {
                let warning =
                    Diagnostic::warning(grammar.rules[rule].span, "this rule is left out");
                session.run.diagnostics.push(warning.label(reason(obstacle)));
            }
        }
    }
    for _ in printed..arguments.count.unwrap_or(if arguments.cover { 1 } else { 10 }) {
        let sentence = sampler.sentence(None, is_parsed).map_err(|obstacle| {
            let place = grammar.nonterminals[grammar.starts[start]].span;
            Diagnostic::error(place, "no sentence can be made").label(reason(obstacle))
        });
        print(session.run.diagnostics.ok(sentence).or_diagnosed()?)?;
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
