//! Which tokens stand between the items of a list, and which end each item. Only the rules say so.

use anoa_base::math::{CollectVec, Id, IdVec, digraph};
use anoa_grammar::sets::Sets;
use anoa_grammar::{Grammar, NonterminalId, Origin, Rule, Symbol, TerminalId};

pub struct Separators {
    /// For each token, in how many rules it does that.
    pub separates: IdVec<TerminalId, usize>,
    pub terminates: IdVec<TerminalId, usize>,
    /// The nonterminals that repeat an item, with no token between.
    is_plain_list: IdVec<NonterminalId, bool>,
    is_separated_list: IdVec<NonterminalId, bool>,
}

/// What a rule adds to its own list, on the left or the right.
fn repeated(rule: &Rule) -> Option<(&[Symbol], bool)> {
    let own = Symbol::from(rule.lhs);
    match &rule.rhs[..] {
        [first, .., last] if *first == own && *last == own => None,
        [first, rest @ ..] if *first == own => Some((rest, true)),
        [rest @ .., last] if *last == own => Some((rest, false)),
        _ => None,
    }
}

impl Separators {
    pub fn new(grammar: &Grammar) -> Self {
        let has_rule = |id: NonterminalId, rhs: &[Symbol]| {
            grammar.nonterminals[id].rules.iter().any(|&it| grammar.rules[it].rhs == rhs)
        };
        let (mut separated, mut items) = (Vec::new(), Vec::new());
        let mut is_plain_list = IdVec::filled(false, grammar.nonterminals.len());
        for (rule, (added, is_left)) in
            grammar.rules.values().filter_map(|rule| Some((rule, repeated(rule)?)))
        {
            let split = if is_left { added.split_first() } else { added.split_last() };
            match split {
                Some((&Symbol::Terminal(token), item @ [_, ..])) if has_rule(rule.lhs, item) => {
                    separated.push((rule.lhs, token, item))
                }
                Some(_)
                    if has_rule(rule.lhs, &[])
                        || has_rule(rule.lhs, added)
                        || grammar.nonterminals[rule.lhs].origin == Origin::List =>
                {
                    is_plain_list[rule.lhs] = true;
                    items.push(added);
                }
                _ => {}
            }
        }
        let count = grammar.terminals.len();
        let mut own = Self {
            separates: IdVec::filled(0, count),
            terminates: IdVec::filled(0, count),
            is_separated_list: IdVec::filled(false, grammar.nonterminals.len()),
            is_plain_list,
        };
        own.count_separators(grammar, &separated);
        own.count_terminators(grammar, &items);
        own
    }

    /// Levels of precedence look like lists. But one is the item of the next, and brackets lead back to the first.
    fn count_separators(
        &mut self,
        grammar: &Grammar,
        lists: &[(NonterminalId, TerminalId, &[Symbol])],
    ) {
        let grouped = grammar.rules.values().filter_map(|rule| match rule.rhs[..] {
            [Symbol::Terminal(_), Symbol::Nonterminal(id), Symbol::Terminal(_)] => Some(id),
            _ => None,
        });
        let is_grouped = by_units(grammar, grouped);
        let item_of =
            |item: &[Symbol]| if let [Symbol::Nonterminal(id)] = *item { Some(id) } else { None };
        let is_item = by_units(
            grammar,
            lists.iter().filter(|it| is_grouped[it.0.index()]).filter_map(|it| item_of(it.2)),
        );
        for &(list, token, item) in lists {
            let is_level = is_grouped[list.index()]
                && (is_item[list.index()] || lists.iter().any(|it| Some(it.0) == item_of(item)));
            let is_operator = is_level
                || (grammar.terminals[token].precedence.is_some()
                    && lists.iter().filter(|it| it.1 == token).count() == 1);
            let separates = !is_operator || grammar.nonterminals[list].origin == Origin::List;
            self.separates[token] += usize::from(separates);
            self.is_separated_list[list] |= separates;
        }
    }

    /// A token that ends an item, and follows no list. One that does is the end of a block.
    fn count_terminators(&mut self, grammar: &Grammar, items: &[&[Symbol]]) {
        let last_symbols = |index| {
            let rules = grammar.nonterminals[NonterminalId::new(index)].rules.iter();
            rules.filter_map(|&it| grammar.rules[it].rhs.last()?.nonterminal()).map(Id::index)
        };
        let ends = items.iter().filter_map(|item| item.last()?.nonterminal()).map(Id::index);
        let is_end = digraph::reachable(grammar.nonterminals.len(), ends, last_symbols);
        let rules = grammar
            .rules
            .values()
            .filter(|rule| is_end[rule.lhs.index()])
            .map(|rule| &rule.rhs[..]);
        for symbols in rules.chain(items.iter().copied()) {
            if let [.., before, Symbol::Terminal(token)] = *symbols
                && !self.is_block(grammar, before)
                && !grammar.terminals[token].is_keyword()
                && token > TerminalId::ERROR
            {
                let is_line_end = grammar.terminals[token]
                    .spelling
                    .as_ref()
                    .is_some_and(|it| it.example.trim().is_empty());
                self.terminates[token] +=
                    usize::from(is_line_end || !grammar.terminals[token].is_plain());
            }
        }
    }

    /// Whether a symbol is a list without separators, or little more.
    pub fn is_block(&self, grammar: &Grammar, symbol: Symbol) -> bool {
        starts_with(grammar, symbol, &self.is_plain_list)
    }

    pub fn starts_with_list(&self, grammar: &Grammar, symbol: Symbol) -> bool {
        self.is_block(grammar, symbol) || starts_with(grammar, symbol, &self.is_separated_list)
    }

    /// The keywords that start neither a list's item nor the input.
    pub fn clause_words(&self, grammar: &Grammar) -> Vec<u32> {
        let (sets, mut starters) = (Sets::new(grammar), grammar.terminal_set());
        let is_list = |id: NonterminalId| self.is_plain_list[id] || self.is_separated_list[id];
        for id in
            grammar.nonterminals.ids().filter(|&id| is_list(id) || grammar.starts.contains(&id))
        {
            // A list that has one first token is a run of clauses.
            if sets.first[id].len() > 1 {
                starters.union_with(&sets.first[id]);
            }
        }
        let is_clause_word =
            |id: &TerminalId| grammar.terminals[*id].is_keyword() && !starters.contains(*id);
        grammar.terminals.ids().filter(is_clause_word).map(|id| id.0).collect_vec()
    }

    pub fn contains(&self, token: TerminalId) -> bool {
        self.separates[token] + self.terminates[token] > 0
    }
}

/// The nonterminals that some others derive by rules of one symbol.
fn by_units(grammar: &Grammar, from: impl Iterator<Item = NonterminalId>) -> Vec<bool> {
    let units = |index| {
        let rules = grammar.nonterminals[NonterminalId::new(index)].rules.iter();
        rules.filter_map(|&it| {
            if let [Symbol::Nonterminal(id)] = grammar.rules[it].rhs[..] {
                Some(id.index())
            } else {
                None
            }
        })
    };
    digraph::reachable(grammar.nonterminals.len(), from.map(Id::index).collect_vec(), units)
}

/// Whether a symbol is one of some `lists`, or has a rule that starts with one.
fn starts_with(grammar: &Grammar, symbol: Symbol, lists: &IdVec<NonterminalId, bool>) -> bool {
    let is_list = |symbol: &Symbol| symbol.nonterminal().is_some_and(|id| lists[id]);
    let rules = symbol.nonterminal().into_iter().flat_map(|id| &grammar.nonterminals[id].rules);
    is_list(&symbol)
        || rules.take(8).any(|&rule| grammar.rules[rule].rhs.first().is_some_and(is_list))
}
