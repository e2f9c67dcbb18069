//! Well-typed programs: the two engines must agree.
#![no_main]

use lockstep_harness::property::Property;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::Differential.assert_in_each_language(bytes));
