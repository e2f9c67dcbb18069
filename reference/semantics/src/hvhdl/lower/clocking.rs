//! Finds the clock and the reset among the ports of the top level.
//!
//! The clock is the port that is used for edges, and the reset is the one that is tested ahead of
//! an edge, in the top level itself or in an instance that the port is passed on to. This pass goes
//! by names alone. Whatever it gets wrong in an ill-formed program, the lowering then reports.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use lockstep_syntax::hvhdl::tree::{
    Arm, Assignment, BinaryOp, Block, ConcurrentKind, Declaration, DeclarationKind, Expr, Header,
    Ident, Instance, Instantiated, Mode, Objects, Statement, StatementKind,
};
use lockstep_syntax::{Span, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::guards::{edge_test, level, level_test, operands};
use super::library::Library;

pub(super) struct Clocking {
    pub clock: Option<String>,
    pub reset: Option<Level>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Level {
    pub port: String,
    pub active: bool,
}

/// What an input port is, if it is no port of the abstract syntax.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Clock,
    Reset { active: bool },
}

pub(super) type Roles = BTreeMap<String, Role>;

impl Clocking {
    pub fn roles(&self) -> Roles {
        let clock = self.clock.iter().map(|port| (port.clone(), Role::Clock));
        let reset =
            self.reset.iter().map(|it| (it.port.clone(), Role::Reset { active: it.active }));
        clock.chain(reset).collect()
    }
}

/// Of several candidates for the reset, the first that is named like one wins, or else the first.
pub(super) fn of_top_level(library: &Library, top: &str) -> Clocking {
    let mut search = Search { library, known: FxHashMap::default(), packaged: Declared::default() };
    search.packaged.add(library.package_declarations());
    let uses = search.design(top, None);
    let clock = uses.edges.first().cloned();
    let candidates = || uses.ahead.iter().filter(|level| Some(&level.port) != clock.as_ref());
    let named = candidates().find(|level| is_named_as_reset(&level.port));
    let reset = named.or(candidates().next()).cloned();
    Clocking { clock, reset }
}

/// As `reset_n` and `sys_arst` are, and `preset` and `burst` are not.
fn is_named_as_reset(port: &str) -> bool {
    let mut words = port.split('_').map(|word| word.trim_start_matches(['a', 'n']));
    words.any(|word| word.starts_with("reset") || word.starts_with("rst"))
}

/// How a design uses its input ports, in source order.
#[derive(Default)]
struct Uses {
    edges: IndexSet<String>,
    ahead: IndexSet<Level>,
}

/// The declarations that matter here, whatever their scope.
#[derive(Default)]
struct Declared<'t> {
    components: FxHashMap<String, &'t Header>,
    levels: FxHashMap<String, bool>,
}

impl<'t> Declared<'t> {
    fn add(&mut self, declarations: impl IntoIterator<Item = &'t Declaration>) {
        for declaration in declarations {
            match &declaration.kind {
                DeclarationKind::Component(header) => {
                    self.components.insert(header.name.key(), header);
                }
                DeclarationKind::Constant(constants) => self.add_levels(constants),
                _ => {}
            }
        }
    }

    fn add_levels(&mut self, constants: &Objects) {
        if let Some(high) = constants.value.as_ref().and_then(level) {
            self.levels.extend(constants.names.iter().map(|name| (name.key(), high)));
        }
    }
}

struct Search<'t> {
    library: &'t Library<'t>,
    /// By entity and architecture.
    known: FxHashMap<[String; 2], Rc<Uses>>,
    packaged: Declared<'t>,
}

impl<'t> Search<'t> {
    fn design(&mut self, entity: &str, architecture: Option<&Ident>) -> Rc<Uses> {
        let Ok(unit) = self.library.design(entity, architecture, Span::default()) else {
            return Rc::default();
        };
        let key = [entity.to_owned(), unit.architecture.name.key()];
        if let Some(uses) = self.known.get(&key) {
            return uses.clone();
        }
        self.known.insert(key.clone(), Rc::default());
        let mut walk = Walk { search: self, declared: Declared::default(), uses: Uses::default() };
        let header = &unit.entity.header;
        header.generics.iter().for_each(|generics| walk.declared.add_levels(generics));
        walk.declared.add(&unit.entity.declarations);
        walk.block(&unit.architecture.block);
        let mut uses = walk.uses;
        let inputs = header.ports.iter().filter(|ports| ports.mode == Mode::In);
        let inputs: FxHashSet<_> =
            inputs.flat_map(|ports| &ports.objects.names).map(Ident::key).collect();
        uses.edges.retain(|signal| inputs.contains(signal));
        uses.ahead.retain(|level| inputs.contains(&level.port));
        self.known.entry(key).insert_entry(Rc::new(uses)).get().clone()
    }
}

struct Walk<'s, 't> {
    search: &'s mut Search<'t>,
    declared: Declared<'t>,
    uses: Uses,
}

impl<'t> Walk<'_, 't> {
    fn block(&mut self, block: &'t Block) {
        self.declared.add(&block.declarations);
        for statement in &block.statements {
            deeper(|| match &statement.kind {
                ConcurrentKind::Process(process) => self.statements(&process.body),
                ConcurrentKind::Assign(assignment) => self.assignment(assignment),
                ConcurrentKind::Select(_) => {}
                ConcurrentKind::Instance(instance) => self.instance(instance),
                ConcurrentKind::ForGenerate { block, .. }
                | ConcurrentKind::IfGenerate { block, .. } => self.block(block),
            });
        }
    }

    fn instance(&mut self, instance: &Instance) {
        let name = instance.unit.name().last.key();
        let (architecture, header) = match &instance.unit {
            Instantiated::Entity { architecture, .. } => {
                let unit =
                    self.search.library.design(&name, architecture.as_ref(), Span::default());
                (architecture.as_ref(), unit.ok().map(|unit| &unit.entity.header))
            }
            Instantiated::Component(_) => {
                let packaged = self.search.packaged.components.get(&name);
                (None, self.declared.components.get(&name).or(packaged).copied())
            }
        };
        let in_order = header.iter().flat_map(|header| &header.ports);
        let mut in_order = in_order.flat_map(|ports| &ports.objects.names);
        let wires = instance.ports.iter().map(|association| {
            let formal = association.formal.as_ref().map_or(in_order.next(), |name| name.simple());
            Some((formal?.key(), association.actual.as_ref()?.as_name()?.simple()?.key()))
        });
        let wires: FxHashMap<String, String> = wires.flatten().collect();
        let inner = self.search.design(&name, architecture);
        self.uses.edges.extend(inner.edges.iter().filter_map(|port| wires.get(port).cloned()));
        self.uses.ahead.extend(inner.ahead.iter().filter_map(|level| {
            Some(Level { port: wires.get(&level.port)?.clone(), active: level.active })
        }));
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            deeper(|| match &statement.kind {
                StatementKind::Signal(assignment) | StatementKind::Variable(assignment) => {
                    self.assignment(assignment);
                }
                StatementKind::If { arms, otherwise } => {
                    self.conditions(tested_in_turn(statement));
                    let bodies = arms.iter().map(|arm| &arm.body).chain(otherwise);
                    bodies.for_each(|body| self.statements(body));
                }
                StatementKind::Case { arms, .. } => {
                    arms.iter().for_each(|arm| self.statements(&arm.body))
                }
                StatementKind::For { body, .. } => self.statements(body),
                StatementKind::Null => {}
            });
        }
    }

    fn assignment(&mut self, assignment: &Assignment) {
        self.conditions(assignment.alternatives.iter().filter_map(|each| each.condition.as_ref()));
    }

    /// The conditions of one `if` and its `elsif`s.
    fn conditions<'e>(&mut self, conditions: impl Iterator<Item = &'e Expr>) {
        let constant = |name: &Ident| {
            let key = name.key();
            self.declared.levels.get(&key).or(self.search.packaged.levels.get(&key)).copied()
        };
        let mut ahead = Vec::new();
        for condition in conditions {
            if let Some(test) = edge_test(condition) {
                self.uses.edges.insert(test.signal.key());
                self.uses.ahead.extend(ahead.drain(..));
            } else {
                let disjuncts = operands(condition, BinaryOp::Or);
                let tests = disjuncts.into_iter().filter_map(|each| level_test(each, &constant));
                ahead.extend(tests.map(|(port, active)| Level { port: port.key(), active }));
            }
        }
    }
}

/// The conditions of an `if`, and of any `if` that opens its `else`.
fn tested_in_turn(statement: &Statement) -> impl Iterator<Item = &Expr> {
    fn parts(statement: &Statement) -> Option<(&[Arm], Option<&Statement>)> {
        let StatementKind::If { arms, otherwise } = &statement.kind else { return None };
        Some((arms, otherwise.as_ref().and_then(|body| body.first())))
    }
    let ifs = std::iter::successors(parts(statement), |(_, next)| parts((*next)?));
    ifs.flat_map(|(arms, _)| arms).map(|arm| &arm.condition)
}
