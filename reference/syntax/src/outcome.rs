//! The outcome of a case: what every engine and outside tool answers.

use std::fmt;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::case::{Case, FORMAT};
use crate::source::SourceFile;
use crate::stop::{BadRequest, Diagnostic, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Ok,
    /// The syntax or the static semantics is violated.
    Rejected,
    /// No rule applies at run time, or the program raised an exception.
    Failed,
    /// A limit was reached.
    Exhausted,
    Unsupported,
}

impl Status {
    /// Whether the status says something about the program, and not only about the engine.
    pub fn is_verdict(self) -> bool {
        !matches!(self, Status::Exhausted | Status::Unsupported)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// Why a run failed. The list is closed, so that engines can be compared on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FailureKind {
    /// A value does not fit the type of the place that receives it.
    OutOfRange,
    IndexOutOfRange,
    /// An intermediate result is past what the language's arithmetic holds.
    Overflow,
    DivisionByZero,
    /// Any other operation outside its domain.
    UndefinedOperation,
    /// No pattern matches the value.
    NoMatch,
    /// The program raised an exception.
    Exception,
}

impl fmt::Display for FailureKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// An error or a warning as it is reported. An outside tool may leave out any field.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Message {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<usize>,
    /// How many characters the message is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<FailureKind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<u64>,
    /// Other kinds of failure that the failing step allows.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub alternatives: Vec<FailureKind>,
    /// The key in `run` of the limit that was reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<String>,
}

impl Message {
    /// Turns the diagnostic's span into a file name, line and column.
    pub fn locate<'a>(
        diagnostic: Diagnostic,
        files: impl IntoIterator<Item = &'a SourceFile>,
    ) -> Self {
        let mut located = Message {
            rule: diagnostic.rule.map(str::to_owned),
            message: diagnostic.message,
            ..Message::default()
        };
        if let Some(span) = diagnostic.span
            && let Some(file) = files.into_iter().nth(span.file as usize)
        {
            let position = file.position(span.start as usize);
            located.file = Some(file.name.clone());
            located.line = Some(position.line);
            located.column = Some(position.column);
            located.length = file.text.get(span.bytes()).map(|text| text.chars().count());
        }
        located
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (Some(file), Some(line), Some(column)) = (&self.file, self.line, self.column) {
            write!(f, "{file}:{line}:{column}: ")?;
        }
        f.write_str(&self.message)?;
        self.rule.iter().try_for_each(|rule| write!(f, " [{rule}]"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outcome {
    #[serde(default = "current_format")]
    pub format: u32,
    /// Empty where it is not known: a tool may leave it out, and a case may be too large to read.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub language: String,
    pub status: Status,
    /// The language's result. For a failed run, the result up to the failure.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub result: Option<Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<Message>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Message>,
}

fn current_format() -> u32 {
    FORMAT
}

/// What an engine has to show when it ends, whether it finished or was stopped.
#[derive(Clone, Debug, Default)]
pub struct Produced {
    pub result: Option<Value>,
    pub warnings: Vec<Diagnostic>,
    /// Source text from the case's `run`. Spans count these files after the case's own.
    pub more_files: Vec<SourceFile>,
}

/// A result that is written as JSON straight from an engine's own values. A large one takes far
/// longer to build as a [`Value`] than to find.
pub type Unwritten = Box<dyn FnMut(&mut dyn Write) -> io::Result<()>>;

impl Outcome {
    /// Writes the outcome as JSON, with `result` in place of its own.
    pub fn write_with(
        &self,
        mut result: impl FnMut(&mut dyn Write) -> io::Result<()>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let fields = serde_json::json!(Outcome { result: Some(Value::Null), ..self.clone() });
        for (place, (key, value)) in fields.as_object().into_iter().flatten().enumerate() {
            write!(out, "{}\"{key}\":", if place == 0 { '{' } else { ',' })?;
            if key == "result" { result(out) } else { write!(out, "{value}") }?;
        }
        write!(out, "}}")
    }

    /// Runs `engine`, which fills in what it produces, and reports how it ended.
    pub fn of(
        case: &Case,
        engine: impl FnOnce(&mut Produced) -> Result<(), Stop>,
    ) -> Result<Outcome, BadRequest> {
        let mut produced = Produced::default();
        let ending = case.check_size().and_then(|()| engine(&mut produced));
        let locate =
            |diagnostic| Message::locate(diagnostic, case.files.iter().chain(&produced.more_files));
        let (status, error) = match ending {
            Ok(()) => (Status::Ok, None),
            Err(Stop::BadRequest(error)) => return Err(error),
            Err(Stop::Rejected(diagnostic)) => (Status::Rejected, Some(locate(*diagnostic))),
            Err(Stop::Unsupported(diagnostic)) => (Status::Unsupported, Some(locate(*diagnostic))),
            Err(Stop::Failed(failure)) => {
                let error = Message {
                    kind: Some(failure.kind),
                    step: Some(failure.step),
                    alternatives: failure.alternatives,
                    ..locate(failure.diagnostic)
                };
                (Status::Failed, Some(error))
            }
            Err(Stop::Exhausted { limit, value, span }) => {
                let (unit, option) = (limit.unit(), limit.option());
                let message = format!("more than {value} {unit}; raise the limit with --{option}");
                let error = Message {
                    limit: Some(limit.key().to_owned()),
                    ..locate(Diagnostic { span, ..Diagnostic::unlocated(message) })
                };
                (Status::Exhausted, Some(error))
            }
        };
        Ok(Outcome {
            format: FORMAT,
            language: case.language.clone(),
            status,
            result: produced.result.filter(|_| matches!(status, Status::Ok | Status::Failed)),
            error,
            warnings: produced.warnings.into_iter().map(locate).collect(),
        })
    }
}
