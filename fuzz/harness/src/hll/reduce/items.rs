//! Reductions of whole items: what is observed, definitions, types and sections.

use std::mem::discriminant;
use std::ops::{ControlFlow, Range};

use lockstep_syntax::hll::operator::Signedness::{Signed, Unsigned};
use lockstep_syntax::hll::tree::{
    Definition, DefinitionKind, Items, Model, Suffix, Type, TypeDefinitionKind, TypeKind,
};

use super::draft::{each_place, with_list};
use super::sweep::introduced;
use super::{Offers, chunks};
use crate::hll::construct::{append, integer, pre, ty, variable};
use crate::hll::walk::Node;

fn is_observed(items: &Items) -> bool {
    matches!(items, Items::Outputs(_) | Items::Obligations(_) | Items::Constraints(_))
}

/// Numbers the items of the chosen sections, removes those in `dropped`, and counts them all.
fn remove(model: &mut Model, chosen: fn(&Items) -> bool, dropped: Range<usize>) -> usize {
    let mut numbers = 0..;
    Node::Model(model).each(|node| match node {
        Node::Section(items) if chosen(items) => {
            let mut is_kept = || numbers.next().is_some_and(|number| !dropped.contains(&number));
            with_list!(items, list => list.retain(|_| is_kept()));
        }
        _ => {}
    });
    numbers.start
}

fn drop_chunks(offers: &mut Offers, chosen: fn(&Items) -> bool) -> ControlFlow<()> {
    let count = remove(&mut offers.base.model.clone(), chosen, 0..0);
    chunks(count).try_for_each(|chunk| {
        offers.edit_model(|draft| (remove(&mut draft.model, chosen, chunk) > 0).then_some(()))
    })
}

pub fn observe_less(offers: &mut Offers) -> ControlFlow<()> {
    drop_chunks(offers, is_observed)
}

/// A declared stream whose definition is dropped becomes an input.
pub fn drop_items(offers: &mut Offers) -> ControlFlow<()> {
    drop_chunks(offers, |items| matches!(items, Items::Definitions(_)))?;
    drop_chunks(offers, |items| {
        !is_observed(items) && !matches!(items, Items::Definitions(_) | Items::Namespaces(_))
    })
}

pub fn observe_one_stream(offers: &mut Offers) -> ControlFlow<()> {
    each_place(&offers.base.model, |place, node| {
        let Node::Section(items @ Items::Definitions(_)) = node else {
            return ControlFlow::Continue(());
        };
        let count = with_list!(&*items, list => list.len());
        (0..count).flat_map(|index| introduced(items, index)).try_for_each(|id| {
            offers.edit_model(|draft| {
                draft.observe_only(place, variable(&id.text));
                Some(())
            })
        })
    })
}

fn simpler_definitions(Definition { kind, .. }: &Definition) -> Vec<DefinitionKind> {
    use DefinitionKind::{Combinatorial, Memory, Next, Unfolding};
    match kind.clone() {
        Memory(lhs, initial, next) => vec![
            Combinatorial(lhs.clone(), initial.clone()),
            Combinatorial(lhs.clone(), next.clone()),
            Combinatorial(lhs, pre(None, next, Some(initial))),
        ],
        Next(lhs, next) => {
            vec![Combinatorial(lhs.clone(), next.clone()), Memory(lhs, next.clone(), next)]
        }
        Unfolding(ids, rhs) => (0..ids.len())
            .filter(|&index| ids[index].is_some())
            .map(|index| {
                Unfolding([&ids[..index], &[None], &ids[index + 1..]].concat(), rhs.clone())
            })
            .collect(),
        _ => Vec::new(),
    }
}

pub fn simplify_definitions(offers: &mut Offers) -> ControlFlow<()> {
    each_place(&offers.base.model, |place, node| {
        let Node::Section(items) = node else { return ControlFlow::Continue(()) };
        for simpler in simpler_sections(items) {
            offers.edit_model(|draft| {
                simpler(draft.section(place));
                Some(())
            })?;
        }
        ControlFlow::Continue(())
    })
}

type SectionEdit = Box<dyn FnOnce(&mut Items)>;

fn simpler_sections(items: &Items) -> Vec<SectionEdit> {
    let mut edits: Vec<SectionEdit> = Vec::new();
    match items {
        Items::Definitions(definitions) => {
            for (index, definition) in definitions.iter().enumerate() {
                edits.extend(simpler_definitions(definition).into_iter().map(
                    |kind| -> SectionEdit {
                        Box::new(move |items| {
                            if let Items::Definitions(definitions) = items {
                                definitions[index].kind = kind;
                            }
                        })
                    },
                ));
            }
        }
        Items::Types(types) => {
            for (index, definition) in types.iter().enumerate() {
                edits.extend(fewer_values(&definition.kind).into_iter().map(
                    |kind| -> SectionEdit {
                        Box::new(move |items| {
                            if let Items::Types(types) = items {
                                types[index].kind = kind;
                            }
                        })
                    },
                ));
            }
        }
        Items::Obligations(exprs) => {
            let outputs = Items::Outputs(exprs.clone());
            edits.push(Box::new(|items| *items = outputs));
        }
        Items::Constraints(constraints) => {
            let outputs =
                Items::Outputs(constraints.iter().map(|item| item.expr.clone()).collect());
            edits.push(Box::new(|items| *items = outputs));
        }
        Items::Declarations(declarations) => {
            let inputs = Items::Inputs(declarations.clone());
            edits.push(Box::new(|items| *items = inputs));
        }
        _ => {}
    }
    edits
}

/// The list with each chunk left out in turn, so long as something is left.
pub fn shorter<T: Clone>(list: &[T]) -> impl Iterator<Item = Vec<T>> {
    let proper = chunks(list.len()).filter(|chunk| chunk.len() < list.len());
    proper.map(|chunk| [&list[..chunk.start], &list[chunk.end..]].concat())
}

fn fewer_values(kind: &TypeDefinitionKind) -> Vec<TypeDefinitionKind> {
    use TypeDefinitionKind::{Enum, SortValues, Subsorts};
    match kind {
        Enum { values, name } => {
            shorter(values).map(|values| Enum { values, name: name.clone() }).collect()
        }
        SortValues { values, name } => {
            shorter(values).map(|values| SortValues { values, name: name.clone() }).collect()
        }
        Subsorts { subsorts, name } => {
            shorter(subsorts).map(|subsorts| Subsorts { subsorts, name: name.clone() }).collect()
        }
        _ => Vec::new(),
    }
}

/// What the name of a type stands for.
fn alias(model: &Model, text: &str) -> Option<Type> {
    let mut found = None;
    Node::Model(&mut model.clone()).each(|node| {
        let Node::Section(Items::Types(types)) = node else { return };
        for definition in types {
            if let TypeDefinitionKind::Named(base, names) = &definition.kind
                && let Some(name) = names.iter().find(|name| name.id.text == text)
            {
                found = Some(name.suffixes.iter().rfold(base.clone(), with_suffix));
            }
        }
    });
    found
}

fn with_suffix(element: Type, suffix: &Suffix) -> Type {
    ty(match suffix.clone() {
        Suffix::Dimensions(lengths) => TypeKind::Array(Box::new(element), lengths),
        Suffix::Parameters(types) => TypeKind::Function(types, Box::new(element)),
    })
}

fn simpler_types(written: &Type) -> Vec<TypeKind> {
    let words = [(Signed, 4), (Unsigned, 4), (Signed, 65), (Signed, 200)];
    let words = words.map(|(signedness, bits)| TypeKind::Word(signedness, Box::new(integer(bits))));
    let mut kinds = vec![TypeKind::Bool, TypeKind::Int];
    match &written.kind {
        TypeKind::Bool | TypeKind::Int => kinds.clear(),
        TypeKind::Range(..) => kinds.extend(words),
        TypeKind::Tuple(types) => kinds.extend(shorter(types).map(TypeKind::Tuple)),
        TypeKind::Struct(fields) => kinds.extend(shorter(fields).map(TypeKind::Struct)),
        TypeKind::Array(element, _) | TypeKind::Function(_, element) => {
            kinds.push(element.kind.clone())
        }
        TypeKind::Word(..) | TypeKind::Named(_) => {}
    }
    kinds
}

pub fn simplify_types(offers: &mut Offers) -> ControlFlow<()> {
    each_place(&offers.base.model, |place, node| {
        let Node::Type(written) = node else { return ControlFlow::Continue(()) };
        let mut replace = |kind: &dyn Fn(&Model) -> Option<TypeKind>| {
            offers.edit_model(|draft| {
                let kind = kind(&draft.model)?;
                let Node::Type(written) = draft.node(place.node) else { return None };
                written.kind = kind;
                Some(())
            })
        };
        if let TypeKind::Named(path) = &written.kind {
            replace(&|model| Some(alias(model, &path.id.text)?.kind))?;
        }
        simpler_types(written).into_iter().try_for_each(|kind| replace(&|_| Some(kind.clone())))
    })
}

pub fn merge_sections(offers: &mut Offers) -> ControlFlow<()> {
    offers.edit_model(|draft| {
        Node::Model(&mut draft.model).each(|node| {
            let Node::Model(model) = node else { return };
            for mut section in std::mem::take(&mut model.sections) {
                let kind = discriminant(&section.items);
                match model.sections.iter_mut().find(|first| discriminant(&first.items) == kind) {
                    Some(first) => append(&mut first.items, &mut section.items),
                    None => model.sections.push(section),
                }
            }
        });
        Some(())
    })
}
