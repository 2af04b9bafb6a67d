//! Where the code in the specs uses one of the module's names, such as `Kind::NUM` or `parse_item`.

mod paths;

use super::model::Model;
use anoa_base::code::{Code, Language};
use anoa_base::source::{Span, Spanned};
use anoa_grammar::references;
use anoa_grammar::syntax::{Declaration, Element, ElementKind};
use anoa_link::names::Namespace;
use anoa_link::{is_hidden, means_token};
use anoa_rust::{self as rust, Facts, Items, Term};
use paths::{Import, OTHER, Path};
use std::cell::OnceCell;
use std::collections::HashMap;

pub struct CodeNames<'a> {
    model: &'a Model,
    /// The number of each of the model's names, by its spelling without `r#`.
    numbers: HashMap<(Namespace, &'a str), usize>,
    pieces: Vec<Piece<'a>>,
    /// Those that hold in the whole module.
    imports: Vec<Import<'a>>,
}

struct Piece<'a> {
    code: &'a Code,
    language: Language,
    role: Role,
    paths: Vec<Path<'a>>,
    imports: Vec<Import<'a>>,
    /// Each item by itself, since it has its own variables; any other code as a whole.
    units: OnceCell<Vec<Unit>>,
}

struct Unit {
    end: usize,
    /// `None` unless it is sound Rust.
    facts: Option<Facts>,
    /// Its terms that are one word, by where that ends in the file.
    terms: HashMap<usize, Term>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Items,
    /// There a token needs no `Token::`.
    ScannerAction,
    /// An argument of `%offside` or `%brackets`.
    Token,
    Other,
}

impl<'a> CodeNames<'a> {
    pub fn new(model: &'a Model) -> Self {
        let (grammar, scanner) = (&model.grammar, &model.scanner);
        let (mut pieces, mut imports) = (Vec::new(), Vec::new());
        let mut add = |code, language, role| {
            let (paths, mut own) = paths::read(code, language);
            imports.extend(own.extract_if(.., |it| role == Role::Items && it.block.is_none()));
            pieces.push(Piece {
                code,
                language,
                role,
                paths,
                imports: own,
                units: OnceCell::new(),
            });
        };
        let mut others = Vec::from_iter(grammar.params.iter().map(|(_, code)| code));
        for declaration in &grammar.declarations {
            others.extend(if let Declaration::RepairValue(value, _) = declaration {
                Some(value)
            } else {
                None
            });
        }
        let alternatives = grammar.definitions.iter().flat_map(|rule| &rule.alternatives);
        alternatives
            .flat_map(|it| &it.elements)
            .for_each(|element| actions_in(element, &mut others));
        others.into_iter().for_each(|code| add(code, grammar.language, Role::Other));
        grammar
            .prologue
            .iter()
            .chain(&grammar.epilogue)
            .for_each(|it| add(it, grammar.language, Role::Items));
        let mut add = |code, role| add(code, scanner.language, role);
        scanner.prologue.iter().chain(&scanner.epilogue).for_each(|it| add(it, Role::Items));
        scanner
            .actions
            .iter()
            .chain(&scanner.user_action)
            .for_each(|it| add(it, Role::ScannerAction));
        scanner
            .offside
            .iter()
            .flatten()
            .chain(scanner.brackets.iter().flatten())
            .for_each(|it| add(it, Role::Token));
        scanner
            .fields
            .iter()
            .chain(scanner.params.iter().map(|it| &it.1))
            .for_each(|it| add(it, Role::Other));
        let names = model.names.iter().enumerate().rev();
        let numbers = names
            .map(|(number, it)| ((it.namespace, it.spelling.trim_start_matches("r#")), number));
        Self { model, numbers: numbers.collect(), pieces, imports }
    }

    /// Each place, with the number of its name among the model's.
    pub fn uses(&self) -> impl Iterator<Item = (Span, usize)> {
        let paths =
            self.pieces.iter().flat_map(|piece| piece.paths.iter().map(move |path| (piece, path)));
        paths.filter_map(|(piece, path)| Some((path.span, self.resolve(piece, path)?)))
    }

    /// Whether a new name in this namespace could be mistaken for something that the code has now, or the
    /// other way round.
    pub fn is_taken(&self, namespace: Namespace, spelling: &str, old_spelling: &str) -> bool {
        let [word, old] = [spelling, old_spelling].map(|it| it.trim_start_matches("r#"));
        let is_imported = |it: &Import| {
            let holder =
                if it.name == "*" { Some(&it.path[..]) } else { it.path.strip_suffix(&[old]) };
            holder.is_some_and(|holder| self.namespace(holder, None) == Some(namespace))
        };
        let has_scanner = !self.model.scanner.actions.is_empty();
        let is_everywhere = namespace == Namespace::Values || self.imports.iter().any(is_imported);
        let is_seen_in = |piece: &&Piece| {
            let has_tokens = piece.role == Role::ScannerAction || piece.language == Language::C;
            is_everywhere
                || (namespace == Namespace::Token && has_tokens)
                || piece.imports.iter().any(is_imported)
        };
        let is_rival = |rival| self.numbers.contains_key(&(rival, word));
        let mut params = self.model.grammar.params.iter().chain(&self.model.scanner.params);
        let is_parameter =
            params.any(|(_, code)| code.text.split(':').next().is_some_and(|it| it.trim() == word));
        let is_reserved = is_hidden(word, &Facts::default(), &self.model.scanner) && has_scanner;
        self.pieces.iter().filter(is_seen_in).flat_map(|piece| &piece.paths).any(|path| {
            path.words == [word] || (path.is_import && path.words.last() == Some(&word))
        }) || match namespace {
            Namespace::Token => is_reserved || (has_scanner && is_parameter),
            Namespace::Values => {
                is_reserved
                    || is_rival(Namespace::Token)
                    || is_rival(Namespace::Types)
                    || word.starts_with("yy") && !old.starts_with("yy")
            }
            _ => false,
        }
    }

    fn resolve(&self, piece: &Piece, path: &Path) -> Option<usize> {
        let (&word, holder) = path.words.split_last()?;
        let find = |namespace| self.numbers.get(&(namespace, word)).copied();
        if piece.language == Language::C {
            let is_bare = holder.last().is_none_or(|it| it.eq_ignore_ascii_case("token"));
            return find(Namespace::Values)
                .filter(|_| holder.is_empty() && piece.role != Role::Other)
                .or(find(Namespace::Token))
                .filter(|_| is_bare);
        }
        let place = Some((piece, path.span));
        let is_own = |it: &Import| it.name == word && it.path == [OTHER];
        if matches!(holder, [] | ["self"]) && self.imports_at(place).any(is_own) {
            return None;
        } else if !holder.is_empty() {
            return find(self.namespace(holder, place)?);
        } else if piece.role == Role::Token {
            return find(Namespace::Token);
        }
        let imported = self.imports_at(place).find_map(|import| {
            let is_named = import.name == word && import.path.last() == Some(&word);
            let holder = if import.name == "*" {
                &import.path[..]
            } else {
                import.path.split_last().filter(|_| is_named)?.1
            };
            find(self.namespace(holder, place)?)
        });
        let token = find(Namespace::Token).filter(|_| piece.role == Role::ScannerAction);
        let other = find(Namespace::Values).or(imported);
        token.or(other)?;
        // Of Rust that can be read, only values and patterns count: not the author's own fields, types,
        // items and variables.
        let Some(Unit { facts: Some(facts), terms, .. }) = piece.unit_at(path.span, self.model)
        else {
            return other.or(token);
        };
        let other = other.filter(|_| !facts.variables.contains(&word.to_owned()));
        let Some(term) = terms.get(&path.span.end) else {
            return other.filter(|_| path.is_captured);
        };
        let is_asked =
            facts.macro_calls("yyexpects").any(|call| call.arguments.contains(&term.range.start));
        let token =
            token.filter(|_| is_asked || means_token(term, word, facts, &self.model.scanner));
        token.or(other)
    }

    /// What `holder::name` is looked up in, if that is the module's.
    fn namespace(&self, holder: &[&str], place: Option<(&Piece, Span)>) -> Option<Namespace> {
        let mut path = holder.to_vec();
        // `K` may stand for `Kind`, and that for `tree::Kind`.
        for _ in 0..2 {
            if let Some(import) = self.imports_at(place).find(|it| path.first() == Some(&it.name)) {
                path.splice(..1, import.path.iter().copied());
            }
        }
        let is_module = |path: &[&str]| {
            path.iter().all(|&it| it == "self" || it == "super")
                || path.last() == Some(&self.model.module_name())
        };
        let is_tree = |path: &[&str]| path.strip_suffix(&["tree"]).is_some_and(is_module);
        let has_tree = || self.imports_at(place).any(|it| it.name == "*" && is_tree(&it.path));
        match &path[..] {
            [module @ .., "Token" | "YyToken"] if is_module(module) => Some(Namespace::Token),
            [tree @ .., name @ ("Kind" | "Field")]
                if is_tree(tree) || (tree.is_empty() && has_tree()) =>
            {
                Some(if *name == "Kind" { Namespace::Kind } else { Namespace::Field })
            }
            module => is_module(module).then_some(Namespace::Values),
        }
    }

    /// The innermost first.
    fn imports_at<'s>(
        &'s self,
        place: Option<(&'s Piece, Span)>,
    ) -> impl Iterator<Item = &'s Import<'s>> {
        let own =
            place.into_iter().flat_map(|(piece, span)| {
                piece.imports.iter().rev().filter(move |it| {
                    it.block.is_none_or(|block| block.range().contains(&span.start))
                })
            });
        own.chain(&self.imports)
    }
}

impl Piece<'_> {
    fn unit_at(&self, place: Span, model: &Model) -> Option<&Unit> {
        let units = self.units.get_or_init(|| {
            let masked = references::masked(self.code, &references::find(self.code));
            let items = (self.role == Role::Items)
                .then(|| Items::read(&masked, model.limits()).ok())
                .flatten();
            let starts = items.iter().flat_map(|it| &it.items).map(|item| item.start).skip(1);
            let edges = Vec::from_iter([0].into_iter().chain(starts).chain([masked.text.len()]));
            edges
                .windows(2)
                .map(|edges| Unit::new(&masked.part(edges[0]..edges[1]), model))
                .collect()
        });
        units.get(units.partition_point(|unit| unit.end < place.end))
    }
}

impl Unit {
    fn new(code: &Code, model: &Model) -> Self {
        let facts = rust::action(code, model.limits()).ok();
        let by_end = |term: &Term| {
            Some((code.span.start + term.range.start + term.bare_name()?.len(), term.clone()))
        };
        let terms = facts.iter().flat_map(|facts| &facts.terms).filter_map(by_end).collect();
        Self { end: code.span.end, facts, terms }
    }
}

fn actions_in<'a>(element: &'a Element, actions: &mut Vec<&'a Code>) {
    match &element.core().kind {
        ElementKind::Action { code, .. } => actions.push(code),
        ElementKind::Call(_, arguments) => arguments.iter().for_each(|it| actions_in(it, actions)),
        ElementKind::Group(alternatives) => {
            alternatives.iter().flat_map(|it| &it.elements).for_each(|it| actions_in(it, actions))
        }
        ElementKind::Symbol(_) | ElementKind::Repeat(..) => {}
    }
}

/// The words of a type that no path stands before.
pub fn bare_words(tag: &Code) -> Vec<Spanned<String>> {
    let paths = paths::read(tag, Language::Rust).0.into_iter().filter(|path| path.words.len() == 1);
    paths.map(|path| Spanned { value: path.words[0].into(), span: path.span }).collect()
}
