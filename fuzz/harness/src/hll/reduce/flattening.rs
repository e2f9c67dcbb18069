//! Takes one level off a composite stream, in its declaration, definitions and uses at once.

use std::ops::ControlFlow;

use lockstep_syntax::hll::tree::{
    Declaration, DefinitionKind, Expr, ExprKind, Items, Lhs, Model, TypeKind,
};

use super::Offers;
use super::inlining::substituted;
use crate::hll::construct::integer;
use crate::hll::walk::Node;

pub fn flatten_streams(offers: &mut Offers) -> ControlFlow<()> {
    let mut composites = Vec::new();
    Node::Model(&mut offers.base.model.clone()).each(|node| {
        let Node::Section(Items::Inputs(items) | Items::Declarations(items)) = node else { return };
        for item in items {
            let is_composite = item.ty.as_ref().is_some_and(|ty| first_part(&ty.kind).is_some());
            let names = item.names.iter().filter(|name| is_composite || !name.suffixes.is_empty());
            composites.extend(names.map(|name| name.id.text.clone()));
        }
    });
    // Streams that are assigned to each other can only change together.
    for streams in [&composites[..]].into_iter().chain(composites.chunks(1)) {
        for index in [0, 1] {
            offers.edit_model(|draft| {
                flatten(&mut draft.model, streams, index);
                Some(())
            })?;
        }
    }
    ControlFlow::Continue(())
}

fn first_part(kind: &TypeKind) -> Option<&TypeKind> {
    match kind {
        TypeKind::Array(element, _) | TypeKind::Function(_, element) => Some(&element.kind),
        TypeKind::Tuple(types) => types.first().map(|ty| &ty.kind),
        TypeKind::Struct(fields) => fields.first().map(|(_, ty)| &ty.kind),
        _ => None,
    }
}

/// Each of the streams becomes its element at `index`.
fn flatten(model: &mut Model, streams: &[String], index: usize) {
    Node::Model(model).each(|node| match node {
        Node::Section(Items::Inputs(items) | Items::Declarations(items)) => {
            items.iter_mut().for_each(|item| flatten_declaration(item, streams));
        }
        Node::Section(Items::Definitions(items)) => {
            for item in items {
                let (lhs, sides) = match &mut item.kind {
                    DefinitionKind::Combinatorial(lhs, rhs)
                    | DefinitionKind::Initial(lhs, rhs)
                    | DefinitionKind::Next(lhs, rhs) => (lhs, vec![rhs]),
                    DefinitionKind::Memory(lhs, initial, next) => (lhs, vec![initial, next]),
                    DefinitionKind::Unfolding(..) => continue,
                };
                if streams.contains(&lhs.id.text) {
                    flatten_definition(lhs, sides, index);
                }
            }
        }
        Node::Expr(expr) => {
            if let ExprKind::Access(composite, _) = &expr.kind
                && matches!(&composite.kind, ExprKind::Path(path) if streams.contains(&path.id.text))
            {
                *expr = (**composite).clone();
            }
        }
        _ => {}
    });
}

fn flatten_declaration(item: &mut Declaration, streams: &[String]) {
    let mut is_in_type = false;
    for name in item.names.iter_mut().filter(|name| streams.contains(&name.id.text)) {
        match name.suffixes.is_empty() {
            true => is_in_type = true,
            false => drop(name.suffixes.remove(0)),
        }
    }
    if let Some(ty) = item.ty.as_mut().filter(|_| is_in_type)
        && let Some(part) = first_part(&ty.kind)
    {
        ty.kind = part.clone();
    }
}

fn flatten_definition(lhs: &mut Lhs, sides: Vec<&mut Expr>, index: usize) {
    let formals = (!lhs.formals.is_empty()).then(|| lhs.formals.remove(0));
    let argument = integer(index);
    for side in sides {
        *side = match (&formals, &side.kind) {
            (Some(formals), _) => substituted(side, formals.ids().iter().map(|id| (id, &argument))),
            (None, ExprKind::Collection(items)) => items.get(index).unwrap_or(&items[0]).clone(),
            (None, ExprKind::Lambda(_, formals, body)) => {
                substituted(body, formals[0].ids().iter().map(|id| (id, &argument)))
            }
            (None, _) => continue,
        };
    }
}
