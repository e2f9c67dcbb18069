//! Raw text as H-VHDL: no crash, one verdict from both engines, and a print that parses back.
#![no_main]

use lockstep_harness::{hvhdl::Hvhdl, property::Property};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::Parser.assert(&Hvhdl, bytes));
