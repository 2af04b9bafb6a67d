//! From the syntax tree to a plain [`Grammar`].
//!
//! [`symbols`] finds out what each name is. [`expand`] then writes out each alternative: options,
//! groups and inline rules become several plain rules, exactly as if the user had listed them, so
//! they add no conflict. Only lists, instances and mid-rule actions get nonterminals of their own.

mod actions;
mod expand;
mod folds;
mod glr;
mod lists;
mod marks;
mod names;
mod pieces;
mod recovery;
mod results;
mod retags;
mod symbols;
mod tags;

pub use folds::Fold;
pub use symbols::is_predefined;

use super::semantics::ActionId;
use super::syntax::GrammarSpec;
use super::{Grammar, NonterminalId, Symbol};
use anoa_base::code::Language;
use anoa_base::limits::Limits;
use anoa_base::math::{HashMap, SortedSet};
use anoa_base::source::{Diagnostic, Diagnostics, Sources, Span};
use marks::Marks;
use pieces::{Choice, Key, Scope};
use symbols::{Meaning, SymbolTable};
use tags::Tags;

pub struct Lowered {
    pub grammar: Grammar,
    /// The errors that apply only when Rust is generated.
    pub unsupported: Vec<Diagnostic>,
    pub folds: Vec<Fold>,
}

/// `None` if the grammar itself has errors. Those in its code leave it fit for analysis.
pub fn lower(
    spec: &GrammarSpec,
    sources: &Sources,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Option<Lowered> {
    let (lowered, is_sound) = lower_despite_errors(spec, sources, limits, diagnostics);
    is_sound.then_some(lowered)
}

/// Also says whether the grammar is sound. If not, `error` stands for each symbol that is at fault.
pub fn lower_despite_errors(
    spec: &GrammarSpec,
    sources: &Sources,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> (Lowered, bool) {
    lower_with(spec, sources, limits, None, diagnostics)
}

/// A sound grammar once more, with those of its [`Fold`]s folded whose places are `wanted`.
pub fn lower_folded(
    spec: &GrammarSpec,
    sources: &Sources,
    limits: &Limits,
    is_wanted: &dyn Fn(Span) -> bool,
) -> Lowered {
    lower_with(spec, sources, limits, Some(is_wanted), &mut Diagnostics::default()).0
}

fn lower_with(
    spec: &GrammarSpec,
    sources: &Sources,
    limits: &Limits,
    folding: Option<&dyn Fn(Span) -> bool>,
    diagnostics: &mut Diagnostics,
) -> (Lowered, bool) {
    let (mut faults, mut code_faults) = (Diagnostics::default(), Diagnostics::default());
    let (mut grammar, mut tags) = (Grammar::new(spec.separator), Tags::new(spec.language, limits));
    let read_tag = &mut |tag: &_| tags.read(tag, &mut code_faults);
    let symbols = SymbolTable::declare(spec, &mut grammar, read_tag, &mut faults);
    let mut lowering = Lowering {
        spec,
        sources,
        limits,
        grammar,
        symbols,
        tags,
        made: HashMap::default(),
        inlined: HashMap::default(),
        names: HashMap::default(),
        group_actions: HashMap::default(),
        joined_actions: SortedSet::default(),
        marks: Marks::default(),
        expanding: Vec::new(),
        folding,
        folds: Vec::new(),
        size: 0,
        depth: 0,
        faults,
        code_faults,
        unsupported: spec.unsupported.clone(),
    };
    lowering.check_predefined_types();
    lowering.read_marks();
    lowering.read_retags();
    let outcome = lowering.written_rules();
    lowering.check_marks();
    lowering.check_glr_settings();
    lowering.check_recovery_settings();
    let Lowering { grammar, mut faults, code_faults, unsupported, folds, .. } = lowering;
    faults.ok(outcome);
    let is_sound = !faults.has_errors();
    diagnostics.append(faults);
    if spec.language == Language::Rust {
        diagnostics.append(code_faults);
    }
    (Lowered { grammar, unsupported, folds }, is_sound)
}

struct Lowering<'a> {
    spec: &'a GrammarSpec,
    sources: &'a Sources,
    limits: &'a Limits,
    grammar: Grammar,
    symbols: SymbolTable<'a>,
    tags: Tags<'a>,
    /// The nonterminals made so far, so that equal uses share one.
    made: HashMap<Key, NonterminalId>,
    inlined: HashMap<Key, Choice>,
    /// How many of the made nonterminals have a given name.
    names: HashMap<String, usize>,
    /// The first of the groups' actions with each text and type, and those of them that stand for another too.
    group_actions: HashMap<String, ActionId>,
    joined_actions: SortedSet<ActionId>,
    marks: Marks<'a>,
    /// The inline rules that are being written out, innermost last.
    expanding: Vec<Key>,
    folding: Option<&'a dyn Fn(Span) -> bool>,
    folds: Vec<Fold>,
    /// Symbols and values written out so far.
    size: usize,
    depth: usize,
    faults: Diagnostics,
    /// What is wrong with the actions and types, taken as Rust.
    code_faults: Diagnostics,
    unsupported: Vec<Diagnostic>,
}

/// An error after which expansion cannot go on.
type Expansion<T> = Result<T, Diagnostic>;

impl Lowering<'_> {
    fn written_rules(&mut self) -> Expansion<()> {
        for definition in &self.spec.definitions {
            if let Some(Meaning::Symbol(Symbol::Nonterminal(lhs))) =
                self.symbols.word(&definition.name.value)
            {
                self.mark(lhs, &definition.name.value);
                self.define(lhs, definition, &Scope::new())?;
            }
        }
        for (name, template) in self.symbols.unused_templates() {
            let message = format!("`{name}` is unused");
            self.faults.push(Diagnostic::warning(template, message));
        }
        Ok(())
    }
}
