//! Messages about specs, as values. They become text in one place, [`Diagnostic::to_codespan`].

use super::{FileId, Sources, Span};
use crate::math::{CollectVec, SharedSort};
use codespan_reporting::term::DisplayStyle;
use codespan_reporting::{diagnostic as codespan, term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Note,
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first is the diagnostic's own place.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    /// What an editor can offer, the likeliest first. The notes say the same in words.
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub changes: Vec<Change>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// Puts text before or after a span.
    Prepend(Span, String),
    Append(Span, String),
    /// Replaces a word within a span.
    Respell {
        within: Span,
        written: String,
        meant: String,
    },
    /// Adds a line to the grammar's declarations: before that of a span, or else as the last.
    Declare {
        line: String,
        before: Option<Span>,
    },
}

impl Diagnostic {
    pub fn new(severity: Severity, span: Span, message: impl Into<String>) -> Self {
        let labels = vec![Label { span, message: String::new() }];
        Self { severity, message: message.into(), labels, notes: Vec::new(), fixes: Vec::new() }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, span, message)
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, span, message)
    }

    pub fn as_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub fn span(&self) -> Span {
        self.labels[0].span
    }

    /// Writes `message` at the diagnostic's own place.
    pub fn label(mut self, message: impl Into<String>) -> Self {
        self.labels[0].message = message.into();
        self
    }

    /// Points to a further place.
    pub fn also(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(self, help: impl AsRef<str>) -> Self {
        self.note(format!("help: {}", help.as_ref()))
    }

    pub fn fix(mut self, title: impl Into<String>, changes: Vec<Change>) -> Self {
        self.fixes.push(Fix { title: title.into(), changes });
        self
    }

    /// Offers to add this line to the declarations.
    pub fn fix_by_declaring(self, line: String) -> Self {
        self.fix(format!("Declare `{line}`"), vec![Change::Declare { line, before: None }])
    }

    /// Suggests the candidate that `written` is probably a slip for, if there is one.
    pub fn suggest<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(written, known) {
            Some(meant) => {
                let change = Change::Respell {
                    within: self.span(),
                    written: written.into(),
                    meant: meant.into(),
                };
                self.help(format!("did you mean `{meant}`?"))
                    .fix(format!("Change to `{meant}`"), vec![change])
            }
            None => self,
        }
    }

    pub fn to_codespan(&self, sources: &Sources) -> codespan::Diagnostic<FileId> {
        /// Of a longer span only the first line is underlined.
        const MOST_LINES: usize = 4;
        let labels = self.labels.iter().enumerate().map(|(index, Label { span, message })| {
            let label =
                if index == 0 { codespan::Label::primary } else { codespan::Label::secondary };
            let text = sources.slice(*span);
            let len = match text.lines().nth(MOST_LINES) {
                Some(_) => text.find('\n').unwrap_or(text.len()),
                None => text.len(),
            };
            label(span.file, span.start..span.start + len).with_message(message)
        });
        let severity = match self.severity {
            Severity::Note => codespan::Severity::Note,
            Severity::Warning => codespan::Severity::Warning,
            Severity::Error => codespan::Severity::Error,
        };
        codespan::Diagnostic::new(severity)
            .with_message(&self.message)
            .with_labels(labels.collect_vec())
            .with_notes(self.notes.clone())
    }

    /// A line that would fill the screen is left out, and only its place is given.
    pub fn layout(&self, sources: &Sources) -> term::Config {
        const LONGEST_LINE: usize = 1000;
        let is_long =
            |label: &Label| sources.lines_around(label.span).any(|line| line.len() > LONGEST_LINE);
        let style =
            if self.labels.iter().any(is_long) { DisplayStyle::Medium } else { DisplayStyle::Rich };
        term::Config { display_style: style, ..term::Config::default() }
    }

    pub fn render(&self, sources: &Sources) -> String {
        term::emit_into_string(&self.layout(sources), sources, &self.to_codespan(sources))
            .expect("spans lie within their files")
    }
}

/// The diagnostics of one run, without repeats.
#[derive(Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    /// How many of each severity were reported, kept or not.
    counts: [usize; 3],
}

impl Diagnostics {
    /// More than this many of one severity help nobody, and rendering them could take minutes.
    const MOST: usize = 100;

    pub fn push(&mut self, mut diagnostic: Diagnostic) {
        const LEFT_OUT: &str = "any further messages of this kind are left out";
        let count = &mut self.counts[diagnostic.severity as usize];
        if *count >= Self::MOST {
            *count += 1;
        } else if !self.kept.contains(&diagnostic) {
            *count += 1;
            // One that comes from another full list has the note already.
            if *count == Self::MOST && diagnostic.notes.last().is_none_or(|it| it != LEFT_OUT) {
                diagnostic = diagnostic.note(LEFT_OUT);
            }
            self.kept.push(diagnostic);
        }
    }

    /// Whether a further diagnostic of this severity would only be counted.
    pub fn is_full(&self, severity: Severity) -> bool {
        self.count(severity) >= Self::MOST
    }

    /// Keeps the error of `result`, if it is one.
    pub fn ok<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.push(diagnostic)).ok()
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.counts[severity as usize]
    }

    /// In the order in which they came.
    pub fn kept(&self) -> &[Diagnostic] {
        &self.kept
    }

    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    /// In the order of their places.
    pub fn sorted(&self) -> Vec<&Diagnostic> {
        let mut sorted = self.kept.iter().collect_vec();
        sorted.stable_sort_by_key(|diagnostic| (diagnostic.span().file, diagnostic.span().start));
        sorted
    }

    pub fn render(&self, sources: &Sources) -> String {
        self.sorted().into_iter().map(|diagnostic| diagnostic.render(sources)).collect()
    }

    pub fn append(&mut self, other: Diagnostics) {
        other.kept.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }
}

/// The candidate within a few keystrokes of `written`, case aside.
pub fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let allowed = written.len() / 3;
    known
        .into_iter()
        .filter(|name| *name != written && name.len() <= LONGEST)
        .filter(|name| name.len().abs_diff(written.len()) <= allowed)
        .map(|name| (edit_distance(written.as_bytes(), name.as_bytes()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, name)| name)
}

/// Insertions, deletions, replacements and swaps of neighbours.
fn edit_distance(a: &[u8], b: &[u8]) -> usize {
    let same = |i: usize, j: usize| a[i].eq_ignore_ascii_case(&b[j]);
    let mut rows = vec![(0..=b.len()).collect_vec()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let replaced = rows[i][j] + usize::from(!same(i, j));
            let mut best = replaced.min(rows[i][j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && same(i, j - 1) && same(i - 1, j) {
                best = best.min(rows[i - 1][j - 1] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}

/// "1 rule", "2 rules".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b and c", with `conjunction` for the "and"; a long list is cut short.
pub fn listing(items: impl IntoIterator<Item = impl ToString>, conjunction: &str) -> String {
    const MOST: usize = 8;
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect_vec();
    if items.len() > MOST {
        let more = items.drain(MOST - 1..).count();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} {conjunction} {last}", others.join(", ")),
        _ => items.concat(),
    }
}
