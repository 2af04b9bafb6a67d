use anoa_codegen::output::write_if_changed;
use std::path::PathBuf;
use std::{env, fs};

/// Writes `spec` once more as `name`, with `line` before it.
fn variant(spec: &str, line: &str, name: &str) -> PathBuf {
    let path = PathBuf::from(env::var_os("OUT_DIR").unwrap()).join(name);
    write_if_changed(&path, &format!("{line}\n{}", fs::read_to_string(spec).unwrap())).unwrap();
    path
}

fn main() {
    anoa::Builder::new()
        .dir("specs")
        .pair("specs/shared/numbers.y", "specs/shared/all.l")
        .pair("specs/shared/names.y", "specs/shared/all.l")
        .deny_warnings(true)
        .build();

    let descending = |spec, name| variant(spec, "%define parse.algorithm ll1", name);
    anoa::Builder::new()
        .pair(descending("specs/parser/lists.y", "descending_lists.y"), "specs/parser/lists.l")
        .pair(descending("specs/places/parts.y", "descending_parts.y"), "specs/places/parts.l")
        .pair(descending("specs/places/files.y", "descending_files.y"), "specs/places/files.l")
        .pair(
            descending("specs/messages/script.y", "descending_script.y"),
            "specs/messages/script.l",
        )
        .pair(
            variant("specs/messages/script.y", "%define parse.repair true", "repaired_script.y"),
            variant("specs/messages/script.l", "%option stream", "streamed_script.l"),
        )
        .pair(
            variant("specs/messages/script.y", "%define parse.tree true", "script_tree.y"),
            "specs/messages/script.l",
        )
        .pair(
            variant("specs/glr/casts.y", "%define parse.tree true", "cast_tree.y"),
            "specs/glr/casts.l",
        )
        .pair(
            variant("specs/glr/casts.y", "%debug", "streamed_casts.y"),
            variant("specs/glr/casts.l", "%option stream", "streamed_casts.l"),
        )
        .pair(
            variant("specs/glr/failing.y", "%define parse.tree true", "failing_tree.y"),
            "specs/glr/failing.l",
        )
        .pair(descending("specs/parser/spans.y", "descending_spans.y"), "specs/parser/spans.l")
        .pair(
            variant("specs/parser/spans.y", "%glr-parser\n%define parse.tree true", "span_tree.y"),
            "specs/parser/spans.l",
        )
        .pair(
            variant("specs/parser/spans.y", "", "streamed_spans.y"),
            variant("specs/parser/spans.l", "%option stream", "streamed_spans.l"),
        )
        .pair(
            variant("specs/parser/options.y", "%define parse.tree true", "option_tree.y"),
            "specs/parser/options.l",
        )
        // A traced parser has all its options written out.
        .pair(
            variant("specs/parser/options.y", "%debug\n%define parse.tree true", "written_out.y"),
            "specs/parser/options.l",
        )
        .pair(
            variant("specs/engine/sums.y", "%define parse.tree.actions false", "idle_sums.y"),
            "specs/engine/sums.l",
        )
        .pair(
            variant(
                "specs/engine/sums.y",
                "%define parse.repair true\n%repair-value { 0 } NUMBER",
                "repaired_sums.y",
            ),
            "specs/engine/sums.l",
        )
        .pair("specs/parser/descent.y", "specs/parser/lists.l")
        .pair(
            variant("specs/places/files.y", "", "streamed_files.y"),
            variant("specs/places/files.l", "%option stream", "streamed_files.l"),
        )
        .pair(
            variant("specs/places/blocks.y", "%define parse.repair true", "repaired_blocks.y"),
            "specs/places/blocks.l",
        )
        .build();
}
