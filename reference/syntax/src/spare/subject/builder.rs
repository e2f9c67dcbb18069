//! Takes a tree one node at a time, in pre-order, and checks each against the productions.

use std::fmt::Write;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Node, NodeId, Subject};
use crate::spare::checked::{ProductionId, Specification};
use crate::spare::domains::DomainId;

pub(super) struct Builder<'a> {
    specification: &'a Specification,
    /// By domain.
    nonterminals: Vec<Nonterminal<'a>>,
    root: DomainId,
    pub subject: Subject,
    open: Vec<Open<'a>>,
    /// The hashes of the names that the tree has given.
    names: FxHashSet<u64>,
    places: usize,
}

/// It has productions, or else leaves.
#[derive(Clone, Default)]
struct Nonterminal<'a> {
    productions: FxHashMap<&'a str, ProductionId>,
    leaves: FxHashMap<String, NodeId>,
}

/// A node whose children are still being read.
struct Open<'a> {
    id: NodeId,
    production: ProductionId,
    /// The nonterminals of those that it lacks.
    lacking: &'a [DomainId],
}

impl<'a> Builder<'a> {
    pub fn new(specification: &'a Specification, root: DomainId) -> Self {
        let mut nonterminals = vec![Nonterminal::default(); specification.domains.ids().len()];
        for (index, production) in specification.productions.iter().enumerate() {
            let named = &mut nonterminals[production.nonterminal.0 as usize].productions;
            named.insert(production.name.as_str(), ProductionId(index));
        }
        let (subject, open, names, places) = Default::default();
        Builder { specification, nonterminals, root, subject, open, names, places }
    }

    pub fn is_complete(&self) -> bool {
        self.open.is_empty() && !self.subject.nodes.is_empty()
    }

    /// `assign Id Expr`
    fn show(&self, production: ProductionId) -> String {
        let production = &self.specification.productions[production.0];
        let children =
            production.children.iter().map(|&child| self.specification.domains.show(child));
        std::iter::once(production.name.clone()).chain(children).collect::<Vec<_>>().join(" ")
    }

    #[inline]
    fn due(&self) -> Result<DomainId, String> {
        match self.open.last() {
            Some(Open { lacking: [next, ..], .. }) => Ok(*next),
            Some(full) => Err(format!("one child too many for `{}`", self.show(full.production))),
            None if self.is_complete() => Err("there is more after the end of the tree".to_owned()),
            None => Ok(self.root),
        }
    }

    #[inline]
    fn attach(&mut self, id: NodeId) {
        self.places += 1;
        if let Some(parent) = self.open.last_mut() {
            parent.lacking = &parent.lacking[1..];
            self.subject.nodes[parent.id.0 as usize].children.push(id);
        }
    }

    #[inline]
    fn add(&mut self, node: Node) -> NodeId {
        let id = NodeId(self.subject.nodes.len() as u32);
        self.subject.nodes.push(node);
        self.attach(id);
        id
    }

    fn given_name(&mut self, name: &str) -> Result<String, String> {
        let has_it = |node: &Node| node.production.is_some() && node.name == name;
        if name.is_empty() || name.bytes().any(|byte| byte == b'#') {
            Err(format!("`{name}` cannot name a node: it is empty or holds `#`"))
        } else if !self.names.insert(FxBuildHasher.hash_one(name))
            && self.subject.nodes.iter().any(has_it)
        {
            Err(format!("two nodes are named `{name}`"))
        } else {
            Ok(name.to_owned())
        }
    }

    /// `Stmt#4`
    fn placed_name(&self, nonterminal: DomainId) -> String {
        let kind = self.specification.domains[nonterminal].name.as_deref().unwrap_or_default();
        let mut name = String::with_capacity(kind.len() + "#1000000".len());
        name.extend([kind, "#"]);
        write!(name, "{}", self.places).expect("a string takes any text");
        name
    }

    #[cold]
    fn no_production(&self, nonterminal: DomainId, word: &str) -> String {
        let kind = self.specification.domains.show(nonterminal);
        let productions = &self.nonterminals[nonterminal.0 as usize].productions;
        let mut known: Vec<&str> = productions.keys().copied().collect();
        known.sort_unstable();
        if known.is_empty() {
            format!("expected a token, since {kind} has no productions; found `{word}`")
        } else {
            format!("expected a production of {kind} ({}), found `{word}`", known.join(", "))
        }
    }

    /// Starts a node. `head` is `production` or `name:production`.
    pub fn open(&mut self, head: &str) -> Result<(), String> {
        let nonterminal = self.due()?;
        let (name, word) = match head.bytes().rposition(|byte| byte == b':') {
            Some(colon) => (self.given_name(&head[..colon])?, &head[colon + 1..]),
            None => (self.placed_name(nonterminal), head),
        };
        let productions = &self.nonterminals[nonterminal.0 as usize].productions;
        let &production =
            productions.get(word).ok_or_else(|| self.no_production(nonterminal, word))?;
        let lacking = &self.specification.productions[production.0].children;
        let children = Vec::with_capacity(lacking.len());
        let id = self.add(Node { nonterminal, name, production: Some(production), children });
        self.open.push(Open { id, production, lacking });
        Ok(())
    }

    #[inline]
    pub fn close(&mut self) -> Result<(), String> {
        match self.open.pop() {
            Some(Open { lacking: [], .. }) => Ok(()),
            Some(Open { production, lacking: [missing, ..], .. }) => {
                let missing = self.specification.domains.show(*missing);
                Err(format!("`{}` lacks a child: expected {missing}", self.show(production)))
            }
            None => Err("no node is open here".to_owned()),
        }
    }

    /// A leaf, or a production with no children written without brackets.
    pub fn token(&mut self, token: &str) -> Result<(), String> {
        let nonterminal = self.due()?;
        let Nonterminal { productions, leaves } = &self.nonterminals[nonterminal.0 as usize];
        if !productions.is_empty() {
            return self.open(token).and_then(|()| self.close());
        }
        if let Some(&known) = leaves.get(token) {
            self.attach(known);
        } else {
            let (name, children) = (token.to_owned(), Vec::new());
            let id = self.add(Node { nonterminal, name, production: None, children });
            self.nonterminals[nonterminal.0 as usize].leaves.insert(token.to_owned(), id);
        }
        Ok(())
    }
}
