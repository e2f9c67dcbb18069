//! Compiles each equation to a tree of closures (`spare/specialise`).

mod call;
mod expression;
mod operator;
mod scope;

use lockstep_syntax::deep::Deep;
use lockstep_syntax::deeper;
use lockstep_syntax::spare::checked::{
    Expr, ExprKind, FunctionId, SemanticFunction, Specification,
};
use lockstep_syntax::spare::domains::DomainId;

use super::halt::{Evaluated, Locate};
use super::input;
use super::machine::program::{Block, Code, Frame, Parameter, Program, Routine, Slot};
use super::machine::{Level, Machine};
use super::pass::Pass;
use super::values::{RoutineId, Values};
use scope::Scope;

/// The room on the native stack is looked at once in this many levels of an expression.
const STRETCH: usize = 32;

struct Compiler<'c, 'a> {
    values: &'c mut Values<'a>,
    program: Program,
    auxiliaries: Vec<RoutineId>,
    /// What is collected at the nodes of the equation being compiled.
    collected: Option<DomainId>,
    scope: Scope,
    /// How deep the expression being compiled is in its routine.
    depth: usize,
    /// Of the block being compiled, so far.
    steps: usize,
}

/// A routine, and where the code around it finds its free variables.
struct Compiled {
    routine: RoutineId,
    free: Vec<Slot>,
}

pub fn program(specification: &Specification, values: &mut Values) -> Program {
    let mut compiler = Compiler {
        values,
        program: Program::default(),
        auxiliaries: Vec::new(),
        collected: None,
        scope: Scope::default(),
        depth: 0,
        steps: 0,
    };
    for auxiliary in &specification.auxiliaries {
        let routine = compiler.routine(&auxiliary.body).routine;
        compiler.auxiliaries.push(routine);
    }
    for (index, function) in specification.functions.iter().enumerate() {
        compiler.collected = specification.collected.get(&function.nonterminal).copied();
        compiler.semantic_function(FunctionId(index), function);
    }
    compiler.program
}

/// Boxes a closure. Going through this function lets its parameters' types be inferred.
fn code(run: impl Fn(&mut Machine<'_>, &Frame) -> Evaluated + 'static) -> Code {
    Code::Closure(Box::new(run))
}

/// Passes over the forms whose value is that of their operand.
fn bare(mut expr: &Expr) -> &Expr {
    while let ExprKind::Parenthesized(inner) | ExprKind::Lift(inner) = &expr.kind {
        expr = inner;
    }
    expr
}

impl Compiler<'_, '_> {
    fn semantic_function(&mut self, id: FunctionId, function: &SemanticFunction) {
        if function.external {
            let (domain, span) = (function.ty, function.span);
            let code = code(move |machine, frame| {
                let token = &machine.subject.node(frame.node).name;
                input::token(&mut machine.values, token, domain).at(span)
            });
            let body = Block { code, steps: 1 };
            let routine = Routine { parameters: Vec::new(), body, is_first_order_meaning: true };
            let routine = self.add(routine);
            self.program.meanings.insert((id, None), routine);
        }
        for (&production, equation) in &function.equations {
            self.values.heap.tally.count(Pass::Specialise);
            let routine = self.routine(equation).routine;
            let compiled = &mut self.program.routines[routine.0 as usize];
            let result = compiled.parameters.last().map_or(equation.ty, |last| last.range);
            let mut passed = compiled.parameters.iter().map(|p| p.domain).chain([result]);
            compiled.is_first_order_meaning =
                passed.all(|domain| !self.values.domains[domain].holds_functions);
            self.program.meanings.insert((id, Some(production)), routine);
        }
    }

    fn add(&mut self, routine: Routine) -> RoutineId {
        self.program.routines.push(routine);
        RoutineId(self.program.routines.len() as u32 - 1)
    }

    fn routine(&mut self, mut expr: &Expr) -> Compiled {
        let (outer, depth) = (std::mem::take(&mut self.scope), std::mem::take(&mut self.depth));
        let mut parameters = Vec::new();
        while let ExprKind::Lambda(lambda) = &bare(expr).kind {
            self.scope.push(lambda.variable);
            parameters.push(Parameter {
                collect: lambda.collect,
                strict_in: self.values.least(lambda.parameter).filter(|_| lambda.strict),
                domain: lambda.parameter,
                range: lambda.body.ty,
                span: expr.span,
            });
            expr = &lambda.body;
        }
        let body = self.block(expr);
        let inner = std::mem::replace(&mut self.scope, outer);
        self.depth = depth;
        Compiled {
            routine: self.add(Routine { parameters, body, is_first_order_meaning: false }),
            free: inner.free.into_iter().map(|variable| self.scope.slot(variable)).collect(),
        }
    }

    fn block(&mut self, expr: &Expr) -> Block {
        let outer = std::mem::take(&mut self.steps);
        let code = self.expression(expr);
        Block { code, steps: std::mem::replace(&mut self.steps, outer) }
    }

    fn expression(&mut self, expr: &Expr) -> Code {
        self.steps += 1;
        self.depth += 1;
        let compiled = deeper(|| self.form(bare(expr)));
        let ends_a_stretch = self.depth.is_multiple_of(STRETCH);
        self.depth -= 1;
        if !ends_a_stretch {
            return compiled;
        }
        // `Deep` does for dropping what `nested` does for running.
        let (inner, span) = (Deep::new(compiled), expr.span);
        code(move |machine, frame| {
            machine.nested(Level::Nesting, |machine| inner.run(machine, frame)).at(span)
        })
    }
}
