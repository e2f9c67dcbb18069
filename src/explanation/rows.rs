//! A tree as rows, each in the words that the terminal and the page both use.

use std::collections::BTreeSet;
use std::path::Path;

use lockstep_harness::explain::{Item, Location, Node, Section, describe};
use lockstep_semantics::Kind;
use lockstep_semantics::derivation::Moment;
use lockstep_syntax::deeper;
use serde::Serialize;

use super::Report;
use crate::terminal::counted;

/// How a row hangs from the one above it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Link {
    #[default]
    Premise,
    From,
    When,
}

impl Link {
    pub fn word(self) -> &'static str {
        match self {
            Link::Premise => "",
            Link::From => "from",
            Link::When => "when",
        }
    }
}

/// A pointer to a node that stands elsewhere.
#[derive(Serialize)]
pub struct Pointer {
    pub word: &'static str,
    pub number: u64,
}

#[derive(Default, Serialize)]
pub struct Row<'r> {
    pub depth: usize,
    pub is_last: bool,
    pub has_children: bool,
    pub link: Link,
    /// `None` in a row that only says what is not shown.
    pub number: Option<u64>,
    /// Another row points to it.
    pub is_cited: bool,
    pub rule: &'static str,
    pub is_note: bool,
    pub is_stopped: bool,
    /// It is the judgment that stops, or the premise at which the error is reported.
    pub is_at_fault: bool,
    pub excerpt: &'r str,
    /// `:` for a type, and `⇓` for a value.
    pub sign: &'static str,
    pub conclusion: &'r str,
    /// The node's detail, and its step and instance where they change.
    pub remarks: String,
    pub pointers: Vec<Pointer>,
    pub location: Option<&'r Location>,
    /// Such as `gate.hll:4:9`.
    pub place: String,
    /// What is not shown here.
    pub missing: String,
}

struct Lister<'r> {
    report: &'r Report,
    cited: BTreeSet<u64>,
    /// Whether the files can be told apart without their folders.
    has_short_names: bool,
    rows: Vec<Row<'r>>,
}

impl Report {
    pub fn rows<'r>(&'r self, section: &'r Section) -> Vec<Row<'r>> {
        let nested = self.sections.iter().flat_map(Section::nodes).flat_map(Node::children);
        let items = self.sections.iter().flat_map(|section| &section.trees).chain(nested);
        let cited = items.filter_map(|item| match item {
            Item::Elsewhere { see } => Some(*see),
            _ => None,
        });
        let names: BTreeSet<_> =
            self.sources.iter().map(|it| Path::new(&it.name).file_name()).collect();
        let has_short_names = names.len() == self.sources.len();
        let mut lister =
            Lister { report: self, cited: cited.collect(), has_short_names, rows: Vec::new() };
        for tree in &section.trees {
            lister.add(tree, None, Row::default());
        }
        lister.rows
    }
}

impl<'r> Lister<'r> {
    /// `row` says where the item hangs.
    fn add(&mut self, item: &'r Item, parent: Option<&Node>, mut row: Row<'r>) {
        match *item {
            Item::Node(ref node) => return deeper(|| self.add_node(node, parent, row)),
            Item::Elsewhere { see } => row.pointers.push(Pointer { word: "see", number: see }),
            Item::Omitted { omitted: Some(count), .. } => {
                row.missing = format!("… {} left out", counted(count, "application"));
            }
            Item::Omitted { node: Some(number), .. } => row.missing = format!("… --node {number}"),
            Item::Omitted { .. } => row.missing = "… more left out".to_owned(),
        }
        self.rows.push(row);
    }

    fn add_node(&mut self, node: &'r Node, parent: Option<&Node>, row: Row<'r>) {
        let (mut children, mut pointers) = (Vec::new(), Vec::new());
        let linked = [
            (Link::Premise, &node.premises),
            (Link::From, &node.origins),
            (Link::When, &node.guards),
        ];
        for (link, items) in linked {
            for item in items {
                match *item {
                    Item::Elsewhere { see } if link != Link::Premise => {
                        pointers.push(Pointer { word: link.word(), number: see });
                    }
                    _ => children.push((link, item)),
                }
            }
        }
        let (depth, count, kind) = (row.depth + 1, children.len(), node.rule.map(|rule| rule.kind));
        let nowhere = if kind.is_none() { "the program as a whole" } else { "" };
        self.rows.push(Row {
            has_children: count > 0,
            number: Some(node.number),
            is_cited: self.cited.contains(&node.number),
            rule: node.rule.map_or("", |rule| rule.id),
            is_note: kind.is_some_and(Kind::is_note),
            is_stopped: node.stopped,
            is_at_fault: if node.stopped {
                node.rule.is_some()
            } else {
                self.is_blamed(node, parent)
            },
            excerpt: node.location.as_ref().map_or(nowhere, |location| &location.excerpt),
            sign: if kind == Some(Kind::Static) { ":" } else { "⇓" },
            conclusion: &node.conclusion,
            remarks: remarks(node, parent),
            pointers,
            location: node.location.as_ref(),
            place: node.location.as_ref().map(|location| self.place(location)).unwrap_or_default(),
            missing: match node.size - 1 {
                _ if !node.cut => String::new(),
                0 => format!("… --node {}", node.number),
                more => format!("… {more} more: --node {}", node.number),
            },
            ..row
        });
        for (position, (link, item)) in (1..).zip(children) {
            self.add(
                item,
                Some(node),
                Row { depth, link, is_last: position == count, ..Row::default() },
            );
        }
    }

    /// Whether the node is a premise of the rule that fails, and the error is about its text.
    fn is_blamed(&self, node: &Node, parent: Option<&Node>) -> bool {
        let (Some(error), Some(at)) = (&self.report.outcome.error, &node.location) else {
            return false;
        };
        parent.is_some_and(|parent| parent.stopped && parent.rule.is_some())
            && node.rule.is_some_and(|rule| !rule.kind.is_note())
            && (error.file.as_ref(), error.line, error.column)
                == (Some(&at.file), Some(at.line), Some(at.column))
            && (at.line != at.end_line || error.length == Some(at.end_column - at.column))
    }

    fn place(&self, Location { file, line, column, .. }: &Location) -> String {
        let short = Path::new(file).file_name().filter(|_| self.has_short_names);
        format!("{}:{line}:{column}", short.map_or(file.into(), |name| name.to_string_lossy()))
    }
}

fn remarks(node: &Node, parent: Option<&Node>) -> String {
    let is_new = |moment: &Moment| match (moment, parent) {
        (Moment::Statics | Moment::Aside, _) | (Moment::Start, None) => false,
        (_, parent) => parent.is_none_or(|parent| parent.moment != Some(*moment)),
    };
    let instance = match node.instance.as_str() {
        instance if instance == parent.map_or("", |parent| &parent.instance) => None,
        "" => Some("at the top level".to_owned()),
        instance => Some(format!("in {instance}")),
    };
    let detail = Some(node.detail.clone()).filter(|detail| !detail.is_empty());
    let remarks = [detail, node.moment.filter(is_new).map(describe), instance];
    remarks.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
