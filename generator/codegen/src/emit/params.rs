//! Parameters: in signatures, in the structs that hold them, and in actions.

use super::Module;
use super::generics::Generics;
use super::writer::{Writer, put};
use anoa_base::code::ParamScope;
use anoa_base::math::CollectVec;
use anoa_link::Param;
use anoa_rust::{Facts, Passing, Type};

impl Module<'_> {
    pub(super) fn params(&self, scopes: &[ParamScope]) -> impl Iterator<Item = &Param> {
        self.interface.params.iter().filter(|param| scopes.contains(&param.scope))
    }

    /// `name { a, b: Some(b), … }`, from variables of the parameters' names.
    pub(super) fn construct(&self, name: &str, scope: ParamScope, other_fields: &str) -> String {
        let fields = self
            .params(&[scope])
            .map(|param| match param.passing() {
                Passing::Lent => format!("{0}: yyrt::Some({0}), ", param.name),
                _ => format!("{}, ", param.name),
            })
            .collect::<String>();
        format!("{name} {{ {fields}{other_fields}yymarker: yyrt::PhantomData }}")
    }
}

/// The items that are not empty, between commas.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().filter(|item| !item.is_empty()).collect_vec().join(", ")
}

/// `a: A, b: B`, with each type as `ty` gives it.
pub fn declarations<'a>(
    params: impl Iterator<Item = &'a Param>,
    ty: fn(&Param) -> &Option<Type>,
) -> String {
    list(params.map(|param| format!("{}: {}", param.name, Type::text(ty(param)))))
}

/// `a, b`.
pub fn arguments<'a>(params: impl Iterator<Item = &'a Param>) -> String {
    list(params.map(|param| param.name.clone()))
}

pub fn emit_struct(
    out: &mut Writer,
    module: &Module,
    name: &str,
    generics: &Generics,
    scope: ParamScope,
    other_fields: &str,
) {
    put!(out, "struct {name}{generics:#} {{");
    for param in module.params(&[scope]) {
        match (param.passing(), Type::text(&param.stored)) {
            (Passing::Lent, ty) => put!(out, "{}: yyrt::Option<{ty}>,", param.name),
            (_, ty) => put!(out, "{}: {ty},", param.name),
        }
        out.from(param.span);
    }
    let related = [module.shared_type(), module.token_type()];
    let marker = generics.marker(if scope == ParamScope::Both { &[] } else { &related });
    put!(out, "{other_fields}\nyymarker: {marker},\n}}");
}

/// Writes `body`, an expression of the type `result`, with the parameters that the code mentions in
/// scope. Those of its `own` scope are fields of `self`, and the shared ones of `yyshared`.
pub fn emit_in_scope(
    out: &mut Writer,
    module: &Module,
    own: ParamScope,
    facts: &Facts,
    result: &str,
    body: impl FnOnce(&mut Writer),
) {
    let mut lent = Vec::new();
    for param in module.params(&[own, ParamScope::Both]).filter(|param| facts.mentions(&param.name))
    {
        let (name, holder) = (&param.name, if param.scope == own { "self" } else { "yyshared" });
        match param.passing() {
            Passing::Copied => put!(out, "let {name} = {holder}.{name};"),
            Passing::Reborrowed => put!(out, "let {name} = &mut *{holder}.{name};"),
            Passing::Lent => {
                put!(
                    out,
                    "let mut {name} = {holder}.{name}.take().expect(\"an earlier action panicked\");"
                );
                lent.push(format!("{holder}.{name} = yyrt::Some({name});"));
            }
        }
    }
    if lent.is_empty() {
        return body(out);
    }
    put!(out, "let yyresult = (|| -> {result} {{");
    body(out);
    put!(out, "}})();\n{}\nyyresult", lent.join("\n"));
}
