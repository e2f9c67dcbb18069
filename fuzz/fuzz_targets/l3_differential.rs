//! Well-typed L3 programs: the two engines must agree.
#![no_main]

use lockstep_harness::{l3::L3, property::Property};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::Differential.assert(&L3, bytes));
