//! The modules that `build.rs` generated, each behind a plain function.

use anoa_runtime::{Error, Node, Tree, TreeKind};
use std::cell::RefCell;
use std::io::Read;

pub struct Compiled<Function> {
    pub code: &'static str,
    pub run: Function,
}

/// Scans the text or the reader, which has the same bytes.
pub type Scan = fn(&str, &mut dyn Read) -> Vec<(Option<usize>, usize, usize)>;
/// Gives the log that `anoa_test_support::parsers` describes.
pub type Parse = fn(&str) -> Vec<String>;

/// Checks what holds of every tree. Gives how it displays, and whether it has no errors.
pub type Grow = fn(&str) -> (String, bool);

fn check<K: TreeKind<Text = str>>(tree: &Tree<K>, input: &str) {
    let leaves = Vec::from_iter(tree.root().descendants().filter(|node| node.is_token()));
    assert_eq!(String::from_iter(leaves.iter().map(|leaf| leaf.text())), input);
    for pair in leaves.windows(2) {
        assert_eq!(
            (pair[0].next_token(), pair[1].previous_token()),
            (Some(pair[1]), Some(pair[0])),
            "{input:?}"
        );
    }
    assert_eq!(leaves.first().and_then(|it| it.previous_token()), None);
    assert_eq!(leaves.last().and_then(|it| it.next_token()), None);
    for leaf in leaves {
        assert_eq!(leaf.text().is_empty(), leaf.is_missing());
        assert!(leaf.span().range().all(|offset| tree.token_at(offset) == Some(leaf)), "{input:?}");
    }
    assert_eq!(tree.token_at(input.len()), None);
    for node in tree.root().descendants().filter(|node| !node.is_token()) {
        let (children, mut end) = (Vec::from_iter(node.children()), node.span().start);
        for child in &children {
            assert_eq!((child.parent(), child.span().start), (Some(node), end), "{input:?}");
            end = child.span().end;
        }
        assert_eq!(end, node.span().end);
        assert!(node.children().rev().eq(children.iter().rev().copied()), "{input:?}");
        let mut both = node.children();
        assert_eq!(
            (0..).map_while(|at| if at % 2 == 0 { both.next_back() } else { both.next() }).count(),
            children.len()
        );
        let covering = tree.node_at(node.span()).unwrap();
        assert!(node.span().is_empty() || covering.span() == node.span(), "{input:?}");
        let has_trivia_at_an_end =
            [children.first(), children.last()].iter().flatten().any(|it| it.is_trivia());
        assert!(node == tree.root() || !(has_trivia_at_an_end || children.is_empty()), "{input:?}");
    }
}

macro_rules! compiled {
    ($file:literal, $module:ident, $run:expr) => {{
        mod $module {
            include!(concat!(env!("OUT_DIR"), $file));
        }
        Compiled { code: include_str!(concat!(env!("OUT_DIR"), $file)), run: $run }
    }};
}

macro_rules! scanner {
    ($file:literal, |$input:ident, $reader:ident| $($new:tt)*) => {
        compiled!($file, module, |$input, $reader| {
            let _ = (&$input, &$reader);
            let matches = module::Lexer::$($new)*.map(|item| match item {
                Ok((rule, span)) => (Some(rule), span.start, span.end),
                Err(error) => (None, error.span().start, error.span().end),
            });
            matches.collect()
        })
    };
}

macro_rules! parser {
    ($file:literal) => {
        compiled!($file, module, |input| {
            let log = RefCell::new(Vec::new());
            let mut letters = input.chars().enumerate();
            let tokens = std::iter::from_fn(|| {
                log.borrow_mut().push("t".to_owned());
                let (at, letter) = letters.next()?;
                Some((
                    module::Token::from_literal(&letter.to_string()).ok_or("no token"),
                    at..at + 1,
                ))
            });
            let report = |error: module::Error| {
                log.borrow_mut().push(format!(
                    "e{}[{}]",
                    error.span().start,
                    error.expected().join(" ")
                ));
            };
            let outcome = module::yyparse_recovering(tokens, &log, report).map_or("no", |_| "ok");
            log.borrow_mut().push(outcome.to_owned());
            log.into_inner()
        })
    };
}

/// Gives the number of readings, or the place of the error and what is expected there.
pub type Count = fn(&str) -> Result<u64, (usize, Vec<&'static str>)>;

macro_rules! counting {
    ($file:literal) => {
        compiled!($file, module, |input| {
            let tokens =
                input.chars().map(|it| module::Token::from_literal(&it.to_string()).unwrap());
            module::yyparse(tokens).map_err(|error| (error.span().start, error.expected().to_vec()))
        })
    };
}

macro_rules! tree {
    ($file:literal) => {
        compiled!($file, module, |input| {
            let tree = module::parse_tree(input);
            check(&tree, input);
            assert_eq!(tree.errors().is_empty(), module::parse(input).is_ok(), "{input:?}");
            (tree.root().to_string(), tree.errors().is_empty())
        })
    };
}

/// Walks all views of a text's tree. Gives how many children their methods have had.
pub type Walk = fn(&str) -> usize;

/// Each node has a struct, unless it is the root; and its methods give all children that have a name.
fn walk<K: TreeKind<Text = str>>(
    tree: &Tree<K>,
    of_node: fn(Node<K>) -> Option<Vec<Node<K>>>,
) -> usize {
    let name = |node: &Node<K>| format!("{:?}", node.kind());
    let is_named = |node: &Node<K>| {
        !node.is_trivia() && name(node) != "error" && !name(node).starts_with("LIT_")
    };
    let mut count = 0;
    for node in tree.root().descendants().filter(|it| !it.is_token() && is_named(it)) {
        let Some(given) = of_node(node) else {
            assert!(node == tree.root(), "{node} has no view");
            continue;
        };
        assert!(given.iter().all(|it| it.parent() == Some(node)), "{node}");
        let lacking = node.children().find(|it| is_named(it) && !given.contains(it));
        assert!(
            lacking.is_none() || (node == tree.root() && !tree.errors().is_empty()),
            "no method of {node} gives {lacking:?}"
        );
        count += given.len();
    }
    count
}

macro_rules! views {
    ($file:literal) => {
        compiled!($file, module, |input| walk(&module::parse_tree(input), module::walk))
    };
}

pub type Examine = fn(&str) -> Findings;

/// What the entry points make of one input.
pub struct Findings {
    pub parse: Option<Error>,
    pub recovering: Vec<Error>,
    pub tree: Option<TreeFindings>,
    /// The names of the kinds that `complete` offers.
    pub complete: Option<fn(&str, usize) -> Vec<String>>,
    /// `parse` by itself.
    pub first_error: fn(&str) -> Option<Error>,
}

pub struct TreeFindings {
    pub shown: String,
    /// The offset and the message of each.
    pub errors: Vec<(usize, String)>,
    /// Whether the root has only whole items.
    pub is_whole: bool,
    /// The input with all edits made.
    pub edited: String,
    /// The kind of each node below the root, and those of its children.
    pub nodes: Vec<(String, Vec<String>)>,
}

fn examine<K: TreeKind<Text = str>>(tree: &Tree<K>, input: &str) -> TreeFindings {
    let leaves = tree.root().descendants().filter(|node| node.is_token());
    assert_eq!(String::from_iter(leaves.map(|leaf| leaf.text())), input);
    let name = |node: Node<K>| format!("{:?}", node.kind());
    let nodes = tree.root().descendants().skip(1).filter(|node| !node.is_token());
    let (mut edits, mut edited) =
        (Vec::from_iter(tree.errors().iter().flat_map(Error::edits)), input.to_owned());
    edits.sort_by_key(|edit| (edit.span().start, edit.span().end));
    assert!(edits.is_sorted_by(|one, next| one.span().end <= next.span().start), "{edits:?}");
    edits.iter().rev().for_each(|edit| edited.replace_range(edit.span().range(), edit.text()));
    TreeFindings {
        edited,
        is_whole: tree
            .root()
            .children()
            .all(|it| it.is_trivia() || ["file", "item", "error"].contains(&&*name(it))),
        shown: tree.root().to_string(),
        errors: tree.errors().iter().map(|it| (it.span().start, it.message())).collect(),
        nodes: nodes
            .map(|node| {
                (name(node), node.children().filter(|it| !it.is_trivia()).map(name).collect())
            })
            .collect(),
    }
}

macro_rules! language {
    ($file:literal $(, $parse_tree:ident, $complete:ident)?) => {
        compiled!($file, module, |input| {
            let mut recovering = Vec::new();
            module::parse_recovering(input, |error| recovering.push(error));
            let tree = None$(.or(Some(examine(&module::$parse_tree(input), input))))?;
            let complete = None$(.or(Some((|text, offset| {
                module::$complete(text, offset).kinds().iter().map(|it| format!("{it:?}")).collect()
            }) as fn(&str, usize) -> _)))?;
            let first_error = |text: &str| module::parse(text).err();
            Findings { parse: first_error(input), recovering, tree, complete, first_error }
        })
    };
}

/// The matches of a scanner that is fed these pieces, without its errors.
pub type Log = fn(&[&[u8]]) -> Vec<(Option<usize>, usize, usize)>;

macro_rules! logging {
    ($file:literal) => {
        compiled!($file, module, |pieces| {
            let mut log = Vec::new();
            let mut feeder = module::Feeder::new(&mut log);
            pieces.iter().for_each(|piece| _ = feeder.feed(piece));
            _ = feeder.finish();
            drop(feeder);
            log
        })
    };
}

/// A feeder, which `None` finishes, and `parse_recovering`.
pub struct Feeding {
    pub new: fn() -> Box<Feed>,
    pub parse: fn(&str, &mut dyn FnMut(Error)) -> Option<()>,
}

type Feed = dyn FnMut(Option<&[u8]>) -> Result<Option<()>, Error> + Send;

macro_rules! feeding {
    ($file:literal) => {
        compiled!(
            $file,
            module,
            Feeding {
                new: || {
                    let mut feeder = module::Feeder::new();
                    Box::new(move |piece| match piece {
                        Some(piece) => feeder.feed(piece),
                        None => feeder.finish(),
                    })
                },
                parse: |input, yyerror| module::parse_recovering(input, yyerror),
            }
        )
    };
}

include!(concat!(env!("OUT_DIR"), "/list.rs"));
