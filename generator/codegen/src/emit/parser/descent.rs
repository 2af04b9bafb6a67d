//! A recursive-descent parser: one method for each nonterminal.

use super::Context;
use super::values::{Evaluation, Host};
use crate::emit::writer::{Writer, harmless, put};
use anoa_base::math::{CollectVec, HashSet, IdVec, SortedSet};
use anoa_base::source::listing;
use anoa_grammar::semantics::Value;
use anoa_grammar::sets::Sets;
use anoa_grammar::{Grammar, NonterminalId, Origin, Rule, RuleId, Symbol};
use anoa_parser::hints::labels;
use anoa_parser::hints::pairs::Pairs;
use anoa_parser::ll::{Branch, End, Function, Path};
use anoa_parser::lr::Item;
use anoa_rust as rust;
use anoa_rust::Type;

const HOST: Host = Host {
    parser: "self",
    suffix: "",
    frame: "yyin",
    shared: "&mut yyin.shared",
    after_report: "?",
};
/// As in the runtime: in a list of kinds, the bits from here on are one more than a label.
const LABEL_SHIFT: u32 = 20;

pub fn emit(out: &mut Writer, context: &Context, functions: &[Function]) {
    let grammar = &context.parser.grammar;
    let mut taken = HashSet::default();
    let names = grammar.nonterminals.iter().map(|(id, symbol)| {
        let name = rust::identifier(&format!("parse_{}", symbol.name));
        if symbol.origin == Origin::Written && taken.insert(name.clone()) {
            name
        } else {
            format!("made{id}_{}", name.trim_end_matches('_'))
        }
    });
    let names: IdVec<NonterminalId, String> = names.collect();
    context.emit_entries(out, |start| {
        let start = grammar.starts[start];
        let keep = context
            .stacks
            .field(grammar.type_of(start))
            .map_or("yy1".into(), |stack| format!("self.{stack}.push(yy1)"));
        let parse = match grammar.nonterminals[start].label {
            Some(_) => call(grammar, start, &names[start]),
            None => format!("self.{}(yyin)", names[start]),
        };
        format!(
            "yyrt::Descent::parse({}, yyshared, yyerror, |yyin| {parse}.map(|yy1| {keep}))?;",
            context.parser.retagged("yysource")
        )
    });
    let pairs = context.parser.loaded.spec.settings.is_detailed.then(|| Pairs::new(grammar));
    let sets = (!grammar.labels.is_empty()).then(|| Sets::new(grammar));
    let mut coder = Coder { out, context, grammar, names, pairs, sets };
    functions.iter().for_each(|function| coder.function(function));
    put!(out, "}}");
}

struct Coder<'a, 'w> {
    out: &'a mut Writer<'w>,
    context: &'a Context<'a>,
    grammar: &'a Grammar,
    names: IdVec<NonterminalId, String>,
    /// Only for detailed messages, and for labels.
    pairs: Option<Pairs>,
    sets: Option<Sets>,
}

/// The rules that a path may end in, each with its dot.
fn items(path: &Path, dot: usize) -> Vec<Item> {
    match &path.end {
        &End::Rule(rule) => vec![Item { rule, dot: dot as u32 }],
        End::Choice(branches) => branches.iter().flat_map(|it| items(&it.path, dot)).collect_vec(),
    }
}

/// The call of a nonterminal's method.
fn call(grammar: &Grammar, id: NonterminalId, name: &str) -> String {
    match grammar.nonterminals[id].label {
        Some(label) => format!("yyin.call_labelled({label}, |yyin| self.{name}(yyin))"),
        None => format!("yyin.call(|yyin| self.{name}(yyin))"),
    }
}

impl Coder<'_, '_> {
    fn function(&mut self, Function { nonterminal, first, repeats }: &Function) {
        let (name, ty) =
            (&self.names[*nonterminal], Type::text(self.grammar.type_of(*nonterminal)));
        self.out.blank_line();
        for &rule in &self.grammar.nonterminals[*nonterminal].rules {
            self.out.comment(&self.grammar.show_rule(rule, None));
        }
        put!(
            self.out,
            "fn {name}(&mut self, yyin: &mut yyrt::Descent<Self, impl {}>) -> yyrt::Result<{ty}, yyrt::Halt> {{",
            self.context.source_bound()
        );
        if self.context.parser.loaded.spec.settings.is_traced {
            put!(
                self.out,
                "yyin.trace({:?});",
                format!("expand {}", self.grammar.name(*nonterminal))
            );
        }
        put!(self.out, "let mut yy1 = {{");
        self.path(first, 0);
        put!(self.out, "}};");
        if !repeats.is_empty() {
            put!(self.out, "loop {{\nyy1 = match yyin.peek() {{");
            let others = self.arms(repeats.iter(), 1);
            put!(self.out, "_ => {{\nyyin.pass_over({others});\nbreak;\n}}\n}};\n}}");
        }
        put!(self.out, "yyrt::Ok(yy1)\n}}");
    }

    /// The statements of a block whose value is the rule's. `dot` symbols have been read.
    fn path(&mut self, path: &Path, dot: usize) {
        for (at, &symbol) in (dot..).zip(&path.symbols) {
            self.symbol(symbol, at);
            let pair = self.pairs.as_ref().and_then(|pairs| pairs.opened_by(&items(path, at + 1)));
            pair.inspect(|[opener, closer]| put!(self.out, "yyin.opened([{opener}, {closer}]);"));
        }
        match &path.end {
            End::Rule(rule) => self.finish(*rule),
            End::Choice(branches) => {
                let dot = dot + path.symbols.len();
                put!(self.out, "match yyin.peek() {{");
                let others = self.arms(branches.iter().filter(|branch| !branch.is_nullable), dot);
                match branches.iter().find(|branch| branch.is_nullable) {
                    None => put!(self.out, "_ => return yyrt::Err(yyin.unexpected({others})),"),
                    Some(default) => {
                        put!(self.out, "_ => {{\nyyin.pass_over({others});");
                        self.path(&default.path, dot);
                        put!(self.out, "}}");
                    }
                }
                put!(self.out, "}}");
            }
        }
    }

    /// Gives the list of all the tokens that the arms take.
    fn arms<'b>(&mut self, branches: impl Iterator<Item = &'b Branch>, dot: usize) -> String {
        let mut all = SortedSet::default();
        for Branch { first, path, .. } in branches {
            let hidden = self
                .sets
                .iter()
                .map(|sets| labels::hidden_tokens(self.grammar, sets, &items(path, dot)));
            let (mut direct, hidden) =
                (first.clone(), hidden.flat_map(SortedSet::into_vec).collect_vec());
            for &(token, label) in hidden.iter().filter(|&&(token, _)| first.contains(token)) {
                all.insert(token.0 | (label.0 + 1) << LABEL_SHIFT);
                direct.remove(token);
            }
            direct.iter().for_each(|token| _ = all.insert(token.0));
            self.out.comment(&listing(first.iter().map(|token| self.grammar.name(token)), "or"));
            put!(
                self.out,
                "{} => {{",
                first.iter().map(|it| it.to_string()).collect_vec().join(" | ")
            );
            self.path(path, dot);
            put!(self.out, "}}");
        }
        format!("&{:?}", all.into_vec())
    }

    fn symbol(&mut self, symbol: Symbol, at: usize) {
        let (variable, is_typed) =
            (format!("yy{}", at + 1), self.grammar.type_of(symbol).is_some());
        let binding = if is_typed { format!("let mut {variable} = ") } else { String::new() };
        match symbol {
            Symbol::Terminal(kind) if is_typed => {
                // A token that has been retagged is still the variant that it was.
                let retag = self.grammar.retags.iter().find(|retag| retag.other == kind);
                let kinds = [kind].into_iter().chain(retag.map(|retag| retag.token));
                let pattern =
                    |kind| format!("{}(mut {variable})", self.context.module.variant(kind));
                let patterns = kinds.map(pattern).collect_vec().join(" | ");
                put!(
                    self.out,
                    "let yyrt::Some({patterns}) = yyin.take(&[{kind}])? else {{ ::core::unreachable!() }};"
                );
            }
            Symbol::Terminal(kind) => {
                put!(self.out, "yyin.take(&[{kind}])?; // `{}`", harmless(&self.grammar.name(kind)))
            }
            Symbol::Nonterminal(inner) => {
                let rule = &self.grammar.rules[self.grammar.nonterminals[inner].rules[0]];
                let Value::Midrule { before, .. } = &rule.value else {
                    return put!(
                        self.out,
                        "{binding}{}?;",
                        call(self.grammar, inner, &self.names[inner])
                    );
                };
                let value = self
                    .evaluate(rule, |symbol| format!("&mut yy{}", at - before.len() + symbol + 1));
                if is_typed {
                    put!(self.out, "{binding}{value};");
                }
            }
        }
    }

    fn finish(&mut self, rule: RuleId) {
        if self.context.parser.loaded.spec.settings.is_traced {
            put!(
                self.out,
                "yyin.trace({:?});",
                format!("reduce {}", self.grammar.show_rule(rule, None))
            );
        }
        let rule = &self.grammar.rules[rule];
        let value =
            self.evaluate(rule, |_| unreachable!("a mid-rule action is coded in its place"));
        match rule.ends_loop {
            true => put!(self.out, "return yyrt::Ok({value});"),
            false => put!(self.out, "{value}"),
        }
    }

    fn evaluate(&mut self, rule: &Rule, borrowed: impl Fn(usize) -> String) -> String {
        let mut evaluation = Evaluation::new(self.out, self.context, &HOST, rule);
        let (value, late_span) = (evaluation.run(borrowed), evaluation.late_span);
        if self.context.keeps_spans && rule.rhs.len() != 1 {
            put!(self.out, "yyin.join({});", rule.rhs.len());
        }
        late_span.inspect(|statement| put!(self.out, "{statement}"));
        value
    }
}
