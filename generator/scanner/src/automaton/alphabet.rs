//! Divides the characters into classes that no pattern tells apart.

use anoa_base::math::{CollectVec, HashMap, IdVec, Interner, SharedSort, define_id};
use std::ops::RangeInclusive;

define_id!(ClassId);

/// A set of code points, as sorted ranges that include their ends.
pub type Ranges = Vec<(u32, u32)>;

/// A set of classes, as sorted runs that neither touch nor include their ends.
pub type Classes = Vec<(ClassId, ClassId)>;

#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The first code point of each run, with the run's class. Runs ascend from 0.
    runs: Vec<(u32, ClassId)>,
    last: u32,
    pub classes: usize,
    /// The class of the end of input, if a trailing context names it. It is no character's.
    pub end: Option<ClassId>,
}

impl Alphabet {
    /// The coarsest classes of `0..=last` of which each set is a union, and the classes of each set.
    /// The code point after `last` stands for the end of input. `None` if the sets cover more than `room` runs in all.
    pub fn new(sets: &[Ranges], last: u32, mut room: usize) -> Option<(Self, Vec<Classes>)> {
        let has_end = sets.iter().flatten().any(|&(low, _)| low > last);
        let edges = sets.iter().flatten().flat_map(|&(low, high)| [low, high + 1]);
        let mut starts: Vec<u32> =
            edges.chain([0]).filter(|&start| start <= last + u32::from(has_end)).collect_vec();
        starts.stable_sort();
        starts.dedup();
        let runs_of = |set: &'_ Ranges| -> Vec<usize> {
            let run_at = |point: u32| starts.partition_point(|&start| start < point);
            set.iter().flat_map(|&(low, high)| run_at(low)..run_at(high + 1)).collect_vec()
        };

        // Each set gives its part of every group a new name.
        let (mut groups, mut names) = (vec![0; starts.len()], 1);
        for set in sets {
            let mut renamed = HashMap::default();
            for run in runs_of(set) {
                room = room.checked_sub(1)?;
                let fresh = names + renamed.len();
                groups[run] = *renamed.entry(groups[run]).or_insert(fresh);
            }
            names += renamed.len();
        }
        let mut numbers = Interner::default();
        let groups = groups.into_iter().map(|group| numbers.intern(group)).collect_vec();
        let members = sets
            .iter()
            .map(|set| {
                let mut members = runs_of(set).into_iter().map(|run| groups[run]).collect_vec();
                members.stable_sort();
                members.dedup();
                members
            })
            .collect_vec();
        let classes = numbering(&members, numbers.values.len());
        let as_runs = |members: &Vec<usize>| {
            let mut own = members.iter().map(|&group| classes[group]).collect_vec();
            own.stable_sort();
            own.chunk_by(|a, b| a.0 + 1 == b.0)
                .map(|run| (run[0], ClassId(run[run.len() - 1].0 + 1)))
                .collect_vec()
        };
        let mut runs =
            starts.into_iter().zip(groups.into_iter().map(|group| classes[group])).collect_vec();
        let end = runs.pop_if(|_| has_end).map(|(_, class)| class);
        Some((
            Self { runs, last, classes: classes.len(), end },
            members.iter().map(as_runs).collect_vec(),
        ))
    }

    pub fn class_of(&self, c: char) -> ClassId {
        self.runs[self.runs.partition_point(|&(start, _)| start <= u32::from(c)) - 1].1
    }

    /// For each class that has a character, one that reads well: at best a letter, or else one that can be seen.
    pub fn examples(&self) -> IdVec<ClassId, Option<char>> {
        let mut examples = IdVec::<ClassId, Option<char>>::filled(None, self.classes);
        for (run, class) in self.runs() {
            let candidates = run.take(0x80).filter_map(char::from_u32).chain(examples[class]);
            examples[class] = candidates.min_by_key(|&letter| (awkwardness(letter), letter));
        }
        examples
    }

    /// All code points in ascending runs, each with its class.
    pub fn runs(&self) -> impl Iterator<Item = (RangeInclusive<u32>, ClassId)> {
        let ends = self.runs.iter().skip(1).map(|&(start, _)| start - 1).chain([self.last]);
        self.runs.iter().zip(ends).map(|(&(start, class), end)| (start..=end, class))
    }
}

/// A class for each group. Those of a wide set such as `\p{L}` stand together, however many keywords cut
/// it up, so that a state's transitions make few runs.
fn numbering(sets: &[Vec<usize>], groups: usize) -> Vec<ClassId> {
    const WIDE: usize = 64;
    let mut wide = sets.iter().filter(|set| set.len() > WIDE).collect_vec();
    wide.stable_sort_by_key(|set| std::cmp::Reverse(set.len()));
    let mut memberships = vec![0_u64; groups];
    for (bit, set) in (0..u64::BITS).rev().zip(wide) {
        set.iter().for_each(|&group| memberships[group] |= 1 << bit);
    }
    let (mut order, mut classes) = ((0..groups).collect_vec(), vec![ClassId(0); groups]);
    order.stable_sort_by_key(|&group| memberships[group]);
    (0..).zip(order).for_each(|(class, group)| classes[group] = ClassId(class));
    classes
}

pub fn each_class(classes: &[(ClassId, ClassId)]) -> impl Iterator<Item = ClassId> {
    classes.iter().flat_map(|(from, to)| (from.0..to.0).map(ClassId))
}

/// Orders characters by how well they do in an example.
pub fn awkwardness(letter: char) -> u8 {
    match letter {
        'a'..='z' => 0,
        '1'..='9' => 1,
        'A'..='Z' | '0' => 2,
        '!'..='~' => 3,
        ' ' | '\n' => 4,
        _ if letter.is_alphanumeric() => 5,
        _ => 6,
    }
}
