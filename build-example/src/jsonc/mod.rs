//! A formatter for JSON with comments.
//!
//! It changes only the white space between two tokens. Each item of an array or object gets a line,
//! and a comment stays on its own line or after its token. An array or object with a mistake directly
//! in it keeps the white space around its items, and a broken member keeps its own too.

use anoa_runtime::{Error, Node};
use grammar::ast::Value;
use grammar::tree::Kind;

anoa_runtime::include_parser!(grammar, "jsonc/jsonc");

pub fn format(text: &str, report: impl FnMut(&Error)) -> String {
    let tree = grammar::parse_tree(text);
    tree.errors().iter().for_each(report);
    let formatted = lay_out(tree.root());
    // Repair goes by indentation, so it may read a broken text otherwise once that is formatted.
    // Such a text is left alone, or formatting it twice would change it twice.
    let is_settled =
        tree.errors().is_empty() || lay_out(grammar::parse_tree(&formatted).root()) == formatted;
    if is_settled { formatted } else { text.to_owned() }
}

fn lay_out(root: Node<Kind>) -> String {
    let line_end = if root.text().contains("\r\n") { "\r\n" } else { "\n" };
    let mut printer = Printer { text: String::new(), line_end, last: None, gap: "" };
    // The nodes that are being printed: their further children, their depth, and whether they are broken.
    let mut open = vec![(root.children(), 0, is_broken(root))];
    while let Some((children, depth, keeps_gaps)) = open.last_mut() {
        let (depth, keeps_gaps) = (*depth, *keeps_gaps);
        let Some(node) = children.next() else {
            open.pop();
            continue;
        };
        if keeps_gaps {
            printer.keep_gap();
        }
        match node.kind() {
            Kind::Skipped => printer.gap = node.text(),
            Kind::error => printer.text += node.text(),
            Kind::LIT_RBRACKET | Kind::LIT_RBRACE if !keeps_gaps => printer.token(node, depth - 1),
            _ if node.is_token() => printer.token(node, depth),
            kind => {
                printer.separate(kind, depth);
                let inner = match Value::cast(node) {
                    Some(Value::Array(_) | Value::Object(_)) => depth + 1,
                    Some(Value::Value(_)) | None => depth,
                };
                open.push((node.children(), inner, is_broken(node)));
            }
        }
    }
    if is_broken(root) { printer.text + printer.gap } else { printer.text + line_end }
}

fn is_broken(node: Node<Kind>) -> bool {
    let is_made_up = |child: Node<Kind>| child.span().is_empty();
    node.children().any(|child| is_made_up(child) || child.kind() == Kind::error)
}

struct Printer<'a> {
    text: String,
    line_end: &'a str,
    /// The last token, unless the white space after it has been written, and the input's white space there.
    last: Option<Node<'a, Kind>>,
    gap: &'a str,
}

impl<'a> Printer<'a> {
    fn keep_gap(&mut self) {
        self.text += std::mem::take(&mut self.gap);
        self.last = None;
    }

    fn token(&mut self, token: Node<'a, Kind>, depth: usize) {
        self.separate(token.kind(), depth);
        self.text += token.text();
        self.last = Some(token);
    }

    /// Writes the white space before the `next` token or node.
    fn separate(&mut self, next: Kind, depth: usize) {
        use Kind::*;
        /// The text of a file that nests without end would grow with the square of that.
        const DEEPEST: usize = 40;
        let line_ends = std::mem::take(&mut self.gap).matches('\n').count();
        let Some(last) = self.last.take() else { return };
        let is_closer = matches!(next, LIT_RBRACKET | LIT_RBRACE);
        let starts_line = match (last.kind(), next) {
            (COMMENT, _) if last.text().starts_with("//") => true,
            (_, COMMENT) => line_ends > 0,
            (LIT_LBRACKET | LIT_LBRACE, _) => !is_closer,
            (LIT_COMMA, _) => true,
            (COMMENT, _) => is_closer || line_ends > 0,
            _ => is_closer,
        };
        if starts_line {
            let keeps_blank_line =
                line_ends > 1 && matches!(last.kind(), LIT_COMMA | COMMENT) && !is_closer;
            self.text += &self.line_end.repeat(1 + usize::from(keeps_blank_line));
            self.text += &"  ".repeat(depth.min(DEEPEST));
        } else if !is_closer && !matches!(next, LIT_COMMA | LIT_COLON) {
            self.text.push(' ');
        }
    }
}
