//! Lowers unfolded scalars to a circuit. `proofs-notes/hll/optimizations.md` has the argument.
//!
//! A scalar at the present step, or some steps from it, is a value node and a nil flag. This file
//! places scalars in time, and its submodules lower the terms between them.

mod term;
mod wire;

use lockstep_syntax::{Limit, Limits, deeper};
use rug::Integer;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use self::wire::Wire;
pub(super) use self::wire::hull;
use super::graph::{Edge, Graph};
use super::scalars::{Equation, Observed, Operand, ScalarId, Unfolded};
use crate::PassCounts;
use crate::circuit::{Block, Builder, Circuit, Interval, Node, Register};

/// An unknown argument of a recursion, or an unknown range, is taken value by value up to this many.
const MOST_POINTS: usize = 256;
/// How deep a recursion is followed at constant arguments, and at others.
const CONSTANT_DEPTH: u32 = 1024;
const SYMBOLIC_DEPTH: u32 = 128;
/// Generic entries, ranges and look-ahead may copy this many terms, and this many for each term.
const COPIES: usize = 20_000;
const COPIES_PER_TERM: usize = 16;

/// A model's circuit, and how to drive it.
pub struct Lowered {
    pub circuit: Circuit,
    /// One run of this block is one step.
    pub step: Block,
    pub ports: Vec<Port>,
    /// One for each observed scalar, if a finite circuit was found for it.
    pub probes: Vec<Option<Probe>>,
    /// Some integer passed [`Limit::IntegerBits`], so this step and later ones are not to be read.
    pub overflow: Option<Register>,
    pub memories: Vec<Memory>,
    /// The scalars at which the search for a finite circuit was given up.
    pub abandoned: Vec<ScalarId>,
}

/// A register, and the scalar whose value it carries to the next step.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    pub register: Register,
    pub scalar: ScalarId,
}

/// An input of the circuit, which takes the value of an input of the model some steps from now.
#[derive(Clone, Copy, Debug)]
pub struct Port {
    pub register: Register,
    /// A position in [`Unfolded::inputs`].
    pub input: usize,
    pub ahead: u64,
}

/// The outputs of the circuit for one observed scalar. The value means nothing where it is nil.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub value: Register,
    /// There is none where nil cannot occur.
    pub nil: Option<Register>,
}

/// The circuit of all that the model observes.
pub fn lower(unfolded: &Unfolded, limits: &Limits, passes: &mut PassCounts) -> Lowered {
    lower_some(unfolded, &unfolded.observed, limits, passes)
}

/// Starts from the hope that every scalar has a finite circuit and no register holds nil, and gives
/// up as much of it as each attempt refutes.
pub fn lower_some(
    unfolded: &Unfolded,
    observed: &[Observed],
    limits: &Limits,
    passes: &mut PassCounts,
) -> Lowered {
    let count = unfolded.scalars.len();
    let backwards = unfolded.dependencies.iter();
    let users =
        Graph::new(count, backwards.map(|it| Edge { from: it.to.0, to: it.from.0, label: () }));
    let generic = |id: u32| unfolded[ScalarId(id)].parameters > 0;
    let calls = users.edges().iter().filter(|edge| generic(edge.from) && generic(edge.to));
    let mut facts = Facts {
        recursive: Graph::new(count, calls.copied()).components().cyclic,
        unbounded: vec![false; count],
        holds_nil: vec![false; count],
    };
    let mut abandoned = Vec::new();
    loop {
        let mut attempt = Lowering::new(unfolded, &facts, limits);
        let probes = attempt.observe(observed);
        if attempt.unbounded.is_empty() && attempt.holds_nil.is_empty() {
            return attempt.finish(probes, abandoned, passes);
        }
        let Lowering { unbounded, holds_nil, .. } = attempt;
        abandoned.extend(&unbounded);
        users.mark(unbounded.into_iter().map(|id| id.0), &mut facts.unbounded);
        users.mark(holds_nil.into_iter().map(|id| id.0), &mut facts.holds_nil);
    }
}

/// What is known of each scalar before an attempt.
struct Facts {
    /// It is a generic entry that leads back to itself.
    recursive: Vec<bool>,
    /// It depends on a scalar for which no finite circuit was found.
    unbounded: Vec<bool>,
    /// Its registers need nil flags.
    holds_nil: Vec<bool>,
}

type Arguments = SmallVec<Node, 2>;

/// A scalar at some arguments, some steps from now. Within a term, the arguments are all the
/// parameters in scope.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    scalar: ScalarId,
    arguments: Arguments,
    ahead: i64,
}

/// A register whose next value is yet to be lowered.
struct Unconnected<'u> {
    value: Register,
    nil: Option<Register>,
    /// The next value is this side of the instance, or else the instance itself.
    side: Option<&'u Operand>,
    instance: Instance,
    depth: u32,
}

struct Lowering<'u> {
    unfolded: &'u Unfolded,
    facts: &'u Facts,
    builder: Builder,
    step: Block,
    /// `None` while the instance is being lowered.
    wires: FxHashMap<Instance, Option<Wire>>,
    unconnected: Vec<Unconnected<'u>>,
    ports: Vec<Port>,
    memories: Vec<Memory>,
    /// Item `n` is true at step `n` alone.
    at_step: Vec<Node>,
    overflow: Node,
    /// How many recursive entries are open.
    depth: u32,
    copies_left: usize,
    passes: PassCounts,
    /// The scalars that refute the facts. The circuit is then worthless.
    unbounded: FxHashSet<ScalarId>,
    holds_nil: Vec<ScalarId>,
}

impl<'u> Lowering<'u> {
    fn new(unfolded: &'u Unfolded, facts: &'u Facts, limits: &Limits) -> Self {
        let mut builder = Builder::new(limits.get(Limit::IntegerBits));
        let size = unfolded.terms.len() + unfolded.dependencies.len();
        Lowering {
            unfolded,
            facts,
            step: builder.block(),
            builder,
            wires: FxHashMap::default(),
            unconnected: Vec::new(),
            ports: Vec::new(),
            memories: Vec::new(),
            at_step: Vec::new(),
            overflow: Node::FALSE,
            depth: 0,
            copies_left: (COPIES + COPIES_PER_TERM * size).min(super::room(limits)),
            passes: PassCounts::default(),
            unbounded: FxHashSet::default(),
            holds_nil: Vec::new(),
        }
    }

    /// Lowers the observed scalars, and then all that their registers need.
    fn observe(&mut self, observed: &[Observed]) -> Vec<Option<Probe>> {
        let probes = observed.iter().map(|observed| self.probe(observed.scalar)).collect();
        while let Some(register) = self.unconnected.pop() {
            self.connect(register);
        }
        probes
    }

    fn probe(&mut self, scalar: ScalarId) -> Option<Probe> {
        if self.facts.unbounded[scalar.index()] {
            return None;
        }
        let wire = self.instance(Instance { scalar, arguments: Arguments::new(), ahead: 0 });
        Some(Probe { value: self.builder.output(self.step, wire.value), nil: self.flag(wire.nil) })
    }

    /// An output for a Boolean, unless it is never true.
    fn flag(&mut self, node: Node) -> Option<Register> {
        (node != Node::FALSE).then(|| self.builder.output(self.step, node))
    }

    fn finish(
        mut self,
        probes: Vec<Option<Probe>>,
        abandoned: Vec<ScalarId>,
        passes: &mut PassCounts,
    ) -> Lowered {
        self.passes.iter().for_each(|(pass, times)| passes.add(pass, times));
        let overflow = self.flag(self.overflow);
        let circuit = self.builder.finish(passes);
        self.ports.retain(|port| circuit.is_live(port.register));
        let Lowering { step, ports, memories, .. } = self;
        Lowered { circuit, step, ports, probes, overflow, memories, abandoned }
    }

    /// Notes that a scalar has no circuit within the bounds, and gives a wire to carry on with.
    fn give_up(&mut self, scalar: ScalarId) -> Wire {
        self.unbounded.insert(scalar);
        Wire::NIL
    }

    /// Counts one piece of work on behalf of an instance. It is false if there is too much.
    fn may_copy(&mut self, instance: &Instance) -> bool {
        if instance.ahead != 0 || !instance.arguments.is_empty() {
            let Some(left) = self.copies_left.checked_sub(1) else { return false };
            self.copies_left = left;
        }
        !self.unbounded.contains(&instance.scalar)
    }

    fn is_constant(&self, arguments: &[Node]) -> bool {
        arguments.iter().all(|&argument| self.builder.value(argument).is_some())
    }

    fn instance(&mut self, instance: Instance) -> Wire {
        match self.wires.get(&instance) {
            Some(Some(wire)) => return *wire,
            Some(None) => return self.give_up(instance.scalar),
            None => {}
        }
        let level = u32::from(self.facts.recursive[instance.scalar.index()]);
        let constant = self.is_constant(&instance.arguments);
        let deepest = if constant { CONSTANT_DEPTH } else { SYMBOLIC_DEPTH };
        if (level > 0 && self.depth >= deepest) || !self.may_copy(&instance) {
            return self.give_up(instance.scalar);
        }
        self.wires.insert(instance.clone(), None);
        self.depth += level;
        let wire = deeper(|| self.equation(&instance, constant));
        self.depth -= level;
        self.wires.insert(instance, Some(wire));
        wire
    }

    /// Only an instance with constant arguments is a stream, and so can have a register.
    fn equation(&mut self, instance: &Instance, constant: bool) -> Wire {
        if constant && instance.ahead < 0 {
            return self.delayed(instance);
        } else if !constant {
            self.passes.add("hll/inline", 1);
        }
        match &self.unfolded[instance.scalar].equation {
            Equation::Input(input) => self.port(*input, instance),
            Equation::Combinatorial(operand) => self.operand(operand, instance),
            Equation::Memory { initial, next } => self.memory(initial, next, instance, constant),
        }
    }

    #[inline(never)]
    fn port(&mut self, input: usize, instance: &Instance) -> Wire {
        let register = self.builder.input(hull(&self.unfolded[instance.scalar].values));
        self.ports.push(Port { register, input, ahead: instance.ahead.unsigned_abs() });
        Wire::defined(self.builder.read(register))
    }

    /// A stream some steps ago is a register fed by the stream one step later.
    #[inline(never)]
    fn delayed(&mut self, instance: &Instance) -> Wire {
        self.passes.add("hll/delay", 1);
        self.register(None, None, instance.shifted(1))
    }

    #[inline(never)]
    fn memory(
        &mut self,
        initial: &Operand,
        next: &'u Operand,
        instance: &Instance,
        constant: bool,
    ) -> Wire {
        if instance.ahead > 0 {
            self.passes.add("hll/look-ahead", 1);
            return self.operand(next, &instance.shifted(-1));
        }
        let is_first = Wire::defined(self.at_step(instance.ahead.unsigned_abs() as usize));
        let first = self.operand(initial, instance);
        if !constant {
            let later = self.operand(next, &instance.shifted(-1));
            return self.mux(is_first, first, later);
        }
        let range = hull(&self.unfolded[instance.scalar].values);
        let reset = self.builder.value(first.value).filter(|value| range.contains(value)).cloned();
        let has_reset = reset.is_some();
        let later = self.register(reset, Some(next), instance.clone());
        // A register that starts from the first value, with its flag clear, needs no choice.
        match has_reset && first.nil == Node::FALSE {
            true => later,
            false => self.mux(is_first, first, later),
        }
    }

    fn register(
        &mut self,
        reset: Option<Integer>,
        side: Option<&'u Operand>,
        instance: Instance,
    ) -> Wire {
        let range = hull(&self.unfolded[instance.scalar].values);
        let reset = reset.or(range.low().cloned()).unwrap_or_default();
        let value = self.builder.register(range, reset);
        self.memories.push(Memory { register: value, scalar: instance.scalar });
        let holds_nil = self.facts.holds_nil[instance.scalar.index()];
        let nil = holds_nil.then(|| self.builder.register(Interval::boolean(), 0));
        self.passes.add("hll/nil-free-register", u64::from(!holds_nil));
        self.unconnected.push(Unconnected { value, nil, side, instance, depth: self.depth });
        Wire {
            value: self.builder.read(value),
            nil: nil.map_or(Node::FALSE, |nil| self.builder.read(nil)),
        }
    }

    fn connect(&mut self, Unconnected { value, nil, side, instance, depth }: Unconnected) {
        let scalar = instance.scalar;
        self.depth = depth;
        let next = match side {
            Some(side) => self.operand(side, &instance),
            None => self.instance(instance),
        };
        self.builder.assign(self.step, value, next.value);
        match nil {
            Some(nil) => self.builder.assign(self.step, nil, next.nil),
            None if next.nil != Node::FALSE => self.holds_nil.push(scalar),
            None => {}
        }
    }

    /// A node that is true at one step alone.
    fn at_step(&mut self, step: usize) -> Node {
        while self.at_step.len() <= step {
            let earlier = self.at_step.last().copied();
            let token = self.builder.register(Interval::boolean(), u8::from(earlier.is_none()));
            self.builder.assign(self.step, token, earlier.unwrap_or(Node::FALSE));
            self.at_step.push(self.builder.read(token));
        }
        self.at_step[step]
    }
}

impl Instance {
    fn shifted(&self, steps: i64) -> Instance {
        Instance { ahead: self.ahead + steps, ..self.clone() }
    }

    fn extended(&self, more: impl IntoIterator<Item = Node>) -> Instance {
        let mut extended = self.clone();
        extended.arguments.extend(more);
        extended
    }
}
