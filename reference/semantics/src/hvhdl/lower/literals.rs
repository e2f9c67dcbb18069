//! Numbers, and the characters and strings that stand for Booleans.

use lockstep_syntax::Span;
use lockstep_syntax::hvhdl::checked::{Direction, Expr, ExprKind, Spelling};
use lockstep_syntax::hvhdl::{NATMAX, outside};

use super::expressions::{Typed, integer};
use super::types::{Base, Subtype};
use super::{Lowered, Lowering, SYNTAX};
use crate::hvhdl::dynamics::expressions::NAT;
use crate::hvhdl::statics::expressions::WT_EXPR;

pub(super) fn natural(value: i64, span: Span) -> Expr {
    Expr { kind: ExprKind::Natural(value), span }
}

impl Lowering<'_> {
    pub(super) fn number(&self, written: &str, span: Span) -> Lowered<Typed> {
        let text = written.replace('_', "").to_ascii_lowercase();
        let (radix, digits, exponent) = match text.split('#').collect::<Vec<_>>()[..] {
            [radix, digits, exponent] => {
                (radix.parse().unwrap_or(0), digits, exponent.trim_start_matches('e'))
            }
            _ => text
                .split_once('e')
                .map_or((10, &text[..], ""), |(digits, power)| (10, digits, power)),
        };
        let is_number =
            (2..=16).contains(&radix) && digits.chars().all(|digit| digit.is_digit(radix));
        if !is_number || digits.is_empty() {
            return Err(SYNTAX.rejects(span, format!("`{written}` is not a number")));
        }
        let value = || {
            let power = if exponent.is_empty() { 0 } else { exponent.parse().ok()? };
            match i64::from_str_radix(digits, radix).ok()? {
                0 => Some(0),
                digits => digits.checked_mul(i64::from(radix).checked_pow(power)?),
            }
        };
        match value().filter(|&value| value <= NATMAX) {
            Some(value) => Ok(integer(natural(value, span))),
            None => Err(NAT
                .premise("NATMAX")
                .rejects(span, format!("`{written}` is greater than NATMAX, {NATMAX}"))),
        }
    }

    pub(super) fn character(
        &self,
        character: char,
        hint: Option<&Subtype>,
        span: Span,
    ) -> Lowered<Typed> {
        let spelling = match hint.map(|hint| &hint.base) {
            Some(Base::Truth(Spelling::Bit)) => Spelling::Bit,
            _ => Spelling::StdLogic,
        };
        Ok(Typed { expr: bit(character, span)?, subtype: Subtype::truth(spelling) })
    }

    pub(super) fn string(&self, text: &str, hint: Option<&Subtype>, span: Span) -> Lowered<Typed> {
        let holds_bits = |hint: &&Subtype| {
            hint.base.as_array().is_some()
                && hint.base.spelling().is_some_and(|it| it != Spelling::Boolean)
        };
        let subtype = hint.filter(holds_bits).unwrap_or(self.standard.vector(Spelling::StdLogic));
        let elements: Vec<_> =
            text.chars().map(|character| bit(character, span)).collect::<Lowered<_>>()?;
        if elements.is_empty() {
            return Err(WT_EXPR.rejects(span, "an array has at least one element"));
        }
        Ok(positional(elements, subtype, span))
    }

    pub(super) fn bit_string(
        &self,
        written: &str,
        hint: Option<&Subtype>,
        span: Span,
    ) -> Lowered<Typed> {
        let (base, digits) = written
            .trim_end_matches('"')
            .split_once('"')
            .unwrap_or((written.trim_end_matches('"'), ""));
        let width = match base {
            "b" | "B" => 1,
            "o" | "O" => 3,
            "x" | "X" => 4,
            _ => return Err(outside(span, "a bit string of VHDL-2008")),
        };
        let mut bits = String::new();
        for digit in digits.chars().filter(|&digit| digit != '_') {
            match digit.to_digit(1 << width) {
                Some(value) => bits += &format!("{value:0width$b}"),
                None if digit.is_ascii_hexdigit() => {
                    return Err(
                        SYNTAX.rejects(span, format!("`{digit}` is not a digit in this base"))
                    );
                }
                None => bits.push(digit),
            }
        }
        self.string(&bits, hint, span)
    }
}

fn bit(character: char, span: Span) -> Lowered<Expr> {
    match character {
        '0' | '1' => Ok(Expr { kind: ExprKind::Boolean(character == '1'), span }),
        'U' | 'X' | 'Z' | 'W' | 'L' | 'H' | '-' => {
            Err(outside(span, &format!("the value `'{character}'`")))
        }
        _ => Err(WT_EXPR.rejects(span, format!("expected `'0'` or `'1'`, found `'{character}'`"))),
    }
}

/// The array that has these elements from left to right.
pub(super) fn positional(mut elements: Vec<Expr>, subtype: &Subtype, span: Span) -> Typed {
    if subtype.direction == Direction::Downto {
        elements.reverse();
    }
    Typed {
        expr: Expr { kind: ExprKind::Aggregate(elements), span },
        subtype: subtype.unconstrained(),
    }
}
