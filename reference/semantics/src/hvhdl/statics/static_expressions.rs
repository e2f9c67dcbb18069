//! Static expressions (§1.5.9), and their values.
//!
//! The lowering has rejected every expression that is not static where it must be. What is derived
//! here is why one is.

use lockstep_syntax::Stop;
use lockstep_syntax::hvhdl::checked::{Class, Expr, ExprKind};

use crate::Rule;
use crate::hvhdl::context::Context;
use crate::hvhdl::domains::{Scope, Value, Variables};
use crate::hvhdl::dynamics::expressions::{Environment, evaluate};

crate::rules! { Static:
    LSE_NAT "hvhdl/lse-nat" "LSENat, §1.5.9": "" => "SE_l(n)";
    LSE_BOOL "hvhdl/lse-bool" "LSEBool, §1.5.9": "" => "SE_l(b)";
    LSE_NOT "hvhdl/lse-not" "LSENot, §1.5.9": "SE_l(e)" => "SE_l(not e)";
    LSE_BINOP "hvhdl/lse-binop" "LSEBinOp, §1.5.9": "SE_l(e),  SE_l(e′)" => "SE_l(e op e′)";
    GSE_LOCAL "hvhdl/gse-local" "GSELocal, §1.5.9": "SE_l(e)" => "SE_g(e)";
    GSE_GEN "hvhdl/gse-gen" "GSEGen, §1.5.9":
        "id is a generic, a constant or the parameter of a generate statement" => "SE_g(id)";
    GSE_AGGREGATE "hvhdl/gse-aggregate" "GSEAggregate, §1.5.9": "each SE_g(eᵢ)" => "SE_g((e₁, …, eₖ))";
    GSE_OP "hvhdl/gse-op" "§1.5.9, amended": "each SE_g(eᵢ)" => "SE_g(op(e₁, …, eₖ))";
}

crate::notes! { Erratum:
    STATIC_OPERATORS "hvhdl/erratum-static-operators" "§1.5.9":
        "operators keep an expression globally static, and maps may use such expressions";
}

/// A constant is locally static by standing for its value, so it has no rule of its own.
pub fn locally_static(cx: &mut Context, expr: &Expr) -> Result<(), Stop> {
    let rule = match &expr.kind {
        ExprKind::Natural(_) => &LSE_NAT,
        ExprKind::Boolean(_) => &LSE_BOOL,
        ExprKind::Not(_) => &LSE_NOT,
        ExprKind::Chain(..) => &LSE_BINOP,
        _ => return for_children(cx, expr, locally_static),
    };
    cx.judge(expr.span, |cx| rule.gives(for_children(cx, expr, locally_static)?))
}

fn globally_static(cx: &mut Context, expr: &Expr) -> Result<(), Stop> {
    let expr = expr.bare();
    cx.judge(expr.span, |cx| {
        if is_made_of_literals(expr) {
            return GSE_LOCAL.gives(locally_static(cx, expr)?);
        }
        for_children(cx, expr, globally_static)?;
        match &expr.kind {
            ExprKind::Name(_) => GSE_GEN.gives(()),
            ExprKind::Aggregate(_) | ExprKind::Fill(_) => GSE_AGGREGATE.gives(()),
            _ => {
                cx.log.apply(&STATIC_OPERATORS, expr.span);
                GSE_OP.gives(())
            }
        }
    })
}

fn is_made_of_literals(expr: &Expr) -> bool {
    let mut literals = true;
    expr.walk(&mut |part| {
        literals &=
            !matches!(part.kind, ExprKind::Name(_) | ExprKind::Aggregate(_) | ExprKind::Fill(_));
    });
    literals
}

fn for_children(
    cx: &mut Context,
    expr: &Expr,
    derive: fn(&mut Context, &Expr) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let mut children = Vec::new();
    expr.for_each_child(|child| children.push(child));
    lockstep_syntax::deeper(|| children.into_iter().try_for_each(|child| derive(cx, child)))
}

/// `SE_g(e)` and `e ⇓ v`, as premises of `rule`.
pub fn globally_static_value(
    cx: &mut Context,
    scope: &Scope,
    expr: &Expr,
    rule: &Rule,
) -> Result<Value, Stop> {
    globally_static(cx, expr)?;
    static_value(cx, scope, expr, rule)
}

/// The same, where the rule as printed asks for `SE_l(e)`.
pub fn mapped_value(
    cx: &mut Context,
    scope: &Scope,
    expr: &Expr,
    rule: &Rule,
) -> Result<Value, Stop> {
    let mut is_local = true;
    expr.for_each_name(|name| is_local &= cx.program[name.object].class == Class::Constant);
    if !is_local {
        cx.log.apply(&STATIC_OPERATORS, expr.span);
    }
    globally_static_value(cx, scope, expr, rule)
}

/// `e ⇓ v`, as a premise of `rule`, for an expression that reads no state.
pub fn static_value(
    cx: &mut Context,
    scope: &Scope,
    expr: &Expr,
    rule: &Rule,
) -> Result<Value, Stop> {
    super::expressions::lengths(cx, scope, expr)?;
    let environment =
        Environment { scope, signals: &[], variables: &Variables::default(), resetting: false };
    evaluate(cx, environment, expr).map_err(|stop| match stop {
        Stop::Failed(failure) => Stop::rejected(failure.diagnostic.by(rule.id)),
        stop => stop,
    })
}
