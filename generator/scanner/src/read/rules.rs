//! The rules section.

use super::{Read, Reader};
use crate::pattern;
use crate::syntax::RuleSpec;
use anoa_base::code::Code;
use anoa_base::limits::Limit;
use anoa_base::math::{CollectVec, HashSet, SharedSort};
use anoa_base::source::{Diagnostic, Severity, Span};

/// An open `<A,B>{`, with the conditions of the scopes around it too.
struct Scope {
    conditions: Vec<usize>,
    opening: Span,
}

/// Stands for `*` until all start conditions are known.
const ALL: usize = usize::MAX;

impl Reader<'_> {
    /// Reads one file's rules, in a scope of the `outer` conditions. Gives the code after them.
    pub(super) fn rules_section(&mut self, outer: &[usize]) -> Option<Code> {
        let (mut scopes, first) = (Vec::new(), self.spec.rules.len());
        let end = self.section(|reader| reader.rules_line(&mut scopes, outer, first));
        for Scope { opening, .. } in scopes {
            let suspect = self.suspect.take().filter(|action| action.span().start > opening.start);
            self.diagnostics
                .push(suspect.unwrap_or(Diagnostic::error(opening, "this scope has no `}`")));
        }
        let start = std::mem::replace(&mut self.cursor.at, self.cursor.text.len());
        end.map(|_| Code::behind(&self.cursor, start))
    }

    pub(super) fn finish_rules(&mut self) {
        for rule in self.spec.rules.iter_mut().filter(|rule| rule.conditions.last() == Some(&ALL)) {
            rule.conditions = (0..self.spec.conditions.len()).collect_vec();
        }
        if let Some(last) =
            self.spec.rules.last().filter(|last| last.action == self.spec.actions.len())
        {
            let message = "this rule shares the next rule's action, but it is the last";
            self.diagnostics
                .push(Diagnostic::warning(last.pattern, message).label("so it does nothing"));
            self.spec.actions.push(self.no_action(last.pattern));
        }
    }

    /// `first` is the number of the file's first rule.
    fn rules_line(&mut self, scopes: &mut Vec<Scope>, outer: &[usize], first: usize) -> Read {
        let is_indented = self.cursor.sees(" ") || self.cursor.sees("\t");
        let is_code = is_indented && self.spec.rules.len() == first && scopes.is_empty();
        while !self.at_line_end()? {
            let around = scopes.last().map_or(outer, |scope| &scope.conditions);
            if self.at_include() {
                let (start, kept) = (self.cursor.at, self.later_rules.len());
                self.cursor.eat("%include");
                self.include(start)?;
                self.read_later_rules(kept, around);
            } else if self.cursor.sees("%{") || is_code {
                let code =
                    if self.cursor.sees("%{") { self.block()? } else { self.indented_code() };
                self.local_code(&code);
            } else if !scopes.is_empty() && self.cursor.eat("}") {
                scopes.pop();
            } else {
                let mut conditions = self.prefix()?;
                let has_prefix = !conditions.is_empty();
                conditions.extend(around);
                let is_all = conditions.contains(&ALL);
                self.count_conditions(if is_all {
                    self.spec.conditions.len()
                } else {
                    conditions.len()
                })?;
                conditions.stable_sort();
                conditions.dedup();
                if (!has_prefix && scopes.is_empty()) || !self.at_scope() {
                    return self.rule(conditions);
                }
                self.suspect = self.suspect.take().filter(|_| !scopes.is_empty());
                scopes.push(Scope { conditions, opening: self.cursor.here() });
                self.cursor.bump();
            }
        }
        Ok(())
    }

    /// C puts such code into `yylex`, where it declares locals.
    fn local_code(&mut self, code: &Code) {
        if !code.is_blank() {
            self.spec.unsupported.push(
                Diagnostic::error(code.span, "code among the rules has no place in a Rust scanner")
                    .note("before the first rule, an indented line is code; start a rule in column 1")
                    .help("keep state in a `%field`, and run code before each action with `%user-action`"),
            );
        }
    }

    /// `<A,B>` or `<*>`, and the white space after it.
    fn prefix(&mut self) -> Read<Vec<usize>> {
        let mut conditions = Vec::new();
        if self.cursor.sees("<<EOF>>") || !self.cursor.eat("<") {
            return Ok(conditions);
        }
        let mut named = HashSet::default();
        loop {
            self.cursor.eat_while(char::is_whitespace);
            if self.cursor.eat("*") {
                conditions.push(ALL);
            } else {
                let name = self.name().ok_or_else(|| {
                    self.expected("a start condition").help("to match a `<`, write `\"<\"`")
                })?;
                self.spec.condition_uses.push(name.span);
                if !named.insert(name.value.clone()) {
                    let message = format!("`{}` is in this list twice", name.value);
                    self.diagnostics.push(
                        Diagnostic::warning(name.span, message)
                            .help("was another start condition meant?"),
                    );
                }
                conditions.push(self.condition_numbers.get(&name.value).copied().unwrap_or_else(
                    || {
                        let known = self.spec.conditions.iter().map(|c| c.name.value.as_str());
                        let message =
                            format!("the start condition `{}` is not declared", name.value);
                        self.diagnostics.push(
                            Diagnostic::error(name.span, message).suggest(&name.value, known),
                        );
                        0
                    },
                ));
            }
            self.cursor.eat_while(char::is_whitespace);
            if self.cursor.eat(">") {
                self.cursor.eat_while(char::is_whitespace);
                return Ok(conditions);
            } else if !self.cursor.eat(",") {
                return Err(self.expected("`,` or `>`"));
            }
        }
    }

    fn count_conditions(&mut self, count: usize) -> Read {
        self.listed_conditions += count;
        if self.listed_conditions / 2 <= self.limits.get(Limit::NfaStates) {
            return Ok(());
        }
        let (place, what) =
            (self.cursor.here(), "too many rules are active in too many conditions");
        self.cursor.at = self.cursor.text.len();
        Err(self.limits.refusal(Limit::NfaStates, place, what))
    }

    /// Whether a `{` opens a scope here, and not a `{name}`.
    fn at_scope(&self) -> bool {
        let mut ahead = self.cursor.clone();
        ahead.eat("{") && (ahead.eat_while(pattern::is_name_char).is_empty() || !ahead.sees("}"))
    }

    fn rule(&mut self, conditions: Vec<usize>) -> Read {
        let start = self.cursor.at;
        let is_eof = self.cursor.eat("<<EOF>>");
        if !is_eof {
            pattern::skip(&mut self.cursor, &mut self.spec.definition_uses)?;
        } else if conditions.is_empty() {
            self.count_conditions(self.spec.conditions.len())?;
        }
        let (pattern, action) = (self.cursor.span_from(start), self.spec.actions.len());
        self.cursor.eat_blanks();
        self.spec.rules.push(RuleSpec { conditions, is_eof, pattern, action });
        if self.cursor.sees("|") {
            let joined =
                self.cursor.rest()[1..].chars().next().filter(|_| self.cursor.at == pattern.end);
            if is_eof && joined.is_some_and(|next| !next.is_whitespace()) {
                let warning = Diagnostic::warning(
                    self.cursor.here(),
                    "this `|` is an action, which shares the next rule's",
                );
                self.diagnostics.push(warning.help(
                    "`<<EOF>>` is a whole pattern: write the other choice as a rule of its own",
                ));
            }
            return Ok(());
        }
        let code = if self.cursor.sees("%{") { self.block() } else { self.action() };
        let code = self.diagnostics.ok(code).unwrap_or_else(|| self.no_action(pattern));
        self.spec.actions.push(code);
        // Each action that does not end has been followed to the end of the text.
        if self.diagnostics.is_full(Severity::Error) {
            self.cursor.at = self.cursor.text.len();
        }
        Ok(())
    }

    fn no_action(&self, pattern: Span) -> Code {
        Code { text: String::new(), span: Span { start: pattern.end, ..pattern } }
    }
}
