//! Modules of format 1, frozen. **Never generate them again**: they stand for those that users have
//! checked in, and every later runtime has to compile and run them. Their specs are in `specs/`.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod bare;
pub mod branching;
pub mod descending;
pub mod fed;
pub mod growing;
pub mod indenting;
pub mod labelled;
pub mod large;
pub mod lr;
pub mod repairing;
pub mod splitting;
pub mod traced;
pub mod viewed;
