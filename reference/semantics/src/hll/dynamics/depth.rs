//! How deep a derivation has gone, which is what its memory grows with.

use lockstep_syntax::{Limit, Limits, Stop};

/// A level of recursion allows this many open expressions, so that a deeply nested body cannot
/// multiply the memory that the limit stands for.
const EXPRESSIONS_PER_LEVEL: u64 = 5;

#[derive(Clone, Copy, Debug, Default)]
pub struct Depth {
    /// Components of streams, each needed for the one before. Causality rules out a scalar stream
    /// that needs itself, so only components can recurse.
    components: u64,
    expressions: u64,
}

impl Depth {
    /// The depth within the definition of the stream's component at `path`.
    pub fn in_stream<K>(self, path: &[K], limits: &Limits) -> Result<Depth, Stop> {
        let components = self.components + u64::from(!path.is_empty());
        limits.check(Limit::Recursion, components)?;
        Ok(Depth { components, ..self })
    }

    /// The depth within one more expression. The nesting of a single expression is no recursion.
    pub fn in_expression(self, limits: &Limits) -> Result<Depth, Stop> {
        let levels = self.expressions / EXPRESSIONS_PER_LEVEL;
        limits.check(Limit::Recursion, levels.saturating_sub(limits.get(Limit::Nesting)))?;
        Ok(Depth { expressions: self.expressions + 1, ..self })
    }
}
