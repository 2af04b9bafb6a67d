//! Everything about a grammar and a scanner: as a [`page`], as [`text`], or as graphs in [`dot`].
//!
//! [`states`], [`automata`] and [`graph`] prepare plain data that the three formats share.

mod automata;
mod diagram;
pub mod dot;
mod drawing;
pub mod graph;
pub mod page;
mod placement;
mod states;
pub mod text;

pub use automata::ScannerReport;

use crate::analysis::Analysis;
use crate::notation::Loaded;
use anoa_base::limits::Limits;
use anoa_codegen::pipeline::Run;
use anoa_link::LoadedScanner;
use anoa_parser::conflicts::{self, Group};
use anoa_parser::lr::Table;

pub struct Report {
    /// The specs' names, without their folders.
    pub title: String,
    pub grammar: Option<GrammarReport>,
    pub scanner: Option<ScannerReport>,
}

pub struct GrammarReport {
    pub loaded: Loaded,
    pub analysis: Analysis,
    pub table: Table,
}

impl GrammarReport {
    pub fn new(loaded: Loaded, scanner: Option<&LoadedScanner>, run: &mut Run) -> Option<Self> {
        let analysis = Analysis::new(&loaded, scanner, run)?;
        let table = run.table(&analysis.grammar, loaded.settings())?;
        Some(Self { loaded, analysis, table })
    }

    /// Searches for examples, which can take a while.
    fn conflicts(&self, limits: &Limits) -> Vec<Group> {
        conflicts::explain(&self.analysis.grammar, &self.table, self.loaded.settings(), limits)
    }
}
