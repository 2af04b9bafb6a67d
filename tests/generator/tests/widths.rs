//! The runtime has no dependencies, so it keeps its own copy of Unicode's widths.
//! `UPDATE_EXPECT=1` refreshes that from the `unicode-width` crate.

use expect_test::expect_file;
use unicode_width::{UNICODE_VERSION, UnicodeWidthChar};

#[test]
fn the_runtimes_widths_are_unicodes() {
    let mut runs = Vec::from_iter(('\0'..=char::MAX).map(|c| (c, c.width().unwrap_or(1))));
    runs.dedup_by_key(|&mut (_, width)| width);
    let numbers = Vec::from_iter(runs.iter().map(|&(c, width)| format!("{:#x}{width},", c as u32)));
    let lines = Vec::from_iter(numbers.chunks(9).map(|line| format!("    {}\n", line.join(" "))));
    let (major, minor, _) = UNICODE_VERSION;
    expect_file!["../../../runtime/core/src/error/widths.rs"].assert_eq(&format!(
        "//! The widths of characters in Unicode {major}.{minor}. `tests/generator/tests/widths.rs` writes this file.\n\n\
         /// Runs of characters of one width: the first code point of each, and as a last digit the width.\n\
         #[rustfmt::skip]\npub static WIDTHS: [u32; {}] = [\n{}];\n",
        runs.len(),
        lines.concat()
    ));
}
