//! The public functions and types of a module.

use super::params::{Lifetimes, arguments, declarations, list};
use super::writer::{Writer, put};
use super::{Method, Module, ParserPlan, ScannerPlan};
use anoa_base::code::ParamScope;
use anoa_rust as rust;
use anoa_rust::Type;

const ALL: [ParamScope; 3] = [ParamScope::Parser, ParamScope::Scanner, ParamScope::Both];
const OF_PARSER: [ParamScope; 2] = [ParamScope::Parser, ParamScope::Both];
const OF_SCANNER: [ParamScope; 2] = [ParamScope::Scanner, ParamScope::Both];

pub fn emit(out: &mut Writer, module: &Module) {
    if let Some(parser) = &module.parser {
        let entries = entries(module);
        let mut suffixes = Vec::new();
        for (number, &start) in parser.grammar.starts.iter().enumerate() {
            let mut suffix = rust::identifier(&format!("_{}", parser.grammar.name(start)));
            while suffixes.contains(&suffix)
                || suffix.ends_with("_recovering")
                || suffix == "_reader"
                || (suffix.ends_with("_tree") && parser.shapes().is_some())
            {
                suffix.push('_');
            }
            let plain = (number == 0).then_some("");
            for suffix in plain
                .into_iter()
                .chain((parser.grammar.starts.len() > 1).then_some(suffix.as_str()))
            {
                entries
                    .iter()
                    .for_each(|entry| emit_entry(out, module, parser, entry, number, suffix));
            }
            suffixes.push(suffix);
        }
        if let Method::Tables(tables) = &parser.method {
            emit_push_parser(out, module, parser, tables.compact.starts[0]);
        }
    }
    if let Some(scanner) = &module.scanner {
        emit_lexer(out, module, scanner);
    }
}

/// One way to hand input to the parser.
struct Entry {
    name: &'static str,
    /// What it parses, for its documentation.
    what: &'static str,
    argument: String,
    lifetimes: Lifetimes,
    scopes: &'static [ParamScope],
    source: String,
}

/// `input`, unless the spec has taken that name.
fn free_name(module: &Module, name: &str) -> String {
    let mut conditions = module.scanner.iter().flat_map(|scanner| &scanner.loaded.spec.conditions);
    let is_taken = module.params(&ALL).any(|param| param.name == name)
        || conditions.any(|condition| condition.name.value == name);
    if is_taken { format!("yy{name}") } else { name.to_owned() }
}

fn entries(module: &Module) -> Vec<Entry> {
    let mut entries = Vec::new();
    if let Some(scanner) = &module.scanner {
        for (name, what, argument, input) in inputs(module, scanner) {
            let source = new_scanner(module, input);
            entries.push(Entry {
                name,
                what,
                argument,
                lifetimes: Lifetimes::input(),
                scopes: &ALL,
                source,
            });
        }
    }
    let tokens = free_name(module, "tokens");
    entries.push(Entry {
        name: "yyparse",
        what: "the tokens of any scanner",
        argument: format!(
            "{tokens}: impl yyrt::IntoIterator<Item = impl yyrt::TokenItem<{}>>",
            module.token_type()
        ),
        lifetimes: module.token_lifetimes(),
        scopes: &OF_PARSER,
        source: format!("yyrt::Tokens::new({tokens})"),
    });
    entries
}

/// For text, and in a scanner of streams for a reader: the parsing function, what it reads, its
/// argument, and the scanner's input.
fn inputs(
    module: &Module,
    scanner: &ScannerPlan,
) -> Vec<(&'static str, &'static str, String, String)> {
    let (input, reader) = (free_name(module, "input"), free_name(module, "reader"));
    let argument = format!("{input}: &'input {}", scanner.text_type());
    if !scanner.is_stream() {
        return vec![("parse", "the input", argument, format!("yyrt::Borrowed::new({input})"))];
    }
    let bytes = if scanner.loaded.scanner.is_bytes { input } else { input + ".as_bytes()" };
    vec![
        ("parse", "the input", argument, format!("yyrt::Stream::new({bytes})")),
        (
            "parse_reader",
            "a stream",
            format!("{reader}: impl yyrt::Read + 'input"),
            format!("yyrt::Stream::new({reader})"),
        ),
    ]
}

fn new_scanner(module: &Module, input: String) -> String {
    let arguments = list([input, arguments(module.params(&[ParamScope::Scanner]))]);
    format!("yyrt::Scanner(YyRules::new({arguments}))")
}

fn emit_entry(
    out: &mut Writer,
    module: &Module,
    parser: &ParserPlan,
    entry: &Entry,
    start: usize,
    suffix: &str,
) {
    let Entry { name, what, argument, scopes, source, .. } = entry;
    let result = parser.grammar.type_of(parser.grammar.starts[start]);
    let lifetimes = Lifetimes::of(module.params(scopes).map(|param| &param.ty).chain([result]))
        .and(entry.lifetimes.clone());
    let (params, result) = (
        list([argument.clone(), declarations(module.params(scopes), |param| &param.ty)]),
        Type::text(result),
    );
    let name = match name.split_once('_') {
        Some((parse, reader)) => format!("{parse}{suffix}_{reader}"),
        None => format!("{name}{suffix}"),
    };
    let call = |yyerror: &str| {
        let parser = format!("YyParser::new({})", arguments(module.params(&[ParamScope::Parser])));
        format!(
            "{parser}.start_{start}(\n{source},\n{},\n{yyerror},\n)",
            module.construct("YyShared", ParamScope::Both, "")
        )
    };
    out.item();
    put!(
        out,
        "/// Parses {what}, up to its first error.
        #[inline]
        pub fn {name}{lifetimes}({params}) -> yyrt::Result<{result}, Error> {{
            {}
        }}",
        call("yyrt::None")
    );
    out.item();
    put!(out, "/// Parses {what}, and hands each error to `yyerror`. `None` if the parser could not recover.
        pub fn {name}_recovering{lifetimes}({params}, mut yyerror: impl yyrt::FnMut(Error)) -> yyrt::Option<{result}> {{
            {}.ok()
        }}", call("yyrt::Some(&mut yyerror)"));
    if let (Method::Tables(tables), Some(shapes), "parse") =
        (&parser.method, parser.shapes(), entry.name)
    {
        out.item();
        put!(
            out,
            "/// Makes the syntax tree of any input. It holds every byte, and all errors.
            pub fn {name}_tree{lifetimes}({params}) -> yyrt::Tree<'input, tree::Kind> {{
                yyrt::parse_tree::<_, _, _, {}>(
                    YyParser::new({}),
                    {},
                    {source},
                    [{}, {}],
                    &YY_SHAPES,
                    {},
                )
            }}",
            !parser.actions().is_empty(),
            arguments(module.params(&[ParamScope::Parser])),
            module.construct("YyShared", ParamScope::Both, ""),
            tables.compact.starts[start],
            shapes.roots[start],
            free_name(module, "input"),
        );
    }
}

fn emit_push_parser(out: &mut Writer, module: &Module, parser: &ParserPlan, start_state: usize) {
    let (lifetimes, start) = (parser.lifetimes(module), parser.grammar.starts[0]);
    out.item();
    put!(
        out,
        "/// A parser that is handed its tokens one at a time.
        pub struct PushParser{lifetimes}(yyrt::Push<YyParser{lifetimes}>);"
    );
    out.item();
    put!(
        out,
        "impl{lifetimes} PushParser{lifetimes} {{
        /// A parser that has seen no token yet.
        #[inline]
        pub fn new({}) -> Self {{
            Self(yyrt::Push::new(YyParser::new({}), {}, {start_state}))
        }}

        /// Parses as far as this token allows. After an error the parser recovers if it can.
        pub fn push(&mut self, yytoken: impl yyrt::TokenItem<{}>) -> yyrt::Result<(), Error> {{
            self.0.push(yytoken)
        }}

        /// Ends the input.
        #[inline]
        pub fn finish(self) -> yyrt::Result<{}, Error> {{
            self.0.finish().map(|mut yyparser| {})
        }}
        }}",
        declarations(module.params(&OF_PARSER), |param| &param.stored),
        arguments(module.params(&[ParamScope::Parser])),
        module.construct("YyShared", ParamScope::Both, ""),
        module.token_type(),
        Type::text(parser.grammar.type_of(start)),
        parser.stacks().pop("yyparser", parser.grammar.type_of(start)),
    );
}

fn emit_lexer(out: &mut Writer, module: &Module, scanner: &ScannerPlan) {
    let lifetimes = scanner.lifetimes(module);
    let item = format!("yyrt::Result<({}, Span), Error>", module.token_type());
    out.item();
    put!(
        out,
        "/// The scanner: an iterator over tokens with their spans. It goes on after an error.
        pub struct Lexer{lifetimes} {{
            scanner: yyrt::Scanner<YyRules{lifetimes}>,
            shared: {},
        }}",
        module.shared_type()
    );
    out.item();
    put!(out, "impl{lifetimes} Lexer{lifetimes} {{");
    for (name, (_, what, argument, input)) in
        ["new", "from_reader"].into_iter().zip(inputs(module, scanner))
    {
        put!(
            out,
            "/// A scanner at the start of {what}.
            #[inline]
            pub fn {name}({}) -> Self {{
                Self {{
                    scanner: {},
                    shared: {},
                }}
            }}",
            list([argument, declarations(module.params(&OF_SCANNER), |param| &param.stored)]),
            new_scanner(module, input),
            module.construct("YyShared", ParamScope::Both, ""),
        );
        out.blank_line();
    }
    if scanner.echoes() {
        put!(
            out,
            "/// Makes the scanner echo to `yyout`, and not to standard output.
            pub fn echo_to(mut self, yyout: impl yyrt::Write + 'input) -> Self {{
                self.scanner.0.yy.yyout = yyrt::Output::new(yyout);
                self
            }}"
        );
        out.blank_line();
    }
    put!(
        out,
        "/// The next token, or `None` at the end of the input.
        #[inline]
        pub fn yylex(&mut self) -> yyrt::Option<{item}> {{
            self.scanner.yylex(&mut self.shared)
        }}
        }}"
    );
    out.item();
    put!(
        out,
        "impl{lifetimes} yyrt::Iterator for Lexer{lifetimes} {{
        type Item = {item};

        #[inline]
        fn next(&mut self) -> yyrt::Option<Self::Item> {{
            self.yylex()
        }}
        }}"
    );
}
