//! Compression of sparse tables whose rows resemble each other.
//!
//! A row is stored as its differences from a *template*, a dense row that many share: the states
//! of SQL that take any of 400 keywords, or the states of a scanner inside a keyword. The
//! differences of all rows are laid over each other, each row at its own offset (Tarjan and Yao,
//! "Storing a sparse table"). `anoa_runtime`'s `Packed` reads the result.

use super::SharedSort;
use std::collections::HashMap;

/// A row's cells as (column, value), by ascending column. No value is 0, which stands for "absent".
pub type Row = Vec<(u32, u32)>;

/// `(row, column)` is `values[i]` where `i = offsets[row] + column` and `columns[i] == column`, and
/// otherwise `templates[template_offsets[row] + column]`. The first template is empty and may be cut
/// short: what lies outside an array is absent.
#[derive(Debug, Default)]
pub struct Packed {
    pub offsets: Vec<u32>,
    pub columns: Vec<u32>,
    pub values: Vec<u32>,
    pub template_offsets: Vec<u32>,
    pub templates: Vec<u32>,
}

pub fn pack(rows: &[Row], width: usize) -> Packed {
    let mut templates = Templates { width, cells: vec![0; width], ..Templates::default() };
    let (template_offsets, differences): (Vec<u32>, Vec<Row>) =
        rows.iter().map(|row| templates.express(row)).unzip();
    if templates.rows.is_empty() {
        templates.cells.clear();
    }
    Packed { template_offsets, templates: templates.cells, ..overlay(&differences, width) }
}

#[derive(Default)]
struct Templates<'a> {
    width: usize,
    cells: Vec<u32>,
    rows: Vec<&'a Row>,
    /// The newest template that has a given cell.
    holder: HashMap<(u32, u32), usize>,
}

impl<'a> Templates<'a> {
    /// How many of a row's cells are looked up to find templates that resemble it.
    const PROBES: usize = 6;

    /// A template's offset, and how `row` differs from that template.
    fn express(&mut self, row: &'a Row) -> (u32, Row) {
        if row.len() < 2 * Self::PROBES {
            return (0, row.clone());
        }
        let probes = row.iter().step_by(row.len() / Self::PROBES);
        let mut similar: Vec<usize> =
            probes.filter_map(|cell| self.holder.get(cell).copied()).collect();
        similar.stable_sort();
        similar.dedup();
        let closest = similar
            .into_iter()
            .map(|template| (self.offset(template), difference(row, self.rows[template])))
            .min_by_key(|(_, cells)| cells.len())
            .filter(|(_, cells)| cells.len() < row.len());
        match closest {
            Some(closest) if closest.1.len() * 4 <= row.len() => closest,
            _ if row.len() * 4 >= self.width => (self.add(row), Row::new()),
            _ => closest.unwrap_or_else(|| (0, row.clone())),
        }
    }

    fn add(&mut self, row: &'a Row) -> u32 {
        let (template, start) = (self.rows.len(), self.cells.len());
        self.rows.push(row);
        self.cells.resize(start + self.width, 0);
        for &(column, value) in row {
            self.cells[start + column as usize] = value;
            self.holder.insert((column, value), template);
        }
        self.offset(template)
    }

    fn offset(&self, template: usize) -> u32 {
        ((template + 1) * self.width) as u32
    }
}

/// The cells that turn `template` into `row`.
fn difference(row: &[(u32, u32)], template: &[(u32, u32)]) -> Row {
    const PAST_THE_END: (u32, u32) = (u32::MAX, 0);
    let (mut cells, mut r, mut t) = (Row::new(), 0, 0);
    while r < row.len() || t < template.len() {
        let ours = if r < row.len() { row[r] } else { PAST_THE_END };
        let theirs = if t < template.len() { template[t] } else { PAST_THE_END };
        if theirs.0 < ours.0 {
            cells.push((theirs.0, 0));
        } else if ours.0 < theirs.0 || ours.1 != theirs.1 {
            cells.push(ours);
        }
        r += (ours.0 <= theirs.0) as usize;
        t += (theirs.0 <= ours.0) as usize;
    }
    cells
}

/// First fit, longest rows first. Rows share an offset only if they are equal, so a cell's column
/// tells whose it is.
fn overlay(rows: &[Row], width: usize) -> Packed {
    /// A row looks for room among this many cells at the end, which keeps packing linear.
    const WINDOW: usize = 2048;
    let free = width as u32;
    let mut packed = Packed { offsets: vec![0; rows.len()], ..Packed::default() };
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.stable_sort_by_key(|&row| std::cmp::Reverse(rows[row].len()));
    let mut placed: HashMap<&Row, u32> = HashMap::new();
    let mut taken_offsets = Vec::new();
    let mut first_free = 0;
    for index in order {
        let row = &rows[index];
        packed.offsets[index] = *placed.entry(row).or_insert_with(|| {
            let end = packed.columns.len();
            let (Some(first), Some(last)) = (row.first(), row.last()) else { return end as u32 };
            let columns = packed.columns.as_slice();
            let fits = |offset: usize| {
                let (row, mut at) = (row.as_slice(), 0);
                while at < row.len() {
                    let cell = offset + row[at].0 as usize;
                    if cell < end && columns[cell] != free {
                        return false;
                    }
                    at += 1;
                }
                taken_offsets.get(offset) != Some(&true)
            };
            let lowest_cell = first_free.max(end.saturating_sub(WINDOW));
            let mut offset = lowest_cell.saturating_sub(first.0 as usize);
            // Most offsets fail at the first cell.
            while (offset + (first.0 as usize) < end && columns[offset + first.0 as usize] != free)
                || !fits(offset)
            {
                offset += 1;
            }
            let end = end.max(offset + last.0 as usize + 1);
            packed.columns.resize(end, free);
            packed.values.resize(end, 0);
            taken_offsets.resize(end, false);
            taken_offsets[offset] = true;
            for &(column, value) in row {
                packed.columns[offset + column as usize] = column;
                packed.values[offset + column as usize] = value;
            }
            while packed.columns.get(first_free).is_some_and(|&column| column != free) {
                first_free += 1;
            }
            offset as u32
        });
    }
    packed
}
