//! What every judgment has at hand: the design store, the recorder and the fuel.

use lockstep_syntax::hvhdl::checked::Program;
use lockstep_syntax::{Fuel, Limits, Span, Stop, deeper};

use crate::derivation::Conclusion;
use crate::{Derived, Recorder, Rule};

pub struct Context<'p, 'l> {
    pub program: &'p Program,
    pub limits: &'l Limits,
    pub log: &'l mut Recorder,
    pub fuel: Fuel,
}

impl<'p, 'l> Context<'p, 'l> {
    pub fn new(program: &'p Program, limits: &'l Limits, log: &'l mut Recorder) -> Self {
        Context { program, limits, log, fuel: Fuel::new(limits) }
    }

    /// Derives one judgment. Those that `derive` makes on the way are its premises.
    pub fn judge<T>(
        &mut self,
        span: Span,
        derive: impl FnOnce(&mut Self) -> Derived<T>,
    ) -> Result<T, Stop> {
        self.judge_showing(span, derive, |_| String::new())
    }

    pub fn judge_showing<T>(
        &mut self,
        span: Span,
        derive: impl FnOnce(&mut Self) -> Derived<T>,
        show: impl FnOnce(&T) -> String,
    ) -> Result<T, Stop> {
        self.fuel.burn(1).map_err(|stop| stop.at(span))?;
        let premises = self.log.begin();
        let derived = deeper(|| derive(self));
        self.log.settle(premises, span, derived, show)
    }

    /// Derives a judgment for each item. Two or more are composed by one application of `rule`,
    /// which the definition nests to the right.
    pub fn each<I>(
        &mut self,
        rule: &'static Rule,
        span: Span,
        items: &'p [I],
        mut derive: impl FnMut(&mut Self, &'p I) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let premises = self.log.begin();
        items.iter().try_for_each(|item| derive(self, item))?;
        if items.len() > 1 {
            self.log.conclude(premises, span, Conclusion { rule, value: () }, |()| String::new());
        }
        Ok(())
    }

    /// As [`Context::each`], for premises that are independent, so that any of them may fail.
    pub fn each_independent<I>(
        &mut self,
        rule: &'static Rule,
        span: Span,
        items: &[I],
        derive: impl FnMut(&mut Self, &I) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let premises = self.log.begin();
        self.all(items, derive)?;
        if items.len() > 1 {
            self.log.conclude(premises, span, Conclusion { rule, value: () }, |()| String::new());
        }
        Ok(())
    }

    /// Derives independent premises. If some fail, the first failure lists the others.
    pub fn all<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut derive: impl FnMut(&mut Self, I) -> Result<T, Stop>,
    ) -> Result<Vec<T>, Stop> {
        let mut derived = Ok(Vec::new());
        for item in items {
            derived = both(derived, derive(self, item)).map(|(mut values, value)| {
                values.push(value);
                values
            });
            if derived.as_ref().is_err_and(|stop| !matches!(stop, Stop::Failed(_))) {
                break;
            }
        }
        derived
    }
}

/// Two independent premises. If both fail, the first failure lists the kinds of the second.
pub fn both<A, B>(first: Result<A, Stop>, second: Result<B, Stop>) -> Result<(A, B), Stop> {
    match (first, second) {
        (Ok(first), Ok(second)) => Ok((first, second)),
        (Err(Stop::Failed(mut first)), Err(Stop::Failed(second))) => {
            for kind in [second.kind].into_iter().chain(second.alternatives) {
                if kind != first.kind && !first.alternatives.contains(&kind) {
                    first.alternatives.push(kind);
                }
            }
            Err(Stop::Failed(first))
        }
        // With a limit reached on the way, the list of failures would not be whole.
        (Err(Stop::Failed(_)) | Ok(_), Err(stop)) | (Err(stop), _) => Err(stop),
    }
}
