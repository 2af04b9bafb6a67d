//! Reads a `.lalrpop` file. Its notation has Rust's lexemes, and the comments lie between those.

mod declarations;
mod rules;

use super::syntax::{Attribute, Comments, File, Terminal};
use anoa_base::code::lex::{self, Dialect, Lexeme, LexemeKind, Lexemes};
use anoa_base::limits::{Limit, Limits};
use anoa_base::source::{Diagnostic, FileId, Span, Spanned};
use anoa_rust::literal_text;

type Read<T = ()> = Result<T, Diagnostic>;

struct Reader<'a> {
    file: FileId,
    text: &'a str,
    lexemes: Vec<Lexeme<'a>>,
    at: usize,
    /// The comments before this offset have been given to something.
    claimed: usize,
    depth: usize,
    chosen_arguments: Vec<(String, usize, Span)>,
    limits: &'a Limits,
}

pub fn read(file: FileId, text: &str, limits: &Limits) -> Read<File> {
    let lexemes = Vec::from_iter(Lexemes::new(text, Dialect::Rust));
    if let Some(last) = lexemes.last().filter(|it| it.kind == LexemeKind::Unclosed) {
        return Err(Diagnostic::error(
            Span::new(file, last.start..last.start + 1),
            "this is never closed",
        ));
    }
    Reader {
        file,
        text,
        lexemes,
        at: 0,
        claimed: 0,
        depth: 0,
        chosen_arguments: Vec::new(),
        limits,
    }
    .file()
}

impl<'a> Reader<'a> {
    fn offset(&self) -> usize {
        self.lexemes.get(self.at).map_or(self.text.len(), |it| it.start)
    }

    fn last_end(&self) -> usize {
        self.at.checked_sub(1).map_or(0, |last| self.lexemes[last].end())
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start..self.last_end().max(start))
    }

    fn text_from(&self, start: usize) -> Spanned<String> {
        let span = self.span_from(start);
        Spanned { value: self.text[span.range()].to_owned(), span }
    }

    /// A word, or some signs without blanks between them.
    fn sees(&self, text: &str) -> bool {
        self.lexemes.get(self.at).is_some_and(|next| match next.kind {
            LexemeKind::Sign => self.text[next.start..].starts_with(text),
            _ => next.is(text),
        })
    }

    fn eat(&mut self, text: &str) -> bool {
        let (is_there, end) = (self.sees(text), self.offset() + text.len());
        while is_there && self.offset() < end {
            self.at += 1;
        }
        is_there
    }

    fn expect(&mut self, text: &str) -> Read {
        self.eat(text).then_some(()).ok_or_else(|| self.expected(&format!("`{text}`")))
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let (range, found) = match self.lexemes.get(self.at) {
            Some(next) => {
                (next.range(), format!("`{}`", next.text.lines().next().unwrap_or_default()))
            }
            None => (self.last_end()..self.last_end(), "the end of the file".into()),
        };
        Diagnostic::error(Span::new(self.file, range), format!("expected {what}, found {found}"))
    }

    fn take(&mut self, kind: LexemeKind) -> Option<&'a str> {
        let next = self.lexemes.get(self.at).filter(|it| it.kind == kind)?;
        self.at += 1;
        Some(next.text)
    }

    /// A word, or any text between backticks.
    fn name(&mut self) -> Read<String> {
        if !self.eat("`") {
            return self
                .take(LexemeKind::Word)
                .map(String::from)
                .ok_or_else(|| self.expected("a name"));
        }
        let start = self.offset();
        while self.at < self.lexemes.len() && !self.sees("`") {
            self.at += 1;
        }
        let name = self.text_from(start).value;
        self.expect("`").map(|()| name)
    }

    fn string(&mut self) -> Read<String> {
        let next = self
            .lexemes
            .get(self.at)
            .filter(|it| it.text.trim_start_matches(['r', '#']).starts_with('"'));
        let text =
            next.and_then(|it| literal_text(it.text)).ok_or_else(|| self.expected("a string"))?;
        self.at += 1;
        Ok(text)
    }

    fn terminal(&mut self) -> Read<Terminal> {
        match self.lexemes.get(self.at) {
            Some(next) if next.kind != LexemeKind::Quoted => self.name().map(Terminal::Bare),
            Some(next) if next.text.starts_with('r') => self.string().map(Terminal::Regex),
            _ => self.string().map(Terminal::Quoted),
        }
    }

    /// Items between commas, up to the `closer`.
    fn list<T>(
        &mut self,
        closer: &str,
        mut item: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(self.nested(&mut item)?);
            if !self.sees(closer) && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(items)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.depth += 1;
        if self.depth > self.limits.get(Limit::Nesting) {
            return Err(self.limits.refusal(
                Limit::Nesting,
                self.span_from(self.offset()),
                "this nests too deeply",
            ));
        }
        read(self).inspect(|_| self.depth -= 1)
    }

    /// Rust up to a `,`, a `;` or a closing bracket. It keeps its own comments.
    fn code(&mut self) -> Read<Spanned<String>> {
        let start = self.offset();
        while let Some(next) = self.lexemes.get(self.at) {
            match next.nesting() {
                1 => {
                    let unclosed = Diagnostic::error(
                        Span::new(self.file, next.range()),
                        "this is never closed",
                    );
                    self.at = lex::closing(&self.lexemes, self.at).ok_or(unclosed)? + 1;
                }
                0 if !next.is(",") && !next.is(";") => self.at += 1,
                _ => break,
            }
        }
        self.claimed = self.claimed.max(self.last_end());
        Some(self.text_from(start))
            .filter(|it| !it.value.is_empty())
            .ok_or_else(|| self.expected("Rust code"))
    }

    /// A type or a bound, on one line. It ends at one of the signs in `ends`, or at a bracket that it has not opened.
    fn ty(&mut self, ends: &str) -> Read<String> {
        let (mut text, mut depth) = (String::new(), 0);
        while let Some(&next) = self.lexemes.get(self.at) {
            if next.is("#") {
                return Err(self.expected("a Rust type"));
            }
            let (gap, sign) =
                (self.last_end() < next.start, ["->", "::"].into_iter().find(|it| self.sees(it)));
            let step = next.nesting() + isize::from(next.is("<")) - isize::from(next.is(">"));
            if sign.is_none() && depth == 0 && (step < 0 || ends.contains(next.text)) {
                break;
            }
            depth += step;
            text.extend((gap && !text.is_empty()).then_some(' '));
            text += sign.unwrap_or(next.text);
            self.at += sign.map_or(1, str::len);
        }
        Some(text).filter(|it| !it.is_empty()).ok_or_else(|| self.expected("a type"))
    }

    /// Any `#[…]`. They may have only these names.
    fn attributes(&mut self, known: &[&str]) -> Read<Vec<Attribute>> {
        let mut all = Vec::new();
        while self.eat("#") {
            self.expect("[")?;
            let attribute = self.attribute()?;
            if !known.contains(&attribute.name.as_str()) {
                let message = format!("the attribute `{}` has no meaning here", attribute.name);
                return Err(Diagnostic::error(attribute.span, message));
            }
            all.push(attribute);
            self.expect("]")?;
        }
        Ok(all)
    }

    fn attribute(&mut self) -> Read<Attribute> {
        let (start, name) = (self.offset(), self.name()?);
        let value = self.eat("=").then(|| self.string()).transpose()?;
        let arguments = if self.eat("(") { self.list(")", Self::attribute)? } else { Vec::new() };
        Ok(Attribute { name, value, arguments, span: self.span_from(start) })
    }

    /// The lines of the comments before the next lexeme that nothing has claimed yet.
    fn comments(&mut self) -> Vec<String> {
        let first = self.lexemes.partition_point(|it| it.end() <= self.claimed);
        let mut lines = Vec::new();
        for at in first..=self.at {
            let end = self.lexemes.get(at).map_or(self.text.len(), |it| it.start);
            let start = at.checked_sub(1).map_or(0, |it| self.lexemes[it].end()).max(self.claimed);
            lines.extend(comment_lines(&self.text[start.min(end)..end]));
        }
        self.claimed = self.claimed.max(self.offset());
        lines
    }

    /// Those `before` something that has just been read, with the one that ends its line.
    fn with_comments(&mut self, mut before: Vec<String>) -> Comments {
        let at = self.at + usize::from(self.sees(",") || self.sees(";"));
        let (start, end) = (
            self.lexemes[at - 1].end(),
            self.lexemes.get(at).map_or(self.text.len(), |it| it.start),
        );
        let own = std::mem::replace(&mut self.at, at - 1);
        before.extend(self.comments().into_iter().filter(|it| !it.is_empty()));
        self.at = own;
        let line = self.text[start..end].lines().next().unwrap_or_default();
        let behind = line.trim_start().starts_with("//").then(|| line.trim().to_owned());
        if behind.is_some() {
            self.claimed = start + line.len();
        }
        Comments { before, behind }
    }
}

/// The lines between two lexemes, each as a `//` comment: those of a `.y` file do not nest.
fn comment_lines(gap: &str) -> Vec<String> {
    let (mut lines, count) = (Vec::<String>::new(), gap.split('\n').count());
    for (number, line) in gap.split('\n').map(str::trim).enumerate() {
        let is_whole = number > 0 && number + 1 < count;
        let text =
            line.trim_end_matches("*/").trim_start_matches("/*").trim_start_matches('*').trim();
        match line {
            "" if is_whole && lines.last().is_none_or(|it| !it.is_empty()) => {
                lines.push(String::new())
            }
            _ if line.starts_with("//") => lines.push(line.into()),
            _ if text.is_empty() => {}
            _ => lines.push(format!("// {text}")),
        }
    }
    lines
}
