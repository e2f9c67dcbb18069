//! SPARE's operators (Appendix 1), and how tightly each binds.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prefix {
    Minus,
    Not,
    Head,
    Tail,
    Null,
    /// `+`: the join of a set's elements, or of a store's values.
    JoinAll,
}

impl Prefix {
    pub const ALL: [Prefix; 6] =
        [Prefix::Minus, Prefix::Not, Prefix::Head, Prefix::Tail, Prefix::Null, Prefix::JoinAll];

    pub fn text(self) -> &'static str {
        match self {
            Prefix::Minus => "minus",
            Prefix::Not => "not",
            Prefix::Head => "head",
            Prefix::Tail => "tail",
            Prefix::Null => "null",
            Prefix::JoinAll => "+",
        }
    }
}

/// The operators on integers, which stand before both operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Sub,
    Mult,
    Div,
}

impl Arithmetic {
    pub const ALL: [Arithmetic; 4] =
        [Arithmetic::Add, Arithmetic::Sub, Arithmetic::Mult, Arithmetic::Div];

    pub fn text(self) -> &'static str {
        match self {
            Arithmetic::Add => "add",
            Arithmetic::Sub => "sub",
            Arithmetic::Mult => "mult",
            Arithmetic::Div => "div",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Infix {
    Or,
    And,
    Equal,
    In,
    Subset,
    Cons,
    Append,
    /// The join of two values, or the union of two functions.
    Join,
    Difference,
    Intersection,
    Compose,
}

impl Infix {
    pub const ALL: [Infix; 11] = [
        Infix::Or,
        Infix::And,
        Infix::Equal,
        Infix::In,
        Infix::Subset,
        Infix::Cons,
        Infix::Append,
        Infix::Join,
        Infix::Difference,
        Infix::Intersection,
        Infix::Compose,
    ];

    pub fn text(self) -> &'static str {
        match self {
            Infix::Or => "or",
            Infix::And => "and",
            Infix::Equal => "=",
            Infix::In => "in",
            Infix::Subset => "<=",
            Infix::Cons => "::",
            Infix::Append => "&",
            Infix::Join => "+",
            Infix::Difference => "-",
            Infix::Intersection => "*",
            Infix::Compose => ".",
        }
    }

    pub fn level(self) -> Level {
        match self {
            Infix::Or => Level::Or,
            Infix::And => Level::And,
            Infix::Equal | Infix::In | Infix::Subset => Level::Relation,
            Infix::Cons | Infix::Append => Level::List,
            Infix::Join | Infix::Difference => Level::Sum,
            Infix::Intersection => Level::Product,
            Infix::Compose => Level::Composition,
        }
    }
}

/// Levels of precedence, loosest first. `List` groups to the right, and the others to the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// `lambda`, `fix`, `let` and the conditional, which reach as far to the right as they can.
    Open,
    Or,
    And,
    /// Also `is`.
    Relation,
    List,
    Sum,
    Product,
    Composition,
    Prefix,
    Application,
    Postfix,
}

impl Level {
    pub fn tighter(self) -> Level {
        match self {
            Level::Open => Level::Or,
            Level::Or => Level::And,
            Level::And => Level::Relation,
            Level::Relation => Level::List,
            Level::List => Level::Sum,
            Level::Sum => Level::Product,
            Level::Product => Level::Composition,
            Level::Composition => Level::Prefix,
            Level::Prefix => Level::Application,
            Level::Application | Level::Postfix => Level::Postfix,
        }
    }
}

/// What a fixed point compares with its previous entry, to decide that it has been reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Argument,
    Cache,
}
