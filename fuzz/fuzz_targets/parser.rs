//! Raw text: no crash, one verdict from both engines, and a print that parses back.
#![no_main]

use lockstep_harness::property::Property;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| Property::Parser.assert_in_each_language(bytes));
