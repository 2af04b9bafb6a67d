//! `mod tree`: the kinds and fields of a grammar's syntax tree, and what its reductions do to it.

use super::Module;
use super::writer::{Writer, harmless, put};
use anoa_grammar::TerminalId;
use anoa_parser::lr::shapes::{Shape, Shapes};
use anoa_rust as rust;
use std::collections::HashSet;

const DERIVED: &str = "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";

pub fn emit(out: &mut Writer, module: &Module) {
    let (Some(parser), Some(scanner)) = (&module.parser, &module.scanner) else { return };
    let Some(shapes) = parser.shapes() else { return };
    let grammar = &parser.grammar;
    // The variants with their documentation, by their numbers. No leaf has a named end of input.
    let mut kinds = vec![
        ("Skipped".to_owned(), "Text that the scanner skips.".to_owned()),
        ("error".to_owned(), "What recovery has discarded, or text that is no token.".to_owned()),
    ];
    let (end, tokens): (Vec<_>, Vec<_>) = module.variants().partition(|it| it.0 == TerminalId::END);
    let token = |(id, _, variant): (_, _, &str)| {
        (variant.to_owned(), format!("The token {}.", code(&grammar.name(id))))
    };
    kinds.extend(tokens.into_iter().map(token));
    kinds.extend(
        shapes
            .nodes
            .iter()
            .map(|name| (rust::identifier(name), format!("The node {}.", code(name)))),
    );
    kinds.extend(end.into_iter().map(token));
    let fields =
        grammar.fields.values().map(|name| (rust::identifier(name), code(&format!("[{name}]"))));

    out.item();
    put!(out, "/// The kinds and fields of the nodes that `parse_tree` makes.\npub mod tree {{");
    let kinds = emit_enum(out, "What a node is.", "Kind", kinds);
    let fields = emit_enum(out, "What a rule calls a child.", "Field", fields.collect());
    put!(
        out,
        "impl ::anoa_runtime::v1::TreeKind for Kind {{\ntype Field = Field;\ntype Text = {};",
        scanner.text_type()
    );
    put!(out, "#[inline]\nfn from_number(number: u16) -> Self {{");
    out.array("const ALL: &[Kind] = &", kinds.iter().map(|kind| format!("Kind::{kind}")), ";");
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
}

fn code(name: &str) -> String {
    format!("`{}`", harmless(name).replace('`', "\u{2cb}"))
}

/// Gives the variants. Of two with one name, the later gets a `_`.
fn emit_enum(
    out: &mut Writer,
    about: &str,
    name: &str,
    variants: Vec<(String, String)>,
) -> Vec<String> {
    let (mut taken, mut names) = (HashSet::new(), Vec::new());
    put!(out, "/// {about}\n{DERIVED}\npub enum {name} {{");
    for (mut variant, about) in variants {
        while !taken.insert(variant.clone()) {
            variant = variant.trim_start_matches("r#").to_owned() + "_";
        }
        put!(out, "/// {about}\n{variant},");
        names.push(variant);
    }
    put!(out, "}}");
    out.blank_line();
    names
}

fn emit_reductions(out: &mut Writer, shapes: &Shapes) {
    let shape = |Shape { len, kind, fields }: &Shape| {
        format!("yyrt::Shape {{ len: {len}, kind: {kind}, fields: &{fields:?} }}")
    };
    out.array("reductions: &", shapes.reductions.iter().map(shape), ",");
}
