//! Literals (§1.3), in expressions and in patterns.

use lockstep_syntax::l3::checked;
use lockstep_syntax::l3::tree::{Literal, Number, Sort};
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{Limit, Span, Stop};
use rug::Integer;

use super::Scope;
use super::inference::{Inference, Later};
use super::terms::{Kinds, Term};
use crate::{Derived, notes, rules};

rules! { Static:
    LITERAL "l3/type-literal" "§1.3": ""
        => "() : unit,  true, false : bool,  #\"c\" : char,  \"s\" : string,  '01…' : bits(its length)";
    pub NUMBER "l3/type-number" "§1.3":
        "τ is bits(n), nat, int or bool list, as any letter after the 0 says,  k < 2ⁿ if τ is bits(n)"
        => "k : τ";
}

notes! { Erratum:
    RADIX "l3/erratum-bit-string-radix" "Appendix B": "the digits directly after 0s are binary";
}

pub struct TypedLiteral {
    pub ty: Term,
    pub value: Later<checked::Literal>,
}

impl Scope {
    pub(super) fn number(&self, number: &Number) -> Result<Integer, Stop> {
        self.number_in(number, number.radix())
    }

    pub(super) fn number_in(&self, number: &Number, radix: u32) -> Result<Integer, Stop> {
        let within = |bits: usize| {
            self.limits.check(Limit::IntegerBits, bits).map_err(|stop| stop.at(number.span))
        };
        within(number.digits().trim_start_matches('0').len())?;
        let value = number.value_in(radix).expect("the parser admits only digits of the radix");
        within(value.significant_bits() as usize)?;
        Ok(value)
    }
}

impl Inference<'_> {
    pub fn literal(&mut self, literal: &Literal) -> Derived<TypedLiteral> {
        let (ty, value) = match literal {
            Literal::Unit => (Type::Unit, checked::Literal::Unit),
            Literal::Bool(truth) => (Type::Bool, checked::Literal::Bool(*truth)),
            Literal::Char(byte) => (Type::Char, checked::Literal::Char(*byte)),
            Literal::String(bytes) => (Type::string(), checked::Literal::String(bytes.clone())),
            Literal::Number(number) => return self.number(number),
        };
        self.fixed_literal(&ty, value)
    }

    fn fixed_literal(&mut self, ty: &Type, value: checked::Literal) -> Derived<TypedLiteral> {
        LITERAL.gives(TypedLiteral { ty: self.term_of(ty), value: Box::new(|_| Ok(value)) })
    }

    pub fn quoted(&mut self, digits: &Number) -> Derived<TypedLiteral> {
        let width = self.scope.fixed_width(digits.digits().len() as u64, digits.span)?;
        let value = self.scope.number_in(digits, 2)?;
        self.fixed_literal(&Type::Bits(width), checked::Literal::Number(value))
    }

    pub fn number(&mut self, number: &Number) -> Derived<TypedLiteral> {
        let ty = self.terms.of_kinds(match number.sort() {
            None => Kinds::NUMERIC,
            Some(Sort::Word) => Kinds::BITS,
            Some(Sort::Nat) => Kinds::NAT,
            Some(Sort::Int) => Kinds::INT,
            Some(Sort::BitString) => Kinds::BIT_STRING,
        });
        if number.sort() == Some(Sort::BitString) && number.marked_radix().is_none() {
            self.log.apply(&RADIX, number.span);
        }
        let (value, number) = (self.scope.number(number)?, number.clone());
        let value = move |cx: &mut Inference| match cx.solved(ty, number.span)?.ty {
            Type::Bits(width) => {
                cx.fitting(value, width, number.span).map(checked::Literal::Number)
            }
            Type::List(_) => Ok(checked::Literal::BitString(bit_string(&number, &value))),
            _ => Ok(checked::Literal::Number(value)),
        };
        NUMBER.gives(TypedLiteral { ty, value: Box::new(value) })
    }

    /// Requires a value to fit a width, or some width that a variable may have.
    pub fn fitting(&self, value: Integer, width: Width, span: Span) -> Result<Integer, Stop> {
        let (needed, most) = (value.significant_bits(), self.allowed(width).most());
        if u64::from(needed) > most {
            let message = format!("this number needs {needed} bits, and its type has {most}");
            return Err(NUMBER.premise("k < 2").rejects(span, message));
        }
        Ok(value)
    }
}

/// Leading zeros count in binary and hexadecimal, and not in decimal.
fn bit_string(number: &Number, value: &Integer) -> Vec<bool> {
    let length = match number.radix() {
        10 => value.significant_bits().max(1),
        radix => number.digits().len() as u32 * radix.ilog2(),
    };
    (0..length).rev().map(|bit| value.get_bit(bit)).collect()
}
