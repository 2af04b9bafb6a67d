#![forbid(unsafe_code)]

mod code;
mod conflicts;
mod grammar;
mod limits;
mod lr;
mod math;
mod output;
mod pipeline;
mod scanner;
mod source;

pub use limits::Limit;

/// The phases, for the `anoa` command and the tests. Not part of the library's interface: any
/// release may change it.
#[doc(hidden)]
pub mod internal {
    macro_rules! expose {
        ($($module:ident)*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }
    expose!(code conflicts grammar limits lr math output pipeline scanner source);
}
