//! The items of all sections as one unordered pool (§4), with every name given its entity.
//!
//! The restrictions that need no types are checked as the pool is filled.

mod equations;
mod names;

use lockstep_syntax::hll::checked::StreamId;
use lockstep_syntax::hll::tree::{
    Constant, Constraint, Declaration, Definition, Expr, Formals, Items, Model, Path, Suffix, Type,
};
use lockstep_syntax::hll::types::Label;
use lockstep_syntax::{Span, Stop, deeper};

use super::scope::{ROOT, ScopeId, Scopes, TypeId};
use crate::Recorder;

pub struct Pool<'t> {
    pub scopes: Scopes<'t>,
    pub streams: Vec<Stream>,
    pub labels: Vec<LabelEntry>,
    pub types: Vec<NamedType<'t>>,
    pub constants: Vec<Declared<'t, Constant>>,
    pub inputs: Vec<Declared<'t, Declaration>>,
    pub declarations: Vec<Declared<'t, Declaration>>,
    pub equations: Vec<Equation<'t>>,
    pub outputs: Vec<Scoped<'t, Expr>>,
    pub constraints: Vec<Scoped<'t, Constraint>>,
    pub obligations: Vec<Scoped<'t, Expr>>,
}

/// An item, with the namespace that it is written in.
pub struct Scoped<'t, T> {
    pub scope: ScopeId,
    pub item: &'t T,
}

/// An item that declares consecutive streams, one for each of its names.
pub struct Declared<'t, T> {
    pub scope: ScopeId,
    pub item: &'t T,
    pub first: StreamId,
}

pub struct Stream {
    pub name: String,
    pub span: Span,
    pub origin: Origin,
    /// The equations that give its first value and its later ones (Definition 20).
    pub initial: Option<usize>,
    pub next: Option<usize>,
    /// Whether some expression names it.
    pub used: bool,
}

/// What brings a stream into being.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Constant,
    Input,
    /// `I(v)` among the inputs.
    InitialInput,
    Declaration,
    /// A definition, with no declaration.
    Definition,
    /// A use, with neither.
    Use,
}

pub struct LabelEntry {
    pub name: String,
    pub owner: TypeId,
}

pub struct NamedType<'t> {
    pub name: String,
    pub span: Span,
    pub scope: ScopeId,
    pub body: TypeBody<'t>,
}

pub enum TypeBody<'t> {
    Alias(&'t Type, &'t [Suffix]),
    Enum(Vec<Label>),
    /// All the contributions to the sort.
    Sort {
        values: Vec<Label>,
        subsorts: Vec<&'t Path>,
    },
}

/// A definition, once unfoldings are flattened (§8.3).
pub struct Equation<'t> {
    pub scope: ScopeId,
    pub span: Span,
    pub form: Form<'t>,
    /// The streams that its right-hand sides name.
    pub reads: Vec<StreamId>,
}

#[derive(Clone, Copy)]
pub struct Target<'t> {
    pub stream: StreamId,
    pub formals: &'t [Formals],
}

#[derive(Clone, Copy)]
pub enum Form<'t> {
    Combinatorial(Target<'t>, Source<'t>),
    Initial(Target<'t>, &'t Expr),
    Next(Target<'t>, &'t Expr),
    Memory(Target<'t>, &'t Expr, &'t Expr),
    ThrowAway(&'t Expr),
    /// The temporary of an unfolding into this many parts.
    Whole {
        stream: StreamId,
        rhs: &'t Expr,
        parts: usize,
    },
}

/// The right-hand side of a combinatorial definition.
#[derive(Clone, Copy)]
pub enum Source<'t> {
    Written(&'t Expr),
    /// An item of a collection that is unfolded.
    Item(&'t Expr),
    /// The element of a temporary that has `rank` elements before it.
    Part {
        whole: StreamId,
        rank: usize,
    },
}

/// A pool that is being filled.
struct Gatherer<'t, 'r> {
    pool: Pool<'t>,
    definitions: Vec<Scoped<'t, Definition>>,
    recorder: &'r mut Recorder,
}

impl<'t> Pool<'t> {
    pub fn gather(model: &'t Model, recorder: &mut Recorder) -> Result<Self, Stop> {
        let pool = Pool {
            scopes: Scopes::new(),
            streams: Vec::new(),
            labels: Vec::new(),
            types: Vec::new(),
            constants: Vec::new(),
            inputs: Vec::new(),
            declarations: Vec::new(),
            equations: Vec::new(),
            outputs: Vec::new(),
            constraints: Vec::new(),
            obligations: Vec::new(),
        };
        let mut gatherer = Gatherer { pool, definitions: Vec::new(), recorder };
        gatherer.sections(ROOT, model)?;
        gatherer.equations()?;
        gatherer.uses();
        Ok(gatherer.pool)
    }

    pub fn stream(&self, id: StreamId) -> &Stream {
        &self.streams[id.0 as usize]
    }

    /// The equation that gives all of a stream's values from those of the same step, if one does.
    pub fn combinatorial(&self, id: StreamId) -> Option<usize> {
        self.stream(id).next.filter(|&index| {
            matches!(self.equations[index].form, Form::Combinatorial(..) | Form::Whole { .. })
        })
    }
}

impl<'t> Gatherer<'t, '_> {
    fn sections(&mut self, scope: ScopeId, model: &'t Model) -> Result<(), Stop> {
        fn scoped<T>(scope: ScopeId, items: &[T]) -> impl Iterator<Item = Scoped<'_, T>> {
            items.iter().map(move |item| Scoped { scope, item })
        }
        for section in &model.sections {
            match &section.items {
                Items::Constants(items) => {
                    items.iter().try_for_each(|c| self.constant(scope, c))?
                }
                Items::Types(items) => items.iter().try_for_each(|t| self.named_type(scope, t))?,
                Items::Inputs(items) => {
                    let mut declared = self.declarations(scope, items, Origin::Input)?;
                    self.pool.inputs.append(&mut declared);
                }
                Items::Declarations(items) => {
                    let mut declared = self.declarations(scope, items, Origin::Declaration)?;
                    self.pool.declarations.append(&mut declared);
                }
                Items::Definitions(items) => self.definitions.extend(scoped(scope, items)),
                Items::Outputs(items) => self.pool.outputs.extend(scoped(scope, items)),
                Items::Constraints(items) => self.pool.constraints.extend(scoped(scope, items)),
                Items::Obligations(items) => self.pool.obligations.extend(scoped(scope, items)),
                Items::Namespaces(namespaces) => {
                    for namespace in namespaces {
                        let inner = self.pool.scopes.open(scope, &namespace.name);
                        deeper(|| self.sections(inner, &namespace.body))?;
                    }
                }
            }
        }
        Ok(())
    }
}
