//! A scanner's NFA and minimal DFA, labelled for people.
//!
//! States are numbered breadth first from the start conditions. The DFA's dead state is left out.

use crate::grouping::grouped;
use anoa_base::math::{Id, Interner};
use anoa_codegen::pipeline::Run;
use anoa_link::LoadedScanner;
use anoa_scanner::PatternId;
use anoa_scanner::automaton::nfa::NfaState;
use anoa_scanner::automaton::{Alphabet, ClassId, DfaStateId, Nfa, Trailing, each_class};
use std::collections::HashMap;
use std::hash::Hash;

pub struct ScannerReport {
    pub rules: Vec<ScannerRule>,
    pub nfa: Machine,
    pub dfa: Machine,
}

pub struct ScannerRule {
    /// Counted from 1, as flex counts.
    pub number: usize,
    pub line: usize,
    pub conditions: String,
    pub pattern: String,
}

pub struct Machine {
    /// Each place where matching starts, with its states.
    pub entries: Vec<(String, Vec<usize>)>,
    pub states: Vec<MachineState>,
}

pub struct MachineState {
    /// The numbers of the rules that match here.
    pub accepts: Vec<usize>,
    /// The characters, or `ε`, and where they lead.
    pub edges: Vec<(String, usize)>,
}

impl ScannerReport {
    pub fn new(loaded: &LoadedScanner, run: &mut Run) -> Option<Self> {
        let LoadedScanner { spec, scanner, dfa, .. } = loaded;
        let nfa = run.diagnostics.ok(Nfa::new(scanner, |_| true, &run.limits))?;
        let rules = scanner.rules.iter().map(|(id, rule)| {
            let conditions =
                rule.conditions.iter().map(|&it| spec.conditions[it].name.value.as_str());
            ScannerRule {
                number: number(id),
                line: run.sources.line(rule.span),
                conditions: Vec::from_iter(conditions).join(" "),
                pattern: run.sources.slice(rule.span).replace('\n', " "),
            }
        });

        let mut labels = Labels::new(&nfa.alphabet, scanner.is_bytes);
        let nfa_machine = explore(entries(loaded, nfa.roots.clone()), |id| match &nfa.states[id] {
            &NfaState::Step { set, next } => (Vec::new(), vec![(labels.of(&nfa.sets[set]), next)]),
            NfaState::Fork(ways) => (Vec::new(), ways.iter().map(|&to| ("ε".into(), to)).collect()),
            &NfaState::Accept(rule) => (vec![rule], Vec::new()),
        });

        let mut labels = Labels::new(&dfa.alphabet, scanner.is_bytes);
        let is_live = |state: &DfaStateId| *state != DfaStateId::DEAD;
        let roots = dfa.roots.iter().map(|&root| Vec::from_iter(Some(root).filter(is_live)));
        let dfa_machine = explore(entries(loaded, roots.collect()), |id| {
            let runs = dfa.states[id].edges.iter().map(|edge| ((edge.first, edge.end), edge.to));
            let edges = grouped(runs).into_iter().map(|(to, runs)| (labels.of(&runs), to));
            (dfa.states[id].accepts.clone(), edges.collect())
        });
        Some(Self { rules: rules.collect(), nfa: nfa_machine, dfa: dfa_machine })
    }
}

fn number(rule: PatternId) -> usize {
    rule.index() + 1
}

/// Names the roots. The start of a line has an entry only where it makes a difference.
fn entries<S: Clone + Eq>(loaded: &LoadedScanner, roots: Vec<Vec<S>>) -> Vec<(String, Vec<S>)> {
    let mut entries = Vec::new();
    for (condition, pair) in loaded.spec.conditions.iter().zip(roots.chunks(2)) {
        let name = &condition.name.value;
        entries.push((name.clone(), pair[0].clone()));
        entries.extend((pair[0] != pair[1]).then(|| (format!("{name} ^"), pair[1].clone())));
    }
    for (id, trailing) in loaded.dfa.trailing.iter() {
        if let Some(Trailing::Variable { head, reversed_tail }) = *trailing {
            for (part, root) in [("head", head), ("reversed tail", reversed_tail)] {
                entries.push((format!("{part} of rule {}", number(id)), roots[root].clone()));
            }
        }
    }
    entries
}

fn explore<S: Copy + Eq + Hash>(
    entries: Vec<(String, Vec<S>)>,
    mut describe: impl FnMut(S) -> (Vec<PatternId>, Vec<(String, S)>),
) -> Machine {
    let mut numbers = Interner::default();
    let entries =
        Vec::from_iter(entries.into_iter().map(|(name, roots)| {
            (name, roots.into_iter().map(|root| numbers.intern(root)).collect())
        }));
    let mut states = Vec::new();
    while let Some(&state) = numbers.values.get(states.len()) {
        let (accepts, edges) = describe(state);
        states.push(MachineState {
            accepts: accepts.into_iter().map(number).collect(),
            edges: edges.into_iter().map(|(label, to)| (label, numbers.intern(to))).collect(),
        });
    }
    Machine { entries, states }
}

/// Writes sets of classes as a pattern would.
struct Labels<'a> {
    alphabet: &'a Alphabet,
    is_bytes: bool,
    known: HashMap<Vec<(ClassId, ClassId)>, String>,
}

impl<'a> Labels<'a> {
    fn new(alphabet: &'a Alphabet, is_bytes: bool) -> Self {
        Self { alphabet, is_bytes, known: HashMap::new() }
    }

    fn of(&mut self, runs: &[(ClassId, ClassId)]) -> String {
        if let Some(known) = self.known.get(runs) {
            return known.clone();
        }
        let classes = &Vec::from_iter(each_class(runs));
        let (inside, outside) = (self.ranges(classes, true), self.ranges(classes, false));
        let label = match inside[..] {
            [(low, high)] if low == high && low != u32::from(b' ') => self.character(low, "\\"),
            _ if outside.is_empty() => "any".into(),
            _ if outside.len() < inside.len() => format!("[^{}]", self.members(&outside)),
            _ => format!("[{}]", self.members(&inside)),
        };
        let label = match self.alphabet.end.filter(|end| classes.contains(end)) {
            Some(_) if inside.is_empty() => "<<EOF>>".into(),
            Some(_) => label + "|<<EOF>>",
            None => label,
        };
        self.known.insert(runs.to_vec(), label.clone());
        label
    }

    fn ranges(&self, classes: &[ClassId], are_members: bool) -> Vec<(u32, u32)> {
        const SURROGATES: std::ops::RangeInclusive<u32> = 0xD800..=0xDFFF;
        let mut ranges = Vec::<(u32, u32)>::new();
        let mut is_open = false;
        for (run, class) in self.alphabet.runs().filter(|(run, _)| *run != SURROGATES) {
            let is_wanted = classes.binary_search(&class).is_ok() == are_members;
            match ranges.last_mut() {
                _ if !is_wanted => {}
                Some(last) if is_open => last.1 = *run.end(),
                _ => ranges.push(run.into_inner()),
            }
            is_open = is_wanted;
        }
        ranges
    }

    fn members(&self, ranges: &[(u32, u32)]) -> String {
        /// A Unicode property has hundreds; then the ASCII ones have to do.
        const MOST: usize = 16;
        let is_cut = ranges.len() > MOST && ranges[MOST].0 > 0x7F;
        let shown =
            ranges.iter().enumerate().take_while(|&(n, range)| !is_cut || n < 2 || range.0 <= 0x7F);
        let shown = shown.map(|(_, &(low, high))| {
            let character = |point| self.character(point, "\\]^-");
            match high - low {
                ..4 => (low..=high).map(character).collect(),
                _ => format!("{}-{}", character(low), character(high)),
            }
        });
        shown.chain(is_cut.then(|| "…".into())).collect()
    }

    /// Only ASCII stands for itself, so that a Greek letter is not taken for the empty word.
    fn character(&self, point: u32, special: &str) -> String {
        match char::from_u32(point) {
            Some(c) if special.contains(c) => format!("\\{c}"),
            Some(c @ ' '..='~') => c.into(),
            Some(c @ ('\n' | '\r' | '\t')) => c.escape_default().collect(),
            _ if self.is_bytes || point < 0x80 => format!("\\x{point:02x}"),
            _ => format!("\\u{{{point:x}}}"),
        }
    }
}

impl MachineState {
    /// `rule 3`, or nothing.
    pub fn accepted(&self) -> String {
        Vec::from_iter(self.accepts.iter().map(|rule| format!("rule {rule}"))).join(", ")
    }
}
