//! A finding in a generated program is reduced to a few tokens.

use std::ops::ControlFlow;

use lockstep_harness::choices::seeded_bytes;
use lockstep_harness::engine::{Answer, Builtin, Engine, Reply};
use lockstep_harness::minimize::{Divergence, length, minimize};
use lockstep_harness::trial::Pair;
use lockstep_harness::{Choices, Error, Language};
use lockstep_syntax::{Case, SourceFile};

/// The reference, but with a wrong result whenever it applies one rule.
struct WrongAbout(&'static str);

impl Engine for WrongAbout {
    fn name(&self) -> &str {
        self.0
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        let mut answer = Builtin::Reference.run(case)?;
        if answer.fired.iter().any(|rule| rule == self.0)
            && let Reply::Outcome(outcome) = &mut answer.reply
        {
            outcome.result = Some("wrong".into());
        }
        Ok(answer)
    }

    fn is_outside(&self) -> bool {
        false
    }
}

fn minimized(rule: &'static str) -> Case {
    let language = <dyn Language>::named("l3").expect("L3 is registered");
    let pair = &mut Pair::against(WrongAbout(rule));
    let finding = (0..2000).find_map(|index| {
        let generated = language.generate(&mut Choices::new(&seeded_bytes(1, index)));
        let trial = pair.compare(&generated.case).expect("both engines start");
        Divergence::of(generated.case, trial).filter(|_| generated.size > 100)
    });
    let finding = finding.unwrap_or_else(|| panic!("no generated case applies {rule}"));
    minimize(pair, finding).expect("both engines start").case
}

#[test]
fn a_typical_finding_ends_at_25_tokens_or_fewer() {
    let rules = [
        "l3/bits-smod",
        "l3/bits-sign-extend",
        "l3/int-quot",
        "l3/float-sqrt",
        "l3/list-pad-left",
        "l3/set-union",
        "l3/cast-bits-to-string",
        "l3/eval-for-down",
        "l3/match-bits",
        "l3/update-bit-range",
        "l3/update-register-field",
    ];
    let mut cases = rules.map(minimized);
    cases.sort_by_key(length);
    let texts = cases.each_ref().map(|case| format!("{:?}\n{}", length(case), case.files[0].text));
    println!("{}", texts.join("\n"));
    assert!(length(&cases[rules.len() / 2]).tokens <= 25);
    assert!(length(&cases[rules.len() - 1]).tokens <= 60);
}

#[test]
fn no_reduction_leaves_a_run_that_only_its_condition_ends() {
    let language = <dyn Language>::named("l3").expect("L3 is registered");
    let model = "declare n :: nat\nunit Next = n <- n + 1\n";
    let mut case = Case::new("l3", vec![SourceFile::new("counter.l3", model)]);
    case.run.extend(
        [("eval", "n <- 0"), ("until", "n == 3")].map(|(key, it)| (key.to_owned(), it.into())),
    );
    let case = language.bounded(&case, &Builtin::Reference.run(&case).unwrap()).unwrap();
    let mut with_a_condition = 0;
    language.reduce(&case, 0, &mut |candidate| {
        if candidate.run.contains_key("until") {
            assert_eq!(candidate.run.get("steps"), Some(&3.into()));
            with_a_condition += 1;
        }
        ControlFlow::Continue(())
    });
    assert!(with_a_condition > 0);
}
