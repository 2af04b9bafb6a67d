//! Which tokens open and close, as the rules show it. There are three kinds of pair:
//!
//! - round, square and curly brackets;
//! - two tokens that always stand in the same rules, as `repeat` and `until` or `INDENT` and `DEDENT`;
//! - a token that ends several constructs which nest, as `end`, with the first token of each.
//!
//! A rule that only lets a keyword be a name does not count. An opener may have a rule of its own.

use super::separators::Separators;
use crate::lr::Item;
use anoa_base::math::{CollectVec, HashMap, Id, IdVec, PushAll, digraph};
use anoa_grammar::{Grammar, NonterminalId, Origin, RuleId, Symbol, TerminalId};

pub struct Pairs {
    pairs: IdVec<RuleId, Vec<Pair>>,
    /// The rules that only let a token be a name.
    is_naming: IdVec<RuleId, bool>,
}

struct Pair {
    /// The positions in the rule. At each may stand a nonterminal that has the token.
    open: usize,
    close: usize,
    tokens: [TerminalId; 2],
}

impl Pairs {
    pub fn new(grammar: &Grammar) -> Self {
        let mut finder = Finder::new(grammar);
        finder.brackets();
        finder.partners(true);
        let mut taken = Vec::new();
        for closer in grammar.terminals.ids() {
            let found =
                finder.shared_closer(closer, false).or_else(|| finder.shared_closer(closer, true));
            for (rule, pair) in found.unwrap_or_default() {
                taken.push_all(pair.tokens);
                finder.pairs[rule].push(pair);
            }
        }
        taken.into_iter().for_each(|token| finder.is_free[token] = false);
        finder.partners(false);
        Self {
            pairs: finder.pairs,
            is_naming: grammar.rules.ids().map(|id| is_naming(grammar, id)).collect(),
        }
    }

    /// The opener and its closer, if the last symbol that has been read opens in all `items`.
    pub fn opened_by(&self, items: &[Item]) -> Option<[TerminalId; 2]> {
        let opened =
            |item: &Item| self.pairs[item.rule].iter().find(|it| it.open + 1 == item.dot as usize);
        items
            .iter()
            .filter(|item| !self.is_naming[item.rule])
            .map(opened)
            .reduce(|first, other| other.and(first))?
            .map(|pair| pair.tokens)
    }

    /// How many symbols before the last one its opener stands, if it closes.
    pub fn distance_to_opener(&self, items: &[Item]) -> Option<usize> {
        let closed =
            |item: &Item| self.pairs[item.rule].iter().find(|it| it.close + 1 == item.dot as usize);
        items.iter().find_map(closed).map(|pair| pair.close - pair.open)
    }
}

struct Finder<'a> {
    grammar: &'a Grammar,
    /// The rules that have a symbol, each as often as it does. Those with `error` do not count.
    uses: HashMap<Symbol, Vec<RuleId>>,
    /// The tokens that could open or close, and are in no pair of the first two kinds.
    is_free: IdVec<TerminalId, bool>,
    separators: Separators,
    pairs: IdVec<RuleId, Vec<Pair>>,
}

impl<'a> Finder<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let mut uses = HashMap::<_, Vec<_>>::default();
        for (id, rule) in grammar.rules.iter() {
            if !rule.rhs.contains(&TerminalId::ERROR.into()) && !is_naming(grammar, id) {
                rule.rhs.iter().for_each(|&symbol| uses.entry(symbol).or_default().push(id));
            }
        }
        let separators = Separators::new(grammar);
        let could_pair = |id| {
            id > TerminalId::ERROR
                && !grammar.terminals[id].is_plain()
                && separators.separates[id] == 0
        };
        let is_free = grammar.terminals.ids().map(could_pair).collect();
        Self {
            grammar,
            uses,
            is_free,
            separators,
            pairs: grammar.rules.ids().map(|_| Vec::new()).collect(),
        }
    }

    fn uses(&self, symbol: impl Into<Symbol>) -> &[RuleId] {
        self.uses.get(&symbol.into()).map_or(&[], Vec::as_slice)
    }

    fn brackets(&mut self) {
        let terminals = &self.grammar.terminals;
        for texts in [["(", ")"], ["[", "]"], ["{", "}"]] {
            let find = |text| {
                terminals
                    .ids()
                    .filter(|&id| terminals[id].fixed_text().as_deref() == Some(text))
                    .collect_vec()
            };
            let [openers, closers] = texts.map(find);
            for &opener in &openers {
                closers.iter().for_each(|&closer| self.add([opener, closer]));
            }
        }
    }

    /// Unless the closer `ends_rule`, only nonterminals may follow it, as they do `then`.
    fn partners(&mut self, ends_rule: bool) {
        let (grammar, mut alike) = (self.grammar, HashMap::<_, Vec<_>>::default());
        for id in grammar.terminals.ids().filter(|&id| self.is_free[id]) {
            alike.entry(self.uses(id).to_vec()).or_default().push(id);
        }
        let mut found = Vec::new();
        for (rules, tokens) in alike.iter().filter(|(rules, _)| !rules.is_empty()) {
            let all = grammar.rules[rules[0]].rhs.iter().filter_map(|symbol| symbol.terminal());
            let mut own = all.filter(|token| tokens.contains(token));
            let Some((opener, closer)) = own.next().zip(own.next_back()) else { continue };
            let pairs = rules
                .iter()
                .flat_map(|&rule| self.matches(rule, [opener, closer]).map(move |it| (rule, it)));
            let pairs = pairs.collect_vec();
            let after = |(rule, pair): &(RuleId, Pair)| &grammar.rules[*rule].rhs[pair.close + 1..];
            // As in `if … endif(…)`.
            let ends_block = |it @ (rule, pair): &(RuleId, Pair)| {
                self.separators
                    .is_block(grammar, grammar.rules[*rule].rhs[pair.close.saturating_sub(1)])
                    && self.nests(*rule, pair)
                    && !self.leads_to(*rule, self.written_nonterminals(after(it)))
            };
            let is_last = pairs.iter().any(|pair| after(pair).is_empty() || ends_block(pair))
                || (!ends_rule
                    && pairs.iter().flat_map(after).all(|symbol| symbol.terminal().is_none()));
            let is_spelled = self.separators.terminates[closer] == 0
                && [opener, closer].iter().all(|&id| grammar.terminals[id].fixed_text().is_some());
            let holds = |(rule, pair): &(RuleId, Pair)| match is_spelled {
                true => self.inside(*rule, pair).next().is_some(),
                false => self.nests(*rule, pair),
            };
            if opener != closer && pairs.len() >= rules.len() && is_last && pairs.iter().any(holds)
            {
                found.push([opener, closer]);
            }
        }
        found.sort_unstable();
        found.into_iter().for_each(|tokens| self.add(tokens));
    }

    fn add(&mut self, tokens: [TerminalId; 2]) {
        for rule in self.grammar.rules.ids().filter(|&id| self.grammar.rules[id].rhs.len() > 1) {
            let found = self.matches(rule, tokens);
            self.pairs[rule].push_all(found);
        }
        if self.pairs.values().flatten().any(|pair| pair.tokens == tokens) {
            tokens.iter().for_each(|&token| self.is_free[token] = false);
        }
    }

    fn matches(
        &self,
        rule: RuleId,
        tokens: [TerminalId; 2],
    ) -> impl Iterator<Item = Pair> + use<'a> {
        let (grammar, mut open) = (self.grammar, Vec::new());
        let symbols = &grammar.rules[rule].rhs[..];
        let symbols = if symbols.contains(&tokens[1].into()) { symbols } else { &[] };
        symbols.iter().enumerate().filter_map(move |(at, symbol)| {
            open.push_all(
                (opener_of(grammar, *symbol, tokens[1]) == Some(tokens[0])).then_some(at),
            );
            let open = open.pop_if(|_| *symbol == tokens[1].into())?;
            Some(Pair { open, close: at, tokens })
        })
    }

    /// The pairs of a token that ends constructs. A rule that has no opener for it, such as the body
    /// of a function, passes it on to the rules that use its nonterminal. With `has_heads`, a nonterminal may stand for the opener.
    fn shared_closer(&self, closer: TerminalId, has_heads: bool) -> Option<Vec<(RuleId, Pair)>> {
        const MOST_ENDINGS: usize = 8;
        let grammar = self.grammar;
        (self.is_free[closer] && self.separators.terminates[closer] == 0).then_some(())?;
        let mut endings = vec![Symbol::from(closer)];
        let ending = |endings: &[Symbol], rule: RuleId| {
            grammar.rules[rule].rhs.iter().rposition(|it| endings.contains(it))
        };
        let openers = |rule: RuleId, close: usize| {
            let tokens = grammar.rules[rule].rhs[..close].iter().enumerate();
            let tokens = tokens
                .filter(|(at, symbol)| symbol.terminal().is_some() || (has_heads && *at == 0));
            let tokens =
                tokens.filter_map(|(at, &symbol)| Some((at, opener_of(grammar, symbol, closer)?)));
            tokens.filter(|&(_, token)| {
                self.is_free[token] && token != closer && !self.separators.contains(token)
            })
        };
        for at in 0..=MOST_ENDINGS {
            let Some(&symbol) = endings.get(at) else { break };
            for &rule in self.uses(symbol) {
                let lhs = grammar.rules[rule].lhs.into();
                if openers(rule, ending(&endings, rule)?).next().is_none()
                    && !endings.contains(&lhs)
                {
                    endings.push(lhs);
                }
            }
        }
        let passed_on = endings.iter().filter_map(|symbol| symbol.nonterminal());
        let mut own_rules = passed_on.flat_map(|id| &grammar.nonterminals[id].rules);
        if endings.len() > MOST_ENDINGS
            || endings.contains(&NonterminalId::ACCEPT.into())
            || !own_rules.all(|&rule| ending(&endings, rule).is_some())
        {
            return None;
        }

        let mut pairs = Vec::new();
        for &rule in endings.iter().flat_map(|&symbol| self.uses(symbol)) {
            let close = ending(&endings, rule)?;
            if self.written_nonterminals(&grammar.rules[rule].rhs[close + 1..]).next().is_some() {
                return None;
            } else if !endings.contains(&grammar.rules[rule].lhs.into()) {
                // In `local function … end`, it is `function` that always has an `end`.
                let always_opens = |&(_, token): &(_, TerminalId)| {
                    self.uses(token).iter().all(|&it| ending(&endings, it).is_some())
                };
                let (open, opener) =
                    openers(rule, close).find(always_opens).or(openers(rule, close).next())?;
                pairs.push((rule, Pair { open, close, tokens: [opener, closer] }));
            }
        }
        pairs.iter().any(|(rule, pair)| self.nests(*rule, pair)).then_some(pairs)
    }

    fn inside(&self, rule: RuleId, pair: &Pair) -> impl Iterator<Item = NonterminalId> + use<'a> {
        self.written_nonterminals(&self.grammar.rules[rule].rhs[pair.open..=pair.close])
    }

    fn written_nonterminals(
        &self,
        symbols: &'a [Symbol],
    ) -> impl Iterator<Item = NonterminalId> + use<'a> {
        let (all, nonterminals) =
            (symbols.iter().filter_map(|it| it.nonterminal()), &self.grammar.nonterminals);
        all.filter(|&id| nonterminals[id].origin != Origin::Midrule)
    }

    /// Whether the rule can come again between the two.
    fn nests(&self, rule: RuleId, pair: &Pair) -> bool {
        self.leads_to(rule, self.inside(rule, pair))
    }

    fn leads_to(&self, rule: RuleId, from: impl Iterator<Item = NonterminalId>) -> bool {
        let Grammar { nonterminals, rules, .. } = self.grammar;
        let parts = |index| {
            let symbols =
                nonterminals[NonterminalId::new(index)].rules.iter().flat_map(|&it| &rules[it].rhs);
            symbols.filter_map(|symbol| symbol.nonterminal()).map(Id::index)
        };
        digraph::reachable(nonterminals.len(), from.map(Id::index), parts)[rules[rule].lhs.index()]
    }
}

/// Whether a rule is one of several that make a nonterminal of just a token.
fn is_naming(grammar: &Grammar, rule: RuleId) -> bool {
    let rules = &grammar.nonterminals[grammar.rules[rule].lhs].rules;
    let is_token = |&rule: &RuleId| matches!(grammar.rules[rule].rhs[..], [Symbol::Terminal(_)]);
    let is_token_or_unit = |&rule: &RuleId| grammar.rules[rule].rhs.len() == 1;
    is_token(&rule) && rules.len() > 1 && rules.iter().take(8).all(is_token_or_unit)
}

/// A token itself, or the one that starts each rule of a nonterminal which lacks the `closer`.
fn opener_of(grammar: &Grammar, symbol: Symbol, closer: TerminalId) -> Option<TerminalId> {
    let Symbol::Nonterminal(id) = symbol else { return symbol.terminal() };
    let mut rules = grammar.nonterminals[id].rules.iter().map(|&rule| &grammar.rules[rule].rhs);
    let first = rules.clone().next()?.first()?;
    first
        .terminal()
        .filter(|_| rules.all(|rhs| rhs.first() == Some(first) && !rhs.contains(&closer.into())))
}
