use anoa_codegen::output::write_if_changed;
use std::path::PathBuf;
use std::{env, fs};

/// Writes `spec` once more as `name`, with `line` before it.
fn variant(spec: &str, line: &str, name: &str) -> PathBuf {
    let path = PathBuf::from(env::var_os("OUT_DIR").unwrap()).join(name);
    write_if_changed(&path, &format!("{line}\n{}", fs::read_to_string(spec).unwrap())).unwrap();
    path
}

/// Each kind of parser for the specs of a project with types of its own.
fn projects() {
    const RECOVERS: &str = "%type <Problem> error\n%include \"ledger_errors.y\"";
    let rules = "%%\nentry : error ';' { notes.push(@1.end); Sum::of($1.number()) } ;";
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    write_if_changed(&out.join("ledger_errors.y"), rules).unwrap();
    let (ledger, paths) = ("specs/projects/ledger", "specs/projects/paths");
    let frames = "specs/feeding/frames";
    let variants = [
        (ledger, "descending_ledger", "%define parse.algorithm ll1", ""),
        (ledger, "split_ledger", "%glr-parser\n%define parse.tree true", ""),
        (ledger, "ledger_tree", "%define parse.tree true", ""),
        (ledger, "repaired_ledger", "%define parse.repair true", ""),
        (ledger, "streamed_ledger", "", "%option stream"),
        (ledger, "recovering_ledger", &format!("%define parse.tree true\n{RECOVERS}"), ""),
        (ledger, "recovering_split_ledger", &format!("%glr-parser\n{RECOVERS}"), ""),
        (
            ledger,
            "searching_ledger",
            &format!("%define parse.recovery lookahead\n{RECOVERS}"),
            "%option stream",
        ),
        (
            ledger,
            "searching_ledger_tree",
            &format!("%define parse.recovery lookahead\n%define parse.tree true\n{RECOVERS}"),
            "",
        ),
        (ledger, "fed_ledger", RECOVERS, "%option stream feed"),
        (frames, "split_frames", "%glr-parser\n%define parse.error detailed", "%option stream"),
        (paths, "descending_paths", "%define parse.algorithm ll1", ""),
        (paths, "path_tree", "%glr-parser\n%define parse.tree true", ""),
        (paths, "repaired_paths", "%define parse.repair true", ""),
    ];
    let mut builder = anoa::Builder::new();
    for (stem, name, of_grammar, of_scanner) in variants {
        let spec =
            |ending, line| variant(&format!("{stem}.{ending}"), line, &format!("{name}.{ending}"));
        builder = builder.pair(spec("y", of_grammar), spec("l", of_scanner));
    }
    builder.build();
}

fn main() {
    projects();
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
