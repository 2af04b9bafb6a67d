//! From the tokens of a blackboard grammar to its syntax tree.
//!
//! A rule begins with a line's first word and an arrow. It goes on over the lines that are indented
//! further, that stand within brackets, or that a `|` joins to it; any other line has lost its arrow.

use super::Notation;
use super::tokens::{self, ARROWS, BRACKETS, Kind, Token};
use anoa_base::limits::Limit;
use anoa_base::limits::Limits;
use anoa_base::source::{Diagnostic, Diagnostics, FileId, Severity, Sources, Span, Spanned};
use anoa_grammar::syntax::{
    Alternative, Definition, Element, ElementKind, GrammarSpec, Name, Repetition,
};

/// `None` after errors. Each faulty rule is reported once.
pub fn read(
    sources: &Sources,
    file: FileId,
    notation: Notation,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Option<GrammarSpec> {
    let errors_before = diagnostics.count(Severity::Error);
    let tokens = tokens::split(sources.text(file), file, notation);
    let mut spec = GrammarSpec { separator: Span::new(file, 0..0), ..GrammarSpec::default() };
    if tokens.is_empty() {
        let error = Diagnostic::error(spec.separator, "the grammar has no rules");
        diagnostics.push(error.help(HOW_A_RULE_LOOKS));
    }
    for token in &tokens {
        check_spelling(token, sources, diagnostics);
    }
    let is_head = |at: &usize| {
        let is_followed = tokens.get(at + 1).is_some_and(|next| next.kind == Kind::Arrow);
        *at == 0 || tokens[*at].indent.is_some() && tokens[*at].kind != Kind::Bar && is_followed
    };
    let bounds = Vec::from_iter((0..tokens.len()).filter(is_head).chain([tokens.len()]));
    for pair in bounds.windows(2) {
        spec.definitions.extend(diagnostics.ok(definition(&tokens[pair[0]..pair[1]], limits)));
    }
    (diagnostics.count(Severity::Error) == errors_before).then_some(spec)
}

const HOW_A_RULE_LOOKS: &str = "a rule looks like `list -> item list | ε`";

fn check_spelling(token: &Token, sources: &Sources, diagnostics: &mut Diagnostics) {
    let Token { kind, text, span, .. } = *token;
    sources.require_known_encoding(span, diagnostics);
    let is_glued = |sign| text.contains(sign) && text.contains(char::is_alphanumeric);
    if let Some(control) = text.chars().find(|c| c.is_control()) {
        let message = format!("this symbol holds the control character {control:?}");
        diagnostics.push(Diagnostic::error(span, message));
    } else if kind == Kind::Word && is_glued('|') {
        let warning = Diagnostic::warning(span, format!("`{text}` is one symbol"));
        diagnostics.push(warning.help("to part alternatives, put blanks around the `|`"));
    }
}

fn definition(tokens: &[Token], limits: &Limits) -> Result<Definition, Diagnostic> {
    let head = &tokens[0];
    if tokens.get(1).is_none_or(|second| second.kind != Kind::Arrow) {
        return Err(missing_arrow(tokens));
    }
    if head.kind != Kind::Word {
        let error = Diagnostic::error(head.span, "this cannot have a rule");
        return Err(error.label("expected the name of a nonterminal"));
    }
    let mut reader = Reader { tokens, at: 2, limits };
    let alternatives = reader.alternatives(0)?;
    if let Some(stray) = tokens.get(reader.at) {
        let error = Diagnostic::error(stray.span, format!("this `{}` closes nothing", stray.text));
        return Err(error.help(format!("as a terminal, it is written `'{}'`", stray.text)));
    }
    let name = Spanned { value: head.text.to_owned(), span: head.span };
    Ok(Definition { name, parameters: Vec::new(), label: None, alternatives })
}

/// For a line, at the start of `tokens`, that should begin a rule.
fn missing_arrow(tokens: &[Token]) -> Diagnostic {
    let error = Diagnostic::error(tokens[0].span, "expected a nonterminal and an arrow");
    let holds_arrow = |token: &Token| ARROWS.iter().any(|arrow| token.text.contains(arrow));
    match tokens.iter().take(2).any(|token| token.kind == Kind::Word && holds_arrow(token)) {
        true => error.help("put blanks around the arrow"),
        false => error.help(HOW_A_RULE_LOOKS),
    }
}

/// Reads the right side of one rule; `tokens` begins with its name.
struct Reader<'a> {
    tokens: &'a [Token<'a>],
    at: usize,
    limits: &'a Limits,
}

impl Reader<'_> {
    /// Up to a closing bracket or the end of the rule.
    fn alternatives(&mut self, depth: usize) -> Result<Vec<Alternative>, Diagnostic> {
        let mut alternatives = vec![self.alternative(depth)?];
        while self.tokens.get(self.at).is_some_and(|token| token.kind == Kind::Bar) {
            self.at += 1;
            alternatives.push(self.alternative(depth)?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self, depth: usize) -> Result<Alternative, Diagnostic> {
        let (first, mut elements) = (self.at, Vec::new());
        while let Some(&token) = self.tokens.get(self.at) {
            let error = |message| Err(Diagnostic::error(token.span, message));
            let is_outdented = token.indent.is_some() && token.indent <= self.tokens[0].indent;
            let name = match token.kind {
                Kind::Bar | Kind::Close => break,
                _ if is_outdented && depth == 0 && self.at > first => {
                    let error = missing_arrow(&self.tokens[self.at..]);
                    return Err(error.help("a line that goes on with the rule above is indented"));
                }
                Kind::Arrow => {
                    return error("this rule has an arrow already")
                        .map_err(|error| error.help("each rule begins on a line of its own"));
                }
                Kind::Unclosed => return error("this quote is not closed on its line"),
                Kind::Quoted if token.text.is_empty() => {
                    return error("a terminal cannot be empty")
                        .map_err(|error| error.help("the empty sentence is written `ε`"));
                }
                Kind::Open => {
                    elements.push(self.bracketed(depth + 1)?);
                    continue;
                }
                Kind::Epsilon => None,
                Kind::Quoted => Some(Name::Text(token.text.into())),
                Kind::Word => Some(Name::Word(token.text.into())),
            };
            elements.extend(name.map(|name| element(ElementKind::Symbol(name), token.span)));
            self.at += 1;
        }
        // An alternative without tokens is placed at the sign before it.
        let span = self.tokens[first.min(self.at - 1)].span.to(self.tokens[self.at - 1].span);
        Ok(Alternative { elements, span, ..Alternative::default() })
    }

    fn bracketed(&mut self, depth: usize) -> Result<Element, Diagnostic> {
        let open = self.tokens[self.at];
        if depth > self.limits.get(Limit::Nesting) {
            return Err(self.limits.refusal(Limit::Nesting, open.span, "brackets nest too deeply"));
        }
        self.at += 1;
        let alternatives = self.alternatives(depth)?;
        let unclosed =
            || Diagnostic::error(open.span, format!("this `{}` is not closed", open.text));
        let close = match self.tokens.get(self.at) {
            Some(close) if BRACKETS.contains(&(open.text, close.text)) => close,
            Some(other) => return Err(unclosed().also(other.span, "this is another kind")),
            None => {
                let help = format!("as a terminal, it is written `'{}'`", open.text);
                return Err(unclosed().help(help));
            }
        };
        self.at += 1;
        let span = open.span.to(close.span);
        let group = element(ElementKind::Group(alternatives), span);
        let repetition = match open.text {
            "[" => Repetition::Optional,
            "{" => Repetition::ZeroOrMore,
            _ => return Ok(group),
        };
        Ok(element(ElementKind::Repeat(Box::new(group), repetition), span))
    }
}

fn element(kind: ElementKind, span: Span) -> Element {
    Element { kind, label: None, span }
}
