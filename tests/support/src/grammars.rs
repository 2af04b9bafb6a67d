//! Small random grammars, and their languages by brute force.

use anoa_base::code::Language;
use anoa_base::limits::Limits;
use anoa_base::math::IdVec;
use anoa_codegen::pipeline::Run;
use anoa_grammar::{Grammar, NonterminalId, Settings, Symbol, TerminalId};
use fastrand::Rng;
use std::collections::BTreeSet;

pub const TERMINALS: [char; 4] = ['a', 'b', 'c', 'd'];

/// What a random grammar may use beyond plain rules.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub precedence: bool,
    pub error_rules: bool,
}

/// A grammar over [`TERMINALS`] and the nonterminals `n0`, `n1`, ….
pub struct RandomGrammar {
    pub declarations: String,
    /// Each as `n0: 'a' n1`, without an action or a semicolon.
    pub rules: Vec<String>,
}

impl RandomGrammar {
    pub fn new(seed: u64, features: Features) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut declarations = String::new();
        let mut ranked = TERMINALS;
        rng.shuffle(&mut ranked);
        let ranked = &ranked[..if features.precedence { rng.usize(..=ranked.len()) } else { 0 }];
        for level in ranked.chunks(rng.usize(1..=2)) {
            let kind = ["left", "left", "right", "nonassoc", "precedence"][rng.usize(..5)];
            let tokens: Vec<String> = level.iter().map(|token| format!("{token:?}")).collect();
            declarations += &format!("%{kind} {}\n", tokens.join(" "));
        }
        let (nonterminals, mut rules) = (rng.usize(1..=5), Vec::new());
        for lhs in 0..nonterminals {
            for _ in 0..rng.usize(1..=4) {
                let mut rule = format!("n{lhs}:");
                for _ in 0..[0, 1, 1, 1, 2, 2, 3, 3, 4][rng.usize(..9)] {
                    rule += &match rng.u8(..20) {
                        0 | 1 if features.error_rules => " error".into(),
                        ..12 => format!(" {:?}", TERMINALS[rng.usize(..TERMINALS.len())]),
                        _ => format!(" n{}", rng.usize(..nonterminals)),
                    };
                }
                if let Some(token) = rng.choice(ranked).filter(|_| rng.u8(..6) == 0) {
                    rule += &format!(" %prec {token:?}");
                }
                rules.push(rule);
            }
        }
        Self { declarations, rules }
    }

    /// The `.y` file without actions.
    pub fn text(&self) -> String {
        self.text_with(|_| String::new())
    }

    /// The `.y` file, with `action(n)` after rule number `n`.
    pub fn text_with(&self, action: impl Fn(usize) -> String) -> String {
        let rules =
            self.rules.iter().enumerate().map(|(n, rule)| format!("{rule} {} ;\n", action(n)));
        format!("{}%%\n{}", self.declarations, rules.collect::<String>())
    }
}

/// The grammar in `text` without its useless rules; `None` if it has errors or no sentence.
pub fn load(text: &str) -> Option<(Grammar, Settings)> {
    let mut run = Run::new(Limits::default());
    let file = run.add_file("g.y", text.as_bytes())?;
    let loaded = run.load_grammar(file, Language::Rust)?;
    Some((run.reduce(&loaded.grammar)?, loaded.spec.settings))
}

/// Every sentence of the first start symbol with at most `longest` tokens.
pub fn sentences(grammar: &Grammar, longest: usize) -> BTreeSet<Vec<TerminalId>> {
    let mut derived = IdVec::<NonterminalId, BTreeSet<Vec<TerminalId>>>::filled(
        BTreeSet::new(),
        grammar.nonterminals.len(),
    );
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for rule in grammar.rules.values() {
            let mut prefixes = BTreeSet::from([Vec::new()]);
            for &symbol in &rule.rhs {
                let parts = match symbol {
                    Symbol::Terminal(terminal) => &BTreeSet::from([vec![terminal]]),
                    Symbol::Nonterminal(nonterminal) => &derived[nonterminal],
                };
                let pairs =
                    prefixes.iter().flat_map(|prefix| parts.iter().map(move |part| (prefix, part)));
                let short = pairs.filter(|(prefix, part)| prefix.len() + part.len() <= longest);
                prefixes = short.map(|(prefix, part)| [&prefix[..], part].concat()).collect();
            }
            for sentence in prefixes {
                has_grown |= derived[rule.lhs].insert(sentence);
            }
        }
    }
    std::mem::take(&mut derived[grammar.starts[0]])
}

/// How many trees a grammar without cycles has for an input: each rule is simply tried on each part of
/// the input, until the chart stays as it is.
pub fn count_trees(grammar: &Grammar, input: &[char]) -> u64 {
    use anoa_grammar::Symbol;
    let len = input.len();
    let mut chart = vec![vec![vec![0_u64; len + 1]; len + 1]; grammar.nonterminals.len()];
    for (start, end) in
        (0..=len).flat_map(|width| (0..=len - width).map(move |start| (start, start + width)))
    {
        let mut is_changing = true;
        while std::mem::take(&mut is_changing) {
            for (id, symbol) in grammar.nonterminals.iter() {
                let count = |symbol: Symbol, from: usize, to: usize| match symbol {
                    Symbol::Nonterminal(inner) => chart[inner.0 as usize][from][to],
                    token => u64::from(
                        to == from + 1 && grammar.name(token) == format!("{:?}", input[from]),
                    ),
                };
                let of_rule = |&rule: &anoa_grammar::RuleId| {
                    let mut ways = Vec::from_iter((start..=end).map(|at| u64::from(at == start)));
                    for &part in &grammar.rules[rule].rhs {
                        let ending_at = |to| {
                            (start..=to)
                                .map(|from| ways[from - start].wrapping_mul(count(part, from, to)))
                                .fold(0, u64::wrapping_add)
                        };
                        ways = (start..=end).map(ending_at).collect();
                    }
                    ways[end - start]
                };
                let total = symbol.rules.iter().map(of_rule).fold(0, u64::wrapping_add);
                is_changing |=
                    std::mem::replace(&mut chart[id.0 as usize][start][end], total) != total;
            }
        }
    }
    chart[grammar.starts[0].0 as usize][0][len]
}
