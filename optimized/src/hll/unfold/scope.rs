//! What the variables around an expression stand for, and the paths to its components.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use lockstep_syntax::hll::checked::{Expr, Variable};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Limit, Limits, Stop, deeper};
use smallvec::SmallVec;

use crate::hll::scalars::{Key, ScalarId};
use crate::hll::value::{Code, Point, Value, Values};

/// The way down to a scalar component, with one key for each field, index or argument.
pub type Path = SmallVec<Key, 4>;

/// An expression, identified by its place in the model.
#[derive(Clone, Copy)]
pub struct Site<'m>(pub &'m Expr);

impl PartialEq for Site<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Site<'_> {}

impl Hash for Site<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

/// A scalar expression that was unfolded once for all its uses.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shared {
    /// It depends on nothing.
    Constant(Value),
    Scalar(ScalarId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Meaning<'m> {
    /// An iterator, a parameter, or a variable over a range or type.
    Key(Key),
    /// A variable over `$items`: the stream of this element.
    Element(Site<'m>, Point),
    /// A pattern variable: the stream of the inspected expression.
    Inspected(Shared),
}

pub type Bindings<'m> = Rc<[(Variable, Meaning<'m>)]>;

#[derive(Clone, Default)]
pub struct Scope<'m> {
    pub bindings: Bindings<'m>,
    /// How many parameters the scalar and the terms around have.
    pub parameters: u32,
    /// How many `X` are around, within the scalar.
    pub ahead: i32,
}

impl<'m> Scope<'m> {
    pub fn meaning(&self, variable: Variable) -> &Meaning<'m> {
        let binding = self.bindings.iter().rfind(|(bound, _)| *bound == variable);
        &binding.expect("a checked variable is bound").1
    }

    pub fn binding(&self, more: impl Iterator<Item = (Variable, Meaning<'m>)>) -> Self {
        Scope { bindings: self.bindings.iter().cloned().chain(more).collect(), ..*self }
    }

    /// The scope under a term that adds `count` parameters.
    pub fn widened(&self, count: usize) -> Self {
        Scope { parameters: self.parameters + count as u32, ..self.clone() }
    }

    /// The scope for a scalar of its own. It has the parameters up to the last that is in use.
    pub fn detached(&self, path: &[Key]) -> Self {
        let bound = self.bindings.iter().filter_map(|(_, meaning)| match meaning {
            Meaning::Key(key) => Some(key),
            _ => None,
        });
        let parameters = bound.chain(path).filter_map(parameter).max().map_or(0, |last| last + 1);
        Scope { bindings: self.bindings.clone(), parameters, ahead: 0 }
    }
}

pub fn parameter(key: &Key) -> Option<u32> {
    match key {
        Key::Known(_) => None,
        Key::Parameter(position) => Some(*position),
    }
}

pub fn field(position: usize) -> Key {
    Key::Known(Code::Small(position as i64))
}

pub fn position(field: &Key) -> usize {
    match field {
        Key::Known(Code::Small(position)) => *position as usize,
        _ => unreachable!("a field is known"),
    }
}

pub fn joined(front: impl IntoIterator<Item = Key>, rest: &[Key]) -> Path {
    front.into_iter().chain(rest.iter().cloned()).collect()
}

pub fn domains(mapping: &Type) -> &[Type] {
    &mapping.mapping().expect("only a mapping has elements").domains
}

/// Follows the first field or element of a path. Gives its type, and how many keys it took.
fn step_down<'t>(ty: &'t Type, path: &[Key]) -> (&'t Type, usize) {
    match ty {
        Type::Tuple(types) => (&types[position(&path[0])], 1),
        Type::Struct(fields) => (&fields[position(&path[0])].ty, 1),
        Type::Array(mapping) | Type::Function(mapping) => (&mapping.element, mapping.domains.len()),
        _ => unreachable!("a path goes on below a scalar"),
    }
}

/// The type of the component at the end of a path.
pub fn component<'t>(mut ty: &'t Type, mut path: &[Key]) -> &'t Type {
    while !path.is_empty() {
        let (inner, taken) = step_down(ty, path);
        (ty, path) = (inner, &path[taken..]);
    }
    ty
}

/// The domain of the key at this place in a path, which is an index or an argument.
pub fn domain_at<'t>(mut ty: &'t Type, mut path: &[Key], mut place: usize) -> &'t Type {
    loop {
        let (inner, taken) = step_down(ty, path);
        if place < taken {
            return &domains(ty)[place];
        }
        (ty, path, place) = (inner, &path[taken..], place - taken);
    }
}

/// Visits the path to each scalar component of a type of finite domain, in order (§6.12).
pub fn each_path(
    ty: &Type,
    limits: &Limits,
    visit: &mut dyn FnMut(&[Key]) -> Result<(), Stop>,
) -> Result<(), Stop> {
    // A first walk only counts, so that a type that is too large is refused before any work.
    Walk { limits, path: Path::new(), ends: 0, visit: &mut |_| Ok(()) }.descend(&[], ty)?;
    Walk { limits, path: Path::new(), ends: 0, visit }.descend(&[], ty)
}

struct Walk<'w> {
    limits: &'w Limits,
    path: Path,
    /// The scalars so far, and the empty mappings, which take room in a result too.
    ends: u64,
    visit: &'w mut dyn FnMut(&[Key]) -> Result<(), Stop>,
}

impl Walk<'_> {
    /// Goes through the domains that are left of a mapping, and then into its element.
    fn descend(&mut self, domains: &[Type], ty: &Type) -> Result<(), Stop> {
        if let [domain, rest @ ..] = domains {
            let values = Values::of(domain);
            self.limits.check(Limit::Scalars, values.count())?;
            self.count(values.count() == 0)?;
            values.iter().try_for_each(|code| self.below(Key::Known(code), rest, ty))
        } else if let Some(mapping) = ty.mapping() {
            self.descend(&mapping.domains, &mapping.element)
        } else if ty.is_scalar() {
            self.count(true)?;
            (self.visit)(&self.path)
        } else {
            let mut fields = ty.fields().into_iter().enumerate();
            fields.try_for_each(|(position, ty)| self.below(field(position), &[], ty))
        }
    }

    fn below(&mut self, key: Key, domains: &[Type], ty: &Type) -> Result<(), Stop> {
        self.path.push(key);
        deeper(|| self.descend(domains, ty))?;
        self.path.pop();
        Ok(())
    }

    fn count(&mut self, is_end: bool) -> Result<(), Stop> {
        self.ends += u64::from(is_end);
        self.limits.check(Limit::Scalars, self.ends)
    }
}
