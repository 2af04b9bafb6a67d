//! Random parsers that log all they do, and yacc's algorithm on the plain table to compare with.
//!
//! A log has `t` for each token read, `r3(1,7)` for an action with its rule and the values of its
//! symbols, `e5[a b]` for an error with its place and the expected tokens, and `ok` or `no` at its end.

use crate::grammars::{Features, RandomGrammar, TERMINALS, load};
use anoa_base::limits::Limits;
use anoa_base::source::Diagnostics;
use anoa_grammar::syntax::Name;
use anoa_grammar::{Grammar, RuleId, Symbol, TerminalId};
use anoa_parser::ll;
use anoa_parser::lr::{self, Action, StateId, Table};
use fastrand::Rng;

pub struct RandomParser {
    random: RandomGrammar,
    seed: u64,
    pub grammar: Grammar,
    pub table: Table,
    pub is_ll1: bool,
}

impl RandomParser {
    /// The parsers for the seeds from 0 on, less those that have no sentence or would loop.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..).filter_map(|seed| {
            let mut random = RandomGrammar::new(
                seed,
                Features { precedence: seed % 3 == 0, error_rules: seed % 2 == 0 },
            );
            let lr_type = ["lalr", "lalr", "ielr", "lalr", "canonical-lr"][seed as usize % 5];
            random.declarations += &format!("%define lr.type {lr_type}\n%token 'a' 'b' 'c' 'd'\n");
            let written = random.rules.len();
            let parser = Self::new(random, seed).filter(|parser| parser.grammar.rules.len() > 4)?;
            // Where Bison 3.8 has dropped useless rules and then splits states, it loses lookaheads.
            (lr_type == "lalr" || parser.grammar.rules.len() > written).then_some(parser)
        })
    }

    /// One with so many rules and states that its tables are packed and its actions kept apart.
    pub fn large() -> Self {
        let rng = &mut Rng::with_seed(1);
        let keywords = Vec::from_iter((0x100..0x100 + 300).filter_map(char::from_u32));
        let mut rules = Vec::from(
            ["n0: n1", "n0: n0 'a' n1", "n0: error 'a'", "n1: n2", "n1: n1 'b' n2"]
                .map(String::from),
        );
        for (number, keyword) in keywords.iter().enumerate() {
            let other = rng.choice(&keywords).unwrap();
            rules.extend([
                format!("n3: {keyword:?}"),
                format!("n2: 'c' {keyword:?} n{} {other:?} 'd'", 3 + number % 2),
            ]);
        }
        rules.extend(["n2: n3", "n4: n3", "n4: n4 'b' n3"].map(String::from));
        Self::new(RandomGrammar { declarations: String::new(), rules }, 0).unwrap()
    }

    fn new(random: RandomGrammar, seed: u64) -> Option<Self> {
        let (grammar, settings) = load(&random.text())?;
        let table = Table::new(
            &grammar,
            lr::build(&grammar, settings.lr_type, &Limits::default()).ok()?,
            &settings,
        );
        lr::loops::check(&grammar, &table, &settings).ok()?;
        let is_ll1 = table.conflicts.is_empty()
            && ll::plan(&grammar, &settings, &Default::default(), &mut Diagnostics::default())
                .is_some();
        Some(Self { random, seed, grammar, table, is_ll1 })
    }

    /// A third of the nonterminals have no value, and the others one of two types.
    fn type_of(&self, word: &str) -> Option<&'static str> {
        let number: u64 = word.strip_prefix('n')?.trim_end_matches(':').parse().ok()?;
        [None, Some("usize"), Some("Box<usize>")][((number + self.seed) % 3) as usize]
    }

    fn words(&self, number: usize) -> Vec<&str> {
        self.random.rules[number].split(' ').take_while(|&word| word != "%prec").collect()
    }

    /// Most unit rules that can do without an action have none.
    fn is_silent(&self, number: usize) -> bool {
        matches!(self.words(number)[..], [lhs, only] if number % 4 != 3 && self.type_of(lhs).is_none_or(|ty| self.type_of(only) == Some(ty)))
    }

    fn spec(&self, action: impl Fn(usize, &[&str]) -> String) -> String {
        self.random.text_with(|number| {
            if self.is_silent(number) { String::new() } else { action(number, &self.words(number)) }
        })
    }

    pub fn rust_spec(&self, directives: &str) -> String {
        let mut head =
            format!("{directives}\n%parse-param {{ log: &std::cell::RefCell<Vec<String>> }}\n");
        for symbol in self.grammar.nonterminals.values() {
            head.extend(
                self.type_of(&symbol.name).map(|ty| format!("%type <{ty}> {}\n", symbol.name)),
            );
        }
        head + &self.spec(|number, words| {
            let typed = (1..words.len()).filter(|&at| self.type_of(words[at]).is_some());
            let values: Vec<String> = typed.map(|at| format!("${at}.to_string()")).collect();
            let errok = if Self::calls_errok(words) { "yy.errok();" } else { "" };
            let value = self.type_of(words[0]).map_or(String::new(), |_| format!("{number}_usize.into()"));
            format!("{{ let values: &[String] = &[{}]; log.borrow_mut().push(format!(\"r{number}({{}})\", values.join(\",\"))); {errok} {value} }}", values.join(", "))
        })
    }

    /// The grammar with a tree, for [`Self::TREE_SCANNER`]. Every other one has actions.
    pub fn tree_spec(&self) -> String {
        let mut head = String::from("%define parse.tree true\n%trivia COMMENT\n");
        for symbol in self.grammar.nonterminals.values().filter(|it| self.is_hidden(&it.name)) {
            head += &format!("%hide {}\n", symbol.name);
        }
        let action = if self.seed % 4 < 2 { "{ std::hint::black_box(()) }" } else { "" };
        head + &self.random.text_with(|_| action.into())
    }

    pub const TREE_SCANNER: &str = "%%\n[a-d] { yytext }\n# { COMMENT }\n[ \\n]+ ;\n";

    fn is_hidden(&self, name: &str) -> bool {
        self.type_of(name) == Some("usize")
    }

    /// How the tree of a sound input without trivia displays. Each symbol simply has a list of texts.
    pub fn tree(&self, input: &str) -> Option<String> {
        let token_for =
            |letter| self.grammar.terminals.ids().find(|&id| self.letter(id) == Some(letter));
        let (mut stack, mut symbols) = (vec![StateId(0)], Vec::<Vec<String>>::new());
        for token in input.chars().map(token_for).chain([Some(TerminalId::END)]) {
            loop {
                let id = match self.table.action(*stack.last().unwrap(), token?) {
                    Action::Error => return None,
                    Action::Shift(next) => break stack.push(next),
                    Action::Reduce(id) => id,
                };
                self.reduce(&mut stack, id);
                let (rule, name) =
                    (&self.grammar.rules[id], self.grammar.name(self.grammar.rules[id].lhs));
                let mut children = symbols.split_off(symbols.len() - rule.rhs.len()).concat();
                let is_unit = matches!(rule.rhs[..], [Symbol::Nonterminal(_)]);
                if !is_unit && !children.is_empty() && !self.is_hidden(&name) {
                    children = vec![format!("({name} {})", children.join(" "))];
                }
                symbols.push(children);
            }
            symbols.push(Vec::from_iter(self.letter(token?).map(|letter| format!("\"{letter}\""))));
        }
        let root = format!("({}", self.grammar.name(self.grammar.starts[0]));
        Some(match &symbols.concat()[..] {
            [own] if own.starts_with(&format!("{root} ")) => own.clone(),
            children => [&[root], children].concat().join(" ") + ")",
        })
    }

    /// Grammars without precedence and `error`, as GLR parsers that count their readings. Also gives
    /// the grammar, which has no cycle.
    pub fn counting() -> impl Iterator<Item = (String, Grammar)> {
        Self::with_conflicts().map(|parser| {
            let names =
                parser.grammar.nonterminals.values().skip(1).map(|it| format!(" {}", it.name));
            let rules = parser.random.text_with(|number| {
                let words = parser.words(number);
                let factors = (1..words.len()).filter(|&at| words[at].starts_with('n'));
                let product = String::from_iter(factors.map(|at| format!(".wrapping_mul(${at})")));
                // A unit rule without an action is bypassed while there is one stack.
                let is_unit = words.len() == 2 && !product.is_empty();
                format!(
                    "%merge <u64::wrapping_add> {}",
                    if is_unit { String::new() } else { format!("{{ 1_u64{product} }}") }
                )
            });
            (format!("%type <u64>{}\n{rules}", String::from_iter(names)), parser.grammar)
        })
    }

    /// The grammars of [`Self::counting`] with a tree. Their `%dprec`s settle only some ambiguities.
    pub fn splitting_tree_specs() -> impl Iterator<Item = String> {
        Self::with_conflicts().map(|parser| {
            let rules = parser.random.text_with(|number| format!("%dprec {}", number % 4 + 1));
            format!("%define parse.tree true\n%trivia COMMENT\n{rules}")
        })
    }

    fn with_conflicts() -> impl Iterator<Item = Self> {
        (0..).filter_map(|seed| {
            let mut random = RandomGrammar::new(seed, Features::default());
            random.declarations += "%glr-parser\n%token 'a' 'b' 'c' 'd'\n";
            Self::new(random, seed).filter(|parser| !parser.table.conflicts.is_empty())
        })
    }

    /// Only after a token, where yacc cannot loop.
    fn calls_errok(words: &[&str]) -> bool {
        matches!(words, [.., "error", last] if last.starts_with('\''))
    }

    /// A C program that logs each line of its input, without values and expected tokens.
    pub fn bison_spec(&self) -> String {
        let rules = self.spec(|number, words| {
            format!(
                "{{ printf(\"r{number} \"); {} }}",
                if Self::calls_errok(words) { "yyerrok;" } else { "" }
            )
        });
        format!("%{{
            #include <stdio.h>
            char line[999]; int at;
            int yylex(void) {{ printf(\"t \"); return line[at++] == '\\n' ? 0 : line[at - 1]; }}
            void yyerror(const char *message) {{ printf(\"e%d \", at - 1); }}\n%}}\n{rules}%%
            int main(void) {{ for (; fgets(line, sizeof line, stdin); at = 0) puts(yyparse() ? \"no\" : \"ok\"); }}\n")
    }

    /// A sentence, often damaged. `?` is no token.
    pub fn input(&self, rng: &mut Rng) -> String {
        let any = |rng: &mut Rng| {
            rng.choice(TERMINALS.into_iter().chain(['?']).collect::<Vec<_>>()).unwrap()
        };
        let (mut text, mut pending) = (Vec::new(), vec![Symbol::from(self.grammar.starts[0])]);
        for _ in 0..rng.usize(..300) {
            match pending.pop() {
                Some(Symbol::Terminal(token)) => {
                    text.push(self.letter(token).unwrap_or_else(|| any(rng)))
                }
                Some(Symbol::Nonterminal(lhs)) => {
                    pending.extend(
                        self.grammar.rules
                            [*rng.choice(&self.grammar.nonterminals[lhs].rules).unwrap()]
                        .rhs
                        .iter()
                        .rev(),
                    );
                }
                None => {}
            }
        }
        for _ in 0..[0, 0, 1, 1, 3][rng.usize(..5)] {
            let at = rng.usize(..=text.len());
            text.splice(at..text.len().min(at + rng.usize(..2)), rng.bool().then(|| any(rng)));
        }
        String::from_iter(text)
    }

    pub fn letter(&self, token: TerminalId) -> Option<char> {
        if let Name::Char(letter) = self.grammar.terminals[token].name {
            Some(letter)
        } else {
            None
        }
    }

    fn number_of(&self, rule: RuleId, text: &str) -> usize {
        text[..self.grammar.rules[rule].span.start].lines().count()
            - self.random.declarations.lines().count()
            - 2
    }

    fn action(&self, state: StateId, token: Option<TerminalId>) -> Action {
        token.map_or(self.table.default_action(state), |token| self.table.action(state, token))
    }

    fn reduce(&self, stack: &mut Vec<StateId>, rule: RuleId) {
        let rule = &self.grammar.rules[rule];
        stack.truncate(stack.len() - rule.rhs.len());
        stack.push(self.table.automaton.states[*stack.last().unwrap()].goto(rule.lhs).unwrap());
    }

    /// Each token is simply tried on a copy of the stack.
    pub fn expected(&self, stack: &[StateId]) -> Vec<TerminalId> {
        let is_shifted = |&token: &TerminalId| {
            let mut stack = stack.to_vec();
            loop {
                match self.table.action(*stack.last().unwrap(), token) {
                    Action::Reduce(rule) => self.reduce(&mut stack, rule),
                    action => return action != Action::Error,
                }
            }
        };
        self.grammar.terminals.ids().skip(2).chain([TerminalId::END]).filter(is_shifted).collect()
    }

    pub fn log(&self, input: &str) -> Vec<String> {
        let token_for =
            |letter| self.grammar.terminals.ids().find(|&id| self.letter(id) == Some(letter));
        let tokens: Vec<_> = input.chars().map(token_for).chain([Some(TerminalId::END)]).collect();
        let (mut log, mut stack, mut values, mut stack_at_read) =
            (Vec::new(), vec![StateId(0)], Vec::new(), Vec::new());
        let (mut read, mut has_lookahead, mut quiet, text) = (0, false, 0_u8, self.random.text());
        let is_accepted = 'parse: loop {
            let top = *stack.last().unwrap();
            if self.table.automaton.states[top].is_final(&self.grammar) {
                break true;
            }
            let is_eager =
                self.table.defaults[top].is_some() && self.table.row(&self.grammar, top).is_empty();
            if !is_eager && !has_lookahead {
                log.push("t".into());
                (read, has_lookahead, stack_at_read) = (read + 1, true, stack.clone());
            }
            match self.action(top, if is_eager { None } else { tokens[read - 1] }) {
                Action::Shift(next) => {
                    stack.push(next);
                    values.push(0);
                    (has_lookahead, quiet) = (false, quiet.saturating_sub(1));
                }
                Action::Reduce(rule) => {
                    let number = self.number_of(rule, &text);
                    self.reduce(&mut stack, rule);
                    if !self.is_silent(number) {
                        let words = self.words(number);
                        let parts = values.drain(values.len() + 1 - words.len()..).zip(&words[1..]);
                        let typed: Vec<String> = parts
                            .filter(|(_, word)| self.type_of(word).is_some())
                            .map(|(value, _): (usize, _)| value.to_string())
                            .collect();
                        log.push(format!("r{number}({})", typed.join(",")));
                        values.push(number);
                        quiet *= u8::from(!Self::calls_errok(&words));
                    }
                }
                Action::Error => {
                    if quiet == 0 {
                        let names = self
                            .expected(&stack_at_read)
                            .into_iter()
                            .map(|id| self.grammar.terminals[id].display_name());
                        log.push(format!("e{}[{}]", read - 1, names.collect::<Vec<_>>().join(" ")));
                    } else if quiet == 3 && read == tokens.len() {
                        break false;
                    }
                    (has_lookahead, quiet) = (quiet != 3, 3);
                    loop {
                        let Some(&top) = stack.last() else { break 'parse false };
                        if let Action::Shift(next) = self.table.action(top, TerminalId::ERROR) {
                            stack.push(next);
                            values.push(0);
                            break;
                        }
                        stack.pop();
                        values.pop();
                    }
                    stack_at_read = stack.clone();
                }
            }
        };
        log.push(if is_accepted { "ok" } else { "no" }.into());
        log
    }
}
