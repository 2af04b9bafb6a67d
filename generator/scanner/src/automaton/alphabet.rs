//! Divides the characters into classes that no pattern tells apart.

use anoa_base::math::{Id, Interner, SharedSort, define_id};
use std::collections::HashMap;
use std::ops::RangeInclusive;

define_id!(ClassId);

/// A set of code points, as sorted ranges that include their ends.
pub type Ranges = Vec<(u32, u32)>;

#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The first code point of each run, with the run's class. Runs ascend from 0.
    runs: Vec<(u32, ClassId)>,
    last: u32,
    pub classes: usize,
}

impl Alphabet {
    /// The coarsest classes of `0..=last` of which each set is a union, and the classes of each set.
    /// `None` if the sets cover more than `room` runs in all.
    pub fn new(sets: &[Ranges], last: u32, mut room: usize) -> Option<(Self, Vec<Vec<ClassId>>)> {
        let edges = sets.iter().flatten().flat_map(|&(low, high)| [low, high + 1]);
        let mut starts: Vec<u32> = edges.chain([0]).filter(|&start| start <= last).collect();
        starts.stable_sort();
        starts.dedup();
        let runs_of = |set: &'_ Ranges| -> Vec<usize> {
            let run_at = |point: u32| starts.partition_point(|&start| start < point);
            set.iter().flat_map(|&(low, high)| run_at(low)..run_at(high + 1)).collect()
        };

        // Each set gives its part of every group a new name.
        let (mut groups, mut names) = (vec![0; starts.len()], 1);
        for set in sets {
            let mut renamed = HashMap::new();
            for run in runs_of(set) {
                room = room.checked_sub(1)?;
                let fresh = names + renamed.len();
                groups[run] = *renamed.entry(groups[run]).or_insert(fresh);
            }
            names += renamed.len();
        }
        let mut numbers = Interner::default();
        let classes: Vec<ClassId> =
            groups.into_iter().map(|group| ClassId::new(numbers.intern(group))).collect();

        let members = sets.iter().map(|set| {
            let mut members: Vec<ClassId> =
                runs_of(set).into_iter().map(|run| classes[run]).collect();
            members.stable_sort();
            members.dedup();
            members
        });
        let members = members.collect();
        Some((
            Self {
                runs: starts.into_iter().zip(classes).collect(),
                last,
                classes: numbers.values.len(),
            },
            members,
        ))
    }

    pub fn class_of(&self, c: char) -> ClassId {
        self.runs[self.runs.partition_point(|&(start, _)| start <= u32::from(c)) - 1].1
    }

    /// All code points in ascending runs, each with its class.
    pub fn runs(&self) -> impl Iterator<Item = (RangeInclusive<u32>, ClassId)> {
        let ends = self.runs.iter().skip(1).map(|&(start, _)| start - 1).chain([self.last]);
        self.runs.iter().zip(ends).map(|(&(start, class), end)| (start..=end, class))
    }
}
