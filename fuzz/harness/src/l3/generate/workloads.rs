//! Runs of statements that work on one value or one operation for a while.
//!
//! Statements that are drawn one by one seldom make a collection long, update a value of which a
//! copy is held, fill the heap, or call an operation often enough for it to be compiled again.

use lockstep_syntax::l3::types::Type;

use super::Generator;
use super::code::{Code, braces};
use super::variables::Path;

/// The steps between the numbers of successive rounds: within a page of a map, from page to page,
/// and past one and two machine words.
const STRIDES: [u128; 8] =
    [1, 3, 32, 257, 0x9E37_79B9, 1 << 58, 0x9E37_79B9_7F4A_7C15, (1 << 125) + 1];

impl Generator<'_, '_> {
    /// A value that has no effect, and differs from round to round as far as its type allows.
    fn varying(&mut self, ty: &Type, round: &str) -> Code {
        self.count_node();
        let number = Code::atom(round).infix("*", Code::atom(self.pick(&STRIDES)));
        let code = match ty {
            Type::Nat => number,
            Type::Bool => self.at_times(round),
            Type::Char => number.infix("mod", Code::atom(127)).cast(),
            Type::Int => self.close(number.cast(), ty).infix("-", self.leaf(ty)),
            Type::Bits(_) => number.cast(),
            _ if ty.is_string() || ty.is_bit_string() => number.cast(),
            Type::List(part) => Code::display("list", &self.some(1, 2, |g| g.varying(part, round))),
            Type::Set(part) => Code::display("set", &self.some(1, 2, |g| g.varying(part, round))),
            Type::Option(part) => Code::call("Some", &[self.varying(part, round)]),
            Type::Map(_, part) => Code::call("InitMap", &[self.varying(part, round)]).open(),
            Type::Tuple(parts) => {
                Code::tuple(&parts.iter().map(|part| self.varying(part, round)).collect::<Vec<_>>())
            }
            Type::Sum(id) => match self.choices.pick(&self.types.sums[id.0].constructors).clone() {
                (name, Some(part)) => Code::call(&name, &[self.varying(&part, round)]),
                (name, None) => {
                    Code::conditional(self.at_times(round), Code::atom(name), self.leaf(ty))
                }
            },
            Type::Unit | Type::Record(_) | Type::Register(_) => self.leaf(ty),
        };
        self.close(code, ty)
    }

    /// A condition that holds in some rounds.
    fn at_times(&mut self, round: &str) -> Code {
        let period = self.pick(&[2, 3, 7, 9]);
        Code::atom(round).infix("mod", Code::atom(period)).infix("==", Code::atom(period - 1))
    }

    /// A loop of so many rounds, counted upwards or downwards.
    fn rounds(&mut self, round: &str, times: usize, body: &[String]) -> String {
        let (from, to) = if self.choices.chance(1, 4) { (times - 1, 0) } else { (0, times - 1) };
        format!("for {round} in 0n{from} .. 0n{to} do\n{}", braces(body))
    }

    /// A new global, or a new `var` and the statement that declares it.
    fn workpiece(&mut self, ty: &Type) -> (Code, Vec<String>) {
        if self.choices.coin() {
            return (Code::atom(self.input(ty)), Vec::new());
        }
        let (name, value) = (self.fresh("w"), self.closed_leaf(ty));
        self.bind(&name, ty, true);
        (Code::atom(&name), vec![format!("var {name} = {value}")])
    }

    /// A list with a few more elements, mostly at its front.
    fn lengthened(&mut self, list: &Code, element: &Type, round: &str) -> Code {
        let (list, ty) = (list.clone(), Type::list(element.clone()));
        match self.choices.below(5) {
            0..3 => self.varying(element, round).infix("@", list),
            3 => self.varying(&ty, round).infix(":", list),
            _ => list.infix(":", self.varying(&ty, round)),
        }
    }

    /// Fills a list, a set or a map in a loop, keeps some of its earlier states, and then uses it.
    pub(super) fn growth(&mut self) -> Option<String> {
        let key = self.type_where(|g, ty| g.is_closed(ty) && g.is_equality_type(ty));
        let part = self.type_where(Self::is_closed);
        let ty = match self.choices.below(5) {
            0 | 1 => Type::list(part.clone()),
            2 => Type::set(key.clone()),
            _ => Type::map(key.clone(), part.clone()),
        };
        let (whole, mut statements) = self.workpiece(&ty);
        let (round, times) = (self.fresh("i"), self.pick(&[12, 20, 36, 70]));
        self.repeats *= times;
        let (update, earlier, query) = match ty {
            Type::List(_) => {
                let mut update = format!("{whole} <- {}", self.lengthened(&whole, &part, &round));
                if self.choices.chance(1, 3) {
                    let condition = self.at_times(&round);
                    update = format!("{update};\nwhen {condition} do {whole} <- Tail({whole})");
                }
                (update, self.lengthened(&whole, &part, &round), None)
            }
            Type::Set(_) => {
                let grown = self.varying(&key, &round).infix("insert", whole.clone());
                let test = self.varying(&key, &round).infix("in", whole.clone()).bracketed();
                (format!("{whole} <- {grown}"), whole.clone(), Some((test, Type::Bool)))
            }
            _ => {
                let entry = Code::call(&whole.to_string(), &[self.varying(&key, &round)]);
                let update = format!("{entry} <- {}", self.varying(&part, &round));
                (update, whole.clone(), Some((entry, part)))
            }
        };
        let mut body = vec![update];
        if self.choices.chance(2, 3) {
            body.push(format!(
                "when {} do {}",
                self.at_times(&round),
                self.keep_value(earlier, &ty)
            ));
        }
        self.repeats /= times;
        statements.push(self.rounds(&round, times, &body));
        if let Some(record) = query.and_then(|(code, ty)| self.record(&code.to_string(), &ty)) {
            statements.push(self.rounds(&round, times + 2, &[record]));
        }
        statements.push(self.keep_value(whole, &ty));
        self.depth = 1;
        statements.extend(self.some(0, 2, |g| {
            let value = g.expression(&ty);
            g.keep_value(value, &ty)
        }));
        Some(statements.join(";\n"))
    }

    /// Updates a place deep in a variable, copies something that holds the place, and updates both.
    pub(super) fn copy_between_updates(&mut self) -> Option<String> {
        let is_compound = |ty: &&Type| matches!(ty, Type::Map(..) | Type::Record(_));
        let compounds: Vec<Type> = self.types.palette.iter().filter(is_compound).cloned().collect();
        let ty = self.pick_any(&compounds)?;
        let (whole, mut statements) = self.workpiece(&ty);
        self.depth = 0;
        let (holders, place) = self.descent(Path::new(whole.clone(), ty.clone()));
        let (holder, copy) = (self.pick(&holders), self.fresh("w"));
        self.depth = 1;
        statements.push(format!("{} <- {}", place.code, self.expression(&place.ty)));
        statements.push(format!("var {copy} = {}", holder.code));
        self.bind(&copy, &holder.ty, true);
        if self.choices.coin() {
            statements.push(self.assign_within(Path::new(Code::atom(&copy), holder.ty.clone())));
        }
        statements.push(format!("{} <- {}", place.code, self.expression(&place.ty)));
        statements.push(self.keep_value(Code::atom(copy), &holder.ty));
        statements.push(self.keep_value(whole, &ty));
        Some(statements.join(";\n"))
    }

    /// Calls one operation many times, with values in scope that differ each time.
    pub(super) fn repeated_call(&mut self) -> Option<String> {
        let (round, times) = (self.fresh("i"), self.pick(&[10, 12, 16, 36]));
        self.repeats *= times;
        self.depth = 1;
        let body = self.scoped(|g| {
            g.bind(&round, &Type::Nat, false);
            let mut body = g.some(1, 3, |g| {
                let (name, ty) = (g.fresh("w"), g.type_where(Self::is_closed));
                let binding = format!("{name} = {}", g.varying(&ty, &round));
                g.bind(&name, &ty, false);
                binding
            });
            let Path { code, ty, .. } = g.any_call()?;
            let record = g.record(&code.to_string(), &ty);
            body.push(record.unwrap_or_else(|| g.keep_value(code, &ty)));
            Some(body)
        });
        self.repeats /= times;
        Some(self.rounds(&round, times, &body?))
    }
}
