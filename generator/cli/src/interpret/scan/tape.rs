//! The interpreted scanner as the runtime's parser takes one: it scans on demand, and can ask what is expected.

use super::machine::{Context, Given, Machine, Program};
use crate::interpret::input::Input;
use crate::interpret::vocabulary::Vocabulary;
use anoa_base::code::Language;
use anoa_base::math::Id;
use anoa_base::source::{Diagnostic, Sources};
use anoa_grammar::{Grammar, Retag, TerminalId};
use anoa_link::{LoadedScanner, TokenNames};
use anoa_runtime::internal::{Control, END, Module, Places, Question, ReadAhead, Scanning};
use anoa_runtime::v1::{Layout, Retagging, Retags, Scanner, Source, Text};

/// Runs `work` on the scanner of `input`. Fails if an action could not be followed.
pub fn on_demand<T>(
    scanner: &LoadedScanner,
    input: &Input,
    vocabulary: &Vocabulary,
    read_ahead: ReadAhead,
    sources: &Sources,
    work: impl FnOnce(&mut dyn Module<usize>) -> T,
) -> Result<T, Diagnostic> {
    let program = &Program::new(scanner).for_parser(scanner, vocabulary.grammar);
    program.layout.iter().try_for_each(|(kind, span)| vocabulary.require(kind, *span).map(drop))?;
    let context = Context {
        scanner,
        program,
        input,
        sources,
        vocabulary: Some(vocabulary),
        feeds_parser: true,
    };
    let asks = scanner.spec.language == Language::Rust
        && scanner.code.facts().any(|it| it.mentions("yyexpects"));
    let read_ahead =
        if asks && read_ahead == ReadAhead::Free { ReadAhead::LosesFeedback } else { read_ahead };
    let (bytes, text) = (input.bytes.as_slice(), sources.text(input.file));
    match (scanner.scanner.is_bytes, scanner.spec.offside.is_some()) {
        (true, true) => Interpreted::<_, true>::run(bytes, context, read_ahead, work),
        (true, false) => Interpreted::<_, false>::run(bytes, context, read_ahead, work),
        (false, true) => Interpreted::<_, true>::run(text, context, read_ahead, work),
        (false, false) => Interpreted::<_, false>::run(text, context, read_ahead, work),
    }
}

struct Interpreted<'a, T: Text + ?Sized, const HAS_OFFSIDE_RULE: bool> {
    scanner: Retagging<Scanner<Machine<'a, T, HAS_OFFSIDE_RULE>>, Given, usize>,
    context: Context<'a>,
    read_ahead: ReadAhead,
}

impl<'a, T: Text + ?Sized, const HAS_OFFSIDE_RULE: bool> Interpreted<'a, T, HAS_OFFSIDE_RULE> {
    fn run<R>(
        text: &'a T,
        context: Context<'a>,
        read_ahead: ReadAhead,
        work: impl FnOnce(&mut dyn Module<usize>) -> R,
    ) -> Result<R, Diagnostic> {
        let grammar = context.vocabulary.expect("a scanner for a parser has its tokens").grammar;
        let mut scanner = Scanner(Machine::new(text, context));
        let may_rewind = context.scanner.may_rewind(grammar, &TokenNames::new(grammar));
        scanner.0.saved = may_rewind.then(Default::default);
        let scanner = Retagging::new(scanner, leak_retags(grammar));
        let mut own = Self { scanner, context, read_ahead };
        let result = work(&mut own);
        own.scanner.source.0.refusal.map_or(Ok(result), Err)
    }
}

fn leak_retags(grammar: &Grammar) -> &'static Retags {
    if grammar.retags.is_empty() {
        return &Retags::NONE;
    }
    let rules = grammar.retags.iter().map(|Retag { token, other, before, .. }| {
        (token.index(), other.index(), &*Vec::from_iter(before.iter().map(|it| it.index())).leak())
    });
    let trivia = grammar.terminals.iter().filter(|(_, it)| it.is_trivia).map(|(id, _)| id.index());
    Box::leak(Box::new(Retags {
        rules: Vec::from_iter(rules).leak(),
        trivia: Vec::from_iter(trivia).leak(),
    }))
}

fn kind_of(given: &Given, Context { program, vocabulary, .. }: Context) -> usize {
    let kind = match given {
        Given::Token(kind, ..) => kind,
        Given::Layout(layout) => &program.layout[*layout as usize].0,
    };
    vocabulary.and_then(|it| it.terminal(kind)).map_or(END, Id::index)
}

impl<T: Text + ?Sized, const HAS_OFFSIDE_RULE: bool> Module<usize>
    for Interpreted<'_, T, HAS_OFFSIDE_RULE>
{
}

impl<T: Text + ?Sized, const HAS_OFFSIDE_RULE: bool> Scanning<usize>
    for Interpreted<'_, T, HAS_OFFSIDE_RULE>
{
    fn scan(&mut self, _: u32, expects: &mut dyn FnMut(Question) -> bool) -> usize {
        let context = self.context;
        Source::<_, _, usize>::next(
            &mut self.scanner,
            &mut (),
            |given| kind_of(given, context),
            expects,
        )
        .kind
    }

    fn is_trivia(&self, kind: usize) -> bool {
        self.context
            .vocabulary
            .is_some_and(|it| it.grammar.terminals[TerminalId::new(kind)].is_trivia)
    }

    fn places(&mut self) -> &mut dyn Places<usize> {
        &mut self.scanner
    }

    fn read_ahead(&self) -> ReadAhead {
        self.read_ahead
    }

    fn control(&mut self) -> Option<&mut dyn Control> {
        Some(&mut self.scanner.source)
    }

    fn hear(&mut self, kind: usize, text: &'static str) -> bool {
        // What cannot be followed in a text that is made up is no fault of the input.
        let (context, refusal) = (self.context, self.scanner.source.0.refusal.take());
        let is_heard =
            self.scanner.source.hear((kind, text), &mut (), |given| kind_of(given, context));
        self.scanner.source.0.refusal = refusal;
        is_heard
    }

    fn layout_kind(&self, layout: Layout) -> Option<usize> {
        HAS_OFFSIDE_RULE.then(|| kind_of(&Given::Layout(layout), self.context))
    }
}
