//! A well-typed specification. Its expressions are the report's *TypeCorExpr* (§3.1): overloading is
//! resolved, and the strict, collect and termination options stand where they take effect.

use std::collections::BTreeMap;

use rug::Integer;

use super::domains::{DomainId, Domains};
use super::operator::{Arithmetic, Test};
use crate::Span;
use crate::deep::Deep;

#[derive(Clone, Debug, Default)]
pub struct Specification {
    pub domains: Domains,
    pub auxiliaries: Vec<Auxiliary>,
    pub functions: Vec<SemanticFunction>,
    /// The grammar, gathered from the equations. A nonterminal with no production is a leaf.
    pub productions: Vec<Production>,
    /// For each nonterminal that has a cache, the domain of what is collected.
    pub collected: BTreeMap<DomainId, DomainId>,
    /// The name of each [`Variable`].
    pub variables: Vec<String>,
}

/// Each of these indexes the list of its name in the [`Specification`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AuxiliaryId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub usize);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ProductionId(pub usize);
/// Each binder has a variable of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub usize);

#[derive(Clone, Debug)]
pub struct Auxiliary {
    pub name: String,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct SemanticFunction {
    pub name: String,
    pub nonterminal: DomainId,
    /// A function domain, or the result's domain where there are no parameters.
    pub ty: DomainId,
    /// It gives a leaf's token as an integer, a Boolean or a value of an enumeration.
    pub external: bool,
    pub equations: BTreeMap<ProductionId, Expr>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub name: String,
    pub nonterminal: DomainId,
    pub children: Vec<DomainId>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// Equivalent domains have the same values, so a value may pass from one to another unchanged.
    /// So may a value of a base domain to a lifted or topped one.
    pub ty: DomainId,
    pub span: Span,
}

/// Operands are evaluated in the order of their fields.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Integer(Integer),
    Boolean(bool),
    /// A value of the enumeration that is the expression's type.
    String(usize),
    Nil,
    /// Of the expression's type.
    Bottom,
    Top,
    Current,
    Variable(Variable),
    /// The name of an enclosing `fix`. Each use evaluates that body again.
    Recur(Variable),
    /// Each use evaluates the function's body again.
    Auxiliary(AuxiliaryId),
    /// A child of the current node, by position.
    Child(usize),
    Meaning {
        function: FunctionId,
        child: usize,
    },
    Set(Vec<Expr>),
    Tuple(Vec<Expr>),
    Unary(Unary, Deep<Expr>),
    Binary(Binary, Deep<Expr>, Deep<Expr>),
    /// A static typecast to a lifted or topped domain. The value is unchanged, and no rule applies.
    Lift(Deep<Expr>),
    Lookup {
        store: Deep<Expr>,
        key: Deep<Expr>,
    },
    Update {
        store: Deep<Expr>,
        value: Deep<Expr>,
        key: Deep<Expr>,
    },
    Foreach {
        store: Deep<Expr>,
        variable: Variable,
        set: Deep<Expr>,
        value: Deep<Expr>,
        key: Deep<Expr>,
    },
    Lambda(Lambda),
    Conditional {
        condition: Deep<Expr>,
        then: Deep<Expr>,
        otherwise: Deep<Expr>,
    },
    Fix(Variable, Deep<Expr>),
    FixTest(FixTest),
    Let(Vec<(Variable, Expr)>, Deep<Expr>),
    /// Collects the value at the current node.
    Collect(Collect, Deep<Expr>),
    Parenthesized(Deep<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Minus,
    Not,
    Head,
    Tail,
    Null,
    /// The joins are in the expression's type.
    JoinSet,
    JoinStore,
    /// From 0.
    Project(usize),
    Is(DomainId),
    /// Into a union, with this tag.
    Inject(DomainId),
    Label,
    Cache,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Arithmetic(Arithmetic),
    And,
    Or,
    /// In the type of the left operand.
    Equal,
    In,
    Subset,
    Intersection,
    Difference,
    Cons,
    Append,
    /// In the expression's type, which is no function domain.
    Join,
    FunctionUnion,
    /// `left . right` applies `right` first.
    Compose,
    Apply,
}

#[derive(Clone, Debug)]
pub struct Lambda {
    pub variable: Variable,
    pub parameter: DomainId,
    pub strict: bool,
    /// The argument is collected, at the node of the equation that the lambda is in.
    pub collect: Option<Collect>,
    pub body: Deep<Expr>,
}

/// What is collected of a value (J33, J34).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Collect {
    /// From 0.
    pub component: Option<usize>,
    /// The set that holds it, and not the value itself.
    pub singleton: bool,
    /// The domain of the cache's entries.
    pub domain: DomainId,
}

/// The termination test of a fixed point, in front of its body (§4.5.13).
#[derive(Clone, Debug)]
pub struct FixTest {
    pub fix: Variable,
    pub test: Option<Test>,
    /// The variables of the lambdas after `fix`, with their domains. Empty unless they are tested.
    pub arguments: Vec<(Variable, DomainId)>,
    pub bound: Option<u64>,
    pub body: Deep<Expr>,
}
