//! Well-typed H-VHDL programs: the two engines must agree.
#![no_main]

use lockstep_harness::{hvhdl::Hvhdl, property::Property};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::Differential.assert(&Hvhdl, bytes));
