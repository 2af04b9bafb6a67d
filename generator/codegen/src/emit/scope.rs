//! The imports and exports of a module, and the inner one that a spec with names of its own gets.

use super::Module;
use super::writer::{Writer, put};
use anoa_base::math::CollectVec;
use anoa_link::scope::reserved;

impl Module<'_> {
    /// What the module's own type or function of this plain name is called within it.
    pub(super) fn own(&self, name: &str) -> String {
        self.interface.scope.declared(name)
    }
}

/// All that comes before the spec's items.
pub fn open(out: &mut Writer, module: &Module) {
    let (scope, names) = (&module.interface.scope, &module.interface.names);
    let as_plain = |name: &str| format!("{} as {name}", reserved(name));
    let generated = || names.plain().filter(|name| !matches!(*name, "Error" | "Span"));
    out.item();
    put!(out, "pub use ::anoa_runtime::{{Error, Span}};");
    if scope.is_nested {
        let stand_ins = (1..=scope.reach).rev().map(|it| format!("yy_above{it}")).collect_vec();
        let path = [&stand_ins[..], &["yy_spec".into()]].concat().join("::");
        out.item();
        emit_use(
            out,
            &format!("pub use self::{path}"),
            generated().map(as_plain).chain(["*".into()]),
        );
        out.end_items();
        out.blank_line();
        out.unindented("#[rustfmt::skip]\n#[allow(unreachable_pub, clippy::redundant_pub_crate)]");
        let mut visibility = "";
        for name in stand_ins {
            out.unindented(&format!("{visibility}mod {name} {{"));
            out.comment("What the spec's `super::` means.");
            out.unindented("#[allow(unused_imports, clippy::wildcard_imports)]");
            put!(out, "pub use {}*;", "super::".repeat(scope.reach + 1));
            visibility = "pub ";
        }
        out.unindented(&format!("{visibility}mod yy_spec {{"));
    }
    let macros = if module.failure().is_some() { "::own" } else { "" };
    out.item();
    put!(
        out,
        "use ::anoa_runtime::v1::{{self as yyrt, CoercedTail as _, EmptyTail as _, ScannerCalls as _}};
        use ::anoa_runtime::v1{macros}::{{yyabort, yyaccept, yyerror, yyreject, yyterminate}};
        use ::anoa_runtime::{{Error as YyError, Span as YySpan}};"
    );
    match scope.is_nested {
        true => emit_use(out, "use self", names.plain().filter(|it| scope.sees(it)).map(as_plain)),
        false => {
            emit_use(out, "use self", generated().map(|it| format!("{it} as {}", reserved(it))))
        }
    }
    out.end_items();
}

pub fn close(out: &mut Writer, module: &Module) {
    let scope = &module.interface.scope;
    if scope.is_nested {
        out.blank_line();
        out.unindented(&"}".repeat(scope.reach + 1));
    }
}

fn emit_use(out: &mut Writer, head: &str, names: impl Iterator<Item = String>) {
    let names = names.collect_vec();
    for line in names.chunks(4) {
        match line {
            [only] => put!(out, "{head}::{only};"),
            several => put!(out, "{head}::{{{}}};", several.join(", ")),
        }
    }
}
