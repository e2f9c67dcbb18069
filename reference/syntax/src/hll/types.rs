//! HLL's types (§6) as the checker leaves them: names resolved and constants evaluated.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use rug::Integer;

/// Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    /// `None` is the plain `int`. A signed or unsigned word is its range.
    Int(Option<Rc<Range>>),
    Enum(Rc<Enum>),
    Sort(Rc<Sort>),
    Tuple(Rc<[Type]>),
    Struct(Rc<Fields>),
    Array(Rc<Mapping>),
    Function(Rc<Mapping>),
}

/// The integers from `low` to `high`. It is empty if `low` is above `high`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub low: Integer,
    pub high: Integer,
}

/// A value of an enumeration or a sort: an index into the model's `labels`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Enum {
    /// With its namespaces, so it identifies the type.
    pub name: String,
    /// Consecutive, in the order of declaration.
    pub values: Vec<Label>,
}

/// A declared sort, or the union of several (§6.3).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sort {
    /// The sorts that it is the union of, each with its namespaces. None is below another.
    pub names: BTreeSet<String>,
    /// Its own values and those of its subsorts, each once, ascending.
    pub values: Vec<Label>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: String,
    pub ty: Type,
}

/// The fields of a structure, in the order of declaration.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fields {
    fields: Vec<Field>,
    /// Their positions, in the order of their names.
    by_name: Vec<usize>,
}

impl Fields {
    pub fn position(&self, name: &str) -> Option<usize> {
        let rank = self.by_name.binary_search_by_key(&name, |&at| &self.fields[at].name).ok()?;
        Some(self.by_name[rank])
    }
}

impl FromIterator<Field> for Fields {
    fn from_iter<I: IntoIterator<Item = Field>>(fields: I) -> Self {
        let fields = Vec::from_iter(fields);
        let mut by_name = Vec::from_iter(0..fields.len());
        by_name.sort_by_key(|&at| &fields[at].name);
        Fields { fields, by_name }
    }
}

impl Deref for Fields {
    type Target = [Field];

    fn deref(&self) -> &[Field] {
        &self.fields
    }
}

/// An array or a function (§10).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mapping {
    /// One scalar type for each parameter. An array's dimension `d` is `int [0, d - 1]`.
    pub domains: Vec<Type>,
    pub element: Type,
}

impl Type {
    pub const INT: Type = Type::Int(None);

    pub fn range(low: impl Into<Integer>, high: impl Into<Integer>) -> Type {
        Type::Int(Some(Rc::new(Range { low: low.into(), high: high.into() })))
    }

    /// Definition 6.
    pub fn is_scalar(&self) -> bool {
        matches!(self, Type::Bool | Type::Int(_) | Type::Enum(_) | Type::Sort(_))
    }

    pub fn mapping(&self) -> Option<&Mapping> {
        match self {
            Type::Array(mapping) | Type::Function(mapping) => Some(mapping),
            _ => None,
        }
    }

    /// One of [`Type::fields`].
    pub fn field(&self, position: usize) -> Option<&Type> {
        match self {
            Type::Tuple(types) => types.get(position),
            Type::Struct(fields) => fields.get(position).map(|field| &field.ty),
            _ => None,
        }
    }

    /// The components of a tuple or a structure, in order. Other types have none.
    pub fn fields(&self) -> Vec<&Type> {
        match self {
            Type::Tuple(types) => types.iter().collect(),
            Type::Struct(fields) => fields.iter().map(|field| &field.ty).collect(),
            _ => Vec::new(),
        }
    }
}

/// As it is written in a model. A union of sorts, which cannot be written, is `A | B`.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
            items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
        }
        crate::deeper(|| match self {
            Type::Bool => f.write_str("bool"),
            Type::Int(None) => f.write_str("int"),
            Type::Int(Some(range)) => write!(f, "int [{}, {}]", range.low, range.high),
            Type::Enum(enumeration) => f.write_str(&enumeration.name),
            Type::Sort(sort) => f.write_str(&joined(&sort.names, " | ")),
            Type::Tuple(types) => write!(f, "tuple {{{}}}", joined(types.iter(), ", ")),
            Type::Struct(fields) => {
                let fields = fields.iter().map(|field| format!("{}: {}", field.name, field.ty));
                write!(f, "struct {{{}}}", joined(fields, ", "))
            }
            Type::Array(array) => {
                let sizes = array.domains.iter().filter_map(super::codes::cardinal);
                write!(f, "{}^({})", array.element, joined(sizes, ", "))
            }
            Type::Function(function) => {
                write!(f, "({} -> {})", joined(&function.domains, " * "), function.element)
            }
        })
    }
}
