//! The two compressed forms of a table.

/// `row` with other values in some runs of cells, each given as its first index, its length and its
/// value. rustc runs this, so a module's text is sparse and its arrays are dense.
pub const fn patched<T: Copy, const N: usize>(
    mut row: [T; N],
    mut runs: &[(usize, usize, T)],
) -> [T; N] {
    while let [(first, len, value), others @ ..] = runs {
        let mut at = *first;
        while at < *first + *len {
            row[at] = *value;
            at += 1;
        }
        runs = others;
    }
    row
}

/// A sparse table. Each row is a dense template that many rows share, plus the cells in which it
/// differs; the differences of all rows are laid over each other, each row at its own offset.
pub struct Packed<T: 'static> {
    /// For each row: the offset of its differences, and that of its template.
    pub rows: &'static [[u32; 2]],
    /// A cell of the differences belongs to the row that finds its own column here.
    pub columns: &'static [T],
    pub values: &'static [T],
    pub templates: &'static [T],
}

pub trait Cell: Copy {
    fn number(self) -> usize;
}

macro_rules! cells {
    ($($number:ty),*) => {$(
        impl Cell for $number {
            #[inline(always)]
            fn number(self) -> usize {
                self as usize
            }
        }
    )*};
}
cells!(u8, u16, u32);

/// As [`pairs`] has them. Flipping a bit of each byte makes most of them printable.
impl Cell for [u8; 2] {
    #[inline(always)]
    fn number(self) -> usize {
        usize::from(u16::from_le_bytes(self) ^ 0x4040)
    }
}

/// Cells from a byte string. To rustc that is one token, where it would check and evaluate each number of an array.
pub const fn pairs(bytes: &[u8]) -> &[[u8; 2]] {
    bytes.as_chunks().0
}

impl<T: Cell> Packed<T> {
    /// 0 where the row has no cell.
    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> usize {
        let [offset, template] = self.rows[row];
        let at = offset as usize + column;
        let cell = match self.columns.get(at) {
            Some(&owner) if owner.number() == column => self.values.get(at),
            _ => self.templates.get(template as usize + column),
        };
        cell.map_or(0, |&value| value.number())
    }
}
