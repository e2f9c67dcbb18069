//! Lists (§1.10.1, §A.9). Positions count from 0 at the head, and `|l|` is the length of `l`.

use std::collections::BTreeSet;

use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::{FailureKind, Stop};
use rug::Integer;

use super::Site;
use crate::l3::dynamics::Interpreter;
use crate::l3::dynamics::value::{List, Value};
use crate::{Derived, Rule, rules};

rules! { Dynamic:
    CONS "l3/list-cons" "§A.9": "" => "v @ [v₁, …, vₙ] = [v, v₁, …, vₙ]";
    HEAD "l3/list-head" "§A.9": "l = v @ r" => "Head (l) = v";
    TAIL "l3/list-tail" "§A.9": "l = v @ r" => "Tail (l) = r";
    LENGTH "l3/list-length" "§A.9": "" => "Length (l) = |l|";
    CONCATENATE "l3/list-concatenate" "§A.9": "" => "l : r = the elements of l, and then those of r";
    CONCAT "l3/list-flatten" "§A.9": "" => "Concat ([l₁, …, lₙ]) = l₁ : … : lₙ";
    REVERSE "l3/list-reverse" "§A": "" => "Reverse ([v₁, …, vₙ]) = [vₙ, …, v₁]";
    ELEMENT "l3/list-element" "§A.9": "l = a : v @ b,  |a| = i" => "Element (i, l) = v";
    TAKE "l3/list-take" "§A.9": "l = a : b,  |a| = n" => "Take (n, l) = a";
    DROP "l3/list-drop" "§A.9": "l = a : b,  |a| = n" => "Drop (n, l) = b";
    PAD_LEFT "l3/list-pad-left" "§A.9": "p is max(n − |l|, 0) times v" => "PadLeft (v, n, l) = p : l";
    PAD_RIGHT "l3/list-pad-right" "§A.9": "p is max(n − |l|, 0) times v" => "PadRight (v, n, l) = l : p";
    UPDATE "l3/list-update" "§A.9": "" => "Update (v, i, l) = l with v at position i, if it has one";
    REMOVE "l3/list-remove" "§A.9": "" => "Remove (l, r) = l without the elements that are in r";
    REMOVE_EXCEPT "l3/list-remove-except" "§A.9": "" => "RemoveExcept (l, r) = l without the elements that are not in r";
    REMOVE_DUPLICATES "l3/list-remove-duplicates" "§A.9": "" => "RemoveDuplicates (l) = l without the elements that occur again later";
    IS_MEMBER "l3/list-is-member" "§A.9": "" => "IsMember (v, l) = whether v is an element of l";
    INDEX_OF "l3/list-index-of" "§A.9": "" => "IndexOf (v, l) = Some (the first position of v in l), or else None";
}

impl Interpreter<'_> {
    pub(super) fn on_lists(&mut self, site: &Site, operands: &[Value]) -> Derived<Value> {
        use Primitive::*;
        // The list that an operation is about comes last.
        let [others @ .., Value::List(list)] = operands else { site.ill_typed(operands) };
        match (site.primitive, others) {
            (Cons, [head]) => CONS.gives(self.prepend([head].into_iter(), list)?),
            (Concatenate, [front]) => CONCATENATE.gives(self.prepend(front.list().iter(), list)?),
            (Head, []) => match list.first() {
                Some(head) => HEAD.gives(head.clone()),
                None => Err(self.undefined(
                    HEAD.premise("v @ r"),
                    site.span,
                    "`Head` is undefined on Nil",
                )),
            },
            (Tail, []) => match list.drop_first() {
                Some(tail) => TAIL.gives(Value::List(tail)),
                None => Err(self.undefined(
                    TAIL.premise("v @ r"),
                    site.span,
                    "`Tail` is undefined on Nil",
                )),
            },
            (Length, []) => LENGTH.gives(Value::nat_of(list.len())),
            (Concat, []) => {
                CONCAT.gives(self.prepend(list.iter().flat_map(Value::list), &List::new())?)
            }
            (Reverse, []) => REVERSE.gives(Value::List(list.reverse())),
            (Element | Take | Drop, [position]) => self.cut(site, position.nat(), list),
            (PadLeft, [filler, length]) => {
                let padding = self.padding(filler, length.nat(), list)?;
                PAD_LEFT.gives(copies(padding.chain(list)))
            }
            (PadRight, [filler, length]) => {
                let padding = self.padding(filler, length.nat(), list)?;
                PAD_RIGHT.gives(copies(list.iter().chain(padding)))
            }
            (Update, [new, position]) => {
                let at = |(index, old)| if *position.nat() == index { new } else { old };
                UPDATE.gives(copies(list.iter().enumerate().map(at)))
            }
            (Remove, [from]) => REMOVE.gives(filtered(from.list(), list, false)),
            (RemoveExcept, [from]) => REMOVE_EXCEPT.gives(filtered(from.list(), list, true)),
            (RemoveDuplicates, []) => REMOVE_DUPLICATES.gives(last_occurrences(list)),
            (IsMember, [value]) => {
                IS_MEMBER.gives(Value::Bool(list.iter().any(|item| item == value)))
            }
            (IndexOf, [value]) => {
                let position = list.iter().position(|item| item == value);
                INDEX_OF.gives(Value::option_of(position.map(Value::nat_of)))
            }
            _ => site.ill_typed(operands),
        }
    }

    fn prepend<'v>(
        &mut self,
        front: impl Iterator<Item = &'v Value>,
        back: &List,
    ) -> Result<Value, Stop> {
        let front: Vec<_> = front.collect();
        self.meter.check_list(front.len() + back.len())?;
        Ok(Value::List(
            front.into_iter().rfold(back.clone(), |list, item| list.push_front(item.clone())),
        ))
    }

    /// The three operations that cut a list at a position.
    fn cut(&mut self, site: &Site, position: &Integer, list: &List) -> Derived<Value> {
        let within = position.to_usize().filter(|&position| position <= list.len());
        let (rule, result): (&'static Rule, _) = match site.primitive {
            Primitive::Element => (&ELEMENT, within.and_then(|at| list.iter().nth(at).cloned())),
            Primitive::Take => (&TAKE, within.map(|at| copies(list.iter().take(at)))),
            _ => (&DROP, within.map(|at| copies(list.iter().skip(at)))),
        };
        let Some(result) = result else {
            let (name, length) = (site.primitive.spelling(), list.len());
            let message =
                format!("`{name}` is undefined at {position} in a list of length {length}");
            return Err(self.undefined_as(
                FailureKind::IndexOutOfRange,
                rule.some_premise(),
                site.span,
                message,
            ));
        };
        rule.gives(result)
    }

    fn padding<'v>(
        &mut self,
        filler: &'v Value,
        length: &Integer,
        list: &List,
    ) -> Result<std::iter::RepeatN<&'v Value>, Stop> {
        let missing = self.meter.reserve_list(length)?.saturating_sub(list.len());
        self.meter.burn((missing as u64).saturating_mul(filler.own_size() - 1))?;
        Ok(std::iter::repeat_n(filler, missing))
    }
}

fn copies<'v>(items: impl Iterator<Item = &'v Value>) -> Value {
    Value::list_of(items.cloned())
}

/// The elements of `list` that are in `others`, or those that are not.
fn filtered(list: &List, others: &List, are_in: bool) -> Value {
    let others: BTreeSet<_> = others.iter().collect();
    copies(list.iter().filter(|item| others.contains(item) == are_in))
}

fn last_occurrences(list: &List) -> Value {
    let backwards = list.reverse();
    let mut seen = BTreeSet::new();
    let kept: List = backwards.iter().filter(|&item| seen.insert(item)).cloned().collect();
    Value::List(kept.reverse())
}
