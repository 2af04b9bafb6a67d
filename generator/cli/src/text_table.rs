//! Text in columns that line up on a terminal.

use std::fmt;
use unicode_width::UnicodeWidthStr;

/// Rows may differ in length. No line ends in a blank.
#[derive(Default)]
pub struct TextTable {
    rows: Vec<Vec<String>>,
    has_header: bool,
    right_aligned: Vec<usize>,
    indent: usize,
}

impl TextTable {
    /// A table whose first row is underlined.
    pub fn with_header(cells: impl IntoIterator<Item = impl ToString>) -> Self {
        let mut table = Self { has_header: true, ..Self::default() };
        table.row(cells);
        table
    }

    pub fn align_right(mut self, column: usize) -> Self {
        self.right_aligned.push(column);
        self
    }

    pub fn indented(self, indent: usize) -> Self {
        Self { indent, ..self }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl ToString>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    fn widths(&self) -> Vec<usize> {
        /// A wider cell sticks out, rather than pad every other row to its width.
        const WIDEST: usize = 120;
        let mut widths = vec![0; self.rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.width().min(WIDEST).max(*width);
            }
        }
        widths
    }

    fn line(&self, cells: &[String], widths: &[usize]) -> String {
        let mut line = " ".repeat(self.indent);
        for (column, (cell, width)) in cells.iter().zip(widths).enumerate() {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            line.extend(match self.right_aligned.contains(&column) {
                true => [&padding, cell.as_str(), "  "],
                false => [cell.as_str(), &padding, "  "],
            });
        }
        line.truncate(line.trim_end_matches(' ').len());
        line
    }
}

impl fmt::Display for TextTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths = self.widths();
        for (index, row) in self.rows.iter().enumerate() {
            writeln!(f, "{}", self.line(row, &widths))?;
            if index == 0 && self.has_header {
                let dashes = Vec::from_iter(widths.iter().map(|&width| "-".repeat(width)));
                writeln!(f, "{}", self.line(&dashes, &widths))?;
            }
        }
        Ok(())
    }
}
