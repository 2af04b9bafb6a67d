//! All but the rules: `use`, `grammar`, `extern` and `match`.

use super::{Read, Reader};
use crate::import::lalrpop::syntax::{Conversion, File, Match, Param, Terminal};
use anoa_base::code::lex::LexemeKind;
use anoa_base::source::{Diagnostic, Spanned};

/// They choose among LALRPOP's tables and back ends, and the language stays the same.
const OF_GRAMMAR: [&str; 4] = ["LALR", "table_driven", "recursive_ascent", "test_all"];

impl Reader<'_> {
    pub(super) fn file(&mut self) -> Read<File> {
        let mut file = File { heading: self.comments(), ..File::default() };
        while self.sees("#!") {
            let start = self.offset();
            self.expect("#![")?;
            self.list("]", Self::code)?;
            file.module_attributes.push(self.text_from(start));
        }
        while self.sees("use") {
            self.import(&mut file)?;
        }
        self.header(&mut file)?;
        while self.at < self.lexemes.len() {
            match self.lexemes[self.at].text {
                "use" => self.import(&mut file)?,
                "extern" => self.externals(&mut file)?,
                "match" if file.rungs.is_empty() => self.rungs(&mut file)?,
                _ => file.rules.push(self.rule()?),
            }
        }
        (file.ending, file.chosen_arguments) =
            (self.comments(), std::mem::take(&mut self.chosen_arguments));
        Ok(file)
    }

    fn import(&mut self, file: &mut File) -> Read {
        let (before, code) = (self.comments(), self.code()?);
        file.uses.push((self.with_comments(before), code.value + ";"));
        self.expect(";")
    }

    fn header(&mut self, file: &mut File) -> Read {
        self.attributes(&OF_GRAMMAR)?;
        let (before, start) = (self.comments(), self.offset());
        self.expect("grammar")?;
        file.span = self.span_from(start);
        if self.eat("<") {
            let name = |it: &mut Self| {
                it.take(LexemeKind::Lifetime).map_or_else(|| it.name(), |it| Ok(it.into()))
            };
            file.generics = self.list(">", |it| Ok((name(it)?, Vec::new())))?;
        }
        if self.eat("(") {
            file.params = self.list(")", Self::param)?;
        }
        match self.eat("where") {
            true => _ = self.list(";", |it| it.bounds(file))?,
            false => self.expect(";")?,
        }
        file.comments = self.with_comments(before);
        Ok(())
    }

    fn param(&mut self) -> Read<Param> {
        let (before, start, name) = (self.comments(), self.offset(), self.name()?);
        self.expect(":")?;
        let ty = self.ty(",")?;
        Ok(Param { span: self.span_from(start), comments: self.with_comments(before), name, ty })
    }

    /// One clause of a `where`.
    fn bounds(&mut self, file: &mut File) -> Read {
        let (start, mut binder) = (self.offset(), String::new());
        if self.eat("for") {
            self.expect("<")?;
            binder = format!("for<{}> ", self.list(">", |it| it.ty(","))?.join(", "));
        }
        let subject = self.ty(":")?;
        let Some((_, bounds)) = file.generics.iter_mut().find(|(name, _)| *name == subject) else {
            let error = Diagnostic::error(
                self.span_from(start),
                "only a parameter itself can have a bound",
            );
            return Err(error.help(
                "bound an associated type within its trait, as in `T: Iterator<Item: Clone>`",
            ));
        };
        self.expect(":")?;
        while !self.sees(",") && !self.sees(";") {
            let bound = self.ty("+,;")?;
            bounds.push(if bound.starts_with('\'') { bound } else { format!("{binder}{bound}") });
            self.eat("+");
        }
        Ok(())
    }

    fn externals(&mut self, file: &mut File) -> Read {
        self.expect("extern")?;
        self.expect("{")?;
        while !self.eat("}") {
            file.comments.before.extend(self.comments().into_iter().filter(|it| !it.is_empty()));
            if self.eat("enum") {
                file.token_type = Some(self.ty("{")?);
                self.expect("{")?;
                file.conversions = self.list("}", Self::conversion)?;
                continue;
            }
            self.expect("type")?;
            let (start, is_error) = (self.offset(), self.eat("Error"));
            if !is_error && !self.eat("Location") {
                return Err(self.expected("`Location` or `Error`"));
            }
            self.expect("=")?;
            match self.ty(";")? {
                ty if is_error => file.error = Some(ty),
                value => file.location = Some(Spanned { value, span: self.span_from(start) }),
            }
            self.expect(";")?;
        }
        Ok(())
    }

    fn conversion(&mut self) -> Read<Conversion> {
        let (before, start) = (self.comments(), self.offset());
        let (attributes, terminal) = (self.attributes(&["cfg"])?, self.terminal()?);
        self.expect("=>")?;
        let (mut pattern, mut types, mut is_lossy) = (Vec::new(), Vec::new(), false);
        let (mut piece, mut depth) = (String::new(), 0);
        while let Some(&next) =
            self.lexemes.get(self.at).filter(|it| depth > 0 || !matches!(it.text, "," | "}"))
        {
            piece.extend((self.last_end() < next.start).then_some(' '));
            if self.eat("<") {
                types.push(self.ty("")?);
                pattern.push(std::mem::take(&mut piece));
                self.expect(">")?;
            } else {
                is_lossy |= next.is("_") || self.sees("..");
                (depth, self.at) = (depth + next.nesting(), self.at + 1);
                piece += next.text;
            }
        }
        pattern.push(piece);
        pattern[0] = pattern[0].trim_start().to_owned();
        let (span, comments) = (self.span_from(start), self.with_comments(before));
        Ok(Conversion { comments, attributes, terminal, pattern, types, is_lossy, span })
    }

    fn rungs(&mut self, file: &mut File) -> Read {
        self.expect("match")?;
        while file.rungs.is_empty() || self.eat("else") {
            self.expect("{")?;
            file.rungs.push(self.list("}", Self::match_item)?);
        }
        Ok(())
    }

    fn match_item(&mut self) -> Read<Match> {
        let (before, start) = (self.comments(), self.offset());
        let text = (!self.eat("_")).then(|| self.terminal()).transpose()?;
        if let Some(Terminal::Bare(_)) = text {
            return Err(Diagnostic::error(self.span_from(start), "expected a string or a regex"));
        }
        let terminal = match text.is_some() && self.eat("=>") {
            true if self.eat("{") => self.expect("}").map(|()| None)?,
            true => Some(self.terminal()?),
            false => text.clone(),
        };
        Ok(Match {
            span: self.span_from(start),
            comments: self.with_comments(before),
            text,
            terminal,
        })
    }
}
