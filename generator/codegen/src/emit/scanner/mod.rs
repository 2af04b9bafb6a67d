//! The scanner: `yy`, the implementation of the runtime's `Rules`, and the automaton.

mod actions;
mod direct;
mod tables;

use super::generics::Generics;
use super::params::{self, declarations, list};
use super::writer::{Writer, put};
use super::{Module, ScannerPlan};
use anoa_base::code::{Code, ParamScope};
use anoa_base::math::CollectVec;
use anoa_link::LoadedScanner;
use anoa_rust::{Binding, Type};

impl ScannerPlan<'_> {
    pub(super) fn calls(&self, method: &str) -> bool {
        self.loaded.code.calls(method)
    }

    pub(super) fn is_stream(&self) -> bool {
        self.loaded.spec.options.buffering().is_some()
    }

    pub(super) fn takes_readers(&self) -> bool {
        self.loaded.spec.options.stream
    }

    fn is_fed(&self) -> bool {
        self.loaded.spec.options.feed.is_some()
    }

    /// A stream's `input`, with the spec's limit.
    pub(super) fn limited(&self, input: &str) -> String {
        let limit = self.loaded.spec.options.max_token.as_ref();
        limit.map_or(input.into(), |limit| format!("{input}.limited({})", limit.value))
    }

    fn echoes_unmatched(&self) -> bool {
        self.loaded.spec.options.echoes_unmatched == Some(true)
    }

    pub(super) fn echoes(&self) -> bool {
        self.echoes_unmatched() || self.calls("echo")
    }

    /// For each action, and then the `%user-action`: whether it may give the match of a rule that ignores case.
    pub(super) fn caseless_actions(&self) -> Vec<bool> {
        let LoadedScanner { scanner, code, .. } = self.loaded;
        let mut caseless = scanner.caseless_actions(code.actions.len());
        caseless.push(caseless.contains(&true));
        code.all_actions()
            .zip(caseless)
            .map(|(action, is)| is && action.facts.mentions("yytext"))
            .collect_vec()
    }

    /// The `%field`s that a rewind clones, if there can be one.
    fn rewound_fields(&self, module: &Module) -> Option<&[Binding]> {
        let parser = module.parser.as_ref()?;
        let may_repair = parser.loaded.spec.settings.may_repair();
        (may_repair && self.loaded.may_rewind(&parser.grammar, module.token_names()))
            .then_some(&self.loaded.code.fields)
    }

    pub(super) fn needs_std(&self) -> bool {
        self.takes_readers() || self.echoes()
    }

    pub(super) fn text_type(&self) -> &str {
        if self.loaded.scanner.is_bytes { "[u8]" } else { "str" }
    }

    /// The input of all but a `Feeder`.
    pub(super) fn usual_input_type(&self) -> String {
        let holder = match self.is_stream() {
            true if self.takes_readers() => "Stream",
            true => "Fed",
            false => "Borrowed",
        };
        format!("yyrt::{holder}<'input, {}>", self.text_type())
    }

    /// A `Feeder` is `Send`, so its scanner cannot be of the type that holds a reader.
    fn input_type(&self) -> String {
        match self.is_fed() {
            true => format!("yyrt::Buffered<{}, YyS>", self.text_type()),
            false => self.usual_input_type(),
        }
    }

    /// Those of `yy`.
    fn state_generics<'a>(&self, module: &Module<'a>) -> Generics<'a> {
        let fields = module.generics_in(self.loaded.code.fields.iter().map(|field| &field.ty));
        let own = if self.is_fed() { fields.and_any_supply() } else { fields.and_input() };
        own.and(module.token_generics()).closed()
    }

    pub(super) fn generics<'a>(&self, module: &Module<'a>) -> Generics<'a> {
        let code = &self.loaded.code;
        let params = module.params(&[ParamScope::Scanner, ParamScope::Both]);
        let values = code.fields.iter().filter_map(|field| Some(&field.value.as_ref()?.1));
        let own = module
            .generics_in(params.map(|param| &param.stored))
            .and_those_of(code.all_actions().map(|action| &action.facts).chain(values));
        module.keeping(self.state_generics(module).and(own).closed())
    }
}

pub fn emit(out: &mut Writer, module: &Module, scanner: &ScannerPlan) {
    for (number, name) in module.interface.names.conditions.iter().enumerate() {
        out.item();
        put!(out, "const {name}: yyrt::Condition = yyrt::Condition::new({number});");
    }
    emit_state(out, module, scanner);
    let generics = scanner.generics(module);
    out.item();
    let state = format!("yy: YyState{},", scanner.state_generics(module));
    params::emit_struct(out, module, "YyRules", &generics, ParamScope::Scanner, &state);
    out.item_with_actions();
    put!(out, "impl{generics:#} YyRules{generics} {{");
    emit_constructor(out, module, scanner);
    actions::emit_functions(out, module, scanner);
    put!(out, "}}");
    emit_rules(out, module, scanner);

    out.item();
    put!(out, "mod yy_scanner {{\nuse ::anoa_runtime::v1::*;");
    out.blank_line();
    tables::emit(out, scanner, module.parser.as_ref().map(|it| &it.grammar));
    let kinds = actions::tabled_kinds(module, scanner);
    if !kinds.is_empty() {
        out.comment("For each action that only gives a token, its kind.");
        super::tables::emit_numbers(out, "KINDS", &kinds);
    }
    if let Some(plan) = &scanner.direct {
        direct::emit(out, scanner, plan);
    }
    put!(out, "}}");
}

fn emit_state(out: &mut Writer, module: &Module, scanner: &ScannerPlan) {
    let (generics, token, input) =
        (scanner.state_generics(module), module.token_type(), scanner.input_type());
    let core = format!("yyrt::Core<{input}, {token}>");
    out.item();
    put!(
        out,
        "// The `yy` of the scanner's actions.\nstruct YyState{generics:#} {{\nyycore: {core},"
    );
    if scanner.echoes() {
        put!(out, "yyout: yyrt::Output<'input>,");
    }
    for field in &scanner.loaded.code.fields {
        put!(out, "{}: {},", field.name.text, Type::text(&field.ty));
        out.from(field.name.span);
    }
    for (number, field) in scanner.rewound_fields(module).into_iter().flatten().enumerate() {
        put!(out, "yysaved{number}: yyrt::Vec<yyrt::Option<{}>>,", Type::text(&field.ty));
    }
    if !module.declared_generics().is_empty() {
        put!(out, "yymarker: {},", generics.marker(&[]));
    }
    put!(out, "}}");
    out.item();
    put!(
        out,
        "impl{generics:#} yyrt::ScannerCalls for YyState{generics} {{
        type Input = {input};
        type Token = {token};

        #[inline(always)]
        fn yy_core(&self) -> &{core} {{ &self.yycore }}
        #[inline(always)]
        fn yy_core_mut(&mut self) -> &mut {core} {{ &mut self.yycore }}
        }}"
    );

    let unit = if scanner.loaded.scanner.is_bytes { "u8" } else { "char" };
    let mut actions = scanner.loaded.code.all_actions().zip(scanner.caseless_actions());
    let queues_caseless =
        actions.any(|(action, is_caseless)| is_caseless && action.facts.calls("queue"));
    let (queued, queue) = match module.parser {
        Some(_) => (
            format!("<YyVia>(&mut self, yy1: impl yyrt::Outcome<{token}, YyVia>)"),
            if queues_caseless { "yyrt::token_in_any_case(yy1)" } else { "yyrt::token(yy1)" },
        ),
        None => (format!("(&mut self, yy1: {token})"), "yyrt::Ok(yyrt::Scanned::Token(yy1))"),
    };
    let (source, included) = match scanner.is_stream() {
        true => ("impl yyrt::Read + 'input".to_owned(), scanner.limited("yyrt::Stream::new(yy2)")),
        false => (format!("&'input {}", scanner.text_type()), "yyrt::Borrowed::new(yy2)".into()),
    };
    let calls = [
        (scanner.echoes(), "fn echo(&mut self) { self.yyout.echo(&mut self.yycore) }".to_owned()),
        (
            scanner.calls("unput") && scanner.is_stream(),
            format!("fn unput(&mut self, yy1: {unit}) {{ self.yycore.unput(yy1) }}"),
        ),
        (scanner.calls("more"), "fn more(&mut self) { self.yycore.more() }".to_owned()),
        (scanner.calls("queue"), format!("fn queue{queued} {{ self.yycore.queue({queue}) }}")),
        (
            scanner.calls("include"),
            format!(
                "fn include(&mut self, yy1: &str, yy2: {source}) {{ self.yycore.include(yy1, {included}) }}"
            ),
        ),
    ];
    let used: Vec<String> =
        calls.into_iter().filter_map(|(is_used, method)| is_used.then_some(method)).collect_vec();
    if !used.is_empty() {
        out.item();
        put!(out, "impl{generics:#} YyState{generics} {{\n{}\n}}", used.join("\n"));
    }
}

fn emit_constructor(out: &mut Writer, module: &Module, scanner: &ScannerPlan) {
    let params = declarations(module.params(&[ParamScope::Scanner]), |param| &param.stored);
    put!(
        out,
        "#[inline]
        fn new({}) -> Self {{
        let yy = YyState {{
        yycore: yyrt::Core::new(yyinput).with_unfinished(&yy_scanner::DFA, yy_scanner::UNFINISHED){},",
        list([format!("yyinput: {}", scanner.input_type()), params]),
        if scanner.loaded.scanner.skips_byte_order_mark {
            ".skipping_byte_order_mark()"
        } else {
            ""
        }
    );
    if scanner.echoes() {
        put!(out, "yyout: yyrt::Default::default(),");
    }
    for field in &scanner.loaded.code.fields {
        let name = &field.name.text;
        match &field.value {
            Some((value, _)) => {
                let end = value.text.len();
                out.code(value, vec![(0..0, format!("{name}: ")), (end..end, ",".into())]);
            }
            None => {
                put!(out, "{name}: yyrt::Default::default(),");
                out.from(field.name.span);
            }
        }
    }
    (0..scanner.rewound_fields(module).map_or(0, <[_]>::len))
        .for_each(|number| put!(out, "yysaved{number}: yyrt::Vec::new(),"));
    if !module.declared_generics().is_empty() {
        put!(out, "yymarker: yyrt::PhantomData,");
    }
    put!(out, "}};\n{}\n}}", module.construct("Self", ParamScope::Scanner, "yy, "));
}

fn emit_rules(out: &mut Writer, module: &Module, scanner: &ScannerPlan) {
    let (generics, loaded) = (scanner.generics(module), scanner.loaded);
    let patterns = || loaded.scanner.rules.values().map(|rule| &rule.pattern);
    let has_empty_head = patterns().any(|pattern| {
        pattern.tail.is_some() && pattern.head.properties().minimum_len() == Some(0)
    });
    out.item();
    put!(
        out,
        "impl{generics:#} yyrt::Rules for YyRules{generics} {{
        type Input = {};
        type Token = {};
        type Shared = {};

        const DFA: &'static yyrt::Dfa = &yy_scanner::DFA;",
        scanner.input_type(),
        module.token_type(),
        module.shared_type()
    );
    let features = [
        ("HAS_LINE_START_RULES", patterns().any(|pattern| pattern.at_line_start)),
        ("CALLS_MORE", scanner.calls("more")),
        (
            "QUEUES_TOKENS",
            scanner.calls("queue") || loaded.code.all_actions().any(|it| module.reports(&it.facts)),
        ),
        ("MAY_STALL", has_empty_head || scanner.calls("less") || scanner.calls("unput")),
        ("REJECTS", loaded.scanner.rejects),
        ("ASKS_PARSER", loaded.code.all_actions().any(actions::asks_parser)),
        ("HAS_OFFSIDE_RULE", loaded.spec.offside.is_some()),
        ("MAY_REWIND", scanner.rewound_fields(module).is_some()),
    ];
    for (name, _) in features.iter().filter(|(_, is_used)| *is_used) {
        put!(out, "const {name}: bool = true;");
    }
    let mut shared = module.params(&[ParamScope::Both]).peekable();
    if shared.peek().is_some() {
        let shares =
            shared.any(|param| loaded.code.all_actions().any(|it| it.facts.mentions(&param.name)));
        put!(out, "const SHARES_STATE: bool = {shares};");
    }
    out.blank_line();
    put!(
        out,
        "#[inline(always)]\nfn core(&mut self) -> &mut yyrt::Core<Self::Input, Self::Token> {{ &mut self.yy.yycore }}"
    );
    if scanner.direct.is_some() {
        put!(out, "#[inline(always)]
            fn scan(yy1: &mut impl yyrt::Steps<Token = Self::Token>) -> yyrt::Next<Self::Token> {{ yy_scanner::scan(yy1) }}");
    }
    if module.parser.is_some() {
        put!(
            out,
            "#[inline(always)]\nfn literal(yykind: usize) -> yyrt::Option<Self::Token> {{ yyrt::Literals::of_kind(yykind) }}"
        );
    }
    scanner
        .rewound_fields(module)
        .into_iter()
        .filter(|it| !it.is_empty())
        .for_each(|fields| emit_rewind(out, fields));
    actions::emit_dispatch(out, module, scanner);
    if let Some(tokens) = &loaded.spec.offside {
        emit_offside(out, module, tokens, &loaded.spec.brackets);
    }
    put!(out, "}}");
}

fn emit_rewind(out: &mut Writer, fields: &[Binding]) {
    put!(out, "fn save_fields(&mut self, yyslot: usize) -> bool {{");
    for (number, Binding { name, .. }) in fields.iter().enumerate() {
        put!(
            out,
            "yyrt::save(&mut self.yy.yysaved{number}, yyslot, yyrt::Clone::clone(&self.yy.{}));",
            name.text
        );
        out.from(name.span);
    }
    put!(out, "true\n}}\nfn restore_fields(&mut self, yyslot: usize) {{");
    for (number, Binding { name, .. }) in fields.iter().enumerate() {
        put!(
            out,
            "if let yyrt::Some(yy1) = &self.yy.yysaved{number}[yyslot] {{ self.yy.{} = yyrt::Clone::clone(yy1); }}",
            name.text
        );
        out.from(name.span);
    }
    put!(out, "}}");
}

fn emit_offside(
    out: &mut Writer,
    module: &Module,
    [newline, indent, dedent]: &[Code; 3],
    brackets: &[[Code; 2]],
) {
    let variant = |token: &Code| {
        Some(module.variant(module.interface.names.tokens.as_ref()?.find(token).ok()?))
    };
    out.blank_line();
    put!(
        out,
        "#[inline(always)]\nfn role(yytoken: &Self::Token) -> yyrt::Role {{\nmatch *yytoken {{"
    );
    let roles = brackets.iter().flat_map(|[open, close]| [(open, "Open"), (close, "Close")]);
    // With a grammar, a bracket that has no variant is one of another grammar's.
    let roles = roles.filter(|(token, _)| module.parser.is_none() || variant(token).is_some());
    for (token, role) in [(newline, "Newline")].into_iter().chain(roles) {
        put!(
            out,
            "{} => yyrt::Role::{role},",
            variant(token).map_or(token.text.clone(), |variant| variant + " { .. }")
        );
        out.from(token.span);
    }
    for (id, ..) in module.variants().filter(|(_, terminal, _)| terminal.is_trivia) {
        put!(out, "{} {{ .. }} => yyrt::Role::Trivia,", module.variant(id));
    }
    put!(out, "_ => yyrt::Role::Other,\n}}\n}}");
    out.blank_line();
    put!(
        out,
        "fn layout_token(yylayout: yyrt::Layout) -> yyrt::Option<Self::Token> {{\nyyrt::Some(match yylayout {{"
    );
    for (token, layout) in [(newline, "Newline"), (indent, "Indent"), (dedent, "Dedent")] {
        put!(out, "yyrt::Layout::{layout} => {},", variant(token).unwrap_or(token.text.clone()));
        out.from(token.span);
    }
    put!(out, "}})\n}}");
}
