//! An elaborated hierarchy laid out flat, as a VHDL simulator has it.

use lockstep_syntax::deeper;
use lockstep_syntax::hvhdl::checked::{self, Class, Instance, ObjectId, Spelling};
use rustc_hash::FxHashMap;

use crate::hvhdl::domains::{Behavior, ElaboratedDesign, Scope, State, Type, Value};
use crate::hvhdl::dynamics::observe::{Shown, shown};

/// A scalar: a Boolean as 0 or 1, an integer, or [`UNINITIALIZED`].
pub type Cell = i64;

/// `'U'`.
pub const UNINITIALIZED: Cell = Cell::MIN;

/// Cells, each with its value under the rules and under VHDL.
#[derive(Default)]
pub struct Defaults {
    pub by_the_rules: Vec<Cell>,
    pub in_vhdl: Vec<Cell>,
}

impl Defaults {
    /// Gives the position of the object's first cell.
    fn add(&mut self, ty: &Type, value: &Value, is_given: bool) -> usize {
        let start = self.by_the_rules.len();
        flatten(value, &mut self.by_the_rules);
        let is_unset = !is_given && *ty.leaf() == Type::Boolean(Spelling::StdLogic);
        self.in_vhdl.extend(
            self.by_the_rules[start..]
                .iter()
                .map(|&cell| if is_unset { UNINITIALIZED } else { cell }),
        );
        start
    }
}

pub fn flatten(value: &Value, cells: &mut Vec<Cell>) {
    match value {
        Value::Boolean(truth) => cells.push((*truth).into()),
        Value::Natural(number) => cells.push(*number),
        Value::Array(elements) => elements.iter().for_each(|element| flatten(element, cells)),
    }
}

/// A region of one instance.
#[derive(Clone, Copy)]
pub struct Site<'d> {
    pub scope: &'d Scope,
    /// An index into [`Netlist::starts`].
    pub instance: usize,
}

pub struct Task<'d> {
    pub site: Site<'d>,
    pub source: &'d checked::Process,
    /// The type and the first cell of each variable.
    pub variables: FxHashMap<ObjectId, (&'d Type, usize)>,
    pub defaults: Defaults,
}

/// The port maps of an instance.
pub struct Link<'d> {
    pub outer: Site<'d>,
    pub inner: Site<'d>,
    pub source: &'d Instance,
}

#[derive(Default)]
pub struct Netlist<'d> {
    /// In the order of a `deep` trace, so that any trace shows the first so many.
    pub signals: Defaults,
    /// For each instance, the first cell of each of its signals.
    pub starts: Vec<Vec<usize>>,
    /// The cells of the top level's inputs.
    pub inputs: Vec<usize>,
    pub tasks: Vec<Task<'d>>,
    /// Each after those of the instances inside it.
    pub links: Vec<Link<'d>>,
}

impl<'d> Netlist<'d> {
    pub fn new(design: &'d ElaboratedDesign, state: &State, objects: &[checked::Object]) -> Self {
        let mut netlist = Netlist::default();
        netlist.add(design, state, objects);
        netlist
    }

    fn add(
        &mut self,
        design: &'d ElaboratedDesign,
        state: &State,
        objects: &[checked::Object],
    ) -> Site<'d> {
        let instance = self.starts.len();
        self.starts.push(Vec::new());
        for shown in shown(design, true) {
            match shown {
                Shown::Signal(position) => {
                    let signal = &design.signals[position];
                    let is_primary = instance == 0 && signal.object.class == Class::Input;
                    let is_given = is_primary || signal.object.value.is_some();
                    let start = self.signals.add(&signal.ty, &state.signals[position], is_given);
                    self.starts[instance].push(start);
                    self.inputs.extend((start..start + signal.ty.scalars()).filter(|_| is_primary));
                }
                Shown::Instance(it) => {
                    let inner =
                        deeper(|| self.add(&it.design, &state.components[it.position], objects));
                    self.links.push(Link {
                        outer: Site { scope: &it.scope, instance },
                        inner,
                        source: it.source,
                    });
                }
            }
        }
        for behavior in &design.behavior {
            let Behavior::Process(process) = behavior else { continue };
            let mut defaults = Defaults::default();
            let variables = process.variables.iter().map(|(&id, (ty, value))| {
                (id, (&**ty, defaults.add(ty, value, objects[id.0].value.is_some())))
            });
            let (site, variables) = (Site { scope: &process.scope, instance }, variables.collect());
            self.tasks.push(Task { site, source: process.source, variables, defaults });
        }
        Site { scope: &design.scope, instance }
    }
}
