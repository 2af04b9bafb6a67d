//! The DFA as direct code: the runtime's `Rules::scan`.
//!
//! Rust has no `goto`, so a jump to a state is a `break` out of a block that ends just before that
//! state's code. Those blocks are not indented: they stand for labels, and not for nesting.

use crate::emit::ScannerPlan;
use crate::emit::writer::{Writer, put};
use anoa_base::math::{CollectVec, SortedSet};
use anoa_scanner::direct::Direct;
use anoa_scanner::direct::graph::{Advance, Edge, Node, NodeKind, Stop};
use anoa_scanner::direct::keywords::Keywords;
use anoa_scanner::direct::layout::{Block, Jump};
use anoa_scanner::direct::skips::{Method, Skip, complement, ranges};
use anoa_scanner::{PatternId, Rule};

const UNDECIDED: &str = "break 'undecided;";

pub fn emit(out: &mut Writer, scanner: &ScannerPlan, plan: &Direct) {
    if let Some(keywords) = &plan.keywords {
        emit_keywords(out, scanner, keywords);
    }
    let mut coder = Coder { out, scanner, plan, shared_exits: SortedSet::default() };
    coder.find_shared_exits(&plan.layout, &mut SortedSet::default());

    coder.out.blank_line();
    put!(
        coder.out,
        "#[inline(always)]
        pub fn scan<S: Steps>(steps: &mut S) -> Next<S::Token> {{
        macro_rules! run {{
            ($token:lifetime, $action:tt) => {{
                let next = steps.run($action);
                if next.is_something() {{ return next }} else {{ continue $token }}
            }};
        }}
        'token: loop {{
        let (bytes, mut at, root) = steps.begin();
        let (mut start, mut state) = (at, 0);
        let action = 'looked_up: {{"
    );
    let exits = coder.shared_exits.iter().map(|action| format!("action{action}")).collect_vec();
    coder.labels(["undecided".to_owned()].into_iter().chain(exits));
    coder.block(&plan.layout);
    for &action in coder.shared_exits.iter().rev() {
        coder.out.unindented(&format!("}} // 'action{action}"));
        put!(coder.out, "{}", run(action));
    }
    coder.out.unindented("} // 'undecided");
    put!(coder.out, "steps.match_by_tables(start)\n}};\nrun!('token, action);\n}}\n}}");
}

fn run(action: usize) -> String {
    format!("steps.matched(start, at); run!('token, {action});")
}

fn emit_keywords(out: &mut Writer, scanner: &ScannerPlan, keywords: &Keywords) {
    let Keywords { words, slots, multiplier, fold, .. } = keywords;
    out.blank_line();
    put!(
        out,
        "static KEYWORDS: Keywords = Keywords {{\nmultiplier: {multiplier:#x},\nfold: {fold:#x},"
    );
    let taken = slots.iter().enumerate().filter(|(_, word)| **word > 0);
    let head = format!("slots: &patched([0; {}], &", slots.len());
    out.array(&head, taken.map(|(slot, word)| format!("({slot},1,{word})")), "),");
    put!(out, "keywords: &[");
    for (word, rule) in words {
        let (text, action): (Vec<u8>, _) = (
            word.0.iter().map(|&(byte, _)| byte).collect_vec(),
            scanner.loaded.scanner.rules[*rule].action,
        );
        put!(
            out,
            "Keyword {{ word: {:#x}, caseless: {:#x}, action: {action} }}, // \"{}\"",
            word.bits(),
            word.caseless(),
            text.escape_ascii()
        );
    }
    put!(out, "],\n}};");
}

/// Every path through the code of a block ends in a jump or a `return`.
struct Coder<'a, 'w> {
    out: &'a mut Writer<'w>,
    scanner: &'a ScannerPlan<'a>,
    plan: &'a Direct,
    /// The actions that several exits lead to. Each is still coded only once, after a labelled block.
    shared_exits: SortedSet<usize>,
}

impl Coder<'_, '_> {
    fn block(&mut self, block: &Block) {
        if block.is_loop {
            put!(self.out, "'loop{}: loop {{", block.node);
        }
        self.labels(block.followers.iter().rev().map(|follower| format!("state{}", follower.node)));
        self.node(block);
        for follower in &block.followers {
            self.out.unindented(&format!("}} // 'state{}", follower.node));
            self.block(follower);
        }
        if block.is_loop {
            put!(self.out, "}}");
        }
    }

    /// Opens a block for each, the outermost first.
    fn labels(&mut self, names: impl Iterator<Item = String>) {
        let openings = names.map(|name| format!("'{name}: {{")).collect_vec();
        openings.chunks(6).for_each(|line| self.out.unindented(&line.join(" ")));
    }

    fn node(&mut self, block: &Block) {
        let node = &self.plan.graph.nodes[block.node];
        if let Some(skip) = &node.skip {
            self.skip(skip);
            if node.kind == NodeKind::Entry {
                put!(self.out, "start = at;");
            }
        }
        let ways: Vec<_> = node.edges.iter().zip(&block.jumps).collect_vec();
        let arms: Vec<String> = match (node.kind, ways.as_slice()) {
            (NodeKind::Roots | NodeKind::Dispatch, [(edge, jump)]) => {
                return self.follow(edge, jump);
            }
            (NodeKind::Roots | NodeKind::Dispatch, [others @ .., _]) => {
                put!(
                    self.out,
                    "match {} {{",
                    if node.kind == NodeKind::Roots { "root" } else { "state" }
                );
                let keys =
                    others.iter().map(|(edge, _)| pattern(&edge.keys, |key| key.to_string()));
                keys.chain(["_".into()]).collect_vec()
            }
            (_, []) if !self.may_need_more(node) => return self.stop("", node.stop, ""),
            _ if is_scattered(node) => {
                let mut numbers = [0; 256];
                for (number, edge) in (1..).zip(&node.edges) {
                    edge.keys.iter().for_each(|&key| numbers[key] = number);
                }
                self.out.array(&format!("const WAYS{}: &[u8; 256] = &", block.node), numbers, ";");
                put!(
                    self.out,
                    "match bytes.get(at).map(|&first| (WAYS{}[first as usize], first)) {{",
                    block.node
                );
                (1..=ways.len()).map(|number| format!("Some(({number}, first))")).collect_vec()
            }
            _ => {
                put!(self.out, "match bytes.get(at) {{");
                let arm = |edge: &Edge| match edge.advance {
                    Advance::Character => "Some(&first @ 0x80..)".into(),
                    _ => format!("Some({})", pattern(&edge.keys, byte)),
                };
                node.edges.iter().map(arm).collect_vec()
            }
        };
        // The code of the deepest way follows the `match`, so a word or a repeat does not nest.
        let depth =
            |at: &usize| if let Jump::Inline(next) = ways[*at].1 { next.depth() } else { 0 };
        let onward =
            (0..ways.len()).max_by_key(depth).filter(|at| depth(at) > usize::from(ways.len() > 1));
        for (at, (arm, (edge, jump))) in arms.iter().zip(&ways).enumerate() {
            match (steps(edge), jump) {
                (steps, _) if onward == Some(at) => put!(self.out, "{arm} => {{ {steps}}}"),
                (steps, Jump::Inline(next)) if self.only_stops(next) => self.stop(
                    &format!("{arm} => {{ {steps}"),
                    self.plan.graph.nodes[next.node].stop,
                    " }",
                ),
                (_, Jump::Inline(_)) => {
                    put!(self.out, "{arm} => {{");
                    self.follow(edge, jump);
                    put!(self.out, "}}");
                }
                (steps, _) => put!(self.out, "{arm} => {{ {steps}{} }}", leave(jump)),
            }
        }
        if !matches!(node.kind, NodeKind::Roots | NodeKind::Dispatch) {
            if self.may_need_more(node) {
                put!(self.out, "None => {{ {UNDECIDED} }}");
            }
            self.stop("_ => { ", node.stop, " }");
        }
        put!(self.out, "}}");
        if let Some((_, Jump::Inline(next))) = onward.map(|at| ways[at]) {
            self.block(next);
        }
    }

    fn only_stops(&self, block: &Block) -> bool {
        let node = &self.plan.graph.nodes[block.node];
        node.edges.is_empty() && node.skip.is_none() && !node.heeds_end
    }

    /// Whether the end of the buffer, at this node, might not be the end of the token.
    fn may_need_more(&self, node: &Node) -> bool {
        node.heeds_end
            || (self.scanner.is_stream() && (node.skip.is_some() || !node.edges.is_empty()))
    }

    fn follow(&mut self, edge: &Edge, jump: &Jump) {
        let steps = steps(edge);
        match jump {
            Jump::Inline(block) if steps.is_empty() => self.block(block),
            Jump::Inline(block) => {
                put!(self.out, "{steps}");
                self.block(block);
            }
            _ => put!(self.out, "{steps}{}", leave(jump)),
        }
    }

    fn skip(&mut self, Skip { bytes, method }: &Skip) {
        let one = format!("let Some({}) = bytes.get(at)", pattern(bytes, byte));
        let (inside, outside) = (ranges(bytes), ranges(&complement(bytes)));
        let (function, chosen) = if inside.len() < outside.len() + usize::from(bytes.len() < 128) {
            ("skip_while", inside)
        } else {
            ("skip_until", outside)
        };
        let chosen: Vec<String> = chosen
            .iter()
            .map(|range| format!("({}, {})", byte(*range.start()), byte(*range.end())))
            .collect_vec();
        let many = |from| format!("at = {function}(bytes, {from}, [{}]);", chosen.join(", "));
        match method {
            Method::Scalar => put!(self.out, "while {one} {{\nat += 1;\n}}"),
            Method::Vector => put!(self.out, "{}", many("at")),
            Method::TwoThenVector => {
                put!(self.out, "if {one} {{\nat += 1;\nif {one} {{\n{}\n}}\n}}", many("at + 1"))
            }
        }
    }

    /// Writes a line that ends the token, and names the pattern that has matched.
    fn stop(&mut self, before: &str, stop: Stop, after: &str) {
        let Stop::Accept { rule: id, back } = stop else {
            return put!(self.out, "{before}{UNDECIDED}{after}");
        };
        let backing = if back == 0 { String::new() } else { format!("at -= {back}; ") };
        let Rule { action, span, .. } = self.scanner.loaded.scanner.rules[id];
        let exit = match () {
            _ if self.is_host(id) => format!(
                "let action = KEYWORDS.action(bytes, start, at, {action}); steps.matched(start, at); break 'looked_up action;"
            ),
            _ if self.shared_exits.contains(&action) => format!("break 'action{action};"),
            _ => run(action),
        };
        put!(self.out, "{before}{backing}{exit}{after}");
        self.out.quote(span);
    }

    fn is_host(&self, rule: PatternId) -> bool {
        self.plan.keywords.as_ref().is_some_and(|keywords| keywords.host == rule)
    }

    fn find_shared_exits(&mut self, block: &Block, seen: &mut SortedSet<usize>) {
        /// Each of them nests the whole code one level deeper.
        const MOST: usize = 60;
        if let Stop::Accept { rule, .. } = self.plan.graph.nodes[block.node].stop
            && !self.is_host(rule)
        {
            let action = self.scanner.loaded.scanner.rules[rule].action;
            if !seen.insert(action) && self.shared_exits.len() < MOST {
                self.shared_exits.insert(action);
            }
        }
        block.children().for_each(|child| self.find_shared_exits(child, seen));
    }
}

/// The statements for taking an edge, each with a blank after it.
fn steps(edge: &Edge) -> String {
    let advance = match edge.advance {
        Advance::None => "",
        Advance::Byte => "at += 1; ",
        Advance::Character => "at += utf8_width(first); ",
    };
    edge.sets_state.map_or(advance.into(), |state| format!("{advance}state = {state}; "))
}

/// For a jump to code that stands elsewhere.
fn leave(jump: &Jump) -> String {
    match jump {
        Jump::Break(to) => format!("break 'state{to};"),
        Jump::Continue(to) => format!("continue 'loop{to};"),
        Jump::Undecided | Jump::Inline(_) => UNDECIDED.into(),
    }
}

/// Whether to choose the edge through a table. Compared range by range, the signs of one rule take
/// several branches that no processor predicts, only to end up in the same place.
fn is_scattered(node: &Node) -> bool {
    node.kind == NodeKind::Entry
        && node.edges.len() < 256
        && node.edges.iter().any(|edge| ranges(&edge.keys).len() > 2)
}

fn pattern(keys: &[usize], spell: impl Fn(usize) -> String) -> String {
    let alternatives = ranges(keys).into_iter().map(|range| match range.into_inner() {
        (first, last) if first == last => spell(first),
        (first, last) => format!("{}..={}", spell(first), spell(last)),
    });
    alternatives.collect_vec().join(" | ")
}

fn byte(key: usize) -> String {
    match key as u8 {
        byte @ (b'\t' | b'\n' | b'\r' | b' '..=b'~') => format!("b'{}'", byte.escape_ascii()),
        byte => format!("{byte:#04x}"),
    }
}
