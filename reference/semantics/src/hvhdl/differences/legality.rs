//! Programs that the rules and standard VHDL do not both accept.
//!
//! Where the rules are stricter, the premise that fails records its own note. Where they are laxer,
//! the lowering records what it can see, and [`record_laxity`] what needs the generics.

use lockstep_syntax::hvhdl::checked::{
    Expr, ExprKind, Fill, Formal, Name, ObjectId, Statement, StatementKind,
};
use lockstep_syntax::{Span, Stop, deeper};
use rustc_hash::FxHashMap;

use super::takes_a_delta;
use crate::Recorder;
use crate::hvhdl::context::Context;
use crate::hvhdl::domains::{
    Behavior, Binding, Component, ElaboratedDesign, Process, Scope, Type, Value, Variables,
};
use crate::hvhdl::dynamics::expressions::{Environment, bounds, evaluate};

crate::notes! { OpenPoint:
    pub OUTPUT_TYPE "hvhdl/open-stricter-output-type" "ListOPMSimpleToSimple, §1.5.10":
        "an output and its actual have the same ranges and bounds; VHDL asks only for the same lengths";
    pub OUTPUT_READ "hvhdl/open-stricter-output-read" "Sig, §1.6.9":
        "an output port cannot be read; in VHDL-2008 it can";
    pub GENERICS "hvhdl/open-stricter-generics" "GenElabDefault, EConstrG":
        "a generic is a scalar with locally static bounds and default, and an unused default is checked; not so in VHDL-2008";
    pub STATIC "hvhdl/open-stricter-static" "EConstr, AssocGElab, §1.5.4":
        "a bound, an initial value or a generic's actual reads no signal; VHDL tools take its default value";
    pub HIDING "hvhdl/open-stricter-hiding" "VarElab, §1.5.6":
        "a variable does not hide a name of its design; in VHDL it may";
    pub EMPTY_RANGE "hvhdl/open-stricter-ranges" "EConstr, §1.5.5":
        "a range holds one natural or more; in VHDL it may be empty, or hold negative numbers";
    pub LENGTHS "hvhdl/open-stricter-lengths" "§1.5.11, amended":
        "the lengths in a statement are checked at elaboration; VHDL need not check them until it runs";
    pub RESOLUTION "hvhdl/open-stricter-drivers" "Remark 4":
        "a std_logic has one driver; in VHDL it may have several";
    pub BOOLEAN_ORDER "hvhdl/open-stricter-order" "§1.5.11, amended":
        "Booleans have no order; in VHDL false is less than true";
    pub INTEGERS "hvhdl/open-stricter-integers" "NatSub, LoopInit":
        "no result is −NATMAX − 1, and no loop runs over negative numbers; VHDL allows both";
    IDLE_OTHERS "hvhdl/open-stricter-others" "§1.6.9, extended":
        "the value of `others` is evaluated even if it fills nothing; VHDL may skip it";
    pub VISIBILITY "hvhdl/open-laxer-visibility" "§1.4.2":
        "std_logic_1164 is always visible, and every other library is work; VHDL needs their clauses";
    pub CHOICES "hvhdl/open-laxer-choices" "§1.3.3, extended":
        "'0' and '1' cover a std_logic, and a choice may read a generic; in VHDL neither holds";
    pub LITERAL "hvhdl/open-laxer-literal" "§1.3, extended":
        "a bit or a string of bits needs no context; in VHDL its type would be ambiguous";
    PORT_RANGE "hvhdl/open-laxer-port-range" "MapIPSimple, §1.6.7":
        "an input's actual may have a wider range, and its values are checked; VHDL rejects that";
    AGGREGATE "hvhdl/open-laxer-aggregate" "Aggreg, §1.6.9":
        "the elements of an aggregate that is compared have no range; in VHDL they have their array's";
    PARTIAL_MAP "hvhdl/open-laxer-partial-map" "ValidOPM, ListIPMCons":
        "a port's elements may be mapped apart, and an output's left out; VHDL needs all, side by side";
    STATIC_FAILURE "hvhdl/open-laxer-static-failure" "§1.5.11, amended":
        "a static index or value that is out of range fails only when it runs; a VHDL tool may reject it";
}

/// Records what an elaborated design has that a VHDL tool may refuse.
pub fn record_laxity(cx: &mut Context, design: &ElaboratedDesign) {
    // What is evaluated here is no part of the derivation, and burns none of its fuel.
    let mut unrecorded = Recorder::default();
    let scratch = Context::new(cx.program, cx.limits, &mut unrecorded);
    Search { scratch, log: cx.log }.design(design);
}

/// Records a comparison of an array with an aggregate that the array's type cannot hold.
pub fn record_comparison(
    cx: &mut Context,
    env: Environment,
    operands: [&Expr; 2],
    values: [&Value; 2],
) {
    let site = Site { scope: env.scope, variables: env.variables };
    if let Value::Array(_) = values[0]
        && let Some(range) = operands.iter().find_map(|operand| site.range_of(operand))
        && values.iter().any(|value| strays(value, range))
    {
        cx.log.apply(&AGGREGATE, operands[1].span);
    }
}

/// Records that the value of `others` fails, if the `named` elements are all that the array has.
pub fn record_failing_others(cx: &mut Context, env: Environment, fill: &Fill, named: i64) {
    let mut unrecorded = Recorder::default();
    let mut scratch = Context::new(cx.program, cx.limits, &mut unrecorded);
    if bounds(&mut scratch, env, &fill.indexes).is_ok_and(|[low, high]| high - low + 1 == named) {
        cx.log.apply(&IDLE_OTHERS, fill.others.span);
    }
}

struct Search<'p, 'l> {
    scratch: Context<'p, 'l>,
    log: &'l mut Recorder,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Site<'d> {
    scope: &'d Scope,
    variables: &'d Variables,
}

impl<'d> Site<'d> {
    fn environment(self) -> Environment<'d> {
        Environment { scope: self.scope, signals: &[], variables: self.variables, resetting: false }
    }

    /// The range of the scalars of a name.
    fn range_of(self, expr: &Expr) -> Option<Bounds> {
        match &expr.bare().kind {
            ExprKind::Name(name) => Some(self.type_of(name.object)?.leaf_bounds().map(i64::from)),
            ExprKind::Reverse(array) => deeper(|| self.range_of(array)),
            _ => None,
        }
    }

    /// A loop parameter has none here.
    fn type_of(self, object: ObjectId) -> Option<&'d Type> {
        let mut scopes = std::iter::successors(Some(self.scope), |scope| scope.outer.as_deref());
        match scopes.find_map(|scope| scope.bindings.get(&object)) {
            Some(Binding::Constant(ty, _) | Binding::Signal(ty, _)) => Some(ty),
            None => self.variables.get(&object).map(|(ty, _)| &**ty),
        }
    }
}

impl Search<'_, '_> {
    fn design(&mut self, design: &ElaboratedDesign) {
        for behavior in &design.behavior {
            match behavior {
                Behavior::Process(process) => self.process(process),
                Behavior::Component(component) => {
                    self.port_maps(component);
                    deeper(|| self.design(&component.design));
                }
            }
        }
    }

    fn process(&mut self, Process { source, scope, variables }: &Process) {
        let site = Site { scope, variables };
        source.sensitivity.iter().for_each(|name| self.name(site, name));
        Statement::walk(&source.body, &mut |statement| match &statement.kind {
            StatementKind::SignalAssign { target, value }
            | StatementKind::VariableAssign { target, value } => {
                self.name(site, target);
                self.expression(site, value, site.type_of(target.object));
            }
            _ => statement.expressions().iter().for_each(|it| self.expression(site, it, None)),
        });
    }

    fn port_maps(&mut self, Component { source, scope, design, .. }: &Component) {
        let site = Site { scope, variables: &Variables::default() };
        for input in &source.inputs {
            let port = design.scope.signal(input.formal.port).0;
            self.expression(site, &input.actual, Some(port));
            let [least, most] = port.leaf_bounds().map(i64::from);
            if self
                .declared_range(site, &input.actual)
                .is_some_and(|[low, high]| low < least || high > most)
            {
                self.log.apply(&PORT_RANGE, input.actual.span);
            }
        }
        let inputs = source.inputs.iter().map(|input| &input.formal);
        let mut formals: Vec<&Formal> =
            inputs.chain(source.outputs.iter().map(|output| &output.formal)).collect();
        formals.sort_by_key(|formal| formal.span.key());
        let mut in_a_row = FxHashMap::default();
        for run in formals.chunk_by(|this, that| this.port == that.port) {
            in_a_row.insert(run[0].port, run.len());
        }
        for formal in formals.iter().filter(|formal| formal.index.is_some()) {
            if let Type::Array { low, high, .. } = design.scope.signal(formal.port).0
                && in_a_row[&formal.port] <= (high - low) as usize
            {
                self.log.apply(&PARTIAL_MAP, formal.span);
            }
        }
    }

    /// The range of an actual that VHDL takes for a signal: a static name, or a conversion of one.
    fn declared_range(&mut self, site: Site, actual: &Expr) -> Option<Bounds> {
        if self.is_static(actual) || takes_a_delta(actual, &self.scratch.program.objects) {
            return None;
        }
        match &actual.kind {
            ExprKind::Within(_, range) => bounds(&mut self.scratch, site.environment(), range).ok(),
            _ => site.range_of(actual),
        }
    }

    /// `target` is the type of what receives the value, or of an array of such things.
    fn expression(&mut self, site: Site, expr: &Expr, target: Option<&Type>) {
        if self.is_static(expr) {
            let bounds = target.map(|ty| ty.leaf_bounds().map(i64::from));
            return self.static_value(site, expr, bounds);
        }
        deeper(|| match &expr.kind {
            ExprKind::Name(name) => self.name(site, name),
            ExprKind::Parenthesized(_) | ExprKind::Reverse(_) | ExprKind::Aggregate(_) => {
                expr.for_each_child(|element| self.expression(site, element, target));
            }
            ExprKind::Fill(fill) => {
                let elements = fill.named.iter().map(|(_, value)| value).chain([&fill.others]);
                elements.for_each(|element| self.expression(site, element, target));
            }
            _ => expr.for_each_child(|operand| self.expression(site, operand, None)),
        });
    }

    fn name(&mut self, site: Site, name: &Name) {
        let mut ty = site.type_of(name.object);
        for index in &name.indexes {
            let Some(Type::Array { element, low, high, .. }) = ty else { return };
            match self.is_static(index) {
                true => self.static_value(site, index, Some([*low, *high].map(i64::from))),
                false => self.expression(site, index, None),
            }
            ty = Some(element);
        }
    }

    fn is_static(&self, expr: &Expr) -> bool {
        expr.is_static(&self.scratch.program.objects)
    }

    fn static_value(&mut self, site: Site, expr: &Expr, bounds: Option<Bounds>) {
        match evaluate(&mut self.scratch, site.environment(), expr) {
            Ok(value) if bounds.is_some_and(|bounds| strays(&value, bounds)) => {
                self.note(expr.span)
            }
            Err(Stop::Failed(_)) => self.note(expr.span),
            _ => {}
        }
    }

    fn note(&mut self, span: Span) {
        self.log.apply(&STATIC_FAILURE, span);
    }
}

/// The least and the greatest number allowed.
type Bounds = [i64; 2];

fn strays(value: &Value, bounds @ [low, high]: Bounds) -> bool {
    match value {
        Value::Boolean(_) => false,
        Value::Natural(number) => !(low..=high).contains(number),
        Value::Array(elements) => deeper(|| elements.iter().any(|it| strays(it, bounds))),
    }
}
