//! Reads flex's syntax and anoa's additions to it. After an error the reader goes on with the
//! next line.

mod action;
mod definitions;
mod include;
mod options;
mod rules;

use super::syntax::{Condition, ScannerSpec};
use anoa_base::code::lex::Dialect;
use anoa_base::code::{Code, Language};
use anoa_base::limits::Limits;
use anoa_base::math::HashMap;
use anoa_base::source::{
    Cursor, Diagnostic, Diagnostics, FileId, SettingValues, Sources, Span, Spanned,
};
use std::collections::BTreeSet;

/// What could be understood of the file, whatever errors it has.
pub fn read(
    sources: &Sources,
    file: FileId,
    language: Language,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> ScannerSpec {
    let mut messages = Diagnostics::default();
    let mut reader = Reader {
        cursor: Cursor::new(file, sources.text(file)),
        dialect: if language == Language::Rust { Dialect::Rust } else { Dialect::FlexC },
        spec: ScannerSpec { language, ..ScannerSpec::default() },
        condition_numbers: HashMap::default(),
        values: SettingValues::default(),
        suspect: None,
        later_rules: Vec::new(),
        included_rules: HashMap::default(),
        scopes_read: BTreeSet::new(),
        sources,
        limits,
        listed_conditions: 0,
        diagnostics: &mut messages,
    };
    reader.file();
    let spec = reader.spec;
    diagnostics.append(messages);
    spec
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    dialect: Dialect,
    spec: ScannerSpec,
    condition_numbers: HashMap<String, usize>,
    values: SettingValues,
    /// The error for the first action that seems to end in a later rule, if a scope then lacks its `}`.
    suspect: Option<Diagnostic>,
    /// Where the rules start in the files that have been included among the definitions.
    later_rules: Vec<Cursor<'a>>,
    /// Where the rules start that each included file brings.
    included_rules: HashMap<FileId, Vec<Cursor<'a>>>,
    /// The start conditions for which a file's rules have been read. `None` is outside any scope.
    scopes_read: BTreeSet<(FileId, Option<usize>)>,
    sources: &'a Sources,
    limits: &'a Limits,
    /// Summed over all rules and scopes.
    listed_conditions: usize,
    diagnostics: &'a mut Diagnostics,
}

type Read<T = ()> = Result<T, Diagnostic>;

impl Reader<'_> {
    fn file(&mut self) {
        let name = Spanned { value: "INITIAL".into(), span: self.cursor.span_from(0) };
        self.add_condition(Condition { name, is_exclusive: false });
        self.spec.separator = self.cursor.span_from(0);
        match self.section(Self::definitions_line) {
            Some(separator) => self.spec.separator = separator,
            None if self.diagnostics.has_errors() || !self.later_rules.is_empty() => {}
            None => {
                let end = self.cursor.text.trim_end().len();
                let end = Span::new(self.cursor.file, end..end);
                self.diagnostics.push(Diagnostic::error(end, "expected `%%` and the rules"));
            }
        }
        self.spec.epilogue = self.rules_section(&[]);
        self.read_later_rules(0, &[]);
        self.finish_rules();
    }

    /// Calls `line` at the start of each line up to the next `%%`, and gives the place of that.
    fn section(&mut self, mut line: impl FnMut(&mut Self) -> Read) -> Option<Span> {
        while !self.cursor.is_done() {
            let start = self.cursor.at;
            let separator = self.cursor.eat("%%").then(|| self.cursor.span_from(start));
            if separator.is_none() {
                let outcome = line(self);
                self.diagnostics.ok(outcome);
            }
            self.cursor.eat_through("\n");
            if separator.is_some() {
                return separator;
            }
        }
        None
    }

    fn add_condition(&mut self, condition: Condition) {
        let Spanned { value: name, span } = &condition.name;
        if self.condition_numbers.contains_key(name) {
            let message = format!("the start condition `{name}` is declared twice");
            return self.diagnostics.push(Diagnostic::warning(*span, message));
        }
        self.condition_numbers.insert(name.clone(), self.spec.conditions.len());
        self.spec.conditions.push(condition);
    }

    fn name(&mut self) -> Option<Spanned<String>> {
        let start = self.cursor.at;
        self.cursor.peek().filter(|&c| c.is_alphabetic() || c == '_')?;
        let value = self.cursor.eat_while(super::pattern::is_name_char).to_owned();
        Some(Spanned { value, span: self.cursor.span_from(start) })
    }

    /// Skips blanks and comments, and says whether the line ends there.
    fn at_line_end(&mut self) -> Read<bool> {
        loop {
            self.cursor.eat_blanks();
            let start = self.cursor.at;
            if self.cursor.sees("//") {
                self.cursor.eat_line();
            } else if !self.cursor.eat("/*") {
                return Ok(matches!(self.cursor.peek(), None | Some('\n')));
            } else if !self.cursor.eat_through("*/") {
                let opening = Span::new(self.cursor.file, start..start + 2);
                return Err(Diagnostic::error(opening, "this comment is never closed"));
            }
        }
    }

    /// `%{ … %}`. flex does not look into it: only a `%}` at the edge of a line ends it.
    fn block(&mut self) -> Read<Code> {
        if self.dialect == Dialect::Rust {
            return Code::read_block(&mut self.cursor, self.dialect);
        }
        let opening = Span::new(self.cursor.file, self.cursor.at..self.cursor.at + 2);
        self.cursor.at = opening.end;
        while self.cursor.eat_through("%}") {
            let inside = &self.cursor.text[opening.end..self.cursor.at - 2];
            let starts_line = inside.trim_end_matches([' ', '\t']).ends_with('\n');
            if starts_line || self.cursor.clone().eat_line().trim().is_empty() {
                return Ok(Code::behind(&self.cursor, opening.end).part(0..inside.len()));
            }
        }
        Err(Diagnostic::error(opening, "this `%{` has no `%}`"))
    }

    /// The code from here to the next line that is neither indented nor empty.
    fn indented_code(&mut self) -> Code {
        let start = self.cursor.at;
        loop {
            self.cursor.eat_line();
            if !["\n ", "\n\t", "\n\n"].iter().any(|more| self.cursor.sees(more)) {
                return Code::behind(&self.cursor, start);
            }
            self.cursor.bump();
        }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(self.cursor.here(), format!("expected {what}"))
    }
}
