//! Reductions of arrays: to scalars, and to ascending ranges.

use lockstep_syntax::hvhdl::tree::{
    Choice, Constraint, DeclarationKind, Direction, Expr, ExprKind, Path, Range, Suffix,
    TypeDefinition,
};

use super::{Draft, Site};
use crate::hvhdl::construct::{bit, subtype};
use crate::hvhdl::walk::{Node, walk};

/// Takes one dimension off every array at once, and keeps one element of each value.
pub fn to_scalars(draft: &mut Draft, site: &mut Site) {
    const POSITIONS: usize = 4;
    let Some(position) = site.among(POSITIONS) else { return };
    let (mut elements, mut objects) = (Vec::new(), Vec::new());
    walk(&mut draft.units, |node| match node {
        Node::Declarations(declarations) => {
            elements.extend(declarations.iter().filter_map(|it| match &it.kind {
                DeclarationKind::Type(
                    name,
                    TypeDefinition::Array { element, .. }
                    | TypeDefinition::UnconstrainedArray { element, .. },
                ) => Some((name.key(), element.clone())),
                _ => None,
            }));
        }
        Node::Objects(declared) => objects.extend(declared.names.iter().map(|name| name.key())),
        _ => {}
    });
    walk(&mut draft.units, |node| match node {
        Node::Subtype(written) => {
            let mark = written.mark.last.key();
            let own =
                elements.iter().find(|(name, _)| *name == mark).map(|(_, element)| element.clone());
            let element = own.or_else(|| Some(subtype(mark.strip_suffix("_vector")?, None)));
            element.into_iter().for_each(|element| *written = element);
        }
        Node::Name(name) if objects.contains(&name.path.last.key()) => {
            name.suffixes.retain(|suffix| !matches!(suffix, Suffix::Argument(_)));
        }
        Node::Name(name) if let Some(element) = name.path.last.key().strip_suffix("_vector") => {
            name.path = Path::new(element);
        }
        Node::Expr(expr) => {
            while let Some(element) = element_of(expr, position) {
                *expr = element;
            }
        }
        _ => {}
    });
}

fn element_of(array: &Expr, position: usize) -> Option<Expr> {
    match &array.kind {
        ExprKind::String(bits) => Some(bit(bits.chars().cycle().nth(position)? == '1')),
        ExprKind::BitString(_) => Some(bit(position % 2 == 1)),
        ExprKind::Aggregate(elements) => Some(elements.iter().cycle().nth(position)?.value.clone()),
        _ => None,
    }
}

/// Turns all `downto` ranges of types and aggregates round, or one. A loop that is turned would be
/// another construct, with faults of its own.
pub fn ascend(draft: &mut Draft, site: &mut Site) {
    let is_all = site.here();
    let mut turn = |range: &mut Range| {
        if let Range::Bounds { left, direction: direction @ Direction::Downto, right } = range
            && (site.here() || is_all)
        {
            std::mem::swap(left, right);
            *direction = Direction::To;
        }
    };
    walk(&mut draft.units, |node| match node {
        Node::Subtype(subtype) => {
            if let Some(Constraint::Range(range) | Constraint::Index(range)) =
                subtype.constraint.as_deref_mut()
            {
                turn(range);
            }
        }
        Node::Declarations(declarations) => {
            for declaration in declarations {
                if let DeclarationKind::Type(_, TypeDefinition::Array { indexes, .. }) =
                    &mut declaration.kind
                {
                    turn(indexes);
                }
            }
        }
        Node::Expr(Expr { kind: ExprKind::Aggregate(elements), .. }) => {
            for choice in elements.iter_mut().flat_map(|element| &mut element.choices) {
                if let Choice::Range(range) = choice {
                    turn(range);
                }
            }
        }
        _ => {}
    });
}
