//! Seeded random grammars in LALRPOP's notation. Each has a `pub Top`, whose value shows all that was read.

use fastrand::Rng;

const LETTERS: &str = "abcdefghijkl";

const MACROS: &str = r#"
List<T>: Vec<T> = <mut all:(<T> ",")*> <last:T?> => { all.extend(last); all };
Pair<A, B> = <A> ":" <B>;
#[inline]
Placed<T>: (usize, T, usize) = @L T @R;
Either<T, Mode>: String = {
    "[" <T> "]" => format!("{:?}", <>),
    "{" <T> "}" if Mode != "x" => format!("other {:?}", <>),
    "<" <Either<T, "x">> ">" if Mode ~~ "^[yz]" => <>,
};
"#;

const LEVELS: &str = r#"
Sum: String = {
    #[precedence(level = "0")]
    Num => format!("{:?}", <>),
    #[precedence(level = "2")] #[assoc(side = "SIDE")]
    <Sum> "+" <Sum> => format!("({} + {})", <>, <>),
    #[precedence(level = "1")]
    "-" <it:Sum> => format!("-{it}"),
};
"#;

pub struct Grammar {
    pub text: String,
    /// Whether it has an `extern` block, and not the built-in lexer.
    pub takes_tokens: bool,
}

pub fn grammar(seed: u64) -> Grammar {
    let rng = &mut Rng::with_seed(seed);
    if seed % 4 == 3 {
        return Grammar { text: lexer(rng), takes_tokens: false };
    }
    let (takes_tokens, count) = (rng.bool(), rng.usize(2..5));
    let mut writer = Writer { recovers: rng.bool(), letters: Vec::new(), rule: 0, count, rng };
    let mut text = String::from("use crate::Tok;\nuse lalrpop_util::ParseError;\ngrammar;\n");
    text += &tokens(takes_tokens);
    text += "pub Top = R0;\npub Other = R1 \"a\"?;\n";
    (0..count).for_each(|rule| text += &writer.rule(rule));
    let side = rng.choice(["left", "right", "none"]).unwrap();
    Grammar { text: text + MACROS + &LEVELS.replace("SIDE", side), takes_tokens }
}

fn tokens(takes_tokens: bool) -> String {
    if !takes_tokens {
        return "match { r\"[0-9]+\" => Num, \"z\" => Word } else { _ }\n".into();
    }
    let signs = LETTERS.chars().chain(",:[]{}<>+-".chars());
    let signs = String::from_iter(signs.map(|it| format!("\"{it}\" => Tok::Sign('{it}'),\n")));
    format!(
        "extern {{ type Location = usize; type Error = &'static str; enum Tok {{
        {signs} Num => Tok::Num(<u32>, _), Word => Tok::Word {{ .. }} }} }}\n"
    )
}

struct Writer<'a> {
    rng: &'a mut Rng,
    recovers: bool,
    /// Those that have not come up for a while. With few repeats, most grammars are LR(1).
    letters: Vec<char>,
    rule: usize,
    count: usize,
}

impl Writer<'_> {
    fn rule(&mut self, rule: usize) -> String {
        self.rule = rule;
        if rule > 0 && self.rng.u8(..5) == 0 {
            let next =
                if rule + 1 < self.count { format!("R{}", rule + 1) } else { self.symbol(1) };
            return format!("R{rule} = {} <{}> {next};\n", self.letter(), self.symbol(1));
        }
        // The last rule uses no other, so it can be inline.
        let inline = if rule + 1 == self.count && self.rng.bool() { "#[inline] " } else { "" };
        let mut alternatives =
            Vec::from_iter((0..self.rng.usize(1..4)).map(|at| self.alternative(at)));
        if self.recovers && self.rng.bool() {
            let end = if self.rng.bool() { self.letter() } else { String::new() };
            alternatives
                .push(format!("<l:@L> <it:!> <r:@R> {end} => format!(\"{{l}} {{it:?}} {{r}}\")"));
        }
        if inline.is_empty() && self.rng.u8(..3) == 0 {
            alternatives
                .push(format!("<R{rule}> {} => format!(\"again {{}}\", <>)", self.letter()));
        }
        format!("{inline}R{rule}: String = {{\n    {},\n}};\n", alternatives.join(",\n    "))
    }

    fn alternative(&mut self, number: usize) -> String {
        let mut symbols = Vec::from_iter((number > 0).then(|| self.letter()));
        symbols.extend((0..self.rng.usize(..4)).map(|_| self.symbol(2)));
        if number == 0 && self.rule + 1 < self.count {
            symbols.push(format!("R{}", self.rule + 1));
        }
        for _ in 0..self.rng.usize(..3) {
            symbols.insert(
                self.rng.usize(..=symbols.len()),
                self.rng.choice(["@L", "@R"]).unwrap().into(),
            );
        }
        let style = self.rng.u8(..3);
        for (at, symbol) in
            symbols.iter_mut().enumerate().filter(|_| style > 0 && self.rng.u8(..4) > 0)
        {
            *symbol = if style == 1 { format!("<{symbol}>") } else { format!("<v{at}:{symbol}>") };
        }
        let value = format!("format!(\"R{}.{number}{{:?}}\", (<>))", self.rule);
        match self.rng.u8(..6) {
            0 => format!(
                "{} =>? Some({value}).filter(|it| it.matches('k').count() < 2).ok_or(ParseError::User {{ error: \"two\" }})",
                symbols.join(" ")
            ),
            _ => format!("{} => {value}", symbols.join(" ")),
        }
    }

    fn letter(&mut self) -> String {
        if self.letters.is_empty() {
            self.letters = LETTERS.chars().collect();
            self.rng.shuffle(&mut self.letters);
        }
        format!("\"{}\"", self.letters.pop().unwrap())
    }

    fn symbol(&mut self, depth: usize) -> String {
        let inner = |writer: &mut Self| writer.symbol(depth - 1);
        match self.rng.u8(..if depth == 0 { 5 } else { 15 }) {
            0 => self.rng.choice(["Num", "Word", "Sum"]).unwrap().into(),
            1 if self.rule + 1 < self.count => {
                format!("R{}", self.rng.usize(self.rule + 1..self.count))
            }
            1..=5 => self.letter(),
            6..=8 => format!("{}{}", inner(self), self.rng.choice(['?', '*', '+']).unwrap()),
            9 => format!("({} <{}>)?", self.letter(), inner(self)),
            10 => format!("({} {})*", self.letter(), inner(self)),
            11 => format!("List<{}>", inner(self)),
            12 => format!("Pair<{}, {}>", inner(self), inner(self)),
            13 => format!("Placed<{}>", inner(self)),
            _ => format!(
                "Either<{}, \"{}\">",
                inner(self),
                self.rng.choice(['w', 'x', 'y']).unwrap()
            ),
        }
    }
}

/// A list of tokens, each of a random regex.
fn lexer(rng: &mut Rng) -> String {
    let skip = if rng.bool() { format!("r\"{}\" => {{ }}", regex(rng, 1)) } else { String::new() };
    let rungs = ["A", "B", "C"].map(|name| format!("{{ r\"{}\" => {name} }} else ", regex(rng, 3)));
    format!(
        "grammar;\nmatch {}{{ \"é\", \"a b\", {skip} }}\npub Top = (@L One @R)*;
        One: (u8, &'input str) = {{ A => (1, <>), B => (2, <>), C => (3, <>), \"é\" => (4, <>), \"a b\" => (5, \"\") }};",
        rungs.concat()
    )
}

/// One that cannot match nothing.
fn regex(rng: &mut Rng, depth: usize) -> String {
    const ATOMS: [&str; 20] = [
        "a",
        "k",
        "é",
        " ",
        "/",
        r"\.",
        r"\x22",
        ".",
        "(?s:.)",
        r"\d",
        r"\s",
        r"\W",
        r"\p{Lu}",
        r"[^a\n]",
        r"[\]\-^k]",
        "(?i:ka)",
        "(?i:ab)",
        "[[:alpha:]]",
        r"[\w&&[^a-k]]",
        r"[\x{80}-\x{ff}]",
    ];
    match rng.u8(..if depth == 0 { 1 } else { 5 }) {
        0 => rng.choice(ATOMS).unwrap().into(),
        1 => format!("{}{}", regex(rng, depth - 1), regex(rng, depth - 1)),
        2 => format!("({}|{})", regex(rng, depth - 1), regex(rng, depth - 1)),
        3 => format!(
            "({}){}",
            regex(rng, depth - 1),
            rng.choice(["+", "{2}", "{1,2}", "{2,}"]).unwrap()
        ),
        _ => format!(
            "{}({}){}",
            regex(rng, depth - 1),
            regex(rng, depth - 1),
            rng.choice(['*', '?']).unwrap()
        ),
    }
}
