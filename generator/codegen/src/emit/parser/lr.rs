//! An LR parser: the runtime's `Tables` and `Actions`.

use super::{Context, glr, hints, recovery, reductions, repair};
use crate::emit::tables::emit_numbers;
use crate::emit::writer::{Writer, put};
use anoa_base::math::CollectVec;
use anoa_grammar::{Symbol, TerminalId};
use anoa_parser::lr::Tables;
use anoa_parser::lr::compact::Compact;

pub fn emit(out: &mut Writer, context: &Context, tables: &Tables, lookups: &str) {
    let (Context { generics, parser, .. }, compact) = (context, &tables.compact);
    let repairs = parser.loaded.spec.settings.repair.is_some();
    let driver = if repairs { "parse_repairing" } else { "parse" };
    context.emit_entries(out, |start| {
        format!(
            "self = yyrt::{driver}(self, yyshared, {}, {}, yyerror)?;",
            parser.retagged("yysource"),
            compact.starts[start]
        )
    });
    put!(out, "}}");
    reductions::emit_functions(out, context, compact);

    out.item();
    put!(out, "impl{generics:#} yyrt::Actions for YyParser{generics} {{");
    recovery::emit(out, context);
    emit_shift_and_discard(out, context);
    out.blank_line();
    reductions::emit_dispatch(out, context, tables);
    glr::emit_methods(out, context, tables);
    if context.repairs_while_running() {
        repair::emit_insertions(out, context, &tables.hints);
    }
    if context.may_lack_values {
        repair::emit_needs(out, context, compact);
    }
    put!(out, "}}");
    emit_tables(out, context, tables, lookups);
}

impl Context<'_> {
    fn repairs_while_running(&self) -> bool {
        self.parser.loaded.spec.settings.repair.is_some() || self.may_lack_values
    }
}

fn emit_shift_and_discard(out: &mut Writer, context: &Context) {
    put!(out, "#[inline(always)]\nfn shift(&mut self, yytoken: Self::Token) {{\nmatch yytoken {{");
    for (id, terminal, _) in context.module.variants() {
        if let Some(stack) = context.stacks.field(&terminal.ty) {
            put!(out, "{}(yy1) => self.{stack}.push(yy1),", context.module.variant(id));
        }
    }
    put!(out, "_ => {{}}\n}}\n}}");
    out.blank_line();
    put!(
        out,
        "#[inline]\nfn discard(&mut self, yystate: usize) {{\nmatch yy_parser::STACKS[yystate] {{"
    );
    for number in 0..context.stacks.types.len() {
        put!(out, "{} => {{ self.yystack{number}.pop(); }}", number + 1);
    }
    put!(out, "_ => {{}}\n}}\n}}");
}

fn emit_tables(
    out: &mut Writer,
    context: &Context,
    Tables { compact, hints, splits, .. }: &Tables,
    lookups: &str,
) {
    let (generics, grammar) = (&context.generics, &context.parser.grammar);
    let Compact { eager, .. } = compact;
    let mut symbols = grammar.rules.values().skip(grammar.starts.len()).flat_map(|rule| &rule.rhs);
    let counts_shifts = context.repairs_while_running()
        || symbols
            .any(|symbol| matches!(symbol.terminal(), Some(TerminalId::END | TerminalId::ERROR)));
    out.item();
    put!(
        out,
        "impl{generics:#} yyrt::Tables for YyParser{generics} {{
        const STATES: usize = {};
        const EAGER: usize = {eager};
        const COUNTS_SHIFTS: bool = {counts_shifts};",
        compact.symbols.len()
    );
    splits.iter().for_each(|splits| glr::emit_splits(out, splits));
    let excusing = if context.repairs_while_running() {
        repair::excusing_codes(grammar, compact)
    } else {
        Vec::new()
    };
    hints::emit_hints(out, hints, &excusing, context.parser);
    out.blank_line();
    put!(out, "#[inline(always)]
        fn action(yystate: usize, yykind: usize) -> usize {{ yy_parser::action(yystate, yykind) }}
        #[inline(always)]
        fn goto(yystate: usize, yycolumn: usize) -> usize {{ yy_parser::goto(yystate, yycolumn) }}
        #[inline(always)]
        fn shape(yycode: usize) -> (usize, usize) {{ (yy_parser::LENGTHS[yycode] as usize, yy_parser::COLUMNS[yycode] as usize) }}
        }}");

    out.item();
    put!(out, "mod yy_parser {{\nuse ::anoa_runtime::v1::{{Packed, pairs, patched}};");
    out.blank_line();
    out.text += lookups;
    let (lengths, columns): (Vec<_>, Vec<_>) =
        (0..compact.codes()).map(|code| compact.shape(grammar, code)).unzip();
    emit_numbers(out, "LENGTHS", &lengths);
    emit_numbers(out, "COLUMNS", &columns);
    let stack_of = |symbol: &Option<Symbol>| {
        context.stacks.numbers.get(grammar.type_of((*symbol)?).as_ref()?).map(|number| number + 1)
    };
    out.comment(
        "For each state, one more than the number of the stack that holds its symbol's value.",
    );
    emit_numbers(
        out,
        "STACKS",
        &compact.symbols.iter().map(|symbol| stack_of(symbol).unwrap_or(0)).collect_vec(),
    );
    put!(out, "}}");
}
