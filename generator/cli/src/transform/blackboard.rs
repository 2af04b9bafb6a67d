//! Writes a draft as `.bnf` or `.ebnf`.

use super::draft::{Draft, Production};
use crate::notation::Notation;

/// Alternatives that are wider than this together get a line each.
const WIDEST: usize = 80;

pub fn write(draft: &Draft, notation: Notation) -> String {
    let spell = |production: &Production| match production.rhs.as_slice() {
        [] => notation.empty().to_owned(),
        rhs => Vec::from_iter(rhs.iter().map(|&s| notation.spell(&draft.symbols, s))).join(" "),
    };
    let order = draft.in_order();
    let widths = order.iter().map(|&lhs| draft.symbols.name(lhs).chars().count());
    let width = widths.filter(|&width| width < WIDEST / 2).max().unwrap_or(0);
    let mut text = String::new();
    for lhs in order {
        let alternatives = Vec::from_iter(draft.rules[lhs].iter().map(spell));
        let mut body = alternatives.join(" | ");
        if body.chars().count() > WIDEST {
            body = alternatives.join(&format!("\n{:width$}  | ", ""));
        }
        text += &format!("{:width$}{} {body}\n", draft.symbols.name(lhs), notation.arrow());
    }
    text
}
