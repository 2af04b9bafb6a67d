//! A request about a place in a spec, as one about a module, and the way back for its answer.

use super::host::{self, Opening};
use super::mend::word_end;
use super::sketch::Sketch;
use crate::cargo::{list, text};
use crate::lsp::model::Model;
use crate::lsp::project::Workspace;
use crate::lsp::text::Text;
use crate::lsp::uri::{path_of, uri_of};
use anoa_base::code::lex::{self, Dialect, Lexemes, is_word_char};
use anoa_codegen::emit::map::Relation;
use lsp_types::{Position, Range};
use serde_json::{Value, from_value, json};
use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

pub struct Question {
    pub method: String,
    /// The file that has the module, as it is saved and as rust-analyzer is to see it.
    saved: Arc<Text>,
    pub shown: Arc<Text>,
    opening: Opening,
    sketch: Sketch,
    /// The cursor in the spec, and the end of its word.
    position: Position,
    word_end: Position,
    /// Where an import goes in the spec, and what stands around it.
    imports: (Position, [String; 2]),
}

/// The names with the generator's prefix that are there for a spec's actions, and the further ones for its items.
const FOR_ACTIONS: &str =
    "yy yytext yyabort yyaccept yyerror yyreject yyreport yyterminate yytoken yydropped";
const FOR_ITEMS: &str = "YyState YyToken YyError YySpan yyparse yyparse_recovering";

impl Question {
    pub fn new(
        method: &str,
        (model, offset): (&Model, usize),
        sketch: Sketch,
        [spec, host]: [&Path; 2],
        workspace: &Workspace,
    ) -> Option<Self> {
        let saved = workspace.saved_text(host)?;
        let opening = host::opening(&saved.content, spec);
        let (mut shown, [before, after]) = (saved.content.clone(), &opening.around);
        shown.replace_range(
            opening.range.clone(),
            &format!("{before}{}{after}", sketch.module.text),
        );
        let shown = workspace.decode(host, shown.as_bytes(), false)?;
        let position = model.texts.get(model.file).position(offset);
        let word_end = model.texts.get(model.file).position(word_end(model.text(), offset));
        let imports = place_for_imports(model, sketch.piece.start.min(offset)..offset);
        Some(Self {
            method: method.into(),
            saved,
            shown,
            opening,
            sketch,
            position,
            word_end,
            imports,
        })
    }

    fn module_start(&self) -> usize {
        self.opening.range.start + self.opening.around[0].len()
    }

    fn cursor(&self) -> Position {
        self.shown.position(self.module_start() + self.sketch.offset)
    }

    pub fn params(&self) -> Value {
        json!({"textDocument": {"uri": uri_of(&self.shown.path)}, "position": self.cursor()})
    }

    /// Joins rust-analyzer's answer with the server's `own`.
    pub fn answer(&self, mut theirs: Value, own: Value, workspace: &Workspace) -> Value {
        match self.method.trim_start_matches("textDocument/") {
            _ if theirs.is_null() => own,
            "completion" => self.completions(theirs, own),
            "definition" => {
                let all = if theirs.is_array() { theirs } else { json!([theirs]) };
                list(&all).iter().filter_map(|it| self.location(it, workspace)).collect()
            }
            "hover" => {
                let mut contents = theirs["contents"].take();
                self.respell(&mut contents);
                if let Some(note) = own["contents"]["value"].as_str() {
                    contents["value"] = format!("{}\n\n{note}", text(&contents["value"])).into();
                }
                json!({"contents": contents})
            }
            _ => {
                self.respell(&mut theirs);
                theirs
            }
        }
    }

    fn completions(&self, mut theirs: Value, own: Value) -> Value {
        let is_incomplete = theirs["isIncomplete"] == true;
        let items = if theirs.is_array() { theirs } else { theirs["items"].take() };
        let items: Vec<Value> = from_value(items).unwrap_or_default();
        let is_in_action = self.sketch.module.text[..self.sketch.offset].contains("fn action_");
        let mut items =
            Vec::from_iter(items.into_iter().filter_map(|it| self.completion(it, is_in_action)));
        let mut seen = HashSet::new();
        items.retain(|it| {
            seen.insert(
                ["label", "detail", "additionalTextEdits"].map(|field| it[field].to_string()),
            )
        });
        let known = HashSet::<String>::from_iter(items.iter().map(|it| name_of(it).into()));
        items.extend(list(&own).iter().filter(|it| !known.contains(name_of(it))).cloned());
        json!({"isIncomplete": is_incomplete, "items": items})
    }

    fn completion(&self, mut item: Value, is_in_action: bool) -> Option<Value> {
        let fields = item.as_object_mut()?;
        let (data, other_edits) =
            (fields.remove("data").unwrap_or_default(), fields.remove("additionalTextEdits"));
        let imports =
            list(&data["imports"]).iter().map(|it| text(&it["full_import_path"]).to_owned());
        let imports = Vec::from_iter(imports);
        let own = [text(&item["label"]), text(&item["textEdit"]["newText"])];
        let is_generated = |word: &str| {
            let is_among = |names: &str| names.split(' ').any(|it| it == word);
            ["yy", "Yy", "YY_", "__"].iter().any(|it| word.starts_with(it))
                && !is_among(FOR_ACTIONS)
                && (is_in_action || !is_among(FOR_ITEMS))
        };
        let is_hidden = own
            .into_iter()
            .chain(imports.iter().map(String::as_str))
            .flat_map(|it| it.split(|c| !is_word_char(c)))
            .any(is_generated)
            || imports.iter().any(|it| it.contains("::v1::"))
            || (is_in_action && matches!(name_of(&item), "self" | "Self"));
        (!is_hidden && other_edits.is_none_or(|it| list(&it).is_empty())).then_some(())?;

        let (Range { start, end }, cursor) =
            (from_value(item["textEdit"]["range"].clone()).ok()?, self.cursor());
        let moved = |it: Position| {
            let character =
                (self.position.character + it.character).checked_sub(cursor.character)?;
            (it.line == cursor.line).then_some(Position { character, ..self.position })
        };
        item["textEdit"]["range"] =
            json!(Range::new(moved(start)?, moved(end)?.min(self.word_end)));
        let (place, [before, after]) = &self.imports;
        let lines = Vec::from_iter(imports.iter().map(|it| format!("use {it};")));
        if !lines.is_empty() {
            let new_text = format!("{before}{}{after}", lines.join(" "));
            item["additionalTextEdits"] =
                json!([{"range": Range::new(*place, *place), "newText": new_text}]);
        }
        for field in ["detail", "labelDetails"] {
            item.get_mut(field).into_iter().for_each(|it| self.respell(it));
        }
        Some(item)
    }

    /// `None` for what the generator has written by itself.
    fn location(&self, location: &Value, workspace: &Workspace) -> Option<Value> {
        if path_of(text(&location["uri"])) != self.shown.path {
            return Some(location.clone());
        }
        let Range { start, end } = from_value(location["range"].clone()).ok()?;
        let [start, end] = [start, end].map(|it| self.shown.offset(it));
        let (first, rest) =
            (self.module_start(), self.saved.content.len() - self.opening.range.end);
        let (text, range) = match start.checked_sub(self.shown.content.len() - rest) {
            _ if end <= self.opening.range.start => (self.saved.clone(), start..end),
            Some(behind) => {
                let moved = self.opening.range.end + behind;
                (self.saved.clone(), moved..moved + (end - start))
            }
            None => {
                let (path, range) = self.sketch.origin(start.checked_sub(first)?..end - first)?;
                (workspace.text(path).filter(|it| range.end <= it.content.len())?, range)
            }
        };
        Some(json!({"uri": workspace.uri_of(&text.path), "range": text.positions(range)}))
    }

    /// Writes the generator's names as the spec has them.
    fn respell(&self, value: &mut Value) {
        let Sketch { module, sources, .. } = &self.sketch;
        let written = |word: &str| {
            let mut edits = module.map.mappings.iter().filter(|it| it.relation == Relation::Edited);
            let edit = edits
                .find(|it| word.starts_with("yy") && module.text[it.generated.clone()] == *word);
            match (edit, word) {
                (Some(edit), _) => sources.slice(edit.span),
                (_, "yy1") => "value",
                (_, "yy2") => "source",
                (_, "YyState") => word,
                _ => ["Yy", "__own_", "__"]
                    .iter()
                    .find_map(|it| {
                        word.strip_prefix(it).filter(|rest| *it == "Yy" || rest.starts_with("yy"))
                    })
                    .unwrap_or(word),
            }
            .to_owned()
        };
        match value {
            Value::Object(fields) => fields.values_mut().for_each(|it| self.respell(it)),
            Value::Array(items) => items.iter_mut().for_each(|it| self.respell(it)),
            Value::String(text) if text.contains("yy") || text.contains("Yy") => {
                let plain = text.replace("yyrt::", "");
                let pieces = plain.split_inclusive(|c| !is_word_char(c)).map(|piece| {
                    let word = piece.trim_end_matches(|c| !is_word_char(c));
                    written(word) + &piece[word.len()..]
                });
                *text = pieces.collect();
            }
            _ => {}
        }
    }
}

fn name_of(item: &Value) -> &str {
    text(&item["label"]).split(|c| !is_word_char(c)).next().unwrap_or_default()
}

/// In the module that the `code` before the cursor leaves open, or the file's first `%{ … %}`, or else a new one.
fn place_for_imports(model: &Model, code: std::ops::Range<usize>) -> (Position, [String; 2]) {
    let (text, line_end) = (model.texts.get(model.file), model.sources().line_end(model.file));
    let blocks = if model.is_scanner { &model.scanner.prologue } else { &model.grammar.prologue };
    let mut starts = blocks.iter().filter(|it| it.span.file == model.file).map(|it| it.span.start);
    let lexemes = Vec::from_iter(Lexemes::new(&text.content[code.clone()], Dialect::Rust));
    let opens_module = |&at: &usize| {
        lexemes[at - 2].is("mod") && lexemes[at].is("{") && lex::closing(&lexemes, at).is_none()
    };
    let in_module = (2..lexemes.len()).rfind(opens_module).map(|at| code.start + lexemes[at].end());
    match in_module.or(starts.find(|&start| text.content[..start].ends_with("%{"))) {
        Some(start) => (text.position(start), [line_end.into(), String::new()]),
        None => (text.position(0), [format!("%{{{line_end}"), format!("{line_end}%}}{line_end}")]),
    }
}
