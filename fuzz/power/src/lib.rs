//! Measures the harness against faults that are put in on purpose.
//!
//! Each fault is a plausible misreading of a definition: a wrong rewrite of the checked program,
//! ahead of the optimized engine. No evaluator, and no part of the `lockstep` command, holds any.

pub mod catalogue;
pub mod grouping;
mod hll;
mod hvhdl;
mod l3;
pub mod long;
pub mod reduction;
pub mod search;
mod spare;

use catalogue::Catalogue;

pub const CATALOGUES: [Catalogue; 4] =
    [hll::CATALOGUE, hvhdl::CATALOGUE, l3::CATALOGUE, spare::CATALOGUE];
