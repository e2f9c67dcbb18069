//! Well-typed programs: the two engines must agree.
#![no_main]

use lockstep_harness::property;
use lockstep_harness::trial::Class;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    property::assert_for_each_language(|language| {
        property::engines_agree(language, Class::WellTyped, bytes)
    });
});
