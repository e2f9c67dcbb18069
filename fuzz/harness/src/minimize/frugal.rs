//! The limits under which the reference runs a candidate.
//!
//! Many reductions break a loop or a recursion, or widen a type. Each would then use all that the case
//! allows.

use std::iter::successors;

use lockstep_syntax::{Case, Limit, Limits, Status};

use super::Divergence;
use crate::{Engine, Error};

/// The reducers watch more scalars than the case shows, so they need some to spare.
const LEAST: [(Limit, u64); 2] = [(Limit::Fuel, 4_000), (Limit::Scalars, 32_000)];
const GROWTH: u64 = 4;

/// A few times what the case needs, or all of its own where it needs most of that.
pub fn enough_for(original: &Divergence, reference: &mut dyn Engine) -> Result<Limits, Error> {
    let mut limits = original.case.limits;
    if matches!(original.reference.status(), None | Some(Status::Exhausted)) {
        return Ok(limits);
    }
    for (limit, least) in LEAST {
        let own = limits.get(limit);
        let rising = successors(Some(least), |amount| amount.checked_mul(GROWTH));
        for amount in rising.take_while(|&amount| amount < own / GROWTH) {
            let answer = reference.run(&under(limits.with(limit, amount), &original.case))?;
            if answer.reply == original.reference.reply {
                limits = limits.with(limit, amount * GROWTH);
                break;
            }
        }
    }
    Ok(limits)
}

pub fn under(limits: Limits, case: &Case) -> Case {
    Case { limits, ..case.clone() }
}
