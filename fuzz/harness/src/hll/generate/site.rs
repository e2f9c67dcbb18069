//! The place where an expression is generated, and what keeps the model causal.
//!
//! Each stream is given a *time*: that of the place that first needed it. `X` adds one to the time,
//! and a delay takes one off. A stream may be used up to its own time, or only before it while its
//! definition is still being written. Every cycle then has a negative weight (§15). A stream that
//! leads to no unfinished one can be on no new cycle, and may be used at any time.

use lockstep_syntax::hll::tree::Expr;

use super::names::{Entity, Scope};
use super::shape::Shape;

/// Ties an operand to a stream whose definition is not finished.
#[derive(Clone, Copy, Debug)]
pub struct Tie {
    /// The last time at which the operand may be used.
    pub latest: i32,
    /// The first of the streams that it leads to.
    pub stream: usize,
}

#[derive(Clone, Debug)]
pub enum Origin {
    Input(Entity),
    Stream(Entity),
    /// An iterator, a parameter, or a variable over a range or a type.
    Static(String),
    /// A variable over `$items`. The typing rules call it static, although it is a stream.
    Item {
        name: String,
        of_input: bool,
    },
    Captured(String),
    /// The mapping being defined, at an index that is nearer to the base case.
    Recursion(Expr),
}

/// Something that an operand can be, or be a component of.
#[derive(Clone, Debug)]
pub struct Source {
    pub origin: Origin,
    pub shape: Shape,
    pub tie: Option<Tie>,
}

impl Source {
    pub fn variable(&self) -> Option<&str> {
        match &self.origin {
            Origin::Static(name) | Origin::Item { name, .. } | Origin::Captured(name) => Some(name),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Site {
    pub scope: Scope,
    pub time: i32,
    /// About how many times the expression is unfolded.
    pub copies: usize,
    pub locals: Vec<Source>,
}

impl Site {
    /// Past this many copies, nothing is generated that would make more.
    const MOST_COPIES: usize = 16;

    pub fn new(scope: Scope, time: i32) -> Self {
        Site { scope, time, copies: 1, locals: Vec::new() }
    }

    pub fn shifted(&self, steps: i32) -> Site {
        Site { time: self.time + steps, ..self.clone() }
    }

    pub fn times(&self, copies: usize) -> Site {
        Site { copies: self.copies.saturating_mul(copies.max(1)), ..self.clone() }
    }

    pub fn can_multiply(&self) -> bool {
        self.copies * 3 <= Self::MOST_COPIES
    }

    pub fn allows(&self, source: &Source) -> bool {
        source.tie.is_none_or(|tie| self.time <= tie.latest)
    }

    /// Binds a variable, which hides any other of its name.
    pub fn bind(&mut self, local: Source) {
        self.locals
            .retain(|other| other.variable().is_none() || other.variable() != local.variable());
        self.locals.push(local);
    }
}
