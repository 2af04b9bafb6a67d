//! Takes out of a grammar what a `.y` file has no notation for, and resolves its names.

pub mod features;
mod levels;
mod macros;

use super::names::Names;
use super::syntax::{Binding, File, Item, Kind, Rule, Symbol, Terminal};
use anoa_base::limits::Limits;
use anoa_base::source::{Diagnostic, Sources, counted};
use std::collections::{HashMap, HashSet};

pub fn simplify(
    file: &mut File,
    names: &mut Names,
    sources: &Sources,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    resolve(file)?;
    refuse_choices(file)?;
    let levels = std::mem::take(&mut file.rules).into_iter().map(|rule| levels::split(rule, names));
    file.rules = levels.collect::<Result<Vec<_>, _>>()?.concat();
    macros::specialise(file, names, sources, limits)?;
    match file.rules.iter().any(|it| it.export.is_some()) {
        true => Ok(()),
        false => Err(Diagnostic::error(file.span, "this grammar has no `pub` rule")),
    }
}

fn as_comment(text: &str) -> Vec<String> {
    super::action::unindented(text).lines().map(|line| format!("// {line}")).collect()
}

/// Tells rules from parameters and from terminals without quotes.
fn resolve(file: &mut File) -> Result<(), Diagnostic> {
    let mut rules = HashMap::new();
    for rule @ Rule { name, parameters, span, export, .. } in &file.rules {
        if let Some((_, first)) = rules.insert(name.clone(), (parameters.len(), *span)) {
            return Err(Diagnostic::error(*span, format!("`{name}` is defined twice"))
                .also(first, "the first"));
        } else if export.is_some() && (rule.is_inline() || !parameters.is_empty()) {
            return Err(Diagnostic::error(*span, "a macro or an inline rule cannot be `pub`"));
        }
    }
    let matched = file.rungs.iter().flatten().flat_map(|it| &it.terminal);
    let terminals = HashSet::<&Terminal>::from_iter(
        matched.chain(file.conversions.iter().map(|it| &it.terminal)),
    );
    let mut first_error = None;
    for Rule { parameters, alternatives, .. } in &mut file.rules {
        for alternative in alternatives {
            alternative.rewrite(&mut |symbol| {
                let Kind::Call(name, arguments) = &symbol.kind else { return };
                let terminal = Terminal::Bare(name.clone());
                let message = match rules.get(name) {
                    _ if arguments.is_empty() && parameters.contains(name) => {
                        return symbol.kind = Kind::Parameter(name.clone());
                    }
                    Some(&(count, _)) if count == arguments.len() => return,
                    Some(&(count, _)) => format!("`{name}` takes {}", counted(count, "argument")),
                    None if arguments.is_empty() && terminals.contains(&terminal) => {
                        return symbol.kind = Kind::Terminal(terminal);
                    }
                    None => format!("`{name}` is not defined"),
                };
                first_error.get_or_insert(Diagnostic::error(symbol.span, message));
            });
        }
    }
    first_error.map_or(Ok(()), Err)
}

/// In `List<<X>>` the brackets go wherever the parameter stands. They are dropped, so they must choose nothing there.
fn refuse_choices(file: &File) -> Result<(), Diagnostic> {
    for (name, at, span) in &file.chosen_arguments {
        for (rule, alternative) in file.alternatives().filter(|it| it.0.name == *name) {
            let is_it = |symbol: &Symbol| matches!(&symbol.kind, Kind::Parameter(own) if rule.parameters.get(*at) == Some(own));
            let chooses = |items: &[Item]| {
                let has_names = items.iter().any(|it| matches!(it.binding, Binding::Named(..)));
                items.len() > 1
                    && !has_names
                    && items.iter().any(|it| it.binding == Binding::None && is_it(&it.symbol))
            };
            let is_within = alternative.symbols().any(|symbol| match &symbol.kind {
                Kind::Group(items) => chooses(items),
                Kind::Call(_, arguments) => arguments.iter().any(is_it),
                _ => false,
            });
            if is_within || chooses(&alternative.items) {
                let error = Diagnostic::error(*span, "an argument cannot choose itself with `<…>`");
                return Err(
                    error.also(alternative.span, "put the brackets around the parameter here")
                );
            }
        }
    }
    Ok(())
}
