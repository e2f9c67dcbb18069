//! Blocks of concurrent statements, which give each of their targets exactly one driver.

use std::rc::Rc;

use lockstep_syntax::hvhdl::tree::{
    Alternative, Assignment, BinaryOp, Block, Concurrent, ConcurrentKind, DeclarationKind, Element,
    Expr, Ident, Objects, Selection, UnaryOp,
};

use super::Generator;
use super::bound::{Interval, Unknown};
use super::features::Feature;
use super::scope::{Class, Place};
use super::statements::Selector;
use super::types::{Array, Type};
use crate::hvhdl::construct::{
    assignment, binary, concurrent, declaration, number, objects, read, shifted, unary, word,
};

#[derive(Clone, Copy)]
enum Driver {
    Assignment,
    Selection,
    Process,
    Register,
    Instance,
    EachElement,
    ForGenerate,
    IfGenerate,
    Feedback,
    Nothing,
}

impl Generator<'_, '_> {
    pub fn new_place(&mut self, prefix: &str, class: Class) -> Place {
        let ty = self.any_type();
        Place::new(&self.fresh(prefix), ty, class)
    }

    /// The declaration of an object, which a constant needs a value in and others may have one.
    pub fn declared(&mut self, place: &Place) -> Objects {
        self.spend(2);
        // In VHDL it would start as 'U'.
        let needs_value = self.choices.is_portable()
            && matches!(place.class, Class::Signal | Class::Output)
            && place.ty.has_std_logic();
        let has_value = place.class == Class::Static || needs_value || self.choices.chance(1, 4);
        let value = has_value.then(|| self.statically(|this| this.value(&place.ty)));
        objects(place.object(), self.indication(&place.ty), value)
    }

    /// Declares a signal, which is not yet in scope.
    pub fn new_signal(&mut self, ty: Type, block: &mut Block) -> Place {
        let place = Place::new(&self.fresh("s"), ty, Class::Signal);
        block.declarations.push(declaration(DeclarationKind::Signal(self.declared(&place))));
        place
    }

    fn any_signal(&mut self, block: &mut Block) -> Place {
        let ty = self.any_type();
        self.new_signal(ty, block)
    }

    pub fn constant(&mut self) -> DeclarationKind {
        let place = self.new_place("c", Class::Static);
        let objects = self.declared(&place);
        self.scope.places.push(place);
        DeclarationKind::Constant(objects)
    }

    /// Registers are declared first and driven last, so that they close cycles through the rest.
    pub fn block(&mut self, targets: &[Place]) -> Block {
        self.nested(|this| {
            let (mut block, room) = (Block::default(), this.room());
            if room > 20 && this.sometimes(Feature::Constants, 1, 2) {
                block.declarations.push(declaration(this.constant()));
            }
            let count = this.weight(Feature::Registers, 1) as usize * room.div_ceil(70).min(8);
            let count = this.choices.range(count.min(room / 40)..=count);
            let registers: Vec<_> = (0..count).map(|_| this.any_signal(&mut block)).collect();
            this.scope.places.extend(registers.iter().cloned());
            let reserved = (25 * count + 10 * targets.len()).min(room * 3 / 4);
            this.with_budget(room - reserved, |this| {
                while this.room() > 5 {
                    this.signals(&mut block);
                }
            });
            for group in registers.chunks(this.choices.range(1..=3u8).into()) {
                let process = this.with_budget(25 * group.len(), |it| it.clocked_process(group));
                block.statements.push(process);
            }
            targets.iter().for_each(|target| this.drive(target, &mut block));
            this.choices.shuffle(&mut block.statements);
            block
        })
    }

    /// Brings one or more new signals into scope.
    fn signals(&mut self, block: &mut Block) {
        if self.sometimes(Feature::Instances, 2, 5)
            && let Some(child) = self.any_child()
        {
            return self.instance(&child, None, block);
        }
        if self.sometimes(Feature::Latches, 1, 6) {
            return self.glitch_catcher(block);
        }
        let mut signals = vec![self.any_signal(block)];
        let budget = self.room().min(60);
        if self.choices.chance(1, 8) {
            signals.push(self.any_signal(block));
            block
                .statements
                .push(self.with_budget(budget, |it| it.combinational_process(&signals)));
        } else {
            self.with_budget(budget, |this| this.drive(&signals[0], block));
        }
        self.scope.places.extend(signals);
    }

    /// A registered copy of a signal, and a latch that is open while the two differ. That may be for
    /// one round only.
    fn glitch_catcher(&mut self, block: &mut Block) {
        let signals: Vec<_> = self.scope.places.iter().filter(|it| it.is_signal()).collect();
        let source = Place::clone(signals[self.choices.below(signals.len())]);
        let (copy, caught) = (self.new_signal(source.ty.clone(), block), self.any_signal(block));
        self.design.has_clock = true;
        let rising = !self.sometimes(Feature::FallingEdges, 1, 2);
        let differ = binary(read(source.name.clone()), BinaryOp::NotEqual, read(copy.name.clone()));
        let drivers = [
            (&copy, read(source.name), self.edge_test(rising)),
            (&caught, self.value(&caught.ty), differ),
        ];
        for (target, value, condition) in drivers {
            let alternatives = vec![Alternative { value, condition: Some(condition) }];
            let assignment = Assignment { target: target.name.clone(), alternatives };
            block.statements.push(concurrent(None, ConcurrentKind::Assign(assignment)));
        }
        self.scope.places.extend([copy, caught]);
    }

    pub fn drive(&mut self, target: &Place, block: &mut Block) {
        self.spend(1);
        let (array, roomy) = (target.ty.as_array(), u32::from(self.has_room()));
        let generates = roomy * u32::from(self.copies <= 4) * self.weight(Feature::Generates, 1);
        let indexes = array.and_then(|array| array.known_indexes());
        let drivers = [
            (16, Driver::Assignment),
            (roomy * self.weight(Feature::Cases, 4), Driver::Selection),
            (roomy * 14, Driver::Process),
            (roomy * self.weight(Feature::Registers, 4), Driver::Register),
            (roomy * self.weight(Feature::Instances, 8), Driver::Instance),
            (roomy * u32::from(indexes.is_some()) * 6, Driver::EachElement),
            (generates * u32::from(array.is_some()) * 24, Driver::ForGenerate),
            (generates * 3, Driver::IfGenerate),
            (
                u32::from(target.class == Class::Signal) * self.weight(Feature::Feedback, 10),
                Driver::Feedback,
            ),
            (1, Driver::Nothing),
        ];
        let targets = std::slice::from_ref(target);
        let driver = match (self.choices.weighted(&drivers), array) {
            (Driver::Selection, _) => self.selection(target),
            (Driver::Process, _) => Some(self.combinational_process(targets)),
            (Driver::Register, _) => Some(self.clocked_process(targets)),
            (Driver::Instance, _) => match self.child_with_output(&target.ty) {
                Some(child) => return self.instance(&child, Some(target), block),
                None => None,
            },
            (Driver::EachElement, Some(array)) => {
                for index in indexes.into_iter().flatten() {
                    self.drive(&target.element(array, number(index)), block);
                }
                return;
            }
            (Driver::ForGenerate, Some(array)) => Some(self.for_generate(target, array)),
            (Driver::IfGenerate, _) => {
                let condition = self.statically(Self::condition);
                let opposite = unary(UnaryOp::Not, condition.clone());
                block.statements.push(self.if_generate(condition, target));
                Some(self.if_generate(opposite, target))
            }
            (Driver::Feedback, _) => self.feedback(target),
            (Driver::Nothing, _) => return,
            _ => None,
        };
        block.statements.push(driver.unwrap_or_else(|| self.concurrent_assignment(target)));
    }

    fn concurrent_assignment(&mut self, target: &Place) -> Concurrent {
        let mut alternatives = Vec::new();
        while alternatives.len() < 2 && self.has_room() && self.choices.chance(1, 3) {
            let value = self.value(&target.ty);
            alternatives.push(Alternative { value, condition: Some(self.condition()) });
        }
        if alternatives.is_empty() || !self.sometimes(Feature::Latches, 1, 2) {
            let last = self.guarded_value(&target.ty);
            let is_guarded = last.condition.is_some();
            alternatives.push(last);
            if is_guarded {
                alternatives.push(Alternative { value: self.value(&target.ty), condition: None });
            }
        }
        let target = target.name.clone();
        concurrent(None, ConcurrentKind::Assign(Assignment { target, alternatives }))
    }

    fn selection(&mut self, target: &Place) -> Option<Concurrent> {
        let Selector { expr: selector, alternatives } = self.selector()?;
        let element = |choices| Element { choices, value: self.value(&target.ty) };
        let alternatives = alternatives.into_iter().map(element).collect();
        let selection = Selection { selector, target: target.name.clone(), alternatives };
        Some(concurrent(None, ConcurrentKind::Select(selection)))
    }

    /// A signal that reads itself. It settles, except for the few that are left to chance.
    fn feedback(&mut self, target: &Place) -> Option<Concurrent> {
        let itself = || read(target.name.clone());
        if self.choices.chance(1, 8) {
            return Some(self.nested(|this| {
                this.scope.places.push(target.clone());
                this.combinational_process(std::slice::from_ref(target))
            }));
        }
        let assignment = match &target.ty {
            Type::Truth(_) => {
                let held = binary(itself(), BinaryOp::And, self.value(&target.ty));
                assignment(target.name.clone(), binary(held, BinaryOp::Or, self.value(&target.ty)))
            }
            // It moves towards its goal by one in each round.
            Type::Natural(range) if range.width() <= 20 => {
                let goal = self.natural_in(range);
                let step = |by, op| Alternative {
                    value: shifted(itself(), by),
                    condition: Some(binary(itself(), op, goal.clone())),
                };
                let alternatives = vec![step(1, BinaryOp::Less), step(-1, BinaryOp::Greater)];
                Assignment { target: target.name.clone(), alternatives }
            }
            _ => return None,
        };
        Some(concurrent(None, ConcurrentKind::Assign(assignment)))
    }

    fn if_generate(&mut self, condition: Expr, target: &Place) -> Concurrent {
        let block = self.generated_block(target);
        concurrent(Some(&self.fresh("g")), ConcurrentKind::IfGenerate { condition, block })
    }

    fn generated_block(&mut self, target: &Place) -> Block {
        self.design.generate_depth += 1;
        let budget = self.room() / 2;
        let block = self.with_budget(budget, |this| this.block(std::slice::from_ref(target)));
        self.design.generate_depth -= 1;
        block
    }

    fn for_generate(&mut self, target: &Place, array: &Array) -> Concurrent {
        let (name, indexes) = (self.fresh("j"), array.indexes());
        let block = self.copied(array.length.most().max(2), |this| {
            let (least, most) = (indexes.low.least(), indexes.high.most());
            if most - least <= 4 {
                this.scope.unknowns.push(Rc::new(Unknown { name: name.clone(), least, most }));
            }
            this.scope.places.push(Place::new(
                &name,
                Type::Natural(indexes.clone()),
                Class::Static,
            ));
            match target.class == Class::Signal && this.choices.chance(1, 3) {
                true => this.ripple(target, array, &name, &indexes),
                false => this.generated_block(&target.element(array, word(&name))),
            }
        });
        let (parameter, range) = (Ident::new(name), array.range());
        concurrent(Some(&self.fresh("g")), ConcurrentKind::ForGenerate { parameter, range, block })
    }

    /// Each element but the first may read the one before it.
    fn ripple(&mut self, target: &Place, array: &Array, index: &str, indexes: &Interval) -> Block {
        let element = target.element(array, word(index));
        let position = |op| binary(word(index), op, indexes.low.expr());
        let first = self.if_generate(position(BinaryOp::Equal), &element);
        self.scope.places.push(target.element(array, shifted(word(index), -1)));
        let later = self.if_generate(position(BinaryOp::Greater), &element);
        Block { declarations: Vec::new(), statements: vec![first, later] }
    }
}
