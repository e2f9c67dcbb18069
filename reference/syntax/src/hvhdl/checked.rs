//! The abstract syntax of §1.3, with names resolved and nothing unfolded.
//!
//! Every premise of §1.5 that holds or fails whatever the generics are has been checked: names,
//! modes, base types, and which expressions are static. Bounds, lengths, the coverage of port maps
//! and drivers are left to elaboration. `proofs-notes/hvhdl/readings.md` lists those premises.
//!
//! The clock and the reset are not ports here. They have become [`Process::clocked`], edge blocks
//! and reset blocks. Arrays are in ascending order of index, whichever way they were declared.

use std::ops::Index;
use std::sync::Arc;

pub use super::tree::Direction;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Program {
    pub objects: Vec<Object>,
    /// The constants of the packages in use, each after those that it reads.
    pub constants: Vec<ObjectId>,
    /// The design store.
    pub designs: Vec<Design>,
    pub top: DesignId,
    /// The dimensioning function. Its actuals are literals.
    pub dimensioning: Vec<GenericAssociation>,
    /// The names of the top level's clock and reset ports.
    pub clock: Option<String>,
    pub reset: Option<Reset>,
}

#[derive(Clone, Debug)]
pub struct Reset {
    pub name: String,
    /// The level at which it resets.
    pub active: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ObjectId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DesignId(pub usize);

impl Index<ObjectId> for Program {
    type Output = Object;

    fn index(&self, id: ObjectId) -> &Object {
        &self.objects[id.0]
    }
}

impl Index<DesignId> for Program {
    type Output = Design;

    fn index(&self, id: DesignId) -> &Design {
        &self.designs[id.0]
    }
}

/// One declaration. Each instance of its design, and each pass of a generate statement around it,
/// has its own copy of what is declared.
#[derive(Clone, Debug)]
pub struct Object {
    /// In lower case.
    pub name: String,
    pub class: Class,
    /// A parameter has type `natural(0, NATMAX)`, or the whole of its enumeration.
    pub ty: Arc<Type>,
    /// A constant's value, a generic's default, or an initial value. Globally static.
    pub value: Option<Expr>,
    /// Whether any expression reads it.
    pub is_read: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Generic,
    Constant,
    GenerateParameter,
    Input,
    Output,
    Signal,
    Variable,
    LoopParameter,
}

impl Class {
    /// Whether elaboration fixes the object's value.
    pub fn is_static(self) -> bool {
        matches!(self, Class::Generic | Class::Constant | Class::GenerateParameter)
    }

    pub fn is_signal(self) -> bool {
        matches!(self, Class::Input | Class::Output | Class::Signal)
    }
}

/// A type indication τ. Its bounds are globally static.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Boolean(Spelling),
    /// An enumeration has the names of all its values, in lower case, from position 0.
    Natural {
        range: Range,
        names: Option<Arc<[String]>>,
    },
    /// The direction says only how a person writes the array.
    Array {
        element: Arc<Type>,
        indexes: Range,
        direction: Direction,
    },
}

/// The VHDL type that stands for `boolean`. The rules do not tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    Boolean,
    Bit,
    StdLogic,
}

/// From `low` to `high`, both included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: Expr,
    pub high: Expr,
}

#[derive(Clone, Debug)]
pub struct Design {
    pub entity: String,
    pub architecture: String,
    /// Of scalar types, with locally static bounds and defaults.
    pub generics: Vec<ObjectId>,
    /// Inputs and outputs, in the order of declaration.
    pub ports: Vec<ObjectId>,
    pub block: Block,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    /// Constants and signals, in the order of declaration.
    pub declarations: Vec<ObjectId>,
    /// `cs || cs || …`, and `null` if there are none.
    pub statements: Vec<Concurrent>,
}

#[derive(Clone, Debug)]
pub enum Concurrent {
    Process(Process),
    Instance(Instance),
    Generate(Generate),
}

#[derive(Clone, Debug)]
pub struct Process {
    pub label: Option<String>,
    /// Whether `clk` is in the sensitivity list.
    pub clocked: bool,
    /// Whether the reset is in the list, and the signals that are. No rule of §1.6 reads either.
    pub hears_reset: bool,
    pub sensitivity: Vec<Name>,
    /// Constants and variables, in the order of declaration.
    pub declarations: Vec<ObjectId>,
    pub body: Vec<Statement>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Generate {
    pub label: String,
    pub scheme: Scheme,
    pub block: Block,
    pub span: Span,
}

/// How many copies of a block there are. The expressions are globally static.
#[derive(Clone, Debug)]
pub enum Scheme {
    For { parameter: ObjectId, range: Range },
    If(Expr),
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub label: String,
    pub design: DesignId,
    /// No generic appears twice, and one that is missing has a default.
    pub generics: Vec<GenericAssociation>,
    pub inputs: Vec<InputAssociation>,
    pub outputs: Vec<OutputAssociation>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct GenericAssociation {
    pub formal: ObjectId,
    /// Globally static.
    pub actual: Expr,
}

/// A port of the instance, or one element of it.
#[derive(Clone, Debug)]
pub struct Formal {
    pub port: ObjectId,
    /// Globally static, in the design around the instance.
    pub index: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct InputAssociation {
    pub formal: Formal,
    pub actual: Expr,
}

#[derive(Clone, Debug)]
pub struct OutputAssociation {
    pub formal: Formal,
    /// A signal or an output port, with globally static indexes. `None` for `open`, and then the
    /// formal has no index.
    pub actual: Option<Name>,
    /// Formal and actual are arrays of opposite directions, so the first element of one is
    /// connected to the last of the other. Only the outermost dimension is turned.
    pub reversed: bool,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

/// A list of statements is `ss; ss; …`, and `null` if it is empty.
#[derive(Clone, Debug)]
pub enum StatementKind {
    SignalAssign {
        target: Name,
        value: Expr,
    },
    VariableAssign {
        target: Name,
        value: Expr,
    },
    /// `if (e₁) ss₁ (if (e₂) ss₂ (… otherwise))`. There is at least one arm.
    If {
        arms: Vec<Arm>,
        otherwise: Option<Vec<Statement>>,
    },
    /// With `downto`, from `high` down to `low`.
    For {
        parameter: ObjectId,
        range: Range,
        direction: Direction,
        body: Vec<Statement>,
    },
    Rising(Vec<Statement>),
    Falling(Vec<Statement>),
    Rst {
        reset: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Null,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub condition: Expr,
    pub body: Vec<Statement>,
}

/// `id`, `id(e)`, or `id(e)(e)…` into an array of arrays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub object: ObjectId,
    pub indexes: Vec<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// In `0..=NATMAX`.
    Natural(i64),
    Boolean(bool),
    /// Never an output port.
    Name(Name),
    /// True during `runinit` and false in every other phase: the reset, read as a value.
    Resetting,
    Parenthesized(Box<Expr>),
    /// Of a Boolean, or of each element of an array of Booleans.
    Not(Box<Expr>),
    /// Applied from the left. Every operand is evaluated.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// One element or more, in ascending order of index.
    Aggregate(Vec<Expr>),
    Fill(Box<Fill>),
    /// The array with its elements in the opposite order: a coercion between `to` and `downto`.
    /// Only the outermost dimension is turned.
    Reverse(Box<Expr>),
    /// A conversion to a subtype: the natural, which must be in the globally static range.
    Within(Box<Expr>, Box<Range>),
}

/// `(1 to 2 => a, others => b)`. Each expression is evaluated once, even if it fills nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fill {
    /// The indexes of the array. Globally static, as are those of `named`.
    pub indexes: Range,
    pub named: Vec<(Range, Expr)>,
    pub others: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// On Booleans, or element by element on two arrays of Booleans. The spelling is that of the
    /// operands, which matters to standard VHDL only.
    Logical(Connective, Spelling),
    /// On two values of any one type. Arrays of different lengths are unequal.
    Equal,
    NotEqual,
    /// This and those below take integers.
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Add,
    Subtract,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Xor,
    Nand,
    Nor,
    Xnor,
}

impl Statement {
    /// The lists of statements directly inside this one.
    pub fn bodies(&self) -> Vec<&[Statement]> {
        match &self.kind {
            StatementKind::If { arms, otherwise } => {
                arms.iter().map(|arm| &arm.body[..]).chain(otherwise.as_deref()).collect()
            }
            StatementKind::For { body, .. }
            | StatementKind::Rising(body)
            | StatementKind::Falling(body) => vec![body],
            StatementKind::Rst { reset, otherwise } => vec![reset, otherwise],
            _ => Vec::new(),
        }
    }

    /// The expressions of this statement, without those of the statements inside it.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::SignalAssign { target, value }
            | StatementKind::VariableAssign { target, value } => {
                target.indexes.iter().chain([value]).collect()
            }
            StatementKind::If { arms, .. } => arms.iter().map(|arm| &arm.condition).collect(),
            StatementKind::For { range, .. } => vec![&range.low, &range.high],
            _ => Vec::new(),
        }
    }

    /// Calls `visit` on each of the statements and on every one inside them, in source order.
    pub fn walk<'s>(statements: &'s [Statement], visit: &mut impl FnMut(&'s Statement)) {
        for statement in statements {
            visit(statement);
            for body in statement.bodies() {
                crate::deeper(|| Statement::walk(body, visit));
            }
        }
    }
}

impl Expr {
    /// The expression inside any parentheses around it.
    pub fn bare(&self) -> &Expr {
        let mut expr = self;
        while let ExprKind::Parenthesized(inner) = &expr.kind {
            expr = inner;
        }
        expr
    }

    /// Calls `visit` on every name that the expression reads.
    pub fn for_each_name<'e>(&'e self, mut visit: impl FnMut(&'e Name)) {
        self.walk(&mut |expr| {
            if let ExprKind::Name(name) = &expr.kind {
                visit(name);
            }
        });
    }

    /// Calls `visit` on each expression directly inside this one.
    pub fn for_each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        match &self.kind {
            ExprKind::Natural(_) | ExprKind::Boolean(_) | ExprKind::Resetting => {}
            ExprKind::Name(name) => name.indexes.iter().for_each(visit),
            ExprKind::Parenthesized(inner) | ExprKind::Not(inner) | ExprKind::Reverse(inner) => {
                visit(inner);
            }
            ExprKind::Chain(first, rest) => {
                visit(first);
                rest.iter().for_each(|(_, operand)| visit(operand));
            }
            ExprKind::Aggregate(elements) => elements.iter().for_each(visit),
            ExprKind::Fill(fill) => {
                let named = fill.named.iter().flat_map(|(at, value)| [&at.low, &at.high, value]);
                let whole = [&fill.indexes.low, &fill.indexes.high, &fill.others];
                named.chain(whole).for_each(visit);
            }
            ExprKind::Within(inner, range) => {
                [inner, &range.low, &range.high].into_iter().for_each(visit)
            }
        }
    }

    /// The expressions directly inside this one.
    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        match &mut self.kind {
            ExprKind::Natural(_) | ExprKind::Boolean(_) | ExprKind::Resetting => Vec::new(),
            ExprKind::Name(name) => name.indexes.iter_mut().collect(),
            ExprKind::Parenthesized(inner) | ExprKind::Not(inner) | ExprKind::Reverse(inner) => {
                vec![inner]
            }
            ExprKind::Chain(first, rest) => {
                [&mut **first].into_iter().chain(rest.iter_mut().map(|(_, it)| it)).collect()
            }
            ExprKind::Aggregate(elements) => elements.iter_mut().collect(),
            ExprKind::Fill(fill) => {
                let Fill { indexes, named, others } = &mut **fill;
                let named = named.iter_mut().flat_map(|(at, it)| [&mut at.low, &mut at.high, it]);
                named.chain([&mut indexes.low, &mut indexes.high, others]).collect()
            }
            ExprKind::Within(inner, range) => vec![inner, &mut range.low, &mut range.high],
        }
    }

    /// Calls `visit` on this expression and on every one inside it, outermost first.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        crate::deeper(|| self.for_each_child(|child| child.walk(visit)));
    }

    /// Whether the expression is globally static: it reads no signal, variable, loop parameter or
    /// reset.
    pub fn is_static(&self, objects: &[Object]) -> bool {
        let mut fixed = true;
        self.walk(&mut |expr| match &expr.kind {
            ExprKind::Name(name) => fixed &= objects[name.object.0].class.is_static(),
            ExprKind::Resetting => fixed = false,
            _ => {}
        });
        fixed
    }
}
