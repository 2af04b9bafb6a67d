//! Finds the tokens of a grammar that its scanner can never give.
//!
//! A warning has to be right, so every doubt counts for the token: a mention of it anywhere in the
//! code, and any value that is computed. Only `f(yytext)` is taken to give no literal but its match.

use super::{GrammarCode, LoadedScanner, ScannerAction, TokenNames};
use anoa_base::limits::Limits;
use anoa_base::math::{CollectVec, Id, IdVec, PushAll, SortedSet, digraph};
use anoa_base::source::{Diagnostic, Diagnostics};
use anoa_grammar::syntax::Name;
use anoa_grammar::{Grammar, Symbol, Terminal, TerminalId};
use anoa_rust::{Facts, TermKind};
use anoa_scanner::automaton::{Dfa, DfaStateId, Nfa, subset};
use anoa_scanner::{PatternId, pattern};
use std::cell::OnceCell;

/// Those that a Rust scanner is seen to give. No rule has to have them.
pub fn given_tokens(
    scanner: &LoadedScanner,
    grammar: &Grammar,
    code: &GrammarCode,
) -> Vec<TerminalId> {
    check(scanner, grammar, code, &TokenNames::new(grammar), &mut Diagnostics::default())
}

/// Without a scanner, a grammar's own items may make tokens of another lexer's.
pub fn made_by_items(code: &GrammarCode, names: &TokenNames) -> Vec<TerminalId> {
    let terms = code.items.iter().flat_map(|items| &items.facts.terms);
    terms
        .filter(|term| term.bare_name().is_none() && matches!(term.kind, TermKind::Path { .. }))
        .filter_map(|term| names.of_term(&term.kind))
        .collect_vec()
}

/// Warns of those that a rule needs. Gives the ones that the scanner is seen to give.
pub fn check(
    scanner: &LoadedScanner,
    grammar: &Grammar,
    code: &GrammarCode,
    names: &TokenNames,
    diagnostics: &mut Diagnostics,
) -> Vec<TerminalId> {
    let mut needed = grammar.terminal_set();
    needed.extend(
        grammar.rules.values().flat_map(|rule| &rule.rhs).copied().filter_map(Symbol::terminal),
    );
    let is_mentioned = mentions(scanner, grammar, code, names);
    let texts = Texts::new(scanner, names);
    let mut given = Vec::new();
    // What `%retag` makes is needed of the scanner under the name that it is made of.
    for retag in &grammar.retags {
        if needed.contains(retag.other) {
            needed.remove(retag.other);
            needed.insert(retag.token);
        }
    }
    for (id, terminal) in grammar.terminals.iter().filter(|&(id, _)| id > TerminalId::ERROR) {
        let literals =
            terminal.literals().filter(|text| names.literals.get(text) == Some(&id)).collect_vec();
        if is_mentioned[id] || literals.iter().any(|text| texts.is_given_as_yytext(text)) {
            given.push(id);
        } else if needed.contains(id) {
            let variant = names.variants[id].as_deref().unwrap_or_default();
            explain(terminal, variant, &literals, &texts)
                .into_iter()
                .for_each(|it| diagnostics.push(it));
        }
    }
    given
}

fn mentions(
    scanner: &LoadedScanner,
    grammar: &Grammar,
    code: &GrammarCode,
    names: &TokenNames,
) -> IdVec<TerminalId, bool> {
    let mut is_mentioned = IdVec::filled(false, grammar.terminals.len());
    for facts in scanner.code.facts().chain(code.items.iter().map(|items| &items.facts)) {
        let named = facts
            .words
            .iter()
            .filter_map(|word| names.named(word).or(names.named(&format!("r#{word}"))));
        let spelled = facts.terms.iter().filter_map(|term| names.of_term(&term.kind));
        named.chain(spelled).for_each(|id| is_mentioned[id] = true);
    }
    let layout = scanner.spec.offside.iter().flatten().filter_map(|token| names.find(token).ok());
    layout.for_each(|id| is_mentioned[id] = true);
    is_mentioned
}

/// The warning for a token that no code names, unless a computed value could be it.
fn explain(
    terminal: &Terminal,
    variant: &str,
    literals: &[String],
    texts: &Texts,
) -> Option<Diagnostic> {
    let warning =
        Diagnostic::warning(terminal.span, format!("the scanner never gives `{}`", terminal.name));
    let own_text = match &terminal.name {
        Name::Word(_) => None,
        Name::Char(c) => Some(c.to_string()),
        Name::Text(text) => Some(text.clone()),
    };
    let is_matched =
        own_text.iter().chain(&terminal.alias).any(|text| texts.is_given_as_yytext(text));
    let hidden = literals.iter().filter_map(|text| texts.hidden_rule(text)).collect_vec();
    Some(match own_text {
        _ if is_matched && terminal.ty.is_some() => warning
            .label("it has a value, so `yytext` cannot stand for it")
            .help(format!("return `{variant}(value)`")),
        Some(_) if literals.is_empty() && terminal.ty.is_none() => warning
            .label("its text stands for another token, such as the one in single quotes")
            .help(format!("spell both alike, or return `{variant}`")),
        _ if texts.has_computed_values || (texts.has_lookups && literals.is_empty()) => {
            return None;
        }
        _ if literals.iter().any(|text| texts.may_be_made_of_match(text)) => return None,
        _ if !hidden.is_empty() => {
            let [own, winner] = hidden[0].map(|rule| texts.scanner.scanner.rules[rule].span);
            let warning = warning
                .label("its text goes to an earlier rule")
                .also(own, "this rule would give it");
            warning
                .also(winner, "this one hides it")
                .help("among matches of one length the earliest rule wins; move the later one up")
        }
        Some(_) if !literals.is_empty() => {
            warning.label("no action has this text, and no rule that gives `yytext` matches it")
        }
        _ => warning.label(format!("no action returns `{variant}`")),
    })
}

/// Which texts the rules can hand over.
struct Texts<'a> {
    scanner: &'a LoadedScanner,
    /// Whether a match that ends in a state may be given as `yytext`.
    gives_match: Vec<bool>,
    /// Whether one that passes it may be cut short there, or looked up.
    gives_part: Vec<bool>,
    has_computed_values: bool,
    has_lookups: bool,
    /// The automaton of just the rules that give `yytext`, once a warning has needed it.
    of_givers: OnceCell<Option<Dfa>>,
}

impl<'a> Texts<'a> {
    fn new(scanner: &'a LoadedScanner, names: &TokenNames) -> Self {
        let LoadedScanner { dfa, code, .. } = scanner;
        let rules = &scanner.scanner.rules;
        let any_action = |state: DfaStateId, test: &dyn Fn(&ScannerAction, bool) -> bool| {
            dfa.states[state].accepts.iter().map(|&rule| &rules[rule]).any(|rule| {
                let mut actions = [&code.actions[rule.action]].into_iter().chain(&code.user_action);
                actions.any(|action| test(action, rule.pattern.tail.is_some()))
            })
        };
        let gives_match =
            dfa.states.ids().map(|state| any_action(state, &|it, _| gives_yytext(&it.facts)));
        let looks_up = |action: &ScannerAction| unspelled(action, names).any(is_lookup);
        let computes = |action: &ScannerAction| {
            action.facts.gives_computed_value || !unspelled(action, names).all(is_lookup)
        };
        let changes_match = |action: &ScannerAction, has_tail: bool| {
            looks_up(action)
                || (gives_yytext(&action.facts) && (has_tail || action.facts.calls("less")))
        };
        let mut predecessors = vec![Vec::new(); dfa.states.len()];
        for state in dfa.states.ids() {
            for next in dfa.successors(state) {
                let known = &mut predecessors[next.index()];
                known.push_all((known.last() != Some(&state.index())).then_some(state.index()));
            }
        }
        let ends =
            dfa.states.ids().filter(|&state| any_action(state, &changes_match)).map(Id::index);
        Self {
            scanner,
            of_givers: OnceCell::new(),
            gives_match: gives_match.collect_vec(),
            gives_part: digraph::reachable(dfa.states.len(), ends, |state| {
                predecessors[state].clone()
            }),
            has_lookups: code.all_actions().any(looks_up),
            has_computed_values: code.all_actions().any(computes)
                || code.items.iter().any(|items| items.facts.calls("queue")),
        }
    }

    fn is_given_as_yytext(&self, text: &str) -> bool {
        let LoadedScanner { scanner, dfa, .. } = self.scanner;
        let gives = |state: &DfaStateId| self.gives_match[state.index()];
        let ignores_case = |state: &DfaStateId| {
            dfa.states[*state].accepts.iter().any(|&rule| scanner.rules[rule].pattern.ignores_case)
        };
        let in_any_case = || {
            let step = |states: SortedSet<DfaStateId>, unit: char| {
                let cases = pattern::cases(unit);
                states
                    .iter()
                    .flat_map(|&state| cases.iter().map(move |&it| dfa.step(state, it)))
                    .collect()
            };
            self.units(text).into_iter().fold(self.states_after("", dfa).collect(), step)
        };
        self.states_after(text, dfa).any(|it| gives(&it))
            || in_any_case().iter().any(|it| gives(it) && ignores_case(it))
    }

    fn units(&self, text: &str) -> Vec<char> {
        match self.scanner.scanner.is_bytes {
            true => text.bytes().map(char::from).collect_vec(),
            false => text.chars().collect_vec(),
        }
    }

    /// A rule that would give `text` as its match, and the one that wins over it.
    fn hidden_rule(&self, text: &str) -> Option<[PatternId; 2]> {
        let LoadedScanner { scanner, dfa, code, .. } = self.scanner;
        let build = || {
            let gives =
                |rule: PatternId| gives_yytext(&code.actions[scanner.rules[rule].action].facts);
            let limits = &Limits::default();
            subset::determinize(scanner, &Nfa::new(scanner, gives, limits).ok()?, limits).ok()
        };
        let givers = self.of_givers.get_or_init(build).as_ref()?;
        let mut states = self.states_after(text, givers).zip(self.states_after(text, dfa));
        states.find_map(|(own, real)| Some([givers.winner(own)?, dfa.winner(real)?]))
    }

    /// `yy.more()` joins matches, and a keyword that is looked up is often the match in another case.
    fn may_be_made_of_match(&self, text: &str) -> bool {
        let code = &self.scanner.code;
        let spellings = [text.to_owned(), text.to_lowercase(), text.to_uppercase()];
        (code.calls("more") && code.all_actions().any(|action| gives_yytext(&action.facts)))
            || spellings.iter().any(|it| {
                self.states_after(it, &self.scanner.dfa).any(|state| self.gives_part[state.index()])
            })
    }

    /// Where `text` leads from each start condition.
    fn states_after(&self, text: &str, dfa: &Dfa) -> impl Iterator<Item = DfaStateId> {
        let (scanner, units) = (&self.scanner.scanner, self.units(text));
        let roots = dfa.roots[..2 * scanner.eof_actions.len()].iter();
        roots.map(move |&root| units.iter().fold(root, |state, &unit| dfa.step(state, unit)))
    }
}

fn gives_yytext(facts: &Facts) -> bool {
    facts.terms.iter().any(|term| term.is_given() && term.bare_name() == Some("yytext"))
}

/// The text of the names and calls that the action gives, and that are no tokens themselves.
fn unspelled<'a>(
    action: &'a ScannerAction,
    names: &'a TokenNames,
) -> impl Iterator<Item = &'a str> {
    let terms = action.facts.terms.iter().filter(|term| {
        term.is_given()
            && matches!(term.kind, TermKind::Path { .. })
            && term.bare_name() != Some("yytext")
            && names.of_term(&term.kind).is_none()
    });
    terms.map(|term| &action.code.text[term.range.clone()])
}

fn is_lookup(term: &str) -> bool {
    term.ends_with("(yytext)")
}
