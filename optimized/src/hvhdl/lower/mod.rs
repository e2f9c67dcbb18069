//! Lowers one phase of §1.6 to the circuit form, by running it on nodes instead of values.
//!
//! Generics and constant ports are constant nodes, so each instance is specialised as it is lowered.

mod branch;
mod check;
mod expression;
mod loops;
mod name;
mod statement;

use lockstep_syntax::hvhdl::checked::{Expr, ObjectId};
use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::{Fuel, Limits, Span, Stop};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub use self::check::{Check, Problem, Report, Site};
pub use self::loops::Unrolling;
use super::budget;
use super::netlist::{Bounds, Netlist, ScopeId, Unit};
use crate::circuit::{Builder, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// `runinit`.
    Reset,
    Edge(Edge),
    /// `comb`.
    Round,
}

/// No integer of H-VHDL comes near the limit of this builder.
pub fn builder() -> Builder {
    Builder::new(128)
}

/// What a phase does.
pub struct Lowered {
    /// For each cell, its value after the phase. Output port maps are not applied.
    pub next: Vec<Node>,
    /// In source order, and within a process in the order of execution. After the first that fails,
    /// all values are arbitrary.
    pub checks: Vec<Check>,
}

/// The scalars of a static expression, or its failure.
pub fn fold(
    netlist: &Netlist,
    builder: &mut Builder,
    fuel: &mut Fuel,
    limits: &Limits,
    scope: ScopeId,
    expr: &Expr,
) -> Result<SmallVec<i64, 2>, Stop> {
    let (mut sites, unrolling) = (Vec::new(), Unrolling::default());
    let mut lowering = Lowering::new(netlist, builder, fuel, limits, &mut sites, &unrolling);
    lowering.scope = scope;
    let value = lowering.expression(expr)?;
    let scalars = value.scalars.iter().map(|&scalar| lowering.known(scalar)).collect();
    match lowering.checks.first().map(|check| (check.site, lowering.known(check.value))) {
        Some((site, value)) => Err(sites[site].failure(netlist, value)),
        None => Ok(scalars),
    }
}

pub struct Lowering<'a> {
    netlist: &'a Netlist<'a>,
    builder: &'a mut Builder,
    fuel: &'a mut Fuel,
    limits: &'a Limits,
    sites: &'a mut Vec<Site>,
    unrolling: &'a Unrolling,
    phase: Phase,
    scope: ScopeId,
    /// What a reading of each signal gives: σ in §1.6.8.
    now: Vec<Node>,
    /// What has been written to each signal and variable: σ_w and Λ.
    next: Vec<Node>,
    parameters: FxHashMap<ObjectId, Node>,
    /// Whether control reaches the statement that is being lowered.
    path: Node,
    /// Inside an arm, the cells of `next` that were overwritten, with what they held.
    journal: Option<Vec<(usize, Node)>>,
    checks: Vec<Check>,
    /// The conditions of `checks`.
    checked: FxHashSet<Node>,
}

impl<'a> Lowering<'a> {
    pub fn new(
        netlist: &'a Netlist<'a>,
        builder: &'a mut Builder,
        fuel: &'a mut Fuel,
        limits: &'a Limits,
        sites: &'a mut Vec<Site>,
        unrolling: &'a Unrolling,
    ) -> Self {
        Self {
            netlist,
            builder,
            fuel,
            limits,
            sites,
            unrolling,
            phase: Phase::Reset,
            scope: ScopeId(0),
            now: Vec::new(),
            next: Vec::new(),
            parameters: FxHashMap::default(),
            path: Node::TRUE,
            journal: None,
            checks: Vec::new(),
            checked: FxHashSet::default(),
        }
    }

    /// Runs a phase from `state`, which has a node for each cell.
    pub fn phase(mut self, phase: Phase, state: &[Node]) -> Result<Lowered, Stop> {
        (self.phase, self.now, self.next) = (phase, state.to_vec(), state.to_vec());
        for (scope, unit) in &self.netlist.units {
            self.scope = *scope;
            match *unit {
                Unit::Process(process) if matches!(phase, Phase::Edge(_)) && !process.clocked => {}
                Unit::Process(process) => self.statements(&process.body)?,
                Unit::InputAssociation { port, first, actual } => {
                    // The instance sees the value at once.
                    for (cell, scalar) in (first..).zip(self.conforming(port, actual)?) {
                        (self.now[cell], self.next[cell]) = (scalar, scalar);
                    }
                }
            }
        }
        Ok(Lowered { next: self.next, checks: self.checks })
    }

    fn spend(&mut self, units: usize, span: Span) -> Result<(), Stop> {
        let spent = self.fuel.burn(units as u64);
        spent.and(budget::check_nodes(self.limits, self.builder.size())).map_err(|it| it.at(span))
    }

    /// The least and the greatest value that a node can have.
    fn bounds(&self, node: Node) -> Bounds {
        let interval = self.builder.interval(node);
        let [low, high] = [interval.low(), interval.high()]
            .map(|end| end.and_then(rug::Integer::to_i64).expect("every integer fits a word"));
        Bounds { low, high }
    }

    fn known(&self, node: Node) -> i64 {
        let value = self.builder.value(node).and_then(rug::Integer::to_i64);
        value.expect("a static expression folds to a constant")
    }

    fn clamp(&mut self, node: Node, Bounds { low, high }: Bounds) -> Node {
        let has = self.bounds(node);
        if low <= has.low && has.high <= high {
            return node;
        }
        self.builder.clamp(node, &low.into(), &high.into())
    }
}
