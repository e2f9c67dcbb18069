//! Unrolls loops, also those whose bounds are known only at run time.

use lockstep_syntax::hvhdl::checked::{Direction, ObjectId, Range, Statement};
use lockstep_syntax::{Limit, Limits, Span, Stop};
use rustc_hash::FxHashMap;

use super::{Lowering, Phase, Problem};
use crate::circuit::Node;
use crate::hvhdl::budget;
use crate::hvhdl::netlist::Bounds;

/// A parameter with no more possible values than this takes each in turn, as a constant.
const FEW_VALUES: usize = 16;

/// How many iterations are unrolled at first: if their number varies, if it is fixed but the loop
/// may not be reached, and if the loop is sure to start.
const AT_FIRST_VARYING: i64 = 4;
const AT_FIRST_GUARDED: i64 = 1 << 10;
const AT_FIRST_CERTAIN: i64 = 1 << 17;

/// The loops that a run has found to need more iterations than at first, by their place.
#[derive(Debug, Default)]
pub struct Unrolling(FxHashMap<Span, i64>);

impl Unrolling {
    /// It grows by a factor, so that there are few restarts, and by a bounded one, since the loop
    /// may fail long before its end.
    pub fn extend(
        &mut self,
        statement: Span,
        unrolled: i64,
        needed: i64,
        limits: &Limits,
    ) -> Result<(), Stop> {
        let most = budget::iterations(limits, needed);
        if unrolled >= most {
            return Err(limits.exhausted(Limit::Fuel).at(statement));
        }
        self.0.insert(statement, needed.clamp(2 * unrolled, 16 * unrolled).min(most));
        Ok(())
    }
}

impl Lowering<'_> {
    pub(super) fn unroll(
        &mut self,
        parameter: ObjectId,
        range: &Range,
        direction: Direction,
        body: &[Statement],
        span: Span,
    ) -> Result<(), Stop> {
        let (low, high) = (self.scalar(&range.low)?, self.scalar(&range.high)?);
        let (runs, is_negative) = (self.builder.le(low, high), self.builder.lt(low, Node::FALSE));
        let fails = self.builder.and(runs, is_negative);
        self.check(fails, low, Problem::NegativeLoop, span);
        let values = Bounds { low: self.bounds(low).low.max(0), high: self.bounds(high).high };
        let ascends = direction == Direction::To;
        if values.length() <= FEW_VALUES {
            return (0..values.length() as i64).try_for_each(|step| {
                let value = if ascends { values.low + step } else { values.high - step };
                let value = self.builder.constant(value);
                let sides = [self.builder.le(low, value), self.builder.le(value, high)];
                let happens = self.builder.all(sides);
                self.iteration(parameter, value, happens, body, span)
            });
        }
        let difference = self.builder.sub(high, low);
        let count = self.builder.add(difference, Node::TRUE);
        let unrolled = self.allowance(count, span).min(self.bounds(count).high);
        for step in 0..unrolled {
            if self.has_failed() {
                return Ok(());
            }
            let step = self.builder.constant(step);
            let value =
                if ascends { self.builder.add(low, step) } else { self.builder.sub(high, step) };
            let (value, happens) = (self.clamp(value, values), self.builder.lt(step, count));
            self.iteration(parameter, value, happens, body, span)?;
        }
        let done = self.builder.constant(unrolled);
        let goes_on = self.builder.lt(done, count);
        self.check(goes_on, count, Problem::MoreIterations { unrolled }, span);
        Ok(())
    }

    fn allowance(&self, count: Node, span: Span) -> i64 {
        let at_first = match self.builder.value(count) {
            // This phase starts from constants, so lowering it is running it.
            _ if self.phase == Phase::Reset => budget::iterations(self.limits, self.known(count)),
            None => AT_FIRST_VARYING,
            Some(_) if self.path == Node::TRUE => AT_FIRST_CERTAIN,
            Some(_) => AT_FIRST_GUARDED,
        };
        self.unrolling.0.get(&span).map_or(at_first, |&allowed| allowed.max(at_first))
    }

    fn iteration(
        &mut self,
        parameter: ObjectId,
        value: Node,
        happens: Node,
        body: &[Statement],
        span: Span,
    ) -> Result<(), Stop> {
        self.spend(1, span)?;
        self.parameters.insert(parameter, value);
        let mut branch = self.branch();
        self.arm(&mut branch, happens, body)?;
        self.merge(branch, span)
    }
}
