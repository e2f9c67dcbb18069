//! Raw text as L3: no crash, one verdict from both engines, and a print that parses back.
#![no_main]

use lockstep_harness::{l3::L3, property::Property};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::Parser.assert(&L3, bytes));
