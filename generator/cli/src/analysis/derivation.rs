//! Short derivations that show why a token is in FIRST or FOLLOW, or why a rule is left-recursive.
//!
//! Each comes from a breadth-first search along the relation that defines the set. Nullable symbols
//! that are in the way vanish in one `⇒*`, since their own derivation can be exponentially long. So
//! does a path of more than [`FARTHEST`] rules, which keeps the cost of one answer bounded.

use super::Analysis;
use anoa_base::math::IdVec;
use anoa_grammar::sets::leading;
use anoa_grammar::{NonterminalId, RuleId, Symbol, TerminalId};
use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};
use std::ops::Range;

const FARTHEST: usize = 40;

pub struct Derivation {
    pub start: Form,
    pub steps: Vec<Step>,
}

/// A sentential form. `None` stands for symbols that are left out.
pub type Form = Vec<Option<Symbol>>;

pub struct Step {
    /// `None` where several steps are taken at once.
    pub rule: Option<RuleId>,
    pub form: Form,
}

/// A place in a rule's right side.
#[derive(Clone, Copy)]
struct Place {
    rule: RuleId,
    position: usize,
}

/// Its methods expect that what they are asked to show is true.
pub struct Deriver<'a> {
    analysis: &'a Analysis,
    /// Where each symbol stands after nothing but nullable ones.
    leads: HashMap<Symbol, Vec<Place>>,
    uses: IdVec<NonterminalId, Vec<Place>>,
    /// The use of each nonterminal that is nearest to a start symbol.
    nearest_use: IdVec<NonterminalId, Option<Place>>,
    /// For each target asked about: how each nonterminal comes closer to beginning with it.
    routes: HashMap<Symbol, HashMap<NonterminalId, Place>>,
}

impl<'a> Deriver<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let grammar = &analysis.grammar;
        let mut leads = HashMap::<_, Vec<_>>::new();
        let mut uses = IdVec::filled(Vec::new(), grammar.nonterminals.len());
        let mut nearest_use = IdVec::filled(None, grammar.nonterminals.len());
        let mut pending = VecDeque::from([NonterminalId::ACCEPT]);
        while let Some(lhs) = pending.pop_front() {
            for &rule in &grammar.nonterminals[lhs].rules {
                let rhs = &grammar.rules[rule].rhs;
                for (position, &symbol) in leading(rhs, &analysis.sets.nullable).iter().enumerate()
                {
                    leads.entry(symbol).or_default().push(Place { rule, position });
                }
                for (position, symbol) in rhs.iter().enumerate() {
                    let Some(inner) = symbol.nonterminal() else { continue };
                    uses[inner].push(Place { rule, position });
                    if uses[inner].len() == 1 {
                        nearest_use[inner] = Some(Place { rule, position });
                        pending.push_back(inner);
                    }
                }
            }
        }
        Self { analysis, leads, uses, nearest_use, routes: HashMap::new() }
    }

    /// `A ⇒* token …`.
    pub fn first(&mut self, nonterminal: NonterminalId, token: TerminalId) -> Derivation {
        let mut derivation = Derivation::of([nonterminal.into()]);
        self.bring_to(&mut derivation, 0, token.into());
        derivation
    }

    /// `A ⇒ α ⇒* token …`, for the rule `A → α`.
    pub fn rule_first(&mut self, rule: RuleId, token: TerminalId) -> Derivation {
        let mut derivation = self.applying(rule);
        self.bring_token_to(&mut derivation, 0, token);
        derivation
    }

    /// `A ⇒ α ⇒* ε`.
    pub fn rule_vanishes(&self, rule: RuleId) -> Derivation {
        let mut derivation = self.applying(rule);
        self.erase(&mut derivation, 0..self.analysis.grammar.rules[rule].rhs.len());
        derivation
    }

    /// `A ⇒ α ⇒* A …`, by way of the symbol at `position` in `α`.
    pub fn left_recursion(&mut self, rule: RuleId, position: usize) -> Derivation {
        let mut derivation = self.applying(rule);
        self.erase(&mut derivation, 0..position);
        self.bring_to(&mut derivation, 0, self.analysis.grammar.rules[rule].lhs.into());
        derivation
    }

    /// `start $end ⇒* … A token …`.
    pub fn follow(&mut self, nonterminal: NonterminalId, token: TerminalId) -> Derivation {
        let rules = &self.analysis.grammar.rules;
        let Some(mut path) = self.path_to_follower(nonterminal, token) else {
            let mut derivation = Derivation::of(rules[RuleId(0)].rhs.clone());
            let rest = (token != TerminalId::END).then_some(None);
            let form = [None, Some(nonterminal.into()), Some(token.into())].into_iter().chain(rest);
            derivation.steps.push(Step { rule: None, form: form.collect() });
            return derivation;
        };
        let above = |place: &Place| self.nearest_use[rules[place.rule].lhs];
        path.extend(std::iter::successors(path.last().and_then(above), above).take(FARTHEST));

        let top = path.pop().expect("a path has a place");
        let (mut derivation, mut at) = (Derivation::of(rules[top.rule].rhs.clone()), top.position);
        if rules[top.rule].lhs != NonterminalId::ACCEPT {
            let form = [vec![None], derivation.start, vec![None]].concat();
            derivation = Derivation::of(rules[RuleId(0)].rhs.clone());
            derivation.steps.push(Step { rule: None, form });
            at += 1;
        }
        for place in path.iter().rev() {
            self.expand(&mut derivation, at, place.rule);
            at += place.position;
        }
        self.bring_token_to(&mut derivation, at + 1, token);
        derivation
    }

    /// From a use of `nonterminal` up through the rules that it ends, to one where `token` follows.
    fn path_to_follower(
        &self,
        nonterminal: NonterminalId,
        token: TerminalId,
    ) -> Option<Vec<Place>> {
        let Analysis { grammar, sets, .. } = self.analysis;
        let mut below = HashMap::from([(nonterminal, None::<Place>)]);
        let mut pending = VecDeque::from([(nonterminal, 0)]);
        while let Some((inner, depth)) = pending.pop_front().filter(|next| next.1 < FARTHEST) {
            for &place in &self.uses[inner] {
                let rule = &grammar.rules[place.rule];
                let mut after = grammar.terminal_set();
                let is_at_end = sets.add_first(&rule.rhs[place.position + 1..], &mut after);
                if after.contains(token) {
                    let step_down = |place: &Place| {
                        below[&grammar.rules[place.rule].rhs[place.position].nonterminal()?]
                    };
                    let mut path = Vec::from_iter(std::iter::successors(Some(place), step_down));
                    path.reverse();
                    return Some(path);
                }
                if is_at_end
                    && sets.follow[rule.lhs].contains(token)
                    && let Entry::Vacant(entry) = below.entry(rule.lhs)
                {
                    entry.insert(Some(place));
                    pending.push_back((rule.lhs, depth + 1));
                }
            }
        }
        None
    }

    /// Rewrites the symbols from `at` on until they begin with `token`.
    fn bring_token_to(&mut self, derivation: &mut Derivation, at: usize, token: TerminalId) {
        let supplies = |symbol: &Option<Symbol>| match *symbol {
            Some(Symbol::Nonterminal(inner)) => self.analysis.sets.first[inner].contains(token),
            other => other == Some(token.into()),
        };
        let skipped = derivation.last()[at..].iter().position(supplies);
        self.erase(derivation, at..at + skipped.expect("the token is in their FIRST"));
        self.bring_to(derivation, at, token.into());
    }

    /// Rewrites the symbol at `at` until `target` stands there.
    fn bring_to(&mut self, derivation: &mut Derivation, at: usize, target: Symbol) {
        while let Some(Symbol::Nonterminal(here)) = derivation.last()[at].filter(|&s| s != target) {
            match self.routes_to(target).get(&here) {
                Some(&Place { rule, position }) => {
                    self.expand(derivation, at, rule);
                    self.erase(derivation, at..at + position);
                }
                None => derivation.rewrite(at..at + 1, [Some(target), None], None),
            }
        }
    }

    fn routes_to(&mut self, target: Symbol) -> &HashMap<NonterminalId, Place> {
        self.routes.entry(target).or_insert_with(|| {
            let (mut routes, mut pending) = (HashMap::new(), VecDeque::from([(target, 0)]));
            while let Some((symbol, depth)) = pending.pop_front().filter(|next| next.1 < FARTHEST) {
                for &place in self.leads.get(&symbol).into_iter().flatten() {
                    let lhs = self.analysis.grammar.rules[place.rule].lhs;
                    if let Entry::Vacant(entry) = routes.entry(lhs) {
                        entry.insert(place);
                        pending.push_back((lhs.into(), depth + 1));
                    }
                }
            }
            routes
        })
    }

    fn applying(&self, rule: RuleId) -> Derivation {
        let mut derivation = Derivation::of([self.analysis.grammar.rules[rule].lhs.into()]);
        self.expand(&mut derivation, 0, rule);
        derivation
    }

    fn expand(&self, derivation: &mut Derivation, at: usize, rule: RuleId) {
        let rhs = self.analysis.grammar.rules[rule].rhs.iter().copied().map(Some);
        derivation.rewrite(at..at + 1, rhs, Some(rule));
    }

    fn erase(&self, derivation: &mut Derivation, nullable: Range<usize>) {
        let grammar = &self.analysis.grammar;
        let empty_rule = match derivation.last()[nullable.clone()] {
            [] => return,
            [Some(Symbol::Nonterminal(only))] => {
                let mut rules = grammar.nonterminals[only].rules.iter().copied();
                rules.find(|&rule| grammar.rules[rule].rhs.is_empty())
            }
            _ => None,
        };
        derivation.rewrite(nullable, [], empty_rule);
    }
}

impl Derivation {
    fn of(symbols: impl IntoIterator<Item = Symbol>) -> Self {
        Self { start: symbols.into_iter().map(Some).collect(), steps: Vec::new() }
    }

    fn last(&self) -> &Form {
        self.steps.last().map_or(&self.start, |step| &step.form)
    }

    fn rewrite(
        &mut self,
        range: Range<usize>,
        symbols: impl IntoIterator<Item = Option<Symbol>>,
        rule: Option<RuleId>,
    ) {
        let mut form = self.last().clone();
        form.splice(range, symbols);
        self.steps.push(Step { rule, form });
    }

    /// `a ⇒ b c ⇒* c`.
    pub fn show(&self, analysis: &Analysis) -> String {
        let steps = self.steps.iter().map(|step| format!(" {}", step.show(analysis)));
        show_form(&self.start, analysis) + &steps.collect::<String>()
    }
}

impl Step {
    pub fn show(&self, analysis: &Analysis) -> String {
        let arrow = if self.rule.is_some() { "⇒" } else { "⇒*" };
        format!("{arrow} {}", show_form(&self.form, analysis))
    }
}

pub fn show_form(form: &Form, analysis: &Analysis) -> String {
    let word = |symbol: &Option<Symbol>| symbol.map_or("…".into(), |s| analysis.grammar.name(s));
    if form.is_empty() { "ε".into() } else { Vec::from_iter(form.iter().map(word)).join(" ") }
}

/// Whether a token is in a nonterminal's sets, and why.
pub struct Membership {
    pub nonterminal: NonterminalId,
    pub token: TerminalId,
    pub first: Option<Derivation>,
    pub follow: Option<Derivation>,
}

impl Membership {
    pub fn new(analysis: &Analysis, nonterminal: NonterminalId, token: TerminalId) -> Self {
        let (sets, mut deriver) = (&analysis.sets, Deriver::new(analysis));
        let first = sets.first[nonterminal].contains(token);
        let follow = sets.follow[nonterminal].contains(token);
        Self {
            nonterminal,
            token,
            first: first.then(|| deriver.first(nonterminal, token)),
            follow: follow.then(|| deriver.follow(nonterminal, token)),
        }
    }
}
