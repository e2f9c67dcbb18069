//! The values of L3. A value is never changed: an update makes a new one, which shares the rest.

use std::rc::Rc;

use lockstep_syntax::deeper;
use lockstep_syntax::l3::types::{RecordId, RegisterId, SumId};
use rug::Integer;

use super::bits::Bits;

pub type List = rpds::List<Value>;
pub type Set = rpds::RedBlackTreeSet<Value>;

/// Equality is that of `==`. The order serves only to keep sets and maps.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Unit,
    Bool(bool),
    Char(u8),
    Nat(Integer),
    Int(Integer),
    Bits(Bits),
    /// Two or more components, of which the last is not a tuple (§1.5).
    Tuple(Rc<[Value]>),
    List(List),
    Option(Option<Rc<Value>>),
    Set(Set),
    Map(Map),
    /// An index into the type's constructors, and the argument.
    Construct(SumId, usize, Option<Rc<Value>>),
    Record(RecordId, Rc<[Value]>),
    Register(RegisterId, Bits),
}

/// A total function (§1.6) that is constant except at finitely many keys.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Map {
    pub default: Rc<Value>,
    pub entries: rpds::RedBlackTreeMap<Value, Value>,
}

impl Map {
    pub fn constant(value: Value) -> Map {
        Map { default: Rc::new(value), entries: rpds::RedBlackTreeMap::new() }
    }

    pub fn at(&self, key: &Value) -> &Value {
        self.entries.get(key).unwrap_or(&self.default)
    }

    pub fn with(&self, key: Value, value: Value) -> Map {
        Map { default: self.default.clone(), entries: self.entries.insert(key, value) }
    }
}

impl Value {
    /// The tuple of one or more values. `,` associates to the right, so a last one that is a tuple
    /// gives its components.
    pub fn tuple(mut items: Vec<Value>) -> Value {
        match items.pop() {
            Some(only) if items.is_empty() => return only,
            Some(Value::Tuple(rest)) => items.extend_from_slice(&rest),
            last => items.extend(last),
        }
        Value::Tuple(items.into())
    }

    pub fn list_of(items: impl IntoIterator<Item = Value>) -> Value {
        Value::List(items.into_iter().collect())
    }

    pub fn option_of(item: Option<Value>) -> Value {
        Value::Option(item.map(Rc::new))
    }

    pub fn string_of(bytes: &[u8]) -> Value {
        Value::list_of(bytes.iter().copied().map(Value::Char))
    }

    pub fn bit_string_of(digits: impl IntoIterator<Item = bool>) -> Value {
        Value::list_of(digits.into_iter().map(Value::Bool))
    }

    pub fn nat_of(number: impl Into<Integer>) -> Value {
        Value::Nat(number.into())
    }

    pub fn bits_of(width: u32, number: impl Into<Integer>) -> Value {
        Value::Bits(Bits::new(width, number))
    }
}

/// Declares the ways to take apart a value whose type is known.
macro_rules! projections {
    ($($name:ident: $pattern:pat => $part:expr, $ty:ty;)*) => {
        impl Value {$(
            pub fn $name(&self) -> $ty {
                match self {
                    $pattern => $part,
                    other => unreachable!("{other:?} has no {}", stringify!($name)),
                }
            }
        )*}
    };
}

projections! {
    truth: Value::Bool(truth) => *truth, bool;
    character: Value::Char(byte) => *byte, u8;
    nat: Value::Nat(number) => number, &Integer;
    int: Value::Int(number) => number, &Integer;
    bits: Value::Bits(bits) => bits, &Bits;
    components: Value::Tuple(components) => components, &[Value];
    list: Value::List(items) => items, &List;
    string: Value::List(items) => items.iter().map(Value::character).collect(), Vec<u8>;
    bit_string: Value::List(items) => items.iter().map(Value::truth).collect(), Vec<bool>;
    option: Value::Option(item) => item.as_deref(), Option<&Value>;
    set: Value::Set(members) => members, &Set;
    map: Value::Map(map) => map, &Map;
    constructor: Value::Construct(_, index, _) => *index, usize;
    record: Value::Record(id, fields) => (*id, fields), (RecordId, &[Value]);
    register: Value::Register(id, bits) => (*id, bits), (RegisterId, &Bits);
}

impl Value {
    /// What making or copying this value costs, apart from the values in it.
    pub fn own_size(&self) -> u64 {
        let bits = match self {
            Value::Nat(number) | Value::Int(number) => number.significant_bits(),
            Value::Bits(bits) | Value::Register(_, bits) => bits.width(),
            _ => 0,
        };
        1 + u64::from(bits / 256)
    }

    /// The size of the value with all that it shares written out. Counting stops soon after `bound`.
    pub fn parts(&self, bound: u64) -> u64 {
        let sum = |inner: &mut dyn Iterator<Item = &Value>| {
            let mut total = 1;
            for part in inner {
                let Some(left) = bound.checked_sub(total) else { break };
                total += deeper(|| part.parts(left));
            }
            total
        };
        match self {
            Value::Tuple(items) | Value::Record(_, items) => sum(&mut items.iter()),
            Value::List(items) => sum(&mut items.iter()),
            Value::Set(members) => sum(&mut members.iter()),
            Value::Option(item) | Value::Construct(_, _, item) => {
                sum(&mut item.as_deref().into_iter())
            }
            Value::Map(map) => {
                let entries = map.entries.iter().flat_map(|(key, value)| [key, value]);
                sum(&mut entries.chain([&*map.default]))
            }
            _ => self.own_size(),
        }
    }
}
