//! How a scanner's code names tokens: what is wrong with that, and the edits that make it Rust.

use super::scanner::refuse_borrowing_a_stream;
use super::{LoadedGrammar, LoadedScanner, ScannerAction, TokenNames};
use anoa_base::code::{Code, Edit};
use anoa_base::math::{CollectVec, SortedSet};
use anoa_base::source::{Change, Diagnostic, Diagnostics, closest};
use anoa_grammar::{Algorithm, TerminalId};
use anoa_rust::{Facts, Role, Term, TermKind, Type};
use anoa_scanner::syntax::ScannerSpec;

/// What one action needs, to mean the tokens that it names.
#[derive(Default)]
pub struct TokenUses {
    /// The variants to import by their bare names.
    pub imports: SortedSet<String>,
    pub edits: Vec<Edit>,
    /// The token without a value that it gives, if it does nothing else.
    pub only_token: Option<TerminalId>,
}

pub fn without_grammar(scanner: &LoadedScanner, diagnostics: &mut Diagnostics) -> Vec<TokenUses> {
    let LoadedScanner { spec, code, .. } = scanner;
    let own_name = code.token_type.as_ref().and_then(Type::name);
    for action in code.all_actions() {
        for call in action.facts.macro_calls("yyexpects") {
            let place = action.code.span.part(call.range.clone());
            diagnostics.push(Diagnostic::error(place, "`yyexpects!` needs a grammar to ask"));
        }
        // A function of the type, such as `Token::count()`, may be called for its effect.
        warn_of_dropped(action, diagnostics, &|term| match &term.kind {
            TermKind::Path { qualifier: None, name } if name == "yytext" => true,
            TermKind::Path { qualifier, name } => {
                code.token_type.is_some()
                    && name.starts_with(char::is_uppercase)
                    && (qualifier.is_none() || *qualifier == own_name)
            }
            TermKind::Literal(_) => true,
        });
    }
    let returned = code.all_actions().flat_map(|action| {
        action.facts.returns.iter().map(|value| action.code.part(value.clone()))
    });
    let first_token = returned.filter(|value| !matches!(value.text.as_str(), "" | "()")).take(1);
    let tokens = first_token.chain(spec.offside.iter().map(|[first, ..]| first.clone()));
    for token in tokens.filter(|_| spec.token_type.is_none()) {
        let help = "generate the scanner together with its grammar, or declare `%token-type <T>`";
        diagnostics
            .push(Diagnostic::error(token.span, "this token has no type to belong to").help(help));
    }
    code.all_actions().map(|_| TokenUses::default()).collect_vec()
}

pub fn with_grammar(
    scanner: &LoadedScanner,
    grammar: &LoadedGrammar,
    names: &TokenNames,
    siblings: &[TokenNames],
    diagnostics: &mut Diagnostics,
) -> Vec<TokenUses> {
    let mut linker = Linker { scanner, grammar, names, siblings, diagnostics };
    linker.check_directives();
    scanner.code.all_actions().map(|action| linker.action(action)).collect_vec()
}

struct Linker<'a> {
    scanner: &'a LoadedScanner,
    grammar: &'a LoadedGrammar,
    names: &'a TokenNames,
    siblings: &'a [TokenNames],
    diagnostics: &'a mut Diagnostics,
}

impl Linker<'_> {
    fn check_directives(&mut self) {
        let (spec, grammar) = (&self.scanner.spec, &self.grammar.grammar);
        if let Some(ty) = &spec.token_type {
            let error = Diagnostic::error(ty.span, "with a grammar, the tokens are the grammar's");
            self.diagnostics.push(error.help("remove `%token-type`"));
        }
        for terminal in grammar.terminals.values() {
            refuse_borrowing_a_stream(spec, &terminal.ty, terminal.span, self.diagnostics);
        }
        for token in spec
            .brackets
            .iter()
            .flatten()
            .filter(|token| !self.is_only_siblings(token))
            .collect_vec()
        {
            self.diagnostics.ok(self.names.find(token));
        }
        for token in spec.offside.iter().flatten() {
            let message = match self.diagnostics.ok(self.names.find(token)) {
                Some(id) if grammar.type_of(id).is_some() => {
                    "the tokens of `%offside` cannot have values"
                }
                Some(id) if grammar.terminals[id].is_trivia => {
                    "the tokens of `%offside` cannot be `%trivia`"
                }
                _ => continue,
            };
            self.diagnostics.push(Diagnostic::error(token.span, message));
        }
    }

    fn action(&mut self, action: &ScannerAction) -> TokenUses {
        let mut uses = TokenUses { edits: self.questions(action), ..TokenUses::default() };
        let asked = uses.edits.iter().map(|(range, _)| range.clone()).collect_vec();
        let terms = action.facts.terms.iter();
        for term in terms.filter(|term| !asked.iter().any(|call| call.contains(&term.range.start)))
        {
            self.check_value(term, action);
            match (self.names.of_term(&term.kind), term.bare_name()) {
                (Some(_), Some(name)) if !self.is_hidden(name, action) => {
                    _ = uses.imports.insert(name.into())
                }
                (Some(_), Some(name))
                    if means_token(term, name, &action.facts, &self.scanner.spec) =>
                {
                    uses.edits.push((term.range.start..term.range.start, "YyToken::".into()))
                }
                (Some(_), _) => {}
                (None, _) => {
                    self.unknown(term, action).into_iter().for_each(|it| self.diagnostics.push(it))
                }
            }
        }
        let (names, is_hidden) = (self.names, |name: &str| self.is_hidden(name, action));
        let mut warnings = Diagnostics::default();
        warn_of_dropped(action, &mut warnings, &|term| match term.bare_name() {
            Some("yytext") => true,
            Some(name) if is_hidden(name) => false,
            _ => names.of_term(&term.kind).is_some(),
        });
        self.diagnostics.append(warnings);
        TokenUses { only_token: self.only_token(action), ..uses }
    }

    fn only_token(&self, action: &ScannerAction) -> Option<TerminalId> {
        let [term] = &action.facts.terms[..] else { return None };
        let is_own = |word: &String| match &term.kind {
            TermKind::Path { qualifier, name } => word == name || qualifier.as_ref() == Some(word),
            TermKind::Literal(_) => false,
        };
        let id = self.names.of_term(&term.kind)?;
        let is_plain = term.is_given()
            && !term.has_arguments
            && !term.bare_name().is_some_and(|name| self.is_hidden(name, action))
            && action.facts.words.iter().all(|word| word == "return" || is_own(word));
        (is_plain && id != TerminalId::END && self.grammar.grammar.type_of(id).is_none())
            .then_some(id)
    }

    /// Refuses a token that is given without the value that it has, or with one that it has not.
    fn check_value(&mut self, term: &Term, action: &ScannerAction) {
        let (TermKind::Path { name, .. }, Some(id)) = (&term.kind, self.names.of_term(&term.kind))
        else {
            return;
        };
        let (token, place) =
            (&self.grammar.grammar.terminals[id], action.code.span.part(term.range.clone()));
        let is_unclear = term.bare_name().is_some_and(|name| self.is_hidden(name, action));
        let error = match (&token.ty, term.has_arguments) {
            _ if !term.is_given() || is_unclear => return,
            (Some(_), false) => {
                Diagnostic::error(place, format!("`{name}` is given without its value"))
                    .also(token.span, format!("it has the type `{}`", Type::written(&token.ty)))
                    .help(format!("write `{name}(value)`"))
            }
            (None, true) if action.code.text[term.range.clone()].ends_with(')') => {
                Diagnostic::error(place, format!("`{name}` has no value"))
                    .help(format!("give it a type in the grammar: `%token <T> {name}`"))
            }
            _ => return,
        };
        self.diagnostics.push(error);
    }

    /// The edits for the `yyexpects!` of an action.
    fn questions(&mut self, ScannerAction { code, facts }: &ScannerAction) -> Vec<Edit> {
        let mut edits = Vec::new();
        for call in facts.macro_calls("yyexpects") {
            if self.grammar.spec.settings.algorithm == Algorithm::Ll1 {
                let message = "a recursive-descent parser has no table for `yyexpects!` to ask";
                let error = Diagnostic::error(code.span.part(call.range.clone()), message);
                self.diagnostics.push(error.help("remove `%define parse.algorithm ll1`"));
            }
            if let Some(glr) = self.grammar.spec.settings.glr {
                let error = Diagnostic::error(
                    code.span.part(call.range.clone()),
                    "`yyexpects!` cannot ask a GLR parser",
                );
                self.diagnostics.push(
                    error
                        .also(glr, "this asks for GLR")
                        .help("give one token, and let the rules take it both ways"),
                );
            }
            let token = code.part(call.arguments.clone());
            let found = (!self.is_only_siblings(&token))
                .then(|| self.diagnostics.ok(self.names.find(&token)));
            let answer = found.flatten().map_or("false".into(), |id| {
                format!(
                    "yyexpects({id} /* {} */)",
                    self.names.variants[id].as_deref().unwrap_or_default()
                )
            });
            edits.push((call.range.clone(), answer));
        }
        edits
    }

    /// For a term that is none of the grammar's tokens.
    fn unknown(&self, term: &Term, action: &ScannerAction) -> Option<Diagnostic> {
        let is_own = |name| self.is_hidden(name, action) || self.is_in_items(name);
        let may_be_token = match &term.kind {
            TermKind::Literal(_) => term.is_given(),
            _ => term.role != Role::Pattern && !term.bare_name().is_some_and(is_own),
        };
        // Another grammar's literal is looked up when it is given, and is then unexpected.
        if self.siblings.iter().any(|names| names.of_term(&term.kind).is_some()) {
            return None;
        }
        // Any other name could be the user's own, so only a near miss is an error here. A literal in
        // a branch may be one of several strings, and is then looked up when it is given.
        let is_whole =
            action.code.part(term.range.clone()) == action.code.part(0..action.code.text.len());
        let written = match &term.kind {
            _ if !may_be_token || !(term.role == Role::Returned || is_whole) => return None,
            TermKind::Literal(_) => term.range.clone(),
            TermKind::Path { qualifier: None, name } if name.starts_with(char::is_uppercase) => {
                closest(name, self.names.all_variants())?;
                Some(term.range.clone()).filter(|range| range.len() == name.len())?
            }
            TermKind::Path { .. } => return None,
        };
        self.names.find(&action.code.part(written)).err()
    }

    fn is_only_siblings(&self, token: &Code) -> bool {
        self.names.find(token).is_err()
            && self.siblings.iter().any(|names| names.find(token).is_ok())
    }

    fn is_hidden(&self, name: &str, action: &ScannerAction) -> bool {
        is_hidden(name, &action.facts, &self.scanner.spec)
    }

    fn is_in_items(&self, name: &str) -> bool {
        let mut blocks = self.scanner.code.items.iter().chain(&self.grammar.code.items);
        blocks.any(|items| items.facts.mentions(name))
    }
}

/// Whether a token's bare `name`, as this term of a scanner's action, stands for the token.
pub fn means_token(term: &Term, name: &str, action: &Facts, scanner: &ScannerSpec) -> bool {
    // A name that means two things is a token where one is due, unless a variable could be meant there.
    let is_variable = name == "yytext" || action.variables.contains(&name.to_owned());
    !is_hidden(name, action, scanner)
        || term.role == Role::Returned
        || (term.role == Role::Given && !is_variable)
}

/// Whether a token's name also means something else in a scanner's action.
pub fn is_hidden(name: &str, action: &Facts, scanner: &ScannerSpec) -> bool {
    let name = name.to_owned();
    matches!(name.as_str(), "Ok" | "Err" | "Some" | "None" | "Token" | "yy" | "yytext")
        || action.variables.contains(&name)
        || action.types.contains(&name)
        || scanner.conditions.iter().any(|condition| condition.name.value == name)
}

fn warn_of_dropped(
    action: &ScannerAction,
    diagnostics: &mut Diagnostics,
    is_token: &dyn Fn(&Term) -> bool,
) {
    for term in
        action.facts.terms.iter().filter(|term| term.role == Role::Dropped && is_token(term))
    {
        let place = action.code.span.part(term.range.clone());
        let warning = Diagnostic::warning(place, "this token is dropped")
            .fix("Return it", vec![Change::Prepend(place, "return ".into())]);
        let help = "to hand it over, put `return` before it, or remove the `;`";
        diagnostics.push(warning.label("a statement with a `;` gives nothing").help(help));
    }
}
