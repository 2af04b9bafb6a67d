//! Any grammar as plain yacc, with actions in Rust or C that build the same tree.

use anoa_base::code::Language;
use anoa_codegen::pipeline::Run;
use anoa_grammar::{Associativity, Grammar, Symbol, TerminalId};
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Host {
    Rust,
    C,
}

pub struct Plain {
    pub grammar: Grammar,
    /// Whether even unit rules get an action.
    pub acts_everywhere: bool,
}

const RUST_HEAD: &str = "%parse-param { tree: &mut Vec<[u32; 4]> }
%{
fn node(tree: &mut Vec<[u32; 4]>, rule: u32, a: u32, b: u32, c: u32) -> u32 {
    tree.push([rule, a, b, c]);
    tree.len() as u32
}
%}
";

const C_HEAD: &str = "%union { unsigned u32; }
%code {
int yylex(void);
void yyerror(const char *);
static inline unsigned node(unsigned rule, unsigned a, unsigned b, unsigned c);
}
";

impl Plain {
    pub fn read(path: &Path) -> Self {
        let bytes = std::fs::read(path).expect("the grammar can be read");
        let read_as = |language| {
            let mut run = Run::new(Default::default());
            let loaded =
                run.add_file("grammar", &bytes).and_then(|file| run.load_grammar(file, language));
            let grammar = loaded.and_then(|loaded| run.reduce(&loaded.grammar));
            grammar.ok_or_else(|| run.diagnostics.render(&run.sources))
        };
        Self {
            grammar: read_as(Language::C)
                .or_else(|_| read_as(Language::Rust))
                .unwrap_or_else(|errors| panic!("{errors}")),
            acts_everywhere: false,
        }
    }

    /// Every nonterminal has a node's number for its value, and every token that had a type a length.
    pub fn spec(&self, host: Host) -> String {
        let grammar = &self.grammar;
        let has_value =
            |&symbol: &Symbol| symbol.nonterminal().is_some() || grammar.type_of(symbol).is_some();
        let mut spec = String::from(if host == Host::Rust { RUST_HEAD } else { C_HEAD });
        let mut levels = BTreeMap::new();
        for (id, terminal) in grammar.terminals.iter().skip(2) {
            spec += &format!("%token {} T{id}\n", if terminal.ty.is_some() { "<u32>" } else { "" });
            if let Some(precedence) = terminal.precedence {
                *levels
                    .entry(precedence.level)
                    .or_insert_with(|| directive(precedence.associativity).to_owned()) +=
                    &format!(" T{id}");
            }
        }
        spec.extend(levels.into_values().map(|line| line + "\n"));
        let defined =
            grammar.nonterminals.iter().skip(1).filter(|(_, symbol)| !symbol.rules.is_empty());
        spec.extend(defined.map(|(id, _)| format!("%type <u32> n{id}\n")));
        spec += &format!("%start n{}\n%%\n", grammar.starts[0]);
        for (id, rule) in grammar.rules.iter().skip(grammar.starts.len()) {
            let symbols: Vec<String> = rule.rhs.iter().map(|&symbol| name(symbol)).collect();
            let prec = rule
                .prec
                .filter(|_| rule.has_explicit_prec)
                .map_or(String::new(), |token| format!("%prec T{token}"));
            let values = (1..)
                .zip(&rule.rhs)
                .filter(|(_, symbol)| has_value(symbol))
                .map(|(at, _)| format!("${at}"));
            let children =
                values.chain(["0"; 3].map(String::from)).take(3).collect::<Vec<_>>().join(", ");
            let action = match (&rule.rhs[..], host) {
                ([Symbol::Nonterminal(_)], _) if !self.acts_everywhere => String::new(),
                (_, Host::Rust) => format!("{{ node(tree, {id}, {children}) }}"),
                (_, Host::C) => format!("{{ $$ = node({id}, {children}); }}"),
            };
            spec += &format!("n{}: {} {prec} {action};\n", rule.lhs, symbols.join(" "));
        }
        spec + "%%\n"
    }
}

fn name(symbol: Symbol) -> String {
    match symbol {
        Symbol::Terminal(TerminalId::END) => "YYEOF".into(),
        Symbol::Terminal(TerminalId::ERROR) => "error".into(),
        Symbol::Terminal(id) => format!("T{id}"),
        Symbol::Nonterminal(id) => format!("n{id}"),
    }
}

fn directive(associativity: Associativity) -> &'static str {
    match associativity {
        Associativity::Left => "%left",
        Associativity::Right => "%right",
        Associativity::Nonassoc => "%nonassoc",
        Associativity::Unspecified => "%precedence",
    }
}
