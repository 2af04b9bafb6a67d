//! Single characters, escapes and `[…]`, each as the set of characters that it matches.

use super::Environment;
use super::extent::{between, posix_class};
use anoa_base::code::lex::control_escape;
use anoa_base::math::{CollectVec, PushAll};
use anoa_base::source::{Cursor, Diagnostic, Span};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

pub struct ClassReader<'a> {
    pub environment: &'a Environment<'a>,
    pub ignores_case: bool,
}

enum Unit {
    Char(char),
    /// `\x80` to `\xff` in a scanner of text, where it is not a character.
    HighByte(char),
    /// `\p{…}`.
    Property(ClassUnicode),
}

const LAST_CASED: char = '\u{1ffff}';
/// A class pays for each further item in proportion to the ranges that it has gathered.
const RANGES_PER_STEP: usize = 1000;

/// Each with the first and last characters of its ranges.
const POSIX: [(&str, &[u8]); 12] = [
    ("alnum", b"09AZaz"),
    ("alpha", b"AZaz"),
    ("blank", b"\t\t  "),
    ("cntrl", b"\0\x1f\x7f\x7f"),
    ("digit", b"09"),
    ("graph", b"!~"),
    ("lower", b"az"),
    ("print", b" ~"),
    ("punct", b"!/:@[`{~"),
    ("space", b"\t\r  "),
    ("upper", b"AZ"),
    ("xdigit", b"09AFaf"),
];

impl ClassReader<'_> {
    pub fn dot(&self, takes_line_end: bool) -> ClassUnicode {
        self.complement(if takes_line_end { ClassUnicode::empty() } else { range('\n', '\n') })
    }

    /// One character or escape outside brackets.
    pub fn character(
        &self,
        cursor: &mut Cursor,
        is_quoted: bool,
    ) -> Result<Vec<ClassUnicode>, Diagnostic> {
        let start = cursor.at;
        let units = self.units(cursor, !is_quoted)?.into_iter().map(|unit| match unit {
            Unit::Char(c) => Ok(self.folded_range(c, c)),
            Unit::Property(class) => Ok(class),
            Unit::HighByte(_) => Err(lone_high_byte(cursor.span_from(start))),
        });
        units.collect()
    }

    /// The rest of `[…]`.
    pub fn bracketed(
        &self,
        cursor: &mut Cursor,
        opening: Span,
    ) -> Result<ClassUnicode, Diagnostic> {
        let is_negated = cursor.eat("^");
        let (mut ranges, mut high_bytes) = (Vec::new(), ClassUnicode::empty());
        let first = cursor.at;
        while cursor.at == first || !cursor.eat("]") {
            let start = cursor.at;
            self.environment.spend(ranges.len() / RANGES_PER_STEP, opening)?;
            if cursor.is_done() {
                return Err(Diagnostic::error(opening, "this `[` is not closed on its line"));
            } else if let Some(name) = posix_class(cursor) {
                ranges.extend(self.posix(name, cursor.span_from(start))?.ranges());
                continue;
            }
            let mut units = self.units(cursor, true)?;
            let is_range =
                !matches!(units[..], [Unit::Property(_)]) && cursor.sees("-") && !cursor.sees("-]");
            if is_range && cursor.rest().len() > 1 {
                cursor.bump();
                let (low, mut rest) = (units.pop(), self.units(cursor, true)?.into_iter());
                let error = |message| Err(Diagnostic::error(cursor.span_from(start), message));
                match (low, rest.next()) {
                    (
                        Some(Unit::Char(low) | Unit::HighByte(low)),
                        Some(Unit::Char(high) | Unit::HighByte(high)),
                    ) if high < low => {
                        return error("this range runs backwards");
                    }
                    (Some(Unit::Char(low)), Some(Unit::Char(high))) => {
                        self.check_case_of_range(low, high, cursor.span_from(start));
                        ranges.extend(self.folded_range(low, high).ranges())
                    }
                    (Some(Unit::HighByte(low)), Some(Unit::HighByte(high))) => {
                        high_bytes.union(&range(low, high))
                    }
                    (Some(Unit::Char(low @ ..='\x7f')), Some(Unit::HighByte(high))) => {
                        ranges.push(ClassUnicodeRange::new(low, '\x7f'));
                        high_bytes.union(&range('\u{80}', high));
                    }
                    _ => {
                        return error(
                            "a range goes from one character to another; `\\u{80}` is a character, `\\x80` a byte",
                        );
                    }
                }
                units.push_all(rest);
            }
            for unit in units {
                match unit {
                    Unit::Char(c) => ranges.extend(self.folded_range(c, c).ranges()),
                    Unit::HighByte(byte) => high_bytes.union(&range(byte, byte)),
                    Unit::Property(class) => ranges.extend(class.ranges()),
                }
            }
        }
        if high_bytes == range('\u{80}', '\u{ff}') {
            ranges.push(ClassUnicodeRange::new('\u{80}', char::MAX));
        } else if !high_bytes.ranges().is_empty() {
            return Err(lone_high_byte(cursor.span_from(opening.start)));
        }
        let class = ClassUnicode::new(ranges);
        Ok(if is_negated { self.complement(class) } else { class })
    }

    fn units(&self, cursor: &mut Cursor, allows_property: bool) -> Result<Vec<Unit>, Diagnostic> {
        let (start, is_bytes) = (cursor.at, self.environment.options.bytes);
        let is_escape = cursor.eat("\\");
        if is_escape && let Some(unit) = self.escape(cursor, allows_property)? {
            return Ok(vec![self.noted(unit)]);
        }
        let c = cursor.bump().ok_or_else(|| {
            Diagnostic::error(cursor.span_from(start), "nothing follows this backslash")
        })?;
        if is_escape && let Some(warning) = foreign_escape(c, cursor, start, is_bytes) {
            self.environment.warn(warning);
        }
        let c = control_escape(c).filter(|_| is_escape).unwrap_or(c);
        if is_bytes && !self.environment.sources.is_latin1(cursor.file) {
            return Ok(c
                .encode_utf8(&mut [0; 4])
                .bytes()
                .map(|byte| Unit::Char(byte.into()))
                .collect_vec());
        }
        Ok(vec![self.noted(Unit::Char(c))])
    }

    fn noted(&self, unit: Unit) -> Unit {
        if matches!(unit, Unit::Char('\u{feff}')) {
            self.environment.names_byte_order_mark.set(true);
        }
        unit
    }

    /// The escapes of more than one character.
    fn escape(
        &self,
        cursor: &mut Cursor,
        allows_property: bool,
    ) -> Result<Option<Unit>, Diagnostic> {
        let (start, is_bytes) = (cursor.at - 1, self.environment.options.bytes);
        let is_hex =
            matches!(cursor.rest().as_bytes(), [b'x', digit, ..] if digit.is_ascii_hexdigit());
        let code = if is_hex && cursor.eat("x") {
            cursor.eat_digits(16, 2)
        } else {
            cursor.eat_digits(8, 3)
        };
        if let Some(byte) = code.map(|code| char::from(code as u8)) {
            return Ok(Some(if is_bytes || byte.is_ascii() {
                Unit::Char(byte)
            } else {
                Unit::HighByte(byte)
            }));
        } else if is_bytes {
            return Ok(None);
        }
        if let Some(digits) = between(cursor, "u{", |c| c.is_ascii_hexdigit(), "}") {
            let c = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
            let error = || Diagnostic::error(cursor.span_from(start), "there is no such character");
            return Ok(Some(Unit::Char(c.ok_or_else(error)?)));
        }
        let mut property = |open| between(cursor, open, |c| c != '}' && c != '\n', "}").is_some();
        if !allows_property || !(property("p{") || property("P{")) {
            return Ok(None);
        }
        let mut parser =
            regex_syntax::ParserBuilder::new().case_insensitive(self.ignores_case).build();
        match parser.parse(&cursor.text[start..cursor.at]).map(|hir| hir.into_kind()) {
            Ok(HirKind::Class(Class::Unicode(class))) => Ok(Some(Unit::Property(class))),
            Ok(HirKind::Literal(only)) => Ok(String::from_utf8_lossy(&only.0).chars().next().map(Unit::Char)),
            _ => Err(Diagnostic::error(cursor.span_from(start), "unknown Unicode property")
                .note("general categories, scripts and binary properties are known: `\\p{Lu}`, `\\p{Greek}`, `\\p{XID_Start}`")),
        }
    }

    fn posix(&self, written: &str, span: Span) -> Result<ClassUnicode, Diagnostic> {
        let lowercase = written.to_ascii_lowercase();
        let name = match lowercase.trim_start_matches('^') {
            "lower" | "upper" if self.ignores_case && written.starts_with('^') => {
                return Err(Diagnostic::error(
                    span,
                    "this class is ambiguous where case is ignored",
                ));
            }
            "lower" | "upper" if self.ignores_case => "alpha",
            name => name,
        };
        let (_, bounds) = POSIX.iter().find(|(own, _)| *own == name).ok_or_else(|| {
            Diagnostic::error(span, format!("unknown class `{name}`"))
                .suggest(name, POSIX.map(|(own, _)| own))
        })?;
        let class = ClassUnicode::new(
            bounds.chunks(2).map(|b| ClassUnicodeRange::new(b[0].into(), b[1].into())),
        );
        Ok(if written.starts_with('^') { self.complement(class) } else { class })
    }

    /// Warns where it is open to doubt which letters a range is to have in their other case too.
    fn check_case_of_range(&self, low: char, high: char, span: Span) {
        let case = |end: char| (end.is_ascii_lowercase(), end.is_ascii_uppercase());
        let has = |letter: u8| (low..=high).contains(&letter.into());
        let is_lopsided =
            (b'a'..=b'z').any(|letter| has(letter) != has(letter.to_ascii_uppercase()));
        if self.ignores_case
            && (case(low) != case(high) || (!low.is_ascii_alphabetic() && is_lopsided))
        {
            let warning =
                Diagnostic::warning(span, "this range is ambiguous where case is ignored")
                    .label("only a range between two letters of one case has the other case too");
            self.environment.warn(warning.help("write its letters and its other characters apart"));
        }
    }

    /// In ASCII this is flex's rule: a range is mirrored only if both its ends are letters. Folding
    /// never crosses the edge of ASCII, so `k` does not match the Kelvin sign.
    fn folded_range(&self, low: char, high: char) -> ClassUnicode {
        let mut class = range(low, high);
        let mirror = |letter: char| char::from(letter as u8 ^ 0x20);
        if self.ignores_case
            && low.is_ascii_alphabetic()
            && high.is_ascii_alphabetic()
            && mirror(low) <= mirror(high)
        {
            class.union(&range(mirror(low), mirror(high)));
        } else if self.ignores_case && !high.is_ascii() && !self.environment.options.bytes {
            // Folding visits every character, and only the first two planes have case.
            let mut folded = range(low.min(LAST_CASED), high.min(LAST_CASED));
            folded.intersect(&class);
            self.environment.add(folded.iter().map(|range| range.len() / 64).sum());
            folded.case_fold_simple();
            folded.difference(&range('\0', '\x7f'));
            class.union(&folded);
        }
        class
    }

    fn complement(&self, class: ClassUnicode) -> ClassUnicode {
        let mut all =
            range('\0', if self.environment.options.bytes { '\u{ff}' } else { char::MAX });
        all.difference(&class);
        all
    }
}

/// The characters that a pattern of text which ignores case takes for this one, itself among them.
pub fn cases(letter: char) -> Vec<char> {
    let mut class = range(letter, letter);
    class.case_fold_simple();
    let all = class.iter().flat_map(|range| range.start()..=range.end());
    all.filter(|other| other.is_ascii() == letter.is_ascii()).collect_vec()
}

fn range(low: char, high: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(low, high)])
}

/// Warns of an escape that is a class in Rust's regular expressions. In flex, and so here, it is the
/// `letter` that `cursor` has just passed.
fn foreign_escape(
    letter: char,
    cursor: &Cursor,
    start: usize,
    is_bytes: bool,
) -> Option<Diagnostic> {
    let instead = match letter {
        'd' => "write `[0-9]`".into(),
        'D' => "write `[^0-9]`".into(),
        'w' => "write `[[:alnum:]_]`".into(),
        'W' => "write `[^[:alnum:]_]`".into(),
        's' => "write `[[:space:]]`".into(),
        'S' => "write `[^[:space:]]`".into(),
        'p' | 'P' => match cursor.peek()? {
            'A'..='Z' | '{' if is_bytes => "a scanner of bytes has no classes of Unicode".into(),
            category @ 'A'..='Z' => format!("write `\\{letter}{{{category}}}`"),
            _ => return None,
        },
        _ => return None,
    };
    let message = format!("`\\{letter}` matches only the letter `{letter}`");
    Some(Diagnostic::warning(cursor.span_from(start), message).help(instead))
}

fn lone_high_byte(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a byte above `\\x7f` is not a character, and this scanner reads text")
        .help("write the character itself or `\\u{…}`, or scan bytes with `%option bytes`")
        .note("a class that holds all of `\\x80-\\xff` takes every character beyond ASCII")
}
