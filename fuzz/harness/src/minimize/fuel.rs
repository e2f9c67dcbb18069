//! How much fuel the reference gets for a candidate.
//!
//! Many reductions break a loop or a recursion, and each would then burn all that the case allows.

use std::iter::successors;

use lockstep_syntax::{Case, Limit, Status};

use super::Divergence;
use crate::{Engine, Error};

const LEAST: u64 = 4_000;
const GROWTH: u64 = 4;

/// A few times what the case needs, or all of its own if it needs most of that.
pub fn enough_for(original: &Divergence, reference: &mut dyn Engine) -> Result<u64, Error> {
    let own = original.case.limits.get(Limit::Fuel);
    if matches!(original.reference.status(), None | Some(Status::Exhausted)) {
        return Ok(own);
    }
    let rising = successors(Some(LEAST), |fuel| fuel.checked_mul(GROWTH));
    for fuel in rising.take_while(|&fuel| fuel < own / GROWTH) {
        if reference.run(&with_fuel(&original.case, fuel))?.reply == original.reference.reply {
            return Ok(fuel * GROWTH);
        }
    }
    Ok(own)
}

pub fn with_fuel(case: &Case, fuel: u64) -> Case {
    Case { limits: case.limits.with(Limit::Fuel, fuel), ..case.clone() }
}
