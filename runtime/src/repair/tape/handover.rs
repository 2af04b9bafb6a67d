//! How a tape takes over from the fast path, which has kept as little as it could.

use super::Tape;
use super::forks::Forks;
use super::offside::Offside;
use crate::simulator::{Complaint, Stage};
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use anoa_core::internal::{Control, DroppedApart, END, LineEvent, LineLog, MISALIGNED, Mark};
use anoa_core::v1::{Layout, Role, Source};

/// A scanner before its first token, if it can be rewound.
pub struct Beginning<M: Mark>(DroppedApart<Option<Box<Forks<M>>>>);

impl<M: Mark> Beginning<M> {
    /// Also makes the scanner note its lines: all of them, or only the last.
    #[inline]
    pub fn of<T, Shared, S: Source<T, Shared, M>>(source: Option<&mut S>, keeps_all: bool) -> Self {
        let mut control = source.and_then(S::control);
        note_lines(control.as_mut().map(|it| &mut **it as _), keeps_all);
        let forks = if const { S::MAY_REWIND } { control.and_then(Forks::new) } else { None };
        Self(DroppedApart::new(forks))
    }

    /// As that, for the command.
    #[inline]
    pub fn of_control(mut control: Option<&mut dyn Control>) -> Self {
        note_lines(control.as_mut().map(|it| &mut **it as _), true);
        Self(DroppedApart::new(control.and_then(Forks::new)))
    }

    /// A list for the answers to `yyexpects!`, if they will be needed.
    #[inline]
    pub fn answers(&self) -> Option<Vec<bool>> {
        self.0.as_ref().map(|_| Vec::new())
    }

    /// With the `answers` that have been given since.
    pub fn with(mut self, answers: Option<Vec<bool>>) -> Self {
        if let (Some(forks), Some(answers)) = (&mut *self.0, answers) {
            forks.answers = answers;
        }
        self
    }
}

#[inline]
fn note_lines(control: Option<&mut dyn Control>, keeps_all: bool) {
    if let Some(nesting) = control.and_then(|it| it.nesting()) {
        nesting.log = Some(LineLog { keeps_all, ..LineLog::default() });
    }
}

/// What the scanner has noted of the lines, and is not on the tape yet.
pub struct LineEvents(VecDeque<LineEvent>);

impl<M: Mark> Tape<'_, M> {
    /// For a tape that will have all lexemes. Those that have been read are [added](Self::add_earlier) next.
    pub fn begin(&mut self, Beginning(forks): Beginning<M>) -> LineEvents {
        self.forks = forks;
        self.take_over_lines()
    }

    fn take_over_lines(&mut self) -> LineEvents {
        let (fault, module) = (self.reader.fault_kind, &mut *self.reader.module);
        let kind = |layout| module.layout_kind(layout);
        let kinds = [kind(Layout::Newline), kind(Layout::Indent), kind(Layout::Dedent)];
        let ([Some(newline), Some(indent), Some(dedent)], Some(control)) =
            (kinds, module.control())
        else {
            return LineEvents(VecDeque::new());
        };
        let roles = Vec::from_iter(
            (0..fault).map(|kind| if kind == END { Role::Other } else { control.role(kind) }),
        );
        self.offside = Some(Offside::new([newline, indent, dedent, fault], roles));
        self.learn_brackets();
        let events = self.reader.nesting().and_then(|nesting| {
            (nesting.is_raw, nesting.blocks, nesting.open_brackets, nesting.due) =
                (true, Vec::new(), 0, Default::default());
            let log = nesting.log.as_mut()?;
            log.keeps_all = false;
            Some(core::mem::take(&mut log.events))
        });
        LineEvents(events.unwrap_or_default().into())
    }

    pub(super) fn learn_brackets(&mut self) {
        if let (Some(offside), Some(log)) =
            (&mut self.offside, self.reader.nesting().and_then(|it| it.log.as_ref()))
        {
            for &(kind, role) in &log.brackets {
                offside.roles[kind] = role;
            }
        }
    }

    /// Adds the line ends that brackets have swallowed before an offset. `near` is any mark in their source.
    pub fn add_swallowed(&mut self, LineEvents(events): &mut LineEvents, near: M, offset: usize) {
        while let (Some(&LineEvent::Swallowed(span)), Some(offside)) =
            (events.front(), &self.offside)
            && span.end <= offset
        {
            let lexeme = self.reader.lexeme(
                offside.newline,
                near.moved_to(span.start),
                span.end,
                None,
                &self.extras,
            );
            self.add((lexeme, None));
            events.pop_front();
        }
    }

    /// Adds a token that the parser has shifted.
    pub fn add_earlier(&mut self, lines: &mut LineEvents, kind: usize, start: M, end: usize) {
        if end == start.offset() && self.is_layout(kind) {
            return;
        }
        let line = match lines.0.front() {
            Some(&LineEvent::Start(offset, line)) if offset <= start.offset() => {
                lines.0.pop_front().and(Some(line))
            }
            _ => None,
        };
        let lexeme = self.reader.lexeme(kind, start, end, line, &self.extras);
        self.add((lexeme, None));
    }

    fn is_layout(&self, kind: usize) -> bool {
        self.offside.as_ref().is_some_and(|it| kind == it.indent || kind == it.dedent)
    }

    /// Adds the parser's lookahead, if it has one. Indents and dedents are made again.
    pub fn add_lookahead(&mut self, lines: &mut LineEvents, kind: Option<usize>) {
        let near = self.reader.module.places().start();
        self.add_swallowed(lines, near, usize::MAX);
        let is_held = self.reader.module.control().is_some_and(|it| it.holds_token());
        if let Some(log) = self.reader.nesting().and_then(|it| it.log.as_mut()) {
            log.events.extend(lines.0.pop_back());
        }
        if let Some(kind) = kind.filter(|&kind| !is_held && !self.is_layout(kind)) {
            self.reader.module.keep_lookahead(self.count() as u32);
            let (read, index) = (self.reader.last(kind, &self.extras), self.count());
            let read = self.reader.with_run(read, index, &mut self.extras);
            self.add(read);
        } else if kind.is_some_and(|kind| kind >= self.reader.fault_kind) {
            self.reader.module.places().take_fault();
        }
    }

    /// For a tape that starts at the parser's lookahead, which has this `kind`.
    pub fn begin_at(&mut self, kind: usize, Beginning(mut forks): Beginning<M>) {
        let (offset, source) = {
            let mark = self.reader.module.places().start();
            (mark.offset(), mark.source())
        };
        let (is_held, is_fault) = (
            self.reader.module.control().is_some_and(|it| it.holds_token()),
            kind == self.reader.fault_kind,
        );
        let nesting = self
            .reader
            .nesting()
            .map(|it| (it.blocks.clone(), [it.open_brackets, it.open_before], it.due));
        let LineEvents(mut events) = self.take_over_lines();
        let starts_line = matches!(events.back(), Some(&LineEvent::Start(at, _)) if at == offset);
        if !starts_line {
            events.retain(|it| kind == END && matches!(it, LineEvent::Swallowed(span) if self.end_before_first.is_none_or(|it| it.1 <= span.start)));
        }
        // In another source an offset alone would not say where the line end is.
        events.retain(|it| source.is_none() || matches!(it, LineEvent::Start(..)));

        if let (Some(offside), Some((blocks, [brackets, before], (layout, due)))) =
            (&mut self.offside, nesting)
        {
            let is_bracket = matches!(offside.roles.get(kind), Some(Role::Open | Role::Close));
            let brackets = if is_held {
                0
            } else if is_bracket {
                before
            } else {
                brackets
            } as u32;
            let fault =
                (is_held && is_fault).then(|| self.reader.module.places().take_fault()).flatten();
            let has_opened = matches!(layout, Layout::Indent);
            let is_made = kind == offside.indent || kind == offside.dedent;
            let due = due + usize::from(is_made);
            let mut stage = Stage {
                brackets,
                complaint: fault.map(|it| {
                    if it.error.message() == MISALIGNED {
                        Complaint::Misaligned
                    } else {
                        Complaint::DependsOnTabs
                    }
                }),
                indents: has_opened && due > 0,
                dedents: if has_opened { 0 } else { due as u16 },
                line_counts: brackets > 0 || !(starts_line || is_made || kind == END),
                is_aligned: true,
                has_opened,
                ..Stage::default()
            };
            for block in blocks {
                offside.reopen(&mut stage, block);
            }
            self.next.stage = stage;
        }
        self.add_lookahead(&mut LineEvents(events), Some(kind));
        if let Some(forks) = forks.take() {
            self.read_to(0);
            (forks.calls.begin_at_error)(self, forks);
        }
    }
}
