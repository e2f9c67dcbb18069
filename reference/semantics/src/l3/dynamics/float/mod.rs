//! Floating point (§A.8): bit-vectors read as IEEE 754 numbers.
//!
//! An operation decodes its operands to exact rationals, computes exactly, and rounds once. In the
//! rules, `⟦x⟧` is the number that `x` encodes, and `round` is the encoding that the mode chooses.

mod arithmetic;
mod decimal;
mod format;
mod rounding;

use std::cmp::Ordering;

use lockstep_syntax::Span;
use lockstep_syntax::l3::primitive::{Arithmetic, FloatOperation, Precision};
use lockstep_syntax::l3::types::{RecordId, SumId, Type};
use rug::Rational;

use self::format::{Format, Number};
use self::rounding::{Flags, Mode};
use super::Interpreter;
use super::value::Value;
use crate::{Derived, Rule, notes, rules};

rules! { Dynamic:
    CONSTANT "l3/float-constant" "§A.8": "" => "PosZero, NegInf, qNan and the others = that encoding";
    FROM_STRING "l3/float-from-string" "§A.8": "s spells q" => "FP32 s = round(roundTiesToEven, q)";
    FROM_INT "l3/float-from-int" "§A.8": "" => "FromInt (m, i) = round(m, i)";
    TO_INT "l3/float-to-int" "§A.8": "" => "ToInt (m, x) = Some (the integer that m chooses for ⟦x⟧), or None if x is not finite";
    ROUND_TO_INTEGRAL "l3/float-round-to-integral" "§A.8": "" => "RoundToIntegral (m, x) encodes the integer that m chooses for ⟦x⟧, with x's sign";
    WIDEN "l3/float-widen" "§A.8": "" => "⟦FP32_ToFP64 (x)⟧ = ⟦x⟧";
    NARROW "l3/float-narrow" "§A.8": "" => "FP64_ToFP32 (m, x) = round(m, ⟦x⟧)";
    CLASSIFY "l3/float-classify" "§A.8": "" => "IsNan (x), IsNormal (x) and the others = whether x is of that class";
    COMPARE "l3/float-compare" "§A.8": "" => "Compare (x, y) = how ⟦x⟧ stands to ⟦y⟧, or FP_UN if either is a NaN";
    ORDER "l3/float-order" "§A.8": "" => "Equal (x, y), LessThan (x, y) and the others = whether Compare (x, y) says so";
    SIGN "l3/float-sign" "§A.8": "" => "Abs (x) clears the sign bit, and Neg (x) inverts it";
    SQRT "l3/float-sqrt" "§A.8": "" => "Sqrt (m, x) = round(m, √⟦x⟧)";
    ADD "l3/float-add" "§A.8": "" => "Add (m, x, y) = round(m, ⟦x⟧ + ⟦y⟧)";
    SUB "l3/float-sub" "§A.8": "" => "Sub (m, x, y) = round(m, ⟦x⟧ − ⟦y⟧)";
    MUL "l3/float-mul" "§A.8": "" => "Mul (m, x, y) = round(m, ⟦x⟧·⟦y⟧)";
    DIV "l3/float-div" "§A.8": "" => "Div (m, x, y) = round(m, ⟦x⟧ / ⟦y⟧)";
    FUSED "l3/float-fused" "§A.8": "" => "MulAdd and MulSub (m, x, y, z) = round(m, ⟦x⟧·⟦y⟧ ± ⟦z⟧)";
    FLAGS "l3/float-flags" "§A.8":
        "op (m, …) = r and signals the exceptions f,  underflow is detected after rounding" => "op_ (m, …) = (f, r)";
}

notes! { OpenPoint:
    NAN "l3/open-nan" "§A.8": "every NaN that an operation computes is the constant qNan";
}

impl Interpreter<'_> {
    pub(super) fn float(
        &mut self,
        precision: Precision,
        operation: FloatOperation,
        operands: &[Value],
        span: Span,
    ) -> Derived<Value> {
        use FloatOperation::*;
        let format = Format::of(precision);
        let decode = |x: &Value| format.decode(x.bits());
        match (operation, operands) {
            (Constant(constant), []) => CONSTANT.gives(Value::Bits(format.constant(constant))),
            (FromString, [text]) => match decimal::read(&text.string()) {
                Some(number) => {
                    FROM_STRING.gives(self.encode(format, Mode::TiesToEven, &number, span))
                }
                None => {
                    let text = text.show(&Type::string(), self.program);
                    Err(self.undefined(
                        FROM_STRING.premise("spells"),
                        span,
                        format!("{text} is not a decimal number"),
                    ))
                }
            },
            (FromInt, [mode, i]) => {
                let number = Number::signed(Rational::from(i.int()), false);
                FROM_INT.gives(self.encode(format, Mode::of(mode), &number, span))
            }
            (ToInt, [mode, x]) => {
                let integer = decode(x).rational().map(|exact| Mode::of(mode).integer_for(&exact));
                TO_INT.gives(Value::option_of(integer.map(Value::Int)))
            }
            (RoundToIntegral, [mode, x]) => {
                let integral = arithmetic::integral(Mode::of(mode), decode(x));
                ROUND_TO_INTEGRAL.gives(self.encode(format, Mode::of(mode), &integral, span))
            }
            (Widen, [x]) => {
                WIDEN.gives(self.encode(Format::DOUBLE, Mode::TiesToEven, &decode(x), span))
            }
            (Abs, [x]) => SIGN.gives(Value::Bits(format.with_sign(x.bits(), false))),
            (Neg, [x]) => {
                SIGN.gives(Value::Bits(format.with_sign(x.bits(), !format.sign(x.bits()))))
            }
            (Rounded(arithmetic), _) => {
                rule_of(arithmetic).gives(self.compute(format, arithmetic, operands, span).1)
            }
            (Flagged(arithmetic), _) => {
                let (flags, result) = self.compute(format, arithmetic, operands, span);
                self.log.apply(rule_of(arithmetic), span);
                FLAGS.gives(Value::tuple(vec![record_of(flags), result]))
            }
            (_, [x]) => CLASSIFY.gives(Value::Bool(is_of_class(format, operation, &decode(x)))),
            (_, [x, y]) => compare(operation, decode(x).compare(&decode(y))),
            _ => unreachable!("{operation:?} is applied to {operands:?}"),
        }
    }

    fn compute(
        &mut self,
        format: Format,
        operation: Arithmetic,
        operands: &[Value],
        span: Span,
    ) -> (Flags, Value) {
        let mode = Mode::of(&operands[0]);
        let numbers: Vec<_> = operands[1..].iter().map(|x| format.decode(x.bits())).collect();
        let (exact, signalled) = arithmetic::exactly(operation, mode, &numbers);
        let target = if operation == Arithmetic::Narrow { Format::SINGLE } else { format };
        self.note_nan(&exact, span);
        let (bits, flags) = target.round(mode, &exact);
        let flags =
            Flags { divide_by_zero: signalled.divide_by_zero, invalid: signalled.invalid, ..flags };
        (flags, Value::Bits(bits))
    }

    fn encode(&mut self, format: Format, mode: Mode, number: &Number, span: Span) -> Value {
        self.note_nan(number, span);
        Value::Bits(format.round(mode, number).0)
    }

    fn note_nan(&mut self, result: &Number, span: Span) {
        if result.is_nan() {
            self.log.apply(&NAN, span);
        }
    }
}

fn rule_of(operation: Arithmetic) -> &'static Rule {
    match operation {
        Arithmetic::Sqrt => &SQRT,
        Arithmetic::Add => &ADD,
        Arithmetic::Sub => &SUB,
        Arithmetic::Mul => &MUL,
        Arithmetic::Div => &DIV,
        Arithmetic::MulAdd | Arithmetic::MulSub => &FUSED,
        Arithmetic::Narrow => &NARROW,
    }
}

fn record_of(Flags { divide_by_zero, invalid, overflow, inexact, underflow }: Flags) -> Value {
    let fields = [divide_by_zero, invalid, overflow, inexact, underflow];
    Value::Record(RecordId::FLAGS, fields.map(Value::Bool).into())
}

fn is_of_class(format: Format, class: FloatOperation, number: &Number) -> bool {
    let magnitude = number.rational().map(Rational::abs);
    match class {
        FloatOperation::IsNan => number.is_nan(),
        FloatOperation::IsSignallingNan => number.is_signalling(),
        FloatOperation::IsFinite => magnitude.is_some(),
        FloatOperation::IsZero => number.is_zero(),
        FloatOperation::IsIntegral => magnitude.is_some_and(|q| *q.denom() == 1),
        FloatOperation::IsNormal => magnitude.is_some_and(|q| q >= format.least_normal()),
        FloatOperation::IsSubnormal => {
            magnitude.is_some_and(|q| q > 0 && q < format.least_normal())
        }
        other => unreachable!("{other:?} is not a class"),
    }
}

fn compare(operation: FloatOperation, order: Option<Ordering>) -> Derived<Value> {
    let holds = |test: fn(Ordering) -> bool| ORDER.gives(Value::Bool(order.is_some_and(test)));
    match operation {
        FloatOperation::Compare => {
            let constructor = match order {
                Some(Ordering::Less) => 0,
                Some(Ordering::Equal) => 1,
                Some(Ordering::Greater) => 2,
                None => 3,
            };
            COMPARE.gives(Value::Construct(SumId::COMPARISON, constructor, None))
        }
        FloatOperation::Equal => holds(Ordering::is_eq),
        FloatOperation::LessThan => holds(Ordering::is_lt),
        FloatOperation::LessEqual => holds(Ordering::is_le),
        FloatOperation::GreaterThan => holds(Ordering::is_gt),
        FloatOperation::GreaterEqual => holds(Ordering::is_ge),
        other => unreachable!("{other:?} is not a comparison"),
    }
}
