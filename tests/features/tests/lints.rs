//! Generated code passes rustc's optional lints.

#![deny(
    edition_2024_expr_fragment_specifier,
    elided_lifetimes_in_paths,
    explicit_outlives_requirements,
    let_underscore_drop,
    missing_debug_implementations,
    redundant_lifetimes,
    single_use_lifetimes,
    trivial_casts,
    trivial_numeric_casts,
    unit_bindings,
    unreachable_pub,
    unused_import_braces,
    unused_lifetimes,
    unused_macro_rules,
    unused_qualifications,
    unused_results,
    variant_size_differences
)]

use anoa_runtime::include_parser;

include_parser!(descending_parts);
include_parser!(names);
include_parser!(path_tree);
include_parser!(repaired_blocks);
include_parser!(streamed_files);

#[test]
fn each_kind_of_module_compiles_and_runs() {
    assert!(descending_parts::parse("a 1 z").is_ok());
    assert!(names::parse("key a").is_ok());
    assert!(path_tree::parse("a").is_ok());
    assert!(repaired_blocks::parse("a").is_ok());
    assert!(streamed_files::parse(b"a", &mut Vec::new(), &[]).is_ok());
}
