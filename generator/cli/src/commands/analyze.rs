//! `anoa analyze`.

use super::{TextOrJson, lr_type};
use crate::analysis::derivation::Membership;
use crate::analysis::lr::ItemSets;
use crate::analysis::{Analysis, classes, json, text};
use crate::session::{Failure, OrDiagnosed, Outcome, Session};
use anoa_base::source::closest;
use anoa_grammar::LrType;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  anoa analyze expr.bnf                          sets, the LL(1) table and the classes
  anoa analyze expr.bnf --why Term ')'           why `)` is in FIRST(Term) or FOLLOW(Term)
  anoa analyze expr.bnf --lr-type slr            item sets, ACTION and GOTO
  anoa analyze calc.y --format json              the same for a program";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A .y, .bnf or .ebnf file
    grammar: PathBuf,
    /// Show the item sets and the ACTION and GOTO tables of this construction
    #[arg(long, value_name = "TYPE", value_parser = lr_type())]
    lr_type: Option<LrType>,
    /// Show by a derivation why a token is in a nonterminal's FIRST or FOLLOW
    #[arg(
        long,
        num_args = 2,
        value_names = ["NONTERMINAL", "TOKEN"],
        action = clap::ArgAction::Set,
        allow_hyphen_values = true,
        conflicts_with = "lr_type"
    )]
    why: Vec<String>,
    /// Aligned text, or JSON
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    let mut loaded = session.load_grammar(&arguments.grammar)?;
    let analysis = &Analysis::new(&loaded, None, &mut session.run).or_diagnosed()?;
    let membership = match arguments.why.as_slice() {
        [nonterminal, token] => Some(membership(analysis, nonterminal, token)?),
        _ => None,
    };
    let Session { run, out, .. } = session;
    let mut item_sets = None;
    if let Some(lr_type) = arguments.lr_type {
        loaded.spec.settings.lr_type = lr_type;
        let built = ItemSets::new(&analysis.grammar, loaded.settings(), &run.limits);
        item_sets = Some(run.diagnostics.ok(built).or_diagnosed()?);
    }
    let mut classify =
        || run.diagnostics.ok(classes::classify(analysis, &run.limits)).or_diagnosed();

    if arguments.format == TextOrJson::Text {
        return Ok(match (membership, item_sets) {
            (Some(membership), _) => text::membership(out, analysis, &membership),
            (_, Some(item_sets)) => text::item_sets(out, analysis, &item_sets),
            _ => text::overview(out, analysis, &classify()?),
        }?);
    }
    let mut fields = json::overview(analysis, &classify()?);
    if let Some(membership) = membership {
        fields["why"] = json::membership(analysis, &membership);
    }
    if let Some(item_sets) = item_sets {
        fields["states"] = json::states(analysis, &item_sets);
    }
    session.print_json(&fields)
}

fn membership(analysis: &Analysis, nonterminal: &str, token: &str) -> Outcome<Membership> {
    let Analysis { grammar, notation, .. } = analysis;
    let nonterminals = analysis.nonterminals().map(|id| (grammar.name(id), id));
    let names = grammar.terminals.ids().map(|id| (grammar.name(id), id));
    let other_spellings = grammar.terminals.iter().flat_map(|(id, terminal)| {
        let texts = terminal.literals().chain(terminal.alias.clone());
        texts.chain([notation.spell(grammar, id)]).map(move |text| (text, id))
    });
    let nonterminal = look_up("nonterminal", nonterminal, nonterminals.collect())?;
    let token = look_up("token", token, names.chain(other_spellings).collect())?;
    Ok(Membership::new(analysis, nonterminal, token))
}

fn look_up<T: Copy>(kind: &str, wanted: &str, known: Vec<(String, T)>) -> Outcome<T> {
    let found = known.iter().find(|(name, _)| name == wanted);
    found.map(|&(_, id)| id).ok_or_else(|| {
        let meant = closest(wanted, known.iter().map(|(name, _)| name.as_str()));
        let hint = meant.map_or_else(String::new, |meant| format!("; did you mean `{meant}`?"));
        Failure::Usage(format!("the grammar has no {kind} `{wanted}`{hint}"))
    })
}
