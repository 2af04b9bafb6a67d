//! `enum Token`, and the traits that it has wherever its values have them.

use super::tables::narrowest;
use super::writer::{Writer, harmless, put};
use super::{Module, ParserPlan};
use anoa_base::math::{CollectVec, Id, Interner};
use anoa_grammar::{Terminal, TerminalId};
use anoa_link::TokenNames;
use anoa_rust::Type;
use anoa_scanner::pattern;

impl Module<'_> {
    pub(super) fn token_names(&self) -> &TokenNames {
        self.interface.names.tokens.as_ref().expect("a module with a parser has tokens")
    }

    /// The terminals that have a variant.
    pub(super) fn variants(&self) -> impl Iterator<Item = (TerminalId, &Terminal, &str)> {
        let terminals = self.parser.iter().flat_map(|parser| parser.grammar.terminals.iter());
        terminals.filter_map(|(id, terminal)| {
            Some((id, terminal, self.token_names().variants[id].as_deref()?))
        })
    }

    /// `Token::NAME`.
    pub(super) fn variant(&self, terminal: TerminalId) -> String {
        let name = self.token_names().variants[terminal].as_deref().unwrap_or_default();
        format!("{}::{name}", self.own("Token"))
    }
}

pub fn emit(out: &mut Writer, module: &Module, parser: &ParserPlan) {
    let (generics, name) = (module.token_generics(), module.own("Token"));
    out.item();
    put!(
        out,
        "/// The grammar's tokens. They are `Debug`, `Clone` and `PartialEq` if their values are.\npub enum {name}{generics:#} {{"
    );
    for (_, terminal, variant) in module.variants() {
        put!(out, "/// `{}`", harmless(&terminal.display_name()).replace('`', "\u{2cb}"));
        match &terminal.ty {
            Some(ty) => put!(out, "{variant}({ty}),"),
            None => put!(out, "{variant},"),
        }
        out.from(terminal.span);
    }
    put!(out, "}}");

    // A large `match` is better simplified once than at each call.
    let always = if parser.grammar.terminals.len() > 200 { "" } else { "(always)" };
    out.item();
    put!(
        out,
        "impl{generics:#} {name}{generics} {{
        /// The token without a value that the grammar spells as `yytext`.
        pub fn from_literal(yytext: &str) -> yyrt::Option<Self> {{
            yyrt::Literals::of_kind(<Self as yyrt::Literals>::kind_of(yytext.as_bytes())?)
        }}

        #[inline{always}]
        fn yy_kind(&self) -> usize {{
            match *self {{"
    );
    for (id, _, variant) in module.variants() {
        put!(out, "Self::{variant} {{ .. }} => {id},");
    }
    put!(out, "}}\n}}\n}}");

    emit_literals(out, module);
    emit_standard_traits(out, module, parser);
}

fn emit_literals(out: &mut Writer, module: &Module) {
    let literals = &module.token_names().literals;
    out.item();
    put!(out, "impl{:#} yyrt::Literals for {} {{", module.token_generics(), module.token_type());
    put!(out, "#[inline(always)]\nfn kind_of(yytext: &[u8]) -> yyrt::Option<usize> {{");
    out.comment("For each byte, one more than the kind that it stands for.");
    let of_byte =
        |byte: u8| literals.get(&char::from(byte).to_string()).map(|kind| kind.index() + 1);
    let kinds: Vec<usize> = (0..0x80).map(|byte| of_byte(byte).unwrap_or(0)).collect_vec();
    let ty = narrowest(kinds.iter().copied().max().unwrap_or(0));
    out.array(&format!("const YY_KINDS: &[{ty}] = &"), kinds, ";");
    put!(
        out,
        "match yytext {{\n&[yybyte] => (*YY_KINDS.get(yybyte as usize)? as usize).checked_sub(1),"
    );
    for (text, kind) in literals.pairs.iter().filter(|(text, _)| text.len() != 1) {
        put!(out, "b\"{}\" => yyrt::Some({kind}),", text.as_bytes().escape_ascii());
    }
    put!(out, "_ => yyrt::None,\n}}\n}}");
    out.blank_line();
    if let Some(scanner) =
        module.scanner.as_ref().filter(|it| it.caseless_actions().contains(&true))
    {
        emit_caseless_literals(out, module, scanner.loaded.scanner.is_bytes);
    }
    put!(out, "#[inline]\nfn of_kind(yykind: usize) -> yyrt::Option<Self> {{\nmatch yykind {{");
    for (kind, _, variant) in module.variants().filter(|(_, terminal, _)| terminal.ty.is_none()) {
        put!(out, "{kind} => yyrt::Some(Self::{variant}),");
    }
    put!(out, "_ => yyrt::None,\n}}\n}}\n}}");
}

/// Of literals that differ only in case, the first in the order of their bytes is found.
fn emit_caseless_literals(out: &mut Writer, module: &Module, is_bytes: bool) {
    let literals = module.token_names().literals.pairs.iter();
    let literals = literals.filter(|(text, _)| text.contains(char::is_alphabetic));
    let (narrow, wide): (Vec<_>, Vec<_>) =
        literals.partition(|(text, _)| is_bytes || text.is_ascii());
    put!(out, "fn kind_in_any_case(yytext: &[u8]) -> yyrt::Option<usize> {{");
    let longest = narrow.iter().map(|(text, _)| text.len()).max().unwrap_or(0);
    put!(out, "match yyrt::lowercase(yytext, &mut [0; {longest}]) {{");
    for (text, kind) in narrow {
        put!(
            out,
            "yyrt::Some(b\"{}\") => yyrt::Some({kind}),",
            text.to_ascii_lowercase().as_bytes().escape_ascii()
        );
    }
    for (text, kind) in wide {
        let cases =
            text.chars().map(|letter| String::from_iter(pattern::cases(letter))).collect_vec();
        put!(out, "_ if yyrt::is_spelt(yytext, &{cases:?}) => yyrt::Some({kind}),");
    }
    put!(out, "_ => yyrt::None,\n}}\n}}");
    out.blank_line();
}

/// A bound under `for<'yy>` is checked where the trait is used, so a value that lacks the trait is
/// no error until then.
fn emit_standard_traits(out: &mut Writer, module: &Module, parser: &ParserPlan) {
    let mut types = Interner::<&Type>::default();
    let valued: Vec<_> = module
        .variants()
        .filter_map(|(_, terminal, variant)| Some((variant, types.intern(terminal.ty.as_ref()?))))
        .collect_vec();
    let has_token = |ty: &Type| {
        ty.mentions("YyToken") || (ty.mentions("Token") && module.interface.scope.sees("Token"))
    };
    let open = |out: &mut Writer, name: &str, helper: &str, signature: &str| {
        let bounds: String = types
            .values
            .iter()
            .enumerate()
            // rustc cannot prove a bound that leads back to the one being proved.
            .filter(|(_, ty)| !has_token(ty))
            .map(|(n, ty)| format!(" for<'yy> ({ty}): yyrt::{helper}<{n}>,"))
            .collect();
        out.item();
        put!(
            out,
            "impl{:#} yyrt::{name} for {} where{bounds} {{\n#[inline]\n{signature} {{",
            module.token_generics(),
            module.token_type()
        );
    };

    open(
        out,
        "Debug",
        "Shows",
        "fn fmt(&self, yyout: &mut yyrt::fmt::Formatter<'_>) -> yyrt::fmt::Result",
    );
    out.array(
        "let yyname = ",
        parser
            .grammar
            .terminals
            .values()
            .map(|terminal| format!("{:?}", terminal.name.to_string())),
        "[self.yy_kind()];",
    );
    put!(out, "match self {{");
    for (variant, n) in &valued {
        put!(
            out,
            "Self::{variant}(yy1) => yyout.debug_tuple(yyname).field(yyrt::Shows::<{n}>::shown(yy1)).finish(),"
        );
    }
    put!(out, "_ => yyout.write_str(yyname),\n}}\n}}\n}}");

    open(out, "Clone", "Clones", "fn clone(&self) -> Self");
    put!(out, "match *self {{");
    for (variant, n) in &valued {
        put!(out, "Self::{variant}(ref yy1) => Self::{variant}(yyrt::Clones::<{n}>::cloned(yy1)),");
    }
    for (_, _, variant) in module.variants().filter(|(_, terminal, _)| terminal.ty.is_none()) {
        put!(out, "Self::{variant} => Self::{variant},");
    }
    put!(out, "}}\n}}\n}}");

    open(out, "PartialEq", "Compares", "fn eq(&self, yyother: &Self) -> bool");
    put!(out, "match (self, yyother) {{");
    for (variant, n) in &valued {
        put!(
            out,
            "(Self::{variant}(yy1), Self::{variant}(yy2)) => yyrt::Compares::<{n}>::equals(yy1, yy2),"
        );
    }
    put!(out, "_ => self.yy_kind() == yyother.yy_kind(),\n}}\n}}\n}}");
}
