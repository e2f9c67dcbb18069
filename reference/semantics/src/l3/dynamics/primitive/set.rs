//! Finite sets (§1.10.2, §A.9).

use lockstep_syntax::l3::primitive::Primitive;

use super::Site;
use crate::l3::dynamics::value::{Set, Value};
use crate::{Derived, rules};

rules! { Dynamic:
    IN "l3/set-in" "§A.9": "" => "v in S = (v ∈ S)";
    NOT_IN "l3/set-notin" "§A.9": "" => "v notin S = (v ∉ S)";
    INSERT "l3/set-insert" "§A.9": "" => "v insert S = {v} ∪ S";
    UNION "l3/set-union" "§A.9": "" => "Union (S, T) = S ∪ T";
    INTERSECT "l3/set-intersect" "§A.9": "" => "Intersect (S, T) = S ∩ T";
    DIFFERENCE "l3/set-difference" "§A.9": "" => "Difference (S, T) = S ∖ T";
    IS_SUBSET "l3/set-is-subset" "§A.9": "" => "IsSubset (S, T) = (S ⊆ T)";
    CARDINALITY "l3/set-cardinality" "§A.9": "" => "Cardinality (S) = |S|";
    OF_LIST "l3/set-of-list" "§A.9": "" => "SetOfList ([v₁, …, vₙ]) = {v₁, …, vₙ}";
}

pub fn on_sets(site: &Site, operands: &[Value]) -> Derived<Value> {
    match (site.primitive, operands) {
        (Primitive::In, [value, s]) => IN.gives(Value::Bool(s.set().contains(value))),
        (Primitive::NotIn, [value, s]) => NOT_IN.gives(Value::Bool(!s.set().contains(value))),
        (Primitive::Insert, [value, s]) => INSERT.gives(Value::Set(s.set().insert(value.clone()))),
        (Primitive::Union, [s, t]) => UNION.gives(set_of(s.set().iter().chain(t.set()))),
        (Primitive::Intersect, [s, t]) => {
            INTERSECT.gives(set_of(s.set().iter().filter(|member| t.set().contains(member))))
        }
        (Primitive::Difference, [s, t]) => {
            DIFFERENCE.gives(set_of(s.set().iter().filter(|member| !t.set().contains(member))))
        }
        (Primitive::IsSubset, [s, t]) => IS_SUBSET.gives(Value::Bool(s.set().is_subset(t.set()))),
        (Primitive::Cardinality, [s]) => CARDINALITY.gives(Value::nat_of(s.set().size())),
        (Primitive::SetOfList, [list]) => OF_LIST.gives(set_of(list.list().iter())),
        _ => site.ill_typed(operands),
    }
}

fn set_of<'v>(members: impl Iterator<Item = &'v Value>) -> Value {
    Value::Set(members.cloned().collect::<Set>())
}
