//! Whole files, damaged as typing damages them. `--nocapture` shows the figures.

mod common;

use anoa_runtime::{Error, Span};
use build_example::{c11, json, lua};
use common::Damage;
use fastrand::Rng;
use std::collections::HashSet;

const INPUTS: usize = 500;

/// The share of damaged files, in percent, for which `holds` does. Damage that leaves a file valid
/// does not count.
fn measure(
    name: &str,
    text: &str,
    tokens: &[Span],
    holds: impl Fn(&Damage, &mut dyn FnMut(&Error)) -> bool,
) -> f64 {
    let (rng, mut inputs, mut held, mut errors) = (&mut Rng::with_seed(1), 0, 0, 0);
    while inputs < INPUTS {
        let (damage, errors_before) = (Damage::new(text, tokens, rng), errors);
        let has_held = holds(&damage, &mut |error| {
            assert!(error.message().len() < 400, "{error}");
            errors += 1;
        });
        if errors > errors_before {
            (inputs, held) = (inputs + 1, held + usize::from(has_held));
        }
    }
    let [share, mean] = [100 * held, errors].map(|sum| sum as f64 / INPUTS as f64);
    println!("{name}: {share:.1}% of {INPUTS} files, with {mean:.2} errors each");
    share
}

fn spans<T>(lexer: impl Iterator<Item = Result<(T, Span), Error>>) -> Vec<Span> {
    lexer.map(|item| item.unwrap().1).collect()
}

#[test]
fn damaged_json_gets_a_value() {
    let rng = &mut Rng::with_seed(1);
    let value = serde_json::Value::from_iter((0..12).map(|_| common::random_json(rng, 3)));
    let text = format!("{value:#}");
    let share = measure("JSON", &text, &spans(json::Lexer::new(&text)), |damage, report| {
        json::parse_recovering(&damage.text, |error| report(&error)).is_some()
    });
    assert_eq!(share, 100.0);
}

#[test]
fn damaged_c_loses_at_most_one_function() {
    let text = include_str!("../samples/words.c");
    let functions = |outline: Option<Vec<c11::Declared>>| {
        outline.into_iter().flatten().filter(|it| it.kind == c11::Kind::Function).count()
    };
    let all = functions(c11::outline(text, |error| panic!("{error}")));
    // Without the first line, every use of `size_t` is a mistake of its own.
    let mut tokens = spans(c11::Lexer::new(text, &mut Default::default()));
    tokens.retain(|token| text[..token.start].contains('\n'));
    let share = measure("C11", text, &tokens, |damage, report| {
        functions(c11::outline(&damage.text, |error| report(&error))) + 1 >= all
    });
    assert!(share >= 97.0);
}

#[test]
fn in_the_tree_of_damaged_lua_the_untouched_statements_stay() {
    let text = include_str!("../samples/queue.lua");
    let sound = lua::parse_tree(text);
    assert!(sound.errors().is_empty());
    let share = measure("Lua", text, &spans(lua::Lexer::new(text)), |damage, report| {
        let tree = lua::parse_tree(&damage.text);
        tree.errors().iter().for_each(report);
        let nodes: HashSet<_> =
            tree.root().descendants().map(|it| (it.kind(), it.span().range())).collect();
        let mut statements = sound.root().children().filter(|node| !node.is_token());
        statements.all(|it| {
            damage.moved(it.span()).is_none_or(|range| nodes.contains(&(it.kind(), range)))
        })
    });
    assert!(share >= 97.0);
}

#[test]
fn a_lost_end_is_blamed_on_its_own_block() {
    let text =
        include_str!("../samples/queue.lua").replacen("      break\n    end\n", "      break\n", 1);
    let tree = lua::parse_tree(&text);
    let [error] = tree.errors() else { panic!("{:?}", tree.errors()) };
    assert!(
        error.to_string().ends_with(r#"(to close "if" at 22:5) (missing "end" at 23:12)"#),
        "{error}"
    );
    assert_eq!(lua::functions(&tree).count(), 8);
}
