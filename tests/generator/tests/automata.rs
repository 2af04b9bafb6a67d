//! Packing, graphs, minimisation and compact tables, each against its naive twin.

use anoa_base::code::Language;
use anoa_base::math::{BitSet, Id, digraph, packing};
use anoa_codegen::pipeline::Run;
use anoa_grammar::{Grammar, RuleId, Symbol, TerminalId};
use anoa_parser::lr::compact::{Compact, Matrices, compact};
use anoa_parser::lr::{Action, StateId, Table};
use anoa_runtime::v1::Packed;
use anoa_scanner::automaton::{Dfa, Nfa, subset};
use anoa_test_support::grammars::sentences;
use anoa_test_support::parsers::RandomParser;
use anoa_test_support::scanners::RandomScanner;
use fastrand::Rng;
use std::collections::{BTreeSet, HashMap};

#[test]
fn packed_tables_hold_what_plain_ones_do() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..100 {
        let (width, mut plain) = (rng.usize(1..120), Vec::<Vec<u32>>::new());
        for _ in 0..rng.usize(..80) {
            let mut row =
                rng.choice(&plain).filter(|_| rng.bool()).cloned().unwrap_or(vec![0; width]);
            for _ in 0..1 << rng.usize(..8) >> 1 {
                let start = rng.usize(..width);
                row[start..width.min(start + [1, 1, 1, 20][rng.usize(..4)])].fill(rng.u32(..9));
            }
            plain.push(row);
        }
        let sparse = |row: &Vec<u32>| {
            (0..).zip(row.iter().copied()).filter(|&(_, value)| value != 0).collect()
        };
        let runs = |row: &Vec<u32>| {
            let cells: packing::Row = sparse(row);
            let runs = cells.chunk_by(|a, b| (a.0 + 1, a.1) == *b);
            runs.map(|run| (run[0].0, run[0].0 + run.len() as u32, run[0].1)).collect()
        };
        let packed = match rng.bool() {
            true => packing::pack(&Vec::from_iter(plain.iter().map(sparse)), width),
            false => packing::pack_runs(&Vec::from_iter(plain.iter().map(runs)), width),
        };
        let rows: Vec<_> =
            packed.offsets.into_iter().zip(packed.template_offsets).map(<[u32; 2]>::from).collect();
        let packed = Packed {
            rows: rows.leak(),
            columns: packed.columns.leak(),
            values: packed.values.leak(),
            templates: packed.templates.leak(),
        };
        for (number, row) in plain.iter().enumerate() {
            assert_eq!(
                &Vec::from_iter((0..width).map(|column| packed.get(number, column) as u32)),
                row
            );
        }
    }
}

#[test]
fn sets_propagate_to_all_that_reach_them() {
    let rng = &mut Rng::with_seed(1);
    for nodes in 1..100 {
        let edges: Vec<Vec<usize>> =
            (0..nodes).map(|_| (0..rng.usize(..3)).map(|_| rng.usize(..nodes)).collect()).collect();
        let mut sets = vec![BitSet::<usize>::new(nodes); nodes];
        (0..nodes).for_each(|node| sets[node].extend([node]));
        digraph::propagate(&edges, &mut sets);
        for (node, set) in sets.iter().enumerate() {
            let is_reached = digraph::reachable(nodes, [node], |from| edges[from].clone());
            assert!(set.iter().eq((0..nodes).filter(|&other| is_reached[other])));
        }
    }
}

/// Moore's algorithm: refines by successors until nothing changes.
fn distinct_states(dfa: &Dfa, keeps_all_rules: bool) -> usize {
    let shown = if keeps_all_rules { usize::MAX } else { 1 };
    let mut groups = vec![0; dfa.states.len()];
    loop {
        let mut numbers = HashMap::new();
        let refined: Vec<usize> = dfa
            .states
            .values()
            .map(|state| {
                let key = (
                    Vec::from_iter(state.accepts.iter().take(shown)),
                    Vec::from_iter(
                        (0..dfa.alphabet.classes)
                            .map(|class| groups[state.next(Id::new(class)).index()]),
                    ),
                );
                let fresh = numbers.len();
                *numbers.entry(key).or_insert(fresh)
            })
            .collect();
        if std::mem::replace(&mut groups, refined) == groups {
            return numbers.len();
        }
    }
}

#[test]
fn a_minimal_dfa_has_as_many_states_as_moore_finds() {
    for seed in 0..150 {
        let mut run = Run::new(Default::default());
        let file = run.add_file("g.l", RandomScanner::new(seed).rust_spec("").as_bytes()).unwrap();
        let loaded = run.load_scanner(file, Language::Rust).unwrap();
        let nfa = Nfa::new(&loaded.scanner, |_| true, &run.limits).unwrap();
        let large = subset::determinize(&loaded.scanner, &nfa, &run.limits).unwrap();
        assert_eq!(
            loaded.dfa.states.len(),
            distinct_states(&large, loaded.scanner.rejects),
            "seed {seed}"
        );
    }
}

/// The rules that a parse reduces by and that could have an effect, and how many tokens it shifts.
type Trace = (Vec<RuleId>, usize);

fn is_silent(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].rhs.len() == 1
}

fn run_plain(grammar: &Grammar, table: &Table, input: &[TerminalId]) -> Trace {
    let (mut stack, mut rules, mut at) = (vec![StateId(0)], Vec::new(), 0);
    while let Some(&token) = input.get(at) {
        match table.action(stack[stack.len() - 1], token) {
            Action::Error => break,
            Action::Shift(next) => (_, at) = (stack.push(next), at + 1),
            Action::Reduce(rule) => {
                rules.extend((!is_silent(grammar, rule)).then_some(rule));
                stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                stack.push(
                    table.automaton.states[stack[stack.len() - 1]]
                        .successor(Symbol::from(grammar.rules[rule].lhs))
                        .unwrap(),
                );
            }
        }
    }
    (rules, at)
}

fn run_compact(
    grammar: &Grammar,
    (compact, matrices): &(Compact, Matrices),
    input: &[TerminalId],
) -> Trace {
    let (mut stack, mut rules, mut at, states) =
        (vec![compact.starts[0]], Vec::new(), 0, compact.symbols.len());
    while let Some(token) = input.get(at) {
        let top = stack[stack.len() - 1];
        let action = top
            .checked_sub(compact.eager)
            .map_or(states + top, |row| matrices.actions.get(row, token.index()) as usize);
        match action.checked_sub(states) {
            Some(0) => break,
            None => (_, at) = (stack.push(action), at + 1),
            Some(code) => {
                rules.extend(
                    compact
                        .reductions
                        .get(code)
                        .copied()
                        .flatten()
                        .filter(|&rule| !is_silent(grammar, rule)),
                );
                let (len, row) = compact.shape(grammar, code);
                stack.truncate(stack.len() - len);
                stack.push(matrices.gotos.get(row, stack[stack.len() - 1] - compact.first_stacked)
                    as usize);
            }
        }
    }
    (rules, at)
}

#[test]
fn compact_tables_parse_as_plain_ones_do() {
    let (rng, mut with_chains) = (&mut Rng::with_seed(1), 0);
    for parser in RandomParser::all().take(1500) {
        let RandomParser { grammar, table, .. } = &parser;
        let compact = compact(grammar, table, &Default::default());
        with_chains += usize::from(compact.0.chains > 0);
        for _ in 0..20 {
            let token =
                |letter| grammar.terminals.ids().find(|&id| parser.letter(id) == Some(letter));
            let input: Vec<_> =
                parser.input(rng).chars().filter_map(token).chain([TerminalId::END]).collect();
            assert_eq!(
                run_compact(grammar, &compact, &input),
                run_plain(grammar, table, &input),
                "{}",
                parser.rust_spec("")
            );
        }
    }
    assert!(with_chains > 10, "only {with_chains} tables have chains");
}

/// Generated parsers are held to what the plain table shifts, and this holds that to the language.
#[test]
fn a_table_without_conflicts_takes_exactly_the_sentences() {
    const LONGEST: usize = 5;
    let is_plain = |parser: &RandomParser| {
        parser.table.conflicts.is_empty() && parser.table.decisions.values().all(Vec::is_empty)
    };
    for RandomParser { grammar, table, .. } in RandomParser::all().filter(is_plain).take(100) {
        let (mut taken, mut prefixes) = (BTreeSet::new(), vec![Vec::new()]);
        while let Some(prefix) = prefixes.pop() {
            for token in grammar.terminals.ids() {
                let longer = [&prefix[..], &[token]].concat();
                match token {
                    _ if run_plain(&grammar, &table, &longer).1 < longer.len() => {}
                    TerminalId::END => drop(taken.insert(prefix.clone())),
                    _ => prefixes.extend((longer.len() <= LONGEST).then_some(longer)),
                }
            }
        }
        assert_eq!(taken, sentences(&grammar, LONGEST));
    }
}
