//! The LR(0) automaton, with empty lookahead sets. States are numbered breadth first.

use super::{Automaton, Budget, Item, Reduction, State, StateId};
use anoa_base::limits::Limits;
use anoa_base::math::{BitSet, HashMap, Id, IdVec, PushAll, SharedSort};
use anoa_base::source::Diagnostic;
use anoa_grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

pub fn build(grammar: &Grammar, limits: &Limits) -> Result<Automaton, Diagnostic> {
    let index = || Index {
        lone: grammar.rules.values().map(|rule| vec![None; rule.rhs.len() + 1]).collect(),
        others: HashMap::default(),
    };
    let mut kernels =
        Kernels { states: IdVec::default(), owners: IdVec::default(), indices: Vec::new() };
    for start in 0..grammar.starts.len() {
        kernels.indices.push_all((start == 0 || grammar.separates_starts).then(index));
        kernels
            .state_for(kernels.indices.len() - 1, &mut [Item { rule: RuleId::new(start), dot: 0 }]);
    }
    let (mut budget, terminals) = (
        Budget::new(grammar, limits, "the parser's states have too many items and lookaheads"),
        grammar.terminals.len(),
    );
    let symbols = terminals + grammar.nonterminals.len();
    // For each symbol, terminals first: the items that have just moved over it.
    let mut moved: Vec<Vec<Item>> = vec![Vec::new(); symbols];
    let mut id = StateId(0);
    while id.index() < kernels.states.len() {
        let mut state = std::mem::take(&mut kernels.states[id]);
        let (mut pending, mut items) = (state.kernel.clone(), 0);
        let mut seen = BitSet::<usize>::new(symbols);
        while let Some(Item { rule, dot }) = pending.pop() {
            items += 1;
            let symbol = match grammar.rules[rule].rhs.as_slice().get(dot as usize) {
                None => {
                    state.reductions.push(Reduction { rule, lookahead: grammar.terminal_set() });
                    continue;
                }
                Some(Symbol::Terminal(terminal)) => terminal.index(),
                Some(&Symbol::Nonterminal(nonterminal)) => {
                    if !seen.contains(terminals + nonterminal.index()) {
                        let rules = &grammar.nonterminals[nonterminal].rules;
                        pending.push_all(rules.iter().map(|&rule| Item { rule, dot: 0 }));
                    }
                    terminals + nonterminal.index()
                }
            };
            seen.insert(symbol);
            moved[symbol].push(Item { rule, dot: dot + 1 });
        }
        state.reductions.stable_sort_by_key(|reduction| reduction.rule);
        for symbol in seen.iter() {
            let kernel = &mut moved[symbol];
            let to = kernels.state_for(kernels.owners[id], kernel);
            kernel.clear();
            match symbol.checked_sub(terminals) {
                None => state.shifts.push((TerminalId::new(symbol), to)),
                Some(nonterminal) => state.gotos.push((NonterminalId::new(nonterminal), to)),
            }
        }
        budget.add_state(&state, items)?;
        kernels.states[id] = state;
        id.0 += 1;
    }
    Ok(Automaton { states: kernels.states })
}

struct Kernels {
    states: IdVec<StateId, State>,
    /// For each state, the index that has it. There is only one, unless each start symbol has states of its own.
    owners: IdVec<StateId, usize>,
    indices: Vec<Index>,
}

struct Index {
    /// By rule and dot. Most transitions lead to a kernel of one item, and those need no hashing.
    lone: IdVec<RuleId, Vec<Option<StateId>>>,
    others: HashMap<Vec<Item>, StateId>,
}

impl Kernels {
    fn state_for(&mut self, owner: usize, kernel: &mut [Item]) -> StateId {
        let Index { lone, others } = &mut self.indices[owner];
        let mut add = |kernel: &[Item]| {
            self.owners.push(owner);
            self.states.push(State { kernel: kernel.to_vec(), ..State::default() })
        };
        if let [item] = *kernel {
            return *lone[item.rule][item.dot as usize].get_or_insert_with(|| add(kernel));
        }
        kernel.stable_sort();
        if let Some(&known) = others.get(&*kernel) {
            return known;
        }
        *others.entry(kernel.to_vec()).or_insert(add(kernel))
    }
}
