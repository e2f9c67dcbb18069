//! Walks and builds the parts of a checked H-VHDL program.

use lockstep_syntax::hvhdl::checked::{
    Block, Concurrent, Expr, ExprKind, Instance, Operator, Program, Statement, StatementKind,
};
use lockstep_syntax::{Span, deeper};

use crate::catalogue::any;

pub fn blocks(program: &mut Program, mut edit: impl FnMut(&mut Block) -> bool) -> bool {
    fn within(block: &mut Block, edit: &mut dyn FnMut(&mut Block) -> bool) -> bool {
        any(&mut block.statements, |statement| match statement {
            Concurrent::Generate(generate) => deeper(|| within(&mut generate.block, edit)),
            _ => false,
        }) | edit(block)
    }
    any(&mut program.designs, |design| within(&mut design.block, &mut edit))
}

pub fn instances(program: &mut Program, mut edit: impl FnMut(&mut Instance) -> bool) -> bool {
    blocks(program, |block| {
        any(&mut block.statements, |statement| match statement {
            Concurrent::Instance(instance) => edit(instance),
            _ => false,
        })
    })
}

/// Edits each list of sequential statements, after the lists inside it.
pub fn sequences(program: &mut Program, mut edit: impl FnMut(&mut Vec<Statement>) -> bool) -> bool {
    use StatementKind::*;
    fn within(
        list: &mut Vec<Statement>,
        edit: &mut dyn FnMut(&mut Vec<Statement>) -> bool,
    ) -> bool {
        let bodies = list.iter_mut().flat_map(|statement| match &mut statement.kind {
            If { arms, otherwise } => {
                arms.iter_mut().map(|arm| &mut arm.body).chain(otherwise).collect()
            }
            For { body, .. } | Rising(body) | Falling(body) => vec![body],
            Rst { reset, otherwise } => vec![reset, otherwise],
            SignalAssign { .. } | VariableAssign { .. } | Null => vec![],
        });
        any(bodies, |body| deeper(|| within(body, edit))) | edit(list)
    }
    blocks(program, |block| {
        any(&mut block.statements, |statement| match statement {
            Concurrent::Process(process) => within(&mut process.body, &mut edit),
            _ => false,
        })
    })
}

pub fn statements(program: &mut Program, mut edit: impl FnMut(&mut StatementKind) -> bool) -> bool {
    sequences(program, |list| any(list, |statement| edit(&mut statement.kind)))
}

/// Edits each expression after its operands.
pub fn within(expr: &mut Expr, edit: &mut dyn FnMut(&mut Expr) -> bool) -> bool {
    deeper(|| any(expr.children_mut(), |child| within(child, edit))) | edit(expr)
}

/// Edits the values and conditions of processes. Bounds and targets stay, so the design still elaborates.
pub fn values(program: &mut Program, mut edit: impl FnMut(&mut Expr) -> bool) -> bool {
    fn computed(expr: &mut Expr, edit: &mut dyn FnMut(&mut Expr) -> bool) -> bool {
        let operands = match &mut expr.kind {
            ExprKind::Fill(fill) => {
                fill.named.iter_mut().map(|it| &mut it.1).chain([&mut fill.others]).collect()
            }
            ExprKind::Within(inner, _) => vec![&mut **inner],
            _ => expr.children_mut(),
        };
        deeper(|| any(operands, |operand| computed(operand, edit))) | edit(expr)
    }
    statements(program, |statement| match statement {
        StatementKind::SignalAssign { value, .. } | StatementKind::VariableAssign { value, .. } => {
            computed(value, &mut edit)
        }
        StatementKind::If { arms, .. } => any(arms, |arm| computed(&mut arm.condition, &mut edit)),
        _ => false,
    })
}

pub fn expr(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::default() }
}

pub fn natural(value: i64) -> Expr {
    expr(ExprKind::Natural(value))
}

pub fn binary(left: Expr, operator: Operator, right: Expr) -> Expr {
    expr(ExprKind::Chain(left.into(), vec![(operator, right)]))
}

pub fn statement(kind: StatementKind) -> Statement {
    Statement { kind, span: Span::default() }
}
