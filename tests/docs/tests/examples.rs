//! A module for each example, named after its page.

include!(concat!(env!("OUT_DIR"), "/tests.rs"));
