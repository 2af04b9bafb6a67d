//! Which local names are visible where.

use super::Kind;
use super::ast::{Body, Statement};
use anoa_runtime::{Node, Tree};
use std::ops::Range;

type Name<'tree> = Node<'tree, Kind>;

/// The declarations that are visible at `offset`. A later one hides an earlier one.
pub fn locals_at<'tree>(tree: &'tree Tree<Kind>, offset: usize) -> Vec<Name<'tree>> {
    let all = tree.root().descendants().take_while(|node| node.span().start <= offset);
    let visible = all.filter_map(declared_by).filter(|(_, scope)| scope.contains(&offset));
    visible.flat_map(|(names, _)| names).filter(|name| !name.is_missing()).collect()
}

/// The names that a node declares, and where they are visible.
fn declared_by(node: Node<Kind>) -> Option<(Vec<Name>, Range<usize>)> {
    if let Some(body) = Body::cast(node) {
        return Some((body.name().collect(), node.span().start..end_of(node)));
    }
    match Statement::cast(node)? {
        Statement::Local(it) => {
            let names = it.local_name().map(|it| it.name()).collect();
            Some((names, node.span().end..end_of_block(node)?))
        }
        Statement::Function(it) if it.name().is_token() => {
            Some((vec![it.name()], it.name().span().end..end_of_block(node)?))
        }
        Statement::For(it) => {
            Some((it.names().collect(), it.values().next_back()?.node().span().end..end_of(node)))
        }
        _ => None,
    }
}

fn end_of_block(statement: Node<Kind>) -> Option<usize> {
    let block = statement.parent()?;
    let branches =
        block.children().rev().take_while(|it| block.kind() == Kind::r#if && *it != statement);
    let next_branch = branches.filter(|it| matches!(it.kind(), Kind::elseif | Kind::r#else)).last();
    Some(next_branch.map_or_else(|| end_of(block), |it| it.span().start))
}

/// What has no `end` yet goes on up to the next token.
fn end_of(node: Node<Kind>) -> usize {
    let is_closed = node
        .children()
        .next_back()
        .is_some_and(|it| it.kind() == Kind::LIT_end && !it.is_missing());
    let mut later = std::iter::successors(node.next_token(), |it| it.next_token());
    match is_closed {
        true => node.span().end,
        false => later
            .find(|it| !it.is_trivia() && !it.is_missing())
            .map_or(usize::MAX, |it| it.span().start),
    }
}
