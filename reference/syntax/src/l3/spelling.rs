//! How each primitive is written in a specification.

use std::sync::LazyLock;

use indexmap::IndexMap;

use super::primitive::{
    Arithmetic, CharacterClass, FloatConstant, FloatOperation, Precision, Primitive,
};

/// The primitives that are written as a symbol or an infix word.
const OPERATORS: &[(&str, Primitive)] = &[
    ("not", Primitive::Not),
    ("==", Primitive::Equal),
    ("<>", Primitive::NotEqual),
    ("-", Primitive::Negate),
    ("<", Primitive::Less),
    ("<=", Primitive::LessEqual),
    (">", Primitive::Greater),
    (">=", Primitive::GreaterEqual),
    ("+", Primitive::Add),
    ("-", Primitive::Subtract),
    ("*", Primitive::Multiply),
    ("**", Primitive::Power),
    ("div", Primitive::Div),
    ("mod", Primitive::Mod),
    ("quot", Primitive::Quot),
    ("rem", Primitive::Rem),
    ("sdiv", Primitive::SignedDiv),
    ("smod", Primitive::SignedMod),
    ("~", Primitive::Complement),
    ("<·>", Primitive::Bit),
    ("<·:·>", Primitive::BitField),
    (":", Primitive::Concatenate),
    ("^", Primitive::Replicate),
    ("<+", Primitive::UnsignedLess),
    ("<=+", Primitive::UnsignedLessEqual),
    (">+", Primitive::UnsignedGreater),
    (">=+", Primitive::UnsignedGreaterEqual),
    ("&&", Primitive::BitAnd),
    ("||", Primitive::BitOr),
    ("??", Primitive::BitXor),
    ("<<", Primitive::ShiftLeft),
    (">>", Primitive::ShiftRightSigned),
    (">>+", Primitive::ShiftRight),
    ("#<<", Primitive::RotateLeft),
    ("#>>", Primitive::RotateRight),
    ("in", Primitive::In),
    ("notin", Primitive::NotIn),
    ("insert", Primitive::Insert),
    ("FP32", Primitive::Float(Precision::Single, FloatOperation::FromString)),
    ("FP64", Primitive::Float(Precision::Double, FloatOperation::FromString)),
];

/// The primitives that are applied by name, apart from floating point. Of two names for one
/// primitive, the first is printed.
const NAMES: &[(&str, Primitive)] = &[
    ("Abs", Primitive::Abs),
    ("Log2", Primitive::Log2),
    ("Min", Primitive::Min),
    ("Max", Primitive::Max),
    ("QuotRem", Primitive::QuotRem),
    ("ZeroExtend", Primitive::ZeroExtend),
    ("SignExtend", Primitive::SignExtend),
    ("SignedMin", Primitive::SignedMin),
    ("SignedMax", Primitive::SignedMax),
    ("Size", Primitive::Size),
    ("Msb", Primitive::Msb),
    ("Reverse", Primitive::Reverse),
    ("IsAlpha", Primitive::Is(CharacterClass::Alpha)),
    ("IsAlphaNum", Primitive::Is(CharacterClass::AlphaNum)),
    ("IsDigit", Primitive::Is(CharacterClass::Digit)),
    ("IsHexDigit", Primitive::Is(CharacterClass::HexDigit)),
    ("IsLower", Primitive::Is(CharacterClass::Lower)),
    ("IsSpace", Primitive::Is(CharacterClass::Space)),
    ("IsUpper", Primitive::Is(CharacterClass::Upper)),
    ("FromBinString", Primitive::FromBinString),
    ("FromDecString", Primitive::FromDecString),
    ("FromHexString", Primitive::FromHexString),
    ("ToLower", Primitive::ToLower),
    ("ToUpper", Primitive::ToUpper),
    ("Fst", Primitive::Fst),
    ("Snd", Primitive::Snd),
    ("InitMap", Primitive::InitMap),
    ("ValOf", Primitive::ValOf),
    ("IsSome", Primitive::IsSome),
    ("Union", Primitive::Union),
    ("Intersect", Primitive::Intersect),
    ("Intersection", Primitive::Intersect),
    ("Difference", Primitive::Difference),
    ("IsSubset", Primitive::IsSubset),
    ("Cardinality", Primitive::Cardinality),
    ("SetOfList", Primitive::SetOfList),
    ("Cons", Primitive::Cons),
    ("Head", Primitive::Head),
    ("Tail", Primitive::Tail),
    ("Length", Primitive::Length),
    ("Concat", Primitive::Concat),
    ("Element", Primitive::Element),
    ("Take", Primitive::Take),
    ("Drop", Primitive::Drop),
    ("PadLeft", Primitive::PadLeft),
    ("PadRight", Primitive::PadRight),
    ("Update", Primitive::Update),
    ("Remove", Primitive::Remove),
    ("RemoveExcept", Primitive::RemoveExcept),
    ("RemoveDuplicates", Primitive::RemoveDuplicates),
    ("IsMember", Primitive::IsMember),
    ("IndexOf", Primitive::IndexOf),
    ("FP32_ToFP64", Primitive::Float(Precision::Single, FloatOperation::Widen)),
    (
        "FP64_ToFP32",
        Primitive::Float(Precision::Double, FloatOperation::Rounded(Arithmetic::Narrow)),
    ),
    (
        "FP64_ToFP32_",
        Primitive::Float(Precision::Double, FloatOperation::Flagged(Arithmetic::Narrow)),
    ),
];

/// What follows `FP32_` or `FP64_`.
const FLOAT_NAMES: &[(&str, FloatOperation)] = &[
    ("PosZero", FloatOperation::Constant(FloatConstant::PosZero)),
    ("NegZero", FloatOperation::Constant(FloatConstant::NegZero)),
    ("PosMin", FloatOperation::Constant(FloatConstant::PosMin)),
    ("NegMin", FloatOperation::Constant(FloatConstant::NegMin)),
    ("PosMax", FloatOperation::Constant(FloatConstant::PosMax)),
    ("NegMax", FloatOperation::Constant(FloatConstant::NegMax)),
    ("PosInf", FloatOperation::Constant(FloatConstant::PosInf)),
    ("NegInf", FloatOperation::Constant(FloatConstant::NegInf)),
    ("qNan", FloatOperation::Constant(FloatConstant::QuietNan)),
    ("qNaN", FloatOperation::Constant(FloatConstant::QuietNan)),
    ("sNan", FloatOperation::Constant(FloatConstant::SignallingNan)),
    ("sNaN", FloatOperation::Constant(FloatConstant::SignallingNan)),
    ("FromInt", FloatOperation::FromInt),
    ("ToInt", FloatOperation::ToInt),
    ("RoundToIntegral", FloatOperation::RoundToIntegral),
    ("IsIntegral", FloatOperation::IsIntegral),
    ("IsFinite", FloatOperation::IsFinite),
    ("IsNan", FloatOperation::IsNan),
    ("IsNaN", FloatOperation::IsNan),
    ("IsSignallingNan", FloatOperation::IsSignallingNan),
    ("IsNormal", FloatOperation::IsNormal),
    ("IsSubnormal", FloatOperation::IsSubnormal),
    ("IsZero", FloatOperation::IsZero),
    ("Compare", FloatOperation::Compare),
    ("Equal", FloatOperation::Equal),
    ("LessThan", FloatOperation::LessThan),
    ("LessEqual", FloatOperation::LessEqual),
    ("GreaterThan", FloatOperation::GreaterThan),
    ("GreaterEqual", FloatOperation::GreaterEqual),
    ("Abs", FloatOperation::Abs),
    ("Neg", FloatOperation::Neg),
];

/// The operations that also have a form with flags.
const ARITHMETIC_NAMES: &[(&str, Arithmetic)] = &[
    ("Sqrt", Arithmetic::Sqrt),
    ("Add", Arithmetic::Add),
    ("Sub", Arithmetic::Sub),
    ("Mul", Arithmetic::Mul),
    ("Div", Arithmetic::Div),
    ("MulAdd", Arithmetic::MulAdd),
    ("MulSub", Arithmetic::MulSub),
];

static BY_NAME: LazyLock<IndexMap<String, Primitive>> = LazyLock::new(|| {
    let mut names: IndexMap<_, _> =
        NAMES.iter().map(|&(name, primitive)| (name.to_owned(), primitive)).collect();
    for precision in Precision::ALL {
        let mut add = |name: &str, operation| {
            let name = format!("FP{}_{name}", precision.width());
            names.insert(name, Primitive::Float(precision, operation));
        };
        for &(name, operation) in FLOAT_NAMES {
            add(name, operation);
        }
        for &(name, arithmetic) in ARITHMETIC_NAMES {
            add(name, FloatOperation::Rounded(arithmetic));
            add(&format!("{name}_"), FloatOperation::Flagged(arithmetic));
        }
    }
    names
});

impl Primitive {
    /// The primitive that is applied by this name, such as `Log2` or `FP32_Add_`.
    pub fn named(name: &str) -> Option<Primitive> {
        BY_NAME.get(name).copied()
    }

    /// Every name that [`Primitive::named`] knows, in a fixed order.
    pub fn names() -> impl Iterator<Item = (&'static str, Primitive)> {
        BY_NAME.iter().map(|(name, &primitive)| (name.as_str(), primitive))
    }

    /// Its name or symbol.
    pub fn spelling(self) -> &'static str {
        let mut spellings = OPERATORS.iter().copied().chain(Primitive::names());
        match spellings.find(|&(_, primitive)| primitive == self) {
            Some((spelling, _)) => spelling,
            None => unreachable!("{self:?} pairs a conversion with the wrong precision"),
        }
    }

    /// How many operands it takes. In source, a primitive that is applied by name takes them as one
    /// tuple.
    pub fn arity(self) -> usize {
        use Primitive::*;
        match self {
            Float(_, operation) => operation.arity(),
            Not | Negate | Abs | Log2 | Complement | ZeroExtend | SignExtend | Size | Msb
            | Reverse | Is(_) | FromBinString | FromDecString | FromHexString | ToLower
            | ToUpper | Fst | Snd | InitMap | ValOf | IsSome | Cardinality | SetOfList | Head
            | Tail | Length | Concat | RemoveDuplicates => 1,
            BitField | PadLeft | PadRight | Update => 3,
            _ => 2,
        }
    }
}

impl FloatOperation {
    fn arity(self) -> usize {
        use FloatOperation::*;
        match self {
            Constant(_) => 0,
            FromString | Widen | IsIntegral | IsFinite | IsNan | IsSignallingNan | IsNormal
            | IsSubnormal | IsZero | Abs | Neg => 1,
            FromInt | ToInt | RoundToIntegral | Compare | Equal | LessThan | LessEqual
            | GreaterThan | GreaterEqual => 2,
            Rounded(arithmetic) | Flagged(arithmetic) => 1 + arithmetic.operands(),
        }
    }
}
