//! Removes the items that nothing observed refers to.
//!
//! Names are compared without their namespaces, which keeps too much and never too little.

use std::ops::ControlFlow;

use lockstep_syntax::hll::tree::{DefinitionKind, Id, Items, Model, TypeDefinitionKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Offers;
use super::draft::with_list;
use crate::hll::walk::Node;

pub fn all_at_once(offers: &mut Offers) -> ControlFlow<()> {
    offers.edit_model(|draft| {
        sweep(&mut draft.model);
        Some(())
    })
}

/// The names that the item at `index` declares or defines.
pub fn introduced(items: &Items, index: usize) -> Vec<&Id> {
    match items {
        Items::Constants(constants) => vec![&constants[index].name],
        Items::Inputs(items) | Items::Declarations(items) => {
            items[index].names.iter().map(|name| &name.id).collect()
        }
        Items::Types(types) => match &types[index].kind {
            TypeDefinitionKind::Named(_, names) => names.iter().map(|name| &name.id).collect(),
            TypeDefinitionKind::Sort(name) | TypeDefinitionKind::Subsorts { name, .. } => {
                vec![name]
            }
            TypeDefinitionKind::Enum { values, name }
            | TypeDefinitionKind::SortValues { values, name } => {
                values.iter().chain([name]).collect()
            }
        },
        Items::Definitions(definitions) => match &definitions[index].kind {
            DefinitionKind::Combinatorial(lhs, _)
            | DefinitionKind::Initial(lhs, _)
            | DefinitionKind::Next(lhs, _)
            | DefinitionKind::Memory(lhs, ..) => vec![&lhs.id],
            DefinitionKind::Unfolding(ids, _) => ids.iter().flatten().collect(),
        },
        _ => Vec::new(),
    }
}

fn mentioned(items: &mut Items) -> Vec<String> {
    let mut names = Vec::new();
    Node::Section(items).each(|node| {
        if let Node::Path(path) = node {
            names.push(path.id.text.clone());
        }
    });
    names
}

/// A section that holds only the item at `index`.
fn lone_item(items: &Items, index: usize) -> Items {
    match items {
        Items::Constants(list) => Items::Constants(vec![list[index].clone()]),
        Items::Types(list) => Items::Types(vec![list[index].clone()]),
        Items::Inputs(list) | Items::Declarations(list) => Items::Inputs(vec![list[index].clone()]),
        Items::Definitions(list) => Items::Definitions(vec![list[index].clone()]),
        _ => unreachable!("only what introduces a name is looked at alone"),
    }
}

fn live_names(model: &mut Model) -> FxHashSet<String> {
    let (mut pending, mut needs) = (Vec::new(), FxHashMap::<String, Vec<String>>::default());
    Node::Model(model).each(|node| match node {
        Node::Section(Items::Namespaces(_)) => {}
        Node::Section(
            items @ (Items::Outputs(_) | Items::Obligations(_) | Items::Constraints(_)),
        ) => {
            pending.extend(mentioned(items));
        }
        Node::Section(items) => {
            for index in 0..with_list!(&*items, list => list.len()) {
                let mut needed = mentioned(&mut lone_item(items, index));
                let names = introduced(items, index);
                // The values of an enumeration need their type, and an unfolding all its names.
                if !matches!(items, Items::Inputs(_) | Items::Declarations(_)) {
                    needed.extend(names.iter().map(|id| id.text.clone()));
                }
                for name in names {
                    needs.entry(name.text.clone()).or_default().extend(needed.iter().cloned());
                }
            }
        }
        _ => {}
    });
    let mut live = FxHashSet::default();
    while let Some(name) = pending.pop() {
        pending.extend(needs.remove(&name).unwrap_or_default());
        live.insert(name);
    }
    live
}

pub fn sweep(model: &mut Model) {
    let live = live_names(model);
    Node::Model(model).each(|node| match node {
        Node::Section(Items::Inputs(items) | Items::Declarations(items)) => {
            items.retain_mut(|item| {
                item.names.retain(|name| live.contains(&name.id.text));
                !item.names.is_empty()
            })
        }
        Node::Section(items @ (Items::Constants(_) | Items::Types(_) | Items::Definitions(_))) => {
            let is_live = |index| introduced(items, index).iter().any(|id| live.contains(&id.text));
            let kept: Vec<bool> =
                (0..with_list!(&*items, list => list.len())).map(is_live).collect();
            let mut kept = kept.into_iter();
            with_list!(items, list => list.retain(|_| kept.next() == Some(true)));
        }
        _ => {}
    });
}
