//! Strongly connected components, and sets propagated along a relation.
//!
//! A graph is its list of successor lists. Nothing here recurses: input decides the depth.

use super::{BitSet, Id};
use crate::math::{CollectVec, PushAll};

/// Grows each `sets[x]` to include `sets[y]` for every `y` that `x` reaches: DeRemer and Pennello's
/// *Digraph*, with one union for each edge.
pub fn propagate<I: Id>(edges: &[Vec<usize>], sets: &mut [BitSet<I>]) {
    for component in components(edges) {
        let (&root, others) = component.split_first().expect("components are not empty");
        let successors = component.iter().flat_map(|&member| &edges[member]);
        for &from in others.iter().chain(successors) {
            if let Ok([into, from]) = sets.get_disjoint_mut([root, from]) {
                into.union_with(from);
            }
        }
        for &member in others {
            sets[member] = sets[root].clone();
        }
    }
}

/// The strongly connected components (Tarjan), each after all those that it reaches.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    // For an open node, the lowest height on `open` that it is known to reach.
    let mut low = vec![UNSEEN; edges.len()];
    let (mut found, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..edges.len() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                open.push(node);
                low[node] = open.len();
                path.push((node, open.len(), 0));
            }
            let Some(&mut (node, height, ref mut next_edge)) = path.last_mut() else { break };
            match edges[node].get(*next_edge) {
                Some(&next) if low[next] == UNSEEN => entering = Some(next),
                Some(&next) => {
                    low[node] = low[node].min(low[next]);
                    *next_edge += 1;
                }
                None => {
                    path.pop();
                    if low[node] == height {
                        let component = open.split_off(height - 1);
                        component.iter().for_each(|&member| low[member] = DONE);
                        found.push(component);
                    }
                }
            }
        }
    }
    found
}

/// The components that hold a cycle.
pub fn cycles(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut all = components(edges);
    all.retain(|component| component.len() > 1 || edges[component[0]].contains(&component[0]));
    all
}

/// Which nodes the `roots` reach, themselves included.
pub fn reachable<Next: IntoIterator<Item = usize>>(
    nodes: usize,
    roots: impl IntoIterator<Item = usize>,
    mut successors: impl FnMut(usize) -> Next,
) -> Vec<bool> {
    let mut seen = vec![false; nodes];
    let mut pending = roots.into_iter().collect_vec();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.push_all(successors(node).into_iter().filter(|&next| !seen[next]));
        }
    }
    seen
}
