//! `%include "path"`, among the definitions or the rules.

use super::{Read, Reader};
use anoa_base::math::{CollectVec, PushAll};
use anoa_base::source::{Cursor, Diagnostic};
use std::mem;

impl Reader<'_> {
    /// Among the rules, `%include` is a pattern unless a path follows.
    pub(super) fn at_include(&self) -> bool {
        let mut ahead = self.cursor.clone();
        ahead.eat("%include") && {
            ahead.eat_blanks();
            ahead.sees("\"") && !ahead.sees("\"%include\"")
        }
    }

    /// Reads the definitions of the file whose path is at the cursor, and keeps its rules for later.
    /// `start` is where the directive does.
    pub(super) fn include(&mut self, start: usize) -> Read {
        self.cursor.eat_blanks();
        let is_quoted = self.cursor.eat("\"");
        let path = self.cursor.eat_while(|c| !matches!(c, '"' | '\n'));
        if !is_quoted || !self.cursor.eat("\"") {
            let directive = self.cursor.span_from(start);
            return Err(Diagnostic::error(directive, "expected a path, in double quotes"));
        }
        let directive = self.cursor.span_from(start);
        let Some(file) = self.spec.includes.enter(directive, path, self.sources, self.limits)?
        else {
            // Its rules hold in each scope that includes it.
            let known = self.spec.includes.last.and_then(|file| self.included_rules.get(&file));
            self.later_rules.push_all(known.into_iter().flatten().cloned());
            return Ok(());
        };
        let outer = mem::replace(&mut self.cursor, Cursor::new(file, self.sources.text(file)));
        let place = self.later_rules.len();
        let has_rules = self.section(Self::definitions_line).is_some();
        let rules = mem::replace(&mut self.cursor, outer);
        self.later_rules.splice(place..place, has_rules.then_some(rules));
        self.included_rules.insert(file, self.later_rules[place..].to_vec());
        self.spec.includes.leave();
        Ok(())
    }

    /// Reads the rules that have been kept, `from` that one on, in a scope of these `conditions`.
    pub(super) fn read_later_rules(&mut self, from: usize, conditions: &[usize]) {
        let is_scoped = !conditions.is_empty();
        for rules in self.later_rules.split_off(from) {
            let file = rules.file;
            let is_new =
                self.scopes_read.range((file, None)..).next().is_none_or(|&(own, _)| own != file);
            let conditions = conditions
                .iter()
                .copied()
                .filter(|&it| self.scopes_read.insert((file, Some(it))))
                .collect_vec();
            if conditions.is_empty() && (is_scoped || !self.scopes_read.insert((file, None))) {
                continue;
            }
            let outer = mem::replace(&mut self.cursor, rules);
            self.spec.includes.resume(outer.file);
            let epilogue = self.rules_section(&conditions);
            self.spec.includes.leave();
            self.spec.prologue.push_all(epilogue.filter(|_| is_new));
            self.cursor = outer;
        }
    }
}
