//! `#[precedence]`: a rule for each level, as LALRPOP makes them.
//!
//! `%left` would read better, but it ranks tokens where these rank alternatives, and gives another language at a prefix operator.

use crate::import::lalrpop::names::Names;
use crate::import::lalrpop::syntax::{Alternative, Attribute, Kind, Rule, Symbol};
use anoa_base::source::Diagnostic;
use std::collections::BTreeMap;

/// Which of an alternative's own symbols are of its own level. The others are of the one below.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
    None,
    All,
}

/// The lowest level first. The highest keeps the rule's name.
pub fn split(mut rule: Rule, names: &mut Names) -> Result<Vec<Rule>, Diagnostic> {
    let Some(first) =
        rule.alternatives.iter().flat_map(|it| &it.attributes).find(|it| it.name != "cfg")
    else {
        return Ok(vec![rule]);
    };
    if !rule.parameters.is_empty() {
        return Err(Diagnostic::error(first.span, "a macro cannot have levels of precedence"));
    }
    let (mut levels, mut level, mut side) = (BTreeMap::<u32, Vec<_>>::new(), None, Side::All);
    for alternative in std::mem::take(&mut rule.alternatives) {
        let attribute = |name| alternative.attributes.iter().find(|it| it.name == name);
        if let Some(it) = attribute("precedence") {
            (level, side) = (Some(argument(it, "level = \"1\"", |it| it.parse().ok())?), Side::All);
        }
        if let Some(it) = attribute("assoc") {
            let sides = [
                ("left", Side::Left),
                ("right", Side::Right),
                ("none", Side::None),
                ("all", Side::All),
            ];
            side = argument(it, "side = \"left\"", |text| {
                Some(sides.iter().find(|it| it.0 == text)?.1)
            })?;
        }
        let level = level.ok_or_else(|| {
            Diagnostic::error(alternative.span, "the first alternative needs a level too")
        })?;
        levels.entry(level).or_default().push((side, alternative));
    }
    let (mut rules, count) = (Vec::<Rule>::new(), levels.len());
    for (level, alternatives) in levels {
        let mut own = Rule { comments: std::mem::take(&mut rule.comments), ..rule.clone() };
        if rules.len() + 1 < count {
            (own.name, own.export, own.ending) =
                (names.fresh(&format!("{}{level}", rule.name)), None, Vec::new());
        }
        let below = rules.last().map(|it| it.name.as_str());
        for (side, mut alternative) in alternatives {
            let Some(below) = below.or((side == Side::All).then_some("")) else {
                return Err(Diagnostic::error(
                    alternative.span,
                    "the first level cannot have an associativity",
                ));
            };
            place(&mut alternative, &rule.name, side, [&own.name, below]);
            own.alternatives.push(alternative);
        }
        own.alternatives
            .extend(below.map(|it| Alternative::of(Kind::Call(it.into(), Vec::new()), rule.span)));
        rules.push(own);
    }
    Ok(rules)
}

fn argument<T>(
    attribute: &Attribute,
    example: &str,
    read: impl Fn(&str) -> Option<T>,
) -> Result<T, Diagnostic> {
    let value = attribute.arguments.first().and_then(|it| read(it.value.as_ref()?));
    value.ok_or_else(|| {
        Diagnostic::error(attribute.span, format!("expected an argument such as `{example}`"))
    })
}

/// Puts the alternative's `own` level or the one `below` for each use of the rule.
fn place(alternative: &mut Alternative, rule: &str, side: Side, [own, below]: [&str; 2]) {
    let is_use = |symbol: &Symbol| matches!(&symbol.kind, Kind::Call(name, _) if name == rule);
    let (count, mut seen) = (alternative.symbols().filter(|it| is_use(it)).count(), 0);
    alternative.rewrite(&mut |symbol| {
        if is_use(symbol) {
            seen += 1;
            let is_own = match side {
                Side::Left => seen == 1,
                Side::Right => seen == count,
                _ => side == Side::All,
            };
            symbol.kind = Kind::Call(if is_own { own } else { below }.into(), Vec::new());
        }
    });
}
