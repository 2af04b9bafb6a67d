//! Renaming, which is refused where the new name would mean something else.
//!
//! The module's names are made anew for the renamed specs. Code follows wherever one differs, and that
//! may be another symbol's: without an `a_b`, the variant of `a-b` loses its last `_`.

use super::code_names::{CodeNames, bare_words};
use super::index::{Key, Mention, symbol};
use super::model::Model;
use super::project::Workspace;
use super::text::Edit;
use anoa_base::code::Language;
use anoa_base::code::lex::is_word_char;
use anoa_base::source::Span;
use anoa_grammar::syntax::{Declaration, Name};
use anoa_grammar::{Grammar, is_predefined};
use anoa_link::names::ModuleName;
use anoa_scanner::syntax::ScannerSpec;
use lsp_types as lsp;
use std::collections::{BTreeMap, BTreeSet, HashSet};

pub fn rename(
    model: &Model,
    offset: usize,
    name: &str,
    workspace: &Workspace,
) -> Result<Vec<Edit>, String> {
    let Mention { key, .. } =
        renamed(model, offset).ok_or("there is nothing here that the specs define")?;
    if !name.chars().all(is_word_char) || !name.starts_with(|c: char| !c.is_numeric()) {
        return Err(format!("`{name}` is no name: it takes letters, digits and `_`"));
    } else if old_name(model, key) == name {
        return Ok(Vec::new());
    }
    // Modules that share a file have the same edits for it.
    let (mut edits, mut refusal, workspace) = (BTreeMap::new(), None, &workspace.widened());
    model.visit_everywhere(key, workspace, |model, key, _| {
        let names = new_names(model, key, name);
        if is_taken_in_specs(model, key, name) || is_taken_in_module(model, &names, name) {
            refusal = Some(format!("`{name}` is taken"));
        } else if let Some(place) = model.unread_use(old_name(model, key)) {
            refusal =
                Some(format!("mend {place} first: it cannot be read, and may have this name"));
        }
        for mention in &model.mentions {
            let (span, spelling) = match mention.module_name {
                Some(number) if names[number].spelling != model.names[number].spelling => {
                    in_code(model, mention.span, &names[number].spelling)
                }
                None if mention.key == *key && mention.is_name => (mention.span, name),
                _ => continue,
            };
            let place = model.texts.place(span);
            edits.insert((place.text.path.clone(), span.start), (place, spelling.to_owned()));
        }
    });
    let files = BTreeSet::from_iter(edits.keys().map(|(path, _)| path));
    let linked = files
        .into_iter()
        .find_map(|path| Some((path.display(), workspace.other_name(path)?.display())));
    let refusal = refusal.or(linked.map(|(one, other)| {
        format!("{one} and {other} are one file, which renaming cannot follow")
    }));
    refusal.map_or_else(|| Ok(edits.into_values().collect()), Err)
}

pub fn renamed_range(model: &Model, offset: usize) -> Option<lsp::Range> {
    renamed(model, offset).map(|mention| model.range(mention.span))
}

/// What the specs do not define, such as `error` or `INITIAL`, cannot be renamed.
fn renamed(model: &Model, offset: usize) -> Option<&Mention> {
    model.mention_at(offset).filter(|it| it.is_name && !model.definitions(&it.key).is_empty())
}

fn old_name<'a>(model: &'a Model, key: &'a Key) -> &'a str {
    match key {
        Key::Symbol(Name::Word(name))
        | Key::Node(name)
        | Key::Field(name)
        | Key::Pattern(name)
        | Key::Condition(name) => name,
        Key::Label(span) | Key::Parameter(span) | Key::Part(span) => model.sources().slice(*span),
        Key::Symbol(_) => "",
    }
}

/// They correspond to the model's own.
fn new_names(model: &Model, key: &Key, name: &str) -> Vec<ModuleName> {
    let replace = |own: &mut String| {
        if own == old_name(model, key) {
            *own = name.into();
        }
    };
    let (options, conditions) = (model.scanner.options.clone(), model.scanner.conditions.clone());
    let mut scanner = ScannerSpec { options, conditions, ..ScannerSpec::default() };
    if let Key::Condition(_) = key {
        scanner.conditions.iter_mut().for_each(|it| replace(&mut it.name.value));
    }
    let change = |grammar: &mut Grammar| match key {
        Key::Field(_) => grammar.fields.as_mut_slice().iter_mut().for_each(replace),
        Key::Symbol(_) | Key::Node(_) => {
            for token in grammar.terminals.as_mut_slice() {
                if let Name::Word(own) = &mut token.name {
                    replace(own);
                }
            }
            let symbols = grammar.nonterminals.as_mut_slice().iter_mut();
            symbols.flat_map(|it| it.node.iter_mut().chain([&mut it.name])).for_each(replace);
            grammar
                .rules
                .as_mut_slice()
                .iter_mut()
                .flat_map(|rule| &mut rule.node)
                .for_each(replace);
        }
        _ => {}
    };
    model.names_after(change, &scanner)
}

fn is_taken_in_specs(model: &Model, key: &Key, name: &str) -> bool {
    let is_defined = |key| !model.definitions(&key).is_empty();
    let is_local = |key: &Key| matches!(key, Key::Label(_) | Key::Field(_) | Key::Parameter(_));
    let is_in_a_rule = || {
        let mut heads = Vec::from_iter(model.grammar.definitions.iter().map(|rule| rule.name.span));
        heads.sort();
        let rule_of = |span: Span| (span.file, heads.partition_point(|&head| head <= span));
        let is_in_rules = |it: &&Mention| it.is_name && it.module_name.is_none();
        let rules = HashSet::<_>::from_iter(
            model.mentions_of(key).filter(is_in_rules).map(|it| rule_of(it.span)),
        );
        let mut rivals = model
            .mentions
            .iter()
            .filter(is_in_rules)
            .filter(|it| is_local(key) || is_local(&it.key));
        rivals.any(|it| model.sources().slice(it.span) == name && rules.contains(&rule_of(it.span)))
    };
    let is_in_a_type = || {
        let declared = model.grammar.declarations.iter().flat_map(Declaration::symbols);
        let tags = declared.filter(|it| it.parameters.is_empty()).flat_map(|it| &it.tag);
        tags.flat_map(bare_words).any(|word| word.value == name)
    };
    match key {
        Key::Pattern(_) => is_defined(Key::Pattern(name.into())),
        Key::Condition(_) => name == "INITIAL" || is_defined(Key::Condition(name.into())),
        Key::Symbol(_) | Key::Node(_) => {
            is_predefined(name)
                || is_defined(symbol(name))
                || is_defined(Key::Node(name.into()))
                || is_in_a_rule()
        }
        Key::Field(_) => is_defined(Key::Field(name.into())) || is_in_a_rule(),
        Key::Parameter(_) => is_in_a_rule() || is_in_a_type(),
        Key::Label(_) | Key::Part(_) => is_in_a_rule(),
    }
}

/// Whether one of the `new` names has to give way to another, or meets a name of the author's.
fn is_taken_in_module(model: &Model, new: &[ModuleName], name: &str) -> bool {
    if new.len() != model.names.len() {
        return true;
    }
    let code = CodeNames::new(model);
    let present =
        HashSet::<_>::from_iter(model.names.iter().map(|it| (it.namespace, &it.spelling)));
    let underscores = |text: &str| text.len() - text.trim_end_matches('_').len();
    let mut renamed = model.names.iter().zip(new).filter(|(old, new)| old.source != new.source);
    renamed.any(|(old, new)| {
        old.spelling != new.spelling
            && (present.contains(&(new.namespace, &new.spelling))
                || underscores(&new.spelling) > underscores(name)
                || code.is_taken(new.namespace, &new.spelling, &old.spelling))
    })
}

/// Only Rust has an `r#`, which is replaced too.
fn in_code<'a>(model: &Model, span: Span, spelling: &'a str) -> (Span, &'a str) {
    let is_scanners = model.scanner.code().any(|code| code.span.file == span.file);
    let language = if is_scanners { model.scanner.language } else { model.grammar.language };
    match (language, model.sources().text(span.file)[..span.start].strip_suffix("r#")) {
        (Language::C, _) => (span, spelling.trim_start_matches("r#")),
        (_, Some(before)) => (Span { start: before.len(), ..span }, spelling),
        (_, None) => (span, spelling),
    }
}
