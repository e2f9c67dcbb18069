//! Raw text: no crash, one verdict from both engines, and a print that parses back.
#![no_main]

use lockstep_harness::property;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    property::assert_for_each_language(|language| property::text_is_judged(language, bytes));
});
