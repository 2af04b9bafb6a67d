//! A grammar's tables as the runtime takes them, so that its own code explains errors and makes trees.
//!
//! The runtime wants them to live for ever, as a module's do. The command builds them once, and leaks.

use super::trace::Slot;
use crate::notation::Notation;
use anoa_base::math::Id;
use anoa_base::source::Diagnostic;
use anoa_grammar::{Grammar, RuleId, Settings, Symbol, TerminalId};
use anoa_parser::hints::labels;
use anoa_parser::lr::compact::{Compact, Matrices};
use anoa_parser::lr::{self, Tables};
use anoa_runtime::internal::{Outline, StackConfig, Table};
use anoa_runtime::v1::{Hints, Shape, Shapes, Splits, TreeKind, Wording};
use std::cell::Cell;

pub struct Compiled<'a> {
    pub grammar: &'a Grammar,
    pub is_blackboard: bool,
    /// A state.
    pub start: usize,
    compact: Compact,
    matrices: Matrices,
    outline: Outline,
    /// With the kind of the root.
    pub shapes: Option<(&'static Shapes, usize)>,
    /// How many more reductions there may be before a shift or an error. A student may want to see a table that would
    /// reduce for ever, and it then leads to the error state.
    fuel: Cell<usize>,
    most_fuel: Cell<usize>,
    has_given_up: Cell<bool>,
}

/// A kind of node, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub u16);

impl TreeKind for Kind {
    type Field = u16;
    type Text = [u8];

    fn from_number(number: u16) -> Self {
        Self(number)
    }

    fn field_number(field: u16) -> u16 {
        field
    }
}

fn leak_names(names: impl IntoIterator<Item = String>) -> &'static [&'static str] {
    Vec::from_iter(names.into_iter().map(|name| &*name.leak())).leak()
}

impl<'a> Compiled<'a> {
    /// For the start symbol with this number. Only traced tables have every unit rule, as a derivation needs.
    pub fn new(
        grammar: &'a Grammar,
        table: &lr::Table,
        settings: &Settings,
        notation: Notation,
        start: usize,
    ) -> Result<Self, Diagnostic> {
        let (Tables { compact, hints, shapes, splits }, matrices) =
            Tables::new(grammar, table, settings)?;
        let label_sets =
            hints.label_sets.into_iter().map(|(labels, kinds)| (&*labels.leak(), &*kinds.leak()));
        let hints = Hints {
            state_labels: hints.state_labels.leak(),
            label_sets: Vec::from_iter(label_sets).leak(),
            state_names: hints.state_names.leak(),
            name_sets: Vec::from_iter(hints.name_sets.into_iter().map(|it| &*it.leak())).leak(),
            whole_tokens: hints.whole_tokens.leak(),
            examples: leak_names(hints.examples),
            keywords: hints.keywords.leak(),
            clause_words: hints.clause_words.leak(),
            blank: grammar.blank,
            nesting: hints.nesting.leak(),
            pairs: hints.pairs.leak(),
            lists: hints.lists.leak(),
            completions: hints.completions.leak(),
            insertable: hints.insertable.map(|kinds| &*kinds.leak()),
            has_error_rules: hints.has_error_rules,
            excusing: &[],
            budget: settings
                .repair_budget
                .as_ref()
                .map_or(Hints::NONE.budget, |it| it.value as usize),
        };
        let wording = Wording {
            is_detailed: settings.is_detailed,
            has_retags: !grammar.retags.is_empty(),
            labels: leak_names(grammar.labels.values().cloned()),
            token_labels: labels::of_tokens(grammar).leak(),
            quoted: Vec::from_iter(
                labels::quoted_aliases(grammar)
                    .into_iter()
                    .map(|(kind, text)| (kind, &*text.leak())),
            )
            .leak(),
        };
        let names =
            leak_names(grammar.terminals.ids().map(|token| display_name(grammar, token, notation)));
        let outline = Outline {
            states: compact.symbols.len(),
            eager: compact.eager,
            names,
            wording,
            hints: Box::leak(Box::new(hints)),
            splits: splits.map(leak_splits),
            stack: StackConfig { spans: true, most_symbols: usize::MAX },
            counts_shifts: true,
            trace: None,
        };
        let shapes = shapes.map(|shapes| (shapes.roots[start], shapes));
        let shapes = shapes.map(|(root, shapes)| (leak_shapes(grammar, shapes, names), root));
        let (start, is_blackboard) = (compact.starts[start], notation != Notation::Yacc);
        let [fuel, most_fuel] = [usize::MAX; 2].map(Cell::new);
        let compiled = Self {
            grammar,
            is_blackboard,
            start,
            compact,
            matrices,
            outline,
            shapes,
            fuel,
            most_fuel,
            has_given_up: false.into(),
        };
        Ok(compiled)
    }

    pub fn rule(&self, code: usize) -> Option<RuleId> {
        *self.compact.reductions.get(code)?
    }

    /// One that takes the end of input, other than those which accept.
    pub fn rule_with_end(&self) -> Option<RuleId> {
        let mut rules = self.grammar.rules.iter().skip(self.grammar.starts.len());
        rules
            .find(|(_, rule)| rule.rhs.contains(&Symbol::Terminal(TerminalId::END)))
            .map(|(id, _)| id)
    }

    /// A state as the automaton has it.
    pub fn slot(&self, state: usize) -> Slot {
        (self.compact.symbols[state], self.compact.origins[state])
    }

    /// The token that an error's list has under this name. Two may read alike, but each has its own copy.
    pub fn terminal(&self, name: &str) -> Option<TerminalId> {
        self.outline.names.iter().position(|own| std::ptr::eq(*own, name)).map(TerminalId::new)
    }

    pub fn allow(&self, reductions: usize) {
        self.most_fuel.set(reductions);
        self.fuel.set(reductions);
    }

    /// Whether the table has run out of reductions since this was last asked.
    pub fn has_given_up(&self) -> bool {
        self.has_given_up.take()
    }
}

/// What messages call a token. On a blackboard, signs are written without quotes.
pub fn display_name(grammar: &Grammar, token: TerminalId, notation: Notation) -> String {
    match grammar.terminals[token].display_name() {
        name if notation == Notation::Yacc
            || name.starts_with(|c: char| c.is_alphabetic() || c == '"') =>
        {
            name
        }
        sign => format!("{sign:?}"),
    }
}

fn leak_splits(splits: anoa_parser::lr::splits::Splits) -> &'static Splits {
    let conflicts =
        splits.conflicts.into_iter().map(|(state, kind, actions)| (state, kind, &*actions.leak()));
    Box::leak(Box::new(Splits {
        code: splits.code,
        conflicts: Vec::from_iter(conflicts).leak(),
        rules: splits.rules.leak(),
        units: splits.units.leak(),
        predicates: splits.predicates.leak(),
        symbols: leak_names(splits.symbols),
    }))
}

fn leak_shapes(
    grammar: &Grammar,
    shapes: anoa_parser::lr::shapes::Shapes,
    tokens: &'static [&'static str],
) -> &'static Shapes {
    let kinds = leak_names(shapes.kind_names(grammar));
    let reductions = shapes.reductions.into_iter();
    let reductions = reductions.map(|it| Shape {
        len: it.len as u32,
        kind: it.kind as u16,
        fields: it.fields.leak(),
    });
    let (fields, reductions) =
        (leak_names(grammar.fields.values().cloned()), Vec::from_iter(reductions).leak());
    Box::leak(Box::new(Shapes { kinds, fields, tokens, reductions }))
}

impl Table for Compiled<'_> {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn action(&self, state: usize, kind: usize) -> usize {
        let action = self.matrices.actions.get(state - self.compact.eager, kind) as usize;
        if action <= self.outline.states {
            self.fuel.set(self.most_fuel.get());
        }
        action
    }

    fn goto(&self, state: usize, column: usize) -> usize {
        let Some(left) = self.fuel.get().checked_sub(1) else {
            self.has_given_up.set(true);
            self.allow(self.most_fuel.get());
            return 0;
        };
        self.fuel.set(left);
        self.matrices.gotos.get(column, state - self.compact.first_stacked) as usize
    }

    fn shape(&self, code: usize) -> (usize, usize) {
        self.compact.shape(self.grammar, code)
    }
}
