//! The modules that `build.rs` generated, each behind a plain function.

use std::cell::RefCell;
use std::io::Read;

pub struct Compiled<Function> {
    pub code: &'static str,
    pub run: Function,
}

/// Scans the text or the reader, which has the same bytes.
pub type Scan = fn(&str, &mut dyn Read) -> Vec<(Option<usize>, usize, usize)>;
/// Gives the log that `anoa_test_support::parsers` describes.
pub type Parse = fn(&str) -> Vec<String>;

macro_rules! compiled {
    ($file:literal, $module:ident, $run:expr) => {{
        mod $module {
            include!(concat!(env!("OUT_DIR"), $file));
        }
        Compiled { code: include_str!(concat!(env!("OUT_DIR"), $file)), run: $run }
    }};
}

macro_rules! scanner {
    ($file:literal, |$input:ident, $reader:ident| $($new:tt)*) => {
        compiled!($file, module, |$input, $reader| {
            let _ = (&$input, &$reader);
            let matches = module::Lexer::$($new)*.map(|item| match item {
                Ok((rule, span)) => (Some(rule), span.start, span.end),
                Err(error) => (None, error.span().start, error.span().end),
            });
            matches.collect()
        })
    };
}

macro_rules! parser {
    ($file:literal) => {
        compiled!($file, module, |input| {
            let log = RefCell::new(Vec::new());
            let mut letters = input.chars().enumerate();
            let tokens = std::iter::from_fn(|| {
                log.borrow_mut().push("t".to_owned());
                let (at, letter) = letters.next()?;
                Some((
                    module::Token::from_literal(&letter.to_string()).ok_or("no token"),
                    at..at + 1,
                ))
            });
            let report = |error: module::Error| {
                log.borrow_mut().push(format!(
                    "e{}[{}]",
                    error.span().start,
                    error.expected().join(" ")
                ));
            };
            let outcome = module::yyparse_recovering(tokens, &log, report).map_or("no", |_| "ok");
            log.borrow_mut().push(outcome.to_owned());
            log.into_inner()
        })
    };
}

include!(concat!(env!("OUT_DIR"), "/list.rs"));
