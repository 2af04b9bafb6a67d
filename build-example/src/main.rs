//! `build-example LANGUAGE [FILE]` runs one of the languages on a file, or on standard input.

use anoa_runtime::Error;
use build_example::{c11, calculator, compiler, json, jsonc, lua, postfix, python};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read, Write};
use std::process::{self, ExitCode};

const USAGE: &str =
    "usage: build-example calculator|json|jsonc|postfix|compiler|c11|lua|python [FILE]";

type Report<'a> = &'a mut dyn FnMut(&Error);

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    match run(&arguments.next().unwrap_or_default(), arguments.next()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            complain(error);
            ExitCode::from(2)
        }
    }
}

/// Gives the number of errors in the input.
fn run(language: &str, path: Option<String>) -> io::Result<usize> {
    let open = || -> io::Result<Box<dyn Read>> {
        Ok(match &path {
            Some(path) => Box::new(File::open(path)?),
            None => Box::new(io::stdin()),
        })
    };
    let mut errors = 0;
    let run_on_text: fn(&str, Report) = match language {
        "calculator" => {
            calculator::run(open()?, &mut |value| print_all([value]), |error| {
                complain(error);
                errors += 1;
            });
            return Ok(errors);
        }
        "json" => |text, report| print_all(json::parse_recovering(text, |error| report(&error))),
        "jsonc" => |text, report| print_all([jsonc::format(text, report).trim_end_matches('\n')]),
        "postfix" => |text, report| print_all(postfix::translate(text).inspect_err(report)),
        "compiler" => |text, report| {
            print_all(compiler::compile(text).inspect_err(report).map(|program| program.listing()))
        },
        "c11" => |text, report| {
            print_all(c11::outline(text, |error| report(&error)).into_iter().flatten())
        },
        "lua" => |text, report| {
            let tree = lua::parse_tree(text);
            tree.errors().iter().for_each(report);
            print_all(lua::functions(&tree));
        },
        "python" => |text, report| {
            let tokens =
                python::Lexer::new(text).filter_map(|item| item.inspect_err(&mut *report).ok());
            print_all(tokens.map(|(token, span)| format!("{token:?} {:?}", &text[span.range()])));
        },
        _ => return Err(io::Error::other(USAGE)),
    };
    let text = io::read_to_string(open()?).map_err(|error| match error.kind() {
        io::ErrorKind::InvalidData => io::Error::other("the input is not UTF-8; save it as that"),
        _ => error,
    })?;
    run_on_text(&text, &mut |error| {
        complain(error.snippet(&text));
        errors += 1;
    });
    Ok(errors)
}

/// Unlike `println!`, this does not panic if the reader of a pipe has seen enough.
fn print_all(results: impl IntoIterator<Item = impl Display>) {
    let mut out = io::stdout().lock();
    match results.into_iter().try_for_each(|result| writeln!(out, "{result}")) {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => process::exit(0),
        Err(error) => {
            complain(error);
            process::exit(2);
        }
    }
}

fn complain(message: impl Display) {
    // If standard error is closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{message}");
}
