//! Misreadings of sequential statements (§1.6.8) and of expressions (§1.6.9).

use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::hvhdl::checked::StatementKind::*;
use lockstep_syntax::hvhdl::checked::{
    Arm, Connective, Direction, Expr, ExprKind, Operator, Program, Range, Statement, StatementKind,
    Type,
};

use super::edit::{self, binary, natural, sequences, statement, statements, values, within};
use crate::catalogue::{Misreading, any, misreading};

/// A design with these ports, declarations and statements.
macro_rules! design {
    ($ports:literal, $declarations:literal, $statements:literal) => {
        concat!(
            "entity e is port (",
            $ports,
            "); end;\narchitecture a of e is ",
            $declarations,
            " begin ",
            $statements,
            " end;"
        )
    };
}
pub(super) use design;

pub const MISREADINGS: &[Misreading<Program>] = &[
    misreading(
        "loop-skips-last",
        "a loop stops short of its upper bound (Loop⊥)",
        [
            design!(
                "y : out natural",
                "",
                "process (all) begin for i in 0 to 1 loop y <= i; end loop; end process;"
            ),
            "{}",
        ],
        |program| statements(program, loop_skips_last),
    ),
    misreading(
        "downto-loop-ascends",
        "a `downto` loop counts upwards (§1.6.8)",
        [
            design!(
                "y : out natural",
                "",
                "process (all) begin for i in 1 downto 0 loop y <= i; end loop; end process;"
            ),
            "{}",
        ],
        |program| statements(program, downto_loop_ascends),
    ),
    misreading(
        "empty-loop-runs-once",
        "a loop tests its bound only after the body (LoopInit)",
        [
            design!(
                "y : out natural",
                "",
                "process (all) begin for i in 1 to 0 loop y <= i; end loop; end process;"
            ),
            "{}",
        ],
        |program| statements(program, empty_loop_runs_once),
    ),
    misreading(
        "falling-is-rising",
        "a falling-edge block runs at the rising edge (FallingEdgeDefault)",
        [design!("clk : in bit; y : out bit", "", "y <= '1' when falling_edge(clk);"), "{}"],
        |program| statements(program, falling_is_rising),
    ),
    misreading(
        "last-arm-wins",
        "of the arms of an `if` whose conditions hold, the last is taken (IfElse⊤)",
        [
            design!(
                "y : out natural",
                "signal s : boolean := true;",
                "y <= 1 when s else 2 when s else 3;"
            ),
            "{}",
        ],
        |program| statements(program, last_arm_wins),
    ),
    misreading(
        "signal-assigned-at-once",
        "the statement after a signal assignment reads the new value (SigAssign)",
        [
            design!(
                "clk : in bit; y : out bit",
                "signal s : bit;",
                "process (clk) begin if rising_edge(clk) then s <= '1'; y <= s; end if; end process;"
            ),
            "{}",
        ],
        signal_assigned_at_once,
    ),
    misreading(
        "overwritten-unchecked",
        "only the last value assigned to a signal must be in range (SigAssign)",
        [
            design!(
                "y : out natural range 0 to 1",
                "signal s : natural := 2;",
                "process (s) begin y <= s; y <= 0; end process;"
            ),
            "{}",
        ],
        |program| sequences(program, |list| overwritten_unchecked(list)),
    ),
    misreading(
        "negative-intermediate-fails",
        "a difference below zero fails at once, as NatSub is printed",
        [design!("y : out natural", "signal s : natural;", "y <= s - 1 + 2;"), "{}"],
        |program| values(program, negative_intermediate_fails),
    ),
    misreading(
        "xnor-chain",
        "`a xnor b xnor c` is `not (a xor b xor c)` (BoolBinOp)",
        [design!("y : out bit", "signal s : bit;", "y <= s xnor s xnor s;"), "{}"],
        |program| values(program, xnor_chain),
    ),
    misreading(
        "others-overrides",
        "`others` in an aggregate fills the named elements too (§1.6.9)",
        [
            design!(
                "y : out bit_vector(0 to 1)",
                "signal s : bit;",
                "y <= (0 => '1', others => s);"
            ),
            "{}",
        ],
        |program| values(program, others_overrides),
    ),
    misreading(
        "direction-ignored",
        "arrays of opposite directions are matched by index, not from left to right (§1.4)",
        [
            design!(
                "y : out bit_vector(0 to 1)",
                "signal s : bit_vector(1 downto 0) := \"10\";",
                "y <= s;"
            ),
            "{}",
        ],
        |program| values(program, direction_ignored),
    ),
    misreading(
        "offset-is-index",
        "an element is read at its index from the start, whatever the lower bound (IdxSig)",
        [design!("y : out bit", "signal s : bit_vector(1 to 2) := \"10\";", "y <= s(1);"), "{}"],
        offset_is_index,
    ),
];

fn loop_skips_last(statement: &mut StatementKind) -> bool {
    let For { range, direction: Direction::To, .. } = statement else { return false };
    range.high = binary(range.high.clone(), Operator::Subtract, natural(1));
    true
}

fn downto_loop_ascends(statement: &mut StatementKind) -> bool {
    let For { direction: direction @ Direction::Downto, .. } = statement else { return false };
    *direction = Direction::To;
    true
}

fn empty_loop_runs_once(kind: &mut StatementKind) -> bool {
    let For { parameter, range: Range { low, high }, direction: Direction::To, body } =
        kind.clone()
    else {
        return false;
    };
    let range = Range { low: low.clone(), high: low.clone() };
    let once = statement(For { parameter, range, direction: Direction::To, body });
    let arms = vec![Arm { condition: binary(low, Operator::Greater, high), body: vec![once] }];
    *kind = If { arms, otherwise: Some(vec![statement(kind.clone())]) };
    true
}

fn falling_is_rising(statement: &mut StatementKind) -> bool {
    let Falling(body) = statement else { return false };
    *statement = Rising(std::mem::take(body));
    true
}

fn last_arm_wins(statement: &mut StatementKind) -> bool {
    let If { arms, .. } = statement else { return false };
    arms.reverse();
    arms.len() > 1
}

fn signal_assigned_at_once(program: &mut Program) -> bool {
    let objects = program.objects.clone();
    sequences(program, |list| {
        any(1..list.len(), |next| {
            let SignalAssign { target, value: new } = list[next - 1].kind.clone() else {
                return false;
            };
            let (SignalAssign { value, .. } | VariableAssign { value, .. }) = &mut list[next].kind
            else {
                return false;
            };
            !matches!(*objects[target.object.0].ty, Type::Array { .. })
                && within(value, &mut |read| {
                    let is_target = matches!(&read.kind, ExprKind::Name(name) if *name == target);
                    if is_target {
                        *read = new.clone();
                    }
                    is_target
                })
        })
    })
}

fn overwritten_unchecked(list: &mut [Statement]) -> bool {
    let whole_target = |statement: &Statement| match &statement.kind {
        SignalAssign { target, .. } if target.indexes.is_empty() => Some(target.object),
        _ => None,
    };
    let targets: Vec<_> = list.iter().map(whole_target).collect();
    any(list.iter_mut().enumerate(), |(place, statement)| {
        let is_overwritten =
            targets[place].is_some() && targets[place + 1..].contains(&targets[place]);
        if is_overwritten {
            statement.kind = Null;
        }
        is_overwritten
    })
}

fn negative_intermediate_fails(expr: &mut Expr) -> bool {
    let ExprKind::Chain(first, links) = &expr.kind else { return false };
    // A last difference is no intermediate result: the place that receives it has its own check.
    let Some((last, earlier)) = links.split_last() else { return false };
    if earlier.iter().all(|link| link.0 != Operator::Subtract) {
        return false;
    }
    let naturals = Range { low: natural(0), high: natural(NATMAX) };
    let checked = earlier.iter().cloned().fold(Expr::clone(first), |left, (operator, right)| {
        edit::expr(ExprKind::Within(binary(left, operator, right).into(), naturals.clone().into()))
    });
    *expr = binary(checked, last.0, last.1.clone());
    true
}

fn xnor_chain(expr: &mut Expr) -> bool {
    let ExprKind::Chain(_, links) = &mut expr.kind else { return false };
    any(links.iter_mut().skip(1), |(operator, _)| {
        let Operator::Logical(connective @ Connective::Xnor, _) = operator else { return false };
        *connective = Connective::Xor;
        true
    })
}

fn others_overrides(expr: &mut Expr) -> bool {
    let ExprKind::Fill(fill) = &mut expr.kind else { return false };
    !std::mem::take(&mut fill.named).is_empty()
}

fn direction_ignored(expr: &mut Expr) -> bool {
    let ExprKind::Reverse(array) = &expr.kind else { return false };
    *expr = Expr::clone(array);
    true
}

fn offset_is_index(program: &mut Program) -> bool {
    let objects = program.objects.clone();
    values(program, |expr| {
        let ExprKind::Name(name) = &mut expr.kind else { return false };
        let (Type::Array { indexes, .. }, Some(index)) =
            (&*objects[name.object.0].ty, name.indexes.first_mut())
        else {
            return false;
        };
        *index = binary(index.clone(), Operator::Add, indexes.low.clone());
        indexes.low != natural(0)
    })
}
