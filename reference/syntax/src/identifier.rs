//! A name in a tree of any language.

use crate::Span;

/// A name as it is written, and where.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identifier {
    pub text: String,
    pub span: Span,
}

impl Identifier {
    /// A name that stands in no file.
    pub fn new(text: impl Into<String>) -> Self {
        Identifier { text: text.into(), span: Span::default() }
    }
}

impl From<&str> for Identifier {
    fn from(text: &str) -> Self {
        Identifier::new(text)
    }
}
