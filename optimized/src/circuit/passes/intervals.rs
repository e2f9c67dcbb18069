//! `circuit/intervals`: an interval for each operator's result, from those of its operands.

use rug::Integer;
use rug::ops::Pow;

use super::share::Graph;
use crate::circuit::arithmetic::{self, MOST_BITS};
use crate::circuit::interval::{END_BITS, End};
use crate::circuit::{Binary, Interval, Node, Op};

pub const PASS: &str = "circuit/intervals";

/// The interval of an operator that has operands, when those lie within `of`.
pub fn infer<'a>(graph: &Graph, op: Op, of: &impl Fn(Node) -> &'a Interval) -> Interval {
    match op {
        Op::Constant(_) | Op::Read(_) => unreachable!("the interval of a leaf is declared"),
        Op::Binary(op, a, b) => {
            let result = exact(op, of(a), of(b));
            let gives_up = op.is_limited() && result.may_exceed(graph.max_bits);
            if gives_up { result.hull(&Interval::new(0, 0)) } else { result }
        }
        Op::Exceeds(op, a, b) => {
            Interval::new(0, exact(op, of(a), of(b)).may_exceed(graph.max_bits))
        }
        Op::Abs(value) => {
            Interval::between(End::At(of(value).smallest().abs()), of(value).magnitude())
        }
        Op::Wrap { value, bits, signed } if fits(of(value), bits, signed) => of(value).clone(),
        Op::Wrap { bits, signed, .. } => Interval::of_width(bits, signed),
        Op::Mux { condition, then, otherwise } => match of(condition).single() {
            Some(truth) => of(if *truth == 1 { then } else { otherwise }).clone(),
            None => guarded(graph, condition, true, then, of)
                .hull(&guarded(graph, condition, false, otherwise, of)),
        },
        Op::Table(_) => {
            let entries = graph.operands(op);
            entries.iter().fold(of(entries[0]).clone(), |hull, &entry| hull.hull(of(entry)))
        }
        Op::Lookup { table, .. } => of(table).clone(),
    }
}

/// Whether wrapping changes no member.
pub fn fits(interval: &Interval, bits: u32, signed: bool) -> bool {
    match signed {
        true => interval.signed_bits().is_some_and(|needed| needed <= bits),
        false => interval.is_natural() && !interval.may_exceed(bits.into()),
    }
}

/// The interval of `a op b` if there were no limit on bits.
pub fn exact(op: Binary, a: &Interval, b: &Interval) -> Interval {
    let least = |x: &End, y: &End| x.min(y).clone();
    let greatest = |x: &End, y: &End| x.max(y).clone();
    match op {
        Binary::Add => Interval::between(a.low.plus(&b.low), a.high.plus(&b.high)),
        Binary::Sub => Interval::between(a.low.plus(&-&b.high), a.high.plus(&-&b.low)),
        Binary::Mul => corners(a, b, End::times),
        Binary::Div | Binary::DivFloor | Binary::DivCeil => quotient(op, a, b),
        Binary::Rem => remainder(a, b),
        Binary::Pow => power(a, b),
        Binary::Shl => corners(a, &powers_of_two(b), End::times),
        Binary::Shr => quotient(Binary::DivFloor, a, &powers_of_two(b)),
        Binary::And | Binary::Or | Binary::Xor => bitwise(op, a, b),
        Binary::Min => Interval::between(least(&a.low, &b.low), least(&a.high, &b.high)),
        Binary::Max => Interval::between(greatest(&a.low, &b.low), greatest(&a.high, &b.high)),
        Binary::Eq => {
            Interval::new(a.single().is_some() && a == b, a.low <= b.high && b.low <= a.high)
        }
        Binary::Lt => Interval::new(a.high < b.low, a.low < b.high),
    }
}

/// For an operator that is monotone in each operand while the other is fixed.
fn corners(a: &Interval, b: &Interval, op: impl Fn(&End, &End) -> End) -> Interval {
    let mut ends =
        [op(&a.low, &b.low), op(&a.low, &b.high), op(&a.high, &b.low), op(&a.high, &b.high)];
    ends.sort();
    let [low, _, _, high] = ends;
    Interval::between(low, high)
}

fn quotient(op: Binary, a: &Interval, b: &Interval) -> Interval {
    let divide = |dividend: &End, divisor: &End| {
        let End::At(dividend) = dividend else {
            return End::infinity(dividend.sign() * divisor.sign());
        };
        // All divisors beyond the dividend give the same quotient.
        let beyond = || (Integer::from(dividend.abs_ref()) + 1) * divisor.sign();
        let mut result = Integer::new();
        let divisor = divisor.finite().cloned().unwrap_or_else(beyond);
        arithmetic::apply(op, dividend, &divisor, MOST_BITS, &mut result);
        End::At(result)
    };
    let sides =
        [Interval::between(End::Below, End::at(-1)), Interval::between(End::at(1), End::Above)];
    let by_zero = b.meet(&Interval::new(0, 0));
    let by_others = sides.iter().filter_map(|side| Some(corners(a, &b.meet(side)?, divide)));
    by_others.chain(by_zero).reduce(|x, y| x.hull(&y)).expect("a divisor has some sign")
}

fn remainder(a: &Interval, b: &Interval) -> Interval {
    let zero = End::at(0);
    let most = b.magnitude().plus(&End::at(-1)).max(zero.clone());
    Interval::between(a.low.clone().clamp(-&most, zero.clone()), a.high.clone().clamp(zero, most))
}

fn power(base: &Interval, exponent: &Interval) -> Interval {
    let most = match base.magnitude() {
        _ if exponent.high.sign() <= 0 => End::at(1),
        End::At(base) if base <= 1 => End::at(1),
        End::At(base) => match exponent.high().and_then(Integer::to_u32) {
            Some(n) if (arithmetic::bits(&base) - 1) * u64::from(n) <= u64::from(END_BITS) => {
                End::At(base.pow(n))
            }
            _ => End::Above,
        },
        _ => End::Above,
    };
    Interval::between(if base.is_natural() { End::at(0) } else { -&most }, most)
}

fn powers_of_two(amounts: &Interval) -> Interval {
    let power = |amount: &End| {
        let amount = amount.clone().clamp(End::at(0), End::at(END_BITS));
        Integer::from(1) << amount.finite().and_then(Integer::to_u32).expect("it was clamped")
    };
    // 2^END_BITS is huge, so it is loosened in the right direction at either end.
    Interval::new(power(&amounts.low), power(&amounts.high))
}

fn bitwise(op: Binary, a: &Interval, b: &Interval) -> Interval {
    if let (Some(a), Some(b)) = (a.single(), b.single()) {
        let mut result = Integer::new();
        arithmetic::apply(op, a, b, MOST_BITS, &mut result);
        return Interval::point(&result);
    }
    let naturals = [a, b].into_iter().filter(|operand| operand.is_natural());
    if let (Binary::And, Some(high)) = (op, naturals.map(|operand| &operand.high).min()) {
        return Interval::between(End::at(0), high.clone());
    }
    let mut word = match a.signed_bits().zip(b.signed_bits()) {
        Some((a, b)) => Interval::of_width(a.max(b), true),
        None => Interval::all(),
    };
    if a.is_natural() && b.is_natural() {
        word.low = if op == Binary::Or { (&a.low).max(&b.low).clone() } else { End::at(0) };
    }
    word
}

/// The interval of an arm of a mux, given the truth of the condition. This is what bounds a
/// counter such as `if n < 9 then n + 1 else 0`.
fn guarded<'a>(
    graph: &Graph,
    condition: Node,
    truth: bool,
    arm: Node,
    of: &impl Fn(Node) -> &'a Interval,
) -> Interval {
    let Op::Binary(Binary::Lt, left, right) = graph.op(condition) else { return of(arm).clone() };
    let (subject, offset) = match graph.op(arm) {
        Op::Binary(Binary::Add, subject, offset) if arm != left && arm != right => {
            (subject, offset)
        }
        _ => (arm, Node::FALSE),
    };
    let (low, high) = match truth {
        true if subject == left => (End::Below, of(right).high.plus(&End::at(-1))),
        true if subject == right => (of(left).low.plus(&End::at(1)), End::Above),
        false if subject == left => (of(right).low.clone(), End::Above),
        false if subject == right => (End::Below, of(left).high.clone()),
        _ => return of(arm).clone(),
    };
    let allowed = exact(Binary::Add, &Interval::between(low, high), of(offset));
    of(arm).meet(&allowed).unwrap_or_else(|| of(arm).clone())
}
