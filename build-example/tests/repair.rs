//! Whole files, damaged as typing damages them. `--nocapture` shows the figures.

mod common;

use anoa_runtime::v1::TreeKind;
use anoa_runtime::{Error, Span, Tree};
use build_example::{c11, json, lua, shell};
use common::Damage;
use fastrand::Rng;
use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::PathBuf;

#[derive(Default)]
struct Tally {
    inputs: usize,
    held: usize,
    /// How many inputs have had just one error, and how many errors there have been.
    single: usize,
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
                self.single += usize::from(self.errors == errors_before + 1);
            }
        }
    }

    /// The percentages of the inputs in which it has held, and of those with one error.
    fn shares(&self, name: &str) -> [f64; 2] {
        let shares @ [held, single] =
            [self.held, self.single].map(|sum| 100.0 * sum as f64 / self.inputs as f64);
        println!(
            "{name}: holds in {held:.1}% of {} files, and {single:.1}% have one error",
            self.inputs
        );
        shares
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
    assert!(tally.shares("JSON")[0] >= 92.0);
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
    assert!(tally.shares("one short file of C")[0] >= 97.0);
}

/// Whether each node that lies on other lines than the damage keeps its kind and its place.
fn damage_lines<K: TreeKind<Text = str>>(
    parse_tree: fn(&str) -> Tree<'_, K>,
    text: &str,
    count: usize,
    tally: &mut Tally,
) {
    let sound = parse_tree(text);
    let (leaves, nodes): (Vec<_>, Vec<_>) =
        sound.root().descendants().skip(1).partition(|it| it.is_token());
    let tokens = Vec::from_iter(
        leaves
            .iter()
            .filter(|it| !it.is_trivia() && !it.text().trim().is_empty())
            .map(|it| it.span()),
    );
    if !sound.errors().is_empty() || tokens.len() < 30 {
        return;
    }
    tally.add(text, &tokens, count, |damage, report| {
        let tree = parse_tree(&damage.text);
        tree.errors().iter().for_each(report);
        let found: HashSet<_> =
            tree.root().descendants().map(|it| (it.kind(), it.span().range())).collect();
        let mut others = nodes.iter().filter(|it| !damage.shares_line(text, it.span()));
        others.all(|it| {
            damage.moved(it.span()).is_none_or(|range| found.contains(&(it.kind(), range)))
        })
    });
}

/// The texts in a folder, in the order of their names.
fn texts(folder: &str) -> impl Iterator<Item = (PathBuf, String)> {
    let paths =
        BTreeSet::from_iter(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
    let is_short =
        |path: &PathBuf| path.symlink_metadata().is_ok_and(|it| it.is_file() && it.len() < 60_000);
    paths
        .into_iter()
        .filter(is_short)
        .filter_map(|path| Some((path.clone(), fs::read_to_string(path).ok()?)))
}

#[test]
fn in_the_tree_of_damaged_lua_the_other_lines_stay() {
    let mut tally = Tally::default();
    damage_lines(lua::parse_tree, include_str!("../samples/queue.lua"), 500, &mut tally);
    assert!(tally.shares("one short file of Lua").iter().all(|&share| share >= 97.0));
}

#[test]
#[ignore = "needs Neovim's Lua files"]
fn so_they_do_in_peoples_lua() {
    let mut tally = Tally::default();
    for (_, text) in texts("/usr/share/nvim/runtime/lua/vim")
        .filter(|it| it.0.extension().is_some_and(|it| it == "lua"))
    {
        damage_lines(lua::parse_tree, &text, 40, &mut tally);
    }
    assert!(tally.shares("Neovim's Lua").iter().all(|&share| share >= 97.0));
}

#[test]
#[ignore = "needs Debian's shell scripts"]
fn and_in_peoples_shell_scripts() {
    let mut tally = Tally::default();
    for (_, text) in texts("/usr/bin").filter(|it| it.1.starts_with("#!/bin/sh")) {
        damage_lines(shell::parse_tree, &text, 10, &mut tally);
    }
    assert!(tally.shares("the shell scripts in /usr/bin").iter().all(|&share| share >= 88.0));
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
