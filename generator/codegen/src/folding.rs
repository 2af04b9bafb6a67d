//! Keeps a module small where a rule has many options.
//!
//! Conflicts are found, counted and shown with all options written out. Only then are the options folded,
//! as many as that gives no conflict to, and the module is made from that grammar.

use crate::emit::Method;
use crate::lr::LazyTable;
use crate::pipeline::Run;
use anoa_base::math::{CollectVec, SortedSet};
use anoa_base::source::Span;
use anoa_grammar::{
    Algorithm, Fold, Grammar, RuleId, Symbol, TerminalId, lower_folded, useless, views,
};
use anoa_link::LoadedGrammar;
use anoa_parser::ll;
use anoa_parser::lr::Table;

impl Run {
    /// The reduced grammar with its options folded, and its parser. `None` if it is to stay as it is.
    pub fn fold(&mut self, loaded: &LoadedGrammar) -> Option<(Grammar, Method)> {
        /// Each round builds a table, and writes out at least one more option.
        const MOST_ROUNDS: usize = 12;
        let (settings, mut written_out) = (&loaded.spec.settings, SortedSet::<Span>::default());
        // A trace shows the rules that `anoa parse` shows.
        (loaded.can_fold && !settings.is_traced).then_some(())?;
        self.unheard(|run| {
            for _ in 0..MOST_ROUNDS {
                let is_wanted = |span| !written_out.contains(&span);
                let lowered = lower_folded(&loaded.spec, &run.sources, &run.limits, &is_wanted);
                // What is known of the actions goes by their numbers.
                let is_alike = lowered.grammar.actions.len() == loaded.grammar.actions.len();
                (is_alike && lowered.folds.iter().any(|fold| fold.symbol.is_some()))
                    .then_some(())?;
                let mut grammar = useless::remove(&lowered.grammar, &mut run.diagnostics)?;
                let spellings = loaded.grammar.terminals.values().map(|it| it.spelling.clone());
                grammar
                    .terminals
                    .as_mut_slice()
                    .iter_mut()
                    .zip(spellings)
                    .for_each(|(own, it)| own.spelling = it);
                grammar.blank = loaded.grammar.blank;
                if settings.has_views {
                    views::add(&mut grammar, &mut run.diagnostics);
                }
                if settings.algorithm == Algorithm::Ll1 {
                    let functions =
                        ll::plan(&grammar, settings, &run.limits, &mut run.diagnostics)?;
                    return Some((grammar, Method::Descent(functions)));
                }
                let mut table = LazyTable::new(&grammar, settings, run);
                let [contested, near_error] = table.ask(run, "touchy rules", |_, table| {
                    Some([contested(table), near_error(table)])
                })?;
                let clashing = clashing(&grammar, &contested, &near_error, &lowered.folds);
                if clashing.is_empty() {
                    return table.into_method(run).map(|method| (grammar, method));
                }
                clashing.into_iter().for_each(|span| _ = written_out.insert(span));
            }
            None
        })
    }
}

/// The rules that are reduced in a conflict, or in a decision by precedence.
fn contested(table: &Table) -> Vec<RuleId> {
    let decided = table.decisions.values().flatten().map(|decision| &decision.rule);
    let rules = table.conflicts.iter().flat_map(|conflict| &conflict.rules).chain(decided);
    SortedSet::from_iter(rules.copied()).into_vec()
}

/// The rules whose reduction could change where recovery shifts `error`: they pop a state that does, or
/// have to be reduced before one is reached.
fn near_error(table: &Table) -> Vec<RuleId> {
    let rules = table.automaton.states.values().flat_map(|state| {
        let begun = state.kernel.iter().filter(|_| state.shift(TerminalId::ERROR).is_some());
        let due = state.reductions.iter().filter(|it| it.lookahead.contains(TerminalId::ERROR));
        begun.map(|item| item.rule).chain(due.map(|it| it.rule))
    });
    SortedSet::from_iter(rules).into_vec()
}

/// The folds that recovery, a conflict or a decision by precedence would depend on: those whose own rules are
/// reduced in one, or failing that, all in a rule that is.
fn clashing(
    grammar: &Grammar,
    contested: &[RuleId],
    near_error: &[RuleId],
    folds: &[Fold],
) -> Vec<Span> {
    let among = |symbols: SortedSet<Symbol>| {
        let own =
            folds.iter().filter(|fold| fold.symbol.is_some_and(|it| symbols.contains(&it.into())));
        own.map(|fold| fold.span).collect_vec()
    };
    let rules = || contested.iter().map(|&rule| &grammar.rules[rule]);
    let near_error = near_error.iter().map(|&rule| &grammar.rules[rule]);
    let reduced = among(rules().chain(near_error).map(|rule| rule.lhs.into()).collect());
    if reduced.is_empty() {
        among(rules().flat_map(|rule| rule.rhs.clone()).collect())
    } else {
        reduced
    }
}
