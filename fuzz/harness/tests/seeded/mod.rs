//! Runs a property under quickcheck, on the same bytes every time.

use std::cell::Cell;
use std::rc::Rc;

use lockstep_harness::choices::SEEDED_BYTES;
use lockstep_harness::engine::catch_panic;
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};

const SEED: u64 = 1;

/// Panics unless `property` holds of this many strings of a generator's bytes.
pub fn check(cases: u64, property: impl Fn(&[u8]) -> Result<(), String> + 'static) {
    let random = Gen::from_size_and_seed(SEEDED_BYTES, SEED);
    QuickCheck::new().rng(random).tests(cases).max_tests(cases).quickcheck(OfBytes(property));
}

/// The same for a property that says whether the bytes put it to the test, as `least` of them must.
pub fn check_tested(
    cases: u64,
    least: u64,
    property: impl Fn(&[u8]) -> Result<bool, String> + 'static,
) {
    let tested = Rc::new(Cell::new(0));
    let counter = Rc::clone(&tested);
    check(cases, move |bytes| {
        counter.set(counter.get() + u64::from(property(bytes)?));
        Ok(())
    });
    assert!(tested.get() >= least, "only {} of {cases} cases were a test", tested.get());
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
