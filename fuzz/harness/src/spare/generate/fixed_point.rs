//! Fixed points that iterate, and that end.

use lockstep_syntax::spare::operator::{Arithmetic, Infix, Prefix, Test};
use lockstep_syntax::spare::tree::{Expr, ExprKind, Primitive};

use super::Generator;
use super::domains::{Shape, Ty};
use super::expression::{Made, VARIABLE};
use crate::spare::construct::{
    apply, arithmetic, conditional, expr, infix, lambdas, let_in, name, natural, prefix, variable,
};

/// Why a fixed point ends.
#[derive(Clone, Copy)]
enum Ending {
    Option {
        test: Option<Test>,
        bound: Option<u64>,
    },
    /// It has no option, and stops when this argument has shrunk to nothing.
    BaseCase(usize),
}

impl Generator<'_, '_> {
    /// A fixed point of a declared function domain, applied so as to give a `ty`.
    pub(super) fn loop_to(&mut self, ty: Ty, size: usize) -> Option<Made> {
        let function = self.pick_from(
            self.domains_where(|d| matches!(d.shape, Shape::Function(_, result) if result == ty)),
        )?;
        let Shape::Function(parameters, _) = self.shape(function) else { return None };
        let fix = self.fixed_point(&parameters, ty, false, size * 2 / 3)?;
        Some(Made::Inferred(self.applied(self.cast(function, fix), &parameters, size / 3)))
    }

    /// `fix f . lambda x ... . let r = f next ... in e`. With `collected`, it is a whole equation, and
    /// one of its arguments goes into the cache.
    pub(super) fn fixed_point(
        &mut self,
        parameters: &[Ty],
        result: Ty,
        collected: bool,
        size: usize,
    ) -> Option<Expr> {
        if !self.features.fixed_points || self.place.loops >= 2 {
            return None;
        }
        // A function's parameters are all bound at once, also those that only its domain names.
        if let ([], Shape::Function(parameters, result)) = (parameters, self.shape(result)) {
            return self.fixed_point(&parameters, result, false, size);
        }
        let ending = self.ending(parameters, result, collected)?;
        let (test, bound) = match ending {
            Ending::Option { test, bound } => (test, bound),
            Ending::BaseCase(_) => (None, None),
        };
        let function = self.fresh(VARIABLE);
        self.place.loops += 1;
        self.place.calls_left = self.place.calls_left.min(1);
        let body = self.scoped(|g| {
            let variables: Vec<String> = parameters.iter().map(|&ty| g.bind(ty)).collect();
            let [a, b, c] = g.split(size.max(8));
            let next =
                variables.iter().zip(parameters).enumerate().map(|(position, (text, &ty))| {
                    match ending {
                        Ending::BaseCase(counter) if counter != position => {
                            g.check(ty, a / parameters.len())
                        }
                        Ending::BaseCase(_) => g.shrunk(variable(text), ty),
                        // An argument that is only passed on, as an environment is.
                        _ if parameters.len() > 1 && g.choices.chance(1, 3) => variable(text),
                        Ending::Option { bound: Some(_), .. } => g.check(ty, a / parameters.len()),
                        Ending::Option { .. } => {
                            g.converging(variable(text), ty, a / parameters.len())
                        }
                    }
                });
            let again = apply(variable(&function), next.collect::<Vec<_>>());
            let base = matches!(ending, Ending::BaseCase(_)).then(|| g.check(result, c));
            let rest = g.bind(result);
            let mut body = g.check(result, b);
            if g.traits(result).joins {
                body = infix(Infix::Join, body, variable(&rest));
            }
            body = let_in(vec![(rest, again)], body);
            if let (Ending::BaseCase(counter), Some(base)) = (ending, base) {
                body = conditional(
                    g.is_spent(variable(&variables[counter]), parameters[counter]),
                    base,
                    body,
                );
            }
            lambdas(&variables, body)
        });
        self.place.loops -= 1;
        Some(expr(ExprKind::Fix { test, bound, name: name(&function), body: body.into() }))
    }

    fn ending(&mut self, parameters: &[Ty], result: Ty, collected: bool) -> Option<Ending> {
        let (risk, traits) = (self.risk(), self.traits(result));
        let mut tests = Vec::new();
        if traits.bottom || risk {
            let has_cache =
                self.place.nonterminal.is_some_and(|kind| self.nonterminals[kind].cache.is_some());
            // Several arguments can settle in more ways than one can.
            let is_comparable = parameters.iter().all(|&ty| self.traits(ty).comparable);
            let weight = usize::from(is_comparable) * parameters.len().max(1).pow(2);
            tests.extend(std::iter::repeat_n(Some(Test::Argument), weight));
            tests.extend(std::iter::repeat_n(
                Some(Test::Cache),
                usize::from(has_cache) + 2 * usize::from(collected),
            ));
        }
        let mut endings: Vec<Ending> =
            tests.iter().map(|&test| Ending::Option { test, bound: None }).collect();
        if traits.top || risk {
            let bound = Some(self.choices.weighted(&[(3, 2), (1, 0), (2, 1), (3, 3), (2, 5)]));
            endings
                .extend(tests.into_iter().chain([None]).map(|test| Ending::Option { test, bound }));
        }
        let counts = |ty: &Ty| {
            matches!(self.shape(*ty), Shape::List(_) | Shape::Primitive(Primitive::Integer))
        };
        endings.extend(parameters.iter().position(counts).map(Ending::BaseCase));
        self.pick_from(endings)
    }

    /// The next argument, on a course that soon stands still.
    fn converging(&mut self, argument: Expr, ty: Ty, size: usize) -> Expr {
        match self.shape(ty) {
            Shape::List(_) | Shape::Primitive(Primitive::Integer) => self.shrunk(argument, ty),
            Shape::Primitive(Primitive::Boolean) => {
                infix(Infix::And, argument, self.infer(ty, size))
            }
            _ if self.traits(ty).joins && self.traits(ty).converges => {
                infix(Infix::Join, argument, self.check(ty, size.max(3)))
            }
            Shape::Powerset(_) => infix(Infix::Difference, argument, self.check(ty, size.max(3))),
            _ => argument,
        }
    }

    /// A list's tail, or a fraction of an integer. A large divisor keeps wide ones from taking long.
    fn shrunk(&mut self, argument: Expr, ty: Ty) -> Expr {
        if matches!(self.shape(ty), Shape::List(_)) {
            return prefix(Prefix::Tail, argument);
        }
        let square = arithmetic(Arithmetic::Mult, argument.clone(), argument.clone());
        let divisor = arithmetic(
            Arithmetic::Add,
            arithmetic(Arithmetic::Div, square, natural(64)),
            natural(2),
        );
        arithmetic(Arithmetic::Div, argument, divisor)
    }

    fn is_spent(&self, argument: Expr, ty: Ty) -> Expr {
        match self.shape(ty) {
            Shape::List(_) => prefix(Prefix::Null, argument),
            _ => infix(Infix::Equal, argument, natural(0)),
        }
    }
}
