//! Sequential statements that assign to given targets.

use lockstep_syntax::Span;
use lockstep_syntax::hvhdl::tree::{
    Alternative, Arm, BinaryOp, CaseArm, Choice, Direction, Expr, ExprKind, Ident, Range,
    Statement, StatementKind,
};

use super::Generator;
use super::bound::Interval;
use super::expressions::level;
use super::features::Feature;
use super::scope::{Class, Place};
use super::types::Type;
use crate::hvhdl::construct::{
    assignment, attribute, binary, conditional, number, range, read, shifted, statement, word,
};

/// The most iterations of a long loop.
const LONG_LOOP: i64 = 150;

#[derive(Clone, Copy)]
enum Form {
    Assignment,
    If,
    Case,
    Loop,
    LongLoop,
    MovingLoop,
    Null,
}

/// What a `case` or a selected assignment chooses by, and the choices of each alternative.
pub struct Selector {
    pub expr: Expr,
    pub alternatives: Vec<Vec<Choice>>,
}

pub fn assign(target: &Place, value: Expr) -> Statement {
    let assignment = assignment(target.name.clone(), value);
    statement(match target.class {
        Class::Variable => StatementKind::Variable(assignment),
        _ => StatementKind::Signal(assignment),
    })
}

impl Generator<'_, '_> {
    pub fn statements(&mut self, targets: &[Place], depth: usize) -> Vec<Statement> {
        let count =
            if self.has_room() { self.choices.weighted(&[(4, 1), (2, 2), (1, 3)]) } else { 1 };
        (0..count).map(|_| self.statement(targets, depth)).collect()
    }

    fn statement(&mut self, targets: &[Place], depth: usize) -> Statement {
        self.spend(1);
        let compound = u32::from(depth > 0 && self.has_room());
        let repeated = compound * u32::from(self.copies <= 8);
        let forms = [
            (12, Form::Assignment),
            (compound * 8, Form::If),
            (compound * self.weight(Feature::Cases, 3), Form::Case),
            (repeated * self.weight(Feature::Loops, 6), Form::Loop),
            (u32::from(self.copies == 1) * self.weight(Feature::LongLoops, 2), Form::LongLoop),
            (u32::from(self.copies <= 2) * self.weight(Feature::MovingLoops, 4), Form::MovingLoop),
            (1, Form::Null),
        ];
        let generated = match self.choices.weighted(&forms) {
            Form::Assignment => None,
            Form::If => Some(self.if_statement(targets, depth - 1)),
            Form::Case => self.case_statement(targets, depth - 1),
            Form::Loop => Some(self.loop_statement(targets, depth - 1)),
            Form::LongLoop => self.long_loop(targets),
            Form::MovingLoop => Some(self.moving_loop(targets)),
            Form::Null => Some(statement(StatementKind::Null)),
        };
        generated.unwrap_or_else(|| {
            let mut target = self.choices.pick(targets).clone();
            while target.ty.as_array().is_some() && self.choices.chance(2, 3) {
                target = self.any_element(&target);
            }
            self.assignment(&target)
        })
    }

    pub fn assignment(&mut self, target: &Place) -> Statement {
        let Alternative { value, condition } = self.guarded_value(&target.ty);
        let Some(condition) = condition else { return assign(target, value) };
        let otherwise = match self.choices.coin() {
            true => Some(vec![assign(target, self.value(&target.ty))]),
            false => None,
        };
        conditional(vec![Arm { condition, body: vec![assign(target, value)] }], otherwise)
    }

    /// A value of the type, and the condition under which it is in range, if one is needed.
    pub fn guarded_value(&mut self, ty: &Type) -> Alternative {
        match ty {
            Type::Natural(range) if self.choices.chance(2, 3) => {
                let depth = self.depth().clamp(1, 2);
                let (dynamic, value) = (self.operands.dynamic, self.number(depth));
                // A VHDL tool may reject a static value that is out of range, guard or no guard.
                if self.choices.is_portable() && self.operands.dynamic == dynamic {
                    return Alternative { value: self.value(ty), condition: None };
                }
                let condition = value.guard(range).filter(|_| !self.violates());
                self.spend(if condition.is_some() { 6 } else { 0 });
                Alternative { value: value.expr, condition }
            }
            _ => Alternative { value: self.value(ty), condition: None },
        }
    }

    fn if_statement(&mut self, targets: &[Place], depth: usize) -> Statement {
        let arms = (0..self.choices.weighted(&[(5, 1), (2, 2), (1, 3)]))
            .map(|_| Arm { condition: self.condition(), body: self.statements(targets, depth) })
            .collect();
        conditional(arms, self.choices.coin().then(|| self.statements(targets, depth)))
    }

    fn case_statement(&mut self, targets: &[Place], depth: usize) -> Option<Statement> {
        let Selector { expr, alternatives } = self.selector()?;
        let arms = alternatives.into_iter().map(|choices| CaseArm {
            choices,
            body: self.statements(targets, depth),
            span: Span::default(),
        });
        Some(statement(StatementKind::Case { selector: expr, arms: arms.collect() }))
    }

    pub fn selector(&mut self) -> Option<Selector> {
        let place = self.find(|ty| {
            ty.as_array().is_none_or(|array| array.has_bits() && array.known_indexes().is_some())
        })?;
        let mut choices = self.disjoint_choices(&place.ty);
        let is_complete = matches!(place.ty, Type::Enumeration(_)) && self.choices.coin();
        self.choices.shuffle(&mut choices);
        if !is_complete {
            choices.truncate(self.choices.range(1..=3u8).into());
        }
        let mut alternatives: Vec<Vec<Choice>> = Vec::new();
        for choice in choices {
            match alternatives.last_mut().filter(|_| self.choices.chance(1, 3)) {
                Some(last) => last.push(choice),
                None => alternatives.push(vec![choice]),
            }
        }
        alternatives.extend((!is_complete).then(|| vec![Choice::Others]));
        // A loop may have fewer values than its interval, and VHDL allows no choice outside them.
        let expr = match (place.class, &place.ty) {
            (Class::LoopParameter, Type::Natural(_)) => {
                binary(read(place.name), BinaryOp::Add, number(0))
            }
            _ => read(place.name),
        };
        Some(Selector { expr, alternatives })
    }

    /// One choice or more. Those of an enumeration cover it.
    fn disjoint_choices(&mut self, ty: &Type) -> Vec<Choice> {
        match ty {
            Type::Truth(spelling) => {
                [false, true].map(|high| Choice::Value(level(*spelling, high))).into()
            }
            Type::Enumeration(it) => it.literals.iter().map(|it| Choice::Value(word(it))).collect(),
            Type::Natural(Interval { low, high }) => {
                let (first, last) = (low.most(), high.least().max(low.most()));
                let starts = (first..=last).step_by(2).take(4);
                let choices = starts.map(|start| match start < last && self.choices.coin() {
                    true => {
                        Choice::Range(range(number(start), number(start + 1), self.any_direction()))
                    }
                    false => Choice::Value(number(start)),
                });
                choices.collect()
            }
            Type::Array(array) => {
                let length = array.length.least() as usize;
                let string = |value: u32| ExprKind::String(format!("{value:0length$b}"));
                (0..1 << length.min(5)).map(|it| Choice::Value(Expr::new(string(it)))).collect()
            }
        }
    }

    fn loop_statement(&mut self, targets: &[Place], depth: usize) -> Statement {
        let arrays = targets.iter().chain(&self.scope.places).filter(|place| {
            place.ty.as_array().is_some()
                && place.class != Class::Output
                && place.name.simple().is_some()
        });
        let arrays: Vec<_> = arrays.cloned().collect();
        let (written, values) = if !arrays.is_empty() && self.choices.chance(2, 3) {
            let place = self.choices.pick(&arrays);
            let array = place.ty.as_array().expect("these are arrays");
            let written = match *self.choices.pick(&["", "range", "reverse_range"]) {
                "" => array.range(),
                which => Range::Attribute(attribute(place.name.clone(), which)),
            };
            (written, array.indexes())
        } else {
            // The loop may be empty, and its bounds may be signals.
            let low = self.natural_in(&Interval::new(0, 3));
            let high = self.safely(|this| this.natural_in(&Interval::new(0, 5)));
            (range(low, high, self.any_direction()), Interval::new(0, 5))
        };
        self.repeated(written, values, |this| this.statements(targets, depth))
    }

    /// `if n < k then for i in 0 to n loop … end loop; end if`.
    fn long_loop(&mut self, targets: &[Place]) -> Option<Statement> {
        let count = self.signal_number()?;
        let condition = binary(count.expr.clone(), BinaryOp::Less, number(LONG_LOOP));
        let written = range(number(0), count.expr, Direction::To);
        let values = Interval::new(0, count.interval.high.most().min(LONG_LOOP));
        let repetition = self.repeated(written, values, |this| {
            this.with_budget(0, |this| this.statements(targets, 0))
        });
        Some(conditional(vec![Arm { condition, body: vec![repetition] }], None))
    }

    /// `for i in a + m to b + n loop … end loop`, where `a` and `b` are small and `n` is well past
    /// `m`. Often only some iterations act, so that it shows which ones there are, and their order.
    fn moving_loop(&mut self, targets: &[Place]) -> Statement {
        let first = *self.choices.pick(&[0, 0, 1, 250]);
        let last = first + self.choices.range(4..=24i64);
        let [low, high] = [first, last].map(|least| {
            shifted(self.safely(|this| this.natural_in(&Interval::new(0, 15))), least)
        });
        let written = range(low, high, self.any_direction());
        self.repeated(written, Interval::new(first, last + 15), |this| {
            let parameter = this.scope.places.last().expect("the loop has one").name.clone();
            let body = this.with_budget(0, |this| this.statements(targets, 0));
            if this.choices.chance(1, 3) {
                return body;
            }
            let op = *this.choices.pick(&[BinaryOp::Equal, BinaryOp::Less, BinaryOp::Greater]);
            let turn = number(this.choices.range(first..=last + 2));
            vec![conditional(
                vec![Arm { condition: binary(read(parameter), op, turn), body }],
                None,
            )]
        })
    }

    fn repeated(
        &mut self,
        range: Range,
        values: Interval,
        body: impl FnOnce(&mut Self) -> Vec<Statement>,
    ) -> Statement {
        let parameter = self.fresh("i");
        let body = self.copied(values.width() + 1, |this| {
            let ty = Type::Natural(values);
            this.scope.places.push(Place::new(&parameter, ty, Class::LoopParameter));
            body(this)
        });
        statement(StatementKind::For { parameter: Ident::new(parameter), range, body })
    }
}
