//! `%parse-param`, `%lex-param` and `%param`.

use anoa_base::code::{Code, ParamScope};
use anoa_base::limits::Limits;
use anoa_base::math::CollectVec;
use anoa_base::source::{Diagnostic, Diagnostics, Span};
use anoa_rust::{self as rust, Passing, Type};

#[derive(Clone)]
pub struct Param {
    pub name: String,
    /// As written, for signatures.
    pub ty: Option<Type>,
    /// With all its lifetimes named, for structs.
    pub stored: Option<Type>,
    pub scope: ParamScope,
    pub span: Span,
}

impl Param {
    pub(super) fn check(
        declared: &[(ParamScope, Code)],
        limits: &Limits,
        faults: &mut Diagnostics,
    ) -> Vec<Self> {
        let check = |(scope, code): &(ParamScope, Code)| {
            let binding = faults.ok(rust::binding(code, limits))?;
            if let Some((value, _)) = binding.value {
                faults.push(Diagnostic::error(
                    value.span,
                    "a parameter gets its value from the caller",
                ));
            }
            let (ty, span) = (binding.ty, binding.name.span);
            Some(Self { name: binding.name.text, stored: ty.clone(), ty, scope: *scope, span })
        };
        declared.iter().filter_map(check).collect_vec()
    }

    pub fn passing(&self) -> Passing {
        Type::passing(&self.ty)
    }
}

/// As in Bison, a parameter that is declared for the parser and for the scanner is one that reaches both.
pub fn merge<'a>(
    declared: impl Iterator<Item = &'a Param>,
    diagnostics: &mut Diagnostics,
) -> Vec<Param> {
    let (mut params, mut elided) = (Vec::<Param>::new(), 0);
    for param in declared {
        match params.iter_mut().find(|earlier| earlier.name == param.name) {
            Some(earlier) if earlier.ty != param.ty => {
                let message = format!("the parameter `{}` is declared with two types", param.name);
                diagnostics
                    .push(Diagnostic::error(param.span, message).also(earlier.span, "the first"));
            }
            Some(earlier) if earlier.scope != param.scope => earlier.scope = ParamScope::Both,
            Some(_) => {}
            None => {
                let fresh = &mut || {
                    elided += 1;
                    format!("'yy{elided}")
                };
                params.push(Param {
                    stored: param.ty.as_ref().map(|ty| ty.name_elided_lifetimes(fresh)),
                    ..param.clone()
                });
            }
        }
    }
    params
}
