//! Text that a scanner reads as a given sentence.
//!
//! The DFA gives a few short *pieces* for each rule. Which of them make which token, with what between
//! them and in which start condition, is found by trying: the interpreter scans the text so far with each
//! candidate after it. So whatever comes out has been scanned to the right tokens.

use crate::interpret::input::Input;
use crate::interpret::scan::{self, Program};
use crate::interpret::vocabulary::Vocabulary;
use anoa_base::math::IdVec;
use anoa_codegen::pipeline::Run;
use anoa_grammar::{Grammar, TerminalId};
use anoa_link::LoadedScanner;
use anoa_scanner::automaton::{DfaStateId, awkwardness, each_class};
use std::collections::{HashSet, VecDeque};

type Text = Vec<u8>;

pub struct Speller<'a> {
    scanner: &'a LoadedScanner,
    program: Program,
    grammar: &'a Grammar,
    vocabulary: &'a Vocabulary<'a>,
    pieces: Vec<Text>,
    /// The texts that have been seen to make each token.
    known: IdVec<TerminalId, Vec<Text>>,
    /// The texts that make a token only with the right one after them.
    heads: IdVec<TerminalId, Vec<Text>>,
    /// What may stand between two tokens, the plainest first.
    gaps: Vec<Text>,
    /// How many more texts may be tried in searches for each token.
    tries: IdVec<TerminalId, usize>,
    /// The tokens of `%offside`: newline, indent and dedent.
    layout: Vec<TerminalId>,
    /// Counts the tokens, so that their texts vary.
    turn: usize,
    /// The last token for which no text was found.
    pub obstacle: Option<TerminalId>,
}

/// What the scanner makes of a text, without trivia.
struct Reading {
    tokens: Vec<TerminalId>,
    /// Where each ends, and whether it has no text.
    ends: Vec<(usize, bool)>,
    has_errors: bool,
}

impl<'a> Speller<'a> {
    pub fn new(
        scanner: &'a LoadedScanner,
        grammar: &'a Grammar,
        vocabulary: &'a Vocabulary,
    ) -> Self {
        const TRIES: usize = 10_000;
        let program = Program::new(scanner);
        let literals =
            grammar.terminals.values().flat_map(|token| token.literals()).map(String::into_bytes);
        let (mut pieces, mut seen) =
            (Vec::from_iter(literals.chain(examples(scanner))), HashSet::new());
        pieces.retain(|piece| !piece.is_empty() && seen.insert(piece.clone()));
        let mut speller = Self {
            layout: program
                .layout
                .iter()
                .filter_map(|(kind, _)| vocabulary.terminal(kind))
                .collect(),
            known: IdVec::filled(Vec::new(), grammar.terminals.len()),
            heads: IdVec::filled(Vec::new(), grammar.terminals.len()),
            gaps: [" ", "", "\n"].map(Text::from).into(),
            tries: IdVec::filled(TRIES, grammar.terminals.len()),
            turn: 0,
            obstacle: None,
            scanner,
            program,
            grammar,
            vocabulary,
            pieces,
        };
        for piece in speller.pieces.clone() {
            let Some(Reading { tokens, ends, has_errors }) = speller.visible(&piece) else {
                continue;
            };
            match tokens[..] {
                [] if !has_errors && !speller.gaps.contains(&piece) => speller.gaps.push(piece),
                [token] if !has_errors => speller.known[token].push(piece),
                [token, ..] => speller.heads[token].push(piece[..ends[0].0].into()),
                [] => {}
            }
        }
        speller
    }

    /// With a line end after it, if that changes nothing.
    pub fn spell(&mut self, sentence: &[TerminalId]) -> Option<Text> {
        let (mut text, mut wanted, mut depth) = (Text::new(), Vec::new(), 0_usize);
        for &token in sentence.iter().filter(|&&token| token != TerminalId::END) {
            match self.layout.iter().position(|&own| own == token) {
                Some(0) => text.extend(self.line_end()),
                Some(1) => depth += 1,
                Some(_) => depth = depth.checked_sub(1)?,
                None => {
                    if !self.layout.is_empty() && text.last().is_none_or(|&last| last == b'\n') {
                        text.extend(b"    ".repeat(depth));
                    }
                    wanted.push(token);
                    let longer = self.continued(&text, &wanted);
                    self.obstacle = if longer.is_none() { Some(token) } else { self.obstacle };
                    text = longer?;
                }
            }
        }
        let ends: &[&[u8]] = if text.ends_with(b"\n") { &[b""] } else { &[b"\n", b""] };
        let wanted = sentence.strip_suffix(&[TerminalId::END]).unwrap_or(sentence);
        let is_right =
            |text: &Text| self.read(text).is_some_and(|it| !it.has_errors && it.tokens == wanted);
        ends.iter().map(|end| [&text[..], end].concat()).find(is_right)
    }

    /// The text of the newline token of `%offside`.
    fn line_end(&self) -> &'static [u8] {
        let is_matched = |end: &&[u8]| self.read(end).is_some_and(|it| !it.has_errors);
        [&b"\n"[..], b"\r\n"].into_iter().find(is_matched).unwrap_or(b"\n")
    }

    /// `text`, which gives all of `wanted` but the last, with more that gives that one too.
    fn continued(&mut self, text: &Text, wanted: &[TerminalId]) -> Option<Text> {
        let (&token, earlier) = wanted.split_last()?;
        let mut gaps = self.gaps.clone();
        if text.last().is_none_or(u8::is_ascii_whitespace) {
            gaps = vec![Text::new()];
        }
        self.turn += 1;
        let mut known = self.known[token].clone();
        let turn = self.turn % known.len().max(1);
        known.rotate_left(turn);
        let mut candidates =
            known.iter().flat_map(|own| gaps.iter().map(move |gap| [&text[..], gap, own].concat()));
        if let Some(found) = candidates
            .find(|it| self.visible(it).is_some_and(|it| it.tokens == wanted && !it.has_errors))
        {
            return Some(found);
        }
        // What the end of the input gives, or a rule with trailing context, shows only once all is there.
        if self.read(text).is_some_and(|it| it.tokens == wanted) {
            return Some(text.clone());
        } else if let (Some(head), []) = (self.heads[token].first(), &known[..]) {
            let is_free = |gap: &&Text| self.read(gap).is_some_and(|it| !it.has_errors);
            return Some([&text[..], gaps.iter().find(is_free)?, head].concat());
        }
        // Breadth first, through the additions that give no token yet. A string may take an opening, a middle and
        // a closing piece, each in its own start condition.
        let mut open = VecDeque::from_iter(gaps.into_iter().map(|gap| (gap.len(), gap)));
        while let Some((gap, start)) = open.pop_front() {
            for piece in &self.pieces {
                let added = [&start[..], piece].concat();
                self.tries[token] = self.tries[token].checked_sub(1)?;
                let Some(Reading { tokens, has_errors, .. }) =
                    self.visible(&[&text[..], &added].concat())
                else {
                    continue;
                };
                if tokens == wanted && !has_errors {
                    self.known[token].push(added[gap..].into());
                    return Some([&text[..], &added].concat());
                } else if tokens == earlier {
                    open.push_back((gap, added));
                }
            }
        }
        None
    }

    /// Without the tokens of `%offside` and `<<EOF>>`, which depend on what follows.
    fn visible(&self, text: &[u8]) -> Option<Reading> {
        let mut reading = self.read(text)?;
        let all = reading.tokens.into_iter().zip(reading.ends);
        (reading.tokens, reading.ends) = all
            .filter(|(token, end)| !self.layout.contains(token) && *end != (text.len(), true))
            .unzip();
        Some(reading)
    }

    fn read(&self, text: &[u8]) -> Option<Reading> {
        let run = &mut Run::new(Default::default());
        let is_binary = self.scanner.spec.options.bytes;
        let input = Input::of_bytes(text, is_binary, run).filter(|input| input.bytes == text)?;
        let scanned = scan::scan(self.scanner, &self.program, &input, Some(self.vocabulary), run);
        let words = self.vocabulary.translate(&scanned).ok()?.into_iter();
        let words =
            words.map(|word| Some((word.terminal?, (word.range.end, word.range.is_empty()))));
        let words = words.collect::<Option<Vec<_>>>()?.into_iter();
        let (tokens, ends) =
            words.filter(|&(token, _)| !self.grammar.terminals[token].is_trivia).unzip();
        let echoes = scanned.iter().any(|token| token.kind == scan::Kind::Echo);
        Some(Reading { tokens, ends, has_errors: echoes || run.diagnostics.has_errors() })
    }
}

/// The first few texts that each rule wins, shortest and plainest first.
fn examples(LoadedScanner { scanner, dfa, .. }: &LoadedScanner) -> Vec<Text> {
    const PER_RULE: usize = 3;
    let letters = dfa.alphabet.examples();
    let (mut found, mut counts) = (Vec::new(), IdVec::filled(0, scanner.rules.len()));
    let mut visits = IdVec::<DfaStateId, _>::filled(0, dfa.states.len());
    let roots = dfa.roots[..2 * scanner.eof_actions.len()]
        .iter()
        .filter(|&&root| std::mem::replace(&mut visits[root], 1) == 0);
    let mut open = VecDeque::from_iter(roots.map(|&root| (root, String::new())));
    while let Some((state, text)) = open.pop_front() {
        let mut steps = Vec::new();
        for edge in &dfa.states[state].edges {
            let own = each_class(&[(edge.first, edge.end)])
                .take(0x100)
                .filter_map(|class| letters[class])
                .collect::<Vec<_>>();
            steps.extend(own.into_iter().map(|letter| (awkwardness(letter), letter, edge.to)));
        }
        steps.sort_unstable();
        let plainest = steps.first().map_or(0, |step| step.0);
        for (awkwardness, letter, to) in steps {
            // A second way to a state is taken only for variety.
            if visits[to] == 0 || (visits[to] < PER_RULE && awkwardness <= plainest.max(2)) {
                visits[to] += 1;
                open.push_back((to, format!("{text}{letter}")));
            }
        }
        if let Some(rule) = dfa.winner(state).filter(|&rule| counts[rule] < PER_RULE) {
            counts[rule] += 1;
            let bytes = |text: &str| {
                if scanner.is_bytes {
                    text.chars().map(|it| it as u8).collect()
                } else {
                    text.into()
                }
            };
            // Of a match with trailing context, any start may be the head.
            let heads =
                text.char_indices().skip(1).filter(|_| scanner.rules[rule].pattern.tail.is_some());
            found.extend(heads.map(|(end, _)| &text[..end]).chain([&*text]).map(bytes));
        }
    }
    found
}
