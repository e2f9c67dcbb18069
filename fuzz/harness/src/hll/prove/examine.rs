//! Holds the prover to the reference on generated models.

use std::time::{Duration, Instant};

use lockstep_optimized::hll::problem::{Answer, Conclusion, Problem, Question};
use lockstep_optimized::prove::Method;
use lockstep_syntax::{Case, Stop};

use super::claims::describe;
use super::explore::Runs;
use super::replay::{fails, is_allowed, reference, replay};
use super::small::{self, Small};
use crate::Choices;
use crate::engine::catch_panic;
use crate::hll::{Checked, generate};
use crate::proof::{Examination, Fault};

/// A small model takes milliseconds, unless induction must follow very long simple paths.
const PATIENCE: Duration = Duration::from_secs(2);
/// A model of the general generator is stepped if it has at most this many gates.
const STEPPED_GATES: usize = 200_000;
/// One in so many of those is also searched, for so long. The search need not finish.
const SEARCHED_ONE_IN: usize = 8;
const GLANCE: Duration = Duration::from_millis(50);

type Compared = Vec<&'static str>;

fn examination(case: Case, compare: impl FnOnce(&Case) -> Result<Compared, Fault>) -> Examination {
    let crashed = |panic| Err(Fault::Diverged(format!("a crash: {panic}")));
    Examination { ending: catch_panic(|| compare(&case)).unwrap_or_else(crashed), case }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Fault {
        match stop {
            Stop::Exhausted { .. } => Fault::Inconclusive("a limit"),
            Stop::Unsupported(_) => Fault::Inconclusive("no finite circuit"),
            other => Fault::Diverged(format!("a generated model is refused: {other:?}")),
        }
    }
}

pub fn verdicts(choices: &mut Choices) -> Examination {
    let small = small::generate(choices);
    examination(small.case.clone(), |_| compare_verdicts(&small))
}

fn compare_verdicts(small: &Small) -> Result<Compared, Fault> {
    let checked = Checked::quietly(&small.case)?;
    let problem = Problem::new(&checked.model, &small.case.limits)?;
    let runs = Runs::explore(small)?;
    let (mut compared, mut is_open) = (Vec::new(), false);
    for answer in problem.decide(None, Instant::now() + PATIENCE, None) {
        let Answer { question, horizon, conclusion } = &answer;
        let expected = match question {
            Question::Meetable => runs.first_unmeetable(),
            _ => runs.first_failure(*question, *horizon),
        };
        let found = match conclusion {
            Conclusion::Proved(_) => None,
            Conclusion::Unmeetable { step } => Some(*step),
            Conclusion::Falsified(witness) => {
                let nil = replay(&checked, &problem, &answer, witness)?.nil;
                compared.extend(nil.map(|nil| describe(nil.cause).0));
                Some(witness.step)
            }
            Conclusion::Undecided { cleared, .. } if expected.is_none_or(|it| it >= *cleared) => {
                is_open = true;
                continue;
            }
            other => return Err(Fault::Diverged(format!("{question:?}: {other:?}"))),
        };
        // The oracle takes the horizon from the prover, so that is held to the generator's bound.
        // The `X` in an initial definition adds to those around the memory.
        if found != expected || *horizon > small.reach + small.reach.min(1) {
            return Err(Fault::Diverged(format!(
                "{question:?} with horizon {horizon}: the first failure is at step {expected:?}, \
                 and the prover says {found:?}"
            )));
        }
        compared.extend(features(&answer));
        if expected != runs.first_failure(*question, 0) && *question != Question::Meetable {
            compared.push("a verdict that rests on the horizon");
        }
    }
    if is_open { Err(Fault::Inconclusive("undecided")) } else { Ok(compared) }
}

/// What an answer shows of the reach of the generator.
fn features(answer: &Answer) -> Option<&'static str> {
    Some(match (answer.question, &answer.conclusion) {
        (_, Conclusion::Unmeetable { step: 0 }) => "constraints unmeetable at step 0",
        (_, Conclusion::Unmeetable { .. }) => "constraints unmeetable later",
        (_, Conclusion::Proved(Method::Cycle)) => "constraints met by a cycle",
        (_, Conclusion::Proved(Method::NoDeadEnd)) => "constraints without a dead end",
        (_, Conclusion::Proved(Method::Induction(1))) => "proved by 1-induction",
        (_, Conclusion::Proved(Method::Induction(_))) => "proved by longer induction",
        (_, Conclusion::Proved(Method::Exhaustion)) => "proved by exhaustion",
        (_, Conclusion::Falsified(witness)) if witness.dead_end => "falsified before a dead end",
        (Question::Holds(_), Conclusion::Falsified(witness)) => match witness.step {
            0 => "falsified at step 0",
            1..4 => "falsified at steps 1 to 3",
            _ => "falsified at step 4 or later",
        },
        _ => return None,
    })
}

pub fn steps(choices: &mut Choices) -> Examination {
    let is_searched = choices.chance(1, SEARCHED_ONE_IN);
    let mut case = generate::generate(choices).case;
    case.run.shift_remove("last");
    examination(case, |case| compare_steps(case, is_searched))
}

fn compare_steps(case: &Case, is_searched: bool) -> Result<Compared, Fault> {
    let checked = Checked::quietly(case)?;
    let expected = reference(&checked.model, &checked.options, &case.limits)?;
    let problem = Problem::new(&checked.model, &case.limits)?;
    let found = problem.run(&checked.options, STEPPED_GATES)?;
    if let Some(step) = (0..expected.len()).find(|&step| found.get(step) != expected.get(step)) {
        let (expected, found) = (&expected[step], &found[step]);
        return Err(Fault::Diverged(format!("step {step}: expected {expected}, found {found}")));
    }
    if !is_searched {
        return Ok(vec!["a run"]);
    }
    // No verdict may contradict the one run that is known, and each counterexample must replay.
    let mut compared = vec!["a run"];
    for answer in problem.decide(Some(expected.len()), Instant::now() + GLANCE, None) {
        let question = answer.question;
        let allowed = expected.iter().take_while(|step| is_allowed(question, step)).count();
        let counted = &expected[..allowed.saturating_sub(answer.horizon)];
        let failure = counted.iter().position(|step| fails(question, step));
        let is_consistent = match &answer.conclusion {
            Conclusion::Proved(_) => failure.is_none(),
            Conclusion::Unmeetable { step } => allowed <= *step,
            Conclusion::Undecided { cleared, .. } => failure.is_none_or(|it| it >= *cleared),
            Conclusion::Falsified(witness) => {
                replay(&checked, &problem, &answer, witness)?;
                compared.push("a counterexample");
                failure.is_none_or(|it| it >= witness.cleared)
            }
            Conclusion::Hindered(_) => true,
        };
        if !is_consistent {
            return Err(Fault::Diverged(format!("the case's own run contradicts {answer:?}")));
        }
    }
    Ok(compared)
}
