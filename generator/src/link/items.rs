//! The Rust items of both specs, which share one module with each other and with ours.

use crate::code::{Code, rust};
use crate::limits::Limits;
use crate::source::{Diagnostic, Diagnostics};
use std::collections::HashSet;

/// A block of Rust items that is copied into the module.
#[derive(Clone)]
pub struct Items {
    pub code: Code,
    /// Where each item starts.
    pub starts: Vec<usize>,
}

impl Items {
    pub(super) fn check<'a>(
        pieces: impl Iterator<Item = &'a Code>,
        limits: &Limits,
        faults: &mut Diagnostics,
    ) -> Vec<Self> {
        let check = |code: &Code| {
            Some(Self { starts: faults.ok(rust::items(code, limits))?, code: code.clone() })
        };
        pieces.filter(|code| !code.is_blank()).filter_map(check).collect()
    }

    /// Each item, with the comments behind it.
    fn each(&self) -> impl Iterator<Item = Code> {
        let ends = self.starts.iter().skip(1).copied().chain([self.code.text.len()]);
        self.starts.iter().zip(ends).map(|(&start, end)| self.code.part(start..end))
    }
}

/// The blocks without the imports that repeat an earlier one: each spec likes to name what it uses.
pub fn merge<'a>(
    blocks: impl Iterator<Item = &'a Items>,
    generated_names: &[&str],
    diagnostics: &mut Diagnostics,
) -> Vec<Items> {
    let (mut merged, mut imports) = (Vec::new(), HashSet::new());
    for block in blocks {
        let mut kept = Vec::new();
        for item in block.each() {
            refuse_names(&item, generated_names, diagnostics);
            let words = Vec::from_iter(item.lexemes().iter().map(|lexeme| lexeme.text));
            if words.first() != Some(&"use") || imports.insert(words.join(" ")) {
                kept.push(Items { code: item, starts: vec![0] });
            }
        }
        match kept.len() == block.starts.len() {
            true => merged.push(block.clone()),
            false => merged.extend(kept),
        }
    }
    merged
}

fn refuse_names(item: &Code, generated_names: &[&str], diagnostics: &mut Diagnostics) {
    let (lexemes, mut depth) = (item.lexemes(), 0);
    let mut is_import = false;
    for three in lexemes.windows(3) {
        let [before, name, after] = three else { continue };
        depth += before.nesting();
        is_import |= depth == 0 && before.is("use");
        let is_declared = match is_import {
            true => matches!(after.text, ";" | "," | "}"),
            false => depth == 0 && matches!(before.text, "struct" | "enum" | "type" | "trait"),
        };
        if is_declared && generated_names.contains(&name.text) {
            let message = format!("the generated module has its own `{}`", name.text);
            let help = match is_import {
                true => "import this one under another name, with `as`, or write its path",
                false => "give this one another name",
            };
            diagnostics.push(Diagnostic::error(item.span.part(name.range()), message).help(help));
        }
    }
}
