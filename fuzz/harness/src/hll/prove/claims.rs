//! The prover's answers as they are reported.

use std::time::Instant;

use lockstep_optimized::hll::problem::{
    Answer, Conclusion, Hindrance, Item, Problem, Question, Section, Witness,
};
use lockstep_optimized::hll::value::Cause;
use lockstep_optimized::prove::{Method, Shortfall};
use lockstep_syntax::outcome::Message;
use lockstep_syntax::{Limit, Outcome, Span, Stop};

use super::replay::{self, Replayed};
use crate::hll::Checked;
use crate::proof::{Claim, Verdict};

pub struct Claims<'a> {
    checked: &'a Checked<'a>,
    problem: &'a Problem<'a>,
    /// The constraints cannot be met.
    vacuous: bool,
    /// No replay is begun after this.
    deadline: Instant,
    /// Where each line of each file starts. A model may have an obligation on most of them.
    lines: Vec<Vec<usize>>,
}

impl<'a> Claims<'a> {
    pub fn new(
        checked: &'a Checked<'a>,
        problem: &'a Problem<'a>,
        vacuous: bool,
        deadline: Instant,
    ) -> Self {
        let starts = |text: &str| {
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        };
        let lines = checked.case.files.iter().map(|file| starts(&file.text)).collect();
        Claims { checked, problem, vacuous, deadline, lines }
    }

    pub fn claim(&self, answer: &Answer) -> Claim {
        let mut claim = self.blank(answer.question);
        let words = match &answer.conclusion {
            Conclusion::Proved(method) => self.proved(*method, &mut claim),
            Conclusion::Falsified(witness) if Instant::now() > self.deadline => {
                undecided(answer.question, witness.cleared, Shortfall::Time, &mut claim)
                    + &format!(" (a failure at step {} is still to be replayed)", witness.step)
            }
            Conclusion::Falsified(witness) => self.falsified(answer, witness, &mut claim),
            &Conclusion::Unmeetable { step } => {
                (claim.verdict, claim.step) = (Verdict::Falsified, Some(step));
                format!("the constraints cannot be met at step {step}, so every proof is vacuous")
            }
            &Conclusion::Undecided { cleared, shortfall } => {
                undecided(answer.question, cleared, shortfall, &mut claim)
            }
            Conclusion::Hindered(Hindrance::OutOfTime) => {
                undecided(answer.question, 0, Shortfall::Time, &mut claim)
            }
            Conclusion::Hindered(Hindrance::Stop(stop)) => self.stopped(answer, stop, &mut claim),
        };
        claim.message.message = words;
        claim
    }

    fn blank(&self, question: Question) -> Claim {
        let about = |item: Item, check| {
            let expr = self.problem.expr(item);
            let (text, message) = (self.checked.heading(expr), self.place(expr.span));
            Claim { check, subject: subject(item), text, message, ..Claim::default() }
        };
        match question {
            Question::Holds(item) => about(item, None),
            Question::Defined(item) => about(item, Some("nil")),
            Question::Meetable => {
                let first = self.checked.model.constraints.first();
                let message = first.map(|it| self.place(it.expr.span)).unwrap_or_default();
                let subject = "constraints".to_owned();
                Claim { check: Some("constraints"), subject, message, ..Claim::default() }
            }
        }
    }

    fn place(&self, span: Span) -> Message {
        let (file, start) = (&self.checked.case.files[span.file as usize], span.start as usize);
        let lines = &self.lines[span.file as usize];
        let line = lines.partition_point(|&first| first <= start);
        Message {
            file: Some(file.name.clone()),
            line: Some(line),
            column: Some(file.text[lines[line - 1]..start].chars().count() + 1),
            length: Some(file.text[span.bytes()].chars().count()),
            ..Message::default()
        }
    }

    fn proved(&self, method: Method, claim: &mut Claim) -> String {
        let (name, words) = match method {
            Method::Simplification => ("simplification", "simplification".to_owned()),
            Method::Induction(length) => ("induction", format!("{length}-induction")),
            Method::Invariant => ("pdr", "an invariant from ABC's pdr".to_owned()),
            Method::Exhaustion | Method::Cycle | Method::NoDeadEnd => {
                ("exhaustion", "a search of every state".to_owned())
            }
        };
        (claim.verdict, claim.method, claim.vacuous) = (Verdict::Proved, Some(name), self.vacuous);
        match self.vacuous {
            true => format!("{} is proved, but only vacuously", claim.subject),
            false => format!("{} is proved by {words}", claim.subject),
        }
    }

    fn falsified(&self, answer: &Answer, witness: &Witness, claim: &mut Claim) -> String {
        let Replayed { counterexample, nil } =
            match replay::replay(self.checked, self.problem, answer, witness) {
                Ok(replayed) => replayed,
                Err(stop) => return self.stopped(answer, &stop, claim),
            };
        let &Witness { step, cleared, dead_end, .. } = witness;
        (claim.verdict, claim.step) = (Verdict::Falsified, Some(step));
        (claim.shortest, claim.dead_end) = (Some(cleared == step), dead_end);
        claim.counterexample = Some(counterexample);
        let cause = nil.map(|nil| describe(nil.cause));
        claim.cause = cause.map(|(name, _)| name);
        let subject = &claim.subject;
        let mut words = match (answer.question, nil.zip(cause)) {
            (Question::Defined(_), Some((nil, (_, cause)))) => {
                claim.message = self.place(nil.span);
                format!("{subject} is nil at step {step}, because of {cause}")
            }
            (_, Some(_)) => format!("{subject} is falsified at step {step}, where it is nil"),
            (_, None) => format!("{subject} is falsified at step {step}"),
        };
        if cleared < step {
            claim.depth = cleared.checked_sub(1);
            words += &format!(" (the search for a shorter run stopped at step {cleared})");
        }
        if dead_end {
            words += " (the constraints stop every such run soon after)";
        }
        words
    }

    fn stopped(&self, answer: &Answer, stop: &Stop, claim: &mut Claim) -> String {
        let is_limit = matches!(stop, Stop::Exhausted { .. });
        claim.reason = Some(if is_limit { "limit" } else { "unsupported" });
        let outcome = Outcome::of(self.checked.case, |_| Err(stop.clone()));
        let error = outcome.expect("a proof writes its own rows").error.unwrap_or_default();
        let words = format!("{}: {}", open(answer.question, claim), error.message);
        claim.error = Some(error);
        words
    }
}

pub fn subject(Item { section, index }: Item) -> String {
    let noun = match section {
        Section::Outputs => "output",
        Section::Constraints => "constraint",
        Section::Obligations => "obligation",
    };
    format!("{noun} {}", index + 1)
}

fn open(question: Question, claim: &Claim) -> String {
    match question {
        Question::Holds(_) => format!("{} is undecided", claim.subject),
        Question::Defined(_) => format!("whether {} can be nil is undecided", claim.subject),
        Question::Meetable => "whether the constraints can be met for ever is undecided".to_owned(),
    }
}

fn undecided(question: Question, cleared: usize, lack: Shortfall, claim: &mut Claim) -> String {
    let (reason, option) = match lack {
        Shortfall::Time => ("time", "time".to_owned()),
        Shortfall::Depth => ("depth", "depth".to_owned()),
        Shortfall::Memory => ("limit", Limit::Scalars.option()),
    };
    (claim.reason, claim.depth) = (Some(reason), cleared.checked_sub(1));
    let reach = match claim.depth {
        Some(depth) => format!("all is well up to step {depth}"),
        None => "the search did not finish step 0".to_owned(),
    };
    format!("{}: {reach}; raise --{option} to go on", open(question, claim))
}

/// A cause of nil: its name in reports, and in a sentence.
pub fn describe(cause: Cause) -> (&'static str, &'static str) {
    match cause {
        Cause::DivisionByZero => ("division-by-zero", "a division by zero"),
        Cause::NegativeShift => ("negative-shift", "a shift by a negative amount"),
        Cause::Index => ("index-out-of-range", "an index or argument out of range"),
        Cause::Overflow => ("overflow", "an overflow: the value does not fit its type"),
        Cause::UninitialisedPre => ("uninitialised-pre", "an uninitialised `pre`"),
        Cause::Selection => ("select", "a SELECT with no match, or with several"),
        Cause::NoMatch => ("non-exhaustive-case", "a non-exhaustive case: no branch matches"),
        Cause::EmptyExtremum => ("empty-extremum", "a `$min` or `$max` over nothing"),
    }
}
