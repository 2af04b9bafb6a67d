//! Which tokens open and close, as the rules show it. There are three kinds of pair:
//!
//! - round, square and curly brackets;
//! - two tokens that always stand in the same rules, as `repeat` and `until` or `INDENT` and `DEDENT`;
//! - a token that ends several constructs which nest, as `end`, with the first token of each.

use crate::lr::Item;
use anoa_base::math::{Id, IdVec, digraph};
use anoa_grammar::{Grammar, NonterminalId, Origin, RuleId, Symbol, TerminalId};
use std::collections::HashMap;

pub struct Pairs(IdVec<RuleId, Vec<Pair>>);

struct Pair {
    /// The positions in the rule. At the second may stand a nonterminal that ends in the closer.
    open: usize,
    close: usize,
    tokens: [TerminalId; 2],
}

impl Pairs {
    pub fn new(grammar: &Grammar) -> Self {
        let mut finder = Finder::new(grammar);
        finder.brackets();
        finder.partners();
        for closer in grammar.terminals.ids() {
            for (rule, pair) in finder.shared_closer(closer).unwrap_or_default() {
                finder.pairs[rule].push(pair);
            }
        }
        Self(finder.pairs)
    }

    /// The opener and its closer, if the last symbol that has been read opens in all `items`.
    pub fn opened_by(&self, items: &[Item]) -> Option<[TerminalId; 2]> {
        let opened =
            |item: &Item| self.0[item.rule].iter().find(|it| it.open + 1 == item.dot as usize);
        items.iter().map(opened).reduce(|first, other| other.and(first))?.map(|pair| pair.tokens)
    }

    /// How many symbols before the last one its opener stands, if it closes.
    pub fn distance_to_opener(&self, items: &[Item]) -> Option<usize> {
        let closed =
            |item: &Item| self.0[item.rule].iter().find(|it| it.close + 1 == item.dot as usize);
        items.iter().find_map(closed).map(|pair| pair.close - pair.open)
    }
}

struct Finder<'a> {
    grammar: &'a Grammar,
    /// The rules that have a symbol, each as often as it does. Those with `error` do not count.
    uses: HashMap<Symbol, Vec<RuleId>>,
    /// The tokens that could open or close, and are in no pair of the first two kinds.
    is_free: IdVec<TerminalId, bool>,
    pairs: IdVec<RuleId, Vec<Pair>>,
}

impl<'a> Finder<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let mut uses = HashMap::<_, Vec<_>>::new();
        for (id, rule) in grammar.rules.iter() {
            if !rule.rhs.contains(&TerminalId::ERROR.into()) {
                rule.rhs.iter().for_each(|&symbol| uses.entry(symbol).or_default().push(id));
            }
        }
        let is_free = grammar.terminals.ids().map(|id| could_pair(grammar, id)).collect();
        Self { grammar, uses, is_free, pairs: grammar.rules.ids().map(|_| Vec::new()).collect() }
    }

    fn uses(&self, symbol: impl Into<Symbol>) -> &[RuleId] {
        self.uses.get(&symbol.into()).map_or(&[], Vec::as_slice)
    }

    fn brackets(&mut self) {
        let terminals = &self.grammar.terminals;
        for texts in [["(", ")"], ["[", "]"], ["{", "}"]] {
            let find = |text| {
                terminals.ids().find(|&id| terminals[id].fixed_text().as_deref() == Some(text))
            };
            if let [Some(opener), Some(closer)] = texts.map(find) {
                self.add([opener, closer]);
            }
        }
    }

    fn partners(&mut self) {
        let (grammar, mut alike) = (self.grammar, HashMap::<_, Vec<_>>::new());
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
            let pairs = Vec::from_iter(pairs);
            let behind =
                |(rule, pair): &(RuleId, Pair)| &grammar.rules[*rule].rhs[pair.close + 1..];
            let is_last = pairs.iter().any(|pair| behind(pair).is_empty())
                || pairs.iter().flat_map(behind).all(|symbol| symbol.terminal().is_none());
            let is_spelled =
                [opener, closer].iter().all(|&id| grammar.terminals[id].fixed_text().is_some());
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
            self.pairs[rule].extend(found);
        }
        tokens.iter().for_each(|&token| self.is_free[token] = false);
    }

    fn matches(
        &self,
        rule: RuleId,
        tokens: [TerminalId; 2],
    ) -> impl Iterator<Item = Pair> + use<'a> {
        let mut open = Vec::new();
        self.grammar.rules[rule].rhs.iter().enumerate().filter_map(move |(at, symbol)| {
            open.extend((symbol.terminal()? == tokens[0]).then_some(at));
            let open = open.pop_if(|_| *symbol == tokens[1].into())?;
            Some(Pair { open, close: at, tokens })
        })
    }

    /// The pairs of a token that ends constructs. A rule that has no opener for it, such as the body
    /// of a function, passes it on to the rules that use its nonterminal.
    fn shared_closer(&self, closer: TerminalId) -> Option<Vec<(RuleId, Pair)>> {
        const MOST_ENDINGS: usize = 8;
        let grammar = self.grammar;
        let mut endings = Vec::from_iter(self.is_free[closer].then_some(Symbol::from(closer)));
        let ending = |endings: &[Symbol], rule: RuleId| {
            grammar.rules[rule].rhs.iter().rposition(|it| endings.contains(it))
        };
        let openers = |rule: RuleId, close: usize| {
            let tokens = grammar.rules[rule].rhs[..close].iter().enumerate();
            let tokens = tokens.filter_map(|(at, symbol)| Some((at, symbol.terminal()?)));
            tokens.filter(|&(_, token)| self.is_free[token] && token != closer)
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
        let Grammar { nonterminals, rules, .. } = self.grammar;
        let parts = |index| {
            let symbols =
                nonterminals[NonterminalId::new(index)].rules.iter().flat_map(|&it| &rules[it].rhs);
            symbols.filter_map(|symbol| symbol.nonterminal()).map(Id::index)
        };
        digraph::reachable(nonterminals.len(), self.inside(rule, pair).map(Id::index), parts)
            [rules[rule].lhs.index()]
    }
}

/// Neither a token that stands for many texts, nor one that only separates.
fn could_pair(grammar: &Grammar, id: TerminalId) -> bool {
    const SEPARATORS: [&str; 9] = [";", ",", ".", "=", "\n", "SEMI", "COMMA", "NEWLINE", "EOL"];
    let terminal = &grammar.terminals[id];
    let unspelled =
        (terminal.ty.is_none() && terminal.alias.is_none()).then(|| terminal.name.to_string());
    let is_separator = |text: &str| {
        SEPARATORS
            .iter()
            .any(|&own| text == own || (own.len() > 1 && text.to_uppercase().contains(own)))
    };
    id > TerminalId::ERROR
        && terminal.fixed_text().or(unspelled).is_some_and(|text| !is_separator(&text))
}
