//! Causality (§15): no scalar needs its own value at the same step or a later one.

use std::collections::VecDeque;

use indexmap::IndexSet;
use lockstep_syntax::{Fuel, Span, Stop};
use rustc_hash::FxBuildHasher;

use super::graph::{Edge, Graph};
use crate::{Recorder, notes, rules};

rules! { Static:
    CAUSAL "hll/causality" "Restriction 10, Definition 21" ["HLL-23"]:
        "no observed scalar depends on itself at the same step or a later one"
        => "the model is causal";
}

notes! { Erratum:
    PRE_DEPENDENCY "hll/erratum-pre-dependency" "Definition 21":
        "pre depends on its first operand, as its memory form does";
}

/// The part of a definition in which a scalar is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Combinatorial,
    Initial,
    Next,
}

/// The definition of the scalar `from` uses the scalar `to` (Definition 21).
#[derive(Clone, Copy, Debug)]
pub struct Dependency {
    pub from: usize,
    pub to: usize,
    pub side: Side,
    /// The number of `X` around the use.
    pub ahead: i64,
    pub span: Span,
}

impl Dependency {
    /// `from` at step `t` needs `to` at step `t + weight`.
    fn weight(&self) -> i64 {
        self.ahead - i64::from(self.side == Side::Next)
    }

    fn applies_at(&self, step: i64) -> bool {
        match self.side {
            Side::Combinatorial => true,
            Side::Initial => step == 0,
            Side::Next => step > 0,
        }
    }

    fn edge(&self) -> Edge {
        Edge { from: self.from, to: self.to }
    }
}

/// Dependencies that lead from a scalar back to it, and show that the model is not causal.
pub struct Cycle {
    pub dependencies: Vec<Dependency>,
    when: &'static str,
}

impl Cycle {
    /// `names` has the name of the scalar that each dependency leads to, or `None` for a `pre`.
    pub fn reject(&self, names: &[Option<String>], recorder: &mut Recorder) -> Stop {
        const SHOWN: usize = 8;
        let length = names.len();
        let start = names.iter().position(Option::is_some).expect("a cycle has a named scalar");
        let span = self.dependencies[start].span;
        let delays =
            |i: usize| names[i].is_none() && self.dependencies[(i + 1) % length].side == Side::Next;
        if (0..length).any(delays) {
            recorder.apply(&PRE_DEPENDENCY, span);
        }
        let around = (0..=length).map(|i| names[(start + i) % length].as_deref().unwrap_or("pre"));
        let mut route: Vec<&str> = around.collect();
        if length > SHOWN {
            route.splice(SHOWN - 1..length, ["…"]);
        }
        let message =
            format!("`{}` needs its own value {}: {}", route[0], self.when, route.join(" → "));
        CAUSAL.premise("depends").rejects(span, message)
    }
}

pub fn accept(recorder: &mut Recorder) {
    recorder.apply(&CAUSAL, Span::default());
}

/// A cycle counts only if some scalar on it is `counted`.
pub fn find_cycle(
    dependencies: &[Dependency],
    counted: &[bool],
    fuel: &mut Fuel,
) -> Result<Option<Cycle>, Stop> {
    let recurring: Vec<_> =
        dependencies.iter().filter(|use_| use_.side != Side::Initial).copied().collect();
    match at_any_step(&on_cycles(&recurring, counted), counted, fuel)? {
        None => at_first_step(&on_cycles(dependencies, counted), counted, fuel),
        found => Ok(found),
    }
}

fn graph_of(dependencies: &[Dependency], scalars: usize) -> Graph {
    Graph::new(scalars, dependencies.iter().map(Dependency::edge).collect())
}

/// The dependencies that lie on some cycle that counts.
fn on_cycles(dependencies: &[Dependency], counted: &[bool]) -> Vec<Dependency> {
    let cyclic = graph_of(dependencies, counted.len()).cyclic_edges(|scalar| counted[scalar]);
    cyclic.into_iter().map(|edge| dependencies[edge]).collect()
}

/// A cycle through combinatorial and next sides whose weight is 0 or more.
fn at_any_step(
    dependencies: &[Dependency],
    counted: &[bool],
    fuel: &mut Fuel,
) -> Result<Option<Cycle>, Stop> {
    // `lead[s]` is the greatest weight of a walk that ends at `s`. Without a cycle of positive
    // weight, no walk weighs more than all the positive dependencies together.
    let graph = graph_of(dependencies, counted.len());
    let most = farthest(dependencies);
    let mut lead = vec![0; counted.len()];
    let mut raised_by = vec![None; counted.len()];
    let mut pending: VecDeque<usize> = (0..dependencies.len()).collect();
    while let Some(edge) = pending.pop_front() {
        fuel.burn(1)?;
        let dependency = dependencies[edge];
        let reached = lead[dependency.from] + dependency.weight();
        if reached > lead[dependency.to] {
            lead[dependency.to] = reached;
            raised_by[dependency.to] = Some(dependency);
            if reached > most {
                let dependencies = trace_back(&raised_by, dependency.to);
                return Ok(Some(Cycle { dependencies, when: "at a later step" }));
            }
            pending.extend(graph.leaving(dependency.to));
        }
    }
    // Around a cycle of weight 0, every dependency accounts exactly for the lead that it gives.
    let is_tight = |use_: &Dependency| lead[use_.from] + use_.weight() == lead[use_.to];
    let tight: Vec<_> = dependencies.iter().copied().filter(is_tight).collect();
    let cycle = graph_of(&tight, counted.len()).cycle(|scalar| counted[scalar]);
    Ok(cycle.map(|edges| Cycle {
        dependencies: edges.into_iter().map(|edge| tight[edge]).collect(),
        when: "at the same step",
    }))
}

fn farthest(dependencies: &[Dependency]) -> i64 {
    dependencies.iter().map(|dependency| dependency.weight().max(0)).sum()
}

/// The cycle that raised a lead past every walk without one.
fn trace_back(raised_by: &[Option<Dependency>], mut scalar: usize) -> Vec<Dependency> {
    let mut walk = IndexSet::<usize, FxBuildHasher>::default();
    let cause = |scalar: usize| raised_by[scalar].expect("a lead this great comes from a cycle");
    loop {
        if let (start, false) = walk.insert_full(scalar) {
            return walk[start..].iter().rev().map(|&scalar| cause(scalar)).collect();
        }
        scalar = cause(scalar).from;
    }
}

/// A cycle among scalars at given steps, which starts from an initial side at step 0.
fn at_first_step(
    dependencies: &[Dependency],
    counted: &[bool],
    fuel: &mut Fuel,
) -> Result<Option<Cycle>, Stop> {
    let graph = graph_of(dependencies, counted.len());
    // Only a recursion through generic entries can look farther ahead than this.
    let horizon = farthest(dependencies);
    let memories = dependencies.iter().filter(|use_| use_.side == Side::Initial);
    let mut instants: IndexSet<_, FxBuildHasher> = memories.map(|use_| (use_.from, 0)).collect();
    let (mut edges, mut uses) = (Vec::new(), Vec::new());
    let mut from = 0;
    while let Some(&(scalar, step)) = instants.get_index(from) {
        for dependency in graph.leaving(scalar).map(|edge| dependencies[edge]) {
            fuel.burn(1)?;
            if dependency.applies_at(step) && step + dependency.weight() <= horizon {
                let (to, _) = instants.insert_full((dependency.to, step + dependency.weight()));
                edges.push(Edge { from, to });
                uses.push(dependency);
            }
        }
        from += 1;
    }
    let cycle = Graph::new(instants.len(), edges).cycle(|instant| counted[instants[instant].0]);
    Ok(cycle.map(|edges| Cycle {
        dependencies: edges.into_iter().map(|edge| uses[edge]).collect(),
        when: "by way of an initial definition",
    }))
}
