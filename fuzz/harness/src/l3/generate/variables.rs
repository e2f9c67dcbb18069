//! Variables, the paths that lead into them, and the inputs that are made when one is needed.

use lockstep_syntax::l3::types::{RecordId, RegisterId, Type};

use super::code::Code;
use super::{Feature, Generator};

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub is_mutable: bool,
}

/// A variable, or a part of one.
#[derive(Clone)]
pub struct Path {
    pub code: Code,
    pub ty: Type,
    /// Where the last of its dotted entities starts, which is where the grammar has `&`.
    last: usize,
}

impl Path {
    pub fn new(code: Code, ty: Type) -> Path {
        Path { code, ty, last: 0 }
    }
}

impl Generator<'_, '_> {
    /// The variables in scope that pass a test, innermost first.
    fn visible(&self, test: impl Fn(&Variable) -> bool) -> Vec<Variable> {
        let is_hidden = |index: usize| {
            self.locals[index + 1..].iter().any(|later| later.name == self.locals[index].name)
        };
        let locals = (0..self.locals.len()).rev().filter(|&index| !is_hidden(index));
        let all = locals.map(|index| &self.locals[index]).chain(self.globals.iter().rev());
        all.filter(|variable| test(variable)).cloned().collect()
    }

    /// One of the variables, more often an inner one.
    fn pick_variable(&mut self, variables: &[Variable]) -> Option<Variable> {
        let count = if self.choices.coin() { variables.len() } else { variables.len().min(2) };
        self.pick_any(&variables[..count])
    }

    pub(super) fn bind(&mut self, name: &str, ty: &Type, is_mutable: bool) {
        self.locals.push(Variable { name: name.to_owned(), ty: ty.clone(), is_mutable });
    }

    pub(super) fn scoped<T>(&mut self, within: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.locals.len();
        let result = within(self);
        self.locals.truncate(outer);
        result
    }

    pub(super) fn global(&mut self, prefix: &str, ty: &Type) -> String {
        let name = self.fresh(prefix);
        self.globals.push(Variable { name: name.clone(), ty: ty.clone(), is_mutable: true });
        name
    }

    /// A new global, which `setup` gives a value.
    pub(super) fn input(&mut self, ty: &Type) -> String {
        let name = self.global("g", ty);
        self.initialize(&name, ty);
        self.mention(&name);
        name
    }

    /// A new global for a result. Its assignment may not be reached, and an outside tool is not
    /// judged on a state that holds `UNKNOWN`, so it mostly starts with a value too.
    pub(super) fn result(&mut self, ty: &Type) -> String {
        let (name, size) = (self.global("r", ty), self.size);
        if !self.has(Feature::Unknown) {
            self.initialize(&name, ty);
        }
        self.size = size;
        name
    }

    fn initialize(&mut self, place: &str, ty: &Type) {
        if let Some(value) = self.literal(ty) {
            self.setup.push(format!("{place} <- {value}"));
        }
        match ty {
            Type::Record(id) if *id != RecordId::FLAGS => {
                for (field, ty) in self.fields(ty).to_vec() {
                    self.initialize(&format!("{place}.{field}"), &ty);
                }
            }
            // The grammar has no key directly after a key.
            Type::Map(domain, codomain) if !place.ends_with(')') => {
                for key in self.some(0, 2, |g| g.literal(domain)).into_iter().flatten() {
                    self.initialize(&format!("{place}({key})"), codomain);
                }
            }
            _ => {}
        }
    }

    /// A variable by its bare name, which can be written twice and mean the same.
    pub(super) fn variable(&mut self, ty: &Type) -> Option<Code> {
        let variables = self.visible(|variable| variable.ty == *ty);
        let wants_more = variables.is_empty() || variables.len() < 3 && self.choices.chance(1, 4);
        let name = match wants_more && self.is_closed(ty) {
            true => self.input(ty),
            false => {
                self.pick_variable(&variables).inspect(|known| self.mention(&known.name))?.name
            }
        };
        self.count_node();
        self.operands = (self.operands.0 + 1, self.operands.1 + 1);
        Some(Code::atom(name))
    }

    /// A leaf that has no effect, and so can be written twice.
    pub(super) fn leaf(&mut self, ty: &Type) -> Code {
        let variable = if self.choices.chance(5, 6) { self.variable(ty) } else { None };
        let constant = |g: &mut Self| g.literal(ty).inspect(|_| g.operands.1 += 1);
        let leaf = variable.or_else(|| constant(self)).or_else(|| self.variable(ty));
        leaf.unwrap_or_else(|| Code::atom("UNKNOWN").open())
    }

    pub(super) fn closed_leaf(&mut self, ty: &Type) -> Code {
        let leaf = self.leaf(ty);
        self.close(leaf, ty)
    }

    /// The types that one step into a value can have.
    fn steps(&self, ty: &Type) -> Vec<Type> {
        let fields = self.fields(ty).iter().map(|(_, ty)| ty.clone());
        match ty {
            Type::Map(_, codomain) => vec![(**codomain).clone()],
            Type::Register(id) => {
                fields.chain([Type::bits(self.types.registers[id.0].1)]).collect()
            }
            _ => fields.collect(),
        }
    }

    fn leads_to(&self, from: &Type, to: &Type) -> bool {
        let is_map = |ty: &Type| matches!(ty, Type::Map(..));
        let goes_on = |next: &Type| !(is_map(from) && is_map(next)) && self.leads_to(next, to);
        self.steps(from).iter().any(|next| next == to || goes_on(next))
    }

    /// Takes one of [`Generator::steps`], by its position there.
    fn step(&mut self, Path { code, ty, last }: Path, step: usize) -> Path {
        self.count_node();
        let text = code.to_string();
        let (code, last) = match (&ty, self.fields(&ty).get(step)) {
            (Type::Map(domain, _), _) => (Code::call(&text, &[self.expression(domain)]), last),
            (_, Some((field, _))) => (Code::atom(format!("{text}.{field}")), text.len() + 1),
            _ => (Code::atom(format!("{}&{}", &text[..last], &text[last..])), last),
        };
        Path { code, ty: self.steps(&ty).swap_remove(step), last }
    }

    /// A part of some variable that has this type, if one has.
    pub(super) fn part(&mut self, ty: &Type) -> Option<Code> {
        let holders: Vec<Type> =
            self.types.palette.iter().filter(|from| self.leads_to(from, ty)).cloned().collect();
        let holder = self.pick_any(&holders)?;
        let mut path = Path::new(self.variable(&holder)?, holder);
        loop {
            let steps = self.steps(&path.ty);
            let useful =
                (0..steps.len()).filter(|&i| steps[i] == *ty || self.leads_to(&steps[i], ty));
            let step = self.pick(&useful.collect::<Vec<_>>());
            path = self.step(path, step);
            if path.ty == *ty {
                return Some(path.code);
            }
        }
    }

    /// The variables that the code which is being written may assign to.
    pub(super) fn assignable(&self) -> Vec<Variable> {
        let is_global = |name: &str| self.globals.iter().any(|global| global.name == name);
        self.visible(|variable| variable.is_mutable && !(self.is_pure && is_global(&variable.name)))
    }

    /// A mutable variable, which is new if there is none or by chance. Pure code has only its `var`s.
    pub(super) fn mutable(&mut self) -> Option<Path> {
        let variables = self.assignable();
        let is_known = self.is_pure || self.choices.chance(2, 3);
        let known = if is_known { self.pick_variable(&variables) } else { None };
        if self.is_pure && known.is_none() {
            return None;
        }
        let (name, ty) = known.map(|variable| (variable.name, variable.ty)).unwrap_or_else(|| {
            let ty = self.type_where(|g, ty| g.is_closed(ty) && !g.steps(ty).is_empty());
            let ty = if ty == Type::Bool { self.type_where(Self::is_closed) } else { ty };
            (self.input(&ty), ty)
        });
        Some(Path::new(Code::atom(name), ty))
    }

    /// Goes some way into a place, by fields and keys.
    pub(super) fn within(&mut self, mut path: Path) -> Path {
        while self.goes_on(&path) && self.choices.chance(5, 6) {
            path = self.any_step(path);
        }
        path
    }

    /// Goes all the way into a place. Gives the places on the way, and the last.
    pub(super) fn descent(&mut self, mut path: Path) -> (Vec<Path>, Path) {
        let mut holders = Vec::new();
        while self.goes_on(&path) {
            holders.push(path.clone());
            path = self.any_step(path);
        }
        (holders, path)
    }

    fn goes_on(&self, path: &Path) -> bool {
        let is_keyed = matches!(path.ty, Type::Map(..)) && path.code.to_string().ends_with(')');
        !is_keyed && !self.steps(&path.ty).is_empty()
    }

    fn any_step(&mut self, path: Path) -> Path {
        let step = self.choices.below(self.steps(&path.ty).len());
        self.step(path, step)
    }

    /// Perhaps narrows a place to some of its bits, or sees it as a register.
    pub(super) fn bits_within(&mut self, Path { code, ty, .. }: Path) -> Path {
        let is_word = |&(_, width): &(_, u32)| ty == Type::bits(width);
        let register = self.types.registers.iter().position(is_word);
        match (&ty, self.choices.below(5), register) {
            (Type::Bits(_), 2, Some(index)) if !code.to_string().contains('&') => {
                let code = Code::call(&self.types.registers[index].0.name, &[code]);
                let ty = Type::Register(RegisterId(index));
                self.within(Path::new(code, ty))
            }
            (&Type::Bits(width), 3, _) => Path::new(code.bit(&self.position(width)), Type::Bool),
            (&Type::Bits(width), 4, _) => {
                let whole = self.least(width);
                let bits = self.choices.range(1..=whole);
                let (high, low) = self.range_of(bits, whole);
                Path::new(code.slice(&high, &low), Type::bits(bits))
            }
            (_, 2, _) if ty.is_bit_string() => Path::new(code.bit(&self.small_nat(9)), Type::Bool),
            (_, 3 | 4, _) if ty.is_bit_string() => {
                let bits = self.choices.range(1..=5);
                let (high, low) = self.range_of(bits, 10);
                Path::new(code.slice(&high, &low), ty)
            }
            _ => Path::new(code, ty),
        }
    }

    /// A name for a new local. At times it hides an earlier one.
    pub(super) fn local_name(&mut self) -> String {
        let lets = self.visible(|variable| variable.name.starts_with('x'));
        let hidden = if self.choices.chance(1, 8) { self.pick_any(&lets) } else { None };
        hidden.map_or_else(|| self.fresh("x"), |variable| variable.name)
    }

    pub(super) fn unknown(&mut self) -> Option<Code> {
        self.has(Feature::Unknown).then(|| match self.choices.below(3) {
            2 => {
                let ty = self.equality_type();
                Code::call("UNKNOWN", &[self.closed(&ty)]).open()
            }
            _ => Code::atom("UNKNOWN").open(),
        })
    }
}
