//! Writes the rules of the `.y` file.

use super::action::{self, Exit, Variable};
use super::adapter::Adapter;
use super::names::{Names, mentions};
use super::places::Vanishing;
use super::spec::Spec;
use super::syntax::{Alternative, Binding, File, Item, Kind, Rule, Symbol, selection};
use super::tokens::{Origin, Token, Tokens, tuple};
use super::values::{Types, read_items, substitute};
use anoa_base::limits::Limits;
use anoa_base::source::Diagnostic;

type Written<T = String> = Result<T, Diagnostic>;

pub struct RuleWriter<'a> {
    pub out: &'a mut Spec,
    pub names: &'a mut Names,
    pub tokens: &'a Tokens<'a>,
    pub types: &'a Types<'a>,
    pub vanishing: &'a Vanishing<'a>,
    pub adapter: &'a Adapter<'a>,
    pub limits: &'a Limits,
    /// Whether a group has an action even where it needs none. Two lists are one symbol only if their groups agree in that, and
    /// one in a macro may need an action for some of its arguments.
    pub spells_out_groups: bool,
}

impl RuleWriter<'_> {
    pub fn write(&mut self, file: &File) -> Written<()> {
        for rule in &file.rules {
            self.rule(rule)?;
        }
        self.tokens.all.iter().for_each(|token| self.unwrapping(token));
        self.out.comments("", &file.ending);
        Ok(())
    }

    fn rule(&mut self, rule: &Rule) -> Written<()> {
        self.out.blank_line();
        self.out.comments("", &rule.comments.before);
        self.out.from(rule.span);
        let parameters = Vec::from_iter(rule.parameters.iter().map(|it| self.names.symbol(it)));
        let head = call(self.names.symbol(&rule.name), &parameters);
        let ty = self.types.of_rule(rule);
        if ty != "()" {
            let tag = self.tag(rule, ty);
            self.out.line(format!("%type {tag} {head};"));
        }
        let is_inline = rule.is_inline() && !rule.alternatives.is_empty();
        self.out.line(format!("{}{head}", if is_inline { "%inline " } else { "" }));
        if rule.alternatives.is_empty() {
            self.out.line(format!("    : {head} // No alternative is left, so nothing matches."));
        }
        for (at, alternative) in rule.alternatives.iter().enumerate() {
            self.out.comments("    ", &alternative.comments.before);
            self.out.from(alternative.span);
            let text = self.alternative(rule, alternative)?;
            self.out.end_line(
                format!("    {} {text}", if at == 0 { ':' } else { '|' }),
                &alternative.comments,
            );
        }
        self.out.comments("    ", &rule.ending);
        self.out.line("    ;");
        Ok(())
    }

    /// The inline rule that takes the bindings out of a token that has more.
    fn unwrapping(&mut self, Token { declared, name, value, origin, span, .. }: &Token) {
        let (Origin::Extern(conversion), Some(ty), true) = (origin, value, declared != name) else {
            return;
        };
        let (pattern, value) = (conversion.spelled(), tuple(&conversion.variables()));
        self.out.blank_line();
        self.out.from(*span);
        self.out.line(format!("%type <{ty}> {name};\n%inline {name}"));
        self.out.line(format!(
            "    : {declared} {{ let {pattern} = $1 else {{ unreachable!() }}; {value} }}\n    ;"
        ));
    }

    fn tag(&mut self, rule: &Rule, ty: &str) -> String {
        let renamed = |word: &str| {
            rule.parameters.iter().find(|it| *it == word).map(|it| Some(self.names.symbol(it)))
        };
        format!("<{}>", substitute(ty, renamed).unwrap_or_default())
    }

    fn type_of(&self, symbol: &Symbol) -> Written {
        self.types
            .of(symbol)
            .ok_or_else(|| Diagnostic::error(symbol.span, "the type of this is too long"))
    }

    fn alternative(
        &mut self,
        rule: &Rule,
        alternative @ Alternative { items, action, .. }: &Alternative,
    ) -> Written {
        const WIDTH: usize = 100;
        let (read, ty) = (read_items(rule, alternative), self.types.of_rule(rule));
        let (mut symbols, mut variables) = (Vec::new(), Vec::new());
        for (at, Item { symbol, .. }) in
            items.iter().enumerate().filter(|it| !it.1.symbol.is_mark())
        {
            let label = label(rule, items, at).map_or(String::new(), |it| format!("[{it}]"));
            symbols.push(self.symbol(rule, symbol)? + &label);
        }
        for &at in &read {
            let pattern = match &items[at].binding {
                Binding::Named(pattern, _) => Some(pattern.clone()),
                _ => None,
            };
            variables
                .push(Variable { pattern, value: self.value(rule, items, at, rule.is_inline())? });
        }
        let code = match (action, &read[..]) {
            (Some(action), _) => {
                // A macro's parameters stand for types only in its tags.
                let ty = if rule.parameters.iter().any(|it| mentions(ty, it)) { "_" } else { ty };
                let exit =
                    Exit { runner: &self.adapter.runner, result: self.adapter.result(ty), ty };
                Some(action::translate(action, &variables, &exit, self.limits)?)
            }
            (None, &[only])
                if number(items, only) == Some(1)
                    && is_spelled_alike(&self.type_of(&items[only].symbol)?, ty) =>
            {
                None
            }
            (None, _) => Some(tuple(&Vec::from_iter(variables.into_iter().map(|it| it.value)))),
        };
        let symbols = if symbols.is_empty() { "%empty".into() } else { symbols.join(" ") };
        Ok(match code.filter(|it| ty != "()" || !matches!(it.as_str(), "" | "()")) {
            None => symbols,
            Some(code) if code.contains('\n') || code.contains("//") => {
                format!("{symbols} {}", action::block(&code, "    "))
            }
            Some(code) if symbols.len() + code.len() > WIDTH => {
                format!("{symbols}\n        {}", action::block(&code, ""))
            }
            Some(code) => format!("{symbols} {}", action::block(&code, "")),
        })
    }

    /// What an action writes for the value of an item.
    fn value(&mut self, rule: &Rule, items: &[Item], at: usize, is_inline: bool) -> Written {
        let reference = |at| {
            label(rule, items, at)
                .or(number(items, at).map(|it| it.to_string()))
                .unwrap_or_default()
        };
        if !matches!(items[at].symbol.kind, Kind::Left | Kind::Right) {
            let has_value = self.type_of(&items[at].symbol)? != "()";
            return Ok(if has_value { format!("${}", reference(at)) } else { "()".into() });
        }
        let (offset, may_differ) =
            self.vanishing.place(rule, items, at, |at| format!("@{}", reference(at)));
        if may_differ || (is_inline && self.vanishing.all(rule, items)) {
            self.out.note(
                items[at].symbol.span,
                "next to an empty symbol, this place can differ from LALRPOP's",
            );
        }
        Ok(self.adapter.location_at(&offset))
    }

    fn symbol(&mut self, rule: &Rule, symbol: &Symbol) -> Written {
        Ok(match &symbol.kind {
            Kind::Terminal(terminal) => self.tokens.get(terminal).name.clone(),
            Kind::Parameter(name) => self.names.symbol(name),
            Kind::Error => "error".into(),
            Kind::Repeat(inner, sign) if matches!(inner.kind, Kind::Repeat(..)) => {
                format!("({}){sign}", self.symbol(rule, inner)?)
            }
            Kind::Repeat(inner, sign) => format!("{}{sign}", self.symbol(rule, inner)?),
            Kind::Call(name, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|it| self.symbol(rule, it))
                    .collect::<Written<Vec<_>>>()?;
                call(self.names.symbol(name), &arguments)
            }
            Kind::Group(items) => self.group(rule, symbol, items)?,
            Kind::Left | Kind::Right => self.group(
                rule,
                symbol,
                &[Item { binding: Binding::None, symbol: symbol.clone() }],
            )?,
        })
    }

    /// Without an action, a group has the values of all its symbols that have any.
    fn group(&mut self, rule: &Rule, group: &Symbol, items: &[Item]) -> Written {
        let (selected, mut words, mut needs_action) =
            (selection(items), Vec::new(), self.spells_out_groups);
        for (at, Item { symbol, .. }) in items.iter().enumerate() {
            let ty = self.type_of(symbol)?;
            let may_be_unit = rule.parameters.contains(&ty)
                || (ty == "()" && !matches!(symbol.kind, Kind::Terminal(_)));
            needs_action |= match selected.contains(&at) {
                true => symbol.is_mark() || (may_be_unit && selected.len() > 1),
                false => !symbol.is_mark() && ty != "()",
            };
            if !symbol.is_mark() {
                words.push(self.symbol(rule, symbol)?);
            }
        }
        if words.is_empty() {
            words.push("%empty".into());
        }
        if needs_action {
            let values = selected
                .iter()
                .map(|&at| self.value(rule, items, at, true))
                .collect::<Written<Vec<_>>>()?;
            words.push(format!(
                "{}{{ {} }}",
                self.tag(rule, &self.type_of(group)?),
                tuple(&values)
            ));
        }
        Ok(format!("({})", words.join(" ")))
    }
}

fn call(name: String, arguments: &[String]) -> String {
    if arguments.is_empty() { name } else { format!("{name}({})", arguments.join(", ")) }
}

/// An item's `$1`, `$2`, …. A mark has none.
fn number(items: &[Item], at: usize) -> Option<usize> {
    (!items[at].symbol.is_mark())
        .then(|| items[..=at].iter().filter(|it| !it.symbol.is_mark()).count())
}

/// The name that an item keeps, unless `$name` could mean a symbol of that name too.
fn label(rule: &Rule, items: &[Item], at: usize) -> Option<String> {
    let Binding::Named(pattern, names) = &items[at].binding else { return None };
    let is_taken = |name: &String| {
        let is_it = |item: &Item| match &item.symbol.kind {
            _ if matches!(&item.binding, Binding::Named(own, _) if own == pattern) => false,
            Kind::Call(own, _) | Kind::Parameter(own) => own == name,
            Kind::Terminal(terminal) => terminal.to_string() == *name,
            kind => matches!(kind, Kind::Error) && name == "error",
        };
        *name == rule.name || items.iter().any(is_it)
    };
    let is_plain = |name: &&String| {
        name.is_ascii() && *name != "_" && !pattern.starts_with('(') && !is_taken(name)
    };
    names.first().filter(is_plain).filter(|_| !items[at].symbol.is_mark()).cloned()
}

fn is_spelled_alike(one: &str, other: &str) -> bool {
    one.split_whitespace().flat_map(str::chars).eq(other.split_whitespace().flat_map(str::chars))
}
