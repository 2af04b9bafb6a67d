//! Moves one of rustc's JSON diagnostics to the spec. The rustc book describes the fields.

use super::fix::Fixable;
use super::modules::{self, Lookup, Module};
use super::render::{Style, render};
use anoa_base::code::lex::is_word_char;
use anoa_base::source::{Sources, Span};
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

/// Who gets the diagnostics.
pub enum Reader {
    Person,
    /// It drops a diagnostic that has no primary span in a Rust file.
    MaybeRustAnalyzer,
    /// It applies any suggestion, also to a module.
    CargoFix(Fixable),
}

pub struct Rewriter {
    style: Style,
    reader: Reader,
    /// By rustc's names for the files.
    modules: HashMap<String, Option<Rc<Module>>>,
    /// The modules whose specs were not found, each with whether that has been said.
    stale: BTreeMap<String, bool>,
    shown: HashSet<String>,
}

impl Rewriter {
    pub fn new(style: Style, reader: Reader) -> Self {
        let (modules, stale, shown) = Default::default();
        Self { style, reader, modules, stale, shown }
    }

    /// What is to stand in place of a line of rustc's. `None` if it is not about a module.
    pub fn line(&mut self, line: &[u8]) -> Option<String> {
        let original: Value = serde_json::from_slice(line).ok()?;
        let mut diagnostic = original.clone();
        if self.diagnostic(&mut diagnostic).is_none() {
            return self.left_in_place(original);
        }
        // An inline rule's action or a type stands in the module many times.
        let primaries = list(&diagnostic["spans"]).iter().filter(|span| span["is_primary"] == true);
        let places = Vec::from_iter(
            primaries.map(|span| (&span["file_name"], &span["byte_start"], &span["byte_end"])),
        );
        let is_new = self.shown.insert(format!("{} {places:?}", diagnostic["message"]));
        if let Reader::MaybeRustAnalyzer = self.reader {
            add_place_in_module(&mut diagnostic, &original);
        }
        Some(if is_new { format!("{diagnostic}\n") } else { String::new() })
    }

    fn left_in_place(&mut self, mut diagnostic: Value) -> Option<String> {
        let mut is_changed = false;
        for (name, is_said) in self.stale.iter_mut().filter(|(_, is_said)| !**is_said) {
            let note = format!(
                "note: {name} is not what this anoa makes of any specs nearby, so its diagnostics stay in it\n\n"
            );
            diagnostic["rendered"] = (diagnostic["rendered"].as_str()?.to_owned() + &note).into();
            (*is_said, is_changed) = (true, true);
        }
        is_changed |= self.spare_files(&mut diagnostic);
        is_changed.then(|| format!("{diagnostic}\n"))
    }

    /// Takes away the suggestions that `cargo fix` would apply to a module, or to a spec that it has to leave
    /// alone. Says whether there were any.
    fn spare_files(&self, diagnostic: &mut Value) -> bool {
        let Reader::CargoFix(fixable) = &self.reader else { return false };
        let is_spec = |name: &str| {
            self.modules
                .values()
                .flatten()
                .any(|it| it.sources.ids().any(|file| it.sources.name(file) == name))
        };
        let is_barred = |span: &Value| {
            let name = text(&span["file_name"]);
            let is_module = self.stale.contains_key(name)
                || self.modules.get(name).is_some_and(Option::is_some);
            span["suggested_replacement"].is_string()
                && (is_module || (is_spec(name) && !fixable.has(name)))
        };
        let Some(children) = diagnostic.get_mut("children").and_then(Value::as_array_mut) else {
            return false;
        };
        children.extract_if(.., |child| list(&child["spans"]).iter().any(is_barred)).count() > 0
    }

    fn diagnostic(&mut self, diagnostic: &mut Value) -> Option<()> {
        let own = list(&diagnostic["spans"]).iter();
        let others = list(&diagnostic["children"]).iter().flat_map(|child| list(&child["spans"]));
        let mut spans = Vec::from_iter(own.chain(others));
        spans.sort_by_key(|span| span["is_primary"] != true);
        let (module, range) = spans.into_iter().find_map(|span| self.in_module(span))?;
        let variables = module.variables(range.start);

        let place = module.place(range);
        let has_place = self.move_spans(diagnostic, &variables);
        // A fault in the generator's own lines has no better place than where it is.
        has_place.then_some(())?;
        let mut children = Vec::new();
        for mut child in list(&diagnostic["children"]).to_vec() {
            let spans = list(&child["spans"]).to_vec();
            let proposed = Vec::from_iter(
                spans.iter().filter_map(|span| span["suggested_replacement"].as_str()),
            );
            let is_whole = self.move_spans(&mut child, &variables)
                && list(&child["spans"]).len() == spans.len();
            if !proposed.is_empty() && !is_whole {
                // An import goes anywhere among the spec's items, but the generator's lines are fixed.
                let Some(true) = proposed.first().map(|it| it.trim_start().starts_with("use "))
                else {
                    continue;
                };
                let imports = Vec::from_iter(proposed.iter().map(|it| it.trim())).join("\n");
                child["message"] =
                    format!("{}, in `%{{ … %}}`:\n{imports}", text(&child["message"])).into();
                child["spans"] = json!([]);
            }
            children.push(child);
        }
        let expects_unit = list(&diagnostic["spans"])
            .iter()
            .any(|it| text(&it["label"]).starts_with("expected `()`"));
        let is_inside = |action: &Span| {
            place.is_some_and(|it| {
                it.span.file == action.file && action.range().contains(&it.span.start)
            })
        };
        if let Some((_, how)) = module
            .generated
            .map
            .untyped
            .iter()
            .find(|(action, _)| expects_unit && is_inside(action))
        {
            let message = format!("this action has no type, so it can give no value; {how}");
            children.insert(0, help(&message));
        }
        let labels = list(&diagnostic["spans"]).iter().map(|span| text(&span["label"]));
        let said = String::from_iter(labels.chain([text(&diagnostic["message"])]));
        if said.contains("found `&mut YyState") || said.contains("value `yy`") {
            children.insert(0, help("a function takes a scanner's `yy` as `yy: &mut YyState`, and a grammar's as `yy: &mut anoa_runtime::ParserCalls`"));
        }
        diagnostic["children"] = children.into();
        let specs = Vec::from_iter(self.modules.values().flatten().map(|module| &module.sources));
        diagnostic["rendered"] = render(diagnostic, &specs, &self.style).into();
        self.spare_files(diagnostic);
        Some(())
    }

    /// Rewrites a message with its spans, and drops those that have no place. False if no primary one is left.
    fn move_spans(&mut self, message: &mut Value, variables: &[(&str, &str)]) -> bool {
        message["message"] = as_written(text(&message["message"]), variables).into();
        let spans = list(&message["spans"]).to_vec();
        let moved =
            Vec::from_iter(spans.into_iter().filter_map(|span| self.move_span(span, variables)));
        let has_place = moved.iter().any(|span| span["is_primary"] == true);
        message["spans"] = moved.into();
        has_place
    }

    fn move_span(&mut self, mut span: Value, variables: &[(&str, &str)]) -> Option<Value> {
        for field in ["label", "suggested_replacement"] {
            if let Some(own) = span[field].as_str() {
                span[field] = as_written(own, variables).into();
            }
        }
        let Some((module, range)) = self.in_module(&span) else { return Some(span) };
        if let Some(replacement) = span["suggested_replacement"].as_str() {
            self.range_in_module(&span)?;
            let (place, replacement) = module.edit(range, replacement)?;
            span["suggested_replacement"] = replacement.into();
            write_place(&mut span, place, &module.sources);
            return Some(span);
        }
        let place = module.place(range).filter(|it| it.is_exact || span["is_primary"] == true)?;
        write_place(&mut span, place.span, &module.sources);
        Some(span)
    }

    /// The span itself, or else the call of the macro that it comes from.
    fn in_module(&mut self, span: &Value) -> Option<(Rc<Module>, Range<usize>)> {
        let mut calls = std::iter::successors(Some(span), |span| span["expansion"].get("span"));
        calls.find_map(|span| self.range_in_module(span))
    }

    fn range_in_module(&mut self, span: &Value) -> Option<(Rc<Module>, Range<usize>)> {
        let name = span["file_name"].as_str()?;
        let module = self.modules.entry(name.into()).or_insert_with(|| {
            match modules::look_up(name.as_ref()) {
                Lookup::NoModule => None,
                Lookup::Found(module) => Some(module.into()),
                Lookup::Stale | Lookup::Ambiguous => {
                    self.stale.insert(name.into(), false).and(None)
                }
            }
        });
        let module = module.clone()?;
        let range = module.regenerated(
            span["byte_start"].as_u64()? as usize..span["byte_end"].as_u64()? as usize,
        )?;
        Some((module, range))
    }
}

/// Lets rust-analyzer show a moved diagnostic where it would have been, with a link to the spec. What
/// has been rendered stays as it is.
fn add_place_in_module(moved: &mut Value, original: &Value) {
    let primary =
        |it: &Value| list(&it["spans"]).iter().find(|span| span["is_primary"] == true).cloned();
    let (Some(mut link), Some(mut in_module)) = (primary(moved), primary(original)) else { return };
    if link["file_name"] != in_module["file_name"] {
        let place =
            format!("{}:{}:{}", text(&link["file_name"]), link["line_start"], link["column_start"]);
        in_module["label"] =
            std::mem::replace(&mut link["label"], format!("written at {place}").into());
        link["is_primary"] = false.into();
        moved["spans"] = list(&moved["spans"]).iter().cloned().chain([in_module, link]).collect();
    }
}

fn help(message: &str) -> Value {
    json!({"message": message, "code": null, "level": "help", "spans": [], "children": [], "rendered": null})
}

fn write_place(span: &mut Value, place: Span, sources: &Sources) {
    let (end, original) = (Span { start: place.end, ..place }, sources.original(place));
    let ([first, last], [from, to]) =
        ([place, end].map(|it| sources.line(it)), [place, end].map(|it| sources.column(it)));
    let lines = (1..).zip(sources.text(place.file).split('\n')).take(last).skip(first - 1);
    let lines = lines.map(|(number, line)| {
        let (start, end) = (
            if number == first { from } else { 1 },
            if number == last { to } else { line.chars().count() + 1 },
        );
        json!({"text": line, "highlight_start": start, "highlight_end": end})
    });
    let fields = [
        ("file_name", json!(sources.name(place.file))),
        ("byte_start", json!(original.start)),
        ("byte_end", json!(original.end)),
        ("line_start", json!(first)),
        ("line_end", json!(last)),
        ("column_start", json!(from)),
        ("column_end", json!(to)),
        ("text", lines.collect()),
        ("expansion", Value::Null),
    ];
    fields.into_iter().for_each(|(field, value)| span[field] = value);
}

/// `text` with `$1` and its kin in place of their variables.
fn as_written(text: &str, variables: &[(&str, &str)]) -> String {
    let text = text.replace("(*yyspan)", "yyspan");
    let pieces = text.split_inclusive(|c| !is_word_char(c)).flat_map(|piece| {
        let (word, sign) = piece.split_at(piece.trim_end_matches(|c| !is_word_char(c)).len());
        [variables.iter().find(|(own, _)| *own == word).map_or(word, |(_, written)| written), sign]
    });
    pieces.collect()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
