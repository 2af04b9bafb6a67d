use build_example::c11::{self, Kind};
use build_example::python::{self, Token};
use build_example::{calculator, compiler, postfix};
use std::cell::RefCell;
use std::io::{self, Read};

fn calculate(input: &str) -> (Vec<f64>, Vec<String>) {
    let (mut answers, mut errors) = (Vec::new(), Vec::new());
    calculator::run(input.as_bytes(), &mut |value| answers.push(value), |error| {
        errors.push(error.to_string())
    });
    (answers, errors)
}

#[test]
fn the_calculator_heeds_precedence_and_associativity() {
    let (answers, errors) = calculate("12/2*3\n2+3*4\n-2^2\n2^3^2\ngröße = 7\ngröße-1-1");
    assert_eq!((answers, errors), (vec![18.0, 14.0, -4.0, 512.0, 5.0], vec![]));
}

#[test]
fn the_calculator_goes_on_with_the_next_line() {
    let (answers, errors) = calculate("1 +\n2 * x + 1\n3 ? 4\n5\n");
    assert_eq!(answers, [5.0]);
    assert_eq!(errors[0], r#"1:4: unexpected end of line, expected expression"#);
    assert_eq!(errors[1], "2:5: x has no value");
    assert!(
        errors[2].starts_with(r#"3:3: unexpected "?", expected end of line or operator"#),
        "{errors:?}"
    );
}

#[test]
fn the_calculator_answers_before_it_reads_the_next_line() {
    struct Typist<'a>(Vec<&'static str>, &'a RefCell<Vec<String>>);
    impl Read for Typist<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let line = self.0.pop().unwrap_or_default();
            self.1.borrow_mut().push(line.into());
            line.as_bytes().read(buffer)
        }
    }
    let log = RefCell::new(Vec::new());
    let typist = Typist(vec!["3*4\n", "1+1\n"], &log);
    calculator::run(typist, &mut |value| log.borrow_mut().push(value.to_string()), |error| {
        panic!("{error}")
    });
    assert_eq!(log.into_inner(), ["1+1\n", "2", "3*4\n", "12", ""]);
}

#[test]
fn infix_becomes_postfix() {
    assert_eq!(postfix::translate("a - b - c*(d + e)^2^n").unwrap(), "a b - c d e + 2 n ^ ^ * -");
    let error = postfix::translate("(a b").unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"1:4: unexpected operand "b", expected operator or ")" (to close "(" at 1:1)"#
    );
}

#[test]
fn assignments_compile_and_run() {
    let program = compiler::compile(include_str!("../samples/interest.txt")).unwrap();
    assert_eq!(
        program.assembly()[4..10],
        ["LOAD amount", "PUSH 1", "LOAD rate", "ADD", "MULT", "STORE amount"]
    );
    assert_eq!(program.run(), [("amount", 1562.5), ("rate", 0.25)]);
    assert_eq!(compiler::compile("a := 12/2*3 - -1").unwrap().run(), [("a", 19.0)]);
    assert_eq!(
        compiler::compile("a := 1;\nb := b").unwrap_err().to_string(),
        "2:6: b has no value yet"
    );
}

#[test]
fn c_is_outlined() {
    let outline =
        c11::outline(include_str!("../samples/list.c"), |error| panic!("{error}")).unwrap();
    let of_kind = |kind| {
        Vec::from_iter(outline.iter().filter(|item| item.kind == kind).map(|item| item.name))
    };
    assert_eq!(of_kind(Kind::Type), ["size_t", "node", "list"]);
    assert_eq!(of_kind(Kind::Prototype), ["malloc", "printf"]);
    assert_eq!(of_kind(Kind::Variable), ["primes", "compare"]);
    assert_eq!(of_kind(Kind::Function), ["push", "length", "describe"]);
}

#[test]
fn a_type_name_is_hidden_only_within_its_block() {
    let is_valid = |source: &str| {
        let mut errors = 0;
        c11::outline(source, |_| errors += 1);
        errors == 0
    };
    assert!(is_valid("typedef int T; T x; void f(void) { { int T; T = T * 2; } T y; T: ; }"));
    assert!(is_valid(
        "typedef int T; struct s { T T; }; int old(a, b) T a; char *b; { return a; }"
    ));
    assert!(!is_valid("typedef int T; void f(int T) { T y; }"));
    assert!(!is_valid("void f(void) { typedef int T; } T x;"));
}

#[test]
fn python_gets_its_layout_tokens() {
    let source = "if a:\n\tb = (1,\n2)\n\n  # note\n\tif '''\n''':\n\t\tc \\\n.d\ne";
    let kinds: Vec<Token> = python::Lexer::new(source).map(|item| item.unwrap().0).collect();
    let letters = kinds.iter().map(|kind| match kind {
        Token::Newline => ';',
        Token::Indent => '{',
        Token::Dedent => '}',
        _ => '.',
    });
    assert_eq!(String::from_iter(letters), "...;{.......;...;{...;}}.;");
    let first_error =
        |source| python::Lexer::new(source).find_map(Result::err).unwrap().to_string();
    assert_eq!(first_error("a:\n    b\n  c"), "3:3: this line's indentation matches no open block");
    assert_eq!(
        first_error("a:\n\tb\n        c"),
        "3:9: this line's indentation depends on how wide a tab is"
    );
}
