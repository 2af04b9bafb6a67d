//! Imports a `.y` file, token by token.

pub use super::actions::GrammarTokens;

use super::actions::{self, has_code};
use super::draft::{Draft, Imported};
use anoa::internal::code::lex::Dialect;
use anoa::internal::grammar;
use anoa::internal::grammar::syntax::Name;
use anoa::internal::grammar::tokens::{self, Kind, Token};
use anoa::internal::pipeline::Run;
use anoa::internal::source::{Cursor, FileId};

/// `None` if the grammar has errors.
pub fn import(run: &mut Run, file: FileId) -> Option<(Imported, GrammarTokens)> {
    let Run { sources, limits, diagnostics, .. } = run;
    let spec = grammar::read(sources, file, limits, diagnostics);
    super::admit(spec.language, spec.separator, diagnostics)?;
    let lowered = grammar::lower(&spec, false, sources, limits, diagnostics)?;
    let source = sources.text(file);
    let tokens = tokens::scan(Cursor::new(file, source), Dialect::C, diagnostics);
    let mut importer =
        Importer { draft: Draft::new(source), rule: "", prefix: String::new(), declaration: "" };
    let mut rest = tokens.as_slice();
    while !rest.is_empty() {
        rest = &rest[importer.part(rest)..];
    }
    Some((importer.draft.finish(), GrammarTokens::new(&lowered.grammar, importer.prefix)))
}

struct Importer<'a> {
    draft: Draft<'a>,
    /// The nonterminal whose rules are being read.
    rule: &'a str,
    /// The last directive that was kept.
    declaration: &'a str,
    /// The value of `api.token.prefix`.
    prefix: String,
}

impl<'a> Importer<'a> {
    /// Edits what `tokens` start with, and says how many of them that is.
    fn part(&mut self, tokens: &'a [Token]) -> usize {
        let range = tokens[0].span.range();
        let code_task = |code| has_code(code).then(|| "port this code".to_owned());
        match &tokens[0].kind {
            Kind::Directive(name) => return self.directive(name, tokens),
            Kind::Name(Name::Word(name)) if starts_rule(tokens) => self.rule = name,
            Kind::Tag(tag) => {
                let task = format!("give a Rust type in place of `<{}>`", tag.text);
                self.draft.comment_out(range, Some(task.replace('\n', " ")));
            }
            Kind::Number(1..) if !self.declaration.starts_with("expect") => {
                self.draft.comment_out(range, None);
            }
            Kind::Braced(code) if !code.text.trim().is_empty() => {
                let translation = actions::of_grammar(&code.text);
                let task = format!("port this action of `{}`", self.rule);
                let task = (!translation.is_complete).then_some(task);
                self.draft.action(range, &code.text, &translation.statements, task);
            }
            Kind::Prologue(code) => self.draft.comment_out(range, code_task(&code.text)),
            Kind::Epilogue(code) => {
                self.draft.comment_out_epilogue(code.span.range(), code_task(&code.text));
            }
            _ => {}
        }
        1
    }

    fn directive(&mut self, name: &'a str, tokens: &'a [Token]) -> usize {
        let is_argument = |at: &usize| match tokens[*at].kind {
            Kind::Sign(sign) => matches!(sign, '=' | ','),
            Kind::Name(_) => !starts_rule(&tokens[*at..]),
            Kind::Number(_) | Kind::Tag(_) | Kind::Braced(_) => true,
            _ => false,
        };
        let count = || 1 + (1..tokens.len()).take_while(is_argument).count();
        let variable = tokens.get(1).map_or("", |token| text(&token.kind));
        let (count, task) = match name {
            "token" | "term" | "type" | "nterm" | "start" | "left" | "right" | "nonassoc"
            | "binary" | "precedence" | "expect" | "expect-rr" | "default-prec"
            | "no-default-prec" | "prec" | "empty" | "inline" => {
                self.declaration = name;
                return 1;
            }
            "define" if variable.starts_with("lr.") => return count(),
            "define" if variable == "api.token.prefix" => {
                self.prefix = tokens.get(2).map_or("", |token| text(&token.kind)).trim().into();
                (count(), None)
            }
            "define" if variable == "api.value.type" => (count(), Some(TYPES)),
            "union" => (count(), Some(TYPES)),
            "code" => (count(), Some("port this code")),
            "param" | "parse-param" | "lex-param" => {
                (count(), Some("declare this parameter as `{ name: Type }`"))
            }
            "initial-action" => (count(), Some("run this code before calling `parse`")),
            "glr-parser" | "nondeterministic-parser" => (1, Some(NO_GLR)),
            "skeleton" if variable.starts_with("glr") => (count(), Some(NO_GLR)),
            "dprec" | "merge" => (2, Some(NO_GLR)),
            // Its braces stay as an action, as they count as one.
            "?" => (1, Some(NO_GLR)),
            _ => (count(), None),
        };
        let last = &tokens[count.min(tokens.len()) - 1];
        self.draft.comment_out(tokens[0].span.to(last.span).range(), task.map(String::from));
        count.min(tokens.len())
    }
}

const TYPES: &str = "give each symbol that has a value its own type, as in `%type <T> name`";
const NO_GLR: &str = "there is no GLR parser: a conflict now always goes one way";

fn starts_rule(tokens: &[Token]) -> bool {
    let mut behind = tokens[1..].iter().skip_while(|token| matches!(token.kind, Kind::Label(_)));
    behind.next().is_some_and(|token| token.kind == Kind::Sign(':'))
}

/// The value of a directive, however it is quoted.
fn text(kind: &Kind) -> &str {
    match kind {
        Kind::Name(Name::Word(text) | Name::Text(text)) => text,
        Kind::Braced(code) => &code.text,
        _ => "",
    }
}
