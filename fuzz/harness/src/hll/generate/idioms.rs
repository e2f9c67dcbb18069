//! Forms that optimizers look for and that independent choices seldom make: operators stacked on
//! shared operands, operators on constants, counters and tables.

use lockstep_syntax::hll::operator::{Binary, Unary};
use lockstep_syntax::hll::tree::{Accessor, DefinitionKind, Expr, ExprKind, Items, Lhs};

use super::Generator;
use super::features::Feature;
use super::integer::{COMPARISONS, allowance};
use super::recursion::is_at_most;
use super::shape::Shape;
use super::site::Site;
use crate::hll::construct::{access, binary, conditional, expr, id, integer, pre, unary};

/// The few expressions that a stack of operators uses again and again. Each is made when it is
/// first needed, since an input may be declared by its use.
struct Shared<'a> {
    shape: &'a Shape,
    size: usize,
    site: Site,
    operands: [Option<Expr>; 2],
    test: Option<Expr>,
}

impl Generator<'_, '_> {
    /// A Boolean or an integer made of a few operators, each on the result of the one before.
    pub fn stacked(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let (size, site) = (size / 8, site.times(2));
        let shared = &mut Shared { shape, size, site, operands: [None, None], test: None };
        let (mut stack, mut kind) = (self.shared_operand(shared, 0), 0);
        for level in 0..self.choices.range(2..=4) {
            self.nodes += 2;
            if level == 0 || self.choices.coin() {
                kind = self.choices.below(8);
            }
            stack = match (kind, shape) {
                (0, _) => {
                    let [then, otherwise] = self.beside(stack, shared);
                    conditional(self.shared_test(shared), then, otherwise)
                }
                (_, Shape::Bool) => self.boolean_level(kind, stack, shared),
                _ => self.integer_level(kind, stack, shared),
            };
        }
        stack
    }

    fn shared_operand(&mut self, shared: &mut Shared, which: usize) -> Expr {
        let make = || self.expression(shared.shape, shared.size, &shared.site);
        shared.operands[which].get_or_insert_with(make).clone()
    }

    fn shared_test(&mut self, shared: &mut Shared) -> Expr {
        let test = match shared.test.take() {
            Some(test) => test,
            None if self.choices.coin() => self.leaf(&Shape::Bool, &shared.site),
            None if *shared.shape == Shape::Bool => self.shared_operand(shared, 1),
            None => {
                let [left, right] = [0, 1].map(|which| self.shared_operand(shared, which));
                binary(left, *self.choices.pick(&COMPARISONS), right)
            }
        };
        shared.test.insert(test).clone()
    }

    /// The stack and a shared operand or a constant, in either order.
    fn beside(&mut self, stack: Expr, shared: &mut Shared) -> [Expr; 2] {
        let which = self.choices.below(2);
        let other = match (self.choices.below(6), shared.shape) {
            (0, Shape::Bool) => unary(Unary::Not, self.shared_operand(shared, which)),
            (0, _) => self.constant(&Shape::range(-2, 3), shared.site.scope),
            (1, shape) => self.constant(shape, shared.site.scope),
            _ => self.shared_operand(shared, which),
        };
        if self.choices.chance(1, 3) { [other, stack] } else { [stack, other] }
    }

    fn joined(&mut self, stack: Expr, operators: &[Binary], shared: &mut Shared) -> Expr {
        let [left, right] = self.beside(stack, shared);
        binary(left, *self.choices.pick(operators), right)
    }

    fn boolean_level(&mut self, kind: usize, stack: Expr, shared: &mut Shared) -> Expr {
        use Binary::{And, Equal, Equivalent, Implies, Or, Xor};
        match kind {
            1..=4 => self.joined(stack, &[And, Or, And, Or, Implies], shared),
            5 | 6 => self.joined(stack, &[Xor, Equivalent, Equal], shared),
            _ => unary(Unary::Not, stack),
        }
    }

    fn integer_level(&mut self, kind: usize, stack: Expr, shared: &mut Shared) -> Expr {
        use Binary::{Add, BitAnd, BitOr, BitXor, Max, Min, Subtract};
        let has_bits = self.features.has(Feature::Bits);
        match kind {
            1 if has_bits => self.joined(stack, &[BitAnd, BitOr, BitXor], shared),
            2 => self.joined(stack, &[Min, Max], shared),
            4 if has_bits => {
                let signed = self.choices.coin();
                let bits = self.choices.range(1..=allowance(shared.shape).max(1));
                let word = self.word_type(signed, bits, shared.site.scope);
                expr(ExprKind::Cast(Box::new(word), Box::new(stack)))
            }
            5 if self.features.has(Feature::Division) => {
                use Binary::{CeilingDivide, Divide, FloorDivide, Remainder};
                let stack = if self.choices.coin() { unary(Unary::Abs, stack) } else { stack };
                let operator = *self.choices.pick(&[Divide, Remainder, FloorDivide, CeilingDivide]);
                binary(stack, operator, integer(*self.choices.pick(&[1, 2, 3, 4, 8, 256, -1, -4])))
            }
            6 if self.features.has(Feature::WideIntegers) && !self.choices.is_portable() => {
                let [scaled, added] = self.beside(stack, shared);
                self.through_wide(scaled, added)
            }
            _ => self.joined(stack, &[Add, Subtract], shared),
        }
    }

    /// A narrow integer that is computed by way of one whose width is near a power of two.
    fn through_wide(&mut self, scaled: Expr, added: Expr) -> Expr {
        let amount = *self.choices.pick(&[32, 64, 128, 4096]) + 2 - self.choices.range(0..=10u32);
        self.longest_shift = self.longest_shift.max(amount);
        let scaled = match self.choices.below(3) {
            0 => binary(unary(Unary::Abs, scaled), Binary::Add, integer(1)),
            1 => unary(Unary::BitNot, unary(Unary::Abs, scaled)),
            _ => scaled,
        };
        let wide = binary(binary(scaled, Binary::ShiftLeft, integer(amount)), Binary::Add, added);
        binary(wide, Binary::ShiftRight, integer(amount))
    }

    /// An integer whose operands are constants, so that it is computed before the first step.
    pub fn folded(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let outer = std::mem::replace(&mut self.wants_constants, true);
        let folded = self.integer(shape, size.min(4), site);
        self.wants_constants = outer;
        folded
    }

    /// A stream of no declared range that counts up or down, and starts again at a bound.
    pub fn counter(&mut self, shape: &Shape, _: usize, user: &Site) -> Expr {
        let entity = self.declare("n", user.scope);
        self.declare_stream(shape, &entity);
        let own = self.reference(&entity, user.scope);
        let [first, again, bound, stride] =
            [3, 3, 6, 2].map(|most| integer(self.choices.range(-most..=most)));
        let (mut compared, operator) = ([own.clone(), bound], *self.choices.pick(&COMPARISONS));
        let mut branches = [binary(own.clone(), Binary::Add, stride), again];
        self.choices.shuffle(&mut compared);
        self.choices.shuffle(&mut branches);
        let ([left, right], [then, otherwise]) = (compared, branches);
        let mut next = conditional(binary(left, operator, right), then, otherwise);
        if self.choices.coin() {
            let is_enabled = self.leaf(&Shape::Bool, &Site::new(user.scope, user.time - 1));
            next = conditional(is_enabled, next, own.clone());
        }
        self.nodes += 6;
        let lhs = Lhs { id: id(&entity.text), formals: Vec::new() };
        self.define(user.scope, DefinitionKind::Combinatorial(lhs, pre(None, next, Some(first))));
        own
    }

    /// An entry of a new function, at an argument that is not known before the run. The values of
    /// a sort need not be neighbours, so sorts are favoured.
    pub fn looked_up(&mut self, shape: &Shape, size: usize, site: &Site) -> Expr {
        let by_sort = self.features.has(Feature::Sorts) && self.choices.chance(2, 3);
        let domain = if by_sort { self.sort() } else { self.small_domain() };
        let function = Shape::Function(vec![domain.clone()], Box::new(shape.clone()));
        let (table, argument) = (self.stream(&function, size, site), self.input(&domain, site));
        access(self.mention(&table, site), Accessor::Apply(vec![self.mention(&argument, site)]))
    }

    /// Observes a power that is far too long wherever its guard is false. An engine that computes
    /// both branches must then run the whole model in some other way.
    pub fn demand_laziness(&mut self) {
        let site = Site::new(0, 0);
        let exponent = self.input(&Shape::word(false, 64), &site);
        let exponent = self.mention(&exponent, &site);
        let guard = is_at_most(&exponent, 3);
        let output = conditional(guard, binary(integer(3), Binary::Power, exponent), integer(0));
        self.names.add(0, Items::Outputs(vec![output]));
    }
}
