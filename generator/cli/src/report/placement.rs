//! Where the nodes and edges of a small graph go, from left to right.
//!
//! `layout-rs` does the layered layout: it ranks the nodes, puts a waypoint on each rank that an edge
//! passes, and orders every rank for few crossings. Three of its steps are avoided: its search for
//! cycles takes exponential time, and its curves and its straightening of short edges can panic.

use super::graph::{Edge, Graph};
use layout::adt::dag::NodeHandle;
use layout::core::base::Orientation::{LeftToRight, TopToBottom};
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::placer::Placer;

pub struct Placement {
    pub centers: Vec<Point>,
    pub routes: Vec<Route>,
    /// The top left and the bottom right corner.
    pub bounds: (Point, Point),
}

pub enum Route {
    /// A loop, or the way back of a two-way edge. Both nodes have room above and below them.
    Arc,
    /// The waypoints between the two nodes. `label` is one of them, with room for the label.
    Through { waypoints: Vec<Point>, label: Option<Point> },
}

/// `graph` has a node. The sizes are those of its nodes and of its edges' labels.
pub fn place(graph: &Graph, node_sizes: &[Point], label_sizes: &[Point]) -> Placement {
    let rank = ranks(graph);
    let is_arc = |edge: &Edge| {
        let has_opposite = graph.edges.iter().any(|it| (it.to, it.from) == (edge.from, edge.to));
        has_opposite && rank[edge.from] >= rank[edge.to]
    };
    let mut visual = VisualGraph::new(LeftToRight);
    visual.dag.set_validate(false);
    let handles = Vec::from_iter(node_sizes.iter().enumerate().map(|(node, &size)| {
        let has_arc = graph.edges.iter().any(|it| [it.from, it.to].contains(&node) && is_arc(it));
        let room = Point::new(44.0, if has_arc { 64.0 } else { 20.0 });
        let plain = Element::create(ShapeKind::new_box(""), StyleAttr::simple(), TopToBottom, size);
        let pos = Position::new(Point::zero(), size, Point::zero(), room);
        visual.add_node(Element { pos, ..plain })
    }));

    // Each edge goes in forwards, and before any that leaves its target: so no search gets far.
    let forwards = |edge: &Edge| match rank[edge.from] < rank[edge.to] {
        true => (edge.from, edge.to),
        false => (edge.to, edge.from),
    };
    let mut routed = Vec::from_iter(graph.edges.iter().filter(|edge| !is_arc(edge)));
    routed.sort_by_key(|edge| rank[forwards(edge).0]);
    for edge in routed {
        let (from, to) = forwards(edge);
        visual.add_edge(Arrow::simple(&edge.label), handles[from], handles[to]);
    }
    visual.to_valid_dag();
    visual.split_text_edges();
    visual.split_long_edges(false);

    let chains = Vec::from_iter(graph.edges.iter().zip(label_sizes).map(|(edge, &size)| {
        let (from, to) = forwards(edge);
        let mut chain = (!is_arc(edge)).then(|| chain(&visual, handles[from], handles[to]))?;
        let middle = chain.get(chain.len() / 2).copied().filter(|_| !edge.label.is_empty());
        for &waypoint in &chain {
            let size = if Some(waypoint) == middle { size } else { Point::splat(2.0) };
            visual.pos_mut(waypoint).set_size(size);
        }
        if from != edge.from {
            chain.reverse();
        }
        Some((chain, middle))
    }));
    pin_waypoints(&mut visual);
    Placer::new(&mut visual).layout(false);

    let center = |node: NodeHandle| visual.pos(node).center();
    let routes = chains.into_iter().map(|chain| {
        chain.map_or(Route::Arc, |(chain, middle)| Route::Through {
            waypoints: chain.into_iter().map(center).collect(),
            label: middle.map(center),
        })
    });
    let boxes = visual.iter_nodes().map(|node| visual.pos(node).bbox(true));
    let bounds = boxes.reduce(|(a, b), (c, d)| {
        (Point::new(a.x.min(c.x), a.y.min(c.y)), Point::new(b.x.max(d.x), b.y.max(d.y)))
    });
    Placement {
        routes: routes.collect(),
        centers: handles.into_iter().map(center).collect(),
        bounds: bounds.expect("the graph has a node"),
    }
}

/// The waypoints that have been put between two nodes.
fn chain(visual: &VisualGraph, from: NodeHandle, to: NodeHandle) -> Vec<NodeHandle> {
    let mut chains = visual.succ(from).iter().filter_map(|&first| {
        let onwards = |&node: &NodeHandle| visual.is_connector(node).then(|| visual.succ(node)[0]);
        let mut chain = Vec::from_iter(std::iter::successors(Some(first), onwards));
        (chain.pop() == Some(to)).then_some(chain)
    });
    chains.next().expect("each edge has its chain")
}

/// The crate moves labels from one connector to the next, and straightens an edge that has only one
/// connector. So no waypoint keeps its text, and a lone one is no connector.
fn pin_waypoints(visual: &mut VisualGraph) {
    for node in visual.iter_nodes() {
        if visual.is_connector(node) {
            let mut neighbours = visual.preds(node).iter().chain(visual.succ(node));
            let is_lone = !neighbours.any(|&neighbour| visual.is_connector(neighbour));
            let shape = if is_lone { ShapeKind::None } else { ShapeKind::Connector(None) };
            visual.element_mut(node).shape = shape;
        }
    }
}

/// Reverse postorder, in which only the edges that close a cycle lead backwards.
fn ranks(graph: &Graph) -> Vec<usize> {
    fn visit(graph: &Graph, node: usize, ranks: &mut [Option<usize>], unranked: &mut usize) {
        if ranks[node].is_none() {
            ranks[node] = Some(0);
            for edge in graph.edges.iter().filter(|edge| edge.from == node) {
                visit(graph, edge.to, ranks, unranked);
            }
            *unranked -= 1;
            ranks[node] = Some(*unranked);
        }
    }
    let (mut ranks, mut unranked) = (vec![None; graph.nodes.len()], graph.nodes.len());
    (0..graph.nodes.len()).for_each(|node| visit(graph, node, &mut ranks, &mut unranked));
    ranks.into_iter().flatten().collect()
}
