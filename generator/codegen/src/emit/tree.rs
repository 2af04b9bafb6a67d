//! `mod tree`: the kinds and fields of a grammar's syntax tree, and what its reductions do to it.

use super::Module;
use super::writer::{Writer, harmless, put};
use anoa_base::math::{CollectVec, PushAll};
use anoa_grammar::TerminalId;
use anoa_link::names::TreeNames;
use anoa_parser::lr::shapes::{Shape, Shapes};

const DERIVED: &str = "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";

pub fn emit(out: &mut Writer, module: &Module) {
    let (Some(parser), Some(scanner)) = (&module.parser, &module.scanner) else { return };
    let Some(shapes) = parser.shapes() else { return };
    let grammar = &parser.grammar;
    let Some(names) = &module.interface.names.tree else { return };
    // The variants with their documentation, by their numbers. No leaf has a named end of input.
    let [skipped, error] = TreeNames::FIXED;
    let mut kinds = vec![
        (skipped, "Text that the scanner skips.".to_owned()),
        (error, "What recovery has discarded, or text that is no token.".to_owned()),
    ];
    let token = |id| {
        let about = format!("The token {}.", code(&grammar.name(id)));
        Option::as_deref(&names.tokens[id]).map(|variant| (variant, about))
    };
    let node = |name: &String| (names.nodes[name].as_str(), format!("The node {}.", code(name)));
    kinds.push_all(grammar.terminals.ids().skip(1).filter_map(token));
    kinds.push_all(shapes.nodes.iter().map(node).chain(token(TerminalId::END)));
    let field = |(id, name)| (String::as_str(&names.fields[id]), code(&format!("[{name}]")));
    let fields =
        grammar.fields.iter().filter(|(_, name)| !name.is_empty()).map(field).collect_vec();

    out.item();
    put!(
        out,
        "/// The kinds and fields of the nodes that `parse_tree` makes.\npub mod {} {{",
        module.own("tree")
    );
    emit_enum(out, "What a node is.", "Kind", &kinds);
    emit_enum(out, "What a rule calls a child.", "Field", &fields);
    if grammar.views.is_some() || shapes.starters.is_some() {
        put!(
            out,
            "impl Kind {{
            /// The text of a token that has only one, case aside.
            pub fn text(self) -> Option<&'static str> {{
            match self {{"
        );
        for (variant, token) in names.tokens.values().zip(grammar.terminals.values()) {
            if let (Some(variant), Some(text)) = (variant, token.fixed_text()) {
                put!(out, "Self::{variant} => Some({text:?}),");
            }
        }
        put!(out, "_ => None,\n}}\n}}\n}}");
    }
    put!(
        out,
        "impl ::anoa_runtime::v1::TreeKind for Kind {{\ntype Field = Field;\ntype Text = {};",
        scanner.text_type()
    );
    put!(out, "#[inline]\nfn from_number(number: u16) -> Self {{");
    out.array("const ALL: &[Kind] = &", kinds.iter().map(|(kind, _)| format!("Kind::{kind}")), ";");
    let number = if fields.is_empty() { "match field {}" } else { "field as u16 + 1" };
    put!(
        out,
        "ALL[number as usize]\n}}\n#[inline]\nfn field_number(field: Field) -> u16 {{ {number} }}\n}}\n}}"
    );

    out.item();
    put!(out, "static YY_SHAPES: yyrt::Shapes = yyrt::Shapes {{");
    let names = shapes.kind_names(grammar);
    out.array("kinds: &", names.iter().map(|name| format!("{name:?}")), ",");
    out.array("fields: &", grammar.fields.values().map(|name| format!("{name:?}")), ",");
    out.array(
        "tokens: &",
        grammar.terminals.values().map(|it| format!("{:?}", it.display_name())),
        ",",
    );
    emit_reductions(out, shapes);
    put!(out, "}};");

    if let Some((of_states, sets)) = &shapes.starters {
        out.item();
        put!(out, "static YY_STARTERS: yyrt::Starters = yyrt::Starters {{");
        out.array("of_states: &", of_states, ",");
        put!(out, "sets: &[");
        sets.iter().for_each(|kinds| out.array("&", kinds, ","));
        put!(out, "],\n}};");
    }
    super::ast::emit(out, module, grammar, shapes);
}

pub fn code(name: &str) -> String {
    format!("`{}`", harmless(name).replace('`', "\u{2cb}"))
}

fn emit_enum(out: &mut Writer, about: &str, name: &str, variants: &[(&str, String)]) {
    put!(out, "/// {about}\n{DERIVED}\npub enum {name} {{");
    variants.iter().for_each(|(variant, about)| put!(out, "/// {about}\n{variant},"));
    put!(out, "}}");
    out.blank_line();
}

fn emit_reductions(out: &mut Writer, shapes: &Shapes) {
    let shape = |Shape { len, kind, fields }: &Shape| {
        format!("yyrt::Shape {{ len: {len}, kind: {kind}, fields: &{fields:?} }}")
    };
    out.array("reductions: &", shapes.reductions.iter().map(shape), ",");
}
