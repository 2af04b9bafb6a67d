//! The code that computes a rule's value from those of its symbols, which are in the variables
//! `yy1`, `yy2`, …. Both kinds of parser use it.

use super::Context;
use super::actions::Input;
use crate::emit::writer::{Writer, put};
use anoa_base::math::CollectVec;
use anoa_grammar::Rule;
use anoa_grammar::semantics::{ActionId, Operation, Value};
use std::ops::Range;

/// What differs between the two kinds of parser.
pub struct Host {
    /// The `YyParser`.
    pub parser: &'static str,
    /// What has the methods `span`, `set_span`, `calls`, `report` and `raise`.
    pub frame: &'static str,
    /// What ends the names of the runtime's functions that have a form for large grammars.
    pub suffix: &'static str,
    pub shared: &'static str,
    pub after_report: &'static str,
}

pub struct Evaluation<'a, 'w> {
    out: &'a mut Writer<'w>,
    context: &'a Context<'a>,
    host: &'a Host,
    rule: &'a Rule,
    /// How many of the rule's symbols, and how many temporaries, have been passed.
    symbols: usize,
    temporaries: usize,
    /// Whether an action has been given `yy`.
    pub has_called: bool,
    pub has_reported: bool,
    /// The statement that sets the span of an empty rule, which has no place for one until it is reduced.
    pub late_span: Option<String>,
}

impl<'a, 'w> Evaluation<'a, 'w> {
    pub fn new(
        out: &'a mut Writer<'w>,
        context: &'a Context<'a>,
        host: &'a Host,
        rule: &'a Rule,
    ) -> Self {
        Self {
            out,
            context,
            host,
            rule,
            symbols: 0,
            temporaries: 0,
            has_called: false,
            has_reported: false,
            late_span: None,
        }
    }

    /// Writes the statements that it takes, and gives an expression. For a mid-rule action, `borrowed`
    /// names the reference to a symbol before it.
    pub fn run(&mut self, borrowed: impl Fn(usize) -> String) -> String {
        let rule = self.rule;
        let Value::Midrule { action, before, parts } = &rule.value else {
            return self.value(&rule.value).0;
        };
        let grammar = &self.context.parser.grammar;
        let lend = |at: usize| match before.get(at).is_some_and(|&it| grammar.type_of(it).is_some())
        {
            true => borrowed(at),
            false => "&mut ()".into(),
        };
        let parts: Vec<_> = parts.iter().map(|part| (lend(part.start), part.clone())).collect_vec();
        self.call(*action, &parts, 0..before.len(), before.len())
    }

    /// An expression, and the symbols that it covers.
    fn value(&mut self, value: &Value) -> (String, Range<usize>) {
        let first = self.symbols;
        let Value::Node(operation, parts) = value else {
            self.symbols += 1;
            let is_typed = self.context.parser.grammar.type_of(self.rule.rhs[first]).is_some();
            return (
                if is_typed { format!("yy{}", first + 1) } else { "()".into() },
                first..first + 1,
            );
        };
        let parts: Vec<_> = parts.iter().map(|part| self.value(part)).collect_vec();
        let text = |part: usize| parts[part].0.as_str();
        let expression = match operation {
            Operation::Action(action) => {
                self.call(*action, &parts, first..self.symbols, self.rule.rhs.len())
            }
            Operation::Select(chosen) => match chosen[..] {
                [only] => text(only).to_owned(),
                _ => {
                    format!("({})", chosen.iter().map(|&part| text(part)).collect_vec().join(", "))
                }
            },
            Operation::Option if parts.is_empty() => "yyrt::None".into(),
            Operation::Option => format!("yyrt::Some({})", text(0)),
            Operation::List if parts.is_empty() => "yyrt::Vec::new()".into(),
            Operation::List => format!("yyrt::Vec::from([{}])", text(0)),
            Operation::Append => {
                put!(self.out, "{}.push({});", text(0), text(parts.len() - 1));
                text(0).to_owned()
            }
        };
        (expression, first..self.symbols)
    }

    /// Calls an action that covers the symbols `whole` of the last `len`.
    fn call(
        &mut self,
        id: ActionId,
        parts: &[(String, Range<usize>)],
        whole: Range<usize>,
        len: usize,
    ) -> String {
        let (context, Host { parser, frame, suffix, shared, after_report }) =
            (self.context, self.host);
        let action = &context.parser.grammar.actions[id];
        if !context.actions.contains(&id) {
            return "()".into();
        }
        self.temporaries += 1;
        let result = format!("yyvalue{}", self.temporaries);
        let sets_span = action.changes_span(None).is_some();
        let arguments = context.inputs(action).into_vec().into_iter().map(|input| match input {
            Input::Shared => (*shared).to_owned(),
            Input::Value(part) => parts[part].0.clone(),
            Input::Span(part) => {
                let Range { start, end } = part.map_or(&whole, |part| &parts[part].1);
                let name = format!("{result}_span{}", part.map_or(0, |part| part + 1));
                put!(self.out, "let {name} = {frame}.span{suffix}({len}, {start}, {end});");
                match part {
                    None if sets_span => {
                        put!(self.out, "let mut {result}_set = {name};");
                        format!("&mut {result}_set")
                    }
                    _ => name,
                }
            }
            Input::Reports => {
                put!(self.out, "let mut yyreports = <yyrt::Reports as yyrt::Default>::default();");
                "&mut yyreports".into()
            }
            Input::Calls => {
                self.has_called = true;
                format!("{frame}.calls()")
            }
        });
        let mut call =
            format!("{parser}.yyactions.action_{id}({})", arguments.collect_vec().join(", "));
        if action.facts.may_signal {
            call = context.module.settled(call, shared.trim_start_matches("&mut "), false);
        }
        if sets_span {
            put!(self.out, "let {result} = {call};");
            let set = |len, Range { start, end }| {
                format!(
                    "if {result}_set != {result}_span0 {{ {frame}.set_span({len}, {start}, {end}, {result}_set); }}"
                )
            };
            match self.rule.rhs.is_empty() {
                true => self.late_span = Some(set(1, 0..1)),
                false => put!(self.out, "{}", set(len, whole.clone())),
            }
            call = result.clone();
        }
        if context.module.reports(&action.facts) {
            put!(
                self.out,
                "let {result} = {call};\n{frame}.report(yyreports, {len}, {whole:?}){after_report};"
            );
            (call, self.has_reported) = (result.clone(), true);
        }
        if !action.facts.may_signal {
            put!(self.out, "let {result} = {call};");
            return result;
        }
        let stack =
            context.parser.loaded.code.accepted.get(&id).and_then(|ty| context.stacks.field(ty));
        let keep = stack
            .map_or(String::new(), |stack| format!(".accepting(|yy1| {parser}.{stack}.push(yy1))"));
        let raise = match whole == (0..len) {
            true => format!("raise(yy1{keep}, {len}"),
            false => format!("raise_within(yy1{keep}, {len}, {whole:?}"),
        };
        put!(
            self.out,
            "let {result} = match {call} {{
            yyrt::Ok(yy1) => yy1,
            yyrt::Err(yy1) => return yyrt::Err({frame}.{raise}, {})),
        }};",
            self.rule.rhs.len()
        );
        result
    }
}
