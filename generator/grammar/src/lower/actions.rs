//! Actions: what their `$` and `@` refer to, and whether the types of a rule fit together.

use super::names::argument_for;
use super::pieces::{Choice, Key, Piece, Prefix, Scope};
use super::{Expansion, Lowering};
use crate::Origin;
use crate::references::{self, ActionScope, Unresolved};
use crate::semantics::{Action, ActionId, Operation, Reference, Value};
use crate::syntax::{Definition, Element, ElementKind};
use anoa_base::code::lex::is_word_char;
use anoa_base::code::{Code, Language};
use anoa_base::math::CollectVec;
use anoa_base::source::{Diagnostic, Span, counted};
use anoa_rust::{self as rust, Type};
use std::ops::Range;

/// What an action can see.
pub struct Context<'a> {
    pub owner: Option<&'a Definition>,
    pub elements: &'a [Element],
    /// The types of the elements before the action.
    pub types: Vec<Option<Type>>,
    /// The arguments of the rule that is being written out.
    pub scope: &'a Scope<'a>,
    /// False once an element had an error, after which its type means nothing.
    pub is_sound: bool,
}

impl Lowering<'_> {
    pub(super) fn action(
        &mut self,
        code: &Code,
        tag: &Option<Code>,
        result: &Option<Type>,
        context: &Context,
        is_midrule: bool,
    ) -> ActionId {
        let mut action = Action {
            code: code.clone(),
            facts: Default::default(),
            references: Vec::new(),
            parts: Vec::new(),
            names: Vec::new(),
            tag: tag.as_ref().map(|tag| tag.span),
            owner: context.owner.filter(|_| !is_midrule).map(|owner| owner.name.value.clone()),
            result: result.clone(),
            is_midrule,
            is_predicate: false,
        };
        if self.spec.language == Language::Rust {
            let found = references::find(code);
            let masked = references::masked(code, &found);
            for range in found {
                if let Some(error) = only_c_can_mean(code, range.clone()) {
                    self.unsupported.push(error);
                    continue;
                }
                misleading(code, range.clone(), context)
                    .into_iter()
                    .for_each(|it| self.code_faults.push(it));
                match resolve(&action, range, context) {
                    Ok(reference) => action.references.push(reference),
                    Err(error) if context.is_sound => self.code_faults.push(error),
                    Err(_) => {}
                }
            }
            let last_read = action.references.iter().filter_map(|reference| reference.part).max();
            let seen =
                if is_midrule { last_read.map_or(0, |part| part + 1) } else { context.types.len() };
            action.parts = context.types[..seen].to_vec();
            action.names =
                context.elements[..seen].iter().map(|it| it.name().map(String::from)).collect_vec();
            action.facts =
                self.code_faults.ok(rust::action(&masked, self.limits)).unwrap_or_default().into();
            if result.is_some() && code.is_blank() {
                let message = format!(
                    "this action has to give a value of the type `{}`",
                    Type::written(result)
                );
                self.code_faults.push(Diagnostic::error(code.span, message));
            } else if result.is_some() && context.is_sound {
                self.code_faults.ok(super::results::check(&action));
            }
        }
        let id = self.grammar.actions.push(action);
        if context.owner.is_none() && self.spec.language == Language::Rust {
            self.joined(id)
        } else {
            id
        }
    }

    /// For the action of a group that has just been added: an earlier one that is equal, so that lists of both are one symbol.
    fn joined(&mut self, id: ActionId) -> ActionId {
        let Action { code, parts, references, result, is_midrule, .. } = &self.grammar.actions[id];
        let read = references.iter().map(|it| it.part).collect_vec();
        let words = code.lexemes().iter().map(|it| it.text).collect_vec();
        let first = *self
            .group_actions
            .entry(format!("{words:?}{parts:?}{read:?}{result:?}{is_midrule}"))
            .or_insert(id);
        if first != id && self.grammar.actions[first].code.span != code.span {
            self.joined_actions.insert(first);
        }
        first
    }

    /// Notes that the symbol for this `key` is used again.
    pub(super) fn reuse(&mut self, key: &Key) {
        let is_joined =
            |value: &Value| value.actions().iter().any(|it| self.joined_actions.contains(it));
        self.grammar.has_joined_groups |=
            !self.joined_actions.is_empty() && key.values().any(is_joined);
    }

    /// `prefix`, continued by the empty nonterminal that runs a mid-rule action.
    pub(super) fn midrule(
        &mut self,
        prefix: Prefix,
        action: ActionId,
        choice: &Choice,
        span: Span,
    ) -> Expansion<Prefix> {
        let Action { references, parts, .. } = &self.grammar.actions[action];
        // An action that looks at nothing needs only one nonterminal, whatever stands before it.
        let (before, parts) = match references.iter().any(|r| r.is_span || r.part.is_some()) {
            true => (prefix.rhs.clone(), prefix.parts[..parts.len()].to_vec()),
            false => (Vec::new(), Vec::new()),
        };
        self.grow(1, before.len(), span)?;
        let value = Value::Midrule { action, before, parts };
        let key = Key::Midrule(value.clone());
        if !self.made.contains_key(&key) {
            let lhs =
                self.make(key.clone(), &choice.name, Origin::Midrule, choice.ty.clone(), span);
            self.add_pieces(
                lhs,
                vec![Piece { rhs: Vec::new(), value, prec: None, fields: Vec::new() }],
                span,
            )?;
        } else {
            self.reuse(&key);
        }
        Ok(prefix.then(&Piece::symbol(self.made[&key])))
    }

    /// The value of an alternative without an action: `$1` in a rule, whose type is `wanted`, and
    /// all values there are in a group.
    pub(super) fn default_value(
        &mut self,
        wanted: Option<&Option<Type>>,
        context: &Context,
        span: Span,
    ) -> (Operation, Option<Type>) {
        let types = &context.types;
        let Some(wanted) = wanted else {
            let typed: Vec<usize> =
                (0..types.len()).filter(|&part| types[part].is_some()).collect_vec();
            let ty = Type::tuple(&types.iter().flatten().cloned().collect_vec());
            return (Operation::Select(typed), ty);
        };
        let first = types.first().cloned().flatten();
        let fits = Type::written(&first) == Type::written(wanted);
        if wanted.is_some() && !fits && context.is_sound {
            let found = match first {
                _ if types.is_empty() => "it is empty".to_owned(),
                None => "`$1` has no value".to_owned(),
                Some(_) => format!("`$1` has the type `{}`", Type::written(&first)),
            };
            self.code_faults.push(
                Diagnostic::error(span, "this rule needs an action")
                    .label(format!("its type is `{}`, but {found}", Type::written(wanted)))
                    .note("without an action, a rule's value is `$1`"),
            );
        }
        let chosen = if wanted.is_some() && fits { vec![0] } else { Vec::new() };
        (Operation::Select(chosen), wanted.clone())
    }

    /// The type in `tag`, with each parameter replaced by the type of its argument.
    pub(super) fn tag_type(&mut self, tag: Option<&Code>, scope: &Scope) -> Option<Type> {
        let types: Vec<_> =
            scope.iter().map(|(name, argument)| (*name, argument.ty.clone())).collect_vec();
        self.tags.read(tag?, &mut self.code_faults)?.substitute(&types)
    }

    /// The type of a rule's last action is the rule's; a tag on it may only repeat that.
    pub(super) fn check_final_tag(
        &mut self,
        tag: Option<&Code>,
        ty: &Option<Type>,
        scope: &Scope,
    ) -> Option<Type> {
        if let Some(tag) = tag.filter(|tag| self.tag_type(Some(tag), scope) != *ty) {
            let message = format!("the last action has the rule's type, `{}`", Type::written(ty));
            self.code_faults
                .push(Diagnostic::error(tag.span, message).help("change it with `%type`"));
        }
        ty.clone()
    }
}

fn only_c_can_mean(code: &Code, reference: Range<usize>) -> Option<Diagnostic> {
    let written = &code.text[reference.clone()];
    let (fault, instead) = match written.as_bytes()[1] {
        b'<' => (
            "names a member of a C union",
            "each symbol has its own type: drop the `<…>`, and type a mid-rule action as `<T>{ … }`",
        ),
        b'0' | b'-' => (
            "reaches below the rule, where no type is known",
            "hand the value down through a `%parse-param`",
        ),
        _ => return None,
    };
    Some(Diagnostic::error(code.span.part(reference), format!("`{written}` {fault}")).help(instead))
}

/// `$a-b` and `$a.b` are Rust with `$a` in it, also beside a symbol of that whole name.
fn misleading(code: &Code, reference: Range<usize>, context: &Context) -> Option<Diagnostic> {
    let (sigil, text) = code.text[reference.start..].split_at(1);
    let mut names = context.elements[..context.types.len()].iter().filter_map(Element::name);
    let whole = names.find(|name| {
        name.len() >= reference.len()
            && text.strip_prefix(name).is_some_and(|rest| !rest.starts_with(is_word_char))
    })?;
    let warning = Diagnostic::warning(
        code.span.part(reference.clone()),
        format!("this is `{}`, and not the symbol `{whole}`", &code.text[reference]),
    );
    Some(warning.help(format!("for that one, write `{sigil}[{whole}]`")))
}

fn resolve(
    action: &Action,
    range: Range<usize>,
    context: &Context,
) -> Result<Reference, Diagnostic> {
    let written = &action.code.text[range.clone()];
    let span = action.code.span.part(range.clone());
    let error = |message: &str| Diagnostic::error(span, format!("`{written}` {message}"));
    let (is_span, target) = (written.starts_with('@'), &written[references::target(written)]);
    let before = &context.elements[..context.types.len()];
    let scope = ActionScope { before, owner: context.owner.filter(|_| !action.is_midrule) };
    let part = scope.resolve(target).map_err(|cause| match cause {
        Unresolved::OutOfRange => error("is out of range")
            .label(format!("this action follows {}", counted(before.len(), "symbol"))),
        Unresolved::Unknown => error("names no symbol before this action")
            .suggest(target, scope.names().map(|(name, _)| name)),
        Unresolved::Ambiguous => error("is ambiguous; tell the symbols apart as `symbol[name]`"),
    })?;
    let ty = part.map_or(&action.result, |part| &context.types[part]);
    // Whether it has a value is then up to the argument, and an action has to do for all.
    let is_generic = part.map_or(!context.scope.is_empty(), |part| {
        has_parameter(&context.elements[part], context.scope)
    });
    if !is_span
        && ty.is_none()
        && !(is_generic && context.scope.iter().any(|(_, it)| it.ty.is_none()))
    {
        let error = error("has no type");
        return Err(match part.map(|part| &context.elements[part]) {
            Some(Element { kind: ElementKind::Symbol(name), span, .. }) => error
                .also(*span, "this has no value")
                .help(format!("declare one, as in `%type <T> {name}`")),
            Some(Element { kind: ElementKind::Group(_), span, .. }) => {
                error.also(*span, "a group has a value if all its alternatives have the same type")
            }
            Some(element) => error.also(element.span, "this has no value"),
            None => error.help(action.how_to_type()),
        });
    }
    Ok(Reference { range, is_span, part })
}

fn has_parameter(element: &Element, scope: &Scope) -> bool {
    let any = |elements: &[Element]| elements.iter().any(|it| has_parameter(it, scope));
    match &element.kind {
        ElementKind::Symbol(name) => argument_for(name, scope).is_some(),
        ElementKind::Call(_, arguments) => any(arguments),
        ElementKind::Group(alternatives) => alternatives.iter().any(|it| any(&it.elements)),
        ElementKind::Repeat(..) => false,
        ElementKind::Action { tag, .. } => {
            tag.iter().any(|tag| scope.iter().any(|(name, _)| tag.has_word(name)))
        }
    }
}
