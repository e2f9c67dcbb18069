//! Typing accesses to the components of composites, and `with` (§7.2.1).

use lockstep_syntax::hll::checked::{Accessor, Expr, ExprKind};
use lockstep_syntax::hll::tree;
use lockstep_syntax::hll::types::{Mapping, Type};
use lockstep_syntax::{Span, Stop};

use super::expression::miscount;
use super::judgment::{Checker, Typed};
use super::relations::{rebuilt, widened};
use super::types::extent;
use crate::derivation::Conclusion;
use crate::{Derived, Premise, Rule, notes, rules};

rules! { Static:
    TUPLE_ACCESS "hll/tuple-access" "(tuple access)" ["HLL-7"]:
        "e : tuple {τ0, …, τn},  0 ≤ i ≤ n" => "e.i : τi @ 0";
    STRUCT_ACCESS "hll/struct-access" "(struct access)" ["HLL-7"]:
        "e : struct {…, l: τ, …}" => "e.l : τ @ 0";
    ARRAY_ACCESS "hll/array-access" "(array access)" ["HLL-7"]:
        "e : τ^(d1, …, dn),  each ei : int" => "e[e1, …, en] : τ @ 0";
    FUNCTION_APPLICATION "hll/function-application" "(function application)" ["HLL-7"]:
        "e : (τ1 * … * τn -> τ),  each ei : τi, apart from the ranges of integers"
        => "e(e1, …, en) : τ @ 0";
    WITH "hll/with" "(with)" ["HLL-7"]:
        "e : τ,  e a1 … an : τ',  e' is assignable to τ'" => "(e with a1 … an := e') : τ @ 0";
}

notes! { Erratum:
    WITH_RANGE "hll/erratum-with-range" "(with), §16.24":
        "the new component keeps its value, even outside the range of the one that it replaces";
}

/// An accessor that has been checked, and the type of what it reaches.
struct Step {
    accessor: Accessor,
    ty: Type,
}

impl<'p> Checker<'p> {
    pub fn access(
        &mut self,
        whole: &'p tree::Expr,
        accessor: &'p tree::Accessor,
    ) -> Derived<Typed> {
        let whole = self.expr(whole)?.expr;
        let Conclusion { rule, value: step } = self.step(&whole, accessor)?;
        rule.gives(Typed::varying(ExprKind::Access(whole.into(), step.accessor), step.ty))
    }

    fn step(&mut self, whole: &Expr, accessor: &'p tree::Accessor) -> Derived<Step> {
        let field = |position: usize, ty: &Type| Step {
            accessor: Accessor::Field(position),
            ty: ty.clone(),
        };
        let refuse = |expected, premise, role| Err(self.mismatch(whole, expected, premise, role));
        let lacks = |premise: Premise, name: String, span| {
            premise.rejects(span, format!("`{}` has no field `{name}`", whole.ty))
        };
        match (accessor, &whole.ty) {
            (tree::Accessor::Position(position), Type::Tuple(types)) => {
                let found = position.to_usize().filter(|&position| position < types.len());
                let at = found.ok_or_else(|| {
                    lacks(TUPLE_ACCESS.premise("0 ≤ i"), position.to_string(), whole.span)
                })?;
                TUPLE_ACCESS.gives(field(at, &types[at]))
            }
            (tree::Accessor::Field(label), Type::Struct(fields)) => {
                let found = fields.position(&label.text);
                let at = found.ok_or_else(|| {
                    lacks(STRUCT_ACCESS.premise("e : struct"), label.text.clone(), label.span)
                })?;
                STRUCT_ACCESS.gives(field(at, &fields[at].ty))
            }
            (tree::Accessor::Index(indexes), Type::Array(array)) => {
                element(array, indexes, &ARRAY_ACCESS, "indexes", |index, _| {
                    Ok(self
                        .operand(index, &Type::INT, ARRAY_ACCESS.premise("each ei"), "an index")?
                        .expr)
                })
            }
            (tree::Accessor::Apply(arguments), Type::Function(function)) => {
                element(function, arguments, &FUNCTION_APPLICATION, "arguments", |argument, ty| {
                    self.fitting(
                        argument,
                        ty,
                        FUNCTION_APPLICATION.premise("each ei"),
                        "this argument",
                    )
                })
            }
            (tree::Accessor::Position(_), _) => {
                refuse("a tuple", TUPLE_ACCESS.premise("e : tuple"), "access by position")
            }
            (tree::Accessor::Field(_), _) => {
                refuse("a structure", STRUCT_ACCESS.premise("e : struct"), "access by name")
            }
            (tree::Accessor::Index(_), _) => {
                refuse("an array", ARRAY_ACCESS.premise("e : τ^"), "indexing")
            }
            (tree::Accessor::Apply(_), _) => {
                refuse("a function", FUNCTION_APPLICATION.premise("e : ("), "application")
            }
        }
    }

    pub fn with(
        &mut self,
        whole: &'p tree::Expr,
        accessors: &'p [tree::Accessor],
        part: &'p tree::Expr,
    ) -> Derived<Typed> {
        let whole = self.expr(whole)?.expr;
        let (mut path, mut reached) = (Vec::new(), whole.ty.clone());
        for accessor in accessors {
            let outer = placeholder(reached, whole.span);
            let show = |step: &Step| step.ty.to_string();
            let step = self.judge(whole.span, |checker| checker.step(&outer, accessor), show)?;
            path.push(step.accessor);
            reached = step.ty;
        }
        let part = self
            .assigned_to_supertype(part, &reached, WITH.premise("assignable"), "the new component")?
            .expr;
        let mut ty = whole.ty.clone();
        if !self.sorts.subtype(&part.ty, &reached) {
            if widened(&reached) != reached {
                self.recorder.apply(&WITH_RANGE, part.span);
            }
            ty = replaced_at(
                &ty,
                &path,
                &self.join(&reached, &part, WITH.premise("assignable"), "the new component")?,
            );
        }
        WITH.gives(Typed::varying(ExprKind::With(whole.into(), path, part.into()), ty))
    }
}

/// Stands for an expression of which only the type and the place matter.
pub fn placeholder(ty: Type, span: Span) -> Expr {
    Expr { kind: ExprKind::Collection(Vec::new()), ty, span }
}

/// An element of a mapping, with one operand for each domain.
fn element<'p>(
    mapping: &Mapping,
    operands: &'p [tree::Expr],
    rule: &'static Rule,
    what: &str,
    mut check: impl FnMut(&'p tree::Expr, &Type) -> Result<Expr, Stop>,
) -> Derived<Step> {
    if operands.len() != mapping.domains.len() {
        let span = extent(operands.iter().map(|operand| operand.span));
        return Err(miscount(
            rule.premise("e : "),
            span,
            what,
            mapping.domains.len(),
            operands.len(),
        ));
    }
    let operands = operands.iter().zip(&mapping.domains).map(|(operand, ty)| check(operand, ty));
    let accessor = Accessor::Element(operands.collect::<Result<_, _>>()?);
    rule.gives(Step { accessor, ty: mapping.element.clone() })
}

/// The type with another for the component at the end of a path.
fn replaced_at(ty: &Type, path: &[Accessor], new: &Type) -> Type {
    let [first, rest @ ..] = path else { return new.clone() };
    rebuilt(ty, |position, component| match first {
        Accessor::Field(field) if *field != position => component.clone(),
        _ => replaced_at(component, rest, new),
    })
}
