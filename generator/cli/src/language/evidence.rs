//! What a spec shows of the language of its code.

use anoa_base::code::lex::{Lexeme, LexemeKind};
use anoa_base::code::{Code, Language};
use anoa_base::source::{Cursor, Diagnostics, FileId, Span};
use anoa_codegen::pipeline::Run;
use anoa_grammar::syntax::Name;
use anoa_grammar::{self as grammar, tokens};
use anoa_scanner as scanner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Rust,
    /// Nothing shows, or the signs disagree. Reading the code as Rust has to tell.
    Unclear,
    /// By a directive or a word that a half-ported Rust spec could still hold.
    LikelyC,
    /// Certainly not Rust, as the span shows.
    C(Span),
}

#[derive(Default)]
struct Evidence {
    rust_cannot_have: Option<Span>,
    only_rust_has: bool,
    /// Rust's, but C can spell it too: `yy.line`, `<Box>`.
    hints_at_rust: bool,
    code_hints_at_c: bool,
    directives_hint_at_c: bool,
}

const PREPROCESSOR: [&str; 7] = ["include", "define", "if", "ifdef", "ifndef", "pragma", "undef"];
const C_WORDS: [&str; 18] = [
    "int", "void", "double", "unsigned", "typedef", "NULL", "nullptr", "printf", "fprintf", "atoi",
    "strdup", "malloc", "yylval", "yyleng", "yyerrok", "BEGIN", "ECHO", "REJECT",
];
const RUST_TYPES: [&str; 12] =
    ["i32", "i64", "u8", "u32", "u64", "usize", "f32", "f64", "str", "Vec", "Box", "Option"];
/// The directives that a grammar has whatever its language.
const COMMON_DIRECTIVES: &str = "token term type nterm start left right nonassoc binary precedence \
    label retag trivia hide node include debug glr-parser \
    inline repair-value define expect expect-rr default-prec no-default-prec code param \
    parse-param lex-param prec empty dprec merge ?";

pub fn of_grammar(run: &Run, file: FileId) -> Verdict {
    use tokens::TokenKind::{Braced, Directive, Epilogue, Name as Word, Prologue, Tag};
    let cursor = Cursor::new(file, run.sources.text(file));
    let tokens = tokens::scan(cursor, Language::Rust, &mut Diagnostics::default());
    let (mut evidence, mut directive) = (Evidence::default(), ("", Span::default()));
    for token in &tokens {
        match (&token.kind, directive.0) {
            (Directive(name), _) => {
                directive = (name, token.span);
                evidence.directives_hint_at_c |=
                    !COMMON_DIRECTIVES.split_whitespace().any(|it| it == name);
                evidence.code_hints_at_c |= name == "union";
                evidence.only_rust_has |= ["error-type", "generics"].contains(&name.as_str());
            }
            (tokens::TokenKind::Separator, _) => directive.0 = "",
            (Word(Name::Text(name)), "language") if !name.eq_ignore_ascii_case("rust") => {
                evidence.rust_cannot_have.get_or_insert(directive.1.to(token.span));
            }
            (Word(Name::Word(name)), "define") => {
                evidence.directives_hint_at_c |= name == "api.value.type" || name == "stype"
            }
            (Braced(code), "param" | "parse-param" | "lex-param") => evidence.parameter(code),
            (Braced(code) | Prologue(code) | Epilogue(code), _) => evidence.code(code),
            (Tag(tag), _) => evidence.tag(tag),
            _ => {}
        }
    }
    evidence.verdict()
}

pub fn of_scanner(run: &Run, file: FileId) -> Verdict {
    let unheard = &mut Diagnostics::default();
    let spec = scanner::read(&run.sources, file, Language::Rust, &run.limits, unheard);
    let directives = [&spec.token_type, &spec.user_action].into_iter().flatten().count()
        + spec.fields.len()
        + spec.params.len()
        + spec.brackets.len();
    let mut evidence = Evidence {
        only_rust_has: directives > 0
            || spec.offside.is_some()
            || spec.options.bytes
            || spec.options.buffering().is_some(),
        directives_hint_at_c: !spec.inert.is_empty() || !spec.needless.is_empty(),
        ..Evidence::default()
    };
    spec.code().for_each(|code| evidence.code(code));
    for span in spec.unsupported.iter().map(|local_code| local_code.span()) {
        evidence.code(&Code { text: run.sources.slice(span).into(), span });
    }
    evidence.verdict()
}

/// Almost any text reads as a scanner's rules, so it is the grammar's reader that tells: it finds no
/// rule in a scanner, or just a stray one among errors.
pub fn looks_like_scanner(run: &Run, file: FileId) -> bool {
    let errors = &mut Diagnostics::default();
    let rules =
        grammar::read(&run.sources, file, Language::C, &run.limits, errors).definitions.len();
    let as_scanner = &mut Diagnostics::default();
    let spec = scanner::read(&run.sources, file, Language::C, &run.limits, as_scanner);
    scanner::lower(&spec, &run.sources, &run.limits, as_scanner);
    let is_stray = errors.has_errors() && !as_scanner.has_errors() && 2 * rules <= spec.rules.len();
    !spec.rules.is_empty() && (rules == 0 || is_stray)
}

impl Evidence {
    fn verdict(&self) -> Verdict {
        match self.rust_cannot_have {
            Some(span) => Verdict::C(span),
            None if self.only_rust_has => Verdict::Rust,
            None if self.hints_at_rust && self.code_hints_at_c => Verdict::Unclear,
            None if self.hints_at_rust => Verdict::Rust,
            None if self.code_hints_at_c || self.directives_hint_at_c => Verdict::LikelyC,
            None => Verdict::Unclear,
        }
    }

    fn code(&mut self, code: &Code) {
        let lexemes = code.lexemes();
        for (at, first) in lexemes.iter().enumerate() {
            // `NULL` and `BEGIN` are also good names for tokens.
            let is_given = at + 1 == lexemes.len()
                || lexemes[at + 1].is("}")
                || (at > 0 && lexemes[at - 1].is("return"));
            let is_token = is_given && first.text.starts_with(char::is_uppercase);
            self.code_hints_at_c |= C_WORDS.contains(&first.text) && !is_token;
            let Some(second) = lexemes.get(at + 1) else { break };
            let (touches, third) = (first.end() == second.start, lexemes.get(at + 2));
            match (first.text, second.text) {
                ("#", word) if PREPROCESSOR.contains(&word) && starts_line(code, first) => {
                    self.rust_cannot_have.get_or_insert(code.span.part(first.start..second.end()));
                }
                ("let", "=") | ("yy", ".") | ("?", ";" | ")" | ".") => self.hints_at_rust = true,
                ("let" | "fn" | "use" | "mut" | "pub", _) => {
                    self.only_rust_has |= second.kind == LexemeKind::Word
                }
                ("-", ">") | ("+", "+") => self.code_hints_at_c |= touches,
                ("-", "-") => {
                    self.code_hints_at_c |= third.is_some_and(|it| it.is(";") || it.is(")"))
                }
                ("new", _) => self.code_hints_at_c |= second.kind == LexemeKind::Word,
                (_, "!") => {
                    let opens_arguments = third.is_some_and(|third| third.nesting() > 0);
                    self.only_rust_has |=
                        first.kind == LexemeKind::Word && touches && opens_arguments;
                }
                _ => {}
            }
        }
    }

    /// A `<tag>`. In C it may name a field, which may well be called `str`.
    fn tag(&mut self, tag: &Code) {
        let lexemes = tag.lexemes();
        let has = |words: &[&str]| lexemes.iter().any(|lexeme| words.contains(&lexeme.text));
        let is_for_c = self.code_hints_at_c || self.directives_hint_at_c;
        // Rust writes `*` and `&` before a type, and C after it.
        let is_c_pointer = |at: usize| {
            matches!(lexemes[at].text, "*" | "&")
                && lexemes.get(at + 1).is_none_or(|next| matches!(next.text, ">" | ","))
        };
        self.only_rust_has |= lexemes.iter().any(|lexeme| lexeme.kind == LexemeKind::Lifetime);
        self.hints_at_rust |= has(&RUST_TYPES) && (lexemes.len() > 1 || !is_for_c);
        self.code_hints_at_c |= has(&C_WORDS) || (1..lexemes.len()).any(is_c_pointer);
    }

    fn parameter(&mut self, declaration: &Code) {
        match declaration.lexemes().as_slice() {
            [name, colon, next, ..] if !name.is(":") && colon.is(":") && !next.is(":") => {
                self.only_rust_has = true
            }
            _ => self.code_hints_at_c = true,
        }
    }
}

fn starts_line(code: &Code, lexeme: &Lexeme) -> bool {
    let before = code.text[..lexeme.start].trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with('\n')
}
