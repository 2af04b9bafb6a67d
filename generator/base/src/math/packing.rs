//! Compression of sparse tables whose rows resemble each other.
//!
//! A row is stored as its differences from a *template*, a dense row that many share: the states
//! of SQL that take any of 400 keywords, or the states of a scanner inside a keyword. The
//! differences of all rows are laid over each other, each row at its own offset (Tarjan and Yao,
//! "Storing a sparse table"). `anoa_runtime`'s `Packed` reads the result.

use super::{HashMap, SharedSort};
use crate::math::CollectVec;

/// A row's cells as (column, value), by ascending column. No value is 0, which stands for "absent".
pub type Row = Vec<(u32, u32)>;

/// A row as runs of equal cells: the first column of each, the one after its last, and its value. They
/// ascend. A scanner's rows are many thousands wide if its keywords are Chinese, but have few runs.
pub type Runs = Vec<(u32, u32, u32)>;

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
    let runs =
        |row: &Row| row.iter().map(|&(column, value)| (column, column + 1, value)).collect_vec();
    pack_runs(&rows.iter().map(runs).collect_vec(), width)
}

pub fn pack_runs(rows: &[Runs], width: usize) -> Packed {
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
    rows: Vec<&'a Runs>,
    /// The newest template that has a given run, by its [`key`].
    holder: HashMap<(u32, u32), usize>,
}

impl<'a> Templates<'a> {
    /// How many of a row's cells are looked up to find templates that resemble it.
    const PROBES: usize = 6;
    /// With runs this long on average, a row that is stored cell by cell takes more room than it deserves.
    const LONG_RUN: usize = 256;

    /// A template's offset, and how `row` differs from that template.
    fn express(&mut self, row: &'a Runs) -> (u32, Row) {
        let len = size(row);
        if len < 2 * Self::PROBES {
            return (0, cells(row));
        }
        let (mut similar, mut passed, mut probe) = (Vec::<usize>::new(), 0, 0);
        for run in row {
            passed += (run.1 - run.0) as usize;
            if probe < passed {
                similar.extend(self.holder.get(&key(run)));
                probe = passed.next_multiple_of(len / Self::PROBES);
            }
        }
        similar.stable_sort();
        similar.dedup();
        let closest = similar
            .into_iter()
            .map(|template| (self.offset(template), difference(row, self.rows[template])))
            .min_by_key(|(_, runs)| size(runs))
            .filter(|(_, runs)| size(runs) < len);
        match closest {
            Some((offset, runs)) if size(&runs) * 4 <= len => (offset, cells(&runs)),
            _ if len * 4 >= self.width || len >= Self::LONG_RUN * row.len() => {
                (self.add(row), Row::new())
            }
            Some((offset, runs)) => (offset, cells(&runs)),
            None => (0, cells(row)),
        }
    }

    fn add(&mut self, row: &'a Runs) -> u32 {
        let (template, start) = (self.rows.len(), self.cells.len());
        self.rows.push(row);
        self.cells.resize(start + self.width, 0);
        for run @ &(from, to, value) in row {
            self.cells[start + from as usize..start + to as usize].fill(value);
            self.holder.insert(key(run), template);
        }
        self.offset(template)
    }

    fn offset(&self, template: usize) -> u32 {
        ((template + 1) * self.width) as u32
    }
}

/// Rows that resemble each other break a long run at different columns, so it is known by its value.
fn key(&(from, to, value): &(u32, u32, u32)) -> (u32, u32) {
    (if to - from > 1 { u32::MAX } else { from }, value)
}

fn size(runs: &Runs) -> usize {
    let mut size = 0;
    for run in runs.as_slice() {
        size += run.1 - run.0;
    }
    size as usize
}

fn cells(runs: &Runs) -> Row {
    runs.iter()
        .flat_map(|&(from, to, value)| (from..to).map(move |column| (column, value)))
        .collect_vec()
}

/// What turns `template` into `row`.
fn difference(row: &[(u32, u32, u32)], template: &[(u32, u32, u32)]) -> Runs {
    const PAST_THE_END: (u32, u32, u32) = (u32::MAX, u32::MAX, 0);
    let (mut runs, mut r, mut t, mut at) = (Runs::new(), 0, 0, 0);
    while r < row.len() || t < template.len() {
        let ours = if r < row.len() { row[r] } else { PAST_THE_END };
        let theirs = if t < template.len() { template[t] } else { PAST_THE_END };
        if at < ours.0 && at < theirs.0 {
            at = if ours.0 < theirs.0 { ours.0 } else { theirs.0 };
        }
        // Each side's value at this column, and the column where that changes.
        let (value, our_end) = if ours.0 <= at { (ours.2, ours.1) } else { (0, ours.0) };
        let (other, their_end) = if theirs.0 <= at { (theirs.2, theirs.1) } else { (0, theirs.0) };
        let end = if our_end < their_end { our_end } else { their_end };
        if value != other {
            runs.push((at, end, value));
        }
        r += (end == ours.1) as usize;
        t += (end == theirs.1) as usize;
        at = end;
    }
    runs
}

/// First fit, longest rows first. Rows share an offset only if they are equal, so a cell's column
/// tells whose it is.
fn overlay(rows: &[Row], width: usize) -> Packed {
    /// A row looks for room among this many cells at the end, which keeps packing linear.
    const WINDOW: usize = 2048;
    let free = width as u32;
    let mut packed = Packed { offsets: vec![0; rows.len()], ..Packed::default() };
    let mut order: Vec<usize> = (0..rows.len()).collect_vec();
    order.stable_sort_by_key(|&row| std::cmp::Reverse(rows[row].len()));
    let mut placed: HashMap<&Row, u32> = HashMap::default();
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
