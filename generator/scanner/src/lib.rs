//! From a `.l` file to a minimal DFA.
//!
//! [`read`] gives the [`syntax`] tree and [`lower`] parses its patterns. [`automaton`] takes the
//! resulting [`Scanner`] through an NFA to a DFA.

pub mod automaton;
pub mod direct;
pub mod pattern;
mod read;
pub mod syntax;
pub mod tables;

pub use read::read;

use anoa_base::code::Language;
use anoa_base::limits::Limits;
use anoa_base::math::{CollectVec, HashMap, IdVec, define_id};
use anoa_base::source::{Diagnostic, Diagnostics, Severity, Sources, Span};
use pattern::{Environment, Pattern};
use syntax::{Options, RuleSpec, ScannerSpec};

define_id!(
    /// A rule with a pattern. Among matches of one length, the lower number wins.
    PatternId
);

#[derive(Debug)]
pub struct Scanner {
    pub rules: IdVec<PatternId, Rule>,
    /// For each start condition, the action of its `<<EOF>>` rule.
    pub eof_actions: Vec<Option<usize>>,
    pub is_bytes: bool,
    /// Whether this reads text, and no pattern names that character.
    pub skips_byte_order_mark: bool,
    /// Whether an action may reject its match, so that the DFA has to know every rule that matches.
    pub rejects: bool,
    /// Where `%option nodefault` stands, and the names of the start conditions.
    pub must_match_all: Option<(Span, Vec<String>)>,
}

#[derive(Debug)]
pub struct Rule {
    pub pattern: Pattern,
    /// The start conditions in which it is active, sorted.
    pub conditions: Vec<usize>,
    pub action: usize,
    pub span: Span,
}

impl Scanner {
    /// For each of so many actions, whether one of its rules ignores case.
    pub fn caseless_actions(&self, actions: usize) -> Vec<bool> {
        let mut caseless = vec![false; actions];
        self.rules.values().for_each(|rule| caseless[rule.action] |= rule.pattern.ignores_case);
        caseless
    }
}

/// `None` if a pattern has errors.
pub fn lower(
    spec: &ScannerSpec,
    sources: &Sources,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Option<Scanner> {
    let errors_before = diagnostics.count(Severity::Error);
    let is_for_c = spec.language == Language::C;
    let options = Options { bytes: spec.options.bytes || is_for_c, ..spec.options.clone() };
    let mut definitions = HashMap::default();
    for definition in &spec.definitions {
        if let Some(first) = definitions.insert(definition.name.value.as_str(), definition) {
            let message = format!("`{}` is defined twice", first.name.value);
            diagnostics.push(
                Diagnostic::error(definition.name.span, message)
                    .also(first.name.span, "first here"),
            );
        }
    }
    if !options.bytes {
        let patterns =
            spec.definitions.iter().map(|d| d.pattern).chain(spec.rules.iter().map(|r| r.pattern));
        patterns.for_each(|pattern| sources.require_known_encoding(pattern, diagnostics));
    }
    let environment = Environment::new(sources, definitions, &options, limits);
    let inclusive = (0..spec.conditions.len()).filter(|&c| !spec.conditions[c].is_exclusive);
    let reject = if is_for_c { "REJECT" } else { "yyreject" };
    let mut scanner = Scanner {
        rules: IdVec::default(),
        eof_actions: eof_actions(spec, diagnostics),
        is_bytes: options.bytes,
        skips_byte_order_mark: false,
        rejects: options.reject || spec.code().any(|code| code.has_word(reject)),
        must_match_all: options.no_default.map(|span| {
            (span, spec.conditions.iter().map(|it| it.name.value.clone()).collect_vec())
        }),
    };
    for rule in spec.rules.iter().filter(|rule| !rule.is_eof) {
        if let Some(pattern) = diagnostics.ok(pattern::parse(rule.pattern, &environment)) {
            let conditions = or_else(rule, inclusive.clone());
            environment.add(conditions.len() / 8);
            scanner.rules.push(Rule {
                pattern,
                conditions,
                action: rule.action,
                span: rule.pattern,
            });
        } else if environment.is_spent() {
            break;
        }
    }
    scanner.skips_byte_order_mark = !options.bytes && !environment.names_byte_order_mark.get();
    diagnostics.append(environment.warnings.take());
    (diagnostics.count(Severity::Error) == errors_before).then_some(scanner)
}

/// An `<<EOF>>` rule without conditions covers all that have none yet, exclusive ones too.
fn eof_actions(spec: &ScannerSpec, diagnostics: &mut Diagnostics) -> Vec<Option<usize>> {
    let mut chosen: Vec<Option<&RuleSpec>> = vec![None; spec.conditions.len()];
    for rule in spec.rules.iter().filter(|rule| rule.is_eof) {
        let conditions = or_else(rule, 0..chosen.len());
        let earlier: Option<Vec<_>> =
            conditions.iter().map(|&condition| chosen[condition]).collect();
        if let Some(earlier) = earlier {
            diagnostics.push(
                never_matches(rule.pattern).also(earlier[0].pattern, "this rule comes first"),
            );
        } else if let Some((name, earlier)) = rule
            .conditions
            .iter()
            .find_map(|&it| Some((&spec.conditions[it].name.value, chosen[it]?)))
        {
            let warning =
                Diagnostic::warning(rule.pattern, format!("this rule never runs in `{name}`"));
            diagnostics.push(warning.also(earlier.pattern, "this rule comes first"));
        }
        for condition in conditions {
            chosen[condition].get_or_insert(rule);
        }
    }
    chosen.into_iter().map(|rule| Some(rule?.action)).collect_vec()
}

/// The rule's own start conditions, or else `implied`.
fn or_else(rule: &RuleSpec, implied: impl Iterator<Item = usize>) -> Vec<usize> {
    if rule.conditions.is_empty() { implied.collect_vec() } else { rule.conditions.clone() }
}

fn never_matches(rule: Span) -> Diagnostic {
    Diagnostic::warning(rule, "this rule can never match")
}
