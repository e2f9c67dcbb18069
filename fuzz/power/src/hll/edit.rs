//! Walks and builds checked HLL expressions.

use lockstep_syntax::hll::checked::{Accessor, Binding, Definition, Domain, Expr, ExprKind, Model};
use lockstep_syntax::hll::operator::Binary;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, deeper};
use rug::Integer;

use crate::catalogue::any;

pub fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    use ExprKind::*;
    fn of_domain(domain: &mut Domain) -> Vec<&mut Expr> {
        match domain {
            Domain::Range(low, high) => vec![low, high],
            Domain::Type(_) => vec![],
            Domain::Items(mapping) => vec![mapping],
        }
    }
    fn of_bindings(bindings: &mut [Binding]) -> impl Iterator<Item = &mut Expr> {
        bindings.iter_mut().flat_map(|binding| of_domain(&mut binding.domain))
    }
    fn of_accessor(accessor: &mut Accessor) -> &mut [Expr] {
        match accessor {
            Accessor::Field(_) => &mut [],
            Accessor::Element(indexes) => indexes,
        }
    }
    match &mut expr.kind {
        Bool(_) | Int(_) | Label(_) | Stream(_) | Variable(_) => vec![],
        Unary(_, a) | Lambda(_, a) | Next(a) | Cast(.., a) | FromBits(.., a) | ToBits(_, a) => {
            vec![a]
        }
        LeftChain(a, links) => links.iter_mut().map(|link| &mut link.1).chain([&mut **a]).collect(),
        RightChain(_, all) | Collection(all) => all.iter_mut().collect(),
        Member(a, domain) => of_domain(domain).into_iter().chain([&mut **a]).collect(),
        If(arms, a) => arms.iter_mut().flat_map(|(c, e)| [c, e]).chain([&mut **a]).collect(),
        Access(a, accessor) => of_accessor(accessor).iter_mut().chain([&mut **a]).collect(),
        Pre { delayed, initial, .. } => {
            initial.as_deref_mut().into_iter().chain([&mut **delayed]).collect()
        }
        Population(_, all, a) => all.iter_mut().chain([&mut **a]).collect(),
        With(a, path, b) => path.iter_mut().flat_map(of_accessor).chain([&mut **a, b]).collect(),
        Case(all, arms) => all.iter_mut().chain(arms.iter_mut().map(|arm| &mut arm.body)).collect(),
        Quantified(_, bindings, a) => of_bindings(bindings).chain([&mut **a]).collect(),
        Select { bindings, predicate, default } => {
            of_bindings(bindings).chain([&mut **predicate]).chain(default.as_deref_mut()).collect()
        }
    }
}

/// Edits each expression after its operands.
pub fn within(expr: &mut Expr, edit: &mut dyn FnMut(&mut Expr) -> bool) -> bool {
    deeper(|| any(operands(expr), |operand| within(operand, edit))) | edit(expr)
}

pub fn expressions(model: &mut Model, mut edit: impl FnMut(&mut Expr) -> bool) -> bool {
    let definitions = model.streams.iter_mut().flat_map(|stream| match &mut stream.definition {
        Definition::Input => vec![],
        Definition::Combinatorial(expr) => vec![expr],
        Definition::Memory { initial, next } => initial.iter_mut().chain([next]).collect(),
    });
    let constraints = model.constraints.iter_mut().map(|constraint| &mut constraint.expr);
    let roots =
        definitions.chain(&mut model.outputs).chain(constraints).chain(&mut model.obligations);
    any(roots, |root| within(root, &mut edit))
}

/// Puts `meaning` in the place of each use of an operator that associates to the left.
pub fn operator(model: &mut Model, misread: Binary, meaning: fn(Expr, Expr) -> Expr) -> bool {
    expressions(model, |expr| match &expr.kind {
        ExprKind::LeftChain(first, links) if links.iter().any(|link| link.0 == misread) => {
            let link = |left, (op, right)| {
                if op == misread { meaning(left, right) } else { binary(left, op, right) }
            };
            *expr = links.iter().cloned().fold(Expr::clone(first), link);
            true
        }
        _ => false,
    })
}

pub fn typed(kind: ExprKind, ty: Type) -> Expr {
    Expr { kind, ty, span: Span::default() }
}

pub fn integer(value: impl Into<Integer>) -> Expr {
    typed(ExprKind::Int(value.into()), Type::INT)
}

pub fn binary(left: Expr, op: Binary, right: Expr) -> Expr {
    use Binary::*;
    let ty = match op {
        Equivalent | Xor | Implies | Or | And | Equal | NotEqual => Type::Bool,
        Less | LessOrEqual | Greater | GreaterOrEqual => Type::Bool,
        _ => Type::INT,
    };
    match op {
        Implies | Power => typed(ExprKind::RightChain(op, vec![left, right]), ty),
        _ => typed(ExprKind::LeftChain(left.into(), vec![(op, right)]), ty),
    }
}

pub fn integer_if(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    typed(ExprKind::If(vec![(condition, then)], otherwise.into()), Type::INT)
}

/// The value of `ty` that is nearest to that of `value`, if `ty` is a range with values.
pub fn clamped(value: &Expr, ty: &Type) -> Option<Expr> {
    let Type::Int(Some(range)) = ty else { return None };
    let capped = binary(value.clone(), Binary::Min, integer(&range.high));
    (range.low <= range.high).then(|| binary(capped, Binary::Max, integer(&range.low)))
}
