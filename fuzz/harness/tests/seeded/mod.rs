//! Runs a property under quickcheck, on the same bytes every time.

use lockstep_harness::choices::SEEDED_BYTES;
use lockstep_harness::engine::catch_panic;
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};

const SEED: u64 = 1;

/// Panics unless `property` holds of this many strings of a generator's bytes.
pub fn check(cases: u64, property: impl Fn(&[u8]) -> Result<(), String> + 'static) {
    let random = Gen::from_size_and_seed(SEEDED_BYTES, SEED);
    QuickCheck::new().rng(random).tests(cases).max_tests(cases).quickcheck(OfBytes(property));
}

struct OfBytes<P>(P);

impl<P: Fn(&[u8]) -> Result<(), String> + 'static> Testable for OfBytes<P> {
    /// The bytes are not shrunk: `lockstep minimize` reduces the program, which does far better.
    fn result(&self, random: &mut Gen) -> TestResult {
        // quickcheck's integers favour a few edge values, so two of them seed a stream of even bytes.
        let (seed, index) = (u64::arbitrary(random), u64::arbitrary(random));
        let bytes = lockstep_harness::choices::seeded_bytes(seed, index);
        match catch_panic(|| self.0(&bytes)).flatten() {
            Ok(()) => TestResult::passed(),
            Err(report) => TestResult::error(format!("case {index} of seed {seed}: {report}")),
        }
    }
}
