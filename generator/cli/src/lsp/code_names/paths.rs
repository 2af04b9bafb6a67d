//! The paths and imports in a piece of code. It goes by lexemes, since the code may be half typed.

use anoa_base::code::lex::{Dialect, Lexeme, LexemeKind, Lexemes, is_word_char, reads};
use anoa_base::code::{Code, Language};
use anoa_base::source::Span;

/// A word that is no member of a value and no `$name`, with the words of its path before it.
pub struct Path<'a> {
    /// None has its `r#`.
    pub words: Vec<&'a str>,
    /// That of the last word, without its `r#`.
    pub span: Span,
    pub is_import: bool,
    /// Whether it is the `{name}` of a format string.
    pub is_captured: bool,
}

/// What gives a word a meaning: a `use`, a `type`, the `Self` of an `impl`, or an item within a block.
pub struct Import<'a> {
    /// `*` for a glob.
    pub name: &'a str,
    pub path: Vec<&'a str>,
    /// The block that it holds in. `None` if it stands outside all braces.
    pub block: Option<Span>,
}

/// Stands in a path for what is the author's own, or cannot be told.
pub const OTHER: &str = "?";

pub fn read(code: &Code, language: Language) -> (Vec<Path<'_>>, Vec<Import<'_>>) {
    let dialect = if language == Language::Rust { Dialect::Rust } else { Dialect::C };
    let lexemes = &Vec::from_iter(Lexemes::new(&code.text, dialect));
    let (paths, imports, open, angles, header) = Default::default();
    let mut reader =
        Reader { code, language, lexemes, paths, imports, open, angles, closed: None, header };
    (0..lexemes.len()).for_each(|at| reader.take(at));
    (reader.paths, reader.imports)
}

struct Reader<'a, 'l> {
    code: &'a Code,
    language: Language,
    lexemes: &'l [Lexeme<'a>],
    paths: Vec<Path<'a>>,
    imports: Vec<Import<'a>>,
    open: Vec<Brace<'a>>,
    /// For each open `<`, the path that a `::` after its `>` would continue, once that is known.
    angles: Vec<Option<Vec<&'a str>>>,
    /// That of the last `>`.
    closed: Option<Vec<&'a str>>,
    header: Header<'a>,
}

struct Brace<'a> {
    start: usize,
    /// In `use a::{…}`, the path before it.
    list: Option<Vec<&'a str>>,
    /// The numbers of the imports that end with it.
    imports: Vec<usize>,
}

/// The item that is being read, up to its `;` or its body.
#[derive(Default)]
enum Header<'a> {
    #[default]
    Other,
    Use,
    /// The name that a `type` or an `impl` gives, and the last path outside `<…>`. `where` ends that.
    Naming {
        name: &'a str,
        path: Vec<&'a str>,
        is_complete: bool,
    },
}

impl<'a> Reader<'a, '_> {
    fn follows(&self, at: usize, texts: &[&str]) -> bool {
        at >= texts.len() && reads(self.lexemes, at - texts.len(), texts)
    }

    /// The path that the lexeme continues.
    fn prefix(&self, at: usize) -> Vec<&'a str> {
        match at
            .checked_sub(3)
            .filter(|_| self.follows(at, &[":", ":"]))
            .map(|at| &self.lexemes[at])
        {
            Some(before) if before.kind == LexemeKind::Word => {
                self.paths.last().map_or(vec![OTHER], |it| it.words.clone())
            }
            Some(before) if before.is(">") => self.closed.clone().unwrap_or(vec![OTHER]),
            Some(_) => vec![OTHER],
            None => self.open.last().and_then(|brace| brace.list.clone()).unwrap_or_default(),
        }
    }

    fn take(&mut self, at: usize) {
        let (lexeme, is_in_use) = (&self.lexemes[at], matches!(self.header, Header::Use));
        let starts_item = at == 0 || matches!(self.lexemes[at - 1].text, "}" | ";" | "]" | "{");
        match lexeme.text {
            "use" => self.header = Header::Use,
            "impl" if starts_item => {
                self.header = Header::Naming { name: "Self", path: Vec::new(), is_complete: false };
                self.angles.clear();
            }
            "where" => {
                if let Header::Naming { is_complete, .. } = &mut self.header {
                    *is_complete = true;
                }
            }
            ";" => self.end_header(),
            "<" => self.angles.push(self.follows(at, &[":", ":"]).then(|| self.prefix(at))),
            ">" if !self.follows(at, &["-"]) => self.closed = self.angles.pop().flatten(),
            "*" if is_in_use => self.import("*", self.prefix(at)),
            "{" => {
                let list = is_in_use.then(|| self.prefix(at));
                self.open.push(Brace { start: lexeme.start, list, imports: Vec::new() });
                if !is_in_use {
                    self.end_header();
                }
            }
            "}" => {
                let Some(Brace { start, imports, .. }) = self.open.pop() else { return };
                let block = self.code.span.part(start..lexeme.end());
                imports.into_iter().for_each(|it| self.imports[it].block = Some(block));
            }
            "as" => {}
            _ if lexeme.kind == LexemeKind::Quoted && self.language == Language::Rust => {
                self.captures(at)
            }
            _ if lexeme.kind != LexemeKind::Word
                || (lexeme.is("r") && reads(self.lexemes, at + 1, &["#"])) => {}
            _ if is_in_use && self.follows(at, &["as"]) => {
                self.imports.last_mut().into_iter().for_each(|last| last.name = bare(lexeme))
            }
            _ if is_member(&self.code.text[..lexeme.start], self.language) => {}
            _ => self.word(at, is_in_use),
        }
    }

    fn word(&mut self, at: usize, is_in_use: bool) {
        const ITEMS: [&str; 7] = ["enum", "struct", "trait", "mod", "fn", "const", "static"];
        let (lexeme, mut words) = (&self.lexemes[at], self.prefix(at));
        let word = bare(lexeme);
        words.extend(Some(word).filter(|&word| word != "self" || words.is_empty() || !is_in_use));
        let is_last = !reads(self.lexemes, at + 1, &[":", ":"]);
        if let (Some(&name), true) = (words.last(), is_in_use && is_last) {
            self.import(name, words.clone());
        } else if self.follows(at, &["type"]) {
            self.header = Header::Naming { name: word, path: Vec::new(), is_complete: false };
            self.angles.clear();
        } else if !self.open.is_empty() && ITEMS.iter().any(|item| self.follows(at, &[item])) {
            self.import(word, vec![OTHER]);
        } else if let Some(outer) = self.angles.last_mut() {
            *outer = outer.take().or(is_last.then(|| words.clone()));
        } else if let Header::Naming { path, is_complete: false, .. } = &mut self.header {
            *path = words.clone();
        }
        let span = self.code.span.part(lexeme.end() - word.len()..lexeme.end());
        self.paths.push(Path { words, span, is_import: is_in_use, is_captured: false });
    }

    /// A format string is one of the first two arguments of a macro.
    fn captures(&mut self, at: usize) {
        let is_call = |at: usize| self.follows(at, &["!", "("]);
        let lexeme = &self.lexemes[at];
        let is_second = at > 2 && self.follows(at, &[","]) && is_call(at - 2);
        if !is_call(at) && !is_second {
            return;
        }
        for (brace, _) in lexeme.text.match_indices('{') {
            let (before, rest) = (&lexeme.text[..brace], &lexeme.text[brace + 1..]);
            let (word, after) =
                rest.split_at(rest.len() - rest.trim_start_matches(is_word_char).len());
            let is_escaped = (before.len() - before.trim_end_matches('{').len()) % 2 == 1;
            if !is_escaped && !word.is_empty() && after.starts_with(['}', ':']) {
                let start = lexeme.start + brace + 1;
                let span = self.code.span.part(start..start + word.len());
                self.paths.push(Path {
                    words: vec![word],
                    span,
                    is_import: false,
                    is_captured: true,
                });
            }
        }
    }

    fn end_header(&mut self) {
        self.angles.clear();
        if let Header::Naming { name, path, .. } = std::mem::take(&mut self.header) {
            self.import(name, if path.is_empty() { vec![OTHER] } else { path });
        }
    }

    fn import(&mut self, name: &'a str, path: Vec<&'a str>) {
        let block = self.open.iter_mut().rfind(|brace| brace.list.is_none());
        block.into_iter().for_each(|brace| brace.imports.push(self.imports.len()));
        self.imports.push(Import { name, path, block: None });
    }
}

fn bare<'a>(word: &Lexeme<'a>) -> &'a str {
    word.text.trim_start_matches("r#")
}

fn is_member(before: &str, language: Language) -> bool {
    let visible = before.trim_end_matches("r#").trim_end();
    (visible.ends_with('.') && !visible.ends_with(".."))
        || (language == Language::C && visible.ends_with("->"))
        || before.ends_with(['$', '@'])
}
