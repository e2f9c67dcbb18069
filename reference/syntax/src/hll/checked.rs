//! A well-typed HLL model: names resolved, every expression typed, nothing unfolded.
//!
//! There are no coercion nodes. A scalar becomes nil for not fitting a type in four places only:
//! when a stream is read, against [`Stream::ty`]; in a `pre` with a type; as an index or argument,
//! against the mapping's domain; and as a pattern variable, against its sort.

use rug::Integer;

use super::operator::{Binary, Population, Quantifier, Signedness, Unary};
use super::types::{Label, Type};
use crate::Span;

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub streams: Vec<Stream>,
    /// The name of each [`Label`], with its namespaces.
    pub labels: Vec<String>,
    /// The name of each [`Variable`].
    pub variables: Vec<String>,
    /// These three are in source order, with namespaces in their place.
    pub outputs: Vec<Expr>,
    pub constraints: Vec<Constraint>,
    pub obligations: Vec<Expr>,
}

/// An index into [`Model::streams`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StreamId(pub u32);

/// An iterator, parameter, quantified variable or pattern variable. Each binder has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u32);

impl Model {
    pub fn stream(&self, id: StreamId) -> &Stream {
        &self.streams[id.0 as usize]
    }
}

/// A named stream. Constants are streams, and so is the temporary of an unfolding (§8.3).
#[derive(Clone, Debug)]
pub struct Stream {
    /// With its namespaces, as in `ns::x`.
    pub name: String,
    pub ty: Type,
    pub definition: Definition,
    /// It is neither defined nor used, and no input may have its type. So it takes no values.
    pub idle: bool,
    pub span: Span,
}

/// Each right-hand side has the stream's shape: `a[i] := e` is held as a lambda.
#[derive(Clone, Debug)]
pub enum Definition {
    /// Declared or implicit (§14.1).
    Input,
    Combinatorial(Expr),
    /// With no `initial`, the first value is the input `I(name)` (§14.6).
    Memory {
        initial: Option<Expr>,
        next: Expr,
    },
}

#[derive(Clone, Debug)]
pub struct Constraint {
    /// `I(e)`, which constrains step 0 only.
    pub initial: bool,
    pub expr: Expr,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// Every value of the expression is nil or of this type.
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Bool(bool),
    Int(Integer),
    Label(Label),
    Stream(StreamId),
    Variable(Variable),
    Unary(Unary, Box<Expr>),
    /// `((a op b) op c) ...`, flat so that its length is not depth.
    LeftChain(Box<Expr>, Vec<(Binary, Expr)>),
    /// `a op (b op (c ...))` for `->` and `^`, with two operands or more.
    RightChain(Binary, Vec<Expr>),
    /// `e : D`, where the domain is not `$items`.
    Member(Box<Expr>, Box<Domain>),
    If(Vec<(Expr, Expr)>, Box<Expr>),
    /// One variable for each domain of the mapping that is the expression's type.
    Lambda(Vec<Variable>, Box<Expr>),
    Access(Box<Expr>, Accessor),
    Next(Box<Expr>),
    /// With `typed`, the expression's type was written, and values must fit it.
    Pre {
        typed: bool,
        delayed: Box<Expr>,
        initial: Option<Box<Expr>>,
    },
    /// To a word of this many bits.
    Cast(Signedness, u32, Box<Expr>),
    /// The integer whose bits are this many elements of the array, from index 0.
    FromBits(Signedness, u32, Box<Expr>),
    /// The array of this many low bits.
    ToBits(u32, Box<Expr>),
    Population(Population, Vec<Expr>, Box<Expr>),
    With(Box<Expr>, Vec<Accessor>, Box<Expr>),
    Case(Vec<Expr>, Vec<Arm>),
    /// The domains lie outside the scope of all the variables.
    Quantified(Quantifier, Vec<Binding>, Box<Expr>),
    /// The default lies outside the scope of the variables.
    Select {
        bindings: Vec<Binding>,
        predicate: Box<Expr>,
        default: Option<Box<Expr>>,
    },
    /// One item for each field, or for each value of a mapping's first domain (§11). If the mapping
    /// has more domains, each item is a mapping over the rest.
    Collection(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub enum Accessor {
    /// A component of a tuple or a structure, by position.
    Field(usize),
    /// An element of an array or an entry of a function: one expression for each domain.
    Element(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub patterns: Vec<Pattern>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Bool(bool),
    Int(Integer),
    Label(Label),
    /// Any value of this sort. The variable stands for the inspected expression.
    Sort(Type, Option<Variable>),
    Any,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub variable: Variable,
    pub domain: Domain,
}

#[derive(Clone, Debug)]
pub enum Domain {
    Range(Expr, Expr),
    /// A finite scalar type.
    Type(Type),
    /// The elements of this mapping, which is a stream or a variable.
    Items(Expr),
}
