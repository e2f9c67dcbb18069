//! Expressions of a given type: Booleans, enumerations and arrays.

use lockstep_syntax::hvhdl::checked::Spelling;
use lockstep_syntax::hvhdl::tree::{
    BinaryOp, Choice, Element, Expr, ExprKind, Name, Suffix, UnaryOp,
};

use super::Generator;
use super::bound::Interval;
use super::features::Feature;
use super::types::{Array, Enumeration, Type, truth_mark};
use crate::hvhdl::construct::{
    applied, attribute, binary, bit, number, parenthesized, range, read, suffixed, unary, word,
};

/// Whether the place of an expression gives it bounds, as `others` needs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Constrained,
    Operand,
}

pub fn level(spelling: Spelling, high: bool) -> Expr {
    match spelling {
        Spelling::Boolean => word(if high { "true" } else { "false" }),
        Spelling::Bit | Spelling::StdLogic => bit(high),
    }
}

impl Generator<'_, '_> {
    /// A value for an object of this type.
    pub fn value(&mut self, ty: &Type) -> Expr {
        let depth = self.depth();
        self.expression(ty, Context::Constrained, depth)
    }

    pub fn condition(&mut self) -> Expr {
        let depth = self.depth();
        self.expression(&Type::BOOLEAN, Context::Operand, depth)
    }

    pub fn depth(&mut self) -> usize {
        match self.has_room() && !self.scope.is_static {
            true => self.choices.weighted(&[(3, 0), (5, 1), (3, 2), (1, 3)]),
            false => self.choices.below(2),
        }
    }

    fn expression(&mut self, ty: &Type, context: Context, depth: usize) -> Expr {
        if depth > 0 && ty.has_logical_operators() && self.choices.chance(2, 3) {
            return self.logical(ty, depth - 1);
        }
        match ty {
            Type::Truth(spelling) => self.truth(*spelling, depth.saturating_sub(1)),
            Type::Natural(range) => {
                let value = self.natural_in(range);
                let converts = self.sometimes(Feature::Conversions, 1, 4);
                if converts { self.converted(ty, value) } else { value }
            }
            Type::Enumeration(enumeration) => self.enumerated(ty, enumeration),
            Type::Array(array) => match self.choices.chance(2, 3).then(|| self.named(ty)).flatten()
            {
                Some(name) => name,
                None => self.aggregate(array, context),
            },
        }
    }

    fn named(&mut self, ty: &Type) -> Option<Expr> {
        self.find(|found| ty.accepts(found)).map(|place| read(place.name))
    }

    fn logical(&mut self, ty: &Type, depth: usize) -> Expr {
        use BinaryOp::{And, Nand, Nor, Or, Xnor, Xor};
        self.spend(1);
        let first = self.expression(ty, Context::Operand, depth);
        match self.choices.below(10) {
            0 | 1 => unary(UnaryOp::Not, first),
            2 => parenthesized(first),
            _ => {
                let op = *self.choices.pick(&[And, Or, Xor, And, Or, Xor, Nand, Nor, Xnor]);
                (0..self.choices.weighted(&[(4, 1), (1, 2)])).fold(first, |left, _| {
                    binary(left, op, self.expression(ty, Context::Operand, depth))
                })
            }
        }
    }

    fn truth(&mut self, spelling: Spelling, depth: usize) -> Expr {
        let ty = Type::Truth(spelling);
        let found = match (spelling, self.choices.below(16)) {
            (_, 0) => None,
            (Spelling::Boolean, 1) if self.design.has_reset && !self.scope.is_static => {
                Some(self.reset_test())
            }
            (Spelling::Boolean, 2) if self.sometimes(Feature::Violations, 1, 2) => {
                self.index_behind_its_guard()
            }
            (Spelling::Boolean, 2..=6) if self.has_naturals() => Some(self.comparison(depth)),
            (Spelling::Boolean, 2..=10) => self.relation(depth),
            (Spelling::Boolean, _) => self.named(&ty).or_else(|| self.relation(depth)),
            (_, 1..=3) if self.features.has(Feature::Conversions) => self.respelled(spelling),
            _ => self.named(&ty),
        };
        found.unwrap_or_else(|| {
            self.note_constant();
            level(spelling, self.choices.coin())
        })
    }

    fn has_naturals(&self) -> bool {
        self.scope.places.iter().any(|place| matches!(place.ty, Type::Natural(_)))
    }

    /// The left operand is a name, which settles the type of the literals on the right.
    fn relation(&mut self, depth: usize) -> Option<Expr> {
        use BinaryOp::{Equal, GreaterEqual, Less, NotEqual};
        let left = self.find(|_| true)?;
        let (op, right) = match &left.ty {
            Type::Natural(range) => (*self.choices.pick(&[Equal, Less]), self.constant_in(range)),
            ty => {
                let ordered = matches!(ty, Type::Enumeration(_));
                let ops = [Equal, NotEqual, Less, GreaterEqual];
                let op = *self.choices.pick(&ops[..if ordered { 4 } else { 2 }]);
                let right = match ty {
                    Type::Truth(spelling) if depth == 0 => {
                        self.note_constant();
                        level(*spelling, self.choices.coin())
                    }
                    _ => self.expression(ty, Context::Operand, depth),
                };
                (op, right)
            }
        };
        Some(binary(read(left.name), op, right))
    }

    /// `i <= high and v(i) = e`, which protects the index in VHDL, but not here.
    fn index_behind_its_guard(&mut self) -> Option<Expr> {
        let place = self.find(|ty| ty.as_array().is_some())?;
        let (array, index) = (place.ty.as_array()?, self.signal_number()?);
        let guard = index.guard(&array.indexes())?;
        let value = self.expression(&array.element, Context::Operand, 0);
        let test = binary(read(applied(place.name.clone(), index.expr)), BinaryOp::Equal, value);
        Some(binary(guard, BinaryOp::And, test))
    }

    fn respelled(&mut self, spelling: Spelling) -> Option<Expr> {
        let (function, from) = match spelling {
            Spelling::Bit => ("to_bit", Spelling::StdLogic),
            _ => ("to_stdulogic", Spelling::Bit),
        };
        if let Some(operand) = self.named(&Type::Truth(from)) {
            return Some(read(applied(Name::new(function), operand)));
        }
        let operand = parenthesized(self.named(&Type::Truth(spelling))?);
        Some(read(suffixed(Name::new(truth_mark(spelling)), Suffix::Qualified(operand))))
    }

    fn enumerated(&mut self, ty: &Type, Enumeration { name, literals }: &Enumeration) -> Expr {
        let function = |which, operand| read(applied(attribute(Name::new(name), which), operand));
        if self.sometimes(Feature::Conversions, 1, 4) {
            return function("val", self.natural_in(&Interval::new(0, literals.len() as i64 - 1)));
        }
        match self.choices.chance(2, 3).then(|| self.named(ty)).flatten() {
            Some(found) if self.violates() => {
                function(*self.choices.pick(&["succ", "pred"]), found)
            }
            Some(found) => found,
            None => {
                self.note_constant();
                word(self.choices.pick(literals).as_str())
            }
        }
    }

    fn aggregate(&mut self, array: &Array, context: Context) -> Expr {
        self.spend(1);
        let has_bounds = context == Context::Constrained;
        let choices = match (self.choices.below(6), array.known_indexes()) {
            (1, Some(indexes)) if array.has_bits() => return self.bits(indexes.count()),
            (1 | 2, Some(indexes)) if indexes.clone().count() > 1 => {
                indexes.map(|_| Vec::new()).collect()
            }
            (3, Some(indexes)) => {
                let mut each: Vec<_> = indexes.map(|at| vec![Choice::Value(number(at))]).collect();
                self.choices.shuffle(&mut each);
                each
            }
            (3..=5, _) if has_bounds => self.choices_and_others(array),
            _ if has_bounds => vec![vec![Choice::Others]],
            _ => vec![vec![Choice::Range(array.range())]],
        };
        let elements = choices.into_iter().map(|choices| Element {
            choices,
            value: self.expression(&array.element, Context::Constrained, 0),
        });
        Expr::new(ExprKind::Aggregate(elements.collect()))
    }

    /// Some elements that the array is sure to have, by position or by index, and then `others`.
    fn choices_and_others(&mut self, array: &Array) -> Vec<Vec<Choice>> {
        if self.sometimes(Feature::RangeChoices, 2, 3) {
            return self.ranges_and_others(array);
        }
        let count = self.choices.range(1..=array.length.least().min(2));
        let mut choices = match array.low.known().filter(|_| self.choices.coin()) {
            Some(low) => {
                let first = low + self.choices.range(0..=array.length.least() - count);
                vec![(first..first + count).map(|at| Choice::Value(number(at))).collect()]
            }
            None => vec![Vec::new(); count as usize],
        };
        choices.push(vec![Choice::Others]);
        choices
    }

    /// Disjoint ranges in any order, and then `others`. An empty one may lie within another.
    fn ranges_and_others(&mut self, array: &Array) -> Vec<Vec<Choice>> {
        let (length, mut free) = (array.length.least(), 0);
        let mut choices = Vec::new();
        while free < length && choices.len() < 3 {
            let first = self.choices.range(free..=(free + 1).min(length - 1));
            let last = self.choices.range(first..=length - 1);
            choices.push([first, last]);
            free = last + 1;
        }
        if self.choices.chance(1, 3) {
            let first = self.choices.range(1..=length);
            choices.push([first, first - 1]);
        }
        self.choices.shuffle(&mut choices);
        let named = choices.into_iter().map(|ends| {
            let [low, high] = ends.map(|offset| array.low.plus(offset).expr());
            vec![Choice::Range(range(low, high, array.direction))]
        });
        named.chain([vec![Choice::Others]]).collect()
    }

    fn bits(&mut self, length: usize) -> Expr {
        self.note_constant();
        let digits: String = (0..length).map(|_| *self.choices.pick(&['0', '1'])).collect();
        match self.choices.chance(1, 4) {
            true => Expr::new(ExprKind::BitString(format!("b\"{digits}\""))),
            false => Expr::new(ExprKind::String(digits)),
        }
    }
}
