//! Random scanners, and what they should match, by simulating their patterns as sets of positions.

use fastrand::Rng;
use std::collections::BTreeSet;

const ASCII: &str = "abcAB0_ \n\"*/";
const BEYOND_ASCII: &str = "é名";
const CONDITIONS: [&str; 3] = ["INITIAL", "ALSO", "ONLY"];
const KEYWORDS: [&str; 9] =
    ["a", "ab", "abc", "ba", "cab", "c0", "_a", "bbbbbbbbbbbbbbb", "cccccccccccccccc"];

#[derive(Clone)]
enum Pattern {
    Set { members: String, is_negated: bool },
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat(Box<Pattern>, usize, Option<usize>),
    Until(Box<Pattern>),
    EndOfInput,
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Token,
    Skip,
    Begin(usize),
    KeepOne,
    More,
    Reject,
}

struct Rule {
    condition: Option<usize>,
    at_line_start: bool,
    head: Pattern,
    tail: Option<Pattern>,
    action: Action,
}

pub struct RandomScanner {
    rules: Vec<Rule>,
    ignores_case: bool,
    /// Such a scanner reads bytes, and uses nothing that flex lacks or gets wrong.
    pub is_for_flex: bool,
}

/// A rule's number, or `None` for unmatched input; and the range of bytes.
pub type Match = (Option<usize>, usize, usize);

impl RandomScanner {
    pub fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let is_for_flex = seed.is_multiple_of(2);
        let letters: Vec<char> =
            ASCII.chars().chain(BEYOND_ASCII.chars().filter(|_| !is_for_flex)).collect();
        let rare = [Action::Token, Action::KeepOne, Action::Token, Action::More, Action::Reject]
            [seed as usize % 5];
        let has_line_starts = rng.u8(..3) == 0;
        let mut rules = Vec::new();
        if rng.u8(..3) > 0 {
            rules.extend(everyday_rules().into_iter().filter(|_| rng.u8(..12) > 0));
        }
        for _ in 0..rng.usize(1..7) {
            let one = Pattern::random(rng, &letters, 0);
            let (mut head, mut tail) = (Pattern::random(rng, &letters, 3), None);
            // A head is never empty, so no scanner stalls. flex needs one side of a fixed length.
            match rng.u8(..10) {
                0 => (head, tail) = (one, Some(head)),
                1 => (head, tail) = (Pattern::Sequence(vec![head, one.clone()]), Some(one)),
                2 if !is_for_flex => {
                    (head, tail) = (
                        Pattern::Sequence(vec![one, head]),
                        Some(Pattern::random(rng, &letters, 2)),
                    )
                }
                3 if !is_for_flex => {
                    head = Pattern::Sequence(vec![one, Pattern::Until(head.into())]);
                }
                4 if !is_for_flex => {
                    let depth = rng.usize(..3);
                    let (other, end) = (Pattern::random(rng, &letters, depth), Pattern::EndOfInput);
                    tail = Some(match rng.u8(..3) {
                        0 => Pattern::Choice(vec![other, end]),
                        1 => Pattern::Sequence(vec![other, end]),
                        _ => Pattern::Until(Pattern::Choice(vec![other, end]).into()),
                    });
                    head = if rng.bool() { one } else { Pattern::Sequence(vec![one, head]) };
                }
                _ => {}
            }
            rules.push(Rule {
                condition: (rng.u8(..3) == 0).then(|| rng.usize(..CONDITIONS.len())),
                at_line_start: has_line_starts && rng.u8(..3) == 0,
                action: [
                    Action::Token,
                    Action::Token,
                    Action::Skip,
                    Action::Begin(rng.usize(..3)),
                    rare,
                ][rng.usize(..5)],
                head,
                tail,
            });
        }
        rules.push(Rule {
            condition: Some(2),
            action: Action::Begin(0),
            ..Rule::new(Pattern::set("a \n"))
        });
        Self { rules, ignores_case: rng.u8(..4) == 0, is_for_flex }
    }

    /// The spec with Rust actions. Its tokens are the rules' numbers.
    pub fn rust_spec(&self, options: &str) -> String {
        self.spec_giving(&format!("%token-type <usize>\n%option {options}"), |it| it.to_string())
    }

    /// For [`Self::LOGGING_GRAMMAR`].
    pub fn fed_spec(&self) -> String {
        self.spec_giving("%option feed", |number| format!("T({number})"))
    }

    pub const LOGGING_GRAMMAR: &str = "%param { log: &mut Vec<(Option<usize>, usize, usize)> }
        %token <usize> T\n%%
        s : %empty | s T { log.push((Some($2), @2.start, @2.end)); } | s error { yy.clearin(); yy.errok(); } ;";

    fn spec_giving(&self, head: &str, token: fn(usize) -> String) -> String {
        let bytes = if self.is_for_flex { "bytes" } else { "" };
        self.spec(&format!("{head} {bytes}"), |number, action| {
            let token = token(number);
            match action {
                Action::Token => format!("{{ {token} }}"),
                Action::Skip => ";".into(),
                Action::Begin(next) => format!("{{ yy.begin({}); {token} }}", CONDITIONS[next]),
                Action::KeepOne => format!("{{ yy.less(1); {token} }}"),
                Action::More => "{ yy.more(); }".into(),
                Action::Reject => {
                    format!("{{ if yytext.len() % 2 == 1 {{ yyreject!() }} {token} }}")
                }
            }
        })
    }

    /// A C program that prints the rule and length of each token of the files that it is given.
    pub fn flex_spec(&self) -> String {
        let head = "%option noyywrap\n%{\n#define SHOW(n) printf(\"%d:%d \", n, (int) yyleng)\n%}";
        let rules = self.spec(head, |number, action| match action {
            Action::Token => format!("SHOW({number});"),
            Action::Skip => ";".into(),
            Action::Begin(next) => format!("BEGIN({}); SHOW({number});", CONDITIONS[next]),
            Action::KeepOne => format!("yyless(1); SHOW({number});"),
            Action::More => "yymore();".into(),
            Action::Reject => format!("if (yyleng % 2 == 1) REJECT; SHOW({number});"),
        });
        rules + "<*>.|\\n printf(\"? \");\n%%\nint main(int count, char **files) {
            while (*++files) { yyin = fopen(*files, \"r\"); yylex(); puts(\"\"); yylex_destroy(); }\n}\n"
    }

    fn spec(&self, head: &str, action: impl Fn(usize, Action) -> String) -> String {
        let case = if self.ignores_case { "%option case-insensitive\n" } else { "" };
        let mut spec = format!("{head}\n{case}%s ALSO\n%x ONLY\n%%\n");
        for (number, rule) in self.rules.iter().enumerate() {
            spec.extend(rule.condition.map(|condition| format!("<{}>", CONDITIONS[condition])));
            spec += &format!("{}{}", if rule.at_line_start { "^" } else { "" }, rule.head.text());
            spec.extend(rule.tail.as_ref().map(|tail| format!("/{}", tail.text())));
            spec += &format!(" {}\n", action(number, rule.action));
        }
        spec
    }

    pub fn input(&self, rng: &mut Rng) -> String {
        let letters: Vec<char> = ASCII.chars().chain(BEYOND_ASCII.chars()).collect();
        let piece = |_| {
            let letter = letters[rng.usize(..letters.len())];
            match rng.u8(..16) {
                0 => letter.to_string().repeat(rng.usize(..80)),
                1 => KEYWORDS[rng.usize(..KEYWORDS.len())].to_uppercase(),
                2..5 => KEYWORDS[rng.usize(..KEYWORDS.len())].to_owned() + " ",
                5 => "/*".into(),
                _ => letter.into(),
            }
        };
        (0..24).map(piece).collect()
    }

    pub fn matches(&self, input: &str) -> Vec<Match> {
        let (offsets, units): (Vec<usize>, Vec<char>) = match self.is_for_flex {
            true => input.bytes().map(char::from).enumerate().unzip(),
            false => input.char_indices().unzip(),
        };
        let offset = |at: usize| offsets.get(at).copied().unwrap_or(input.len());
        let (mut found, mut start, mut at, mut condition) = (Vec::new(), 0, 0, 0);
        while at < units.len() {
            let mut candidates = self.candidates(&units, at, condition).into_iter();
            let is_rejected = |&(number, end): &(usize, usize)| {
                self.rules[number].action == Action::Reject
                    && (offset(end) - offset(start)) % 2 == 1
            };
            let Some((number, end)) = candidates.find(|candidate| !is_rejected(candidate)) else {
                found.push((None, offset(at), offset(at + 1)));
                (start, at) = (at + 1, at + 1);
                continue;
            };
            let action = self.rules[number].action;
            at = if action == Action::KeepOne { start + 1 } else { end };
            if let Action::Begin(next) = action {
                condition = next;
            }
            if !matches!(action, Action::Skip | Action::More) {
                found.push((Some(number), offset(start), offset(at)));
            }
            if action != Action::More {
                start = at;
            }
        }
        found
    }

    /// Every rule that matches at `at`, with the end of its head: longest first, then earliest.
    fn candidates(&self, units: &[char], at: usize, condition: usize) -> Vec<(usize, usize)> {
        let mut all = std::collections::BTreeMap::new();
        for (number, rule) in self.rules.iter().enumerate() {
            let is_active = rule.condition.map_or(condition != 2, |own| own == condition);
            if !is_active || (rule.at_line_start && at > 0 && units[at - 1] != '\n') {
                continue;
            }
            let ends = |pattern: &Pattern, from| {
                pattern.ends(units, BTreeSet::from([from]), self.ignores_case)
            };
            for head_end in ends(&rule.head, at) {
                let whole_ends =
                    rule.tail.as_ref().map_or([head_end].into(), |tail| ends(tail, head_end));
                all.extend(
                    whole_ends
                        .into_iter()
                        .filter(|&end| end > at)
                        .map(|end| ((std::cmp::Reverse(end), number), head_end)),
                );
            }
        }
        all.into_iter().map(|((_, number), end)| (number, end)).collect()
    }
}

impl Rule {
    fn new(head: Pattern) -> Self {
        Self { condition: None, at_line_start: false, head, tail: None, action: Action::Token }
    }
}

/// Keywords, names, blanks, strings and comments: what the fast paths are there for.
fn everyday_rules() -> Vec<Rule> {
    use Pattern::{Choice, Sequence};
    let (set, word) = (Pattern::set, |text: &str| {
        Sequence(text.chars().map(|c| Pattern::set(&c.to_string())).collect())
    });
    let not = |members: &str| Pattern::Set { members: members.into(), is_negated: true };
    let many = |pattern, least| Pattern::Repeat(Box::new(pattern), least, None);
    let letters = String::from_iter(('a'..='z').chain('A'..='Z').chain(['_']));
    let inside_comment = Choice(vec![not("*"), Sequence(vec![many(set("*"), 1), not("*/")])]);
    let others = [
        Sequence(vec![set(&letters), many(set(&(letters.clone() + "0")), 0)]),
        Sequence(vec![set("\""), many(not("\""), 0), set("\"")]),
        Sequence(vec![word("/*"), many(inside_comment, 0), many(set("*"), 1), set("/")]),
        Choice(vec![set("0/"), word("0 00")]),
    ];
    let blanks = Rule { action: Action::Skip, ..Rule::new(many(set(" \n"), 1)) };
    KEYWORDS.map(word).into_iter().chain(others).map(Rule::new).chain([blanks]).collect()
}

impl Pattern {
    fn set(members: &str) -> Self {
        Self::Set { members: members.into(), is_negated: false }
    }

    fn random(rng: &mut Rng, letters: &[char], depth: usize) -> Self {
        let kind = if depth == 0 { 0 } else { rng.u8(..8) };
        let parts = |rng: &mut Rng| {
            (0..rng.usize(2..4)).map(|_| Self::random(rng, letters, depth - 1)).collect()
        };
        match kind {
            0 | 1 => {
                let members =
                    (0..rng.usize(1..4)).map(|_| letters[rng.usize(..letters.len())]).collect();
                Self::Set { members, is_negated: rng.u8(..6) == 0 }
            }
            2..5 => Self::Sequence(parts(rng)),
            5 => Self::Choice(parts(rng)),
            _ => {
                let (least, most) =
                    [(0, None), (1, None), (0, Some(1)), (2, Some(3)), (2, None)][rng.usize(..5)];
                Self::Repeat(Box::new(Self::random(rng, letters, depth - 1)), least, most)
            }
        }
    }

    fn text(&self) -> String {
        let joined = |parts: &[Self], separator| {
            parts.iter().map(Self::text).collect::<Vec<_>>().join(separator)
        };
        match self {
            Self::Set { members, is_negated } => {
                format!("[{}{}]", if *is_negated { "^" } else { "" }, members.replace('\n', "\\n"))
            }
            Self::Sequence(parts) => format!("({})", joined(parts, "")),
            Self::Choice(ways) => format!("({})", joined(ways, "|")),
            Self::Until(end) => format!("(?until:{})", end.text()),
            Self::EndOfInput => "<<EOF>>".into(),
            Self::Repeat(inner, least, most) => match (least, most) {
                (0, None) => format!("({}*)", inner.text()),
                (1, None) => format!("({}+)", inner.text()),
                (0, Some(1)) => format!("({}?)", inner.text()),
                _ => format!(
                    "({}{{{least},{}}})",
                    inner.text(),
                    most.map_or(String::new(), |most| most.to_string())
                ),
            },
        }
    }

    /// Where a match can end that starts at one of `starts`.
    fn ends(&self, units: &[char], starts: BTreeSet<usize>, ignores_case: bool) -> BTreeSet<usize> {
        match self {
            Self::Set { members, is_negated } => {
                let has = |unit: &char| {
                    members
                        .chars()
                        .any(|c| c == *unit || (ignores_case && c.eq_ignore_ascii_case(unit)))
                };
                starts
                    .into_iter()
                    .filter(|&at| units.get(at).is_some_and(|unit| has(unit) != *is_negated))
                    .map(|at| at + 1)
                    .collect()
            }
            Self::Sequence(parts) => {
                parts.iter().fold(starts, |at, part| part.ends(units, at, ignores_case))
            }
            Self::Choice(ways) => {
                ways.iter().flat_map(|way| way.ends(units, starts.clone(), ignores_case)).collect()
            }
            Self::Until(end) => {
                let first = |start| {
                    end.ends(units, (start..=units.len()).collect(), ignores_case).pop_first()
                };
                starts.into_iter().filter_map(first).collect()
            }
            Self::EndOfInput => starts.get(&units.len()).map(|at| at + 1).into_iter().collect(),
            Self::Repeat(inner, least, most) => {
                let mut front =
                    (0..*least).fold(starts, |at, _| inner.ends(units, at, ignores_case));
                let (mut all, mut count) = (front.clone(), *least);
                while !front.is_empty() && most.is_none_or(|most| count < most) {
                    front = inner.ends(units, front, ignores_case);
                    front.retain(|&end| all.insert(end));
                    count += 1;
                }
                all
            }
        }
    }
}
