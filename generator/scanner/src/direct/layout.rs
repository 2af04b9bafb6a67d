//! Nests a graph into blocks and loops, since Rust has no `goto`: Ramsey, "Beyond Relooper"
//! (ICFP 2022).
//!
//! A node with one way in is placed on that way. A node with several follows a labelled block inside
//! its dominator, and is reached by `break`. The head of a loop is reached by `continue`. A loop with
//! several heads first gets a single one, which chooses among them by a state variable.

use super::graph::{Advance, Edge, Graph, Node, NodeId, NodeKind, Stop};
use anoa_base::math::{CollectVec, Id, IdVec, PushAll, SharedSort, digraph};

/// The code of one node, and of all that it dominates.
pub struct Block {
    pub node: NodeId,
    pub is_loop: bool,
    /// One for each of the node's edges.
    pub jumps: Vec<Jump>,
    /// These follow the node's own code, each after the end of its labelled block.
    pub followers: Vec<Block>,
}

pub enum Jump {
    Inline(Block),
    Break(NodeId),
    Continue(NodeId),
    Undecided,
}

pub fn nest(graph: &mut Graph) -> Block {
    let order = reverse_postorder(graph);
    give_loops_one_head(graph, order);
    let order = reverse_postorder(graph);
    let mut rank = IdVec::filled(0, graph.nodes.len());
    order.iter().enumerate().for_each(|(at, &node)| rank[node] = at);

    // Without its back edges the graph is acyclic, so one pass finds the dominators.
    let mut dominators = IdVec::<NodeId, Option<NodeId>>::filled(None, graph.nodes.len());
    let mut ways_in = IdVec::filled(0, graph.nodes.len());
    let mut is_loop = IdVec::filled(false, graph.nodes.len());
    for &from in &order {
        for to in graph.successors(from) {
            if rank[to] <= rank[from] {
                is_loop[to] = true;
                continue;
            }
            let (mut a, mut b) = (from, dominators[to].unwrap_or(from));
            while a != b {
                let later = if rank[a] > rank[b] { &mut a } else { &mut b };
                *later = dominators[*later].expect("only the first node has no dominator");
            }
            (dominators[to], ways_in[to]) = (Some(a), ways_in[to] + 1);
        }
    }
    // A node that only stops is cheaper to repeat than to jump to.
    let is_follower = |id: NodeId| {
        ways_in[id] > 1 && (graph.nodes[id].skip.is_some() || !graph.nodes[id].edges.is_empty())
    };
    let mut followers = IdVec::filled(Vec::new(), graph.nodes.len());
    for &node in order.iter().filter(|&&node| is_follower(node)) {
        followers[dominators[node].expect("it has a way in")].push(node);
    }
    Nesting { graph, rank, is_loop, followers, is_follower: &is_follower }.block(NodeId(0))
}

struct Nesting<'a> {
    graph: &'a Graph,
    rank: IdVec<NodeId, usize>,
    is_loop: IdVec<NodeId, bool>,
    followers: IdVec<NodeId, Vec<NodeId>>,
    is_follower: &'a dyn Fn(NodeId) -> bool,
}

impl Nesting<'_> {
    fn block(&self, node: NodeId) -> Block {
        let jumps = self.graph.nodes[node].edges.iter().map(|edge| match edge.to {
            None => Jump::Undecided,
            Some(to) if self.rank[to] <= self.rank[node] => Jump::Continue(to),
            Some(to) if (self.is_follower)(to) => Jump::Break(to),
            Some(to) => Jump::Inline(self.block(to)),
        });
        let followers =
            self.followers[node].iter().map(|&follower| self.block(follower)).collect_vec();
        Block { node, is_loop: self.is_loop[node], jumps: jumps.collect_vec(), followers }
    }
}

impl Block {
    pub fn children(&self) -> impl Iterator<Item = &Block> {
        let inline = self.jumps.iter().filter_map(|jump| match jump {
            Jump::Inline(block) => Some(block),
            _ => None,
        });
        inline.chain(&self.followers)
    }

    pub fn depth(&self) -> usize {
        1 + self.followers.len() + self.children().map(Self::depth).max().unwrap_or(0)
    }
}

fn reverse_postorder(graph: &Graph) -> Vec<NodeId> {
    fn visit(graph: &Graph, node: NodeId, seen: &mut IdVec<NodeId, bool>, order: &mut Vec<NodeId>) {
        if !std::mem::replace(&mut seen[node], true) {
            graph.successors(node).for_each(|next| visit(graph, next, seen, order));
            order.push(node);
        }
    }
    let mut order = Vec::new();
    visit(graph, NodeId(0), &mut IdVec::filled(false, graph.nodes.len()), &mut order);
    order.reverse();
    order
}

/// Mends the loops among `region`, and then the loops within each of them.
fn give_loops_one_head(graph: &mut Graph, region: Vec<NodeId>) {
    let mut edges = vec![Vec::new(); graph.nodes.len()];
    for &node in &region {
        edges[node.index()].push_all(graph.successors(node).map(Id::index));
    }
    for cycle in digraph::cycles(&edges) {
        let mut members: Vec<NodeId> = cycle.into_iter().map(NodeId::new).collect_vec();
        members.stable_sort();
        let is_member = |node: &NodeId| members.binary_search(node).is_ok();
        let outside = graph.nodes.ids().filter(|node| !is_member(node));
        let mut heads: Vec<NodeId> =
            outside.flat_map(|node| graph.successors(node)).filter(is_member).collect_vec();
        heads.stable_sort();
        heads.dedup();
        if let [only] = heads[..] {
            members.retain(|&member| member != only);
        } else {
            add_dispatch(graph, &heads);
        }
        give_loops_one_head(graph, members);
    }
}

fn add_dispatch(graph: &mut Graph, heads: &[NodeId]) {
    let dispatch = NodeId::new(graph.nodes.len());
    for edge in graph.nodes.as_mut_slice().iter_mut().flat_map(|node| &mut node.edges) {
        if let Some(head) = edge.to.filter(|to| heads.contains(to)) {
            (edge.to, edge.sets_state) = (Some(dispatch), Some(head.index()));
        }
    }
    let edge = |&head: &NodeId| Edge {
        keys: vec![head.index()],
        advance: Advance::None,
        sets_state: None,
        to: Some(head),
    };
    graph.nodes.push(Node {
        kind: NodeKind::Dispatch,
        skip: None,
        edges: heads.iter().map(edge).collect_vec(),
        stop: Stop::Undecided,
        heeds_end: false,
    });
}
