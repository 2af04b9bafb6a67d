//! A regex as a pattern of a `.l` file.

use anoa_scanner::pattern::cases;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};

/// The classes that a regex has letters for.
const PERL: [(&str, &str); 3] = [
    (r"\w", r"\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}"),
    (r"\s", r"\p{White_Space}"),
    (r"\d", r"\p{Nd}"),
];

/// The pattern, and whether it can match nothing. A scanner never takes such a match.
pub fn translate(regex: &str) -> Result<(String, bool), String> {
    let mut hir = regex_syntax::parse(regex).map_err(|error| {
        error.to_string().lines().last().unwrap_or_default().replace("error: ", "")
    })?;
    let is_nullable = hir.properties().minimum_len() == Some(0);
    if let HirKind::Repetition(repetition @ Repetition { min: 0, .. }) = hir.kind() {
        hir = Hir::repetition(Repetition { min: 1, ..repetition.clone() });
    }
    Ok((Printer { named: named_classes(regex) }.print(&hir, Binding::Choice)?, is_nullable))
}

pub fn literal(text: &str) -> String {
    format!("\"{}\"", String::from_iter(text.chars().map(|c| escaped(c, "\"\\"))))
}

/// Those of `regex`, each with its spelling in a pattern.
fn named_classes(regex: &str) -> Vec<(ClassUnicode, String)> {
    let perl = PERL
        .iter()
        .filter(|(name, _)| regex.to_lowercase().contains(name))
        .map(|it| it.1.to_owned());
    let properties =
        regex.split('\\').filter_map(|it| it.strip_prefix(['p', 'P'])).filter_map(|rest| {
            let name = rest.strip_prefix('{').map_or(rest.get(..1), |it| it.split('}').next())?;
            name.chars()
                .all(|c| c.is_ascii_alphanumeric() || c == '_')
                .then(|| format!("\\p{{{name}}}"))
        });
    let class = |text: String| match regex_syntax::parse(&format!("[{text}]")).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some((class, text)),
        _ => None,
    };
    perl.chain(properties).filter_map(class).collect()
}

/// How tightly a pattern has to hold together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

struct Printer {
    named: Vec<(ClassUnicode, String)>,
}

impl Printer {
    fn print(&self, hir: &Hir, needed: Binding) -> Result<String, String> {
        let (text, binding) = match hir.kind() {
            HirKind::Empty => ("\"\"".into(), Binding::Atom),
            HirKind::Literal(text) => (literal(&String::from_utf8_lossy(&text.0)), Binding::Atom),
            HirKind::Class(class) => (self.class(&characters(class)), Binding::Atom),
            HirKind::Capture(group) => return self.print(&group.sub, needed),
            HirKind::Look(_) => return Err("a lexer has no `^`, `$` or `\\b`".into()),
            HirKind::Repetition(Repetition { greedy: false, .. }) => {
                return Err("a lexer has no lazy repetitions".into());
            }
            HirKind::Repetition(Repetition { min, max, sub, .. }) => {
                let operator = match (min, max) {
                    (0, None) => "*".into(),
                    (1, None) => "+".into(),
                    (0, Some(1)) => "?".into(),
                    (_, Some(max)) if min == max => format!("{{{min}}}"),
                    _ => format!("{{{min},{}}}", max.map_or(String::new(), |it| it.to_string())),
                };
                (self.print(sub, Binding::Atom)? + &operator, Binding::Sequence)
            }
            HirKind::Concat(parts) => (self.sequence(parts)?, Binding::Sequence),
            HirKind::Alternation(choices) => {
                let choices = choices.iter().map(|it| self.print(it, Binding::Sequence));
                (choices.collect::<Result<Vec<_>, _>>()?.join("|"), Binding::Choice)
            }
        };
        Ok(if binding < needed { format!("({text})") } else { text })
    }

    /// Letters in any case read as a word again.
    fn sequence(&self, parts: &[Hir]) -> Result<String, String> {
        let letter = |hir: &Hir| {
            let HirKind::Class(class) = hir.kind() else { return None };
            let all = Vec::from_iter(
                characters(class).iter().flat_map(|it| it.start()..=it.end()).take(5),
            );
            let letter = *all.iter().find(|it| it.is_lowercase())?;
            (cases(letter) == all).then_some(letter)
        };
        let mut text = String::new();
        for run in parts.chunk_by(|a, b| letter(a).and(letter(b)).is_some()) {
            text += &match run {
                [only] => self.print(only, Binding::Sequence)?,
                _ => format!("(?i:{})", String::from_iter(run.iter().filter_map(letter))),
            };
        }
        Ok(text)
    }

    /// The shorter of what it has and what it lacks.
    fn class(&self, class: &ClassUnicode) -> String {
        let mut lacking = class.clone();
        lacking.negate();
        match (self.members(class), self.members(&lacking)) {
            (_, lacks) if lacks.is_empty() => "(?s:.)".into(),
            (has, _) if has.is_empty() => "[a]{-}[a]".into(),
            (_, lacks) if lacks == "\\n" => ".".into(),
            (has, lacks) if lacks.len() < has.len() => format!("[^{lacks}]"),
            (has, _)
                if self.named.iter().any(|it| it.1 == has) && has.matches('\\').count() == 1 =>
            {
                has
            }
            (has, _) => format!("[{has}]"),
        }
    }

    fn members(&self, class: &ClassUnicode) -> String {
        let (mut text, mut rest) = (String::new(), class.clone());
        for (named, spelling) in &self.named {
            let [mut outside, mut new] = [named.clone(), named.clone()];
            outside.difference(class);
            new.intersect(&rest);
            if outside.ranges().is_empty() && !new.ranges().is_empty() {
                rest.difference(named);
                text += spelling;
            }
        }
        for range in rest.iter() {
            let [start, end] = [range.start(), range.end()].map(|c| escaped(c, "\\[]^-"));
            text += &match range.end() as u32 - range.start() as u32 {
                0 => start,
                1 => start + &end,
                _ => format!("{start}-{end}"),
            };
        }
        text
    }
}

fn characters(class: &Class) -> ClassUnicode {
    match class {
        Class::Unicode(class) => class.clone(),
        Class::Bytes(class) => ClassUnicode::new(
            class.iter().map(|it| ClassUnicodeRange::new(it.start().into(), it.end().into())),
        ),
    }
}

fn escaped(c: char, special: &str) -> String {
    match c {
        _ if special.contains(c) => format!("\\{c}"),
        '\n' | '\r' | '\t' => c.escape_default().to_string(),
        _ if c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() => c.into(),
        _ => c.escape_unicode().to_string(),
    }
}
