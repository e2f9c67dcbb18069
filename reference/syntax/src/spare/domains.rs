//! The domains of a checked specification (§3.1). A type is a domain, declared or not.

use std::collections::BTreeSet;
use std::ops::Index;
use std::sync::Arc;

pub use super::enumeration::Enumeration;
use super::tree::Primitive;

/// Domains are numbered as they are declared, so one that is built on another comes after it. Only
/// a function domain may name a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DomainId(pub u32);

impl DomainId {
    pub const BOOLEAN: DomainId = DomainId::bare(Primitive::Boolean);
    pub const INTEGER: DomainId = DomainId::bare(Primitive::Integer);
    pub const SYNTACTIC: DomainId = DomainId::bare(Primitive::Syntactic);
    pub const LABEL: DomainId = DomainId::bare(Primitive::Label);

    /// The predefined domain (§3.2).
    pub const fn bare(primitive: Primitive) -> DomainId {
        DomainId(primitive as u32)
    }

    pub fn is_bare(self) -> bool {
        (self.0 as usize) < Primitive::ALL.len()
    }
}

#[derive(Clone, Debug)]
pub struct Domain {
    /// `None` for the type of a function, and for the powerset of a collect option.
    pub name: Option<String>,
    pub structure: Structure,
    /// Whether a value may hold a function, and so cannot be compared.
    pub holds_functions: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Structure {
    Primitive(Primitive),
    Enumeration(Arc<Enumeration>),
    Lifted(DomainId),
    Topped(DomainId),
    Product(Vec<DomainId>),
    Union(Vec<DomainId>),
    Powerset(DomainId),
    List(DomainId),
    Store {
        key: DomainId,
        value: DomainId,
    },
    /// One parameter or more. A function of none is its result.
    Function {
        parameters: Vec<DomainId>,
        result: DomainId,
    },
}

/// What a standard operator (§4.2) needs of its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Integer,
    Boolean,
    List,
    Product,
    Powerset,
    /// `is D`
    Tag(DomainId),
}

#[derive(Clone, Debug)]
pub struct Domains(Vec<Domain>);

impl Default for Domains {
    /// Only the predefined ones.
    fn default() -> Self {
        let bare = |primitive: Primitive| Domain {
            name: Some(primitive.text().to_owned()),
            structure: Structure::Primitive(primitive),
            holds_functions: false,
        };
        Domains(Primitive::ALL.map(bare).into())
    }
}

impl Index<DomainId> for Domains {
    type Output = Domain;

    #[inline]
    fn index(&self, id: DomainId) -> &Domain {
        &self.0[id.0 as usize]
    }
}

impl Domains {
    pub fn ids(&self) -> impl ExactSizeIterator<Item = DomainId> + use<> {
        (0..self.0.len() as u32).map(DomainId)
    }

    pub fn add(&mut self, name: Option<String>, structure: Structure) -> DomainId {
        let holds_functions = matches!(structure, Structure::Function { .. })
            || structure.parts().into_iter().any(|part| self[part].holds_functions);
        self.0.push(Domain { name, structure, holds_functions });
        DomainId(self.0.len() as u32 - 1)
    }

    /// Completes a function domain, once the domains that it names have all been declared.
    pub fn complete(&mut self, function: DomainId, parameters: Vec<DomainId>, result: DomainId) {
        self.0[function.0 as usize].structure = Structure::Function { parameters, result };
    }

    #[inline]
    pub fn structure(&self, id: DomainId) -> &Structure {
        &self[id].structure
    }

    /// The domain's name, or its structure where it has none.
    pub fn show(&self, id: DomainId) -> String {
        match (&self[id].name, self.structure(id)) {
            (Some(name), _) => name.clone(),
            (None, Structure::Function { parameters, result }) => {
                let parameters: Vec<_> = parameters.iter().map(|&p| self.show(p)).collect();
                format!("{} --> {}", parameters.join(", "), self.show(*result))
            }
            (None, Structure::Powerset(element)) => format!("powerset of {}", self.show(*element)),
            (None, _) => unreachable!("only functions and powersets are anonymous"),
        }
    }

    /// The domains that meet `need` among `id` and the components of its unions, however nested.
    /// The operators on integers also look through lifted and topped domains.
    pub fn offers(&self, id: DomainId, need: Need) -> Vec<DomainId> {
        let (mut seen, mut pending, mut found) = (BTreeSet::new(), vec![id], Vec::new());
        while let Some(id) = pending.pop() {
            match (self.structure(id), need) {
                _ if !seen.insert(id) => {}
                (Structure::Union(components), Need::Tag(tag)) if components.contains(&tag) => {
                    found.push(id);
                }
                (Structure::Primitive(Primitive::Integer), Need::Integer)
                | (Structure::Primitive(Primitive::Boolean), Need::Boolean)
                | (Structure::List(_), Need::List)
                | (Structure::Product(_), Need::Product)
                | (Structure::Powerset(_), Need::Powerset) => found.push(id),
                (Structure::Union(components), _) => pending.extend(components.iter().rev()),
                (Structure::Lifted(base) | Structure::Topped(base), Need::Integer) => {
                    pending.push(*base)
                }
                _ => {}
            }
        }
        found
    }
}

impl Structure {
    /// The domains whose values are held directly in a value of this one.
    pub fn parts(&self) -> Vec<DomainId> {
        match self {
            Structure::Primitive(_) | Structure::Enumeration(_) | Structure::Function { .. } => {
                vec![]
            }
            Structure::Lifted(part)
            | Structure::Topped(part)
            | Structure::Powerset(part)
            | Structure::List(part) => vec![*part],
            Structure::Product(parts) | Structure::Union(parts) => parts.clone(),
            Structure::Store { key, value } => vec![*key, *value],
        }
    }
}
