//! What a scanner shows of its tokens' texts: an example of each, which have only one, and where one can break off.

use super::{LoadedScanner, TokenNames};
use anoa_base::math::{CollectVec, IdVec, PushAll};
use anoa_grammar::syntax::Name;
use anoa_grammar::{Grammar, Spelling, TerminalId};
use anoa_rust::{Facts, Role, TermKind};
use anoa_scanner::automaton::{ClassId, Dfa, DfaStateId, Edge, awkwardness, each_class};
use std::collections::VecDeque;

/// What an action makes of its match.
#[derive(Clone, PartialEq)]
enum Gift {
    Nothing,
    Error,
    /// One of these. It may also give others, if it is not `sure`.
    Tokens {
        tokens: Vec<TerminalId>,
        is_sure: bool,
        gives_text: bool,
    },
}

/// None, exactly one, or several of something.
#[derive(Clone, PartialEq)]
enum Count<T> {
    None,
    One(T),
    Many,
}

impl<T: Clone + PartialEq> Count<T> {
    /// Says whether that has changed it.
    fn add(&mut self, other: &Self) -> bool {
        let is_new = *other != Self::None && *self != Self::Many && self != other;
        if is_new {
            *self = if *self == Self::None { other.clone() } else { Self::Many };
        }
        is_new
    }
}

struct Gifts<'a> {
    loaded: &'a LoadedScanner,
    by_action: Vec<Gift>,
}

impl<'a> Gifts<'a> {
    fn new(loaded: &'a LoadedScanner, names: Option<&TokenNames>) -> Self {
        let gift = |facts: &Facts| {
            let given = || facts.terms.iter().filter(|term| term.is_given());
            let mut tokens = given().filter_map(|term| names?.of_term(&term.kind)).collect_vec();
            let is_known = tokens.len() == given().count() && !facts.gives_computed_value;
            tokens.dedup();
            match given().next().is_some() || facts.gives_computed_value {
                true => Gift::Tokens {
                    is_sure: is_known
                        && tokens.len() == 1
                        && !facts.calls("less")
                        && !facts.calls("input"),
                    gives_text: given().any(|term| term.bare_name() == Some("yytext")),
                    tokens,
                },
                false if facts.mentions("yyerror") => Gift::Error,
                false => Gift::Nothing,
            }
        };
        Self {
            loaded,
            by_action: loaded.code.actions.iter().map(|it| gift(&it.facts)).collect_vec(),
        }
    }

    fn at(&self, state: DfaStateId) -> Option<&Gift> {
        self.by_action.get(self.loaded.scanner.rules[self.loaded.dfa.winner(state)?].action)
    }

    fn conditions(&self) -> std::ops::Range<usize> {
        0..self.loaded.scanner.eof_actions.len()
    }

    /// What `text` is given as in each start condition.
    fn of_text(&self, text: &str) -> impl Iterator<Item = &Gift> {
        let (dfa, is_bytes) = (&self.loaded.dfa, self.loaded.scanner.is_bytes);
        let units = if is_bytes {
            text.bytes().map(char::from).collect_vec()
        } else {
            text.chars().collect_vec()
        };
        self.conditions().filter_map(move |it| {
            self.at(units.iter().fold(dfa.start(it, true), |state, &unit| dfa.step(state, unit)))
        })
    }

    /// The shortest and plainest text of each state, in that order. In a start condition that only a part of a token leads to,
    /// the texts start with that part.
    fn examples(&self) -> Vec<(DfaStateId, String, bool)> {
        /// Enough for a date.
        const LONGEST: usize = 40;
        let LoadedScanner { dfa, spec, code, scanner } = self.loaded;
        let (letters, mut found) =
            (dfa.alphabet.examples(), Vec::<(DfaStateId, String, bool)>::new());
        let mut is_seen = IdVec::filled(false, dfa.states.len());
        for condition in self.conditions() {
            let enters = |state: &DfaStateId| {
                let facts = &code.actions[scanner.rules[dfa.winner(*state)?].action].facts;
                let is_entry = condition > 0
                    && spec.conditions[condition].is_exclusive
                    && facts.mentions(&spec.conditions[condition].name.value);
                (is_entry && self.at(*state) == Some(&Gift::Nothing)).then_some(())
            };
            let entry = found.iter().find(|it| enters(&it.0).is_some()).map(|it| it.1.clone());
            let (is_whole, mut open) = (entry.is_none(), VecDeque::new());
            open.extend(
                [false, true]
                    .map(|it| (dfa.start(condition, it), entry.clone().unwrap_or_default())),
            );
            while let Some((state, text)) = open.pop_front() {
                let plainest = |edge: &Edge| {
                    let own = each_class(&[(edge.first, edge.end)])
                        .take(0x100)
                        .filter_map(|class| letters[class])
                        .min_by_key(|&it| (awkwardness(it), it));
                    own.filter(|it| it.is_ascii() || !scanner.is_bytes)
                        .map(|letter| (awkwardness(letter), letter, edge.to))
                };
                let mut steps = dfa.states[state]
                    .edges
                    .iter()
                    .filter(|it| !is_seen[it.to])
                    .filter_map(plainest)
                    .collect_vec();
                steps.sort_unstable();
                for (_, letter, to) in steps.into_iter().filter(|_| text.len() < LONGEST) {
                    if !std::mem::replace(&mut is_seen[to], true) {
                        open.push_back((to, format!("{text}{letter}")));
                    }
                }
                found.push((state, text, is_whole));
            }
        }
        found
    }
}

/// The texts that lead to each state, in lower case.
fn texts(dfa: &Dfa) -> IdVec<DfaStateId, Count<String>> {
    let fold =
        |letter: char| letter.to_uppercase().flat_map(char::to_lowercase).next().unwrap_or(letter);
    let mut letters = IdVec::<ClassId, Count<char>>::filled(Count::None, dfa.alphabet.classes);
    for (run, class) in dfa.alphabet.runs() {
        run.take(3).for_each(|code| {
            _ = letters[class]
                .add(&char::from_u32(code).map_or(Count::Many, |it| Count::One(fold(it))))
        });
    }
    let (mut texts, mut pending) =
        (IdVec::filled(Count::None, dfa.states.len()), dfa.roots.clone());
    dfa.roots.iter().for_each(|&root| texts[root] = Count::One(String::new()));
    while let Some(state) = pending.pop() {
        for edge in &dfa.states[state].edges {
            let mut letter = Count::None;
            each_class(&[(edge.first, edge.end)])
                .take(4)
                .for_each(|class| _ = letter.add(&letters[class]));
            let text = match (&texts[state], letter) {
                (Count::One(text), Count::One(letter)) => Count::One(format!("{text}{letter}")),
                _ => Count::Many,
            };
            pending.push_all(texts[edge.to].add(&text).then_some(edge.to));
        }
    }
    texts
}

/// Gives the tokens of a `grammar` their [`Spelling`], and the grammar its blank.
pub fn spell(grammar: &mut Grammar, loaded: &LoadedScanner) {
    let names = &TokenNames::new(grammar);
    let (gifts, texts) = (Gifts::new(loaded, Some(names)), texts(&loaded.dfa));
    let mut counts = IdVec::<TerminalId, _>::filled(Count::None, grammar.terminals.len());
    // The first from a rule that gives nothing else, and from any other.
    let mut examples =
        IdVec::<TerminalId, [Option<String>; 2]>::filled([None, None], grammar.terminals.len());
    for (state, text, is_whole) in gifts.examples() {
        let Some(Gift::Tokens { tokens, is_sure, .. }) = gifts.at(state) else { continue };
        let has_tail = loaded
            .dfa
            .winner(state)
            .is_some_and(|rule| loaded.scanner.rules[rule].pattern.tail.is_some());
        for &token in tokens.iter().filter(|_| !has_tail) {
            counts[token].add(if is_whole { &texts[state] } else { &Count::Many });
            examples[token][usize::from(!is_sure)].get_or_insert_with(|| text.clone());
        }
    }
    let looked_up = loaded
        .code
        .facts()
        .flat_map(|facts| facts.terms.windows(2))
        .filter_map(|pair| match &pair[0].kind {
            TermKind::Literal(text)
                if pair[0].role == Role::Pattern && pair[1].role != Role::Pattern =>
            {
                Some((names.of_term(&pair[1].kind)?, text))
            }
            _ => None,
        })
        .collect_vec();
    for id in grammar.terminals.ids().filter(|&id| id > TerminalId::ERROR) {
        let terminal = &grammar.terminals[id];
        let is_given = |text: &String| {
            gifts.of_text(text).any(|gift| match gift {
                Gift::Tokens { tokens, gives_text, .. } => {
                    (*gives_text && names.literals.get(text) == Some(&id))
                        || (tokens.contains(&id) && !matches!(terminal.name, Name::Word(_)))
                }
                _ => false,
            })
        };
        let fixed = |example| Spelling { example, is_fixed: true };
        let own = terminal
            .literals()
            .find(is_given)
            .or_else(|| looked_up.iter().find(|it| it.0 == id).map(|it| it.1.clone()));
        let [sure, unsure] = std::mem::take(&mut examples[id]);
        let is_fixed = matches!(counts[id], Count::One(_));
        let found = sure.or(unsure.filter(|_| is_fixed || terminal.fixed_text().is_none()));
        grammar.terminals[id].spelling =
            own.map(fixed).or(found.map(|example| Spelling { example, is_fixed }));
    }
    for retag in &grammar.retags {
        grammar.terminals[retag.other].spelling = grammar.terminals[retag.token].spelling.clone();
    }
    let newline = loaded.spec.offside.iter().filter_map(|[newline, ..]| names.find(newline).ok());
    newline.for_each(|id| {
        _ = grammar.terminals[id]
            .spelling
            .get_or_insert(Spelling { example: "\n".into(), is_fixed: false })
    });
    let is_skipped = |blank: &&str| {
        gifts.of_text(blank).any(|gift| match gift {
            Gift::Tokens { tokens, is_sure, .. } => {
                *is_sure && grammar.terminals[tokens[0]].is_trivia
            }
            _ => *gift == Gift::Nothing,
        })
    };
    grammar.blank = [" ", "\t", "\n"].into_iter().find(is_skipped).unwrap_or_default();
}

/// The runtime's unfinished states, each with the display name of its token, or none.
pub fn unfinished_states(
    loaded: &LoadedScanner,
    grammar: Option<&Grammar>,
) -> Vec<(DfaStateId, String)> {
    /// Those nearest to a root. A scanner with more has other uses than a language's.
    const MOST: usize = 64;
    let (dfa, names) = (&loaded.dfa, grammar.map(TokenNames::new));
    let gifts = Gifts::new(loaded, names.as_ref());
    let (mut states, mut is_seen) = (Vec::new(), IdVec::filled(false, dfa.states.len()));
    let mut open = VecDeque::from_iter(
        dfa.roots[..2 * gifts.conditions().end].iter().flat_map(|&root| dfa.successors(root)),
    );
    while let Some(state) = open.pop_front().filter(|_| states.len() < MOST) {
        if !std::mem::replace(&mut is_seen[state], true)
            && matches!(gifts.at(state), None | Some(Gift::Error))
        {
            states.push(state);
            open.extend(dfa.successors(state));
        }
    }
    let unfinished = |state: DfaStateId| {
        // The first matches that are no errors say what it is on the way to.
        let (mut tokens, mut pending, mut seen) = (Count::None, vec![state], vec![state]);
        while let Some(state) = pending.pop().filter(|_| tokens != Count::Many) {
            match gifts.at(state) {
                _ if seen.len() > MOST => _ = tokens.add(&Count::Many),
                None | Some(Gift::Error) => {
                    for next in dfa.successors(state) {
                        if !seen.contains(&next) {
                            seen.push(next);
                            pending.push(next);
                        }
                    }
                }
                Some(Gift::Tokens { tokens: own, .. }) if own.len() == 1 => {
                    _ = tokens.add(&Count::One(own[0]))
                }
                _ => _ = tokens.add(&Count::Many),
            }
        }
        match (gifts.at(state), tokens) {
            (None, Count::One(token)) => {
                let terminal = &grammar?.terminals[token];
                (!terminal.is_trivia && terminal.fixed_text().is_none())
                    .then(|| (state, terminal.display_name()))
            }
            (None, _) | (_, Count::None) => None,
            _ => Some((state, String::new())),
        }
    };
    states.into_iter().filter_map(unfinished).collect_vec()
}
