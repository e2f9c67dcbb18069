//! Well-typed HLL programs: the two engines must agree.
#![no_main]

use lockstep_harness::{hll::Hll, property::Property};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::Differential.assert(&Hll, bytes));
