//! An elaborated design with its hierarchy flattened: scalar cells, and the statements over them.

use std::fmt;
use std::ops::Range;

use lockstep_syntax::hvhdl::checked::{Expr, Object, ObjectId, Process, Program, Type};
use lockstep_syntax::hvhdl::shape::{Scalar, Shape};
use lockstep_syntax::hvhdl::stimulus::InputPort;
use lockstep_syntax::hvhdl::trace::Column;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// From `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub fn length(self) -> usize {
        (self.high - self.low + 1).max(0) as usize
    }

    pub fn contains(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}", self.low, self.high)
    }
}

/// The length of a value in each dimension, outermost first. A scalar has none.
pub type Lengths = SmallVec<usize, 2>;

/// The number of scalars in a value of these lengths.
pub fn scalars(lengths: impl IntoIterator<Item = usize>) -> usize {
    lengths.into_iter().fold(1, usize::saturating_mul)
}

/// One copy of a declared object. Its scalars are consecutive cells, in ascending order of index.
#[derive(Clone, Debug)]
pub struct Declared<'p> {
    pub object: &'p Object,
    pub scope: ScopeId,
    pub first: usize,
    /// Outermost first.
    pub dimensions: SmallVec<Bounds, 1>,
    /// The range of each scalar.
    pub range: Bounds,
}

impl Declared<'_> {
    /// The lengths of what is left after that many indexes.
    pub fn lengths(&self, indexes: usize) -> Lengths {
        self.dimensions[indexes..].iter().map(|bounds| bounds.length()).collect()
    }

    pub fn cells(&self) -> Range<usize> {
        self.first..self.first + scalars(self.lengths(0))
    }

    fn shape(&self) -> Shape {
        let (mut ty, mut directions) = (&*self.object.ty, Vec::new());
        let leaf = loop {
            match ty {
                Type::Boolean(spelling) => break Shape::Boolean(*spelling),
                Type::Natural { names, .. } => {
                    let (low, high) = (self.range.low as Scalar, self.range.high as Scalar);
                    break Shape::Natural { low, high, names: names.clone() };
                }
                Type::Array { element, direction, .. } => {
                    directions.push(*direction);
                    ty = element;
                }
            }
        };
        self.dimensions.iter().zip(directions).rfold(leaf, |element, (bounds, direction)| {
            let (low, high) = (bounds.low as Scalar, bounds.high as Scalar);
            Shape::Array { element: Box::new(element), low, high, direction }
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DeclaredId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(pub usize);

/// The packages, the top level, an instance, or a copy of a generate statement's block.
#[derive(Clone, Debug)]
pub struct Scope<'p> {
    /// The scope whose names are visible here too.
    pub outer: Option<ScopeId>,
    /// Where it stands in the hierarchy, unless it is the top level or the packages.
    pub place: Option<Place<'p>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Place<'p> {
    pub parent: ScopeId,
    pub label: &'p str,
    /// The parameter of a `for … generate`.
    pub copy: Option<i64>,
}

/// What gives a cell its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// It keeps its default, or it is a variable.
    Nothing,
    /// The stimulus.
    Environment,
    /// A process or an input association.
    Statement,
    /// That cell of an instance's output port, which always comes later.
    OutputPort(usize),
}

/// Something that runs in a phase.
#[derive(Clone, Debug)]
pub enum Unit<'p> {
    Process(&'p Process),
    /// It comes before the units of its instance.
    InputAssociation {
        port: DeclaredId,
        first: usize,
        actual: &'p Expr,
    },
}

#[derive(Debug)]
pub struct Netlist<'p> {
    pub program: &'p Program,
    pub scopes: Vec<Scope<'p>>,
    pub names: FxHashMap<(ScopeId, ObjectId), DeclaredId>,
    pub declared: Vec<Declared<'p>>,
    /// For each cell, its value in the default state.
    pub defaults: Vec<Scalar>,
    pub drivers: Vec<Driver>,
    /// In source order.
    pub units: Vec<(ScopeId, Unit<'p>)>,
    /// The top level's input ports, and what the trace shows.
    pub inputs: Vec<DeclaredId>,
    pub shown: Vec<DeclaredId>,
}

impl<'p> std::ops::Index<DeclaredId> for Netlist<'p> {
    type Output = Declared<'p>;

    fn index(&self, id: DeclaredId) -> &Declared<'p> {
        &self.declared[id.0]
    }
}

impl Netlist<'_> {
    /// The copy of an object that a scope sees.
    pub fn find(&self, scope: ScopeId, object: ObjectId) -> DeclaredId {
        std::iter::successors(Some(scope), |scope| self.scopes[scope.0].outer)
            .find_map(|scope| self.names.get(&(scope, object)).copied())
            .expect("an object is elaborated before it is used")
    }

    /// Such as `stages(2).adder`. It is empty for the top level.
    pub fn path(&self, scope: ScopeId) -> String {
        let place = |scope: ScopeId| self.scopes[scope.0].place;
        let places = std::iter::successors(place(scope), |inner| place(inner.parent));
        let mut steps: Vec<String> = places
            .map(|it| it.copy.map_or(it.label.to_owned(), |copy| format!("{}({copy})", it.label)))
            .collect();
        steps.reverse();
        steps.join(".")
    }

    pub fn name(&self, id: DeclaredId) -> String {
        let (path, name) = (self.path(self[id].scope), &self[id].object.name);
        if path.is_empty() { name.clone() } else { format!("{path}.{name}") }
    }

    pub fn columns(&self) -> Vec<Column> {
        self.shown
            .iter()
            .map(|&id| Column { name: self.name(id), shape: self[id].shape() })
            .collect()
    }

    pub fn input_ports(&self) -> Vec<InputPort> {
        let ports = self.inputs.iter().map(|&id| &self[id]).map(|port| InputPort {
            name: port.object.name.clone(),
            shape: port.shape(),
            default: self.defaults[port.cells()].to_vec(),
            needed: port.object.is_read && port.object.value.is_none(),
        });
        ports.collect()
    }
}
