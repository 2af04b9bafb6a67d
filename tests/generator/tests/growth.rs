//! Large specs take the work that their result needs. The limits count that work, so tight ones show it.

use anoa_base::code::Language;
use anoa_base::limits::{Limit, Limits};
use anoa_codegen::pipeline::{Run, Specs};
use anoa_scanner::tables::Tables;

fn run_with(limit: Limit, value: usize) -> Run {
    let mut limits = Limits::default();
    limits.set(limit, value);
    Run::new(limits)
}

fn module(run: &mut Run, grammar: &str) -> String {
    let grammar = run.add_file("g.y", grammar.as_bytes());
    let module = run.generate(&Specs { grammar, ..Specs::default() });
    module.unwrap_or_else(|| panic!("{}", run.diagnostics.render(&run.sources))).text
}

#[test]
fn ielr_takes_many_levels_of_precedence() {
    let each =
        |line: &str| String::from_iter((0..100).map(|level| line.replace('#', &level.to_string())));
    let grammar = format!(
        "%define lr.type ielr\n{}%%\ne : 'n' | '(' e ')' {};",
        each("%left O#\n"),
        each("| e O# e ")
    );
    assert!(module(&mut run_with(Limit::LrStates, 500), &grammar).contains("Self::O99"));
}

#[test]
fn keywords_of_thousands_of_letters_make_a_small_table() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut word = || String::from_iter([(); 2].map(|()| random.char('\u{4e00}'..'\u{9fa0}')));
    let words = std::collections::BTreeSet::from_iter((0..2000).map(|_| word()));
    let rules = String::from_iter(words.iter().map(|word| format!("{word} ;\n")));
    let mut run = run_with(Limit::DfaStates, 4000);
    let file = run.add_file("g.l", format!("%%\n{rules}\\p{{L}}+ ;\n").as_bytes()).unwrap();
    let loaded = run.load_scanner(file, Language::Rust).unwrap();
    let table = Tables::new(&loaded.scanner, &loaded.dfa).next;
    assert!(table.values.len() + table.templates.len() < 40_000);
    for (rule, word) in (0..).zip(&words) {
        let winner = |text: &str| {
            loaded.dfa.winner(
                text.chars().fold(loaded.dfa.start(0, false), |it, c| loaded.dfa.step(it, c)),
            )
        };
        assert_eq!(
            [word.clone(), format!("{word}é")].map(|it| winner(&it).unwrap().0),
            [rule, words.len() as u32]
        );
    }
}

#[test]
fn a_dozen_options_make_a_small_module() {
    let options = String::from_iter(('a'..='l').map(|letter| format!("{letter:?}? ")));
    for (directives, rival) in
        [("", ""), ("%define parse.algorithm ll1", ""), ("", "| 'b' 'c' '?'")]
    {
        let mut run = Run::new(Limits::default());
        let text =
            module(&mut run, &format!("{directives}\n%%\ns : {options} {{ f() }} {rival} ;"));
        assert!(text.len() < 60_000, "{directives} {rival}: {}", text.len());
        assert_eq!(run.diagnostics.render(&run.sources), "");
    }
}

#[test]
fn an_option_that_recovery_depends_on_is_written_out() {
    let options = String::from_iter(('a'..='f').map(|letter| format!("{letter:?}? ")));
    let size = |rival: &str| {
        let grammar = format!("%%\ns : {options} 'x' {{ f() }} | 'a' {rival} '!' ;");
        let text = module(&mut Run::new(Limits::default()), &grammar);
        text.matches("self.yyactions.action_").count()
    };
    assert_eq!([size("'?'"), size("error")], [1, 2]);
}
