//! The analysed program: a tree that fits the productions of a specification (§4.1).
//!
//! It is read from S-expressions, `(seq (1:assign x (num 3)) (skip))`, or from the same in JSON,
//! `["seq", ["1:assign", "x", ["num", 3]], ["skip"]]`. What stands before a colon names the node.

mod json;
mod sexpr;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::checked::{ProductionId, Specification};
use super::domains::DomainId;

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

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

/// Takes a tree one node at a time, in pre-order, and checks each against the productions.
struct Builder<'a> {
    specification: &'a Specification,
    /// For each nonterminal that is not a leaf, its productions by name.
    grammar: FxHashMap<DomainId, FxHashMap<&'a str, ProductionId>>,
    root: DomainId,
    subject: Subject,
    /// The nodes whose children are still being read.
    open: Vec<NodeId>,
    leaves: FxHashMap<(DomainId, String), NodeId>,
    names: FxHashSet<String>,
    places: usize,
}

impl<'a> Builder<'a> {
    fn new(specification: &'a Specification, root: DomainId) -> Self {
        let mut grammar: FxHashMap<_, FxHashMap<_, _>> = FxHashMap::default();
        for (index, production) in specification.productions.iter().enumerate() {
            let named = grammar.entry(production.nonterminal).or_default();
            named.insert(production.name.as_str(), ProductionId(index));
        }
        let (subject, leaves, names) = Default::default();
        Builder {
            specification,
            grammar,
            root,
            subject,
            open: Vec::new(),
            leaves,
            names,
            places: 0,
        }
    }

    fn is_complete(&self) -> bool {
        self.open.is_empty() && !self.subject.nodes.is_empty()
    }

    /// `assign Id Expr`
    fn show(&self, production: ProductionId) -> String {
        let production = &self.specification.productions[production.0];
        let children =
            production.children.iter().map(|&child| self.specification.domains.show(child));
        std::iter::once(production.name.clone()).chain(children).collect::<Vec<_>>().join(" ")
    }

    /// The innermost open node's production, and the nonterminal of its next child if it lacks one.
    fn next_child(&self) -> Option<(ProductionId, Option<DomainId>)> {
        let parent = self.subject.node(*self.open.last()?);
        let production = parent.production?;
        let children = &self.specification.productions[production.0].children;
        Some((production, children.get(parent.children.len()).copied()))
    }

    fn due(&self) -> Result<DomainId, String> {
        match self.next_child() {
            Some((_, Some(nonterminal))) => Ok(nonterminal),
            Some((production, None)) => {
                Err(format!("one child too many for `{}`", self.show(production)))
            }
            None if self.is_complete() => Err("there is more after the end of the tree".to_owned()),
            None => Ok(self.root),
        }
    }

    fn attach(&mut self, id: NodeId) {
        self.places += 1;
        if let Some(parent) = self.open.last() {
            self.subject.nodes[parent.0 as usize].children.push(id);
        }
    }

    fn add(
        &mut self,
        nonterminal: DomainId,
        name: String,
        production: Option<ProductionId>,
    ) -> NodeId {
        self.subject.nodes.push(Node { nonterminal, name, production, children: Vec::new() });
        NodeId(self.subject.nodes.len() as u32 - 1)
    }

    /// Starts a node. `head` is `production` or `name:production`.
    fn open(&mut self, head: &str) -> Result<(), String> {
        let nonterminal = self.due()?;
        let kind = self.specification.domains.show(nonterminal);
        let (name, word) = match head.rsplit_once(':') {
            Some((name, _)) if name.is_empty() || name.contains('#') => {
                return Err(format!("`{name}` cannot name a node: it is empty or holds `#`"));
            }
            Some((name, _)) if !self.names.insert(name.to_owned()) => {
                return Err(format!("two nodes are named `{name}`"));
            }
            Some((name, word)) => (Cow::from(name), word),
            None => (Cow::from(format!("{kind}#{}", self.places)), head),
        };
        let Some(productions) = self.grammar.get(&nonterminal) else {
            return Err(format!(
                "expected a token, since {kind} has no productions; found `{word}`"
            ));
        };
        let Some(&production) = productions.get(word) else {
            let mut known: Vec<&str> = productions.keys().copied().collect();
            known.sort_unstable();
            return Err(format!(
                "expected a production of {kind} ({}), found `{word}`",
                known.join(", ")
            ));
        };
        let id = self.add(nonterminal, name.into_owned(), Some(production));
        self.attach(id);
        self.open.push(id);
        Ok(())
    }

    fn close(&mut self) -> Result<(), String> {
        match self.next_child() {
            Some((production, Some(missing))) => {
                let missing = self.specification.domains.show(missing);
                Err(format!("`{}` lacks a child: expected {missing}", self.show(production)))
            }
            _ => self.open.pop().map(drop).ok_or_else(|| "no node is open here".to_owned()),
        }
    }

    /// A leaf, or a production with no children written without brackets.
    fn token(&mut self, token: &str) -> Result<(), String> {
        let nonterminal = self.due()?;
        if self.grammar.contains_key(&nonterminal) {
            return self.open(token).and_then(|()| self.close());
        }
        let key = (nonterminal, token.to_owned());
        let id = self.leaves.get(&key).copied();
        let id = id.unwrap_or_else(|| self.add(nonterminal, token.to_owned(), None));
        self.leaves.insert(key, id);
        self.attach(id);
        Ok(())
    }
}
