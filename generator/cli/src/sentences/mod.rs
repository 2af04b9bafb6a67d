//! Random sentences of a grammar.
//!
//! A sentence gets some *slack*: the number of nodes by which its tree may exceed the smallest one.
//! Choosing a rule costs what its smallest tree has over that of its nonterminal. The rules that
//! cost nothing have only smaller symbols, so every derivation ends.
//!
//! The order and the bounds of the random draws are a promise: a seed keeps its sentences.

mod random;
mod sizes;
mod spelling;

pub use spelling::Speller;

use anoa_base::math::IdVec;
use anoa_grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};
use random::Random;
use sizes::Sizes;

/// No tree is made that needs more nodes than this.
pub const MOST_NODES: u64 = 100_000;
const MOST_SLACK: u64 = 100;
/// How often to try for a sentence that the caller takes.
pub const TRIES: u64 = 200;

pub struct Sampler<'a> {
    grammar: &'a Grammar,
    start: NonterminalId,
    sizes: Sizes,
    random: Random,
    is_covered: IdVec<RuleId, bool>,
}

/// Why there is no sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// It would need the `error` token, or another start symbol.
    NoSentence,
    TooLarge,
    /// The caller took none of [`TRIES`] sentences.
    Refused,
}

impl<'a> Sampler<'a> {
    pub fn new(grammar: &'a Grammar, start: NonterminalId, seed: u64) -> Self {
        let (sizes, is_covered) =
            (Sizes::new(grammar, start), IdVec::filled(false, grammar.rules.len()));
        Self { grammar, start, sizes, random: Random(seed), is_covered }
    }

    /// Whether a sentence so far has used `rule`.
    pub fn is_covered(&self, rule: RuleId) -> bool {
        self.is_covered[rule]
    }

    /// A sentence that `is_wanted`, and that uses the rule `through` if there is one.
    pub fn sentence(
        &mut self,
        through: Option<RuleId>,
        mut is_wanted: impl FnMut(&[TerminalId]) -> bool,
    ) -> Result<Vec<TerminalId>, Obstacle> {
        let route = self.route(through)?;
        for tried in 0..TRIES {
            // Short sentences are less likely to run into a conflict.
            let slack = self.random.below(MOST_SLACK * (TRIES - tried) / TRIES + 1);
            let (sentence, rules) = self.derive(&route, slack, through.is_some() && tried == 0);
            if is_wanted(&sentence) {
                rules.into_iter().for_each(|rule| self.is_covered[rule] = true);
                return Ok(sentence);
            }
        }
        Err(Obstacle::Refused)
    }

    /// The rules from the start symbol down to `target`, each with the index of the next one's symbol.
    fn route(&self, target: Option<RuleId>) -> Result<Vec<(RuleId, Option<usize>)>, Obstacle> {
        let context = |rule: RuleId| self.sizes.contexts[self.grammar.rules[rule].lhs];
        let size = match target {
            None => self.sizes.symbols[self.start],
            Some(rule) => {
                self.sizes.rules[rule].zip(context(rule)).map(|(own, c)| own.saturating_add(c.size))
            }
        };
        if size.ok_or(Obstacle::NoSentence)? > MOST_NODES {
            return Err(Obstacle::TooLarge);
        }
        let above = |&(rule, _): &_| context(rule)?.parent.map(|(rule, at)| (rule, Some(at)));
        let mut route =
            Vec::from_iter(std::iter::successors(target.map(|rule| (rule, None)), above));
        route.reverse();
        Ok(route)
    }

    fn derive(
        &mut self,
        route: &[(RuleId, Option<usize>)],
        slack: u64,
        prefers_new: bool,
    ) -> (Vec<TerminalId>, Vec<RuleId>) {
        let (mut sentence, mut rules, mut route) = (Vec::new(), Vec::new(), route.iter());
        // Each symbol with its share of the slack, and whether it is on the route.
        let mut pending = vec![(Symbol::from(self.start), slack, true)];
        let mut unspent = 0;
        while let Some((symbol, share, is_on_route)) = pending.pop() {
            unspent += share;
            let lhs = match symbol {
                Symbol::Nonterminal(lhs) => lhs,
                Symbol::Terminal(terminal) => {
                    sentence.extend((terminal != TerminalId::END).then_some(terminal));
                    continue;
                }
            };
            let (rule, onward) = match if is_on_route { route.next() } else { None } {
                Some(&step) => step,
                None => (self.choose(lhs, &mut unspent, prefers_new), None),
            };
            rules.push(rule);
            // Without shares, the first symbol would use up all the slack.
            let rhs = &self.grammar.rules[rule].rhs;
            let mut takers = rhs.iter().filter_map(|symbol| symbol.nonterminal()).count() as u64;
            for (at, &symbol) in rhs.iter().enumerate().rev() {
                let share = match symbol {
                    Symbol::Terminal(_) => 0,
                    _ if takers == 1 => unspent,
                    _ => self.random.below(2 * unspent / takers + 1),
                };
                takers -= u64::from(symbol.terminal().is_none());
                unspent -= share;
                pending.push((symbol, share, onward == Some(at)));
            }
        }
        (sentence, rules)
    }

    /// One of the rules that `slack` pays for.
    fn choose(&mut self, lhs: NonterminalId, slack: &mut u64, prefers_new: bool) -> RuleId {
        let mut lots = Vec::new();
        for &rule in &self.grammar.nonterminals[lhs].rules {
            let sizes = self.sizes.rules[rule].zip(self.sizes.symbols[lhs]);
            let cost = sizes.map(|(own, least)| own - least).filter(|cost| cost <= slack);
            // With equal chances, most sentences would be the shortest.
            let Some(cost) = cost else { continue };
            lots.extend(std::iter::repeat_n((rule, cost), if cost > 0 { 2 } else { 1 }));
        }
        if prefers_new && lots.iter().any(|&(rule, _)| !self.is_covered[rule]) {
            lots.retain(|&(rule, _)| !self.is_covered[rule]);
        }
        let (rule, cost) = lots[self.random.below(lots.len() as u64) as usize];
        *slack -= cost;
        rule
    }
}
