//! Programs that break one premise: the rule that it belongs to must reject them.
#![no_main]

use lockstep_harness::property::Property;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::NearMiss.assert_in_each_language(bytes));
