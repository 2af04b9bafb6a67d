//! The lifetimes and type parameters of a module's types and functions. Each has those that it needs.

use super::Module;
use super::params::list;
use anoa_base::math::{CollectVec, SharedSort, SortedSet};
use anoa_rust::{Facts, Generic, Type};
use std::fmt;

/// Displays as arguments, `<'input, Id>`, and with `{:#}` as a declaration, `<'input, Id: Clone>`. Or as nothing.
#[derive(Clone, Default)]
pub struct Generics<'a> {
    /// The `%generics`.
    declared: &'a [Generic],
    names: SortedSet<String>,
    /// With an `%error-type`, one more of the generator's own: as an argument, and as it is declared.
    last: Option<[String; 2]>,
    /// The same for `%option feed`, where a scanner's types have one for what supplies the bytes.
    supply: Option<[String; 2]>,
}

impl<'a> Module<'a> {
    pub(super) fn declared_generics(&self) -> &'a [Generic] {
        self.parser.as_ref().map_or(&[], |parser| &parser.loaded.code.generics)
    }

    /// Those that stand in these types.
    pub(super) fn generics_in<'t>(
        &self,
        types: impl IntoIterator<Item = &'t Option<Type>>,
    ) -> Generics<'a> {
        let declared = self.declared_generics();
        let names = types.into_iter().flatten().flat_map(|ty| names_in(ty, declared)).collect();
        Generics { declared, names, last: None, supply: None }
    }
}

fn names_in(ty: &Type, declared: &[Generic]) -> Vec<String> {
    let types = declared.iter().map(|it| &it.name).filter(|name| ty.has_parameter(name));
    ty.lifetimes().iter().chain(types).cloned().collect_vec()
}

fn is_lifetime(name: &str) -> bool {
    name.starts_with('\'')
}

impl Generics<'_> {
    pub fn and(mut self, other: Self) -> Self {
        self.names = [&*self.names, &*other.names].concat().into_iter().collect();
        self
    }

    pub fn and_input(mut self) -> Self {
        self.names.insert("'input".into());
        self
    }

    /// With those of the `%generics` that are `wanted`.
    pub fn and_declared(mut self, wanted: impl Fn(&str) -> bool) -> Self {
        for generic in self.declared.iter().filter(|it| wanted(&it.name)) {
            self.names.insert(generic.name.clone());
        }
        self
    }

    pub fn and_those_of<'f>(self, code: impl Iterator<Item = &'f Facts>) -> Self {
        let code = code.collect_vec();
        self.and_declared(|name| code.iter().any(|it| it.mentions(name.trim_start_matches('\''))))
    }

    /// With all that the bounds name.
    pub fn closed(mut self) -> Self {
        for _ in self.declared {
            let present = self.declared.iter().filter(|it| self.names.contains(&it.name));
            let bounds = present.flat_map(|it| &it.bounds).collect_vec();
            for name in bounds.into_iter().flat_map(|bound| names_in(bound, self.declared)) {
                self.names.insert(name);
            }
        }
        self
    }

    pub fn with_last(self, last: Option<[String; 2]>) -> Self {
        Self { last, ..self }
    }

    /// With `YyS` for the supply.
    pub fn and_any_supply(self) -> Self {
        Self { supply: Some(["YyS".into(), "YyS: yyrt::Supply".into()]), ..self }
    }

    /// With this type in place of a `YyS`, or with nothing.
    pub fn with_supply(self, ty: Option<&str>) -> Self {
        Self { supply: self.supply.and(ty).map(|ty| [ty.into(), String::new()]), ..self }
    }

    fn own(&self) -> impl Iterator<Item = &[String; 2]> {
        self.supply.iter().chain(&self.last)
    }

    /// `'input` first, then the user's own, then those that were elided.
    fn lifetimes(&self) -> Vec<&str> {
        let mut sorted = self.names.iter().map(String::as_str).collect_vec();
        sorted.retain(|name| is_lifetime(name));
        sorted.stable_sort_by_key(|&name| (name != "'input", name.starts_with("'yy")));
        sorted
    }

    fn types(&self) -> impl Iterator<Item = &str> {
        let present = self.declared.iter().filter(|it| self.names.contains(&it.name));
        present.map(|it| it.name.as_str()).filter(|name| !is_lifetime(name))
    }

    /// `::<Id, _>`, for a call: nothing else may tell what a parameter is.
    pub fn turbofish(&self) -> String {
        let types = list(self.types().map(String::from));
        let last = ", _".repeat(self.own().count());
        if types.is_empty() { types } else { format!("::<{types}{last}>") }
    }

    /// The type of a field that uses them all, and implies the bounds that the `related` types need.
    pub fn marker(&self, related: &[String]) -> String {
        let references = self.lifetimes().into_iter().map(|name| format!("&{name} ()"));
        let uses = references.chain(self.types().map(|name| format!("*const {name}")));
        format!("yyrt::PhantomData<fn() -> ({})>", list(uses.chain(related.to_vec())))
    }

    /// With those of its bounds that can be said here.
    fn declaration(&self, name: &str) -> String {
        let bounds = self.declared.iter().filter(|it| it.name == name).flat_map(|it| &it.bounds);
        let can_be_said =
            |bound: &&Type| names_in(bound, self.declared).iter().all(|it| self.names.contains(it));
        match bounds.filter(can_be_said).map(Type::to_string).collect_vec().join(" + ") {
            bounds if bounds.is_empty() => name.to_owned(),
            bounds => format!("{name}: {bounds}"),
        }
    }
}

impl fmt::Display for Generics<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let declares = f.alternate();
        let names = self.lifetimes().into_iter().chain(self.types());
        let names = names.map(|name| if declares { self.declaration(name) } else { name.into() });
        let all = list(names.chain(self.own().map(|it| it[usize::from(declares)].clone())));
        if all.is_empty() { Ok(()) } else { write!(f, "<{all}>") }
    }
}
