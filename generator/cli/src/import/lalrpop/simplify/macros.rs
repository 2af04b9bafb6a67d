//! Macros with conditions: a rule for each string that they are given. `Term<"any">` becomes `Term_any`.
//!
//! A parameter *decides* if a condition tests it, or if it is passed on to one that decides. The others stay parameters.
//! What is never used goes, since a terminal there is no token.

use super::as_comment;
use crate::import::lalrpop::names::{Names, mentions};
use crate::import::lalrpop::syntax::{Condition, File, Kind, Rule, Symbol, Terminal};
use anoa_base::limits::{Limit, Limits};
use anoa_base::source::{Diagnostic, Sources};
use std::collections::{HashMap, HashSet};

/// The names of rules, each with the number of a parameter.
type Parameters = HashSet<(String, usize)>;

pub fn specialise(
    file: &mut File,
    names: &mut Names,
    sources: &Sources,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    drop_unused_parameters(file);
    let deciding = deciding(file)?;
    let decides = |rule: &str, at: usize| deciding.contains(&(rule.to_owned(), at));
    let numbers =
        HashMap::<&str, usize>::from_iter(file.rules.iter().map(|it| it.name.as_str()).zip(0..));
    // Each rule to write: the number of the one that it is made of, its strings, and its name.
    let plain = file.rules.iter().enumerate().filter(|(_, it)| it.parameters.is_empty());
    let mut wanted =
        Vec::from_iter(plain.map(|(number, it)| (number, Vec::new(), it.name.clone())));
    let (mut known, mut made) = (HashMap::new(), Vec::new());
    while let Some((number, strings, name)) = wanted.get(made.len()).cloned() {
        let template = &file.rules[number];
        if made.len() >= limits.get(Limit::Rules) {
            return Err(limits.refusal(
                Limit::Rules,
                template.span,
                "the grammar has too many rules",
            ));
        }
        let (fixed, free): (Vec<_>, Vec<_>) =
            template.parameters.iter().enumerate().partition(|it| decides(&template.name, it.0));
        let strings =
            HashMap::<&String, String>::from_iter(fixed.into_iter().map(|it| it.1).zip(strings));
        let parameters = free.into_iter().map(|it| it.1.clone()).collect();
        let mut rule = Rule { name, parameters, alternatives: Vec::new(), ..template.clone() };
        for mut alternative in template.alternatives.iter().cloned() {
            if let Some(condition) = alternative.condition.take()
                && !holds(&condition, &strings[&condition.parameter])?
            {
                continue;
            }
            let mut outcome = Ok(());
            alternative.rewrite(&mut |symbol| match &mut symbol.kind {
                Kind::Parameter(name) if strings.contains_key(name) => {
                    symbol.kind = Kind::Terminal(Terminal::Quoted(strings[name].clone()))
                }
                Kind::Call(name, arguments) => {
                    match take_strings(arguments, |at| decides(name, at)) {
                        Ok(_) if file.rules[numbers[name.as_str()]].parameters.is_empty() => {}
                        Ok(given) => {
                            let number = numbers[name.as_str()];
                            let own = known.entry((number, given.clone())).or_insert_with(|| {
                                let own = match given.is_empty() {
                                    true => name.clone(),
                                    false => names.fresh(&format!("{name}_{}", given.join("_"))),
                                };
                                wanted.push((number, given, own.clone()));
                                own
                            });
                            name.clone_from(own);
                        }
                        Err(error) => outcome = Err(error),
                    }
                }
                _ => {}
            });
            outcome?;
            rule.alternatives.push(alternative);
        }
        made.push((number, rule));
    }
    made.sort_by_key(|it| it.0);
    let (mut made, mut waiting) = (made.into_iter().peekable(), Vec::new());
    for (number, template) in std::mem::take(&mut file.rules).into_iter().enumerate() {
        waiting.extend(template.comments.before);
        if made.peek().is_none_or(|it| it.0 != number) {
            waiting.extend(as_comment(sources.slice(template.extent)));
        }
        while let Some((_, mut rule)) = made.next_if(|it| it.0 == number) {
            rule.comments.before = std::mem::take(&mut waiting);
            file.rules.push(rule);
        }
    }
    file.ending.splice(..0, waiting);
    Ok(())
}

fn number(rule: &Rule, parameter: &str) -> Option<(String, usize)> {
    Some((rule.name.clone(), rule.parameters.iter().position(|it| it == parameter)?))
}

fn drop_unused_parameters(file: &mut File) {
    let mut used = Parameters::new();
    for rule in &file.rules {
        let in_type =
            rule.parameters.iter().filter(|name| rule.ty.iter().any(|ty| mentions(ty, name)));
        used.extend(in_type.filter_map(|name| number(rule, name)));
    }
    for (rule, alternative) in file.alternatives() {
        let inner = alternative
            .symbols()
            .filter(|it| !matches!(it.kind, Kind::Call(..)))
            .flat_map(Symbol::parts);
        for symbol in alternative.items.iter().map(|it| &it.symbol).chain(inner) {
            if let Kind::Parameter(name) = &symbol.kind {
                used.extend(number(rule, name));
            }
        }
        used.extend(alternative.condition.iter().filter_map(|it| number(rule, &it.parameter)));
    }
    let used = with_their_sources(file, used);
    fn keep<T>(list: &mut Vec<T>, rule: &str, used: &Parameters) {
        let mut numbers = 0..;
        list.retain(|_| numbers.next().is_some_and(|at| used.contains(&(rule.to_owned(), at))));
    }
    for Rule { name, parameters, alternatives, .. } in &mut file.rules {
        keep(parameters, name, &used);
        for alternative in alternatives {
            alternative.rewrite(&mut |symbol| {
                if let Kind::Call(name, arguments) = &mut symbol.kind {
                    keep(arguments, name, &used);
                }
            });
        }
    }
}

fn deciding(file: &File) -> Result<Parameters, Diagnostic> {
    let mut deciding = Parameters::new();
    for (rule, condition) in
        file.alternatives().filter_map(|(rule, it)| Some((rule, it.condition.as_ref()?)))
    {
        let error = || {
            Diagnostic::error(
                condition.span,
                format!("`{}` is no parameter of this rule", condition.parameter),
            )
        };
        deciding.insert(number(rule, &condition.parameter).ok_or_else(error)?);
    }
    Ok(with_their_sources(file, deciding))
}

/// These parameters, and all that are passed on to one of them.
fn with_their_sources(file: &File, mut all: Parameters) -> Parameters {
    loop {
        let count = all.len();
        for (rule, symbol) in file.symbols() {
            let Kind::Call(callee, arguments) = &symbol.kind else { continue };
            for (at, argument) in arguments.iter().enumerate() {
                if let (Kind::Parameter(name), true) =
                    (&argument.kind, all.contains(&(callee.clone(), at)))
                {
                    all.extend(number(rule, name));
                }
            }
        }
        if all.len() == count {
            return all;
        }
    }
}

/// Takes out the arguments that decide.
fn take_strings(
    arguments: &mut Vec<Symbol>,
    decides: impl Fn(usize) -> bool,
) -> Result<Vec<String>, Diagnostic> {
    let mut strings = Vec::new();
    for (at, argument) in std::mem::take(arguments).into_iter().enumerate() {
        match argument.kind {
            _ if !decides(at) => arguments.push(argument),
            Kind::Terminal(Terminal::Quoted(text)) => strings.push(text),
            _ => {
                return Err(Diagnostic::error(
                    argument.span,
                    "a condition tests this, so it has to be a string",
                ));
            }
        }
    }
    Ok(strings)
}

fn holds(condition: &Condition, argument: &str) -> Result<bool, Diagnostic> {
    let invalid =
        |error| Diagnostic::error(condition.span, format!("this regex is invalid: {error}"));
    let is_match = match condition.is_regex {
        true => regex_lite::Regex::new(&condition.text).map_err(invalid)?.is_match(argument),
        false => condition.text == argument,
    };
    Ok(is_match != condition.is_negated)
}
