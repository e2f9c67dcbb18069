//! A model as scalar streams: what unfolding gives, and all that the later stages see.
//!
//! Composites, binders and cases are gone. A generic entry of a function is one scalar with
//! parameters. A parameter holds a defined value, and is the same at every step.

use std::ops::Index;
use std::rc::Rc;

use lockstep_syntax::Span;
use lockstep_syntax::hll::checked::{Model, StreamId};
use lockstep_syntax::hll::codes;
use lockstep_syntax::hll::operator::{Binary, Quantifier, Signedness, Unary};
use rug::Integer;

use super::value::{Cause, Code, Value, Values};

#[derive(Debug, Default)]
pub struct Unfolded {
    pub scalars: Vec<Scalar>,
    pub terms: Vec<Term>,
    /// All that unfolding reached, which includes what a known value then made irrelevant.
    pub dependencies: Vec<Dependency>,
    /// The inputs that are needed.
    pub inputs: Vec<InputScalar>,
    /// Each component of the outputs, the constraints and the obligations, in that order.
    pub observed: Vec<Observed>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScalarId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(pub u32);

impl ScalarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Index<ScalarId> for Unfolded {
    type Output = Scalar;

    fn index(&self, id: ScalarId) -> &Scalar {
        &self.scalars[id.index()]
    }
}

impl Index<TermId> for Unfolded {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize]
    }
}

#[derive(Debug)]
pub struct Scalar {
    pub source: Source,
    pub span: Span,
    /// It is generic if it has any.
    pub parameters: u32,
    /// It is nil or one of these.
    pub values: Values,
    pub equation: Equation,
}

/// What a scalar is in the model.
#[derive(Clone, Debug)]
pub enum Source {
    Stream(StreamId, Rc<[Key]>),
    Pre,
    /// An expression that is observed, or has several uses. Causality looks through it.
    Expression,
}

/// One step of a path: a field's position, or one index or argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Known(Code),
    Parameter(u32),
}

#[derive(Debug)]
pub enum Equation {
    /// A position in [`Unfolded::inputs`].
    Input(usize),
    Combinatorial(Operand),
    Memory {
        initial: Operand,
        next: Operand,
    },
}

/// A component of an input, or of the initial input of a memory.
#[derive(Debug)]
pub struct InputScalar {
    pub stream: StreamId,
    pub path: Vec<Integer>,
}

#[derive(Clone, Copy, Debug)]
pub struct Observed {
    pub scalar: ScalarId,
    /// Which of the outputs, constraints and obligations it is a component of, counted through all.
    pub item: usize,
    /// It is a constraint `I(e)`, and so true after step 0.
    pub initial: bool,
}

impl Observed {
    pub fn applies(self, step: u64) -> bool {
        step == 0 || !self.initial
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Dependency {
    pub from: ScalarId,
    pub to: ScalarId,
    /// How many steps later `to` is needed.
    pub weight: i32,
    /// It is in the initial side of a memory, and so applies at step 0 only.
    pub initial: bool,
}

#[derive(Clone, Debug)]
pub enum Operand {
    Known(Value),
    /// The scalar's own parameters come first, then those of the terms around this one.
    Parameter(u32),
    /// A scalar with no parameters.
    Scalar(ScalarId),
    Term(TermId),
}

impl From<Code> for Operand {
    fn from(code: Code) -> Self {
        Operand::Known(Ok(code))
    }
}

impl From<Key> for Operand {
    fn from(key: Key) -> Self {
        match key {
            Key::Known(code) => code.into(),
            Key::Parameter(position) => Operand::Parameter(position),
        }
    }
}

#[derive(Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TermKind {
    /// A generic scalar, at the values of these parameters.
    Entry(ScalarId, Box<[u32]>),
    Next(Operand),
    Apply(Function, Operand),
    /// Never `->`.
    Binary(Binary, Operand, Operand),
    If(Operand, Operand, Operand),
    /// Nil if one of the list is, else the last operand.
    Guard(Box<[Operand]>, Operand),
    /// The same, and the list's values are further parameters of the last operand.
    Let(Box<[Operand]>, Operand),
    /// One entry for each point of the dimensions. Nil if an index is nil or outside its own.
    Table(Box<[Dimension]>, Box<[Operand]>),
    /// Each range gives the body one further parameter.
    Quantified(Quantifier, Box<[Bounds]>, Operand),
    /// Each range gives the candidates one further parameter. The last operand is the default.
    Select(Box<[Bounds]>, Box<[Candidate]>, Operand),
}

/// A strict function of one scalar.
#[derive(Debug)]
pub enum Function {
    Unary(Unary),
    Cast(Signedness, u32),
    Member(Values),
    /// The operand if it is one of these, else nil.
    Fit(Values, Cause),
}

#[derive(Debug)]
pub struct Dimension {
    pub index: Operand,
    pub values: Values,
}

#[derive(Debug)]
pub struct Bounds {
    pub low: Operand,
    pub high: Operand,
}

#[derive(Debug)]
pub struct Candidate {
    pub predicate: Operand,
    pub value: Operand,
}

impl Scalar {
    /// Whether a cycle through it breaks causality.
    pub fn is_concrete(&self) -> bool {
        self.parameters == 0 && !matches!(self.source, Source::Expression)
    }

    /// As it is written in the model. A generic entry has its function's name.
    pub fn name(&self, model: &Model) -> Option<String> {
        match &self.source {
            Source::Stream(id, path) => {
                let stream = model.stream(*id);
                let path = known_path(path).unwrap_or_default();
                Some(format!("{}{}", stream.name, codes::follow(model, &stream.ty, &path).1))
            }
            Source::Pre => Some("pre".to_owned()),
            Source::Expression => None,
        }
    }
}

/// The codes of a path that is not generic.
pub fn known_path(path: &[Key]) -> Option<Vec<Integer>> {
    let known = |key: &Key| match key {
        Key::Known(code) => Some(code.to_integer()),
        Key::Parameter(_) => None,
    };
    path.iter().map(known).collect()
}
