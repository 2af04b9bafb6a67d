//! The stack machine.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instruction {
    Push(f64),
    Load(usize),
    Store(usize),
    Add,
    Sub,
    Mult,
    Div,
    Neg,
}

/// Only the compiler makes one, so its code never takes from an empty stack.
#[derive(Debug)]
pub struct Program {
    pub(super) code: Vec<Instruction>,
    pub(super) variables: Vec<String>,
}

impl Program {
    /// Each variable with its final value.
    pub fn run(&self) -> Vec<(&str, f64)> {
        let (mut memory, mut stack) = (vec![0.0; self.variables.len()], Vec::<f64>::new());
        for &instruction in &self.code {
            let mut pop = || stack.pop().expect("the compiler emits operands first");
            let mut apply = |operation: fn(f64, f64) -> f64| {
                let right = pop();
                operation(pop(), right)
            };
            let result = match instruction {
                Instruction::Push(value) => value,
                Instruction::Load(address) => memory[address],
                Instruction::Add => apply(|a, b| a + b),
                Instruction::Sub => apply(|a, b| a - b),
                Instruction::Mult => apply(|a, b| a * b),
                Instruction::Div => apply(|a, b| a / b),
                Instruction::Neg => -pop(),
                Instruction::Store(address) => {
                    memory[address] = pop();
                    continue;
                }
            };
            stack.push(result);
        }
        self.variables.iter().map(String::as_str).zip(memory).collect()
    }

    /// One line for each instruction.
    pub fn assembly(&self) -> Vec<String> {
        let lines = self.code.iter().map(|instruction| match *instruction {
            Instruction::Push(value) => format!("PUSH {value}"),
            Instruction::Load(address) => format!("LOAD {}", self.variables[address]),
            Instruction::Store(address) => format!("STORE {}", self.variables[address]),
            operation => format!("{operation:?}").to_uppercase(),
        });
        lines.collect()
    }

    /// The assembly, and then what it computes.
    pub fn listing(&self) -> String {
        let results = self.run().into_iter().map(|(name, value)| format!("; {name} = {value}"));
        self.assembly().into_iter().chain(results).collect::<Vec<_>>().join("\n")
    }
}
