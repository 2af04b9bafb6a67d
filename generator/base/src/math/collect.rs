//! Filling a `Vec` from an iterator, in little of the compiler's time.
//!
//! Each use of std's `collect` or `extend` instantiates a dozen functions, for specialisation and size
//! hints. That came to a seventh of all functions in each user's first build. These need only `next`.

// `for` would instantiate `into_iter` once more.
#![allow(clippy::while_let_on_iterator)]

pub trait CollectVec: Iterator + Sized {
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> CollectVec for I {}

pub trait PushAll<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        let mut items = items.into_iter();
        while let Some(item) = items.next() {
            self.push(item);
        }
    }
}
