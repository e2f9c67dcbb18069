//! What the compiler knows of a function without compiling it: what it may assign, and how large
//! it is.

use std::ops::{BitOrAssign, Index};

use lockstep_syntax::deeper;
use lockstep_syntax::l3::checked::{
    Expr, ExprKind, FunctionId, GlobalId, Place, PlaceKind, Program, Statement,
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
    /// Its own, or one in a function that it inlines.
    pub has_loop: bool,
    nodes: usize,
    is_recursive: bool,
}

impl Summary {
    pub fn is_inlined(&self) -> bool {
        self.fits(INLINE_NODES)
    }

    /// Whether it can be lowered in place as at most this many nodes.
    pub fn fits(&self, nodes: usize) -> bool {
        !self.is_recursive && self.nodes <= nodes
    }
}

pub struct Summaries {
    functions: Vec<Summary>,
    /// The globals whose lookups call a function.
    calling: FxHashSet<GlobalId>,
}

impl Index<FunctionId> for Summaries {
    type Output = Summary;

    fn index(&self, function: FunctionId) -> &Summary {
        &self.functions[function.0]
    }
}

impl Summaries {
    pub fn new(program: &Program, hosts: &FxHashMap<GlobalId, Host>) -> Self {
        let calling = hosts.iter().filter(|(_, host)| matches!(host, Host::Function(_)));
        let mut summaries =
            Self { functions: Vec::new(), calling: calling.map(|(&global, _)| global).collect() };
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
        summary.height = summary.height.max(callee.height + 1);
        if callee.is_inlined() {
            summary.nodes += callee.nodes;
            summary.has_loop |= callee.has_loop;
        }
    }

    fn expression(&self, expr: &Expr, summary: &mut Summary) {
        use ExprKind::*;
        summary.nodes += 1;
        match &expr.kind {
            Call(call) => self.call(call.function, summary),
            Assign(place, _) => self.place(place, summary),
            For { .. } | Foreach { .. } => summary.has_loop = true,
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
}
