//! The first place at which two JSON values differ.

use std::fmt;

use lockstep_syntax::json;
use serde_json::Value;

use crate::compare::Standard;

/// One move into a JSON value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    Index(usize),
    Member(String),
}

impl Key {
    pub fn member(&self) -> Option<&str> {
        match self {
            Key::Member(name) => Some(name),
            Key::Index(_) => None,
        }
    }

    pub fn select<'v>(&self, value: &'v Value) -> Option<&'v Value> {
        match self {
            Key::Index(index) => value.get(index),
            Key::Member(name) => value.get(name),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Key::Index(index) => write!(f, "[{index}]"),
            Key::Member(name) => write!(f, ".{name}"),
        }
    }
}

/// The moves that lead from a value to a part of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route(pub Vec<Key>);

impl Route {
    /// To the first place at which two values differ, which one of them may lack. The member
    /// `first` of the outermost object is looked at before the others.
    pub fn to_difference(
        left: &Value,
        right: &Value,
        first: Option<&str>,
        standard: Standard,
    ) -> Option<Route> {
        let mut keys = way_back(left, right, first, standard)?;
        keys.reverse();
        Some(Route(keys))
    }

    pub fn follow<'v>(&self, value: &'v Value) -> Option<&'v Value> {
        self.0.iter().try_fold(value, |value, key| key.select(value))
    }
}

/// Such as `.steps[2].outputs[0]`.
impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|key| key.fmt(f))
    }
}

/// The keys of that route, innermost first. None is made while the values agree.
fn way_back(
    left: &Value,
    right: &Value,
    first: Option<&str>,
    standard: Standard,
) -> Option<Vec<Key>> {
    let within = |key: &dyn Fn() -> Key, left: Option<&Value>, right: Option<&Value>| {
        let mut keys = match (left, right) {
            (Some(left), Some(right)) => way_back(left, right, None, standard)?,
            (None, None) => return None,
            _ => Vec::new(),
        };
        keys.push(key());
        Some(keys)
    };
    match (left, right) {
        (Value::Array(left), Value::Array(right)) => (0..left.len().max(right.len()))
            .find_map(|index| within(&|| Key::Index(index), left.get(index), right.get(index))),
        (Value::Object(left), Value::Object(right)) => {
            let only_right = right.keys().filter(|name| !left.contains_key(*name));
            let mut names =
                first.into_iter().chain(left.keys().chain(only_right).map(String::as_str));
            names.find_map(|name| {
                within(&|| Key::Member(name.to_owned()), left.get(name), right.get(name))
            })
        }
        _ if left == right => None,
        _ if standard == Standard::Outside && same_integer(left, right) => None,
        _ => Some(Vec::new()),
    }
}

/// One integer, once as a number and once as a decimal string.
fn same_integer(expected: &Value, found: &Value) -> bool {
    let integer = json::read_integer(expected);
    expected.is_number() != found.is_number()
        && integer.is_some()
        && integer == json::read_integer(found)
}

/// The first place at which two values differ. `None` is a value that is absent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference<'a> {
    /// Such as `.steps[2].outputs[0]`.
    pub path: String,
    pub expected: Option<&'a Value>,
    pub found: Option<&'a Value>,
}

impl fmt::Display for Difference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let brief = |value: Option<&Value>| {
            let text = value.map_or("nothing".to_owned(), Value::to_string);
            let end = text.floor_char_boundary(200);
            if end < text.len() { format!("{}...", &text[..end]) } else { text }
        };
        let (expected, found) = (brief(self.expected), brief(self.found));
        write!(f, "result{}: expected {expected}, found {found}", self.path)
    }
}

pub fn first_difference<'a>(
    expected: &'a Value,
    found: &'a Value,
    standard: Standard,
) -> Option<Difference<'a>> {
    let route = Route::to_difference(expected, found, None, standard)?;
    Some(Difference {
        path: route.to_string(),
        expected: route.follow(expected),
        found: route.follow(found),
    })
}
