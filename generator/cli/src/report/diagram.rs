//! Syntax diagrams of the rules as they were written: with their options, groups and parameters.

use crate::grouping::grouped;
use anoa_base::source::Sources;
use anoa_grammar::syntax::{
    Alternative, Definition, Element, ElementKind, GrammarSpec, Name, Repetition,
};
use maud::{Markup, PreEscaped, html};
use railroad::{
    Choice, Diagram, Empty, Link, MultiChoice, Node, NonTerminal, Optional, Repeat, Sequence,
    SimpleEnd, SimpleStart, Stack, Terminal,
};
use std::collections::HashMap;

type Part = Box<dyn Node>;

/// In pixels. What would be wider is wrapped.
const WIDEST: i64 = 900;

pub struct Diagrams<'a> {
    sources: &'a Sources,
    /// Each name's definitions, in the order of the spec. Diagram `n` is at the anchor `dN`.
    pub rules: Vec<Vec<&'a Definition>>,
    numbers: HashMap<&'a str, usize>,
}

impl<'a> Diagrams<'a> {
    pub fn new(spec: &'a GrammarSpec, sources: &'a Sources) -> Self {
        let definitions = spec.definitions.iter().map(|it| (it, it.name.value.as_str()));
        let (names, rules): (Vec<_>, _) = grouped(definitions).into_iter().unzip();
        Self { sources, rules, numbers: names.into_iter().zip(0..).collect() }
    }

    pub fn link(&self, name: &str) -> Option<String> {
        self.numbers.get(name).map(|number| format!("#d{number}"))
    }

    pub fn draw(&self, definitions: &[&Definition]) -> Markup {
        let ways = definitions.iter().flat_map(|&owner| {
            owner.alternatives.iter().map(move |alternative| self.sequence(alternative, owner))
        });
        let whole: Vec<Part> =
            vec![Box::new(SimpleStart), choice(ways.collect()), Box::new(SimpleEnd)];
        let mut diagram = Diagram::new(Sequence::new(whole));
        let size = diagram.compute_geometry();
        diagram.attr("width".into()).or_insert(size.width.to_string());
        diagram.attr("height".into()).or_insert(size.height.to_string());
        // With its size known, the browser need not look into a diagram that is out of view.
        let style = format!("contain-intrinsic-size:{}px {}px", size.width, size.height);
        // The crate has escaped every name.
        html! { .scroll.part style=(style) { (PreEscaped(diagram.to_string())) } }
    }

    fn sequence(&self, alternative: &Alternative, owner: &Definition) -> Part {
        let (mut lines, mut width) = (Vec::<Vec<Part>>::new(), 0);
        for part in alternative.elements.iter().filter_map(|element| self.element(element, owner)) {
            let own_width = part.compute_geometry().width + 10;
            width += own_width;
            match lines.last_mut() {
                Some(line) if width <= WIDEST => line.push(part),
                _ => {
                    lines.push(vec![part]);
                    width = own_width;
                }
            }
        }
        let lines =
            lines.into_iter().map(|line| one_or(line, |parts| Box::new(Sequence::new(parts))));
        one_or(lines.collect(), |lines| Box::new(Stack::new(lines)))
    }

    /// `None` for an action.
    fn element(&self, element: &Element, owner: &Definition) -> Option<Part> {
        Some(match &element.kind {
            ElementKind::Action { .. } => return None,
            ElementKind::Symbol(Name::Word(word))
                if owner.parameters.iter().any(|parameter| parameter.value == *word) =>
            {
                Box::new(NonTerminal::new(word.clone()))
            }
            ElementKind::Symbol(Name::Word(word)) if self.numbers.contains_key(word.as_str()) => {
                self.reference(word, word.clone())
            }
            ElementKind::Symbol(name) => Box::new(Terminal::new(name.to_string())),
            ElementKind::Group(ways) => {
                choice(ways.iter().map(|it| self.sequence(it, owner)).collect())
            }
            ElementKind::Repeat(inner, repetition) => {
                let inner = self.element(inner, owner)?;
                match repetition {
                    Repetition::Optional => Box::new(Optional::new(inner)),
                    Repetition::OneOrMore => Box::new(Repeat::new(inner, Empty)),
                    Repetition::ZeroOrMore => Box::new(Optional::new(Repeat::new(inner, Empty))),
                }
            }
            ElementKind::Call(name, arguments) => {
                self.separated(name, arguments, owner).unwrap_or_else(|| {
                    let words = self.sources.slice(element.span).split_whitespace();
                    self.reference(name, Vec::from_iter(words).join(" "))
                })
            }
        })
    }

    /// The loop of a predefined list. One with a trailing separator stays a call: its drawing would
    /// show the separator twice.
    fn separated(&self, name: &str, arguments: &[Element], owner: &Definition) -> Option<Part> {
        let is_list = matches!(name, "separated" | "separated_nonempty");
        let ([item, separator], true, None) = (arguments, is_list, self.link(name)) else {
            return None;
        };
        let list = Repeat::new(self.element(item, owner)?, self.element(separator, owner)?);
        Some(if name == "separated" { Box::new(Optional::new(list)) } else { Box::new(list) })
    }

    fn reference(&self, name: &str, label: String) -> Part {
        match self.link(name) {
            Some(link) => Box::new(Link::new(NonTerminal::new(label), link)),
            None => Box::new(NonTerminal::new(label)),
        }
    }
}

/// A long list of short alternatives, such as keywords, is set in columns.
fn choice(ways: Vec<Part>) -> Part {
    const LONGEST_COLUMN: usize = 12;
    if ways.len() <= LONGEST_COLUMN {
        return one_or(ways, |ways| Box::new(Choice::new(ways)));
    }
    let widest = ways.iter().map(|way| way.compute_geometry().width).max().unwrap_or(0);
    let fitting = (WIDEST / (widest + 50)).max(1) as usize;
    let height = ways.len().div_ceil(fitting.min(ways.len().div_ceil(LONGEST_COLUMN)));
    let mut ways = ways.into_iter().peekable();
    let columns =
        std::iter::from_fn(|| ways.peek().is_some().then(|| ways.by_ref().take(height).collect()));
    Box::new(MultiChoice::new(columns.collect()))
}

fn one_or(mut parts: Vec<Part>, combine: impl FnOnce(Vec<Part>) -> Part) -> Part {
    if parts.len() > 1 { combine(parts) } else { parts.pop().unwrap_or_else(|| Box::new(Empty)) }
}
