//! Literals, which favour the values at which arithmetic has edges.

use lockstep_syntax::l3::types::{RecordId, Type, Width};
use rug::Integer;

use super::code::Code;
use super::{Feature, Generator};

const WORDS: [&str; 22] = [
    "",
    "a",
    "0",
    "1",
    "101",
    "0011",
    "42",
    "-7",
    "~12",
    "+3",
    " 5",
    "8B",
    "0xfF",
    "-A",
    "true",
    "false",
    "ab cd",
    " a,b,,c ",
    "Zz_9",
    "x1 Y2\\t",
    "\\\"\\\\\\n",
    "18446744073709551616",
];
const CHARACTERS: [&str; 14] =
    ["a", "f", "g", "t", "Z", "F", "0", "9", " ", ",", "_", "\\n", "\\t", "\\\""];

impl Generator<'_, '_> {
    /// A value that is written out. `None` if it would hold a declared record, which has no literals,
    /// unless the case has a specimen of it.
    pub(super) fn literal(&mut self, ty: &Type) -> Option<Code> {
        self.count_node();
        Some(match ty {
            Type::Unit => Code::atom("()"),
            Type::Bool => Code::atom(self.choices.coin()),
            Type::Char => self.character(),
            Type::Nat | Type::Int | Type::Bits(_) => {
                let value = self.number_value(ty);
                self.numeral(&value, ty)
            }
            Type::List(_) if ty.is_string() => self.text(),
            Type::List(_) if ty.is_bit_string() && self.choices.chance(7, 8) => {
                self.bit_string_literal()
            }
            Type::List(element) => {
                let most = if matches!(**element, Type::Bits(_) | Type::Nat)
                    && self.choices.chance(1, 8)
                {
                    20
                } else {
                    3
                };
                Code::display("list", &self.literals(element, most)?)
            }
            Type::Set(element) => Code::display("set", &self.literals(element, 4)?),
            Type::Option(_) if self.choices.chance(1, 4) => Code::atom("None").open(),
            Type::Option(element) => Code::call("Some", &[self.literal(element)?]).open(),
            Type::Map(_, codomain) => Code::call("InitMap", &[self.literal(codomain)?]).open(),
            Type::Tuple(parts) => Code::tuple(
                &parts.iter().map(|part| self.literal(part)).collect::<Option<Vec<_>>>()?,
            ),
            Type::Sum(id) => match self.choices.pick(&self.types.sums[id.0].constructors).clone() {
                (name, Some(argument)) => Code::call(&name, &[self.literal(&argument)?]),
                (name, None) => Code::atom(name),
            },
            Type::Register(id) => {
                let (register, width) = self.types.registers[id.0].clone();
                Code::call(&register.name, &[self.literal(&Type::bits(width))?])
            }
            Type::Record(RecordId::FLAGS) => {
                let divisor = self.pick(&["0x3F800000", "0", "1", "0x40400000", "0x7F7FFFFF"]);
                Code::atom(format!("Fst(FP32_Div_(roundTiesToEven, 0x3F800000, {divisor}))"))
            }
            Type::Record(id) => {
                Code::atom(&self.types.specimens.iter().find(|(record, _)| record == id)?.1)
            }
        })
    }

    fn literals(&mut self, ty: &Type, most: usize) -> Option<Vec<Code>> {
        self.some(0, most, |g| g.literal(ty)).into_iter().collect()
    }

    pub(super) fn character(&mut self) -> Code {
        Code::atom(format!("#\"{}\"", self.pick(&CHARACTERS)))
    }

    pub(super) fn text(&mut self) -> Code {
        Code::atom(format!("\"{}\"", self.pick(&WORDS)))
    }

    pub(super) fn binary_digits(&mut self, count: u32) -> String {
        let value = self.choices.integer(&Integer::new(), &((Integer::from(1) << count) - 1u8));
        format!("{value:0width$b}", width = count as usize)
    }

    pub(super) fn bit_string_literal(&mut self) -> Code {
        let length = self.pick(&[1, 2, 3, 4, 5, 8, 9, 63, 64, 65]);
        match self.choices.below(6) {
            5 => Code::atom(format!("0sx{:02X}", self.choices.below(300))),
            4 => Code::atom(format!("0sd{}", self.choices.below(40))),
            3 => Code::atom(format!("0b{}", self.binary_digits(length))).open(),
            _ => Code::atom(format!("0s{}", self.binary_digits(length))),
        }
    }

    pub(super) fn number_value(&mut self, ty: &Type) -> Integer {
        let bits = match *ty {
            Type::Bits(Width::Fixed(bits @ (32 | 64)))
                if self.has(Feature::Floats) && self.choices.chance(3, 4) =>
            {
                return self.float_value(bits).into();
            }
            Type::Bits(width) if self.choices.chance(1, 5) => self.least(width).min(3),
            Type::Bits(width) => self.least(width),
            _ => self.pick(&[3, 3, 3, 8, 32, 62, 63, 64, 65, 130]),
        };
        let top: Integer = Integer::from(1) << bits;
        match ty {
            Type::Int => self.choices.integer(&-top.clone(), &top),
            Type::Nat => self.choices.integer(&Integer::new(), &top),
            // The edges of the signed values.
            _ if self.choices.chance(1, 6) => (top >> 1) - u8::from(self.choices.coin()),
            _ => self.choices.integer(&Integer::new(), &(top - 1u8)),
        }
    }

    /// A number in one of the spellings of §1.3.
    pub(super) fn numeral(&mut self, value: &Integer, ty: &Type) -> Code {
        if *value < 0 {
            let magnitude = Code::atom(format!("0i{}", value.clone().abs()));
            return magnitude.prefixed("-");
        }
        if let Type::Bits(Width::Fixed(bits @ ..=8)) = *ty
            && self.choices.chance(1, 3)
        {
            return Code::atom(format!("'{value:0width$b}'", width = bits as usize));
        }
        let sort = match ty {
            _ if !self.choices.chance(1, 3) => "",
            Type::Nat => "n",
            Type::Int => "i",
            _ => "w",
        };
        let code = Code::atom(match self.choices.below(5) {
            4 if *value < 256 => format!("0{sort}b{value:b}"),
            3 => format!("0{sort}d{value}"),
            2 => format!("0{sort}x{value:X}"),
            _ if sort.is_empty() => value.to_string(),
            _ => format!("0{sort}{value}"),
        });
        if matches!(sort, "n" | "i") { code } else { code.open() }
    }
}
