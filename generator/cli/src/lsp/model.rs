//! The specs of one module as far as they can be read, whatever errors they have.

use super::index::{self, Key, Mention};
use super::project::{Group, Workspace};
use super::text::Texts;
use crate::language::{Verdict, evidence};
use anoa_base::code::Language;
use anoa_base::code::lex::is_word_char;
use anoa_base::limits::Limits;
use anoa_base::source::{Diagnostic, Diagnostics, FileId, Severity, Sources, Span};
use anoa_grammar::sets::Sets;
use anoa_grammar::syntax::GrammarSpec;
use anoa_grammar::{Grammar, lower_despite_errors};
use anoa_link::ModuleNames;
use anoa_link::names::{ModuleName, Namespace};
use anoa_scanner::syntax::ScannerSpec;
use serde_json::{Value, json};
use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

pub struct Model {
    run: anoa_codegen::pipeline::Run,
    group: Group,
    /// The file that the requests are about.
    pub file: FileId,
    pub is_scanner: bool,
    pub grammar: GrammarSpec,
    pub scanner: ScannerSpec,
    pub texts: Texts,
    /// In it, `error` stands for each symbol that is at fault.
    pub lowered: Grammar,
    /// The other grammars of the scanner, lowered.
    siblings: Vec<Grammar>,
    /// What the module calls things.
    pub names: Vec<ModuleName>,
    /// In the order of their places.
    pub mentions: Vec<Mention>,
    /// The `[name]` of each part of a rule that has one.
    labels: HashMap<Span, Span>,
    sets: OnceCell<Sets>,
}

impl Model {
    pub fn new(path: &Path, group: Group, workspace: &Workspace) -> Option<Self> {
        let mut run = workspace.new_run();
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
        let scanner = group.scanner.as_ref().and_then(|path| workspace.open(path, &mut run));
        let scanner = scanner
            .map(|it| run.read_scanner(it, language(evidence::of_scanner(&run, it))))
            .unwrap_or_default();
        let lower = |spec| {
            lower_despite_errors(spec, &run.sources, &run.limits, &mut Diagnostics::default())
                .0
                .grammar
        };
        let (lowered, lowered_siblings) = (lower(&grammar), siblings.iter().map(lower).collect());
        let mut model = Self {
            texts: workspace.texts(&run.sources),
            is_scanner: workspace.is_scanner(path),
            run,
            group,
            file,
            grammar,
            scanner,
            lowered,
            siblings: lowered_siblings,
            names: Vec::new(),
            mentions: Vec::new(),
            labels: HashMap::new(),
            sets: OnceCell::new(),
        };
        model.names = model.names_after(|_| {}, &model.scanner);
        model.mentions = index::mentions(&model, &siblings);
        let labels = model.mentions.iter().filter(|it| it.is_definition);
        model.labels = labels.filter_map(|it| Some((it.part?, it.span))).collect();
        Some(model)
    }

    /// The names that the module would have after a `change` to its grammars, and with this scanner.
    /// Of the scanner's other grammars, it knows the tokens.
    pub fn names_after(
        &self,
        change: impl Fn(&mut Grammar),
        scanner: &ScannerSpec,
    ) -> Vec<ModuleName> {
        let of = |grammar: &Grammar| {
            let mut grammar = grammar.clone();
            change(&mut grammar);
            let own = self.group.scanner.as_ref().map(|_| scanner);
            ModuleNames::new(Some((&grammar, &self.grammar.settings)), own).list(&grammar, scanner)
        };
        let adopted =
            self.siblings.iter().flat_map(of).filter(|it| it.namespace == Namespace::Token);
        of(&self.lowered).into_iter().chain(adopted).collect()
    }

    /// Whether the files that are not open are still what they were.
    pub fn is_current(&self, workspace: &Workspace) -> bool {
        let saved =
            |path| workspace.saved_text(path).map_or(String::new(), |it| it.content.clone());
        self.texts.0.iter().all(|it| workspace.is_open(&it.path) || saved(&it.path) == it.content)
    }

    /// A line with an error that has this word, where it is no mention.
    pub fn unread_use(&self, word: &str) -> Option<String> {
        let sources = self.sources();
        let errors =
            self.run.diagnostics.sorted().into_iter().filter(|it| it.severity == Severity::Error);
        errors.map(Diagnostic::span).find_map(|span| {
            let text = sources.text(span.file);
            let line = text[span.start..].lines().next()?;
            let is_unread = |(at, _): (usize, &str)| {
                let place = span.part(at..at + word.len());
                let is_whole = !text[..place.start].ends_with(is_word_char)
                    && !text[place.end..].starts_with(is_word_char);
                is_whole && self.mentions.binary_search_by_key(&place, |it| it.span).is_err()
            };
            line.match_indices(word)
                .any(is_unread)
                .then(|| format!("{}:{}", sources.name(span.file), sources.line(span)))
        })
    }

    /// That of its file, by which Rust code may refer to it.
    pub fn module_name(&self) -> &str {
        let first = self.group.grammar.as_ref().or(self.group.scanner.as_ref());
        first.and_then(|path| path.file_stem()?.to_str()).unwrap_or_default()
    }

    pub fn group(&self) -> &Group {
        &self.group
    }

    pub fn range(&self, span: Span) -> lsp_types::Range {
        self.texts.get(span.file).positions(span.range())
    }

    pub fn location(&self, span: Span, workspace: &Workspace) -> Value {
        json!({"uri": workspace.uri_of(&self.texts.get(span.file).path), "range": self.range(span)})
    }

    pub fn label_of(&self, part: Span) -> Option<Span> {
        self.labels.get(&part).copied()
    }

    pub fn sources(&self) -> &Sources {
        &self.run.sources
    }

    pub fn limits(&self) -> &Limits {
        &self.run.limits
    }

    pub fn text(&self) -> &str {
        self.sources().text(self.file)
    }

    pub fn sets(&self) -> &Sets {
        self.sets.get_or_init(|| Sets::new(&self.lowered))
    }

    pub fn in_file(&self) -> impl Iterator<Item = &Mention> {
        self.mentions.iter().filter(|mention| mention.span.file == self.file)
    }

    /// The cursor may also stand on the `$` of a name, or just after it.
    pub fn mention_at(&self, offset: usize) -> Option<&Mention> {
        let is_on_sigil = self.text()[offset..].starts_with(['$', '@']);
        let has = |at: usize| self.in_file().find(|it| it.span.range().contains(&at));
        has(offset).or(has(offset + 1).filter(|_| is_on_sigil)).or(has(offset.saturating_sub(1)))
    }

    pub fn mentions_of<'a>(&'a self, key: &'a Key) -> impl Iterator<Item = &'a Mention> {
        self.mentions.iter().filter(move |mention| mention.key == *key)
    }

    /// Visits this module, and each that knows the same thing from a file which they share. With each come
    /// its key for the thing, and the mentions that no earlier one has had.
    pub fn visit_everywhere(
        &self,
        key: &Key,
        workspace: &Workspace,
        mut visit: impl FnMut(&Self, &Key, Vec<&Mention>),
    ) {
        let (mut groups, mut places) = (BTreeSet::from([self.group.clone()]), BTreeSet::new());
        let mut enter = |model: &Self, key: &Key| {
            let place =
                |it: &Mention| (model.sources().name(it.span.file).to_owned(), it.span.start);
            visit(
                model,
                key,
                model.mentions_of(key).filter(|it| places.insert(place(it))).collect(),
            );
            model.place_in_each_file(key)
        };
        let mut open = enter(self, key);
        while let Some((path, offset)) = open.pop() {
            for group in
                workspace.groups_of(&path).into_iter().filter(|it| groups.insert(it.clone()))
            {
                let Some(model) = Self::new(&path, group, workspace) else { continue };
                let Some(mention) = model.mention_at(offset) else { continue };
                open.extend(enter(&model, &mention.key));
            }
        }
    }

    fn place_in_each_file(&self, key: &Key) -> Vec<(PathBuf, usize)> {
        let mut places = Vec::from_iter(self.mentions_of(key).map(|it| it.span));
        places.dedup_by_key(|span| span.file);
        places.iter().map(|span| (self.sources().name(span.file).into(), span.start)).collect()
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
