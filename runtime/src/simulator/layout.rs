//! What is open on a stack, and whether a line's indentation agrees with that.
//!
//! Indentation means nothing to the grammar, and sound text can be at odds with it. It only says which
//! of several repairs is what the writer meant, and which opener to blame.

use super::Simulator;
use crate::lean::is_among;
use anoa_core::Span;
use anoa_core::internal::{Entry, Location, Opener, Outline, StackId};
use anoa_core::v1::Hints;

/// How many symbols of a stack are searched. It keeps each error's work bounded.
const DEEPEST: usize = 200;

/// How unusual a line's start is. Lines that go on with a list of the line before, or with an item, are somewhat rare. A
/// *misfit* is not indented as people would have it.
pub type Oddness = usize;
pub const HANGING: Oddness = 1;
const CONTINUED: Oddness = 2;
pub const MISFIT: Oddness = 10;

/// A token whose closer is still to come.
#[derive(Clone, Copy)]
pub struct Open {
    /// The stack that has it on top.
    pub stack: StackId,
    /// That of its token.
    pub place: u32,
    pub opener: usize,
    pub closer: usize,
}

impl Open {
    pub fn for_message(
        self,
        outline: &Outline,
        span: Span,
        location: Option<Location>,
        is_expected: bool,
    ) -> Option<Opener> {
        let name = |kind| outline.wording.own_name(outline.names, kind);
        let names = [name(self.opener), name(self.closer)];
        let mut opener = Opener::new(names, span, location, is_expected)?;
        opener.comes_first = !outline.hints.state_names.is_empty();
        Some(opener)
    }
}

impl Simulator<'_> {
    pub fn innermost_open(&mut self, mut stack: StackId) -> Option<Open> {
        let (hints, mut closed) = (self.outline.hints, 0);
        for _ in 0..DEEPEST {
            let entry = self.entry(stack);
            match *hints.nesting.get(entry.state as usize).filter(|_| stack > 0)? as usize {
                _ if closed > 0 => closed -= 1,
                opens if opens % 2 == 1 => {
                    let [opener, closer] = hints.pairs[opens / 2];
                    let (opener, closer) = (opener as usize, closer as usize);
                    return Some(Open { stack, place: entry.start, opener, closer });
                }
                closes => closed = closes / 2,
            }
            (stack, self.steps) = (entry.below, self.steps + 1);
        }
        None
    }

    #[inline(never)]
    pub fn is_closer(&self, kind: usize) -> bool {
        self.outline.hints.is_closer(kind)
    }

    pub fn is_keyword(&self, kind: usize) -> bool {
        is_among(kind, self.outline.hints.keywords)
    }

    #[inline(never)]
    pub fn is_opener(&self, kind: usize) -> bool {
        self.outline.hints.pairs.iter().any(|&[opener, _]| opener as usize == kind)
    }

    /// Whether two stacks have the same states, and judge lines alike.
    pub fn is_same_stack(&mut self, mut one: StackId, mut other: StackId) -> bool {
        for _ in 0..DEEPEST {
            if one == other || one == 0 || other == 0 || self.state(one) != self.state(other) {
                break;
            } else if self.own_indentation(one) != self.own_indentation(other) {
                return false;
            }
            (one, other, self.steps) =
                (self.entry(one).below, self.entry(other).below, self.steps + 1);
        }
        one == other
    }

    /// How odd it is for a token to start a line with this `indentation`. `stack` has had the reductions that the token
    /// calls for.
    pub fn oddness(&mut self, stack: StackId, kind: usize, indentation: u32) -> Oddness {
        let unless = |is_fine: bool, oddness| if is_fine { oddness } else { MISFIT };
        if self.is_closer(kind)
            && let Some(open) = self.innermost_open(stack).filter(|open| open.closer == kind)
        {
            // Nobody knows how far a line that is made up was indented, unless it has siblings.
            let Some((line, own)) = self.line_start(open.stack) else { return 0 };
            let is_unknown = open.place == Entry::INSERTED
                && (own > indentation || self.list_role(line) != Hints::AFTER_LIST);
            return unless(own == indentation || is_unknown, 0);
        }
        let Some((line, own)) = self.line_start(stack) else {
            // The first line.
            return unless(indentation == 0 || self.innermost_open(stack).is_some(), 0);
        };
        if is_among(kind, self.outline.hints.clause_words) {
            let is_level = indentation == own
                || self.line_indentation(self.entry(line).below) == Some(indentation);
            return unless(is_level || indentation > own, if is_level { 0 } else { HANGING });
        }
        let is_deeper = indentation > own || (self.is_flat && indentation == own);
        let is_within =
            |it: &mut Self| it.innermost_open(stack).is_some_and(|open| open.stack >= line);
        match self.list_role(stack) {
            Hints::AFTER_LIST if line == stack => unless(indentation == own, 0),
            Hints::AFTER_SEPARATOR if line == self.entry(stack).below && indentation == own => {
                if self.is_enclosed(line) {
                    0
                } else {
                    HANGING
                }
            }
            Hints::AFTER_LIST if self.entry(stack).start == Entry::INSERTED => unless(is_deeper, 0),
            // What is between a pair is indented further than the line that has opened it.
            Hints::AFTER_LIST | Hints::AFTER_SEPARATOR => {
                let is_first = matches!(self.entry(stack).start, Entry::EMPTY | Entry::LINE_ENDS);
                unless(
                    is_deeper || (indentation == own && !is_within(self)),
                    if is_first { 0 } else { HANGING },
                )
            }
            Hints::BEFORE_LIST if is_deeper => 0,
            _ if indentation == own && self.is_keyword(kind) && !is_within(self) => CONTINUED,
            Hints::BEFORE_LIST => MISFIT,
            _ => unless(is_deeper || (indentation == own && self.is_opener(kind)), CONTINUED),
        }
    }

    /// The opener whose block the error's own line seems to have left: that line starts an item of
    /// the block, and yet is aligned with the opener's.
    pub fn left_open(&mut self, mut stack: StackId) -> Option<Open> {
        for _ in 0..DEEPEST {
            let below = self.entry(stack).below;
            if let Some(line) = self.own_indentation(stack) {
                let list = self
                    .own_indentation(below)
                    .filter(|_| self.list_role(below) == Hints::AFTER_LIST)?;
                let open = self.innermost_open(below)?;
                return (line < list && self.line_indentation(open.stack) == Some(line))
                    .then_some(open);
            }
            stack = below;
        }
        None
    }

    /// Whether the next token may start an item of a list, or the input.
    pub fn starts_item(&self, stack: StackId) -> bool {
        stack == 0 || self.list_role(stack) == Hints::AFTER_LIST
    }

    /// Whether a token that leads from a stack to a `state` starts an item of any list, or separates two between a pair.
    pub fn is_between_items(&mut self, stack: StackId, state: usize) -> bool {
        let separates = self.outline.hints.lists.get(state) == Some(&Hints::AFTER_SEPARATOR);
        stack == 0 || self.list_role(stack) != 0 || (separates && self.is_enclosed(stack))
    }

    /// Whether the top symbol comes just after an opener.
    fn is_enclosed(&mut self, stack: StackId) -> bool {
        let below = self.entry(stack).below;
        self.outline.hints.nesting.get(self.state(below)).is_some_and(|opens| opens % 2 == 1)
    }

    /// Whether no symbol has started a line since the innermost opener.
    pub fn is_on_line_of_opener(&mut self, stack: StackId) -> bool {
        self.innermost_open(stack)
            .is_some_and(|open| self.line_start(stack).is_none_or(|(line, _)| line <= open.stack))
    }

    fn list_role(&self, stack: StackId) -> u8 {
        self.outline.hints.lists.get(self.state(stack)).copied().unwrap_or(0)
    }

    /// That of the top symbol, if it starts a line.
    #[inline(never)]
    fn own_indentation(&mut self, stack: StackId) -> Option<u32> {
        let place = self.entry(stack).place()?;
        self.base.indentation(place as usize)
    }

    /// That of the last symbol that starts a line. So a `{` after a long condition goes by its `if`.
    fn line_indentation(&mut self, stack: StackId) -> Option<u32> {
        self.line_start(stack).map(|(_, indentation)| indentation)
    }

    /// As that, with the stack that has the symbol on top.
    #[inline(never)]
    fn line_start(&mut self, mut stack: StackId) -> Option<(StackId, u32)> {
        for _ in 0..DEEPEST {
            match self.own_indentation(stack) {
                None if stack > 0 => {
                    (stack, self.steps) = (self.entry(stack).below, self.steps + 1)
                }
                found => return Some((stack, found?)),
            }
        }
        None
    }
}

/// Whether a text of some length has next to no indentation.
pub fn is_flat(text: &[u8]) -> bool {
    let (mut lines, mut indented) = (0, 0);
    for pair in text.windows(2).filter(|pair| pair[0] == b'\n' && !matches!(pair[1], b'\n' | b'\r'))
    {
        (lines, indented) = (lines + 1, indented + usize::from(matches!(pair[1], b' ' | b'\t')));
    }
    lines >= 20 && 30 * indented < lines
}
