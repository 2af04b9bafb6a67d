//! What a scanner remembers between matches, and everything it does off its fast path.

use super::includes::Includes;
use super::input::{Borrowed, Input, Text};
use super::offside::Offside;
use super::reading::{REACH, Reading};
use super::tables::Run;
use super::{Condition, Dfa, Scanned};
use crate::error::{Cause, LineText, Location, Problem, quoted};
use crate::mark::{Located, Mark};
use crate::position::BYTE_ORDER_MARK;
use crate::signal::{Reports, Signal};
use crate::source::{END, FAULT, Fault, STARVED, UNREAD};
use crate::trace::{self, Switch};
use crate::{Error, Span};
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::format;
use alloc::vec::Vec;

/// Matches in a row that may leave a scanner where it was, before it is taken to be looping.
const MOST_STALLS: usize = 1 << 20;
/// The action of a match that is none: a fault, or the end of the input.
const NO_ACTION: usize = u32::MAX as usize;

/// Whatever needs attention before the next match also closes the input to direct code, so the
/// fast path checks for none of it.
pub struct Core<I, Token> {
    pub(super) reading: Reading<I>,
    pub(super) condition: Condition,
    pub(super) conditions: Vec<Condition>,
    pub(super) wants_more: bool,
    pub(super) queue: VecDeque<Scanned<Token>>,
    pub(super) offside: Offside<Token>,
    pub(super) fault: Option<Fault>,
    pub(super) alternatives: Option<Alternatives>,
    /// The match for which a feeder has run out of bytes. Going on with it keeps a long token linear.
    pub(super) suspended: Option<Run>,
    pub(super) includes: Option<Box<Includes<I>>>,
    /// The errors of the [`Scanned::Report`]s in the `queue`.
    pub(super) reports: VecDeque<Error>,
    trace: Switch,
    /// While a repair tries things out.
    pub(super) is_muted: bool,
    skips_byte_order_mark: bool,
    unfinished: (&'static Dfa, &'static [(u32, &'static str)]),
    /// The condition whose `<<EOF>>` action has run.
    pub(super) ended_in: Option<Condition>,
    pub(super) is_finished: bool,
    /// Whether more input could have changed the tokens so far, and not only added to the last.
    pub(super) has_met_end: bool,
    /// Whether reading has failed, so that the running action has seen only part of its token.
    pub(super) is_cut_short: bool,
    /// The source and offset that scanning has reached, and how many matches have not passed it.
    pub(super) progress: (usize, i64),
    pub(super) stalls: usize,
}

/// For `yyreject!`: the last match, and once it has been rejected, the others.
pub struct Alternatives {
    root: usize,
    /// Where the text starts, with what `more` has kept, and where the DFA started.
    start: usize,
    from: usize,
    longest: usize,
    /// Rules and ends, the next best last.
    remaining: Option<Vec<(usize, usize)>>,
}

impl<I: Input, Token> Core<I, Token> {
    #[inline]
    pub fn new(input: I) -> Self {
        Self {
            reading: Reading::new(input, 0),
            condition: Condition::new(0),
            conditions: Vec::new(),
            wants_more: false,
            queue: VecDeque::new(),
            offside: Offside::new(),
            fault: None,
            alternatives: None,
            suspended: None,
            includes: None,
            reports: VecDeque::new(),
            trace: Switch::default(),
            is_muted: false,
            skips_byte_order_mark: false,
            unfinished: (&Dfa::EMPTY, &[]),
            ended_in: None,
            is_finished: false,
            has_met_end: false,
            is_cut_short: false,
            progress: (0, 0),
            stalls: 0,
        }
    }

    /// For a scanner of text none of whose patterns names that character.
    #[inline]
    pub fn skipping_byte_order_mark(mut self) -> Self {
        self.skips_byte_order_mark = true;
        if self.reading.input.bytes().starts_with(BYTE_ORDER_MARK) {
            self.reading.input.allow_quick(false);
        }
        self
    }

    /// For messages: the states on the way to a token at which a match would be none, or only an error. Each comes with the
    /// token's display name, if it can only be that one.
    #[inline]
    pub fn with_unfinished(
        mut self,
        dfa: &'static Dfa,
        states: &'static [(u32, &'static str)],
    ) -> Self {
        self.unfinished = (dfa, states);
        self
    }

    fn unfinished_token(&self, state: usize) -> Option<&'static str> {
        self.unfinished.1.iter().find(|it| it.0 as usize == state).map(|it| it.1)
    }

    /// Whether the match is the start of a token that the end of the input has cut off. Direct code does not say.
    fn is_cut_off(&self) -> bool {
        let (dfa, text) = (self.unfinished.0, self.reading.matched());
        let is_last = !I::IS_STREAM && self.reading.end == self.reading.input.bytes().len();
        is_last
            && dfa.roots[..2 * dfa.eof_actions.len()].iter().any(|&root| {
                self.unfinished_token(dfa.state_after::<I::Text>(root as usize, text)).is_some()
            })
    }

    #[inline]
    pub fn queue(&mut self, scanned: Result<Scanned<Token>, Signal>) {
        match scanned {
            Ok(Scanned::Nothing) => {}
            Ok(scanned) => self.queue.push_back(scanned),
            Err(signal) => _ = self.interrupt(signal),
        }
    }

    pub fn include(&mut self, name: &str, input: I) {
        if !Includes::of(&mut self.includes).add(name, input) {
            let most = Includes::<I>::MOST_OPEN;
            self.fail(format!("more than {most} sources include each other").into(), true);
        }
        self.reading.input.allow_quick(false);
    }

    /// Makes the next match continue this one, in `yytext` and in the span.
    #[inline]
    pub fn more(&mut self) {
        self.wants_more = true;
    }

    /// Lets the `<<EOF>>` action that is running be run once more.
    pub fn repeat_eof(&mut self) {
        self.ended_in = None;
    }

    /// The end of the match, and the start condition.
    #[inline]
    pub fn place(&self) -> (usize, Condition) {
        (self.reading.offset(self.reading.end), self.condition)
    }

    /// The match as bytes, which unlike text need no check of their edges.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        let Reading { input, start, end, .. } = &self.reading;
        input.quick().get(*start..*end).unwrap_or_else(|| self.reading.matched())
    }

    /// `text`, which was the match before a call to `less`, as far as it still is.
    #[inline]
    pub fn shortened<'a>(&self, text: &'a I::Text) -> &'a I::Text {
        text.slice(0..text.bytes().len().min(self.reading.end - self.reading.start))
    }

    #[inline(always)]
    pub(super) fn root(&self, heeds_line_start: bool) -> usize {
        2 * self.condition.number() + usize::from(heeds_line_start && self.reading.at_line_start())
    }

    #[inline]
    pub(super) fn watch_progress(&mut self) {
        let here = (self.reading.source, self.reading.base + self.reading.end as i64);
        if here.0 != self.progress.0 || here.1 > self.progress.1 {
            (self.progress, self.stalls) = (here, 0);
        } else {
            self.stall();
        }
    }

    fn stall(&mut self) {
        self.stalls += 1;
        if self.stalls == MOST_STALLS {
            self.fail(
                "the scanner's rules match here again and again without moving on".into(),
                true,
            );
        }
    }

    /// Matches at `at`, and gives the action. If the match `continues` the last one, it keeps that one's start.
    #[cold]
    #[inline(never)]
    pub(super) fn match_by_tables<const MAY_HAVE_CONTEXT: bool>(
        &mut self,
        dfa: &Dfa,
        at: usize,
        continues: bool,
    ) -> usize {
        if self.fault.is_some() {
            return self.matched(NO_ACTION, self.reading.end);
        }
        self.reading.end = at;
        if !continues || self.is_finished {
            self.reading.start = at;
        }
        if self.is_finished {
            return self.matched(NO_ACTION, at);
        } else if self.includes.as_mut().is_some_and(|it| it.enter(&mut self.reading)) {
            self.ended_in = None;
        }
        if self.suspended.is_none() {
            self.reading.compact();
        }
        while !self.reading.has_more_text(self.skips_byte_order_mark) {
            if let Some(cause) = self.reading.input.take_error() {
                return self.fail_to_read(cause);
            } else if const { I::IS_FED } && self.reading.input.is_open() {
                return self.wait(None, continues);
            } else if !self.includes.as_mut().is_some_and(|it| it.leave(&mut self.reading)) {
                return self.end_of_input(dfa);
            }
        }

        let (root, from) = (self.root(true), self.reading.end);
        let limit = self.reading.limit(self.reading.start);
        let Reading { input, memo, start, .. } = &mut self.reading;
        let memo = memo.get_or_insert_default();
        let run = self.suspended.take().unwrap_or_else(|| dfa.start(memo, root, from));
        let run = dfa.run(input, memo, run, limit);
        // What could not be read might have made the match longer.
        if let Some(cause) = run.ran_out.then(|| input.take_error()).flatten() {
            return self.fail_to_read(cause);
        } else if const { I::IS_STREAM } && run.last.1 > limit {
            return self.fail_at_limit();
        } else if const { I::IS_FED } && run.ran_out && input.is_open() {
            return self.wait(Some(run), continues);
        }
        let longest = run.longest.map_or(from, |(_, end)| end);
        self.alternatives =
            Some(Alternatives { root, start: *start, from, longest, remaining: None });
        let best = run.longest.and_then(|(state, end)| Some((dfa.rules_of(state).next()?, end)));
        let action = self.choose::<MAY_HAVE_CONTEXT>(dfa, from, best, run);
        self.has_met_end |=
            run.ran_out && (longest < run.last.1 || self.unfinished_token(run.last.0).is_some());
        let is_known_ahead =
            self.reading.memo.get_or_insert_default().record(run, self.reading.end);
        self.reading.input.allow_quick(!is_known_ahead && !self.is_finished);
        action
    }

    /// Leaves all as it was before the match, until a feeder has more bytes.
    fn wait(&mut self, run: Option<Run>, continues: bool) -> usize {
        (self.suspended, self.wants_more) = (run, continues);
        self.stalls = self.stalls.saturating_sub(1);
        self.reading.input.allow_quick(false);
        self.matched(NO_ACTION, self.reading.end)
    }

    #[cold]
    pub(super) fn next_best_match<const MAY_HAVE_CONTEXT: bool>(&mut self, dfa: &Dfa) -> usize {
        let Some(Alternatives { root, start, from, longest, remaining }) = &mut self.alternatives
        else {
            self.fail("`yyreject!` has no match to go back to".into(), false);
            return self.matched(NO_ACTION, self.reading.end);
        };
        let remaining = remaining.get_or_insert_with(|| {
            let mut all = Vec::new();
            for (state, end) in
                dfa.accepts_along::<I::Text>(*root, self.reading.input.bytes(), *from..*longest)
            {
                let first = all.len();
                all.extend(dfa.rules_of(state).map(|rule| (rule, end)));
                all[first..].reverse();
            }
            all.pop();
            all
        });
        let (best, from) = (remaining.pop(), *from);
        self.reading.start = *start;
        self.choose::<MAY_HAVE_CONTEXT>(dfa, from, best, Run::default())
    }

    /// Settles on a rule and its end, or on the unmatched unit at `from`.
    fn choose<const MAY_HAVE_CONTEXT: bool>(
        &mut self,
        dfa: &Dfa,
        from: usize,
        best: Option<(usize, usize)>,
        run: Run,
    ) -> usize {
        let Reading { input, memo, .. } = &mut self.reading;
        if let Some((rule, mut end)) = best {
            if MAY_HAVE_CONTEXT {
                let contexts = &mut memo.get_or_insert_default().contexts;
                end = contexts.head_end::<I::Text>(dfa, rule, input.bytes(), from..end);
            }
            return self.matched(dfa.rules[rule].0 as usize, end);
        }
        self.alternatives = None;
        let end = from + I::Text::width(input.bytes()[from]);
        if let Some(action) = dfa.unmatched_action {
            return self.matched(action as usize, end);
        }
        (self.reading.start, self.reading.end) = (from, end);
        let mut error = self.error(Problem::Unexpected(quoted(self.reading.matched()).into()));
        error.0.is_incomplete = run.ran_out;
        let (state, at) = run.last;
        if let Some(token) = self.unfinished_token(state).filter(|it| !it.is_empty() && at > from) {
            let rest = &self.reading.input.bytes()[at..];
            let found = rest.first().map(|&first| quoted(&rest[..I::Text::width(first)]));
            let Located { line, column, .. } = self.reading.located(at);
            let place =
                found.map_or("the end of input".into(), |it| format!("{it} ({line}:{column})"));
            error.0.broken = Some((token, place));
        }
        self.fault = Some(Fault { error, is_fatal: false });
        self.matched(NO_ACTION, end)
    }

    #[inline]
    fn end_of_input(&mut self, dfa: &Dfa) -> usize {
        self.alternatives = None;
        let action = dfa.eof_actions[self.condition.number()];
        match action.filter(|_| self.ended_in != Some(self.condition)) {
            Some(action) => {
                self.ended_in = Some(self.condition);
                self.stall();
                self.matched(action as usize, self.reading.end)
            }
            None => {
                self.reading.start = self.reading.end;
                self.matched(NO_ACTION, self.reading.end)
            }
        }
    }

    /// Whether the running action is that of an `<<EOF>>` rule.
    #[inline]
    pub fn is_at_eof(&self) -> bool {
        self.ended_in.is_some()
    }

    fn matched(&mut self, action: usize, end: usize) -> usize {
        (self.reading.end, self.reading.taken) = (end, 0);
        action
    }

    /// Ends the input with an error after the last text that could be read.
    pub(super) fn fail_to_read(&mut self, cause: Cause) -> usize {
        self.is_cut_short = true;
        let end = self.reading.input.bytes().len();
        (self.reading.start, self.reading.end) = (end, end);
        self.fail(cause, true);
        self.matched(NO_ACTION, end)
    }

    /// Ends the input with an error at the start of a match that has grown too long.
    pub(super) fn fail_at_limit(&mut self) -> usize {
        let most = self.reading.input.longest_match();
        (self.is_cut_short, self.reading.end) = (true, self.reading.start);
        self.fail(format!("this token is longer than the limit of {most} bytes").into(), true);
        self.matched(NO_ACTION, self.reading.end)
    }

    /// Deals with an action's signal, and gives the kind that the scanner then yields.
    #[cold]
    #[inline(never)]
    pub(super) fn interrupt(&mut self, signal: Signal) -> usize {
        match signal {
            Signal::Fail(cause) | Signal::Report(cause) => self.fail(cause, false),
            Signal::ReportAt(report) => {
                let error = self.error_at(Some(report.0), Problem::Other(report.1));
                self.fail_with(error, false)
            }
            Signal::Unexpected(found) => {
                let found = found.unwrap_or_else(|| quoted(self.reading.matched()));
                self.fail_with(self.error(Problem::Unexpected(found.into())), false)
            }
            Signal::NoAction if self.fault.is_some() => {}
            Signal::NoAction if self.reading.input.is_open() && !self.is_finished => {
                return STARVED;
            }
            Signal::NoAction => return END,
            Signal::Reject => {
                self.fail("`yyreject!` in a macro needs `%option reject`".into(), true)
            }
            Signal::Stop | Signal::Accept(()) => {
                self.finish();
                return UNREAD;
            }
        }
        FAULT
    }

    /// Makes an error at the current match the next thing that the scanner gives.
    #[cold]
    pub(super) fn fail(&mut self, cause: Cause, is_fatal: bool) {
        self.fail_with(self.error(Problem::Other(cause)), is_fatal)
    }

    fn fail_with(&mut self, mut error: Error, is_fatal: bool) {
        error.0.is_incomplete =
            (self.is_at_eof() || self.has_met_end || self.is_cut_off()) && !is_fatal;
        // Of several faults in one action the first is told, unless a later one ends the input.
        if self.fault.as_ref().is_none_or(|first| is_fatal && !first.is_fatal) {
            self.fault = Some(Fault { error, is_fatal });
        }
        self.reading.input.allow_quick(false);
        if is_fatal {
            self.finish();
        }
    }

    fn finish(&mut self) {
        self.is_finished = true;
        self.reading.input.allow_quick(false);
    }

    /// For `%option debug`: writes the match whose action stands at `place` in the spec, if it has one.
    #[inline]
    pub fn trace(&mut self, place: Option<&&str>, conditions: &[&str]) {
        const LONGEST: usize = 60;
        if self.is_muted || !self.trace.is_on() {
            return;
        }
        let (text, at) = (self.bytes(), self.reading.position(self.reading.start));
        let cut = (LONGEST..text.len()).find(|&at| !crate::position::is_continuation(text[at]));
        let (shown, rest) = (quoted(&text[..cut.unwrap_or(text.len())]), cut.map_or("", |_| "…"));
        let step = match place {
            _ if text.is_empty() && self.is_at_eof() => "the input ends".into(),
            Some(_) => format!("match {shown}{rest}"),
            None if text.is_empty() || self.wants_more => return,
            None => format!("no rule matches {shown}{rest}"),
        };
        let place = format!("<{}> {}", conditions[self.condition.number()], place.unwrap_or(&""));
        trace::write(&place, &format!("{}:{}", at.line, at.column), format_args!("{step}"));
    }

    /// Hands on what an action has given to `yyreport!`, ahead of the token that it returns.
    #[inline]
    pub fn report(&mut self, reports: Reports) {
        for (span, cause) in reports.0 {
            let mut error = self.error_at(span, Problem::Other(cause));
            error.0.is_report = true;
            self.reports.push_back(error);
            self.queue.push_back(Scanned::Report);
        }
    }

    fn error(&self, problem: Problem) -> Error {
        self.error_at(None, problem)
    }

    /// An error at a `span` of the current source, or else at the match.
    fn error_at(&self, span: Option<Span>, problem: Problem) -> Error {
        let index = span.map_or(Some(self.reading.start), |span| self.reading.index(span.start));
        let location = index.map(|index| self.location(self.reading.located(index)));
        Error::new(problem, span.unwrap_or(self.reading.span()), location)
    }

    /// The source that has a mark, and the mark's index there, unless that text is gone.
    pub(super) fn find(&self, mark: impl Mark) -> Option<(&Reading<I>, usize)> {
        let reading = match (&self.includes, mark.source()) {
            (Some(includes), Some(source)) => includes.reading(source, &self.reading)?,
            _ => &self.reading,
        };
        let index = reading.index(mark.offset()).filter(|_| !mark.is_none())?;
        (!I::IS_FED || index + REACH >= reading.start).then_some((reading, index))
    }

    pub(super) fn locate(&self, mark: impl Mark) -> Option<Location> {
        let place = mark
            .located()
            .or_else(|| self.find(mark).map(|(reading, index)| reading.located(index)))?;
        Some(self.location(place))
    }

    fn location(&self, place: Located) -> Location {
        let (Located { line, column, .. }, text) = (place, LineText::InInput);
        let plain = Location { name: None, line, column, text };
        self.includes.as_ref().map_or(plain, |it| it.location(place, &self.reading))
    }
}

impl<'input, T: Text + ?Sized, Token> Core<Borrowed<'input, T>, Token> {
    #[inline(always)]
    pub fn text(&self) -> &'input T {
        self.reading.input.slice(self.reading.start..self.reading.end)
    }
}
