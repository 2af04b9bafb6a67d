//! An LR parser: the runtime's `Tables` and `Actions`.

use super::values::{Evaluation, Host};
use super::{Context, glr, hints, recovery, repair};
use crate::emit::tables::{States, emit_lookup, emit_numbers};
use crate::emit::writer::{Writer, put};
use anoa_base::math::{Id, SortedMap};
use anoa_grammar::semantics::Value;
use anoa_grammar::{NonterminalId, Rule, RuleId, Symbol, TerminalId};
use anoa_parser::lr::Tables;
use anoa_parser::lr::compact::Compact;

/// With more rules than this, each gets a function: rustc's time grows faster than a function does.
const MOST_INLINED_RULES: usize = 400;

const HOST: Host = Host { frame: "yyframe", shared: "yyshared", after_report: "" };

pub fn emit(out: &mut Writer, context: &Context, tables: &Tables) {
    let (Context { generics, parser, .. }, compact) = (context, &tables.compact);
    let mut codes = SortedMap::<RuleId, Vec<usize>>::default();
    for (code, rule) in compact.reductions.iter().enumerate() {
        rule.inspect(|&rule| codes.get_or_insert(rule, Vec::new()).push(code));
    }
    let is_large = codes.pairs.len() > MOST_INLINED_RULES;
    let repairs = parser.loaded.spec.settings.repair.is_some();
    let driver = if repairs { "parse_repairing" } else { "parse" };
    context.emit_entries(out, |start| {
        format!(
            "self = yyrt::{driver}(self, yyshared, {}, {}, yyerror)?;",
            parser.retagged("yysource"),
            compact.starts[start]
        )
    });
    if is_large {
        codes.pairs.retain(|&(rule, _)| has_work(context, &parser.grammar.rules[rule]));
        for &(rule, _) in &codes.pairs {
            out.blank_line();
            out.comment(&parser.grammar.show_rule(rule, None));
            put!(
                out,
                "#[inline(never)]\nfn reduce_{rule}(&mut self, yyshared: &mut {}, yyframe: &mut yyrt::Frame<'_, {}>) -> yyrt::Result<(), yyrt::Stop> {{",
                context.module.shared_type(),
                context.module.mark_type()
            );
            emit_reduction(out, context, rule, false);
            put!(out, "}}");
        }
    }
    put!(out, "}}");

    out.item();
    put!(out, "impl{generics:#} yyrt::Actions for YyParser{generics} {{");
    recovery::emit(out, context);
    emit_shift_and_discard(out, context);
    out.blank_line();
    put!(out, "#[inline(always)]
        fn reduce(&mut self, yycode: usize, yyshared: &mut Self::Shared, yyframe: &mut yyrt::Frame<'_, Self::Mark>) -> yyrt::Result<(), yyrt::Stop> {{
        match yycode {{
        0 => yyrt::Err(yyrt::Stop::SyntaxError),
        1 => yyrt::Err(yyrt::Stop::Accept),");
    for &(rule, ref codes) in &codes.pairs {
        let codes = codes.iter().map(usize::to_string).collect::<Vec<_>>().join(" | ");
        if is_large {
            put!(out, "{codes} => self.reduce_{rule}(yyshared, yyframe),");
        } else {
            out.comment(&parser.grammar.show_rule(rule, None));
            put!(out, "{codes} => {{");
            emit_reduction(out, context, rule, true);
            put!(out, "}}");
        }
    }
    tables
        .splits
        .iter()
        .for_each(|splits| put!(out, "{} => yyrt::Err(yyrt::Stop::Split),", splits.code));
    match is_large {
        true => put!(out, "_ => yyframe.reduce_by::<Self>(yycode),"),
        false => put!(
            out,
            "_ => yyframe.reduce::<Self>(1, yycode + {} - {}),",
            parser.grammar.nonterminals.len(),
            compact.reductions.len()
        ),
    }
    put!(out, "}}\n}}");
    glr::emit_methods(out, context, tables);
    if context.repairs_while_running() {
        repair::emit_insertions(out, context, &tables.hints);
    }
    if context.may_lack_values {
        repair::emit_needs(out, context, compact);
    }
    put!(out, "}}");
    emit_tables(out, context, tables);
}

impl Context<'_> {
    fn repairs_while_running(&self) -> bool {
        self.parser.loaded.spec.settings.repair.is_some() || self.may_lack_values
    }
}

/// Whether reducing does more than change the states.
pub fn has_work(context: &Context, rule: &Rule) -> bool {
    let grammar = &context.parser.grammar;
    let runs_code = rule.value.actions().iter().any(|action| context.actions.contains(action));
    let mut types =
        rule.rhs.iter().map(|&symbol| grammar.type_of(symbol)).filter(|ty| ty.is_some());
    let keeps_its_value = match (types.next(), grammar.type_of(rule.lhs)) {
        (None, result) => result.is_none(),
        (Some(only), result) => only == result && types.next().is_none() && rule.value.is_passive(),
    };
    runs_code || !keeps_its_value
}

fn emit_reduction(out: &mut Writer, context: &Context, id: RuleId, is_inlined: bool) {
    let (grammar, stacks) = (&context.parser.grammar, &context.stacks);
    let rule = &grammar.rules[id];
    let method = if is_inlined { "reduce" } else { "reduce_apart" };
    let finish = format!("yyframe.{method}::<Self>({}, {})", rule.rhs.len(), rule.lhs.index());
    if grammar.predicate(rule).is_some() {
        return put!(out, "yyrt::Err(yyrt::Stop::Split)");
    } else if !has_work(context, rule) {
        return put!(out, "{finish}");
    }
    let needed = context.may_lack_values.then(|| rule.value.needed_symbols(&grammar.actions));
    for (at, &symbol) in
        rule.rhs.iter().enumerate().rev().filter(|(_, symbol)| grammar.type_of(**symbol).is_some())
    {
        let value = stacks.pop("self", grammar.type_of(symbol));
        match needed.as_ref().is_none_or(|needed| needed[at]) {
            true => put!(out, "let mut yy{} = {value};", at + 1),
            false => put!(
                out,
                "let yy{} = yyframe.has_value({}).then(|| {value});",
                at + 1,
                rule.rhs.len() - at
            ),
        }
    }
    if let Value::Midrule { before, .. } = &rule.value {
        emit_borrows(out, context, before);
    }
    let mut evaluation = Evaluation::new(out, context, &HOST, rule);
    let value = evaluation.run(|at| format!("yy{}", at + 1));
    let stop = match evaluation {
        Evaluation { has_called: true, .. } => ".and(yyrt::Err(yyrt::Stop::Called))",
        Evaluation { has_reported: true, .. } => ".and(yyframe.reported())",
        _ => "",
    };
    let finish = match evaluation.late_span {
        Some(statement) => format!("{finish}.inspect(|()| {statement})"),
        None => finish,
    };
    if let Some(stack) = stacks.field(grammar.type_of(rule.lhs)) {
        put!(out, "self.{stack}.push({value});");
    }
    put!(out, "{finish}{stop}");
}

/// References to the values of the symbols on top of the stack.
fn emit_borrows(out: &mut Writer, context: &Context, symbols: &[Symbol]) {
    let mut by_stack = SortedMap::<String, Vec<String>>::default();
    for (at, &symbol) in symbols.iter().enumerate() {
        if let Some(stack) = context.stacks.field(context.parser.grammar.type_of(symbol)) {
            by_stack.get_or_insert(stack, Vec::new()).push(format!("yy{}", at + 1));
        }
    }
    for (stack, names) in by_stack.pairs {
        put!(
            out,
            "let [.., {}] = &mut self.{stack}[..] else {{ ::core::unreachable!() }};",
            names.join(", ")
        );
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
) {
    let (generics, grammar) = (&context.generics, &context.parser.grammar);
    let Compact { eager, first_stacked, .. } = compact;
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
    hints::emit_hints(out, hints, &excusing, &context.parser.loaded.spec.settings);
    out.blank_line();
    put!(out, "#[inline(always)]
        fn action(yystate: usize, yykind: usize) -> usize {{ yy_parser::action(yystate, yykind) }}
        #[inline(always)]
        fn goto(yystate: usize, yycolumn: usize) -> usize {{ yy_parser::goto(yystate, yycolumn) }}
        #[inline(always)]
        fn shape(yycode: usize) -> (usize, usize) {{ (yy_parser::LENGTHS[yycode] as usize, yy_parser::COLUMNS[yycode] as usize) }}
        }}");

    out.item();
    put!(out, "mod yy_parser {{\nuse ::anoa_runtime::v1::{{Packed, patched}};");
    out.blank_line();
    emit_lookup(out, "action", &compact.actions, States::Rows(*eager), &|kind| match kind
        < grammar.terminals.len()
    {
        true => grammar.name(TerminalId::new(kind)),
        false => "unmatched input".into(),
    });
    emit_lookup(
        out,
        "goto",
        &compact.gotos,
        States::Columns(*first_stacked),
        &|column| match column < grammar.nonterminals.len() {
            true => grammar.name(NonterminalId::new(column)),
            false => "a chain of unit rules".into(),
        },
    );
    let (lengths, columns): (Vec<_>, Vec<_>) =
        (0..compact.codes(grammar)).map(|code| compact.shape(grammar, code)).unzip();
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
        &compact.symbols.iter().map(|symbol| stack_of(symbol).unwrap_or(0)).collect::<Vec<_>>(),
    );
    put!(out, "}}");
}
