//! The phases of an LR parser that follow from its grammar alone, each through the [memo](crate::memo).

use crate::emit::{self, Method};
use crate::memo::{Outline, Stored};
use crate::pipeline::Run;
use anoa_grammar::{Grammar, Settings};
use anoa_parser::conflicts;
use anoa_parser::lr::{Table, Tables, loops};

/// The table of a reduced grammar, which is only built for a question that the memo cannot answer.
pub struct LazyTable<'a> {
    grammar: &'a Grammar,
    settings: &'a Settings,
    /// `None` without a memo.
    outline: Option<Outline>,
    table: Option<Table>,
}

impl<'a> LazyTable<'a> {
    pub fn new(grammar: &'a Grammar, settings: &'a Settings, run: &Run) -> Self {
        let outline = run.memo.as_ref().map(|_| Outline::new(grammar, settings, &run.limits));
        Self { grammar, settings, outline, table: None }
    }

    /// Reports its conflicts and its endless reductions.
    pub fn check(&mut self, run: &mut Run) -> Option<()> {
        let Self { grammar, settings, .. } = *self;
        self.ask(run, "check", |run, table| {
            run.without_errors(|run| {
                conflicts::report(grammar, table, settings, &run.limits, &mut run.diagnostics);
                run.diagnostics.ok(loops::check(grammar, table, settings));
            })
        })
    }

    pub fn into_method(mut self, run: &mut Run) -> Option<Method> {
        let Self { grammar, settings, .. } = self;
        let (tables, lookups) = self.ask(run, "method", |run, table| {
            let (tables, matrices) = run.diagnostics.ok(Tables::new(grammar, table, settings))?;
            let lookups = emit::lookups(grammar, &tables.compact, &matrices);
            Some((tables, lookups))
        })?;
        Some(Method::Tables(tables.into(), lookups))
    }

    /// The `answer` may depend on nothing but the table, its grammar and settings, and the `question`.
    pub fn ask<T: Stored>(
        &mut self,
        run: &mut Run,
        question: &str,
        answer: impl FnOnce(&mut Run, &Table) -> Option<T>,
    ) -> Option<T> {
        run.remembered(self.outline.as_ref(), question, |run| {
            if self.table.is_none() {
                self.table = run.table(self.grammar, self.settings);
            }
            answer(run, self.table.as_ref()?)
        })
    }
}
