//! What the server can be asked, and who answers.

use super::client::Client;
use super::markup::Markup;
use super::model::Model;
use super::present::Present;
use super::uri::path_of;
use super::{Server, Stage, completion, findings, hover, navigation, outline, rename};
use anoa_base::code::lex::is_word_char;
use lsp_server::{ErrorCode, RequestId};
use lsp_types as lsp;
use serde_json::{Value, from_value, json};
use std::path::Path;

pub type Refusal = (ErrorCode, String);

fn invalid(error: serde_json::Error) -> Refusal {
    (ErrorCode::InvalidParams, error.to_string())
}

/// Works out the answer to one method.
type Handler = fn(&Server, &Model, &Value) -> Result<Value, Refusal>;

impl Server {
    pub(super) fn initialize(&mut self, params: &Value) -> Value {
        let uris = [&params["rootUri"], &params["workspaceFolders"][0]["uri"]];
        let root = uris.into_iter().find_map(Value::as_str).map(path_of);
        let root = root.or(params["rootPath"].as_str().map(Into::into));
        self.workspace.root = root.or(std::env::current_dir().ok()).unwrap_or_default();
        self.workspace.configure(&params["initializationOptions"]);
        (self.stage, self.client) = (Stage::Running, Client::new(&params["capabilities"]));
        self.analyzers.editor =
            (params["capabilities"]["textDocument"].clone(), self.client.shows_progress);
        let _ = self.analyzers.configure(&self.workspace);
        json!({
            "serverInfo": {"name": "anoa", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "textDocumentSync": {"openClose": true, "change": lsp::TextDocumentSyncKind::FULL, "save": true},
                "codeActionProvider": self.client.takes_code_actions,
                "completionProvider": {"triggerCharacters": ["%", "$", "@", ".", ":"]},
                "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
                "definitionProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "hoverProvider": true,
                "inlayHintProvider": true,
                "referencesProvider": true,
                "renameProvider": if self.client.prepares_renaming { json!({"prepareProvider": true}) } else { json!(true) },
                "semanticTokensProvider": {"full": true, "legend": {"tokenTypes": outline::TOKEN_TYPES, "tokenModifiers": ["definition"]}},
            },
        })
    }

    pub(super) fn request(&mut self, method: &str, params: &Value) -> Result<Value, Refusal> {
        let path = || {
            from_value(params["textDocument"]["uri"].clone())
                .map(|uri: String| path_of(&uri))
                .map_err(invalid)
        };
        if method == "textDocument/codeAction" {
            return self.code_actions(&path()?, params);
        }
        let unknown = || (ErrorCode::MethodNotFound, format!("anoa does not know `{method}`"));
        let handler = method.strip_prefix("textDocument/").and_then(handler).ok_or_else(unknown)?;
        let path = path()?;
        if self.models.get(&path).is_some_and(|model| !model.is_current(&self.workspace)) {
            self.start_over();
        }
        // A file that has come since may belong with these, and renaming must not miss it.
        if !self.models.contains_key(&path) || method == "textDocument/rename" {
            let model = Model::new(&path, self.workspace.group_of(&path), &self.workspace);
            self.models.extend(model.map(|model| (path.clone(), model)));
        }
        self.models.get(&path).map_or(Ok(Value::Null), |model| handler(self, model, params))
    }

    /// Gives back the server's `own` answer, unless the request is about Rust and rust-analyzer is to add to that.
    pub(super) fn ask_analyzer(
        &mut self,
        request: (&RequestId, &str),
        params: &Value,
        own: Value,
    ) -> Option<Value> {
        let model =
            params["textDocument"]["uri"].as_str().and_then(|it| self.models.get(&path_of(it)));
        let Some((model, offset)) = model.and_then(|it| Some((it, cursor(it, params).ok()?)))
        else {
            return Some(own);
        };
        let word = model.text()[..offset].trim_end_matches(is_word_char);
        let is_rust = match request.1.trim_start_matches("textDocument/") {
            "completion" => !word.ends_with(['$', '@']),
            "hover" | "definition" => model.mention_at(offset).is_none(),
            method => method == "signatureHelp",
        };
        match is_rust {
            true => self
                .analyzers
                .ask(request, (model, offset), own, &self.workspace)
                .unwrap_or(Some(Value::Null)),
            false => Some(own),
        }
    }

    fn code_actions(&self, path: &Path, params: &Value) -> Result<Value, Refusal> {
        let range = from_value(params["range"].clone()).map_err(invalid)?;
        let kinds = params["context"]["only"].as_array();
        if !self.client.takes_code_actions
            || kinds.is_some_and(|it| !it.iter().any(|kind| kind == "quickfix" || kind == ""))
        {
            return Ok(json!([]));
        }
        // What has been typed since the last check may be the very line that its fix would add.
        let findings = self.findings(path, self.checked.0 == self.workspace.version).into_iter();
        Ok(findings::code_actions(
            findings,
            range,
            &mut Present::new(&self.workspace),
            &self.client,
        )
        .into())
    }
}

fn at(model: &Model, position: &Value) -> Result<usize, Refusal> {
    Ok(model.texts.get(model.file).offset(from_value(position.clone()).map_err(invalid)?))
}

fn cursor(model: &Model, params: &Value) -> Result<usize, Refusal> {
    at(model, &params["position"])
}

fn handler(method: &str) -> Option<Handler> {
    Some(match method {
        "completion" => |server, model, params| {
            // A colon is a trigger only for the paths of Rust.
            if params["context"]["triggerCharacter"] == ":" {
                return Ok(json!([]));
            }
            Ok(json!(completion::complete(
                model,
                cursor(model, params)?,
                &server.client.completion_kinds
            )))
        },
        "definition" => |server, model, params| {
            Ok(json!(navigation::definitions(model, cursor(model, params)?, &server.workspace)))
        },
        "documentHighlight" => {
            |_, model, params| Ok(json!(navigation::highlights(model, cursor(model, params)?)))
        }
        "documentSymbol" => {
            |server, model, _| Ok(json!(outline::symbols(model, &server.client, &server.workspace)))
        }
        "hover" => |server, model, params| {
            let markup = Markup { is_markdown: server.client.shows_markdown };
            Ok(json!(hover::hover(model, cursor(model, params)?, markup)))
        },
        "inlayHint" => |_, model, params| {
            let shown = at(model, &params["range"]["start"])?..at(model, &params["range"]["end"])?;
            Ok(json!(outline::inlay_hints(model, shown)))
        },
        "prepareRename" => {
            |_, model, params| Ok(json!(rename::renamed_range(model, cursor(model, params)?)))
        }
        "references" => |server, model, params| {
            let wants_definitions = params["context"]["includeDeclaration"] == true;
            Ok(json!(navigation::references(
                model,
                cursor(model, params)?,
                wants_definitions,
                &server.workspace
            )))
        },
        "rename" => |server, model, params| {
            let (name, workspace) =
                (params["newName"].as_str().unwrap_or_default(), &server.workspace);
            let edits = rename::rename(model, cursor(model, params)?, name, workspace);
            let edits = edits.map_err(|cause| (ErrorCode::RequestFailed, cause))?;
            let edit =
                Present::new(workspace).workspace_edit(&edits, server.client.takes_versioned_edits);
            edit.ok_or((ErrorCode::ContentModified, "a spec has changed meanwhile".into()))
        },
        "semanticTokens/full" => |_, model, _| Ok(json!({"data": outline::semantic_tokens(model)})),
        "signatureHelp" => |_, _, _| Ok(Value::Null),
        _ => return None,
    })
}
