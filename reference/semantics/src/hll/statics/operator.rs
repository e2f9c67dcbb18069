//! Typing the predefined combinatorial operators (§7.2.1).

use lockstep_syntax::Stop;
use lockstep_syntax::hll::checked::{Expr, ExprKind};
use lockstep_syntax::hll::operator::{Binary, Population, Signedness, Unary};
use lockstep_syntax::hll::precedence::Level;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::hll::{codes, tree};

use super::access::placeholder;
use super::judgment::{Checker, Flagged, Typed};
use super::relations::compatible;
use super::types::{Shape, indexes};
use crate::derivation::Conclusion;
use crate::{Derived, notes, rules};

rules! { Static:
    BOOL_BINOP "hll/bool-binop" "(bool binop)" ["HLL-7"]:
        "e : bool @ b,  e' : bool @ b',  ∘ is one of # & #! -> <->" => "e ∘ e' : bool @ min(b, b')";
    INT_BINOP "hll/int-binop" "(int binop)" ["HLL-7"]:
        "e : int @ b,  e' : int @ b',  ∘ is one of + - * % ^ / /> /<" => "e ∘ e' : int @ min(b, b')";
    INT_SHIFT "hll/int-shift" "(int shift)" ["HLL-7"]:
        "e : int @ b,  e' : int @ b',  b' ≥ 1,  ∘ is << or >>" => "e ∘ e' : int @ min(b, b')";
    INT_BITWISE "hll/int-bitwise" "(int bitwise)" ["HLL-7"]:
        "e : int @ b,  e' : int @ b',  op is $and, $or or $xor" => "op(e, e') : int @ min(b, b')";
    EQUALITY "hll/equality-relational-binop" "(equality relational binop)" ["HLL-7"]:
        "e : τ @ b,  e' : τ @ b',  τ is of finite domain,  ∘ is = or !="
        => "e ∘ e' : bool @ min(b, b')";
    ORDER "hll/order-relational-binop" "(order relational binop)" ["HLL-7"]:
        "e : int @ b,  e' : int @ b',  ∘ is one of < <= > >=" => "e ∘ e' : bool @ min(b, b')";
    BOOL_NEGATION "hll/bool-negation" "(bool negation)" ["HLL-7"]: "e : bool @ b" => "~e : bool @ b";
    INT_BITWISE_NEGATION "hll/int-bitwise-negation" "(int bitwise negation)" ["HLL-7"]:
        "e : int @ b" => "$not(e) : int @ b";
    INT_NEGATION "hll/int-negation" "(int negation)" ["HLL-7"]: "e : int @ b" => "-e : int @ b";
    MIN_MAX "hll/min-max" "(min-max)" ["HLL-7"]:
        "e : int @ b,  e' : int @ b',  op is $min or $max" => "op(e, e') : int @ min(b, b')";
    ABS "hll/abs" "(abs)" ["HLL-7"]: "e : int @ b" => "$abs(e) : int @ b";
    CAST "hll/cast" "(cast)" ["HLL-7"]:
        "e : int,  τ is int signed n or int unsigned n" => "cast<τ>(e) : int @ 0";
    BIN2 "hll/bin2" "(bin2)" ["HLL-7"]:
        "e : bool^(n),  p : int @ 2,  0 ≤ p ≤ n,  op is bin2u or bin2s" => "op(e, p) : int @ 0";
    pub TO_BIN "hll/2bin" "(2bin)" ["HLL-7"]:
        "e : int,  n : int @ 2,  n ≥ 0,  op is u2bin or s2bin" => "op(e, n) : bool^(n) @ 0";
    POPULATION_COUNT "hll/population-count" "(population count)" ["HLL-7"]:
        "each ei : bool,  n : int @ 1" => "population_count_…(e1, …, ek, n) : bool @ 0";
}

notes! { Erratum:
    CAST_TARGET "hll/erratum-cast-target" "(cast), §16.16":
        "a cast to an integer type that is neither signed nor unsigned is rejected";
}

impl<'p> Checker<'p> {
    pub fn unary(&mut self, operator: Unary, operand: &'p tree::Expr) -> Derived<Typed> {
        let (rule, ty, role) = match operator {
            Unary::Not => (&BOOL_NEGATION, Type::Bool, "the operand of `~`"),
            Unary::Negate => (&INT_NEGATION, Type::INT, "the operand of `-`"),
            Unary::Abs => (&ABS, Type::INT, "the operand of `$abs`"),
            Unary::BitNot => (&INT_BITWISE_NEGATION, Type::INT, "the operand of `$not`"),
        };
        let Flagged { expr, flag } = self.operand(operand, &ty, rule.premise("e : "), role)?;
        rule.gives(Typed { kind: ExprKind::Unary(operator, expr.into()), ty, flag })
    }

    /// One rule applies for each operator. The caller concludes the last of them.
    pub fn chain(
        &mut self,
        first: &'p tree::Expr,
        links: &'p [(Binary, tree::Expr)],
    ) -> Derived<Typed> {
        if links[0].0.level().is_right_associative() {
            return self.right_chain(first, links);
        }
        let premises = self.recorder.begin();
        let Flagged { expr: first, mut flag } = self.expr(first)?;
        let mut checked = Vec::with_capacity(links.len());
        // The operators so far as one operand.
        let mut so_far: Option<Conclusion<Expr>> = None;
        for (operator, right) in links {
            let left = so_far.map(|left| {
                self.recorder.conclude(premises, left.value.span, left, |e| e.ty.to_string())
            });
            let right = self.expr(right)?;
            let Conclusion { rule, value: ty } =
                self.binary(*operator, left.as_ref().unwrap_or(&first), &right)?;
            let span = first.span.to(right.expr.span);
            so_far = Some(Conclusion { rule, value: placeholder(ty, span) });
            flag = flag.min(right.flag);
            checked.push((*operator, right.expr));
        }
        let last = so_far.expect("a chain has an operator");
        let kind = ExprKind::LeftChain(first.into(), checked);
        last.rule.gives(Typed { kind, ty: last.value.ty, flag })
    }

    /// `a -> b -> c` is `a -> (b -> c)`, so its judgments are made from the right.
    fn right_chain(
        &mut self,
        first: &'p tree::Expr,
        links: &'p [(Binary, tree::Expr)],
    ) -> Derived<Typed> {
        let (operator, mut operands) = (links[0].0, Vec::with_capacity(links.len() + 1));
        for operand in [first].into_iter().chain(links.iter().map(|(_, operand)| operand)) {
            operands.push((self.recorder.begin(), self.expr(operand)?));
        }
        let mut flag = operands[links.len()].1.flag;
        // The operators so far as one operand.
        let mut so_far: Option<Conclusion<Expr>> = None;
        for ((_, left), (premises, next)) in operands.iter().zip(&operands[1..]).rev() {
            let rest = so_far.map(|rest| Flagged {
                expr: self
                    .recorder
                    .conclude(*premises, rest.value.span, rest, |e| e.ty.to_string()),
                flag,
            });
            let right = rest.as_ref().unwrap_or(next);
            let Conclusion { rule, value: ty } = self.binary(operator, &left.expr, right)?;
            let span = left.expr.span.to(right.expr.span);
            so_far = Some(Conclusion { rule, value: placeholder(ty, span) });
            flag = flag.min(left.flag);
        }
        let last = so_far.expect("a chain has an operator");
        let operands = operands.into_iter().map(|(_, operand)| operand.expr).collect();
        let kind = ExprKind::RightChain(operator, operands);
        last.rule.gives(Typed { kind, ty: last.value.ty, flag })
    }

    fn binary(&mut self, operator: Binary, left: &Expr, right: &Flagged) -> Derived<Type> {
        use Binary::*;
        let (rule, operands) = match operator {
            Equal | NotEqual => return self.equality(left, &right.expr),
            Equivalent | Xor | Implies | Or | And => (&BOOL_BINOP, Type::Bool),
            Less | LessOrEqual | Greater | GreaterOrEqual => (&ORDER, Type::INT),
            ShiftLeft | ShiftRight => (&INT_SHIFT, Type::INT),
            Add | Subtract | Multiply | Power => (&INT_BINOP, Type::INT),
            Divide | FloorDivide | CeilingDivide | Remainder => (&INT_BINOP, Type::INT),
            Min | Max => (&MIN_MAX, Type::INT),
            BitAnd | BitOr | BitXor => (&INT_BITWISE, Type::INT),
        };
        let role = ["an operand of `", operator.token().spelling(), "`"].concat();
        self.require(left, &operands, rule.premise("e : "), &role)?;
        self.require(&right.expr, &operands, rule.premise("e' : "), &role)?;
        if matches!(operator, ShiftLeft | ShiftRight) {
            self.require_static_operand(right, rule.premise("b' ≥ 1"), "the amount of a shift")?;
        }
        rule.gives(result_type(operator))
    }

    fn equality(&mut self, left: &Expr, right: &Expr) -> Derived<Type> {
        let ty = self.join(
            &left.ty,
            right,
            EQUALITY.premise("e' : τ"),
            "the right side of this comparison",
        )?;
        self.require_finite(&ty, left.span, EQUALITY.premise("finite"), "what is compared")?;
        EQUALITY.gives(Type::Bool)
    }

    pub fn cast(&mut self, target: &'p tree::Type, operand: &'p tree::Expr) -> Derived<Typed> {
        let meaning = self.denotation(target)?;
        let default = self.default_word.filter(|_| meaning.ty == Type::INT);
        let Some(word) = meaning.word.or(default) else {
            if let Type::Int(_) = meaning.ty {
                self.recorder.apply(&CAST_TARGET, target.span);
            }
            let expected = "`int signed n` or `int unsigned n` to cast to";
            return Err(CAST
                .premise("τ is int")
                .rejects(target.span, format!("expected {expected}, found `{}`", meaning.ty)));
        };
        let operand = self
            .operand(operand, &Type::INT, CAST.premise("e : int"), "the operand of a cast")?
            .expr;
        let kind = ExprKind::Cast(word.signedness, word.bits, operand.into());
        CAST.gives(Typed::varying(kind, word.range()))
    }

    pub fn bits_to_integer(
        &mut self,
        signedness: Signedness,
        bits: &'p tree::Expr,
        n: &'p tree::Expr,
    ) -> Derived<Typed> {
        let bits = self.expr(bits)?.expr;
        let size = match &bits.ty {
            Type::Array(array)
                if array.domains.len() == 1 && compatible(&array.element, &Type::Bool) =>
            {
                codes::cardinal(&array.domains[0]).expect("a dimension is sized")
            }
            _ => {
                return Err(self.mismatch(
                    &bits,
                    "`bool^(n)`",
                    BIN2.premise("e : bool"),
                    "the bits of an integer",
                ));
            }
        };
        let count = self.bit_count(n, 0, &BIN2)?;
        if size < count {
            return Err(BIN2
                .premise("p ≤ n")
                .rejects(n.span, format!("the array has {size} bits, not {count}")));
        }
        BIN2.gives(Typed::varying(ExprKind::FromBits(signedness, count, bits.into()), Type::INT))
    }

    pub fn integer_to_bits(
        &mut self,
        operand: &'p tree::Expr,
        n: &'p tree::Expr,
    ) -> Derived<Typed> {
        let operand = self
            .operand(operand, &Type::INT, TO_BIN.premise("e : int"), "what is turned into bits")?
            .expr;
        let count = self.bit_count(n, 0, &TO_BIN)?;
        let ty = Shape::Array(vec![indexes(count)]).of(Type::Bool);
        TO_BIN.gives(Typed::varying(ExprKind::ToBits(count, operand.into()), ty))
    }

    pub fn population_count(
        &mut self,
        comparison: Population,
        counted: &'p [tree::Expr],
        count: &'p tree::Expr,
    ) -> Derived<Typed> {
        let rule = &POPULATION_COUNT;
        let counted = counted
            .iter()
            .map(|e| self.operand(e, &Type::Bool, rule.premise("each ei"), "what is counted"));
        let counted = counted.map(|e| Ok(e?.expr)).collect::<Result<_, Stop>>()?;
        let role = "the last operand of a population count";
        let count = self.operand(count, &Type::INT, rule.premise("n : int"), role)?;
        self.require_static_operand(&count, rule.premise("n : int"), role)?;
        let kind = ExprKind::Population(comparison, counted, count.expr.into());
        rule.gives(Typed::varying(kind, Type::Bool))
    }
}

/// The type that a binary operator gives, whatever its operands.
pub fn result_type(operator: Binary) -> Type {
    if operator.level() <= Level::Comparison { Type::Bool } else { Type::INT }
}
