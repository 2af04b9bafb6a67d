//! Turns a `.lalrpop` file into a grammar, and into a scanner if it uses the built-in lexer.
//!
//! ```text
//! read -> simplify -> tokens, values -> declarations, rules -> (loaded) -> adapter, scanner -> (generated)
//! ```
//!
//! What is written is loaded as any spec is. That tells whether its table has conflicts and what the module calls its tokens, and an
//! error in it is shown at the place that it comes from.

mod action;
mod adapter;
mod declarations;
mod names;
mod package;
mod pattern;
mod places;
mod read;
mod rules;
mod scanner;
mod simplify;
mod spec;
mod syntax;
mod tokens;
mod values;

pub use package::Package;
pub use spec::Spec;

use adapter::Adapter;
use anoa_base::code::Language;
use anoa_base::limits::Limits;
use anoa_base::source::{Diagnostic, FileId, Severity, Sources, Span};
use anoa_codegen::pipeline::{Run, Specs};
use anoa_grammar::TerminalId;
use anoa_link::names::{Input, Output};
use anoa_link::{LoadedGrammar, ModuleNames};
use names::Names;
use places::Vanishing;
use rules::RuleWriter;
use std::collections::HashMap;
use tokens::{Token, Tokens};
use values::Types;

/// The grammar, and perhaps the scanner.
pub fn import(
    sources: &Sources,
    source: FileId,
    package: &Package,
    limits: &Limits,
) -> Result<(Spec, Option<Spec>), Diagnostic> {
    let (text, mut head) = (sources.text(source), Spec::default());
    let (mut file, names) = (read::read(source, text, limits)?, &mut Names::new(text));
    let settled = simplify::features::settle(&mut file, &package.features, sources);
    simplify::simplify(&mut file, names, sources, limits)?;
    let file = &file;
    let tokens = &Tokens::new(file, &values::read_terminals(file), package, names)?;
    let (adapter, vanishing) = (&Adapter::new(file, package, names), &Vanishing::new(file));
    let types = &Types::infer(
        file,
        tokens,
        &adapter.location,
        adapter.recovery.as_deref().unwrap_or_default(),
    )?;
    declarations::write_items(&mut head, file, &settled);

    // Each way is less plain than the one before, and is taken only if that has conflicts.
    let mut conflict = None;
    for (spells_out_groups, needs_ielr) in
        [(false, false), (false, true), (true, false), (true, true)]
    {
        let mut grammar = head.clone();
        let out = &mut grammar;
        declarations::write_directives(out, file, adapter, needs_ielr);
        declarations::write_tokens(out, file, tokens, names);
        RuleWriter { out, names, tokens, types, vanishing, adapter, limits, spells_out_groups }
            .write(file)?;
        let (loaded, clash) = trial(&[out], file.span, limits, load)?;
        if let Some(offset) = clash {
            conflict = out.origin(offset);
            continue;
        }
        let linked = Linked::new(&loaded, tokens);
        adapter.write(out, tokens, types, &linked);
        let scanner =
            file.token_type.is_none().then(|| scanner::write(tokens, &linked)).transpose()?;
        trial(
            &Vec::from_iter([&grammar].into_iter().chain(&scanner)),
            file.span,
            limits,
            |run, files| {
                run.generate(&Specs {
                    grammar: Some(files[0]),
                    scanner: files.get(1).copied(),
                    siblings: Vec::new(),
                })
            },
        )?;
        return Ok((grammar, scanner));
    }
    Err(Diagnostic::error(
        conflict.unwrap_or(file.span),
        "the grammar is not LR(1): this has a conflict",
    ))
}

/// Runs `work` on the specs. Its first error is moved to where that part comes from, or else to the `header`.
fn trial<T>(
    specs: &[&Spec],
    header: Span,
    limits: &Limits,
    work: impl FnOnce(&mut Run, &[FileId]) -> Option<T>,
) -> Result<T, Diagnostic> {
    let mut run = Run::new(limits.clone());
    let files: Option<Vec<_>> = specs
        .iter()
        .zip(["y", "l"])
        .map(|(it, name)| run.add_file(name, it.text.as_bytes()))
        .collect();
    let result = files.as_ref().and_then(|files| work(&mut run, files));
    let Some(error) =
        run.diagnostics.sorted().into_iter().find(|it| it.severity == Severity::Error)
    else {
        return result
            .ok_or_else(|| Diagnostic::error(header, "this grammar cannot be carried over"));
    };
    let spec = files.iter().flatten().position(|&it| it == error.span().file).map(|at| specs[at]);
    let place = spec.and_then(|it| it.origin(error.span().start)).unwrap_or(header);
    Err(Diagnostic {
        notes: error.notes.clone(),
        ..Diagnostic::error(place, "this cannot be carried over").label(&error.message)
    })
}

/// The grammar, and the offset of a rule that has a conflict.
fn load(run: &mut Run, files: &[FileId]) -> Option<(LoadedGrammar, Option<usize>)> {
    let loaded = run.load_grammar(files[0], Language::Rust)?;
    let grammar = run.reduce(&loaded.grammar)?;
    let table = run.table(&grammar, &loaded.spec.settings)?;
    let clash = table
        .conflicts
        .iter()
        .find_map(|it| it.rules.first())
        .map(|&rule| grammar.rules[rule].span.start);
    Some((loaded, clash))
}

/// What the module calls the things of the grammar that has been written.
struct Linked {
    /// For each token as it is declared, its variant and its name in errors.
    tokens: HashMap<String, (String, String)>,
    /// For each start symbol, its `yyparse`.
    functions: Vec<String>,
}

impl Linked {
    fn new(LoadedGrammar { grammar, spec, .. }: &LoadedGrammar, tokens: &Tokens) -> Self {
        let names = ModuleNames::new(Some((grammar, &spec.settings)), None);
        let variants = names.tokens.iter().flat_map(|it| it.variants.iter());
        let own = variants.filter(|&(id, _)| id > TerminalId::ERROR);
        let own = own.map(|(id, variant)| {
            (variant.clone().unwrap_or_default(), grammar.terminals[id].display_name())
        });
        let plain = names
            .functions
            .iter()
            .filter(|it| it.input == Input::Tokens && it.output == Output::UpToFirstError);
        let functions =
            plain.skip(usize::from(grammar.starts.len() > 1)).map(|it| it.name.clone()).collect();
        Self {
            tokens: tokens.all.iter().map(|it| it.declared.clone()).zip(own).collect(),
            functions,
        }
    }

    fn variant(&self, token: &Token) -> &str {
        &self.tokens[&token.declared].0
    }

    fn display_name(&self, token: &Token) -> &str {
        &self.tokens[&token.declared].1
    }
}
