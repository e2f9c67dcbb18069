//! The packages `standard` and `std_logic_1164`, as far as they are in the subset.

use std::rc::Rc;
use std::sync::Arc;

use lockstep_syntax::Span;
use lockstep_syntax::hvhdl::NATMAX;
use lockstep_syntax::hvhdl::checked::{Direction, Range, Spelling, Type};

use super::literals::natural;
use super::scope::{Meaning, Scope};
use super::types::{ArrayType, Base, Subtype};

/// The packages that give arithmetic and comparison with numbers to `std_logic_vector`.
pub(super) const VECTOR_ARITHMETIC: [&str; 3] =
    ["std_logic_unsigned", "std_logic_signed", "numeric_std_unsigned"];

pub(super) struct Standard {
    pub natural: Subtype,
    bit_vector: Subtype,
    std_logic_vector: Subtype,
}

impl Standard {
    pub fn new() -> Self {
        let natural = naturals_from(0);
        let vector = |name: &str, spelling| {
            let element = Subtype::truth(spelling);
            let array = ArrayType { name: name.to_owned(), index: natural.clone(), element };
            Subtype::whole(Base::Array(Rc::new(array)))
        };
        Standard {
            bit_vector: vector("bit_vector", Spelling::Bit),
            std_logic_vector: vector("std_logic_vector", Spelling::StdLogic),
            natural,
        }
    }

    pub fn vector(&self, spelling: Spelling) -> &Subtype {
        if spelling == Spelling::Bit { &self.bit_vector } else { &self.std_logic_vector }
    }

    pub fn scope<'t>(&self) -> Scope<'t> {
        let types = [
            ("boolean", Subtype::truth(Spelling::Boolean)),
            ("bit", Subtype::truth(Spelling::Bit)),
            ("std_logic", Subtype::truth(Spelling::StdLogic)),
            ("std_ulogic", Subtype::truth(Spelling::StdLogic)),
            ("integer", Subtype { has_negatives: true, ..self.natural.clone() }),
            ("natural", self.natural.clone()),
            ("positive", naturals_from(1)),
            ("bit_vector", self.bit_vector.clone()),
            ("std_logic_vector", self.std_logic_vector.clone()),
            ("std_ulogic_vector", self.std_logic_vector.clone()),
        ];
        let others = [
            ("false", Meaning::Truth(false)),
            ("true", Meaning::Truth(true)),
            ("to_bit", Meaning::Respelling(Spelling::Bit)),
            ("to_bitvector", Meaning::Respelling(Spelling::Bit)),
            ("to_stdulogic", Meaning::Respelling(Spelling::StdLogic)),
            ("to_stdlogicvector", Meaning::Respelling(Spelling::StdLogic)),
            ("to_stdulogicvector", Meaning::Respelling(Spelling::StdLogic)),
            ("to_x01", Meaning::Respelling(Spelling::StdLogic)),
        ];
        let meanings = types.into_iter().map(|(name, ty)| (name, Meaning::Type(ty))).chain(others);
        Scope::outermost(meanings.map(|(name, meaning)| (name.to_owned(), meaning)).collect())
    }
}

fn naturals_from(low: i64) -> Subtype {
    let range =
        Range { low: natural(low, Span::default()), high: natural(NATMAX, Span::default()) };
    let ty = Some(Arc::new(Type::Natural { range, names: None }));
    Subtype { base: Base::Integer, ty, direction: Direction::To, has_negatives: false }
}

pub(super) fn is_of_std_logic_1164(name: &str) -> bool {
    let stems = ["std_logic", "std_ulogic", "to_bit", "to_stdlogic", "to_stdulogic", "to_x01"];
    let stem = name.trim_end_matches("vector").trim_end_matches('_');
    stems.contains(&stem)
}

/// Describes a name of the standard packages that is outside the subset.
pub(super) fn foreign_name(name: &str) -> Option<String> {
    let kind = match name {
        "rising_edge" | "falling_edge" => {
            return Some("an edge test other than the condition of an `if`, on a port,".to_owned());
        }
        "unsigned" | "signed" | "u_unsigned" | "u_signed" | "ufixed" | "sfixed" | "real"
        | "time" | "delay_length" | "character" | "string" | "severity_level" | "line" | "text"
        | "x01" | "x01z" | "ux01" | "ux01z" | "boolean_vector" | "integer_vector" => "type",
        "to_integer"
        | "to_unsigned"
        | "to_signed"
        | "resize"
        | "shift_left"
        | "shift_right"
        | "rotate_left"
        | "rotate_right"
        | "std_match"
        | "to_01"
        | "is_x"
        | "conv_integer"
        | "conv_unsigned"
        | "conv_signed"
        | "conv_std_logic_vector"
        | "and_reduce"
        | "or_reduce"
        | "xor_reduce"
        | "ceil"
        | "floor"
        | "log2"
        | "minimum"
        | "maximum"
        | "now" => "function",
        _ => return None,
    };
    Some(format!("the {kind} `{name}`"))
}
