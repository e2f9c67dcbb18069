//! Terms as a client writes them, with a meaning that owes nothing to the circuit's own arithmetic.

use lockstep_optimized::circuit::{Binary, Builder, Node, Register};
use rug::{Integer, Rational};

#[rustfmt::skip]
pub const OPERATORS: [Binary; 17] = {
    use Binary::*;
    [Add, Sub, Mul, Div, DivFloor, DivCeil, Rem, Pow, Shl, Shr, And, Or, Xor, Min, Max, Eq, Lt]
};

/// An operand is the position of an earlier term.
#[derive(Clone, Debug)]
pub enum Term {
    Constant(Integer),
    Read(usize),
    Binary(Binary, usize, usize),
    Exceeds(Binary, usize, usize),
    Abs(usize),
    Wrap { value: usize, bits: u32, signed: bool },
    Mux { condition: usize, then: usize, otherwise: usize },
    Select { index: usize, entries: Vec<usize> },
}

impl Term {
    pub fn build(&self, builder: &mut Builder, nodes: &[Node], registers: &[Register]) -> Node {
        match *self {
            Term::Constant(ref value) => builder.constant(value),
            Term::Read(register) => builder.read(registers[register]),
            Term::Binary(op, a, b) => builder.binary(op, nodes[a], nodes[b]),
            Term::Exceeds(op, a, b) => builder.exceeds(op, nodes[a], nodes[b]),
            Term::Abs(value) => builder.abs(nodes[value]),
            Term::Wrap { value, bits, signed } => builder.wrap(nodes[value], bits, signed),
            Term::Mux { condition, then, otherwise } => {
                let condition = builder.ne(nodes[condition], Node::FALSE);
                builder.mux(condition, nodes[then], nodes[otherwise])
            }
            Term::Select { index, ref entries } => {
                let entries: Vec<Node> = entries.iter().map(|&entry| nodes[entry]).collect();
                builder.select(nodes[index], &entries)
            }
        }
    }

    pub fn evaluate(&self, values: &[Integer], state: &[Integer], max_bits: u32) -> Integer {
        match *self {
            Term::Constant(ref value) => value.clone(),
            Term::Read(register) => state[register].clone(),
            Term::Binary(op, a, b) => {
                limited(op, &values[a], &values[b], max_bits).unwrap_or_default()
            }
            Term::Exceeds(op, a, b) => {
                limited(op, &values[a], &values[b], max_bits).is_none().into()
            }
            Term::Abs(value) => values[value].clone().abs(),
            Term::Wrap { value, bits, signed } => {
                let modulus = Integer::from(1) << bits;
                let low = values[value].clone().div_rem_euc(modulus.clone()).1;
                if signed && low.clone() * 2 >= modulus { low - modulus } else { low }
            }
            Term::Mux { condition, then, otherwise } => {
                values[if values[condition] != 0 { then } else { otherwise }].clone()
            }
            Term::Select { index, ref entries } => {
                values[entries[clamped(&values[index], entries.len() as u32 - 1) as usize]].clone()
            }
        }
    }
}

fn clamped(value: &Integer, most: u32) -> u32 {
    value.clone().clamp(&0, &most).to_u32().unwrap()
}

/// `None` if the result is past the limit.
fn limited(op: Binary, a: &Integer, b: &Integer, max_bits: u32) -> Option<Integer> {
    let (a, b) = (a.clone(), b.clone());
    let ratio = |a: &Integer, b: &Integer| Rational::from((a.clone(), b.clone()));
    let whole = |value: Rational| value.into_numer_denom().0;
    let result = match op {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div | Binary::DivFloor | Binary::DivCeil | Binary::Rem if b == 0 => b,
        Binary::Div => whole(ratio(&a, &b).trunc()),
        Binary::DivFloor => whole(ratio(&a, &b).floor()),
        Binary::DivCeil => whole(ratio(&a, &b).ceil()),
        Binary::Rem => &a - whole(ratio(&a, &b).trunc()) * b,
        Binary::Pow => power(&a, &b, max_bits)?,
        Binary::Shl => a << clamped(&b, max_bits + 1),
        Binary::Shr => a.clone() >> clamped(&b, a.significant_bits() + 1),
        Binary::And => a & b,
        Binary::Or => a | b,
        Binary::Xor => a ^ b,
        Binary::Min => a.min(b),
        Binary::Max => a.max(b),
        Binary::Eq => (a == b).into(),
        Binary::Lt => (a < b).into(),
    };
    let is_limited = matches!(op, Binary::Mul | Binary::Pow | Binary::Shl);
    (!is_limited || result.significant_bits() <= max_bits).then_some(result)
}

fn power(base: &Integer, exponent: &Integer, max_bits: u32) -> Option<Integer> {
    if *exponent == 0 {
        return Some(1.into());
    }
    if base.clone().abs() <= 1 {
        return Some(if exponent.is_odd() { base.clone() } else { base.clone().abs() });
    }
    if *exponent < 0 {
        return Some(0.into());
    }
    (0..clamped(exponent, max_bits + 1)).try_fold(Integer::from(1), |product, _| {
        Some(product * base).filter(|product| product.significant_bits() <= max_bits)
    })
}
