//! Writes out alternatives as plain sequences of symbols.

use super::actions::Context;
use super::lists::ListForm;
use super::symbols::Meaning;
use super::{Expansion, Lowering};
use crate::code::types::Type;
use crate::grammar::semantics::{Operation, Value};
use crate::grammar::syntax::{Alternative, Definition, Element, ElementKind, Name};
use crate::grammar::{Nonterminal, NonterminalId, Origin, Rule, Symbol, TerminalId};
use crate::limits::Limit;
use crate::math::SortedSet;
use crate::source::{Diagnostic, Severity, Span, Spanned, counted};

/// One way to write out an element.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Piece {
    pub rhs: Vec<Symbol>,
    pub value: Value,
    pub prec: Option<TerminalId>,
}

/// All the ways to write out an element.
#[derive(Clone)]
pub struct Choice {
    pub name: String,
    pub ty: Option<Type>,
    pub pieces: Vec<Piece>,
}

impl Choice {
    /// What it takes to hold, beyond a plain symbol, in symbols.
    fn weight(&self) -> usize {
        let pieces: usize = self.pieces.iter().map(|piece| 4 + size(&piece.value)).sum();
        pieces.saturating_sub(5) + (self.name.len() + Type::text(&self.ty).len()) / 32
    }
}

/// The arguments of the rule that is being written out.
pub type Scope<'a> = Vec<(&'a str, Choice)>;

/// Identifies something made from other things.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Template(usize, Vec<Vec<Piece>>),
    List(Vec<Vec<Piece>>, bool),
    Whole(Vec<Piece>),
    Midrule(Value),
}

/// The start of an alternative, written out in one way.
#[derive(Clone, Default)]
pub struct Prefix {
    pub rhs: Vec<Symbol>,
    pub values: Vec<Value>,
    /// Which of `rhs` each element covers.
    pub parts: Vec<std::ops::Range<usize>>,
    pub prec: Option<TerminalId>,
}

impl Prefix {
    pub fn then(mut self, piece: &Piece) -> Self {
        self.parts.push(self.rhs.len()..self.rhs.len() + piece.rhs.len());
        self.rhs.extend(&piece.rhs);
        self.values.push(piece.value.clone());
        self.prec = piece.prec.or(self.prec);
        self
    }

    pub fn finish(self, operation: Operation) -> Piece {
        Piece { rhs: self.rhs, value: Value::Node(operation, self.values), prec: self.prec }
    }
}

impl Piece {
    pub fn symbol(symbol: impl Into<Symbol>) -> Self {
        Self { rhs: vec![symbol.into()], value: Value::Symbol, prec: None }
    }
}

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
            for piece in choice.pieces {
                let rule = self.rule(lhs, piece, alternative.span)?;
                self.grammar.add_rule(Rule { expect: alternative.expect.clone(), ..rule });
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
        Ok(Rule { prec, has_explicit_prec: piece.prec.is_some(), value: piece.value, ..plain })
    }

    /// `owner` is the rule that the alternative belongs to, with its type; a group has none.
    fn alternative(
        &mut self,
        alternative: &'a Alternative,
        owner: Option<(&Definition, &Option<Type>)>,
        scope: &Scope,
    ) -> Expansion<Choice> {
        let (elements, last_action) = match alternative.elements.split_last() {
            Some((Element { kind: ElementKind::Action { code, tag }, .. }, before)) => {
                (before, Some((code, tag)))
            }
            _ => (alternative.elements.as_slice(), None),
        };
        let errors_before = self.faults.count(Severity::Error);
        let mut context = Context {
            owner: owner.map(|(rule, _)| rule),
            elements,
            types: Vec::new(),
            is_sound: true,
        };
        let (mut choices, mut midrules) = (Vec::<Choice>::new(), Vec::new());
        for element in elements {
            let (choice, midrule) = match &element.kind {
                ElementKind::Action { code, tag } => {
                    let ty = self.action_type(tag.as_ref(), scope);
                    let action = self.action(code, &ty, &context, true);
                    let values =
                        self.grammar.actions[action].references.iter().filter(|r| !r.is_span);
                    let read = SortedSet::from_iter(values.filter_map(|reference| reference.part));
                    for &part in read.iter().filter(|&&part| Option::is_none(&midrules[part])) {
                        choices[part] =
                            self.as_one_symbol(choices[part].clone(), elements[part].span)?;
                    }
                    let (line, column) =
                        (self.sources.line(element.span), self.sources.column(element.span));
                    let name = format!("{{action@{line}:{column}}}");
                    (Choice { name, ty, pieces: Vec::new() }, Some(action))
                }
                _ => (self.element(element, scope)?, None),
            };
            context.types.push(choice.ty.clone());
            context.is_sound = self.faults.count(Severity::Error) == errors_before;
            choices.push(choice);
            midrules.push(midrule);
        }

        let mut prefixes = vec![Prefix::default()];
        for ((choice, midrule), element) in choices.iter().zip(midrules).zip(elements) {
            prefixes = match midrule {
                None => self.extend(prefixes, choice, alternative.span)?,
                Some(action) => {
                    let then_action = |prefix| self.midrule(prefix, action, choice, element.span);
                    prefixes.into_iter().map(then_action).collect::<Result<_, _>>()?
                }
            };
        }

        let (operation, ty) = match last_action {
            Some((code, tag)) => {
                let ty = match owner {
                    Some((_, ty)) => self.check_final_tag(tag.as_ref(), ty, scope),
                    None => self.action_type(tag.as_ref(), scope),
                };
                (Operation::Action(self.action(code, &ty, &context, false)), ty)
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
        let names: Vec<&str> = choices.iter().map(|choice| choice.name.as_str()).collect();
        Ok(Choice { name: names.join(" "), ty, pieces: prefixes.into_iter().map(finish).collect() })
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
            [only] => prefixes.into_iter().map(|prefix| prefix.then(only)).collect(),
            pieces => {
                let ways =
                    |prefix: Prefix| pieces.iter().map(move |piece| prefix.clone().then(piece));
                prefixes.into_iter().flat_map(ways).collect()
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
                let arguments = arguments.iter().map(|argument| self.element(argument, scope));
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

    /// A group has a value if all its alternatives have the same type.
    fn group(&mut self, alternatives: &'a [Alternative], scope: &Scope) -> Expansion<Choice> {
        let (mut names, mut types, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
        for alternative in alternatives {
            let choice = self.inner_alternative(alternative, None, scope)?;
            names.push(choice.name);
            types.push(choice.ty);
            pieces.extend(choice.pieces);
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
    fn inner_alternative(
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
        self.alternative(alternative, owner, scope)
    }

    /// A name, with its arguments if it has any.
    fn apply(
        &mut self,
        name: &Name,
        arguments: Vec<Choice>,
        span: Span,
        scope: &Scope,
    ) -> Expansion<Choice> {
        let argument = argument_for(name, scope);
        let meaning = self.symbols.resolve(name, span, &mut self.grammar);
        let list = ListForm::named(name).filter(|_| !arguments.is_empty());
        let arity = match (argument, meaning, list) {
            (Some(argument), ..) if arguments.is_empty() => return Ok(argument.clone()),
            (None, Some(Meaning::Symbol(symbol)), None) if arguments.is_empty() => {
                return Ok(self.single(symbol));
            }
            (None, Some(Meaning::Template(index)), _) => {
                let arity = self.symbols.templates[index].definitions[0].parameters.len();
                self.symbols.templates[index].is_used = true;
                if arity == arguments.len() {
                    return self.instance(index, arguments, span);
                }
                arity
            }
            (None, _, Some(form)) => match arguments.as_slice() {
                [item, separator] => return self.separated(form, item, separator, span),
                _ => 2,
            },
            (None, None, None) => return Ok(self.undefined(name, span, scope)),
            _ => 0,
        };
        let message =
            format!("`{name}` takes {}, not {}", counted(arity, "argument"), arguments.len());
        let error = Diagnostic::error(span, message);
        self.faults.push(match arity {
            0 => error.help(format!("for a group after `{name}`, put a blank before its `(`")),
            _ => error,
        });
        Ok(self.single(TerminalId::ERROR))
    }

    fn undefined(&mut self, name: &Name, span: Span, scope: &Scope) -> Choice {
        let mut error = Diagnostic::error(span, format!("`{name}` is undefined"))
            .label("not a token, and it has no rules");
        if !self.faults.is_full(Severity::Error) {
            let parameters = scope.iter().map(|(parameter, _)| *parameter);
            let known = self.symbols.words().chain(parameters).chain(ListForm::names());
            error = error.suggest(&name.to_string(), known);
        }
        if error.notes.is_empty() {
            error = error.help(format!("write `%token {name}`, or a rule `{name} : … ;`"));
        }
        self.faults.push(error);
        self.single(TerminalId::ERROR)
    }

    fn instance(&mut self, index: usize, arguments: Vec<Choice>, span: Span) -> Expansion<Choice> {
        let key = Key::Template(index, arguments.iter().map(|a| a.pieces.clone()).collect());
        if let Some(&made) = self.made.get(&key) {
            return Ok(self.single(made));
        } else if let Some(inlined) = self.inlined.get(&key) {
            return Ok(inlined.clone());
        }
        let template = &self.symbols.templates[index];
        let (definitions, is_inline) = (template.definitions.clone(), template.is_inline);
        let scope_of = |parameters: &'a [Spanned<String>]| -> Scope<'a> {
            parameters.iter().map(|name| name.value.as_str()).zip(arguments.clone()).collect()
        };
        let ty = template.declared.and_then(|declared| {
            let has_own_names = !declared.parameters.is_empty();
            let names =
                if has_own_names { &declared.parameters } else { &definitions[0].parameters };
            self.tag_type(declared.tag.as_ref(), &scope_of(names))
        });
        let head = &definitions[0].name;
        let name = call_name(&head.value, &Vec::from_iter(&arguments));

        if !is_inline {
            let lhs = self.make(key, &name, Origin::Instance, ty, head.span);
            for definition in definitions {
                self.define(lhs, definition, &scope_of(&definition.parameters))?;
            }
            return Ok(self.single(lhs));
        }
        if self.expanding.contains(&key) {
            let message =
                format!("the inline rule `{name}` uses itself, so its expansion never ends");
            return Err(Diagnostic::error(span, message).help("remove it from `%inline`"));
        }
        self.expanding.push(key.clone());
        let mut pieces = Vec::new();
        for definition in definitions {
            let scope = scope_of(&definition.parameters);
            for alternative in &definition.alternatives {
                pieces.extend(
                    self.inner_alternative(alternative, Some((definition, &ty)), &scope)?.pieces,
                );
            }
        }
        self.expanding.pop();
        Ok(self.inlined.entry(key).or_insert(Choice { name, ty, pieces }).clone())
    }

    fn as_one_symbol(&mut self, choice: Choice, span: Span) -> Expansion<Choice> {
        if matches!(choice.pieces.as_slice(), [Piece { value: Value::Symbol, .. }]) {
            return Ok(choice);
        }
        let key = Key::Whole(choice.pieces.clone());
        if !self.made.contains_key(&key) {
            let lhs = self.make(key.clone(), &choice.name, Origin::Group, choice.ty, span);
            self.add_pieces(lhs, choice.pieces, span)?;
        }
        Ok(self.single(self.made[&key]))
    }

    fn prec_token(&mut self, name: &Name, span: Span, scope: &Scope) -> Option<TerminalId> {
        let symbol = match argument_for(name, scope).map(|argument| argument.pieces.as_slice()) {
            Some([only]) if only.rhs.len() == 1 => Some(only.rhs[0]),
            Some(_) => None,
            None => self.symbols.token(name, span, &mut self.grammar).symbol(),
        };
        let token = symbol.and_then(Symbol::terminal);
        match token {
            None => self.faults.push(Diagnostic::error(span, "`%prec` needs a token")),
            Some(token) if self.grammar.terminals[token].precedence.is_none() => {
                let warning = Diagnostic::warning(span, format!("`{name}` has no precedence"))
                    .label("so neither has this rule");
                self.faults.push(warning.suggest(&name.to_string(), self.symbols.words()));
            }
            Some(_) => {}
        }
        token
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

fn argument_for<'s>(name: &Name, scope: &'s Scope) -> Option<&'s Choice> {
    let Name::Word(word) = name else { return None };
    scope.iter().find(|(parameter, _)| parameter == word).map(|(_, argument)| argument)
}

pub fn call_name(name: &str, arguments: &[&Choice]) -> String {
    let names: Vec<&str> = arguments.iter().map(|argument| argument.name.as_str()).collect();
    if names.is_empty() { name.to_owned() } else { format!("{name}({})", names.join(", ")) }
}

fn size(value: &Value) -> usize {
    match value {
        Value::Symbol | Value::Midrule { .. } => 1,
        Value::Node(_, parts) => 1 + parts.iter().map(size).sum::<usize>(),
    }
}
