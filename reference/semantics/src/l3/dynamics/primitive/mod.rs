//! The primitive operations of Appendix A, by the section that lists them.
//!
//! A primitive's operands are evaluated first, from left to right. Its rules are then equations
//! between values. Where no rule's premises hold, the operation is undefined.

mod bit_string;
mod bit_vector;
mod list;
mod number;
mod set;
mod string;

use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Span, Stop};

pub use self::string::{Base, is_in_class, read_numeral};
use super::Interpreter;
use super::value::{Map, Value};
use crate::{Derived, rules};

rules! { Dynamic:
    NOT "l3/bool-not" "§A.2": "" => "not b = ¬b";
    EQUAL "l3/equal" "§A.2": "" => "(v == w) = whether v and w are the same value";
    NOT_EQUAL "l3/not-equal" "§A.2": "" => "(v <> w) = ¬(v == w)";
    FST "l3/pair-fst" "§A.9": "" => "Fst (v, w) = v";
    SND "l3/pair-snd" "§A.9": "" => "Snd (v, w) = w";
    INIT_MAP "l3/map-init" "§A.9": "" => "InitMap (v) = the map with v at every key";
    VAL_OF "l3/option-val-of" "§A.9": "o = Some (v)" => "ValOf (o) = v";
    IS_SOME "l3/option-is-some" "§A.9": "" => "IsSome (o) = (o ≠ None)";
}

/// One application of a primitive.
pub struct Site<'e> {
    pub primitive: Primitive,
    pub result: &'e Type,
    pub span: Span,
}

impl Site<'_> {
    fn ill_typed(&self, operands: &[Value]) -> ! {
        unreachable!("{:?} is applied to {operands:?}", self.primitive)
    }
}

impl Interpreter<'_> {
    pub(super) fn apply(&mut self, site: &Site, operands: &[Value]) -> Derived<Value> {
        use Primitive::*;
        self.pay_for(site.primitive, operands)?;
        match (site.primitive, operands) {
            (Not, [truth]) => NOT.gives(Value::Bool(!truth.truth())),
            (Equal, [left, right]) => EQUAL.gives(Value::Bool(left == right)),
            (NotEqual, [left, right]) => NOT_EQUAL.gives(Value::Bool(left != right)),
            (Fst, [pair]) => FST.gives(pair.components()[0].clone()),
            (Snd, [pair]) => SND.gives(Value::tuple(pair.components()[1..].to_vec())),
            (InitMap, [value]) => INIT_MAP.gives(Value::Map(Map::constant(value.clone()))),
            (IsSome, [option]) => IS_SOME.gives(Value::Bool(option.option().is_some())),
            (ValOf, [option]) => match option.option() {
                Some(value) => VAL_OF.gives(value.clone()),
                None => Err(self.undefined(
                    VAL_OF.premise("Some"),
                    site.span,
                    "`ValOf` is undefined on None",
                )),
            },
            (Float(precision, operation), _) => {
                self.float(precision, operation, operands, site.span)
            }
            (Is(_) | FromBinString | FromDecString | FromHexString | ToLower | ToUpper, _) => {
                self.on_text(site, operands)
            }
            (In | NotIn | Insert | Union | Intersect | Difference | IsSubset, _)
            | (Cardinality | SetOfList, _) => set::on_sets(site, operands),
            (
                Cons | Head | Tail | Length | Concat | Element | Take | Drop | PadLeft | PadRight,
                _,
            )
            | (Update | Remove | RemoveExcept | RemoveDuplicates | IsMember | IndexOf, _)
            | (Concatenate | Reverse, [Value::List(_), ..]) => self.on_lists(site, operands),
            (_, [Value::Nat(_), ..]) => self.on_naturals(site, operands),
            (_, [Value::Int(_), ..]) => self.on_integers(site, operands),
            (_, [Value::Bits(_), ..]) => self.on_bit_vectors(site, operands),
            (_, [Value::List(_), ..]) => self.on_bit_strings(site, operands),
            _ => site.ill_typed(operands),
        }
    }

    /// Burns fuel for the operands that the primitive has to look into.
    fn pay_for(&mut self, primitive: Primitive, operands: &[Value]) -> Result<(), Stop> {
        use Primitive::*;
        if let (Insert, [_, set]) = (primitive, operands) {
            self.meter.insert_among(set.set().size())?;
        }
        let traversed = match primitive {
            Fst | Snd | InitMap | IsSome | ValOf | Cardinality | Cons | Head | Tail | Length => &[],
            In | NotIn | Insert | Concatenate => &operands[..1],
            _ => operands,
        };
        traversed.iter().try_for_each(|operand| self.meter.traverse(operand))
    }

    /// The width of the bit-vector that the application gives.
    fn result_width(&self, site: &Site) -> u32 {
        match site.result {
            Type::Bits(width) => width.under(&self.frame.widths),
            other => unreachable!("{:?} gives {other:?}", site.primitive),
        }
    }
}
