//! `@L` and `@R` as spans.
//!
//! LALRPOP writes out inline symbols one after the other, in the order of their names, and `@L` and `@R` are two of them. So a
//! mark next to a symbol that *vanishes*, as an empty `X?` does, depends on which of both went first:
//!
//! ```text
//! A "x"? @R B    `"x"?` is gone before `@R` looks back: the end of A
//! A X? @R B      `@R` is the end of `X?`, and that then fills the gap: the start of B
//! ```
//!
//! A symbol may also go early because another has it as a part. That is not followed, so all such marks are listed.

use super::syntax::{File, Item, Kind, Rule, Symbol, Terminal};
use std::collections::HashSet;

/// The rules that can vanish, and the parameters of rules that can in any use.
pub struct Vanishing<'a>(HashSet<(&'a str, Option<&'a str>)>);

impl<'a> Vanishing<'a> {
    pub fn new(file: &'a File) -> Self {
        let mut found = Self(HashSet::new());
        loop {
            let count = found.0.len();
            for (rule, alternative) in file.alternatives() {
                if rule.is_inline() && found.all(rule, &alternative.items) {
                    found.0.insert((&rule.name, None));
                }
            }
            for (rule, symbol) in file.symbols() {
                let Kind::Call(name, arguments) = &symbol.kind else { continue };
                for at in (0..arguments.len())
                    .filter(|&at| found.has(rule, &arguments[at]))
                    .collect::<Vec<_>>()
                {
                    let callee = file.rules.iter().filter(|it| it.name == *name);
                    found
                        .0
                        .extend(callee.map(|it| (name.as_str(), Some(it.parameters[at].as_str()))));
                }
            }
            if found.0.len() == count {
                return found;
            }
        }
    }

    fn has(&self, rule: &Rule, symbol: &Symbol) -> bool {
        match &symbol.kind {
            Kind::Call(name, _) => self.0.contains(&(name, None)),
            Kind::Parameter(name) => self.0.contains(&(&rule.name, Some(name))),
            Kind::Group(items) => self.all(rule, items),
            Kind::Repeat(_, sign) => *sign != '+',
            _ => symbol.is_mark(),
        }
    }

    pub fn all(&self, rule: &Rule, items: &[Item]) -> bool {
        items.iter().all(|it| self.has(rule, &it.symbol))
    }

    /// The offset of the mark at `at`, and whether LALRPOP's can be another. `span` gives the `@n` of an item.
    pub fn place(
        &self,
        rule: &Rule,
        items: &[Item],
        at: usize,
        span: impl Fn(usize) -> String,
    ) -> (String, bool) {
        let is_symbol = |at: &usize| !items[*at].symbol.is_mark();
        let before = Vec::from_iter((0..at).rev().filter(is_symbol));
        let after = Vec::from_iter((at..items.len()).filter(is_symbol));
        let (Some(&last), Some(&next)) = (before.first(), after.first()) else {
            return (if before.is_empty() { "@$.start" } else { "@$.end" }.into(), false);
        };
        let vanishes = |at: &&usize| self.has(rule, &items[**at].symbol);
        let goes_early = |at: &&usize| vanishes(at) && sorts_before_marks(&items[**at].symbol);
        let is_empty = |at: &usize| format!("{}.is_empty()", span(*at));
        // The start of the symbol after so many, or of the first before it that is there.
        let start_after = |count: usize| {
            let fallback =
                after.get(count).map_or("@$.end".into(), |&at| format!("{}.start", span(at)));
            let choice =
                |at: &usize| format!("if !{} {{ {}.start }} else ", is_empty(at), span(*at));
            match String::from_iter(after[..count].iter().map(choice)) {
                choices if choices.is_empty() => fallback,
                choices => format!("{choices}{{ {fallback} }}"),
            }
        };
        // An `@R` is a symbol for the `@L` before it.
        if !items[at..next].iter().any(|it| matches!(it.symbol.kind, Kind::Right)) {
            return (start_after(after.iter().take_while(goes_early).count()), vanishes(&&next));
        }
        let (end, early) =
            (format!("{}.end", span(last)), before.iter().take_while(goes_early).count());
        if before.get(early).is_some_and(|it| !vanishes(&it)) {
            return (end, early > 0);
        }
        let is_gap = Vec::from_iter(before.iter().take(early + 1).rev().map(is_empty)).join(" && ");
        (
            format!(
                "if {is_gap} {{ {} }} else {{ {end} }}",
                start_after(after.iter().take_while(goes_early).count())
            ),
            true,
        )
    }
}

/// A name that starts with a quote or a bracket comes before an `@`, and one with a letter after it.
fn sorts_before_marks(symbol: &Symbol) -> bool {
    match &symbol.kind {
        Kind::Repeat(inner, _) => sorts_before_marks(inner),
        kind => matches!(kind, Kind::Group(_) | Kind::Terminal(Terminal::Quoted(_))),
    }
}
