//! Expressions that apply a standard operator, to plain operands or through the tags of a union.

use lockstep_syntax::spare::operator::{Arithmetic, Infix, Prefix};
use lockstep_syntax::spare::tree::{Expr, ExprKind, Primitive};

use super::Generator;
use super::domains::{Shape, Ty};
use super::expression::Made;
use crate::spare::construct::{arithmetic, conditional, expr, infix, name, natural, prefix};

/// The kinds of operand that the standard operators take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    Integer,
    Boolean,
    List,
    Product,
    Set,
}

impl Generator<'_, '_> {
    /// Each way from `ty` down to a domain that is wanted, as the domains along it.
    fn ways(&self, ty: Ty, want: Want) -> Vec<Vec<Ty>> {
        let parts = match (self.shape(ty), want) {
            (Shape::Primitive(Primitive::Integer), Want::Integer)
            | (Shape::Primitive(Primitive::Boolean), Want::Boolean)
            | (Shape::List(_), Want::List)
            | (Shape::Product(_), Want::Product)
            | (Shape::Powerset(_), Want::Set) => return vec![vec![ty]],
            (Shape::Union(components), _) => components,
            (Shape::Lifted(base) | Shape::Topped(base), Want::Integer) => vec![base],
            _ => vec![],
        };
        parts
            .into_iter()
            .flat_map(|part| self.ways(part, want))
            .map(|way| [vec![ty], way].concat())
            .collect()
    }

    /// Casts a value of the last domain of `way` up to the first.
    fn cast_along(&self, way: &[Ty], value: Expr) -> Expr {
        way.iter().rev().skip(1).fold(value, |value, &ty| self.cast(ty, value))
    }

    /// A value of the first domain of `way`. In a union it has the tags of the way, unless at a risk.
    fn along(&mut self, way: &[Ty], size: usize) -> Expr {
        let tagged = way.iter().rposition(|&ty| matches!(self.shape(ty), Shape::Union(_)));
        let free = tagged.filter(|_| !self.risk()).map_or(0, |union| union + 1);
        let value = self.infer(way[free], size);
        self.cast_along(&way[..=free], value)
    }

    /// Operands of type `ty`, or now and then of a union in which `ty` alone is what is wanted.
    pub(super) fn operands<const N: usize>(
        &mut self,
        ty: Ty,
        want: Option<Want>,
        size: usize,
    ) -> [Expr; N] {
        let sole = |ways: &Vec<Vec<Ty>>| {
            !ways.is_empty() && ways.iter().all(|way| way.last() == Some(&ty))
        };
        let all = self
            .domains_where(|_| true)
            .into_iter()
            .filter_map(|domain| Some(self.ways(domain, want?)));
        let ways: Vec<Vec<Ty>> = all.filter(sole).flatten().collect();
        let way = self.pick_from(ways).unwrap_or_else(|| vec![ty]);
        self.split(size).map(|size| self.along(&way, size))
    }

    pub(super) fn operation(&mut self, ty: Ty, size: usize) -> Option<Made> {
        let made = match self.shape(ty) {
            Shape::Primitive(Primitive::Boolean) => {
                return self.test(size).map(if ty.is_bare() {
                    Made::Inferred
                } else {
                    Made::Checked
                });
            }
            Shape::Function(parameters, result) => {
                return self.composition(&parameters, result, size);
            }
            Shape::Lifted(_) | Shape::Topped(_)
                if self.base(ty) == Shape::Primitive(Primitive::Boolean) =>
            {
                prefix(Prefix::Not, self.infer(ty, size - 1))
            }
            _ => {
                let each = [Want::Integer, Want::List, Want::Set]
                    .map(|want| self.ways(ty, want).into_iter().map(move |way| (want, way)));
                let (want, way) = self.pick_from(each.into_iter().flatten().collect())?;
                self.closed_operation(want, &way, size)
            }
        };
        Some(Made::Inferred(made))
    }

    /// An operator whose result has the type of its operands.
    fn closed_operation(&mut self, want: Want, way: &[Ty], size: usize) -> Expr {
        let [a, b] = self.split(size);
        let left = self.along(way, a);
        match (want, self.choices.below(5)) {
            (Want::Integer, 4) => prefix(Prefix::Minus, left),
            (Want::Integer, 3) if !self.risk() => {
                let divisor = self.divisor(way[way.len() - 1], b);
                arithmetic(Arithmetic::Div, left, self.cast_along(way, divisor))
            }
            (Want::Integer, operator) => {
                arithmetic(Arithmetic::ALL[operator], left, self.along(way, b))
            }
            (Want::List, 0 | 1) => prefix(Prefix::Tail, left),
            (Want::List, 2)
                if let [only] = &self.ways(way[0], want)[..]
                    && let Shape::List(item) = self.shape(only[only.len() - 1]) =>
            {
                infix(Infix::Cons, self.infer(item, b), left)
            }
            (Want::List, _) => infix(Infix::Append, left, self.along(way, b)),
            (_, 0 | 1) => infix(Infix::Intersection, left, self.along(way, b)),
            _ => infix(Infix::Difference, left, self.along(way, b)),
        }
    }

    /// An integer of type `ty` that is not zero.
    fn divisor(&mut self, ty: Ty, size: usize) -> Expr {
        self.with_value(ty, size, |_, n| {
            conditional(infix(Infix::Equal, n.clone(), natural(0)), natural(3), n)
        })
    }

    /// A bare Boolean.
    fn test(&mut self, size: usize) -> Option<Expr> {
        let sets = self.domains_where(|domain| matches!(domain.shape, Shape::Powerset(_)));
        match self.choices.below(10) {
            0 | 1 => self.equality(size),
            2 | 9 => {
                let [left, right] = self.operands(Ty::BOOLEAN, Some(Want::Boolean), size);
                Some(infix(*self.choices.pick(&[Infix::And, Infix::Or]), left, right))
            }
            3 => {
                let [operand] = self.operands(Ty::BOOLEAN, Some(Want::Boolean), size);
                Some(prefix(Prefix::Not, operand))
            }
            4 => {
                let list = self.intermediate(
                    self.domains_where(|domain| matches!(domain.shape, Shape::List(_))),
                )?;
                let [operand] = self.operands(list, Some(Want::List), size);
                Some(prefix(Prefix::Null, operand))
            }
            5 => {
                let set = self.intermediate(sets)?;
                let Shape::Powerset(element) = self.shape(set) else { return None };
                let [set] = self.operands(set, Some(Want::Set), size / 2);
                Some(infix(Infix::In, self.infer(element, size / 2), set))
            }
            6 => {
                let set = self.intermediate(sets)?;
                let [left, right] = self.operands(set, Some(Want::Set), size);
                Some(infix(Infix::Subset, left, right))
            }
            _ => self.tag_test(size),
        }
    }

    pub(super) fn equality(&mut self, size: usize) -> Option<Expr> {
        let mut among = self.domains_where(|domain| domain.traits.comparable);
        if size == 0 {
            // Only variables are compared here, so that making the operands ends.
            among.retain(|&ty| {
                ty != Ty::BOOLEAN && self.place.variables.iter().any(|&(_, of)| of == ty)
            });
            let ty = self.pick_from(among)?;
            let variables: Vec<String> = self
                .place
                .variables
                .iter()
                .filter(|(_, of)| *of == ty)
                .map(|(v, _)| v.clone())
                .collect();
            let [left, right] = [(); 2].map(|()| {
                expr(ExprKind::Name(name(&variables[self.choices.below(variables.len())])))
            });
            return Some(infix(Infix::Equal, left, right));
        }
        let ty = self.intermediate(among)?;
        let [left, right] = self.split(size).map(|size| self.infer(ty, size));
        Some(infix(Infix::Equal, left, right))
    }

    /// `e is D`, for a component at any depth.
    fn tag_test(&mut self, size: usize) -> Option<Expr> {
        let union = self
            .intermediate(self.domains_where(|domain| matches!(domain.shape, Shape::Union(_))))?;
        let (mut tag, mut way) = (union, vec![union]);
        while let Shape::Union(components) = self.shape(tag)
            && (tag == union || self.choices.chance(3, 4))
        {
            tag = *self.choices.pick(&components);
            way.push(tag);
        }
        // A value of the union seldom has the tag by chance, so half of them are built to have it.
        let way = if self.choices.coin() { &way[..] } else { &way[..1] };
        let value = self.infer(way[way.len() - 1], size - 1);
        Some(expr(ExprKind::Is(self.cast_along(way, value).into(), name(self.name_of(tag)))))
    }

    pub(super) fn composition(
        &mut self,
        parameters: &[Ty],
        result: Ty,
        size: usize,
    ) -> Option<Made> {
        let functions = self.domains_where(|domain| matches!(domain.shape, Shape::Function(..)));
        let mut pairs = Vec::new();
        for &second in &functions {
            let Shape::Function(takes, gives) = self.shape(second) else { continue };
            let first = Shape::Function(vec![parameters[0]], takes[0]);
            if gives == result && takes[1..] == parameters[1..] {
                pairs.extend(
                    functions.iter().filter(|&&ty| self.shape(ty) == first).map(|&ty| [second, ty]),
                );
            }
        }
        let [second, first] = self.pick_from(pairs)?;
        let [a, b] = self.split(size);
        Some(Made::Checked(infix(Infix::Compose, self.infer(second, a), self.infer(first, b))))
    }
}
