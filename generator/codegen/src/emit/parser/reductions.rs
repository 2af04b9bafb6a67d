//! The runtime's `Actions::reduce`: for each rule, the code that takes its values off their stacks and puts its own there.

use super::Context;
use super::values::{Evaluation, Host};
use crate::emit::writer::{Writer, put};
use anoa_base::math::{CollectVec, HashMap, Id, SortedMap, SortedSet};
use anoa_grammar::semantics::Value;
use anoa_grammar::{Rule, RuleId, Symbol};
use anoa_parser::lr::Tables;
use anoa_parser::lr::compact::Compact;

/// rustc's time grows faster than a function does, and with each copy of the runtime's code. So with more rules than
/// this, each gets a function, and calls the runtime's methods whose names end in `_apart`.
const MOST_INLINED_RULES: usize = 400;

const INLINED: Host =
    Host { parser: "self", frame: "yyframe", suffix: "", shared: "yyshared", after_report: "" };
const APART: Host = Host { parser: "yyself", suffix: "_apart", ..INLINED };

const RESULT: &str = "yyrt::Result<(), yyrt::Stop>";

pub fn is_large(compact: &Compact) -> bool {
    let mut rules = SortedSet::default();
    let mut distinct = compact.reductions.iter().flatten().filter(|&&rule| rules.insert(rule));
    distinct.nth(MOST_INLINED_RULES).is_some()
}

/// Each rule that is reduced, with the pattern for its codes.
fn rules_with_codes(compact: &Compact) -> Vec<(RuleId, String)> {
    let mut codes = Vec::<String>::new();
    for (code, rule) in compact.reductions.iter().enumerate() {
        let Some(rule) = rule.map(Id::index) else { continue };
        codes.resize(codes.len().max(rule + 1), String::new());
        let bar = if codes[rule].is_empty() { "" } else { " | " };
        codes[rule] += &format!("{bar}{code}");
    }
    let all = codes.into_iter().enumerate().map(|(rule, codes)| (RuleId::new(rule), codes));
    all.filter(|(_, codes)| !codes.is_empty()).collect_vec()
}

/// For a large grammar: a function for each rule, of which those that would be alike share one, and a method that calls them.
///
/// rustc compiles the functions of a type with that type's module. So they are spread over several, and after an edit
/// of one action it compiles only one of those again.
pub fn emit_functions(out: &mut Writer, context: &Context, compact: &Compact) {
    const FUNCTIONS_PER_PART: usize = 64;
    if !is_large(compact) {
        return;
    }
    let (grammar, generics) = (&context.parser.grammar, &context.generics);
    let shared = format!(", yyshared: &mut {}", context.module.shared_type());
    let frame = format!(", yyframe: &mut yyrt::Frame<'_, {}>", context.module.mark_type());
    let (mut arms, mut arm_of_body) = (Vec::<[String; 2]>::new(), HashMap::<_, usize>::default());
    for (id, codes) in rules_with_codes(compact) {
        let (rule, mut body) = (&grammar.rules[id], Writer::new(out.sources));
        if !has_work(context, rule) && grammar.predicate(rule).is_none() {
            continue;
        }
        let may_signal =
            rule.value.actions().iter().any(|&it| grammar.actions[it].facts.may_signal);
        let (last, result, [before, after]) = match emit_values(&mut body, context, rule, &APART) {
            Some(ending) => (ending, RESULT, ["return ", ""]),
            None if may_signal => ("yyrt::Ok(())".into(), RESULT, ["", "?"]),
            None => (String::new(), "()", ["", ""]),
        };
        let body = body.text + &last;
        if let Some(&arm) = arm_of_body.get(&body) {
            arms[arm][0] += &format!(" | {codes}");
            continue;
        }
        let part = format!("yy_part{}", arms.len() / FUNCTIONS_PER_PART);
        if arms.len() % FUNCTIONS_PER_PART == 0 {
            arms.first().inspect(|_| put!(out, "}}"));
            out.item();
            put!(out, "mod {part} {{ pub struct Rules; }}\nimpl {part}::Rules {{");
        }
        let [(shared, shared_argument), (frame, frame_argument)] =
            [(&shared, ", yyshared"), (&frame, ", yyframe")].map(|(declared, name)| {
                if body.contains(&name[2..]) { (declared.as_str(), name) } else { ("", "") }
            });
        out.blank_line();
        out.comment(&grammar.show_rule(id, None));
        put!(
            out,
            "#[inline(never)]\nfn reduce_{id}{generics:#}(yyself: &mut YyParser{generics}{shared}{frame}) -> {result} {{\n{}\n}}",
            body.trim_end()
        );
        arm_of_body.insert(body, arms.len());
        let call = format!("{part}::Rules::reduce_{id}(self{shared_argument}{frame_argument})");
        arms.push([codes, format!("{before}{call}{after}")]);
    }
    arms.first().inspect(|_| put!(out, "}}"));
    out.item();
    put!(
        out,
        "impl{generics:#} YyParser{generics} {{
        #[inline(never)]
        fn reduce_any(&mut self, yycode: usize{shared}{frame}) -> {RESULT} {{
        match yycode {{"
    );
    arms.iter().for_each(|[codes, call]| put!(out, "{codes} => {call},"));
    put!(out, "_ => {{}}\n}}\nyyframe.reduce_by::<Self>(yycode)\n}}\n}}");
}

pub fn emit_dispatch(out: &mut Writer, context: &Context, tables: &Tables) {
    let grammar = &context.parser.grammar;
    put!(out, "#[inline(always)]
        fn reduce(&mut self, yycode: usize, yyshared: &mut Self::Shared, yyframe: &mut yyrt::Frame<'_, Self::Mark>) -> {RESULT} {{
        match yycode {{
        0 => yyrt::Err(yyrt::Stop::SyntaxError),
        1 => yyrt::Err(yyrt::Stop::Accept),");
    if let Some(splits) = &tables.splits {
        put!(out, "{} => yyrt::Err(yyrt::Stop::Split),", splits.code);
    }
    if is_large(&tables.compact) {
        return put!(out, "_ => self.reduce_any(yycode, yyshared, yyframe),\n}}\n}}");
    }
    for (id, codes) in rules_with_codes(&tables.compact) {
        let rule = &grammar.rules[id];
        out.comment(&grammar.show_rule(id, None));
        put!(out, "{codes} => {{");
        let ending = emit_values(out, context, rule, &INLINED);
        put!(out, "{}\n}}", ending.unwrap_or_else(|| joining(context, rule, &INLINED)));
    }
    let (columns, codes) = (grammar.nonterminals.len(), tables.compact.reductions.len());
    put!(out, "_ => yyframe.reduce::<Self>(1, yycode + {columns} - {codes}),\n}}\n}}");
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

/// The expression that makes one symbol of a rule's.
fn joining(context: &Context, rule: &Rule, Host { suffix, .. }: &Host) -> String {
    let parser =
        if suffix.is_empty() { "Self".into() } else { format!("YyParser{}", context.generics) };
    format!("yyframe.reduce{suffix}::<{parser}>({}, {})", rule.rhs.len(), rule.lhs.index())
}

/// Writes the statements of a reduction. Gives the expression that has to end it, unless that is the plain [`joining`].
fn emit_values(out: &mut Writer, context: &Context, rule: &Rule, host: &Host) -> Option<String> {
    let (grammar, stacks, Host { parser, suffix, .. }) =
        (&context.parser.grammar, &context.stacks, host);
    if grammar.predicate(rule).is_some() {
        return Some("yyrt::Err(yyrt::Stop::Split)".into());
    } else if !has_work(context, rule) {
        return None;
    }
    let needed = context.may_lack_values.then(|| rule.value.needed_symbols(&grammar.actions));
    for (at, &symbol) in rule.rhs.iter().enumerate().rev() {
        let Some(stack) = stacks.field(grammar.type_of(symbol)) else { continue };
        let (value, down) =
            (format!("yyrt::pop{suffix}(&mut {parser}.{stack})"), rule.rhs.len() - at);
        match needed.as_ref().is_none_or(|needed| needed[at]) {
            true => put!(out, "let mut yy{} = {value};", at + 1),
            false => {
                put!(out, "let yy{} = yyframe.pop_if_any({down}, &mut {parser}.{stack});", at + 1)
            }
        }
    }
    if let Value::Midrule { before, .. } = &rule.value {
        emit_borrows(out, context, parser, before);
    }
    let mut evaluation = Evaluation::new(out, context, host, rule);
    let value = evaluation.run(|at| format!("yy{}", at + 1));
    let stop = match evaluation {
        Evaluation { has_called: true, .. } => ".and(yyrt::Err(yyrt::Stop::Called))",
        Evaluation { has_reported: true, .. } => ".and(yyframe.reported())",
        _ => "",
    };
    let span = evaluation.late_span.map_or(String::new(), |it| format!(".inspect(|()| {it})"));
    match stacks.field(grammar.type_of(rule.lhs)) {
        Some(stack) if suffix.is_empty() => put!(out, "{parser}.{stack}.push({value});"),
        Some(stack) => put!(out, "yyrt::push_apart(&mut {parser}.{stack}, {value});"),
        None => {}
    }
    (!span.is_empty() || !stop.is_empty())
        .then(|| format!("{}{span}{stop}", joining(context, rule, host)))
}

/// References to the values of the symbols on top of the stack.
fn emit_borrows(out: &mut Writer, context: &Context, parser: &str, symbols: &[Symbol]) {
    let mut by_stack = SortedMap::<String, Vec<String>>::default();
    for (at, &symbol) in symbols.iter().enumerate() {
        if let Some(stack) = context.stacks.field(context.parser.grammar.type_of(symbol)) {
            by_stack.get_or_insert(stack, Vec::new()).push(format!("yy{}", at + 1));
        }
    }
    for (stack, names) in by_stack.pairs {
        put!(
            out,
            "let [.., {}] = &mut {parser}.{stack}[..] else {{ ::core::unreachable!() }};",
            names.join(", ")
        );
    }
}
