//! Arrays of numbers, each in the narrowest type that holds them.

use super::writer::{Writer, put};
use anoa_base::math::packing::{self, Packed, Row};
use anoa_base::math::{CollectVec, Id};
use anoa_base::source::Sources;
use anoa_grammar::{Grammar, NonterminalId, TerminalId};
use anoa_parser::lr::compact::{Compact, Matrices, Matrix};

/// A matrix of up to this many cells is an array of them all, which saves two loads in each look-up.
const MOST_DENSE_CELLS: usize = 130_000;
/// Up to this many, it is padded to a power of two, so that a mask takes the place of a bounds check.
const MOST_PADDED_CELLS: usize = 8192;

pub fn narrowest(largest: usize) -> &'static str {
    match largest {
        ..=0xFF => "u8",
        0x100..=0xFFFF => "u16",
        _ => "u32",
    }
}

pub fn emit_numbers(out: &mut Writer, name: &str, numbers: &[usize]) {
    let ty = narrowest(numbers.iter().copied().max().unwrap_or(0));
    out.array(&format!("pub static {name}: [{ty}; {}] = ", numbers.len()), numbers, ";");
}

/// A `Packed { … }` between `head` and `tail`, whose `cells` are written after the name of their field.
pub fn emit_packed(out: &mut Writer, head: &str, packed: &Packed, cells: Cells, tail: &str) {
    put!(out, "{head}Packed {{");
    let offsets = packed.offsets.iter().zip(&packed.template_offsets);
    out.array("rows: &", offsets.map(|(own, template)| format!("[{own}, {template}]")), ",");
    cells(out, "columns", &packed.columns);
    cells(out, "values", &packed.values);
    cells(out, "templates", &packed.templates);
    put!(out, "}}{tail}");
}

type Cells = fn(&mut Writer, &str, &[u32]);

pub fn as_numbers(out: &mut Writer, field: &str, cells: &[u32]) {
    out.array(&format!("{field}: &"), cells, ",");
}

/// For the runtime's `pairs`.
fn as_pairs(out: &mut Writer, field: &str, mut cells: &[u32]) {
    const WIDTH: usize = 90;
    const DIGITS: &[u8] = b"0123456789abcdef";
    let (mut text, mut line_end) = (Vec::with_capacity(5 * cells.len()), WIDTH);
    while let [cell, rest @ ..] = cells {
        let mut push = |byte: u8| match byte {
            b'#'..=b'~' if byte != b'\\' => text.push(byte),
            _ => text.extend_from_slice(&[
                b'\\',
                b'x',
                DIGITS[byte as usize / 16],
                DIGITS[byte as usize % 16],
            ]),
        };
        push(*cell as u8 ^ 0x40);
        push((*cell >> 8) as u8 ^ 0x40);
        if text.len() >= line_end {
            text.extend_from_slice(b"\\\n        ");
            line_end = text.len() + WIDTH;
        }
        cells = rest;
    }
    out.unindented(&format!("{field}: pairs(b\"{}\"),", String::from_utf8_lossy(&text)));
}

/// The functions `action` and `goto` of an LR parser, with their arrays.
pub fn lookups(grammar: &Grammar, compact: &Compact, matrices: &Matrices) -> String {
    let sources = Sources::default();
    let mut out = Writer::new(&sources);
    // They stand in a module of their own.
    out.depth = 1;
    let token = |kind| match kind < grammar.terminals.len() {
        true => grammar.name(TerminalId::new(kind)),
        false => "unmatched input".into(),
    };
    let result = |column| match column < grammar.nonterminals.len() {
        true => grammar.name(NonterminalId::new(column)),
        false => "a chain of unit rules".into(),
    };
    emit_lookup(&mut out, "action", &matrices.actions, States::Rows(compact.eager), &token);
    emit_lookup(&mut out, "goto", &matrices.gotos, States::Columns(compact.first_stacked), &result);
    out.text
}

/// Which of a matrix's indices is the state, and the number of its first state.
#[derive(Clone, Copy)]
enum States {
    Rows(usize),
    Columns(usize),
}

/// Writes `fn name(state, symbol) -> usize` with its arrays. `symbol_name` is for comments.
fn emit_lookup(
    out: &mut Writer,
    name: &str,
    matrix: &Matrix,
    axis: States,
    symbol_name: &dyn Fn(usize) -> String,
) {
    let values = matrix.rows.iter().flatten().map(|(_, value)| value).chain(&matrix.defaults);
    let (largest, array) = (values.max().map_or(0, |&value| value as usize), name.to_uppercase());
    let body = match matrix.cells() > MOST_DENSE_CELLS {
        true => emit_sparse(out, &array, matrix, axis, largest),
        false => emit_dense(out, &array, matrix, axis, largest, symbol_name),
    };
    put!(
        out,
        "#[inline(always)]\npub fn {name}(state: usize, symbol: usize) -> usize {{\n{body}\n}}"
    );
}

/// Gives the expression that looks up a cell.
fn emit_sparse(
    out: &mut Writer,
    array: &str,
    matrix: &Matrix,
    axis: States,
    largest: usize,
) -> String {
    // A row for each state: those are short, and resemble each other.
    let (first, rows, symbols, default) = match axis {
        States::Rows(first) => (first, &matrix.rows, matrix.width, format!("state - {first}")),
        States::Columns(first) => (first, &transposed(matrix), matrix.rows.len(), "symbol".into()),
    };
    let (ty, cells): (_, Cells) = match narrowest(largest.max(symbols)) {
        "u16" => ("[u8; 2]", as_pairs),
        ty => (ty, as_numbers),
    };
    emit_packed(
        out,
        &format!("static {array}: Packed<{ty}> = "),
        &packing::pack(rows, symbols),
        cells,
        ";",
    );
    let defaults: Vec<usize> = matrix.defaults.iter().map(|&value| value as usize).collect_vec();
    emit_numbers(out, &format!("{array}_DEFAULT"), &defaults);
    format!(
        "match {array}.get(state - {first}, symbol) {{
            0 => {array}_DEFAULT[{default}] as usize,
            cell => cell,
        }}"
    )
}

/// As [`emit_sparse`]. The text has only the cells that differ from the default; rustc fills in the
/// others. The state is known last, so it is the index that needs no multiplication.
fn emit_dense(
    out: &mut Writer,
    array: &str,
    matrix: &Matrix,
    axis: States,
    largest: usize,
    symbol_name: &dyn Fn(usize) -> String,
) -> String {
    let (first, states, rows) = match axis {
        States::Rows(first) => (first, matrix.rows.len(), &transposed(matrix)),
        States::Columns(first) => (first, matrix.width, &matrix.rows),
    };
    let (padded, ty) = ((first + states).next_power_of_two(), narrowest(largest));
    let (len, offset, index) = match padded * rows.len() {
        ..=MOST_PADDED_CELLS => (padded, first, format!("state % {padded}")),
        _ => (states, 0, format!("state - {first}")),
    };
    if let States::Rows(_) = axis {
        let default = |at: usize| *matrix.defaults.get(at.wrapping_sub(offset)).unwrap_or(&0);
        out.array(&format!("const DEFAULT: [{ty}; {len}] = "), (0..len).map(default), ";");
    }
    put!(out, "static {array}: [[{ty}; {len}]; {}] = [", rows.len());
    for (symbol, row) in rows.iter().enumerate() {
        let default = match axis {
            States::Rows(_) => "DEFAULT".into(),
            States::Columns(_) => format!("[{}; {len}]", matrix.defaults[symbol]),
        };
        let runs = row
            .chunk_by(|a, b| (a.0 + 1, a.1) == *b)
            .map(|run| format!("({},{},{})", run[0].0 as usize + offset, run.len(), run[0].1));
        out.comment(&symbol_name(symbol));
        match row.is_empty() {
            true => put!(out, "{default},"),
            false => out.array(&format!("patched({default}, &"), runs, "),"),
        }
    }
    put!(out, "];");
    format!("{array}[symbol][{index}] as usize")
}

fn transposed(matrix: &Matrix) -> Vec<Row> {
    let mut columns = vec![Row::new(); matrix.width];
    for (number, row) in (0..).zip(&matrix.rows) {
        row.iter().for_each(|&(column, value)| columns[column as usize].push((number, value)));
    }
    columns
}
