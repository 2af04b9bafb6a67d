//! A language server for Lua, on standard input and output. All that it knows comes from `lua.y`.

use anoa_runtime::{Error, LineIndex, Node, Span, Tree};
use build_example::lua::scopes::locals_at;
use build_example::lua::{self, Kind, ast};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::collections::HashMap;

/// The protocol's numbers for the kinds of symbols, and for those of completions.
const FUNCTION_SYMBOL: u8 = 12;
const VARIABLE_ITEM: u8 = 6;
const KEYWORD_ITEM: u8 = 14;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(json!({
        "textDocumentSync": 1,
        "codeActionProvider": true,
        "completionProvider": {},
        "definitionProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
    }))?;
    let mut trees = HashMap::new();
    for message in &connection.receiver {
        let reply = match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => Some(answer(request, &trees).into()),
            Message::Notification(notification) => {
                update(notification, &mut trees).map(Message::from)
            }
            Message::Response(_) => None,
        };
        if let Some(reply) = reply {
            connection.sender.send(reply)?;
        }
    }
    drop(connection);
    Ok(threads.join()?)
}

/// Each open file by its URI. A tree has its text.
type Trees = HashMap<String, Tree<'static, Kind>>;

/// Parses a file anew, and gives its diagnostics.
fn update(
    Notification { method, params }: Notification,
    trees: &mut Trees,
) -> Option<Notification> {
    let uri = params["textDocument"]["uri"].as_str()?;
    let text = match method.as_str() {
        "textDocument/didOpen" => params["textDocument"]["text"].as_str(),
        "textDocument/didChange" => params["contentChanges"].as_array()?.last()?["text"].as_str(),
        "textDocument/didClose" => None,
        _ => return None,
    };
    match text {
        Some(text) => trees.insert(uri.into(), lua::parse_tree(text).into_owned()),
        None => trees.remove(uri),
    };
    let diagnostics = trees.get(uri).map_or(Vec::new(), |tree| File::new(uri, tree).diagnostics());
    Some(Notification::new(
        "textDocument/publishDiagnostics".into(),
        json!({"uri": uri, "diagnostics": diagnostics}),
    ))
}

fn answer(Request { id, method, params }: Request, trees: &Trees) -> Response {
    let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
    let Some(mut file) = trees.get(uri).map(|tree| File::new(uri, tree)) else {
        return Response::new_ok(id, Value::Null);
    };
    let result = match method.as_str() {
        "textDocument/codeAction" => file.fixes(&params["range"]).into(),
        "textDocument/completion" => file.completions(&params["position"]).into(),
        "textDocument/definition" => file.definition(&params["position"]).into(),
        "textDocument/documentSymbol" => file.outline().into(),
        "textDocument/foldingRange" => file.folds().into(),
        _ => return Response::new_err(id, ErrorCode::MethodNotFound as i32, method),
    };
    Response::new_ok::<Value>(id, result)
}

struct File<'a> {
    uri: &'a str,
    tree: &'a Tree<'a, Kind>,
    lines: LineIndex<'a>,
}

impl<'a> File<'a> {
    fn new(uri: &'a str, tree: &'a Tree<Kind>) -> Self {
        Self { uri, tree, lines: LineIndex::new(tree.root().text()) }
    }

    fn offset(&mut self, position: &Value) -> usize {
        let number = |name: &str| position[name].as_u64().unwrap_or(0) as usize;
        self.lines.utf16_offset(number("line"), number("character"))
    }

    fn range(&mut self, span: Span) -> Value {
        let [start, end] = [span.start, span.end].map(|offset| {
            let (line, character) = self.lines.utf16_position(offset);
            json!({"line": line, "character": character})
        });
        json!({"start": start, "end": end})
    }

    fn diagnostic(&mut self, error: &Error) -> Value {
        json!({"range": self.range(error.span()), "severity": 1, "message": error.message()})
    }

    fn diagnostics(&mut self) -> Vec<Value> {
        self.tree.errors().iter().map(|error| self.diagnostic(error)).collect()
    }

    /// The repairs of the errors in these lines.
    fn fixes(&mut self, range: &Value) -> Vec<Value> {
        let lines = range["start"]["line"].as_u64()..=range["end"]["line"].as_u64();
        let mut fixes = Vec::new();
        for error in self.tree.errors().iter().filter(|error| !error.edits().is_empty()) {
            if lines.contains(&Some(self.lines.utf16_position(error.span().start).0 as u64)) {
                let edits = error.edits().iter();
                let edits = Vec::from_iter(
                    edits.map(|it| json!({"range": self.range(it.span()), "newText": it.text()})),
                );
                let added = String::from_iter(error.edits().iter().map(|it| it.text()));
                let title = if added.trim().is_empty() {
                    "Remove it".into()
                } else {
                    format!("Write `{}`", added.trim())
                };
                let edit = json!({"changes": {self.uri: edits}});
                fixes.push(json!({"title": title, "kind": "quickfix", "diagnostics": [self.diagnostic(error)], "edit": edit}));
            }
        }
        fixes
    }

    fn outline(&mut self) -> Vec<Value> {
        let functions = self.tree.root().descendants().filter_map(ast::Function::cast);
        let symbol = |it: ast::Function| {
            let location = json!({"uri": self.uri, "range": self.range(it.node().span())});
            json!({"name": it.name().text(), "kind": FUNCTION_SYMBOL, "location": location})
        };
        functions.filter(|it| !it.name().text().is_empty()).map(symbol).collect()
    }

    fn folds(&mut self) -> Vec<Value> {
        use ast::Statement::{Do, For, If, Repeat, While};
        let can_fold = |node: &Node<Kind>| {
            matches!(
                ast::Statement::cast(*node),
                Some(Do(_) | For(_) | If(_) | Repeat(_) | While(_))
            ) || matches!(node.kind(), Kind::body | Kind::table | Kind::COMMENT)
        };
        let fold = |node: Node<Kind>| {
            let [first, last] =
                [node.span().start, node.span().end].map(|it| self.lines.utf16_position(it).0);
            (first < last).then(|| json!({"startLine": first, "endLine": last}))
        };
        self.tree.root().descendants().filter(can_fold).filter_map(fold).collect()
    }

    /// The keywords that could come, and the local names where a variable could.
    fn completions(&mut self, position: &Value) -> Vec<Value> {
        let offset = self.offset(position);
        let at = lua::complete(self.tree.root().text(), offset);
        let texts = at.kinds().iter().filter_map(|kind| kind.text());
        let keywords = texts.filter(|text| text.starts_with(char::is_alphabetic));
        let mut choices = Vec::from_iter(keywords.map(|text| (text, KEYWORD_ITEM)));
        if at.kinds().contains(&Kind::variable) {
            choices.extend(
                locals_at(self.tree, at.span().start).iter().map(|it| (it.text(), VARIABLE_ITEM)),
            );
        }
        choices.sort();
        choices.dedup();
        let range = self.range(at.span());
        let item = |(text, kind)| json!({"label": text, "kind": kind, "textEdit": {"range": range, "newText": text}});
        choices.into_iter().map(item).collect()
    }

    fn definition(&mut self, position: &Value) -> Option<Value> {
        let offset = self.offset(position);
        // The cursor may also stand just behind the name.
        let tokens = [offset, offset.saturating_sub(1)].map(|at| self.tree.token_at(at));
        let name = tokens.into_iter().flatten().find(|it| it.kind() == Kind::NAME)?;
        ast::Variable::cast(name.parent()?)?.name().filter(|own| *own == name)?;
        let declared = locals_at(self.tree, name.span().start)
            .into_iter()
            .rfind(|it| it.text() == name.text())?;
        Some(json!({"uri": self.uri, "range": self.range(declared.span())}))
    }
}
