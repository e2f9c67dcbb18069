//! Reduces the analysed tree and the arguments.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};

use lockstep_syntax::spare::checked::{ProductionId, Specification};
use lockstep_syntax::spare::domains::{DomainId, Domains, Structure};
use lockstep_syntax::spare::request::Request;
use lockstep_syntax::spare::subject::{Node, NodeId, Subject, quote};
use lockstep_syntax::spare::tree::Primitive;
use serde_json::{Value, json};

use super::{Reducer, Run};
use crate::reduction::chunks;

/// Writes the tree under `root` into `run`, as an S-expression.
pub fn set_tree(run: &mut Run, specification: &Specification, subject: &Subject, root: NodeId) {
    let mut text = String::new();
    // `None` closes a bracket.
    let mut pending = vec![Some(root)];
    while let Some(next) = pending.pop() {
        match next.map(|id| subject.node(id)).map(|node| (node, node.production)) {
            None => text.push(')'),
            Some((leaf, None)) => text += &format!(" {}", quote(&leaf.name)),
            Some((node, Some(production))) => {
                let production = &specification.productions[production.0].name;
                let head = if node.name.contains('#') {
                    production.clone()
                } else {
                    format!("{}:{production}", node.name)
                };
                text += &format!(" ({}", quote(&head));
                pending.extend(
                    [None].into_iter().chain(node.children.iter().rev().copied().map(Some)),
                );
            }
        }
    }
    run.insert("tree".to_owned(), text.trim_start().into());
}

pub fn arguments(run: &Run) -> Vec<Value> {
    match run.get("args") {
        Some(Value::String(text)) => serde_json::from_str(text).unwrap_or_default(),
        other => other.and_then(Value::as_array).cloned().unwrap_or_default(),
    }
}

/// What makes the value at one JSON pointer simpler.
enum Edit {
    Drop(Range<usize>),
    Become(i8),
}

/// Outer values come first.
fn simplifications(whole: &Value) -> Vec<(String, Edit)> {
    let (mut edits, mut pending) = (Vec::new(), VecDeque::from([(String::new(), whole)]));
    while let Some((pointer, value)) = pending.pop_front() {
        let here = |edit| (pointer.clone(), edit);
        match value {
            Value::Array(items) => {
                edits.extend(chunks(items.len()).map(Edit::Drop).map(here));
                pending
                    .extend(items.iter().zip(0..).map(|(it, at)| (format!("{pointer}/{at}"), it)));
            }
            Value::Object(fields) => {
                pending.extend(fields.iter().map(|(key, it)| (format!("{pointer}/{key}"), it)));
            }
            Value::Bool(_) | Value::Null => {}
            Value::Number(_) | Value::String(_) => {
                edits.extend([0, 1, -1].map(Edit::Become).map(here))
            }
        }
    }
    edits
}

/// A domain that nests deeper gets no sample, which could be vast.
const SAMPLE_LEVELS: usize = 5;

/// A small value of a domain that is not its bottom. `node` is the name of some node.
fn sample(domains: &Domains, domain: DomainId, node: &str, levels: usize) -> Option<Value> {
    let of = |part: &DomainId| sample(domains, *part, node, levels.checked_sub(1)?);
    Some(match domains.structure(domain) {
        Structure::Primitive(Primitive::Integer) => json!(1),
        Structure::Primitive(Primitive::Boolean) => json!(true),
        Structure::Primitive(_) => json!(node),
        Structure::Enumeration(enumeration) => json!(enumeration.values.last()?),
        Structure::Lifted(base) | Structure::Topped(base) => of(base)?,
        Structure::Product(parts) => parts.iter().map(of).collect::<Option<_>>()?,
        Structure::Union(parts) => json!({domains.show(parts[0]): of(&parts[0])?}),
        Structure::Powerset(part) | Structure::List(part) => json!([of(part)?]),
        Structure::Store { key, value } => json!({"entries": [[of(key)?, of(value)?]]}),
        Structure::Function { .. } => json!({"bottom": true}),
    })
}

impl Reducer<'_> {
    pub(super) fn tree(
        &mut self,
        specification: &Specification,
        request: &Request,
    ) -> ControlFlow<()> {
        let subject = &request.subject;
        let ids = || (0..subject.nodes.len() as u32).map(NodeId);
        let inner = || ids().filter(|&id| subject.node(id).production.is_some());

        // Any function on any subtree, with the same arguments, or bottoms, or plain values.
        for id in inner().take(64) {
            for function in specification
                .functions
                .iter()
                .filter(|f| f.nonterminal == subject.node(id).nonterminal)
            {
                let parameters = match specification.domains.structure(function.ty) {
                    Structure::Function { parameters, .. } => &parameters[..],
                    _ => &[],
                };
                let bottoms = vec![json!({"bottom": true}); parameters.len()];
                let root =
                    subject.node(id).name.split_once('#').map(|(kind, _)| format!("{kind}#0"));
                let node = root.as_ref().unwrap_or(&subject.node(id).name);
                let samples = parameters
                    .iter()
                    .map(|&ty| sample(&specification.domains, ty, node, SAMPLE_LEVELS));
                for arguments in [None, Some(bottoms), samples.collect()] {
                    self.offer(|_, run| {
                        set_tree(run, specification, subject, id);
                        run.insert("function".to_owned(), function.name.as_str().into());
                        run.extend(
                            arguments.map(|arguments| ("args".to_owned(), arguments.into())),
                        );
                    })?;
                }
            }
        }

        let mut edit = |id: NodeId, change: &dyn Fn(&mut Node)| {
            self.offer(|_, run| {
                let mut subject = subject.clone();
                change(&mut subject.nodes[id.0 as usize]);
                set_tree(run, specification, &subject, Subject::ROOT);
            })
        };
        for id in inner() {
            let node = subject.node(id);
            let below = node.children.iter().flat_map(|&child| {
                std::iter::once(child).chain(subject.node(child).children.iter().copied())
            });
            for other in below
                .map(|other| subject.node(other))
                .filter(|other| other.nonterminal == node.nonterminal)
            {
                edit(id, &|node| *node = other.clone())?;
            }
            let productions = specification.productions.iter().enumerate();
            for (childless, _) in productions
                .filter(|(_, p)| p.nonterminal == node.nonterminal && p.children.is_empty())
            {
                edit(id, &|node| {
                    (node.production, node.children) = (Some(ProductionId(childless)), Vec::new())
                })?;
            }
            edit(id, &|node| node.name = "#".to_owned())?;
        }
        for id in ids()
            .filter(|&id| subject.node(id).name.len() > 1 && subject.node(id).production.is_none())
        {
            ["0", "1"]
                .into_iter()
                .try_for_each(|token| edit(id, &|leaf| leaf.name = token.to_owned()))?;
        }
        ControlFlow::Continue(())
    }

    pub(super) fn arguments(&mut self) -> ControlFlow<()> {
        let whole = Value::from(arguments(&self.case.run));
        simplifications(&whole).into_iter().try_for_each(|(pointer, edit)| {
            self.offer(|_, run| {
                let mut simpler = whole.clone();
                match (simpler.pointer_mut(&pointer), edit) {
                    (Some(Value::Array(items)), Edit::Drop(run)) => drop(items.drain(run)),
                    (Some(scalar), Edit::Become(small)) => *scalar = small.into(),
                    _ => {}
                }
                run.insert("args".to_owned(), simpler);
            })
        })
    }
}
