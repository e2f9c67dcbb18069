//! The operations that give a Boolean, a `nat`, an `int` or a bit-vector (§A.2 to §A.5).

use lockstep_syntax::l3::types::{Type, Width};

use super::code::Code;
use super::expressions::Form;
use super::{Feature, Generator};

const ORDERINGS: [&str; 8] = ["<", "<=", ">", ">=", "<+", "<=+", ">+", ">=+"];

impl Generator<'_, '_> {
    pub(super) fn infix(&mut self, operators: &[&str], ty: &Type) -> Option<Code> {
        let [left, right] = self.operands(ty);
        Some(left.infix(self.pick(operators), right))
    }

    /// A primitive of two operands, which may come as one pair.
    pub(super) fn named(&mut self, names: &[&str], ty: &Type) -> Option<Code> {
        let name = self.pick(names);
        Some(match self.choices.chance(1, 12) {
            true => Code::call(name, &[self.closed(&Type::product(vec![ty.clone(); 2]))]),
            false => Code::call(name, &self.operands(ty)),
        })
    }

    pub(super) fn applied(&mut self, names: &[&str], ty: &Type) -> Option<Code> {
        Some(Code::call(self.pick(names), &[self.closed(ty)]))
    }

    fn prefix(&mut self, operators: &[&str], ty: &Type) -> Option<Code> {
        Some(self.closed(ty).prefixed(self.pick(operators)))
    }

    fn division(&mut self, operators: &[&str], ty: &Type) -> Option<Code> {
        Some(self.closed(ty).infix(self.pick(operators), self.divisor(ty)))
    }

    /// A number that is not zero, unless a risk is taken.
    pub(super) fn divisor(&mut self, ty: &Type) -> Code {
        let one = Code::atom(1);
        match self.choices.below(4) {
            _ if self.risks() => self.closed(ty),
            3 => {
                let value = self.number_value(ty);
                let numeral = self.numeral(&if value == 0 { 1.into() } else { value }, ty);
                self.close(numeral, ty)
            }
            2 if *ty != Type::Int => Code::call("Max", &[self.closed(ty), one]),
            _ => {
                let leaf = self.closed_leaf(ty);
                Code::conditional(leaf.clone().infix("==", Code::atom(0)), one, leaf)
            }
        }
    }

    /// A `nat` below `bound`.
    pub(super) fn small_nat(&mut self, bound: u32) -> Code {
        match self.choices.below(3) {
            0 => Code::atom(format!("0n{}", self.choices.range(0..=bound - 1))),
            _ => self.closed(&Type::Nat).infix("mod", Code::atom(bound)),
        }
    }

    /// The position of a bit. Only one that is not constant may be past the width.
    pub(super) fn position(&mut self, width: Width) -> Code {
        let least = self.least(width);
        match (self.choices.below(6), width) {
            (5, Width::Variable(_)) => Code::atom(self.show_width(width)).infix("-", Code::atom(1)),
            (2..=4, _) if self.is_portable() => self.varying_below(least),
            (4, _) => self.variable(&Type::Nat).expect("a nat can be an input"),
            (2 | 3, _) => self.varying_below(least + 2),
            _ => Code::atom(self.choices.range(0..=least - 1)),
        }
    }

    fn varying_below(&mut self, bound: u32) -> Code {
        self.variable(&Type::Nat).expect("a nat can be an input").infix("mod", Code::atom(bound))
    }

    /// The high and low positions of `bits` bits among `whole`.
    pub(super) fn range_of(&mut self, bits: u32, whole: u32) -> (Code, Code) {
        if self.risks() {
            return (self.varying_below(whole + 1), self.varying_below(whole - bits + 1));
        }
        if self.choices.chance(1, 3) {
            let low = self.varying_below(whole - bits + 1);
            return (low.clone().infix("+", Code::atom(bits - 1)), low);
        }
        let low = match self.choices.below(3) {
            0 => 0,
            1 => whole - bits,
            _ => self.choices.range(0..=whole - bits),
        };
        (Code::atom(low + bits - 1), Code::atom(low))
    }

    pub(super) fn boolean(&mut self) -> Option<Code> {
        let forms: [(u32, Form); 12] = [
            (6, |g, ty| g.infix(&["and", "or"], ty)),
            (2, |g, ty| g.prefix(&["not", "!"], ty)),
            (6, |g, _| {
                let ty = g.equality_type();
                g.infix(&["==", "<>", "!="], &ty)
            }),
            (6, |g, _| {
                let ty = g.word_type();
                g.infix(&ORDERINGS, &ty)
            }),
            (3, |g, _| g.infix(&ORDERINGS[..4], &Type::Nat)),
            (self.weight(Feature::Integers, 3), |g, _| g.infix(&ORDERINGS[..4], &Type::Int)),
            (4, |g, _| {
                let width = g.word_width();
                Some(g.closed(&Type::Bits(width)).bit(&g.position(width)))
            }),
            (1, |g, _| {
                let ty = g.word_type();
                g.applied(&["Msb"], &ty)
            }),
            (self.weight(Feature::Options, 1), |g, _| {
                let ty = Type::option(g.any_type());
                g.applied(&["IsSome"], &ty)
            }),
            (self.weight(Feature::Floats, 12), |g, _| Some(g.float_test())),
            (12, |g, _| g.collection_test()),
            (self.weight(Feature::Unknown, 1) + u32::from(self.is_portable()), |_, _| {
                Some(Code::operand("PROVER_EXPORT".into()))
            }),
        ];
        self.one_of(&forms, &Type::Bool)
    }

    pub(super) fn nat(&mut self) -> Option<Code> {
        let forms: [(u32, Form); 10] = [
            (8, |g, ty| match g.is_portable() {
                false => g.infix(&["+", "-"], ty),
                true if g.choices.coin() => Some(g.nat_difference()),
                true => g.infix(&["+"], ty),
            }),
            (3, Self::product),
            (4, |g, ty| g.division(&["div", "mod"], ty)),
            (2, |g, ty| g.named(&["Min", "Max"], ty)),
            (2, Self::power),
            (2, |g, ty| Some(Code::call("Log2", &[g.divisor(ty)]))),
            (1, |g, _| {
                let ty = g.word_type();
                g.applied(&["Size"], &ty)
            }),
            (5, |g, _| g.count()),
            (4, |g, _| g.pick_any(&g.widths.clone()).map(|width| Code::atom(width.name))),
            (1, |g, _| g.types.constant.as_ref().map(|(_, name)| Code::atom(name))),
        ];
        self.one_of(&forms, &Type::Nat)
    }

    pub(super) fn int(&mut self) -> Option<Code> {
        let forms: [(u32, Form); 8] = [
            (8, |g, ty| g.infix(&["+", "-"], ty)),
            (3, Self::product),
            (8, |g, ty| g.division(&["div", "mod", "quot", "rem"], ty)),
            (2, |g, ty| g.named(&["Min", "Max"], ty)),
            (2, Self::power),
            (2, |g, ty| g.prefix(&["-"], ty)),
            (2, |g, ty| g.applied(&["Abs"], ty)),
            (2, |g, ty| {
                let pair = Code::call("QuotRem", &[g.closed(ty), g.divisor(ty)]);
                Some(Code::call(g.pick(&["Fst", "Snd"]), &[pair]))
            }),
        ];
        self.one_of(&forms, &Type::Int)
    }

    /// A number of bounded size, for what would otherwise grow without bound in a loop.
    fn bounded(&mut self, ty: &Type) -> Code {
        let word = self.word_type();
        let cast = self.closed(&word).cast();
        self.close(cast, ty)
    }

    fn product(&mut self, ty: &Type) -> Option<Code> {
        let factor = if self.repeats > 1 { self.bounded(ty) } else { self.expression(ty) };
        Some(self.closed(ty).infix("*", factor))
    }

    fn power(&mut self, ty: &Type) -> Option<Code> {
        Some(match self.choices.below(3) {
            0 => {
                self.numeral(&2.into(), ty).of_type(&self.show(ty)).infix("**", self.small_nat(70))
            }
            _ => self.bounded(ty).infix("**", self.small_nat(4)),
        })
    }

    pub(super) fn word(&mut self, ty: &Type) -> Option<Code> {
        let is_float = matches!(ty, Type::Bits(Width::Fixed(32 | 64)));
        let forms: [(u32, Form); 13] = [
            (9, |g, ty| g.infix(&["+", "-", "*"], ty)),
            (6, |g, ty| g.infix(&["??", "&&", "||"], ty)),
            (9, |g, ty| g.division(&["div", "mod", "quot", "rem", "sdiv", "smod"], ty)),
            (10, Self::shift),
            (3, |g, ty| g.prefix(&["~", "-"], ty)),
            (3, |g, ty| g.applied(&["Abs", "Reverse"], ty)),
            (1, |g, ty| Some(Code::call("Log2", &[g.divisor(ty)]))),
            (4, |g, ty| g.named(&["Min", "Max", "SignedMin", "SignedMax"], ty)),
            (4, Self::extension),
            (5, Self::extraction),
            (4, Self::concatenation),
            (2, Self::replication),
            (self.weight(Feature::Floats, 70) * u32::from(is_float), Self::float),
        ];
        self.one_of(&forms, ty)
    }

    fn shift(&mut self, ty: &Type) -> Option<Code> {
        let (value, bits) = (self.closed(ty), self.least(width_of(ty)));
        let amount = match self.choices.below(5) {
            0 => Code::atom(self.pick(&[1, 0, bits - 1, bits, bits + 1, bits / 2, 64])),
            1 => self.closed(ty),
            2 => self.closed(&Type::Nat),
            3 if bits > 7 => self.closed(ty).infix("&&", Code::atom(self.pick(&[7, 63, 127]))),
            _ => self.small_nat(bits + 2),
        };
        Some(value.infix(self.pick(&["<<", ">>", ">>+", "#<<", "#>>"]), amount))
    }

    /// A fixed width in a range, from the palette if it has one there.
    fn width_between(&mut self, least: u32, most: u32) -> u32 {
        match self.word_width() {
            Width::Fixed(bits) if (least..=most).contains(&bits) => bits,
            _ => self.choices.range(least..=most),
        }
    }

    fn extension(&mut self, ty: &Type) -> Option<Code> {
        let least = self.least(width_of(ty));
        let from = match self.word_width() {
            // It is known only at run time whether this is narrow enough.
            variable @ Width::Variable(_) if self.least(variable) <= least && self.risks() => {
                variable
            }
            _ => Width::Fixed(self.width_between(1, least)),
        };
        self.applied(&["ZeroExtend", "SignExtend"], &Type::Bits(from)).map(Code::open)
    }

    fn extraction(&mut self, ty: &Type) -> Option<Code> {
        let Width::Fixed(bits) = width_of(ty) else {
            let top = Code::atom(self.show_width(width_of(ty))).infix("-", Code::atom(1));
            return Some(self.closed(ty).slice(&top, &Code::atom(0)).open());
        };
        let whole = match self.word_width() {
            wider if self.least(wider) >= bits => wider,
            _ => Width::Fixed(self.choices.range(bits..=bits + 66)),
        };
        let (high, low) = self.range_of(bits, self.least(whole));
        let is_constant = high.to_string().parse::<u32>().is_ok();
        let code = self.closed(&Type::Bits(whole)).slice(&high, &low);
        Some(if is_constant { code } else { code.open() })
    }

    fn concatenation(&mut self, ty: &Type) -> Option<Code> {
        let Width::Fixed(bits @ 2..) = width_of(ty) else { return None };
        let known = self.width_between(1, bits - 1);
        let left = if self.choices.coin() { known } else { bits - known };
        Some(self.closed(&Type::bits(left)).infix(":", self.closed(&Type::bits(bits - left))))
    }

    fn replication(&mut self, ty: &Type) -> Option<Code> {
        let width = width_of(ty);
        let Width::Fixed(bits) = width else {
            let count = Code::atom(self.show_width(width));
            return Some(self.closed(&Type::bits(1)).infix("^", count).open());
        };
        let count = self.pick(&(1..=bits).filter(|count| bits % count == 0).collect::<Vec<_>>());
        let operand = self.closed(&Type::bits(bits / count));
        Some(match self.risks() {
            true => operand.infix("^", self.varying_below(count + 1)).open(),
            false => operand.infix("^", Code::atom(count)),
        })
    }
}

fn width_of(ty: &Type) -> Width {
    match ty {
        Type::Bits(width) => *width,
        _ => unreachable!("only a bit-vector has these forms"),
    }
}
