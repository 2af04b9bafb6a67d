//! The program, on its samples as people save them.

use std::io::Write;
use std::process::{Command, Output, Stdio};

fn run(language: &str, input: &str, closes_pipe: bool) -> Output {
    let mut program = Command::new(env!("CARGO_BIN_EXE_build-example"));
    let program = program.arg(language).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut program = program.stderr(Stdio::piped()).spawn().unwrap();
    drop(program.stdout.take_if(|_| closes_pipe));
    program.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    program.wait_with_output().unwrap()
}

const SAMPLES: [(&str, &str); 4] = [
    ("calculator", include_str!("../samples/sums.txt")),
    ("compiler", include_str!("../samples/interest.txt")),
    ("c11", include_str!("../samples/list.c")),
    ("json", "[1,\n2]\n"),
];

#[test]
fn line_ends_and_a_byte_order_mark_change_nothing() {
    for (language, sample) in SAMPLES {
        let wanted = run(language, sample, false);
        assert!(wanted.status.success() && !wanted.stdout.is_empty());
        let marked = format!("\u{feff}{sample}");
        for saved in [sample.replace('\n', "\r\n"), sample.replace('\n', "\r"), marked] {
            assert_eq!(run(language, &saved, false), wanted, "{saved:?}");
        }
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for (language, sample) in SAMPLES {
        let output = run(language, sample, true);
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}
