//! A random While program, the same on every machine.

use std::fmt;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// Of loops and conditionals.
const DEEPEST: usize = 4;
/// The most statements in the body of a loop, or in the branches of a conditional.
const LONGEST_BODY: usize = 40;

/// Expressions are kept as text. Statements refer to each other by their places in the program.
pub enum Statement {
    Assign { variable: usize, value: String },
    Sequence(usize, usize),
    If { condition: String, then: usize, otherwise: usize },
    While { condition: String, body: usize },
}

#[derive(Clone, Copy)]
pub struct Size {
    /// Assignments, conditionals and loops. The first give each variable a value.
    pub statements: usize,
    pub variables: usize,
}

pub struct Program {
    /// Each comes after its parts, so the root is the last.
    pub statements: Vec<Statement>,
}

impl Program {
    pub fn generate(Size { statements, variables }: Size) -> Program {
        let random = ChaCha8Rng::seed_from_u64(1);
        let mut generator = Generator { random, variables, made: Vec::new() };
        let mut initialize = |variable| {
            let value = generator.number();
            generator.add(Statement::Assign { variable, value })
        };
        let first: Vec<usize> = (0..variables.min(statements)).map(&mut initialize).collect();
        generator.block(first, statements.saturating_sub(variables), 0);
        Program { statements: generator.made }
    }

    pub fn root(&self) -> usize {
        self.statements.len() - 1
    }

    fn write(&self, mut place: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = 1;
        while let Statement::Sequence(first, rest) = self.statements[place] {
            write!(f, "({place}:seq ")?;
            self.write(first, f)?;
            (place, open) = (rest, open + 1);
        }
        match &self.statements[place] {
            Statement::Assign { variable, value } => {
                write!(f, "({place}:assign v{variable} {value}")?
            }
            Statement::If { condition, then, otherwise } => {
                write!(f, "({place}:if {condition} ")?;
                self.write(*then, f)?;
                self.write(*otherwise, f)?;
            }
            Statement::While { condition, body } => {
                write!(f, "({place}:while {condition} ")?;
                self.write(*body, f)?;
            }
            Statement::Sequence(..) => unreachable!("the loop has passed them"),
        }
        writeln!(f, "{}", ")".repeat(open))
    }
}

/// As an S-expression, with each statement named by its place.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(self.root(), f)
    }
}

struct Generator {
    random: ChaCha8Rng,
    variables: usize,
    made: Vec<Statement>,
}

impl Generator {
    fn below(&mut self, end: usize) -> usize {
        self.random.next_u32() as usize % end
    }

    fn add(&mut self, statement: Statement) -> usize {
        self.made.push(statement);
        self.made.len() - 1
    }

    /// `parts` and `size` more statements, nested to the right.
    fn block(&mut self, mut parts: Vec<usize>, mut size: usize, depth: usize) -> usize {
        while size > 0 {
            let is_compound = depth < DEEPEST && size >= 3 && self.below(4) == 0;
            let inner =
                if is_compound { 2 + self.below(LONGEST_BODY.min(size - 1) - 1) } else { 0 };
            parts.push(self.statement(inner, depth + 1));
            size -= 1 + inner;
        }
        let chain = |rest, first| self.add(Statement::Sequence(first, rest));
        parts.into_iter().rev().reduce(chain).expect("a block is not empty")
    }

    /// A statement that holds `inner` others.
    fn statement(&mut self, inner: usize, depth: usize) -> usize {
        let statement = if inner == 0 {
            Statement::Assign { variable: self.below(self.variables), value: self.expression() }
        } else if self.below(2) == 0 {
            let (condition, size) = (self.expression(), 1 + self.below(inner - 1));
            let [then, otherwise] = [size, inner - size].map(|n| self.block(Vec::new(), n, depth));
            Statement::If { condition, then, otherwise }
        } else {
            Statement::While {
                condition: self.expression(),
                body: self.block(Vec::new(), inner, depth),
            }
        };
        self.add(statement)
    }

    fn expression(&mut self) -> String {
        let (variable, operator) = (self.below(self.variables), ["+", "-", "*"][self.below(3)]);
        match self.below(4) {
            0 => self.number(),
            1 => format!("(var v{variable})"),
            2 => format!("(binary {operator} (var v{variable}) {})", self.number()),
            _ => format!(
                "(binary {operator} (var v{variable}) (var v{}))",
                self.below(self.variables)
            ),
        }
    }

    fn number(&mut self) -> String {
        format!("(num {})", self.below(10))
    }
}
