//! A model of scalar streams, written down in HLL and as straight-line C at once.

use std::ops::{BitAnd, BitOr, BitXor, Not};

/// The C is cut into functions of this many statements. As one function it runs no faster, and the
/// time that gcc takes grows far faster than the model.
const FUNCTION_STATEMENTS: usize = 250;

/// The same model in both languages. The C is completed by `driver.c`.
pub struct Sources {
    pub hll: String,
    pub c: String,
}

#[derive(Clone)]
pub struct Expr {
    hll: String,
    c: String,
}

impl Expr {
    /// A name or a literal, which both languages spell alike.
    pub fn atom(text: impl ToString) -> Expr {
        Expr { hll: text.to_string(), c: text.to_string() }
    }

    fn infix(self, in_hll: &str, in_c: &str, other: Expr) -> Expr {
        let hll = format!("({} {in_hll} {})", self.hll, other.hll);
        Expr { hll, c: format!("({} {in_c} {})", self.c, other.c) }
    }

    pub fn equals(self, other: Expr) -> Expr {
        self.infix("=", "==", other)
    }

    pub fn below(self, bound: u32) -> Expr {
        self.infix("<", "<", Expr::atom(bound))
    }

    pub fn successor(self) -> Expr {
        self.infix("+", "+", Expr::atom(1))
    }

    pub fn choose(self, then: Expr, otherwise: Expr) -> Expr {
        let hll = format!("(if {} then {} else {})", self.hll, then.hll, otherwise.hll);
        Expr { hll, c: format!("({} ? {} : {})", self.c, then.c, otherwise.c) }
    }

    pub fn all(parts: impl IntoIterator<Item = Expr>) -> Expr {
        parts.into_iter().reduce(Expr::bitand).unwrap_or(Expr::atom(true))
    }

    pub fn any(parts: impl IntoIterator<Item = Expr>) -> Expr {
        parts.into_iter().reduce(Expr::bitor).unwrap_or(Expr::atom(false))
    }
}

/// C gets the operators that do not branch, since a branch on random inputs is mispredicted.
macro_rules! connectives {
    ($($name:ident $method:ident $in_hll:literal $in_c:literal),*) => {$(
        impl $name for Expr {
            type Output = Expr;

            fn $method(self, other: Expr) -> Expr {
                self.infix($in_hll, $in_c, other)
            }
        }
    )*};
}

connectives!(BitAnd bitand "&" "&", BitOr bitor "#" "|", BitXor bitxor "#!" "^");

impl Not for Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        Expr { hll: format!("(~{})", self.hll), c: format!("({} ^ 1)", self.c) }
    }
}

#[derive(Clone, Copy)]
pub enum Type {
    Bool,
    /// From 0 up to this.
    UpTo(u8),
}

impl Type {
    fn declaration(self, name: &Expr) -> String {
        match self {
            Type::Bool => format!("  bool {};\n", name.hll),
            Type::UpTo(most) => format!("  int [0, {most}] {};\n", name.hll),
        }
    }
}

/// A stream is defined before it is used, unless it is a memory.
#[derive(Default)]
pub struct Streams {
    inputs: String,
    declarations: String,
    definitions: String,
    outputs: Vec<Expr>,
    obligations: Vec<Expr>,
    input_table: Vec<String>,
    variables: String,
    statements: Vec<String>,
    /// The next value of each memory is computed before any is stored.
    stores: Vec<String>,
}

impl Streams {
    fn compute(&mut self, variable: &str, value: &str) {
        self.variables += &format!("static uint8_t {variable};\n");
        self.statements.push(format!("  {variable} = {value};\n"));
    }

    pub fn input(&mut self, name: &Expr, ty: Type) {
        let count = if let Type::UpTo(most) = ty { u32::from(most) + 1 } else { 2 };
        self.inputs += &ty.declaration(name);
        self.compute(&name.c, &format!("in[{}]", self.input_table.len()));
        self.input_table.push(format!("  {{\"{}\", 0, {count}}},\n", name.hll));
    }

    pub fn define(&mut self, name: &Expr, ty: Type, value: Expr) {
        self.declarations += &ty.declaration(name);
        self.definitions += &format!("  {} := {};\n", name.hll, value.hll);
        self.compute(&name.c, &value.c);
    }

    /// It starts from false or 0.
    pub fn memory(&mut self, name: &Expr, ty: Type, next: Expr) {
        let first = if let Type::Bool = ty { "false" } else { "0" };
        self.declarations += &ty.declaration(name);
        self.definitions += &format!("  {} := {first}, {};\n", name.hll, next.hll);
        self.variables += &format!("static uint8_t {};\n", name.c);
        self.compute(&format!("next_{}", name.c), &next.c);
        self.stores.push(format!("  {0} = next_{0};\n", name.c));
    }

    pub fn output(&mut self, value: Expr) {
        self.outputs.push(value);
    }

    pub fn obligation(&mut self, value: Expr) {
        self.obligations.push(value);
    }

    pub fn sources(self) -> Sources {
        Sources { hll: self.hll(), c: self.c() }
    }

    fn hll(&self) -> String {
        let Streams { inputs, declarations, definitions, .. } = self;
        let section = |items: &[Expr]| -> String {
            items.iter().map(|item| format!("  {};\n", item.hll)).collect()
        };
        let (outputs, obligations) = (section(&self.outputs), section(&self.obligations));
        format!(
            "Inputs:\n{inputs}Declarations:\n{declarations}Definitions:\n{definitions}\
             Outputs:\n{outputs}Proof Obligations:\n{obligations}"
        )
    }

    fn c(self) -> String {
        let observed = self.outputs.iter().chain(&self.obligations).enumerate();
        let results: Vec<_> =
            observed.map(|(at, it)| format!("  out[{at}] = {};\n", it.c)).collect();
        let (table, count) = (self.input_table.concat(), results.len());
        let (mut parts, mut calls) = (String::new(), String::new());
        let statements = [self.statements, results, self.stores].concat();
        for (number, part) in statements.chunks(FUNCTION_STATEMENTS).enumerate() {
            parts += &format!("FUNCTION(part{number}) {{\n{}}}\n", part.concat());
            calls += &format!("  part{number}(in, out);\n");
        }
        format!(
            "const struct input inputs[] = {{\n{table}}};\nenum {{ RESULTS = {count} }};\n\
             {}{parts}FUNCTION(step) {{\n{calls}}}\n",
            self.variables
        )
    }
}
