#![no_main]

#[path = "../../../build-example/tests/hostile/properties.rs"]
#[allow(dead_code)]
mod properties;

libfuzzer_sys::fuzz_target!(|text: &str| properties::json(text));
