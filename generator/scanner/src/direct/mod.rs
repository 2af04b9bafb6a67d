//! Plans the direct code of a scanner: its DFA as nested blocks and loops.
//!
//! The code need not be complete. Wherever it meets something rare or awkward it answers
//! "undecided", and the runtime matches that one token by the tables. The passes, in order:
//!
//! 1. [`keywords`] takes keywords out of the DFA, into a perfect hash.
//! 2. [`graph`] turns the DFA over character classes into a graph over bytes.
//! 3. [`backup`] finds where a failed attempt falls back to a match that is known in advance.
//! 4. [`skips`] turns self-loops and leading blanks into loops over many bytes at a time.
//! 5. [`layout`] nests the graph into labelled blocks.

mod backup;
pub mod graph;
pub mod keywords;
pub mod layout;
pub mod skips;

use super::Scanner;
use super::automaton::Dfa;
use anoa_base::limits::Limits;
use graph::Graph;
use keywords::Keywords;

pub struct Direct {
    pub keywords: Option<Keywords>,
    pub graph: Graph,
    pub layout: layout::Block,
}

/// `None` if the scanner is better off with tables alone. `is_skipped` says of an action whether
/// nothing could tell if it had run.
pub fn plan(
    scanner: &Scanner,
    dfa: &Dfa,
    is_skipped: impl Fn(usize) -> bool,
    limits: &Limits,
) -> Option<Direct> {
    /// Beyond these, what rustc would need is worth more than what scanning would gain.
    const MOST_NODES: usize = 600;
    const MOST_NESTING: usize = 120;
    if scanner.rejects {
        return None;
    }
    let (keywords, smaller) = keywords::extract(scanner, dfa, limits).unzip();
    let mut graph = Graph::new(scanner, smaller.as_ref().unwrap_or(dfa), MOST_NODES)?;
    backup::resolve(&mut graph);
    let host = keywords.as_ref().map(|keywords| keywords.host);
    skips::leading_blanks(&mut graph, |rule| {
        Some(rule) != host && is_skipped(scanner.rules[rule].action)
    });
    skips::self_loops(&mut graph);
    let layout = layout::nest(&mut graph);
    (layout.depth() <= MOST_NESTING).then_some(Direct { keywords, graph, layout })
}
