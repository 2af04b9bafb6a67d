//! `%parse-param`, `%lex-param` and `%param`.

use crate::code::{Code, Reach};
use crate::limits::Limits;
use crate::rust::{self, Passing, Type};
use crate::source::{Diagnostic, Diagnostics, Span};

#[derive(Clone)]
pub struct Param {
    pub name: String,
    /// As written, for signatures.
    pub ty: Option<Type>,
    /// With all its lifetimes named, for structs.
    pub stored: Option<Type>,
    pub reach: Reach,
    pub span: Span,
}

impl Param {
    pub(super) fn check(
        declared: &[(Reach, Code)],
        limits: &Limits,
        faults: &mut Diagnostics,
    ) -> Vec<Self> {
        let check = |(reach, code): &(Reach, Code)| {
            let binding = faults.ok(rust::binding(code, limits))?;
            if let Some((value, _)) = binding.value {
                faults.push(Diagnostic::error(
                    value.span,
                    "a parameter gets its value from the caller",
                ));
            }
            let (ty, span) = (binding.ty, binding.name.span);
            Some(Self { name: binding.name.text, stored: ty.clone(), ty, reach: *reach, span })
        };
        declared.iter().filter_map(check).collect()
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
            Some(earlier) if earlier.reach != param.reach => earlier.reach = Reach::Both,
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
