//! A scanner's actions, each as a function that gives a token, nothing or a signal.

use crate::code::lex::{self, Kind, Lexeme};
use crate::code::{Code, Reach};
use crate::emit::params;
use crate::emit::writer::{Edit, Writer, put};
use crate::emit::{Module, Scanner};
use crate::link::{ScannerAction, TokenNames};
use crate::math::SortedSet;

const NOTHING: &str = "yyrt::Ok(yyrt::Scanned::Nothing)";

pub fn emit_functions(out: &mut Writer, module: &Module, scanner: &Scanner) {
    let code = &scanner.loaded.code;
    let numbered = code
        .actions
        .iter()
        .enumerate()
        .map(|(number, action)| (format!("action_{number}"), action));
    for (name, action) in
        numbered.chain(code.user_action.iter().map(|action| ("user_action".into(), action)))
    {
        if !action.code.is_blank() {
            out.blank_line();
            emit_function(out, module, scanner, &name, action);
        }
    }
}

/// `Rules::act`.
pub fn emit_dispatch(out: &mut Writer, scanner: &Scanner) {
    let (loaded, code) = (scanner.loaded, &scanner.loaded.code);
    let call = |name: &str, action: &ScannerAction| match asks_parser(&action.code) {
        true => format!("self.{name}(yyshared, yyexpects)"),
        false => format!("self.{name}(yyshared)"),
    };
    out.blank_line();
    put!(out, "#[cfg_attr(not(debug_assertions), inline(always))]
        fn act(&mut self, yyaction: usize, yyshared: &mut Self::Shared, yyexpects: &mut impl yyrt::FnMut(usize) -> bool) -> yyrt::Result<yyrt::Scanned<Self::Token>, yyrt::Signal> {{");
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
    for (number, action) in code.actions.iter().enumerate() {
        let call = call(&format!("action_{number}"), action);
        if action.code.is_blank() {
            put!(out, "{number} => {NOTHING},");
        } else if loaded.scanner.eof_actions.contains(&Some(number)) && !action.is_endless() {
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
    put!(out, "_ => yyrt::Err(yyrt::Signal::NoAction),\n}}\n}}");
}

fn asks_parser(code: &Code) -> bool {
    !code.macro_calls("yyexpects").is_empty()
}

/// An action's last expression may be a token or `()`, so rustc is left to find its type. That fails
/// where the expression waits to be told, as `yytext.parse()?` does; and no such one is `()`.
fn needs_its_type(code: &Code) -> bool {
    const OPEN_RESULTS: [&str; 7] =
        ["collect", "default", "into", "parse", "product", "sum", "try_into"];
    let statement = code.last_statement();
    let is_open = |pair: &[Lexeme]| OPEN_RESULTS.contains(&pair[0].text) && pair[1].is("(");
    let is_coerced = |first: &Lexeme| first.kind == Kind::Quoted || first.is("Box");
    (statement.windows(2).any(is_open) || statement.first().is_some_and(is_coerced))
        && !statement.iter().any(|lexeme| matches!(lexeme.text, "=" | "{"))
}

fn emit_function(
    out: &mut Writer,
    module: &Module,
    scanner: &Scanner,
    name: &str,
    action: &ScannerAction,
) {
    let ScannerAction { code, body } = action;
    let result = format!("yyrt::Result<yyrt::Scanned<{}>, yyrt::Signal>", module.token_type());
    let question =
        if asks_parser(code) { ", yyexpects: &mut dyn yyrt::FnMut(usize) -> bool" } else { "" };
    put!(
        out,
        "#[inline]\nfn {name}(&mut self, yyshared: &mut {}{question}) -> {result} {{",
        module.shared_type()
    );

    let lexemes = code.lexemes();
    let mut edits = returns(action, module.parser.is_some());
    if let Some(names) = &module.interface.tokens {
        let imported = name_tokens(&lexemes, names, scanner, &mut edits);
        if !imported.is_empty() {
            put!(out, "use self::Token::{{{}}};", imported.join(", "));
        }
        for call in code.macro_calls("yyexpects") {
            let token = names
                .find(&code.part(call.clone()).macro_argument())
                .expect("linking has checked it");
            edits.retain(|(range, _)| !call.contains(&range.start) || range.start == call.start);
            edits.push((call, format!("yyexpects({token} /* {} */)", module.variant(token))));
        }
    }
    let words: Vec<&str> = lexemes.iter().map(|lexeme| lexeme.text).collect();
    let is_literal = module.parser.is_some()
        && matches!(words[..], ["yytext"] | ["return", "yytext"] | ["return", "yytext", ";"]);
    let (has_text, is_stream) = (code.mentions("yytext") && !is_literal, scanner.is_stream());
    if is_literal {
        put!(out, "let yytext = self.yy.yycore.bytes();");
    } else if has_text {
        edits.extend(shorten_text(&lexemes));
        match is_stream {
            true => put!(
                out,
                "let yycopy = self.yy.yycore.copy_text();\nlet mut yytext = self.yy.yycore.as_text(&yycopy);"
            ),
            false => put!(out, "let mut yytext = self.yy.yycore.text();"),
        }
    }
    if has_text && is_stream {
        put!(out, "let yyresult = (|| -> {result} {{");
    }
    params::emit_in_scope(out, module, Reach::Scanner, code, &result, |out| {
        if code.mentions("yy") {
            put!(out, "let yy = &mut self.yy;");
        }
        let has_value =
            body.has_tail && (module.parser.is_some() || module.own_token_type().is_some());
        match has_value {
            true if module.parser.is_none() && needs_its_type(code) => {
                put!(out, "let yyvalue: {} = {{", module.token_type())
            }
            true => put!(out, "let yyvalue = {{"),
            false => put!(out, "let () = {{"),
        }
        out.code(code, edits);
        put!(out, "}};\n{}", if has_value { "yyrt::token(yyvalue)" } else { NOTHING });
        out.from(code.span);
    });
    if has_text && is_stream {
        put!(out, "}})();\nself.yy.yycore.recycle(yycopy);\nyyresult");
    }
    put!(out, "}}");
}

/// With a grammar, each `return` may have a type of its own: a token, a character or a string.
fn returns(action: &ScannerAction, has_grammar: bool) -> Vec<Edit> {
    let (open, close) = if has_grammar {
        (" yyrt::token(", ")")
    } else {
        (" yyrt::Ok(yyrt::Scanned::Token(", "))")
    };
    let edits = action.body.returns.iter().flat_map(|exit| {
        let (start, end) = (exit.value.start, exit.value.end);
        let open = if action.code.text[..start].ends_with(char::is_whitespace) {
            open.trim_start()
        } else {
            open
        };
        match exit.value.is_empty() {
            true => vec![(start..start, format!(" {NOTHING}"))],
            false => vec![(start..start, open.into()), (end..end, close.into())],
        }
    });
    edits.collect()
}

/// The tokens to import by their bare names. A name that also means something else here is a token
/// only just behind `return`.
fn name_tokens<'a>(
    lexemes: &[Lexeme<'a>],
    names: &TokenNames,
    scanner: &Scanner,
    edits: &mut Vec<Edit>,
) -> SortedSet<&'a str> {
    let (mut bare, mut ambiguous) =
        (Vec::new(), Vec::from(["Ok", "Err", "Some", "None", "Token", "yy", "yytext"]));
    for (at, word) in lexemes
        .iter()
        .enumerate()
        .filter(|(_, word)| word.kind == Kind::Word && names.named(word.text).is_some())
    {
        let follows =
            |texts: &[&str]| at >= texts.len() && lex::reads(lexemes, at - texts.len(), texts);
        let is_condition = scanner
            .loaded
            .spec
            .conditions
            .iter()
            .any(|condition| condition.name.value == word.text);
        if lex::reads(lexemes, at + 1, &[":", ":"]) {
            ambiguous.push(word.text);
        } else if !follows(&[":", ":"]) && !follows(&["."]) {
            let is_other = is_condition
                || ["let", "mut", "for", ":", "|"].iter().any(|before| follows(&[before]));
            ambiguous.extend(is_other.then_some(word.text));
            bare.push((
                word,
                follows(&["return"]) || follows(&["return", "("]) || lexemes.len() == 1,
            ));
        }
    }
    let ambiguous = SortedSet::from_iter(ambiguous);
    for (word, _) in
        bare.iter().filter(|(word, is_returned)| *is_returned && ambiguous.contains(&word.text))
    {
        edits.push((word.range(), format!("Token::{}", word.text)));
    }
    bare.into_iter().map(|(word, _)| word.text).filter(|word| !ambiguous.contains(word)).collect()
}

/// As in flex, `yy.less(n)` also cuts `yytext`.
fn shorten_text(lexemes: &[Lexeme]) -> Vec<Edit> {
    let calls = (0..lexemes.len()).filter(|&at| lex::reads(lexemes, at, &["yy", ".", "less", "("]));
    let extents = calls
        .filter_map(|at| Some((lexemes[at].start, lexemes[lex::closing(lexemes, at + 3)?].end())));
    extents
        .flat_map(|(start, end)| {
            [
                (start..start, "{ ".into()),
                (end..end, "; yytext = yy.yycore.shortened(yytext); }".into()),
            ]
        })
        .collect()
}
