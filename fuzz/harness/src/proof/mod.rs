//! Proofs: what a language's prover offers, and its report.

mod abc;
mod audit;

use std::path::PathBuf;
use std::time::Instant;

pub use lockstep_optimized::circuit::blast::Encoding;
use lockstep_syntax::outcome::Message;
use lockstep_syntax::{Case, Stop};
use serde::Serialize;

pub use self::abc::Abc;
pub use self::audit::{Audit, Check, Examination, Fault, Tally};
use crate::Choices;
use crate::language::{RunOption, Signal};

pub trait Prover: Sync {
    /// The keys of `run` that bear on a proof. The others describe one run, and are ignored.
    fn options(&self) -> &'static [RunOption];

    fn prove(&self, case: &Case, effort: Effort) -> Result<Proof, Stop>;

    /// The obligations as a file for other model checkers.
    fn export(&self, case: &Case, encoding: Encoding) -> Result<Vec<u8>, Stop>;

    /// Whether `export` wrote this.
    fn is_export(&self, content: &[u8]) -> bool;

    /// Generates a program, and holds the prover to the reference on it.
    fn examine(&self, check: Check, choices: &mut Choices) -> Examination;
}

/// What a proof may use.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// The last step to search.
    pub depth: Option<usize>,
    pub deadline: Instant,
    pub abc: Option<&'a Abc>,
}

#[derive(Debug, Serialize)]
pub struct Proof {
    pub format: u32,
    pub language: &'static str,
    /// In source order.
    pub obligations: Vec<Claim>,
    /// The sanity checks that did not pass.
    pub sanity: Vec<Claim>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Message>,
}

impl Proof {
    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.obligations.iter().chain(&self.sanity)
    }

    pub fn has(&self, verdict: Verdict) -> bool {
        self.claims().any(|claim| claim.verdict == verdict)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Proved,
    Falsified,
    #[default]
    Undecided,
}

/// An obligation or a sanity check, with its verdict. `docs/proving.md` describes the fields.
#[derive(Debug, Default, Serialize)]
pub struct Claim {
    pub verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub check: Option<&'static str>,
    /// Such as `output 2`.
    pub subject: String,
    /// The source text of the subject.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub text: String,
    /// The verdict in words, and where the subject is. A nil is placed at its cause.
    #[serde(flatten)]
    pub message: Message,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<&'static str>,
    /// The last step up to which the search is complete.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<&'static str>,
    /// Why there was nothing to search.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Message>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shortest: Option<bool>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub dead_end: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub vacuous: bool,
    /// Where the counterexample has been saved.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "lossy")]
    pub case: Option<PathBuf>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "lossy")]
    pub waveform: Option<PathBuf>,
    #[serde(skip)]
    pub counterexample: Option<Counterexample>,
}

fn lossy<S: serde::Serializer>(path: &Option<PathBuf>, to: S) -> Result<S::Ok, S::Error> {
    path.as_ref().map(|path| path.to_string_lossy()).serialize(to)
}

/// A run that the reference has replayed. It ends at the step that fails.
#[derive(Debug)]
pub struct Counterexample {
    pub case: Case,
    /// `None` if the waveform would pass a limit.
    pub signals: Option<Vec<Signal>>,
    /// The run as text for people.
    pub trace: String,
}
