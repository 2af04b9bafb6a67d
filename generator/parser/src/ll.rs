//! From a grammar to a recursive-descent parser: one [`Function`] for each nonterminal.
//!
//! The grammar is not rewritten. A function reads the symbols that its rules share once and then
//! chooses among them, and runs left-recursive rules in a loop with the value so far as `$1`. Every
//! path thus ends in one of the user's rules with all its symbols at hand, so actions keep their
//! meaning.

use anoa_base::limits::{Limit, Limits};
use anoa_base::math::{CollectVec, Id, IdVec, PushAll, SharedSort, SortedMap, digraph};
use anoa_base::source::{Diagnostic, Diagnostics, Severity, listing};
use anoa_grammar::sets::{self, Sets};
use anoa_grammar::{
    Grammar, NonterminalId, Origin, RuleId, Settings, Symbol, TerminalId, TerminalSet,
};

pub struct Function {
    pub nonterminal: NonterminalId,
    pub first: Path,
    /// The left-recursive rules, from their second symbol on.
    pub repeats: Vec<Branch>,
}

/// Symbols to read, and what comes then.
pub struct Path {
    pub symbols: Vec<Symbol>,
    pub end: End,
}

pub enum End {
    Rule(RuleId),
    Choice(Vec<Branch>),
}

pub struct Branch {
    pub first: TerminalSet,
    /// Whether it may read nothing. Such a branch is taken when no other fits.
    pub is_nullable: bool,
    pub path: Path,
}

/// `grammar` has no useless rules.
pub fn plan(
    grammar: &Grammar,
    settings: &Settings,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Function>> {
    let errors_before = diagnostics.count(Severity::Error);
    let sets = Sets::new(grammar);
    refuse_what_only_lr_has(grammar, settings, diagnostics);
    diagnostics.ok(refuse_other_left_recursion(grammar, &sets))?;
    let mut planner =
        Planner { grammar, after_loop: follow_after_loop(grammar, &sets), sets, diagnostics };
    let has_function = |id: &NonterminalId| {
        let symbol = &grammar.nonterminals[*id];
        !symbol.rules.is_empty() && !matches!(symbol.origin, Origin::Accept | Origin::Midrule)
    };
    let functions: Vec<_> = grammar
        .nonterminals
        .ids()
        .filter(has_function)
        .map(|id| planner.function(id))
        .collect_vec();
    if diagnostics.count(Severity::Error) > errors_before {
        return None;
    }
    diagnostics.ok(check_size(grammar, &functions, limits)).map(|()| functions)
}

/// Each choice lists the tokens of its branches, so a long chain of choices has quadratic size.
fn check_size(
    grammar: &Grammar,
    functions: &[Function],
    limits: &Limits,
) -> Result<(), Diagnostic> {
    const TOKENS_PER_STATE: usize = 10;
    let mut listed = 0;
    for function in functions {
        let (mut branches, mut paths) =
            (function.repeats.iter().collect_vec(), vec![&function.first]);
        while let Some(path) = paths.pop() {
            if let End::Choice(choice) = &path.end {
                branches.extend(choice);
            }
            for branch in branches.drain(..) {
                listed += branch.first.len();
                paths.push(&branch.path);
            }
        }
        if listed / TOKENS_PER_STATE > limits.get(Limit::LrStates) {
            let span = grammar.nonterminals[function.nonterminal].span;
            return Err(limits.refusal(
                Limit::LrStates,
                span,
                "the parser's choices have too many tokens",
            ));
        }
    }
    Ok(())
}

struct Planner<'a> {
    grammar: &'a Grammar,
    sets: Sets,
    /// FOLLOW without what a nonterminal's own left-recursive rules add.
    after_loop: IdVec<NonterminalId, TerminalSet>,
    diagnostics: &'a mut Diagnostics,
}

impl Planner<'_> {
    fn function(&mut self, nonterminal: NonterminalId) -> Function {
        let rules = self.grammar.nonterminals[nonterminal].rules.iter();
        let (recursive, others): (Vec<_>, Vec<_>) =
            rules.partition(|&&rule| is_left_recursive(self.grammar, rule));
        for &rule in &recursive {
            let clash = self.predict(rule, 1).intersection(&self.after_loop[nonterminal]);
            if !clash.is_empty() {
                let name = self.grammar.name(nonterminal);
                let error = self.clash(rule, 1, &clash, "FIRST/FOLLOW");
                self.diagnostics.push(error.note(format!("that can also follow `{name}`, so the parser cannot tell whether to repeat this rule")));
            }
        }
        Function {
            nonterminal,
            first: self.path(&others, 0),
            repeats: self.branches(&recursive, 1),
        }
    }

    /// `rules` agree up to `dot`.
    fn path(&mut self, rules: &[RuleId], dot: usize) -> Path {
        let rest = |rule: RuleId| &self.grammar.rules[rule].rhs[dot..];
        let shared = |&rule: &RuleId| {
            rest(rule).iter().zip(rest(rules[0])).take_while(|(a, b)| a == b).count()
        };
        let symbols = rest(rules[0])[..rules.iter().map(shared).min().unwrap_or(0)].to_vec();
        let end = match rules {
            &[only] => End::Rule(only),
            _ => End::Choice(self.branches(rules, dot + symbols.len())),
        };
        Path { symbols, end }
    }

    fn branches(&mut self, rules: &[RuleId], dot: usize) -> Vec<Branch> {
        let mut by_next = SortedMap::<_, Vec<RuleId>>::default();
        for &rule in rules {
            by_next
                .get_or_insert(self.grammar.rules[rule].rhs.get(dot).ok_or(rule), Vec::new())
                .push(rule);
        }
        let mut groups = by_next.into_values();
        groups.stable_sort();
        let (mut branches, mut claimed, mut earlier) =
            (Vec::new(), self.grammar.terminal_set(), Vec::new());
        for group in groups {
            let (mut first, mut is_nullable) = (self.grammar.terminal_set(), false);
            for &rule in &group {
                is_nullable |=
                    self.sets.add_first(&self.grammar.rules[rule].rhs[dot..], &mut first);
                if !self.predict(rule, dot).intersection(&claimed).is_empty()
                    && !self.diagnostics.is_full(Severity::Error)
                {
                    self.report_rivals(rule, &earlier, dot);
                }
            }
            for &rule in &group {
                claimed.union_with(&self.predict(rule, dot));
            }
            branches.push(Branch { first, is_nullable, path: self.path(&group, dot) });
            earlier.push_all(group);
        }
        branches
    }

    /// The tokens that can come next with `rule` at `dot`.
    fn predict(&self, rule: RuleId, dot: usize) -> TerminalSet {
        let (rule, mut tokens) = (&self.grammar.rules[rule], self.grammar.terminal_set());
        if self.sets.add_first(&rule.rhs[dot..], &mut tokens) {
            tokens.union_with(if rule.ends_loop {
                &self.after_loop[rule.lhs]
            } else {
                &self.sets.follow[rule.lhs]
            });
        }
        tokens
    }

    fn report_rivals(&mut self, rule: RuleId, earlier: &[RuleId], dot: usize) {
        let own = self.predict(rule, dot);
        let mut rivals =
            earlier.iter().map(|&rival| (rival, self.predict(rival, dot).intersection(&own)));
        let Some((rival, tokens)) = rivals.find(|(_, tokens)| !tokens.is_empty()) else { return };
        let both_start = [rule, rival].iter().all(|&rule| {
            let mut first = self.grammar.terminal_set();
            self.sets.add_first(&self.grammar.rules[rule].rhs[dot..], &mut first);
            !first.intersection(&tokens).is_empty()
        });
        let (kind, why) = match both_start {
            true => (
                "FIRST/FIRST",
                "both ways can start with that; write out the symbols that hide their common prefix",
            ),
            false => ("FIRST/FOLLOW", "one way can be empty, and that token can follow the rule"),
        };
        let other = format!("and so can `{}`", self.grammar.show_rule(rival, Some(dot)));
        let error =
            self.clash(rule, dot, &tokens, kind).also(self.grammar.rules[rival].span, other);
        self.diagnostics.push(error.note(why));
    }

    fn clash(&self, rule: RuleId, dot: usize, tokens: &TerminalSet, kind: &str) -> Diagnostic {
        let tokens =
            listing(tokens.iter().map(|token| format!("`{}`", self.grammar.name(token))), "or");
        let name = self.grammar.name(self.grammar.rules[rule].lhs);
        Diagnostic::error(
            self.grammar.rules[rule].span,
            format!("the grammar is not LL(1): `{name}` has a {kind} clash on {tokens}"),
        )
        .label(format!("`{}` can go on with that", self.grammar.show_rule(rule, Some(dot))))
    }
}

fn is_left_recursive(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].rhs.first() == Some(&grammar.rules[rule].lhs.into())
}

fn follow_after_loop(grammar: &Grammar, sets: &Sets) -> IdVec<NonterminalId, TerminalSet> {
    let mut follow = IdVec::filled(grammar.terminal_set(), grammar.nonterminals.len());
    for (id, rule) in grammar.rules.iter() {
        for (at, symbol) in rule.rhs.iter().enumerate().skip(is_left_recursive(grammar, id).into())
        {
            if let Symbol::Nonterminal(inner) = *symbol
                && sets.add_first(&rule.rhs[at + 1..], &mut follow[inner])
            {
                follow[inner].union_with(&sets.follow[rule.lhs]);
            }
        }
    }
    follow
}

fn refuse_other_left_recursion(grammar: &Grammar, sets: &Sets) -> Result<(), Diagnostic> {
    let calls_first = |rule: RuleId| {
        let leading = sets::leading(&grammar.rules[rule].rhs, &sets.nullable).iter();
        leading
            .skip(is_left_recursive(grammar, rule).into())
            .filter_map(|symbol| Some(symbol.nonterminal()?.index()))
    };
    let edges: Vec<Vec<usize>> = grammar
        .nonterminals
        .values()
        .map(|symbol| symbol.rules.iter().flat_map(|&rule| calls_first(rule)).collect_vec())
        .collect_vec();
    let Some(cycle) = digraph::cycles(&edges).into_iter().next() else { return Ok(()) };
    let rules =
        cycle.iter().flat_map(|&member| &grammar.nonterminals[NonterminalId::new(member)].rules);
    let mut places = rules
        .filter(|&&rule| calls_first(rule).any(|inner| cycle.contains(&inner)))
        .map(|&rule| grammar.rules[rule].span);
    let first = places.next().expect("a cycle has an edge");
    let error = Diagnostic::error(first, "the grammar is not LL(1): it has indirect or hidden left recursion")
        .help("only direct left recursion becomes a loop; `anoa transform --to no-left-recursion` removes the other kinds");
    Err(places.take(4).fold(error, |error, span| error.also(span, "it leads through here")))
}

fn refuse_what_only_lr_has(grammar: &Grammar, settings: &Settings, diagnostics: &mut Diagnostics) {
    let recovering =
        grammar.rules.values().filter(|rule| rule.rhs.contains(&TerminalId::ERROR.into()));
    for span in recovering.map(|rule| rule.span).chain(settings.repair) {
        let error = Diagnostic::error(span, "a recursive-descent parser stops at its first error");
        diagnostics.push(error.help(
            "recovery and repair need the LR back end: remove `%define parse.algorithm ll1`",
        ));
    }
    let actions = grammar.rules.values().flat_map(|rule| rule.value.actions());
    for action in actions.map(|id| &grammar.actions[id]).filter(|action| action.steers_parser()) {
        let error = Diagnostic::error(
            action.code.span,
            "a recursive-descent parser has no `yy` but for `yy.text`",
        );
        diagnostics
            .push(error.note("its other calls steer error recovery, which needs the LR back end"));
    }
    let precedences =
        grammar.terminals.values().filter_map(|terminal| Some(terminal.precedence?.span));
    for span in precedences.chain(settings.lr_only.iter().copied()) {
        diagnostics
            .push(Diagnostic::warning(span, "this has no effect in a recursive-descent parser"));
    }
}
