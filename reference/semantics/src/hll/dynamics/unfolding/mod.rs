//! Unfolds a model into scalars and their dependencies (§10.4, §15.1).
//!
//! The definition leaves it to each tool how far to look. `proofs-notes/hll/unfolding.md` fixes
//! that, and these files follow its table.

mod binders;
mod composites;
mod expression;

use indexmap::IndexMap;
use lockstep_syntax::hll::checked::{Definition, Expr, Model};
use lockstep_syntax::{Fuel, Limit, Limits, Span, Stop};
use rustc_hash::FxBuildHasher;

use super::causality::{self, Dependency, Side};
use super::depth::Depth;
use super::domain::{components, key_types, show_path, type_at};
use super::environment::Environment;
use super::history::Scalar;
use super::value::Value;
use crate::Recorder;

/// The value that a scalar has at every step, or `None` if it is not known.
type Known = Option<Value>;

/// A scalar that unfolding reached.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    Named(Scalar<Known>),
    /// The memory of a `pre`, by a number of its own.
    Pre(usize),
    /// The outputs, constraints and obligations together.
    Observed,
}

#[derive(Clone, Debug)]
struct Facts {
    /// Whether it is a generic entry, or a `pre` within one.
    generic: bool,
    /// How many `pre` it lies within, itself included.
    delays: u64,
    known: Known,
}

/// Where an expression is unfolded.
#[derive(Clone)]
struct Site<'m> {
    variables: Environment<'m, Known>,
    /// The scalar being defined, and the side of its definition.
    owner: usize,
    side: Side,
    /// The number of `X` around the expression.
    ahead: i64,
    depth: Depth,
}

impl<'m> Site<'m> {
    fn new(owner: usize, side: Side) -> Self {
        Site { variables: Environment::empty(), owner, side, ahead: 0, depth: Depth::default() }
    }

    fn with(&self, variables: Environment<'m, Known>) -> Self {
        Site { variables, ..*self }
    }
}

struct Unfolder<'m, 'r> {
    model: &'m Model,
    limits: &'m Limits,
    fuel: Fuel,
    recorder: &'r mut Recorder,
    nodes: IndexMap<Node, Facts, FxBuildHasher>,
    dependencies: Vec<Dependency>,
    /// The sides of memories and the bodies of generic entries. Nothing waits for their values.
    later: Vec<(&'m Expr, Vec<Known>, Site<'m>)>,
    inputs: Vec<Scalar>,
}

/// What a run needs to know of a causal model.
pub struct Unfolding {
    /// How many scalars a step shows.
    pub observed: u64,
    /// The scalars of inputs, and of memories with no initial side, that are needed.
    pub inputs: Vec<Scalar>,
    /// `None` if the past is needed through generic entries, which cannot be listed.
    pub state: Option<State>,
}

/// The scalars through which a step depends on earlier ones.
pub struct State {
    /// The named memories, and the scalars under a `pre`.
    pub scalars: Vec<Scalar>,
    /// How deeply `pre` is nested.
    pub delays: u64,
}

/// Unfolds all that is observed, and rejects the model unless it is causal.
pub fn unfold(model: &Model, limits: &Limits, recorder: &mut Recorder) -> Result<Unfolding, Stop> {
    let mut unfolder = Unfolder {
        model,
        limits,
        fuel: Fuel::new(limits),
        recorder,
        nodes: IndexMap::default(),
        dependencies: Vec::new(),
        later: Vec::new(),
        inputs: Vec::new(),
    };
    let facts = Facts { generic: false, delays: 0, known: None };
    let site = Site::new(unfolder.add(Node::Observed, facts)?, Side::Combinatorial);
    let mut observed = 0;
    let constraints = model.constraints.iter().map(|constraint| &constraint.expr);
    for expr in model.outputs.iter().chain(constraints).chain(&model.obligations) {
        let paths = components(&expr.ty, limits, &mut unfolder.fuel);
        for path in paths.map_err(|stop| stop.at(expr.span))? {
            unfolder.unfold(expr, &path, &site)?;
            observed += 1;
        }
    }
    while let Some((expr, path, site)) = unfolder.later.pop() {
        unfolder.unfold(expr, &path, &site)?;
    }
    unfolder.check_causality()?;
    Ok(Unfolding { observed, state: unfolder.state(), inputs: unfolder.inputs })
}

impl<'m> Unfolder<'m, '_> {
    fn add(&mut self, node: Node, facts: Facts) -> Result<usize, Stop> {
        self.limits.check(Limit::Scalars, self.nodes.len())?;
        Ok(self.nodes.insert_full(node, facts).0)
    }

    fn depend(&mut self, site: &Site<'m>, on: usize, span: Span) {
        let Site { owner, side, ahead, .. } = *site;
        self.dependencies.push(Dependency { from: owner, to: on, side, ahead, span });
    }

    /// A use of one scalar of a named stream.
    #[inline(never)]
    fn stream(
        &mut self,
        scalar: Scalar<Known>,
        span: Span,
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let node = Node::Named(scalar.clone());
        if let Some((index, _, facts)) = self.nodes.get_full(&node) {
            // A scalar that is still being unfolded is on a cycle, and counts as unknown.
            let known = facts.known.clone();
            self.depend(site, index, span);
            return Ok(known);
        }
        let generic = scalar.path.contains(&None);
        let index = self.add(node, Facts { generic, delays: 0, known: None })?;
        self.depend(site, index, span);
        let known = self.definition(scalar, index, site.depth)?;
        self.fuel.burn(known.as_ref().map_or(0, Value::cost))?;
        self.nodes[index].known = known.clone();
        Ok(known)
    }

    fn definition(
        &mut self,
        scalar: Scalar<Known>,
        index: usize,
        depth: Depth,
    ) -> Result<Known, Stop> {
        let stream = self.model.stream(scalar.stream);
        let side = |expr, side| (expr, scalar.path.clone(), Site::new(index, side));
        match &stream.definition {
            Definition::Input => self.need_input(&scalar)?,
            Definition::Memory { initial, next } => {
                self.later.push(side(next, Side::Next));
                match initial {
                    Some(initial) => self.later.push(side(initial, Side::Initial)),
                    None => self.need_input(&scalar)?,
                }
            }
            Definition::Combinatorial(expr) if self.nodes[index].generic => {
                self.later.push(side(expr, Side::Combinatorial));
            }
            Definition::Combinatorial(expr) => {
                let depth = depth.in_stream(&scalar.path, self.limits)?;
                let site = Site { depth, ..Site::new(index, Side::Combinatorial) };
                let known = self.unfold(expr, &scalar.path, &site)?;
                return Ok(known.map(|value| value.fitted_to(type_at(&stream.ty, &scalar.path))));
            }
        }
        Ok(None)
    }

    fn need_input(&mut self, Scalar { stream, path }: &Scalar<Known>) -> Result<(), Stop> {
        let domains = key_types(&self.model.stream(*stream).ty, path);
        for path in composites::completions(path.clone(), &domains, |_| true) {
            let path = path.into_iter().flatten().collect();
            self.inputs.push(Scalar { stream: *stream, path });
            self.limits.check(Limit::Scalars, self.inputs.len())?;
        }
        Ok(())
    }

    /// A `pre` is its memory form (§14.8).
    #[inline(never)]
    fn pre(
        &mut self,
        sides: [(Option<&'m Expr>, Side); 2],
        span: Span,
        path: &[Known],
        site: &Site<'m>,
    ) -> Result<Known, Stop> {
        let Facts { generic, delays, .. } = self.nodes[site.owner];
        let facts = Facts { generic, delays: delays + 1, known: None };
        let owner = self.add(Node::Pre(self.nodes.len()), facts)?;
        self.depend(site, owner, span);
        for (expr, side) in sides {
            let inner = Site::new(owner, side).with(site.variables.clone());
            self.later.extend(expr.map(|expr| (expr, path.to_vec(), inner)));
        }
        Ok(None)
    }

    fn node(&self, index: usize) -> &Node {
        self.nodes.get_index(index).expect("a dependency joins two nodes").0
    }

    fn check_causality(&mut self) -> Result<(), Stop> {
        let counted: Vec<bool> = self.nodes.values().map(|facts| !facts.generic).collect();
        let Some(cycle) = causality::find_cycle(&self.dependencies, &counted, &mut self.fuel)?
        else {
            causality::accept(self.recorder);
            return Ok(());
        };
        let name = |dependency: &Dependency| match self.node(dependency.to) {
            Node::Named(Scalar { stream, path }) => {
                let stream = self.model.stream(*stream);
                Some(format!("{}{}", stream.name, show_path(self.model, &stream.ty, path)))
            }
            _ => None,
        };
        let names: Vec<_> = cycle.dependencies.iter().map(name).collect();
        Err(cycle.reject(&names, self.recorder))
    }

    fn state(&self) -> Option<State> {
        let mut holds_state = vec![false; self.nodes.len()];
        for dependency in self.dependencies.iter().filter(|use_| use_.side == Side::Next) {
            let under_pre = matches!(self.node(dependency.from), Node::Pre(_));
            holds_state[if under_pre { dependency.to } else { dependency.from }] = true;
        }
        let mut scalars = Vec::new();
        for (node, _) in self.nodes.keys().zip(holds_state).filter(|(_, holds)| *holds) {
            if let Node::Named(Scalar { stream, path }) = node
                && !matches!(self.model.stream(*stream).definition, Definition::Input)
            {
                let path = path.iter().cloned().collect::<Option<_>>()?;
                scalars.push(Scalar { stream: *stream, path });
            }
        }
        let delays = self.nodes.values().map(|facts| facts.delays).max().unwrap_or(0);
        Some(State { scalars, delays })
    }
}
