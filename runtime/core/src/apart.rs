//! Dropping out of line.
//!
//! rustc copies the code that drops a type into each unit of compilation that has such a value, and optimises every copy.
//! For an error or a map, that is much of each user's build.

use core::mem::{self, ManuallyDrop};
use core::ops::{Deref, DerefMut};

/// A `T` that one function drops, for all callers. Its default must own no memory, since one stays behind.
#[derive(Default)]
pub struct DroppedApart<T: Default>(ManuallyDrop<T>);

impl<T: Default> DroppedApart<T> {
    #[inline(always)]
    pub fn new(value: T) -> Self {
        Self(ManuallyDrop::new(value))
    }
}

impl<T: Default> Deref for DroppedApart<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Default> DerefMut for DroppedApart<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: Default> Drop for DroppedApart<T> {
    #[inline(never)]
    fn drop(&mut self) {
        mem::take(&mut *self.0);
    }
}

#[cfg(test)]
mod tests {
    use alloc::rc::Rc;

    #[test]
    fn the_contents_are_dropped() {
        let shared = Rc::new(());
        let holder = super::DroppedApart::new(Some(shared.clone()));
        assert_eq!(Rc::strong_count(&shared), 2);
        drop(holder);
        assert_eq!(Rc::strong_count(&shared), 1);
    }
}
