//! The words of an error.

use super::{Details, Location, Problem};
use crate::Span;
use core::fmt;

/// A token that is still open at an error.
#[derive(Clone)]
pub struct Opener {
    name: &'static str,
    closer: &'static str,
    pub span: Span,
    pub location: Option<Location>,
    /// Whether the closer could have come at the error. If not, the layout says that it is overdue.
    is_expected: bool,
    /// Whether a list that is cut short starts with the closer.
    pub comes_first: bool,
}

impl Opener {
    /// `None` for a token without text, such as an indent.
    pub fn new(
        [name, closer]: [&'static str; 2],
        span: Span,
        location: Option<Location>,
        is_expected: bool,
    ) -> Option<Self> {
        (span.start < span.end).then_some(Self {
            name,
            closer,
            span,
            location,
            is_expected,
            comes_first: false,
        })
    }
}

/// The message, without the place.
impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.problem, &self.broken) {
            (_, Some((token, place))) if self.expected.contains(token) => {
                write!(f, "this {token} breaks off at {place}")?
            }
            (Problem::Unexpected(found), _) => {
                write!(f, "unexpected {found}")?;
                self.write_expected(f)?;
                self.opener.iter().try_for_each(|opener| self.write_opener(opener, f))?;
            }
            (Problem::Other(cause), _) => write!(f, "{cause}")?,
        }
        self.repair.iter().try_for_each(|repair| write!(f, " ({repair})"))
    }
}

impl Details {
    /// `, expected a, b or c`. A closer comes last, next to its opener, and is never cut off.
    fn write_expected(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST: usize = 12;
        let all = self.labelled.as_ref().unwrap_or(&self.expected);
        let closer =
            self.opener.as_ref().map(|opener| opener.closer).filter(|closer| all.contains(closer));
        let shown = if all.len() > MOST { MOST - 2 } else { all.len() };
        let others = all.iter().copied().filter(|&name| Some(name) != closer);
        let others = others.take(shown - usize::from(closer.is_some()));
        let comes_first = all.len() > MOST && self.opener.as_ref().is_some_and(|it| it.comes_first);
        let (first, last) = if comes_first { (closer, None) } else { (None, closer) };
        for (at, name) in first.into_iter().chain(others).chain(last).enumerate() {
            let separator = match at {
                0 => ", expected ",
                _ if at + 1 == all.len() => " or ",
                _ => ", ",
            };
            write!(f, "{separator}{name}")?;
        }
        match all.len() - shown {
            0 => Ok(()),
            more => write!(f, " or one of {more} more"),
        }
    }

    fn write_opener(&self, opener: &Opener, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Opener { name, closer, span, location, is_expected, .. } = opener;
        write!(f, " ({}{name} at ", if *is_expected { "to close " } else { "" })?;
        match location {
            Some(Location { name, line, column, .. }) => {
                if *name != self.location.as_ref().and_then(|own| own.name.clone()) {
                    write!(f, "{}:", name.as_deref().unwrap_or("the input"))?;
                }
                write!(f, "{line}:{column}")?
            }
            None => write!(f, "{span:?}")?,
        }
        if *is_expected { write!(f, ")") } else { write!(f, " seems to lack its {closer})") }
    }
}
