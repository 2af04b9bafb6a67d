//! The rules section.

use super::tokens::TokenKind;
use super::{Read, Reader};
use crate::syntax::{Alternative, Definition, Element, ElementKind, Name, Repetition};
use anoa_base::limits::Limit;
use anoa_base::source::{Diagnostic, Spanned, two_values};

impl Reader<'_> {
    /// A rule need not end in `;`, so only the `:` of `name(X)[label] :` shows where the next starts.
    pub(super) fn at_definition(&self) -> bool {
        let kind = |ahead| &self.token(ahead).kind;
        if !matches!(kind(0), TokenKind::Name(Name::Word(_))) {
            return false;
        }
        let mut ahead = 1;
        if self.opens_arguments(ahead) {
            ahead += 1;
            while matches!(kind(ahead), TokenKind::Name(Name::Word(_)) | TokenKind::Sign(',')) {
                ahead += 1;
            }
            ahead += 1;
        }
        ahead += usize::from(matches!(kind(ahead), TokenKind::Label(_)));
        *kind(ahead) == TokenKind::Sign(':')
    }

    pub(super) fn definition(&mut self) -> Read {
        let name = self.word().ok_or_else(|| self.expected("a rule's name"))?;
        let (parameters, label) = (self.parameters()?, self.label());
        self.require(':')?;
        let (mut alternatives, mut outcome) = (Vec::new(), Ok(()));
        while outcome.is_ok() && (alternatives.is_empty() || self.eat('|')) {
            let mut alternative = Alternative::default();
            outcome = self.alternative(&mut alternative, 0);
            alternatives.push(alternative);
            // A `;` does not close the left side: `a: x; | y;` has two alternatives.
            while self.eat(';') {}
        }
        // Many definitions have one alternative, and a vector starts with room for four.
        alternatives.shrink_to_fit();
        self.spec.definitions.push(Definition { name, parameters, label, alternatives });
        outcome
    }

    /// After an error, `alternative` has the elements before it.
    fn alternative(&mut self, alternative: &mut Alternative, depth: usize) -> Read {
        let (start, mut empty) = (self.at, None);
        alternative.span = self.previous_span();
        loop {
            let from = self.at;
            if let TokenKind::Directive(name) = self.peek() {
                if name == "empty"
                    && let Some(first) = empty.replace(self.span())
                {
                    let warning =
                        Diagnostic::warning(self.span(), "a second `%empty` has no effect");
                    self.diagnostics
                        .push(warning.also(first, "the first").help("is a `|` missing?"));
                }
                if !self.annotation(name, alternative)? {
                    break;
                }
            } else if let Some(element) = self.element(depth)? {
                alternative.elements.push(element);
            } else if depth > 0 || !self.eat(',') {
                break;
            }
            if from == start || !matches!(self.tokens[self.at - 1].kind, TokenKind::Braced(_)) {
                alternative.span = self.tokens[start].span.to(self.previous_span());
            }
        }
        let is_symbol = |element: &&Element| !matches!(element.kind, ElementKind::Action { .. });
        if let (Some(empty), Some(symbol)) = (empty, alternative.elements.iter().find(is_symbol)) {
            return Err(Diagnostic::error(empty, "`%empty` on a rule that is not empty")
                .also(symbol.span, "it has this symbol"));
        }
        Ok(())
    }

    /// Reads `%prec` or one of its kin; false if the directive is none of them.
    fn annotation(&mut self, name: &str, alternative: &mut Alternative) -> Read<bool> {
        if !matches!(
            name,
            "empty" | "prec" | "node" | "expect" | "expect-rr" | "dprec" | "merge" | "?"
        ) {
            return Ok(false);
        }
        let span = self.bump().span;
        match name {
            "empty" => {}
            "prec" => {
                let token = self.name().ok_or_else(|| self.expected("a token"))?;
                if let Some(first) = alternative.prec.replace(token) {
                    let error = Diagnostic::error(span, "a rule can have only one `%prec`");
                    return Err(error.also(first.span, "the first"));
                }
                self.spec.settings.lr_only.push(span);
            }
            "node" => {
                let kind = self.word().ok_or_else(|| self.expected("a name for the node"))?;
                if let Some(first) = alternative.node.replace(kind) {
                    let error = Diagnostic::error(span, "a rule can have only one `%node`");
                    return Err(error.also(first.span, "the first"));
                }
            }
            "expect" | "expect-rr" => self.expectation(name, &mut alternative.expect)?,
            "dprec" => {
                let number = self.number().ok_or_else(|| self.expected("a number"))?;
                if matches!(number.value, 0 | u32::MAX) {
                    let message = format!("a `%dprec` has to be from 1 to {}", u32::MAX - 1);
                    self.diagnostics.push(Diagnostic::warning(number.span, message));
                }
                let first = alternative.dprec.replace(number);
                first
                    .iter()
                    .for_each(|it| self.diagnostics.push(two_values("%dprec", span, it.span)));
            }
            "merge" => {
                let function = self.tag().ok_or_else(|| self.expected("`<function>`"))?;
                let first = alternative.merge.replace(function);
                first
                    .iter()
                    .for_each(|it| self.diagnostics.push(two_values("%merge", span, it.span)));
            }
            _ => {
                let kind = ElementKind::Action { code: self.braced()?, tag: None };
                alternative.elements.push(Element { kind, label: None, span });
                alternative.predicates.push(span);
            }
        }
        Ok(true)
    }

    fn element(&mut self, mut depth: usize) -> Read<Option<Element>> {
        let start = self.span();
        let Some(kind) = self.primary(depth)? else { return Ok(None) };
        let is_action = matches!(kind, ElementKind::Action { .. });
        let mut element =
            Element { kind, span: start.to(self.previous_span()), label: self.label() };
        while let Some(repetition) = self.take(repetition) {
            if is_action {
                return Err(Diagnostic::error(repetition.span, "an action cannot be repeated"));
            }
            depth = self.deeper(depth)?;
            let label = self.label().or(element.label.take());
            let kind = ElementKind::Repeat(Box::new(element), repetition.value);
            element = Element { kind, label, span: start.to(repetition.span) };
        }
        Ok(Some(element))
    }

    fn primary(&mut self, depth: usize) -> Read<Option<ElementKind>> {
        Ok(Some(match self.peek() {
            TokenKind::Name(_) if self.at_definition() => return Ok(None),
            TokenKind::Name(Name::Word(name)) if self.opens_arguments(1) => {
                self.at += 2;
                let (mut arguments, depth) = (Vec::new(), self.deeper(depth)?);
                while arguments.is_empty() || self.eat(',') {
                    let is_action = matches!(self.peek(), TokenKind::Braced(_) | TokenKind::Tag(_));
                    let argument = if is_action { None } else { self.element(depth)? };
                    arguments.push(argument.ok_or_else(|| self.expected("a symbol or a group"))?);
                }
                self.require(')').map_err(|error| {
                    error.help(format!("for a group after `{name}`, put a blank before its `(`"))
                })?;
                ElementKind::Call(name.clone(), arguments)
            }
            TokenKind::Name(name) => {
                self.bump();
                ElementKind::Symbol(name.clone())
            }
            TokenKind::Sign('(') => {
                let opening = self.bump().span;
                let (mut alternatives, depth) = (Vec::new(), self.deeper(depth)?);
                while alternatives.is_empty() || self.eat('|') {
                    let mut alternative = Alternative::default();
                    self.alternative(&mut alternative, depth)?;
                    alternatives.push(alternative);
                }
                let closed =
                    self.require(')').map_err(|it| it.also(opening, "to close this group"));
                // A group that is still being typed at the end of its rule keeps what it has.
                match self.at_definition() || *self.peek() == TokenKind::End {
                    true => drop(self.diagnostics.ok(closed)),
                    false => closed?,
                }
                ElementKind::Group(alternatives)
            }
            TokenKind::Sign('=') | TokenKind::Tag(_) | TokenKind::Braced(_) => {
                self.eat('=');
                ElementKind::Action { tag: self.tag(), code: self.braced()? }
            }
            _ => return Ok(None),
        }))
    }

    fn label(&mut self) -> Option<Spanned<String>> {
        let label =
            self.take(|kind| if let TokenKind::Label(label) = kind { Some(label) } else { None });
        label.map(|label| label.value.clone())
    }

    fn deeper(&self, depth: usize) -> Read<usize> {
        if depth < self.limits.get(Limit::Nesting) {
            return Ok(depth + 1);
        }
        Err(self.limits.refusal(Limit::Nesting, self.previous_span(), "this rule nests too deeply"))
    }
}

fn repetition(kind: &TokenKind) -> Option<Repetition> {
    match kind {
        TokenKind::Sign('?') => Some(Repetition::Optional),
        TokenKind::Sign('*') => Some(Repetition::ZeroOrMore),
        TokenKind::Sign('+') => Some(Repetition::OneOrMore),
        _ => None,
    }
}
