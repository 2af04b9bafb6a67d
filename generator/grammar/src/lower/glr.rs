//! `%dprec`, `%merge` and `%?{ … }`, and what a GLR parser cannot be had with.

use super::Lowering;
use super::actions::Context;
use crate::Algorithm;
use crate::semantics::ActionId;
use crate::syntax::{Alternative, Element};
use anoa_base::code::{Code, Language};
use anoa_base::math::Id;
use anoa_base::source::Diagnostic;
use anoa_rust::{self as rust, Type};

impl Lowering<'_> {
    /// In C it counts as the action that it is to Bison, so that the states are Bison's.
    pub(super) fn is_predicate(&self, alternative: &Alternative, element: &Element) -> bool {
        self.spec.language == Language::Rust && alternative.predicates.contains(&element.span)
    }

    pub(super) fn predicate(&mut self, code: &Code, context: &Context) -> ActionId {
        let ty = Type::opaque(&Code { text: "bool".into(), span: code.span });
        self.action(code, &None, &ty, context, true);
        // An equal action of another group need not be a predicate.
        let id = ActionId::new(self.grammar.actions.len() - 1);
        let (action, settings) = (&mut self.grammar.actions[id], &self.spec.settings);
        action.is_predicate = true;
        let error = |message| Diagnostic::error(code.span, message);
        if settings.glr.is_none() {
            self.unsupported.push(error("a predicate needs `%glr-parser`"));
        } else if let Some(tree) = settings.tree {
            self.unsupported
                .push(error("a tree cannot heed a predicate").also(tree, "this asks for a tree"));
        } else if !action.references.is_empty()
            || ["yy", "yyreport"].iter().any(|it| action.facts.mentions(it))
        {
            let error = error("a predicate sees only the parameters");
            self.code_faults
                .push(error.note("it runs at once, while the actions that make values still wait"));
        }
        id
    }

    /// An alternative `is_inner` if it is written out into another.
    pub(super) fn check_glr_marks(&mut self, alternative: &Alternative, is_inner: bool) {
        for span in alternative
            .dprec
            .iter()
            .map(|it| it.span)
            .chain(alternative.merge.iter().map(|it| it.span))
        {
            if is_inner {
                let error =
                    Diagnostic::error(span, "a group or an inline rule is no reading of its own");
                self.unsupported.push(error.help("give it a rule of its own that is not inline"));
            } else if self.spec.settings.glr.is_none() {
                self.faults
                    .push(Diagnostic::warning(span, "without `%glr-parser`, this has no effect"));
            }
        }
        alternative
            .merge
            .iter()
            .for_each(|it| drop(self.code_faults.ok(rust::expression(it, self.limits))));
    }

    pub(super) fn check_glr_settings(&mut self) {
        let settings = &self.spec.settings;
        let Some(glr) = settings.glr else { return };
        if let Some(repair) = settings.repair {
            let error = Diagnostic::error(repair, "a GLR parser cannot repair as it runs")
                .also(glr, "this asks for GLR");
            self.unsupported.push(error.help("use `error` rules, or `%define parse.tree true`"));
        }
        if settings.algorithm == Algorithm::Ll1 {
            self.unsupported
                .push(Diagnostic::error(glr, "a recursive-descent parser cannot split"));
        }
    }
}
