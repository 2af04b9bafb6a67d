//! A module for rust-analyzer to look at. It is the generator's own, with all declarations and items of the specs, but
//! with no rule and only the action at the cursor. So it is small, and is there whatever else is half typed.

use super::mend::{Mended, whole_items};
use crate::lsp::project::Group;
use anoa_base::code::{Code, Language};
use anoa_base::math::Id;
use anoa_base::source::{Diagnostics, FileId, Sources, Span};
use anoa_codegen::emit::map::Relation;
use anoa_codegen::emit::{self, Generated, Method, Module, ParserPlan, ScannerPlan};
use anoa_codegen::pipeline::Run;
use anoa_grammar::semantics::{ActionId, Operation, Value};
use anoa_grammar::syntax::{Declaration, GrammarSpec, Name};
use anoa_grammar::{
    Algorithm, Grammar, Nonterminal, Origin, Rule, Settings, lower_despite_errors, useless,
};
use anoa_link::{self as link, GrammarCode, LoadedGrammar, LoadedScanner, ScannerCode};
use anoa_parser::lr::Tables;
use anoa_rust::{Call, Facts};
use std::ops::Range;
use std::path::Path;

pub struct Sketch {
    pub module: Generated,
    /// The specs as they have been mended.
    pub sources: Sources,
    /// The cursor, in the module.
    pub offset: usize,
    /// The code that has the cursor.
    pub piece: Span,
    inserted: Range<usize>,
}

/// What an action has in scope depends on what it uses. The one at the cursor is taken to use all.
const SCANNERS_USES: &str =
    "yytext; yy.more(); yy.queue(); yy.include(); yy.unput(); yyreport!(); yyerror!()";
const GRAMMARS_USES: &str = "yy; yyreport!(); yyerror!()";

impl Sketch {
    pub fn new(path: &Path, offset: usize, group: &Group, mended: Mended) -> Option<Self> {
        let (workspace, mut run) = (&mended.workspace, mended.workspace.new_run());
        let file = workspace.open(path, &mut run)?;
        let piece = Span::new(file, mended.code);
        let mut open = |path: &Option<_>| workspace.open(Option::as_deref(path)?, &mut run);
        let [grammar, scanner] = [&group.grammar, &group.scanner].map(&mut open);
        let mut grammar = grammar.map(|file| load_grammar(&mut run, file, piece));
        let mut scanner = scanner.and_then(|file| load_scanner(&mut run, file, piece));
        let mut interface =
            link::link(grammar.as_ref(), scanner.as_ref(), &[], &mut run.diagnostics);

        let of_grammar =
            grammar.iter().flat_map(|it| it.spec.prologue.iter().chain(&it.spec.epilogue));
        let of_scanner =
            scanner.iter().flat_map(|it| it.spec.prologue.iter().chain(&it.spec.epilogue));
        let blocks = of_grammar.chain(of_scanner).map(whole_items);
        interface.items = blocks.map(|code| (code, Vec::new())).collect();
        let params = String::from_iter(interface.params.iter().map(|it| format!("{}; ", it.name)));
        if let Some(ScannerCode { actions, user_action, .. }) =
            scanner.as_mut().map(|it| &mut it.code)
        {
            let variants = interface.names.tokens.iter().flat_map(|it| it.all_variants());
            let variants = Vec::from_iter(variants.map(String::from));
            for (action, uses) in
                actions.iter_mut().chain(user_action).zip(&mut interface.token_uses)
            {
                action.facts = facts_of(&format!("{params}{SCANNERS_USES}"), &run)?;
                let visible = variants
                    .iter()
                    .filter(|it| !matches!(it.as_str(), "Ok" | "Err" | "Some" | "None"));
                *uses =
                    link::TokenUses { imports: visible.cloned().collect(), ..Default::default() };
            }
        }
        let mut action = None;
        if let Some(grammar) = grammar.as_mut().map(|it| &mut it.grammar) {
            action = grammar.actions.ids().find(|&id| grammar.actions[id].code.span == piece);
            if let Some(action) = action.map(|id| &mut grammar.actions[id]) {
                let call =
                    Call { name: "text".into(), range: 0..0, arguments: 0..0, is_on_yy: true };
                let methods = vec![call; action.code.text.matches("yy.text").count()];
                let facts = facts_of(&format!("{params}{GRAMMARS_USES}"), &run)?;
                action.facts = Facts { methods, ..facts }.into();
            }
        }
        let parser = match &grammar {
            Some(loaded) => Some(without_rules(&mut run, loaded, action, &interface)?),
            None => None,
        };
        let scanner = scanner.as_ref().map(|loaded| ScannerPlan { loaded, direct: None });
        let module = emit::emit(&Module::new(interface, parser, scanner), &run.sources);
        let offset = in_module(&module, piece, offset)?;
        Some(Self { module, sources: run.sources, offset, piece, inserted: mended.inserted })
    }

    /// The file and the range of the spec, as it is typed, that a range of the module comes from.
    pub fn origin(&self, range: Range<usize>) -> Option<(&Path, Range<usize>)> {
        let mapping = self
            .module
            .map
            .at(range.start)
            .filter(|it| it.relation == Relation::Copied || it.span != self.piece)?;
        let Span { file, mut start, mut end } = mapping.span;
        if mapping.relation == Relation::Copied {
            start += range.start - mapping.generated.start;
            end = end.min(start + range.len());
        }
        let typed = |at: usize| match file == self.piece.file && at > self.inserted.start {
            true => at.max(self.inserted.end) - self.inserted.len(),
            false => at,
        };
        Some((self.sources.name(file).as_ref(), typed(start)..typed(end)))
    }
}

fn load_grammar(run: &mut Run, file: FileId, piece: Span) -> LoadedGrammar {
    let (mut spec, errors) = (run.read_grammar(file, Language::Rust), &mut Diagnostics::default());
    (spec.settings.algorithm, spec.settings.has_views) = (Algorithm::Lr, false);
    let mut lower =
        |spec: &_| lower_despite_errors(spec, &run.sources, &run.limits, errors).0.grammar;
    let mut grammar = lower(&spec);
    if grammar.actions.values().all(|it| it.code.span != piece) && make_plain(&mut spec, piece) {
        grammar = lower(&spec);
    }
    if grammar.starts.is_empty() {
        let start = Nonterminal::new("start".into(), Origin::Written, spec.separator);
        let start = grammar.nonterminals.push(start);
        grammar.nonterminals.as_mut_slice().iter_mut().for_each(|it| it.rules.clear());
        grammar.rules = Default::default();
        grammar.add_start(start);
    }
    let code = GrammarCode::check(&spec, &grammar, &run.limits, errors);
    LoadedGrammar { spec, grammar, code, unsupported: Vec::new(), can_fold: false }
}

/// An inline rule, or one with parameters, has no actions until it is used. This makes the rule before a `piece` an
/// ordinary one, and says whether there is any.
fn make_plain(spec: &mut GrammarSpec, piece: Span) -> bool {
    let is_before = |span: Span| span.file == piece.file && span.start < piece.start;
    let Some(rule) = spec.definitions.iter_mut().rfind(|it| is_before(it.name.span)) else {
        return false;
    };
    rule.parameters.clear();
    let name = Name::Word(rule.name.value.clone());
    for declaration in &mut spec.declarations {
        match declaration {
            Declaration::Inline(symbols) => symbols.retain(|it| it.name.value != name),
            Declaration::Type(symbols) => symbols
                .iter_mut()
                .filter(|it| it.name.value == name)
                .for_each(|it| it.parameters.clear()),
            _ => {}
        }
    }
    true
}

fn load_scanner(run: &mut Run, file: FileId, piece: Span) -> Option<LoadedScanner> {
    let (mut spec, errors) = (run.read_scanner(file, Language::Rust), &mut Diagnostics::default());
    (spec.rules, spec.definitions) = Default::default();
    spec.actions.retain(|it| it.span == piece);
    // Only a scanner that calls them has these methods.
    let uses = run.add_file("uses", SCANNERS_USES.as_bytes())?;
    spec.actions
        .push(Code { text: SCANNERS_USES.into(), span: Span::new(uses, 0..SCANNERS_USES.len()) });
    let code = ScannerCode::check(&spec, &run.limits, errors);
    let errors = &mut Diagnostics::default();
    let scanner = anoa_scanner::lower(&spec, &run.sources, &run.limits, errors)?;
    let dfa = anoa_scanner::automaton::build(&scanner, &run.limits, errors)?;
    Some(LoadedScanner { spec, scanner, dfa, code })
}

/// Those that have no place in the code.
fn facts_of(uses: &str, run: &Run) -> Option<Facts> {
    let code = Code { text: uses.into(), span: Span::default() };
    let Facts { words, has_tail, may_signal, .. } = anoa_rust::action(&code, &run.limits).ok()?;
    Some(Facts { words, has_tail, may_signal, ..Facts::default() })
}

/// A parser whose start symbols are empty, and which has a function for the `action`.
fn without_rules<'a>(
    run: &mut Run,
    loaded: &'a LoadedGrammar,
    action: Option<ActionId>,
    interface: &link::Interface,
) -> Option<ParserPlan<'a>> {
    let mut grammar = loaded.grammar.clone();
    let first = grammar.rules.values().next()?.clone();
    let empty = |lhs, operation| Rule {
        lhs,
        rhs: Vec::new(),
        value: Value::Node(operation, Vec::new()),
        ..first.clone()
    };
    let rules = grammar.rules.values().take(grammar.starts.len()).cloned();
    let own = grammar.starts.iter().map(|&start| empty(start, Operation::Select(Vec::new())));
    grammar.rules = rules.chain(own).collect();
    let Grammar { rules, nonterminals, .. } = &mut grammar;
    nonterminals.as_mut_slice().iter_mut().for_each(|it| it.rules.clear());
    rules.iter().for_each(|(id, rule)| nonterminals[rule.lhs].rules.push(id));
    let mut grammar = useless::remove(&grammar, &mut run.diagnostics)?;

    let mut settings = Settings::default();
    (settings.tree, settings.completion) =
        (loaded.spec.settings.tree, loaded.spec.settings.completion);
    let table = run.table(&grammar, &settings)?;
    let (mut tables, matrices) = Tables::new(&grammar, &table, &settings).ok()?;
    let lookups = emit::lookups(&grammar, &tables.compact, &matrices);
    if let Some((shapes, names)) = tables.shapes.as_mut().zip(interface.names.tree.as_ref()) {
        shapes.nodes = names.nodes.keys().cloned().collect();
        shapes.nodes.sort();
    }
    if let Some(action) = action {
        grammar.rules.push(empty(Id::new(0), Operation::Action(action)));
    }
    Some(ParserPlan { loaded, grammar, method: Method::Tables(tables.into(), lookups) })
}

/// Where the module has the `offset` of a `piece` of code. It lacks the blanks at the ends of lines.
fn in_module(module: &Generated, piece: Span, offset: usize) -> Option<usize> {
    let mut own = module.map.mappings.iter().filter(|it| {
        it.relation != Relation::Derived
            && it.span.file == piece.file
            && (piece.start..=piece.end).contains(&it.span.start)
    });
    let Some(last) = own.clone().rfind(|it| it.span.start <= offset) else {
        return own.next().map(|first| first.generated.start);
    };
    Some(match last.relation {
        _ if offset > last.span.end => last.generated.end + 1,
        Relation::Copied => last.generated.start + (offset - last.span.start),
        _ if offset == last.span.end => last.generated.end,
        _ => last.generated.start,
    })
}
