//! The result of an analysis as text: the tree, with what was collected beside each node.

use lockstep_syntax::deeper;
use lockstep_syntax::spare::checked::Specification;
use lockstep_syntax::spare::domains::{DomainId, Domains, Structure};
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::spare::subject::{NodeId, Subject, quote};
use serde_json::Value;

/// A line is cut off past this many characters of tree, and indented this far at most.
const TREE_WIDTH: usize = 72;
const MAX_INDENT: usize = 40;

pub fn analysis(specification: &Specification, request: &Request, result: &Value) -> String {
    let (domains, cache) = (&specification.domains, &result["cache"]);
    let outline = Outline::new(specification, &request.subject, cache);
    let lines = outline.lines();
    let width = lines.iter().map(|(text, _)| text.chars().count()).max().unwrap_or(0);
    let mut text = String::new();
    for (tree, id) in lines {
        let node = request.subject.node(id);
        let collected = cache
            .get(&node.name)
            .map(|entry| show(domains, specification.collected[&node.nonterminal], entry));
        text += format!("{tree:width$}  {}", collected.unwrap_or_default()).trim_end();
        text.push('\n');
    }
    if let Some(value) = result.get("value") {
        let shown = request.result_domain(specification).map(|domain| show(domains, domain, value));
        let gap = if text.is_empty() { "" } else { "\n" };
        text += &format!("{gap}value: {}\n", shown.unwrap_or_else(|| "a function".to_owned()));
    }
    text
}

struct Outline<'a> {
    specification: &'a Specification,
    subject: &'a Subject,
    /// For each node, whether something was collected at it or under it. Those get a line each.
    has_line: Vec<bool>,
}

impl<'a> Outline<'a> {
    fn new(specification: &'a Specification, subject: &'a Subject, cache: &Value) -> Self {
        let mut has_line = vec![false; subject.nodes.len()];
        // A node that is no leaf comes after its parent.
        for (index, node) in subject.nodes.iter().enumerate().rev() {
            let own = node.production.is_some() && cache.get(&node.name).is_some();
            has_line[index] = own || node.children.iter().any(|child| has_line[child.0 as usize]);
        }
        Outline { specification, subject, has_line }
    }

    fn has_line(&self, id: NodeId) -> bool {
        self.has_line[id.0 as usize]
    }

    fn lines(&self) -> Vec<(String, NodeId)> {
        let mut lines = Vec::new();
        let mut pending = vec![(Subject::ROOT, 0)];
        while let Some((id, indent)) = pending.pop() {
            if !self.has_line(id) {
                continue;
            }
            let mut text = " ".repeat(indent.min(MAX_INDENT));
            self.write(id, &mut text);
            if text.len() > TREE_WIDTH {
                text = format!("{}...", &text[..text.floor_char_boundary(TREE_WIDTH - 3)]);
            }
            lines.push((text, id));
            let node = self.subject.node(id);
            // A sequence nests to the right, and reads better if it does not drift that way.
            let continues = |child: &NodeId| {
                node.children.last() == Some(child)
                    && self.subject.node(*child).production == node.production
            };
            let children = node.children.iter().rev();
            pending.extend(
                children.map(|child| (*child, indent + if continues(child) { 0 } else { 2 })),
            );
        }
        lines
    }

    /// The node's production, and those of its children that have no line of their own.
    fn write(&self, id: NodeId, text: &mut String) {
        let node = self.subject.node(id);
        let Some(production) = node.production else { return text.push_str(&quote(&node.name)) };
        if !node.name.contains('#') {
            text.push_str(&format!("{}:", node.name));
        }
        text.push_str(&self.specification.productions[production.0].name);
        for &child in node.children.iter().filter(|&&child| !self.has_line(child)) {
            if text.len() > TREE_WIDTH {
                break;
            }
            let bracketed = !self.subject.node(child).children.is_empty();
            text.push_str(if bracketed { " (" } else { " " });
            self.write(child, text);
            text.push_str(if bracketed { ")" } else { "" });
        }
    }
}

/// A value of the result, in the notation of its domain.
fn show(domains: &Domains, domain: DomainId, value: &Value) -> String {
    let items = || value.as_array().into_iter().flatten();
    let each = |parts: &[DomainId]| {
        let shown =
            items().zip(parts.iter().cycle()).map(|(item, &part)| show(domains, part, item));
        shown.collect::<Vec<_>>().join(", ")
    };
    deeper(|| match domains.structure(domain) {
        Structure::Lifted(_) | Structure::Topped(_) if value.get("bottom").is_some() => {
            "⊥".to_owned()
        }
        Structure::Lifted(_) | Structure::Topped(_) if value.get("top").is_some() => "⊤".to_owned(),
        Structure::Lifted(base) | Structure::Topped(base) => show(domains, *base, value),
        Structure::Product(components) => format!("({})", each(components)),
        Structure::Powerset(element) => format!("{{{}}}", each(&[*element])),
        Structure::List(item) => format!("[{}]", each(&[*item])),
        Structure::Store { key, value: range } => {
            let entry = |entry: &Value| {
                format!("{} ↦ {}", show(domains, *key, &entry[0]), show(domains, *range, &entry[1]))
            };
            let entries: Vec<_> =
                value["entries"].as_array().into_iter().flatten().map(entry).collect();
            format!("[{}]", entries.join(", "))
        }
        Structure::Union(tags) => {
            let tagged = |&tag: &DomainId| {
                let name = domains.show(tag);
                Some(format!("{name} {}", show(domains, tag, value.get(&name)?)))
            };
            tags.iter().find_map(tagged).unwrap_or_else(|| value.to_string())
        }
        Structure::Function { .. } => "a function".to_owned(),
        Structure::Primitive(_) | Structure::Enumeration(_) => {
            value.as_str().map_or_else(|| value.to_string(), str::to_owned)
        }
    })
}
