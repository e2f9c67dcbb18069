//! Why the harness could not do its job. A finding is a result, and never one of these.

use std::fmt;
use std::path::Path;

use lockstep_syntax::BadRequest;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Error(message.into())
    }

    /// Lockstep itself has gone wrong.
    pub fn bug(what: impl fmt::Display) -> Self {
        Error(format!("this is a bug in Lockstep: {what}"))
    }

    pub fn in_file(path: &Path, cause: impl fmt::Display) -> Self {
        Error(format!("{}: {cause}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl From<BadRequest> for Error {
    fn from(BadRequest(message): BadRequest) -> Self {
        Error(message)
    }
}
