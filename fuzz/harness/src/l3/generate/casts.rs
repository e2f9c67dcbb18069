//! Casts between any two of the types that have them (Tables 1 to 7).

use lockstep_syntax::l3::types::{SumId, Type};

use super::Generator;
use super::code::Code;

impl Generator<'_, '_> {
    fn is_castable(&self, ty: &Type) -> bool {
        matches!(ty, Type::Bool | Type::Char | Type::Nat | Type::Int | Type::Bits(_))
            || ty.is_string()
            || ty.is_bit_string()
            || self.enumerated(ty).is_some()
    }

    fn source(&mut self) -> Type {
        match self.choices.below(8) {
            7 => self.pick(&[Type::Int, Type::Char, Type::string(), Type::bit_string()]),
            6 => Type::Sum(SumId(self.choices.below(self.types.sums.len()))),
            _ => self.type_where(Self::is_castable),
        }
    }

    pub(super) fn cast(&mut self, to: &Type) -> Option<Code> {
        let from = self.source();
        let is_excluded = from == Type::Bool && matches!(to, Type::Sum(_));
        if !self.is_castable(to) || !self.is_castable(&from) || is_excluded {
            return None;
        }
        let operand = if self.risks() { self.closed(&from) } else { self.in_domain(&from, to)? };
        Some(operand.cast())
    }

    /// An operand on which the cast is defined.
    fn in_domain(&mut self, from: &Type, to: &Type) -> Option<Code> {
        let members = if *to == Type::Char { Some(256) } else { self.enumerated(to) };
        let made = match (from, to, members) {
            _ if from == to => return Some(self.closed(from)),
            _ if from.is_string() => self.closed(to),
            (Type::Bool, ..) => return Some(self.closed(from)),
            (Type::Sum(_), _, Some(members)) => {
                let common = members.min(self.enumerated(from)?);
                self.closed(&Type::Nat).infix("mod", Code::atom(common))
            }
            (_, _, Some(members)) => self.closed(&Type::Nat).infix("mod", Code::atom(members)),
            (Type::Sum(_), Type::Bits(width), _) if self.least(*width) < 3 => return None,
            (Type::Int, ..) if *to == Type::Nat || to.is_bit_string() => {
                return self.applied(&["Abs"], from);
            }
            _ => return Some(self.closed(from)),
        };
        Some(self.close(made.cast(), from))
    }
}
