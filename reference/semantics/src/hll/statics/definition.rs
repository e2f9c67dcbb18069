//! Typing definitions (§7.2.2).

use lockstep_syntax::hll::checked::{Definition, Expr, StreamId};
use lockstep_syntax::hll::tree::{self, Formals};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, Stop};

use super::binder::{Layer, abstracted};
use super::declaration::require_storable;
use super::judgment::{Checker, Flag, Flagged, distinct};
use super::pool::{Equation, Form, Origin, Source, Target};
use super::types::{Shape, extent};
use crate::{Derived, Rule, notes, rules};

rules! { Static:
    LHS_VAR "hll/lhs-var" "(lhs-var)" ["HLL-7"]:
        "the environment has x : τ @ b" => "x is a left side of type τ @ b";
    LHS_ITERATOR "hll/lhs-iterator" "(lhs-iterator)" ["HLL-7"]:
        "a is a left side of type τ^(d1, …, dn),  the vi differ, and are new in a"
        => "a[v1, …, vn] is a left side of type τ, and gives each vi : int @ 1";
    LHS_PARAMETERS "hll/lhs-parameters" "(lhs-parameters)" ["HLL-7"]:
        "f is a left side of type (τ1 * … * τn -> τ),  the vi differ, and are new in f"
        => "f(v1, …, vn) is a left side of type τ, and gives each vi : τi @ 1";
    C_DEFINITION "hll/c-definition" "(c-definition)" ["HLL-7"]:
        "v is a left side of type τ @ b,  with its variables e is assignable to τ, and has flag b"
        => "v := e is well typed";
    pub C_DEFINITION_DECL "hll/c-definition-decl" "(c-definition-decl)" ["HLL-7"]:
        "v is not declared,  e : τ @ b,  τ is scalar" => "v := e  gives  v : τ @ min(1, b)";
    THROW_AWAY_DEFINITION "hll/throw-away-definition" "(throw-away-definition)" ["HLL-7"]:
        "e : τ" => "_ := e is well typed";
    I_DEFINITION "hll/i-definition" "(i-definition)" ["HLL-7"]:
        "v is a left side of a sized type τ that is not empty,  \
         with its variables e is assignable to τ"
        => "I(v) := e is well typed";
    X_DEFINITION "hll/x-definition" "(x-definition)" ["HLL-7"]:
        "v is a left side of a sized type τ that is not empty,  \
         with its variables e is assignable to τ"
        => "X(v) := e is well typed";
    L_DEFINITION "hll/l-definition" "(l-definition)" ["HLL-7"]:
        "v is a left side of a sized type τ that is not empty,  \
         with its variables e and e' are assignable to τ"
        => "v := e, e' is well typed";
    DEFINITIONS "hll/definitions" "(definitions)" ["HLL-7"]:
        "two groups of definitions are well typed,  they give different names"
        => "together they are well typed";
}

notes! { Erratum:
    MEMORY_ITERATORS "hll/erratum-memory-iterators" "(l-definition)":
        "both right sides of a memory definition see the iterators and parameters of its left side";
    UNDECLARED_MEMORY "hll/erratum-undeclared-memory" "(i-definition), (x-definition), (l-definition)":
        "a memory that is not declared is a bool";
}

/// The right sides that have been checked for one stream.
#[derive(Clone, Default)]
pub struct Sides {
    combinatorial: Option<Expr>,
    initial: Option<Expr>,
    next: Option<Expr>,
}

impl Sides {
    pub fn definition(self) -> Definition {
        match self {
            Sides { combinatorial: Some(expr), .. } => Definition::Combinatorial(expr),
            Sides { next: Some(next), initial, .. } => Definition::Memory { initial, next },
            _ => Definition::Input,
        }
    }
}

/// A left-hand side that has been checked.
struct Place<'p> {
    layers: Vec<Layer<'p>>,
    ty: Type,
}

impl<'p> Checker<'p> {
    /// The right sides of every stream. Each definition is checked after those that it reads,
    /// unless they read each other.
    pub fn definitions(&mut self) -> Result<Vec<Sides>, Stop> {
        let equations = &self.pool.equations;
        let mut sides = vec![Sides::default(); self.pool.streams.len()];
        for group in self.groups() {
            if !group.cyclic {
                self.equations(&group.equations, false, &mut sides)?;
                continue;
            }
            self.assume_types(&group.equations)?;
            loop {
                let assumed = self.assumptions(&group.equations);
                self.equations(&group.equations, true, &mut sides)?;
                if self.assumptions(&group.equations) == assumed {
                    break;
                }
            }
        }
        if let [_, second, ..] = &equations[..] {
            self.recorder.apply(&DEFINITIONS, second.span);
        }
        Ok(sides)
    }

    fn equations(
        &mut self,
        group: &[usize],
        cyclic: bool,
        sides: &mut [Sides],
    ) -> Result<(), Stop> {
        group.iter().try_for_each(|&index| {
            let equation = &self.pool.equations[index];
            self.scope = equation.scope;
            self.holds(equation.span, |checker| checker.equation(equation, cyclic, sides))
        })
    }

    fn equation(
        &mut self,
        equation: &Equation<'p>,
        cyclic: bool,
        sides: &mut [Sides],
    ) -> Derived<()> {
        let (span, at) = (equation.span, |stream: StreamId| stream.0 as usize);
        match equation.form {
            Form::Combinatorial(target, source) if self.is_inferred(target) => {
                let value = self.declaring_definition(target.stream, source, span, cyclic)?;
                sides[at(target.stream)].combinatorial = Some(value);
                let (name, ty) = (
                    &self.pool.stream(target.stream).name,
                    self.signature(target.stream).ty.clone(),
                );
                self.recorder.detail(|| format!("{name} : {ty}"));
                C_DEFINITION_DECL.gives(())
            }
            Form::Combinatorial(target, source) => {
                let value = self.combinatorial_definition(target, source, span, cyclic)?;
                sides[at(target.stream)].combinatorial = Some(value);
                C_DEFINITION.gives(())
            }
            Form::Initial(target, rhs) => {
                sides[at(target.stream)].initial =
                    Some(self.side(target, rhs, span, &I_DEFINITION)?);
                I_DEFINITION.gives(())
            }
            Form::Next(target, rhs) => {
                sides[at(target.stream)].next =
                    Some(self.side(target, rhs, span, &X_DEFINITION)?);
                X_DEFINITION.gives(())
            }
            Form::Memory(target, initial, next) => {
                if !target.formals.is_empty() {
                    self.recorder.apply(&MEMORY_ITERATORS, span);
                }
                let sides = &mut sides[at(target.stream)];
                sides.initial = Some(self.side(target, initial, span, &L_DEFINITION)?);
                sides.next = Some(self.side(target, next, span, &L_DEFINITION)?);
                L_DEFINITION.gives(())
            }
            Form::ThrowAway(rhs) => THROW_AWAY_DEFINITION.gives(self.expr(rhs).map(drop)?),
            Form::Whole { stream, rhs, parts } => {
                let whole = self.expr(rhs)?.expr;
                let conclusion = self.unfolding(&whole, parts)?;
                self.infer(stream, &whole, cyclic)?;
                sides[at(stream)].combinatorial = Some(whole);
                Ok(conclusion)
            }
        }
    }

    /// Whether a combinatorial definition also declares its stream.
    pub fn is_inferred(&self, target: Target) -> bool {
        self.pool.stream(target.stream).origin == Origin::Definition && target.formals.is_empty()
    }

    fn declaring_definition(
        &mut self,
        stream: StreamId,
        source: Source<'p>,
        span: Span,
        cyclic: bool,
    ) -> Result<Expr, Stop> {
        let value = match source {
            Source::Written(rhs) | Source::Item(rhs) => self.expr(rhs)?,
            Source::Part { whole, rank } => self.part(whole, rank, span)?,
        };
        if !value.expr.ty.is_scalar() {
            let role = format!("`{}`, which is not declared", self.pool.stream(stream).name);
            return Err(self.mismatch(
                &value.expr,
                "a scalar",
                C_DEFINITION_DECL.premise("scalar"),
                &role,
            ));
        }
        self.infer(stream, &value.expr, cyclic)?;
        self.inherit_flag(stream, source, value.flag, cyclic);
        Ok(value.expr)
    }

    fn combinatorial_definition(
        &mut self,
        target: Target<'p>,
        source: Source<'p>,
        span: Span,
        cyclic: bool,
    ) -> Result<Expr, Stop> {
        let place = self.lhs(target, span)?;
        let role = format!("the definition of `{}`", self.pool.stream(target.stream).name);
        let Flagged { expr, flag } = match source {
            Source::Written(rhs) | Source::Item(rhs) => {
                self.under_layers(&place.layers, |checker| {
                    checker.assigned(rhs, &place.ty, C_DEFINITION.premise("assignable"), &role)
                })?
            }
            Source::Part { whole, rank } => {
                let part = self.part(whole, rank, span)?;
                self.require_assignable(
                    &part.expr,
                    &place.ty,
                    C_DEFINITION.premise("assignable"),
                    &role,
                )
                .map(|()| part)?
            }
        };
        let flag = if target.formals.is_empty() { flag } else { Flag::Varying };
        self.inherit_flag(target.stream, source, flag, cyclic);
        Ok(abstracted(&place.layers, expr))
    }

    /// A stream is at most static. One that reads itself is not, and nor is a part of an unfolding,
    /// which stands for an access.
    fn inherit_flag(&mut self, stream: StreamId, source: Source, flag: Flag, cyclic: bool) {
        let inherits = !cyclic && matches!(source, Source::Written(_));
        let most = if inherits { Flag::Static } else { Flag::Varying };
        self.signature_mut(stream).flag = flag.min(most);
    }

    /// The initial or the next side of a memory.
    fn side(
        &mut self,
        target: Target<'p>,
        rhs: &'p tree::Expr,
        span: Span,
        rule: &Rule,
    ) -> Result<Expr, Stop> {
        let stream = self.pool.stream(target.stream);
        let mut role = format!("the memory `{}`", stream.name);
        if stream.origin == Origin::Definition {
            self.recorder.apply(&UNDECLARED_MEMORY, span);
            role += ", which is not declared";
        }
        let Place { layers, ty } = self.lhs(target, span)?;
        require_storable(&ty, span, rule.premise("sized type"), &role)?;
        let value = self.under_layers(&layers, |checker| {
            checker.assigned(rhs, &ty, rule.premise("assignable"), &role)
        })?;
        Ok(abstracted(&layers, value.expr))
    }

    fn lhs(&mut self, target: Target<'p>, span: Span) -> Result<Place<'p>, Stop> {
        let show = |place: &Place| place.ty.to_string();
        self.judge(span, |checker| checker.lhs_rules(target, span), show)
    }

    fn lhs_rules(&mut self, target: Target<'p>, span: Span) -> Derived<Place<'p>> {
        let [earlier @ .., last] = target.formals else {
            let ty = self.signature(target.stream).ty.clone();
            return LHS_VAR.gives(Place { layers: Vec::new(), ty });
        };
        let Place { mut layers, ty } = self.lhs(Target { formals: earlier, ..target }, span)?;
        let (rule, wanted) = match last {
            Formals::Iterators(_) => (&LHS_ITERATOR, "an array"),
            Formals::Parameters(_) => (&LHS_PARAMETERS, "a function"),
        };
        let (Some(shape), Some(mapping)) = (Shape::after(&ty, 0), ty.mapping()) else {
            let stream = self.pool.stream(target.stream);
            let found = match stream.origin {
                Origin::Definition => format!("and `{}` is not declared", stream.name),
                _ => format!("found `{ty}`"),
            };
            let span = extent(last.ids().iter().map(|id| id.span));
            return Err(rule
                .premise("is a left side")
                .rejects(span, format!("expected {wanted} before these formals, {found}")));
        };
        layers.push(self.layer(last, shape, rule)?);
        distinct(target.formals.iter().flat_map(Formals::ids), rule.premise("differ"))?;
        rule.gives(Place { layers, ty: mapping.element.clone() })
    }
}
