//! SPARE programs that break one premise: the rule that it belongs to must reject them.
#![no_main]

use lockstep_harness::{property::Property, spare::Spare};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::NearMiss.assert(&Spare, bytes));
