//! The editor's files, and which specs belong together.

use super::text::{Text, Texts};
use super::uri::{path_of, uri_of};
use crate::cargo::files_below;
use crate::commands::is_scanner;
use anoa_base::code::Language;
use anoa_base::limits::{Limit, Limits};
use anoa_base::source::{FileId, Sources, normal};
use anoa_codegen::output::read_spec;
use anoa_codegen::pipeline::Run;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
pub struct Workspace {
    pub limits: Limits,
    /// Counts the changes.
    pub version: u64,
    pub root: PathBuf,
    pub checks_on_save: bool,
    /// The setting `rustAnalyzer`: a program, or whether to use the usual one.
    analyzer: Value,
    /// The setting `pairs`: a grammar and its scanner.
    pairs: Vec<[PathBuf; 2]>,
    documents: BTreeMap<PathBuf, Arc<Document>>,
    /// Further specs that may include a file.
    far_specs: Vec<PathBuf>,
}

struct Document {
    uri: String,
    /// The editor's own count.
    version: Option<i64>,
    text: String,
    is_scanner: bool,
}

/// The specs of one module.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group {
    pub grammar: Option<PathBuf>,
    pub scanner: Option<PathBuf>,
    /// The other grammars of the scanner.
    pub siblings: Vec<PathBuf>,
}

impl Workspace {
    pub fn new(limits: Limits) -> Self {
        let (root, analyzer, pairs, documents, far_specs) = Default::default();
        Self {
            limits,
            version: 0,
            root,
            checks_on_save: true,
            analyzer,
            pairs,
            documents,
            far_specs,
        }
    }

    pub fn configure(&mut self, settings: &Value) {
        if let Ok(pairs) = serde_json::from_value::<Vec<[PathBuf; 2]>>(settings["pairs"].clone()) {
            self.pairs = pairs
                .into_iter()
                .map(|pair| pair.map(|path| normal(&self.root.join(path))))
                .collect();
        }
        self.checks_on_save = settings["checkOnSave"].as_bool().unwrap_or(self.checks_on_save);
        settings.get("rustAnalyzer").inspect(|&it| self.analyzer = it.clone());
    }

    /// The rust-analyzer to ask, if any. It runs build scripts, as Cargo does.
    pub fn analyzer(&self) -> Option<String> {
        let usual = || std::env::var("RUST_ANALYZER").unwrap_or("rust-analyzer".into());
        let named = self.analyzer.as_str().filter(|it| !it.is_empty());
        (self.checks_on_save && self.analyzer != false)
            .then(|| named.map_or_else(usual, Into::into))
    }

    /// A copy in which a spec has another text.
    pub fn with_text(&self, path: &Path, text: String) -> Self {
        let (mut copy, uri, is_scanner) = (self.clone(), self.uri_of(path), self.is_scanner(path));
        copy.documents
            .insert(path.into(), Document { uri, version: None, text, is_scanner }.into());
        copy
    }

    /// `document` is the protocol's: a URI, a version, and when it is opened a language.
    pub fn edit(&mut self, document: &Value, text: String) {
        let (uri, version) =
            (document["uri"].as_str().unwrap_or_default(), document["version"].as_i64());
        let path = path_of(uri);
        let named = document["languageId"].as_str().map(|language| language.ends_with("lex"));
        let is_scanner = is_scanner(&path).or(named).unwrap_or_else(|| self.is_scanner(&path));
        self.documents
            .insert(path, Arc::new(Document { uri: uri.into(), version, text, is_scanner }));
    }

    pub fn close(&mut self, path: &Path) {
        self.documents.remove(path);
    }

    pub fn is_open(&self, path: &Path) -> bool {
        self.documents.contains_key(path)
    }

    /// An open file keeps the editor's spelling.
    pub fn uri_of(&self, path: &Path) -> String {
        self.documents.get(path).map_or_else(|| uri_of(path), |document| document.uri.clone())
    }

    pub fn version_of(&self, path: &Path) -> Option<i64> {
        self.documents.get(path)?.version
    }

    /// The editor's name for a file that another program has reached by way of a link.
    pub fn as_opened(&self, path: &Path) -> PathBuf {
        let (real, short) = (fs::canonicalize(path).ok(), normal(path));
        let is_same = |other: &&PathBuf| real.is_some() && fs::canonicalize(other).ok() == real;
        let mut names =
            [&short].into_iter().filter(|it| self.is_open(it)).chain(self.documents.keys());
        let below_root = || {
            Some(
                self.root
                    .join(real.as_ref()?.strip_prefix(fs::canonicalize(&self.root).ok()?).ok()?),
            )
        };
        names.find(is_same).cloned().or_else(below_root).unwrap_or(short.clone())
    }

    /// The file as it is now: in the editor if it is open, or else on the disk.
    pub fn text(&self, path: &Path) -> Option<Arc<Text>> {
        match self.documents.get(path) {
            Some(document) => self.decode(path, document.text.as_bytes(), true),
            None => self.saved_text(path),
        }
    }

    pub fn saved_text(&self, path: &Path) -> Option<Arc<Text>> {
        self.decode(path, &read_spec(path, self.limits.get(Limit::SpecSize) + 1).ok()?, false)
    }

    pub fn decode(&self, path: &Path, bytes: &[u8], is_open: bool) -> Option<Arc<Text>> {
        let mut run = Run::new(self.limits.clone());
        let file = run.add_file(&path.display().to_string(), bytes)?;
        Some(Text::new(&run.sources, file, is_open).into())
    }

    pub fn texts(&self, sources: &Sources) -> Texts {
        let text =
            |file| Text::new(sources, file, self.is_open(sources.name(file).as_ref())).into();
        Texts(sources.ids().map(text).collect())
    }

    pub fn is_scanner(&self, path: &Path) -> bool {
        self.documents.get(path).map(|it| it.is_scanner).or(is_scanner(path)).unwrap_or(false)
    }

    /// A copy that looks in all folders for the specs that include a file. That is too slow for each keystroke.
    pub fn widened(&self) -> Self {
        let mut far_specs = files_below([self.root.clone()]);
        far_specs.retain(|path| is_spec(path));
        Self { far_specs, ..self.clone() }
    }

    /// Another name under which a spec of the workspace has this file: a link, or what one leads to.
    pub fn other_name(&self, path: &Path) -> Option<&PathBuf> {
        let real = fs::canonicalize(path).ok()?;
        self.far_specs
            .iter()
            .find(|&other| other != path && fs::canonicalize(other).is_ok_and(|it| it == real))
    }

    /// Those of all open files.
    pub fn groups(&self) -> BTreeSet<Group> {
        self.documents.keys().flat_map(|path| self.groups_of(path)).collect()
    }

    pub fn group_of(&self, path: &Path) -> Group {
        self.group_around(self.outermost(path).pop().unwrap_or(path.to_owned()))
    }

    /// The groups of all specs that include this one, or else its own.
    pub fn groups_of(&self, path: &Path) -> Vec<Group> {
        self.outermost(path).into_iter().map(|own| self.group_around(own)).collect()
    }

    fn group_around(&self, own: PathBuf) -> Group {
        let is_scanner = self.is_scanner(&own);
        let paired = self.pairs.iter().find(|pair| pair.contains(&own));
        let partner = paired
            .map(|pair| pair[usize::from(!is_scanner)].clone())
            .or_else(|| self.partner(&own));
        let (grammar, scanner) =
            if is_scanner { (partner, Some(own)) } else { (Some(own), partner) };
        let shares = |[other, its]: &&[PathBuf; 2]| {
            Some(its) == scanner.as_ref() && Some(other) != grammar.as_ref()
        };
        let siblings = self.pairs.iter().filter(shares).map(|[other, _]| other.clone()).collect();
        Group { grammar, scanner, siblings }
    }

    /// A run in which an `%include` finds what has not been saved.
    pub fn new_run(&self) -> Run {
        let mut run = Run::new(self.limits.clone());
        for (path, document) in &self.documents {
            run.unheard(|run| run.add_file(&path.display().to_string(), document.text.as_bytes()));
        }
        run
    }

    pub fn open(&self, path: &Path, run: &mut Run) -> Option<FileId> {
        let name = path.display().to_string();
        let known = run.sources.ids().find(|&file| run.sources.name(file) == name);
        known.or_else(|| {
            run.add_file(&name, &read_spec(path, self.limits.get(Limit::SpecSize) + 1).ok()?)
        })
    }

    /// The spec of the other kind with the same name, or else the only one beside the only one of this kind.
    fn partner(&self, path: &Path) -> Option<PathBuf> {
        let mut specs = self.specs_in(path.parent()?);
        specs.retain(|other| !self.pairs.as_flattened().contains(other));
        let is_other_kind = |other: &&PathBuf| self.is_scanner(other) != self.is_scanner(path);
        if let Some(namesake) =
            specs.iter().filter(is_other_kind).find(|it| it.file_stem() == path.file_stem())
        {
            return Some(namesake.clone());
        }
        /// A folder with more specs than this has no lone pair among them.
        const MOST: usize = 20;
        let roots = Vec::from_iter(
            specs.iter().filter(|&it| specs.len() <= MOST && self.outermost(it).contains(it)),
        );
        roots.iter().copied().find(is_other_kind).filter(|_| roots.len() == 2).cloned()
    }

    /// The specs that include this one and are included by no other, or else this one. They are looked
    /// for among the open files, and in the folders from here up to the workspace's.
    fn outermost(&self, path: &Path) -> Vec<PathBuf> {
        let folders = path.ancestors().skip(1).enumerate();
        let folders = folders.take_while(|(up, folder)| *up == 0 || folder.starts_with(&self.root));
        let mut others = BTreeSet::from_iter(folders.flat_map(|(_, folder)| self.specs_in(folder)));
        others.extend(self.documents.keys().chain(&self.far_specs).cloned());
        others.retain(|other| other != path && self.is_scanner(other) == self.is_scanner(path));
        let outer = others.into_iter().map(|other| (self.included_by(&other), other));
        let outer =
            Vec::from_iter(outer.filter(|(included, _)| included.iter().any(|it| it == path)));
        let is_inner = |spec: &&PathBuf| outer.iter().any(|(included, _)| included.contains(spec));
        let roots =
            Vec::from_iter(outer.iter().map(|it| &it.1).filter(|it| !is_inner(it)).cloned());
        if roots.is_empty() { vec![path.to_owned()] } else { roots }
    }

    fn included_by(&self, path: &Path) -> Vec<PathBuf> {
        let saved = || {
            String::from_utf8_lossy(&read_spec(path, 1 << 24).unwrap_or_default())
                .contains("%include")
        };
        let may_include =
            self.documents.get(path).map_or_else(saved, |it| it.text.contains("%include"));
        let mut run = may_include.then(|| self.new_run());
        let Some((file, run)) = run.as_mut().and_then(|run| Some((self.open(path, run)?, run)))
        else {
            return Vec::new();
        };
        let includes = match self.is_scanner(path) {
            true => run.read_scanner(file, Language::Rust).includes,
            false => run.read_grammar(file, Language::Rust).includes,
        };
        includes.files().map(|file| run.sources.name(file).into()).collect()
    }

    fn specs_in(&self, folder: &Path) -> Vec<PathBuf> {
        let saved = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let open = self.documents.keys().filter(|path| path.parent() == Some(folder)).cloned();
        BTreeSet::from_iter(saved.filter(|path| is_spec(path)).chain(open)).into_iter().collect()
    }
}

fn is_spec(path: &Path) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    is_scanner(path).is_some() && !is_hidden && !path.to_string_lossy().ends_with("bnf")
}
