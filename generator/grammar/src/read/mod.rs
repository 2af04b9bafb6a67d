//! Reads Bison's syntax, POSIX yacc's, and anoa's additions to them.
//!
//! After a syntax error the reader skips to the next directive or rule, so that one run reports
//! the errors that are independent. What it had read of the faulty one is kept.

mod declarations;
mod define;
mod rules;
pub mod tokens;

use super::syntax::{Definition, GrammarSpec, Name};
use anoa_base::code::{Code, Language};
use anoa_base::limits::Limits;
use anoa_base::math::PushAll;
use anoa_base::source::{
    Cursor, Diagnostic, Diagnostics, FileId, SettingValues, Sources, Span, Spanned,
};
use tokens::{Token, TokenKind};

/// What could be understood of the file, whatever errors it has.
pub fn read(
    sources: &Sources,
    file: FileId,
    language: Language,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> GrammarSpec {
    let separator = Span::new(file, 0..0);
    let (mut spec, mut messages) =
        (GrammarSpec { language, separator, ..GrammarSpec::default() }, Diagnostics::default());
    read_file(&mut spec, &mut Progress::default(), file, sources, limits, &mut messages);
    if spec.definitions.is_empty() && !messages.has_errors() {
        let end = sources.text(file).trim_end().len();
        let error = Diagnostic::error(Span::new(file, end..end), "the grammar has no rules");
        messages.push(error.help("rules follow a line with `%%`"));
    }
    if let (Some(lac), None) = (&spec.settings.lac, spec.settings.lookahead_recovery) {
        let at = spec.inert.partition_point(|other| *other < lac.span);
        spec.inert.insert(at, lac.span);
    }
    diagnostics.append(messages);
    spec
}

/// Adds the declarations and rules of a file to `spec`.
fn read_file(
    spec: &mut GrammarSpec,
    progress: &mut Progress,
    file: FileId,
    sources: &Sources,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) {
    let mut messages = Diagnostics::default();
    let tokens = tokens::scan(Cursor::new(file, sources.text(file)), spec.language, &mut messages);
    for token in tokens.iter().filter(|token| matches!(token.kind, TokenKind::Name(_))) {
        sources.require_known_encoding(token.span, &mut messages);
    }
    // What follows from a faulty token would only be noise.
    let mut follow_on = Diagnostics::default();
    let own = if messages.has_errors() { &mut follow_on } else { &mut messages };
    Reader { tokens: &tokens, at: 0, spec, progress, sources, limits, diagnostics: own }.file();
    diagnostics.append(messages);
}

/// What the files of one grammar have in common while they are read.
#[derive(Default)]
struct Progress {
    values: SettingValues,
    /// Of all declared types, counted once for each symbol.
    tag_bytes: usize,
}

struct Reader<'a> {
    tokens: &'a [Token],
    at: usize,
    spec: &'a mut GrammarSpec,
    progress: &'a mut Progress,
    sources: &'a Sources,
    limits: &'a Limits,
    diagnostics: &'a mut Diagnostics,
}

type Read<T = ()> = Result<T, Diagnostic>;

impl<'a> Reader<'a> {
    fn file(&mut self) {
        let (mut in_rules, mut later_rules) = (false, Vec::new());
        let is_included = self.span().file != self.spec.separator.file;
        loop {
            let start = self.at;
            let outcome = match self.peek() {
                TokenKind::End => break,
                TokenKind::Directive(name) if name == "include" => self.include().map(|rules| {
                    if in_rules { &mut self.spec.definitions } else { &mut later_rules }
                        .push_all(rules)
                }),
                TokenKind::Directive(_) => self.declaration(),
                TokenKind::Separator
                | TokenKind::Sign(';')
                | TokenKind::Prologue(_)
                | TokenKind::Epilogue(_) => {
                    let token = self.bump();
                    match &token.kind {
                        TokenKind::Separator if is_included => in_rules = true,
                        TokenKind::Epilogue(code) if is_included => {
                            self.spec.prologue.push(code.clone())
                        }
                        TokenKind::Separator => {
                            (in_rules, self.spec.separator) = (true, token.span)
                        }
                        TokenKind::Prologue(code) => self.spec.prologue.push(code.clone()),
                        TokenKind::Epilogue(code) => self.spec.epilogue = Some(code.clone()),
                        _ => {}
                    }
                    Ok(())
                }
                _ if self.at_definition() => {
                    if !std::mem::replace(&mut in_rules, true) {
                        self.diagnostics.push(self.expected("`%%` before the first rule"));
                    }
                    self.definition()
                }
                _ if in_rules => Err(self.expected("a rule, as in `name : symbols ;`")),
                _ => Err(self.expected("a declaration or `%%`")),
            };
            if self.diagnostics.ok(outcome).is_none() {
                self.at = self.at.max(start + 1);
                self.skip_to_next_part(in_rules);
            }
        }
        self.spec.definitions.append(&mut later_rules);
    }

    /// Reads the file of an `%include`, and gives its rules.
    fn include(&mut self) -> Read<Vec<Definition>> {
        let directive = self.bump().span;
        let path = self.text().ok_or_else(|| self.expected("a path, in double quotes"))?;
        let Self { spec, progress, sources, limits, diagnostics, .. } = self;
        let known = spec.definitions.len();
        if let Some(file) =
            spec.includes.enter(directive.to(path.span), &path.value, sources, limits)?
        {
            read_file(spec, progress, file, sources, limits, diagnostics);
            spec.includes.leave();
        }
        Ok(spec.definitions.split_off(known))
    }

    fn skip_to_next_part(&mut self, in_rules: bool) {
        while !self.at_definition() {
            match self.peek() {
                TokenKind::End | TokenKind::Separator | TokenKind::Epilogue(_) => break,
                TokenKind::Directive(_) | TokenKind::Prologue(_) if !in_rules => break,
                _ => self.at += 1,
            }
        }
    }

    fn token(&self, ahead: usize) -> &'a Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &'a TokenKind {
        &self.token(0).kind
    }

    fn span(&self) -> Span {
        self.token(0).span
    }

    fn previous_span(&self) -> Span {
        self.tokens[self.at - 1].span
    }

    fn bump(&mut self) -> &'a Token {
        let token = self.token(0);
        self.at += usize::from(token.kind != TokenKind::End);
        token
    }

    /// Takes the next token if `pick` finds something in it.
    fn take<T>(&mut self, pick: impl FnOnce(&'a TokenKind) -> Option<T>) -> Option<Spanned<T>> {
        pick(self.peek()).map(|value| Spanned { value, span: self.bump().span })
    }

    fn eat(&mut self, sign: char) -> bool {
        self.take(|kind| (*kind == TokenKind::Sign(sign)).then_some(())).is_some()
    }

    fn require(&mut self, sign: char) -> Read {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn name(&mut self) -> Option<Spanned<Name>> {
        self.take(|kind| if let TokenKind::Name(name) = kind { Some(name.clone()) } else { None })
    }

    fn word(&mut self) -> Option<Spanned<String>> {
        self.take(
            |kind| if let TokenKind::Name(Name::Word(w)) = kind { Some(w.clone()) } else { None },
        )
    }

    fn text(&mut self) -> Option<Spanned<String>> {
        self.take(
            |kind| if let TokenKind::Name(Name::Text(t)) = kind { Some(t.clone()) } else { None },
        )
    }

    fn number(&mut self) -> Option<Spanned<u32>> {
        self.take(|kind| if let TokenKind::Number(number) = kind { Some(*number) } else { None })
    }

    fn tag(&mut self) -> Option<Code> {
        let tag = self.take(|kind| if let TokenKind::Tag(tag) = kind { Some(tag) } else { None });
        tag.map(|tag| tag.value.clone())
    }

    fn braced(&mut self) -> Read<Code> {
        let code =
            self.take(|kind| if let TokenKind::Braced(code) = kind { Some(code) } else { None });
        code.map(|code| code.value.clone()).ok_or_else(|| self.expected("`{ … }`"))
    }

    /// Whether the token `ahead` is a `(` that touches the name before it.
    fn opens_arguments(&self, ahead: usize) -> bool {
        let bracket = self.token(ahead);
        bracket.kind == TokenKind::Sign('(')
            && self.tokens[self.at + ahead - 1].span.end == bracket.span.start
    }

    /// `(X, Y)` just after a name, if it is there.
    fn parameters(&mut self) -> Read<Vec<Spanned<String>>> {
        let mut parameters = Vec::new();
        if self.opens_arguments(0) {
            self.bump();
            while parameters.is_empty() || self.eat(',') {
                parameters.push(self.word().ok_or_else(|| self.expected("a parameter's name"))?);
            }
            self.require(')')?;
        }
        Ok(parameters)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek() {
            TokenKind::Name(name) => format!("`{name}`"),
            TokenKind::Number(number) => format!("`{number}`"),
            TokenKind::Directive(name) => format!("`%{name}`"),
            TokenKind::Sign(sign) => format!("`{sign}`"),
            TokenKind::Tag(_) => "a type".into(),
            TokenKind::Label(_) => "a name in brackets".into(),
            TokenKind::Braced(_) | TokenKind::Prologue(_) => "code".into(),
            TokenKind::Separator | TokenKind::Epilogue(_) => "`%%`".into(),
            TokenKind::End => "the end of the file".into(),
        };
        Diagnostic::error(self.span(), format!("expected {what}, found {found}"))
    }

    /// Notes something that `check` can analyse and `generate` has to refuse.
    fn unsupported(&mut self, span: Span, message: &str, instead: &str) {
        self.spec.unsupported.push(Diagnostic::error(span, message).help(instead));
    }
}
