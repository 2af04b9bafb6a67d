//! Interpreted actions, as the `Rules` that the runtime's scanner runs.

use super::action::{Block, Effects, Returned, Statement};
use super::expression::{Expression, Value, Variables};
use super::{Kind, Token, c, rust, tables};
use crate::interpret::input::Input;
use crate::interpret::vocabulary::Vocabulary;
use anoa_base::code::Language;
use anoa_base::math::Id;
use anoa_base::source::{Diagnostic, Sources, Span, Spanned};
use anoa_grammar::Grammar;
use anoa_grammar::TerminalId;
use anoa_link::LoadedScanner;
use anoa_runtime::v1::{
    Borrowed, Condition, Core, Dfa, Layout, Reports, Role, Rules, Scanned, ScannerCalls, Signal,
    Text,
};
use std::fmt;

/// What an action gives: the token, where it does so, and what that means for the layout.
pub enum Given {
    Token(Kind, Span, Role),
    Layout(Layout),
}

/// The error of an action.
#[derive(Debug)]
pub enum Fault {
    Unmatched,
    Reported(String),
}

pub struct Machine<'a, T: Text + ?Sized, const HAS_OFFSIDE_RULE: bool> {
    core: Core<Borrowed<'a, T>, Given>,
    /// Whether the rule that has matched ignores case.
    ignores_case: bool,
    context: Context<'a>,
    variables: Variables,
    /// How many start conditions are on the stack.
    depth: usize,
    /// The variables at each checkpoint, if the scanner may be rewound.
    pub saved: Option<Vec<Option<Variables>>>,
    /// The tokens so far. Echoed text joins them here, and the others when the runtime hands them on.
    pub tokens: Vec<Token>,
    /// The last statement that has run.
    pub statement: Span,
    /// Why the scan was given up, if it was.
    pub refusal: Option<Diagnostic>,
}

/// What does not change during a scan.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub scanner: &'a LoadedScanner,
    pub program: &'a Program,
    pub input: &'a Input,
    pub sources: &'a Sources,
    /// That of the grammar, if there is one.
    pub vocabulary: Option<&'a Vocabulary<'a>>,
    /// Whether what is no token of that grammar is an error at once, in the words of a generated scanner.
    pub feeds_parser: bool,
}

pub struct Program {
    dfa: &'static Dfa,
    unfinished: &'static [(u32, &'static str)],
    variables: Variables,
    caseless_actions: Vec<bool>,
    actions: Vec<Block>,
    user_action: Block,
    /// The tokens of `%offside`, in the order of [`Layout`].
    pub layout: Vec<(Kind, Span)>,
    roles: Vec<(Kind, Role)>,
}

impl Program {
    pub fn new(loaded @ LoadedScanner { spec, scanner, .. }: &LoadedScanner) -> Self {
        let is_rust = spec.language == Language::Rust;
        let helpers = if is_rust { rust::helpers(loaded) } else { c::helpers(spec) };
        let read = |code, has_value| {
            if is_rust {
                rust::action(code, has_value, loaded, &helpers)
            } else {
                c::action(code, &helpers)
            }
        };
        let kind = if is_rust { rust::token } else { c::token };
        let newline = spec.offside.iter().map(|[newline, ..]| (kind(newline), Role::Newline));
        let brackets = spec
            .brackets
            .iter()
            .flat_map(|[open, close]| [(kind(open), Role::Open), (kind(close), Role::Close)]);
        Self {
            dfa: tables::leak(loaded, true),
            unfinished: &[],
            variables: if is_rust { rust::variables(loaded) } else { c::variables(spec) },
            caseless_actions: scanner.caseless_actions(spec.actions.len()),
            actions: spec.actions.iter().map(|code| read(code, true)).collect(),
            user_action: spec.user_action.as_ref().map_or(Vec::new(), |code| read(code, false)),
            layout: spec.offside.iter().flatten().map(|code| (kind(code), code.span)).collect(),
            roles: newline.chain(brackets).collect(),
        }
    }

    /// Leaves unmatched text to the runtime, as a generated scanner does.
    pub fn for_parser(self, loaded: &LoadedScanner, grammar: &Grammar) -> Self {
        if loaded.spec.options.echoes_unmatched.unwrap_or(loaded.spec.language == Language::C) {
            return self;
        }
        let dfa = tables::leak(loaded, false);
        Self { dfa, unfinished: tables::leak_unfinished(loaded, grammar), ..self }
    }
}

/// Asks the parser whether it could take a kind of token.
type Expects<'a> = dyn FnMut(usize) -> bool + 'a;

/// How a block ends early.
type Exit = Result<Scanned<Given>, Signal>;

impl<'a, T: Text + ?Sized, const HAS_OFFSIDE_RULE: bool> Rules
    for Machine<'a, T, HAS_OFFSIDE_RULE>
{
    type Input = Borrowed<'a, T>;
    type Token = Given;
    type Shared = ();

    const CALLS_MORE: bool = true;
    const QUEUES_TOKENS: bool = true;
    const ASKS_PARSER: bool = true;
    const MAY_STALL: bool = true;
    const REJECTS: bool = true;
    const HAS_OFFSIDE_RULE: bool = HAS_OFFSIDE_RULE;
    const MAY_REWIND: bool = true;

    fn core(&mut self) -> &mut Core<Self::Input, Given> {
        &mut self.core
    }

    fn dfa(&self) -> &'static Dfa {
        self.context.program.dfa
    }

    fn act(&mut self, action: usize, (): &mut (), expects: &mut impl FnMut(usize) -> bool) -> Exit {
        let Context { scanner: LoadedScanner { spec, .. }, program, .. } = self.context;
        self.ignores_case =
            program.caseless_actions.get(action) == Some(&true) && spec.language == Language::Rust;
        let is_unmatched = action == program.actions.len();
        if action > program.actions.len() {
            return Err(Signal::NoAction);
        } else if self.core.is_at_eof() {
            return self.eof_action(action, expects);
        } else if is_unmatched
            && !spec.options.echoes_unmatched.unwrap_or(spec.language == Language::C)
        {
            return Err(if self.context.feeds_parser {
                Signal::Unexpected(None)
            } else {
                Signal::report(Fault::Unmatched)
            });
        }
        let echo = [Spanned { value: Statement::Echo, span: spec.separator }];
        let own = program.actions.get(action).map_or(&echo[..], Vec::as_slice);
        self.block(&program.user_action, expects)
            .or_else(|| self.block(own, expects))
            .unwrap_or(Ok(Scanned::Nothing))
    }

    fn may_rewind(&self) -> bool {
        self.saved.is_some()
    }

    fn save_fields(&mut self, slot: usize) -> bool {
        let saved = self.saved.as_mut().filter(|_| !self.context.scanner.code.fields.is_empty());
        saved.map(|saved| anoa_runtime::v1::save(saved, slot, self.variables.clone())).is_some()
    }

    fn restore_fields(&mut self, slot: usize) {
        self.saved.iter().flat_map(|saved| &saved[slot]).for_each(|it| self.variables = it.clone());
    }

    fn role_of_kind(&self, kind: usize) -> Role {
        let Context { program, vocabulary, .. } = self.context;
        let is_own = |own: &Kind| {
            vocabulary.and_then(|it| it.terminal(own)).is_some_and(|it| it.0 as usize == kind)
        };
        program.roles.iter().find(|(own, _)| is_own(own)).map_or(Role::Other, |it| it.1)
    }

    fn role(token: &Given) -> Role {
        if let Given::Token(.., role) = token { *role } else { Role::Other }
    }

    fn layout_token(layout: Layout) -> Option<Given> {
        Some(Given::Layout(layout))
    }
}

impl<'a, T: Text + ?Sized, const HAS_OFFSIDE_RULE: bool> ScannerCalls
    for Machine<'a, T, HAS_OFFSIDE_RULE>
{
    type Input = Borrowed<'a, T>;
    type Token = Given;

    fn yy_core(&self) -> &Core<Self::Input, Given> {
        &self.core
    }

    fn yy_core_mut(&mut self) -> &mut Core<Self::Input, Given> {
        &mut self.core
    }
}

impl<'a, T: Text + ?Sized, const HAS_OFFSIDE_RULE: bool> Machine<'a, T, HAS_OFFSIDE_RULE> {
    pub fn new(text: &'a T, context: Context<'a>) -> Self {
        Self {
            core: Core::new(Borrowed::new(text))
                .with_unfinished(context.program.dfa, context.program.unfinished),
            ignores_case: false,
            context,
            variables: context.program.variables.clone(),
            depth: 0,
            saved: None,
            tokens: Vec::new(),
            statement: context.scanner.spec.separator,
            refusal: None,
        }
    }

    /// One that gave a token runs again, unless it could only give the same.
    fn eof_action(&mut self, action: usize, expects: &mut Expects) -> Exit {
        self.variables.leave_action();
        let before = (self.variables.clone(), self.depth);
        let exit = self
            .block(&self.context.program.actions[action], expects)
            .unwrap_or(Ok(Scanned::Nothing));
        self.variables.leave_action();
        let may_repeat =
            self.context.scanner.code.actions.get(action).is_some_and(|it| it.repeats_at_eof(None));
        if may_repeat
            && matches!(exit, Ok(Scanned::Token(_)))
            && (self.variables.clone(), self.depth) != before
        {
            self.core.repeat_eof();
        }
        exit
    }

    fn block(&mut self, block: &[Spanned<Statement>], expects: &mut Expects) -> Option<Exit> {
        block.iter().find_map(|Spanned { value, span }| {
            self.statement = *span;
            self.run(value, expects).unwrap_or_else(|refusal| {
                self.refusal = Some(refusal);
                Some(Err(Signal::Stop))
            })
        })
    }

    fn run(
        &mut self,
        statement: &Statement,
        expects: &mut Expects,
    ) -> Result<Option<Exit>, Diagnostic> {
        let conditions = self.context.scanner.spec.conditions.len();
        match statement {
            Statement::Return(returned) => return self.token(returned).map(Some),
            Statement::Queue(returned) => {
                let token = self.token(returned)?;
                self.core.queue(token);
            }
            Statement::Report(message) => {
                let mut reports = Reports::default();
                reports.add(None, Fault::Reported(message.clone()));
                self.core.report(reports);
            }
            Statement::Leave => return Ok(Some(Ok(Scanned::Nothing))),
            Statement::Terminate => return Ok(Some(Err(Signal::Stop))),
            Statement::Reject => return Ok(Some(Err(Signal::Reject))),
            Statement::Fail(message) => {
                return Ok(Some(Err(Signal::report(Fault::Reported(message.clone())))));
            }
            Statement::Echo => self.echo(),
            Statement::More => self.core.more(),
            Statement::Less(length) => {
                let length = self.known(length, usize::MAX, expects)?;
                self.less(length);
            }
            Statement::Begin(condition) => {
                let condition = self.known(condition, conditions, expects)?;
                self.begin(Condition::new(condition as u32));
            }
            Statement::Push(condition) => {
                let condition = self.known(condition, conditions, expects)?;
                self.push_state(Condition::new(condition as u32));
                self.depth += 1;
            }
            Statement::Pop => {
                self.pop_state();
                self.depth = self.depth.saturating_sub(1);
            }
            Statement::Assign(name, value) => {
                let value = self.evaluate(value, expects);
                self.variables.set(name, value);
            }
            Statement::Evaluate(expression) => _ = self.evaluate(expression, expects),
            Statement::Let(name, value) => {
                let value = self.evaluate(value, expects);
                self.variables.bind(name, value);
            }
            Statement::Choose(branches, effects) => {
                for (condition, branch) in branches {
                    match self.evaluate(condition, expects) {
                        Some(value) if value.number == 0 => {}
                        Some(_) => return Ok(self.block(branch, expects)),
                        None => return self.pass_over(effects).map(|()| None),
                    }
                }
            }
            Statement::Other(effects) => self.pass_over(effects)?,
        }
        Ok(None)
    }

    fn token(&self, returned: &Returned) -> Result<Exit, Diagnostic> {
        let Context { scanner, program, input, vocabulary, .. } = self.context;
        let text = || input.text(self.span().range());
        let kind = match returned {
            Returned::Token(kind) => kind.clone(),
            Returned::Text => Kind::Literal(text()),
            Returned::FirstCharacter if scanner.scanner.is_bytes => Kind::Literal(
                self.core.bytes().iter().take(1).map(|&byte| char::from(byte)).collect(),
            ),
            Returned::FirstCharacter => Kind::Literal(text().chars().take(1).collect()),
        };
        let kind = match (vocabulary, returned) {
            (Some(known), Returned::Text | Returned::FirstCharacter) if self.ignores_case => {
                known.in_any_case(kind)
            }
            _ => kind,
        };
        if let Some(known) = vocabulary.filter(|_| self.context.feeds_parser) {
            match known.require(&kind, self.statement)? {
                None => {
                    return Ok(Err(Signal::Unexpected(
                        matches!(returned, Returned::Token(_))
                            .then(|| format!("{:?}", kind.text())),
                    )));
                }
                Some(TerminalId::END) => return Ok(Err(Signal::Stop)),
                _ => {}
            }
        }
        // A name and its alias are one token.
        let terminal = |kind: &Kind| vocabulary?.terminal(kind);
        let is_same = |own: &Kind| {
            *own == kind || terminal(own).is_some_and(|id| terminal(&kind) == Some(id))
        };
        let role = program.roles.iter().find(|(own, _)| is_same(own));
        let is_trivia = vocabulary.is_some_and(|it| it.is_trivia(&kind));
        let other = if is_trivia { Role::Trivia } else { Role::Other };
        Ok(Ok(Scanned::Token(Given::Token(
            kind,
            self.statement,
            role.map_or(other, |&(_, role)| role),
        ))))
    }

    fn evaluate(&mut self, expression: &Expression, expects: &mut Expects) -> Option<Value> {
        let Context { scanner: LoadedScanner { spec, .. }, vocabulary, .. } = self.context;
        let (current, matched) = (self.condition(), self.core.bytes());
        expression.evaluate(&mut self.variables, &mut |asked| {
            let mut numbers = 0..spec.conditions.len();
            let number = match asked {
                Expression::Text(holds, text) => return Some(Value::flag(holds(matched, text))),
                // Without a parser, any token will do.
                Expression::Expects(kind) => {
                    return vocabulary
                        .map_or(Some(true), |it| Some(expects(it.terminal(kind)?.index())))
                        .map(Value::flag);
                }
                Expression::Variable(name) => match name.as_str() {
                    "yyleng" => return Value::of_type(matched.len() as i64, "i32"),
                    "yytext.len()" => return Value::of_type(matched.len() as i64, "usize"),
                    "YY_START" | "YYSTATE" | "yy.condition()" => {
                        numbers.find(|&own| Condition::new(own as u32) == current)
                    }
                    _ => numbers.find(|&own| spec.conditions[own].name.value == *name),
                },
                _ => None,
            };
            Some(Value::literal(number? as i64))
        })
    }

    /// The value of `expression`, which has to be below `bound`.
    fn known(
        &mut self,
        expression: &Expression,
        bound: usize,
        expects: &mut Expects,
    ) -> Result<usize, Diagnostic> {
        let value = self.evaluate(expression, expects).ok_or_else(|| self.beyond())?.number;
        let fitting = usize::try_from(value).ok().filter(|&value| value < bound);
        fitting
            .ok_or_else(|| self.error(&format!("the argument is {value}, which is out of range")))
    }

    fn pass_over(&mut self, effects: &Effects) -> Result<(), Diagnostic> {
        effects.forget(&mut self.variables);
        if effects.steers { Err(self.beyond()) } else { Ok(()) }
    }

    fn echo(&mut self) {
        let range = self.span().range();
        match self.tokens.last_mut() {
            Some(last) if last.kind == Kind::Echo && last.range.end == range.start => {
                last.range.end = range.end
            }
            _ => self.tokens.push(Token { kind: Kind::Echo, range, action: self.statement }),
        }
    }

    fn beyond(&self) -> Diagnostic {
        self.error("the interpreter cannot follow this action")
            .label("what this does to the scan is only known once it is compiled")
    }

    fn error(&self, message: &str) -> Diagnostic {
        let place = self.context.input.span(self.span().range(), self.context.sources);
        Diagnostic::error(self.statement, message).also(place, "while scanning this")
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unmatched => f.write_str("no rule matches"),
            Self::Reported(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Fault {}
