//! The types of generated objects, and the package that declares them.

use std::rc::Rc;

use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::hvhdl::checked::Spelling;
use lockstep_syntax::hvhdl::tree::{
    Constraint, Declaration, DeclarationKind, Direction, Ident, Path, Range, Subtype,
    TypeDefinition,
};

use super::Generator;
use super::bound::{Actuals, Bound, Interval};
use super::features::Feature;
use crate::hvhdl::construct::{declaration, range, subtype};

#[derive(Clone, PartialEq)]
pub enum Type {
    Truth(Spelling),
    Natural(Interval),
    Enumeration(Rc<Enumeration>),
    Array(Rc<Array>),
}

#[derive(PartialEq)]
pub struct Enumeration {
    pub name: String,
    pub literals: Vec<String>,
}

/// At most one of `low` and `length` has an unknown, and the element has none.
#[derive(Clone, PartialEq)]
pub struct Array {
    pub mark: String,
    /// The type's declaration gives the bounds.
    pub is_constrained: bool,
    pub element: Type,
    pub low: Bound,
    pub length: Bound,
    pub direction: Direction,
}

impl Array {
    pub fn indexes(&self) -> Interval {
        let end = self.low.sum(&self.length).expect("one of the two is known");
        Interval::new(self.low.clone(), end.plus(-1))
    }

    pub fn range(&self) -> Range {
        range(self.low.expr(), self.indexes().high.expr(), self.direction)
    }

    /// Every index, if no unknown has a say in them.
    pub fn known_indexes(&self) -> Option<std::ops::Range<i64>> {
        let low = self.low.known()?;
        Some(low..low + self.length.known()?)
    }

    /// Whether the elements are written as `'0'` and `'1'`.
    pub fn has_bits(&self) -> bool {
        matches!(self.element, Type::Truth(Spelling::Bit | Spelling::StdLogic))
    }
}

impl Type {
    pub const BOOLEAN: Type = Type::Truth(Spelling::Boolean);

    pub fn as_array(&self) -> Option<&Rc<Array>> {
        match self {
            Type::Array(array) => Some(array),
            _ => None,
        }
    }

    pub fn has_std_logic(&self) -> bool {
        match self {
            Type::Array(array) => array.element.has_std_logic(),
            _ => *self == Type::Truth(Spelling::StdLogic),
        }
    }

    /// VHDL has none for an array of `std_logic` that is not `std_logic_vector`.
    pub fn has_logical_operators(&self) -> bool {
        match self.as_array().map(|array| (&array.element, array.is_constrained)) {
            Some((Type::Truth(Spelling::StdLogic), true)) => false,
            Some((element, _)) => matches!(element, Type::Truth(_)),
            None => matches!(self, Type::Truth(_)),
        }
    }

    pub fn under(&self, actuals: &Actuals) -> Type {
        match self {
            Type::Natural(interval) => Type::Natural(interval.under(actuals)),
            Type::Array(array) => Type::Array(Rc::new(Array {
                low: array.low.under(actuals),
                length: array.length.under(actuals),
                ..Array::clone(array)
            })),
            Type::Truth(_) | Type::Enumeration(_) => self.clone(),
        }
    }

    /// Whether every value of `other` may be assigned to an object of this type.
    pub fn accepts(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::Natural(this), Type::Natural(that)) => that.shift_into(this) == Some(0),
            (Type::Array(this), Type::Array(that)) => {
                this.mark == that.mark && this.length == that.length
            }
            _ => self == other,
        }
    }
}

pub fn truth_mark(spelling: Spelling) -> &'static str {
    match spelling {
        Spelling::Boolean => "boolean",
        Spelling::Bit => "bit",
        Spelling::StdLogic => "std_logic",
    }
}

/// The declarations of the package, and what they mean.
#[derive(Default)]
pub struct Package {
    pub declarations: Vec<Declaration>,
    /// A few types with no unknown. Most objects have one of them, and so fit each other.
    palette: Vec<Type>,
    subtypes: Vec<(Type, String)>,
    /// Unconstrained array types, by their element.
    arrays: Vec<(Type, String)>,
}

impl Package {
    pub fn declare(&mut self, kind: DeclarationKind) {
        self.declarations.push(declaration(kind));
    }

    pub fn name_of(&self, ty: &Type) -> Option<&str> {
        self.subtypes.iter().find(|(named, _)| named == ty).map(|(_, name)| name.as_str())
    }
}

impl Generator<'_, '_> {
    pub fn choose_palette(&mut self) {
        self.package.palette.push(Type::Truth(self.spelling));
        if self.features.has(Feature::LongLoops) {
            self.package.palette.push(Type::Natural(Interval::new(0, 60)));
        }
        if self.features.has(Feature::MovingLoops) {
            self.package.palette.push(Type::Natural(Interval::new(0, 15)));
        }
        for _ in 0..self.choices.range(2..=4) {
            let ty = self.new_type();
            if matches!(ty, Type::Natural(_) | Type::Array(_)) && self.choices.chance(1, 3) {
                let (name, written) = (self.fresh("t"), self.indication(&ty));
                self.package.declare(DeclarationKind::Subtype(Ident::new(&name), written));
                self.package.subtypes.push((ty.clone(), name));
            }
            self.package.palette.push(ty);
        }
    }

    pub fn usual_type(&mut self) -> Type {
        self.choices.pick(&self.package.palette).clone()
    }

    /// A type for a new object: a usual one, that of a signal in scope, or a new one.
    pub fn any_type(&mut self) -> Type {
        let signals: Vec<_> = self.scope.places.iter().filter(|it| it.is_signal()).collect();
        match self.choices.below(5) {
            2 if !signals.is_empty() => self.choices.pick(&signals).ty.clone(),
            3 | 4 => self.new_type(),
            _ => self.usual_type(),
        }
    }

    fn new_type(&mut self) -> Type {
        let weights = [
            (2, None),
            (self.weight(Feature::Naturals, 5), Some(Feature::Naturals)),
            (self.weight(Feature::Arrays, 5), Some(Feature::Arrays)),
            (self.weight(Feature::Enumerations, 2), Some(Feature::Enumerations)),
        ];
        match self.choices.weighted(&weights) {
            Some(Feature::Naturals) => Type::Natural(self.new_range()),
            Some(Feature::Arrays) => self.new_array(),
            Some(_) => self.new_enumeration(),
            None => Type::Truth(self.any_spelling()),
        }
    }

    pub fn any_spelling(&mut self) -> Spelling {
        *self.choices.pick(&[Spelling::Boolean, Spelling::StdLogic, Spelling::Bit])
    }

    pub fn any_direction(&mut self) -> Direction {
        *self.choices.pick(&[Direction::To, Direction::Downto])
    }

    /// A bound whose least value is `least`. It often has an unknown, if there is one.
    pub fn bound_from(&mut self, least: i64) -> Bound {
        match self.scope.unknowns.is_empty() || self.choices.chance(1, 3) {
            true => least.into(),
            false => Bound::starting_at(least, self.choices.pick(&self.scope.unknowns)),
        }
    }

    fn new_range(&mut self) -> Interval {
        if self.sometimes(Feature::WideRanges, 1, 2) {
            let high = *self.choices.pick(&[NATMAX, NATMAX - 1, 1 << 30, 65_536, 65_535, 256, 255]);
            return Interval::new(*self.choices.pick(&[0, 0, 1, high - 3]), high);
        }
        let low = *self.choices.pick(&[0, 0, 0, 0, 1, 2, 5]);
        let width = *self.choices.pick(&[3, 1, 2, 7, 4, 15, 3, 0, 9, 100]);
        Interval::new(low, self.bound_from(low + width))
    }

    fn new_enumeration(&mut self) -> Type {
        let name = self.fresh("t");
        let literals: Vec<_> = (0..self.choices.range(1..=5)).map(|_| self.fresh("k")).collect();
        let definition = TypeDefinition::Enumeration(literals.iter().map(Ident::new).collect());
        self.package.declare(DeclarationKind::Type(Ident::new(&name), definition));
        Type::Enumeration(Rc::new(Enumeration { name, literals }))
    }

    fn new_array(&mut self) -> Type {
        let is_flat = |ty: &Type| ty.as_array().is_none_or(|it| it.element.as_array().is_none());
        let element = Some(self.usual_type()).filter(is_flat).unwrap_or(Type::BOOLEAN);
        let low = match self.sometimes(Feature::WideRanges, 1, 4) {
            true => *self.choices.pick(&[254, 65_534, NATMAX - 100]),
            false => *self.choices.pick(&[0, 0, 1, 1, 2, 3, 7]),
        };
        let length = match element.as_array() {
            Some(_) => 1..=3,
            None if self.sometimes(Feature::LongArrays, 1, 2) => 6..=17,
            None => 1..=5,
        };
        let (length, direction) = (self.choices.range(length), self.any_direction());
        let is_constrained = self.choices.chance(1, 8);
        let (low, length) = match self.choices.below(4) {
            _ if is_constrained => (low.into(), length.into()),
            3 => (self.bound_from(low), length.into()),
            _ => (low.into(), self.bound_from(length)),
        };
        let mark = if is_constrained { self.fresh("t") } else { self.array_mark(&element) };
        let array = Array { mark, is_constrained, element, low, length, direction };
        if is_constrained {
            let element = self.indication(&array.element);
            let definition = TypeDefinition::Array { indexes: array.range(), element };
            self.package.declare(DeclarationKind::Type(Ident::new(&array.mark), definition));
        }
        Type::Array(Rc::new(array))
    }

    /// An array of this element, if the package can declare one.
    pub fn array_of(&mut self, element: &Type, length: i64) -> Option<Rc<Array>> {
        match element {
            Type::Natural(range) => range.low.known().and(range.high.known()).map(drop)?,
            Type::Array(array) => array.known_indexes().map(drop)?,
            Type::Truth(_) | Type::Enumeration(_) => {}
        }
        Some(Rc::new(Array {
            mark: self.array_mark(element),
            is_constrained: false,
            element: element.clone(),
            low: self.choices.range(0..=3i64).into(),
            length: length.into(),
            direction: self.any_direction(),
        }))
    }

    fn array_mark(&mut self, element: &Type) -> String {
        if let Type::Truth(spelling @ (Spelling::Bit | Spelling::StdLogic)) = element {
            return format!("{}_vector", truth_mark(*spelling));
        }
        if let Some((_, mark)) = self.package.arrays.iter().find(|(of, _)| of == element) {
            return mark.clone();
        }
        let (mark, index) = (self.fresh("t"), Path::new("natural"));
        let definition =
            TypeDefinition::UnconstrainedArray { index, element: self.indication(element) };
        self.package.declare(DeclarationKind::Type(Ident::new(&mark), definition));
        self.package.arrays.push((element.clone(), mark.clone()));
        mark
    }

    /// One of the ways to write the type.
    pub fn indication(&mut self, ty: &Type) -> Subtype {
        if let Some(name) = self.package.name_of(ty) {
            return subtype(name, None);
        }
        match ty {
            Type::Truth(spelling) => subtype(truth_mark(*spelling), None),
            Type::Natural(range) if *range == Interval::new(0, NATMAX) => subtype("natural", None),
            Type::Natural(range) if *range == Interval::new(1, NATMAX) => subtype("positive", None),
            Type::Natural(Interval { low, high }) => {
                let mark = *self.choices.pick(&["natural", "natural", "integer"]);
                let direction =
                    self.choices.weighted(&[(9, Direction::To), (1, Direction::Downto)]);
                subtype(mark, Some(Constraint::Range(range(low.expr(), high.expr(), direction))))
            }
            Type::Enumeration(enumeration) => subtype(&enumeration.name, None),
            Type::Array(array) => {
                let constraint = (!array.is_constrained).then(|| Constraint::Index(array.range()));
                subtype(&array.mark, constraint)
            }
        }
    }
}
