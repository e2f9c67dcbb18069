//! Floating point (§A.8).

use lockstep_syntax::l3::types::{SumId, Type, Width};

use super::code::Code;
use super::{Feature, Generator};

const CONSTANTS: [&str; 10] = [
    "PosZero", "NegZero", "PosMin", "NegMin", "PosMax", "NegMax", "PosInf", "NegInf", "qNan",
    "sNan",
];
const NUMERALS: [&str; 12] = [
    "1",
    "0.1",
    "-2.5",
    "1e10",
    "16777217",
    "9007199254740993",
    "3.4028236e38",
    "1e-45",
    "2.4703282292062328e-324",
    "1.8e308",
    "-0.0",
    "inf",
];
const ARITHMETIC: [(&str, usize); 7] =
    [("Add", 2), ("Sub", 2), ("Mul", 2), ("Div", 2), ("Sqrt", 1), ("MulAdd", 3), ("MulSub", 3)];
const CLASSES: [&str; 7] =
    ["IsIntegral", "IsFinite", "IsNan", "IsSignallingNan", "IsNormal", "IsSubnormal", "IsZero"];
const ORDERINGS: [&str; 5] = ["Equal", "LessThan", "LessEqual", "GreaterThan", "GreaterEqual"];

impl Generator<'_, '_> {
    /// The bits of a number, mostly where rounding, overflow or underflow is near.
    pub(super) fn float_value(&mut self, bits: u32) -> u64 {
        let fraction_bits: u64 = if bits == 32 { 23 } else { 52 };
        let (top, full) =
            ((1 << (u64::from(bits) - 1 - fraction_bits)) - 1, (1 << fraction_bits) - 1);
        let (bias, any): (u64, u64) = (top / 2, self.choices.range(0..=top));
        let near =
            [bias, bias + 1, bias - 1, bias + fraction_bits, bias - fraction_bits - 1, bias + 63];
        let far = [0, 1, 2, top - 1, top, bias / 2, bias + bias / 2, bias - 126, bias + 127, any];
        // Zeros, subnormals, infinities and NaNs are each a case apart in every operation.
        let special = [0, top];
        let exponents = self.choices.weighted(&[(4, &near[..]), (3, &far), (2, &special)]);
        let exponent = self.pick(exponents);
        let any: u64 = self.choices.range(0..=full);
        let fraction =
            self.pick(&[0, 0, 1, full, full - 1, full / 2 + 1, any & !(full >> 4), any, any]);
        u64::from(self.choices.chance(1, 3)) << (bits - 1)
            | exponent.min(top) << fraction_bits
            | fraction
    }

    fn mode(&mut self) -> Code {
        self.leaf(&Type::Sum(SumId::ROUNDING))
    }

    fn precision(&mut self) -> u32 {
        self.pick(&[32, 64])
    }

    /// Applies `FP32_name` or `FP64_name` to any arguments given, and then to some numbers.
    fn float_call(
        &mut self,
        bits: u32,
        name: &str,
        mut arguments: Vec<Code>,
        numbers: usize,
    ) -> Code {
        // A computed bit-vector is seldom an interesting number, and an input is made to be one.
        let ty = Type::bits(bits);
        let number = |_| if self.choices.coin() { self.leaf(&ty) } else { self.expression(&ty) };
        arguments.extend((0..numbers).map(number));
        Code::call(&format!("FP{bits}_{name}"), &arguments)
    }

    fn rounded(&mut self, bits: u32, name: &str, numbers: usize) -> Code {
        let mut arguments = vec![self.mode()];
        if self.has(Feature::Idioms)
            && self.choices.chance(1, 3)
            && let Some(operands) = self.related(bits, name.trim_end_matches('_'))
        {
            arguments.extend(operands);
            return self.float_call(bits, name, arguments, 0);
        }
        if self.is_portable() && name != "ToInt" {
            arguments.extend((0..numbers).map(|_| self.number_for(name, bits)));
            return self.float_call(bits, name, arguments, 0);
        }
        self.float_call(bits, name, arguments, numbers)
    }

    /// Operands on which the operation cancels, or is exact, or comes within a few bits of that.
    fn related(&mut self, bits: u32, name: &str) -> Option<Vec<Code>> {
        let ty = Type::bits(bits);
        let [a, b] = [(); 2].map(|()| self.closed_leaf(&ty));
        let (mode, offset) = (self.mode(), self.pick(&[0, 0, 1, 2, 255]));
        let sign = self.pick(&["+", "-"]);
        let near = |x: Code| x.infix(sign, Code::atom(offset));
        let negated = |x: Code| Code::call(&format!("FP{bits}_Neg"), &[x]);
        let product = |x: &Code, y: &Code| {
            near(Code::call(&format!("FP{bits}_Mul"), &[mode.clone(), x.clone(), y.clone()]))
        };
        Some(match name {
            "Add" => vec![a.clone(), negated(near(a))],
            "Sub" => vec![a.clone(), near(a)],
            "Div" => vec![product(&a, &b), b],
            "Sqrt" => vec![product(&a, &a)],
            "MulAdd" => vec![a.clone(), b.clone(), negated(product(&a, &b))],
            "MulSub" => vec![a.clone(), b.clone(), product(&a, &b)],
            _ => return None,
        })
    }

    pub(super) fn float(&mut self, ty: &Type) -> Option<Code> {
        let Type::Bits(Width::Fixed(bits)) = *ty else { return None };
        Some(match self.choices.below(18) {
            0..9 => return self.float_arithmetic(ty, ""),
            9 => Code::atom(format!("FP{bits}_{}", self.pick(&CONSTANTS))),
            10 if self.risks() => self.text().prefixed(&format!("FP{bits}")),
            10 => {
                Code::atom(format!("\"{}\"", self.pick(&NUMERALS))).prefixed(&format!("FP{bits}"))
            }
            11 => {
                let name = self.pick(&["Abs", "Neg"]);
                self.float_call(bits, name, Vec::new(), 1)
            }
            12 | 13 => self.rounded(bits, "RoundToIntegral", 1),
            14 if bits == 64 && self.is_portable() => {
                Code::call("FP32_ToFP64", &[self.number_for("ToFP64", 32)])
            }
            14 if bits == 64 => self.float_call(32, "ToFP64", Vec::new(), 1),
            15 if self.has(Feature::Integers) => {
                let arguments = vec![self.mode(), self.value_or_default(&Type::Int)];
                self.float_call(bits, "FromInt", arguments, 0)
            }
            _ => {
                let arguments = vec![self.mode(), self.expression(&Type::Int)];
                self.float_call(bits, "FromInt", arguments, 0)
            }
        })
    }

    /// An operation that rounds. With the suffix `_` it gives its flags too.
    pub(super) fn float_arithmetic(&mut self, ty: &Type, suffix: &str) -> Option<Code> {
        let Type::Bits(Width::Fixed(bits @ (32 | 64))) = *ty else { return None };
        if bits == 32 && self.choices.chance(1, 7) {
            return Some(self.rounded(64, &format!("ToFP32{suffix}"), 1));
        }
        let (name, numbers) = self.pick(&ARITHMETIC);
        Some(self.rounded(bits, &format!("{name}{suffix}"), numbers))
    }

    pub(super) fn float_to_int(&mut self) -> Code {
        let bits = self.precision();
        self.rounded(bits, "ToInt", 1)
    }

    pub(super) fn float_comparison(&mut self) -> Code {
        let bits = self.precision();
        self.float_call(bits, "Compare", Vec::new(), 2)
    }

    pub(super) fn float_test(&mut self) -> Code {
        let bits = self.precision();
        let (name, numbers) = match self.choices.below(6) {
            0 | 1 => (self.pick(&CLASSES), 1),
            2 | 3 => (self.pick(&ORDERINGS), 2),
            4 => {
                return self
                    .float_comparison()
                    .infix("==", self.leaf(&Type::Sum(SumId::COMPARISON)));
            }
            _ => return self.float_to_int().infix("==", self.leaf(&Type::option(Type::Int))),
        };
        self.float_call(bits, name, Vec::new(), numbers)
    }
}
