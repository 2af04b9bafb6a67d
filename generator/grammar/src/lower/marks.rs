//! What a grammar says of its messages and its tree: `%label`, `%trivia`, `%hide`, `%node` and fields.

use super::Lowering;
use super::names::argument_for;
use super::pieces::{Choice, Prefix, Scope};
use super::symbols::Meaning;
use crate::syntax::{Alternative, Declaration, Declared, Element, ElementKind, Name};
use crate::{Algorithm, FieldId, LabelId, NonterminalId, Origin, Symbol, TerminalId};
use anoa_base::math::{CollectVec, HashMap, HashSet, PushAll};
use anoa_base::source::{Diagnostic, Span, Spanned, two_values};

/// Rules are known by their names here, since one with parameters has many nonterminals.
#[derive(Default)]
pub struct Marks<'a> {
    labels: HashMap<&'a str, LabelId>,
    rule_labels: HashMap<&'a str, LabelId>,
    hidden: HashSet<&'a str>,
    fields: HashMap<&'a str, FieldId>,
}

const NEEDS_TREE: &str = "it needs `%define parse.tree true`";

impl<'a> Lowering<'a> {
    pub(super) fn read_marks(&mut self) {
        if let (Some(span), None) =
            (self.spec.settings.tree_without_actions, self.spec.settings.tree)
        {
            self.faults.push(Diagnostic::warning(span, "this has no effect").label(NEEDS_TREE));
        }
        let mut labelled = HashMap::default();
        for declaration in &self.spec.declarations {
            for Declared { name, .. } in declaration.symbols() {
                let Some(meaning) = self.symbols.resolve(&name.value, name.span, &mut self.grammar)
                else {
                    continue;
                };
                match (declaration, meaning.symbol(), &name.value) {
                    (Declaration::Label(text, _), ..) => {
                        let first = *labelled.entry(meaning).or_insert(text);
                        if first.value != text.value {
                            let what = format!("%label {}", name.value);
                            self.faults.push(two_values(&what, text.span, first.span));
                        }
                        self.label(text, name, meaning);
                    }
                    (Declaration::Trivia(_), Some(Symbol::Terminal(id)), _) => {
                        self.grammar.terminals[id].is_trivia = true;
                        if id <= TerminalId::ERROR {
                            let message = format!("`{}` cannot be trivia", name.value);
                            self.faults.push(Diagnostic::error(name.span, message));
                        }
                    }
                    (Declaration::Hide(_), _, Name::Word(word)) => {
                        self.marks.hidden.insert(word);
                        self.require_tree("%hide", name.span);
                    }
                    _ => {}
                }
            }
        }
    }

    fn label(&mut self, text: &'a Spanned<String>, name: &'a Spanned<Name>, meaning: Meaning) {
        if text.value.trim().is_empty() {
            self.faults.push(Diagnostic::error(text.span, "a label needs some text"));
        }
        let new = || self.grammar.labels.push(text.value.clone());
        let label = *self.marks.labels.entry(&text.value).or_insert_with(new);
        match (meaning, &name.value) {
            (Meaning::Symbol(Symbol::Terminal(id)), _) => {
                self.grammar.terminals[id].label = Some(label)
            }
            (Meaning::Template(index), _) if self.symbols.templates[index].is_inline => {
                let warning = Diagnostic::warning(name.span, "an inline rule cannot have a label");
                self.faults.push(warning.label("has no effect").help("label its symbols"));
            }
            (_, Name::Word(word)) => _ = self.marks.rule_labels.insert(word, label),
            _ => {}
        }
    }

    /// Gives a nonterminal what has been declared of the rule with this `name`.
    pub(super) fn mark(&mut self, id: NonterminalId, name: &str) {
        let has_nodes = self.spec.settings.tree.is_some() && !self.marks.hidden.contains(name);
        let symbol = &mut self.grammar.nonterminals[id];
        symbol.label = self.marks.rule_labels.get(name).copied();
        symbol.node = has_nodes.then(|| name.to_owned());
    }

    /// The kind of the node that an alternative of `lhs` makes.
    pub(super) fn node_of(
        &mut self,
        lhs: NonterminalId,
        alternative: &Alternative,
        scope: &Scope,
    ) -> Option<String> {
        if let Some(kind) = &alternative.node {
            return self.require_tree("%node", kind.span).then(|| kind.value.clone());
        }
        let own = self.grammar.nonterminals[lhs].node.clone()?;
        let is_symbol = |it: &&Element| !matches!(it.kind, ElementKind::Action { .. });
        let symbols = alternative.elements.iter().filter(is_symbol).collect_vec();
        let is_unit = matches!(symbols[..], [only] if self.is_nonterminal(only, scope));
        (!is_unit).then_some(own)
    }

    fn is_nonterminal(&self, element: &Element, scope: &Scope) -> bool {
        let (ElementKind::Symbol(Name::Word(word)) | ElementKind::Call(word, _)) = &element.kind
        else {
            return false;
        };
        let Some(argument) = argument_for(&Name::Word(word.clone()), scope) else {
            let meaning = self.symbols.word(word);
            return meaning.is_some_and(|it| !matches!(it, Meaning::Symbol(Symbol::Terminal(_))));
        };
        let is_written = |id| self.grammar.nonterminals[id].origin != Origin::List;
        matches!(&argument.pieces[..], [only] if matches!(only.rhs[..], [Symbol::Nonterminal(id)] if is_written(id)))
    }

    /// Makes the `[name]` of an element a field. It is the last element of each prefix.
    pub(super) fn name_field(&mut self, element: &'a Element, prefixes: &mut [Prefix]) {
        let Some(field) = element.label.as_ref().and_then(|label| self.field(label)) else {
            return;
        };
        for Prefix { parts, fields, .. } in prefixes {
            fields.push_all(parts.last().filter(|it| !it.is_empty()).map(|it| (it.clone(), field)));
        }
    }

    /// The `[name]` of an argument goes with it, to wherever the rule uses its parameter.
    pub(super) fn name_argument(&mut self, label: &'a Spanned<String>, argument: &mut Choice) {
        let Some(field) = self.field(label) else {
            let warning = Diagnostic::warning(label.span, "this name has no effect");
            return self
                .faults
                .push(warning.label("no action can see an argument, and only a tree has fields"));
        };
        for piece in argument.pieces.iter_mut().filter(|piece| !piece.rhs.is_empty()) {
            piece.fields.push((0..piece.rhs.len(), field));
        }
    }

    /// `None` without a tree.
    fn field(&mut self, label: &'a Spanned<String>) -> Option<FieldId> {
        self.spec.settings.tree?;
        let new = || self.grammar.fields.push(label.value.clone());
        Some(*self.marks.fields.entry(&label.value).or_insert_with(new))
    }

    fn require_tree(&mut self, directive: &str, span: Span) -> bool {
        let has_tree = self.spec.settings.tree.is_some();
        if !has_tree {
            let message = format!("this `{directive}` has no effect");
            self.faults.push(Diagnostic::warning(span, message).label(NEEDS_TREE));
        }
        has_tree
    }

    /// To be called when all rules are there.
    pub(super) fn check_marks(&mut self) {
        let (settings, grammar) = (&self.spec.settings, &self.grammar);
        for rule in grammar.rules.values().skip(grammar.starts.len()) {
            let mut tokens = rule.rhs.iter().filter_map(|symbol| symbol.terminal());
            if let Some(id) = tokens.find(|&id| grammar.terminals[id].is_trivia) {
                let message = format!("`{}` is trivia, which no rule can have", grammar.name(id));
                self.faults
                    .push(Diagnostic::error(rule.span, message).label("the parser never sees it"));
            }
        }
        if let Some(tree) = settings.tree.filter(|_| settings.algorithm == Algorithm::Ll1) {
            let error = Diagnostic::error(tree, "a recursive-descent parser cannot make a tree");
            self.faults.push(error.help("remove `%define parse.algorithm ll1`"));
        }
        match (settings.completion, settings.tree, grammar.retags.first()) {
            (Some(span), None, _) => self
                .faults
                .push(Diagnostic::error(span, "completion needs a tree").label(NEEDS_TREE)),
            (Some(span), _, Some(retag)) => self.faults.push(
                Diagnostic::error(span, "completion cannot be had with `%retag`").also(
                    retag.span,
                    "what this token is would depend on the one that is being typed",
                ),
            ),
            _ => {}
        }
        if let Some(budget) = settings.repair_budget.as_ref().filter(|_| !settings.may_repair()) {
            let warning = Diagnostic::warning(budget.span, "this budget has no effect");
            self.faults.push(warning.label("it needs `%define parse.repair true`, or a tree"));
        }
    }
}
