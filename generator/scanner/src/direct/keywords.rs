//! Takes keywords out of the DFA where an identifier rule, their *host*, matches them anyway.
//!
//! That leaves every match as long as it was, and a look into a perfect hash then tells which rule
//! it belongs to. Nothing is assumed from the shape of the rules: both DFAs are run over every
//! keyword from every root, and a rule for which they disagree stays in.

use crate::automaton::nfa::ranges;
use crate::automaton::{Dfa, DfaStateId, Nfa, minimize, subset};
use crate::{PatternId, Scanner};
use anoa_base::limits::Limits;
use anoa_base::math::{CollectVec, HashSet, IdVec, SharedSort, SortedMap};
use regex_syntax::hir::{Hir, HirKind};

/// As `anoa_runtime`'s `Keywords` reads it.
pub struct Keywords {
    pub host: PatternId,
    pub words: Vec<(Word, PatternId)>,
    pub slots: Vec<u32>,
    pub multiplier: u64,
    pub fold: u64,
}

/// ASCII letters, each with whether its other case matches too; it is then in lower case.
#[derive(Clone, Default)]
pub struct Word(pub Vec<(u8, bool)>);

const LONGEST: usize = 15;
/// A few keywords are found faster by the DFA, and for very many no hash is found in time.
const COUNT: std::ops::RangeInclusive<usize> = 6..=600;

/// The keywords, and the DFA without them.
pub fn extract(scanner: &Scanner, dfa: &Dfa, limits: &Limits) -> Option<(Keywords, Dfa)> {
    let starts_like_a_name = |word: &Word| {
        word.0.first().is_some_and(|&(first, _)| first.is_ascii_alphabetic() || first == b'_')
    };
    let mut candidates: IdVec<PatternId, Vec<Word>> = (scanner.rules.values())
        .map(|rule| {
            spellings(&rule.pattern.head)
                .filter(|words| rule.pattern.tail.is_none() && words.iter().all(starts_like_a_name))
        })
        .map(Option::unwrap_or_default)
        .collect();
    let has_caseless = candidates.values().flatten().any(|word| word.caseless() != 0);
    let fold = if has_caseless { u64::MAX / 0xFF * 0x20 } else { 0 };
    let mut keys = HashSet::default();
    for words in candidates.as_mut_slice() {
        if !words.iter().all(|word| keys.insert(word.key(fold))) {
            words.clear();
        }
    }

    let roots = 0..2 * scanner.eof_actions.len();
    // Leaving a rule in changes the smaller DFA, so the others have to be verified again.
    for _ in 0..3 {
        let count: usize = candidates.values().map(Vec::len).sum();
        if count < *COUNT.start() || count * roots.len() > 100 * COUNT.end() {
            return None;
        }
        let nfa = Nfa::new(scanner, |rule| candidates[rule].is_empty(), limits).ok()?;
        let smaller = minimize(subset::determinize(scanner, &nfa, limits).ok()?, false);
        let mut votes = SortedMap::<PatternId, usize>::default();
        for word in candidates.values().flatten() {
            let winners = roots.clone().flat_map(|root| word.winners(&smaller, root)).flatten();
            winners.for_each(|winner| *votes.get_or_insert(winner, 0) += 1);
        }
        let (host, _) = votes
            .pairs
            .into_iter()
            .filter(|&(rule, _)| dfa.trailing[rule].is_none())
            .max_by_key(|&(_, votes)| votes)?;
        let is_hosted = |rule, word: &Word| {
            roots.clone().all(|root| {
                match (word.winners(dfa, root), word.winners(&smaller, root)) {
                    (before, after) if after.contains(&Some(host)) => {
                        before == [Some(rule)] && after.len() == 1
                    }
                    (before, _) => !before.contains(&Some(rule)),
                }
            })
        };
        let unhosted: Vec<_> = candidates
            .ids()
            .filter(|&rule| !candidates[rule].iter().all(|word| is_hosted(rule, word)))
            .collect_vec();
        if unhosted.is_empty() {
            let words: Vec<_> = candidates
                .iter()
                .flat_map(|(rule, words)| words.iter().map(move |word| (word.clone(), rule)))
                .collect_vec();
            let (multiplier, slots) =
                perfect_hash(&words.iter().map(|(word, _)| word.key(fold)).collect_vec())?;
            return Some((Keywords { host, words, slots, multiplier, fold }, smaller));
        }
        unhosted.into_iter().for_each(|rule| candidates[rule].clear());
    }
    None
}

/// The words that `hir` matches, if they are few, short and ASCII.
fn spellings(hir: &Hir) -> Option<Vec<Word>> {
    const MOST: usize = 64;
    let words = match hir.kind() {
        HirKind::Empty => vec![Word::default()],
        HirKind::Literal(text) if text.0.is_ascii() => {
            vec![Word(text.0.iter().map(|&byte| (byte, false)).collect_vec())]
        }
        HirKind::Class(class) => match ranges(class)[..] {
            [(upper @ 0x41..=0x5A, a), (lower, b)]
                if (a, lower, b) == (upper, upper + 0x20, upper + 0x20) =>
            {
                vec![Word(vec![(lower as u8, true)])]
            }
            _ => return None,
        },
        HirKind::Alternation(ways) => {
            ways.iter().map(spellings).collect::<Option<Vec<_>>>()?.concat()
        }
        HirKind::Concat(parts) => {
            parts.iter().try_fold(vec![Word::default()], |fronts, part| {
                let backs = spellings(part).filter(|backs| {
                    fronts.len() * backs.len() <= MOST && fronts[0].0.len() <= LONGEST
                })?;
                Some(
                    fronts
                        .iter()
                        .flat_map(|front| {
                            backs.iter().map(|back| Word([&front.0[..], &back.0].concat()))
                        })
                        .collect_vec(),
                )
            })?
        }
        _ => return None,
    };
    words.iter().all(|word| word.0.len() <= LONGEST).then_some(words)
}

impl Word {
    pub fn bits(&self) -> u128 {
        self.pack(|(byte, _)| byte) | (self.0.len() as u128) << 120
    }

    pub fn caseless(&self) -> u128 {
        self.pack(|(_, is_caseless)| if is_caseless { 0x20 } else { 0 })
    }

    fn pack(&self, byte: impl Fn((u8, bool)) -> u8) -> u128 {
        self.0.iter().rfold(0, |bits, &letter| bits << 8 | u128::from(byte(letter)))
    }

    /// What the hash multiplies.
    fn key(&self, fold: u64) -> u64 {
        (self.bits() as u64 | fold) ^ ((self.bits() >> 64) as u64 | fold).rotate_left(29)
    }

    /// The distinct outcomes of matching the word, in each of its cases.
    fn winners(&self, dfa: &Dfa, root: usize) -> Vec<Option<PatternId>> {
        let mut states: Vec<DfaStateId> = vec![dfa.roots[root]];
        for &(byte, is_caseless) in &self.0 {
            let upper = is_caseless.then(|| byte.to_ascii_uppercase());
            for at in 0..states.len() {
                let state = states[at];
                states[at] = dfa.step(state, byte.into());
                match upper.map(|upper| dfa.step(state, upper.into())) {
                    Some(other) if other != states[at] => states.push(other),
                    _ => {}
                }
            }
            if states.len() > 1 {
                states.stable_sort();
                states.dedup();
            }
        }
        let mut winners: Vec<_> = states.into_iter().map(|state| dfa.winner(state)).collect_vec();
        winners.stable_sort();
        winners.dedup();
        winners
    }
}

/// A multiplier under which the top bits of all keys differ, and the key for each value of those bits.
fn perfect_hash(keys: &[u64]) -> Option<(u64, Vec<u32>)> {
    const TRIES: u32 = 2000;
    // With n keys in m slots, a try succeeds with a chance of about exp(-n² / 2m).
    let least = (keys.len() * keys.len() / 12).max(keys.len()).next_power_of_two();
    for size in [least, 2 * least].into_iter().filter(|_| COUNT.contains(&keys.len())) {
        let (mut multiplier, mut last_try) = (0x9E37_79B9_7F4A_7C15_u64, vec![0; size]);
        for attempt in 1..=TRIES {
            multiplier =
                multiplier.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(0x1405_7B7E_F767_814E)
                    | 1;
            let slot =
                |key: u64| (key.wrapping_mul(multiplier) >> (64 - size.trailing_zeros())) as usize;
            if keys
                .iter()
                .all(|&key| std::mem::replace(&mut last_try[slot(key)], attempt) != attempt)
            {
                let mut slots = vec![0; size];
                (0..).zip(keys).for_each(|(number, &key)| slots[slot(key)] = number);
                return Some((multiplier, slots));
            }
        }
    }
    None
}
