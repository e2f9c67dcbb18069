//! A model that the checker accepts never reaches an impossible state, and its values have their
//! types.

use lockstep_harness::Choices;
use lockstep_harness::compare::Verdict;
use lockstep_harness::engine::{Builtin, Reply};
use lockstep_harness::hll::construct::expr;
use lockstep_harness::hll::walk::Node;
use lockstep_harness::trial::Pair;
use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::codes;
use lockstep_syntax::hll::tree::{self, ExprKind};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Case, Limit, Status, json};
use serde_json::Value;

use super::{Sample, check, reference, steps};

fn has_type(value: &Value, ty: &Type, model: &Model) -> bool {
    match ty {
        _ if value.is_null() => ty.is_scalar(),
        Type::Bool => value.is_boolean(),
        Type::Int(range) => json::read_integer(value)
            .is_some_and(|n| range.as_ref().is_none_or(|range| range.low <= n && n <= range.high)),
        Type::Enum(_) | Type::Sort(_) => {
            codes::labels(ty).iter().any(|label| *value == model.labels[label.0 as usize])
        }
        Type::Tuple(types) => types
            .iter()
            .enumerate()
            .all(|(i, ty)| value.get(i).is_some_and(|value| has_type(value, ty, model))),
        Type::Struct(fields) => fields.iter().all(|field| {
            value.get(&field.name).is_some_and(|value| has_type(value, &field.ty, model))
        }),
        Type::Array(mapping) | Type::Function(mapping) => {
            has_entries(value, &mapping.domains, &mapping.element, model)
        }
    }
}

fn has_entries(value: &Value, domains: &[Type], element: &Type, model: &Model) -> bool {
    let Some((first, others)) = domains.split_first() else {
        return has_type(value, element, model);
    };
    value.as_array().is_some_and(|entries| {
        codes::cardinal(first) == Some(entries.len().into())
            && entries.iter().all(|entry| has_entries(entry, others, element, model))
    })
}

/// The reference itself asserts the type of every value on the way to an output.
#[test]
fn a_well_typed_model_runs_and_its_values_have_their_types() {
    check(500, 400, |Sample { case, checked, .. }, _| {
        for step in steps(case, &reference(case))? {
            for (index, output) in checked.outputs.iter().enumerate() {
                let value = &step["outputs"][index];
                if !has_type(value, &output.ty, checked) {
                    return Err(format!(
                        "{value} is not a `{}` in\n{}",
                        output.ty, case.files[0].text
                    ));
                }
            }
        }
        Ok(!checked.outputs.is_empty())
    });
}

/// Edits the expressions with no regard for the rules. The inputs change too, so they are random.
fn mutant(sample: &Sample, mut mutate: impl FnMut(&mut tree::Expr)) -> Case {
    let mut model = sample.tree.clone();
    Node::Model(&mut model).each(|node| {
        if let Node::Expr(expr) = node {
            mutate(expr);
        }
    });
    let mut case = sample.with(&model);
    case.run.remove("inputs");
    case.run.extend([("random".to_owned(), 1.into()), ("steps".to_owned(), 4.into())]);
    case.limits = case.limits.with(Limit::Scalars, 20_000).with(Limit::Recursion, 2_000);
    case.limits = case.limits.with(Limit::IntegerBits, 4_096);
    case
}

/// The reference's reply, provided that it is an outcome and the optimized engine agrees.
fn agreed(case: &Case) -> Result<Reply, String> {
    let trial =
        Pair::against(Builtin::Optimized).compare(case).map_err(|error| error.to_string())?;
    match trial.verdict {
        Verdict::Diverged(fault) => Err(format!("{} in\n{}", fault.detail, case.files[0].text)),
        _ => Ok(trial.reference.reply),
    }
}

/// These models are well-typed because the checker says so, and not by construction.
#[test]
fn a_mutant_that_the_checker_accepts_runs() {
    check(600, 100, |sample, choices: &mut Choices| {
        let mut exprs = Vec::new();
        mutant(sample, |expr| exprs.push(expr.clone()));
        let place = choices.below(exprs.len());
        let mut graft = Some(exprs[(place + choices.below(12)) % exprs.len()].clone());
        let mut numbers = 0..;
        let case = mutant(sample, |expr| {
            if let Some(graft) = graft.take_if(|_| numbers.next() == Some(place)) {
                *expr = graft;
            }
        });
        let ran = agreed(&case)?.outcome().is_some_and(|outcome| outcome.status == Status::Ok);
        Ok(ran && case.files[0].text != sample.case.files[0].text)
    });
}

/// Taking delays away leaves the types as they were, and closes cycles where there was feedback.
#[test]
fn the_engines_find_the_same_models_causal() {
    check(600, 30, |sample, choices| {
        let case = mutant(sample, |place| {
            if let ExprKind::Pre { delayed, .. } | ExprKind::Next(delayed) = &mut place.kind
                && choices.coin()
            {
                match choices.coin() {
                    true => **delayed = expr(ExprKind::Next(delayed.clone())),
                    false => *place = (**delayed).clone(),
                }
            }
        });
        let reply = agreed(&case)?;
        let rule = reply.outcome().and_then(|outcome| outcome.error.as_ref()?.rule.as_deref());
        Ok(rule == Some("hll/causality"))
    });
}
