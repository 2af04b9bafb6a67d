//! Small graphs as SVG. The page's style sheet gives them their look.

use super::graph::{Edge, Graph, Node, Shape};
use super::placement::{Placement, Route, place};
use layout::core::geometry::Point;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

/// Of the style sheet's 12px monospace font, rounded up.
const LETTER_WIDTH: f64 = 7.3;
const LINE_HEIGHT: f64 = 15.0;

/// Whether a drawing can still be read. A dense graph cannot, and is slow to lay out.
pub fn is_small(nodes: usize, edges: usize) -> bool {
    (1..=80).contains(&nodes) && edges <= (2 * nodes + 10).min(100)
}

/// `None` unless the graph [`is_small`]. `link` says where a click on a node leads.
pub fn draw(graph: &Graph, link: impl Fn(usize) -> Option<String>) -> Option<Markup> {
    if !is_small(graph.nodes.len(), graph.edges.len()) {
        return None;
    }
    let labels = Vec::from_iter(graph.edges.iter().map(|edge| shortened(&edge.label)));
    let label_size =
        |label: &String| Point::new((label.width() as f64 * LETTER_WIDTH).round(), 14.0);
    let node_sizes = Vec::from_iter(graph.nodes.iter().map(size));
    let Placement { centers, routes, bounds: (low, high) } =
        place(graph, &node_sizes, &Vec::from_iter(labels.iter().map(label_size)));
    let curves =
        Vec::from_iter(graph.edges.iter().zip(routes).map(|(&Edge { from, to, .. }, route)| {
            let ends = [from, to].map(|node| (&graph.nodes[node], centers[node]));
            match route {
                Route::Arc => arc(ends, from == to),
                Route::Through { waypoints, label } => {
                    (curve(ends, waypoints), label.map(|at| Point::new(at.x, at.y - 8.0)))
                }
            }
        }));
    let [left, top, width, height] =
        [low.x - 30.0, low.y - 8.0, high.x - low.x + 60.0, high.y - low.y + 16.0].map(f64::round);
    Some(html! {
        svg.graph width=(width) height=(height) viewBox={(left)" "(top)" "(width)" "(height)}
            style={"min-width:"((width * 0.7).round())"px"} aria-label=(graph.title) {
            @for (path, _) in &curves { path d=(path) marker-end="url(#tip)" {} }
            @for ((_, place), label) in curves.iter().zip(&labels) {
                @if let Some(at) = place { text.label x=(at.x.round()) y=(at.y.round()) { (label) } }
            }
            @for (index, node) in graph.nodes.iter().enumerate() {
                a href=[link(index)] { (shape(node, centers[index])) }
            }
        }
    })
}

/// A smooth path from border to border. At a waypoint it runs parallel to the line between the two
/// neighbours, or level where that would overshoot.
fn curve([from, to]: [(&Node, Point); 2], waypoints: Vec<Point>) -> String {
    let start = border(from, *waypoints.first().unwrap_or(&to.1));
    let end = border(to, *waypoints.last().unwrap_or(&from.1));
    let points = [vec![start], waypoints, vec![end]].concat();
    let heading = |at: usize| {
        let (before, after) =
            (points[at.saturating_sub(1)], points[(at + 1).min(points.len() - 1)]);
        let mut chord = after.sub(before);
        let is_slope = (points[at].y - before.y) * (after.y - points[at].y) > 1.0;
        if !is_slope && (1..points.len() - 1).contains(&at) {
            chord.y = 0.0;
        }
        chord.scale(1.0 / chord.length().max(1.0))
    };
    let pieces = points.windows(2).enumerate().map(|(at, pair)| {
        let reach = (pair[0].distance_to(pair[1]) / 3.0).min(30.0);
        [pair[0].add(heading(at).scale(reach)), pair[1].sub(heading(at + 1).scale(reach)), pair[1]]
    });
    path(start, pieces)
}

/// A loop goes over its node. A way back passes under both, unless it comes from above.
fn arc([from, to]: [(&Node, Point); 2], is_loop: bool) -> (String, Option<Point>) {
    let side = if is_loop || from.1.y + LINE_HEIGHT < to.1.y { -1.0 } else { 1.0 };
    let bend = Point::new(if is_loop { 10.0 } else { -10.0 }, side * 24.0);
    let mirrored = Point::new(-bend.x, bend.y);
    let (start, end) = (border(from, from.1.add(bend)), border(to, to.1.add(mirrored)));
    let label = start.add(end).scale(0.5).add(Point::new(0.0, side * 26.0));
    (path(start, [[start.add(bend), end.add(mirrored), end]]), Some(label))
}

/// Cubic Bézier curves, each given by its two control points and its end.
fn path(start: Point, pieces: impl IntoIterator<Item = [Point; 3]>) -> String {
    let pair = |point: Point| format!("{:.0} {:.0}", point.x, point.y);
    let pieces = pieces.into_iter().map(|piece| format!("C{}", piece.map(pair).join(" ")));
    format!("M{}{}", pair(start), pieces.collect::<String>())
}

/// Where the line from a node's center towards a point leaves the node.
fn border((node, center): (&Node, Point), towards: Point) -> Point {
    let (half, line) = (size(node).scale(0.5), towards.sub(center));
    let (x, y) = (line.x.abs() / half.x, line.y.abs() / half.y);
    let is_round = matches!(node.shape, Shape::Circle | Shape::DoubleCircle);
    let radii = if is_round { x.hypot(y) } else { x.max(y) };
    center.add(line.scale(1.0 / radii.max(f64::EPSILON)))
}

fn shortened(label: &str) -> String {
    const LONGEST: usize = 18;
    match label.chars().count() > LONGEST {
        true => label.chars().take(LONGEST - 1).chain(['…']).collect(),
        false => label.into(),
    }
}

fn size(node: &Node) -> Point {
    let letters = node.lines.iter().map(|line| line.width()).max().unwrap_or(0);
    let text = Point::new(letters as f64 * LETTER_WIDTH, node.lines.len() as f64 * LINE_HEIGHT);
    match node.shape {
        Shape::Circle => Point::splat(30.0),
        Shape::DoubleCircle => Point::new((text.x + 24.0).round(), 48.0),
        _ => Point::new((text.x + 16.0).round(), text.y + 10.0),
    }
}

fn shape(node: &Node, center: Point) -> Markup {
    let (size, x, y) = (size(node), center.x.round(), center.y.round());
    let (left, top) = (x - size.x / 2.0, y - size.y / 2.0);
    let is_box = matches!(node.shape, Shape::Box | Shape::MarkedBox);
    let first_line = y - (node.lines.len() - 1) as f64 * LINE_HEIGHT / 2.0;
    html! {
        @if is_box {
            rect.marked[node.shape == Shape::MarkedBox] x=(left) y=(top) width=(size.x) height=(size.y) rx="6" {}
        } @else if node.shape != Shape::Entry {
            ellipse cx=(x) cy=(y) rx=(size.x / 2.0) ry=(size.y / 2.0) {}
        }
        @if node.shape == Shape::DoubleCircle {
            ellipse.accepting cx=(x) cy=(y) rx=(size.x / 2.0 - 3.0) ry=(size.y / 2.0 - 3.0) {}
        }
        @for (index, line) in node.lines.iter().enumerate() {
            text.name[index == 0].left[is_box] x=(if is_box { left + 8.0 } else { x })
                y=(first_line + index as f64 * LINE_HEIGHT) { (line) }
        }
    }
}

/// What all drawings of a page refer to.
pub fn definitions() -> Markup {
    html! {
        svg.definitions width="0" height="0" {
            marker #tip viewBox="0 0 8 6" refX="8" refY="3" markerWidth="7" markerHeight="6"
                orient="auto" { path d="M0 0L8 3L0 6z" {} }
        }
    }
}
