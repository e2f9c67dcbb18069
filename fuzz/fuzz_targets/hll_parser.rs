//! Raw text as HLL: no crash, one verdict from both engines, and a print that parses back.
#![no_main]

use lockstep_harness::{hll::Hll, property::Property};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::Parser.assert(&Hll, bytes));
