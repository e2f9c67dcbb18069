//! Statements and blocks (§1.11).

use lockstep_syntax::l3::types::Type;

use super::code::{Code, braces};
use super::variables::Path;
use super::{Feature, Generator};

/// How often the innermost statement of a definition may run in one call.
const MOST_REPEATS: usize = 24;

/// Writes one form of statement, if it can. The number is how deep blocks may nest within it.
type Form<'c, 'b> = fn(&mut Generator<'c, 'b>, usize) -> Option<String>;

impl Generator<'_, '_> {
    /// Sets how deep the expressions of the next statement may be.
    pub fn choose_depth(&mut self) {
        let room = self.budget.saturating_sub(self.size);
        self.depth = self.choices.weighted(&[(4, 1), (5, 2), (3, 3), (1, 4)]).min(1 + room / 12);
    }

    /// Statements until the program has `size` nodes, and one at least. What they bind stays in
    /// scope.
    pub(super) fn statements(&mut self, size: usize, nesting: usize) -> Vec<String> {
        let mut statements = vec![self.statement(nesting)];
        while self.size < size {
            statements.push(self.statement(nesting));
        }
        statements
    }

    /// A block of type `unit`, which ends by keeping something that it computed.
    fn block(&mut self, nesting: usize) -> String {
        self.block_after(None, nesting)
    }

    fn block_after(&mut self, first: Option<String>, nesting: usize) -> String {
        self.scoped(|g| {
            let mut statements = Vec::from_iter(first);
            statements.extend(g.some(0, 2, |g| g.statement(nesting)));
            g.choose_depth();
            statements.push(if g.choices.coin() { g.assignment() } else { g.keep() });
            braces(&statements)
        })
    }

    pub(super) fn statement(&mut self, nesting: usize) -> String {
        self.count_node();
        self.choose_depth();
        if self.plant.is_some() && self.choices.chance(1, 8) {
            return self.planted().expect("there is a fault to plant");
        }
        let nested = u32::from(nesting > 0 && self.size + 15 < self.budget);
        let effects = u32::from(!self.is_pure);
        let unrepeated = effects * u32::from(self.repeats == 1);
        let forms: [(u32, Form); 16] = [
            (20 * effects, |g, _| Some(g.keep())),
            (16, |g, _| Some(g.assignment())),
            (8, |g, _| Some(g.binding())),
            (6, |g, _| Some(g.var())),
            (4 * effects, |g, _| g.procedure_call().map(|call| call.to_string())),
            (6 * effects * u32::from(self.is_portable()), |g, _| g.ordered_call()),
            (self.weight(Feature::Components, 8) * effects, |g, _| g.component_assignment()),
            (self.weight(Feature::Host, 4) * effects, |g, _| {
                Some(format!("out({})", g.expression(&Type::string())))
            }),
            (self.weight(Feature::Failures, 1), |g, _| {
                Some(format!("when {} do {}", g.expression(&Type::Bool), g.raise()?))
            }),
            (4 * nested, Self::branch),
            (self.weight(Feature::Matches, 3) * nested, |g, nesting| {
                Some(g.matching(|g| g.arm(nesting)))
            }),
            (self.weight(Feature::Loops, 3) * nested, Self::for_loop),
            (self.weight(Feature::Loops, 4) * nested, Self::foreach_loop),
            (self.weight(Feature::Workloads, 9) * unrepeated * nested, |g, _| g.growth()),
            (self.weight(Feature::Workloads, 12) * unrepeated * nested, |g, _| g.repeated_call()),
            (self.weight(Feature::Workloads, 9) * effects, |g, _| g.copy_between_updates()),
        ];
        let form = self.choices.weighted(&forms);
        form(self, nesting.saturating_sub(1)).unwrap_or_else(|| self.keep())
    }

    pub(super) fn planted(&mut self) -> Option<String> {
        self.plant.take().map(|plant| plant(self))
    }

    /// Computes something into a global of its own.
    pub(super) fn keep(&mut self) -> String {
        let ty = self.type_where(Self::is_closed);
        let value = self.expression(&ty);
        self.keep_value(value, &ty)
    }

    pub(super) fn keep_value(&mut self, value: Code, ty: &Type) -> String {
        if self.is_pure {
            return self.keep_locally(value, ty);
        }
        format!("{} <- {value}", self.result(ty))
    }

    fn assignment(&mut self) -> String {
        match self.mutable() {
            Some(root) => self.assign_within(root),
            None => self.keep(),
        }
    }

    pub(super) fn assign_within(&mut self, root: Path) -> String {
        let outer = self.depth;
        self.depth = outer.min(1);
        self.mention(&root.code.to_string());
        let place = self.within(root);
        let place = self.bits_within(place);
        self.depth = outer;
        // A range of bits whose ends are not constant takes its width from the value.
        let is_indexed = place.code.to_string().ends_with('>');
        let victims = self.recently_mentioned();
        let value = if is_indexed { self.closed(&place.ty) } else { self.expression(&place.ty) };
        let value = self.meddled(value, &place.ty, &victims, 2);
        format!("{} <- {value}", place.code)
    }

    fn binding(&mut self) -> String {
        let ty = self.any_type();
        let value = self.closed(&ty);
        if self.choices.coin() {
            return format!("{} = {value}", self.irrefutable(&ty));
        }
        let name = self.local_name();
        self.bind(&name, &ty, false);
        format!("{name} = {value}")
    }

    fn var(&mut self) -> String {
        let (ty, name) = (self.any_type(), self.local_name());
        let text = match self.choices.below(6) {
            5 if self.has(Feature::Unknown) => format!("var {name} :: {}", self.show(&ty)),
            4 => format!("var {name} :: {} = {}", self.show(&ty), self.expression(&ty)),
            // A copy, which an update of either side must not reach.
            2 | 3 => format!("var {name} = {}", self.closed_leaf(&ty)),
            _ => format!("var {name} = {}", self.closed(&ty)),
        };
        self.bind(&name, &ty, true);
        match self.choices.coin() {
            true => format!("{text};\n{}", self.assign_within(Path::new(Code::atom(name), ty))),
            false => text,
        }
    }

    fn arm(&mut self, nesting: usize) -> String {
        match self.choices.below(8) {
            7 => "nothing".to_owned(),
            6 => self.block(nesting),
            _ => self.keep(),
        }
    }

    fn branch(&mut self, nesting: usize) -> Option<String> {
        let condition = self.expression(&Type::Bool);
        Some(match self.choices.below(3) {
            0 => format!("when {condition} do\n{}", self.block(nesting)),
            _ => {
                format!("if {condition} then\n{}\nelse {}", self.block(nesting), self.arm(nesting))
            }
        })
    }

    /// The body of a loop that runs `times` times at most, with its variable in scope.
    fn repeated(&mut self, times: usize, name: &str, ty: &Type, nesting: usize) -> String {
        self.repeats *= times;
        let body = self.scoped(|g| {
            g.bind(name, ty, false);
            let record = g.record(name, ty);
            g.block_after(record, nesting)
        });
        self.repeats /= times;
        body
    }

    fn for_loop(&mut self, nesting: usize) -> Option<String> {
        let times = self.pick(&[3, 4, 6, 20]);
        (self.repeats * times <= MOST_REPEATS).then(|| {
            let (name, from, to) =
                (self.fresh("i"), self.small_nat(times as u32), self.small_nat(times as u32));
            format!(
                "for {name} in {from} .. {to} do\n{}",
                self.repeated(times, &name, &Type::Nat, nesting)
            )
        })
    }

    fn foreach_loop(&mut self, nesting: usize) -> Option<String> {
        const TIMES: usize = 6;
        let ty = self.list_type();
        let Type::List(element) = &ty else { return None };
        (self.repeats * TIMES <= MOST_REPEATS).then(|| {
            let (name, list) = (self.fresh("e"), self.closed_leaf(&ty));
            // A list may be long, and the body may make it longer for the next time.
            let list = match self.choices.chance(1, 4) {
                true => list.to_string(),
                false => format!("Take(Min({TIMES}, Length({list})), {list})"),
            };
            format!(
                "foreach {name} in {list} do\n{}",
                self.repeated(TIMES, &name, element, nesting)
            )
        })
    }
}
