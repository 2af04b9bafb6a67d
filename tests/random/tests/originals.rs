//! Generated code against the real flex and Bison. `.ci/run` installs them and runs these.

use anoa_random_tests::{PARSERS, SCANNERS};
use anoa_test_support::parsers::RandomParser;
use anoa_test_support::scanners::RandomScanner;
use fastrand::Rng;
use std::fs;
use std::path::Path;
use std::process::Command;

fn shell(dir: &Path, script: &str) -> String {
    let output = Command::new("sh").args(["-c", script]).current_dir(dir).output().unwrap();
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs flex and a C compiler"]
fn scanners_match_as_flex_does() {
    let (rng, dir) = (&mut Rng::with_seed(0), tempfile::tempdir().unwrap());
    for (scanner, [compiled, ..]) in
        (0..).map(RandomScanner::new).zip(SCANNERS).filter(|(scanner, _)| scanner.is_for_flex)
    {
        let inputs: Vec<String> = (0..100).map(|_| scanner.input(rng)).collect();
        (100..).zip(&inputs).for_each(|(name, input)| {
            fs::write(dir.path().join(format!("{name}.txt")), input).unwrap()
        });
        fs::write(dir.path().join("s.l"), scanner.flex_spec()).unwrap();
        let theirs = shell(dir.path(), "flex -o s.c s.l && cc -o s s.c && ./s *.txt");
        assert_eq!(theirs.lines().count(), inputs.len());
        for (input, theirs) in inputs.iter().zip(theirs.lines()) {
            let ours = (compiled.run)(input, &mut input.as_bytes()).into_iter();
            let ours: String = ours
                .map(|(rule, start, end)| {
                    rule.map_or("? ".into(), |rule| format!("{rule}:{} ", end - start))
                })
                .collect();
            assert_eq!(ours, theirs, "{input:?}\n{}", scanner.flex_spec());
        }
    }
}

#[test]
#[ignore = "needs Bison and a C compiler"]
fn parsers_read_reduce_and_recover_as_bison_does() {
    let (rng, dir) = (&mut Rng::with_seed(0), tempfile::tempdir().unwrap());
    for (parser, compiled) in RandomParser::all().zip(PARSERS) {
        let inputs: Vec<String> = (0..200).map(|_| parser.input(rng)).collect();
        fs::write(dir.path().join("input"), inputs.join("\n") + "\n").unwrap();
        fs::write(dir.path().join("g.y"), parser.bison_spec()).unwrap();
        let theirs = shell(dir.path(), "bison -v -o g.c g.y && cc -o g g.c && ./g < input");
        let report = fs::read_to_string(dir.path().join("g.output")).unwrap();
        let states =
            report.lines().filter(|line| line.starts_with("State ") && !line.contains("conflict"));
        assert_eq!(parser.table.automaton.states.len(), states.count(), "{}", parser.bison_spec());
        assert_eq!(theirs.lines().count(), inputs.len());
        for (input, theirs) in inputs.iter().zip(theirs.lines()) {
            let log = (compiled.run)(input);
            let ours: Vec<&str> =
                log.iter().map(|entry| entry.split(['(', '[']).next().unwrap()).collect();
            assert_eq!(ours.join(" "), theirs, "{input:?}\n{}", parser.bison_spec());
        }
    }
}
