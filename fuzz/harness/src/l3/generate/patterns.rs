//! Patterns, and the `match` that holds them (§1.11.7).

use lockstep_syntax::l3::types::{Type, Width};

use super::code::{Code, indented};
use super::{Feature, Generator};

impl Generator<'_, '_> {
    pub(super) fn match_expression(&mut self, ty: &Type) -> Option<Code> {
        Some(Code::loose(self.matching(|g| g.closed(ty).to_string())))
    }

    pub(super) fn matching(&mut self, mut body: impl FnMut(&mut Self) -> String) -> String {
        let ty = self.type_where(|g, ty| g.is_equality_type(ty) && g.is_closed(ty));
        // A narrow word makes it likely that some case other than the last is taken.
        let ty = if self.choices.chance(1, 4) { Type::bits(self.choices.range(2..=6)) } else { ty };
        let subject = self.closed(&ty);
        let outer = self.depth;
        self.depth = outer.min(1);
        let most = if self.choices.chance(1, 4) { 7 } else { 2 };
        let mut arms = self.some(1, most, |g| {
            g.scoped(|g| format!("case {} => {}", g.alternatives(&ty), body(g)))
        });
        if !self.risks() {
            arms.push(format!("case _ => {}", body(self)));
        }
        self.depth = outer;
        format!("match {subject}\n{}", indented(&arms.join("\n")))
    }

    /// One pattern, whose variables come into scope, or several, whose variables are not used.
    fn alternatives(&mut self, ty: &Type) -> String {
        if self.choices.chance(1, 5) {
            return self.some(2, 3, |g| g.scoped(|g| g.refutable(ty, 2))).join(" or ");
        }
        if let Type::Bits(Width::Fixed(bits @ 2..)) = *ty
            && self.choices.chance(1, 8)
        {
            let name = self.pattern_variable(&Type::bits(bits - 1));
            return format!("'{name} 0' or '1 {name}'");
        }
        self.refutable(ty, 2)
    }

    fn pattern_variable(&mut self, ty: &Type) -> String {
        let name = self.fresh("v");
        self.bind(&name, ty, false);
        name
    }

    fn pattern(&mut self, ty: &Type, depth: usize) -> String {
        match self.choices.below(if depth == 0 { 3 } else { 6 }) {
            0 => "_".to_owned(),
            1 | 2 if self.choices.chance(1, 6) => {
                format!("({} :: {})", self.pattern_variable(ty), self.show(ty))
            }
            1 | 2 => self.pattern_variable(ty),
            _ => self.refutable(ty, depth - 1),
        }
    }

    fn refutable(&mut self, ty: &Type, depth: usize) -> String {
        self.count_node();
        match ty {
            _ if self.has(Feature::Unknown) && self.choices.chance(1, 12) => "UNKNOWN".to_owned(),
            Type::Unit => "()".to_owned(),
            Type::Bool => self.choices.coin().to_string(),
            Type::Char => self.character().to_string(),
            Type::Int | Type::Bits(_) if self.choices.chance(1, 8) => "-1".to_owned(),
            Type::Bits(Width::Fixed(bits)) if self.choices.chance(3, 4) => self.bit_pattern(*bits),
            Type::Nat | Type::Int | Type::Bits(_) => self.number_value(ty).to_string(),
            Type::Tuple(parts) => self.tuple_pattern(parts, |g, ty| g.pattern(ty, depth)),
            Type::List(element) => self.list_pattern(ty, element, depth),
            Type::Option(_) if self.choices.chance(1, 3) => "None".to_owned(),
            Type::Option(element) => format!("Some({})", self.pattern(element, depth)),
            Type::Sum(id) => match self.choices.pick(&self.types.sums[id.0].constructors).clone() {
                (name, Some(argument)) => format!("{name}({})", self.pattern(&argument, depth)),
                (name, None) => name,
            },
            Type::Set(_) | Type::Map(..) | Type::Record(_) | Type::Register(_) => {
                self.pattern_variable(ty)
            }
        }
    }

    /// A pattern for each component, or at times one for all after the first.
    fn tuple_pattern(
        &mut self,
        parts: &[Type],
        part: impl Fn(&mut Self, &Type) -> String,
    ) -> String {
        let parts = match self.choices.chance(1, 4) {
            true => vec![parts[0].clone(), Type::product(parts[1..].to_vec())],
            false => parts.to_vec(),
        };
        format!("({})", parts.iter().map(|ty| part(self, ty)).collect::<Vec<_>>().join(", "))
    }

    fn list_pattern(&mut self, ty: &Type, element: &Type, depth: usize) -> String {
        match self.choices.below(7) {
            0 => "Nil".to_owned(),
            1 => format!("Cons({}, {})", self.pattern(element, depth), self.pattern(ty, depth)),
            2 => {
                format!("list {{ {} }}", self.some(0, 3, |g| g.pattern(element, depth)).join(", "))
            }
            3 | 4 if ty.is_string() => match (self.text().to_string(), self.pattern(ty, 0)) {
                (prefix, rest) if prefix == "\"\"" => rest,
                (prefix, rest) => format!("({prefix} : {rest})"),
            },
            5 if ty.is_string() => self.text().to_string(),
            3 | 4 if ty.is_bit_string() => self.bit_string_literal().to_string(),
            _ => format!("({} @ {})", self.pattern(element, depth), self.pattern(ty, depth)),
        }
    }

    fn bit_pattern(&mut self, bits: u32) -> String {
        let widths = self.partition(bits, 4);
        let inferred = self.choices.below(widths.len());
        let mut has_expected_bits = false;
        let mut segments = Vec::new();
        for (index, width) in widths.into_iter().enumerate() {
            let annotation = if index == inferred { String::new() } else { format!("`{width}") };
            segments.push(match self.choices.below(7) {
                0..3 if width <= 3 => self.binary_digits(width),
                0 if width <= 8 => self.binary_digits(width),
                0 | 1 => format!("{} _`{}", self.binary_digits(2), width - 2),
                3 if width <= 4 => {
                    has_expected_bits = true;
                    format!("({})", self.binary_digits(width))
                }
                4 => format!("_{annotation}"),
                _ => self.pattern_variable(&Type::bits(width)) + &annotation,
            });
        }
        if has_expected_bits {
            self.bind("GOOD_MATCH", &Type::Bool, false);
        }
        format!("'{}'", segments.join(if self.choices.chance(1, 8) { " : " } else { " " }))
    }

    /// The left side of `=`. Its variables come into scope.
    pub(super) fn irrefutable(&mut self, ty: &Type) -> String {
        match ty {
            Type::Tuple(parts) if self.choices.chance(3, 4) => {
                self.tuple_pattern(parts, Self::irrefutable)
            }
            Type::Bits(Width::Fixed(bits @ 2..)) if self.choices.chance(1, 8) => {
                let low = self.choices.range(1..=bits - 1);
                let names = [bits - low, low].map(|bits| self.pattern_variable(&Type::bits(bits)));
                format!("'{} {}`{low}'", names[0], names[1])
            }
            _ => self.pattern_variable(ty),
        }
    }
}
