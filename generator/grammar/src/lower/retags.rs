//! `%retag`.

use super::Lowering;
use crate::syntax::{Declaration, Declared};
use crate::{Retag, TerminalId};
use anoa_base::source::Diagnostic;

impl Lowering<'_> {
    /// To be called once the tokens have their types, labels and marks.
    pub(super) fn read_retags(&mut self) {
        for declaration in &self.spec.declarations {
            if let Declaration::Retag(symbols) = declaration
                && let Some(tokens) = self.retag_tokens(symbols)
            {
                let (token, other, span) = (tokens[0], tokens[1], symbols[1].name.span);
                let outcome =
                    self.add_retag(Retag { token, other, before: tokens[2..].to_vec(), span });
                self.faults.ok(outcome);
            }
        }
    }

    fn retag_tokens(&mut self, symbols: &[Declared]) -> Option<Vec<TerminalId>> {
        let token = |(at, Declared { name, .. }): (usize, &Declared)| {
            let meaning = self.symbols.resolve(&name.value, name.span, &mut self.grammar)?;
            let complaint = match meaning.symbol().and_then(|it| it.terminal()) {
                None => "is not a token",
                Some(id) if self.grammar.terminals[id].is_trivia => {
                    "is trivia, which `%retag` passes over"
                }
                Some(id) if id == TerminalId::ERROR || (id == TerminalId::END && at < 2) => {
                    "cannot stand here"
                }
                token => return token,
            };
            self.faults.push(Diagnostic::error(name.span, format!("`{}` {complaint}", name.value)));
            None
        };
        symbols.iter().enumerate().map(token).collect()
    }

    /// The other token is the first under a new name, so it has the same value and reads the same in messages.
    fn add_retag(&mut self, retag: Retag) -> Result<(), Diagnostic> {
        let grammar = &mut self.grammar;
        let (name, other_name) = (grammar.name(retag.token), grammar.name(retag.other));
        let error = |message: String| Diagnostic::error(retag.span, message);
        if retag.token == retag.other {
            return Err(error(format!("`{name}` cannot become itself")));
        }
        for earlier in &grammar.retags {
            let shared = retag.before.iter().find(|it| earlier.before.contains(it));
            let message = match shared
                .filter(|_| earlier.token == retag.token && earlier.other != retag.other)
            {
                Some(&next) => {
                    format!("before `{}`, `{name}` would become two tokens", grammar.name(next))
                }
                None if earlier.other == retag.other && earlier.token != retag.token => {
                    format!("`{other_name}` would stand for two tokens")
                }
                None if earlier.other == retag.token || earlier.token == retag.other => {
                    "a token that `%retag` makes cannot be retagged again".into()
                }
                None => continue,
            };
            return Err(error(message).also(earlier.span, "this is the other `%retag`"));
        }
        let token = grammar.terminals[retag.token].clone();
        let other = &mut grammar.terminals[retag.other];
        if other.ty.is_some() && other.ty != token.ty {
            return Err(error(format!("`{other_name}` has another type than `{name}`"))
                .help("it needs none of its own"));
        }
        other.shown_as = Some(token.display_name());
        (other.ty, other.label) = (token.ty, other.label.or(token.label));
        other.repair_value = other.repair_value.take().or(token.repair_value);
        grammar.retags.push(retag);
        Ok(())
    }
}
