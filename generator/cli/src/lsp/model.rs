//! The specs of one module as far as they can be read, whatever errors they have.

use super::index::{self, Key, Mention};
use super::project::Workspace;
use crate::language::{Verdict, evidence};
use anoa_base::code::Language;
use anoa_base::source::{Diagnostics, FileId, Sources, Span};
use anoa_grammar::sets::Sets;
use anoa_grammar::syntax::GrammarSpec;
use anoa_grammar::{Grammar, lower_despite_errors};
use anoa_scanner::syntax::ScannerSpec;
use std::cell::OnceCell;
use std::path::Path;

pub struct Model {
    run: anoa_codegen::pipeline::Run,
    /// The file that the requests are about.
    pub file: FileId,
    pub is_scanner: bool,
    pub grammar: GrammarSpec,
    pub scanner: ScannerSpec,
    /// In the order of their places.
    pub mentions: Vec<Mention>,
    lowered: OnceCell<(Grammar, Sets)>,
}

impl Model {
    pub fn new(path: &Path, workspace: &Workspace) -> Option<Self> {
        let (group, mut run) = (workspace.group_of(path), workspace.new_run());
        let file = workspace.open(path, &mut run)?;
        let language = |verdict| match verdict {
            Verdict::Rust | Verdict::Unclear => Language::Rust,
            Verdict::LikelyC | Verdict::C(_) => Language::C,
        };
        let mut read_grammar = |path: &Path| {
            let file = workspace.open(path, &mut run)?;
            Some(run.read_grammar(file, language(evidence::of_grammar(&run, file))))
        };
        let grammar = group.grammar.as_deref().and_then(&mut read_grammar).unwrap_or_default();
        let siblings = Vec::from_iter(group.siblings.iter().filter_map(|path| read_grammar(path)));
        let scanner = group.scanner.and_then(|path| workspace.open(&path, &mut run));
        let scanner = scanner
            .map(|it| run.read_scanner(it, language(evidence::of_scanner(&run, it))))
            .unwrap_or_default();
        let mentions = index::mentions(&grammar, &siblings, &scanner, &run.sources);
        let is_scanner = workspace.is_scanner(path);
        Some(Self { run, file, is_scanner, grammar, scanner, mentions, lowered: OnceCell::new() })
    }

    pub fn sources(&self) -> &Sources {
        &self.run.sources
    }

    pub fn text(&self) -> &str {
        self.sources().text(self.file)
    }

    pub fn lowered(&self) -> &(Grammar, Sets) {
        self.lowered.get_or_init(|| {
            let unheard = &mut Diagnostics::default();
            let grammar =
                lower_despite_errors(&self.grammar, self.sources(), &self.run.limits, unheard)
                    .0
                    .grammar;
            let sets = Sets::new(&grammar);
            (grammar, sets)
        })
    }

    pub fn in_file(&self) -> impl Iterator<Item = &Mention> {
        self.mentions.iter().filter(|mention| mention.span.file == self.file)
    }

    /// The cursor may also stand on the `$` of a name, or just behind it.
    pub fn mention_at(&self, offset: usize) -> Option<&Mention> {
        let is_on_sigil = self.text()[offset..].starts_with(['$', '@']);
        let has = |at: usize| self.in_file().find(|it| it.span.range().contains(&at));
        has(offset).or(has(offset + 1).filter(|_| is_on_sigil)).or(has(offset.saturating_sub(1)))
    }

    pub fn mentions_of<'a>(&'a self, key: &'a Key) -> impl Iterator<Item = &'a Mention> {
        self.mentions.iter().filter(move |mention| mention.key == *key)
    }

    /// A literal has none, and so its first mention stands for one.
    pub fn definitions(&self, key: &Key) -> Vec<Span> {
        let found =
            Vec::from_iter(self.mentions_of(key).filter(|it| it.is_definition).map(|it| it.span));
        let is_literal = matches!(key, Key::Symbol(name) if !matches!(name, anoa_grammar::syntax::Name::Word(_)));
        let first = self
            .mentions_of(key)
            .take(1)
            .filter(|_| found.is_empty() && is_literal)
            .map(|it| it.span);
        found.iter().copied().chain(first).collect()
    }
}
