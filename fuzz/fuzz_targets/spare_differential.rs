//! Well-typed SPARE programs: the two engines must agree.
#![no_main]

use lockstep_harness::{property::Property, spare::Spare};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::Differential.assert(&Spare, bytes));
