//! Every name that a module gives to its users and to the code in its specs.
//!
//! The emitter spells nothing of these by itself, so whoever has this table knows what a symbol is
//! called in Rust, and which names are taken. Where two things want one name, the later gets a `_`.

use super::TokenNames;
use anoa_base::math::{CollectVec, HashMap, HashSet, IdVec, PushAll};
use anoa_base::source::Diagnostic;
use anoa_grammar::syntax::Name;
use anoa_grammar::views::{KindView, Views};
use anoa_grammar::{Algorithm, FieldId, Grammar, Settings, TerminalId};
use anoa_rust as rust;
use anoa_scanner::syntax::ScannerSpec;

#[derive(Default)]
pub struct ModuleNames {
    /// The module's own types and modules.
    pub types: Vec<&'static str>,
    pub functions: Vec<Function>,
    /// The constant for each start condition.
    pub conditions: Vec<String>,
    /// `None` without a grammar.
    pub tokens: Option<TokenNames>,
    pub tree: Option<TreeNames>,
}

/// A function that parses.
pub struct Function {
    pub name: String,
    /// Counts among the grammar's start symbols.
    pub start: usize,
    /// Whether its name lacks that of the symbol.
    is_plain: bool,
    pub input: Input,
    pub output: Output,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Text,
    Reader,
    Tokens,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    UpToFirstError,
    Recovering,
    Tree,
    Completion,
}

/// The variants of `tree::Kind` and `tree::Field`.
pub struct TreeNames {
    /// A token has a kind if it has a variant of `Token`.
    pub tokens: IdVec<TerminalId, Option<String>>,
    /// By the grammar's names for them.
    pub nodes: HashMap<String, String>,
    pub fields: IdVec<FieldId, String>,
}

/// The types and methods of `ast`, in the order of the [`Views`].
pub struct ViewNames {
    pub kinds: Vec<String>,
    pub choices: Vec<String>,
    /// For each kind, its variant in an enum, and its methods.
    pub variants: Vec<String>,
    pub methods: Vec<Vec<String>>,
    /// For each start symbol whose view is that of another name.
    pub aliases: Vec<Option<String>>,
}

/// Where a name stands. It is unique there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    Types,
    /// Functions and constants.
    Values,
    Token,
    Kind,
    Field,
}

/// What a name is made from, as the specs spell it.
#[derive(Clone, PartialEq, Eq)]
pub enum NameSource {
    Fixed,
    /// A token, a nonterminal or a `%node`.
    Symbol(Name),
    Field(String),
    Condition(String),
}

pub struct ModuleName {
    pub namespace: Namespace,
    pub spelling: String,
    pub source: NameSource,
}

impl ModuleNames {
    pub fn new(grammar: Option<(&Grammar, &Settings)>, scanner: Option<&ScannerSpec>) -> Self {
        let mut names = Self { types: vec!["Error", "Span"], ..Self::default() };
        let mut inputs = Vec::new();
        if let Some(scanner) = scanner {
            names.types.push("Lexer");
            names.conditions =
                scanner.conditions.iter().map(|it| rust::identifier(&it.name.value)).collect_vec();
            inputs.push(Input::Text);
            inputs.push_all(scanner.options.stream.then_some(Input::Reader));
        }
        if let Some((grammar, settings)) = grammar {
            let tokens = TokenNames::new(grammar);
            names.types.push("Token");
            // Tokens come without the text that `yy.text` would need.
            if !grammar.reads_text() {
                inputs.push(Input::Tokens);
                names.types.extend((settings.algorithm == Algorithm::Lr).then_some("PushParser"));
                names.types.extend(scanner.and_then(|it| it.options.feed).map(|_| "Feeder"));
            }
            names.types.extend(settings.tree.map(|_| "tree"));
            names.types.extend(settings.has_views.then_some("ast"));
            names.functions = functions(grammar, &inputs, settings);
            names.tree = settings.tree.map(|_| TreeNames::new(grammar, &tokens));
            names.tokens = Some(tokens);
        }
        names
    }

    /// The types and functions whose names a spec may take for its own.
    pub fn plain(&self) -> impl Iterator<Item = &str> {
        let functions = self.functions.iter().filter(|it| it.input != Input::Tokens);
        self.types.iter().copied().chain(functions.map(|it| it.name.as_str()))
    }

    /// Refuses start symbols such as `a` and `a_reader`, which would both have a `parse_a_reader`.
    pub(super) fn check_functions(&self, grammar: &Grammar) -> Result<(), Diagnostic> {
        let mut owners = HashMap::default();
        for Function { name, start, .. } in &self.functions {
            let symbol = &grammar.nonterminals[grammar.starts[*start]];
            if let Some(other) = owners.insert(name, symbol) {
                let error = Diagnostic::error(
                    symbol.span,
                    format!("two start symbols would have a function `{name}`"),
                );
                return Err(error
                    .also(other.span, "this is the other")
                    .help("give one of them another name"));
            }
        }
        Ok(())
    }

    /// All of them, given the specs that they were made from. Specs that differ only in what they call
    /// things give lists that correspond, entry by entry.
    pub fn list(&self, grammar: &Grammar, scanner: &ScannerSpec) -> Vec<ModuleName> {
        let mut all = Vec::new();
        let mut add = |namespace, spelling: &str, source| {
            all.push(ModuleName { namespace, spelling: spelling.into(), source })
        };
        let word = |name: &str| NameSource::Symbol(Name::Word(name.into()));
        self.types.iter().for_each(|name| add(Namespace::Types, name, NameSource::Fixed));
        for Function { name, start, is_plain, .. } in &self.functions {
            let start = word(&grammar.name(grammar.starts[*start]));
            add(Namespace::Values, name, if *is_plain { NameSource::Fixed } else { start });
        }
        for (name, condition) in self.conditions.iter().zip(&scanner.conditions) {
            add(Namespace::Values, name, NameSource::Condition(condition.name.value.clone()));
        }
        let variants = self.tokens.iter().map(|it| (Namespace::Token, &it.variants));
        for (namespace, names) in
            variants.chain(self.tree.iter().map(|it| (Namespace::Kind, &it.tokens)))
        {
            for (name, token) in names.values().zip(grammar.terminals.values()) {
                name.iter()
                    .for_each(|it| add(namespace, it, NameSource::Symbol(token.name.clone())));
            }
        }
        if let Some(tree) = &self.tree {
            TreeNames::FIXED.iter().for_each(|name| add(Namespace::Kind, name, NameSource::Fixed));
            let mut seen = HashSet::default();
            for kind in grammar.node_kinds().filter(|&kind| seen.insert(kind)) {
                add(Namespace::Kind, &tree.nodes[kind], word(kind));
            }
            for (name, field) in tree.fields.values().zip(grammar.fields.values()) {
                add(Namespace::Field, name, NameSource::Field(field.clone()));
            }
        }
        all
    }
}

/// Those with the plain names, which parse the first start symbol; and then, if there are several start
/// symbols, those of each.
fn functions(grammar: &Grammar, inputs: &[Input], settings: &Settings) -> Vec<Function> {
    let has_tree = settings.tree.is_some();
    let family = |start: usize, suffix: &str| {
        let mut family = Vec::new();
        for &input in inputs {
            let stem = match input {
                Input::Text => format!("parse{suffix}"),
                Input::Reader => format!("parse{suffix}_reader"),
                Input::Tokens => format!("yyparse{suffix}"),
            };
            let outputs = [(Output::UpToFirstError, ""), (Output::Recovering, "_recovering")];
            let tree = (has_tree && input == Input::Text).then_some((Output::Tree, "_tree"));
            for (output, ending) in outputs.into_iter().chain(tree) {
                let (name, is_plain) = (format!("{stem}{ending}"), suffix.is_empty());
                family.push(Function { name, start, is_plain, input, output });
            }
        }
        if settings.completion.is_some() && inputs.contains(&Input::Text) {
            let (name, is_plain) = (format!("complete{suffix}"), suffix.is_empty());
            family.push(Function {
                name,
                start,
                is_plain,
                input: Input::Text,
                output: Output::Completion,
            });
        }
        family
    };
    let mut all = if grammar.starts.is_empty() { Vec::new() } else { family(0, "") };
    let mut taken = HashSet::default();
    for (number, &start) in grammar.starts.iter().enumerate().filter(|_| grammar.starts.len() > 1) {
        let mut suffix = rust::identifier(&format!("_{}", grammar.name(start)));
        // These would read as other functions, whether or not the module has those.
        while suffix.ends_with("_recovering")
            || suffix == "_reader"
            || (suffix.ends_with("_tree") && has_tree)
            || !taken.insert(suffix.clone())
        {
            suffix.push('_');
        }
        all.push_all(family(number, &suffix));
    }
    all
}

impl TreeNames {
    /// The kinds of skipped text and of errors.
    pub const FIXED: [&str; 2] = ["Skipped", "error"];

    fn new(grammar: &Grammar, names: &TokenNames) -> Self {
        let kinds = &mut HashSet::from_iter(Self::FIXED.map(String::from));
        let (mut tokens, mut nodes) = (names.variants.clone(), HashMap::default());
        let (end, others) = tokens.as_mut_slice().split_at_mut(1);
        others.iter_mut().flatten().for_each(|name| *name = unique(name.clone(), kinds));
        for kind in grammar.node_kinds() {
            if !nodes.contains_key(kind) {
                nodes.insert(kind.clone(), unique(rust::identifier(kind), kinds));
            }
        }
        end.iter_mut().flatten().for_each(|name| *name = unique(name.clone(), kinds));
        let taken = &mut HashSet::default();
        let fields = grammar.fields.values().map(|name| unique(rust::identifier(name), taken));
        Self { tokens, nodes, fields: fields.collect() }
    }
}

impl ViewNames {
    pub fn new(grammar: &Grammar, views: &Views) -> Self {
        let (types, variants) = (&mut HashSet::default(), &mut HashSet::default());
        let choices =
            views.choices.iter().map(|it| unique(camel_case(&it.name), types)).collect_vec();
        let kind = |name: String| {
            unique(if choices.contains(&name) { name + "Node" } else { name }, types)
        };
        let own = || views.kinds.iter().map(|it| camel_case(&it.name));
        let kinds = own().map(kind).collect_vec();
        let methods = |kind: &KindView| {
            let taken = &mut HashSet::from_iter(["node", "cast", "yy_of"].map(String::from));
            kind.children.iter().map(|it| unique(rust::identifier(&it.name), taken)).collect_vec()
        };
        let starts = grammar.starts.iter().map(|&start| camel_case(&grammar.name(start)));
        Self {
            kinds,
            choices,
            variants: own().map(|name| unique(name, variants)).collect_vec(),
            methods: views.kinds.iter().map(methods).collect_vec(),
            aliases: starts.map(|name| types.insert(name.clone()).then_some(name)).collect_vec(),
        }
    }
}

/// `IfElse` for `if_else`.
fn camel_case(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    let name = String::from_iter(words.map(|word| word[..1].to_uppercase() + &word[1..]));
    rust::identifier(&if name.starts_with(char::is_alphabetic) { name } else { format!("N{name}") })
}

/// `name`, with as many `_` as it needs to be none of those that are `taken`. Then it is one of them.
pub(super) fn unique(mut name: String, taken: &mut HashSet<String>) -> String {
    while !taken.insert(name.clone()) {
        name = name.trim_start_matches("r#").to_owned() + "_";
    }
    name
}
