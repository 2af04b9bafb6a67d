//! Arrays of numbers, each in the narrowest type that holds them.

use super::writer::{Writer, put};
use crate::lr::compact::Matrix;
use crate::math::packing::{self, Row};

/// A matrix of up to this many cells is written out in full, which saves two loads in each look-up.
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

/// A `Packed { … }` between `head` and `tail`.
pub fn emit_packed(out: &mut Writer, head: &str, rows: &[Row], width: usize, tail: &str) {
    let packed = packing::pack(rows, width);
    put!(out, "{head}Packed {{");
    let offsets = packed.offsets.iter().zip(&packed.template_offsets);
    out.array("rows: &", offsets.map(|(own, template)| format!("[{own}, {template}]")), ",");
    out.array("columns: &", &packed.columns, ",");
    out.array("values: &", &packed.values, ",");
    out.array("templates: &", &packed.templates, ",");
    put!(out, "}}{tail}");
}

/// Which of a matrix's indices is the state, and the number of its first state.
#[derive(Clone, Copy)]
pub enum States {
    Rows(usize),
    Columns(usize),
}

/// Writes `fn name(state, symbol) -> usize` with its arrays.
///
/// The state is known last, so in a dense array it is the index that needs no multiplication.
pub fn emit_lookup(out: &mut Writer, name: &str, matrix: &Matrix, axis: States) {
    let values = matrix.rows.iter().flatten().map(|(_, value)| value).chain(&matrix.defaults);
    let (largest, array) = (values.max().map_or(0, |&value| value as usize), name.to_uppercase());
    let (first, states, symbols) = match axis {
        States::Rows(first) => (first, matrix.rows.len(), matrix.width),
        States::Columns(first) => (first, matrix.width, matrix.rows.len()),
    };
    let padded = (first + states).next_power_of_two();
    let body = if matrix.cells() > MOST_DENSE_CELLS {
        let head = format!("static {array}: Packed<{}> = ", narrowest(largest.max(symbols)));
        // A row for each state: those are short, and resemble each other.
        let (rows, default) = match axis {
            States::Rows(_) => (&matrix.rows, format!("state - {first}")),
            States::Columns(_) => (&transposed(&matrix.rows, states), "symbol".to_owned()),
        };
        emit_packed(out, &head, rows, symbols, ";");
        let defaults: Vec<usize> = matrix.defaults.iter().map(|&value| value as usize).collect();
        emit_numbers(out, &format!("{array}_DEFAULT"), &defaults);
        format!(
            "match {array}.get(state - {first}, symbol) {{
                0 => {array}_DEFAULT[{default}] as usize,
                cell => cell,
            }}"
        )
    } else {
        let (numbers, index) = match padded * symbols {
            ..=MOST_PADDED_CELLS => (0..padded, format!("state % {padded}")),
            _ => (first..first + states, format!("state - {first}")),
        };
        let cell =
            |state: usize, symbol| match (state.checked_sub(first).filter(|&at| at < states), axis)
            {
                (None, _) => 0,
                (Some(row), States::Rows(_)) => matrix.get(row, symbol),
                (Some(column), States::Columns(_)) => matrix.get(symbol, column),
            };
        put!(out, "static {array}: [[{}; {}]; {symbols}] = [", narrowest(largest), numbers.len());
        for symbol in 0..symbols {
            out.array("", numbers.clone().map(|state| cell(state, symbol)), ",");
        }
        put!(out, "];");
        format!("{array}[symbol][{index}] as usize")
    };
    put!(
        out,
        "#[inline(always)]\npub fn {name}(state: usize, symbol: usize) -> usize {{\n{body}\n}}"
    );
}

fn transposed(rows: &[Row], width: usize) -> Vec<Row> {
    let mut columns = vec![Row::new(); width];
    for (number, row) in (0..).zip(rows) {
        row.iter().for_each(|&(column, value)| columns[column as usize].push((number, value)));
    }
    columns
}
