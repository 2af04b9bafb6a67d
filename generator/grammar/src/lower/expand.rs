//! Writes out alternatives as plain sequences of symbols.

use super::actions::Context;
use super::pieces::{Choice, Key, Piece, Prefix, Scope, size};
use super::{Expansion, Lowering};
use crate::semantics::{Operation, Value};
use crate::syntax::{Alternative, Definition, Element, ElementKind, Name};
use crate::{MIDRULE_NAME, Nonterminal, NonterminalId, Origin, Rule, Symbol};
use anoa_base::limits::Limit;
use anoa_base::math::{CollectVec, PushAll, SortedSet};
use anoa_base::source::{Diagnostic, Severity, Span};
use anoa_rust::Type;

impl<'a> Lowering<'a> {
    /// Adds the rules of `definition` to `lhs`.
    pub(super) fn define(
        &mut self,
        lhs: NonterminalId,
        definition: &'a Definition,
        scope: &Scope,
    ) -> Expansion<()> {
        let ty = self.grammar.nonterminals[lhs].ty.clone();
        for alternative in &definition.alternatives {
            let choice = self.alternative(alternative, Some((definition, &ty)), scope)?;
            self.check_glr_marks(alternative, false);
            let node = self.node_of(lhs, alternative, scope);
            for piece in choice.pieces {
                let rule = self.rule(lhs, piece, alternative.span)?;
                let (expect, node) = (alternative.expect.clone(), node.clone());
                let (dprec, merge) = (
                    alternative.dprec.as_ref().map_or(0, |it| it.value),
                    alternative.merge.clone(),
                );
                self.grammar.add_rule(Rule { expect, node, dprec, merge, ..rule });
            }
        }
        Ok(())
    }

    pub(super) fn rule(&mut self, lhs: NonterminalId, piece: Piece, span: Span) -> Expansion<Rule> {
        if self.grammar.rules.len() >= self.limits.get(Limit::Rules) {
            return Err(self.limits.refusal(Limit::Rules, span, "the grammar has too many rules"));
        }
        let plain = Rule::new(lhs, piece.rhs, span);
        let prec = piece.prec.or(plain.prec.filter(|_| !self.spec.settings.no_default_prec));
        let (value, fields) = (piece.value, piece.fields);
        Ok(Rule { prec, has_explicit_prec: piece.prec.is_some(), value, fields, ..plain })
    }

    /// `owner` is the rule that the alternative belongs to, with its type; a group has none.
    fn alternative(
        &mut self,
        alternative: &'a Alternative,
        owner: Option<(&Definition, &Option<Type>)>,
        scope: &Scope,
    ) -> Expansion<Choice> {
        let (elements, last_action) = match alternative.elements.split_last() {
            Some((last @ Element { kind: ElementKind::Action { code, tag }, .. }, before))
                if !self.is_predicate(alternative, last) =>
            {
                (before, Some((code, tag)))
            }
            _ => (alternative.elements.as_slice(), None),
        };
        let errors_before = self.faults.count(Severity::Error);
        let mut context = Context {
            owner: owner.map(|(rule, _)| rule),
            elements,
            types: Vec::new(),
            scope,
            is_sound: true,
        };
        let (mut choices, mut midrules) = (Vec::<Choice>::new(), Vec::new());
        for element in elements {
            let (choice, midrule) = match &element.kind {
                ElementKind::Action { code, tag } => {
                    let ty = self.tag_type(tag.as_ref(), scope);
                    let action = match self.is_predicate(alternative, element) {
                        true => self.predicate(code, &context),
                        false => self.action(code, tag, &ty, &context, true),
                    };
                    let values =
                        self.grammar.actions[action].references.iter().filter(|r| !r.is_span);
                    let read = SortedSet::from_iter(values.filter_map(|reference| reference.part));
                    for &part in read.iter().filter(|&&part| Option::is_none(&midrules[part])) {
                        choices[part] =
                            self.as_one_symbol(choices[part].clone(), elements[part].span)?;
                    }
                    let (line, column) =
                        (self.sources.line(element.span), self.sources.column(element.span));
                    let name = format!("{MIDRULE_NAME}{line}:{column}}}");
                    (Choice { name, ty, pieces: Vec::new() }, Some(action))
                }
                _ => (self.element(element, scope)?, None),
            };
            context.types.push(choice.ty.clone());
            context.is_sound = self.faults.count(Severity::Error) == errors_before;
            choices.push(choice);
            midrules.push(midrule);
        }

        self.fold(&mut choices, alternative)?;
        let mut prefixes = vec![Prefix::default()];
        for ((choice, midrule), element) in choices.iter().zip(midrules).zip(elements) {
            prefixes = match midrule {
                None => self.extend(prefixes, choice, alternative.span)?,
                Some(action) => {
                    let then_action = |prefix| self.midrule(prefix, action, choice, element.span);
                    prefixes.into_iter().map(then_action).collect::<Result<_, _>>()?
                }
            };
            self.name_field(element, &mut prefixes);
        }

        let (operation, ty) = match last_action {
            Some((code, tag)) => {
                let ty = match owner {
                    Some((_, ty)) => self.check_final_tag(tag.as_ref(), ty, scope),
                    None => self.tag_type(tag.as_ref(), scope),
                };
                (Operation::Action(self.action(code, tag, &ty, &context, false)), ty)
            }
            None => self.default_value(owner.map(|(_, ty)| ty), &context, alternative.span),
        };
        let prec = alternative
            .prec
            .as_ref()
            .and_then(|name| self.prec_token(&name.value, name.span, scope));
        let finish = |prefix: Prefix| {
            Prefix { prec: prec.or(prefix.prec), ..prefix }.finish(operation.clone())
        };
        let names: Vec<&str> = choices.iter().map(|choice| choice.name.as_str()).collect_vec();
        Ok(Choice {
            name: names.join(" "),
            ty,
            pieces: prefixes.into_iter().map(finish).collect_vec(),
        })
    }

    /// Each prefix, continued in each way.
    pub(super) fn extend(
        &mut self,
        prefixes: Vec<Prefix>,
        choice: &Choice,
        span: Span,
    ) -> Expansion<Vec<Prefix>> {
        let added: usize = choice.pieces.iter().map(|piece| size(&piece.value)).sum();
        let copied: usize = match choice.pieces.len() {
            0 | 1 => 0,
            ways => {
                prefixes.iter().flat_map(|prefix| &prefix.values).map(size).sum::<usize>() * ways
            }
        };
        self.grow(prefixes.len() * choice.pieces.len(), copied + added * prefixes.len(), span)?;
        Ok(match choice.pieces.as_slice() {
            [only] => prefixes.into_iter().map(|prefix| prefix.then(only)).collect_vec(),
            pieces => {
                let ways =
                    |prefix: Prefix| pieces.iter().map(move |piece| prefix.clone().then(piece));
                prefixes.into_iter().flat_map(ways).collect_vec()
            }
        })
    }

    /// Accounts for an alternative that now has this many `ways`, and has grown by `size` symbols.
    pub(super) fn grow(&mut self, ways: usize, size: usize, span: Span) -> Expansion<()> {
        /// The `rules` limit also bounds their total length, at this many symbols for each.
        const SIZE_PER_RULE: usize = 100;
        self.size += size;
        let most = self.limits.get(Limit::Rules);
        if ways <= most && self.size / SIZE_PER_RULE <= most {
            return Ok(());
        }
        Err(self
            .limits
            .refusal(Limit::Rules, span, "written out, this gives too many rules")
            .help("each `?`, `*` and group multiplies them; move some into rules of their own"))
    }

    fn element(&mut self, element: &'a Element, scope: &Scope) -> Expansion<Choice> {
        /// Names and types that double with each instance would fill memory long before the limit.
        const LETTERS_PER_LEVEL: usize = 100;
        self.depth += 1;
        let most = self.limits.get(Limit::Nesting);
        let too_long = |(_, argument): &(_, Choice)| {
            let letters = argument.name.len().max(Type::text(&argument.ty).len());
            letters > most * LETTERS_PER_LEVEL
        };
        if self.depth > most || scope.iter().any(too_long) {
            let what = "this expansion does not seem to end";
            return Err(self.limits.refusal(Limit::Nesting, element.span, what));
        }
        let choice = match &element.kind {
            ElementKind::Symbol(name) => self.apply(name, Vec::new(), element.span, scope),
            ElementKind::Call(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.argument(argument, scope));
                let arguments = arguments.collect::<Result<_, _>>()?;
                self.apply(&Name::Word(name.clone()), arguments, element.span, scope)
            }
            ElementKind::Group(alternatives) => self.group(alternatives, scope),
            ElementKind::Repeat(inner, repetition) => {
                let inner = self.element(inner, scope)?;
                self.repeat(inner, *repetition, element.span)
            }
            ElementKind::Action { .. } => unreachable!("only an alternative holds actions"),
        };
        self.depth -= 1;
        let choice = choice?;
        self.grow(1, choice.weight(), element.span)?;
        Ok(choice)
    }

    fn argument(&mut self, element: &'a Element, scope: &Scope) -> Expansion<Choice> {
        let mut choice = self.element(element, scope)?;
        if let Some(label) = &element.label {
            self.name_argument(label, &mut choice);
        }
        Ok(choice)
    }

    /// A group has a value if all its alternatives have the same type.
    fn group(&mut self, alternatives: &'a [Alternative], scope: &Scope) -> Expansion<Choice> {
        let (mut names, mut types, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
        for alternative in alternatives {
            let choice = self.inner_alternative(alternative, None, scope)?;
            names.push(choice.name);
            types.push(choice.ty);
            pieces.push_all(choice.pieces);
        }
        let agree = types.iter().all(|ty| *ty == types[0]);
        if !agree {
            for piece in &mut pieces {
                piece.value = Value::select(&[], vec![piece.value.clone()]);
            }
        }
        let ty = types.swap_remove(0).filter(|_| agree);
        Ok(Choice { name: format!("({})", names.join(" | ")), ty, pieces })
    }

    /// An alternative that becomes part of another.
    pub(super) fn inner_alternative(
        &mut self,
        alternative: &'a Alternative,
        owner: Option<(&Definition, &Option<Type>)>,
        scope: &Scope,
    ) -> Expansion<Choice> {
        let expect = &alternative.expect;
        for count in expect.shift_reduce.iter().chain(&expect.reduce_reduce) {
            let message = "this has no effect inside a group or an inline rule";
            self.faults.push(Diagnostic::warning(count.span, message));
        }
        self.check_glr_marks(alternative, true);
        if let Some(kind) = &alternative.node {
            let error =
                Diagnostic::error(kind.span, "a group or an inline rule cannot make a node");
            self.faults.push(error.help("give it a rule of its own that is not inline"));
        }
        let choice = self.alternative(alternative, owner, scope)?;
        if let Some(Piece { value: Value::Node(Operation::Action(id), _), .. }) =
            choice.pieces.iter().find(|it| it.rhs.is_empty())
            && let action = &self.grammar.actions[*id]
            && let Some(reference) = action.changes_span(None)
        {
            let error = Diagnostic::error(
                action.code.span.part(reference.range.clone()),
                "`@$` cannot be set here",
            )
            .label(
                "this can be empty, and is written out into a rule that then has no place for it",
            );
            self.code_faults.push(error.help("give it a rule of its own that is not inline"));
        }
        Ok(choice)
    }

    pub(super) fn as_one_symbol(&mut self, choice: Choice, span: Span) -> Expansion<Choice> {
        if matches!(choice.pieces.as_slice(), [Piece { value: Value::Symbol, .. }]) {
            return Ok(choice);
        }
        let key = Key::Whole(choice.pieces.clone());
        if !self.made.contains_key(&key) {
            let lhs = self.make(key.clone(), &choice.name, Origin::Group, choice.ty, span);
            self.add_pieces(lhs, choice.pieces, span)?;
        } else {
            self.reuse(&key);
        }
        Ok(self.single(self.made[&key]))
    }

    pub(super) fn make(
        &mut self,
        key: Key,
        name: &str,
        origin: Origin,
        ty: Option<Type>,
        span: Span,
    ) -> NonterminalId {
        let uses = self.names.entry(name.to_owned()).and_modify(|uses| *uses += 1).or_insert(1);
        let name = if *uses == 1 { name.to_owned() } else { format!("{name}#{uses}") };
        let id = self
            .grammar
            .nonterminals
            .push(Nonterminal { ty, ..Nonterminal::new(name, origin, span) });
        self.made.insert(key, id);
        id
    }

    pub(super) fn add_pieces(
        &mut self,
        lhs: NonterminalId,
        pieces: Vec<Piece>,
        span: Span,
    ) -> Expansion<()> {
        for piece in pieces {
            let rule = self.rule(lhs, piece, span)?;
            self.grammar.add_rule(rule);
        }
        Ok(())
    }

    pub(super) fn single(&self, symbol: impl Into<Symbol>) -> Choice {
        let symbol = symbol.into();
        let (name, ty) = (self.grammar.name(symbol), self.grammar.type_of(symbol).clone());
        Choice { name, ty, pieces: vec![Piece::symbol(symbol)] }
    }
}
