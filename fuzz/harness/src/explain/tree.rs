//! A derivation as it is shown. These types are also its JSON form.

use lockstep_semantics::Rule;
use lockstep_semantics::derivation::Moment;
use lockstep_syntax::Span;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    /// The innermost judgment that has no conclusion.
    Failure,
    Static,
    Dynamic,
}

#[derive(Debug, Serialize)]
pub struct Section {
    pub part: Part,
    pub trees: Vec<Item>,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Item {
    Node(Box<Node>),
    /// The node with this number, which stands elsewhere in the explanation.
    Elsewhere {
        see: u64,
    },
    /// Applications that are not shown: how many, where that is known; and the number of the one
    /// below them all, where there is one.
    Omitted {
        omitted: Option<u64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        node: Option<u64>,
    },
}

/// One application of a rule.
#[derive(Debug, Serialize)]
pub struct Node {
    #[serde(rename = "node")]
    pub number: u64,
    /// `None` for a judgment that stopped in a premise, before any rule was seen to apply.
    #[serde(serialize_with = "rule_id")]
    pub rule: Option<&'static Rule>,
    /// It has no conclusion.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub stopped: bool,
    #[serde(skip)]
    pub span: Span,
    /// `None` if it is about the program as a whole.
    #[serde(flatten)]
    pub location: Option<Location>,
    /// The type or value. Empty where the rule only holds.
    pub conclusion: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub detail: String,
    #[serde(flatten, serialize_with = "step_and_edge")]
    pub moment: Option<Moment>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub instance: String,
    pub premises: Vec<Item>,
    /// Where the remembered value that it reads was derived.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub origins: Vec<Item>,
    /// For a write that is shown apart from its statement, the conditions around it, outermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub guards: Vec<Item>,
    /// It leads to more, which lies past the depth.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cut: bool,
    /// How many applications derive it, with itself and without origins.
    pub size: u64,
}

/// Lines and columns count from 1, and columns count characters. The end is not included.
#[derive(Clone, Debug, Serialize)]
pub struct Location {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    /// The source text on one line, shortened if it is long.
    pub excerpt: String,
}

impl Item {
    pub fn node(&self) -> Option<&Node> {
        match self {
            Item::Node(node) => Some(node),
            _ => None,
        }
    }
}

impl Node {
    pub fn children(&self) -> impl Iterator<Item = &Item> {
        self.premises.iter().chain(&self.origins).chain(&self.guards)
    }
}

impl Section {
    /// Every node, each before its children.
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        let mut pending: Vec<&Node> = self.trees.iter().rev().filter_map(Item::node).collect();
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            let children: Vec<_> = node.children().filter_map(Item::node).collect();
            pending.extend(children.into_iter().rev());
            Some(node)
        })
    }
}

fn rule_id<S: Serializer>(rule: &Option<&Rule>, serializer: S) -> Result<S::Ok, S::Error> {
    rule.map(|rule| rule.id).serialize(serializer)
}

fn step_and_edge<S: Serializer>(moment: &Option<Moment>, serializer: S) -> Result<S::Ok, S::Error> {
    let mut fields = serializer.serialize_map(None)?;
    if let Some(Moment::Step(step) | Moment::Edge(step, _)) = moment {
        fields.serialize_entry("step", step)?;
    }
    if let Some(Moment::Edge(_, edge)) = moment {
        fields.serialize_entry("edge", edge.name())?;
    }
    fields.end()
}
