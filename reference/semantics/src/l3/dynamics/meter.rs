//! Keeps an evaluation within its limits. None of this is part of the meaning of a program.

use lockstep_syntax::{Fuel, Limit, Limits, Stop};
use rug::Integer;

use super::value::Value;

/// This many open judgments count as a level of recursion too, which bounds the stack however
/// deep in its function a call lies.
const JUDGMENTS_IN_A_LEVEL: u64 = 4;

pub struct Meter {
    limits: Limits,
    fuel: Fuel,
    /// The calls that have not returned.
    pub calls: u64,
    /// The judgments that have not been concluded.
    pub judgments: u64,
}

impl Meter {
    pub fn new(limits: &Limits) -> Self {
        Meter { limits: *limits, fuel: Fuel::new(limits), calls: 0, judgments: 0 }
    }

    pub fn reset(&mut self) {
        *self = Meter::new(&self.limits);
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn burn(&mut self, units: u64) -> Result<(), Stop> {
        self.fuel.burn(units)
    }

    /// Pays for work that may visit every part of a value.
    pub fn traverse(&mut self, value: &Value) -> Result<(), Stop> {
        self.fuel.burn(value.parts(self.fuel.left()))
    }

    /// Pays for the path that is copied when a map or a set of this size gets a new entry.
    pub fn insert_among(&mut self, size: usize) -> Result<(), Stop> {
        self.fuel.burn(u64::from(size.max(1).ilog2() / 2))
    }

    pub fn check_recursion(&self) -> Result<(), Stop> {
        self.limits.check(Limit::Recursion, self.calls.max(self.judgments / JUDGMENTS_IN_A_LEVEL))
    }

    /// Pays for a list that is about to be built, and gives its length.
    pub fn reserve_list(&mut self, length: impl Into<Integer>) -> Result<usize, Stop> {
        let length =
            length.into().to_usize().ok_or_else(|| self.limits.exhausted(Limit::Scalars))?;
        self.limits.check(Limit::Scalars, length)?;
        self.fuel.burn(length as u64)?;
        Ok(length)
    }

    /// Checks the length of a list that grows by sharing another.
    pub fn check_list(&self, length: usize) -> Result<(), Stop> {
        self.limits.check(Limit::Scalars, length)
    }

    pub fn check_bits(&self, bits: impl Into<Integer>) -> Result<(), Stop> {
        // No integer can have more bits than a `u32` counts, whatever the limit is raised to.
        let bits = bits.into().to_u32().ok_or_else(|| self.limits.exhausted(Limit::IntegerBits))?;
        self.limits.check(Limit::IntegerBits, bits)
    }

    /// Pays for a value that has just been made or copied, apart from the parts that it shares.
    pub fn hold(&mut self, value: &Value) -> Result<(), Stop> {
        if let Value::Nat(number) | Value::Int(number) = value {
            self.limits.check(Limit::IntegerBits, number.significant_bits())?;
        }
        self.fuel.burn(value.own_size())
    }
}
