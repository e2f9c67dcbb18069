//! The generator's own view of types. It says which values an expression is meant to take, which is
//! more than its type in the language does.

use rug::Integer;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Bool,
    /// A plain `int`, kept to about this many bits so that feedback cannot blow it up.
    Int(u32),
    Range(Integer, Integer),
    /// An index into the enumerations that have been made, and likewise for sorts.
    Enum(usize),
    Sort(usize),
    Tuple(Vec<Shape>),
    /// Field `n` is called `m<n>`.
    Struct(Vec<Shape>),
    /// Each domain is a range from 0.
    Array(Vec<Shape>, Box<Shape>),
    Function(Vec<Shape>, Box<Shape>),
}

pub fn field_name(position: usize) -> String {
    format!("m{position}")
}

impl Shape {
    pub fn range(low: impl Into<Integer>, high: impl Into<Integer>) -> Shape {
        Shape::Range(low.into(), high.into())
    }

    pub fn word(signed: bool, bits: u32) -> Shape {
        let top = Integer::from(1) << (bits - u32::from(signed));
        Shape::Range(if signed { -top.clone() } else { Integer::new() }, top - 1)
    }

    pub fn array(length: usize, element: Shape) -> Shape {
        Shape::Array(vec![Shape::range(0, length as i64 - 1)], Box::new(element))
    }

    /// Whether the range is that of a signed or an unsigned word, and of how many bits.
    pub fn as_word(&self) -> Option<(bool, u32)> {
        let Shape::Range(low, high) = self else { return None };
        let signed = *low < 0;
        let bits = high.significant_bits() + u32::from(signed);
        (*self == Shape::word(signed, bits)).then_some((signed, bits))
    }

    /// The number of bits in the magnitude of an integer.
    pub fn bits(&self) -> Option<u32> {
        match self {
            Shape::Int(bits) => Some(*bits),
            Shape::Range(low, high) => Some(low.significant_bits().max(high.significant_bits())),
            _ => None,
        }
    }

    pub fn is_scalar(&self) -> bool {
        self.parts().is_empty()
    }

    /// The fields of a record, or the element of a mapping.
    pub fn parts(&self) -> &[Shape] {
        match self {
            Shape::Tuple(fields) | Shape::Struct(fields) => fields,
            Shape::Array(_, element) | Shape::Function(_, element) => std::slice::from_ref(element),
            _ => &[],
        }
    }

    pub fn with_parts(&self, mut parts: Vec<Shape>) -> Shape {
        match self {
            Shape::Tuple(_) => Shape::Tuple(parts),
            Shape::Struct(_) => Shape::Struct(parts),
            Shape::Array(domains, _) => Shape::Array(domains.clone(), Box::new(parts.remove(0))),
            Shape::Function(domains, _) => {
                Shape::Function(domains.clone(), Box::new(parts.remove(0)))
            }
            _ => self.clone(),
        }
    }

    /// Empty unless this is a mapping.
    pub fn domains(&self) -> &[Shape] {
        match self {
            Shape::Array(domains, _) | Shape::Function(domains, _) => domains,
            _ => &[],
        }
    }

    pub fn is_mapping(&self) -> bool {
        !self.domains().is_empty()
    }

    /// What each item of a collection for this mapping is (§11.3, §11.4).
    pub fn without_first_domain(&self) -> Shape {
        match self {
            Shape::Array(domains, element) if domains.len() > 1 => {
                Shape::Array(domains[1..].to_vec(), element.clone())
            }
            Shape::Function(domains, element) if domains.len() > 1 => {
                Shape::Function(domains[1..].to_vec(), element.clone())
            }
            _ => self.parts()[0].clone(),
        }
    }

    pub fn has_empty_domain(&self) -> bool {
        self.domains().iter().any(|domain| matches!(domain, Shape::Range(low, high) if low > high))
    }

    /// Whether every domain within it passes a test.
    pub fn all_domains(&self, test: &impl Fn(&Shape) -> bool) -> bool {
        self.domains().iter().all(test) && self.parts().iter().all(|part| part.all_domains(test))
    }
}
