//! The tree of an L3 specification, as it is written (Appendix B).

use rug::Integer;

use super::primitive::CharacterClass;
use crate::{Span, deeper};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Specification {
    pub declarations: Vec<Declaration>,
}

pub use crate::Identifier as Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    Synonym(Name, TypeExpr),
    Construct(Name, Vec<Variant>),
    Record(Name, Vec<Typed>),
    Register(Typed, Vec<BitField>),
    Globals(Vec<Typed>),
    Exception(Variant),
    Hints(Vec<Hint>),
    /// `clear pattern a, b`, or with no names `clear patterns`.
    ClearHints(Vec<Name>),
    Function {
        is_inline: bool,
        result: TypeExpr,
        signature: Signature,
        body: Expr,
    },
    Component {
        signature: Signature,
        ty: TypeExpr,
        read: Expr,
        value: Name,
        write: Expr,
    },
    /// `define Group > Subgroup > Name`.
    Instruction {
        groups: Vec<Name>,
        signature: Signature,
        body: Expr,
    },
    /// `define Run`.
    Run,
}

/// A name with its annotation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Typed {
    pub name: Name,
    pub annotation: Annotation,
}

/// A constructor or an exception, with the type of its argument if it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    pub name: Name,
    pub argument: Option<Annotation>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub names: Vec<Name>,
    pub annotation: Annotation,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitField {
    /// Each is `high` or `high-low`.
    pub ranges: Vec<(Number, Option<Number>)>,
    /// A name, or one of `RAZ!`, `RAO!` and `UNK!`.
    pub name: Name,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub name: Name,
    /// `None` without brackets, and empty for `()`.
    pub parameters: Option<Vec<Typed>>,
    pub constraints: Vec<Constraint>,
    pub measure: Option<Box<Measure>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Measure {
    /// `HOL "file"`: a proof script, which only export to HOL4 reads.
    pub script: Option<Vec<u8>>,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub variable: Name,
    pub bound: Bound,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    In(Vec<WidthRange>),
    /// The operator is `<`, `<=`, `>` or `>=`.
    Ordered(BinaryOp, Number),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WidthRange {
    One(Number),
    Between(Number, Number),
    From(Number),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Annotation {
    /// `:: type`
    Type(TypeExpr),
    /// A backquote and a width.
    Width(WidthExpr),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeExpr {
    Named(Name),
    Bits(WidthExpr),
    Tuple(Vec<TypeExpr>),
    List(Box<TypeExpr>),
    Option(Box<TypeExpr>),
    Set(Box<TypeExpr>),
    Map(Box<TypeExpr>, Box<TypeExpr>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WidthExpr {
    Number(Number),
    /// A constant or a width variable.
    Name(Name),
}

impl WidthExpr {
    pub fn span(&self) -> Span {
        match self {
            WidthExpr::Number(number) => number.span,
            WidthExpr::Name(name) => name.span,
        }
    }
}

impl TypeExpr {
    /// From the first name or width in the type to the last.
    pub fn span(&self) -> Span {
        match self {
            TypeExpr::Named(name) => name.span,
            TypeExpr::Bits(width) => width.span(),
            TypeExpr::Tuple(parts) => parts[0].span().to(parts[parts.len() - 1].span()),
            TypeExpr::List(inner) | TypeExpr::Option(inner) | TypeExpr::Set(inner) => inner.span(),
            TypeExpr::Map(domain, codomain) => domain.span().to(codomain.span()),
        }
    }
}

impl Annotation {
    pub fn span(&self) -> Span {
        match self {
            Annotation::Type(ty) => ty.span(),
            Annotation::Width(width) => width.span(),
        }
    }
}

/// A number literal (§1.3), as it is spelled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    pub text: String,
    pub span: Span,
}

/// What the letter after a literal's `0` makes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Nat,
    Int,
    Word,
    BitString,
}

impl Number {
    pub fn spelled(text: impl ToString) -> Number {
        Number { text: text.to_string(), span: Span::default() }
    }

    pub fn sort(&self) -> Option<Sort> {
        match self.text.as_bytes().get(1) {
            Some(b'n') => Some(Sort::Nat),
            Some(b'i') => Some(Sort::Int),
            Some(b'w') => Some(Sort::Word),
            Some(b's') => Some(Sort::BitString),
            _ => None,
        }
    }

    /// The radix, if the literal names one.
    pub fn marked_radix(&self) -> Option<u32> {
        match self.text.as_bytes().get(if self.sort().is_some() { 2 } else { 1 }) {
            Some(b'b') => Some(2),
            Some(b'd') => Some(10),
            Some(b'x') => Some(16),
            _ => None,
        }
    }

    pub fn radix(&self) -> u32 {
        self.marked_radix().unwrap_or(if self.sort() == Some(Sort::BitString) { 2 } else { 10 })
    }

    /// The digits, leading zeros included.
    pub fn digits(&self) -> String {
        let letters = usize::from(self.sort().is_some()) + self.marked_radix().iter().count();
        self.text[if letters == 0 { 0 } else { letters + 1 }..].replace('_', "")
    }

    /// The value of the digits in some radix, if they are digits of it.
    pub fn value_in(&self, radix: u32) -> Option<Integer> {
        Integer::from_str_radix(&self.digits(), radix as i32).ok()
    }

    pub fn value(&self) -> Integer {
        self.value_in(self.radix()).expect("the lexer admits only digits of the radix")
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Char(u8),
    String(Vec<u8>),
    Number(Number),
}

/// An expression or a statement. The parser keeps statements out of expressions (§1.11).
#[derive(Debug)]
pub struct Expr {
    pub kind: Box<ExprKind>,
    pub span: Span,
    /// The source has brackets round it. They are layout, so equality ignores them.
    pub is_bracketed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    Literal(Literal),
    /// `'0101'`
    Quoted(Number),
    Unknown(Option<Expr>),
    Name(Name),
    Apply(Name, Expr),
    /// A statement that calls a procedure with no brackets around its argument, as in `log "text"`.
    Command(Name, Expr),
    /// `e.name`
    Dot(Expr, Name),
    /// `e.name(key)`
    DotApply(Expr, Name, Expr),
    /// `&e`; and `e.&name`, which is `&(e.name)`.
    RegisterBits(Expr),
    Bit(Expr, Expr),
    Slice {
        whole: Expr,
        high: Expr,
        low: Expr,
    },
    Cast(Expr),
    Annotated(Expr, Annotation),
    Unary(UnaryOp, Expr),
    Binary(BinaryOp, Expr, Expr),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Set(Vec<Expr>),
    Split(Splitter, Predicate, Expr),
    Raise(Name, Option<Expr>),
    If(Expr, Expr, Expr),
    Match(Expr, Vec<Arm>),
    Nothing,
    Return(Expr),
    /// Statements in braces. Round one alone they are layout, unless it is a `Var` or a `Let`,
    /// which stand nowhere else.
    Block(Vec<Expr>),
    When(Expr, Expr),
    For {
        index: Name,
        from: Expr,
        to: Expr,
        body: Expr,
    },
    Foreach {
        element: Name,
        list: Expr,
        body: Expr,
    },
    Var(Name, Option<Annotation>, Option<Expr>),
    Let(Pattern, Expr),
    Assign(Expr, Expr),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    pub patterns: Vec<Pattern>,
    pub body: Expr,
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Expr {
        Expr { kind: Box::new(kind), span, is_bracketed: false }
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Expr {
        Expr::new(kind, Span::default())
    }
}

// A chain of operators is as deep as it is long, so these three grow the stack as they go.

impl Clone for Expr {
    fn clone(&self) -> Self {
        Expr { kind: deeper(|| self.kind.clone()), ..*self }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        deeper(|| self.kind == other.kind)
    }
}

impl Eq for Expr {}

impl Drop for Expr {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut *self.kind, ExprKind::Nothing);
        deeper(|| drop(kind));
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

impl From<PatternKind> for Pattern {
    fn from(kind: PatternKind) -> Pattern {
        Pattern { kind, span: Span::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternKind {
    Wildcard,
    /// A variable, or a constructor without an argument.
    Name(Name),
    Apply(Name, Box<Pattern>),
    Literal(Literal),
    Negative(Number),
    Unknown,
    Tuple(Vec<Pattern>),
    /// `a @ b @ rest`
    Cons(Vec<Pattern>, Box<Pattern>),
    /// `"text" : rest`
    Prefix(Vec<u8>, Box<Pattern>),
    List(Vec<Pattern>),
    Bits(Vec<Segment>),
    Annotated(Box<Pattern>, Annotation),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment {
    pub kind: SegmentKind,
    pub width: Option<WidthExpr>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SegmentKind {
    Wildcard,
    Variable(Name),
    /// Binary, unless it names another radix.
    Literal(Number),
    /// Binary digits in brackets.
    Expected(Number),
}

/// Declares an enumeration whose members each have one spelling.
macro_rules! spelled {
    ($(#[$doc:meta])* $name:ident { $($member:ident $spelling:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($member,)*
        }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$member,)*];

            pub fn spelling(self) -> &'static str {
                match self {
                    $($name::$member => $spelling,)*
                }
            }

            pub fn spelled(text: &str) -> Option<$name> {
                match text {
                    $($spelling => Some($name::$member),)*
                    _ => None,
                }
            }
        }
    };
}

spelled!(UnaryOp {
    Not "not", Bang "!", Minus "-", Complement "~", Float32 "FP32", Float64 "FP64",
});

spelled!(BinaryOp {
    Or "or", And "and", Equal "==", BangEqual "!=", Unequal "<>",
    Less "<", LessEqual "<=", Greater ">", GreaterEqual ">=",
    Below "<+", BelowEqual "<=+", Above ">+", AboveEqual ">=+",
    In "in", NotIn "notin", Insert "insert", Concat ":", Cons "@",
    Add "+", Subtract "-", BitOr "||", BitXor "??",
    Multiply "*", Div "div", Mod "mod", Quot "quot", Rem "rem", Sdiv "sdiv", Smod "smod",
    BitAnd "&&", ShiftLeft "<<", ShiftRight ">>", ShiftRightUnsigned ">>+",
    RotateLeft "#<<", RotateRight "#>>", Replicate "^", Power "**",
});

spelled!(
    /// §A.7.
    Splitter { Left "splitl", Right "splitr", Fields "fields", Tokens "tokens", }
);

/// A predicate on characters (§A.7).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Predicate {
    Is(CharacterClass),
    In(Vec<u8>),
    Not(Box<Predicate>),
    And(Vec<Predicate>),
    Or(Vec<Predicate>),
}

impl Predicate {
    /// The words that name a class in a predicate.
    pub const CLASSES: [(&str, CharacterClass); 7] = [
        ("alpha", CharacterClass::Alpha),
        ("alphanum", CharacterClass::AlphaNum),
        ("digit", CharacterClass::Digit),
        ("hexdigit", CharacterClass::HexDigit),
        ("lower", CharacterClass::Lower),
        ("space", CharacterClass::Space),
        ("upper", CharacterClass::Upper),
    ];
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Comma,
    Or,
    And,
    Equality,
    Comparison,
    Insert,
    Concat,
    Cons,
    Sum,
    Product,
    Shift,
    Prefix,
    Power,
    Operand,
}

impl UnaryOp {
    /// The level of the operand.
    pub fn level(self) -> Level {
        if self == UnaryOp::Not { Level::Equality } else { Level::Prefix }
    }
}

impl BinaryOp {
    pub fn level(self) -> Level {
        use BinaryOp::*;
        match self {
            Or => Level::Or,
            And => Level::And,
            Equal | BangEqual | Unequal => Level::Equality,
            Less | LessEqual | Greater | GreaterEqual => Level::Comparison,
            Below | BelowEqual | Above | AboveEqual | In | NotIn => Level::Comparison,
            Insert => Level::Insert,
            Concat => Level::Concat,
            Cons => Level::Cons,
            Add | Subtract | BitOr | BitXor => Level::Sum,
            Multiply | Div | Mod | Quot | Rem | Sdiv | Smod | BitAnd => Level::Product,
            ShiftLeft | ShiftRight | ShiftRightUnsigned | RotateLeft | RotateRight => Level::Shift,
            Replicate | Power => Level::Power,
        }
    }

    /// The level of the right operand: the operator's own if it associates to the right.
    pub fn right_level(self) -> Level {
        match self.level() {
            Level::Comparison if matches!(self, BinaryOp::In | BinaryOp::NotIn) => Level::Insert,
            Level::Sum => Level::Product,
            Level::Product => Level::Shift,
            Level::Shift => Level::Prefix,
            own => own,
        }
    }
}
