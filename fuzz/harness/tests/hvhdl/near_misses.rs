//! Each near miss is rejected for the one premise that it breaks, and for nothing else.

use lockstep_harness::Choices;
use lockstep_harness::choices::seeded_bytes;
use lockstep_harness::hvhdl::near_miss::{Form, PREMISES};
use lockstep_syntax::{Case, Mode, Status};

use super::{ENGINES, outcome, text};

#[test]
fn the_sound_form_is_accepted_and_the_broken_one_is_not() {
    let mut wrong = Vec::new();
    for (index, premise) in (0..).zip(PREMISES) {
        let bytes = seeded_bytes(0, index);
        for (form, status) in [(Form::Sound, Status::Ok), (Form::Broken, Status::Rejected)] {
            let case =
                Case { mode: Mode::Check, ..premise.planted(form, &mut Choices::new(&bytes)).case };
            let [reference, optimized] = ENGINES.map(|engine| outcome(engine, &case).unwrap());
            let rule = (form == Form::Broken).then(|| format!("hvhdl/{}", premise.rule));
            let found = reference.error.clone().and_then(|error| error.rule);
            if (reference.status, optimized.status, found) != (status, status, rule) {
                wrong.push(format!("premise {index}: {:?} for\n{}", reference.error, text(&case)));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
