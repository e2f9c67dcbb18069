//! Engines: whatever answers a case with an outcome.

mod adapter;
mod builtin;
pub mod halt;
pub mod memory;
mod process;
pub mod request;
pub mod sweeper;
mod tool;
pub mod worker;

use std::collections::BTreeMap;
use std::fmt;

use lockstep_semantics::{Kind, Rule};
use lockstep_syntax::{Case, Outcome, Status};
use serde::{Deserialize, Serialize};

pub use adapter::{Adapter, StartAdapter, Transcript};
pub use builtin::{Builtin, catch_panic};
pub(crate) use process::{Process, Unit};
pub use tool::{Tool, ToolLimits};

use crate::Error;
use crate::triage::without_language;

pub trait Engine {
    /// What reports call it.
    fn name(&self) -> &str;

    /// An `Err` means that the engine cannot be started at all. A crash is a [`Reply`].
    fn run(&mut self, case: &Case) -> Result<Answer, Error>;

    /// The tool's own name and version, if it can be asked for them.
    fn version(&self) -> Option<String> {
        None
    }

    /// An outside engine is held to the definition only, and not to our choices at open points.
    fn is_outside(&self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reply {
    Outcome(Box<Outcome>),
    /// The case's `run` makes no sense to the engine.
    Refused(String),
    /// A panic, a signal, or output that is no outcome.
    Crashed(String),
    TimedOut {
        seconds: u64,
    },
}

impl Reply {
    pub fn outcome(&self) -> Option<&Outcome> {
        match self {
            Reply::Outcome(outcome) => Some(outcome),
            _ => None,
        }
    }

    /// The outcome, where it is not compared and so a refusal or a crash is no finding.
    pub fn into_outcome(self) -> Result<Outcome, Error> {
        match self {
            Reply::Outcome(outcome) => Ok(*outcome),
            Reply::Refused(why) => Err(Error::new(why)),
            crash => Err(Error::bug(format!("the engine {crash}"))),
        }
    }

    /// The outcome itself, or else an object that says what came in its place.
    pub fn to_json(&self) -> serde_json::Value {
        match self {
            Reply::Outcome(outcome) => serde_json::json!(outcome),
            other => serde_json::json!(other),
        }
    }
}

impl From<Outcome> for Reply {
    fn from(outcome: Outcome) -> Self {
        Reply::Outcome(Box::new(outcome))
    }
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reply::Outcome(outcome) => match &outcome.error {
                Some(error) => write!(f, "{} ({error})", outcome.status),
                None => write!(f, "{}", outcome.status),
            },
            Reply::Refused(why) => write!(f, "refused the case ({why})"),
            Reply::Crashed(how) => write!(f, "crashed ({how})"),
            Reply::TimedOut { seconds } => write!(f, "no answer in {seconds} s"),
        }
    }
}

/// A reply, with what our own engines record on the way.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer {
    pub reply: Reply,
    /// The ids of the rules and notes that the reference applied, sorted.
    pub fired: Vec<String>,
    /// How often each optimization fired.
    pub passes: BTreeMap<String, u64>,
}

impl Answer {
    pub fn fired_of(&self, kind: Kind) -> impl Iterator<Item = &'static Rule> {
        self.fired.iter().filter_map(|id| Rule::with_id(id)).filter(move |rule| rule.kind == kind)
    }

    /// `name` is a rule's id without its language.
    pub fn has_fired(&self, name: &str) -> bool {
        self.fired.iter().any(|id| without_language(id) == name)
    }

    /// Whether the program was run, to its end or to a failure.
    pub(crate) fn has_run(&self) -> bool {
        matches!(self.status(), Some(Status::Ok | Status::Failed))
    }

    /// `None` if there is no outcome.
    pub fn status(&self) -> Option<Status> {
        self.reply.outcome().map(|outcome| outcome.status)
    }

    /// Whether the run exercised an open point, where another choice than ours is no fault.
    pub fn rests_on_a_choice(&self) -> bool {
        self.fired_of(Kind::OpenPoint).next().is_some()
    }

    /// The rule whose premise failed.
    pub fn failed_rule(&self) -> Option<&str> {
        self.reply.outcome()?.error.as_ref()?.rule.as_deref()
    }
}

impl From<Reply> for Answer {
    fn from(reply: Reply) -> Self {
        Answer { reply, fired: Vec::new(), passes: BTreeMap::new() }
    }
}
