//! The primitive operations of Appendix A, with the meaning of each at its edges.
//!
//! An overloaded operation has one name here, and the types of its operands select the meaning.
//! Operands are listed in the order of the manual's signature, and are evaluated left to right.
//! "Undefined" means that the run fails with kind `undefined-operation`, unless another kind is
//! named. A string is a `char list`, a character is a byte, and a bit-string is a `bool list` whose
//! head is the most significant bit. `and`, `or`, pairs, constructors, casts and the string
//! splitters are forms of expression and not primitives; `proofs-notes/l3/readings.md` has them.

/// An operation that is built in, and strict in all its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Primitive {
    // A.2
    /// `not` and `!`.
    Not,
    /// `==`, on any equality type. Sets are equal when they have the same members, registers when
    /// all their bits are equal, and bit-strings only when their lengths are too.
    Equal,
    /// `<>` and `!=`.
    NotEqual,

    // A.3 to A.6: `nat`, `int`, bit-vectors (modulo 2^n) and bit-strings
    /// Prefix `-`, on `int` and bit-vectors.
    Negate,
    /// On `int` and bit-vectors. The most negative bit-vector is its own absolute value.
    Abs,
    /// Rounded down, on `nat` and unsigned bit-vectors. Undefined at zero.
    Log2,
    /// On `nat`, `int` and unsigned bit-vectors.
    Min,
    Max,
    /// `<`, on `nat`, `int` and *signed* bit-vectors.
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// `+`. A sum of bit-strings is as long as the longer operand or as the sum needs, whichever is
    /// more; zero needs one bit.
    Add,
    /// `-`. On `nat` it stops at zero.
    Subtract,
    Multiply,
    /// `**`, of a `nat` or an `int` to a `nat`. `0 ** 0` is 1, and the bases 0, 1 and −1 take any
    /// exponent without reaching a limit.
    Power,
    /// `div`, rounded down, on `nat`, `int` and *unsigned* bit-vectors. This and the next six fail
    /// with `division-by-zero`.
    Div,
    /// `mod`, which has the sign of the divisor.
    Mod,
    /// `quot`, rounded towards zero, on `int` and signed bit-vectors (where it wraps).
    Quot,
    /// `rem`, which has the sign of the dividend.
    Rem,
    /// The pair of `quot` and `rem`, on `int`.
    QuotRem,
    /// `sdiv`: the `div` of `int` on signed bit-vectors. It wraps.
    SignedDiv,
    /// `smod`: the `mod` of `int` on signed bit-vectors.
    SignedMod,

    // A.5 and A.6
    /// `~`, on bit-vectors.
    Complement,
    /// To the width of the result. Undefined if that is less than the operand's.
    ZeroExtend,
    SignExtend,
    SignedMin,
    SignedMax,
    /// The width of a bit-vector. The operand is still evaluated.
    Size,
    Msb,
    /// `x<i>`, with operands `x, i`. False past the end, of a bit-vector or a bit-string.
    Bit,
    /// `x<h:l>`, with operands `x, h, l`. Undefined if `h < l`. Of a bit-vector, also undefined if
    /// `h` is past the end or the result's width is not `h + 1 − l`. Of a bit-string, `h + 1 − l`
    /// bits, which are false past the end.
    BitField,
    /// `:`, on lists and bit-vectors. The left operand is the more significant. Undefined if the
    /// result's width is not the sum of the operands'.
    Concatenate,
    /// `x ^ n`. Of a bit-vector, undefined unless the result is `n` times as wide. Of a bit-string,
    /// empty if `n` is 0.
    Replicate,
    /// `<+`, on unsigned bit-vectors.
    UnsignedLess,
    UnsignedLessEqual,
    UnsignedGreater,
    UnsignedGreaterEqual,
    /// `&&`. The shorter of two bit-strings is first padded with false on the left.
    BitAnd,
    /// `||`.
    BitOr,
    /// `??`.
    BitXor,
    /// `<<`. The amount of a shift or rotation is a `nat` or an unsigned bit-vector, of any size.
    /// A bit-string grows by that many bits.
    ShiftLeft,
    /// `>>`, which copies the sign bit of a bit-vector.
    ShiftRightSigned,
    /// `>>+`. A bit-string loses that many bits on the right, and may become empty.
    ShiftRight,
    /// `#<<`, on bit-vectors, by the amount modulo the width.
    RotateLeft,
    /// `#>>`, by the amount modulo the width or length. Undefined on the empty bit-string.
    RotateRight,
    /// Of the bits of a bit-vector, or the elements of a list.
    Reverse,

    // A.7
    /// Whether a character is in the class.
    Is(CharacterClass),
    /// `string → nat option`. The whole string must be a numeral: any white space, then at most one
    /// of `+`, `-` and `~`, then one or more digits. A negative value gives `None`, and `-0` is 0.
    FromBinString,
    FromDecString,
    /// Digits are of either case, and may follow `0x` or `0X`.
    FromHexString,
    /// Changes ASCII letters only.
    ToLower,
    ToUpper,

    // A.8
    Float(Precision, FloatOperation),

    // A.9
    Fst,
    Snd,
    /// The map that has this value at every key. It is the map's `default` from then on, whatever
    /// entries are assigned.
    InitMap,
    /// Undefined on `None`.
    ValOf,
    IsSome,
    In,
    NotIn,
    Insert,
    Union,
    Intersect,
    /// The members of the first set that are not in the second.
    Difference,
    /// Whether every member of the first set is in the second.
    IsSubset,
    Cardinality,
    SetOfList,
    /// `Cons` and `@`.
    Cons,
    /// Undefined on `Nil`.
    Head,
    /// Undefined on `Nil`.
    Tail,
    Length,
    /// Flattens a list of lists.
    Concat,
    /// `Element (i, l)`, counting from 0 at the head. Fails with `index-out-of-range` past the end.
    Element,
    /// `Take (n, l)`. Fails with `index-out-of-range` if `n` is more than the length.
    Take,
    /// `Drop (n, l)`. Fails as `Take` does.
    Drop,
    /// `PadLeft (x, n, l)`, to length `n`. A list that is already longer is unchanged.
    PadLeft,
    PadRight,
    /// `Update (x, i, l)`. Past the end, the list is unchanged.
    Update,
    /// The elements of the first list that are not in the second, in order and with repeats.
    Remove,
    /// The elements of the first list that are in the second, in order and with repeats.
    RemoveExcept,
    /// Keeps the *last* occurrence of each element.
    RemoveDuplicates,
    IsMember,
    /// The position of the first occurrence, from 0 at the head.
    IndexOf,
}

/// A class of ASCII characters. No byte above 127 is in any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum CharacterClass {
    Alpha,
    AlphaNum,
    Digit,
    HexDigit,
    Lower,
    /// The bytes 9 to 13, and 32.
    Space,
    Upper,
}

/// An IEEE 754 binary format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Precision {
    /// `FP32`, on `bits(32)`.
    Single,
    /// `FP64`, on `bits(64)`.
    Double,
}

/// An operation of A.8, as IEEE 754 defines it.
///
/// Every NaN that is computed is the constant `qNan`, whatever the operands' payloads. `Abs` and
/// `Neg` do not compute: they change the sign bit of any operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FloatOperation {
    Constant(FloatConstant),
    /// `FP32 s` and `FP64 s`, rounded to nearest with ties to even. After an optional `+` or `-`,
    /// the string is `inf`, `infinity` or `nan` in either case, or else decimal digits (one at
    /// least) with an optional point and an optional exponent such as `e-7`. Otherwise undefined.
    FromString,
    /// `(mode, i)`, for an `int` of any size. Zero gives +0.
    FromInt,
    /// `(mode, x)`, to an `int option`: `None` for an infinity or a NaN.
    ToInt,
    /// `(mode, x)`. A zero result has the sign of `x`.
    RoundToIntegral,
    /// `FP32_ToFP64 (x)`, which is exact. Only with [`Precision::Single`].
    Widen,
    /// Finite, with no fraction.
    IsIntegral,
    IsFinite,
    IsNan,
    IsSignallingNan,
    IsNormal,
    IsSubnormal,
    IsZero,
    /// To an `ieee_compare`: `FP_UN` if either operand is a NaN. The two zeros are equal.
    Compare,
    /// This and the next four are false if either operand is a NaN.
    Equal,
    LessThan,
    LessEqual,
    GreaterThan,
    GreaterEqual,
    Abs,
    Neg,
    /// `(mode, operands…)`, to the result.
    Rounded(Arithmetic),
    /// The same with a trailing underscore, to the pair of `ieee_flags` and the result.
    ///
    /// `Precision` is inexactness, and comes with every `Overflow`. `Underflow` is set when the
    /// result is inexact and *tiny after rounding*: rounded to the format's precision with no bound
    /// on the exponent, it is below the least normal number. `InvalidOp` is set by any signalling
    /// operand, but not by 0 × ∞ in a fused operation whose third operand is a quiet NaN.
    Flagged(Arithmetic),
}

/// An operation that computes exactly and rounds once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Arithmetic {
    Sqrt,
    Add,
    Sub,
    Mul,
    Div,
    /// `a × b + c`.
    MulAdd,
    /// `a × b − c`.
    MulSub,
    /// `FP64_ToFP32`. Only with [`Precision::Double`].
    Narrow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FloatConstant {
    PosZero,
    NegZero,
    /// The least subnormal number.
    PosMin,
    NegMin,
    /// The greatest finite number.
    PosMax,
    NegMax,
    PosInf,
    NegInf,
    /// Positive, with only the top bit of the significand set.
    QuietNan,
    /// Positive, with only the bottom bit of the significand set.
    SignallingNan,
}

impl Precision {
    pub const ALL: [Precision; 2] = [Precision::Single, Precision::Double];

    pub fn width(self) -> u32 {
        match self {
            Precision::Single => 32,
            Precision::Double => 64,
        }
    }
}

impl Arithmetic {
    /// How many numbers follow the rounding mode.
    pub fn operands(self) -> usize {
        match self {
            Arithmetic::Sqrt | Arithmetic::Narrow => 1,
            Arithmetic::Add | Arithmetic::Sub | Arithmetic::Mul | Arithmetic::Div => 2,
            Arithmetic::MulAdd | Arithmetic::MulSub => 3,
        }
    }
}
