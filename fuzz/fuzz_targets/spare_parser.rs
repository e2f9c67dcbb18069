//! Raw text as SPARE: no crash, one verdict from both engines, and a print that parses back.
#![no_main]

use lockstep_harness::{property::Property, spare::Spare};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::Parser.assert(&Spare, bytes));
