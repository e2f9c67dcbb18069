//! Typing `lambda` (§7.2.1, §12.8).

use lockstep_syntax::hll::checked::{Expr, ExprKind};
use lockstep_syntax::hll::tree::{self, Formals, Suffix};
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::{Span, Stop};

use super::super::expression::miscount;
use super::super::judgment::{Checker, Flag, Local, Typed, distinct};
use super::super::relations::compatible;
use super::super::types::{Shape, extent};
use crate::{Derived, Rule, rules};

rules! { Static:
    LAMBDA "hll/lambda" "(lambda)" ["HLL-7"]:
        "m ≥ n,  each fi fits si,  all their variables differ,  with those e : τ,  \
         τ is a mapping along the remaining suffixes"
        => "lambda s1 … sm : f1 … fn := e  is the mapping along s1 … sn to τ @ 0";
    LAMBDA_PAR_FUNCTION "hll/lambda-par-function" "(lambda par function)" ["HLL-7"]:
        "(τ1, …, τn) are parameters,  the vi differ"
        => "(v1, …, vn) fits them, and gives each vi : τi @ 1";
    LAMBDA_PAR_ARRAY "hll/lambda-par-array" "(lambda par array)" ["HLL-7"]:
        "[e1, …, en] are dimensions,  the vi differ"
        => "[v1, …, vn] fits them, and gives each vi : int @ 1";
}

/// One list of formals, of a lambda or of a left-hand side, with the shape that it ranges over.
pub struct Layer<'p> {
    pub shape: Shape,
    pub locals: Vec<Local<'p>>,
}

/// Wraps a body in one lambda for each layer. The first is the outermost.
pub fn abstracted(layers: &[Layer], body: Expr) -> Expr {
    layers.iter().rfold(body, |body, layer| {
        let variables = layer.locals.iter().map(|local| local.variable).collect();
        let (ty, span) = (layer.shape.of(body.ty.clone()), body.span);
        Expr { kind: ExprKind::Lambda(variables, body.into()), ty, span }
    })
}

impl<'p> Checker<'p> {
    pub fn lambda(
        &mut self,
        suffixes: &'p [Suffix],
        formals: &'p [Formals],
        body: &'p tree::Expr,
        span: Span,
    ) -> Derived<Typed> {
        let Some((bound, remaining)) = suffixes.split_at_checked(formals.len()) else {
            return Err(LAMBDA
                .premise("m ≥ n")
                .rejects(span, "this lambda has more lists of formals than suffixes"));
        };
        let mut layers = Vec::new();
        for (suffix, formals) in bound.iter().zip(formals) {
            let rule = match formals {
                Formals::Iterators(_) => &LAMBDA_PAR_ARRAY,
                Formals::Parameters(_) => &LAMBDA_PAR_FUNCTION,
            };
            layers.push(self.holds(span, |checker| {
                let shape = checker.suffix(suffix)?;
                rule.gives(checker.layer(formals, shape, rule)?)
            })?);
        }
        distinct(formals.iter().flat_map(Formals::ids), LAMBDA.premise("variables differ"))?;
        let remaining = remaining.iter().map(|suffix| self.suffix(suffix));
        let remaining = remaining.collect::<Result<Vec<_>, _>>()?;
        let body = self.under_layers(&layers, |checker| checker.expr(body))?.expr;

        let innermost =
            remaining.iter().fold(&body.ty, |ty, _| ty.mapping().map_or(ty, |m| &m.element));
        let announced = remaining.iter().rfold(innermost.clone(), |ty, shape| shape.of(ty));
        if !compatible(&announced, &body.ty) {
            let role = "the body, given the suffixes that have no formals";
            return Err(self.mismatch(
                &body,
                &format!("`{announced}`"),
                LAMBDA.premise("remaining suffixes"),
                role,
            ));
        }
        let Expr { kind, ty, .. } = abstracted(&layers, body);
        LAMBDA.gives(Typed::varying(kind, ty))
    }

    /// The premises of `rule` that some formals fit a shape and differ from each other.
    pub fn layer(
        &mut self,
        formals: &'p Formals,
        shape: Shape,
        rule: &Rule,
    ) -> Result<Layer<'p>, Stop> {
        let ids = formals.ids();
        let span = extent(ids.iter().map(|id| id.span));
        let (types, what) = match (formals, &shape) {
            (Formals::Iterators(_), Shape::Array(sizes)) => {
                (vec![Type::INT; sizes.len()], "iterators")
            }
            (Formals::Parameters(_), Shape::Function(types)) => (types.clone(), "parameters"),
            (_, Shape::Array(_)) => {
                return Err(rule.rejects(span, "an array takes `[ ]`, not `( )`"));
            }
            _ => return Err(rule.rejects(span, "a function takes `( )`, not `[ ]`")),
        };
        if ids.len() != types.len() {
            return Err(miscount(rule.some_premise(), span, what, types.len(), ids.len()));
        }
        distinct(ids, rule.premise("differ"))?;
        let locals = ids.iter().zip(types).map(|(id, ty)| self.new_local(id, ty, Flag::Static));
        Ok(Layer { shape, locals: locals.collect() })
    }

    pub fn under_layers<T>(
        &mut self,
        layers: &[Layer<'p>],
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let locals: Vec<_> = layers.iter().flat_map(|layer| layer.locals.iter().cloned()).collect();
        self.under(&locals, body)
    }
}
