//! A scanner's actions, each as a function that gives a token, nothing or a signal.

use crate::emit::params;
use crate::emit::writer::{Writer, put};
use crate::emit::{Module, ScannerPlan};
use anoa_base::code::{Edit, ParamScope};
use anoa_base::math::{CollectVec, Id};
use anoa_link::{ScannerAction, TokenUses};
use anoa_rust::Facts;

const NOTHING: &str = "yyrt::Ok(yyrt::Scanned::Nothing)";

/// For each action the kind of token that is all it gives, or else 0. Empty unless they are many, as keywords can be: a table
/// then takes the place of their functions, and spares rustc and the processor a large `match`.
pub fn tabled_kinds(module: &Module, scanner: &ScannerPlan) -> Vec<usize> {
    const MOST_FUNCTIONS: usize = 64;
    let uses = &module.interface.token_uses[..scanner.loaded.code.actions.len()];
    let mut kinds = uses.iter().map(|it| it.only_token.map_or(0, Id::index)).collect_vec();
    scanner.loaded.scanner.eof_actions.iter().flatten().for_each(|&action| kinds[action] = 0);
    if kinds.iter().filter(|&&kind| kind > 0).count() > MOST_FUNCTIONS { kinds } else { Vec::new() }
}

pub fn emit_functions(out: &mut Writer, module: &Module, scanner: &ScannerPlan) {
    let (code, caseless) = (&scanner.loaded.code, scanner.caseless_actions());
    let kinds = tabled_kinds(module, scanner);
    for (number, (action, uses)) in code.all_actions().zip(&module.interface.token_uses).enumerate()
    {
        let name =
            if number < code.actions.len() { &format!("action_{number}") } else { "user_action" };
        if !action.code.is_blank() && kinds.get(number).is_none_or(|&kind| kind == 0) {
            out.blank_line();
            emit_function(out, module, scanner, name, action, uses, caseless[number]);
        }
    }
}

/// `Rules::act`.
pub fn emit_dispatch(out: &mut Writer, module: &Module, scanner: &ScannerPlan) {
    let (loaded, code) = (scanner.loaded, &scanner.loaded.code);
    let call = |name: &str, action: &ScannerAction| {
        let question = if asks_parser(action) { ", yyexpects" } else { "" };
        let settled = |call| match module.failure() {
            Some(_) => format!("({})", module.settled(call, "yyshared", true)),
            None => call,
        };
        match module.reports(&action.facts) {
            true => {
                let call = settled(format!("yy1.{name}(yyshared{question}, yy2)"));
                format!("yyrt::reporting(self, |yy1, yy2| {call})")
            }
            false => settled(format!("self.{name}(yyshared{question})")),
        }
    };
    out.blank_line();
    put!(out, "#[cfg_attr(not(debug_assertions), inline(always))]
        fn act(&mut self, yyaction: usize, yyshared: &mut Self::Shared, yyexpects: &mut impl yyrt::FnMut(usize) -> bool) -> yyrt::Result<yyrt::Scanned<Self::Token>, yyrt::Signal> {{");
    crate::emit::trace::emit_of_scanner(out, scanner);
    if let Some(action) = code.user_action.as_ref().filter(|action| !action.code.is_blank()) {
        put!(
            out,
            "if yyaction <= {} && !self.yy.yycore.is_at_eof() {{
            match {}? {{
                yyrt::Scanned::Nothing => {{}}
                yytoken => return yyrt::Ok(yytoken),
            }}
        }}",
            code.actions.len(),
            call("user_action", action)
        );
    }
    put!(out, "match yyaction {{");
    let kinds = tabled_kinds(module, scanner);
    for (number, action) in code.actions.iter().enumerate() {
        if kinds.get(number).is_some_and(|&kind| kind > 0) {
            continue;
        }
        let call = call(&format!("action_{number}"), action);
        if action.code.is_blank() {
            put!(out, "{number} => {NOTHING},");
        } else if loaded.scanner.eof_actions.contains(&Some(number))
            && action.repeats_at_eof(module.interface.names.tokens.as_ref())
        {
            put!(
                out,
                "{number} => {call}.inspect(|yytoken| if !::core::matches!(yytoken, yyrt::Scanned::Nothing) {{ self.yy.yycore.repeat_eof() }}),"
            );
        } else {
            put!(out, "{number} => {call},");
        }
    }
    if scanner.echoes_unmatched() {
        put!(out, "{} => {{ self.yy.echo(); {NOTHING} }}", code.actions.len());
    }
    if !kinds.is_empty() {
        let token = "yyrt::Scanned::Literal(yy_scanner::KINDS[yyaction] as usize)";
        put!(out, "..{} => yyrt::Ok({token}),", kinds.len());
    }
    put!(out, "_ => yyrt::Err(yyrt::Signal::NoAction),\n}}\n}}");
}

pub fn asks_parser(action: &ScannerAction) -> bool {
    action.facts.macro_calls("yyexpects").next().is_some()
}

fn emit_function(
    out: &mut Writer,
    module: &Module,
    scanner: &ScannerPlan,
    name: &str,
    action: &ScannerAction,
    uses: &TokenUses,
    is_caseless: bool,
) {
    let to_token = module
        .parser
        .as_ref()
        .map(|_| if is_caseless { "yyrt::token_in_any_case" } else { "yyrt::token" });
    let (ScannerAction { code, facts }, token) = (action, module.token_type());
    let result = module.attempt_type(&format!("yyrt::Scanned<{token}>"), None);
    let question =
        if asks_parser(action) { ", yyexpects: &mut dyn yyrt::FnMut(usize) -> bool" } else { "" };
    let reports = if module.reports(facts) { ", yyreports: &mut yyrt::Reports" } else { "" };
    put!(
        out,
        "#[inline]\nfn {name}(&mut self, yyshared: &mut {}{question}{reports}) -> {result} {{",
        module.shared_type()
    );
    module.emit_report_macro(out, facts);
    match &uses.imports[..] {
        [] => {}
        [only] => put!(out, "use self::{}::{only};", module.own("Token")),
        several => put!(out, "use self::{}::{{{}}};", module.own("Token"), several.join(", ")),
    }

    let mut edits = [returns(module, action, to_token), uses.edits.clone()].concat();
    let is_literal = module.parser.is_some() && gives_just_yytext(facts);
    let has_text = facts.mentions("yytext") && !is_literal;
    let has_copy = has_text && scanner.is_stream();
    if is_literal {
        put!(out, "let yytext = self.yy.yycore.bytes();");
    } else if has_copy {
        put!(
            out,
            "let yycopy = self.yy.yycore.copy_text();
            let mut yytext = self.yy.yycore.as_text(&yycopy);
            let yyresult = (|| -> {result} {{"
        );
    } else if has_text {
        put!(out, "let mut yytext = self.yy.yycore.text();");
    }
    // As in flex, `yy.less(n)` also cuts `yytext`.
    for call in facts.calls_on_yy("less").filter(|_| has_text) {
        let (start, end) = (call.range.start, call.range.end);
        edits.push((start..start, "{ ".into()));
        edits.push((end..end, "; yytext = yy.yycore.shortened(yytext); }".into()));
    }
    params::emit_in_scope(out, module, ParamScope::Scanner, facts, &result, |out| {
        if facts.mentions("yy") {
            put!(out, "let yy = &mut self.yy;");
        }
        let (binding, outcome) = match (facts.has_tail, to_token, module.own_token_type()) {
            (true, Some(to_token), _) => ("yyvalue", module.exit(to_token, "yyvalue")),
            (true, None, Some(_)) => (
                "yyvalue",
                format!("yyrt::Tail::<_, {token}>::of(&yyvalue).yy_taker().take(yyvalue)"),
            ),
            _ => ("()", nothing(module)),
        };
        put!(out, "let {binding} = {{");
        out.code(code, edits);
        put!(out, "}};\n{outcome}");
        out.from(code.span);
    });
    if has_copy {
        put!(out, "}})();\nself.yy.yycore.recycle(yycopy);\nyyresult");
    }
    put!(out, "}}");
}

/// What an action leaves with if it gives no token.
fn nothing(module: &Module) -> String {
    module.exit("yyrt::Ok", "yyrt::Scanned::Nothing")
}

/// Then the match is only looked up among the literals, and need not be cut out as text.
fn gives_just_yytext(facts: &Facts) -> bool {
    matches!(&facts.terms[..], [only] if only.is_given() && only.bare_name() == Some("yytext"))
        && facts.words.iter().all(|word| word == "yytext" || word == "return")
}

/// With a grammar, each `return` may have a type of its own: a token, a character or a string.
fn returns(module: &Module, action: &ScannerAction, to_token: Option<&str>) -> Vec<Edit> {
    let (open, close) = match to_token {
        Some(function) => module.exit_through(function),
        None => ("yyrt::Ok(yyrt::Scanned::Token(".into(), "))"),
    };
    let edits = action.facts.returns.iter().flat_map(|value| {
        let (start, end) = (value.start, value.end);
        let has_blank = action.code.text[..start].ends_with(char::is_whitespace);
        let open = if has_blank { open.clone() } else { format!(" {open}") };
        match value.is_empty() {
            true => vec![(start..start, format!(" {}", nothing(module)))],
            false => vec![(start..start, open), (end..end, close.into())],
        }
    });
    edits.collect_vec()
}
