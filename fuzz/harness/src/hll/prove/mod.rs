//! HLL's prover: the optimized crate decides, and the reference replays each counterexample.

mod claims;
mod examine;
mod explore;
mod replay;
mod small;

use std::time::{Duration, Instant};

use lockstep_optimized::hll::problem::{Conclusion, Problem, Question, SIGNATURE, Section};
use lockstep_optimized::prove::Assistant;
use lockstep_semantics::Recorder;
use lockstep_syntax::case::FORMAT;
use lockstep_syntax::hll::NAME;
use lockstep_syntax::outcome::Message;
use lockstep_syntax::{Case, Diagnostic, Mode, Stop};

use self::claims::Claims;
use super::{Checked, DEFAULT_INT_BITS, Hll};
use crate::Choices;
use crate::language::RunOption;
use crate::proof::{Check, Claim, Effort, Encoding, Examination, Proof, Prover, Verdict};

/// Replaying counterexamples may take as long again as the search was given, and at least this long.
const LEAST_REPLAY: Duration = Duration::from_secs(5);

/// The case without what describes one run.
fn model_of(case: &Case) -> Case {
    let mut model = Case { mode: Mode::Run, expect: None, ..case.clone() };
    model.run.retain(|key, _| Prover::options(&Hll).iter().any(|option| option.key == key));
    model
}

impl Prover for Hll {
    fn options(&self) -> &'static [RunOption] {
        &[DEFAULT_INT_BITS]
    }

    fn prove(&self, case: &Case, effort: Effort) -> Result<Proof, Stop> {
        let given = effort.deadline.saturating_duration_since(Instant::now());
        let (case, mut warnings) = (model_of(case), Vec::new());
        let checked = Checked::new(&case, &mut Recorder::default(), &mut warnings)?;
        let problem = Problem::new(&checked.model, &case.limits)?;
        let assistant = effort.abc.map(|abc| abc as &dyn Assistant);
        let answers = problem.decide(effort.depth, effort.deadline, assistant);

        let vacuous =
            answers.iter().any(|it| matches!(it.conclusion, Conclusion::Unmeetable { .. }));
        let claims =
            Claims::new(&checked, &problem, vacuous, Instant::now() + given.max(LEAST_REPLAY));
        let (mut obligations, mut sanity) = (Vec::<Claim>::new(), Vec::new());
        for answer in &answers {
            match (answer.question, &answer.conclusion) {
                (Question::Holds(_), _) => obligations.push(claims.claim(answer)),
                (_, Conclusion::Proved(_)) => {}
                // That the obligation is undecided says this already.
                (Question::Defined(it), Conclusion::Undecided { .. } | Conclusion::Hindered(_))
                    if it.section == Section::Obligations
                        && obligations[it.index].verdict == Verdict::Undecided => {}
                _ => sanity.push(claims.claim(answer)),
            }
        }
        warnings.extend(effort.abc.and_then(|abc| abc.trouble()).map(Diagnostic::unlocated));
        let warnings = warnings.into_iter().map(|it| Message::locate(it, &case.files)).collect();
        Ok(Proof { format: FORMAT, language: NAME, obligations, sanity, warnings })
    }

    fn export(&self, case: &Case, encoding: Encoding) -> Result<Vec<u8>, Stop> {
        let case = model_of(case);
        Problem::new(&Checked::quietly(&case)?.model, &case.limits)?.to_aiger(encoding)
    }

    fn is_export(&self, content: &[u8]) -> bool {
        content.windows(SIGNATURE.len()).any(|part| part == SIGNATURE.as_bytes())
    }

    fn examine(&self, check: Check, choices: &mut Choices) -> Examination {
        match check {
            Check::Verdicts => examine::verdicts(choices),
            Check::Steps => examine::steps(choices),
        }
    }
}
