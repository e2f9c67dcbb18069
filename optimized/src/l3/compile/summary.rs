//! What the compiler knows of a function without compiling it: what it may assign, how large it is,
//! and whether it only names a place.

use std::ops::{BitOrAssign, Index};

use lockstep_syntax::deeper;
use lockstep_syntax::l3::checked::{
    Expr, ExprKind, Function, FunctionId, GlobalId, PatternKind, Place, PlaceKind, Program,
    Statement,
};
use lockstep_syntax::l3::machine::Host;
use rustc_hash::{FxHashMap, FxHashSet};

/// `l3/inline` applies to a function of at most this many nodes, those that it inlines included.
const INLINE_NODES: usize = 24;

/// A set that includes certain variables, and may include others: globals share its bits, and all
/// locals have the first.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Variables([u64; 8]);

impl Variables {
    pub const NONE: Self = Self([0; 8]);
    pub const LOCALS: Self = Self([1, 0, 0, 0, 0, 0, 0, 0]);
    const GLOBALS: Self = Self([!1, !0, !0, !0, !0, !0, !0, !0]);

    pub fn global(global: GlobalId) -> Self {
        let mut set = Self::NONE;
        let bit = 1 + global.0 % (set.0.len() * 64 - 1);
        set.0[bit / 64] = 1 << (bit % 64);
        set
    }

    fn intersection(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at] & other.0[at]))
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.intersection(other) != Self::NONE
    }
}

impl BitOrAssign for Variables {
    fn bitor_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own |= other);
    }
}

#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub assigns: Variables,
    /// How many levels of calls there can be below it, recursion and the host apart.
    pub height: usize,
    nodes: usize,
    is_recursive: bool,
}

impl Summary {
    pub fn is_inlined(&self) -> bool {
        !self.is_recursive && self.nodes <= INLINE_NODES
    }
}

/// `l3/alias`: a function that only reads a global, or a part of one that globals select.
#[derive(Clone, Copy)]
pub struct Alias<'p> {
    pub path: &'p Expr,
    pub reads: Variables,
}

pub struct Summaries<'p> {
    program: &'p Program,
    functions: Vec<Summary>,
    /// The globals that are bound to the host, and those of them that call a function.
    bound: FxHashSet<GlobalId>,
    calling: FxHashSet<GlobalId>,
}

impl Index<FunctionId> for Summaries<'_> {
    type Output = Summary;

    fn index(&self, function: FunctionId) -> &Summary {
        &self.functions[function.0]
    }
}

impl<'p> Summaries<'p> {
    pub fn new(program: &'p Program, hosts: &FxHashMap<GlobalId, Host>) -> Self {
        let calling = hosts.iter().filter(|(_, host)| matches!(host, Host::Function(_)));
        let mut summaries = Self {
            program,
            functions: Vec::new(),
            bound: hosts.keys().copied().collect(),
            calling: calling.map(|(&global, _)| global).collect(),
        };
        for function in &program.functions {
            let mut summary = Summary::default();
            summaries.expression(&function.body, &mut summary);
            summary.assigns = summary.assigns.intersection(Variables::GLOBALS);
            summaries.functions.push(summary);
        }
        summaries
    }

    /// The variables that evaluating an expression may assign.
    pub fn assigns(&self, expr: &Expr) -> Variables {
        let mut summary = Summary::default();
        self.expression(expr, &mut summary);
        summary.assigns
    }

    fn call(&self, function: FunctionId, summary: &mut Summary) {
        // Only the function that is being summarised has no summary yet.
        let Some(callee) = self.functions.get(function.0) else {
            return summary.is_recursive = true;
        };
        summary.assigns |= callee.assigns;
        summary.height = summary.height.max(callee.height + usize::from(!callee.is_inlined()));
        summary.nodes += if callee.is_inlined() { callee.nodes } else { 0 };
    }

    fn expression(&self, expr: &Expr, summary: &mut Summary) {
        use ExprKind::*;
        summary.nodes += 1;
        match &expr.kind {
            Call(call) => self.call(call.function, summary),
            Assign(place, _) => self.place(place, summary),
            Lookup(map, _) if matches!(map.kind, Global(map) if self.calling.contains(&map)) => {
                summary.assigns |= Variables::GLOBALS;
            }
            _ => {}
        }
        let mut visit = |operand: &Expr| deeper(|| self.expression(operand, summary));
        match &expr.kind {
            Literal(_) | Local(_) | Global(_) | Width(_) => {}
            Unknown(a) | Option(a) | Construct(_, a) | Raise(_, a) => {
                a.as_deref().into_iter().for_each(visit)
            }
            Tuple(all) | List(all) | Set(all) | Primitive(_, all) => all.iter().for_each(visit),
            Cast(a) | Split(_, _, a) | Field(a, _) | RegisterField(a, _) => visit(a),
            RegisterBits(a) | Register(a) | Assign(_, a) => visit(a),
            Call(call) => visit(&call.argument),
            And(a, b) | Or(a, b) | Lookup(a, b) | Foreach { list: a, body: b, .. } => {
                [&**a, b].into_iter().for_each(visit);
            }
            If(a, b, c) | For { from: a, to: b, body: c, .. } => {
                [&**a, b, c].into_iter().for_each(visit)
            }
            Match(subject, arms) => {
                visit(subject);
                arms.iter().for_each(|arm| visit(&arm.body));
            }
            Block(statements, result) => {
                for Statement::Let(_, a) | Statement::Var(_, a) | Statement::Do(a) in statements {
                    visit(a);
                }
                visit(result);
            }
        }
    }

    fn place(&self, place: &Place, summary: &mut Summary) {
        use PlaceKind::*;
        summary.nodes += 1;
        deeper(|| match &place.kind {
            Local(_) => summary.assigns |= Variables::LOCALS,
            Global(global) => summary.assigns |= Variables::global(*global),
            Component { read, write } => {
                self.call(read.function, summary);
                self.call(*write, summary);
                self.expression(&read.argument, summary);
            }
            Field(whole, _) | RegisterField(whole, _) | RegisterBits(whole) | Register(whole) => {
                self.place(whole, summary);
            }
            Entry(whole, index) | Bit(whole, index) => {
                self.place(whole, summary);
                self.expression(index, summary);
            }
            Slice { whole, high, low } => {
                self.place(whole, summary);
                self.expression(high, summary);
                self.expression(low, summary);
            }
        });
    }

    pub fn alias(&self, function: FunctionId) -> Option<Alias<'p>> {
        let path = without_braces(&self.program[function].body);
        let (mut rest, mut reads) = (path, Variables::NONE);
        loop {
            rest = match &rest.kind {
                ExprKind::Global(global) if !self.bound.contains(global) => {
                    reads |= Variables::global(*global);
                    return Some(Alias { path, reads });
                }
                ExprKind::Field(whole, _) => whole,
                ExprKind::Lookup(map, key) => {
                    let ExprKind::Global(key) = key.kind else { return None };
                    reads |= Variables::global(key);
                    map
                }
                _ => return None,
            };
        }
    }

    /// The alias of a component whose `assign` does nothing but store to what its `value` reads.
    pub fn component_alias(
        &self,
        read: FunctionId,
        write: FunctionId,
    ) -> Option<(Alias<'p>, &'p Place)> {
        let alias = self.alias(read)?;
        let Function { parameter, body, .. } = &self.program[write];
        let PatternKind::Tuple(parameters) = &parameter.kind else { return None };
        let ExprKind::Assign(place, value) = &without_braces(body).kind else { return None };
        let is_given = matches!(
            (&parameters[0].kind, &value.kind),
            (PatternKind::Bind(given), ExprKind::Local(stored)) if given == stored
        );
        (is_given && is_same_path(alias.path, place)).then_some((alias, place))
    }
}

fn without_braces(mut expr: &Expr) -> &Expr {
    while let ExprKind::Block(statements, result) = &expr.kind
        && statements.is_empty()
    {
        expr = result;
    }
    expr
}

fn is_same_path(mut path: &Expr, mut place: &Place) -> bool {
    let is_same_key = |a: &Expr, b: &Expr| matches!((&a.kind, &b.kind), (ExprKind::Global(a), ExprKind::Global(b)) if a == b);
    loop {
        (path, place) = match (&path.kind, &place.kind) {
            (ExprKind::Global(a), PlaceKind::Global(b)) => return a == b,
            (ExprKind::Field(a, i), PlaceKind::Field(b, j)) if i == j => (a, b),
            (ExprKind::Lookup(a, i), PlaceKind::Entry(b, j)) if is_same_key(i, j) => (a, b),
            _ => return false,
        };
    }
}
