//! The ways in which checking or running a program ends early.
//!
//! An impossible state is not among them. It is a bug in Lockstep, so it panics, and the harness
//! reports it as a crash and never as the program's fault.

use std::fmt;

use crate::limits::Limit;
use crate::outcome::FailureKind;
use crate::source::Span;

/// Further warnings would only bury the first so many.
pub const MOST_WARNINGS: usize = 100;

/// A message about a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The id of the rule whose premise failed.
    pub rule: Option<&'static str>,
    /// That premise as the rule states it, if the check stands for just one.
    pub premise: Option<&'static str>,
    pub message: String,
    pub span: Option<Span>,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { rule: None, premise: None, message: message.into(), span: Some(span) }
    }

    /// A message about the program as a whole.
    pub fn unlocated(message: impl Into<String>) -> Self {
        Self { rule: None, premise: None, message: message.into(), span: None }
    }

    #[must_use]
    pub fn by(self, rule: &'static str) -> Self {
        Self { rule: Some(rule), premise: None, ..self }
    }
}

/// A state at run time to which no rule applies, or an exception that the program raised.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub kind: FailureKind,
    /// The step or cycle that failed, from 0.
    pub step: u64,
    /// Other kinds of failure that the same step allows.
    pub alternatives: Vec<FailureKind>,
    pub diagnostic: Diagnostic,
}

/// The request is at fault and not the program: an input is missing, or an option makes no sense.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadRequest(pub String);

impl fmt::Display for BadRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BadRequest {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The syntax or the static semantics is violated.
    Rejected(Box<Diagnostic>),
    Failed(Box<Failure>),
    Exhausted {
        limit: Limit,
        value: u64,
        span: Option<Span>,
    },
    /// The construct is outside the language that Lockstep reads.
    Unsupported(Box<Diagnostic>),
    BadRequest(BadRequest),
}

impl Stop {
    pub fn rejected(diagnostic: Diagnostic) -> Self {
        Stop::Rejected(Box::new(diagnostic))
    }

    pub fn unsupported(diagnostic: Diagnostic) -> Self {
        Stop::Unsupported(Box::new(diagnostic))
    }

    /// A failure in step 0. The loop over steps corrects that with [`Stop::in_step`].
    pub fn failed(kind: FailureKind, diagnostic: Diagnostic) -> Self {
        Stop::Failed(Box::new(Failure { kind, step: 0, alternatives: Vec::new(), diagnostic }))
    }

    pub fn bad_request(message: impl Into<String>) -> Self {
        Stop::BadRequest(BadRequest(message.into()))
    }

    #[must_use]
    pub fn in_step(mut self, step: u64) -> Self {
        if let Stop::Failed(failure) = &mut self {
            failure.step = step;
        }
        self
    }

    /// Places a stop that has no place yet.
    #[must_use]
    pub fn at(mut self, place: Span) -> Self {
        let span = match &mut self {
            Stop::Rejected(diagnostic) | Stop::Unsupported(diagnostic) => &mut diagnostic.span,
            Stop::Failed(failure) => &mut failure.diagnostic.span,
            Stop::Exhausted { span, .. } => span,
            Stop::BadRequest(_) => return self,
        };
        span.get_or_insert(place);
        self
    }
}

impl From<BadRequest> for Stop {
    fn from(error: BadRequest) -> Self {
        Stop::BadRequest(error)
    }
}
