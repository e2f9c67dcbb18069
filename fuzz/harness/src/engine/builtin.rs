//! Our two engines, run in this process.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use lockstep_optimized::PassCounts;
use lockstep_semantics::Recorder;
use lockstep_syntax::outcome::{Produced, Unwritten};
use lockstep_syntax::{Case, Outcome, Stop};
use serde::{Deserialize, Serialize};

use super::{Answer, Engine, Reply};
use crate::trace::{Spool, Tracer};
use crate::{Error, Language};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Builtin {
    Reference,
    Optimized,
}

impl Engine for Builtin {
    fn name(&self) -> &str {
        match self {
            Builtin::Reference => "reference",
            Builtin::Optimized => "optimized",
        }
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        let language = <dyn Language>::named(&case.language)?;
        let (mut recorder, mut passes) = (Recorder::default(), PassCounts::default());
        let reply = reply_of(case, |out| match self {
            Builtin::Reference => language.reference(case, &mut recorder, out),
            Builtin::Optimized => language.optimized(case, &mut passes, out),
        });
        Ok(Answer {
            reply,
            fired: recorder.fired().iter().map(|rule| rule.id.to_owned()).collect(),
            passes: passes.iter().map(|(pass, times)| (pass.to_owned(), times)).collect(),
        })
    }

    fn is_outside(&self) -> bool {
        false
    }
}

impl Builtin {
    /// The optimized engine's reply, and its result apart if the language leaves that unwritten.
    pub fn optimized_for_printing(
        language: &dyn Language,
        case: &Case,
    ) -> (Reply, Option<Unwritten>) {
        let mut unwritten = None;
        let reply =
            reply_of(case, |out| language.optimized_for_printing(case, out, &mut unwritten));
        (reply, unwritten)
    }

    /// The optimized engine's reply, and apart from it the steps or states of its result.
    pub fn optimized_spooled(tracer: &dyn Tracer, case: &Case) -> (Reply, Spool) {
        let mut spool = Spool::default();
        (reply_of(case, |out| tracer.run(case, &mut spool, out)), spool)
    }
}

fn reply_of(case: &Case, engine: impl FnOnce(&mut Produced) -> Result<(), Stop>) -> Reply {
    match catch_panic(|| Outcome::of(case, engine)) {
        Ok(Ok(outcome)) => outcome.into(),
        Ok(Err(refusal)) => Reply::Refused(refusal.0),
        Err(panic) => Reply::Crashed(panic),
    }
}

thread_local! {
    /// `Some` while a panic on this thread is being caught, and then its message.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Runs `job` with ample stack. If it panics, nothing is printed and the message is returned.
pub fn catch_panic<T>(job: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let otherwise = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            CAUGHT.with_borrow_mut(|caught| match caught {
                Some(message) => *message = info.to_string().replace('\n', " "),
                None => otherwise(info),
            });
        }));
    });
    let outer = CAUGHT.replace(Some(String::new()));
    // Derived `Clone` and `Drop` recurse over trees as deep as the nesting limit allows.
    let ending =
        stacker::maybe_grow(64 << 20, 256 << 20, || panic::catch_unwind(AssertUnwindSafe(job)));
    let message = CAUGHT.replace(outer);
    ending.map_err(|_| message.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_its_message_and_place() {
        let message = super::catch_panic(|| panic!("impossible state")).unwrap_err();
        assert!(
            message.contains("builtin.rs") && message.ends_with("impossible state"),
            "{message}"
        );
        assert_eq!(super::catch_panic(|| 7), Ok(7));
    }
}
