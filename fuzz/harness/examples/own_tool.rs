//! A Rust tool tests itself against the reference, in its own process.
//!
//! The tool is a translator that rewrites an HLL model for a back end, here Lockstep's compiler.
//! One of its two rewrites is wrong, and the test finds which.

use lockstep_harness::engine::{Answer, Builtin};
use lockstep_harness::syntax::Case;
use lockstep_harness::{Engine, Error, SelfTest};

struct Translator {
    operator: &'static str,
    replacement: &'static str,
}

/// Two spellings of one operator.
const SOUND: Translator = Translator { operator: " != ", replacement: " <> " };

/// `/>` rounds down, and `/` rounds towards zero.
const UNSOUND: Translator = Translator { operator: " /> ", replacement: " / " };

impl Engine for Translator {
    fn name(&self) -> &str {
        "translator"
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        let mut translated = case.clone();
        for file in &mut translated.files {
            file.text = file.text.replace(self.operator, self.replacement);
        }
        Builtin::Optimized.run(&translated)
    }
}

fn main() -> Result<(), Error> {
    let sound = SelfTest { language: "hll", seed: 1, cases: 20 }.run(SOUND)?;
    println!("{sound}\n");
    assert!(sound.divergence.is_none() && sound.agreed > sound.inconclusive);

    let unsound = SelfTest { language: "hll", seed: 1, cases: 2000 }.run(UNSOUND)?;
    println!("{unsound}");
    assert!(unsound.divergence.is_some_and(|small| small.case.files[0].text.contains("/>")));
    Ok(())
}
