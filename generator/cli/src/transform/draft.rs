//! A grammar while it is being rewritten.
//!
//! Actions that use no values are terminals here, so every step carries them along unawares. The
//! other actions are not here at all: they come back with a rule that is still intact at the end.

use super::meaning::Meanings;
use anoa_base::limits::Limit;
use anoa_base::limits::Limits;
use anoa_base::math::{Id, IdVec};
use anoa_base::source::{Diagnostic, Span};
use anoa_grammar::semantics::ActionId;
use anoa_grammar::syntax::Name;
use anoa_grammar::{
    Grammar, Nonterminal, NonterminalId, Origin, Rule, RuleId, Symbol, Terminal, TerminalId, sets,
    useless,
};
use std::collections::{BTreeSet, HashMap};

pub struct Draft<'a> {
    /// Reduced. Its symbols have the same numbers in the draft.
    pub original: &'a Grammar,
    pub meanings: &'a Meanings,
    /// The symbols, with no rules but those of `$accept`.
    pub symbols: Grammar,
    pub rules: IdVec<NonterminalId, Vec<Production>>,
    /// What each nonterminal is named after; a written one, after itself.
    pub namesakes: IdVec<NonterminalId, Symbol>,
    /// The original rules that some derivations no longer pass through in one piece.
    pub dissolved: BTreeSet<RuleId>,
    /// What the terminals after the original ones stand for.
    actions: Vec<ActionId>,
    limits: &'a Limits,
    count: usize,
    symbols_made: usize,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub rhs: Vec<Symbol>,
    pub lineage: Lineage,
    /// The place of the rule that it comes from.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lineage {
    /// This original rule, perhaps under another name of the same type.
    Intact(RuleId),
    /// A new rule that hands on the value of its only symbol.
    Relay,
    Rewritten,
}

impl Production {
    pub fn intact(&self) -> Option<RuleId> {
        if let Lineage::Intact(rule) = self.lineage { Some(rule) } else { None }
    }

    /// The nonterminal that is all of the right side.
    pub fn unit(&self) -> Option<NonterminalId> {
        if let [only] = self.rhs[..] { only.nonterminal() } else { None }
    }
}

/// The error is the refusal of a result that is too large.
pub type Step<T = ()> = Result<T, Diagnostic>;

impl<'a> Draft<'a> {
    pub fn new(original: &'a Grammar, meanings: &'a Meanings, limits: &'a Limits) -> Self {
        let mut symbols = Grammar::new(original.terminals[TerminalId::END].span);
        symbols.terminals = original.terminals.clone();
        symbols.nonterminals = (original.nonterminals.iter())
            .map(|(id, symbol)| Nonterminal {
                rules: Vec::new(),
                ty: symbol.ty.clone().filter(|_| meanings.has_value[id]),
                ..symbol.clone()
            })
            .collect();
        original.starts.iter().for_each(|&start| symbols.add_start(start));

        let mut rules = IdVec::filled(Vec::new(), original.nonterminals.len());
        let (mut actions, mut by_text) = (Vec::new(), HashMap::new());
        let mut terminal_for = |action: ActionId| {
            let code = &original.actions[action].code;
            (meanings.travels[action] && !code.is_blank()).then(|| {
                Symbol::Terminal(*by_text.entry(code.text.trim()).or_insert_with(|| {
                    actions.push(action);
                    symbols.terminals.push(Terminal::new(Name::Text(code.text.clone()), code.span))
                }))
            })
        };
        for (id, rule) in original.rules.iter().skip(original.starts.len()) {
            if original.nonterminals[rule.lhs].origin == Origin::Midrule {
                continue;
            }
            let mut rhs = Vec::new();
            for &symbol in &rule.rhs {
                match super::meaning::midrule(original, symbol) {
                    Some(value) => rhs.extend(terminal_for(value.actions()[0])),
                    None => rhs.push(symbol),
                }
            }
            rhs.extend(rule.value.actions().into_iter().filter_map(&mut terminal_for));
            rules[rule.lhs].push(Production { rhs, lineage: Lineage::Intact(id), span: rule.span });
        }
        Self {
            count: rules.values().map(Vec::len).sum(),
            namesakes: namesakes(original),
            dissolved: BTreeSet::new(),
            symbols_made: 0,
            original,
            meanings,
            symbols,
            rules,
            actions,
            limits,
        }
    }

    /// A new nonterminal without rules or a type, named after `namesake`.
    pub fn add_nonterminal(&mut self, namesake: impl Into<Symbol>, span: Span) -> NonterminalId {
        self.namesakes.push(match namesake.into() {
            Symbol::Nonterminal(parent) => self.namesakes[parent],
            terminal => terminal,
        });
        self.rules.push(Vec::new());
        self.symbols.nonterminals.push(Nonterminal::new(String::new(), Origin::Group, span))
    }

    /// Gives `lhs` these rules instead of its own, each right side once.
    pub fn set(&mut self, lhs: NonterminalId, productions: Vec<Production>) -> Step {
        let (mut kept, mut seen) = (Vec::new(), HashMap::new());
        for production in productions {
            match seen.get(&production.rhs) {
                Some(&first) if first == production.lineage => {}
                Some(_) => self.dissolve(&production),
                None => {
                    seen.insert(production.rhs.clone(), production.lineage);
                    kept.push(production);
                }
            }
        }
        self.count -= self.rules[lhs].len();
        if let Some(last) = kept.last() {
            self.require_room(kept.len(), last.span)?;
        }
        self.count += kept.len();
        self.rules[lhs] = kept;
        Ok(())
    }

    pub fn take(&mut self, lhs: NonterminalId) -> Vec<Production> {
        self.count -= self.rules[lhs].len();
        std::mem::take(&mut self.rules[lhs])
    }

    /// A rule that is made from `source` and consists of `parts`.
    pub fn rewrite(&mut self, source: &Production, parts: &[&[Symbol]]) -> Step<Production> {
        let rhs = parts.concat();
        self.dissolve(source);
        self.spend(rhs.len(), source.span)?;
        Ok(Production { rhs, lineage: Lineage::Rewritten, span: source.span })
    }

    pub fn dissolve(&mut self, production: &Production) {
        self.dissolved.extend(production.intact());
    }

    /// Accounts for the work of writing a rule of this length, whether or not it is kept.
    pub fn spend(&mut self, length: usize, span: Span) -> Step {
        /// The `rules` limit also bounds their total length, at this many symbols for each.
        const SYMBOLS_PER_RULE: usize = 200;
        self.symbols_made += length + 1;
        match self.symbols_made / SYMBOLS_PER_RULE > self.limits.get(Limit::Rules) {
            true => Err(self.refusal(span)),
            false => Ok(()),
        }
    }

    pub fn require_room(&self, more_rules: usize, span: Span) -> Step {
        match self.count + more_rules > self.limits.get(Limit::Rules) {
            true => Err(self.refusal(span)),
            false => Ok(()),
        }
    }

    fn refusal(&self, span: Span) -> Diagnostic {
        let what = "rewriting this gives too large a grammar";
        let mut refusal = self.limits.refusal(Limit::Rules, span, what);
        refusal.notes.clear();
        refusal.help("raise it with `--limit rules=N`")
    }

    /// The action that `symbol` stands for, if it is no symbol of the language.
    pub fn action(&self, symbol: Symbol) -> Option<ActionId> {
        let index = symbol.terminal()?.index().checked_sub(self.original.terminals.len())?;
        Some(self.actions[index])
    }

    pub fn nullable(&self) -> IdVec<NonterminalId, bool> {
        sets::nullable(&self.to_grammar(|_| true))
    }

    /// The present rules, with the symbols that are `wanted`.
    pub fn to_grammar(&self, wanted: impl Fn(Symbol) -> bool) -> Grammar {
        let mut grammar = self.symbols.clone();
        for (lhs, productions) in self.rules.iter() {
            for Production { rhs, span, .. } in productions {
                let rhs = rhs.iter().copied().filter(|&symbol| wanted(symbol)).collect();
                grammar.add_rule(Rule::new(lhs, rhs, *span));
            }
        }
        grammar
    }

    /// Drops the rules that have become useless.
    pub fn trim(&mut self) {
        let grammar = self.to_grammar(|_| true);
        let productive = sets::productive(&grammar);
        let is_productive = |rhs: &[Symbol]| {
            rhs.iter().filter_map(|symbol| symbol.nonterminal()).all(|inner| productive[inner])
        };
        let reachable = useless::reachable(&grammar, |rule| is_productive(&rule.rhs));
        for lhs in self.rules.ids() {
            self.rules[lhs].retain(|production| reachable[lhs] && is_productive(&production.rhs));
        }
        self.count = self.rules.values().map(Vec::len).sum();
    }

    /// Whether `lhs` has exactly the rules that it had.
    pub fn is_untouched(&self, lhs: NonterminalId) -> bool {
        let is_old = |id: NonterminalId| id.index() < self.original.nonterminals.len();
        let now = self.rules[lhs].iter().map(|production| {
            let mut inner = production.rhs.iter().filter_map(|symbol| symbol.nonterminal());
            production.intact().filter(|_| inner.all(is_old))
        });
        is_old(lhs) && now.eq(self.original.nonterminals[lhs].rules.iter().copied().map(Some))
    }

    /// The nonterminals that have rules: the start first, and each new one after its namesake.
    pub fn in_order(&self) -> Vec<NonterminalId> {
        let mut order = Vec::from_iter(self.rules.ids().filter(|&id| !self.rules[id].is_empty()));
        order.sort_by_key(|&id| {
            let namesake = self.namesakes[id].nonterminal();
            (namesake != Some(self.original.starts[0]), namesake.is_none(), namesake)
        });
        order
    }
}

/// A list, group or instance is named after a written rule that uses it.
fn namesakes(grammar: &Grammar) -> IdVec<NonterminalId, Symbol> {
    let mut namesakes: IdVec<_, Symbol> = grammar.nonterminals.ids().map(Symbol::from).collect();
    let mut is_named: IdVec<NonterminalId, bool> =
        grammar.nonterminals.values().map(|symbol| symbol.origin == Origin::Written).collect();
    let mut pending = Vec::from_iter(is_named.ids().rev().filter(|&id| is_named[id]));
    while let Some(user) = pending.pop() {
        let rules = grammar.nonterminals[user].rules.iter().map(|&rule| &grammar.rules[rule]);
        for inner in rules.flat_map(|rule| &rule.rhs).filter_map(|symbol| symbol.nonterminal()) {
            if !std::mem::replace(&mut is_named[inner], true) {
                namesakes[inner] = namesakes[user];
                pending.push(inner);
            }
        }
    }
    namesakes
}
