//! Each operator in machine instructions, where intervals show that it fits.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Type, Value, types};
use rug::Integer;

use super::emit::Emitter;
use super::memory::Class;
use super::polarity::Literal;
use crate::circuit::{Binary, Node, Op};

pub fn machine_type(class: Class) -> Type {
    match class {
        Class::Bit => types::I8,
        Class::Word => types::I64,
        Class::Double => types::I128,
        Class::Wide => unreachable!("a wide integer is never in a machine register"),
    }
}

impl Emitter<'_, '_> {
    /// The node's value, if instructions can compute it. `class` holds it and its operands.
    pub fn in_words(&mut self, node: Node, class: Class) -> Option<Value> {
        if class == Class::Wide {
            return None;
        }
        let arithmetic = class.max(Class::Word);
        Some(match self.circuit.op(node) {
            Op::Binary(op, ..)
                if op.is_limited()
                    && self.circuit.interval(node).may_exceed(self.circuit.max_bits()) =>
            {
                return None;
            }
            Op::Binary(op, a, b) => self.binary(op, a, b, arithmetic)?,
            Op::Abs(value) => {
                let value = self.value(value, arithmetic);
                let negated = self.code.ins().ineg(value);
                self.choose(IntCC::SignedGreaterThan, value, negated)
            }
            Op::Wrap { value, bits, signed } => self.wrap(value, bits, signed, arithmetic),
            Op::Mux { condition, then, otherwise } => {
                let Literal { root, negated } = self.polarity.of(condition);
                let condition = self.held(root, Class::Bit);
                let arms = if negated { [otherwise, then] } else { [then, otherwise] };
                let [then, otherwise] = arms.map(|arm| self.value(arm, class));
                self.code.ins().select(condition, then, otherwise)
            }
            Op::Lookup { table, index } => self.lookup(table, index),
            Op::Exceeds(..) => return None,
            op @ (Op::Constant(_) | Op::Read(_) | Op::Table(_)) => {
                unreachable!("{op:?} is not computed")
            }
        })
    }

    fn binary(&mut self, op: Binary, left: Node, right: Node, class: Class) -> Option<Value> {
        match op {
            Binary::Pow => return None,
            Binary::Div | Binary::DivFloor | Binary::DivCeil | Binary::Rem => {
                return self.divide(op, left, right, class);
            }
            _ => {}
        }
        let (a, b) = (self.value(left, class), self.value(right, class));
        Some(match op {
            Binary::Add => self.code.ins().iadd(a, b),
            Binary::Sub => self.code.ins().isub(a, b),
            Binary::Mul => self.code.ins().imul(a, b),
            Binary::And => self.code.ins().band(a, b),
            Binary::Or => self.code.ins().bor(a, b),
            Binary::Xor => self.code.ins().bxor(a, b),
            Binary::Min => self.choose(IntCC::SignedLessThan, a, b),
            Binary::Max => self.choose(IntCC::SignedGreaterThan, a, b),
            Binary::Eq => self.code.ins().icmp(IntCC::Equal, a, b),
            Binary::Lt => self.code.ins().icmp(IntCC::SignedLessThan, a, b),
            Binary::Shl | Binary::Shr => {
                let amount = self.shift_amount(right, b, class);
                let code = self.code.ins();
                if op == Binary::Shl { code.ishl(a, amount) } else { code.sshr(a, amount) }
            }
            _ => unreachable!("{op:?} is dealt with above"),
        })
    }

    /// `a` if it compares so with `b`, and otherwise `b`.
    fn choose(&mut self, comparison: IntCC, a: Value, b: Value) -> Value {
        let holds = self.code.ins().icmp(comparison, a, b);
        self.code.ins().select(holds, a, b)
    }

    /// Machine shifts take the amount modulo the width. One less than the width already shifts
    /// everything out to the right, and only 0 can be shifted further to the left and still fit.
    fn shift_amount(&mut self, node: Node, mut amount: Value, class: Class) -> Value {
        let (interval, most) = (self.circuit.interval(node), machine_type(class).bits() - 1);
        if !interval.is_natural() {
            let zero = self.constant(0, class);
            amount = self.choose(IntCC::SignedGreaterThan, amount, zero);
        }
        if interval.high().is_none_or(|high| *high > most) {
            let most = self.constant(most.into(), class);
            amount = self.choose(IntCC::SignedLessThan, amount, most);
        }
        self.convert(amount, Class::Word)
    }

    fn divide(&mut self, op: Binary, left: Node, right: Node, class: Class) -> Option<Value> {
        let (dividends, divisors) = (self.circuit.interval(left), self.circuit.interval(right));
        let overflows = dividends.contains(&i64::MIN.into()) && divisors.contains(&(-1).into());
        if class != Class::Word || overflows {
            return None;
        }
        let (a, b) = (self.value(left, class), self.value(right, class));
        let natural = dividends.is_natural() && divisors.is_natural();
        let constant = self.circuit.value(right).and_then(Integer::to_i64);
        let quotient = match constant.filter(|divisor| divisor.unsigned_abs() > 1) {
            Some(divisor) => self.quotient_by_constant(a, divisor, natural),
            None if divisors.contains(&Integer::new()) => {
                let (zero, one) = (self.constant(0, class), self.constant(1, class));
                let divisor = self.code.ins().select(b, b, one);
                let quotient = self.quotient(a, divisor, natural);
                let result = self.rounded(op, a, divisor, quotient);
                return Some(self.code.ins().select(b, result, zero));
            }
            None => self.quotient(a, b, natural),
        };
        Some(self.rounded(op, a, b, quotient))
    }

    fn quotient(&mut self, a: Value, b: Value, natural: bool) -> Value {
        if natural { self.code.ins().udiv(a, b) } else { self.code.ins().sdiv(a, b) }
    }

    /// `circuit/reciprocal`: multiplies by the divisor's reciprocal, rounded up. That is exact for
    /// magnitudes up to 2^63.
    fn quotient_by_constant(&mut self, a: Value, divisor: i64, natural: bool) -> Value {
        self.counts.add("circuit/reciprocal", 1);
        let log = (divisor.unsigned_abs() - 1).ilog2();
        let reciprocal = (1_u128 << (64 + log)).div_ceil(divisor.unsigned_abs().into());
        let reciprocal = self.constant(reciprocal as i128, Class::Word);
        let magnitude = if natural { a } else { self.code.ins().iabs(a) };
        let high = self.code.ins().umulhi(magnitude, reciprocal);
        let quotient = self.code.ins().ushr_imm_u(high, i64::from(log));
        if natural {
            return quotient;
        }
        let opposite = if divisor > 0 { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
        let is_negative = self.code.ins().icmp_imm_s(opposite, a, 0);
        let negated = self.code.ins().ineg(quotient);
        self.code.ins().select(is_negative, negated, quotient)
    }

    /// `a op b`, from the quotient that is rounded towards zero.
    fn rounded(&mut self, op: Binary, a: Value, b: Value, quotient: Value) -> Value {
        if op == Binary::Div {
            return quotient;
        }
        let product = self.code.ins().imul(quotient, b);
        if op == Binary::Rem {
            return self.code.ins().isub(a, product);
        }
        // An inexact quotient was rounded down if it is positive, and up if it is negative.
        let inexact = self.code.ins().icmp(IntCC::NotEqual, product, a);
        let signs = self.code.ins().bxor(a, b);
        let (wrong_way, correction) = match op {
            Binary::DivFloor => (IntCC::SignedLessThan, -1),
            _ => (IntCC::SignedGreaterThanOrEqual, 1),
        };
        let wrong_way = self.code.ins().icmp_imm_s(wrong_way, signs, 0);
        let wrong = self.code.ins().band(inexact, wrong_way);
        let corrected = self.code.ins().iadd_imm_s(quotient, correction);
        self.code.ins().select(wrong, corrected, quotient)
    }

    /// The result fits the class and the operand does not fit `bits`, so that is under the width.
    fn wrap(&mut self, node: Node, bits: u32, signed: bool, class: Class) -> Value {
        let value = self.value(node, class);
        let spare = machine_type(class).bits() - bits;
        if signed {
            let spare = self.constant(spare.into(), Class::Word);
            let raised = self.code.ins().ishl(value, spare);
            self.code.ins().sshr(raised, spare)
        } else {
            let mask = self.constant(i128::MAX >> (127 - bits), class);
            self.code.ins().band(value, mask)
        }
    }

    pub fn constant(&mut self, value: i128, class: Class) -> Value {
        if class != Class::Double {
            return self.code.ins().iconst(machine_type(class), value as i64);
        }
        let [low, high] = [value, value >> 64].map(|half| self.constant(half, Class::Word));
        self.code.ins().iconcat(low, high)
    }

    /// The same integer in another class, which holds it.
    pub fn convert(&mut self, value: Value, class: Class) -> Value {
        let (from, to) = (self.code.func.dfg.value_type(value), machine_type(class));
        match from.bits().cmp(&to.bits()) {
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.code.ins().ireduce(to, value),
            std::cmp::Ordering::Less if from == types::I8 => self.code.ins().uextend(to, value),
            std::cmp::Ordering::Less => self.code.ins().sextend(to, value),
        }
    }
}
