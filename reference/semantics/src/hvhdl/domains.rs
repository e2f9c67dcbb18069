//! The semantic domains of §1.4: types, values, elaborated designs and design states.

use std::fmt;
use std::rc::Rc;

use lockstep_syntax::deeper;
use lockstep_syntax::hvhdl::checked::{self, Object, ObjectId};
use lockstep_syntax::hvhdl::shape::Scalar;
use rustc_hash::FxHashMap;

/// `bool`, `nat(n, m)` or `array(T, n, m)`. Its names and direction serve only to show a value.
pub type Type = lockstep_syntax::hvhdl::shape::Shape;

pub fn show_type(ty: &Type) -> String {
    match ty {
        Type::Boolean(_) => "bool".to_owned(),
        Type::Natural { low, high, .. } => format!("nat({low}, {high})"),
        Type::Array { element, low, high, .. } => {
            format!("array({}, {low}, {high})", deeper(|| show_type(element)))
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Boolean(bool),
    /// Negative only as an intermediate result.
    Natural(i64),
    Array(Vec<Value>),
}

impl Value {
    pub fn truth(&self) -> bool {
        let Value::Boolean(truth) = self else { unreachable!("expected a Boolean, found {self}") };
        *truth
    }

    pub fn number(&self) -> i64 {
        let Value::Natural(number) = self else { unreachable!("expected a natural, found {self}") };
        *number
    }

    pub fn elements(&self) -> &[Value] {
        let Value::Array(elements) = self else { unreachable!("expected an array, found {self}") };
        elements
    }

    /// `get_at`, once for each offset.
    pub fn at(&self, offsets: &[usize]) -> &Value {
        offsets.iter().fold(self, |array, &offset| &array.elements()[offset])
    }

    /// `set_at`, once for each offset.
    pub fn at_mut(&mut self, offsets: &[usize]) -> &mut Value {
        offsets.iter().fold(self, |array, &offset| match array {
            Value::Array(elements) => &mut elements[offset],
            _ => unreachable!("only an array is indexed"),
        })
    }

    pub fn reversed(&self) -> Value {
        Value::Array(self.elements().iter().rev().cloned().collect())
    }

    /// How many scalars it has. The elements of an array are all of one size.
    pub fn size(&self) -> u64 {
        match self {
            Value::Array(elements) => elements.len() as u64 * elements[0].size(),
            _ => 1,
        }
    }

    pub fn flatten(&self, scalars: &mut Vec<Scalar>) {
        match self {
            Value::Boolean(truth) => scalars.push((*truth).into()),
            Value::Natural(number) => {
                scalars.push(Scalar::try_from(*number).expect("a stored value is a natural"));
            }
            Value::Array(elements) => elements.iter().for_each(|element| element.flatten(scalars)),
        }
    }

    /// Replaces each scalar by the next one of `scalars`.
    pub fn overwrite(&mut self, scalars: &mut impl Iterator<Item = Scalar>) {
        let mut next = || scalars.next().expect("there is a scalar for each");
        match self {
            Value::Boolean(truth) => *truth = next() != 0,
            Value::Natural(number) => *number = next().into(),
            Value::Array(elements) => {
                elements.iter_mut().for_each(|element| element.overwrite(scalars))
            }
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Boolean(truth) => write!(f, "{truth}"),
            Value::Natural(number) => write!(f, "{number}"),
            Value::Array(elements) => {
                let shown: Vec<_> = elements.iter().map(Value::to_string).collect();
                write!(f, "({})", shown.join(", "))
            }
        }
    }
}

/// A position in the signal store of one design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SignalId(pub usize);

pub enum Binding {
    /// A generic, a constant, or the parameter of a generate statement.
    Constant(Type, Value),
    Signal(Type, SignalId),
}

/// What the identifiers of one region denote: a design, a copy of a generate statement, a process,
/// or the packages.
#[derive(Default)]
pub struct Scope {
    pub outer: Option<Rc<Scope>>,
    pub bindings: FxHashMap<ObjectId, Binding>,
    /// Such as `stages(2)`, for a copy of a generate statement.
    pub copy: Option<String>,
}

impl Scope {
    pub fn inside(outer: &Rc<Scope>) -> Self {
        Scope { outer: Some(outer.clone()), ..Scope::default() }
    }

    fn enclosing(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
    }

    pub fn get(&self, id: ObjectId) -> &Binding {
        let binding = self.enclosing().find_map(|scope| scope.bindings.get(&id));
        binding.expect("an object is elaborated before it is used")
    }

    pub fn signal(&self, id: ObjectId) -> (&Type, SignalId) {
        let Binding::Signal(ty, signal) = self.get(id) else { unreachable!("expected a signal") };
        (ty, *signal)
    }

    /// The name within its design of something that is declared here.
    pub fn qualified(&self, name: &str) -> String {
        let mut parts: Vec<_> =
            self.enclosing().filter_map(|scope| scope.copy.as_deref()).collect();
        parts.reverse();
        parts.push(name);
        parts.join(".")
    }
}

/// Λ: the variables of a process, and the parameters of the loops that are running.
pub type Variables = FxHashMap<ObjectId, (Rc<Type>, Value)>;

/// Δ. Generate statements are unfolded in it, and instances are not.
pub struct ElaboratedDesign<'p> {
    pub source: &'p checked::Design,
    /// The generics, the ports and what the architecture declares.
    pub scope: Rc<Scope>,
    /// `Ins`, `Outs` and `Sigs`, in the order of elaboration.
    pub signals: Vec<Signal<'p>>,
    /// `Ps` and `Comps`, with their statements.
    pub behavior: Vec<Behavior<'p>>,
}

pub struct Signal<'p> {
    pub object: &'p Object,
    pub ty: Type,
    /// The copy of a generate statement that declares it, if one does.
    pub generated_in: Option<Rc<Scope>>,
}

pub enum Behavior<'p> {
    Process(Process<'p>),
    Component(Component<'p>),
}

pub struct Process<'p> {
    pub source: &'p checked::Process,
    pub scope: Rc<Scope>,
    pub variables: Variables,
}

pub struct Component<'p> {
    pub source: &'p checked::Instance,
    /// Of the design around the instance.
    pub scope: Rc<Scope>,
    pub design: ElaboratedDesign<'p>,
    /// Its position in the component store.
    pub position: usize,
    /// How many signals of the design around it are elaborated before it.
    pub signals_before: usize,
}

impl<'p> ElaboratedDesign<'p> {
    pub fn components(&self) -> impl Iterator<Item = &Component<'p>> {
        self.behavior.iter().filter_map(|behavior| match behavior {
            Behavior::Component(component) => Some(component),
            Behavior::Process(_) => None,
        })
    }
}

/// σ. Its events are not stored: they are how it differs from the state before.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    pub signals: Vec<Value>,
    pub components: Vec<State>,
}
