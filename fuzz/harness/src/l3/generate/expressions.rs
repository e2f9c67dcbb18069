//! Expressions of a given type: the forms that every type has, and then its own.

use lockstep_syntax::l3::types::{RecordId, SumId, Type};

use super::code::Code;
use super::{Feature, Generator};

/// Writes one form of expression at a type, if the type has that form.
pub type Form<'c, 'b> = fn(&mut Generator<'c, 'b>, &Type) -> Option<Code>;

impl<'c, 'b> Generator<'c, 'b> {
    /// An expression for a context that fixes its type.
    pub(super) fn expression(&mut self, ty: &Type) -> Code {
        let victims = self.recently_mentioned();
        let code = self.unprobed(ty);
        let code = self.meddled(code, ty, &victims, 12);
        self.probed(code, ty)
    }

    fn unprobed(&mut self, ty: &Type) -> Code {
        if self.depth == 0 || self.choices.is_spent() {
            return self.leaf(ty);
        }
        let outer = self.depth;
        self.depth -= if outer > 1 && self.choices.chance(1, 3) { 2 } else { 1 };
        let code = (0..3).find_map(|_| self.compound(ty)).inspect(|_| self.count_node());
        self.depth = outer;
        code.unwrap_or_else(|| self.leaf(ty))
    }

    /// An expression that has its type whatever the context.
    pub fn closed(&mut self, ty: &Type) -> Code {
        let code = self.expression(ty);
        self.close(code, ty)
    }

    /// Two operands of one type, which the first fixes.
    pub(super) fn operands(&mut self, ty: &Type) -> [Code; 2] {
        [self.closed(ty), self.expression(ty)]
    }

    pub(super) fn one_of(&mut self, forms: &[(u32, Form<'c, 'b>)], ty: &Type) -> Option<Code> {
        self.choices.weighted(forms)(self, ty)
    }

    fn compound(&mut self, ty: &Type) -> Option<Code> {
        let forms: [(u32, Form); 10] = [
            (56, Self::own_form),
            (self.weight(Feature::Casts, 14), Self::cast),
            (10, Self::part),
            (8, Self::call),
            (5, Self::conditional),
            (self.weight(Feature::Matches, 3), Self::match_expression),
            (self.weight(Feature::Lists, 2), Self::list_element),
            (2, Self::projection),
            (2, |g, _| g.unknown()),
            (self.weight(Feature::Failures, 1), Self::raise_or),
        ];
        self.one_of(&forms, ty)
    }

    fn own_form(&mut self, ty: &Type) -> Option<Code> {
        match ty {
            Type::Unit | Type::Char => None,
            Type::Bool => self.boolean(),
            Type::Nat => self.nat(),
            Type::Int => self.int(),
            Type::Bits(_) => self.word(ty),
            _ if ty.is_string() && self.has(Feature::Idioms) && self.choices.chance(1, 3) => {
                Some(self.line())
            }
            Type::List(element) => self.list(ty, element),
            Type::Set(element) => self.set(ty, element),
            Type::Option(element) => self.option(element),
            Type::Map(_, codomain) => Some(Code::call("InitMap", &[self.closed(codomain)]).open()),
            Type::Tuple(parts) => self.tuple(parts),
            Type::Sum(SumId::COMPARISON) => Some(self.float_comparison()),
            Type::Sum(id) => match self.choices.pick(&self.types.sums[id.0].constructors).clone() {
                (name, Some(argument)) => Some(Code::call(&name, &[self.expression(&argument)])),
                (_, None) => None,
            },
            Type::Record(_) => None,
            Type::Register(id) => {
                let (register, width) = self.types.registers[id.0].clone();
                Some(Code::call(&register.name, &[self.expression(&Type::bits(width))]))
            }
        }
    }

    fn tuple(&mut self, parts: &[Type]) -> Option<Code> {
        Some(match parts {
            [Type::Record(RecordId::FLAGS), float] if self.choices.chance(7, 8) => {
                return self.float_arithmetic(float, "_");
            }
            [Type::Int, Type::Int] if self.choices.chance(3, 4) => {
                Code::call("QuotRem", &[self.closed(&Type::Int), self.divisor(&Type::Int)])
            }
            [left, right] if left.is_string() && right.is_string() && self.choices.chance(3, 4) => {
                self.split(&["splitl", "splitr"])
            }
            _ => Code::tuple(&self.components(parts)),
        })
    }

    /// An expression for each type. At times one expression stands for the last few.
    pub(super) fn components(&mut self, parts: &[Type]) -> Vec<Code> {
        let is_joined = parts.len() > 2 && self.choices.chance(1, 6);
        let (first, rest) = parts.split_at(parts.len() - if is_joined { 2 } else { 1 });
        let rest = Type::product(rest.to_vec());
        first.iter().chain([&rest]).map(|part| self.expression(part)).collect()
    }

    fn option(&mut self, element: &Type) -> Option<Code> {
        Some(match element {
            Type::Nat if self.has(Feature::Text) && self.choices.coin() => {
                let parse = self.pick(&["FromBinString", "FromDecString", "FromHexString"]);
                Code::call(parse, &[self.expression(&Type::string())])
            }
            Type::Nat if self.has(Feature::Lists) && self.choices.coin() => self.search("IndexOf"),
            Type::Int if self.has(Feature::Floats) && self.choices.chance(3, 4) => {
                self.float_to_int()
            }
            _ => Code::call("Some", &[self.closed(element)]),
        })
    }

    fn conditional(&mut self, ty: &Type) -> Option<Code> {
        Some(Code::conditional(
            self.expression(&Type::Bool),
            self.expression(ty),
            self.expression(ty),
        ))
    }

    fn projection(&mut self, ty: &Type) -> Option<Code> {
        let other = self.any_type();
        Some(match self.choices.below(3) {
            0 => Code::call("Fst", &[self.closed(&Type::product(vec![ty.clone(), other]))]),
            1 => Code::call("Snd", &[self.closed(&Type::product(vec![other, ty.clone()]))]),
            _ if !self.has(Feature::Options) => return None,
            _ => {
                let option = self.closed_leaf(&Type::option(ty.clone()));
                let is_some = Code::call("IsSome", std::slice::from_ref(&option));
                self.guarded(is_some, Code::call("ValOf", &[option]), ty)
            }
        })
    }

    /// A partial operation, where the condition makes it defined.
    pub(super) fn guarded(&mut self, condition: Code, operation: Code, ty: &Type) -> Code {
        if self.risks() {
            operation
        } else {
            Code::conditional(condition, operation, self.leaf(ty))
        }
    }

    pub(super) fn raise(&mut self) -> Option<Code> {
        let (name, argument) = self.pick_any(&self.exceptions.clone())?;
        let argument = argument.map(|ty| format!("({})", self.expression(&ty)));
        Some(Code::loose(format!("#{name}{}", argument.unwrap_or_default())).open())
    }

    fn raise_or(&mut self, ty: &Type) -> Option<Code> {
        Some(Code::conditional(self.expression(&Type::Bool), self.raise()?, self.expression(ty)))
    }
}
