//! Keeps a parser's tables from one run to the next.
//!
//! They take most of the time of a large grammar, and an edit of an action does not change them. So a
//! result is remembered by the outline of its grammar. The `Builder` keeps the memo in a file.

mod outline;
mod stored;

pub(crate) use outline::Outline;
pub(crate) use stored::Stored;

use crate::pipeline::Run;
use anoa_base::math::{CollectVec, hash};
use anoa_base::source::{Diagnostic, Label, Severity};

/// Results as text, each with the hash of all that it depends on.
#[derive(Default)]
pub struct Memo {
    earlier: Vec<(u64, String)>,
    /// Only those that this run has asked for are kept, so that the memo does not grow with each edit.
    used: Vec<(u64, String)>,
    /// How many results had to be worked out.
    pub misses: usize,
}

impl Memo {
    /// `text` has to be what [`Self::to_text`] gave in this build of anoa.
    pub fn from_text(mut text: &str) -> Self {
        Self { earlier: Stored::load(&mut text), ..Self::default() }
    }

    pub fn to_text(&self) -> String {
        self.used.to_text()
    }
}

/// A warning's message, its labels with the ranks of their spans, and its notes. Only an editor wants its fixes.
type Warning = (String, Vec<(usize, String)>, Vec<String>);

impl Run {
    /// What `work` gives and warns of, or did in the last run for this `question` about this `outline`.
    pub(crate) fn remembered<T: Stored>(
        &mut self,
        outline: Option<&Outline>,
        question: &str,
        work: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let Some((memo, outline)) = self.memo.as_mut().zip(outline) else { return work(self) };
        let key = hash(&(outline.hash, question));
        if let Some(entry) = memo.earlier.iter().find(|entry| entry.0 == key) {
            let text = &mut entry.1.as_str();
            let midrules = Vec::load(text);
            let renamed = (midrules != outline.midrules).then(|| outline.renamed(text, &midrules));
            let text = &mut renamed.as_deref().unwrap_or(text);
            for warning in Vec::load(text) {
                self.diagnostics.push(placed(warning, outline));
            }
            memo.used.push(entry.clone());
            return Some(T::load(text));
        }
        memo.misses += 1;
        let before = self.diagnostics.kept().len();
        let result = work(self)?;
        let said = &self.diagnostics.kept()[before..];
        let warnings = said.iter().filter_map(|it| unplaced(it, outline)).collect_vec();
        let is_all = warnings.len() == said.len() && !self.diagnostics.is_full(Severity::Warning);
        if let Some(memo) = self.memo.as_mut().filter(|_| is_all) {
            let text = outline.midrules.to_text() + &warnings.to_text() + &result.to_text();
            memo.used.push((key, text));
        }
        Some(result)
    }
}

fn unplaced(said: &Diagnostic, outline: &Outline) -> Option<Warning> {
    let mut labels = Vec::new();
    for label in &said.labels {
        labels.push((outline.rank(label.span)?, label.message.clone()));
    }
    (said.severity == Severity::Warning).then(|| (said.message.clone(), labels, said.notes.clone()))
}

fn placed((message, labels, notes): Warning, outline: &Outline) -> Diagnostic {
    let label = |(rank, message)| Label { span: outline.span(rank), message };
    let labels = labels.into_iter().map(label).collect_vec();
    Diagnostic { severity: Severity::Warning, message, labels, notes, fixes: Vec::new() }
}
