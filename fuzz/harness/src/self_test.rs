//! The short way for a Rust tool to test itself against the reference, in its own process.

use std::fmt;

use lockstep_syntax::Case;

use crate::choices::seeded_bytes;
use crate::compare::{Doubt, Verdict};
use crate::engine::{Answer, Engine, Reply, catch_panic};
use crate::minimize::{Divergence, minimize, minimize_past_open_points};
use crate::trial::{Class, Pair};
use crate::{Choices, Error, Language};

/// Generated cases to try an engine on. One in eight is a near miss, which it must reject.
#[derive(Clone, Copy, Debug)]
pub struct SelfTest<'a> {
    /// `hll`, `hvhdl`, `l3` or `spare`.
    pub language: &'a str,
    pub seed: u64,
    pub cases: u64,
}

/// How a [`SelfTest`] went. It ends at its first disagreement.
#[derive(Clone, Debug, Default)]
pub struct Tested {
    pub agreed: u64,
    /// Cases with no verdict, such as those that the engine does not support.
    pub inconclusive: u64,
    /// The disagreement, minimized.
    pub divergence: Option<Divergence>,
}

impl SelfTest<'_> {
    /// A panic of the engine is a disagreement. An `Err` of the engine ends the test.
    pub fn run(&self, engine: impl Engine + 'static) -> Result<Tested, Error> {
        let language = <dyn Language>::named(self.language)?;
        let (mut pair, mut tested) = (Pair::against(Guarded(engine)), Tested::default());
        for index in 0..self.cases {
            let bytes = seeded_bytes(self.seed, index);
            let generated =
                Class::of(&bytes).generate_from(language, &mut Choices::portable(&bytes))?;
            let case = Case { expect: None, ..generated.case };
            let case = language.spell_out(&case).unwrap_or(case);
            let trial = pair.compare(&case)?;
            tested.divergence = match trial.verdict {
                Verdict::Agreed => {
                    tested.agreed += 1;
                    continue;
                }
                Verdict::Inconclusive(Doubt::OpenPoint) => {
                    minimize_past_open_points(&mut pair, case, trial)?
                }
                _ => Divergence::of(case, trial).map(|it| minimize(&mut pair, it)).transpose()?,
            };
            if tested.divergence.is_some() {
                break;
            }
            tested.inconclusive += 1;
        }
        Ok(tested)
    }
}

impl fmt::Display for Tested {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} agreed, {} inconclusive", self.agreed, self.inconclusive)?;
        let Some(Divergence { case, disagreement, .. }) = &self.divergence else { return Ok(()) };
        writeln!(f, ", and then {}\n", disagreement.detail)?;
        case.files.iter().try_for_each(|file| writeln!(f, "{}", file.text))?;
        write!(f, "run: {}", serde_json::Value::from(case.stored_run()))
    }
}

/// An engine whose panics are crashes.
struct Guarded<E>(E);

impl<E: Engine> Engine for Guarded<E> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        catch_panic(|| self.0.run(case)).unwrap_or_else(|panic| Ok(Reply::Crashed(panic).into()))
    }

    fn is_outside(&self) -> bool {
        self.0.is_outside()
    }
}
