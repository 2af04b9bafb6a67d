//! Imports a `.y` file, token by token.

pub use super::actions::GrammarTokens;

use super::actions::{self, TODO, has_code};
use super::draft::{Draft, Imported, MARK};
use super::values::{RuleValue, SymbolTypes, TagTypes};
use crate::language::evidence;
use crate::session::{Failure, OrDiagnosed, Outcome};
use anoa_base::code::{Code, Language};
use anoa_base::source::{Cursor, FileId};
use anoa_codegen::pipeline::Run;
use anoa_grammar::syntax::{ElementKind, GrammarSpec, Name};
use anoa_grammar::tokens::{self, Token, TokenKind};
use anoa_grammar::{self as grammar, Grammar, TerminalId};
use anoa_rust::Type;
use std::collections::HashMap;

pub fn import(run: &mut Run, file: FileId, types: &TagTypes) -> Outcome<(Imported, GrammarTokens)> {
    let verdict = evidence::of_grammar(run, file);
    let Run { sources, limits, diagnostics, .. } = run;
    let spec = grammar::read(sources, file, Language::C, limits, diagnostics);
    super::admit(verdict, spec.separator, diagnostics).or_diagnosed()?;
    diagnostics.ok(super::require_one_file(&spec.includes)).or_diagnosed()?;
    let grammar = grammar::lower(&spec, sources, limits, diagnostics).or_diagnosed()?.grammar;
    let tags = || spec.declarations.iter().flat_map(|it| it.symbols()).flat_map(|it| &it.tag);
    types.require_uses(tags()).map_err(Failure::Usage)?;

    let source = sources.text(file);
    let tokens = tokens::scan(Cursor::new(file, source), Language::C, diagnostics);
    let mut importer = Importer {
        draft: Draft::new(source),
        rule: "",
        prefix: String::new(),
        declaration: "",
        grammar: &grammar,
        types,
        has_all_types: tags().all(|tag| types.get(&tag.text).is_some()) && tags().next().is_some(),
        tag_type: None,
        values: HashMap::new(),
    };
    importer.plan_values(&spec);
    let mut rest = tokens.as_slice();
    while !rest.is_empty() {
        rest = &rest[importer.part(rest)..];
    }
    Ok((importer.draft.finish(), GrammarTokens::new(&grammar, importer.prefix, types)))
}

struct Importer<'a> {
    draft: Draft<'a>,
    /// The nonterminal whose rules are being read.
    rule: &'a str,
    /// The last directive that was kept.
    declaration: &'a str,
    /// The value of `api.token.prefix`.
    prefix: String,
    grammar: &'a Grammar,
    types: &'a TagTypes,
    has_all_types: bool,
    /// The Rust type that holds at this point of a declaration.
    tag_type: Option<&'a Type>,
    /// For the last action of each rule with a Rust type, by where its code starts.
    values: HashMap<usize, RuleValue<'a>>,
}

impl<'a> Importer<'a> {
    /// A rule with a Rust type needs an action, unless its first symbol has that type.
    fn plan_values(&mut self, spec: &'a GrammarSpec) {
        let symbols = SymbolTypes::new(self.grammar, self.types);
        for owner in &spec.definitions {
            for alternative in &owner.alternatives {
                let Some(value) = symbols.rule(owner, alternative) else { continue };
                match alternative.elements.last().map(|last| &last.kind) {
                    Some(ElementKind::Action { code, .. }) => {
                        drop(self.values.insert(code.span.start, value))
                    }
                    _ if value.starts_as_first() => {}
                    _ => {
                        let (end, task) = (
                            alternative.span.end,
                            format!("give this rule of `{}` a value", owner.name.value),
                        );
                        self.draft.replace(
                            end..end,
                            format!(" {{ {TODO} /* {MARK} */ }}"),
                            Some(task),
                        );
                    }
                }
            }
        }
    }

    fn tag(&mut self, tag: &Code, range: std::ops::Range<usize>, next: &TokenKind) {
        let task = format!("give a Rust type in place of `<{}>`", tag.text).replace('\n', " ");
        // A mid-rule action is left without a value, as no `$<tag>n` that reads it is carried over.
        match self.types.get(&tag.text).filter(|_| !matches!(next, TokenKind::Braced(_))) {
            Some(ty) => {
                self.tag_type = ty.as_ref();
                self.draft.replace(range, format!("<{}>", Type::text(ty)), None);
            }
            None => {
                if self.tag_type.take().is_some() {
                    self.draft.replace(range.start..range.start, "<()> ".into(), None);
                }
                self.draft.comment_out(range, Some(task));
            }
        }
    }

    fn action(&mut self, code: &Code, range: std::ops::Range<usize>) {
        let value = self.values.get(&code.span.start);
        if code.text.trim().is_empty() && value.is_none() {
            return;
        }
        let accepts_value = self.types.of(self.grammar.type_of(self.grammar.starts[0])).is_some();
        let translation = actions::of_grammar(&code.text, value, accepts_value);
        let mut task = format!("port this action of `{}`", self.rule);
        if translation.statements.last().is_some_and(|last| last == "yyerror!();") {
            task += ": `YYERROR` reports nothing, but `yyerror!` needs a message";
        }
        let task = (!translation.is_complete).then_some(task);
        self.draft.action(range, &code.text, &translation.statements, task);
    }

    /// Whether this is `error` or the end of input, which have no value in Rust.
    fn is_predefined(&self, name: &Name) -> bool {
        [TerminalId::END, TerminalId::ERROR]
            .iter()
            .any(|&id| self.grammar.terminals[id].name == *name)
    }

    /// Passes such a token, with its number and alias, and lets the type hold again after it.
    fn predefined(&mut self, tokens: &[Token]) -> usize {
        let numbers = tokens[1..].iter().take_while(|it| matches!(it.kind, TokenKind::Number(_)));
        let mut count = 1 + numbers.count();
        let is_alias = matches!(tokens[count].kind, TokenKind::Name(Name::Text(_)));
        count += usize::from(is_alias);
        if matches!(tokens[count].kind, TokenKind::Name(_)) && !starts_rule(&tokens[count..]) {
            let (end, ty) = (tokens[count - 1].span.end, self.tag_type.cloned());
            self.draft.replace(end..end, format!(" <{}>", Type::text(&ty)), None);
        }
        count
    }

    /// Edits what `tokens` start with, and says how many of them that is.
    fn part(&mut self, tokens: &'a [Token]) -> usize {
        let range = tokens[0].span.range();
        let code_task = |code| has_code(code).then(|| "port this code".to_owned());
        match &tokens[0].kind {
            TokenKind::Directive(name) => return self.directive(name, tokens),
            TokenKind::Name(Name::Word(name)) if starts_rule(tokens) => {
                (self.rule, self.tag_type) = (name, None)
            }
            TokenKind::Name(name) if self.is_predefined(name) && self.tag_type.is_some() => {
                self.draft.replace(range.start..range.start, "<()> ".into(), None);
                return self.predefined(tokens);
            }
            TokenKind::Tag(tag)
                if matches!(&tokens[1].kind, TokenKind::Name(name) if self.is_predefined(name))
                    && self.types.get(&tag.text).is_some_and(Option::is_some) =>
            {
                self.tag_type = self.types.get(&tag.text).and_then(Option::as_ref);
                self.draft.replace(range, "<()>".into(), None);
                return 1 + self.predefined(&tokens[1..]);
            }
            TokenKind::Tag(tag) => self.tag(tag, range, &tokens[1].kind),
            TokenKind::Number(1..) if !self.declaration.starts_with("expect") => {
                self.draft.comment_out(range, None);
            }
            TokenKind::Braced(code) => self.action(code, range),
            TokenKind::Prologue(code) => self.draft.comment_out(range, code_task(&code.text)),
            TokenKind::Epilogue(code) => {
                self.draft.comment_out_epilogue(code.span.range(), code_task(&code.text));
            }
            _ => {}
        }
        1
    }

    fn directive(&mut self, name: &'a str, tokens: &'a [Token]) -> usize {
        let is_argument = |at: &usize| match tokens[*at].kind {
            TokenKind::Sign(sign) => matches!(sign, '=' | ','),
            TokenKind::Name(_) => !starts_rule(&tokens[*at..]),
            TokenKind::Number(_) | TokenKind::Tag(_) | TokenKind::Braced(_) => true,
            _ => false,
        };
        let count = || 1 + (1..tokens.len()).take_while(is_argument).count();
        self.tag_type = None;
        let types_task = (!self.has_all_types).then_some(TYPES);
        let variable = tokens.get(1).map_or("", |token| text(&token.kind));
        let (count, task) = match name {
            "token" | "term" | "type" | "nterm" | "start" | "left" | "right" | "nonassoc"
            | "binary" | "precedence" | "expect" | "expect-rr" | "default-prec"
            | "no-default-prec" | "prec" | "empty" | "inline" | "label" | "trivia" | "hide"
            | "node" => {
                self.declaration = name;
                return 1;
            }
            "define" if variable.starts_with("lr.") => return count(),
            "define" if variable == "api.token.prefix" => {
                self.prefix = tokens.get(2).map_or("", |token| text(&token.kind)).trim().into();
                (count(), None)
            }
            "define" if variable == "api.value.type" => (count(), types_task),
            "union" => (count(), types_task),
            "code" => (count(), Some("port this code")),
            "param" | "parse-param" | "lex-param" => {
                (count(), Some("declare this parameter as `{ name: Type }`"))
            }
            "initial-action" => (count(), Some("run this code before calling `parse`")),
            "glr-parser" | "nondeterministic-parser" => return 1,
            "dprec" => return 2,
            "merge" => {
                let end = tokens[1].span.end;
                self.draft.replace(
                    end..end,
                    format!(" /* {MARK} */"),
                    Some("write this function as `fn(T, T) -> T`".into()),
                );
                return 2;
            }
            "?" => {
                let TokenKind::Braced(code) = &tokens[1].kind else { return 1 };
                self.draft.action(
                    tokens[1].span.range(),
                    &code.text,
                    &[TODO.into()],
                    Some("port this predicate".into()),
                );
                return 2;
            }
            _ => (count(), None),
        };
        let last = &tokens[count.min(tokens.len()) - 1];
        self.draft.comment_out(tokens[0].span.to(last.span).range(), task.map(String::from));
        count.min(tokens.len())
    }
}

const TYPES: &str = "give each symbol that has a value its own type, as in `%type <T> name`";
fn starts_rule(tokens: &[Token]) -> bool {
    let mut behind =
        tokens[1..].iter().skip_while(|token| matches!(token.kind, TokenKind::Label(_)));
    behind.next().is_some_and(|token| token.kind == TokenKind::Sign(':'))
}

/// The value of a directive, however it is quoted.
fn text(kind: &TokenKind) -> &str {
    match kind {
        TokenKind::Name(Name::Word(text) | Name::Text(text)) => text,
        TokenKind::Braced(code) => &code.text,
        _ => "",
    }
}
