//! An HLL model as it is written (§3.2). Parentheses and the choice among synonyms are not kept.

use rug::Integer;

use super::operator::{Binary, Population, Quantifier, Signedness, Unary};
use crate::Span;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    pub sections: Vec<Section>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    pub items: Items,
    /// The heading.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Items {
    Constants(Vec<Constant>),
    Types(Vec<TypeDefinition>),
    Inputs(Vec<Declaration>),
    Declarations(Vec<Declaration>),
    Definitions(Vec<Definition>),
    Outputs(Vec<Expr>),
    Constraints(Vec<Constraint>),
    Obligations(Vec<Expr>),
    Namespaces(Vec<Namespace>),
}

/// An identifier. The quotes of a quoted one are part of its text (§3.6).
pub use crate::Identifier as Id;

/// `x`, `a::b::x` or `::a::x`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub absolute: bool,
    pub namespaces: Vec<Id>,
    pub id: Id,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Namespace {
    pub name: Id,
    pub body: Model,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constant {
    /// `bool` or `int`.
    pub ty: Type,
    pub name: Id,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeDefinition {
    pub kind: TypeDefinitionKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeDefinitionKind {
    /// `T a, b[3]`
    Named(Type, Vec<Name>),
    Enum {
        values: Vec<Id>,
        name: Id,
    },
    /// `sort S`
    Sort(Id),
    /// `sort {a, b} < S`
    SortValues {
        values: Vec<Id>,
        name: Id,
    },
    /// `sort A, B < S`
    Subsorts {
        subsorts: Vec<Path>,
        name: Id,
    },
}

/// A name being declared, such as `a[2, 3](bool)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub id: Id,
    pub suffixes: Vec<Suffix>,
    /// Written `I(name)`, which only an inputs section allows.
    pub initial: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Suffix {
    Dimensions(Vec<Expr>),
    Parameters(Vec<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeKind {
    Bool,
    Int,
    /// `int signed n`, where `n` is an identifier or a literal.
    Word(Signedness, Box<Expr>),
    Range(Box<Expr>, Box<Expr>),
    Tuple(Vec<Type>),
    Struct(Vec<(Id, Type)>),
    Array(Box<Type>, Vec<Expr>),
    Function(Vec<Type>, Box<Type>),
    Named(Path),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub ty: Option<Type>,
    pub names: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    /// Written `I(e)`.
    pub initial: bool,
    pub expr: Expr,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub kind: DefinitionKind,
    pub span: Span,
}

/// The forms of Definition 20.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    Combinatorial(Lhs, Expr),
    Initial(Lhs, Expr),
    Next(Lhs, Expr),
    Memory(Lhs, Expr, Expr),
    /// `a, _, b := e` with `None` for `_`. A lone `_` is the throw-away definition.
    Unfolding(Vec<Option<Id>>, Expr),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lhs {
    pub id: Id,
    pub formals: Vec<Formals>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formals {
    /// `[i, j]`
    Iterators(Vec<Id>),
    /// `(x, y)`
    Parameters(Vec<Id>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    Bool(bool),
    /// Never negative.
    Int(Integer),
    Path(Path),
    Unary(Unary, Box<Expr>),
    /// `a op b op c ...` with operators of one level of §3.5, which gives their associativity. A
    /// chain is flat, so its length is not depth. `$min(a, b)` and its like are chains of one link.
    Chain(Box<Expr>, Vec<(Binary, Expr)>),
    /// `e : D`
    Member(Box<Expr>, Box<Domain>),
    /// The conditions and branches of `if` and each `elif`, then the `else` branch.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    Lambda(Vec<Suffix>, Vec<Formals>, Box<Expr>),
    Access(Box<Expr>, Accessor),
    Next(Box<Expr>),
    Pre {
        ty: Option<Box<Type>>,
        delayed: Box<Expr>,
        initial: Option<Box<Expr>>,
    },
    Cast(Box<Type>, Box<Expr>),
    /// `bin2u(bits, n)` and `bin2s(bits, n)`
    FromBits(Signedness, Box<Expr>, Box<Expr>),
    /// `u2bin(e, n)` and `s2bin(e, n)`
    ToBits(Signedness, Box<Expr>, Box<Expr>),
    /// The Booleans, then the count.
    Population(Population, Vec<Expr>, Box<Expr>),
    With(Box<Expr>, Vec<Accessor>, Box<Expr>),
    Case(Vec<Expr>, Vec<Arm>),
    Quantified(Quantifier, Vec<Binding>, Box<Expr>),
    Select {
        bindings: Vec<Binding>,
        predicate: Box<Expr>,
        default: Option<Box<Expr>>,
    },
    /// Only as a right-hand side, inside a collection, or as the default of `SELECT`.
    Collection(Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Accessor {
    Field(Id),
    Position(Integer),
    Index(Vec<Expr>),
    Apply(Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    pub patterns: Vec<Pattern>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Value(Expr),
    /// `S x`, or `S _` with `None`.
    Sort(Path, Option<Id>),
    Any(Span),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub variable: Id,
    pub domain: Domain,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    /// `[a, b]`
    Range(Expr, Expr),
    /// `bool`, an integer type, or a type's name.
    Type(Type),
    /// `$items(a)`
    Items(Path),
}

impl Path {
    pub fn span(&self) -> Span {
        self.namespaces.first().unwrap_or(&self.id).span.to(self.id.span)
    }
}

impl std::fmt::Display for Path {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if self.absolute { "::" } else { "" })?;
        self.namespaces.iter().try_for_each(|namespace| write!(f, "{}::", namespace.text))?;
        f.write_str(&self.id.text)
    }
}

impl Pattern {
    pub fn span(&self) -> Span {
        match self {
            Pattern::Value(value) => value.span,
            Pattern::Sort(sort, name) => sort.span().to(name.as_ref().unwrap_or(&sort.id).span),
            Pattern::Any(span) => *span,
        }
    }
}

impl Formals {
    pub fn ids(&self) -> &[Id] {
        let (Formals::Iterators(ids) | Formals::Parameters(ids)) = self;
        ids
    }
}
