//! A host for the runtime's parser that runs no action, and notes the reductions and each step for showing them.

use super::compiled::Compiled;
use super::trace::{Move, Trace};
use super::{Derivation, Rejection, most_steps};
use crate::interpret::vocabulary::Word;
use anoa_grammar::{Grammar, RuleId, TerminalId};
use anoa_runtime::Error;
use anoa_runtime::internal::{
    self as runtime, AnyTable, END, Engine, Full, Host, Machine, Module, Places, Policy,
};
use anoa_runtime::internal::{ACCEPTING, Question, Readings, Split, Tape, Token, error_at};
use anoa_runtime::v1::{Frame, Next, Stop};

/// What the generated parser's `parse` makes of an input.
pub struct Parsed {
    /// Two derivations show that a GLR parser has found the input ambiguous.
    pub outcome: Result<Vec<Derivation>, Rejection>,
    pub errors: Vec<Error>,
    /// All of the input, without trivia. What is no token has no terminal.
    pub words: Vec<Word>,
    pub trace: Option<Trace>,
}

struct Printer<'a> {
    tape: Tape<'a, usize>,
    compiled: &'a Compiled<'a>,
    table: AnyTable<'a>,
    /// The codes of the reductions, and those of another reading once there is one.
    codes: Vec<usize>,
    others: Option<Vec<usize>>,
    is_in_split: bool,
    shifts: usize,
    errors: Vec<Error>,
    trace: Option<Trace>,
}

pub fn parse(compiled: &Compiled, module: &mut dyn Module<usize>, wants_trace: bool) -> Parsed {
    let (table, grammar) = (AnyTable::of(compiled), compiled.grammar);
    compiled.allow(if table.outline.splits.is_some() { usize::MAX } else { most_steps(0) });
    let (codes, others, is_in_split, shifts, errors) = Default::default();
    let (tape, trace) =
        (Tape::new(module, grammar.terminals.len(), true), wants_trace.then(Trace::default));
    let printer =
        Printer { tape, compiled, table, codes, others, is_in_split, shifts, errors, trace };
    let (mut machine, mut engine) =
        (Machine::new(table, printer, compiled.start), <Full<_>>::default());
    let stop = if table.outline.splits.is_some() {
        engine.advance(&mut machine)
    } else {
        machine.advance()
    };

    let last_rule = machine.host.codes.last().and_then(|&code| compiled.rule(code));
    let endless = compiled.has_given_up().then_some(last_rule).flatten();
    let endless = endless.or((stop == Stop::Endless).then(|| compiled.rule_with_end()).flatten());
    let (at, mut expected) =
        (machine.host.tape.next.index.saturating_sub(1), grammar.terminal_set());
    let error = match stop {
        Stop::SyntaxError if endless.is_none() => {
            machine.take_fault();
            Some(machine.syntax_error(&mut engine))
        }
        _ => machine.host.tape.take_report(),
    };
    expected
        .extend(error.iter().flat_map(Error::expected).filter_map(|name| compiled.terminal(name)));
    let Printer { mut tape, codes, others, mut errors, trace, .. } = machine.host;
    errors.extend(error);
    let outcome = match (endless, stop) {
        (Some(rule), _) => Err(Rejection::Endless(rule)),
        (_, Stop::Accept) => Ok([Some(codes), others]
            .into_iter()
            .flatten()
            .map(|codes| {
                leftmost(
                    grammar,
                    &Vec::from_iter(codes.into_iter().filter_map(|code| compiled.rule(code))),
                )
            })
            .collect()),
        (_, Stop::Raised) => Ok(Vec::new()),
        _ => Err(Rejection::Unexpected(at, expected)),
    };
    // Only a trace and CYK have a use for what follows an error.
    if wants_trace || compiled.is_blackboard {
        tape.read_to(usize::MAX);
    }
    Parsed { outcome, errors, words: words(&tape), trace }
}

pub fn words(tape: &Tape<usize>) -> Vec<Word> {
    let lexemes = (0..tape.count()).map(|index| tape.at(index)).filter(|it| it.kind() != END);
    lexemes
        .map(|it| Word {
            terminal: (it.kind() != tape.reader.fault_kind).then_some(TerminalId(it.kind() as u32)),
            range: it.span().range(),
        })
        .collect()
}

impl Printer<'_> {
    /// With the stack up to this `depth`.
    fn note(&mut self, step: Move, depth: usize, frame: &Frame<usize>) {
        let state =
            |depth| self.compiled.slot(frame.stack.state_above(depth, frame.top, frame.depth).0);
        self.trace
            .iter_mut()
            .for_each(|trace| trace.record((0..=depth).rev().map(state), self.shifts, step));
    }
}

impl<'a> Host for Printer<'a> {
    type Table = AnyTable<'a>;
    type Token = Token;
    type Mark = usize;
    type Places = Tape<'a, usize>;

    fn places(&mut self) -> &mut Self::Places {
        &mut self.tape
    }

    fn next(&mut self, mut expects: impl FnMut(Question) -> bool) -> Next<Token> {
        self.tape.read(&mut expects)
    }

    fn shift(&mut self, _: Option<Token>, frame: &mut Frame<usize>) {
        self.note(
            self.compiled.slot(frame.top).1.map_or(Move::Accept, Move::Shift),
            frame.depth - 1,
            frame,
        );
        self.shifts += 1;
        if self.table.outline.splits.is_none() {
            self.compiled.allow(most_steps(self.shifts));
        }
    }

    fn reduce(&mut self, code: usize, frame: &mut Frame<usize>) -> Result<(), Stop> {
        match self.compiled.rule(code) {
            _ if code == ACCEPTING => return Err(Stop::Accept),
            _ if self.table.outline.splits.is_some_and(|it| it.stops_at(code)) => {
                return Err(Stop::Split);
            }
            Some(rule) => self.note(Move::Reduce(rule), frame.depth, frame),
            None => {
                self.note(Move::Fail, frame.depth, frame);
                return Err(Stop::SyntaxError);
            }
        }
        if !self.is_in_split {
            [&mut self.codes]
                .into_iter()
                .chain(&mut self.others)
                .for_each(|codes| codes.push(code));
        }
        frame.reduce_in(&self.table, code)
    }

    fn discard(&mut self, _: usize) {}
}

impl Readings for Printer<'_> {
    const MAY_SPLIT: bool = true;

    /// The oldest reading goes on, and at the first ambiguity the other one too.
    fn join(machine: &mut Machine<Self>, split: &mut Split<Self>) -> Result<(), Stop> {
        let too_large = split.too_large(machine);
        let ambiguities = if too_large.is_some() { Vec::new() } else { split.ambiguities(machine) };
        let unsettled = ambiguities
            .iter()
            .find(|(_, is_merged)| !is_merged)
            .filter(|_| machine.host.errors.is_empty());
        let is_over = too_large.is_some();
        if let Some((cause, start, end)) =
            too_large.or(unsettled.map(|&(it, _)| split.complaint(it, machine)))
        {
            let error = error_at(cause, start, end, &mut machine.host.tape);
            machine.host.errors.push(error);
        }
        if is_over {
            return Err(Stop::Raised);
        }
        let mut codes = |policy, machine: &Machine<Self>| {
            let moves = split.list_moves(machine, policy).into_iter().flatten();
            Vec::from_iter(moves.filter_map(|step| {
                if let runtime::Move::Reduce(code) = step { Some(code as usize) } else { None }
            }))
        };
        let first =
            ambiguities.first().map(|&(it, _)| it).filter(|_| machine.host.others.is_none());
        let (others, oldest) =
            (codes(Policy::Guess(first), machine), codes(Policy::Guess(None), machine));
        let printer = &mut machine.host;
        if first.is_some() {
            printer.others = Some(printer.codes.clone());
        }
        printer.others.iter_mut().for_each(|codes| codes.extend(&others));
        printer.codes.extend(oldest);
        printer.is_in_split = true;
        let made = split.make_moves(machine);
        machine.host.is_in_split = false;
        made
    }
}

/// Reductions visit the tree in postorder, and a leftmost derivation in preorder.
fn leftmost(grammar: &Grammar, reductions: &[RuleId]) -> Derivation {
    let arity =
        |rule: RuleId| grammar.rules[rule].rhs.iter().filter_map(|s| s.nonterminal()).count();
    // For each reduction, the first one of its subtree.
    let mut firsts = Vec::<usize>::with_capacity(reductions.len());
    for (at, &rule) in reductions.iter().enumerate() {
        firsts.push((0..arity(rule)).fold(at, |first, _| firsts[first - 1]));
    }
    let (mut derivation, mut pending) = (Vec::new(), vec![reductions.len() - 1]);
    while let Some(at) = pending.pop() {
        derivation.push(reductions[at]);
        let mut after_child = at;
        while after_child > firsts[at] {
            pending.push(after_child - 1);
            after_child = firsts[after_child - 1];
        }
    }
    derivation
}
