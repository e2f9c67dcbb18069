//! The types of L3 (§1.2), with synonyms expanded.

use std::sync::Arc;

/// Declares a number that indexes one table of a [`Program`](super::checked::Program).
macro_rules! index {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub usize);
    };
}
pub(super) use index;

index!(
    /// A sum type, enumerated or not.
    SumId
);
index!(RecordId);
index!(RegisterId);

impl SumId {
    /// `roundTiesToEven`, `roundTowardPositive`, `roundTowardNegative`, `roundTowardZero`.
    pub const ROUNDING: SumId = SumId(0);
    /// `FP_LT`, `FP_EQ`, `FP_GT`, `FP_UN`.
    pub const COMPARISON: SumId = SumId(1);
}

impl RecordId {
    /// `DivideByZero`, `InvalidOp`, `Overflow`, `Precision`, `Underflow`.
    pub const FLAGS: RecordId = RecordId(0);
}

/// The width of a bit-vector. There is no arithmetic on widths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    /// At least 1, and within `Limit::IntegerBits`.
    Fixed(u32),
    /// An index into the enclosing function's width variables (§1.12).
    Variable(usize),
}

impl Width {
    /// The number of bits, in a call that gave the width variables these values.
    pub fn under(self, widths: &[u32]) -> u32 {
        match self {
            Width::Fixed(bits) => bits,
            Width::Variable(index) => widths[index],
        }
    }
}

/// Two types are the same exactly when they are equal.
///
/// With its named types unfolded, a type is no deeper than `Limit::Nesting` and has no more parts
/// than `Limit::Scalars`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Unit,
    Bool,
    /// A byte.
    Char,
    Nat,
    Int,
    Bits(Width),
    /// Two or more components. `*` associates to the right (§1.5), so the last is never a tuple.
    Tuple(Arc<[Type]>),
    /// Also `string`, a list of characters, and the bit-strings, which are lists of Booleans.
    List(Arc<Type>),
    Option(Arc<Type>),
    Set(Arc<Type>),
    /// Domain and codomain.
    Map(Arc<Type>, Arc<Type>),
    Sum(SumId),
    Record(RecordId),
    Register(RegisterId),
}

impl Type {
    pub fn bits(width: u32) -> Type {
        Type::Bits(Width::Fixed(width))
    }

    pub fn list(element: Type) -> Type {
        Type::List(Arc::new(element))
    }

    pub fn option(element: Type) -> Type {
        Type::Option(Arc::new(element))
    }

    pub fn set(element: Type) -> Type {
        Type::Set(Arc::new(element))
    }

    pub fn map(domain: Type, codomain: Type) -> Type {
        Type::Map(Arc::new(domain), Arc::new(codomain))
    }

    pub fn string() -> Type {
        Type::list(Type::Char)
    }

    pub fn bit_string() -> Type {
        Type::list(Type::Bool)
    }

    /// The product of some types: `unit` if there is none, and the type itself if there is one.
    pub fn product(mut factors: Vec<Type>) -> Type {
        match factors.pop() {
            None => Type::Unit,
            Some(only) if factors.is_empty() => only,
            Some(last) => {
                factors.extend_from_slice(last.components());
                Type::Tuple(factors.into())
            }
        }
    }

    /// The components of a tuple. Any other type is its own only component.
    pub fn components(&self) -> &[Type] {
        match self {
            Type::Tuple(components) => components,
            other => std::slice::from_ref(other),
        }
    }

    pub fn is_string(&self) -> bool {
        matches!(self, Type::List(element) if **element == Type::Char)
    }

    pub fn is_bit_string(&self) -> bool {
        matches!(self, Type::List(element) if **element == Type::Bool)
    }

    /// The type with each width variable replaced by its value.
    #[must_use]
    pub fn under(&self, widths: &[u32]) -> Type {
        match self {
            _ if widths.is_empty() => self.clone(),
            Type::Bits(width) => Type::bits(width.under(widths)),
            Type::Tuple(parts) => Type::Tuple(parts.iter().map(|ty| ty.under(widths)).collect()),
            Type::List(element) => Type::list(element.under(widths)),
            Type::Option(element) => Type::option(element.under(widths)),
            Type::Set(element) => Type::set(element.under(widths)),
            Type::Map(domain, codomain) => Type::map(domain.under(widths), codomain.under(widths)),
            _ => self.clone(),
        }
    }
}
