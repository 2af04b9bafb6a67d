//! Arrays of numbers, each in the narrowest type that holds them.

use super::writer::{Writer, put};
use crate::lr::compact::Matrix;
use crate::math::packing::{self, Row};

/// A matrix of up to this many cells is written out in full, which saves two loads in each look-up.
const MOST_DENSE_CELLS: usize = 130_000;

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

/// Writes `fn name(row, column) -> usize` with its arrays. A dense matrix is laid out so that the
/// index that is known later, `column` unless it is `transposed`, needs no multiplication.
pub fn emit_lookup(out: &mut Writer, name: &str, matrix: &Matrix, is_transposed: bool) {
    let values = matrix
        .rows
        .iter()
        .flatten()
        .map(|&(_, value)| value)
        .chain(matrix.defaults.iter().copied());
    let (largest, array) = (values.max().unwrap_or(0) as usize, name.to_uppercase());
    let signature =
        format!("#[inline(always)]\npub fn {name}(row: usize, column: usize) -> usize {{");
    if matrix.cells() > MOST_DENSE_CELLS {
        let head = format!("static {array}: Packed<{}> = ", narrowest(largest.max(matrix.width)));
        emit_packed(out, &head, &matrix.rows, matrix.width, ";");
        let defaults: Vec<usize> =
            matrix.defaults.iter().map(|&default| default as usize).collect();
        emit_numbers(out, &format!("{array}_DEFAULT"), &defaults);
        return put!(
            out,
            "{signature}\nmatch {array}.get(row, column) {{\n0 => {array}_DEFAULT[row] as usize,\ncell => cell,\n}}\n}}"
        );
    }
    let (outer, inner, index) = match is_transposed {
        true => (matrix.width, matrix.rows.len(), "[column][row]"),
        false => (matrix.rows.len(), matrix.width, "[row][column]"),
    };
    put!(out, "static {array}: [[{}; {inner}]; {outer}] = [", narrowest(largest));
    for a in 0..outer {
        out.array(
            "",
            (0..inner).map(|b| if is_transposed { matrix.get(b, a) } else { matrix.get(a, b) }),
            ",",
        );
    }
    put!(out, "];\n{signature}\n{array}{index} as usize\n}}");
}
