//! The premises that can fail at run time, as Boolean nodes, and how a failure is reported.

use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::{Diagnostic, FailureKind, Span, Stop};

use super::Lowering;
use crate::circuit::{Block, Builder, Machine, Node, Register};
use crate::hvhdl::netlist::{Bounds, DeclaredId, Netlist, ScopeId};

#[derive(Clone, Copy, Debug)]
pub enum Problem {
    Overflow,
    Index {
        array: DeclaredId,
        bounds: Bounds,
    },
    Range {
        target: DeclaredId,
    },
    Conversion {
        range: Bounds,
    },
    NegativeLoop,
    /// No failure of the program: a loop has more iterations than were unrolled.
    MoreIterations {
        unrolled: i64,
    },
}

/// Where a check stands, and what it is about.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub problem: Problem,
    pub scope: ScopeId,
    pub span: Span,
}

impl Site {
    pub fn failure(&self, netlist: &Netlist, value: i64) -> Stop {
        let (kind, message) = match self.problem {
            Problem::Overflow => {
                (FailureKind::Overflow, format!("the result {value} is beyond ±{NATMAX}"))
            }
            Problem::Index { array, bounds } => {
                let name = &netlist[array].object.name;
                let message = format!("the index {value} is outside {bounds}, those of `{name}`");
                (FailureKind::IndexOutOfRange, message)
            }
            Problem::Range { target } => {
                let (name, range) = (netlist.name(target), netlist[target].range);
                let message = format!("`{name}` is given {value}, outside its range {range}");
                return Stop::failed(FailureKind::OutOfRange, Diagnostic::new(self.span, message));
            }
            Problem::Conversion { range } => {
                (FailureKind::OutOfRange, format!("{value} is outside the subtype's range {range}"))
            }
            Problem::NegativeLoop => {
                (FailureKind::OutOfRange, format!("the loop reaches {value}, which is not natural"))
            }
            Problem::MoreIterations { .. } => unreachable!("the loop is unrolled further"),
        };
        let path = netlist.path(self.scope);
        let message = if path.is_empty() { message } else { format!("in `{path}`, {message}") };
        Stop::failed(kind, Diagnostic::new(self.span, message))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Check {
    /// A position among the sites. Within a phase, an earlier check has a lower one.
    pub site: usize,
    pub fails: Node,
    /// The value that is at fault.
    pub value: Node,
}

/// A check that has failed. The earliest is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Report {
    pub site: usize,
    pub value: i64,
}

impl Report {
    /// A value has at most 33 bits and a sign, so it fits in a word above these.
    const SITE_BITS: u32 = 29;

    /// Makes `block` leave a word that is 0, or else tells the first of the checks that fails.
    /// `image` has the builder's node for each node of the checks.
    pub fn output(
        builder: &mut Builder,
        block: Block,
        checks: &[Check],
        image: &[Node],
    ) -> Option<Register> {
        let site_bits = builder.constant(Self::SITE_BITS);
        let word = checks.iter().rfold(Node::FALSE, |later, check| {
            assert!(check.site + 1 < 1 << Self::SITE_BITS, "a circuit has fewer checks than that");
            let value = builder.shl(image[check.value.index()], site_bits);
            let site = builder.constant(check.site + 1);
            let word = builder.add(value, site);
            builder.mux(image[check.fails.index()], word, later)
        });
        (word != Node::FALSE).then(|| builder.output(block, word))
    }

    #[inline]
    pub fn read(machine: &Machine, output: Option<Register>) -> Option<Report> {
        let word = machine.word(output?).expect("a report fits a word");
        let site = (word as usize % (1 << Self::SITE_BITS)).checked_sub(1)?;
        Some(Report { site, value: word >> Self::SITE_BITS })
    }
}

impl Lowering<'_> {
    /// The phase fails if control gets here and `fails` is true.
    pub(super) fn check(&mut self, fails: Node, value: Node, problem: Problem, span: Span) {
        let fails = self.builder.and(self.path, fails);
        // A check with the condition of an earlier one is never the first to fail.
        if fails != Node::FALSE && !self.has_failed() && self.checked.insert(fails) {
            self.checks.push(Check { site: self.sites.len(), fails, value });
            self.sites.push(Site { problem, scope: self.scope, span });
        }
    }

    /// Checks that a value is within bounds, and gives a node whose interval shows that it is.
    pub(super) fn within(
        &mut self,
        value: Node,
        bounds: Bounds,
        problem: Problem,
        span: Span,
    ) -> Node {
        let clamped = self.clamp(value, bounds);
        if bounds.length() == 0 {
            self.check(Node::TRUE, value, problem, span);
        } else if clamped != value {
            let fails = self.builder.ne(clamped, value);
            self.check(fails, value, problem, span);
        }
        clamped
    }

    /// Whether the phase is sure to fail before this point, so that the rest does not matter.
    pub(super) fn has_failed(&self) -> bool {
        self.checks.last().is_some_and(|check| check.fails == Node::TRUE)
    }
}
