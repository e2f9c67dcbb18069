//! Some observed scalars of a model, lowered and bit-blasted together.

use std::collections::BTreeMap;

use lockstep_syntax::{Diagnostic, Limit, Stop};
use rustc_hash::FxHashMap;

use super::feed::Feed;
use super::{Hindrance, Item, Problem, Section};
use crate::PassCounts;
use crate::circuit::Register;
use crate::circuit::blast::{Aig, Allowance, Literal, Obstacle, Word, blast};
use crate::hll::lower::{Lowered, lower_some};
use crate::hll::scalars::{Observed, ScalarId};

pub struct Graph {
    pub aig: Aig,
    /// By position in the inputs of the unfolded model. An input that nothing reads has none.
    pub feeds: BTreeMap<usize, Feed>,
    pub scalars: BTreeMap<Item, Vec<Blasted>>,
    /// How many rows past a step the lowered scalars read.
    pub ahead: usize,
}

/// One observed scalar. A constraint `I(e)` is true after step 0.
pub struct Blasted {
    /// It means nothing where the scalar is nil.
    pub value: Option<Word>,
    pub nil: Literal,
}

/// Whether the values of outputs are blasted, or only their nil flags.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outputs {
    Values,
    Flags,
}

impl Graph {
    /// Whether each component of a constraint or an obligation is true, or else nil if
    /// `nil_is_allowed`.
    pub fn is_true(&mut self, item: Item, nil_is_allowed: bool) -> Literal {
        let aig = &mut self.aig;
        self.scalars[&item].iter().fold(Literal::TRUE, |all, Blasted { value, nil }| {
            let truth = value.as_ref().expect("only an output lacks its value").bit(0);
            let passes = aig.mux(*nil, nil_is_allowed.into(), truth);
            aig.and(all, passes)
        })
    }

    pub fn has_nil(&mut self, item: Item) -> Literal {
        self.aig.any(self.scalars[&item].iter().map(|scalar| scalar.nil))
    }
}

impl Problem<'_> {
    /// A hindrance is placed at the last item unless a better place is known.
    pub(super) fn graph(
        &self,
        items: &[Item],
        outputs: Outputs,
        allowance: Allowance,
    ) -> Result<Graph, Hindrance> {
        let mut aig = Aig::default();
        allowance.check(&aig).map_err(|_| Hindrance::OutOfTime)?;
        let parts = || items.iter().flat_map(|&it| self.observed(it).iter().map(move |o| (it, *o)));
        let observed: Vec<Observed> = parts().map(|(_, observed)| observed).collect();
        let lowered =
            lower_some(&self.unfolded, &observed, self.limits, &mut PassCounts::default());
        let hindered = |obstacle| self.hindrance(obstacle, &lowered, items);
        let Some(probes) = lowered.probes.iter().copied().collect::<Option<Vec<_>>>() else {
            return Err(self.without_circuit(&lowered));
        };
        let circuit = &lowered.circuit;
        if lowered.overflow.is_some_and(|flag| circuit.register_interval(flag).contains(&1.into()))
        {
            return Err(hindered(self.unbounded_memory(&lowered)));
        }

        let has_value = |item: Item| item.section != Section::Outputs || outputs == Outputs::Values;
        let registers = parts().zip(&probes).flat_map(|((item, _), probe)| {
            has_value(item).then_some(probe.value).into_iter().chain(probe.nil)
        });
        let wanted: Vec<Register> = registers.collect();
        let ports: FxHashMap<_, _> = lowered.ports.iter().map(|it| (it.register, it)).collect();
        let mut reach = vec![0; self.unfolded.inputs.len()];
        for port in &lowered.ports {
            reach[port.input] = reach[port.input].max(port.ahead as usize);
        }
        let (is_first, mut feeds) = (aig.delay(Literal::FALSE, true), BTreeMap::new());
        let mut input = |aig: &mut Aig, register| {
            let port = ports[&register];
            let feed = || Feed::new(aig, &self.domains[port.input], reach[port.input], is_first);
            feeds.entry(port.input).or_insert_with(feed).window[port.ahead as usize].clone()
        };
        let words = blast(circuit, lowered.step, &wanted, &mut input, &mut aig, allowance);
        let mut words = words.map_err(hindered)?.into_iter();

        let mut scalars: BTreeMap<_, _> = items.iter().map(|&item| (item, Vec::new())).collect();
        for ((item, observed), probe) in parts().zip(&probes) {
            let mut value = has_value(item).then(|| words.next()).flatten();
            let mut nil =
                probe.nil.and_then(|_| words.next()).map_or(Literal::FALSE, |it| it.bit(0));
            if observed.initial {
                value = value.map(|truth| Word::boolean(aig.or(!is_first, truth.bit(0))));
                nil = aig.and(is_first, nil);
            }
            scalars.entry(item).or_default().push(Blasted { value, nil });
        }
        Ok(Graph { aig, feeds, scalars, ahead: reach.into_iter().max().unwrap_or(0) })
    }

    /// An integer that passes the limit on bits most often comes from a memory without a bound.
    fn unbounded_memory(&self, lowered: &Lowered) -> Obstacle {
        let is_unbounded = |register: &Register| {
            lowered.circuit.is_live(*register)
                && lowered.circuit.register_interval(*register).signed_bits().is_none()
        };
        let mut registers = lowered.memories.iter().map(|memory| memory.register);
        registers.find(is_unbounded).map_or(Obstacle::UnboundedNode, Obstacle::UnboundedRegister)
    }

    fn hindrance(&self, obstacle: Obstacle, lowered: &Lowered, items: &[Item]) -> Hindrance {
        let memory = |register| lowered.memories.iter().find(|it| it.register == register);
        let stop = match obstacle {
            Obstacle::OutOfTime => return Hindrance::OutOfTime,
            Obstacle::TooManyGates => self.limits.exhausted(Limit::Scalars),
            Obstacle::UnboundedRegister(register) if let Some(memory) = memory(register) => {
                let advice = "is an integer with no known bound, and a proof needs one; \
                    give it a sized type, as in `pre<int [0, 99]>(e, 0)`";
                self.unsupported(memory.scalar, advice)
            }
            Obstacle::UnboundedRegister(_) | Obstacle::UnboundedNode => {
                Stop::unsupported(Diagnostic::unlocated(
                    "this depends on an integer that may be too long for a proof, which takes up \
                     to 4096 bits; narrow the operands of its products, powers and shifts",
                ))
            }
        };
        Hindrance::Stop(items.iter().rev().fold(stop, |stop, &item| stop.at(self.expr(item).span)))
    }

    fn without_circuit(&self, lowered: &Lowered) -> Hindrance {
        let advice = "has no finite circuit, and a proof needs one: a recursion or a range in it \
            is not bounded by the types of what it depends on";
        let first = lowered.abandoned.iter().min_by_key(|&&it| self.unfolded[it].span.key());
        Hindrance::Stop(self.unsupported(*first.expect("a missing probe has a cause"), advice))
    }

    fn unsupported(&self, scalar: ScalarId, advice: &str) -> Stop {
        let scalar = &self.unfolded[scalar];
        let name = scalar.name(self.model).map_or("this expression".into(), |it| format!("`{it}`"));
        Stop::unsupported(Diagnostic::new(scalar.span, format!("{name} {advice}")))
    }
}
