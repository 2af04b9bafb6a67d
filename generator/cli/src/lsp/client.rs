//! What the editor has said that it can do. Whatever it has not said, it cannot.

use serde_json::Value;

#[derive(Default)]
pub struct Client {
    pub shows_markdown: bool,
    pub shows_related_places: bool,
    pub shows_progress: bool,
    pub takes_code_actions: bool,
    pub takes_nested_symbols: bool,
    /// Whether it can refuse an edit, or diagnostics, that are for another version of a document.
    pub takes_versioned_edits: bool,
    pub takes_versioned_diagnostics: bool,
    pub prepares_renaming: bool,
    pub watches_files: bool,
    pub gives_settings: bool,
    pub symbol_kinds: Kinds,
    pub completion_kinds: Kinds,
}

/// The kinds of symbol or of completion that a client knows.
#[derive(Default)]
pub struct Kinds {
    knows_all: bool,
}

impl Client {
    pub fn new(capabilities: &Value) -> Self {
        let get = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let has = |path| get(path) == true;
        // A client that lists its kinds has to cope with any other.
        let kinds = |path| Kinds { knows_all: get(path).is_array() };
        Self {
            shows_markdown: get("/textDocument/hover/contentFormat/0") == "markdown",
            shows_related_places: has("/textDocument/publishDiagnostics/relatedInformation"),
            shows_progress: has("/window/workDoneProgress"),
            takes_code_actions: get("/textDocument/codeAction/codeActionLiteralSupport")
                .is_object(),
            takes_nested_symbols: has(
                "/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport",
            ),
            takes_versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            takes_versioned_diagnostics: has("/textDocument/publishDiagnostics/versionSupport"),
            prepares_renaming: has("/textDocument/rename/prepareSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            gives_settings: has("/workspace/configuration"),
            symbol_kinds: kinds("/textDocument/documentSymbol/symbolKind/valueSet"),
            completion_kinds: kinds("/textDocument/completion/completionItemKind/valueSet"),
        }
    }
}

impl Kinds {
    /// `kind`, or else an `older` one, from the protocol's first version.
    pub fn choose(&self, kind: Value, older: Value) -> Value {
        const LAST_OF_FIRST_VERSION: u64 = 18;
        if self.knows_all || kind.as_u64() <= Some(LAST_OF_FIRST_VERSION) { kind } else { older }
    }
}
