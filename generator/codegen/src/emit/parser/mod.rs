//! The parser: its value stacks, its actions, and one of two ways to run them.

mod actions;
mod descent;
mod glr;
mod hints;
mod lr;
mod recovery;
mod reductions;
mod repair;
mod values;

use super::generics::Generics;
use super::params::{self, declarations, list};
use super::writer::{Writer, put};
use super::{Method, Module, ParserPlan};
use anoa_base::code::ParamScope;
use anoa_base::math::{CollectVec, HashMap, HashSet, SortedSet};
use anoa_base::source::Span;
use anoa_grammar::Retag;
use anoa_grammar::semantics::ActionId;
use anoa_parser::lr::shapes::Shapes;
use anoa_rust::Type;

/// One `Vec` for each type of value. Symbols without a value take no room at all.
pub struct Stacks<'a> {
    numbers: HashMap<&'a Type, usize>,
    /// Each with a symbol of that type, for rustc to point to.
    types: Vec<(&'a Type, Span)>,
}

impl Stacks<'_> {
    /// The field that holds values of this type.
    pub fn field(&self, ty: &Option<Type>) -> Option<String> {
        Some(format!("yystack{}", self.numbers.get(ty.as_ref()?)?))
    }

    /// The statements that empty them all.
    pub fn clear(&self, parser: &str) -> String {
        (0..self.types.len()).map(|number| format!("{parser}.yystack{number}.clear();\n")).collect()
    }

    pub fn pop(&self, parser: &str, ty: &Option<Type>) -> String {
        self.field(ty).map_or("()".into(), |field| format!("yyrt::pop(&mut {parser}.{field})"))
    }
}

impl ParserPlan<'_> {
    /// Recursive descent keeps its values in locals, and needs stacks only for its results.
    pub(super) fn stacks(&self) -> Stacks<'_> {
        let is_lr = matches!(self.method, Method::Tables(..));
        let terminals = self
            .grammar
            .terminals
            .values()
            .filter(|_| is_lr)
            .map(|symbol| (&symbol.ty, symbol.span));
        let nonterminals = self
            .grammar
            .nonterminals
            .iter()
            .filter(|(id, _)| is_lr || self.grammar.starts.contains(id));
        let mut stacks = Stacks { numbers: HashMap::default(), types: Vec::new() };
        for (ty, span) in terminals.chain(nonterminals.map(|(_, symbol)| (&symbol.ty, symbol.span)))
        {
            if let Some(ty) = ty {
                stacks.numbers.entry(ty).or_insert_with(|| {
                    stacks.types.push((ty, span));
                    stacks.types.len() - 1
                });
            }
        }
        stacks
    }

    pub(super) fn generics<'a>(&self, module: &Module<'a>) -> Generics<'a> {
        let terminals = self.grammar.terminals.values().map(|symbol| &symbol.ty);
        let symbols = terminals.chain(self.grammar.nonterminals.values().map(|symbol| &symbol.ty));
        let results = self.grammar.actions.values().map(|action| &action.result);
        let params =
            module.params(&[ParamScope::Parser, ParamScope::Both]).map(|param| &param.stored);
        let distinct: HashSet<_> = symbols.chain(results).chain(params).collect();
        let all = module.generics_in(distinct).and_declared(|_| true);
        module
            .keeping(if self.text_type(module).is_some() { all.and_input() } else { all }.closed())
    }

    /// The type of the input, if the actions have it for `yy.text`.
    pub(super) fn text_type(&self, module: &Module) -> Option<String> {
        let scanner = module.scanner.as_ref().filter(|_| self.loaded.grammar.reads_text())?;
        Some(format!("&'input {}", scanner.text_type()))
    }

    /// A `source` of tokens, as the parser has to see it.
    pub(super) fn retagged(&self, source: &str) -> String {
        match self.grammar.retags.is_empty() {
            true => source.to_owned(),
            false => format!("yyrt::Retagging::new({source}, YY_RETAGS)"),
        }
    }

    pub(super) fn shapes(&self) -> Option<&Shapes> {
        let Method::Tables(tables, _) = &self.method else { return None };
        tables.shapes.as_ref()
    }

    /// The first thing that it asks for and anoa-core lacks.
    pub(super) fn beyond_core(&self) -> Option<&'static str> {
        let (settings, is_lr) =
            (&self.loaded.spec.settings, matches!(self.method, Method::Tables(..)));
        let features = [
            (settings.tree.is_some(), "`parse.tree`"),
            (settings.glr.is_some(), "`%glr-parser`"),
            (settings.repair.is_some(), "`parse.repair`"),
            (settings.is_detailed, "`parse.error detailed`"),
            (!self.grammar.labels.is_empty(), "`%label`"),
        ];
        features.into_iter().find_map(|(is_used, name)| (is_used && is_lr).then_some(name))
    }

    pub(super) fn has_tree_with_actions(&self) -> bool {
        let settings = &self.loaded.spec.settings;
        settings.tree.is_some()
            && settings.tree_without_actions.is_none()
            && !self.actions().is_empty()
    }

    /// The actions of useful rules, less those with nothing to do.
    pub(super) fn actions(&self) -> SortedSet<ActionId> {
        let all = self.grammar.rules.values().flat_map(|rule| rule.value.actions());
        all.filter(|&action| !self.grammar.actions[action].code.is_blank()).collect()
    }
}

/// What the parts of a parser are written with.
struct Context<'a> {
    module: &'a Module<'a>,
    parser: &'a ParserPlan<'a>,
    stacks: Stacks<'a>,
    generics: Generics<'a>,
    actions: SortedSet<ActionId>,
    keeps_spans: bool,
    /// Whether a symbol with a type can be without a value, as in a tree after an error.
    may_lack_values: bool,
}

pub fn emit(out: &mut Writer, module: &Module, parser: &ParserPlan) {
    let actions = parser.actions();
    let needs_spans = |&action: &ActionId| {
        let action = &parser.grammar.actions[action];
        action.facts.may_signal
            || action.facts.calls_macro
            || module.reports(&action.facts)
            || action.references.iter().any(|reference| reference.is_span)
    };
    // Spans also tell where an opener is, how lines are indented, and which symbols are empty. A tree
    // without actions finds them anew after an error.
    let settings = &parser.loaded.spec.settings;
    let keeps_spans = actions.iter().any(needs_spans)
        || settings.is_detailed
        || settings.repair.or(settings.glr).is_some()
        || parser.has_tree_with_actions()
        || !parser.grammar.labels.is_empty();
    let context = Context {
        module,
        parser,
        stacks: parser.stacks(),
        generics: parser.generics(module),
        actions,
        keeps_spans,
        may_lack_values: parser.has_tree_with_actions(),
    };
    context.emit_structs(out);
    actions::emit(out, &context);
    context.emit_retags(out);
    context.emit_values(out);
    match &parser.method {
        Method::Tables(tables, lookups) => lr::emit(out, &context, tables, lookups),
        Method::Descent(functions) => descent::emit(out, &context, functions),
    }
}

impl Context<'_> {
    fn emit_structs(&self, out: &mut Writer) {
        let Self { module, generics, parser, .. } = self;
        let text = parser.text_type(module).map_or(String::new(), |ty| format!("yytext: {ty},"));
        out.item();
        params::emit_struct(out, module, "YyActions", generics, ParamScope::Parser, &text);
        out.item();
        put!(out, "struct YyParser{generics:#} {{\nyyactions: YyActions{generics},");
        for (number, (ty, span)) in self.stacks.types.iter().enumerate() {
            put!(out, "yystack{number}: yyrt::Vec<{ty}>,");
            out.from(*span);
            if self.merges() {
                put!(out, "yyaside{number}: yyrt::Vec<yyrt::Option<{ty}>>,");
            }
        }
        put!(out, "}}");
    }

    /// Opens the parser's own `impl`, with its constructor and a method for each start symbol.
    /// `run` gives the statement that parses the one with a given number.
    fn emit_entries(&self, out: &mut Writer, run: impl Fn(usize) -> String) {
        let Self { module, generics, parser, .. } = self;
        let (error, text) = (module.own("Error"), parser.text_type(module));
        let params = declarations(module.params(&[ParamScope::Parser]), |param| &param.stored);
        out.item();
        put!(
            out,
            "impl{generics:#} YyParser{generics} {{
            #[inline]
            fn new({}) -> Self {{
            Self {{
            yyactions: {},",
            list([params].into_iter().chain(text.iter().map(|ty| format!("yytext: {ty}")))),
            module.construct(
                "YyActions",
                ParamScope::Parser,
                text.as_ref().map_or("", |_| "yytext, ")
            ),
        );
        // Growing from nothing is much of a short input's time. Of many stacks, such an input needs few.
        let is_roomy = self.stacks.types.len() <= 2 && matches!(parser.method, Method::Tables(..));
        let new = if is_roomy { "with_capacity(16)" } else { "new()" };
        for number in 0..self.stacks.types.len() {
            put!(out, "yystack{number}: yyrt::Vec::{new},");
            if self.merges() {
                put!(out, "yyaside{number}: yyrt::Vec::new(),");
            }
        }
        put!(out, "}}\n}}");
        for (number, &start) in parser.grammar.starts.iter().enumerate() {
            let ty = parser.grammar.type_of(start);
            out.blank_line();
            put!(out, "#[inline(always)]
                fn start_{number}(mut self, yysource: impl {}, yyshared: {}, yyerror: yyrt::Option<&mut dyn yyrt::FnMut({error})>) -> yyrt::Result<{}, {error}> {{
                    {}
                    yyrt::Ok({})
                }}", self.source_bound(), module.shared_type(), Type::text(ty), run(number), self.stacks.pop("self", ty));
        }
    }

    fn merges(&self) -> bool {
        matches!(&self.parser.method, Method::Tables(tables, _) if tables.splits.iter().any(|it| !it.mergers.is_empty()))
    }

    fn source_bound(&self) -> String {
        format!(
            "yyrt::Source<{}, {}, {}>",
            self.module.token_type(),
            self.module.shared_type(),
            self.module.mark_type()
        )
    }

    fn emit_retags(&self, out: &mut Writer) {
        let grammar = &self.parser.grammar;
        if grammar.retags.is_empty() {
            return;
        }
        out.item();
        put!(out, "const YY_RETAGS: &yyrt::Retags = &yyrt::Retags {{\nrules: &[");
        for Retag { token, other, before, span } in &grammar.retags {
            out.array(&format!("({token}, {other}, &"), before, "),");
            out.from(*span);
        }
        put!(out, "],");
        let trivia = grammar.terminals.iter().filter(|(_, terminal)| terminal.is_trivia);
        out.array("trivia: &", trivia.map(|(id, _)| id), ",");
        put!(out, "..yyrt::Retags::NONE\n}};");
    }

    fn emit_values(&self, out: &mut Writer) {
        /// A slot takes 24 bytes, and a call in a debug build up to a kilobyte.
        const DEPTH_OF_TABLES: u32 = 10_000_000;
        const DEPTH_OF_DESCENT: u32 = 1_000;
        let Self { module, generics, parser, keeps_spans, .. } = self;
        let depth = parser.loaded.spec.settings.max_depth.unwrap_or(match parser.method {
            Method::Tables(..) => DEPTH_OF_TABLES,
            Method::Descent(_) => DEPTH_OF_DESCENT,
        });
        out.item();
        put!(
            out,
            "impl{generics:#} yyrt::Values for YyParser{generics} {{
            type Token = {};
            type Shared = {};
            type Mark = {};

            const MAX_DEPTH: usize = {depth};
            const KEEPS_SPANS: bool = {keeps_spans};",
            module.token_type(),
            module.shared_type(),
            module.mark_type()
        );
        let names = parser
            .grammar
            .terminals
            .values()
            .map(|terminal| format!("{:?}", terminal.display_name()));
        out.array("const NAMES: &'static [&'static str] = &", names, ";");
        hints::emit_wording(out, parser);
        if !parser.grammar.retags.is_empty() {
            put!(out, "const RETAGS: &'static yyrt::Retags = YY_RETAGS;");
        }
        super::trace::emit_of_parser(out, parser);
        let trivia = parser.grammar.terminals.iter().filter(|(_, terminal)| terminal.is_trivia);
        let trivia = trivia.map(|(id, _)| id.to_string()).collect_vec().join(" | ");
        out.blank_line();
        recovery::emit_keep_misfit(out, self);
        if !trivia.is_empty() {
            put!(
                out,
                "#[inline(always)]\nfn is_trivia(yykind: usize) -> bool {{ ::core::matches!(yykind, {trivia}) }}"
            );
        }
        put!(
            out,
            "#[inline(always)]\nfn kind(yytoken: &Self::Token) -> usize {{ yytoken.yy_kind() }}\n}}"
        );
    }
}
