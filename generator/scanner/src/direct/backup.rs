//! Backing up, without recording anything while scanning.
//!
//! If every path to a node that accepts nothing has passed the same accepting rule the same number
//! of bytes before, as with `1.` on the way to `1.5`, then stopping there is simply that match.
//! Anywhere else, the tables scan the token again.

use super::graph::{Advance, Graph, NodeKind, Stop};
use anoa_base::math::{CollectVec, IdVec};

pub fn resolve(graph: &mut Graph) {
    // What stopping means at each node; `None` until a path has reached it.
    let known = |(kind, stop)| match (kind, stop) {
        (NodeKind::Inner, Stop::Fail) => None,
        (_, Stop::Fail) => Some(Stop::Undecided),
        _ => Some(stop),
    };
    let mut stops: IdVec<_, _> =
        graph.nodes.values().map(|node| known((node.kind, node.stop))).collect();
    let mut pending: Vec<_> = graph.nodes.ids().filter(|&id| stops[id].is_some()).collect_vec();
    while let Some(from) = pending.pop() {
        for edge in &graph.nodes[from].edges {
            let Some(to) = edge.to.filter(|&to| graph.nodes[to].stop == Stop::Fail) else {
                continue;
            };
            let arriving = match (stops[from], edge.advance) {
                (Some(Stop::Accept { rule, back }), Advance::Byte) => {
                    Stop::Accept { rule, back: back + 1 }
                }
                _ => Stop::Undecided,
            };
            let merged = Some(if stops[to].is_none_or(|known| known == arriving) {
                arriving
            } else {
                Stop::Undecided
            });
            if std::mem::replace(&mut stops[to], merged) != merged {
                pending.push(to);
            }
        }
    }
    for (id, stop) in stops.iter() {
        graph.nodes[id].stop = stop.unwrap_or(Stop::Undecided);
    }
}
