//! Which of the module's names the spec's code sees.
//!
//! Mostly both share one Rust module. If the spec has its own `Token`, or wants no prelude, all of it goes into an inner
//! module, where ours is declared as `YyToken`. The outer one exports that under its plain name.

use super::{LoadedGrammar, LoadedScanner, ModuleNames};
use anoa_base::code::{Code, Edit};
use anoa_base::math::CollectVec;
use anoa_rust::Item;

#[derive(Default)]
pub struct Scope {
    pub is_nested: bool,
    /// The plain names that do not mean the module's types and functions in the spec's code.
    hidden: Vec<String>,
    /// How many modules above the generated one the spec's `super::` paths reach.
    pub reach: usize,
}

impl Scope {
    pub fn new(
        grammar: Option<&LoadedGrammar>,
        scanner: Option<&LoadedScanner>,
        names: &ModuleNames,
    ) -> Self {
        let blocks =
            grammar.iter().map(|it| &it.code.items).chain(scanner.iter().map(|it| &it.code.items));
        let items = blocks.flatten().flat_map(|block| &block.items).collect_vec();
        let code = all_code(grammar, scanner);
        let has_no_prelude = grammar.is_some_and(|it| it.spec.settings.has_no_prelude);
        let hides = |item: &Item, name: &str| match names.types.contains(&name) {
            true => item.names.iter().any(|own| own.value == name),
            // A module or a macro may have the name of a function.
            false if item.import.is_some() => item.declares(name) && !starts_path(&code, name),
            false => item.value.as_deref() == Some(name),
        };
        let is_hidden = |name: &&str| {
            has_no_prelude
                || items.iter().any(|item| hides(item, name))
                || grammar.iter().flat_map(|it| &it.code.generics).any(|it| it.name == *name)
        };
        let hidden = names.plain().filter(is_hidden).map(String::from).collect_vec();
        if hidden.is_empty() {
            return Self::default();
        }
        let reach = code.iter().map(|code| outward_paths(code).0).max().unwrap_or(0);
        Self { is_nested: true, hidden, reach }
    }

    /// Whether this plain name means the module's own in the spec's code.
    pub fn sees(&self, name: &str) -> bool {
        !self.hidden.iter().any(|own| own == name)
    }

    /// What the module's type or function is declared as.
    pub fn declared(&self, name: &str) -> String {
        if self.is_nested { reserved(name) } else { name.to_owned() }
    }

    /// The edits that keep the `pub(super)` items of this code visible where they were.
    pub fn edits(&self, code: &Code) -> Vec<Edit> {
        if self.is_nested { outward_paths(code).1 } else { Vec::new() }
    }
}

/// The name that a spec cannot hide: `YyToken`, `yy_parse`.
pub fn reserved(name: &str) -> String {
    match name {
        _ if name.starts_with("yy") => name.to_owned(),
        _ if name.starts_with(char::is_uppercase) => format!("Yy{name}"),
        _ => format!("yy_{name}"),
    }
}

fn all_code<'a>(
    grammar: Option<&'a LoadedGrammar>,
    scanner: Option<&'a LoadedScanner>,
) -> Vec<&'a Code> {
    let mut all = Vec::new();
    if let Some(LoadedGrammar { spec, grammar, .. }) = grammar {
        all.extend(spec.prologue.iter().chain(&spec.epilogue).chain(spec.rust_declarations()));
        all.extend(grammar.actions.values().map(|action| &action.code));
        all.extend(grammar.terminals.values().flat_map(|token| &token.repair_value));
        all.extend(spec.error_type.iter().flat_map(|it| &it.conversion));
    }
    if let Some(LoadedScanner { spec, .. }) = scanner {
        all.extend(spec.code().chain(spec.rust_declarations()));
    }
    all
}

fn starts_path(code: &[&Code], name: &str) -> bool {
    code.iter().filter(|code| code.has_word(name)).any(|code| {
        let goes_on = |end: usize| ["::", "!"].iter().any(|it| code.text[end..].starts_with(it));
        code.lexemes().iter().any(|it| it.is(name) && goes_on(it.end()))
    })
}

/// How far its `super::` paths lead out of the module, and the edits for the visibilities that do.
fn outward_paths(code: &Code) -> (usize, Vec<Edit>) {
    let (mut reach, mut edits) = (0, Vec::new());
    let lexemes = if code.has_word("super") { code.lexemes() } else { Vec::new() };
    // For each brace that is open, whether it is a module's.
    let (mut braces, mut supers) = (Vec::new(), 0_usize);
    for (at, lexeme) in lexemes.iter().enumerate() {
        let before = |count: usize, text| at >= count && lexemes[at - count].is(text);
        match lexeme.text {
            "{" => braces.push(before(2, "mod")),
            "}" => _ = braces.pop(),
            _ => {}
        }
        supers = match lexeme.text {
            "super" => supers + 1,
            ":" | "::" => supers,
            _ => 0,
        };
        let beyond = supers.saturating_sub(braces.iter().filter(|&&is_module| is_module).count());
        if beyond > 0 && before(1, "(") && before(2, "pub") {
            edits.push((lexeme.start..lexeme.end(), "crate".into()));
        } else {
            reach = reach.max(beyond);
        }
    }
    (reach, edits)
}
