//! A case whose model is a tree, to be edited and printed again.

use std::ops::ControlFlow;

use lockstep_semantics::Recorder;
use lockstep_semantics::hll::statics;
use lockstep_syntax::hll::tree::{Expr, Items, Model};
use lockstep_syntax::hll::{NAME, checked, parser, printer};
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, SourceFile, deeper};
use serde_json::{Map, Value};

use super::rows;
use crate::Language;
use crate::hll::construct::section;
use crate::hll::walk::Node;

#[derive(Clone)]
pub struct Draft<'c> {
    pub original: &'c Case,
    pub model: Model,
    pub run: Map<String, Value>,
}

/// Finds a node again in a copy of the model.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The number of nodes before it.
    pub node: usize,
    /// The same for the namespace that it lies in.
    pub scope: usize,
    /// How many expressions it lies within.
    pub depth: usize,
}

/// The nodes of a model in the order of the text, until `visit` breaks.
pub fn each_place(
    model: &Model,
    mut visit: impl FnMut(Place, Node<'_>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut model = model.clone();
    let mut pending = vec![(Node::Model(&mut model), 0, 0)];
    for number in 0.. {
        let Some((mut node, scope, depth)) = pending.pop() else { break };
        visit(Place { node: number, scope, depth }, node.reborrow())?;
        let scope = if let Node::Model(_) = node { number } else { scope };
        let depth = depth + usize::from(matches!(node, Node::Expr(_)));
        pending.extend(node.children().into_iter().rev().map(|child| (child, scope, depth)));
    }
    ControlFlow::Continue(())
}

impl<'c> Draft<'c> {
    /// Several files become one model.
    pub fn of(case: &'c Case) -> Option<Self> {
        let mut model = Model::default();
        for (index, file) in case.files.iter().enumerate() {
            model.sections.extend(parser::parse(index, &file.text, &case.limits).ok()?.sections);
        }
        Some(Draft { original: case, model, run: case.run.clone() })
    }

    pub fn into_case(mut self) -> Case {
        drop_empty_sections(&mut self.model);
        let name = self.original.files.first().map_or("model.hll", |file| &file.name);
        let files = vec![SourceFile::new(name, printer::print(&self.model))];
        let mut case = Case { files, run: self.run, ..self.original.clone() };
        if let Some(model) = check(&case) {
            rows::fit(&mut case.run, &model);
        }
        case
    }

    pub fn node(&mut self, number: usize) -> Node<'_> {
        let mut pending = vec![Node::Model(&mut self.model)];
        for _ in 0..number {
            let node = pending.pop().expect("the place is in this model");
            pending.extend(node.children().into_iter().rev());
        }
        pending.pop().expect("the place is in this model")
    }

    pub fn expr(&mut self, place: Place) -> &mut Expr {
        let Node::Expr(expr) = self.node(place.node) else {
            unreachable!("an expression is there")
        };
        expr
    }

    pub fn section(&mut self, place: Place) -> &mut Items {
        let Node::Section(items) = self.node(place.node) else {
            unreachable!("a section is there")
        };
        items
    }

    pub fn scope(&mut self, place: Place) -> &mut Model {
        let Node::Model(model) = self.node(place.scope) else { unreachable!("a model is there") };
        model
    }

    /// Makes the expression, read in the namespace of `place`, all that the model observes.
    pub fn observe_only(&mut self, place: Place, expr: Expr) {
        // An empty section marks the namespace, since removing anything moves the places after it.
        self.scope(place).sections.push(section(Items::Namespaces(Vec::new())));
        Node::Model(&mut self.model).each(|node| match node {
            Node::Section(Items::Outputs(items) | Items::Obligations(items)) => items.clear(),
            Node::Section(Items::Constraints(items)) => items.clear(),
            _ => {}
        });
        let mut expr = Some(expr);
        Node::Model(&mut self.model).each(|node| {
            if let Node::Section(items) = node
                && *items == Items::Namespaces(Vec::new())
            {
                *items = Items::Outputs(expr.take().into_iter().collect());
            }
        });
    }

    /// What the reference gives for the expression at each step, if it has a meaning on its own.
    pub fn values(&self, place: Place) -> Option<Vec<Value>> {
        let mut probe = self.clone();
        let expr = probe.expr(place).clone();
        probe.observe_only(place, expr);
        probe.run.remove("last");
        let mut produced = Produced::default();
        let language = <dyn Language>::named(NAME).ok()?;
        language.reference(&probe.into_case(), &mut Recorder::default(), &mut produced).ok()?;
        let steps = produced.result?["steps"].take();
        Some(steps.as_array()?.iter().map(|step| step["outputs"][0].clone()).collect())
    }
}

fn check(case: &Case) -> Option<checked::Model> {
    let (options, mut recorder) = (case.options().ok()?, Recorder::default());
    statics::check(&case.files, &options, &case.limits, &mut recorder, &mut Vec::new()).ok()
}

/// Applies one piece of code to the list of a section, whatever its kind.
macro_rules! with_list {
    ($items:expr, $list:ident => $code:expr) => {
        match $items {
            Items::Constants($list) => $code,
            Items::Types($list) => $code,
            Items::Inputs($list) | Items::Declarations($list) => $code,
            Items::Definitions($list) => $code,
            Items::Outputs($list) | Items::Obligations($list) => $code,
            Items::Constraints($list) => $code,
            Items::Namespaces($list) => $code,
        }
    };
}
pub(super) use with_list;

pub fn drop_empty_sections(model: &mut Model) {
    model.sections.retain_mut(|section| {
        if let Items::Namespaces(namespaces) = &mut section.items {
            namespaces.retain_mut(|namespace| {
                deeper(|| drop_empty_sections(&mut namespace.body));
                !namespace.body.sections.is_empty()
            });
        }
        with_list!(&section.items, list => !list.is_empty())
    });
}
