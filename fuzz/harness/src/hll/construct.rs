//! Short ways to build the nodes of a tree that has no source text.

use lockstep_syntax::Span;
use lockstep_syntax::hll::operator::{Binary, Unary};
use lockstep_syntax::hll::tree::{
    Accessor, Declaration, Definition, DefinitionKind, Expr, ExprKind, Id, Items, Name, Path,
    Section, Type, TypeKind,
};
use rug::Integer;

pub fn id(text: &str) -> Id {
    Id { text: text.to_owned(), span: Span::default() }
}

pub fn simple_path(text: &str) -> Path {
    Path { absolute: false, namespaces: Vec::new(), id: id(text) }
}

pub fn expr(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::default() }
}

pub fn ty(kind: TypeKind) -> Type {
    Type { kind, span: Span::default() }
}

pub fn variable(text: &str) -> Expr {
    expr(ExprKind::Path(simple_path(text)))
}

pub fn boolean(truth: bool) -> Expr {
    expr(ExprKind::Bool(truth))
}

/// A literal, under a minus sign if the integer is negative.
pub fn integer(n: impl Into<Integer>) -> Expr {
    let n = n.into();
    if n < 0 { unary(Unary::Negate, integer(-n)) } else { expr(ExprKind::Int(n)) }
}

pub fn unary(operator: Unary, operand: Expr) -> Expr {
    expr(ExprKind::Unary(operator, Box::new(operand)))
}

pub fn binary(left: Expr, operator: Binary, right: Expr) -> Expr {
    chain(left, vec![(operator, right)])
}

pub fn chain(first: Expr, links: Vec<(Binary, Expr)>) -> Expr {
    if links.is_empty() { first } else { expr(ExprKind::Chain(Box::new(first), links)) }
}

pub fn conditional(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    expr(ExprKind::If(vec![(condition, then)], Box::new(otherwise)))
}

pub fn access(composite: Expr, accessor: Accessor) -> Expr {
    expr(ExprKind::Access(Box::new(composite), accessor))
}

pub fn pre(ty: Option<Type>, delayed: Expr, initial: Option<Expr>) -> Expr {
    let (ty, initial) = (ty.map(Box::new), initial.map(Box::new));
    expr(ExprKind::Pre { ty, delayed: Box::new(delayed), initial })
}

pub fn name(text: &str) -> Name {
    Name { id: id(text), suffixes: Vec::new(), initial: false }
}

pub fn declaration(ty: Option<Type>, name: Name) -> Declaration {
    Declaration { ty, names: vec![name], span: Span::default() }
}

pub fn definition(kind: DefinitionKind) -> Definition {
    Definition { kind, span: Span::default() }
}

pub fn section(items: Items) -> Section {
    Section { items, span: Span::default() }
}

/// Moves the items of `more` to the end of a section of the same kind.
pub fn append(section: &mut Items, more: &mut Items) {
    match (section, more) {
        (Items::Constants(items), Items::Constants(more)) => items.append(more),
        (Items::Types(items), Items::Types(more)) => items.append(more),
        (Items::Inputs(items), Items::Inputs(more))
        | (Items::Declarations(items), Items::Declarations(more)) => declare_together(items, more),
        (Items::Definitions(items), Items::Definitions(more)) => items.append(more),
        (Items::Namespaces(items), Items::Namespaces(more)) => items.append(more),
        (Items::Outputs(items), Items::Outputs(more))
        | (Items::Obligations(items), Items::Obligations(more)) => items.append(more),
        (Items::Constraints(items), Items::Constraints(more)) => items.append(more),
        _ => unreachable!("the sections are of one kind"),
    }
}

/// Neighbours of one type share a declaration.
fn declare_together(items: &mut Vec<Declaration>, more: &mut Vec<Declaration>) {
    for mut declaration in more.drain(..) {
        match items.last_mut() {
            Some(last) if last.ty == declaration.ty => last.names.append(&mut declaration.names),
            _ => items.push(declaration),
        }
    }
}
