//! What a name in a rule stands for: a symbol, an argument, or an instance of a rule with parameters.

use super::lists::ListForm;
use super::pieces::{Choice, Key, Scope};
use super::symbols::Meaning;
use super::{Expansion, Lowering};
use crate::syntax::Name;
use crate::{Origin, Symbol, TerminalId};
use anoa_base::math::{CollectVec, PushAll};
use anoa_base::source::{Diagnostic, Severity, Span, Spanned, counted};

impl<'a> Lowering<'a> {
    /// A name, with its arguments if it has any.
    pub(super) fn apply(
        &mut self,
        name: &Name,
        arguments: Vec<Choice>,
        span: Span,
        scope: &Scope,
    ) -> Expansion<Choice> {
        let argument = argument_for(name, scope);
        let meaning = self.symbols.resolve(name, span, &mut self.grammar);
        let list = ListForm::named(name).filter(|_| !arguments.is_empty());
        let arity = match (argument, meaning, list) {
            (Some(argument), ..) if arguments.is_empty() => return Ok(argument.clone()),
            (None, Some(Meaning::Symbol(symbol)), None) if arguments.is_empty() => {
                return Ok(self.single(symbol));
            }
            (None, Some(Meaning::Template(index)), _) => {
                let arity = self.symbols.templates[index].definitions[0].parameters.len();
                self.symbols.templates[index].is_used = true;
                if arity == arguments.len() {
                    return self.instance(index, arguments, span);
                }
                arity
            }
            (None, _, Some(form)) => match arguments.as_slice() {
                [item, separator] => return self.separated(form, item, separator, span),
                _ => 2,
            },
            (None, None, None) => return Ok(self.undefined(name, &arguments, span, scope)),
            _ => 0,
        };
        let message =
            format!("`{name}` takes {}, not {}", counted(arity, "argument"), arguments.len());
        let error = Diagnostic::error(span, message);
        self.faults.push(match arity {
            0 => error.help(format!("for a group after `{name}`, put a blank before its `(`")),
            _ => error,
        });
        Ok(self.single(TerminalId::ERROR))
    }

    fn undefined(
        &mut self,
        name: &Name,
        arguments: &[Choice],
        span: Span,
        scope: &Scope,
    ) -> Choice {
        let mut error = Diagnostic::error(span, format!("`{name}` is undefined"))
            .label("not a token, and it has no rules");
        if let Some(form) = foreign_form(&name.to_string(), arguments) {
            error = error.help(format!("Menhir's library has this; here it is written `{form}`"));
        } else if !self.faults.is_full(Severity::Error) {
            let parameters = scope.iter().map(|(parameter, _)| *parameter);
            let known = self.symbols.words().chain(parameters).chain(ListForm::names());
            error = error.suggest(&name.to_string(), known);
        }
        if error.notes.is_empty() && arguments.is_empty() {
            error = error.help(format!("write `%token {name}`, or a rule `{name} : … ;`"));
        } else if error.notes.is_empty() {
            let parameters =
                (1..=arguments.len()).map(|number| format!("X{number}")).collect_vec().join(", ");
            error = error.help(format!("write a rule `{name}({parameters}) : … ;`"));
        }
        self.faults.push(if arguments.is_empty() {
            error.fix_by_declaring(format!("%token {name}"))
        } else {
            error
        });
        self.single(TerminalId::ERROR)
    }

    fn instance(&mut self, index: usize, arguments: Vec<Choice>, span: Span) -> Expansion<Choice> {
        let key = Key::Template(index, arguments.iter().map(|a| a.pieces.clone()).collect_vec());
        let made = self.made.get(&key).map(|&made| self.single(made));
        if let Some(known) = made.or_else(|| self.inlined.get(&key).cloned()) {
            self.reuse(&key);
            return Ok(known);
        }
        let template = &self.symbols.templates[index];
        let (definitions, is_inline) = (template.definitions.clone(), template.is_inline);
        let scope_of = |parameters: &'a [Spanned<String>]| -> Scope<'a> {
            parameters.iter().map(|name| name.value.as_str()).zip(arguments.clone()).collect_vec()
        };
        let ty = template.declared.and_then(|declared| {
            let has_own_names = !declared.parameters.is_empty();
            let names =
                if has_own_names { &declared.parameters } else { &definitions[0].parameters };
            self.tag_type(declared.tag.as_ref(), &scope_of(names))
        });
        let head = &definitions[0].name;
        let name = call_name(&head.value, &arguments.iter().collect_vec());

        if !is_inline {
            let lhs = self.make(key, &name, Origin::Instance, ty, head.span);
            self.mark(lhs, &head.value);
            for definition in definitions {
                self.define(lhs, definition, &scope_of(&definition.parameters))?;
            }
            return Ok(self.single(lhs));
        }
        if self.expanding.contains(&key) {
            let message =
                format!("the inline rule `{name}` uses itself, so its expansion never ends");
            return Err(Diagnostic::error(span, message).help("remove it from `%inline`"));
        }
        self.expanding.push(key.clone());
        let mut pieces = Vec::new();
        for definition in definitions {
            let scope = scope_of(&definition.parameters);
            for alternative in &definition.alternatives {
                pieces.push_all(
                    self.inner_alternative(alternative, Some((definition, &ty)), &scope)?.pieces,
                );
            }
        }
        self.expanding.pop();
        Ok(self.inlined.entry(key).or_insert(Choice { name, ty, pieces }).clone())
    }

    pub(super) fn prec_token(
        &mut self,
        name: &Name,
        span: Span,
        scope: &Scope,
    ) -> Option<TerminalId> {
        let symbol = match argument_for(name, scope).map(|argument| argument.pieces.as_slice()) {
            Some([only]) if only.rhs.len() == 1 => Some(only.rhs[0]),
            Some(_) => None,
            None => self.symbols.token(name, span, &mut self.grammar).symbol(),
        };
        let token = symbol.and_then(Symbol::terminal);
        match token {
            None => self.faults.push(Diagnostic::error(span, "`%prec` needs a token")),
            Some(token) if self.grammar.terminals[token].precedence.is_none() => {
                let warning = Diagnostic::warning(span, format!("`{name}` has no precedence"))
                    .label("so neither has this rule");
                self.faults.push(warning.suggest(&name.to_string(), self.symbols.words()));
            }
            Some(_) => {}
        }
        token
    }
}

/// What does the job of a rule of Menhir's standard library.
fn foreign_form(name: &str, arguments: &[Choice]) -> Option<String> {
    // An argument that is undefined itself has been replaced by `error`.
    let shown = arguments.iter().map(|it| if it.name == "error" { "…" } else { &it.name });
    Some(match (name, &shown.collect_vec()[..]) {
        ("option" | "ioption" | "boption" | "loption", [item]) => format!("{item}?"),
        ("list", [item]) => format!("{item}*"),
        ("nonempty_list", [item]) => format!("{item}+"),
        ("separated_list", [separator, item]) => format!("separated({item}, {separator})"),
        ("separated_nonempty_list", [separator, item]) => {
            format!("separated_nonempty({item}, {separator})")
        }
        ("pair" | "preceded" | "terminated", [first, second]) => format!("({first} {second})"),
        ("separated_pair" | "delimited", [first, second, third]) => {
            format!("({first} {second} {third})")
        }
        _ => return None,
    })
}

pub(super) fn argument_for<'s>(name: &Name, scope: &'s Scope) -> Option<&'s Choice> {
    let Name::Word(word) = name else { return None };
    scope.iter().find(|(parameter, _)| parameter == word).map(|(_, argument)| argument)
}

pub fn call_name(name: &str, arguments: &[&Choice]) -> String {
    let names: Vec<&str> = arguments.iter().map(|argument| argument.name.as_str()).collect_vec();
    if names.is_empty() { name.to_owned() } else { format!("{name}({})", names.join(", ")) }
}
