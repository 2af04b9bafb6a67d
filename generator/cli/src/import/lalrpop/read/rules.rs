//! Rules, their alternatives and their symbols.

use super::{Read, Reader};
use crate::import::lalrpop::syntax::{
    Action, Alternative, Binding, Condition, Item, Kind, Rule, Symbol,
};
use anoa_base::code::lex::{self, LexemeKind};
use anoa_base::source::Diagnostic;

impl Reader<'_> {
    pub(super) fn rule(&mut self) -> Read<Rule> {
        let (mut before, first) = (self.comments(), self.offset());
        let attributes = self.attributes(&["inline", "cfg"])?;
        let start = self.offset();
        if self.eat("pub") && self.eat("(") {
            self.list(")", Self::code)?;
        }
        let visibility = Some(self.text_from(start).value).filter(|it| !it.is_empty());
        let (start, name) = (self.offset(), self.name()?);
        let span = self.span_from(start);
        let parameters = if self.eat("<") { self.list(">", Self::name)? } else { Vec::new() };
        let ty = self.eat(":").then(|| self.ty("=")).transpose()?;
        self.expect("=")?;
        before.extend(self.comments().into_iter().filter(|it| !it.is_empty()));
        let (alternatives, mut ending) = match self.eat("{") {
            true => (self.list("}", Self::alternative)?, Vec::new()),
            false => (vec![self.alternative()?], self.expect(";").map(|()| Vec::new())?),
        };
        let comments = self.with_comments(Vec::new());
        ending.extend(comments.before.into_iter().chain(comments.behind));
        self.eat(";");
        let (export, extent) = (visibility.map(|it| (it, name.clone())), self.span_from(first));
        let mut rule = Rule {
            attributes,
            export,
            name,
            parameters,
            ty,
            alternatives,
            ending,
            span,
            extent,
            ..Rule::default()
        };
        rule.comments.before = before;
        Ok(rule)
    }

    fn alternative(&mut self) -> Read<Alternative> {
        let (mut before, start) = (self.comments(), self.offset());
        let attributes = self.attributes(&["precedence", "assoc", "cfg"])?;
        let items = self.items()?;
        let condition = self.eat("if").then(|| self.condition()).transpose()?;
        let mut action = None;
        if self.eat("=>") {
            let is_fallible = self.last_end() == self.offset() && self.eat("?");
            before.extend(self.comments().into_iter().filter(|it| !it.is_empty()));
            if self.sees("@L") || self.sees("@R") {
                let symbol = self.symbol()?;
                let (span, comments) = (self.span_from(start), self.with_comments(before));
                let unnamed = items.into_iter().map(|it| Item { binding: Binding::None, ..it });
                let items = unnamed.chain([Item { binding: Binding::Chosen, symbol }]).collect();
                return Ok(Alternative { comments, attributes, items, condition, action, span });
            }

            action = Some(Action { code: self.code()?, is_fallible });
        } else if items.is_empty() {
            return Err(self.expected("a symbol or `=>`"));
        }
        let (span, comments) = (self.span_from(start), self.with_comments(before));
        Ok(Alternative { comments, attributes, items, condition, action, span })
    }

    fn condition(&mut self) -> Read<Condition> {
        let (start, parameter) = (self.offset(), self.name()?);
        let operator = ["==", "!=", "~~", "!~"].into_iter().find(|it| self.eat(it));
        let operator = operator.ok_or_else(|| self.expected("`==`, `!=`, `~~` or `!~`"))?;
        let (is_regex, is_negated) = (operator.ends_with('~'), operator.starts_with('!'));
        Ok(Condition {
            parameter,
            is_regex,
            is_negated,
            text: self.string()?,
            span: self.span_from(start),
        })
    }

    fn items(&mut self) -> Read<Vec<Item>> {
        let mut items = Vec::new();
        while self.at < self.lexemes.len()
            && !["=>", "if", ",", ";", ")", "}"].iter().any(|it| self.sees(it))
        {
            let binding = if self.eat("<") { self.binding()? } else { Binding::None };
            let symbol = self.symbol()?;
            if binding != Binding::None {
                self.expect(">")?;
            }
            items.push(Item { binding, symbol });
        }
        Ok(items)
    }

    /// What follows the `<` of an item.
    fn binding(&mut self) -> Read<Binding> {
        let last = match self.sees("(") {
            true => lex::closing(&self.lexemes, self.at).unwrap_or(self.at),
            false => self.at + usize::from(self.sees("mut")),
        };
        if !lex::reads(&self.lexemes, last + 1, &[":"]) {
            return Ok(Binding::Chosen);
        }
        let words = self.lexemes[self.at..=last]
            .iter()
            .filter(|it| it.kind == LexemeKind::Word && !it.is("mut"));
        let (names, start) = (words.map(|it| it.text.to_owned()).collect(), self.offset());
        self.at = last + 1;
        let pattern = self.text_from(start).value;
        self.expect(":").map(|()| Binding::Named(pattern, names))
    }

    fn symbol(&mut self) -> Read<Symbol> {
        let (start, depth) = (self.offset(), self.depth);
        let mut symbol = Symbol { kind: self.nested(Self::primary)?, span: self.span_from(start) };
        while let Some(sign) = ['*', '+', '?'].into_iter().find(|it| self.eat(&it.to_string())) {
            self.nested(|_| Ok(()))?;
            self.depth += 1;
            symbol =
                Symbol { kind: Kind::Repeat(symbol.into(), sign), span: self.span_from(start) };
        }
        self.depth = depth;
        Ok(symbol)
    }

    fn primary(&mut self) -> Read<Kind> {
        for (text, kind) in [("@L", Kind::Left), ("@R", Kind::Right), ("!", Kind::Error)] {
            if self.eat(text) {
                return Ok(kind);
            }
        }
        if self.eat("(") {
            let items = self.items()?;
            if let Some(named) = items.iter().find(|it| matches!(it.binding, Binding::Named(..))) {
                return Err(Diagnostic::error(
                    named.symbol.span,
                    "a symbol in a group cannot have a name",
                ));
            }
            return self.expect(")").map(|()| Kind::Group(items));
        }
        match self.lexemes.get(self.at).map(|it| it.kind) {
            Some(LexemeKind::Quoted) => return self.terminal().map(Kind::Terminal),
            Some(LexemeKind::Word) => {}
            _ if self.sees("`") => {}
            _ => return Err(self.expected("a symbol")),
        }
        let name = self.name()?;
        if self.last_end() < self.offset() || !self.eat("<") {
            return Ok(Kind::Call(name, Vec::new()));
        }
        let mut count = 0;
        let arguments = self.list(">", |reader| {
            let (is_chosen, argument) = (reader.eat("<"), reader.symbol()?);
            if is_chosen {
                reader.chosen_arguments.push((name.clone(), count, argument.span));
                reader.expect(">")?;
            }
            count += 1;
            Ok(argument)
        })?;
        Ok(Kind::Call(name, arguments))
    }
}
