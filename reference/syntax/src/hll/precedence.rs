//! How operators are written, and how tightly they bind (§3.5).

use super::lexer::Token;
use super::operator::Binary;

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// `if` and `lambda`, which reach as far right as they can.
    Open,
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Shift,
    Sum,
    Product,
    Power,
    Prefix,
    /// A closed expression with its accessors. Operators written as calls are closed.
    Closed,
}

impl Level {
    pub fn is_right_associative(self) -> bool {
        matches!(self, Level::Implication | Level::Power)
    }
}

/// Declares the token and level of each binary operator, to be looked up either way.
macro_rules! operators {
    ($($level:ident: $($operator:ident $token:ident),*;)*) => {
        impl Binary {
            pub fn level(self) -> Level {
                match self { $($(Binary::$operator)|* => Level::$level,)* }
            }

            pub fn token(self) -> Token {
                match self { $($(Binary::$operator => Token::$token,)*)* }
            }

            pub fn from_token(token: Token) -> Option<Binary> {
                match token {
                    $($(Token::$token => Some(Binary::$operator),)*)*
                    _ => None,
                }
            }
        }
    };
}

operators! {
    Equivalence: Equivalent Equivalent, Xor Xor;
    Implication: Implies Arrow;
    Disjunction: Or Or;
    Conjunction: And And;
    Comparison: Equal Equal, NotEqual NotEqual, Less Less, LessOrEqual LessOrEqual,
        Greater Greater, GreaterOrEqual GreaterOrEqual;
    Shift: ShiftLeft ShiftLeft, ShiftRight ShiftRight;
    Sum: Add Plus, Subtract Minus;
    Product: Multiply Star, Divide Slash, FloorDivide FloorSlash, CeilingDivide CeilingSlash,
        Remainder Percent;
    Power: Power Caret;
    Closed: Min Min, Max Max, BitAnd BitAnd, BitOr BitOr, BitXor BitXor;
}
