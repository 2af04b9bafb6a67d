//! Whole files, damaged as typing damages them. `--nocapture` shows the figures.

mod common;

use anoa_runtime::{Error, Span};
use build_example::{c11, json, lua};
use common::Damage;
use fastrand::Rng;
use std::collections::HashSet;

#[derive(Default)]
struct Tally {
    inputs: usize,
    held: usize,
    errors: usize,
}

impl Tally {
    /// Damages a file until it has been invalid `count` times.
    fn add(
        &mut self,
        text: &str,
        tokens: &[Span],
        count: usize,
        holds: impl Fn(&Damage, &mut dyn FnMut(&Error)) -> bool,
    ) {
        let (rng, goal) = (&mut Rng::with_seed(self.inputs as u64 + 1), self.inputs + count);
        while self.inputs < goal {
            let (damage, errors_before) = (Damage::new(text, tokens, rng), self.errors);
            let has_held = holds(&damage, &mut |error| {
                assert!(error.message().len() < 400, "{error}");
                self.errors += 1;
            });
            if self.errors > errors_before {
                (self.inputs, self.held) = (self.inputs + 1, self.held + usize::from(has_held));
            }
        }
    }

    /// In percent.
    fn share(&self, name: &str) -> f64 {
        let [share, mean] =
            [100 * self.held, self.errors].map(|sum| sum as f64 / self.inputs as f64);
        println!("{name}: {share:.1}% of {} files, with {mean:.2} errors each", self.inputs);
        share
    }
}

fn spans<T>(lexer: impl Iterator<Item = Result<(T, Span), Error>>) -> Vec<Span> {
    lexer.map(|item| item.unwrap().1).collect()
}

#[test]
fn in_the_value_of_damaged_json_the_untouched_items_stay() {
    let mut tally = Tally::default();
    for seed in 0..20 {
        let (rng, mut text, mut items) = (&mut Rng::with_seed(seed), String::from("["), Vec::new());
        for separator in ["\n  "].into_iter().chain([",\n  "; 11]) {
            let item = format!("{:#}", common::random_json(rng, 3)).replace('\n', "\n  ");
            text += &format!("{separator}{item}");
            items.push(Span::from(text.len() - item.len()..text.len()));
        }
        text += "\n]\n";
        tally.add(&text, &spans(json::Lexer::new(&text)), 25, |damage, report| {
            let Some(json::Value::Array(values)) =
                json::parse_recovering(&damage.text, |error| report(&error))
            else {
                return false;
            };
            let mut untouched = items.iter().filter(|&&item| damage.moved(item).is_some());
            untouched.all(|item| values.contains(&json::parse(&text[item.range()]).unwrap()))
        });
    }
    assert!(tally.share("JSON") >= 87.0);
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
    let mut tally = Tally::default();
    tally.add(text, &tokens, 500, |damage, report| {
        functions(c11::outline(&damage.text, |error| report(&error))) + 1 >= all
    });
    assert!(tally.share("one short file of C") >= 97.0);
}

/// Whether each statement that the damage has not touched is still there, however deep it stands.
fn damage_lua(text: &str, count: usize, tally: &mut Tally) {
    let sound = lua::parse_tree(text);
    use lua::Kind::*;
    let kinds = [
        assignment, call, label, jump, r#do, r#while, repeat, r#if, r#for, function, local,
        r#return,
    ];
    // Of the calls, only those count that start a line.
    let is_statement = |node: &anoa_runtime::Node<lua::Kind>| {
        kinds.contains(&node.kind())
            && (node.kind() != call
                || text[..node.span().start].trim_end_matches(' ').ends_with('\n'))
    };
    let statements = Vec::from_iter(sound.root().descendants().filter(is_statement));
    tally.add(text, &spans(lua::Lexer::new(text)), count, |damage, report| {
        let tree = lua::parse_tree(&damage.text);
        tree.errors().iter().for_each(report);
        let nodes: HashSet<_> =
            tree.root().descendants().map(|it| (it.kind(), it.span().range())).collect();
        statements.iter().all(|it| {
            damage.moved(it.span()).is_none_or(|range| nodes.contains(&(it.kind(), range)))
        })
    });
}

#[test]
fn in_the_tree_of_damaged_lua_the_untouched_statements_stay() {
    let mut tally = Tally::default();
    damage_lua(include_str!("../samples/queue.lua"), 500, &mut tally);
    assert!(tally.share("one short file of Lua") >= 92.0);
}

#[test]
#[ignore = "needs Neovim's Lua files"]
fn so_they_do_in_peoples_lua() {
    let folder = std::fs::read_dir("/usr/share/nvim/runtime/lua/vim").unwrap();
    let paths = std::collections::BTreeSet::from_iter(folder.map(|entry| entry.unwrap().path()));
    let files = paths.iter().filter(|path| path.extension().is_some_and(|it| it == "lua"));
    let mut tally = Tally::default();
    for text in files.map(|path| std::fs::read_to_string(path).unwrap()) {
        if lua::parse_tree(&text).errors().is_empty() {
            damage_lua(&text, 20, &mut tally);
        }
    }
    assert!(tally.share("Neovim's Lua") >= 94.0);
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
