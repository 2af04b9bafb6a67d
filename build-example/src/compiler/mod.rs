//! Compiles assignments for a stack machine, in one pass.

mod machine;

pub use machine::{Instruction, Program};

anoa_runtime::include_parser!(grammar, "compiler/compiler");

/// The variables, numbered in the order of their first assignment.
#[derive(Debug, Default)]
pub struct SymbolTable {
    names: Vec<String>,
}

impl SymbolTable {
    fn address(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    fn define(&mut self, name: &str) -> usize {
        self.address(name).unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }
}

pub fn compile(source: &str) -> Result<Program, grammar::Error> {
    let (mut code, mut symbols) = (Vec::new(), SymbolTable::default());
    grammar::parse(source, &mut code, &mut symbols)?;
    Ok(Program { code, variables: symbols.names })
}
