//! `x?`, `x*`, `x+` and separated lists. Lists recurse on the left, so they take constant stack.

use super::names::call_name;
use super::pieces::{Choice, Key, Piece, Prefix};
use super::{Expansion, Lowering};
use crate::semantics::Operation;
use crate::syntax::{Name, Repetition};
use crate::{Algorithm, Origin, Rule};
use anoa_base::math::{CollectVec, PushAll};
use anoa_base::source::Span;
use anoa_rust::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListForm {
    Any,
    Nonempty,
    /// Possibly empty, and the last item may have a separator too.
    Trailing,
}

const NONEMPTY: &str = "separated_nonempty";
const FORMS: [(&str, ListForm); 3] = [
    ("separated", ListForm::Any),
    (NONEMPTY, ListForm::Nonempty),
    ("separated_trailing", ListForm::Trailing),
];

impl ListForm {
    pub fn named(name: &Name) -> Option<Self> {
        let Name::Word(word) = name else { return None };
        FORMS.iter().find(|(name, _)| name == word).map(|&(_, form)| form)
    }

    pub fn names<'a>() -> impl Iterator<Item = &'a str> {
        FORMS.into_iter().map(|(name, _)| name)
    }
}

impl Lowering<'_> {
    pub(super) fn repeat(
        &mut self,
        item: Choice,
        repetition: Repetition,
        span: Span,
    ) -> Expansion<Choice> {
        let name = format!("{}{repetition}", item.name);
        if repetition == Repetition::Optional {
            let mut pieces = self.sequence(&[], Operation::Option, span)?;
            pieces.push_all(self.sequence(&[&item], Operation::Option, span)?);
            return Ok(Choice { name, ty: Type::container("Option", &item.ty), pieces });
        }
        let mut list = self.list(&format!("{}+", item.name), &item, None, false, span)?;
        if repetition == Repetition::ZeroOrMore {
            list.pieces.insert(0, Prefix::default().finish(Operation::List));
        }
        Ok(Choice { name, ..list })
    }

    pub(super) fn separated(
        &mut self,
        form: ListForm,
        item: &Choice,
        separator: &Choice,
        span: Span,
    ) -> Expansion<Choice> {
        // Recursive descent has taken the separator before it sees whether an item follows, so
        // there the list's own loop deals with a trailing one.
        let loop_trails =
            form == ListForm::Trailing && self.spec.settings.algorithm == Algorithm::Ll1;
        let name = call_name(FORMS[form as usize].0, &[item, separator]);
        let list_name = if loop_trails { &name } else { &call_name(NONEMPTY, &[item, separator]) };
        let mut list = self.list(list_name, item, Some(separator), loop_trails, span)?;
        if form == ListForm::Trailing && !loop_trails {
            let trailing = self.sequence(&[&list, separator], Operation::Select(vec![0]), span)?;
            list.pieces.push_all(trailing);
        }
        if form != ListForm::Nonempty {
            list.pieces.insert(0, Prefix::default().finish(Operation::List));
        }
        Ok(Choice { name, ..list })
    }

    /// The nonterminal for one or more items.
    fn list(
        &mut self,
        name: &str,
        item: &Choice,
        separator: Option<&Choice>,
        loop_trails: bool,
        span: Span,
    ) -> Expansion<Choice> {
        let parts = [item].into_iter().chain(separator).map(|part| part.pieces.clone());
        let key = Key::List(parts.collect_vec(), loop_trails);
        if let Some(&made) = self.made.get(&key) {
            self.reuse(&key);
            return Ok(self.single(made));
        }
        let lhs = self.make(key, name, Origin::List, Type::container("Vec", &item.ty), span);
        let list = self.single(lhs);
        let before_item = [&list].into_iter().chain(separator).collect_vec();
        let mut pieces = self.sequence(&[item], Operation::List, span)?;
        pieces.push_all(self.sequence(
            &[&before_item[..], &[item]].concat(),
            Operation::Append,
            span,
        )?);
        self.add_pieces(lhs, pieces, span)?;
        if loop_trails {
            for piece in self.sequence(&before_item, Operation::Select(vec![0]), span)? {
                let rule = self.rule(lhs, piece, span)?;
                self.grammar.add_rule(Rule { ends_loop: true, ..rule });
            }
        }
        Ok(list)
    }

    fn sequence(
        &mut self,
        parts: &[&Choice],
        operation: Operation,
        span: Span,
    ) -> Expansion<Vec<Piece>> {
        let mut prefixes = vec![Prefix::default()];
        for part in parts {
            prefixes = self.extend(prefixes, part, span)?;
        }
        Ok(prefixes.into_iter().map(|prefix| prefix.finish(operation.clone())).collect_vec())
    }
}
