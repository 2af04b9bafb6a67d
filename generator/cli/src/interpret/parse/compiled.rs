//! A grammar's tables as the runtime takes them, so that its own code explains errors and makes trees.
//!
//! The runtime wants them to live for ever, as a module's do. The command builds them once, and leaks.

use super::{Derivation, Rejection, Sentence};
use crate::interpret::subject::Subject;
use crate::interpret::vocabulary::Word;
use anoa_base::math::Id;
use anoa_codegen::pipeline::Run;
use anoa_grammar::{Grammar, TerminalId};
use anoa_parser::hints::labels;
use anoa_parser::lr::Tables;
use anoa_parser::lr::compact::Compact;
use anoa_runtime::v1::{Hints, Outline, Shape, Shapes, Table, TokenList, TreeKind, Wording};
use anoa_runtime::v1::{Readings, Splits, readings};
use anoa_runtime::{Error, Tree};
use std::ops::Range;

pub struct Compiled<'a> {
    subject: &'a Subject,
    compact: Compact,
    outline: &'static Outline,
    /// With the kind of the root.
    pub shapes: Option<(&'static Shapes, usize)>,
}

/// What a scanner has made of an input, trivia included.
#[derive(Default)]
pub struct Scanned {
    pub words: Vec<Word>,
    /// As in the scanner's `Damage`.
    pub faults: Vec<(Range<usize>, Option<Error>)>,
    pub lost_layouts: [Vec<Word>; 2],
}

/// What a GLR parser makes of a sentence.
pub struct Verdict {
    /// One leftmost derivation, or two.
    pub outcome: Result<Vec<Derivation>, Rejection>,
    /// The words and the message of an ambiguity that nothing settles.
    pub complaint: Option<(Range<usize>, String)>,
}

/// A kind of node, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub u16);

impl TreeKind for Kind {
    type Field = u16;
    type Text = [u8];

    fn from_number(number: u16) -> Self {
        Self(number)
    }

    fn field_number(field: u16) -> u16 {
        field
    }
}

fn leak_names(names: impl IntoIterator<Item = String>) -> &'static [&'static str] {
    Vec::from_iter(names.into_iter().map(|name| &*name.leak())).leak()
}

impl<'a> Compiled<'a> {
    pub fn new(subject: &'a Subject, run: &mut Run) -> Option<Self> {
        let Subject { grammar, settings, start, .. } = subject;
        // The trees of `readings` are the grammar's own, with every unit rule, as a trace has them.
        let mut settings = settings.clone();
        settings.is_traced = true;
        let (table, settings) = (run.table(grammar, &settings)?, &settings);
        run.diagnostics.ok(anoa_parser::lr::loops::check(grammar, &table, settings))?;
        let Tables { compact, hints, shapes, splits } =
            run.diagnostics.ok(Tables::new(grammar, &table, settings))?;
        let label_sets =
            hints.label_sets.into_iter().map(|(labels, kinds)| (&*labels.leak(), &*kinds.leak()));
        let hints = Hints {
            state_labels: hints.state_labels.leak(),
            label_sets: Vec::from_iter(label_sets).leak(),
            nesting: hints.nesting.leak(),
            pairs: hints.pairs.leak(),
            lists: hints.lists.leak(),
            completions: hints.completions.leak(),
            insertable: hints.insertable.map(|kinds| &*kinds.leak()),
            has_error_rules: hints.has_error_rules,
            budget: settings
                .repair_budget
                .as_ref()
                .map_or(Hints::NONE.budget, |it| it.value as usize),
        };
        let wording = Wording {
            is_detailed: settings.is_detailed,
            labels: leak_names(grammar.labels.values().cloned()),
            token_labels: labels::of_tokens(grammar).leak(),
        };
        let names = leak_names(grammar.terminals.values().map(|token| token.display_name()));
        let outline = Box::leak(Box::new(Outline {
            states: compact.symbols.len(),
            eager: compact.eager,
            names,
            wording: Box::leak(Box::new(wording)),
            hints: Box::leak(Box::new(hints)),
            splits: splits.map(leak_splits),
        }));
        let shapes = shapes.map(|shapes| (shapes.roots[*start], shapes));
        let shapes = shapes.map(|(root, shapes)| (leak_shapes(grammar, shapes, names), root));
        Some(Self { subject, compact, outline, shapes })
    }

    /// For a GLR grammar, whose predicates all count as true.
    pub fn readings(&self, sentence: Sentence) -> Option<Verdict> {
        let grammar = &self.subject.grammar;
        let kinds = Vec::from_iter(
            sentence.words.iter().map(|it| it.terminal.map_or(grammar.terminals.len(), Id::index)),
        );
        let (splits, start) = (self.outline.splits?, self.compact.starts[sentence.start]);
        let (outcome, complaint) = match readings(self, splits, start, &kinds) {
            Readings::Found(all, ambiguity) => {
                (Ok(all.iter().map(|codes| self.leftmost(codes)).collect()), ambiguity)
            }
            Readings::TooMany => {
                (Ok(Vec::new()), Some((0..1, "this has too many readings for a GLR parser".into())))
            }
            Readings::Unexpected(at, kinds) => {
                let mut expected = grammar.terminal_set();
                expected.extend(kinds.into_iter().map(TerminalId::new));
                (Err(Rejection::Unexpected(at, expected)), None)
            }
        };
        Some(Verdict { outcome, complaint })
    }

    /// From reductions, in which a rule follows its parts, to the order in which it goes before them.
    fn leftmost(&self, codes: &[usize]) -> Derivation {
        let rules = Vec::from_iter(codes.iter().filter_map(|&code| self.compact.reductions[code]));
        let (mut parts, mut pending) = (Vec::new(), Vec::new());
        for (at, &rule) in rules.iter().enumerate() {
            let count = self.subject.grammar.rules[rule]
                .rhs
                .iter()
                .filter_map(|it| it.nonterminal())
                .count();
            parts.push(pending.split_off(pending.len() - count));
            pending.push(at);
        }
        let next = || pending.pop().inspect(|&at| pending.extend(parts[at].iter().rev()));
        std::iter::from_fn(next).map(|at| rules[at]).collect()
    }

    pub fn first_error(&self, text: &[u8], scanned: Scanned) -> Option<Error> {
        self.list(text, scanned).first_error(self)
    }

    /// `None` if the grammar has no tree.
    pub fn tree<'t>(&self, text: &'t [u8], scanned: Scanned) -> Option<Tree<'t, Kind>> {
        let (shapes, root) = self.shapes?;
        Some(self.list(text, scanned).into_tree(self, shapes, root, text))
    }

    fn list<'t>(&self, text: &'t [u8], scanned: Scanned) -> TokenList<'t> {
        let terminals = &self.subject.grammar.terminals;
        let words = scanned.words.into_iter().map(|word| (word.range, word.terminal, None));
        let faults = scanned.faults.into_iter().map(|(range, error)| (range, None, error));
        let mut all = Vec::from_iter(words.chain(faults));
        all.sort_by_key(|(range, ..)| range.start);
        let mut list = TokenList::new(text, self.compact.starts[self.subject.start]);
        for (range, terminal, error) in all {
            let kind = terminal.map_or(terminals.len(), |id| id.0 as usize);
            list.push(
                kind,
                range.into(),
                terminal.is_some_and(|id| terminals[id].is_trivia),
                error,
            );
        }
        let kind = |word: Word| Some((word.terminal?.index(), word.range.into()));
        list.with_lost_layout(
            scanned.lost_layouts.map(|all| all.into_iter().filter_map(kind).collect()),
            self,
        )
    }
}

fn leak_splits(splits: anoa_parser::lr::splits::Splits) -> &'static Splits {
    let conflicts =
        splits.conflicts.into_iter().map(|(state, kind, actions)| (state, kind, &*actions.leak()));
    Box::leak(Box::new(Splits {
        code: splits.code,
        conflicts: Vec::from_iter(conflicts).leak(),
        rules: splits.rules.leak(),
        units: splits.units.leak(),
        predicates: splits.predicates.leak(),
        symbols: leak_names(splits.symbols),
    }))
}

fn leak_shapes(
    grammar: &Grammar,
    shapes: anoa_parser::lr::shapes::Shapes,
    tokens: &'static [&'static str],
) -> &'static Shapes {
    let kinds = leak_names(shapes.kind_names(grammar));
    let reductions = shapes.reductions.into_iter();
    let reductions = reductions.map(|it| Shape {
        len: it.len as u32,
        kind: it.kind as u16,
        fields: it.fields.leak(),
    });
    let (fields, reductions) =
        (leak_names(grammar.fields.values().cloned()), Vec::from_iter(reductions).leak());
    Box::leak(Box::new(Shapes { kinds, fields, tokens, reductions }))
}

impl Table for Compiled<'_> {
    fn outline(&self) -> &'static Outline {
        self.outline
    }

    fn action(&self, state: usize, kind: usize) -> usize {
        self.compact.actions.get(state - self.compact.eager, kind) as usize
    }

    fn goto(&self, state: usize, column: usize) -> usize {
        self.compact.gotos.get(column, state - self.compact.first_stacked) as usize
    }

    fn shape(&self, code: usize) -> (usize, usize) {
        self.compact.shape(&self.subject.grammar, code)
    }
}
