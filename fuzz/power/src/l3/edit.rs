//! Walks and builds checked L3 expressions. They cannot be copied, so a rewrite binds what it needs twice.

use lockstep_harness::l3::walk::each_expression;
use lockstep_syntax::Span;
use lockstep_syntax::l3::checked::{
    Expr, ExprKind, Literal, Local, LocalId, Pattern, PatternKind, Place, PlaceKind, Program,
    Statement,
};
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::types::Type;
use rug::Integer;

/// The place that `place` is a part of, or else itself.
pub fn root(place: &mut Place) -> &mut Place {
    use PlaceKind::*;
    match place.kind {
        Local(_) | Global(_) | Component { .. } => place,
        Field(ref mut whole, _)
        | RegisterField(ref mut whole, _)
        | RegisterBits(ref mut whole)
        | Register(ref mut whole)
        | Entry(ref mut whole, _)
        | Bit(ref mut whole, _)
        | Slice { ref mut whole, .. } => root(whole),
    }
}

/// The variables of the function that is being edited.
pub struct Locals<'f>(&'f mut Vec<Local>);

impl Locals<'_> {
    pub fn declare(&mut self, ty: &Type, is_mutable: bool) -> LocalId {
        self.0.push(Local { name: "added".to_owned(), ty: ty.clone(), is_mutable });
        LocalId(self.0.len() - 1)
    }

    /// Moves `operand` into a binding, and leaves the bound variable in its place.
    pub fn bind(&mut self, operand: &mut Expr) -> Statement {
        let (local, ty) = (self.declare(&operand.ty, false), operand.ty.clone());
        let value = std::mem::replace(operand, typed(ExprKind::Local(local), ty.clone()));
        Statement::Let(Pattern { kind: PatternKind::Bind(local), ty, span: Span::default() }, value)
    }
}

/// Another use of a variable that [`Locals::bind`] left.
pub fn again(bound: &Expr) -> Expr {
    let ExprKind::Local(local) = bound.kind else { unreachable!("the operand was bound") };
    typed(ExprKind::Local(local), bound.ty.clone())
}

/// Edits each expression after its operands.
pub fn expressions(program: &mut Program, edit: fn(&mut Expr, &mut Locals) -> bool) -> bool {
    let mut is_changed = false;
    for function in &mut program.functions {
        let locals = &mut Locals(&mut function.locals);
        each_expression(&mut function.body, &mut |expr| is_changed |= edit(expr, locals));
    }
    is_changed
}

/// Replaces an expression by one that is built round it.
pub fn wrap(expr: &mut Expr, around: impl FnOnce(Expr) -> Expr) {
    *expr = around(std::mem::replace(expr, unit()));
}

/// Evaluates `statements` ahead of an expression.
pub fn precede(expr: &mut Expr, statements: Vec<Statement>) {
    let ty = expr.ty.clone();
    wrap(expr, |expr| typed(ExprKind::Block(statements, expr.into()), ty));
}

pub fn typed(kind: ExprKind, ty: Type) -> Expr {
    Expr { kind, ty, span: Span::default() }
}

pub fn unit() -> Expr {
    typed(ExprKind::Literal(Literal::Unit), Type::Unit)
}

pub fn natural(value: impl Into<Integer>) -> Expr {
    typed(ExprKind::Literal(Literal::Number(value.into())), Type::Nat)
}

/// A primitive whose result has the type of its last operand.
pub fn apply<const N: usize>(primitive: Primitive, operands: [Expr; N]) -> Expr {
    let ty = operands[N - 1].ty.clone();
    typed(ExprKind::Primitive(primitive, operands.into()), ty)
}
