//! Processes: combinational ones, latches, and registers on either edge with their resets.

use lockstep_syntax::hvhdl::checked::Spelling;
use lockstep_syntax::hvhdl::tree::{
    Arm, BinaryOp, Concurrent, ConcurrentKind, Declaration, DeclarationKind, Expr, Name, Process,
    Sensitivity, Statement, UnaryOp,
};

use super::Generator;
use super::expressions::level;
use super::features::Feature;
use super::scope::{Class, Place};
use super::statements::assign;
use crate::hvhdl::construct::{
    applied, attribute, binary, concurrent, conditional, declaration, read, unary, word,
};

pub const CLOCK: &str = "clk";
/// Of the inputs that are tested ahead of an edge, the one with such a name is the reset.
pub const RESET: &str = "rst";

/// The variables of a process, and the statements that give them their first values.
#[derive(Default)]
struct Variables {
    declarations: Vec<Declaration>,
    places: Vec<Place>,
    first_values: Vec<Statement>,
}

impl Generator<'_, '_> {
    pub fn combinational_process(&mut self, targets: &[Place]) -> Concurrent {
        self.operands.signals.clear();
        self.nested(|this| {
            let Variables { declarations, places, first_values: mut body } = this.variables();
            if !this.sometimes(Feature::Latches, 1, 2) {
                body.extend(targets.iter().map(|target| assign(target, this.value(&target.ty))));
            }
            body.extend(this.computation(targets, &places));
            this.process(declarations, body)
        })
    }

    fn variables(&mut self) -> Variables {
        let mut variables = Variables::default();
        while variables.places.len() < 2
            && self.has_room()
            && self.sometimes(Feature::Variables, 1, 2)
        {
            let place = self.new_place("v", Class::Variable);
            let objects = self.declared(&place);
            variables.declarations.push(declaration(DeclarationKind::Variable(objects)));
            if !self.sometimes(Feature::Differences, 1, 2) {
                variables.first_values.push(assign(&place, self.value(&place.ty)));
            }
            self.scope.places.push(place.clone());
            variables.places.push(place);
        }
        variables
    }

    /// Statements that work on the variables, and then some that are sure to assign a signal.
    fn computation(&mut self, targets: &[Place], variables: &[Place]) -> Vec<Statement> {
        if variables.is_empty() {
            return self.statements(targets, 3);
        }
        let mut body = self.statements(&[variables, variables, targets].concat(), 2);
        body.extend(self.statements(targets, 1));
        body
    }

    pub fn clocked_process(&mut self, targets: &[Place]) -> Concurrent {
        self.design.has_clock = true;
        self.nested(|this| {
            let readable = targets.iter().filter(|target| target.class == Class::Signal);
            this.scope.places.extend(readable.cloned());
            this.operands.signals.clear();
            let mut body = Vec::new();
            if this.sometimes(Feature::Differences, 1, 3) {
                body.extend(this.loaded(&targets[..1]));
            }
            let mut arms = this.asynchronous_arms(targets);
            let mut listed = std::mem::take(&mut this.operands.signals);
            let variables = this.variables();
            let edges: &[bool] = match this.sometimes(Feature::FallingEdges, 1, 2) {
                true if this.choices.chance(1, 3) => &[true, false],
                true => &[false],
                false => &[true],
            };
            for &rising in edges {
                let mut body = variables.first_values.clone();
                body.extend(this.computation(targets, &variables.places));
                arms.push(Arm { condition: this.edge_test(rising), body });
            }
            body.push(conditional(arms, None));
            listed.shift_insert(0, CLOCK.to_owned());
            this.operands.signals = listed;
            this.process(variables.declarations, body)
        })
    }

    /// The reset, and perhaps a clear. A clear with no reset could be taken for the reset.
    fn asynchronous_arms(&mut self, targets: &[Place]) -> Vec<Arm> {
        if !self.sometimes(Feature::Resets, 3, 4) {
            return Vec::new();
        }
        let clear = self.sometimes(Feature::Latches, 1, 3).then(|| self.condition());
        self.design.has_reset = true;
        let condition = self.reset_test();
        let body = match clear.is_none() && self.sometimes(Feature::Differences, 1, 2) {
            true => self.statements(targets, 1),
            false => self.loaded(targets),
        };
        match clear {
            None => vec![Arm { condition, body }],
            Some(clear) if self.choices.coin() => {
                vec![Arm { condition: binary(condition, BinaryOp::Or, clear), body }]
            }
            Some(clear) => {
                vec![Arm { condition, body }, Arm { condition: clear, body: self.loaded(targets) }]
            }
        }
    }

    /// Gives the targets constants or inputs. These do not depend on the targets, so the statements
    /// may run in every round and the design still settles.
    fn loaded(&mut self, targets: &[Place]) -> Vec<Statement> {
        // In VHDL the inputs of an instance may change while the reset is held.
        let inputs_may_differ = self.choices.is_portable() && self.design.level > 1;
        let loads_inputs = !inputs_may_differ && self.choices.chance(1, 5);
        let load = |target: &Place| match loads_inputs {
            true => self.nested(|this| {
                this.scope.places.retain(|it| matches!(it.class, Class::Input | Class::Static));
                assign(target, this.value(&target.ty))
            }),
            false => assign(target, self.statically(|this| this.value(&target.ty))),
        };
        targets.iter().map(load).collect()
    }

    pub fn reset_test(&mut self) -> Expr {
        self.operands.signals.insert(RESET.to_owned());
        match (self.spelling, self.reset_level) {
            (Spelling::Boolean, true) => word(RESET),
            (Spelling::Boolean, false) => unary(UnaryOp::Not, word(RESET)),
            (spelling, high) => binary(word(RESET), BinaryOp::Equal, level(spelling, high)),
        }
    }

    pub fn edge_test(&mut self, rising: bool) -> Expr {
        self.spend(3);
        let edge = if self.spelling == Spelling::StdLogic && self.choices.chance(3, 4) {
            let function = if rising { "rising_edge" } else { "falling_edge" };
            read(applied(Name::new(function), word(CLOCK)))
        } else {
            let at_level = binary(word(CLOCK), BinaryOp::Equal, level(self.spelling, rising));
            binary(read(attribute(Name::new(CLOCK), "event")), BinaryOp::And, at_level)
        };
        if self.choices.chance(1, 6) { binary(edge, BinaryOp::And, self.condition()) } else { edge }
    }

    /// Lists the signals that have been read.
    fn process(&mut self, declarations: Vec<Declaration>, body: Vec<Statement>) -> Concurrent {
        let mut listed: Vec<_> = self.operands.signals.drain(..).collect();
        if listed.len() > 1 && self.sometimes(Feature::Differences, 1, 3) {
            listed.pop();
        }
        if listed.is_empty() {
            let input = self.scope.places.iter().find(|place| place.class == Class::Input);
            listed.push(input.expect("every design has an input").object().to_owned());
        }
        let sensitivity = match self.choices.chance(1, 12) {
            true => Sensitivity::All,
            false => Sensitivity::List(listed.iter().map(|name| Name::new(name)).collect()),
        };
        let label = self.choices.chance(1, 3).then(|| self.fresh("p"));
        let process = Process { sensitivity, declarations, body };
        concurrent(label.as_deref(), ConcurrentKind::Process(process))
    }
}
