//! The analysed program: a tree that fits the productions of a specification (§4.1).
//!
//! It is read from S-expressions, `(seq (1:assign x (num 3)) (skip))`, or from the same in JSON,
//! `["seq", ["1:assign", "x", ["num", 3]], ["skip"]]`. What stands before a colon names the node.

mod builder;
mod json;
mod sexpr;

use super::checked::{ProductionId, Specification};
use super::domains::DomainId;
use builder::Builder;

pub use sexpr::quote;

/// Nodes are numbered in pre-order, and the root is 0. This is also their order as values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

#[derive(Clone, Debug, Default)]
pub struct Subject {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub nonterminal: DomainId,
    /// A leaf's token; else the name given in the tree; else `Nonterminal#n`, where `n` is the place
    /// in pre-order, from 0 and counting each occurrence of a leaf.
    pub name: String,
    /// `None` for a leaf. Leaves with the same nonterminal and token are one node.
    pub production: Option<ProductionId>,
    pub children: Vec<NodeId>,
}

impl Subject {
    pub const ROOT: NodeId = NodeId(0);

    /// Reads a tree whose root is a `root`. An error gives the line and column.
    pub fn read(
        text: &str,
        specification: &Specification,
        root: DomainId,
    ) -> Result<Subject, String> {
        let mut builder = Builder::new(specification, root);
        if text.trim_start().starts_with('[') {
            json::read(text, &mut builder)?;
        } else {
            sexpr::read(text, &mut builder)?;
        }
        Ok(builder.subject)
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}
