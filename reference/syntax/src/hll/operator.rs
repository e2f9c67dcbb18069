//! HLL's operators (§3.2). Synonyms such as `=` and `==` are one operator.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// `~`
    Not,
    /// `-`
    Negate,
    /// `$abs`
    Abs,
    /// `$not`
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// `<->`
    Equivalent,
    /// `#!`
    Xor,
    /// `->`
    Implies,
    /// `#`
    Or,
    /// `&`
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    /// `/`, which truncates.
    Divide,
    /// `/>`
    FloorDivide,
    /// `/<`
    CeilingDivide,
    Remainder,
    Power,
    /// `$min(a, b)`. It and the rest are written as calls.
    Min,
    Max,
    BitAnd,
    BitOr,
    BitXor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// `ALL` and `CONJ`
    All,
    /// `SOME` and `DISJ`
    Some,
    Sum,
    Product,
    Min,
    Max,
}

/// Which of the `population_count_` operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Population {
    Equal,
    Less,
    Greater,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signedness {
    Signed,
    Unsigned,
}
