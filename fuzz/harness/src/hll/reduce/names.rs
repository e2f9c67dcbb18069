//! Reductions of names: fewer namespaces, and shorter identifiers.

use std::ops::ControlFlow;

use indexmap::IndexSet;
use lockstep_syntax::hll::tree::{Items, Model};

use super::{Offers, rows};
use crate::hll::construct::section;
use crate::hll::walk::Node;

fn identifiers(model: &mut Model) -> IndexSet<String> {
    let mut texts = IndexSet::new();
    Node::Model(model).each(|node| {
        if let Node::Id(id) = node {
            texts.insert(id.text.clone());
        }
    });
    texts
}

/// The shortest name that the model does not use.
pub fn unused(model: &mut Model) -> String {
    let used = identifiers(model);
    let mut names = ('a'..='z').map(String::from).chain((0..).map(|number| format!("a{number}")));
    names.find(|name| !used.contains(name)).expect("there is no end of names")
}

pub fn shorten(offers: &mut Offers) -> ControlFlow<()> {
    let long =
        identifiers(&mut offers.base.model.clone()).into_iter().filter(|text| text.len() > 1);
    for old in long {
        offers.edit_model(|draft| {
            let new = unused(&mut draft.model);
            Node::Model(&mut draft.model).each(|node| match node {
                Node::Id(id) if id.text == old => id.text.clone_from(&new),
                _ => {}
            });
            rows::rename(&mut draft.run, &old, &new);
            Some(())
        })?;
    }
    ControlFlow::Continue(())
}

/// Moves the contents of each namespace into the one around it.
pub fn dissolve_namespaces(offers: &mut Offers) -> ControlFlow<()> {
    let mut namespaces = IndexSet::new();
    Node::Model(&mut offers.base.model.clone()).each(|node| {
        if let Node::Section(Items::Namespaces(items)) = node {
            namespaces.extend(items.iter().map(|namespace| namespace.name.text.clone()));
        }
    });
    for name in namespaces {
        offers.edit_model(|draft| {
            Node::Model(&mut draft.model).each(|node| match node {
                Node::Model(model) => splice(model, &name),
                Node::Path(path) => path.namespaces.retain(|namespace| namespace.text != name),
                _ => {}
            });
            Some(())
        })?;
    }
    offers.edit_model(|draft| {
        Node::Model(&mut draft.model).each(|node| {
            if let Node::Path(path) = node {
                path.absolute = false;
            }
        });
        Some(())
    })
}

fn splice(model: &mut Model, name: &str) {
    for outer in std::mem::take(&mut model.sections) {
        let Items::Namespaces(namespaces) = outer.items else {
            model.sections.push(outer);
            continue;
        };
        for namespace in namespaces {
            match namespace.name.text == name {
                true => model.sections.extend(namespace.body.sections),
                false => model.sections.push(section(Items::Namespaces(vec![namespace]))),
            }
        }
    }
}
