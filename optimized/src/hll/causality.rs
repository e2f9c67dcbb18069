//! Causality (§15), as `proofs-notes/hll/unfolding.md` states it.

use std::collections::VecDeque;

use indexmap::IndexSet;
use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::{Diagnostic, Fuel, Limit, Limits, Stop};
use rustc_hash::FxBuildHasher;

use super::graph::{Components, Edge, Graph};
use super::scalars::{Dependency, Equation, Scalar, ScalarId, Unfolded};

/// The scalars around a cycle. One of them is concrete.
type Cycle = Vec<u32>;

pub fn check(model: &Model, unfolded: &Unfolded, limits: &Limits) -> Result<(), Stop> {
    let mut search = Search { unfolded, limits, fuel: super::fuel(limits) };
    let cycle = match search.recurring_cycle()? {
        None => search.initial_cycle()?,
        found => found,
    };
    cycle.map_or(Ok(()), |cycle| {
        Err(rejection(model, cycle.into_iter().map(|id| &unfolded[ScalarId(id)])))
    })
}

/// Says which scalars need their own values. One of them is concrete.
pub fn rejection<'u>(model: &Model, cycle: impl Iterator<Item = &'u Scalar>) -> Stop {
    const SHOWN: usize = 8;
    let mut cycle: Vec<&Scalar> = cycle.collect();
    let first = cycle.iter().position(|scalar| scalar.is_concrete());
    cycle.rotate_left(first.expect("a cycle that counts has a concrete scalar"));
    let names = cycle.iter().filter_map(|scalar| scalar.name(model));
    let mut names: Vec<_> = names.map(|name| format!("`{name}`")).take(SHOWN + 1).collect();
    if let Some(more) = names.get_mut(SHOWN) {
        *more = "...".to_owned();
    }
    let (name, trail) = (&names[0], names.join(" -> "));
    let message =
        format!("{name} needs its own value at the same step or a later one: {trail} -> {name}");
    Stop::rejected(Diagnostic::new(cycle[0].span, message).by("hll/causality"))
}

struct Search<'a> {
    unfolded: &'a Unfolded,
    limits: &'a Limits,
    fuel: Fuel,
}

/// The heaviest weight of a walk that ends at each node, unless some cycle weighs more than 0.
enum Heaviest {
    Weights(Vec<i64>),
    Unbounded { on_cycle: u32 },
}

impl Search<'_> {
    /// The chosen dependencies that lie in a strongly connected component with a concrete scalar.
    fn cyclic_part(&self, chosen: impl Fn(&Dependency) -> bool) -> (Graph<Dependency>, Components) {
        let Unfolded { scalars, dependencies, .. } = self.unfolded;
        let edge = |&label: &Dependency| Edge { from: label.from.0, to: label.to.0, label };
        let edges = || dependencies.iter().filter(|dependency| chosen(dependency)).map(edge);
        let components = Graph::new(scalars.len(), edges()).components();
        let mut counts = vec![false; scalars.len()];
        for (scalar, &component) in scalars.iter().zip(&components.of) {
            counts[component as usize] |= scalar.is_concrete();
        }
        let inside = edges().filter(|edge| {
            components.together(edge.from, edge.to)
                && counts[components.of[edge.from as usize] as usize]
        });
        (Graph::new(scalars.len(), inside), components)
    }

    /// A cycle through combinatorial and next sides with a weight of 0 or more.
    fn recurring_cycle(&mut self) -> Result<Option<Cycle>, Stop> {
        let (graph, components) = self.cyclic_part(|dependency| !dependency.initial);
        let weights = match self.heaviest(&graph)? {
            Heaviest::Weights(weights) => weights,
            // A walk from any concrete scalar nearby gains all it needs by going round this cycle.
            Heaviest::Unbounded { on_cycle } => {
                let mut nodes = std::iter::once(on_cycle).chain(0..graph.nodes() as u32);
                let concrete = nodes
                    .find(|&node| components.together(node, on_cycle) && self.is_concrete(node))
                    .expect("the component has a concrete scalar");
                return Ok(Some(graph.path(concrete, concrete)));
            }
        };
        // No edge gains on these weights, so a cycle weighs 0 just if none of its edges loses.
        let tight = graph.edges().iter().filter(|edge| {
            weights[edge.from as usize] + i64::from(edge.label.weight) == weights[edge.to as usize]
        });
        Ok(self.concrete_cycle(&Graph::new(graph.nodes(), tight.copied()), |node| node))
    }

    /// Bellman and Ford's algorithm, from the edges that gain. Without `X` there are none.
    fn heaviest(&mut self, graph: &Graph<Dependency>) -> Result<Heaviest, Stop> {
        let mut weights = vec![0; graph.nodes()];
        let mut raised_by: Vec<Option<u32>> = vec![None; graph.nodes()];
        let mut queue: VecDeque<u32> = (0..graph.nodes() as u32).collect();
        let mut queued = vec![true; graph.nodes()];
        let mut raises = 0;
        while let Some(node) = queue.pop_front() {
            queued[node as usize] = false;
            for edge in graph.leaving(node) {
                self.fuel.burn(1)?;
                let to = edge.to as usize;
                let weight = weights[node as usize] + i64::from(edge.label.weight);
                if weight <= weights[to] {
                    continue;
                }
                (weights[to], raised_by[to]) = (weight, Some(node));
                if !std::mem::replace(&mut queued[to], true) {
                    queue.push_back(edge.to);
                }
                raises += 1;
                if raises % graph.nodes() == 0
                    && let Some(on_cycle) = raising_cycle(&raised_by)
                {
                    return Ok(Heaviest::Unbounded { on_cycle });
                }
            }
        }
        Ok(Heaviest::Weights(weights))
    }

    /// A way from a memory at step 0 back to it at step 0. Its nodes are scalars at steps.
    fn initial_cycle(&mut self) -> Result<Option<Cycle>, Stop> {
        let (graph, _) = self.cyclic_part(|_| true);
        let starts = graph.edges().iter().filter(|edge| edge.label.initial);
        let mut states: IndexSet<(u32, i64), FxBuildHasher> =
            starts.map(|edge| (edge.from, 0)).collect();
        // Only a recursion that keeps looking ahead gets further than all the gains together.
        let horizon: i64 = graph.edges().iter().map(|e| i64::from(e.label.weight.max(0))).sum();
        let (mut edges, mut from) = (Vec::new(), 0);
        while let Some(&(scalar, step)) = states.get_index(from) {
            let memory =
                matches!(self.unfolded[ScalarId(scalar)].equation, Equation::Memory { .. });
            for edge in graph.leaving(scalar) {
                self.fuel.burn(1)?;
                let then = step + i64::from(edge.label.weight);
                if edge.label.initial == (memory && step == 0) && then <= horizon {
                    let (to, _) = states.insert_full((edge.to, then));
                    edges.push(Edge { from: from as u32, to: to as u32, label: () });
                }
            }
            if edges.len() > super::room(self.limits) {
                return Err(self.limits.exhausted(Limit::Scalars));
            }
            from += 1;
        }
        Ok(self.concrete_cycle(&Graph::new(states.len(), edges), |state| states[state as usize].0))
    }

    fn concrete_cycle<L>(&self, graph: &Graph<L>, scalar: impl Fn(u32) -> u32) -> Option<Cycle> {
        let cyclic = graph.components().cyclic;
        let start = (0..graph.nodes() as u32)
            .find(|&node| cyclic[node as usize] && self.is_concrete(scalar(node)))?;
        Some(graph.path(start, start).into_iter().map(scalar).collect())
    }

    fn is_concrete(&self, scalar: u32) -> bool {
        self.unfolded[ScalarId(scalar)].is_concrete()
    }
}

/// A node on a cycle of nodes that last raised one another. Such a cycle weighs more than 0.
fn raising_cycle(raised_by: &[Option<u32>]) -> Option<u32> {
    let edges =
        (0..).zip(raised_by).filter_map(|(to, &by)| Some(Edge { from: by?, to, label: () }));
    let cyclic = Graph::new(raised_by.len(), edges).components().cyclic;
    cyclic.iter().position(|&cyclic| cyclic).map(|node| node as u32)
}
