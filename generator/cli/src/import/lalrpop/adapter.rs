//! The Rust at the end of the `.y` file, which gives the module the types and the errors of LALRPOP's.

use super::Linked;
use super::names::{Names, mentions};
use super::package::Package;
use super::spec::Spec;
use super::syntax::{File, Rule};
use super::tokens::{Origin, Token, Tokens, tuple};
use super::values::Types;

const PRIMITIVES: [&str; 9] = ["u8", "u16", "u32", "u64", "i16", "i32", "i64", "isize", "u128"];

pub struct Adapter<'a> {
    file: &'a File,
    /// LALRPOP's three types.
    pub location: String,
    token: &'a str,
    error: &'a str,
    /// The aliases of its `ParseError` and, if the grammar has a `!`, of its `ErrorRecovery`; with their parameters.
    failure: String,
    pub recovery: Option<String>,
    is_before_0_20: bool,
    /// Whether the actions use the built-in lexer's `input`.
    pub passes_input: bool,
    /// The names of the adapter's functions.
    pub runner: String,
    converter: String,
    fatal: String,
    place: String,
    offset: String,
    to_ours: String,
    to_theirs: String,
    /// Those of the type parameters of `parse`.
    item: String,
    items: String,
}

impl<'a> Adapter<'a> {
    pub fn new(file: &'a File, package: &Package, names: &mut Names) -> Self {
        let is_built_in = file.token_type.is_none();
        let location = file.location.as_ref().map_or("()", |it| &it.value);
        let mut code = file.alternatives().flat_map(|(_, it)| &it.action).map(|it| &it.code.value);
        let mut adapter = Self {
            file,
            location: if is_built_in { "usize" } else { location }.into(),
            token: file.token_type.as_deref().unwrap_or("Token<'input>"),
            error: file.error.as_deref().unwrap_or("&'static str"),
            failure: names.fresh("Failure"),
            recovery: file.recovers().then(|| names.fresh("Recovery")),
            is_before_0_20: package.is_before_0_20(),
            passes_input: is_built_in && code.any(|it| mentions(it, "input")),
            runner: names.fresh("fallible"),
            converter: names.fresh("to_failure"),
            fatal: names.fresh("fatal"),
            place: names.fresh("to_location"),
            offset: names.fresh("to_offset"),
            to_ours: names.fresh("our_token"),
            to_theirs: names.fresh("their_token"),
            item: names.fresh("Item"),
            items: names.fresh("Items"),
        };
        let arguments =
            angled(adapter.generics_in(&[&adapter.location, adapter.token, adapter.error]));
        adapter.failure += &arguments;
        adapter.recovery.iter_mut().for_each(|it| *it += &arguments);
        adapter
    }

    /// The grammar's lifetimes and type parameters, with the built-in lexer's `'input`.
    fn generics(&self) -> impl Iterator<Item = &str> {
        let own = self.file.generics.iter().map(|it| it.0.as_str());
        self.file.token_type.is_none().then_some("'input").into_iter().chain(own)
    }

    /// Those that stand in these types, in the order in which a module has them.
    fn generics_in(&self, types: &[&str]) -> Vec<String> {
        let found = self.generics().filter(|name| types.iter().any(|ty| mentions(ty, name)));
        let mut found = Vec::from_iter(found.map(String::from));
        found.sort_by_key(|it| {
            (it != "'input", !it.starts_with('\''), it.starts_with('\'').then(|| it.clone()))
        });
        found
    }

    /// `Id: Clone`.
    pub fn bounded(&self, name: &str) -> String {
        match self.file.generics.iter().find(|it| it.0 == name && !it.1.is_empty()) {
            Some((_, bounds)) => format!("{name}: {}", bounds.join(" + ")),
            None => name.into(),
        }
    }

    /// What an item declares that has these types.
    fn declared(&self, types: &[&str]) -> Vec<String> {
        let mut text = types.join(" ");
        for _ in self.generics() {
            text = self.generics_in(&[&text]).iter().map(|it| self.bounded(it) + " ").collect();
        }
        self.generics_in(&[&text]).iter().map(|it| self.bounded(it)).collect()
    }

    /// What a fallible action gives.
    pub fn result(&self, ty: &str) -> String {
        format!("Result<{ty}, {}>", self.failure)
    }

    /// The `@L` or `@R` at this offset.
    pub fn location_at(&self, offset: &str) -> String {
        if self.location == "usize" { offset.into() } else { format!("{}({offset})", self.place) }
    }

    fn offset_of(&self, location: &str) -> String {
        if self.location == "usize" {
            location.into()
        } else {
            format!("{}({location})", self.offset)
        }
    }

    /// The module's `%error-type`.
    fn own_error(&self) -> &str {
        self.recovery.as_ref().unwrap_or(&self.failure)
    }

    pub fn write_error_type(&self, out: &mut Spec) {
        let dropped = if self.recovery.is_some() { ", yydropped" } else { "" };
        out.line(format!(
            "%error-type <{}> {{ {}(yyerror, yytoken{dropped}) }}",
            self.own_error(),
            self.converter
        ));
        self.recovery.iter().for_each(|it| out.line(format!("%type <{it}> error")));
    }

    pub fn write(&self, out: &mut Spec, tokens: &Tokens, types: &Types, linked: &Linked) {
        let Self { file, location, token, error, failure, .. } = self;
        out.blank_line();
        out.from(file.span);
        out.line("%%\n\n// The adapter: with it, the module has the parsers and the errors of LALRPOP's.\n");
        if file.token_type.is_none() {
            out.line("\nuse lalrpop_util::lexer::Token;");
        }
        out.line(format!(
            "\ntype {failure} = lalrpop_util::ParseError<{location}, {token}, {error}>;"
        ));
        if let Some(recovery) = &self.recovery {
            out.line(format!(
                "type {recovery} = lalrpop_util::ErrorRecovery<{location}, {token}, {error}>;"
            ));
        }
        for (number, rule) in file.rules.iter().filter(|it| it.export.is_some()).enumerate() {
            self.write_parser(out, rule, types.of_rule(rule), &linked.functions[number]);
        }
        let held = Vec::from_iter(tokens.all.iter().filter_map(|it| it.held.as_deref()));
        let ours = format!("YyToken{}", angled(self.generics_in(&held)));
        let generics = angled(self.declared(&[failure, &ours]));
        self.write_errors(out, tokens, linked, &generics, &ours);
        if file.token_type.is_some() {
            self.write_triple(out);
            self.write_to_ours(out, tokens, linked, &generics, &ours);
        }
        self.write_to_theirs(out, tokens, linked, &ours);
        self.write_places(out);
    }

    fn write_parser(&self, out: &mut Spec, rule: &Rule, ty: &str, function: &str) {
        let (Self { file, item, items, .. }, Some((visibility, name))) = (self, &rule.export)
        else {
            return;
        };
        let mut generics = Vec::from_iter(self.generics().map(|it| self.bounded(it)));
        let mut params =
            Vec::from_iter(file.params.iter().map(|it| format!("{}: {}", it.name, it.ty)));
        // No parameter of a grammar can start with `yy`.
        let [tokens, last] = ["tokens", "last"].map(|it| {
            format!("{}{it}", if file.params.iter().any(|own| own.name == it) { "yy_" } else { "" })
        });
        let source = if file.token_type.is_some() {
            generics.extend([
                format!("{item}: {}", self.triple_trait()),
                format!("{items}: IntoIterator<Item = {item}>"),
            ]);
            params.push(format!("{tokens}: {items}"));
            let fatal = self
                .recovery
                .as_ref()
                .map_or(String::new(), |_| format!(".map_err({})", self.fatal));
            format!(
                "{tokens}.into_iter().map(|it| it.to_triple().and_then({}){fatal})",
                self.to_ours
            )
        } else {
            params.push("input: &'input str".into());
            "YyLexer::new(input).map(|it| it.map(|(token, span)| (span.start, token, span.end)))"
                .into()
        };
        let names = file
            .params
            .iter()
            .map(|it| it.name.as_str())
            .chain(self.passes_input.then_some("input"));
        let arguments = Vec::from_iter([tokens.as_str()].into_iter().chain(names)).join(", ");
        let types =
            angled(self.generics().filter(|it| !it.starts_with('\'')).map(String::from).collect());
        let types = if types.is_empty() { types } else { format!("::{types}") };
        let call = match self.recovery {
            None => format!("{function}{types}({arguments})"),
            Some(_) => format!(
                "let mut {last} = None;
        let value = {function}_recovering{types}({arguments}, |it| {last} = Some(it.error));
        value.ok_or_else(|| {last}.expect(\"a parser that gives up has said why\"))"
            ),
        };
        let params = String::from_iter(params.iter().map(|it| format!("\n        {it},")));
        out.line(format!(
            "
/// The parser of the rule `{name}`.
#[allow(dead_code)]
#[derive(Debug, Default)]
{visibility} struct {name}Parser;

#[allow(dead_code, private_bounds, private_interfaces, clippy::all)]
impl {name}Parser {{
    /// It has no state.
    {visibility} fn new() -> Self {{
        Self
    }}

    /// Parses the whole input.
    {visibility} fn parse{}(
        &self,{params}
    ) -> {} {{
        let {tokens} = {source};
        {call}
    }}
}}",
            angled(generics),
            self.result(ty)
        ));
    }

    fn write_errors(
        &self,
        out: &mut Spec,
        tokens: &Tokens,
        linked: &Linked,
        generics: &str,
        ours: &str,
    ) {
        let Self { failure, converter, to_theirs, runner, fatal, .. } = self;
        let (own, location) = (self.own_error(), self.location_at("span.start"));
        let renamed = tokens
            .all
            .iter()
            .map(|it| (linked.display_name(it), it.terminal.to_string()))
            .filter(|it| it.0 != it.1);
        let renamed = String::from_iter(
            renamed.map(|(ours, theirs)| format!("\n        {ours:?} => Some({theirs:?}.into()),")),
        );
        let end = if self.is_before_0_20 { "EOF" } else { "Eof" };
        if self.is_before_0_20 {
            out.note(
                self.file.span,
                "as since LALRPOP 0.20, an error expects only the tokens that can really come",
            );
        }
        let invalid = match self.file.token_type {
            None => {
                "\n        None if span.start < span.end => lalrpop_util::ParseError::InvalidToken { location: span.start },"
            }
            Some(_) => "",
        };
        let (dropped, open, close) = match self.recovery {
            Some(_) => (
                format!(", dropped: impl IntoIterator<Item = ({ours}, YySpan)>"),
                "let error = ",
                format!(
                    ";\n    let dropped_tokens = dropped.into_iter().map(|(token, span)| {to_theirs}(token, span)).collect();
    lalrpop_util::ErrorRecovery {{ error, dropped_tokens }}"
                ),
            ),
            None => Default::default(),
        };
        out.line(format!(
            "
fn {converter}{generics}(error: YyError, token: Option<{ours}>{dropped}) -> {own} {{
    let expected = error.expected().iter().filter_map(|&name| match name {{
        \"end of input\" => None,{renamed}
        _ => Some(name.into()),
    }});
    let (span, expected) = (error.span(), expected.collect());
    {open}match token {{
        Some(token) => lalrpop_util::ParseError::UnrecognizedToken {{ token: {to_theirs}(token, span), expected }},{invalid}
        None => lalrpop_util::ParseError::Unrecognized{end} {{ location: {location}, expected }},
    }}{close}
}}"
        ));
        let mut generics = self.declared(&[failure]);
        let is_fallible = self
            .file
            .alternatives()
            .any(|(_, it)| it.action.as_ref().is_some_and(|it| it.is_fallible));
        if self.recovery.is_some() && (is_fallible || self.file.token_type.is_some()) {
            out.line(format!(
                "\nfn {fatal}{}(error: {failure}) -> {own} {{
    lalrpop_util::ErrorRecovery {{ error, dropped_tokens: Default::default() }}\n}}",
                angled(generics.clone())
            ));
        }
        if is_fallible {
            generics.push(self.item.clone());
            out.line(format!(
                "\n#[inline(always)]\nfn {runner}{}(action: impl FnOnce() -> {}) -> Result<{}, {own}> {{\n    action(){}\n}}",
                angled(generics),
                self.result(&self.item),
                self.item,
                self.recovery.as_ref().map_or(String::new(), |_| format!(".map_err({fatal})"))
            ));
        }
    }

    /// It has LALRPOP's name and parameters, since callers use it as a bound.
    fn triple_trait(&self) -> String {
        format!("__ToTriple{}", angled(self.generics().map(String::from).collect()))
    }

    fn triple_type(&self) -> String {
        format!("({0}, {1}, {0})", self.location, self.token)
    }

    /// The trait of what a lexer may yield.
    fn write_triple(&self, out: &mut Spec) {
        let (name, generics, result) = (
            self.triple_trait(),
            angled(self.generics().map(|it| self.bounded(it)).collect()),
            self.result(&self.triple_type()),
        );
        let (item, of_self, of_token) = match self.file.location {
            Some(_) => (self.triple_type(), "self", ""),
            None => (self.token.into(), "((), self, ())", ".map(|token| ((), token, ()))"),
        };
        out.line(format!(
            "
#[doc(hidden)]
#[allow(private_interfaces)]
pub trait __ToTriple{generics} {{
    fn to_triple(self) -> {result};
}}

#[allow(private_interfaces)]
impl{generics} {name} for {item} {{
    fn to_triple(self) -> {result} {{
        Ok({of_self})
    }}
}}

#[allow(private_interfaces)]
impl{generics} {name} for Result<{item}, {}> {{
    fn to_triple(self) -> {result} {{
        self{of_token}.map_err(|error| lalrpop_util::ParseError::User {{ error }})
    }}
}}",
            self.error
        ));
    }

    fn write_to_ours(
        &self,
        out: &mut Spec,
        tokens: &Tokens,
        linked: &Linked,
        generics: &str,
        ours: &str,
    ) {
        let result = self.result(&format!("(usize, {ours}, usize)"));
        out.line("\n#[inline]\n#[allow(unreachable_patterns)]");
        out.line(format!(
            "fn {}{generics}((start, token, end): {}) -> {result} {{",
            self.to_ours,
            self.triple_type()
        ));
        out.line("    let token = match token {");
        for token in &tokens.all {
            let Origin::Extern(conversion) = token.origin else { continue };
            let (pattern, value) = match &token.held {
                None => (conversion.spelled(), String::new()),
                Some(_) if holds_whole(token) => (conversion.pattern.join("_"), "(token)".into()),
                Some(_) => (conversion.spelled(), format!("({})", tuple(&conversion.variables()))),
            };
            out.from(token.span);
            out.line(format!("        {pattern} => YyToken::{}{value},", linked.variant(token)));
        }
        out.from(self.file.span);
        out.line(format!(
            "        _ => {{
            let (token, expected) = ((start, token, end), Default::default());
            return Err(lalrpop_util::ParseError::UnrecognizedToken {{ token, expected }});
        }}
    }};
    Ok(({}, token, {}))
}}",
            self.offset_of("start"),
            self.offset_of("end")
        ));
    }

    fn write_to_theirs(&self, out: &mut Spec, tokens: &Tokens, linked: &Linked, ours: &str) {
        let (name, triple) = (&self.to_theirs, self.triple_type());
        let generics = angled(self.declared(&[&triple, ours]));
        out.line(format!("\nfn {name}{generics}(token: {ours}, span: YySpan) -> {triple} {{\n    let token = match token {{"));
        for token in &tokens.all {
            let (binding, theirs) = match (&token.origin, &token.held) {
                (Origin::Lexer(number, Some(text)), None) => {
                    (String::new(), format!("Token({number}, {text:?})"))
                }
                (Origin::Lexer(number, _), _) => {
                    ("(text)".into(), format!("Token({number}, text)"))
                }
                (Origin::Extern(conversion), None) => (String::new(), conversion.spelled()),
                (Origin::Extern(_), _) if holds_whole(token) => ("(token)".into(), "token".into()),
                (Origin::Extern(conversion), _) => {
                    (format!("({})", tuple(&conversion.variables())), conversion.spelled())
                }
            };
            out.line(format!("        YyToken::{}{binding} => {theirs},", linked.variant(token)));
        }
        out.line(format!(
            "    }};\n    ({}, token, {})\n}}",
            self.location_at("span.start"),
            self.location_at("span.end")
        ));
    }

    /// A span has offsets, so any other `Location` has to be a number in disguise.
    fn write_places(&self, out: &mut Spec) {
        let Self { location, place, offset, .. } = self;
        let (argument, to_place, to_offset) = match location.as_str() {
            "usize" => return,
            "()" => ("_", String::new(), "0".into()),
            _ if PRIMITIVES.contains(&location.as_str()) => {
                ("at", format!("at as {location}"), "at as usize".into())
            }
            _ => {
                let note = format!(
                    "`{location}` has to convert from and into `u32`; if not, edit `{place}` and `{offset}`"
                );
                self.file.location.iter().for_each(|it| out.note(it.span, &note));
                let expect = "ok().expect(\"a location is a `u32`\")";
                let convert = "::core::convert::TryFrom";
                (
                    "at",
                    format!("{convert}::try_from(at as u32).{expect}"),
                    format!("<u32 as {convert}<_>>::try_from(at).{expect} as usize"),
                )
            }
        };
        let allowed = "#[inline]\n#[allow(clippy::all)]";
        out.line(format!(
            "\n{allowed}\nfn {place}({argument}: usize) -> {location} {{ {to_place} }}"
        ));
        out.line(format!(
            "\n{allowed}\nfn {offset}({argument}: {location}) -> usize {{ {to_offset} }}"
        ));
    }
}

/// Whether the variant of a token that holds something has the lexer's token itself.
fn holds_whole(token: &Token) -> bool {
    matches!(token.origin, Origin::Extern(it) if it.is_lossy || it.types.is_empty())
}

fn angled(names: Vec<String>) -> String {
    if names.is_empty() { String::new() } else { format!("<{}>", names.join(", ")) }
}
