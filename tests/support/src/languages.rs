//! Random grammars with scanners, which mix the features that a parser can have.

use crate::grammars::{Features, RandomGrammar};
use anoa_codegen::pipeline::{Run, Specs};
use fastrand::Rng;

pub struct RandomLanguage {
    pub grammar: String,
    pub scanner: String,
    /// The symbols of each rule, after its left side.
    pub rules: Vec<Vec<String>>,
    pub is_glr: bool,
    pub has_offside_rule: bool,
    /// Whether `@` includes a text. There is no tree then.
    pub includes: bool,
}

impl RandomLanguage {
    /// Those that generate, each with its module.
    pub fn all(first_seed: u64) -> impl Iterator<Item = (Self, String)> {
        (first_seed..).map(Self::new).filter_map(|language| {
            let mut run = Run::new(Default::default());
            let [grammar, scanner] = [&language.grammar, &language.scanner]
                .map(|it| run.add_file("random", it.as_bytes()));
            Some((language, run.generate(&Specs { grammar, scanner, siblings: Vec::new() })?.text))
        })
    }

    /// Its grammar and scanner for a feeder, which has no tree and does not repair. With `accepts`, each item is a value.
    pub fn fed(&self, accepts: bool) -> [String; 2] {
        const LACKING: [&str; 4] =
            ["parse.tree", "parse.completion", "parse.repair", "%repair-value"];
        let lines = self.grammar.lines().filter(|it| !LACKING.iter().any(|word| it.contains(word)));
        let lines = lines.map(|line| match line.starts_with("file : file") && accepts {
            true => "file : file item { yyaccept!() } ;\n".into(),
            false => format!("{line}\n"),
        });
        [lines.collect(), format!("%option feed\n{}", self.scanner)]
    }

    fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (is_glr, has_offside_rule, has_actions) =
            (rng.u8(..3) == 0, rng.u8(..3) == 0, rng.bool());
        let includes = !has_offside_rule && rng.u8(..8) == 0;
        let named = |text: &str| {
            ["a", "b", "c", "d"].iter().fold(text.to_owned(), |text, it| {
                text.replace(&format!("'{it}'"), &it.to_uppercase())
            })
        };
        let plain =
            RandomGrammar::new(seed, Features { precedence: false, error_rules: rng.bool() });
        let frame = match has_offside_rule {
            true => {
                ["item: n0 NEWLINE", "item: SEMI NEWLINE INDENT file DEDENT", "n0: OPEN n0 CLOSE"]
            }
            false => ["item: n0 SEMI", "item: OPEN file CLOSE", "n0: NEWLINE"],
        };
        let rules = ["file:", "file: file item"]
            .into_iter()
            .chain(frame)
            .chain(plain.rules.iter().map(String::as_str));
        let rules =
            Vec::from_iter(rules.map(|rule| {
                Vec::from_iter(named(rule).replace(':', "").split(' ').map(String::from))
            }));

        let mut grammar = String::from(
            "%token <u8> A\n%token B C D SEMI \";\" OPEN \"(\" CLOSE \")\" NEWLINE INDENT DEDENT\n%trivia NOTE\n",
        );
        let directives = [
            (!includes, "%define parse.tree true\n%define parse.completion true"),
            (is_glr, "%glr-parser"),
            (!is_glr && rng.bool(), "%define parse.repair true"),
            (rng.bool(), "%define parse.error detailed"),
            (rng.bool(), "%repair-value { 100 } A"),
            (rng.u8(..4) == 0, "%define lr.default-reduction accepting"),
        ];
        directives.iter().filter(|it| it.0).for_each(|(_, line)| grammar += &format!("{line}\n"));
        // Each value says whose it is, so that an action notices if the stacks are out of step.
        let value_of = |symbol: &str| {
            if symbol == "A" {
                Some(100)
            } else {
                symbol.strip_prefix('n')?.parse::<u8>().ok().filter(|_| has_actions)
            }
        };
        let typed = std::collections::BTreeSet::from_iter(
            rules.iter().map(|rule| &rule[0]).filter(|it| value_of(it).is_some()),
        );
        typed.iter().for_each(|symbol| grammar += &format!("%type <u8> {symbol}\n"));
        grammar += "%%\n";
        for rule in &rules {
            let (mut checks, mut number) = (Vec::new(), 0);
            grammar += &format!("{} :", rule[0]);
            for symbol in &rule[1..] {
                if has_actions && number > 0 && rng.u8(..8) == 0 {
                    let checks =
                        checks.iter().map(|(at, value)| format!("assert_eq!(*${at}, {value}); "));
                    (grammar, number) =
                        (format!("{grammar} {{ {} }}", String::from_iter(checks)), number + 1);
                }
                (grammar, number) = (format!("{grammar} {symbol}"), number + 1);
                checks.extend(
                    value_of(symbol).filter(|_| rng.u8(..4) > 0).map(|value| (number, value)),
                );
            }
            if is_glr && rng.bool() {
                grammar += &format!(" %dprec {}", rng.u8(1..4));
            }
            if has_actions {
                let checks = String::from_iter(
                    checks.iter().map(|(at, value)| format!("assert_eq!(${at}, {value}); ")),
                );
                grammar += &format!(
                    " {{ {checks}{} }}",
                    value_of(&rule[0]).map_or(String::new(), |it| it.to_string())
                );
            }
            grammar += " ;\n";
        }

        // Only within brackets is `e` a token.
        let has_modes = rng.u8(..3) == 0;
        let parts = [
            (has_modes, "%s WITHIN\n"),
            (has_offside_rule, "%offside NEWLINE INDENT DEDENT\n%brackets OPEN CLOSE\n"),
            (true, "%%\n"),
            (
                has_modes,
                "\"(\" { yy.push_state(WITHIN); OPEN }\n<WITHIN>\")\" { yy.pop_state(); CLOSE }\n<WITHIN>e { B }\n",
            ),
            (
                true,
                "a { A(100) }\nb { B }\nc { C }\n[;()] { yytext }\n# { NOTE }\n\" \"+ ;\né { yyreport!(\"odd\"); }\n",
            ),
            (!is_glr && rng.bool(), "d { if yyexpects!(D) { D } else { C } }\n"),
            (true, "d { D }\n"),
            (includes, "@ { yy.include(\"other\", \"b c\"); }\n"),
            (has_offside_rule, "\\n { NEWLINE }\n"),
            (!has_offside_rule, "\\n ;\n\"!\" { NEWLINE }\n"),
        ];
        let scanner = parts.iter().filter(|it| it.0).map(|it| it.1).collect();
        Self { grammar, scanner, rules, is_glr, has_offside_rule, includes }
    }

    /// Laid out as people would. Conflicts and `error` may keep it from being sound.
    pub fn sentence(&self, rng: &mut Rng) -> String {
        let (mut text, mut depth, mut pending) =
            (String::new(), 0_usize, vec!["item"; rng.usize(1..6)]);
        while let Some(symbol) =
            pending.pop().filter(|_| text.len() < if self.is_glr { 50 } else { 300 })
        {
            let rules = Vec::from_iter(self.rules.iter().filter(|rule| rule[0] == symbol));
            if let Some(rule) = rng.choice(rules).filter(|_| pending.len() < 40 && rng.u8(..) > 0) {
                pending.extend(rule[1..].iter().rev().map(String::as_str));
            }
            let is_block = !self.has_offside_rule;
            depth = depth
                .saturating_sub(usize::from(symbol == "DEDENT" || (symbol == "CLOSE" && is_block)));
            let token = match (symbol, is_block) {
                ("A" | "B" | "C" | "D", _) => &symbol.to_lowercase(),
                ("SEMI", true) => ";\n",
                ("OPEN", true) => "(\n",
                ("CLOSE", true) => ")\n",
                ("NEWLINE", true) => "!",
                ("SEMI", _) => ";",
                ("OPEN", _) => "(",
                ("CLOSE", _) => ")",
                ("NEWLINE", _) => "\n",
                _ => "",
            };
            if !token.is_empty() {
                text += &if text.ends_with('\n') {
                    "  ".repeat(depth)
                } else {
                    ["", " ", "#"][rng.usize(..if text.is_empty() { 1 } else { 3 })].into()
                };
                text += token;
            }
            depth += usize::from(symbol == "INDENT" || (symbol == "OPEN" && is_block));
        }
        text
    }

    /// A few characters are lost, changed or added.
    pub fn damage(text: &str, rng: &mut Rng) -> String {
        let mut letters = Vec::from_iter(text.chars());
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..=letters.len());
            let stray =
                rng.choice("abcde;()\n #?é@".chars().collect::<Vec<_>>()).filter(|_| rng.bool());
            letters.splice(at..(at + rng.usize(..3)).min(letters.len()), stray);
        }
        letters.into_iter().collect()
    }

    /// Whether a node with these children fits one of its rules. A symbol without text has no node, and text that
    /// was discarded may stand anywhere.
    pub fn fits(&self, node: &str, children: &[String]) -> bool {
        let mut nullable = Vec::<&String>::new();
        while let Some(rule) = self.rules.iter().find(|rule| {
            !nullable.contains(&&rule[0]) && rule[1..].iter().all(|it| nullable.contains(&it))
        }) {
            nullable.push(&rule[0]);
        }
        // A rule that is only another nonterminal makes no node, so that one stands for both.
        let mut stands_for = Vec::from_iter(self.rules.iter().flatten().map(|it| [it, it]));
        while let Some(more) = stands_for.iter().find_map(|&[inner, outer]| {
            let mut units = self
                .rules
                .iter()
                .filter(|rule| rule.len() == 2 && rule[1] == *outer && inner.starts_with('n'));
            units.find_map(|rule| Some([inner, &rule[0]]).filter(|it| !stands_for.contains(it)))
        }) {
            stands_for.push(more);
        }
        fn matches(
            symbols: &[String],
            children: &[String],
            nullable: &[&String],
            stands_for: &[[&String; 2]],
        ) -> bool {
            let rest = |symbols, children| matches(symbols, children, nullable, stands_for);
            let (symbol, child) = (symbols.first(), children.first());
            (symbol, child) == (None, None)
                || (symbol.is_some()
                    && child.zip(symbol).is_some_and(|it| stands_for.contains(&it.into()))
                    && rest(&symbols[1..], &children[1..]))
                || (symbol.is_some_and(|it| nullable.contains(&it))
                    && rest(&symbols[1..], children))
                || (child.is_some_and(|it| it == "error") && rest(symbols, &children[1..]))
        }
        self.rules
            .iter()
            .any(|rule| rule[0] == node && matches(&rule[1..], children, &nullable, &stands_for))
    }
}
