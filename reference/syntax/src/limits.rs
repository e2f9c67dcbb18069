//! The limits that keep every run within bounded time and memory.

use crate::stop::Stop;

/// A trace may show this many values for each scalar that [`Limit::Scalars`] allows.
pub(crate) const SHOWN_PER_SCALAR: u64 = 4;

/// A resource with a limit. Past one, a run is `exhausted`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    SourceBytes,
    Nesting,
    Scalars,
    IntegerBits,
    Recursion,
    Rounds,
    Fuel,
    /// The last resort, and the only limit that is measured and not counted. No engine checks it:
    /// the command watches its whole process.
    Memory,
}

impl Limit {
    pub const ALL: [Limit; 8] = [
        Limit::SourceBytes,
        Limit::Nesting,
        Limit::Scalars,
        Limit::IntegerBits,
        Limit::Recursion,
        Limit::Rounds,
        Limit::Fuel,
        Limit::Memory,
    ];

    /// Its key in a case's `run`.
    pub fn key(self) -> &'static str {
        match self {
            Limit::SourceBytes => "max_source_bytes",
            Limit::Nesting => "max_nesting",
            Limit::Scalars => "max_scalars",
            Limit::IntegerBits => "max_integer_bits",
            Limit::Recursion => "max_recursion",
            Limit::Rounds => "max_rounds",
            Limit::Fuel => "fuel",
            Limit::Memory => "max_memory",
        }
    }

    /// Its command-line option, without the dashes in front.
    pub fn option(self) -> String {
        self.key().replace('_', "-")
    }

    /// What it counts.
    pub fn unit(self) -> &'static str {
        match self {
            Limit::SourceBytes => "bytes of source",
            Limit::Nesting => "levels of nesting",
            Limit::Scalars => "expanded scalars or instances",
            Limit::IntegerBits => "bits in one integer",
            Limit::Recursion => "levels of recursion",
            Limit::Rounds => "rounds to stabilize",
            Limit::Fuel => "units of fuel in one step",
            Limit::Memory => "bytes of memory",
        }
    }

    pub fn default_value(self) -> u64 {
        match self {
            Limit::SourceBytes => 64 << 20,
            Limit::Nesting => 1_000,
            Limit::Scalars => 2_000_000,
            Limit::IntegerBits => 1 << 20,
            Limit::Recursion => 200_000,
            Limit::Rounds => 5_000,
            Limit::Fuel => 20_000_000,
            Limit::Memory => 4 << 30,
        }
    }
}

/// The value of each limit for one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(Limit::ALL.map(Limit::default_value))
    }
}

impl Limits {
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        self.0[limit as usize] = value;
        self
    }

    /// Stops the run if `amount` is past the limit. An amount too large for `u64` is past any.
    #[inline]
    pub fn check(&self, limit: Limit, amount: impl TryInto<u64>) -> Result<(), Stop> {
        match amount.try_into() {
            Ok(amount) if amount <= self.get(limit) => Ok(()),
            _ => Err(self.exhausted(limit)),
        }
    }

    pub fn exhausted(&self, limit: Limit) -> Stop {
        Stop::Exhausted { limit, value: self.get(limit), span: None }
    }
}

/// Counts an engine's work, so that a verdict does not depend on the speed of the machine.
///
/// One tank serves for start-up, and it is filled again for each step or cycle.
#[derive(Clone, Debug)]
pub struct Fuel {
    limit: u64,
    tank: u64,
    left: u64,
}

impl Fuel {
    pub fn new(limits: &Limits) -> Self {
        Self::scaled(limits, 1)
    }

    /// A tank `factor` times the limit, for an engine whose units of work are cheaper.
    pub fn scaled(limits: &Limits, factor: u64) -> Self {
        let limit = limits.get(Limit::Fuel);
        let tank = limit.saturating_mul(factor);
        Self { limit, tank, left: tank }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn refill(&mut self) {
        self.left = self.tank;
    }

    #[inline]
    pub fn burn(&mut self, units: u64) -> Result<(), Stop> {
        match self.left.checked_sub(units) {
            Some(left) => {
                self.left = left;
                Ok(())
            }
            None => Err(Stop::Exhausted { limit: Limit::Fuel, value: self.limit, span: None }),
        }
    }
}

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[inline]
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, level)
}
