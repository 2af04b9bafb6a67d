//! Options that need not be written out.
//!
//! Twelve options make 4,096 rules. With a nonterminal for each, they make one rule and 24 small ones: they
//! are *folded*. That is the same language and the same values, but it can add conflicts, so whoever builds
//! the table decides which to fold.

use super::pieces::{Choice, Piece};
use super::{Expansion, Lowering};
use crate::syntax::{Alternative, Element};
use crate::{NonterminalId, Origin, Symbol, TerminalId};
use anoa_base::source::Span;

/// An element that could be folded.
pub struct Fold {
    pub span: Span,
    /// `None` if it has been written out.
    pub symbol: Option<NonterminalId>,
}

impl Lowering<'_> {
    /// `choices` are those of the alternative's elements.
    pub(super) fn fold(
        &mut self,
        choices: &mut [Choice],
        alternative: &Alternative,
    ) -> Expansion<()> {
        /// Up to this many rules, an alternative costs less than the reductions that would save them.
        const MOST_WAYS: usize = 32;
        if choices.iter().fold(1_usize, |ways, it| ways.saturating_mul(it.pieces.len().max(1)))
            <= MOST_WAYS
        {
            return Ok(());
        }
        for (choice, Element { span, .. }) in choices.iter_mut().zip(&alternative.elements) {
            // An action would run earlier, and the others work only as part of the rule.
            let is_plain = |piece: &Piece| {
                piece.value.actions().is_empty()
                    && piece.prec.is_none()
                    && piece.rhs.iter().all(|&symbol| match symbol {
                        Symbol::Terminal(token) => token != TerminalId::ERROR,
                        Symbol::Nonterminal(id) => {
                            self.grammar.nonterminals[id].origin != Origin::Midrule
                        }
                    })
            };
            if choice.pieces.len() > 1 && choice.pieces.iter().all(is_plain) {
                let mut symbol = None;
                if self.folding.is_some_and(|is_wanted| is_wanted(*span)) {
                    *choice = self.as_one_symbol(choice.clone(), *span)?;
                    symbol = choice.pieces[0].rhs[0].nonterminal();
                }
                self.folds.push(Fold { span: *span, symbol });
            }
        }
        Ok(())
    }
}
