//! From a `.y` file to a plain context-free grammar.
//!
//! [`read`] gives the [`syntax`] tree, and [`lower`] writes out its options, groups, parameters,
//! inline rules and mid-rule actions. A [`Grammar`] can express none of them.

mod lower;
mod read;
pub mod references;
pub mod semantics;
pub mod sets;
mod settings;
pub mod syntax;
pub mod useless;
pub mod views;

pub use lower::{Fold, Lowered, is_predefined, lower, lower_despite_errors, lower_folded};
pub use read::{read, tokens};
pub use settings::{Algorithm, DefaultReductions, Expectation, LrType, Settings};

use anoa_base::code::Code;
use anoa_base::math::{BitSet, CollectVec, IdVec, define_id};
use anoa_base::source::Span;
use anoa_rust::Type;
use semantics::{Action, ActionId, Value};
use std::ops::Range;
use syntax::Name;

define_id!(TerminalId);
define_id!(NonterminalId);
define_id!(
    /// One alternative of a nonterminal. Where reductions conflict, the lower number wins.
    RuleId
);

define_id!(
    /// The text of a `%label`.
    LabelId
);
define_id!(
    /// A `[name]` in a grammar with a tree.
    FieldId
);

/// How the name of a mid-rule action starts. Its place follows: `{action@12:5}`.
pub const MIDRULE_NAME: &str = "{action@";

pub type TerminalSet = BitSet<TerminalId>;

impl TerminalId {
    pub const END: Self = Self(0);
    pub const ERROR: Self = Self(1);
}

impl NonterminalId {
    /// Has the rule `$accept: start $end` for each start symbol. These are the first rules.
    pub const ACCEPT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

#[derive(Clone, Debug)]
pub struct Grammar {
    pub terminals: IdVec<TerminalId, Terminal>,
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    pub rules: IdVec<RuleId, Rule>,
    pub starts: Vec<NonterminalId>,
    /// LR tables may depend only on `is_predicate`: a build script keeps them when the code changes.
    pub actions: IdVec<ActionId, Action>,
    pub labels: IdVec<LabelId, String>,
    pub fields: IdVec<FieldId, String>,
    pub retags: Vec<Retag>,
    /// Whether some lists or instances are one symbol because the groups in them have equal actions.
    pub has_joined_groups: bool,
    /// Whether no state may serve two start symbols, since the lookaheads of one would show in the other's errors.
    pub separates_starts: bool,
    /// Only a grammar that a module is made from has them.
    pub views: Option<views::Views>,
    /// What its scanner skips between two tokens.
    pub blank: &'static str,
}

/// The parser gets the `other` for a `token` that stands `before` one of those.
#[derive(Clone, Debug, Hash)]
pub struct Retag {
    pub token: TerminalId,
    pub other: TerminalId,
    pub before: Vec<TerminalId>,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub struct Terminal {
    pub name: Name,
    pub alias: Option<String>,
    pub ty: Option<Type>,
    pub precedence: Option<Precedence>,
    pub repair_value: Option<Code>,
    pub label: Option<LabelId>,
    pub is_trivia: bool,
    /// If `%retag` makes it of another token, that one's display name.
    pub shown_as: Option<String>,
    /// What its scanner shows of its text.
    pub spelling: Option<Spelling>,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub struct Spelling {
    /// A short text that is scanned as the token.
    pub example: String,
    /// Whether no other is, case aside.
    pub is_fixed: bool,
}

#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// Unique, and in the user's notation also where lowering made the symbol: `row+`, `pair(e)`.
    pub name: String,
    pub origin: Origin,
    pub ty: Option<Type>,
    pub rules: Vec<RuleId>,
    pub label: Option<LabelId>,
    /// In a grammar with a tree, the kind of its nodes, unless it is hidden.
    pub node: Option<String>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Accept,
    /// The user wrote its name and its rules.
    Written,
    /// A rule with parameters, applied to arguments.
    Instance,
    /// `x+` or a separated list.
    List,
    /// An option, group or inline rule whose value a mid-rule action needs in one piece, or that is folded.
    Group,
    Midrule,
}

#[derive(Clone, Debug, Hash)]
pub struct Rule {
    pub lhs: NonterminalId,
    pub rhs: Vec<Symbol>,
    /// The terminal whose precedence the rule has: that of its `%prec`, or else its last one.
    pub prec: Option<TerminalId>,
    pub has_explicit_prec: bool,
    pub expect: Expectation,
    pub value: Value,
    /// Recursive descent only: this left-recursive rule leaves its loop (a trailing separator).
    pub ends_loop: bool,
    /// In a grammar with a tree, the kind of the node that it makes.
    pub node: Option<String>,
    pub fields: Fields,
    /// For GLR: its `%dprec` or 0, and its `%merge`.
    pub dprec: u32,
    pub merge: Option<Code>,
    pub span: Span,
}

/// Which symbols of a rule have which field, the inner ones first.
pub type Fields = Vec<(Range<usize>, FieldId)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    /// Higher binds tighter.
    pub level: usize,
    pub associativity: Associativity,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
    /// `%precedence`.
    Unspecified,
}

impl Grammar {
    /// A grammar with the predefined symbols and no rules.
    pub fn new(span: Span) -> Self {
        let predefined = ["$end", "error"].map(|name| Terminal::new(Name::Word(name.into()), span));
        let accept = Nonterminal::new("$accept".into(), Origin::Accept, span);
        Self {
            terminals: IdVec::from_iter(predefined),
            nonterminals: IdVec::from_iter([accept]),
            rules: IdVec::default(),
            starts: Vec::new(),
            actions: IdVec::default(),
            labels: IdVec::default(),
            fields: IdVec::default(),
            retags: Vec::new(),
            has_joined_groups: false,
            separates_starts: false,
            views: None,
            blank: " ",
        }
    }

    /// To be called before any other rule is added.
    pub fn add_start(&mut self, start: NonterminalId) {
        self.starts.push(start);
        let rhs = vec![Symbol::Nonterminal(start), Symbol::Terminal(TerminalId::END)];
        let rule = Rule::new(NonterminalId::ACCEPT, rhs, self.nonterminals[start].span);
        self.add_rule(Rule { prec: None, ..rule });
    }

    pub fn add_rule(&mut self, rule: Rule) -> RuleId {
        let lhs = rule.lhs;
        let id = self.rules.push(rule);
        self.nonterminals[lhs].rules.push(id);
        id
    }

    pub fn terminal_set(&self) -> TerminalSet {
        BitSet::new(self.terminals.len())
    }

    /// The symbol as a rule would spell it.
    pub fn name(&self, symbol: impl Into<Symbol>) -> String {
        match symbol.into() {
            Symbol::Terminal(terminal) => self.terminals[terminal].name.to_string(),
            Symbol::Nonterminal(nonterminal) => self.nonterminals[nonterminal].name.clone(),
        }
    }

    pub fn type_of(&self, symbol: impl Into<Symbol>) -> &Option<Type> {
        match symbol.into() {
            Symbol::Terminal(terminal) => &self.terminals[terminal].ty,
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal].ty,
        }
    }

    /// `lhs: a b c`, with a `•` before the symbol at `dot`.
    pub fn show_rule(&self, rule: RuleId, dot: Option<usize>) -> String {
        let Rule { lhs, rhs, .. } = &self.rules[rule];
        let mut words: Vec<String> = rhs.iter().map(|&symbol| self.name(symbol)).collect_vec();
        match dot {
            Some(dot) => words.insert(dot, "•".into()),
            None if words.is_empty() => words.push("%empty".into()),
            None => {}
        }
        format!("{}: {}", self.name(*lhs), words.join(" "))
    }

    pub fn has_error_rules(&self) -> bool {
        self.rules.values().any(|rule| rule.rhs.contains(&TerminalId::ERROR.into()))
    }

    /// Whether an action calls `yy.text`.
    pub fn reads_text(&self) -> bool {
        self.actions.values().any(|action| action.text_calls().next().is_some())
    }

    /// The action of a rule that stands for a `%?{ … }`.
    pub fn predicate(&self, rule: &Rule) -> Option<ActionId> {
        let Value::Midrule { action, .. } = rule.value else { return None };
        self.actions[action].is_predicate.then_some(action)
    }

    pub fn rule_precedence(&self, rule: RuleId) -> Option<Precedence> {
        self.terminals[self.rules[rule].prec?].precedence
    }

    /// The kinds of node in its tree, some of them more than once. A kind does not come and go as the
    /// rules of its symbol are edited.
    pub fn node_kinds(&self) -> impl Iterator<Item = &String> {
        let roots = self.starts.iter().map(|&start| &self.nonterminals[start].name);
        let declared = self.nonterminals.values().flat_map(|symbol| &symbol.node);
        roots.chain(declared).chain(self.rules.values().flat_map(|rule| &rule.node))
    }

    /// The terminals that stand in a rule, give one its precedence, or decide a `%retag`.
    pub fn used_terminals(&self) -> TerminalSet {
        let mut used = self.terminal_set();
        for rule in self.rules.values() {
            used.extend(rule.rhs.iter().copied().filter_map(Symbol::terminal).chain(rule.prec));
        }
        for retag in &self.retags {
            used.extend(retag.before.iter().copied().chain([retag.token]));
        }
        used
    }
}

impl Terminal {
    pub fn new(name: Name, span: Span) -> Self {
        let (alias, ty, precedence, repair_value, label, is_trivia, shown_as, spelling) =
            Default::default();
        Self {
            name,
            alias,
            ty,
            precedence,
            repair_value,
            label,
            is_trivia,
            shown_as,
            spelling,
            span,
        }
    }

    /// Its text, if the grammar spells it or the scanner gives it for only one. Without a scanner, an alias that is no
    /// description counts.
    pub fn fixed_text(&self) -> Option<String> {
        match (&self.name, &self.alias) {
            (Name::Char(c), _) => Some(c.to_string()),
            (Name::Text(text), _) => Some(text.clone()),
            _ if self.spelling.is_some() => {
                self.spelling.clone().filter(|it| it.is_fixed).map(|it| it.example)
            }
            (Name::Word(word), alias) => alias.clone().filter(|alias| {
                !alias.starts_with(char::is_alphabetic)
                    || (self.ty.is_none() && word.to_lowercase().contains(&alias.to_lowercase()))
            }),
        }
    }

    /// Whether it stands for many texts, as a name or a number does.
    pub fn is_plain(&self) -> bool {
        self.fixed_text().is_none()
            && (self.spelling.is_some() || self.ty.is_some() || self.alias.is_some())
    }

    /// Whether its fixed text is a word.
    pub fn is_keyword(&self) -> bool {
        self.fixed_text().is_some_and(|text| text.starts_with(char::is_alphabetic))
    }

    /// The texts that stand for this token in a scanner's action.
    pub fn literals(&self) -> impl Iterator<Item = String> {
        let own = match &self.name {
            Name::Word(_) => None,
            Name::Char(c) => Some(c.to_string()),
            Name::Text(text) => Some(text.clone()),
        };
        own.into_iter().chain(self.alias.clone()).filter(|_| self.ty.is_none())
    }

    /// What a parser's error messages call the token: `number`, `"("`, `NAME`.
    pub fn display_name(&self) -> String {
        if let Some(name) = &self.shown_as {
            return name.clone();
        }
        match (&self.alias, &self.name) {
            (Some(alias), _) if alias.starts_with(char::is_alphabetic) => alias.clone(),
            (Some(text), _) | (None, Name::Text(text)) => format!("{text:?}"),
            (None, Name::Char(c)) => format!("{:?}", c.to_string()),
            (None, Name::Word(word)) if word == "$end" => "end of input".into(),
            (None, Name::Word(word)) => word.clone(),
        }
    }
}

impl Nonterminal {
    pub fn new(name: String, origin: Origin, span: Span) -> Self {
        Self { name, origin, ty: None, rules: Vec::new(), label: None, node: None, span }
    }
}

impl Rule {
    /// A rule without a value, with the precedence of its last terminal.
    pub fn new(lhs: NonterminalId, rhs: Vec<Symbol>, span: Span) -> Self {
        Self {
            lhs,
            prec: rhs.iter().rev().find_map(|symbol| symbol.terminal()),
            has_explicit_prec: false,
            expect: Expectation::default(),
            value: Value::select(&[], vec![Value::Symbol; rhs.len()]),
            ends_loop: false,
            node: None,
            fields: Vec::new(),
            dprec: 0,
            merge: None,
            rhs,
            span,
        }
    }
}

impl Symbol {
    pub fn terminal(self) -> Option<TerminalId> {
        match self {
            Self::Terminal(terminal) => Some(terminal),
            Self::Nonterminal(_) => None,
        }
    }

    pub fn nonterminal(self) -> Option<NonterminalId> {
        match self {
            Self::Terminal(_) => None,
            Self::Nonterminal(nonterminal) => Some(nonterminal),
        }
    }
}

impl From<TerminalId> for Symbol {
    fn from(terminal: TerminalId) -> Self {
        Self::Terminal(terminal)
    }
}

impl From<NonterminalId> for Symbol {
    fn from(nonterminal: NonterminalId) -> Self {
        Self::Nonterminal(nonterminal)
    }
}
