//! `mod ast`: a typed view for each kind of node, and an enum for each nonterminal that can come as several.

use super::Module;
use super::tree::code;
use super::writer::{Writer, harmless, put};
use anoa_base::math::{CollectVec, Id, SortedSet};
use anoa_grammar::views::{Child, ChildKind, Choice, Count, KindView, View, Views};
use anoa_grammar::{Grammar, RuleId};
use anoa_link::names::ViewNames;
use anoa_parser::lr::shapes::Shapes;

const DERIVED: &str = "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";

struct Coder<'a> {
    grammar: &'a Grammar,
    views: &'a Views,
    names: ViewNames,
    /// For each kind of the views, its number in a tree.
    numbers: Vec<usize>,
}

pub fn emit(out: &mut Writer, module: &Module, grammar: &Grammar, shapes: &Shapes) {
    let Some(views) = &grammar.views else { return };
    let number = |kind: &KindView| {
        grammar.terminals.len() + shapes.nodes.iter().take_while(|it| **it != kind.name).count()
    };
    let coder = Coder {
        grammar,
        views,
        names: ViewNames::new(grammar, views),
        numbers: views.kinds.iter().map(number).collect_vec(),
    };
    out.item();
    put!(
        out,
        "/// Typed views of the nodes that `parse_tree` makes.
        pub mod {} {{
        use ::anoa_runtime::v1 as yyrt;
        type YyNode<'tree> = yyrt::Node<'tree, super::{}::Kind>;
        type YySeen<'tree> = (YyNode<'tree>, u16);
        #[inline]
        fn yy_node(yyseen: YySeen<'_>) -> YyNode<'_> {{ yyseen.0 }}",
        module.own("ast"),
        module.own("tree")
    );
    coder.roots(out, shapes);
    views.choices.iter().enumerate().for_each(|(at, choice)| coder.choice(out, at, choice));
    views.kinds.iter().enumerate().for_each(|(at, kind)| coder.kind(out, at, kind));
    for (name, root) in coder.names.aliases.iter().zip(&views.roots) {
        if let Some(name) = name {
            out.blank_line();
            put!(
                out,
                "/// The view of a start symbol.\npub type {name}<'tree> = {}<'tree>;",
                coder.name(root.view)
            );
        }
    }
    put!(out, "}}");
}

impl Coder<'_> {
    fn name(&self, view: View) -> &str {
        match view {
            View::Node => "YyNode",
            View::Kind(at) => &self.names.kinds[at],
            View::Choice(at) => &self.names.choices[at],
        }
    }

    fn selector(&self, child: &Child) -> String {
        let number = |kind: &ChildKind| match *kind {
            ChildKind::Token(token) => token.index(),
            ChildKind::Node(at) => self.numbers[at],
        };
        let pairs = child.selectors.iter().map(|(field, kinds)| {
            format!(
                "({}, &{:?})",
                field.map_or(0, |it| it.index() + 1),
                kinds.iter().map(number).collect_vec()
            )
        });
        format!("&[{}]", pairs.collect_vec().join(", "))
    }

    fn roots(&self, out: &mut Writer, shapes: &Shapes) {
        put!(out, "static YY_ROOTS: &[yyrt::Root] = &[");
        for (root, kind) in self.views.roots.iter().zip(&shapes.roots) {
            let own = self.numbers.iter().position(|it| it == kind).map(|at| &self.views.kinds[at]);
            let required =
                own.iter().flat_map(|it| &it.children).filter(|it| it.count == Count::One);
            let if_empty = root.if_empty.map_or(0, |at| self.numbers[at]);
            let head = format!(
                "yyrt::Root {{ kind: {kind}, wraps: {}, if_empty: {if_empty}, required: &",
                root.wraps
            );
            out.array(&head, required.map(|it| self.selector(it)), " },");
        }
        put!(out, "];");
    }

    /// The documentation of a view, with its rules as they are written.
    fn describe(&self, out: &mut Writer, about: &str, rules: &[RuleId]) {
        out.blank_line();
        put!(out, "/// {about}\n///\n/// ```text");
        let mut seen = SortedSet::default();
        for rule in
            rules.iter().map(|&id| &self.grammar.rules[id]).filter(|it| seen.insert(it.span))
        {
            let text = out.sources.slice(rule.span).split_whitespace().collect_vec().join(" ");
            put!(out, "/// {}", harmless(&format!("{} : {text}", self.grammar.name(rule.lhs))));
        }
        put!(out, "/// ```\n{DERIVED}");
    }

    /// Opens the `impl` with what all views have. `node` is the body of that method.
    fn open(&self, out: &mut Writer, view: View, kinds: &[usize], node: &str) {
        let kinds = kinds.iter().map(|&at| self.numbers[at]).collect_vec();
        put!(
            out,
            "impl<'tree> {}<'tree> {{
            /// The view of a node, if that is one.
            #[inline]
            pub fn cast(node: YyNode<'tree>) -> yyrt::Option<Self> {{ yyrt::view(node, &{kinds:?}, YY_ROOTS, {}).map(Self::yy_of) }}
            /// The node that it is a view of.
            #[inline]
            pub fn node(self) -> YyNode<'tree> {{ {node} }}",
            self.name(view),
            self.views.roots.iter().any(|it| it.view == view)
        );
    }

    fn choice(&self, out: &mut Writer, at: usize, Choice { name, rules, kinds }: &Choice) {
        let variants = || {
            kinds
                .iter()
                .map(|&kind| (kind, &self.names.variants[kind], self.name(View::Kind(kind))))
        };
        self.describe(out, &format!("What {} can be.", code(name)), rules);
        put!(out, "pub enum {}<'tree> {{", self.name(View::Choice(at)));
        for (kind, variant, view) in variants() {
            put!(out, "/// {}\n{variant}({view}<'tree>),", code(&self.views.kinds[kind].name));
        }
        put!(out, "}}");
        let patterns = variants()
            .map(|(_, variant, view)| format!("Self::{variant}({view}(yy1))"))
            .collect_vec();
        self.open(
            out,
            View::Choice(at),
            kinds,
            &format!("let ({}) = self; yy1", patterns.join(" | ")),
        );
        put!(out, "#[inline]\nfn yy_of((yy1, yykind): YySeen<'tree>) -> Self {{\nmatch yykind {{");
        for (count, (kind, variant, view)) in (1..).zip(variants()) {
            let pattern =
                if count == kinds.len() { "_".into() } else { self.numbers[kind].to_string() };
            put!(out, "{pattern} => Self::{variant}({view}(yy1)),");
        }
        put!(out, "}}\n}}\n}}");
    }

    fn kind(&self, out: &mut Writer, at: usize, KindView { name, rules, children }: &KindView) {
        let starts = self.grammar.starts.iter().map(|&it| &self.grammar.nonterminals[it]);
        let of_root =
            starts.filter(|it| it.name == *name && rules.is_empty()).flat_map(|it| &it.rules);
        self.describe(
            out,
            &format!("The node {}.", code(name)),
            &rules.iter().chain(of_root).copied().collect_vec(),
        );
        put!(out, "pub struct {}<'tree>(YyNode<'tree>);", self.name(View::Kind(at)));
        self.open(out, View::Kind(at), &[at], "self.0");
        put!(out, "#[inline]\nfn yy_of((yy1, _): YySeen<'tree>) -> Self {{ Self(yy1) }}");
        for (child, method) in children.iter().zip(&self.names.methods[at]) {
            let (view, selector, own) =
                (self.name(child.view), self.selector(child), code(&child.name));
            let of =
                if child.view == View::Node { "yy_node".into() } else { format!("{view}::yy_of") };
            let (about, ty, body) = match child.count {
                Count::One => (
                    format!("Its {own}."),
                    format!("{view}<'tree>"),
                    format!("{of}(yyrt::child(self.0, {selector}))"),
                ),
                Count::Optional => (
                    format!("Its {own}, if it has one."),
                    format!("yyrt::Option<{view}<'tree>>"),
                    format!(
                        "yyrt::Iterator::next(&mut yyrt::children(self.0, {selector})).map({of})"
                    ),
                ),
                Count::Many => (
                    format!("Each {own}, in order."),
                    format!("impl yyrt::DoubleEndedIterator<Item = {view}<'tree>> + yyrt::Clone"),
                    format!("yyrt::Iterator::map(yyrt::children(self.0, {selector}), {of})"),
                ),
            };
            put!(out, "/// {about}\n#[inline]\npub fn {method}(self) -> {ty} {{ {body} }}");
        }
        put!(out, "}}");
    }
}
