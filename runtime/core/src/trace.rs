//! The trace of `%define parse.trace` and `%option debug`. Without `std` there is nowhere to write it.

use alloc::format;
use alloc::string::String;
use core::fmt::Arguments;

/// What a parser's trace calls things.
pub struct Trace {
    /// By kind, as the grammar spells them.
    pub tokens: &'static [&'static str],
    /// For each state, the symbol that leads to it, and its number in `anoa report`.
    pub states: &'static [&'static str],
    /// By the codes of the reductions.
    pub rules: &'static [&'static str],
}

/// Whether `ANOA_TRACE` is set. Each scanner and parser asks once.
#[derive(Default)]
pub struct Switch(Option<bool>);

impl Switch {
    #[inline]
    pub fn is_on(&mut self) -> bool {
        #[cfg(feature = "std")]
        self.0.get_or_insert_with(|| std::env::var_os("ANOA_TRACE").is_some());
        self.0 == Some(true)
    }
}

/// One line, in the columns of `anoa parse --trace`.
#[cold]
pub fn write(place: &str, input: &str, action: Arguments) {
    let _line = format!("{place:<44}  {input:>14}  {action}\n");
    // If standard error is closed there is nobody left to tell.
    #[cfg(feature = "std")]
    let _ = std::io::Write::write_all(&mut std::io::stderr(), _line.as_bytes());
}

impl Trace {
    /// `None` for a lookahead that has not been read.
    pub fn token(&self, kind: Option<usize>) -> &'static str {
        kind.map_or("", |kind| self.tokens.get(kind).unwrap_or(&"(no token)"))
    }

    #[inline]
    pub fn number_of_state(&self, state: usize) -> &'static str {
        let name = self.states[state];
        &name[name.bytes().rposition(|byte| byte == b' ').map_or(0, |blank| blank + 1)..]
    }

    /// The top of a stack of this `depth`, whose `state`s are counted from its bottom.
    #[inline]
    pub fn stack(&self, depth: usize, state: &dyn Fn(usize) -> usize) -> String {
        const MOST: usize = 5;
        let mut shown = String::from(if depth > MOST { "… " } else { "" });
        for at in depth.saturating_sub(MOST)..depth {
            shown += self.states[state(at)];
            shown += " ";
        }
        shown + self.states[state(depth)]
    }
}
