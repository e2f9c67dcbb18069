//! The operations whose types relate widths (§A.5, §A.6).
//!
//! §A.5 makes these undefined at the wrong widths, and has the checker fail when that is obvious.
//! It is obvious here when it follows from fixed widths, constraints and constant operands.

use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::tree::{Expr, ExprKind, Literal};
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{Limit, Limits, Span, Stop};

use super::expressions::{Typed, operation};
use super::inference::Inference;
use super::solution::Round;
use super::terms::{Form, Kinds, Term};
use crate::l3::dynamics::closed_nat;
use crate::{Derived, Premise, Recorder, Rule, rules};

rules! { Static:
    pub BIT "l3/type-bit" "§A.5, §A.6": "x : bits(n) or bool list,  i : nat,  i < n if i is constant"
        => "x<i> : bool";
    pub BIT_FIELD "l3/type-bit-field" "§A.5, §A.6":
        "x : bits(m),  h, l : nat,  l ≤ h < m and n = h + 1 − l, as far as h and l are constant"
        => "x<h:l> : bits(n), or bool list if x is";
    CONCATENATE "l3/type-concatenate" "§A.5, §A.9": "a : bits(m),  b : bits(n), or both are τ list"
        => "a : b  has type bits(m + n), or τ list";
    REPLICATE "l3/type-replicate" "§A.5, §A.6": "x : bits(m),  k : nat,  n = m × k if k is constant"
        => "x ^ k : bits(n), or bool list if x is";
    SHIFT "l3/type-shift" "§A.5, §A.6":
        "x : bits(n) and k : nat or bits(n); or x : bool list and k : nat, for << >>+ #>>"
        => "x << k  has the type of x";
    pub EXTEND "l3/type-extend" "§A.5": "x : bits(m),  m ≤ n"
        => "ZeroExtend (x), SignExtend (x) : bits(n)";
}

/// Stands for any larger constant. No width comes near it, and one more does not overflow.
const HUGE: u64 = u64::MAX - 1;

/// A closed index is checked again by itself, so indices within indices need a bound.
const MOST_EVALUATING: usize = 2;

/// Every closed index is evaluated, so one that never ends must cost little. A run's own limits do
/// not apply, since they must not change any type.
const INDEX_WORK: u64 = 20_000;

/// A bit position or a count, with its value if that is constant.
pub struct Index {
    pub draft: Typed,
    value: Option<u64>,
}

impl Inference<'_> {
    fn index(&mut self, index: &Expr, rule: &Rule, what: &str) -> Result<Index, Stop> {
        let mentions = self.mentions;
        let draft = self.check_at(index, Form::Nat, rule.premise(": nat"), what)?;
        let value = match &*index.kind {
            ExprKind::Literal(Literal::Number(number)) => Some(self.scope.number(number)?),
            _ if self.mentions == mentions && self.evaluating < MOST_EVALUATING => {
                let mut unrecorded = Recorder::default();
                let mut alone = Inference::new(self.scope, &[], &mut unrecorded);
                alone.evaluating = self.evaluating + 1;
                let closed = alone.phrase(index, Some(&Type::Nat));
                let limits = Limits::default()
                    .with(Limit::Fuel, INDEX_WORK)
                    .with(Limit::Recursion, INDEX_WORK);
                closed.ok().and_then(|function| closed_nat(&self.scope.program, &function, &limits))
            }
            _ => None,
        };
        Ok(Index { draft, value: value.map(|value| value.to_u64().unwrap_or(HUGE).min(HUGE)) })
    }

    /// Requires a bit-vector or a bit-string.
    fn bit_sequence(&mut self, ty: Term, span: Span, rule: &Rule) -> Result<(), Stop> {
        let expected = self.overloaded(Kinds::BITS | Kinds::BIT_STRING);
        self.expect(expected, ty, span, rule.premise("x : bits"), "the operand")
    }

    /// Rejects a constant position that no width of the type has.
    fn check_position(
        &mut self,
        ty: Term,
        position: u64,
        span: Span,
        rule: &Rule,
    ) -> Result<(), Stop> {
        match self.widths_of(ty) {
            Some(widths) if widths.lacks_bit(position) => {
                let message =
                    format!("the highest bit of {} is {}", self.show(ty), widths.most() - 1);
                Err(rule.premise("constant").rejects(span, message))
            }
            _ => Ok(()),
        }
    }

    fn require_position(
        &mut self,
        ty: Term,
        index: &Index,
        rule: &'static Rule,
    ) -> Result<(), Stop> {
        let (Some(position), span) = (index.value, index.draft.span) else { return Ok(()) };
        self.in_round(Round::Checks, move |cx| cx.check_position(ty, position, span, rule));
        self.check_position(ty, position, span, rule)
    }

    pub fn bit(&mut self, whole: &Expr, index: &Expr) -> Derived<Typed> {
        let whole = self.infer(whole)?;
        let index = self.bit_position(whole.ty, whole.span, index)?;
        BIT.gives(operation(Primitive::Bit, vec![whole, index], self.terms.make(Form::Bool)))
    }

    pub fn bit_position(&mut self, whole: Term, span: Span, index: &Expr) -> Result<Typed, Stop> {
        let index = self.index(index, &BIT, "the position")?;
        self.bit_sequence(whole, span, &BIT)?;
        self.require_position(whole, &index, &BIT)?;
        Ok(index.draft)
    }

    pub fn bit_field(
        &mut self,
        whole: &Expr,
        high: &Expr,
        low: &Expr,
        span: Span,
    ) -> Derived<Typed> {
        let whole = self.infer(whole)?;
        let (ty, [high, low]) = self.bit_range(whole.ty, high, low, span)?;
        BIT_FIELD.gives(operation(Primitive::BitField, vec![whole, high, low], ty))
    }

    /// The type of `whole<high:low>`, and the two positions.
    pub fn bit_range(
        &mut self,
        whole: Term,
        high: &Expr,
        low: &Expr,
        span: Span,
    ) -> Result<(Term, [Typed; 2]), Stop> {
        let high = self.index(high, &BIT_FIELD, "the high position")?;
        let low = self.index(low, &BIT_FIELD, "the low position")?;
        self.bit_sequence(whole, span, &BIT_FIELD)?;
        self.require_position(whole, &high, &BIT_FIELD)?;
        self.require_position(whole, &low, &BIT_FIELD)?;
        let (top, bottom) = (high.value, low.value);
        if top.zip(bottom).is_some_and(|(top, bottom)| top < bottom) {
            return Err(BIT_FIELD
                .premise("l ≤ h")
                .rejects(span, "the high position is below the low one"));
        }
        let ty = self.terms.of_kinds(Kinds::BITS | Kinds::BIT_STRING);
        self.same_kind([whole, ty], span, &BIT_FIELD, move |cx, [_, width]| {
            match top.zip(bottom) {
                Some((top, bottom)) => {
                    cx.equate(width, top + 1 - bottom, span, BIT_FIELD.premise("n = h + 1"))
                }
                None => Ok(()),
            }
        })?;
        self.in_round(Round::Checks, move |cx| match cx.widths_of(whole).zip(cx.widths_of(ty)) {
            Some((from, to)) if to.least() > from.most().min(top.map_or(HUGE, |top| top + 1)) => {
                let message = format!("this range of {} cannot be {}", cx.show(whole), cx.show(ty));
                Err(BIT_FIELD.premise("l ≤ h").rejects(span, message))
            }
            _ => Ok(()),
        });
        Ok((ty, [high.draft, low.draft]))
    }

    pub fn concatenation(&mut self, left: Typed, right: Typed, span: Span) -> Derived<Typed> {
        for operand in [&left, &right] {
            let expected = self.overloaded(Kinds::BITS | Kinds::LIST);
            self.expect(
                expected,
                operand.ty,
                operand.span,
                CONCATENATE.some_premise(),
                "an operand of `:`",
            )?;
        }
        let ty = self.terms.of_kinds(Kinds::BITS | Kinds::LIST);
        self.same_kind([left.ty, right.ty, ty], span, &CONCATENATE, move |cx, widths| {
            cx.sum(widths, span, CONCATENATE.some_premise())
        })?;
        CONCATENATE.gives(operation(Primitive::Concatenate, vec![left, right], ty))
    }

    /// Requires that the first two widths add up to the third. Any two that are fixed give the other.
    pub fn sum(&mut self, widths: [Term; 3], span: Span, premise: Premise) -> Result<(), Stop> {
        self.premise(&widths, move |cx| {
            let [left, right, total] = widths;
            let (unknown, part, whole) = match widths.map(|width| cx.fixed_bits(width)) {
                [Some(a), Some(b), _] => {
                    return cx.equate(total, a + b, span, premise).map(|()| true);
                }
                [Some(part), _, Some(whole)] => (right, part, whole),
                [_, Some(part), Some(whole)] => (left, part, whole),
                _ => return Ok(false),
            };
            if part >= whole {
                let message =
                    format!("a part of {part} bits leaves no room for the rest of {whole}");
                return Err(premise.rejects(span, message));
            }
            cx.equate(unknown, whole - part, span, premise).map(|()| true)
        })
    }

    pub fn replication(&mut self, operand: &Expr, count: &Expr, span: Span) -> Derived<Typed> {
        let operand = self.infer(operand)?;
        let count = self.index(count, &REPLICATE, "the count")?;
        self.bit_sequence(operand.ty, operand.span, &REPLICATE)?;
        let (ty, constant) = (self.terms.of_kinds(Kinds::BITS | Kinds::BIT_STRING), count.value);
        self.same_kind([operand.ty, ty], span, &REPLICATE, move |cx, widths| match constant {
            Some(count) => cx.multiple(widths, count, span),
            None => Ok(()),
        })?;
        REPLICATE.gives(operation(Primitive::Replicate, vec![operand, count.draft], ty))
    }

    /// Requires that the second width is `count` times the first.
    fn multiple(&mut self, [part, total]: [Term; 2], count: u64, span: Span) -> Result<(), Stop> {
        match count {
            0 => return Err(REPLICATE.rejects(span, "no copies at all make no bit-vector")),
            1 => return self.expect(total, part, span, REPLICATE.premise("m × k"), "the width"),
            _ => {}
        }
        let impossible = move |cx: &mut Inference| {
            let (part, total) = (cx.show(part), cx.show(total));
            REPLICATE
                .premise("m × k")
                .rejects(span, format!("{count} copies of bits({part}) are not bits({total})"))
        };
        self.in_round(Round::Checks, move |cx| match cx.terms.are_equal(part, total) {
            true => Err(impossible(cx)),
            false => Ok(()),
        });
        self.premise(&[part, total], move |cx| {
            match (cx.fixed_bits(part), cx.fixed_bits(total)) {
                (Some(bits), _) => {
                    cx.equate(total, bits.saturating_mul(count), span, REPLICATE.premise("m × k"))?
                }
                (_, Some(bits)) if bits % count != 0 => return Err(impossible(cx)),
                (_, Some(bits)) => {
                    cx.equate(part, bits / count, span, REPLICATE.premise("m × k"))?
                }
                (None, None) => return Ok(false),
            }
            Ok(true)
        })
    }

    pub fn shift(&mut self, primitive: Primitive, value: Typed, amount: Typed) -> Derived<Typed> {
        let shifted = self.overloaded(match primitive {
            Primitive::ShiftRightSigned | Primitive::RotateLeft => Kinds::BITS,
            _ => Kinds::BITS | Kinds::BIT_STRING,
        });
        self.expect(shifted, value.ty, value.span, SHIFT.premise("x : bits"), "what is shifted")?;
        let (by, span) = (self.terms.of_kinds(Kinds::BITS | Kinds::NAT), amount.span);
        self.expect(by, amount.ty, span, SHIFT.premise("k : nat"), "the amount")?;
        self.prefer(by, Kinds::NAT);
        self.premise(&[by], move |cx| match cx.terms.form(by) {
            Form::Unknown(_) => Ok(false),
            Form::Nat => Ok(true),
            _ => cx
                .expect(shifted, by, span, SHIFT.premise("k : nat"), "an amount that is no nat")
                .map(|()| true),
        })?;
        SHIFT.gives(operation(primitive, vec![value, amount], shifted))
    }

    pub fn extension(&mut self, operand: Term, result: Term, span: Span) {
        self.in_round(Round::Checks, move |cx| {
            match cx.widths_of(operand).zip(cx.widths_of(result)) {
                Some((from, to)) if from.least() > to.most() => {
                    let message =
                        format!("{} cannot be extended to {}", cx.show(operand), cx.show(result));
                    Err(EXTEND.premise("m ≤ n").rejects(span, message))
                }
                _ => Ok(()),
            }
        });
    }

    /// Requires that some types are all one list type, or else all bit-vectors, whose widths are
    /// then given to `relate`.
    fn same_kind<const N: usize>(
        &mut self,
        types: [Term; N],
        span: Span,
        rule: &'static Rule,
        relate: impl Fn(&mut Inference, [Term; N]) -> Result<(), Stop> + 'static,
    ) -> Result<(), Stop> {
        self.premise(&types, move |cx| {
            let is_known = |ty: &Term| !matches!(cx.terms.form(*ty), Form::Unknown(_));
            let Some(known) = types.into_iter().find(is_known) else { return Ok(false) };
            let is_list = matches!(cx.terms.form(known), Form::List(_));
            let widths = types.map(|_| cx.terms.unknown());
            for (ty, width) in types.into_iter().zip(widths) {
                let expected = if is_list { known } else { cx.terms.make(Form::Bits(width)) };
                cx.expect(expected, ty, span, rule.some_premise(), "the operands and the result")?;
            }
            if !is_list {
                relate(cx, widths)?;
            }
            Ok(true)
        })
    }

    fn fixed_bits(&mut self, width: Term) -> Option<u64> {
        match self.known_width(width)? {
            Width::Fixed(bits) => Some(bits.into()),
            Width::Variable(_) => None,
        }
    }

    /// Requires that a width is this many bits.
    fn equate(&mut self, width: Term, bits: u64, span: Span, premise: Premise) -> Result<(), Stop> {
        if self.known_width(width).is_some() && self.fixed_bits(width) != Some(bits) {
            let message = format!("the width: expected {}, found {bits}", self.show(width));
            return Err(premise.rejects(span, message));
        }
        let fixed = self.terms.make(Form::Width(self.scope.fixed_width(bits, span)?));
        self.expect(width, fixed, span, premise, "the width")
    }
}
