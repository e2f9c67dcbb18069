//! Evaluates scalars on demand, step by step.
//!
//! This runs what no finite circuit computes, such as a recursion that ends only on the values it
//! meets. It also says where a nil came from, which a circuit's flags do not.

use lockstep_syntax::hll::operator::{Binary, Quantifier};
use lockstep_syntax::hll::stimulus::Input;
use lockstep_syntax::{Fuel, Limit, Limits, Span, Stop, deeper};
use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph};
use super::scalars::{
    Bounds, Candidate, Dimension, Equation, Operand, ScalarId, Source, Term, TermKind, Unfolded,
};
use super::value::{Cause, Code, Nil, Point, Value, Values, points};
use super::{NESTING_PER_LEVEL, operators};

/// Why an operand has no code.
enum Undefined {
    Nil(Nil),
    Stop(Box<Stop>),
}

impl From<Nil> for Undefined {
    fn from(nil: Nil) -> Self {
        Undefined::Nil(nil)
    }
}

impl From<Stop> for Undefined {
    fn from(stop: Stop) -> Self {
        Undefined::Stop(Box::new(stop))
    }
}

/// With this as the result, `?` is what makes an operator strict.
type Strict<T = Code> = Result<T, Undefined>;

fn caught(result: Strict) -> Result<Value, Stop> {
    match result {
        Ok(code) => Ok(Ok(code)),
        Err(Undefined::Nil(nil)) => Ok(Err(nil)),
        Err(Undefined::Stop(stop)) => Err(*stop),
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Instant {
    scalar: ScalarId,
    arguments: Point,
    step: u64,
}

#[derive(Clone, Copy)]
struct Frame<'f> {
    parameters: &'f [Code],
    step: u64,
}

pub struct Demand<'a> {
    unfolded: &'a Unfolded,
    inputs: &'a [Input],
    limits: &'a Limits,
    fuel: Fuel,
    remembered: FxHashMap<Instant, Value>,
    /// Old steps are forgotten when more values than this are remembered.
    capacity: usize,
    /// How many past steps are never forgotten. Each generic memory may look one further back.
    window: u64,
    /// The memories that are computed at every step, so that none is asked for its whole past.
    memories: Vec<ScalarId>,
    recursion: u64,
    nesting: u64,
}

impl<'a> Demand<'a> {
    /// Prepares to evaluate the scalars in `wanted`. `inputs` follows [`Unfolded::inputs`].
    pub fn new(
        unfolded: &'a Unfolded,
        wanted: impl IntoIterator<Item = ScalarId>,
        inputs: &'a [Input],
        limits: &'a Limits,
    ) -> Self {
        let edges = unfolded.dependencies.iter();
        let edges = edges.map(|it| Edge { from: it.from.0, to: it.to.0, label: () });
        let mut needed = vec![false; unfolded.scalars.len()];
        Graph::new(needed.len(), edges).mark(wanted.into_iter().map(|id| id.0), &mut needed);
        let (memories, generic): (Vec<_>, Vec<_>) = (0..needed.len() as u32)
            .map(ScalarId)
            .filter(|&id| {
                needed[id.index()] && matches!(unfolded[id].equation, Equation::Memory { .. })
            })
            .partition(|&id| unfolded[id].parameters == 0);
        Demand {
            unfolded,
            inputs,
            limits,
            fuel: super::fuel(limits),
            remembered: FxHashMap::default(),
            // A new entry of a generic memory looks all the way back, so its past is worth keeping.
            capacity: if generic.is_empty() { 1 << 10 } else { 1 << 20 },
            window: 1 + generic.len() as u64,
            memories,
            recursion: 0,
            nesting: 0,
        }
    }

    /// Moves on to a step. Taking the steps in order keeps time and memory for each one bounded.
    pub fn advance(&mut self, step: u64) {
        if self.remembered.len() > self.capacity {
            self.remembered.retain(|instant, _| instant.step + self.window >= step);
            self.capacity = self.capacity.max(2 * self.remembered.len());
        }
        self.fuel.refill();
        // Nothing may need a memory that passes a limit. It is left until something does.
        let mut memories = std::mem::take(&mut self.memories);
        memories.retain(|&memory| self.value(memory, step).is_ok());
        self.memories = memories;
        self.fuel.refill();
    }

    /// The value of a scalar that has no parameters.
    pub fn value(&mut self, scalar: ScalarId, step: u64) -> Result<Value, Stop> {
        caught(self.scalar(scalar, Point::new(), step))
    }

    #[inline(never)]
    fn scalar(&mut self, id: ScalarId, arguments: Point, step: u64) -> Strict {
        let scalar = &self.unfolded[id];
        let (operand, then) = match &scalar.equation {
            Equation::Input(input) => return Ok(self.input(*input, step)),
            Equation::Combinatorial(operand) => (operand, step),
            Equation::Memory { initial, .. } if step == 0 => (initial, 0),
            Equation::Memory { next, .. } => (next, step - 1),
        };
        let instant = Instant { scalar: id, arguments, step };
        if let Some(value) = self.remembered.get(&instant) {
            return Ok(value.clone()?);
        }
        let generic = scalar.parameters > 0 && matches!(scalar.source, Source::Stream(..));
        let level = u64::from(generic || then < step);
        self.recursion += level;
        let frame = Frame { parameters: &instant.arguments, step: then };
        let result = self.operand(operand, frame);
        self.recursion -= level;
        self.remember(instant, result)
    }

    #[inline(never)]
    fn remember(&mut self, instant: Instant, result: Strict) -> Strict {
        let value = caught(result)?;
        self.fuel.burn(super::cost(&value))?;
        if self.remembered.len() > super::room(self.limits) {
            self.remembered.clear();
            return Err(self
                .limits
                .exhausted(Limit::Scalars)
                .at(self.unfolded[instant.scalar].span)
                .into());
        }
        self.remembered.insert(instant, value.clone());
        Ok(value?)
    }

    fn input(&self, input: usize, step: u64) -> Code {
        match &self.inputs[input] {
            input if input.is_small() => Code::Small(input.small(step)),
            input => input.value(step).into(),
        }
    }

    fn operand(&mut self, operand: &Operand, frame: Frame) -> Strict {
        match operand {
            Operand::Known(value) => Ok(value.clone()?),
            Operand::Parameter(position) => Ok(frame.parameters[*position as usize].clone()),
            Operand::Scalar(id) => self
                .nested(self.unfolded[*id].span, |this| this.scalar(*id, Point::new(), frame.step)),
            Operand::Term(id) => {
                let term = &self.unfolded[*id];
                self.nested(term.span, |this| this.term(term, frame))
            }
        }
    }

    fn nested(&mut self, span: Span, evaluate: impl FnOnce(&mut Self) -> Strict) -> Strict {
        self.enter(span)?;
        self.nesting += 1;
        let result = deeper(|| evaluate(self));
        self.nesting -= 1;
        result
    }

    /// Checks the limits before one more level of evaluation.
    #[inline(never)]
    fn enter(&mut self, span: Span) -> Strict<()> {
        // A chain of terms that does not recur is as deep as it is long.
        let chain = (self.unfolded.terms.len() + self.unfolded.scalars.len()) as u64;
        let depth = self.recursion.max(self.nesting.saturating_sub(chain) / NESTING_PER_LEVEL);
        let allowed = self.limits.check(Limit::Recursion, depth).and_then(|()| self.fuel.burn(1));
        Ok(allowed.map_err(|stop| stop.at(span))?)
    }

    fn term(&mut self, Term { kind, span }: &Term, frame: Frame) -> Strict {
        match kind {
            TermKind::Entry(id, positions) => {
                let argument = |&position: &u32| frame.parameters[position as usize].clone();
                self.scalar(*id, positions.iter().map(argument).collect(), frame.step)
            }
            TermKind::Next(operand) => {
                self.operand(operand, Frame { step: frame.step + 1, ..frame })
            }
            TermKind::Apply(function, operand) => {
                Ok(operators::apply(function, self.operand(operand, frame)?, *span)?)
            }
            TermKind::Binary(operator, a, b) => {
                let a = self.operand(a, frame);
                self.join(*operator, a, b, frame, *span)
            }
            TermKind::If(condition, then, otherwise) => {
                let chosen =
                    if self.operand(condition, frame)?.is_true() { then } else { otherwise };
                self.operand(chosen, frame)
            }
            TermKind::Guard(guards, value) => {
                guards.iter().try_for_each(|guard| self.operand(guard, frame).map(drop))?;
                self.operand(value, frame)
            }
            TermKind::Let(arguments, body) => self.bind(arguments, body, frame),
            TermKind::Table(dimensions, entries) => {
                let position = self.position(dimensions, frame, *span)?;
                self.operand(&entries[position], frame)
            }
            TermKind::Quantified(quantifier, ranges, body) => {
                self.quantified(*quantifier, ranges, body, frame, *span)
            }
            TermKind::Select(ranges, candidates, default) => {
                self.select(ranges, candidates, default, frame, *span)
            }
        }
    }

    /// Applies an operator to a result and an operand, which is evaluated only if it matters.
    #[inline(never)]
    fn join(
        &mut self,
        operator: Binary,
        a: Strict,
        b: &Operand,
        frame: Frame,
        span: Span,
    ) -> Strict {
        let a = caught(a)?;
        if operators::decides(operator, &a)
            || (a.is_err() && operators::deciding(operator).is_none())
        {
            return Ok(a?);
        }
        let b = caught(self.operand(b, frame))?;
        let value = operators::binary(operator, a, b, span, self.limits)?;
        self.fuel.burn(super::cost(&value)).map_err(|stop| stop.at(span))?;
        Ok(value?)
    }

    #[inline(never)]
    fn bind(&mut self, arguments: &[Operand], body: &Operand, frame: Frame) -> Strict {
        let mut parameters = frame.parameters.to_vec();
        for argument in arguments {
            parameters.push(self.operand(argument, frame)?);
        }
        self.operand(body, Frame { parameters: &parameters, ..frame })
    }

    #[inline(never)]
    fn position(&mut self, dimensions: &[Dimension], frame: Frame, span: Span) -> Strict<usize> {
        let mut indexes = Point::new();
        for Dimension { index, values } in dimensions {
            let index = Some(self.operand(index, frame)?).filter(|index| values.contains(index));
            indexes.push(index.ok_or(Cause::Index.at(span))?);
        }
        Ok(dimensions.iter().zip(&indexes).fold(
            0,
            |position, (Dimension { values, .. }, index)| {
                position * values.count()
                    + values.rank(index).expect("the index is within its domain")
            },
        ))
    }

    fn axes(&mut self, ranges: &[Bounds], frame: Frame) -> Strict<Vec<Values>> {
        let axis = |Bounds { low, high }: &Bounds| {
            Ok(Values::Range(self.operand(low, frame)?, self.operand(high, frame)?))
        };
        ranges.iter().map(axis).collect()
    }

    #[inline(never)]
    fn quantified(
        &mut self,
        quantifier: Quantifier,
        ranges: &[Bounds],
        body: &Operand,
        frame: Frame,
        span: Span,
    ) -> Strict {
        let operator = operators::iterated(quantifier);
        let mut joined: Option<Value> = None;
        for point in points(&self.axes(ranges, frame)?) {
            self.enter(span)?;
            let inner = Frame { parameters: &[frame.parameters, &point].concat(), ..frame };
            let so_far = caught(match joined {
                Some(earlier) => {
                    self.join(operator, earlier.map_err(Into::into), body, inner, span)
                }
                None => self.operand(body, inner),
            })?;
            if operators::decides(operator, &so_far) {
                return Ok(so_far?);
            }
            joined = Some(so_far);
        }
        let empty = || operators::neutral(quantifier).ok_or(Cause::EmptyExtremum.at(span));
        Ok(joined.unwrap_or_else(empty)?)
    }

    #[inline(never)]
    fn select(
        &mut self,
        ranges: &[Bounds],
        candidates: &[Candidate],
        default: &Operand,
        frame: Frame,
        span: Span,
    ) -> Strict {
        let mut chosen = None;
        for point in points(&self.axes(ranges, frame)?) {
            self.enter(span)?;
            let parameters = [frame.parameters, &point].concat();
            for Candidate { predicate, value } in candidates {
                if self.operand(predicate, Frame { parameters: &parameters, ..frame })?.is_true()
                    && chosen.replace((value, parameters.clone())).is_some()
                {
                    return Err(Cause::Selection.at(span).into());
                }
            }
        }
        match chosen {
            Some((value, parameters)) => {
                self.operand(value, Frame { parameters: &parameters, ..frame })
            }
            None => self.operand(default, frame),
        }
    }
}
