//! How a rule computes its value.

use super::Symbol;
use anoa_base::code::Code;
use anoa_base::math::{CollectVec, IdVec, define_id};
use anoa_base::source::Span;
use anoa_rust::{Call, Facts, Type};
use std::ops::Range;
use std::rc::Rc;

define_id!(
    /// An action with its types filled in: a rule with parameters has one for each use.
    ActionId
);

/// A tree whose leaves are the rule's symbols, from left to right. Writing out `a x? { … }` gives
/// the rules `a x` and `a`, with the values `Action(a, Some(x))` and `Action(a, None)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Symbol,
    Node(Operation, Vec<Value>),
    /// The value of an empty rule that stands for a mid-rule action.
    Midrule {
        action: ActionId,
        /// The symbols just before it on the stack.
        before: Vec<Symbol>,
        /// Which of them each of `$1`, `$2`, … covers. A part whose value is read covers one.
        parts: Vec<Range<usize>>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// The parts are `$1`, `$2`, ….
    Action(ActionId),
    /// The tuple of these parts; a single one stands for itself.
    Select(Vec<usize>),
    /// `Some` of the only part, or `None` if there is none.
    Option,
    /// A new list of the parts.
    List,
    /// The first part with the last one appended.
    Append,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub code: Code,
    /// Empty unless the code is Rust.
    /// The copies of a grammar share them.
    pub facts: Rc<Facts>,
    pub references: Vec<Reference>,
    /// The types of `$1`, `$2`, ….
    pub parts: Vec<Option<Type>>,
    /// Their names, where they have one.
    pub names: Vec<Option<String>>,
    pub result: Option<Type>,
    /// The type that is written before it.
    pub tag: Option<Span>,
    /// The rule whose value it gives. A mid-rule action and that of a group have none.
    pub owner: Option<String>,
    pub is_midrule: bool,
    pub is_predicate: bool,
}

/// A `$…` or `@…` in an action.
#[derive(Clone, Debug)]
pub struct Reference {
    pub range: Range<usize>,
    pub is_span: bool,
    /// Counted from 0; `None` is the rule itself.
    pub part: Option<usize>,
}

impl Value {
    pub fn select(chosen: &[usize], parts: Vec<Value>) -> Self {
        Self::Node(Operation::Select(chosen.to_vec()), parts)
    }

    /// For each symbol of the rule, whether this value or an action in it is made of that symbol's.
    pub fn needed_symbols(&self, actions: &IdVec<ActionId, Action>) -> Vec<bool> {
        let mut needed = Vec::new();
        self.add_needed(true, actions, &mut needed);
        needed
    }

    fn add_needed(&self, is_used: bool, actions: &IdVec<ActionId, Action>, needed: &mut Vec<bool>) {
        match self {
            Self::Symbol => needed.push(is_used),
            Self::Midrule { .. } => {}
            Self::Node(operation, parts) => {
                for (at, part) in parts.iter().enumerate() {
                    let is_used = match operation {
                        Operation::Action(action) => actions[*action].needs(at),
                        Operation::Select(chosen) => is_used && chosen.contains(&at),
                        Operation::Append => at == 0 || at + 1 == parts.len(),
                        Operation::Option | Operation::List => is_used && at == 0,
                    };
                    part.add_needed(is_used, actions, needed);
                }
            }
        }
    }

    /// The actions that run when the rule is reduced, in order.
    pub fn actions(&self) -> Vec<ActionId> {
        match self {
            Self::Symbol => Vec::new(),
            Self::Midrule { action, .. } => vec![*action],
            Self::Node(operation, parts) => {
                let mut actions: Vec<_> = parts.iter().flat_map(Self::actions).collect_vec();
                if let Operation::Action(action) = operation {
                    actions.push(*action);
                }
                actions
            }
        }
    }

    /// Whether this only passes on or drops values: it runs no code and builds nothing.
    pub fn is_passive(&self) -> bool {
        match self {
            Self::Symbol => true,
            Self::Node(Operation::Select(chosen), parts) => {
                chosen.len() <= 1 && parts.iter().all(Self::is_passive)
            }
            _ => false,
        }
    }
}

impl Action {
    /// In yacc `$$` starts out as `$1`. That can be so here if the action has no other use for `$1`.
    pub fn starts_from_first(&self) -> bool {
        (self.reads(None) || (self.result.is_some() && !self.facts.has_tail))
            && !self.is_midrule
            && !self.reads(Some(0))
            && self.parts.first() == Some(&self.result)
    }

    /// What to tell the author of an action that has no type, and needs one.
    pub fn how_to_type(&self) -> String {
        match &self.owner {
            Some(owner) => format!("declare one: `%type <T> {owner}`"),
            None => "write the action's type before it: `<T>{ … }`".into(),
        }
    }

    /// The reference through which it changes `@$`, or a part's span.
    pub fn changes_span(&self, part: Option<usize>) -> Option<&Reference> {
        let mut spans = self.references.iter().filter(|it| it.is_span && it.part == part);
        spans.find(|it| self.facts.assigned.contains(&it.range.start))
    }

    /// Each `yy.text(…)`.
    pub fn text_calls(&self) -> impl Iterator<Item = &Call> {
        self.facts.calls_on_yy("text")
    }

    /// Whether it has any other use for `yy`.
    pub fn steers_parser(&self) -> bool {
        self.facts.mentions("yy")
            && self.code.lexemes().iter().filter(|it| it.is("yy")).count()
                != self.text_calls().count()
    }

    /// Whether it cannot run without the value of this part.
    pub fn needs(&self, part: usize) -> bool {
        self.reads(Some(part)) || (part == 0 && self.starts_from_first())
    }

    pub fn reads(&self, part: Option<usize>) -> bool {
        self.references.iter().any(|reference| !reference.is_span && reference.part == part)
    }
}
