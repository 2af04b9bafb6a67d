//! What the server can be asked, and who answers.

use super::diagnostics::{Edit, Finding};
use super::model::Model;
use super::positions::{offset, path_of};
use super::{Server, completion, hover, navigation, outline, rename};
use lsp_server::ErrorCode;
use lsp_types as lsp;
use serde_json::{Value, from_value, json};

pub type Refusal = (ErrorCode, String);

fn invalid(error: serde_json::Error) -> Refusal {
    (ErrorCode::InvalidParams, error.to_string())
}

impl Server {
    pub(super) fn request(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        match method {
            "initialize" => Ok(self.initialize(&params)),
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            "textDocument/codeAction" => {
                Ok(self.code_actions(from_value(params).map_err(invalid)?))
            }
            _ => self.about_document(method, &params),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let root = [&params["rootUri"], &params["workspaceFolders"][0]["uri"]]
            .map(|it| from_value(it.clone()).ok());
        let root = root.into_iter().flatten().next().map(|uri| path_of(&uri));
        self.workspace.root = root.or(std::env::current_dir().ok()).unwrap_or_default();
        self.workspace.configure(&params["initializationOptions"]);
        json!({
            "serverInfo": {"name": "anoa", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "textDocumentSync": {"openClose": true, "change": lsp::TextDocumentSyncKind::FULL, "save": true},
                "codeActionProvider": true,
                "completionProvider": {"triggerCharacters": ["%", "$", "@", "."]},
                "definitionProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "hoverProvider": true,
                "inlayHintProvider": true,
                "referencesProvider": true,
                "renameProvider": {"prepareProvider": true},
                "semanticTokensProvider": {"full": true, "legend": {"tokenTypes": outline::TOKEN_TYPES, "tokenModifiers": ["definition"]}},
            },
        })
    }

    fn about_document(&mut self, method: &str, params: &Value) -> Result<Value, Refusal> {
        let unknown = || (ErrorCode::MethodNotFound, format!("anoa does not know `{method}`"));
        let method = method.strip_prefix("textDocument/").ok_or_else(unknown)?;
        let path = path_of(&from_value(params["textDocument"]["uri"].clone()).map_err(invalid)?);
        if !self.models.contains_key(&path) {
            let model = Model::new(&path, self.workspace.group_of(&path), &self.workspace);
            self.models.extend(model.map(|model| (path.clone(), model)));
        }
        let (Some(model), workspace) = (self.models.get(&path), &self.workspace) else {
            return Ok(Value::Null);
        };
        let at = |position: &Value| {
            Ok(offset(model.sources(), model.file, from_value(position.clone()).map_err(invalid)?))
        };
        let cursor = || at(&params["position"]);
        Ok(match method {
            "completion" => json!(completion::complete(model, cursor()?)),
            "definition" => json!(navigation::definitions(model, cursor()?, workspace)),
            "documentHighlight" => json!(navigation::highlights(model, cursor()?)),
            "documentSymbol" => json!(outline::symbols(model)),
            "hover" => json!(hover::hover(model, cursor()?)),
            "inlayHint" => json!(outline::inlay_hints(
                model,
                at(&params["range"]["start"])?..at(&params["range"]["end"])?
            )),
            "prepareRename" => json!(rename::renamed_range(model, cursor()?)),
            "references" => {
                let wants_definitions = params["context"]["includeDeclaration"] == true;
                json!(navigation::references(model, cursor()?, wants_definitions, workspace))
            }
            "rename" => {
                let name = params["newName"].as_str().unwrap_or_default();
                let edits = rename::rename(model, cursor()?, name, workspace);
                workspace_edit(&edits.map_err(|cause| (ErrorCode::RequestFailed, cause))?)
            }
            "semanticTokens/full" => json!({"data": outline::semantic_tokens(model)}),
            _ => return Err(unknown()),
        })
    }

    fn code_actions(&self, params: lsp::CodeActionParams) -> Value {
        let (path, range) = (path_of(&params.text_document.uri), params.range);
        // The fixes of an earlier text would go to the wrong places.
        let findings = self.findings(&path).filter(|_| self.checked.0 == self.workspace.version);
        let near = findings.filter(|it| {
            it.diagnostic.range.start.line <= range.end.line
                && range.start.line <= it.diagnostic.range.end.line
        });
        let mut near = Vec::from_iter(near);
        let is_touched = |it: &&Finding| {
            it.diagnostic.range.start <= range.end && range.start <= it.diagnostic.range.end
        };
        if near.iter().any(is_touched) {
            near.retain(is_touched);
        }
        let actions = near.into_iter().flat_map(|finding| {
            finding.fixes.iter().map(|(title, edits)| {
                json!({"title": title, "kind": "quickfix", "diagnostics": [finding.diagnostic], "edit": workspace_edit(edits)})
            })
        });
        actions.collect()
    }
}

fn workspace_edit(edits: &[Edit]) -> Value {
    let mut changes = std::collections::BTreeMap::<&str, Vec<lsp::TextEdit>>::new();
    for (place, text) in edits {
        let own = changes.entry(place.uri.as_str()).or_default();
        // Editors differ in how they order two insertions at one place.
        match own.iter_mut().find(|edit| edit.range == place.range) {
            Some(edit) => edit.new_text += text,
            None => own.push(lsp::TextEdit::new(place.range, text.clone())),
        }
    }
    json!({"changes": changes})
}
