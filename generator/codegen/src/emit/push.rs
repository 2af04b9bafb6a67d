//! The parsers that are handed their input: a `PushParser` its tokens, and a `Feeder` its bytes.

use super::api::{ALL, OF_PARSER, new_rules, new_shared, token_item};
use super::params::{arguments, declarations};
use super::writer::{Writer, put};
use super::{Module, ParserPlan};
use anoa_base::code::ParamScope;
use anoa_rust::Type;

pub fn emit_push_parser(
    out: &mut Writer,
    module: &Module,
    parser: &ParserPlan,
    start_state: usize,
) {
    let (name, error) = (module.own("PushParser"), module.error_type());
    let (inner, start) = (module.owning(parser.generics(module)), parser.grammar.starts[0]);
    let generics = inner.clone().with_last(None);
    let (push, finish) = match module.failure() {
        Some(_) => (
            "push_keeping(yytoken, |yyshared| &yyshared.yyfailures)",
            format!(
                "finish_or(|yy1, yyshared| {})",
                module.converted("&yyshared.yyfailures", "yy1")
            ),
        ),
        None => ("push(yytoken)", "finish()".into()),
    };
    out.item();
    put!(
        out,
        "/// A parser that is handed its tokens one at a time.
        pub struct {name}{generics:#}(yyrt::Push<YyParser{inner}>);"
    );
    out.item();
    put!(
        out,
        "impl{generics:#} {name}{generics} {{
        /// A parser that has seen no token yet.
        #[inline]
        pub fn new({}) -> Self {{
            Self(yyrt::Push::new(YyParser::new({}), {}, {start_state}))
        }}

        /// Parses as far as this token allows. After an error the parser recovers if it can.
        pub fn push(&mut self, yytoken: {}) -> yyrt::Result<(), {error}> {{
            self.0.{push}{}
        }}

        /// Ends the input.
        #[inline]
        pub fn finish(self) -> yyrt::Result<{}, {error}> {{
            self.0.{finish}.map(|mut yyparser| {})
        }}
        }}",
        declarations(module.params(&OF_PARSER), |param| &param.stored),
        arguments(module.params(&[ParamScope::Parser])),
        new_shared(module, "yyrt::Default::default()"),
        token_item(module),
        module.conversion("&self.0.shared().yyfailures"),
        Type::text(parser.grammar.type_of(start)),
        parser.stacks().pop("yyparser", parser.grammar.type_of(start)),
    );
}

pub fn emit_feeder(out: &mut Writer, module: &Module, parser: &ParserPlan, start_state: usize) {
    const MAX_TOKEN: usize = 64 << 20;
    let Some(scanner) = &module.scanner else { return };
    let (name, error) = (module.own("Feeder"), module.error_type());
    let of_parser = module.owning(parser.generics(module));
    let of_rules =
        module.owning(scanner.generics(module)).with_supply(Some("yyrt::Pieces<'static>"));
    let generics = of_parser.clone().and(of_rules.clone()).with_last(None);
    let limit = scanner.loaded.spec.options.max_token.as_ref().map_or(MAX_TOKEN, |it| it.value);
    let (ty, stacks) = (parser.grammar.type_of(parser.grammar.starts[0]), parser.stacks());
    let result = format!("yyrt::Result<yyrt::Option<{}>, {error}>", Type::text(ty));
    let conversion = module.conversion("&self.0.shared().yyfailures");
    out.item();
    put!(
        out,
        "/// A scanner and a parser that are handed the input in pieces, which may be cut anywhere.
        pub struct {name}{generics:#}(yyrt::Feed<YyParser{of_parser}, YyRules{of_rules}>);"
    );
    out.item();
    put!(
        out,
        "impl{generics:#} {name}{generics} {{
        /// A feeder that has seen no byte yet.
        pub fn new({}) -> Self {{
            Self(yyrt::Feed::new(
                {},
                YyParser::new({}),
                {},
                {start_state},
            ))
        }}

        /// Parses as far as the bytes allow, or until an action says `yyaccept!`. The next call then starts a new parse on
        /// those that are left. After an error the parser recovers if it can.
        pub fn feed(&mut self, bytes: &[u8]) -> {result} {{
            self.0.feed(bytes).map(|yy1| yy1.map(Self::yy_value)){conversion}
        }}

        /// Ends the input, and gives the next value. `None` if no token has come since the last.
        pub fn finish(&mut self) -> {result} {{
            self.0.finish().map(|yy1| yy1.map(Self::yy_value)){conversion}
        }}

        /// After a value, the bytes that are left.
        pub fn remainder(&self) -> &[u8] {{
            self.0.remainder(|yy1| &yy1.yy.yycore)
        }}

        /// Takes away the first `count` of those, or all if there are fewer.
        pub fn consume(&mut self, count: usize) {{
            self.0.consume(count)
        }}

        fn yy_value(yyparser: &mut YyParser{of_parser}) -> {} {{
            let yyvalue = {};
            {}yyvalue
        }}
        }}",
        declarations(module.params(&ALL), |param| &param.stored),
        new_rules(module, &format!("yyrt::Fed::open().limited({limit})")),
        arguments(module.params(&[ParamScope::Parser])),
        new_shared(module, "yyrt::Default::default()"),
        Type::text(ty),
        stacks.pop("yyparser", ty),
        stacks.clear("yyparser"),
    );
}
