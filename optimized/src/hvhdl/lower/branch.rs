//! Turns control into data: every arm is lowered, and a mux chooses among what they wrote.

use std::collections::BTreeMap;

use lockstep_syntax::hvhdl::checked::Statement;
use lockstep_syntax::{Span, Stop};
use smallvec::SmallVec;

use super::Lowering;
use crate::circuit::Node;

/// The arms of one statement. The first whose condition holds is taken.
pub struct Branch {
    /// The path to the statement.
    entry: Node,
    /// Whether none of the arms so far is taken.
    untaken: Node,
    arms: usize,
    /// For each cell, the arms that write it.
    writes: BTreeMap<usize, SmallVec<Write, 2>>,
}

struct Write {
    arm: usize,
    condition: Node,
    /// The condition holds, and no earlier one does.
    taken: Node,
    value: Node,
}

impl Lowering<'_> {
    pub(super) fn write(&mut self, cell: usize, value: Node) {
        let old = std::mem::replace(&mut self.next[cell], value);
        if let Some(journal) = &mut self.journal {
            journal.push((cell, old));
        }
    }

    pub(super) fn branch(&self) -> Branch {
        Branch { entry: self.path, untaken: Node::TRUE, arms: 0, writes: BTreeMap::new() }
    }

    /// Lowers the next arm, and leaves the path at the one after it.
    pub(super) fn arm(
        &mut self,
        branch: &mut Branch,
        condition: Node,
        body: &[Statement],
    ) -> Result<(), Stop> {
        let taken = self.builder.and(branch.untaken, condition);
        self.path = self.builder.and(branch.entry, taken);
        if taken == Node::TRUE {
            self.statements(body)?;
        } else if self.path != Node::FALSE {
            let outer = self.journal.replace(Vec::new());
            self.statements(body)?;
            let journal =
                std::mem::replace(&mut self.journal, outer).expect("it was started above");
            for (cell, old) in journal.into_iter().rev() {
                let value = std::mem::replace(&mut self.next[cell], old);
                let writes = branch.writes.entry(cell).or_default();
                if writes.last().is_none_or(|write| write.arm != branch.arms) {
                    writes.push(Write { arm: branch.arms, condition, taken, value });
                }
            }
            branch.arms += 1;
        }
        let fails = self.builder.not(condition);
        branch.untaken = self.builder.and(branch.untaken, fails);
        self.path = self.builder.and(branch.entry, branch.untaken);
        Ok(())
    }

    pub(super) fn merge(&mut self, branch: Branch, span: Span) -> Result<(), Stop> {
        // If no path is left after the last arm, one of the arms is taken.
        let is_exhaustive = self.path == Node::FALSE;
        self.path = branch.entry;
        for (cell, mut writes) in branch.writes {
            self.spend(writes.len(), span)?;
            // A cell that every arm writes must not seem to keep its value: that would be a latch.
            let everywhere = is_exhaustive && writes.len() == branch.arms;
            let last = if everywhere { writes.pop().map(|write| write.value) } else { None };
            let merged = writes.iter().rfold(last.unwrap_or(self.next[cell]), |later, write| {
                let condition = if everywhere { write.condition } else { write.taken };
                self.builder.mux(condition, write.value, later)
            });
            self.write(cell, merged);
        }
        Ok(())
    }
}
