//! A case: a program, how to run it, and perhaps what to expect.
//!
//! One format serves as stimulus, corpus entry, finding and request to an outside tool.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::limits::{Limit, Limits};
use crate::outcome::{Message, Outcome, Status};
use crate::source::SourceFile;
use crate::stop::{BadRequest, Stop};

/// The version of the JSON formats of cases, outcomes and reports.
pub const FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    #[default]
    Run,
    /// Only the static verdict is asked for.
    Check,
}

/// A case with its files read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub language: String,
    pub files: Vec<SourceFile>,
    pub mode: Mode,
    /// The keys of `run` that belong to the language. See [`Case::options`].
    pub run: Map<String, Value>,
    /// The keys of `run` that every language shares.
    pub limits: Limits,
    pub expect: Option<Expectation>,
}

impl Case {
    pub fn new(language: &str, files: Vec<SourceFile>) -> Self {
        Case {
            language: language.to_owned(),
            files,
            mode: Mode::Run,
            run: Map::new(),
            limits: Limits::default(),
            expect: None,
        }
    }

    /// Reads `run` as a language's own type of options, which should deny unknown fields.
    pub fn options<T: DeserializeOwned>(&self) -> Result<T, BadRequest> {
        T::deserialize(&self.run).map_err(|error| {
            // The error does not say which key it is about.
            let is_bad = |&(key, value): &(&String, &Value)| {
                T::deserialize(Map::from_iter([(key.clone(), value.clone())])).is_err()
            };
            let key = self.run.iter().find(is_bad).map(|(key, _)| format!(".{key}"));
            BadRequest(format!("in `run{}`: {error}", key.unwrap_or_default()))
        })
    }

    /// `run` as it is stored: the language's keys, and the limits that are not at their defaults.
    pub fn stored_run(&self) -> Map<String, Value> {
        let changed = Limit::ALL.into_iter().filter(|&l| self.limits.get(l) != l.default_value());
        let mut run = self.run.clone();
        run.extend(changed.map(|limit| (limit.key().to_owned(), self.limits.get(limit).into())));
        run
    }

    /// The inverse of [`Case::stored_run`].
    pub fn set_stored_run(&mut self, mut run: Map<String, Value>) -> Result<(), BadRequest> {
        self.limits = Limits::default();
        for limit in Limit::ALL {
            let Some(value) = run.shift_remove(limit.key()) else { continue };
            let amount = crate::json::read_integer(&value).and_then(|n| n.to_u64());
            let amount = amount.ok_or_else(|| {
                BadRequest(format!("in `run`: `{}` must be a count, not {value}", limit.key()))
            })?;
            self.limits = self.limits.with(limit, amount);
        }
        self.run = run;
        Ok(())
    }

    pub(crate) fn check_size(&self) -> Result<(), Stop> {
        let bytes: usize = self.files.iter().map(|file| file.text.len()).sum();
        self.limits.check(Limit::SourceBytes, bytes)
    }
}

/// What a corpus case must give. Of `error`, only the fields that are present are compared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Expectation {
    pub status: Status,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub result: Option<Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<Message>,
    /// The ids of the rules, errata and open points that the case is a witness for. The reference
    /// must apply each of them, or fail on it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<String>,
    /// The values were recorded from the reference, not worked out from the definition.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub recorded: bool,
}

impl Expectation {
    /// The expectation of a near miss.
    pub fn rejected_by(rule: &str) -> Self {
        Expectation {
            status: Status::Rejected,
            result: None,
            error: Some(Message { rule: Some(rule.to_owned()), ..Message::default() }),
            rules: Vec::new(),
            recorded: false,
        }
    }

    /// Expects what the reference gave, apart from the wording and place of its error.
    pub fn recorded(outcome: &Outcome) -> Self {
        let error = outcome.error.as_ref().map(|error| Message {
            rule: error.rule.clone(),
            kind: error.kind,
            step: error.step,
            alternatives: error.alternatives.clone(),
            ..Message::default()
        });
        let (status, result) = (outcome.status, outcome.result.clone());
        Expectation { status, result, error, rules: Vec::new(), recorded: true }
    }
}
