#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| anoa_test_support::hostile::read_grammar(bytes));
