//! How evaluation ends early.

use lockstep_syntax::{Diagnostic, FailureKind, Span, Stop};

use super::values::Value;

/// A [`Stop`] behind one pointer, which keeps the result of every closure small.
pub struct Halt(Box<Stop>);

pub type Evaluated = Result<Value, Halt>;

impl Halt {
    #[cold]
    pub fn failed(kind: FailureKind, message: impl Into<String>) -> Halt {
        Stop::failed(kind, Diagnostic::unlocated(message)).into()
    }

    /// No rule of §4 applies.
    #[cold]
    pub fn stuck(message: impl Into<String>) -> Halt {
        Halt::failed(FailureKind::UndefinedOperation, message)
    }

    #[cold]
    fn placed(mut self, span: Span) -> Halt {
        *self.0 = (*self.0).at(span);
        self
    }
}

impl From<Stop> for Halt {
    #[cold]
    fn from(stop: Stop) -> Halt {
        Halt(Box::new(stop))
    }
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Stop {
        *halt.0
    }
}

pub trait Locate {
    /// Places a halt that has no place yet.
    fn at(self, span: Span) -> Self;
}

impl<T> Locate for Result<T, Halt> {
    #[inline]
    fn at(self, span: Span) -> Self {
        self.map_err(|halt| halt.placed(span))
    }
}
