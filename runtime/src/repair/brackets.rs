//! The tokens that a bracket of `%offside` has cost by never being closed.

use alloc::vec::Vec;
use anoa_core::Span;
use anoa_core::internal::{Blocks, Bracketed, Event, Nesting};
use anoa_core::v1::Layout;

/// What to make of a line that is indented further than the one with the unclosed bracket.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Indented {
    Continues,
    OpensBlock,
}

/// Makes a scanner remember the lines within brackets. Their offsets have to be those of one text.
#[inline]
pub fn keep_bracketed_lines(nesting: Option<&mut Nesting>, is_brief: bool) {
    if let Some(nesting) = nesting {
        nesting.bracketed = Some(Bracketed { is_brief, ..Bracketed::default() });
    }
}

/// For the brackets that are still open, from an offset on.
pub fn lost_layout(nesting: &Nesting, from: usize, indented: Indented) -> Vec<(Layout, Span)> {
    let events = nesting.bracketed.as_ref().map_or(&[][..], |it| &it.events);
    layout_of(events, from, &mut nesting.blocks.clone(), indented)
}

/// As [`lost_layout`], and the scanner goes on as if it had given those tokens.
pub fn end_brackets(nesting: &mut Nesting, from: usize, indented: Indented) -> Vec<(Layout, Span)> {
    let Some(bracketed) = &mut nesting.bracketed else { return Vec::new() };
    let forget_before = |events: &mut Vec<(usize, Event)>, offset| {
        drop(events.drain(..events.partition_point(|&(at, _)| at < offset)))
    };
    forget_before(&mut bracketed.events, from);
    let tokens = layout_of(&bracketed.events, from, &mut nesting.blocks, indented);
    let Some((_, line_end)) = tokens.iter().rfind(|(layout, _)| matches!(layout, Layout::Newline))
    else {
        return tokens;
    };
    let mut open = 0;
    forget_before(&mut bracketed.events, line_end.start);
    for &(at, event) in &bracketed.events {
        match event {
            Event::Open if open == 0 => (bracketed.opened_at, open) = (at, 1),
            Event::Open => open += 1,
            Event::Close => open -= 1,
            Event::Line { .. } => {}
        }
    }
    forget_before(&mut bracketed.events, if open > 0 { bracketed.opened_at } else { usize::MAX });
    nesting.open_brackets = open;
    nesting.line_counts &= !bracketed.is_finished;
    tokens
}

/// The tokens of the lines that lie in none but unclosed brackets. `blocks` follow them.
fn layout_of(
    events: &[(usize, Event)],
    from: usize,
    blocks: &mut Blocks,
    indented: Indented,
) -> Vec<(Layout, Span)> {
    // From the end, an opener is closed just if a closer waits for it.
    let (mut closers, mut loose) = (0_usize, Vec::new());
    for &(at, event) in events.iter().rev().take_while(|&&(at, _)| at >= from) {
        match event {
            Event::Close => closers += 1,
            Event::Open if closers > 0 => closers -= 1,
            _ if closers == 0 => loose.push((at, event)),
            _ => {}
        }
    }
    let (mut tokens, mut is_open) = (Vec::new(), true);
    while let Some((start, event)) = loose.pop() {
        let Event::Line { end, next, indentation } = event else {
            is_open = true;
            continue;
        };
        if !(is_open && indented == Indented::Continues && blocks.is_deeper(indentation)) {
            let ((layout, count), _) = blocks.align(indentation);
            tokens.push((Layout::Newline, Span { start, end }));
            tokens.extend(core::iter::repeat_n((layout, Span { start: next, end: next }), count));
            is_open = false;
        }
    }
    tokens
}
