//! Spells the actions of an intact rule, whose options, groups and inline rules are written out.
//!
//! References become numbers, since symbols may have moved or been renamed. What `x?` or a list
//! did for the user becomes Rust in the action. `None` means that there is no faithful spelling.

use anoa_base::code::lex::{Dialect, LexemeKind, Lexemes};
use anoa_grammar::semantics::{Action, Operation, Reference, Value};
use anoa_grammar::{Grammar, Rule};
use anoa_rust::Type;
use std::ops::Range;

pub struct Speller<'a> {
    pub grammar: &'a Grammar,
    pub rule: &'a Rule,
    pub is_rust: bool,
}

/// A value as an expression, and the symbols that it is made from.
struct Part {
    expression: String,
    symbols: Range<usize>,
}

impl Speller<'_> {
    /// The mid-rule action with this value, which is symbol number `at`.
    pub fn midrule(&self, value: &Value, at: usize) -> Option<String> {
        let Value::Midrule { action, before, parts } = value else { return None };
        let (action, first) = (&self.grammar.actions[*action], at - before.len());
        let code = self.code(action, |reference| match reference.part {
            Some(part) => numbered(reference, first + parts[part].start..first + parts[part].end),
            None => Some(own(reference)),
        })?;
        Some(match action.result {
            Some(_) => format!("<{}>{{{code}}}", Type::written(&action.result)),
            None => format!("{{{code}}}"),
        })
    }

    /// The action at the end; empty if the rule needs none.
    pub fn last(&self) -> Option<String> {
        let value = &self.rule.value;
        let expression = self.part(value, 0, true)?.expression;
        let has_type = self.grammar.type_of(self.rule.lhs).is_some();
        Some(match value {
            Value::Node(Operation::Action(_), _) => expression,
            _ if expression == "$1" || !has_type || (!self.is_rust && value.is_passive()) => {
                String::new()
            }
            _ if !self.is_rust => return None,
            Value::Node(Operation::Append, _) => expression,
            _ => format!("{{ {expression} }}"),
        })
    }

    fn part(&self, value: &Value, start: usize, is_whole: bool) -> Option<Part> {
        let Value::Node(operation, values) = value else {
            let has_type = self.grammar.type_of(self.rule.rhs[start]).is_some();
            let expression = if has_type { format!("${}", start + 1) } else { "()".into() };
            return Some(Part { expression, symbols: start..start + 1 });
        };
        let (mut parts, mut end) = (Vec::new(), start);
        for value in values {
            let part = self.part(value, end, false)?;
            end = part.symbols.end;
            parts.push(part);
        }
        let chosen = match operation {
            Operation::Action(action) => {
                let expression =
                    self.action(&self.grammar.actions[*action], values, &parts, is_whole)?;
                return Some(Part { expression, symbols: start..end });
            }
            Operation::Select(chosen) => chosen.clone(),
            Operation::Append => vec![0, parts.len() - 1],
            Operation::Option | Operation::List => Vec::from_iter(0..parts.len()),
        };
        if (0..values.len()).any(|at| !chosen.contains(&at) && !values[at].actions().is_empty()) {
            return None;
        }
        let chosen = Vec::from_iter(chosen.iter().map(|&at| parts[at].expression.as_str()));
        let expression = match (operation, &chosen[..]) {
            (Operation::Option, []) => "None".into(),
            (Operation::Option, [only]) => format!("Some({only})"),
            (Operation::List, items) => format!("vec![{}]", items.join(", ")),
            (Operation::Append, [list, item]) => format!("{{ {list}.push({item}); {list} }}"),
            (_, [only]) => only.to_string(),
            (_, fields) => format!("({})", fields.join(", ")),
        };
        let is_dropped = is_whole && self.grammar.type_of(self.rule.lhs).is_none();
        (!is_dropped || value.actions().is_empty())
            .then_some(Part { expression, symbols: start..end })
    }

    fn action(
        &self,
        action: &Action,
        values: &[Value],
        parts: &[Part],
        is_whole: bool,
    ) -> Option<String> {
        let is_flat = values.iter().all(|value| *value == Value::Symbol);
        if !(self.is_rust || (is_flat && is_whole))
            || !(is_whole || action.facts.returns.is_empty())
        {
            return None;
        }
        let mut bindings = String::new();
        for (at, (value, Part { expression, .. })) in values.iter().zip(parts).enumerate() {
            if *value != Value::Symbol && action.reads(Some(at)) {
                let (number, ty) = (at + 1, Type::written(&action.parts[at]));
                bindings +=
                    &format!(" #[allow(unused_mut)] let mut part_{number}: {ty} = {expression};");
            } else if !value.actions().is_empty() {
                bindings += &format!(" let _ = {expression};");
            }
        }
        let code = self.code(action, |reference| match reference.part {
            Some(at) if !reference.is_span && values[at] != Value::Symbol => {
                Some(format!("part_{}", at + 1))
            }
            Some(at) => numbered(reference, parts[at].symbols.clone()),
            None => is_whole.then(|| own(reference)),
        })?;
        Some(format!("{{{bindings}{code}}}"))
    }

    fn code(
        &self,
        action: &Action,
        respell: impl Fn(&Reference) -> Option<String>,
    ) -> Option<String> {
        let mut text = action.code.text.clone();
        for reference in action.references.iter().rev() {
            text.replace_range(reference.range.clone(), &respell(reference)?);
        }
        (self.is_rust || !has_named_references(&text)).then_some(text)
    }
}

fn numbered(reference: &Reference, symbols: Range<usize>) -> Option<String> {
    let sigil = if reference.is_span { '@' } else { '$' };
    (symbols.len() == 1).then(|| format!("{sigil}{}", symbols.end))
}

fn own(reference: &Reference) -> String {
    if reference.is_span { "@$".into() } else { "$$".into() }
}

/// In C the references have not been resolved, so names cannot become numbers.
fn has_named_references(code: &str) -> bool {
    let lexemes = Vec::from_iter(Lexemes::new(code, Dialect::C));
    let mut in_tag = false;
    lexemes.windows(2).any(|pair| {
        let is_sigil = pair[0].is("$") || pair[0].is("@") || (in_tag && pair[0].is(">"));
        in_tag = (is_sigil && pair[1].is("<")) || (in_tag && !pair[0].is(">"));
        is_sigil
            && pair[0].end() == pair[1].start
            && (pair[1].kind == LexemeKind::Word || pair[1].is("["))
    })
}
