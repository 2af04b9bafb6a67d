//! The `%` directives.

use super::tokens::TokenKind;
use super::{Read, Reader};
use crate::syntax::{Declaration, Declared, ErrorType, Name};
use crate::{Associativity, Expectation};
use anoa_base::code::{Code, ParamScope};
use anoa_base::limits::Limit;
use anoa_base::math::CollectVec;
use anoa_base::source::{Diagnostic, Span, Spanned, two_values};

/// These shape Bison's C output, or ask for what anoa always does. Each may have a string after it.
const INERT: [&str; 14] = [
    "defines",
    "error-verbose",
    "file-prefix",
    "fixed-output-files",
    "header",
    "locations",
    "name-prefix",
    "no-lines",
    "output",
    "pure-parser",
    "require",
    "token-table",
    "verbose",
    "yacc",
];

const SUGGESTED: [&str; 29] = [
    "error-type",
    "generics",
    "retag",
    "glr-parser",
    "include",
    "debug",
    "token",
    "type",
    "nterm",
    "left",
    "right",
    "nonassoc",
    "precedence",
    "start",
    "inline",
    "expect",
    "expect-rr",
    "define",
    "code",
    "param",
    "parse-param",
    "lex-param",
    "repair-value",
    "label",
    "trivia",
    "hide",
    "node",
    "prec",
    "empty",
];

impl Reader<'_> {
    pub(super) fn declaration(&mut self) -> Read {
        let token = self.bump();
        let TokenKind::Directive(name) = &token.kind else { unreachable!("called at a directive") };
        let precedence = |associativity| move |list| Declaration::Precedence(associativity, list);
        match name.as_str() {
            "token" | "term" => self.declare(true, Declaration::Token),
            "type" => self.declare(false, Declaration::Type),
            "nterm" => self.declare(false, Declaration::Nonterminal),
            "start" => self.declare(false, Declaration::Start),
            "left" => self.declare(false, precedence(Associativity::Left)),
            "right" => self.declare(false, precedence(Associativity::Right)),
            "nonassoc" | "binary" => self.declare(false, precedence(Associativity::Nonassoc)),
            "precedence" => self.declare(false, precedence(Associativity::Unspecified)),
            "inline" => self.inline(),
            "repair-value" => {
                let value = self.braced()?;
                self.declare(false, |tokens| Declaration::RepairValue(value, tokens))
            }
            "label" => {
                let text =
                    self.text().ok_or_else(|| self.expected("the label, in double quotes"))?;
                self.declare(false, |symbols| Declaration::Label(text, symbols))
            }
            "trivia" => self.declare(false, Declaration::Trivia),
            "hide" => self.declare(false, Declaration::Hide),
            "retag" => self.retag(),
            "define" => self.define(token.span),
            _ => self.setting(name, token.span),
        }
    }

    fn setting(&mut self, name: &str, span: Span) -> Read {
        match name {
            "expect" | "expect-rr" => {
                let mut expect = self.spec.settings.expect.clone();
                self.expectation(name, &mut expect)?;
                self.spec.settings.expect = expect;
            }
            "default-prec" | "no-default-prec" => {
                self.progress.values.set("%default-prec", name, span, self.diagnostics);
                self.spec.settings.no_default_prec = name.starts_with("no");
            }
            "glr-parser" | "nondeterministic-parser" => self.spec.settings.glr = Some(span),
            "debug" => self.spec.settings.is_traced = true,
            "generics" => {
                let code = self.braced()?;
                self.spec.generics.push(code);
            }
            "error-type" => self.error_type()?,
            "code" => {
                self.word();
                let code = self.braced()?;
                self.spec.prologue.push(code);
            }
            _ => match ParamScope::of_directive(name) {
                Some(scope) => loop {
                    let code = self.braced()?;
                    self.spec.params.push((scope, code));
                    if !matches!(self.peek(), TokenKind::Braced(_)) {
                        break;
                    }
                },
                None => self.directive_for_c(name, span)?,
            },
        }
        Ok(())
    }

    fn directive_for_c(&mut self, name: &str, span: Span) -> Read {
        match name {
            "union" => {
                self.word();
                self.braced()?;
                let instead = "write each type where it is used: `%token <f64> NUM`";
                self.unsupported(span, "`%union` has no meaning in Rust", instead);
            }
            "initial-action" => {
                self.braced()?;
                let instead = "run this code before calling `parse`, and pass on what it makes \
                               with `%parse-param`";
                self.unsupported(span, "`%initial-action` is not supported", instead);
            }
            "destructor" | "printer" => {
                self.braced()?;
                while !self.at_definition() {
                    match self.name() {
                        Some(symbol) => self.spec.inert_symbols.push(symbol),
                        None if self.tag().is_some() || self.eat(',') => {}
                        None => break,
                    }
                }
                self.spec.inert.push(span);
            }
            "language" | "skeleton" => {
                self.text().ok_or_else(|| self.expected("a string"))?;
                self.spec.inert.push(span);
            }
            _ if INERT.contains(&name) => {
                self.eat('=');
                self.text();
                self.spec.inert.push(span);
            }
            "prec" | "empty" | "node" | "dprec" | "merge" | "?" => {
                return Err(Diagnostic::error(span, format!("`%{name}` belongs inside a rule")));
            }
            _ => {
                let error = Diagnostic::error(span, format!("unknown directive `%{name}`"));
                return Err(error.suggest(name, SUGGESTED));
            }
        }
        Ok(())
    }

    /// The count after the `%expect` or `%expect-rr` that was just read.
    pub(super) fn expectation(&mut self, name: &str, expect: &mut Expectation) -> Read {
        let directive = self.previous_span();
        let count = self.number().ok_or_else(|| self.expected("a number of conflicts"))?;
        let slot =
            if name == "expect" { &mut expect.shift_reduce } else { &mut expect.reduce_reduce };
        let (value, span) = (count.value as usize, directive.to(count.span));
        if let Some(first) = slot.replace(Spanned { value, span }).filter(|it| it.value != value) {
            self.diagnostics.push(two_values(&format!("%{name}"), span, first.span));
        }
        self.spec.settings.lr_only.push(directive);
        Ok(())
    }

    fn error_type(&mut self) -> Read {
        let tag = self.tag().ok_or_else(|| self.expected("a type, as in `<MyError>`"))?;
        let conversion =
            matches!(self.peek(), TokenKind::Braced(_)).then(|| self.braced()).transpose()?;
        let texts = (tag.text.trim(), conversion.as_ref().map_or("", |it| it.text.trim()));
        self.progress.values.set("%error-type", format!("{texts:?}"), tag.span, self.diagnostics);
        self.spec.error_type = Some(ErrorType { tag, conversion });
        Ok(())
    }

    /// `NOT as NOT_IN before IN LIKE`.
    fn retag(&mut self) -> Read {
        let mut symbols = Vec::new();
        for keyword in ["as", "before"] {
            symbols.push(self.declared(None, false)?.ok_or_else(|| self.expected("a token"))?);
            let is_next =
                |kind: &TokenKind| matches!(kind, TokenKind::Name(Name::Word(it)) if it == keyword);
            if self.take(|kind| is_next(kind).then_some(())).is_none() {
                let error = self.expected(&format!("`{keyword}`"));
                return Err(error.help("write it as in `%retag NOT as NOT_IN before IN LIKE`"));
            }
        }
        self.declare(false, |before| Declaration::Retag([symbols, before].concat()))
    }

    /// `%inline a b`, or `%inline` in front of a rule.
    fn inline(&mut self) -> Read {
        if !self.at_definition() {
            return self.declare(false, Declaration::Inline);
        }
        let start = self.at;
        let symbol = self.declared(None, false)?;
        self.spec.declarations.push(Declaration::Inline(symbol.into_iter().collect_vec()));
        self.at = start;
        Ok(())
    }

    fn declare(
        &mut self,
        has_aliases: bool,
        kind: impl FnOnce(Vec<Declared>) -> Declaration,
    ) -> Read {
        let mut symbols = Vec::new();
        let outcome = self.symbols(has_aliases, &mut symbols);
        if !symbols.is_empty() {
            self.spec.declarations.push(kind(symbols));
        }
        outcome
    }

    fn symbols(&mut self, has_aliases: bool, symbols: &mut Vec<Declared>) -> Read {
        let mut tag = None;
        while !self.at_definition() {
            tag = self.tag().or(tag);
            let Some(symbol) = self.declared(tag.clone(), has_aliases)? else { break };
            self.progress.tag_bytes += tag.as_ref().map_or(0, |tag| tag.text.len());
            if self.progress.tag_bytes > self.limits.get(Limit::SpecSize) {
                let what = "written out for each symbol, the types are too long";
                return Err(self.limits.refusal(Limit::SpecSize, symbol.name.span, what));
            }
            symbols.push(symbol);
            self.eat(',');
        }
        if symbols.is_empty() { Err(self.expected("a symbol")) } else { Ok(()) }
    }

    fn declared(&mut self, tag: Option<Code>, has_alias: bool) -> Read<Option<Declared>> {
        let Some(name) = self.name() else { return Ok(None) };
        let parameters = self.parameters()?;
        let number = self.number();
        if let Some(Spanned { value: 1.., span }) = number {
            self.spec.inert.push(span);
        }
        let can_have_alias = has_alias && !matches!(name.value, Name::Text(_));
        let alias = if can_have_alias { self.text() } else { None };
        Ok(Some(Declared { name, tag, number: number.map(|n| n.value), alias, parameters }))
    }
}
