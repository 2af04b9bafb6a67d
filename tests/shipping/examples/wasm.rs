//! For WebAssembly, where a `usize` has 32 bits and long runs are skipped a word at a time.

use anoa_shipping_tests::lr;

/// Has a parser add up the numbers to `last`, and repair a slip on the way.
#[no_mangle]
pub extern "C" fn sum(last: i32) -> i32 {
    let line =
        |it| format!("({it}00 + {}) # a comment of some length\n", if it == 1 { "" } else { "0" });
    let lines = (1..=last).map(line);
    let mut errors = 0;
    let values = lr::parse_recovering(&String::from_iter(lines), 1, |_| errors += 1);
    assert_eq!(errors, 1);
    values.unwrap().into_iter().map(|it| it as i32 / 100).sum()
}
