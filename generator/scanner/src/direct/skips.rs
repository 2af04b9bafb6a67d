//! Runs of bytes that can be passed without a look at the graph.

use super::graph::{Advance, Edge, Graph, NodeKind, Stop};
use crate::PatternId;
use anoa_base::math::{CollectVec, SharedSort};
use std::ops::RangeInclusive;

pub struct Skip {
    /// Sorted.
    pub bytes: Vec<usize>,
    pub method: Method,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// A byte at a time. Runs of digits are too short for anything else.
    Scalar,
    Vector,
    /// Most tokens have no blank before them, or one; indentation has many.
    TwoThenVector,
}

/// A vector step costs two or three instructions for each range.
const MOST_RANGES: usize = 4;

/// Lets each entry skip the bytes that can only start a match of a skipped rule, provided that such
/// a match takes in nothing but those bytes.
pub fn leading_blanks(graph: &mut Graph, is_skipped: impl Fn(PatternId) -> bool) {
    for entry in
        graph.nodes.ids().filter(|&id| graph.nodes[id].kind == NodeKind::Entry).collect_vec()
    {
        let is_blank_run = |edge: &Edge, blanks: &[usize]| {
            let Some(to) = edge.to.filter(|_| edge.advance == Advance::Byte) else { return false };
            let stays = |inner: &Edge| {
                inner.to == Some(to) && inner.keys.iter().all(|key| blanks.contains(key))
            };
            matches!(graph.nodes[to].stop, Stop::Accept { rule, back: 0 } if is_skipped(rule))
                && !graph.nodes[to].heeds_end
                && graph.nodes[to].edges.iter().all(stays)
        };
        let mut blanks: Vec<usize> = (0..256).collect_vec();
        loop {
            let edges = graph.nodes[entry].edges.iter().filter(|edge| is_blank_run(edge, &blanks));
            let mut fewer: Vec<usize> = edges.flat_map(|edge| &edge.keys).copied().collect_vec();
            fewer.stable_sort();
            if std::mem::replace(&mut blanks, fewer) == blanks {
                break;
            }
        }
        if !blanks.is_empty() {
            graph.nodes[entry].edges.retain(|edge| !blanks.contains(&edge.keys[0]));
            let method = if fits_vector(&blanks) { Method::TwoThenVector } else { Method::Scalar };
            graph.nodes[entry].skip = Some(Skip { bytes: blanks, method });
        }
    }
}

pub fn self_loops(graph: &mut Graph) {
    /// With fewer bytes than the alphabet has, runs tend to be short.
    const LEAST_BYTES: usize = 26;
    for id in graph.nodes.ids() {
        let node = &mut graph.nodes[id];
        let loops = node.edges.extract_if(.., |edge| edge.to == Some(id));
        let mut bytes: Vec<usize> = loops.flat_map(|edge| edge.keys).collect_vec();
        bytes.stable_sort();
        if !bytes.is_empty() {
            let method = match fits_vector(&bytes) {
                true if bytes.len() >= LEAST_BYTES => Method::Vector,
                true if bytes.contains(&usize::from(b' ')) => Method::TwoThenVector,
                _ => Method::Scalar,
            };
            node.skip = Some(Skip { bytes, method });
        }
    }
}

fn fits_vector(bytes: &[usize]) -> bool {
    ranges(bytes).len().min(ranges(&complement(bytes)).len()) <= MOST_RANGES
}

/// `keys` are sorted.
pub fn ranges(keys: &[usize]) -> Vec<RangeInclusive<usize>> {
    keys.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..=run[run.len() - 1]).collect_vec()
}

pub fn complement(bytes: &[usize]) -> Vec<usize> {
    (0..256).filter(|byte| bytes.binary_search(byte).is_err()).collect_vec()
}
