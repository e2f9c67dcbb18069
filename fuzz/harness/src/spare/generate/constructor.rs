//! Expressions that build a value of a domain out of its parts.

use lockstep_syntax::spare::operator::{Infix, Prefix};
use lockstep_syntax::spare::tree::{Expr, ExprKind, Primitive};
use rug::Integer;

use super::Generator;
use super::domains::{Shape, Ty, string};
use super::expression::Made;
use crate::spare::construct::{conditional, expr, infix, lambdas, name, natural, prefix, variable};

impl Generator<'_, '_> {
    pub(super) fn construct(&mut self, ty: Ty, size: usize) -> Made {
        let inner = size.saturating_sub(1);
        let made = match self.shape(ty) {
            Shape::Primitive(primitive) => {
                let made = self.primitive(primitive, ty);
                return if ty.is_bare() { Made::Inferred(made) } else { Made::Checked(made) };
            }
            Shape::Enumeration(count, _) => {
                expr(ExprKind::String(string(self.choices.below(count))))
            }
            Shape::Lifted(_) if self.choices.chance(1, 6) => expr(ExprKind::Bottom),
            Shape::Topped(_) if self.choices.chance(1, 8) => expr(ExprKind::Top),
            _ if matches!(self.base(ty), Shape::Powerset(_)) && self.choices.chance(1, 12) => {
                expr(ExprKind::EmptySet)
            }
            Shape::Lifted(base) | Shape::Topped(base) => {
                return Made::Inferred(self.injected(ty, base, inner));
            }
            Shape::Union(components) => {
                let tag = *self.choices.pick(&components);
                return Made::Inferred(self.injected(ty, tag, inner));
            }
            Shape::Product(components) => expr(ExprKind::Tuple(
                components.iter().map(|&part| self.check(part, inner / components.len())).collect(),
            )),
            Shape::Powerset(element) => {
                let count = self.choices.range(1..=1 + size.min(9) / 3);
                let mut elements: Vec<Expr> =
                    (0..count).map(|_| self.check(element, inner / count)).collect();
                elements.extend(self.added(element).into_iter().filter(|_| self.choices.coin()));
                expr(ExprKind::Set(elements))
            }
            Shape::List(_) if size == 0 && self.choices.chance(1, 5) => expr(ExprKind::Nil),
            Shape::List(item) => {
                let [a, b] = self.split(size);
                let rest = if size == 0 { expr(ExprKind::Nil) } else { self.check(ty, b) };
                infix(Infix::Cons, self.infer(item, a), rest)
            }
            Shape::Store(key, value) => self.update(ty, [key, value], size),
            Shape::Function(..)
                if self.choices.chance(1, 4)
                    && let Some(bound) = self.bound(ty) =>
            {
                return bound;
            }
            // Function domains of one structure are equivalent, whatever their names.
            shape @ Shape::Function(..)
                if let Some(twin) = (0..ty.0).map(Ty).find(|&twin| self.shape(twin) == shape) =>
            {
                self.infer(twin, inner)
            }
            Shape::Function(parameters, result) => self.lambda(&parameters, result, inner),
        };
        Made::Checked(made)
    }

    /// The bottoms and tops that `lifted` and `topped` have added to a domain, at every level.
    fn added(&self, ty: Ty) -> Vec<Expr> {
        let (own, base) = match self.shape(ty) {
            Shape::Lifted(base) => (ExprKind::Bottom, base),
            Shape::Topped(base) => (ExprKind::Top, base),
            _ => return Vec::new(),
        };
        self.added(base).into_iter().chain([expr(own)]).map(|value| self.cast(ty, value)).collect()
    }

    /// A value of `part`, cast to a union that holds it or to a domain that lifts it.
    pub(super) fn injected(&mut self, ty: Ty, part: Ty, size: usize) -> Expr {
        let operand = self.infer(part, size);
        self.cast(ty, operand)
    }

    fn primitive(&mut self, primitive: Primitive, ty: Ty) -> Expr {
        let bare = match primitive {
            Primitive::Boolean => Ty::BOOLEAN,
            Primitive::Integer => Ty::INTEGER,
            _ => return expr(ExprKind::Label(self.node().into())),
        };
        if ty != bare && self.choices.coin() {
            return self.infer(bare, 0);
        }
        if primitive == Primitive::Boolean {
            // A test of what is at hand, where a literal would leave one branch dead.
            let test = self.choices.chance(3, 4).then(|| self.equality(0)).flatten();
            return test.unwrap_or_else(|| expr(ExprKind::Boolean(self.choices.coin())));
        }
        let n = self.integer();
        if n < 0 { prefix(Prefix::Minus, natural(-n)) } else { natural(n) }
    }

    /// Mostly small, so that keys and elements meet again.
    pub(super) fn integer(&mut self) -> Integer {
        if self.features.wide_integers && self.choices.chance(1, 4) {
            let most = Integer::from(1) << 129u32;
            return self.choices.integer(&-Integer::from(&most), &most);
        }
        // An engine may change its representation at any width, not only at that of a word.
        if self.features.wide_integers && self.choices.chance(1, 6) {
            let near = (1_i64 << self.choices.range(2..=33u32)) + self.choices.range(0..=2i64) - 1;
            return Integer::from(if self.choices.coin() { -near } else { near });
        }
        if self.features.long_arguments && self.choices.coin() {
            return self.choices.below(64).into();
        }
        self.choices.weighted(&[(2, 0), (3, 1), (2, 2), (1, 3), (1, 7), (2, -1), (1, -5)]).into()
    }

    fn update(&mut self, ty: Ty, [keys, values]: [Ty; 2], size: usize) -> Expr {
        let [a, b, c, d] = self.split(size);
        let store = if size == 0 { expr(ExprKind::Bottom) } else { self.check(ty, a) }.into();
        let sets = self.domains_where(|domain| matches!(domain.shape, Shape::Powerset(_)));
        let set = (size > 1 && self.choices.coin()).then(|| self.intermediate(sets)).flatten();
        let Some((set, Shape::Powerset(element))) = set.map(|set| (set, self.shape(set))) else {
            let (value, key) = (self.check(values, b + d).into(), self.check(keys, c).into());
            return expr(ExprKind::Update { store, each: None, value, key });
        };
        let (elements, some) = (self.infer(set, d.max(5)), self.infer(set, 0));
        self.scoped(|g| {
            let text = g.bind(element);
            // The value depends on the element, so it matters which of them writes a key last.
            let value = conditional(
                infix(Infix::In, variable(&text), some),
                g.check(values, b),
                g.check(values, 0),
            );
            let each = Some((name(&text), elements.into()));
            expr(ExprKind::Update {
                store,
                each,
                value: value.into(),
                key: g.check(keys, c).into(),
            })
        })
    }

    pub(super) fn lambda(&mut self, parameters: &[Ty], result: Ty, size: usize) -> Expr {
        self.scoped(|g| {
            let variables: Vec<String> = parameters.iter().map(|&ty| g.bind(ty)).collect();
            lambdas(&variables, g.check(result, size))
        })
    }

    pub(super) fn function_union(&mut self, parameters: &[Ty], result: Ty, size: usize) -> Expr {
        let [left, right] = self.split(size).map(|size| self.lambda(parameters, result, size));
        infix(Infix::Join, left, right)
    }
}
