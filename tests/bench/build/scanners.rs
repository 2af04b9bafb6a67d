//! One list of tokens, as a spec for each tool. A token's kind is its place in the list.
//!
//! The patterns use only brackets, parentheses and repeats, which all the tools read alike. None
//! matches NUL, so that re2c can use it as a sentinel.

use crate::plain::{Host, Plain};

pub struct Tokens {
    literals: Vec<&'static str>,
    /// Each with its name in the C11 grammar.
    patterns: Vec<(&'static str, &'static str)>,
    skipped: Vec<&'static str>,
}

pub fn c() -> Tokens {
    let literals = "auto break case char const continue default do double else enum extern float for goto if \
        inline int long register restrict return short signed sizeof static struct switch typedef union unsigned void \
        volatile while _Alignas _Alignof _Atomic _Bool _Complex _Generic _Noreturn _Static_assert _Thread_local \
        ... >>= <<= += -= *= /= %= &= ^= |= >> << ++ -- -> && || <= >= == != ; { } , : = ( ) [ ] . & ! ~ - + * / % < > ^ | ? # ##";
    let patterns = vec![
        ("IDENTIFIER", "[a-zA-Z_][a-zA-Z_0-9]*"),
        ("CONSTANT", "([0][xX][0-9a-fA-F]+|[0-9]+)[uUlL]*"),
        ("CONSTANT", "([0-9]+[.][0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?[fFlL]?"),
        ("CONSTANT", r"[']([^'\\\n\x00]|[\\][^\n\x00])+[']"),
        ("STRING", r#"["]([^"\\\n\x00]|[\\][^\n\x00])*["]"#),
    ];
    let skipped = vec![
        r"[ \t\r\n]+",
        r"[\\][\n]",
        r"[/][/][^\n\x00]*",
        r"[/][*]([^*\x00]|[*]+[^*/\x00])*[*]+[/]",
    ];
    Tokens { literals: literals.split_whitespace().collect(), patterns, skipped }
}

pub fn json() -> Tokens {
    let patterns = vec![
        ("", r#"["]([^"\\\x00-\x1f]|[\\](["\\/bfnrt]|[u][0-9a-fA-F]{4}))*["]"#),
        ("", "[-]?([0]|[1-9][0-9]*)([.][0-9]+)?([eE][-+]?[0-9]+)?"),
    ];
    Tokens {
        literals: "{ } [ ] : , true false null".split(' ').collect(),
        patterns,
        skipped: vec![r"[ \t\r\n]+"],
    }
}

pub fn sql() -> Tokens {
    let keywords = "add all alter and as begin by case cast class comment create default distinct drop else end exists \
        extension family for from function grant group immutable in index insert into is join language left like not null \
        on operator or order parallel returns revoke safe select set strict table then to type union update using values \
        view when where with";
    let caseless = |word: &str| {
        let letters = word.chars().map(|it| format!("[{it}{}]", it.to_ascii_uppercase()));
        ("", &*String::from_iter(letters).leak())
    };
    let others = [
        "[a-zA-Z_][a-zA-Z_0-9$]*",
        "[0-9]+([.][0-9]*)?([eE][-+]?[0-9]+)?",
        r"([']([^'\x00])*['])+",
        r#"(["]([^"\x00])*["])+"#,
        "[$][a-zA-Z_0-9]*[$]?",
        "[<>=~!@#%&|?]+",
    ];
    Tokens {
        literals: ":: ( ) [ ] , ; : . + - * / ^".split(' ').collect(),
        patterns: keywords
            .split_whitespace()
            .map(caseless)
            .chain(others.map(|it| ("", it)))
            .collect(),
        skipped: vec![
            r"[ \t\r\n]+",
            r"([-][-]|[\\])[^\n\x00]*",
            r"[/][*]([^*\x00]|[*]+[^*/\x00])*[*]+[/]",
        ],
    }
}

const FLEX_HEAD: &str = "%option noyywrap never-interactive nounput noinput\n%%\n";

impl Tokens {
    /// A line for each token and for each skipped pattern.
    fn rules(
        &self,
        literal: impl Fn(&str) -> String,
        token: impl Fn(usize, &str) -> String,
        skip: impl Fn(&str) -> String,
    ) -> String {
        let patterns = self
            .literals
            .iter()
            .map(|text| literal(text))
            .chain(self.patterns.iter().map(|(_, pattern)| pattern.to_string()));
        let tokens = patterns.enumerate().map(|(kind, pattern)| token(kind, &pattern));
        tokens
            .chain(self.skipped.iter().map(|pattern| skip(pattern)))
            .map(|line| line + "\n")
            .collect()
    }

    fn lex_rules(&self, action: impl Fn(usize) -> String) -> String {
        self.rules(
            |text| format!("{text:?}"),
            |kind, pattern| format!("{pattern} {{ {} }}", action(kind)),
            |pattern| format!("{pattern} ;"),
        )
    }

    pub fn anoa(&self) -> String {
        format!("%token-type <u8>\n%%\n{}", self.lex_rules(|kind| format!("return {kind};")))
    }

    pub fn flex(&self) -> String {
        format!(
            "{FLEX_HEAD}{}<<EOF>> {{ return -1; }}\n%%
            unsigned long run(char *text, size_t len) {{
                unsigned long sum = 0;
                yy_scan_buffer(text, len + 2);
                for (int kind; (kind = yylex()) >= 0;) sum = sum * 31 + kind + yyleng;
                yylex_destroy();
                return sum;
            }}\n",
            self.lex_rules(|kind| format!("return {kind};"))
        )
    }

    pub fn re2c(&self) -> String {
        let token = |kind, pattern: &str| {
            format!("{pattern} {{ sum = sum * 31 + {kind} + (YYCURSOR - start); continue; }}")
        };
        format!("unsigned long run(char *text, unsigned long len) {{
            const unsigned char *YYCURSOR = (unsigned char *) text, *YYMARKER;
            for (unsigned long sum = 0;;) {{
                const unsigned char *start = YYCURSOR;
                /*!re2c\nre2c:define:YYCTYPE = \"unsigned char\";\nre2c:yyfill:enable = 0;\n{}* {{ return sum; }}\n*/
            }}\n}}\n", self.rules(|text| format!("{text:?}"), token, |pattern| format!("{pattern} {{ continue; }}")))
    }

    pub fn lrlex(&self) -> String {
        let escaped = |text: &str| {
            text.chars()
                .map(|c| {
                    if c.is_alphanumeric() || c == '_' {
                        c.into()
                    } else {
                        format!("\\x{:02x}", c as u8)
                    }
                })
                .collect()
        };
        "%%\n".to_owned()
            + &self.rules(
                escaped,
                |kind, pattern| format!("{pattern} \"T{kind}\""),
                |pattern| format!("{pattern} ;"),
            )
    }

    pub fn logos(&self) -> String {
        let variant = |kind: usize, pattern: &str| {
            format!(
                "#[{}({pattern:?})] T{kind},",
                if kind < self.literals.len() { "token" } else { "regex" }
            )
        };
        let skips: String =
            self.skipped.iter().map(|pattern| format!("#[logos(skip {pattern:?})]\n")).collect();
        format!(
            "#[derive(logos::Logos, Clone, Copy, Debug)]\n{skips}pub enum Token {{\n{}}}\n",
            self.rules(str::to_owned, variant, |_| String::new())
        )
    }

    /// The scanner for the [`Plain`] form of the C11 grammar.
    pub fn for_grammar(&self, plain: &Plain, host: Host) -> String {
        let terminals = || plain.grammar.terminals.iter();
        let named =
            |name: &str| terminals().find(|(_, terminal)| terminal.name.to_string() == name);
        let rules = self.lex_rules(|kind| {
            let (id, terminal) = match self.literals.get(kind) {
                Some(text) => terminals()
                    .find(|(_, terminal)| terminal.literals().any(|own| own == *text))
                    .or(named("ASSIGN")),
                None => named(self.patterns[kind - self.literals.len()].0),
            }
            .unwrap();
            match (&terminal.ty, host) {
                (None, _) => format!("return T{id};"),
                (_, Host::Rust) => format!("return T{id}(yytext.len() as u32);"),
                (_, Host::C) => format!("yylval.u32 = yyleng; return T{id};"),
            }
        });
        (if host == Host::Rust { "%%\n" } else { FLEX_HEAD }).to_owned() + &rules
    }
}
