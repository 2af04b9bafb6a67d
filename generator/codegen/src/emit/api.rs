//! The public functions and types of a module.

use super::params::{Lifetimes, arguments, declarations, list};
use super::writer::{Writer, put};
use super::{Method, Module, ParserPlan, ScannerPlan};
use crate::link::names::{Function, Input, Output};
use anoa_base::code::ParamScope;
use anoa_rust::Type;

const ALL: [ParamScope; 3] = [ParamScope::Parser, ParamScope::Scanner, ParamScope::Both];
const OF_PARSER: [ParamScope; 2] = [ParamScope::Parser, ParamScope::Both];
const OF_SCANNER: [ParamScope; 2] = [ParamScope::Scanner, ParamScope::Both];

pub fn emit(out: &mut Writer, module: &Module) {
    if let Some(parser) = &module.parser {
        module
            .interface
            .names
            .functions
            .iter()
            .for_each(|it| emit_function(out, module, parser, it));
        if let Method::Tables(tables) = &parser.method {
            emit_push_parser(out, module, parser, tables.compact.starts[0]);
        }
    }
    if let Some(scanner) = &module.scanner {
        emit_lexer(out, module, scanner);
    }
}

/// How a function gets its input.
struct Entry {
    /// What it reads, for its documentation.
    what: &'static str,
    argument: String,
    lifetimes: Lifetimes,
    scopes: &'static [ParamScope],
    /// The expression that gives the tokens.
    source: String,
    /// Unless the tokens come from an iterator: the scanner's input, as an expression and a type.
    input: Option<[String; 2]>,
}

/// `input`, unless the spec has taken that name.
fn free_name(module: &Module, name: &str) -> String {
    let mut conditions = module.scanner.iter().flat_map(|scanner| &scanner.loaded.spec.conditions);
    let is_taken = module.params(&ALL).any(|param| param.name == name)
        || conditions.any(|condition| condition.name.value == name);
    if is_taken { format!("yy{name}") } else { name.to_owned() }
}

fn entry(module: &Module, input: Input) -> Entry {
    let Some(scanner) = module.scanner.as_ref().filter(|_| input != Input::Tokens) else {
        let (tokens, item) = (free_name(module, "tokens"), module.token_type());
        return Entry {
            what: "the tokens of any scanner",
            argument: format!(
                "{tokens}: impl yyrt::IntoIterator<Item = impl yyrt::TokenItem<{item}>>"
            ),
            lifetimes: module.token_lifetimes(),
            scopes: &OF_PARSER,
            source: format!("yyrt::Tokens::new({tokens})"),
            input: None,
        };
    };
    let name = free_name(module, if input == Input::Reader { "reader" } else { "input" });
    let (what, argument) = match input {
        Input::Reader => ("a stream", format!("{name}: impl yyrt::Read + 'input")),
        _ => ("the input", format!("{name}: &'input {}", scanner.text_type())),
    };
    let is_text = input == Input::Text && !scanner.loaded.scanner.is_bytes;
    let input = match scanner.is_stream() {
        false => format!("yyrt::Borrowed::new({name})"),
        true if is_text => format!("yyrt::Stream::new({name}.as_bytes())"),
        true => format!("yyrt::Stream::new({name})"),
    };
    let holder = if scanner.is_stream() { "Stream" } else { "Borrowed" };
    let ty = format!("yyrt::{holder}<'input, {}>", scanner.text_type());
    let arguments = list([input.clone(), arguments(module.params(&[ParamScope::Scanner]))]);
    let source = format!("yyrt::Scanner(YyRules::new({arguments}))");
    Entry {
        what,
        argument,
        lifetimes: Lifetimes::input(),
        scopes: &ALL,
        source,
        input: Some([input, ty]),
    }
}

fn emit_function(out: &mut Writer, module: &Module, parser: &ParserPlan, function: &Function) {
    let Function { ref name, start, input, output, .. } = *function;
    let Entry { what, argument, lifetimes, scopes, source, input: scanned } = entry(module, input);
    let result = parser.grammar.type_of(parser.grammar.starts[start]);
    let lifetimes =
        Lifetimes::of(module.params(scopes).map(|param| &param.ty).chain([result])).and(lifetimes);
    let params = list([argument, declarations(module.params(scopes), |param| &param.ty)]);
    let result = Type::text(result);
    let new = format!("YyParser::new({})", arguments(module.params(&[ParamScope::Parser])));
    let shared = module.construct("YyShared", ParamScope::Both, "");
    let run = |source: &str, yyerror: &str| {
        format!("{new}.start_{start}(\n{source},\n{shared},\n{yyerror},\n)")
    };
    let call = |yyerror: &str| match &scanned {
        Some([input, _]) => format!(
            "yy_parse_{start}({})",
            list([input.clone(), arguments(module.params(scopes)), yyerror.into()])
        ),
        None => run(&source, yyerror),
    };
    let mut all = module.interface.names.functions.iter();
    let first =
        all.find(|it| it.start == start && it.input != Input::Tokens && it.output != Output::Tree);
    if let Some([_, ty]) = scanned.as_ref().filter(|_| first.is_some_and(|it| it.name == *name)) {
        let scanner = list(["yyinput".into(), arguments(module.params(&[ParamScope::Scanner]))]);
        out.item();
        put!(
            out,
            "// Not generic, so that the parser is compiled here and once, and not again for each caller.
            #[inline(never)]
            fn yy_parse_{start}{lifetimes}({}, yyerror: yyrt::Option<&mut dyn yyrt::FnMut(Error)>) -> yyrt::Result<{result}, Error> {{
                {}
            }}",
            list([format!("yyinput: {ty}"), declarations(module.params(scopes), |param| &param.ty)]),
            run(&format!("yyrt::Scanner(YyRules::new({scanner}))"), "yyerror")
        );
    }
    out.item();
    match (output, &parser.method, parser.shapes()) {
        (Output::Tree, Method::Tables(tables), Some(shapes)) => put!(
            out,
            "/// Makes the syntax tree of any input. It holds every byte, and all errors.
            pub fn {name}{lifetimes}({params}) -> yyrt::Tree<'input, tree::Kind> {{
                yyrt::parse_tree::<_, _, _, {}>(
                    {new},
                    {shared},
                    {source},
                    [{}, {}],
                    &YY_SHAPES,
                    {},
                )
            }}",
            parser.has_tree_with_actions(),
            tables.compact.starts[start],
            shapes.roots[start],
            free_name(module, "input"),
        ),
        (Output::Tree, ..) => unreachable!("only tables make a tree, and then they have its shapes"),
        (Output::Recovering, ..) => put!(
            out,
            "/// Parses {what}, and hands each error to `yyerror`. `None` if the parser could not recover.
            pub fn {name}{lifetimes}({params}, mut yyerror: impl yyrt::FnMut(Error)) -> yyrt::Option<{result}> {{
                {}.ok()
            }}",
            call("yyrt::Some(&mut yyerror)")
        ),
        (Output::UpToFirstError, ..) => put!(
            out,
            "/// Parses {what}, up to its first error.
            #[inline]
            pub fn {name}{lifetimes}({params}) -> yyrt::Result<{result}, Error> {{
                {}
            }}",
            call("yyrt::None")
        ),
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
    let from_reader = scanner.is_stream().then_some(("from_reader", Input::Reader));
    for (name, input) in [("new", Input::Text)].into_iter().chain(from_reader) {
        let Entry { what, argument, source, .. } = entry(module, input);
        put!(
            out,
            "/// A scanner at the start of {what}.
            #[inline]
            pub fn {name}({}) -> Self {{
                Self {{
                    scanner: {source},
                    shared: {},
                }}
            }}",
            list([argument, declarations(module.params(&OF_SCANNER), |param| &param.stored)]),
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
