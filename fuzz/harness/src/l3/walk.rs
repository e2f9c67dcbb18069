//! Visits the expressions of a checked model.

use lockstep_syntax::deeper;
use lockstep_syntax::l3::checked::{Expr, ExprKind, Place, PlaceKind, Statement};

/// Visits each expression after its operands, and lets the visitor edit it.
pub fn each_expression(expr: &mut Expr, visit: &mut dyn FnMut(&mut Expr)) {
    deeper(|| operands(expr).into_iter().for_each(|operand| each_expression(operand, visit)));
    visit(expr);
}

fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    use ExprKind::*;
    match &mut expr.kind {
        Literal(_) | Local(_) | Global(_) | Width(_) => vec![],
        Unknown(a) | Option(a) | Construct(_, a) | Raise(_, a) => {
            a.as_deref_mut().into_iter().collect()
        }
        Tuple(all) | List(all) | Set(all) | Primitive(_, all) => all.iter_mut().collect(),
        Cast(a)
        | Split(.., a)
        | Field(a, _)
        | RegisterField(a, _)
        | RegisterBits(a)
        | Register(a) => vec![a],
        And(a, b) | Or(a, b) | Lookup(a, b) | Foreach { list: a, body: b, .. } => vec![a, b],
        If(a, b, c) | For { from: a, to: b, body: c, .. } => vec![a, b, c],
        Call(call) => vec![&mut call.argument],
        Match(a, arms) => arms.iter_mut().map(|arm| &mut arm.body).chain([&mut **a]).collect(),
        Block(statements, a) => {
            let values = statements
                .iter_mut()
                .map(|(Statement::Let(_, e) | Statement::Var(_, e) | Statement::Do(e))| e);
            values.chain([&mut **a]).collect()
        }
        Assign(place, a) => operands_of_place(place).into_iter().chain([&mut **a]).collect(),
    }
}

pub fn operands_of_place(place: &mut Place) -> Vec<&mut Expr> {
    use PlaceKind::*;
    let (whole, mut own) = match &mut place.kind {
        Local(_) | Global(_) => return vec![],
        Component { read, .. } => return vec![&mut read.argument],
        Field(whole, _) | RegisterField(whole, _) | RegisterBits(whole) | Register(whole) => {
            (whole, vec![])
        }
        Entry(whole, index) | Bit(whole, index) => (whole, vec![index]),
        Slice { whole, high, low } => (whole, vec![high, low]),
    };
    own.extend(operands_of_place(whole));
    own
}
