//! The public functions and types of a module.

use super::generics::Generics;
use super::params::{arguments, declarations, list};
use super::writer::{Writer, put};
use super::{Method, Module, ParserPlan, ScannerPlan};
use anoa_base::code::ParamScope;
use anoa_link::names::{Function, Input, Output};
use anoa_rust::Type;

pub const ALL: [ParamScope; 3] = [ParamScope::Parser, ParamScope::Scanner, ParamScope::Both];
pub const OF_PARSER: [ParamScope; 2] = [ParamScope::Parser, ParamScope::Both];
const OF_SCANNER: [ParamScope; 2] = [ParamScope::Scanner, ParamScope::Both];

pub fn emit(out: &mut Writer, module: &Module) {
    if let Some(parser) = &module.parser {
        module
            .interface
            .names
            .functions
            .iter()
            .for_each(|it| emit_function(out, module, parser, it));
        if let Method::Tables(tables, _) = &parser.method
            && module.interface.names.types.contains(&"PushParser")
        {
            super::push::emit_push_parser(out, module, parser, tables.compact.starts[0]);
            if module.interface.names.types.contains(&"Feeder") {
                super::push::emit_feeder(out, module, parser, tables.compact.starts[0]);
            }
        }
    }
    if let Some(scanner) = &module.scanner {
        emit_lexer(out, module, scanner);
    }
}

/// How a function gets its input.
struct Entry<'a> {
    /// What it reads, for its documentation.
    what: &'static str,
    argument: String,
    generics: Generics<'a>,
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

/// What the caller may hand over for a token.
pub fn token_item(module: &Module) -> String {
    match module.failure() {
        Some(_) => {
            format!("impl yyrt::own::Item<{}, {}>", module.token_type(), module.failures_type())
        }
        None => format!("impl yyrt::TokenItem<{}>", module.token_type()),
    }
}

fn new_scanner(module: &Module, input: &str) -> String {
    format!("yyrt::Scanner({})", new_rules(module, input))
}

/// The scanner's rules at the start of `input`.
pub fn new_rules(module: &Module, input: &str) -> String {
    let arguments = list([input.into(), arguments(module.params(&[ParamScope::Scanner]))]);
    let types = module.scanner.as_ref().map(|it| it.generics(module).turbofish());
    format!("YyRules{}::new({arguments})", types.unwrap_or_default())
}

/// A `YyShared`. If it has failures, they are these.
pub fn new_shared(module: &Module, failures: &str) -> String {
    let field = module.failure().map_or(String::new(), |_| format!("yyfailures: {failures}, "));
    module.construct("YyShared", ParamScope::Both, &field)
}

fn entry<'a>(module: &Module<'a>, input: Input) -> Entry<'a> {
    let Some(scanner) = module.scanner.as_ref().filter(|_| input != Input::Tokens) else {
        let tokens = free_name(module, "tokens");
        return Entry {
            what: "the tokens of any scanner",
            argument: format!("{tokens}: impl yyrt::IntoIterator<Item = {}>", token_item(module)),
            generics: module.token_generics(),
            scopes: &OF_PARSER,
            source: match module.failure() {
                Some(_) => format!("yyrt::Tokens::keeping({tokens}, yyfailures)"),
                None => format!("yyrt::Tokens::new({tokens})"),
            },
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
        true if !scanner.takes_readers() => format!("yyrt::Fed::whole({name})"),
        true if input == Input::Reader => scanner.limited(&format!("yyrt::Stream::new({name})")),
        true if is_text => format!("yyrt::Stream::new({name}.as_bytes())"),
        true => format!("yyrt::Stream::new({name})"),
    };
    let ty = scanner.usual_input_type();
    Entry {
        what,
        argument,
        generics: module.generics_in([]).and_input(),
        scopes: &ALL,
        source: new_scanner(module, &input),
        input: Some([input, ty]),
    }
}

fn emit_function(out: &mut Writer, module: &Module, parser: &ParserPlan, function: &Function) {
    let Function { ref name, start, input, output, .. } = *function;
    let Entry { what, argument, generics, scopes, source, input: scanned } = entry(module, input);
    let result = parser.grammar.type_of(parser.grammar.starts[start]);
    let own = module.generics_in(module.params(scopes).map(|param| &param.ty).chain([result]));
    let generics = generics.and(own).and(module.failure_generics()).and_declared(|_| true).closed();
    let params = declarations(module.params(scopes), |param| &param.ty);
    let (result, error) = (Type::text(result), module.own("Error"));
    let text = parser.text_type(module).map(|ty| (free_name(module, "input"), ty));
    let new = |text: Option<&str>| {
        let arguments = arguments(module.params(&[ParamScope::Parser]));
        let arguments = list([arguments].into_iter().chain(text.map(String::from)));
        format!("YyParser{}::new({arguments})", parser.generics(module).turbofish())
    };
    let shared = new_shared(module, "yyfailures");
    let run = |text: Option<&str>, source: &str, yyerror: &str| {
        format!("{}.start_{start}(\n{source},\n{shared},\n{yyerror},\n)", new(text))
    };
    let call = |yyerror: &str| {
        let Some([input, _]) = &scanned else { return run(None, &source, yyerror) };
        let all = [input.clone(), arguments(module.params(scopes))].into_iter();
        let all = all.chain(text.iter().map(|(name, _)| name.clone()));
        let all = all.chain(module.failure().map(|_| "yyfailures".into()));
        format!("yy_parse_{start}{}({}, {yyerror})", generics.turbofish(), list(all))
    };
    let mut all = module.interface.names.functions.iter();
    let first = all.find(|it| {
        it.start == start && it.input != Input::Tokens && it.output == Output::UpToFirstError
    });
    if let Some([_, ty]) = scanned.as_ref().filter(|_| first.is_some_and(|it| it.name == *name)) {
        let all = [format!("yyinput: {ty}"), params.clone()].into_iter();
        let all = all.chain(text.iter().map(|(_, ty)| format!("yytext: {ty}")));
        let all =
            all.chain(module.failure().map(|_| format!("yyfailures: &{}", module.failures_type())));
        out.item();
        put!(
            out,
            "// Not generic, so that the parser is compiled here and once, and not again for each caller.
            #[inline(never)]
            fn yy_parse_{start}{generics:#}({}, yyerror: yyrt::Option<&mut dyn yyrt::FnMut({error})>) -> yyrt::Result<{result}, {error}> {{
                {}
            }}",
            list(all),
            run(text.as_ref().map(|_| "yytext"), &new_scanner(module, "yyinput"), "yyerror")
        );
    }
    let offset = free_name(module, "offset");
    let cursor =
        if output == Output::Completion { format!("{offset}: usize") } else { String::new() };
    let head =
        format!("pub fn {}{generics:#}({}", module.own(name), list([argument, cursor, params]));
    let failures = |constructor: &str| {
        let ty = module.failure().map(|_| module.failures_type());
        ty.map_or(String::new(), |ty| format!("let yyfailures: &{ty} = &{constructor}();\n"))
    };
    let (no_failures, error) = (failures("yyrt::Default::default"), module.error_type());
    out.item();
    match (output, &parser.method, parser.shapes()) {
        (Output::Tree | Output::Completion, Method::Tables(tables, _), Some(shapes)) => {
            let (input, kind) = (free_name(module, "input"), module.own("tree") + "::Kind");
            let (about, result, function, last) = match output {
                Output::Tree => (
                    "Makes the syntax tree of any input. It holds every byte, and all errors.".into(),
                    format!("Tree<'input, {kind}>"),
                    "parse_tree",
                    format!("&YY_SHAPES,\n{input}"),
                ),
                _ => (
                    format!("What could stand at the byte `{offset}` of any input."),
                    format!("Completion<{kind}>"),
                    "complete",
                    format!("(&YY_SHAPES, &YY_STARTERS),\n({input}, {offset})"),
                ),
            };
            put!(
                out,
                "/// {about}
                {head}) -> yyrt::{result} {{
                    {}yyrt::{function}::<_, _, _, {}>(
                        {},
                        {shared},
                        {},
                        [{}, {}],
                        {last},
                    )
                }}",
                failures("yyrt::own::Failures::for_tree"),
                parser.has_tree_with_actions(),
                new(text.as_ref().map(|(name, _)| name.as_str())),
                parser.retagged(&source),
                tables.compact.starts[start],
                shapes.roots[start],
            )
        }
        (Output::Tree | Output::Completion, ..) => unreachable!("only tables make a tree, and then they have its shapes"),
        (Output::Recovering, ..) => put!(
            out,
            "/// Parses {what}, and hands each error to `yyerror`. `None` if the parser could not recover.
            {head}, mut yyerror: impl yyrt::FnMut({error})) -> yyrt::Option<{result}> {{
                {no_failures}{}.ok()
            }}",
            call(&match module.failure() {
                Some(_) => format!("yyrt::Some(&mut |yy1| yyerror({}))", module.converted("yyfailures", "yy1")),
                None => "yyrt::Some(&mut yyerror)".into(),
            })
        ),
        (Output::UpToFirstError, ..) => put!(
            out,
            "/// Parses {what}, up to its first error.
            #[inline]
            {head}) -> yyrt::Result<{result}, {error}> {{
                {no_failures}{}{}
            }}",
            call("yyrt::None"),
            module.conversion("yyfailures")
        ),
    }
}

fn emit_lexer(out: &mut Writer, module: &Module, scanner: &ScannerPlan) {
    let supply =
        if scanner.takes_readers() { "yyrt::Reader<'input>" } else { "yyrt::Pieces<'input>" };
    let inner = module.owning(scanner.generics(module)).with_supply(Some(supply));
    let (lexer, generics) =
        (module.own("Lexer"), inner.clone().with_last(None).with_supply(None).and_input());
    // An `Item` may be a private type only in an `impl` whose head has that too.
    let [declared, used] = ["YyE = ", ""].map(|name| {
        let last = module.failure().map(|_| format!("{name}{}", module.error_type()));
        generics.clone().with_last(last.map(|it| [it.clone(), it]))
    });
    let [marker, new_marker] = ["yyrt::PhantomData<fn() -> YyE>", "yyrt::PhantomData"]
        .map(|it| module.failure().map_or(String::new(), |_| format!("\nmarker: {it},")));
    let (token, span) = (module.token_type(), module.own("Span"));
    let item = format!("yyrt::Result<({token}, {span}), {}>", module.error_type());
    out.item();
    put!(
        out,
        "/// The scanner: an iterator over tokens with their spans. It goes on after an error.
        pub struct {lexer}{declared:#} {{
            scanner: yyrt::Scanner<YyRules{inner}>,
            shared: YyShared{},{marker}
        }}",
        module.owning(module.shared_generics())
    );
    out.item();
    put!(out, "impl{generics:#} {lexer}{generics} {{");
    let from_reader = scanner.takes_readers().then_some(("from_reader", Input::Reader));
    for (name, input) in [("new", Input::Text)].into_iter().chain(from_reader) {
        let Entry { what, argument, source, .. } = entry(module, input);
        put!(
            out,
            "/// A scanner at the start of {what}.
            #[inline]
            pub fn {name}({}) -> Self {{
                Self {{
                    scanner: {source},
                    shared: {},{new_marker}
                }}
            }}",
            list([argument, declarations(module.params(&OF_SCANNER), |param| &param.stored)]),
            new_shared(module, "yyrt::Default::default()"),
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
    let conversion = module.conversion("&self.shared.yyfailures");
    let conversion =
        module.failure().map_or(String::new(), |_| format!(".map(|yy1| yy1{conversion})"));
    put!(
        out,
        "/// The next token, or `None` at the end of the input.
        #[inline]
        pub fn yylex(&mut self) -> yyrt::Option<{item}> {{
            self.scanner.yylex(&mut self.shared){conversion}
        }}
        }}"
    );
    out.item();
    put!(
        out,
        "impl{generics:#} yyrt::Iterator for {lexer}{used} {{
        type Item = {item};

        #[inline]
        fn next(&mut self) -> yyrt::Option<Self::Item> {{
            self.yylex()
        }}
        }}"
    );
}
