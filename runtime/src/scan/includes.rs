//! `yy.include` and `yy.set_location`: the sources other than the one that is being read, and the
//! names of all.

use super::input::Input;
use super::reading::Reading;
use crate::error::{LineText, Location};
use crate::mark::Located;
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem;

pub struct Includes<I> {
    /// The sources to go on with when the current one ends, the last first.
    open: Vec<Reading<I>>,
    /// Those from here on have just been included, and come before the rest of the current one.
    first_new: usize,
    /// Sources that have been read to their end, by their numbers. An error may need a line of one.
    finished: BTreeMap<usize, Reading<I>>,
    /// By the number of the source, less one.
    names: Vec<Box<str>>,
    /// From `yy.set_location`: for a source and a line of it, the name and the number of that line.
    markers: BTreeMap<(usize, usize), (Box<str>, usize)>,
}

impl<I: Input> Includes<I> {
    pub const MOST_OPEN: usize = 200;
    /// Each holds a buffer, and a stream's memory must not grow with its length.
    const MOST_FINISHED_STREAMS: usize = 16;

    #[inline]
    pub fn new() -> Self {
        Self {
            open: Vec::new(),
            first_new: 0,
            finished: BTreeMap::new(),
            names: Vec::new(),
            markers: BTreeMap::new(),
        }
    }

    /// Says whether there was room.
    pub fn add(&mut self, name: &str, input: I) -> bool {
        let has_room = self.open.len() < Self::MOST_OPEN;
        if has_room {
            self.names.push(name.into());
            self.open.push(Reading::new(input, self.names.len()));
        }
        has_room
    }

    /// Switches from `current` to the source that was included last, if an action has just included any.
    pub fn enter(&mut self, current: &mut Reading<I>) -> bool {
        let has_new = self.open.len() > self.first_new;
        let Some(new) = self.open.pop_if(|_| has_new) else { return false };
        self.open.insert(self.first_new, mem::replace(current, new));
        self.first_new = self.open.len();
        true
    }

    /// Switches from `current`, which has ended, to the source that comes next, if there is one.
    pub fn leave(&mut self, current: &mut Reading<I>) -> bool {
        let Some(next) = self.open.pop() else { return false };
        if I::IS_STREAM && self.finished.len() == Self::MOST_FINISHED_STREAMS {
            self.finished.pop_first();
        }
        self.finished
            .insert(current.source, mem::replace(current, Reading { start: next.end, ..next }));
        self.first_new = self.open.len();
        true
    }

    pub fn add_marker(&mut self, source: usize, line: usize, name: &str, number: usize) {
        self.markers.insert((source, line), (name.into(), number));
    }

    /// The name of a source and the number of its `line`, as markers have them.
    pub fn name_and_line(&self, source: usize, line: usize) -> (Option<&str>, usize) {
        match self.markers.range((source, 0)..=(source, line)).next_back() {
            Some((&(_, first), (name, number))) => {
                (Some(name), number.saturating_add(line - first))
            }
            None => (source.checked_sub(1).map(|included| &*self.names[included]), line),
        }
    }

    /// `None` if that source is gone.
    pub fn reading<'a>(&'a self, source: usize, current: &'a Reading<I>) -> Option<&'a Reading<I>> {
        let mut readings =
            [current].into_iter().chain(&self.open).chain(self.finished.get(&source));
        readings.find(|reading| reading.source == source)
    }

    pub fn location(&self, place: Located, current: &Reading<I>) -> Location {
        let (name, line) = self.name_and_line(place.source, place.line);
        let excerpt = || self.reading(place.source, current)?.excerpt(place.offset);
        let text = if place.source == 0 {
            LineText::InInput
        } else {
            excerpt().map_or(LineText::Lost, LineText::Kept)
        };
        Location { name: name.map(Into::into), line, column: place.column, text }
    }
}
