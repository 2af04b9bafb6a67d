//! `yy.include` and `yy.set_location`: the sources other than the one that is being read, and the
//! names of all.

use super::input::Input;
use super::reading::{Marker, Reading};
use crate::error::{LineText, Location};
use crate::map::NumberMap;
use crate::mark::Located;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

pub struct Includes<I> {
    /// The sources to go on with when the current one ends, the last first.
    open: Vec<Reading<I>>,
    /// Those from here on have just been included, and come before the rest of the current one.
    first_new: usize,
    /// Sources that have been read to their end, by their numbers. An error may need a line of one.
    finished: Vec<Reading<I>>,
    /// Each once, so that a stream's memory does not grow with how often a name comes. They count from 1.
    names: Vec<Box<str>>,
    /// By their hashes.
    numbers: NumberMap,
    included: usize,
}

impl<I: Input> Includes<I> {
    pub const MOST_OPEN: usize = 200;
    /// Each holds a buffer, and a stream's memory must not grow with its length.
    const MOST_FINISHED_STREAMS: usize = 16;

    /// A scanner has none until it needs them.
    pub fn of(own: &mut Option<Box<Self>>) -> &mut Self {
        own.get_or_insert_with(|| {
            let (open, first_new, finished, names, numbers, included) = Default::default();
            Box::new(Self { open, first_new, finished, names, numbers, included })
        })
    }

    /// Says whether there was room.
    pub fn add(&mut self, name: &str, input: I) -> bool {
        let has_room = self.open.len() < Self::MOST_OPEN;
        if has_room {
            self.included += 1;
            let mut reading = Reading::new(input, self.included);
            reading.markers.push(Marker { from: 1, name: self.number_of(name), line: 1 });
            self.open.push(reading);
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
            self.finished.remove(0);
        }
        let index = self.finished_before(current.source);
        self.finished.insert(index, mem::replace(current, Reading { start: next.end, ..next }));
        self.first_new = self.open.len();
        true
    }

    fn finished_before(&self, source: usize) -> usize {
        self.finished.partition_point(|reading| reading.source < source)
    }

    pub fn number_of(&mut self, name: &str) -> usize {
        let mut hash = name
            .bytes()
            .fold(0, |hash: usize, byte| (hash ^ usize::from(byte)).wrapping_mul(0x0100_0193));
        loop {
            match self.numbers.get([hash, 0, 0]) {
                Some(number) if *self.names[number - 1] == *name => return number,
                Some(_) => hash = hash.wrapping_add(1),
                None => {
                    self.names.push(name.into());
                    self.numbers.insert([hash, 0, 0], self.names.len());
                }
            }
        }
    }

    pub fn name(&self, place: Located) -> Option<&str> {
        Some(&self.names[place.name.checked_sub(1)?])
    }

    /// `None` if that source is gone.
    pub fn reading<'a>(&'a self, source: usize, current: &'a Reading<I>) -> Option<&'a Reading<I>> {
        let mut readings = [current]
            .into_iter()
            .chain(&self.open)
            .chain(self.finished.get(self.finished_before(source)));
        readings.find(|reading| reading.source == source)
    }

    pub fn location(&self, place: Located, current: &Reading<I>) -> Location {
        let excerpt = || self.reading(place.source, current)?.excerpt(place.offset);
        let text = if place.source == 0 {
            LineText::InInput
        } else {
            excerpt().map_or(LineText::Lost, LineText::Kept)
        };
        Location {
            name: self.name(place).map(Into::into),
            line: place.line,
            column: place.column,
            text,
        }
    }
}
