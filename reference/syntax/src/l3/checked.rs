//! The checked tree: a specification with every name resolved and every node typed.
//!
//! Statements are expressions of type `unit`. Overloading is resolved and sugar is gone: `when` is
//! an `if`, `nothing` is `()`, `var x` starts as `UNKNOWN`, and `Run` is an ordinary function.
//!
//! A chain of operators or of `else if` is as deep as it is long, whatever `Limit::Nesting` says,
//! so a walk over an [`Expr`] must go through [`deeper`].

use std::fmt;
use std::ops::Index;

use rug::Integer;

use super::primitive::Primitive;
pub use super::tree::{Predicate, Splitter};
use super::types::{RecordId, RegisterId, SumId, Type, Width, index};
use crate::{Span, deeper};

index!(GlobalId);
index!(ExceptionId);
index!(FunctionId);
index!(
    /// A variable of the enclosing function.
    LocalId
);

/// Tables that only grow, so an id stays good while the prompt adds declarations and phrases.
#[derive(Debug, Default)]
pub struct Program {
    /// Starts with [`SumId::ROUNDING`] and [`SumId::COMPARISON`].
    pub sums: Vec<Sum>,
    /// Starts with [`RecordId::FLAGS`].
    pub records: Vec<Record>,
    pub registers: Vec<Register>,
    pub globals: Vec<Global>,
    pub exceptions: Vec<Exception>,
    /// A function calls only earlier ones, and itself.
    pub functions: Vec<Function>,
}

/// §1.7. No named type is recursive, and none has a width variable.
#[derive(Debug)]
pub struct Sum {
    pub name: String,
    /// In the order of declaration. Never empty.
    pub constructors: Vec<Constructor>,
    /// Declared by `construct` with no arguments at all, and so open to casts.
    pub is_enumeration: bool,
}

#[derive(Debug)]
pub struct Constructor {
    pub name: String,
    pub argument: Option<Type>,
}

/// §1.8.
#[derive(Debug)]
pub struct Record {
    pub name: String,
    /// In the order of declaration. Never empty.
    pub fields: Vec<Field>,
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub ty: Type,
}

/// §1.9. A register holds all `width` bits, those that no field names too: `RAZ!`, `RAO!` and
/// `UNK!` only document them.
#[derive(Debug)]
pub struct Register {
    pub name: String,
    pub width: u32,
    /// In the order of declaration. No two share a bit.
    pub fields: Vec<RegisterField>,
}

#[derive(Debug)]
pub struct RegisterField {
    pub name: String,
    /// The field is the concatenation of these, the first being the most significant.
    pub ranges: Vec<BitRange>,
    /// `bool` if the field is one bit, and otherwise a bit-vector.
    pub ty: Type,
}

/// The bits from `high` down to `low`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitRange {
    pub high: u32,
    pub low: u32,
}

impl BitRange {
    pub fn width(self) -> u32 {
        self.high - self.low + 1
    }
}

/// §1.4.
#[derive(Debug)]
pub struct Global {
    pub name: String,
    pub ty: Type,
}

/// §1.11.4.
#[derive(Debug)]
pub struct Exception {
    /// Without the `#`.
    pub name: String,
    pub argument: Option<Type>,
}

/// A constant or operation (§1.12), half of a component (§1.13), an instruction's meaning (§1.15),
/// or a phrase to evaluate. Each takes one argument, which is `()` if the source gives it none.
#[derive(Debug)]
pub struct Function {
    /// `write'C` for the assignment to component `C`, and `dfn'I` for instruction `I`.
    pub name: String,
    pub span: Span,
    /// The names of the width variables, which [`Width::Variable`] indexes.
    pub widths: Vec<String>,
    /// Matches any argument.
    pub parameter: Pattern,
    /// Parameters included. Each binding in the source has its own, so none is shadowed.
    pub locals: Vec<Local>,
    /// Its type is the function's result type.
    pub body: Expr,
}

#[derive(Debug)]
pub struct Local {
    pub name: String,
    pub ty: Type,
    pub is_mutable: bool,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

/// Operands are evaluated left to right, in the order of the fields.
#[derive(Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// `UNKNOWN`, or `UNKNOWN(e)`, which evaluates `e` first.
    Unknown(Option<Box<Expr>>),
    Local(LocalId),
    Global(GlobalId),
    /// A width variable, as a `nat`.
    Width(usize),
    /// Two or more items. If the last is itself a tuple, it supplies all remaining components.
    Tuple(Vec<Expr>),
    /// `list { ... }`, and `Nil`.
    List(Vec<Expr>),
    Set(Vec<Expr>),
    /// `None`, or `Some(e)`.
    Option(Option<Box<Expr>>),
    /// An index into the constructors of the node's type.
    Construct(usize, Option<Box<Expr>>),
    /// Has exactly as many operands as the primitive takes.
    Primitive(Primitive, Vec<Expr>),
    /// Evaluates its right operand only if it has to (§A.2).
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    /// `[e]`, from the operand's type to the node's (Tables 1 to 7).
    Cast(Box<Expr>),
    /// §A.7.
    Split(Splitter, Predicate, Box<Expr>),
    /// Also the reading of a component.
    Call(Box<Call>),
    /// A map, and a key.
    Lookup(Box<Expr>, Box<Expr>),
    /// A record, and an index into its fields.
    Field(Box<Expr>, usize),
    /// A register, and an index into its fields.
    RegisterField(Box<Expr>, usize),
    /// `&r`: the bit-vector of a register.
    RegisterBits(Box<Expr>),
    /// `R(w)`: the register of the node's type that has these bits.
    Register(Box<Expr>),
    Raise(ExceptionId, Option<Box<Expr>>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// The arms need not cover every value.
    Match(Box<Expr>, Vec<Arm>),
    /// Statements, and then the result.
    Block(Vec<Statement>, Box<Expr>),
    /// Evaluates the place's own operands, from its root outwards; reads the root, if just a part
    /// of it changes; evaluates the value; and writes the root.
    Assign(Box<Place>, Box<Expr>),
    /// Counts up or down, both bounds included (§1.11.3).
    For {
        index: LocalId,
        from: Box<Expr>,
        to: Box<Expr>,
        body: Box<Expr>,
    },
    Foreach {
        element: LocalId,
        list: Box<Expr>,
        body: Box<Expr>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Char(u8),
    /// A `nat`, an `int` or a bit-vector, as the node's type says. Only an `int` is negative. A
    /// bit-vector fits a fixed width; at a variable width it is taken modulo 2 to that width.
    Number(Integer),
    String(Vec<u8>),
    /// The most significant bit first.
    BitString(Vec<bool>),
}

#[derive(Debug)]
pub struct Call {
    pub function: FunctionId,
    /// A value for each of the callee's width variables, which meets its constraints. A recursive
    /// call passes the function's own variables.
    pub widths: Vec<Width>,
    pub argument: Expr,
}

#[derive(Debug)]
pub enum Statement {
    /// The pattern matches any value: it is made of variables, wildcards, tuples and bit patterns
    /// without literals.
    Let(Pattern, Expr),
    Var(LocalId, Expr),
    /// An expression of type `unit`.
    Do(Expr),
}

/// What stands left of `<-`. No deeper than `Limit::Nesting`.
#[derive(Debug)]
pub struct Place {
    pub kind: PlaceKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Debug)]
pub enum PlaceKind {
    Local(LocalId),
    Global(GlobalId),
    /// `write` takes the widths of `read`, and the tuple of the value and then `read`'s argument.
    /// `read` is called only if just a part of the component is assigned.
    Component {
        read: Call,
        write: FunctionId,
    },
    /// A map, and a key.
    Entry(Box<Place>, Expr),
    Field(Box<Place>, usize),
    RegisterField(Box<Place>, usize),
    /// `&r`.
    RegisterBits(Box<Place>),
    /// `R(w)`: a bit-vector, seen as a register.
    Register(Box<Place>),
    /// `x<i>`, of a bit-vector or a bit-string.
    Bit(Box<Place>, Expr),
    /// `x<high:low>`, of a bit-vector or a bit-string.
    Slice {
        whole: Box<Place>,
        high: Expr,
        low: Expr,
    },
}

#[derive(Debug)]
pub struct Arm {
    /// Alternatives, joined by `or` and tried in order. Each binds the same locals.
    pub patterns: Vec<Pattern>,
    /// The local that is `GOOD_MATCH`: whether, in the pattern that matched, every
    /// [`SegmentKind::Expected`] has the expected bits.
    pub good_match: Option<LocalId>,
    pub body: Expr,
}

/// §1.11.7. No deeper than `Limit::Nesting`.
#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Debug)]
pub enum PatternKind {
    Wildcard,
    Bind(LocalId),
    Literal(Literal),
    /// Matches the value of `UNKNOWN`, at an equality type.
    Unknown,
    /// Two or more items. The last matches all remaining components, as a tuple if need be.
    Tuple(Vec<Pattern>),
    /// The first elements of a list, and a pattern for the rest. With none, the rest is empty.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    Option(Option<Box<Pattern>>),
    /// An index into the constructors of the pattern's type.
    Construct(usize, Option<Box<Pattern>>),
    /// The most significant segment first. Fixed widths add up to the pattern's own. If a variable
    /// width makes the sum wrong, matching is undefined, as the concatenation is (§A.5).
    Bits(Vec<Segment>),
}

#[derive(Debug)]
pub struct Segment {
    pub kind: SegmentKind,
    pub width: Width,
}

#[derive(Debug)]
pub enum SegmentKind {
    Wildcard,
    /// The local is a bit-vector, even of one bit.
    Bind(LocalId),
    /// Taken modulo 2 to the width, as [`Literal::Number`] is.
    Literal(Integer),
    /// Bracketed bits, which match anything but decide `GOOD_MATCH`.
    Expected(Integer),
}

impl Drop for Expr {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, ExprKind::Unknown(None));
        deeper(|| drop(kind));
    }
}

macro_rules! tables {
    ($($id:ty => $table:ident: $entry:ty,)*) => {$(
        impl Index<$id> for Program {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$table[id.0]
            }
        }
    )*};
}

tables! {
    SumId => sums: Sum,
    RecordId => records: Record,
    RegisterId => registers: Register,
    GlobalId => globals: Global,
    ExceptionId => exceptions: Exception,
    FunctionId => functions: Function,
}

impl Program {
    pub fn global_named(&self, name: &str) -> Option<GlobalId> {
        self.globals.iter().position(|global| global.name == name).map(GlobalId)
    }

    pub fn function_named(&self, name: &str) -> Option<FunctionId> {
        self.functions.iter().position(|function| function.name == name).map(FunctionId)
    }

    /// A type as it is written. `widths` names its width variables, if it has any.
    pub fn show<'a>(&'a self, ty: &'a Type, widths: &'a [String]) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| self.write_type(f, ty, widths))
    }

    fn write_type(&self, f: &mut fmt::Formatter<'_>, ty: &Type, widths: &[String]) -> fmt::Result {
        let operand = |f: &mut fmt::Formatter<'_>, ty: &Type| match ty {
            Type::Tuple(_) | Type::Map(..) => write!(f, "({})", self.show(ty, widths)),
            _ => self.write_type(f, ty, widths),
        };
        let product = |f: &mut fmt::Formatter<'_>, ty: &Type| {
            ty.components().iter().enumerate().try_for_each(|(index, component)| {
                f.write_str(if index == 0 { "" } else { " * " })?;
                operand(f, component)
            })
        };
        deeper(|| match ty {
            Type::Unit => f.write_str("unit"),
            Type::Bool => f.write_str("bool"),
            Type::Char => f.write_str("char"),
            Type::Nat => f.write_str("nat"),
            Type::Int => f.write_str("int"),
            Type::Bits(Width::Fixed(bits)) => write!(f, "bits({bits})"),
            Type::Bits(Width::Variable(index)) => {
                write!(f, "bits({})", widths.get(*index).map_or("?", String::as_str))
            }
            Type::Tuple(_) => product(f, ty),
            Type::List(_) if ty.is_string() => f.write_str("string"),
            Type::List(element) => operand(f, element).and(f.write_str(" list")),
            Type::Option(element) => operand(f, element).and(f.write_str(" option")),
            Type::Set(element) => operand(f, element).and(f.write_str(" set")),
            Type::Map(from, to) => product(f, from).and(f.write_str(" -> ")).and(product(f, to)),
            Type::Sum(id) => f.write_str(&self[*id].name),
            Type::Record(id) => f.write_str(&self[*id].name),
            Type::Register(id) => f.write_str(&self[*id].name),
        })
    }
}
