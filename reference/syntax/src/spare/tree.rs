//! A SPARE specification as it is written (Appendix 1).

use rug::Integer;

use super::operator::{Arithmetic, Infix, Prefix, Test};
use crate::Span;
use crate::deep::Deep;

/// The items in source order. Each kind stands under its own heading, which may be repeated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Specification {
    pub items: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Domain(DomainDeclaration),
    Auxiliary(Auxiliary),
    Semantic(SemanticDeclaration),
    Equation(Equation),
}

/// An identifier, or the content of a string literal.
pub use crate::Identifier as Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DomainDeclaration {
    pub names: Vec<Name>,
    pub definition: DomainDefinition,
    /// The pairs `<below, above>` of `ordered by`. Empty where there is no such option.
    pub ordering: Vec<(Name, Name)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Boolean,
    Integer,
    Syntactic,
    Label,
}

impl Primitive {
    pub const ALL: [Primitive; 4] =
        [Primitive::Boolean, Primitive::Integer, Primitive::Syntactic, Primitive::Label];

    pub fn text(self) -> &'static str {
        match self {
            Primitive::Boolean => "boolean",
            Primitive::Integer => "integer",
            Primitive::Syntactic => "syntactic",
            Primitive::Label => "label",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DomainDefinition {
    Primitive(Primitive),
    Enumeration(Vec<Name>),
    Lifted(Name),
    Topped(Name),
    Product(Vec<Name>),
    Union(Vec<Name>),
    Powerset(Name),
    List(Name),
    Store { key: Name, value: Name },
    Function { parameters: Vec<Name>, result: Name },
}

/// A domain's name here may carry a numeric suffix, which tells its occurrences apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Name,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub strict: bool,
    pub domain: Name,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Auxiliary {
    pub name: Name,
    pub signature: Signature,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SemanticDeclaration {
    pub name: Name,
    pub nonterminal: Name,
    pub signature: Signature,
    pub collect: Option<Collect>,
    /// The function gives a leaf's token, and has no equations.
    pub external: bool,
}

/// `collect [powerset of] D [^ n]`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Collect {
    pub powerset: bool,
    pub domain: Name,
    /// From 1.
    pub component: Option<usize>,
}

/// `F[[production Child ...]] = body`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    pub function: Name,
    pub production: Name,
    pub children: Vec<Name>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// Never negative.
    Integer(Integer),
    Boolean(bool),
    String(String),
    Nil,
    Bottom,
    Top,
    /// `bottom[]`
    EmptySet,
    /// `$`
    Current,
    /// A variable, an auxiliary function, or the domain of a typecast.
    Name(Name),
    /// `[[Child]]`
    Child(Name),
    /// `F[[Child]]`
    Meaning {
        function: Name,
        child: Name,
    },
    Set(Vec<Expr>),
    /// Two components or more.
    Tuple(Vec<Expr>),
    Prefix(Prefix, Deep<Expr>),
    Arithmetic(Arithmetic, Deep<Expr>, Deep<Expr>),
    Infix(Infix, Deep<Expr>, Deep<Expr>),
    /// `e ^ n`, from 1.
    Project(Deep<Expr>, usize),
    Is(Deep<Expr>, Name),
    /// `v'label`
    Label(Deep<Expr>),
    /// `v'cache`
    Cache(Deep<Expr>),
    Lookup {
        store: Deep<Expr>,
        key: Deep<Expr>,
    },
    /// `s[v / k]`, or with `each`, `s[foreach x in set do v / k]`.
    Update {
        store: Deep<Expr>,
        each: Option<(Name, Deep<Expr>)>,
        value: Deep<Expr>,
        key: Deep<Expr>,
    },
    Lambda(Name, Deep<Expr>),
    /// Also the typecast `D e`, which only the checker can tell from an application.
    Apply(Deep<Expr>, Deep<Expr>),
    Conditional {
        condition: Deep<Expr>,
        then: Deep<Expr>,
        otherwise: Deep<Expr>,
    },
    Fix {
        test: Option<Test>,
        bound: Option<u64>,
        name: Name,
        body: Deep<Expr>,
    },
    Let(Vec<(Name, Expr)>, Deep<Expr>),
    /// Parentheses have rules of their own, so they are kept. The printer adds any that are missing.
    Parenthesized(Deep<Expr>),
}
