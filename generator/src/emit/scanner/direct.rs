//! The DFA as direct code: the runtime's `Rules::scan`.

use crate::emit::Scanner;
use crate::emit::writer::{Writer, put};
use crate::math::SortedSet;
use crate::scanner::PatternId;
use crate::scanner::direct::Direct;
use crate::scanner::direct::graph::{Advance, Edge, Kind, Node, Stop};
use crate::scanner::direct::keywords::Keywords;
use crate::scanner::direct::layout::{Block, Jump};
use crate::scanner::direct::skips::{Method, Skip, complement, ranges};

const UNDECIDED: &str = "break 'undecided;";

pub fn emit(out: &mut Writer, scanner: &Scanner, plan: &Direct) {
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
        let action = 'looked_up: {{
        'undecided: {{"
    );
    for action in coder.shared_exits.iter() {
        put!(coder.out, "'action{action}: {{");
    }
    coder.block(&plan.layout);
    for &action in coder.shared_exits.iter().rev() {
        put!(coder.out, "}}\n{}", run(action));
    }
    put!(coder.out, "}}\nsteps.match_by_tables(start)\n}};\nrun!('token, action);\n}}\n}}");
}

fn run(action: usize) -> String {
    format!("steps.matched(start, at); run!('token, {action});")
}

fn emit_keywords(out: &mut Writer, scanner: &Scanner, keywords: &Keywords) {
    let Keywords { words, slots, multiplier, fold, .. } = keywords;
    out.blank_line();
    put!(
        out,
        "static KEYWORDS: Keywords = Keywords {{\nmultiplier: {multiplier:#x},\nfold: {fold:#x},"
    );
    out.array("slots: &", slots, ",");
    put!(out, "keywords: &[");
    for (word, rule) in words {
        let (text, action): (Vec<u8>, _) = (
            word.0.iter().map(|&(byte, _)| byte).collect(),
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
    scanner: &'a Scanner<'a>,
    plan: &'a Direct,
    /// The actions that several exits lead to. Each is still coded only once, behind a labelled block.
    shared_exits: SortedSet<usize>,
}

impl Coder<'_, '_> {
    fn block(&mut self, block: &Block) {
        if block.is_loop {
            put!(self.out, "'loop{}: loop {{", block.node);
        }
        for follower in block.followers.iter().rev() {
            put!(self.out, "'to{}: {{", follower.node);
        }
        self.node(block);
        for follower in &block.followers {
            put!(self.out, "}}");
            self.block(follower);
        }
        if block.is_loop {
            put!(self.out, "}}");
        }
    }

    fn node(&mut self, block: &Block) {
        let node = &self.plan.graph.nodes[block.node];
        if let Some(skip) = &node.skip {
            self.skip(skip);
            if node.kind == Kind::Entry {
                put!(self.out, "start = at;");
            }
        }
        let ways: Vec<_> = node.edges.iter().zip(&block.jumps).collect();
        match (node.kind, ways.as_slice()) {
            (Kind::Roots | Kind::Dispatch, [(edge, jump)]) => return self.follow(edge, jump),
            (Kind::Roots | Kind::Dispatch, [others @ .., (last, jump)]) => {
                put!(
                    self.out,
                    "match {} {{",
                    if node.kind == Kind::Roots { "root" } else { "state" }
                );
                for (edge, jump) in others {
                    self.arm(&pattern(&edge.keys, |key| key.to_string()), edge, jump);
                }
                self.arm("_", last, jump);
            }
            (_, []) if !self.may_need_more(node) => {
                return put!(self.out, "{}", self.stop(node.stop));
            }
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
                for (number, (edge, jump)) in (1..).zip(ways) {
                    self.arm(&format!("Some(({number}, first))"), edge, jump);
                }
                self.other_arms(node);
            }
            _ => {
                put!(self.out, "match bytes.get(at) {{");
                for (edge, jump) in ways {
                    match edge.advance {
                        Advance::Character => self.arm("Some(&first @ 0x80..)", edge, jump),
                        _ => self.arm(&format!("Some({})", pattern(&edge.keys, byte)), edge, jump),
                    }
                }
                self.other_arms(node);
            }
        }
        put!(self.out, "}}");
    }

    fn other_arms(&mut self, node: &Node) {
        if self.may_need_more(node) {
            put!(self.out, "None => {{ {UNDECIDED} }}");
        }
        put!(self.out, "_ => {{ {} }}", self.stop(node.stop));
    }

    /// Whether the end of the buffer, at this node, might not be the end of the token.
    fn may_need_more(&self, node: &Node) -> bool {
        self.scanner.is_stream() && (node.skip.is_some() || !node.edges.is_empty())
    }

    fn arm(&mut self, pattern: &str, edge: &Edge, jump: &Jump) {
        put!(self.out, "{pattern} => {{");
        self.follow(edge, jump);
        put!(self.out, "}}");
    }

    fn follow(&mut self, edge: &Edge, jump: &Jump) {
        match edge.advance {
            Advance::None => {}
            Advance::Byte => put!(self.out, "at += 1;"),
            Advance::Character => put!(self.out, "at += utf8_width(first);"),
        }
        if let Some(state) = edge.sets_state {
            put!(self.out, "state = {state};");
        }
        match jump {
            Jump::Inline(block) => self.block(block),
            Jump::Break(to) => put!(self.out, "break 'to{to};"),
            Jump::Continue(to) => put!(self.out, "continue 'loop{to};"),
            Jump::Undecided => put!(self.out, "{UNDECIDED}"),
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
            .collect();
        let many = |from| format!("at = {function}(bytes, {from}, [{}]);", chosen.join(", "));
        match method {
            Method::Scalar => put!(self.out, "while {one} {{\nat += 1;\n}}"),
            Method::Vector => put!(self.out, "{}", many("at")),
            Method::TwoThenVector => {
                put!(self.out, "if {one} {{\nat += 1;\nif {one} {{\n{}\n}}\n}}", many("at + 1"))
            }
        }
    }

    fn stop(&self, stop: Stop) -> String {
        let Stop::Accept { rule, back } = stop else { return UNDECIDED.into() };
        let backing = if back == 0 { String::new() } else { format!("at -= {back}; ") };
        let action = self.scanner.loaded.scanner.rules[rule].action;
        backing
            + &match () {
                _ if self.is_host(rule) => format!(
                    "let action = KEYWORDS.action(bytes, start, at, {action}); steps.matched(start, at); break 'looked_up action;"
                ),
                _ if self.shared_exits.contains(&action) => format!("break 'action{action};"),
                _ => run(action),
            }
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

/// Whether to choose the edge through a table. Compared range by range, the signs of one rule take
/// several branches that no processor predicts, only to end up in the same place.
fn is_scattered(node: &Node) -> bool {
    node.kind == Kind::Entry
        && node.edges.len() < 256
        && node.edges.iter().any(|edge| ranges(&edge.keys).len() > 2)
}

fn pattern(keys: &[usize], spell: impl Fn(usize) -> String) -> String {
    let alternatives = ranges(keys).into_iter().map(|range| match range.into_inner() {
        (first, last) if first == last => spell(first),
        (first, last) => format!("{}..={}", spell(first), spell(last)),
    });
    alternatives.collect::<Vec<_>>().join(" | ")
}

fn byte(key: usize) -> String {
    match key as u8 {
        byte @ (b'\t' | b'\n' | b'\r' | b' '..=b'~') => format!("b'{}'", byte.escape_ascii()),
        byte => format!("{byte:#04x}"),
    }
}
