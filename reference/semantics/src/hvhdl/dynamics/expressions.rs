//! Expressions (§1.6.9).

use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::hvhdl::checked::{
    Class, Connective, Expr, ExprKind, Fill, Name, Operator, Range,
};
use lockstep_syntax::{FailureKind, Span, Stop};

use crate::hvhdl::context::{Context, both};
use crate::hvhdl::differences::legality;
use crate::hvhdl::domains::{Binding, Scope, Type, Value, Variables};
use crate::{Derived, Rule};

crate::rules! { Dynamic:
    pub NAT "hvhdl/nat" "Nat, §1.6.9": "n ≤ NATMAX" => "n ⇓ n";
    FALSE "hvhdl/false" "False, §1.6.9": "" => "false ⇓ false";
    TRUE "hvhdl/true" "True, §1.6.9": "" => "true ⇓ true";
    AGGREG "hvhdl/aggreg" "Aggreg, §1.6.9": "each eᵢ ⇓ vᵢ" => "(e₁, …, eₖ) ⇓ (v₁, …, vₖ)";
    pub SIG "hvhdl/sig" "Sig, §1.6.9": "s ∈ Sigs(Δ) ∪ Ins(Δ)" => "s ⇓ σ(s)";
    VAR "hvhdl/var" "Var, §1.6.9": "Λ(x) = (T, v)" => "x ⇓ v";
    GEN "hvhdl/gen" "Gen, §1.6.9": "Δ(g) = (T, v), for a generic or a constant" => "g ⇓ v";
    IDX_SIG "hvhdl/idx-sig" "IdxSig, §1.6.9":
        "Δ(s) = array(T, n, m),  e ⇓ i,  n ≤ i ≤ m" => "s(e) ⇓ element i − n of σ(s)";
    IDX_VAR "hvhdl/idx-var" "IdxVar, §1.6.9":
        "Λ(x) = (array(T, n, m), v),  e ⇓ i,  n ≤ i ≤ m" => "x(e) ⇓ element i − n of v";
    NAT_ADD "hvhdl/nat-add" "NatAdd, §1.6.9": "e ⇓ v,  e′ ⇓ v′,  |v + v′| ≤ NATMAX" => "e + e′ ⇓ v + v′";
    NAT_SUB "hvhdl/nat-sub" "NatSub, §1.6.9": "e ⇓ v,  e′ ⇓ v′,  |v − v′| ≤ NATMAX" => "e - e′ ⇓ v − v′";
    ORD_OP "hvhdl/ord-op" "OrdOp, §1.6.9": "e ⇓ v,  e′ ⇓ v′,  op is <, ≤, > or ≥" => "e op e′ ⇓ v op v′";
    BOOL_BINOP "hvhdl/bool-binop" "BoolBinOp, §1.6.9":
        "e ⇓ v,  e′ ⇓ v′,  op is a logical operator" => "e op e′ ⇓ v op v′, element by element on arrays";
    NOT_OP "hvhdl/not-op" "NotOp, §1.6.9": "e ⇓ v" => "not e ⇓ ¬v, element by element on an array";
    EQ_OP "hvhdl/eq-op" "EqOp, §1.6.9": "e ⇓ v,  e′ ⇓ v′" => "e = e′ ⇓ eq(v, v′)";
    DIFF_OP "hvhdl/diff-op" "DiffOp, §1.6.9": "e = e′ ⇓ b" => "e ≠ e′ ⇓ ¬b";
    PARENTH "hvhdl/parenth" "Parenth, §1.6.9": "e ⇓ v" => "(e) ⇓ v";
    IDX_CONST "hvhdl/idx-const" "§1.6.9, extended":
        "Δ(c) = (array(T, n, m), v),  e ⇓ i,  n ≤ i ≤ m" => "c(e) ⇓ element i − n of v";
    FILL "hvhdl/fill" "§1.6.9, extended":
        "each eᵢ ⇓ vᵢ,  e ⇓ v" => "(r₁ => e₁, …, others => e) ⇓ the array with vᵢ at the indexes rᵢ, and v elsewhere";
    REVERSE "hvhdl/reverse" "§1.6.9, extended":
        "e ⇓ (v₁, …, vₖ)" => "e, as an array of the other direction, ⇓ (vₖ, …, v₁)";
    CONVERT "hvhdl/convert" "§1.6.9, extended": "e ⇓ v,  n ≤ v ≤ m" => "e, converted to nat(n, m), ⇓ v";
    RESETTING "hvhdl/resetting" "§1.6.4, extended": "" => "the reset is active ⇓ whether the flag is i";
}

crate::notes! { Erratum:
    INDEX_OFFSET "hvhdl/erratum-index-offset" "IdxSig, IdxVar, IdxOutO":
        "index i of array(T, n, m) is at offset i − n, for reads and for writes";
    NEGATIVE_INTERMEDIATE "hvhdl/erratum-negative-intermediate" "NatSub, §1.6.9":
        "an intermediate result may be negative, down to −NATMAX";
}

/// Δ, σ and Λ.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    pub scope: &'a Scope,
    pub signals: &'a [Value],
    pub variables: &'a Variables,
    /// Whether the phase is `runinit`.
    pub resetting: bool,
}

pub fn evaluate(cx: &mut Context, env: Environment, expr: &Expr) -> Result<Value, Stop> {
    let span = expr.span;
    let derive = |cx: &mut Context| match &expr.kind {
        ExprKind::Natural(number) => NAT.gives(Value::Natural(*number)),
        ExprKind::Boolean(false) => FALSE.gives(Value::Boolean(false)),
        ExprKind::Boolean(true) => TRUE.gives(Value::Boolean(true)),
        ExprKind::Resetting => RESETTING.gives(Value::Boolean(env.resetting)),
        ExprKind::Name(it) => name(cx, env, it),
        ExprKind::Parenthesized(inner) => PARENTH.gives(evaluate(cx, env, inner)?),
        ExprKind::Not(operand) => NOT_OP.gives(not(&evaluate(cx, env, operand)?)),
        ExprKind::Chain(first, rest) => chain(cx, env, first, rest),
        ExprKind::Aggregate(elements) => {
            AGGREG.gives(Value::Array(cx.all(elements, |cx, element| evaluate(cx, env, element))?))
        }
        ExprKind::Fill(it) => fill(cx, env, it),
        ExprKind::Reverse(array) => REVERSE.gives(evaluate(cx, env, array)?.reversed()),
        ExprKind::Within(operand, range) => {
            let (value, [low, high]) = (evaluate(cx, env, operand)?, bounds(cx, env, range)?);
            if !(low..=high).contains(&value.number()) {
                let message = format!("{value} is outside the range {low} to {high}");
                return Err(CONVERT.premise("n ≤ v").fails(FailureKind::OutOfRange, span, message));
            }
            CONVERT.gives(value)
        }
    };
    cx.judge_showing(span, derive, Value::to_string)
}

pub fn bounds(cx: &mut Context, env: Environment, range: &Range) -> Result<[i64; 2], Stop> {
    let (low, high) = both(evaluate(cx, env, &range.low), evaluate(cx, env, &range.high))?;
    Ok([low.number(), high.number()])
}

fn name(cx: &mut Context, env: Environment, name: &Name) -> Derived<Value> {
    let object = &cx.program[name.object];
    let (ty, value, whole, indexed) = match object.class {
        Class::Variable | Class::LoopParameter => {
            let (ty, value) = &env.variables[&name.object];
            (&**ty, value, &VAR, &IDX_VAR)
        }
        _ => match env.scope.get(name.object) {
            Binding::Constant(ty, value) => (ty, value, &GEN, &IDX_CONST),
            Binding::Signal(ty, signal) => (ty, &env.signals[signal.0], &SIG, &IDX_SIG),
        },
    };
    let rule = if name.indexes.is_empty() { whole } else { indexed };
    let offsets = offsets(cx, env, ty, &name.indexes, &object.name, rule)?;
    let value = value.at(&offsets);
    cx.fuel.burn(value.size() - 1)?;
    cx.tell_read(env, name.object, &offsets);
    rule.gives(value.clone())
}

/// The premises of `rule` that each index has a value, and that the value is within the bounds.
pub fn offsets(
    cx: &mut Context,
    env: Environment,
    mut ty: &Type,
    indexes: &[Expr],
    name: &str,
    rule: &Rule,
) -> Result<Vec<usize>, Stop> {
    cx.all(indexes, |cx, index| {
        let Type::Array { element, low, high, .. } = ty else {
            unreachable!("only an array is indexed")
        };
        ty = element;
        let (value, low, high) =
            (evaluate(cx, env, index)?.number(), i64::from(*low), i64::from(*high));
        if !(low..=high).contains(&value) {
            let message =
                format!("the index {value} is outside the bounds of `{name}`, {low} to {high}");
            return Err(rule.premise("n ≤ i ≤ m").fails(
                FailureKind::IndexOutOfRange,
                index.span,
                message,
            ));
        }
        if value.checked_rem(low) != Some(value - low) {
            cx.log.apply(&INDEX_OFFSET, index.span);
        }
        Ok((value - low) as usize)
    })
}

/// The type of what `depth` indexes select.
pub fn element_type(ty: &Type, depth: usize) -> &Type {
    (0..depth).fold(ty, |ty, _| match ty {
        Type::Array { element, .. } => element,
        _ => unreachable!("only an array is indexed"),
    })
}

/// Each operator but the last is concluded here, as the left operand of the next.
fn chain(
    cx: &mut Context,
    env: Environment,
    first: &Expr,
    rest: &[(Operator, Expr)],
) -> Derived<Value> {
    let ((last_op, last), earlier) = rest.split_last().expect("a chain has an operator");
    let premises = cx.log.begin();
    let mut left = evaluate(cx, env, first);
    for (op, operand) in earlier {
        let span = first.span.to(operand.span);
        let applied = both(left, evaluate(cx, env, operand))
            .and_then(|(left, right)| apply(cx, &left, *op, &right, span));
        left =
            applied.map(|conclusion| cx.log.conclude(premises, span, conclusion, Value::to_string));
    }
    let (left, right) = both(left, evaluate(cx, env, last))?;
    if matches!(last_op, Operator::Equal | Operator::NotEqual) {
        legality::record_comparison(cx, env, [first, last], [&left, &right]);
    }
    apply(cx, &left, *last_op, &right, first.span.to(last.span))
}

fn apply(
    cx: &mut Context,
    left: &Value,
    op: Operator,
    right: &Value,
    span: Span,
) -> Derived<Value> {
    let ordering = |holds: fn(&i64, &i64) -> bool| {
        ORD_OP.gives(Value::Boolean(holds(&left.number(), &right.number())))
    };
    match op {
        Operator::Logical(connective, _) => BOOL_BINOP.gives(connect(left, connective, right)),
        Operator::Equal => EQ_OP.gives(Value::Boolean(left == right)),
        Operator::NotEqual => DIFF_OP.gives(Value::Boolean(left != right)),
        Operator::Less => ordering(i64::lt),
        Operator::LessEqual => ordering(i64::le),
        Operator::Greater => ordering(i64::gt),
        Operator::GreaterEqual => ordering(i64::ge),
        Operator::Add => intermediate(cx, left.number() + right.number(), span, &NAT_ADD),
        Operator::Subtract => intermediate(cx, left.number() - right.number(), span, &NAT_SUB),
    }
}

fn intermediate(cx: &mut Context, result: i64, span: Span, rule: &'static Rule) -> Derived<Value> {
    if result.abs() > NATMAX {
        if result == -NATMAX - 1 {
            cx.log.apply(&legality::INTEGERS, span);
        }
        let message = format!("the result {result} is outside ±{NATMAX}");
        return Err(rule.premise("NATMAX").fails(FailureKind::Overflow, span, message));
    }
    if result < 0 {
        cx.log.apply(&NEGATIVE_INTERMEDIATE, span);
    }
    rule.gives(Value::Natural(result))
}

fn connect(left: &Value, connective: Connective, right: &Value) -> Value {
    if let Value::Array(elements) = left {
        let pairs = elements.iter().zip(right.elements());
        return Value::Array(pairs.map(|(left, right)| connect(left, connective, right)).collect());
    }
    let (left, right) = (left.truth(), right.truth());
    Value::Boolean(match connective {
        Connective::And => left && right,
        Connective::Or => left || right,
        Connective::Xor => left != right,
        Connective::Nand => !(left && right),
        Connective::Nor => !(left || right),
        Connective::Xnor => left == right,
    })
}

fn not(operand: &Value) -> Value {
    match operand {
        Value::Array(elements) => Value::Array(elements.iter().map(not).collect()),
        _ => Value::Boolean(!operand.truth()),
    }
}

fn fill(cx: &mut Context, env: Environment, fill: &Fill) -> Derived<Value> {
    let named = cx.all(&fill.named, |cx, (range, value)| {
        both(bounds(cx, env, range), evaluate(cx, env, value))
    });
    let others = evaluate(cx, env, &fill.others);
    if let (Ok(named), Err(Stop::Failed(_))) = (&named, &others) {
        let count = named.iter().map(|([from, to], _)| (to - from + 1).max(0)).sum();
        legality::record_failing_others(cx, env, fill, count);
    }
    let (named, others) = both(named, others)?;
    let [low, high] = bounds(cx, env, &fill.indexes)?;
    cx.fuel.burn((high - low + 1) as u64 * others.size())?;
    let mut elements = vec![others; (high - low + 1) as usize];
    for ([from, to], value) in named {
        (from..=to).for_each(|index| elements[(index - low) as usize] = value.clone());
    }
    FILL.gives(Value::Array(elements))
}
