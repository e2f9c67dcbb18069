//! A rule, as the macro `figure` of `figure.html` draws it.

use lockstep_semantics::{Kind, Rule};
use serde::Serialize;

#[derive(Serialize)]
pub struct Figure {
    id: &'static str,
    kind: Kind,
    is_note: bool,
    source: &'static str,
    tag: Option<&'static str>,
    premises: Vec<&'static str>,
    conclusion: &'static str,
}

impl From<&Rule> for Figure {
    fn from(rule: &Rule) -> Self {
        let Rule { id, kind, source, tag, conclusion, .. } = *rule;
        let premises = rule.each_premise().collect();
        Figure { id, kind, is_note: kind.is_note(), source, tag, premises, conclusion }
    }
}
