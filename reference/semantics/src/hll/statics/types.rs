//! Typing types (§7.2.4).

use std::rc::Rc;

use lockstep_syntax::hll::operator::Signedness;
use lockstep_syntax::hll::tree::{self, Suffix, TypeKind};
use lockstep_syntax::hll::types::{Field, Mapping, Type};
use lockstep_syntax::{Limit, Span, Stop};
use rug::Integer;

use super::judgment::{Checker, distinct};
use super::relations::with_size;
use crate::{Derived, Rule, rules};

rules! { Static:
    TUPLE "hll/tuple" "(tuple)" ["HLL-7"]: "each τi is a type" => "tuple {τ0, …, τn} is a type";
    STRUCTURE "hll/structure" "(structure)" ["HLL-7"]:
        "each τi is a type,  the li differ" => "struct {l0: τ0, …, ln: τn} is a type";
    ARRAY "hll/array" "(array)" ["HLL-7"]:
        "τ is a type,  [e1, …, en] are dimensions" => "τ^(e1, …, en) is a type";
    DIMENSIONS "hll/dimensions" "(dimensions)" ["HLL-7"]:
        "each ei : int @ 2,  each ei ≥ 0" => "[e1, …, en] are dimensions";
    FUNCTION "hll/function" "(function)" ["HLL-7"]:
        "τ is a type,  (τ1, …, τn) are parameters" => "(τ1 * … * τn -> τ) is a type";
    PARAMETERS "hll/parameters" "(parameters)" ["HLL-7"]:
        "each τi is a scalar type" => "(τ1, …, τn) are parameters";
    BOOL "hll/bool" "(bool)" ["HLL-7"]: "" => "bool is a type";
    INT "hll/int" "(int)" ["HLL-7"]: "" => "int is a type";
    INT_RANGE "hll/int-range" "(int range)" ["HLL-7"]:
        "a : int @ 2,  b : int @ 2" => "int [a, b] is a type";
    INT_SIGNED "hll/int-signed" "(int signed)" ["HLL-7"]:
        "n : int @ 2,  n > 0" => "int signed n is a type";
    INT_UNSIGNED "hll/int-unsigned" "(int unsigned)" ["HLL-7"]:
        "n : int @ 2,  n ≥ 0" => "int unsigned n is a type";
}

/// An integer type that is given by its implementation (§6.1).
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub signedness: Signedness,
    pub bits: u32,
}

impl Word {
    pub fn signed(bits: u32) -> Self {
        Word { signedness: Signedness::Signed, bits }
    }

    pub fn range(self) -> Type {
        let power = |exponent: u32| Integer::from(1) << exponent;
        match self.signedness {
            Signedness::Signed => Type::range(-power(self.bits - 1), power(self.bits - 1) - 1_u8),
            Signedness::Unsigned => Type::range(0, power(self.bits) - 1_u8),
        }
    }
}

/// The meaning of a type expression.
#[derive(Clone)]
pub struct Denotation {
    pub ty: Type,
    /// A cast needs the implementation, which the range alone does not tell.
    pub word: Option<Word>,
}

impl From<Type> for Denotation {
    fn from(ty: Type) -> Self {
        Denotation { ty, word: None }
    }
}

/// The dimensions of an array or the parameters of a function.
pub enum Shape {
    Array(Vec<Type>),
    Function(Vec<Type>),
}

impl Shape {
    /// The shape of a mapping, without its first `skipped` domains.
    pub fn after(ty: &Type, skipped: usize) -> Option<Shape> {
        match ty {
            Type::Array(array) => Some(Shape::Array(array.domains[skipped..].to_vec())),
            Type::Function(function) => Some(Shape::Function(function.domains[skipped..].to_vec())),
            _ => None,
        }
    }

    /// The mapping of this shape to `element`. With no domains, that is the element itself.
    pub fn of(&self, element: Type) -> Type {
        let mapping =
            |domains: &[Type], element| Rc::new(Mapping { domains: domains.into(), element });
        match self {
            Shape::Array(domains) | Shape::Function(domains) if domains.is_empty() => element,
            Shape::Array(domains) => Type::Array(mapping(domains, element)),
            Shape::Function(domains) => Type::Function(mapping(domains, element)),
        }
    }
}

/// The domain of an array's dimension.
pub fn indexes(size: impl Into<Integer>) -> Type {
    Type::range(0, size.into() - 1_u8)
}

impl<'p> Checker<'p> {
    pub fn ty(&mut self, ty: &'p tree::Type) -> Result<Type, Stop> {
        self.denotation(ty).map(|denotation| denotation.ty)
    }

    pub fn denotation(&mut self, ty: &'p tree::Type) -> Result<Denotation, Stop> {
        self.judge(ty.span, |checker| checker.type_rules(ty), |meaning| meaning.ty.to_string())
    }

    fn type_rules(&mut self, ty: &'p tree::Type) -> Derived<Denotation> {
        match &ty.kind {
            TypeKind::Bool => BOOL.gives(Type::Bool.into()),
            TypeKind::Int => INT.gives(Type::INT.into()),
            TypeKind::Word(signedness, bits) => self.word(*signedness, bits),
            TypeKind::Range(low, high) => {
                let low = self.constant_integer(
                    low,
                    INT_RANGE.premise("a : int"),
                    "a bound of a range type",
                )?;
                let high = self.constant_integer(
                    high,
                    INT_RANGE.premise("b : int"),
                    "a bound of a range type",
                )?;
                INT_RANGE.gives(Type::range(low, high).into())
            }
            TypeKind::Tuple(types) => {
                let types = types.iter().map(|ty| self.ty(ty)).collect::<Result<_, _>>()?;
                TUPLE.gives(Type::Tuple(types).into())
            }
            TypeKind::Struct(members) => {
                distinct(members.iter().map(|(label, _)| label), STRUCTURE.premise("differ"))?;
                let fields = members
                    .iter()
                    .map(|(label, ty)| Ok(Field { name: label.text.clone(), ty: self.ty(ty)? }));
                STRUCTURE.gives(Type::Struct(Rc::new(fields.collect::<Result<_, Stop>>()?)).into())
            }
            TypeKind::Array(element, sizes) => {
                let element = self.ty(element)?;
                ARRAY.gives(self.dimensions(sizes)?.of(element).into())
            }
            TypeKind::Function(parameters, result) => {
                let shape = self.parameters(parameters)?;
                FUNCTION.gives(shape.of(self.ty(result)?).into())
            }
            TypeKind::Named(path) => self.type_reference(path),
        }
    }

    fn word(&mut self, signedness: Signedness, bits: &'p tree::Expr) -> Derived<Denotation> {
        let (rule, least) = match signedness {
            Signedness::Signed => (&INT_SIGNED, 1),
            Signedness::Unsigned => (&INT_UNSIGNED, 0),
        };
        let word = Word { signedness, bits: self.bit_count(bits, least, rule)? };
        rule.gives(Denotation { ty: word.range(), word: Some(word) })
    }

    /// The premises `n : int @ 2` and `n ≥ least`, for a number of bits.
    pub fn bit_count(&mut self, n: &'p tree::Expr, least: u8, rule: &Rule) -> Result<u32, Stop> {
        let bits = self.constant_integer(n, rule.premise("int @ 2"), "the number of bits")?;
        if bits < least {
            let message = format!("the number of bits must be at least {least}, and is {bits}");
            return Err(rule.premise("0").rejects(n.span, message));
        }
        let within = |bits: &u32| u64::from(*bits) <= self.limits.get(Limit::IntegerBits);
        let exhausted = || self.limits.exhausted(Limit::IntegerBits).at(n.span);
        bits.to_u32().filter(within).ok_or_else(exhausted)
    }

    pub fn suffix(&mut self, suffix: &'p Suffix) -> Result<Shape, Stop> {
        match suffix {
            Suffix::Dimensions(sizes) => self.dimensions(sizes),
            Suffix::Parameters(types) => self.parameters(types),
        }
    }

    fn dimensions(&mut self, sizes: &'p [tree::Expr]) -> Result<Shape, Stop> {
        self.holds(extent(sizes.iter().map(|size| size.span)), |checker| {
            let domains = sizes.iter().map(|expr| {
                let size =
                    checker.constant_integer(expr, DIMENSIONS.premise("int @ 2"), "a dimension")?;
                if size < 0 {
                    let message = format!("a dimension must not be negative, and this is {size}");
                    return Err(DIMENSIONS.premise("≥ 0").rejects(expr.span, message));
                }
                Ok(indexes(size))
            });
            DIMENSIONS.gives(Shape::Array(domains.collect::<Result<_, _>>()?))
        })
    }

    fn parameters(&mut self, types: &'p [tree::Type]) -> Result<Shape, Stop> {
        self.holds(extent(types.iter().map(|ty| ty.span)), |checker| {
            let domains = types.iter().map(|written| {
                let ty = checker.ty(written)?;
                if !ty.is_scalar() {
                    let message = format!("expected a scalar type for a parameter, found `{ty}`");
                    return Err(PARAMETERS.premise("scalar").rejects(written.span, message));
                }
                Ok(ty)
            });
            PARAMETERS.gives(Shape::Function(domains.collect::<Result<_, _>>()?))
        })
    }

    /// A type at a place that needs a size, with the default one if there is one (Definition 3).
    pub fn sized_by_default(&self, ty: Type) -> Type {
        match self.default_word {
            Some(word) => with_size(&ty, &word.range()),
            None => ty,
        }
    }
}

/// From the first of some places to the last.
pub fn extent(spans: impl Iterator<Item = Span>) -> Span {
    spans.reduce(Span::to).unwrap_or_default()
}
