//! A value in one word: a kind, and either the value itself or its place in the heap.

use std::num::NonZeroU32;

use lockstep_syntax::spare::domains::DomainId;

/// Two values of a domain that holds no function are equal (J25) exactly when their words are.
/// The order of words is that of values only for small integers, Booleans, strings, and the
/// nodes of one nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(NonZeroU32);

/// A value with its domain.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Typed {
    pub value: Value,
    pub domain: DomainId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    SmallInteger = 1,
    LargeInteger,
    Boolean,
    String,
    /// A node or its label.
    Node,
    AddedBottom,
    AddedTop,
    Tuple,
    List,
    Tagged,
    Set,
    Store,
    Function,
}

const PAYLOAD_BITS: u32 = 28;
/// How many values there can be of one kind.
pub const CAPACITY: usize = 1 << PAYLOAD_BITS;
/// Added to a small integer, so that negative ones come first.
const BIAS: i64 = 1 << (PAYLOAD_BITS - 1);

impl Value {
    pub const TRUE: Value = Value::new(Kind::Boolean, 1);
    pub const NIL: Value = Value::new(Kind::List, 0);
    pub const EMPTY_SET: Value = Value::new(Kind::Set, 0);
    pub const EMPTY_STORE: Value = Value::new(Kind::Store, 0);
    pub const BOTTOM_FUNCTION: Value = Value::new(Kind::Function, 0);
    pub const TOP_FUNCTION: Value = Value::new(Kind::Function, 1);

    #[inline]
    pub(super) const fn new(kind: Kind, payload: usize) -> Value {
        assert!(payload < CAPACITY, "the meter stops a run before the heap is full");
        Value::from_word((kind as u32) << PAYLOAD_BITS | payload as u32)
    }

    #[inline]
    pub(super) const fn from_word(word: u32) -> Value {
        Value(NonZeroU32::new(word).expect("no kind is 0"))
    }

    #[inline]
    pub(super) fn word(self) -> u32 {
        self.0.get()
    }

    #[inline]
    pub fn kind(self) -> Kind {
        match self.word() >> PAYLOAD_BITS {
            1 => Kind::SmallInteger,
            2 => Kind::LargeInteger,
            3 => Kind::Boolean,
            4 => Kind::String,
            5 => Kind::Node,
            6 => Kind::AddedBottom,
            7 => Kind::AddedTop,
            8 => Kind::Tuple,
            9 => Kind::List,
            10 => Kind::Tagged,
            11 => Kind::Set,
            12 => Kind::Store,
            13 => Kind::Function,
            _ => unreachable!("a word is made from a kind"),
        }
    }

    /// For a string, its place in its enumeration.
    #[inline]
    pub fn payload(self) -> usize {
        self.word() as usize % CAPACITY
    }

    #[inline]
    pub fn of(self, domain: DomainId) -> Typed {
        Typed { value: self, domain }
    }

    #[inline]
    pub fn boolean(truth: bool) -> Value {
        Value::new(Kind::Boolean, usize::from(truth))
    }

    pub fn string(index: usize) -> Value {
        Value::new(Kind::String, index)
    }

    /// Of two added bottoms or tops in one domain, the outer is declared later: its word is greater.
    pub(super) fn added_bottom(lifted: DomainId) -> Value {
        Value::new(Kind::AddedBottom, lifted.0 as usize)
    }

    pub(super) fn added_top(topped: DomainId) -> Value {
        Value::new(Kind::AddedTop, topped.0 as usize)
    }

    #[inline]
    pub(super) fn small(n: i64) -> Option<Value> {
        (-BIAS..BIAS).contains(&n).then(|| Value::new(Kind::SmallInteger, (n + BIAS) as usize))
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        let is_small = self.word() >> PAYLOAD_BITS == Kind::SmallInteger as u32;
        is_small.then(|| self.payload() as i64 - BIAS)
    }
}
