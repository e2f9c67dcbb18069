//! Operations (§1.12), components (§1.13), recursion (§1.14), and the calls of them.

use lockstep_syntax::l3::types::{Type, Width};

use super::code::{Code, braces, indented};
use super::variables::{Path, Variable};
use super::{Feature, Generator};

/// How many nodes one call may evaluate, by the estimate.
const MOST_COST: usize = 4000;
const MOST_DEPTH: u32 = 5;

#[derive(Clone)]
pub struct WidthVariable {
    pub name: &'static str,
    pub least: u32,
    /// Some widths that meet its constraint.
    instances: Vec<u32>,
    constraint: Option<String>,
}

impl WidthVariable {
    /// A variable that has two widths, the lesser first.
    pub fn listed(name: &'static str, [least, other]: [u32; 2]) -> WidthVariable {
        let constraint = Some(format!("{name} in {least}, {other}"));
        WidthVariable { name, least, instances: vec![least, other], constraint }
    }
}

#[derive(Clone)]
pub struct Callable {
    name: String,
    widths: Vec<WidthVariable>,
    /// `None` if it is called without brackets.
    parameters: Option<Vec<Type>>,
    result: Type,
    kind: Kind,
    cost: usize,
    /// It has no effects, so a portable case may call it in any operand.
    is_pure: bool,
    is_called: bool,
    /// The last few globals that it names.
    mentions: Vec<Variable>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Operation,
    /// Its first parameter counts the calls that are left.
    Recursive,
    Component,
}

impl Generator<'_, '_> {
    pub(super) fn declare_exceptions_and_output(&mut self) {
        if self.has(Feature::Failures) {
            let (name, ty) = (self.fresh("E"), self.any_type());
            let argument = self.choices.coin().then_some(ty);
            let annotation = argument.as_ref().map(|ty| format!(" :: {}", self.show(ty)));
            self.prelude.push(format!("exception {name}{}", annotation.unwrap_or_default()));
            self.exceptions.push((name, argument));
        }
        if self.has(Feature::Host) {
            self.prelude.push("declare out :: string -> unit".to_owned());
            let host = self.pick(&["print", "println"]);
            self.initialize_bound("out", &Type::map(Type::string(), Type::Unit));
            self.options.bind.insert("out".to_owned(), host.to_owned());
        }
    }

    pub(super) fn definition(&mut self) {
        let kinds = [
            (5, Kind::Operation),
            (self.weight(Feature::Recursion, 3), Kind::Recursive),
            (self.weight(Feature::Components, 5), Kind::Component),
        ];
        let kind = self.choices.weighted(&kinds);
        if self.has(Feature::Polymorphism) && self.choices.chance(2, 3) {
            let names = if self.choices.chance(1, 4) { &["N", "M"][..] } else { &["N"] };
            self.widths = names.iter().map(|name| self.width_variable(name)).collect();
        }
        self.cost = 0;
        let mut callable = self.signature(kind);
        self.is_pure = callable.is_pure;
        let text = self.scoped(|g| match kind {
            Kind::Component => g.component(&mut callable),
            _ => g.operation(&callable),
        });
        self.is_pure = false;
        self.definitions.push(text);
        (callable.cost, callable.widths) = (self.cost, std::mem::take(&mut self.widths));
        callable.mentions = self.recently_mentioned();
        self.offer_to_host(&callable);
        self.callables.push(callable);
    }

    fn width_variable(&mut self, name: &'static str) -> WidthVariable {
        let mut instances = self.some(1, 2, Self::new_width);
        instances.push(self.word_width().under(&[]));
        instances.sort_unstable();
        instances.dedup();
        let (low, high) = (instances[0], instances[instances.len() - 1]);
        let listed = instances.iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
        let (least, constraint) = match self.choices.below(8) {
            2 if low > 1 => (low, Some(format!("{name} >= {low}"))),
            3 if low > 1 => (low, Some(format!("{name} > {}", low - 1))),
            4 => (1, Some(format!("{name} {} {}", self.pick(&["<", "<="]), high + 2))),
            5 => (low, Some(format!("{name} in {low}-{}", high + 1))),
            6 => (low, Some(format!("{name} in {listed}, {}", high + 3))),
            7 => (low, Some(format!("{name} in {low}..."))),
            _ => (1, None),
        };
        WidthVariable { name, least, instances, constraint }
    }

    /// Each width variable has a parameter, so that the arguments of a call fix it.
    fn signature(&mut self, kind: Kind) -> Callable {
        let mut parameters = if kind == Kind::Recursive { vec![Type::Nat] } else { Vec::new() };
        parameters.extend((0..self.widths.len()).map(|index| Type::Bits(Width::Variable(index))));
        parameters.extend(self.some(0, 2, Self::any_type));
        let is_procedure = kind != Kind::Component && self.choices.chance(1, 4);
        Callable {
            name: self.fresh(if kind == Kind::Component { "K" } else { "f" }),
            widths: self.widths.clone(),
            parameters: (!parameters.is_empty() || self.choices.coin()).then_some(parameters),
            result: if is_procedure { Type::Unit } else { self.any_type() },
            kind,
            cost: 0,
            is_pure: self.is_portable()
                && !is_procedure
                && (kind == Kind::Component || self.choices.chance(2, 3)),
            is_called: false,
            mentions: Vec::new(),
        }
    }

    /// The name and the parameters, which come into scope.
    fn head(&mut self, callable: &Callable) -> String {
        let Some(parameters) = &callable.parameters else { return callable.name.clone() };
        let parameter = |ty| {
            let name = self.fresh("a");
            self.bind(&name, ty, false);
            format!("{name} :: {}", self.show(ty))
        };
        format!(
            "{} ({})",
            callable.name,
            parameters.iter().map(parameter).collect::<Vec<_>>().join(", ")
        )
    }

    pub(super) fn constraints(&self) -> String {
        let constraints: Vec<_> = self.widths.iter().filter_map(|n| n.constraint.clone()).collect();
        if constraints.is_empty() {
            String::new()
        } else {
            format!(" with {}", constraints.join(" and "))
        }
    }

    fn operation(&mut self, callable: &Callable) -> String {
        let inline = if self.choices.chance(1, 10) { "inline " } else { "" };
        let (result, head) = (self.show(&callable.result), self.head(callable));
        let head = format!("{inline}{result} {head}{}", self.constraints());
        if callable.kind == Kind::Operation {
            let size = self.size + self.choices.below(self.budget / 4);
            return format!("{head} =\n{}", self.body(size, Vec::new(), &callable.result));
        }
        let count = self.locals[0].name.clone();
        let measure = if self.choices.coin() { format!(" measure {count}") } else { String::new() };
        self.depth = 1;
        let base = self.expression(&callable.result);
        self.repeats = MOST_DEPTH as usize;
        let mut arguments = vec![Code::atom(&count).infix("-", Code::atom(1))];
        let rest = callable.parameters.iter().flatten().skip(1);
        let fixes_widths = self.is_portable() && !self.widths.is_empty();
        arguments.extend(
            rest.map(|ty| if fixes_widths { self.closed(ty) } else { self.expression(ty) }),
        );
        let call = Code::call(&callable.name, &arguments);
        let step = if self.choices.chance(1, 3) {
            braces(&[self.keep(), call.to_string()])
        } else {
            let name = self.fresh("x");
            self.bind(&name, &callable.result, false);
            self.body(self.size, vec![format!("{name} = {call}")], &callable.result)
        };
        self.repeats = 1;
        format!(
            "{head}{measure} =\n{}",
            indented(&format!("if {count} == 0 then {base} else\n{step}"))
        )
    }

    /// A block that starts with `statements`, goes on until the program has `size` nodes, and gives
    /// a result.
    pub(super) fn body(
        &mut self,
        size: usize,
        mut statements: Vec<String>,
        result: &Type,
    ) -> String {
        self.scoped(|g| {
            if g.size < size {
                statements.extend(g.statements(size, 2));
            }
            g.choose_depth();
            statements.push(match result {
                Type::Unit => g.keep(),
                _ if g.choices.coin() => format!("return {}", g.expression(result)),
                _ => g.expression(result).bracketed().to_string(),
            });
            braces(&statements)
        })
    }

    fn component(&mut self, callable: &mut Callable) -> String {
        let head = self.head(callable);
        let (read, write);
        if self.choices.coin() {
            // It only names a place, whose keys may be variables.
            self.depth = 0;
            let root = self.type_where(Self::is_closed);
            let root = Path::new(Code::atom(self.input(&root)), root);
            let place = self.within(root);
            callable.result = place.ty;
            (read, write) = (format!("{{ {} }}", place.code), format!("{} <- value", place.code));
        } else {
            read = self.body(self.size + 1, Vec::new(), &callable.result);
            self.is_pure = false;
            self.bind("value", &callable.result, false);
            let is_closed = self.is_closed(&callable.result);
            let kept = is_closed.then(|| self.keep_value(Code::atom("value"), &callable.result));
            write = self.body(self.size, kept.into_iter().collect(), &Type::Unit);
        }
        let (ty, constraints) = (self.show(&callable.result), self.constraints());
        let body = indented(&format!("value = {read}\nassign value = {write}"));
        format!("component {head} :: {ty}{constraints}\n{body}")
    }

    /// At times binds a map to an operation, so that a lookup calls it.
    fn offer_to_host(&mut self, callable: &Callable) {
        let domain = Type::product(callable.parameters.clone().unwrap_or_default());
        let is_plain = callable.kind == Kind::Operation && callable.widths.is_empty();
        if self.has(Feature::Host)
            && is_plain
            && domain != Type::Unit
            && self.is_equality_type(&domain)
        {
            let map = Type::map(domain, callable.result.clone());
            let (name, ty) = (self.fresh("h"), self.show(&map));
            self.prelude.push(format!("declare {name} :: {ty}"));
            self.initialize_bound(&name, &map);
            self.options.bind.insert(name.clone(), callable.name.clone());
            self.callables.push(Callable { name, ..callable.clone() });
        }
    }

    /// Widths for the callee's variables at which it gives this type, if there are any.
    fn instantiate(&mut self, callable: &Callable, result: Option<&Type>) -> Option<Vec<Width>> {
        let choose = |variable: &WidthVariable| Width::Fixed(self.pick(&variable.instances));
        let mut widths: Vec<Width> = callable.widths.iter().map(choose).collect();
        if let (&Type::Bits(Width::Variable(index)), Some(&Type::Bits(wanted))) =
            (&callable.result, result)
        {
            let WidthVariable { instances, constraint, .. } = &callable.widths[index];
            let is_listed = matches!(wanted, Width::Fixed(bits) if instances.contains(&bits));
            widths[index] = (is_listed || constraint.is_none()).then_some(wanted)?;
        }
        result.is_none_or(|ty| *ty == instance(&callable.result, &widths)).then_some(widths)
    }

    /// A call of one of the callables that pass a test, and its type.
    fn call_where(
        &mut self,
        result: Option<&Type>,
        test: impl Fn(&Callable) -> bool,
    ) -> Option<Path> {
        let is_affordable =
            |callable: &Callable| self.cost + callable.cost * self.repeats < MOST_COST;
        let may_give = |callable: &Callable| match (&callable.result, result) {
            (Type::Bits(Width::Variable(_)), Some(Type::Bits(_))) | (_, None) => true,
            (ty, Some(wanted)) => ty == wanted,
        };
        let fits =
            |callable: &Callable| test(callable) && is_affordable(callable) && may_give(callable);
        let fitting = (0..self.callables.len()).filter(|&index| fits(&self.callables[index]));
        let index = self.pick_any(&fitting.collect::<Vec<_>>())?;
        self.call_of(index, result)
    }

    fn call_of(&mut self, index: usize, result: Option<&Type>) -> Option<Path> {
        let callable = self.callables[index].clone();
        let widths = self.instantiate(&callable, result)?;
        self.callables[index].is_called = true;
        self.mentioned.extend_from_slice(&callable.mentions);
        self.cost += callable.cost * self.repeats;
        let ty = instance(&callable.result, &widths);
        let Some(parameters) = &callable.parameters else {
            return Some(Path::new(Code::atom(&callable.name), ty));
        };
        let argument = |(position, declared): (usize, &Type)| match declared {
            _ if position == 0 && callable.kind == Kind::Recursive => self.small_nat(MOST_DEPTH),
            Type::Bits(Width::Variable(_)) => self.closed(&instance(declared, &widths)),
            _ => self.expression(declared),
        };
        let arguments: Vec<Code> = parameters.iter().enumerate().map(argument).collect();
        Some(Path::new(Code::call(&callable.name, &arguments), ty))
    }

    pub(super) fn call(&mut self, result: &Type) -> Option<Code> {
        let is_portable = self.is_portable();
        let call = self.call_where(Some(result), |callable| callable.is_pure || !is_portable);
        call.map(|call| call.code)
    }

    pub(super) fn procedure_call(&mut self) -> Option<Code> {
        self.call_where(Some(&Type::Unit), |_| true).map(|call| call.code)
    }

    pub(super) fn any_call(&mut self) -> Option<Path> {
        self.call_where(None, |_| true)
    }

    pub(super) fn component_assignment(&mut self) -> Option<String> {
        let root = self.call_where(None, |callable| callable.kind == Kind::Component)?;
        Some(self.assign_within(root))
    }

    /// `main`, which calls whatever nothing else has.
    pub(super) fn main(&mut self) {
        self.cost = 0;
        let result = self.any_type();
        let mut statements =
            self.statements(self.budget.saturating_sub(5 * self.callables.len()), 2);
        statements.extend(self.planted());
        for index in (0..self.callables.len()).rev() {
            self.depth = 1;
            if self.callables[index].is_called {
                continue;
            }
            if self.callables[index].kind == Kind::Component {
                let root = self.call_of(index, None).expect("any result will do");
                statements.push(self.assign_within(root));
            }
            let call = self.call_of(index, None).expect("any result will do");
            statements.push(match call.ty {
                Type::Unit => call.code.to_string(),
                _ => self.keep_value(call.code, &call.ty),
            });
        }
        let (ty, body) = (self.show(&result), self.body(0, statements, &result));
        self.definitions.push(format!("{ty} main =\n{body}"));
    }
}

/// A type of a signature, at some widths. A width variable stands only in a bare `bits`.
fn instance(ty: &Type, widths: &[Width]) -> Type {
    match ty {
        Type::Bits(Width::Variable(index)) => Type::Bits(widths[*index]),
        _ => ty.clone(),
    }
}
