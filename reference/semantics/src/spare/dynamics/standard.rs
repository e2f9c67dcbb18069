//! The standard operators on values, through unions and lifted and topped domains (§4.2).

use std::collections::BTreeSet;
use std::rc::Rc;

use lockstep_syntax::spare::domains::{DomainId, Need};
use lockstep_syntax::spare::operator::Arithmetic;
use lockstep_syntax::{FailureKind, Limit, Stop};
use rug::Integer;

use super::Machine;
use super::list::List;
use super::value::Value;
use crate::{Rule, notes, rules};

rules! { Dynamic:
    STRICT_BOTTOM "spare/operand-bottom" "§4.2": "an operand is an added ⊥" => "a standard operator gives the lowest such ⊥";
    STRICT_TOP "spare/operand-top" "§4.2": "no operand is an added ⊥,  one is an added ⊤" => "a standard operator gives the highest such ⊤";
    NEGATE_TAGGED "spare/negate-tagged" "§4.2, rule 24.6": "−v = w" => "−(D:v) = D:w";
    NEGATE "spare/negate-integer" "§4.2, rule 24.7": "v is an integer" => "−v is its negation";
    NOT_TAGGED "spare/not-tagged" "§4.2, rule 24.8": "¬v = w" => "¬(D:v) = w";
    NOT "spare/not-boolean" "§4.2, rule 24.9": "v is a Boolean" => "¬v is its complement";
    HEAD_TAGGED "spare/head-tagged" "§4.2, rule 24.10": "hd v = w" => "hd (D:v) = w";
    HEAD "spare/head-list" "§4.2, rule 24.11": "v is a list other than nil" => "hd v is its first item";
    TAIL_TAGGED "spare/tail-tagged" "§4.2, rule 24.12": "tl v = w" => "tl (D:v) = D:w";
    TAIL "spare/tail-list" "§4.2, rule 24.13": "v is a list" => "tl v is all but its first item";
    NULL_TAGGED "spare/null-tagged" "§4.2, rule 24.14": "null v = w" => "null (D:v) = w";
    NULL "spare/null-list" "§4.2, rule 24.15": "v is a list" => "null v is whether it is nil";
    PROJECT_TAGGED "spare/project-tagged" "§4.2, rule 24.16": "v↓i = w" => "(D:v)↓i = w";
    PROJECT "spare/project-tuple" "§4.2, rule 24.17": "v is a tuple" => "v↓i is its component i";
    IS_NESTED "spare/is-nested" "§4.2, rule 24.18": "C is a union that holds D,  (v is D) = w" => "(C:v is D) = w";
    IS "spare/is-tagged" "§4.2, rule 24.19": "C is no union that holds D" => "(C:v is D) is whether C is D";
    AND_TAGGED "spare/and-tagged" "§4.2, rule 24.20": "u ∧ v = w" => "D:u ∧ D:v = w";
    AND "spare/and-booleans" "§4.2, rule 24.21": "u and v are Booleans" => "u ∧ v is their conjunction";
    OR_TAGGED "spare/or-tagged" "§4.2, rule 24.22": "u ∨ v = w" => "D:u ∨ D:v = w";
    OR "spare/or-booleans" "§4.2, rule 24.23": "u and v are Booleans" => "u ∨ v is their disjunction";
    IN_TAGGED "spare/in-tagged" "§4.2, rule 24.24": "(u ∈ v) = w" => "(u ∈ D:v) = w";
    IN "spare/in-set" "§4.2, rule 24.25": "v is a set" => "u ∈ v is whether it holds u";
    SUBSET_TAGGED "spare/subset-tagged" "§4.2, rule 24.26": "(u ⊆ v) = w" => "(D:u ⊆ D:v) = w";
    SUBSET "spare/subset-sets" "§4.2, rule 24.27": "u and v are sets" => "u ⊆ v is whether v holds all of u";
    UNITE_TAGGED "spare/unite-tagged" "§4.2, rule 24.28": "u ∪ v = w" => "D:u ∪ D:v = D:w",
        unreachable "only the join of a powerset uses ∪, and the join of a union has taken the tags off";
    UNITE "spare/unite-sets" "§4.2, rule 24.29": "u and v are sets" => "u ∪ v is their union";
    INTERSECT_TAGGED "spare/intersect-tagged" "§4.2, rule 24.30": "u ∩ v = w" => "D:u ∩ D:v = D:w";
    INTERSECT "spare/intersect-sets" "§4.2, rule 24.31": "u and v are sets" => "u ∩ v is their intersection";
    SUBTRACT_TAGGED "spare/subtract-tagged" "§4.2, rule 24.32": "u − v = w" => "D:u − D:v = D:w";
    SUBTRACT_SETS "spare/subtract-sets" "§4.2, rule 24.33": "u and v are sets" => "u − v is what u holds and v does not";
    SUBTRACT "spare/subtract-integers" "§4.2, rule 24.34": "u and v are integers" => "u − v is their difference";
    CONS_TAGGED "spare/cons-tagged" "§4.2, rule 24.35": "cons u v = w" => "cons u (D:v) = D:w";
    CONS "spare/cons-list" "§4.2, rule 24.36": "v is a list" => "cons u v is u and then v";
    APPEND_TAGGED "spare/append-tagged" "§4.2, rule 24.37": "append u v = w" => "append (D:u) (D:v) = D:w";
    APPEND "spare/append-lists" "§4.2, rule 24.38": "u and v are lists" => "append u v is all of u and then v";
    ADD_TAGGED "spare/add-tagged" "§4.2, rule 24.39": "u + v = w" => "D:u + D:v = D:w";
    ADD "spare/add-integers" "§4.2, rule 24.40": "u and v are integers" => "u + v is their sum";
    MULTIPLY_TAGGED "spare/multiply-tagged" "§4.2, rule 24.41": "u × v = w" => "D:u × D:v = D:w";
    MULTIPLY "spare/multiply-integers" "§4.2, rule 24.42": "u and v are integers" => "u × v is their product";
    DIVIDE_TAGGED "spare/divide-tagged" "§4.2, rule 24.43": "u / v = w" => "D:u / D:v = D:w";
    DIVIDE "spare/divide-integers" "§4.2, rule 24.44": "u and v are integers,  v ≠ 0" => "u / v is their quotient";
}

notes! { OpenPoint:
    ROUNDING "spare/open-division-rounding" "§4.2, rule 24.44": "a negative quotient is rounded towards zero";
    TAIL_OF_NIL "spare/open-tail-of-nil" "§4.2, rule 24.13": "the tail of nil is nil";
}

/// An operator has a rule for plain operands, and one that looks through a tag.
#[derive(Clone, Copy)]
struct Operator {
    plain: &'static Rule,
    tagged: &'static Rule,
    need: Need,
    tag: Tag,
}

/// What becomes of the operands' tag.
#[derive(Clone, Copy)]
enum Tag {
    Kept,
    Dropped,
}

type Outcome<'a> = Result<Value<'a>, Stop>;

impl<'a> Machine<'a> {
    /// The pattern of every rule here. `plain` is the operator on operands that have no tag.
    fn standard<const N: usize>(
        &mut self,
        operator: Operator,
        operands: [&Value<'a>; N],
        plain: &dyn Fn(&mut Self, [&Value<'a>; N]) -> Outcome<'a>,
    ) -> Outcome<'a> {
        self.derive(|machine| {
            if let Some(bottom) =
                operands.into_iter().filter(|v| matches!(v, Value::Bottom(_))).min()
            {
                return STRICT_BOTTOM.gives(bottom.clone());
            }
            if let Some(top) = operands.into_iter().filter(|v| matches!(v, Value::Top(_))).max() {
                return STRICT_TOP.gives(top.clone());
            }
            let Value::Tagged(tag, _) = *operands[0] else {
                return operator.plain.gives(plain(machine, operands)?);
            };
            let inner = machine.untag(operator, tag, operands)?;
            let result = machine.standard(operator, inner, plain)?;
            operator.tagged.gives(match operator.tag {
                Tag::Kept => Value::Tagged(tag, Rc::new(result)),
                Tag::Dropped => result,
            })
        })
    }

    fn untag<'v, const N: usize>(
        &self,
        operator: Operator,
        tag: DomainId,
        mut operands: [&'v Value<'a>; N],
    ) -> Result<[&'v Value<'a>; N], Stop> {
        if self.specification.domains.offers(tag, operator.need).is_empty() {
            let problem = format!(
                "the operand is tagged {}, which the operator does not fit",
                self.show(tag)
            );
            return Err(self.undefined(operator.tagged.some_premise(), problem));
        }
        for operand in &mut operands {
            let Value::Tagged(own, inner) = *operand else {
                unreachable!("the operands have one type")
            };
            if *own != tag {
                let problem =
                    format!("the operands are tagged {} and {}", self.show(tag), self.show(*own));
                return Err(self.undefined(operator.tagged.some_premise(), problem));
            }
            *operand = inner;
        }
        Ok(operands)
    }

    pub(super) fn negate(&mut self, v: &Value<'a>) -> Outcome<'a> {
        let operator = Operator {
            plain: &NEGATE,
            tagged: &NEGATE_TAGGED,
            need: Need::Integer,
            tag: Tag::Kept,
        };
        self.standard(operator, [v], &|machine, [v]| machine.bounded(-v.integer().clone()))
    }

    pub(super) fn arithmetic(
        &mut self,
        operation: Arithmetic,
        u: &Value<'a>,
        v: &Value<'a>,
    ) -> Outcome<'a> {
        let (plain, tagged) = match operation {
            Arithmetic::Add => (&ADD, &ADD_TAGGED),
            Arithmetic::Sub => (&SUBTRACT, &SUBTRACT_TAGGED),
            Arithmetic::Mult => (&MULTIPLY, &MULTIPLY_TAGGED),
            Arithmetic::Div => (&DIVIDE, &DIVIDE_TAGGED),
        };
        self.standard(
            Operator { plain, tagged, need: Need::Integer, tag: Tag::Kept },
            [u, v],
            &|machine, [u, v]| {
                let (u, v) = (u.integer().clone(), v.integer());
                machine.burn(u.significant_digits::<u64>() / 8)?;
                let result = match operation {
                    Arithmetic::Add => u + v,
                    Arithmetic::Sub => u - v,
                    Arithmetic::Mult => u * v,
                    Arithmetic::Div => machine.quotient(u, v)?,
                };
                machine.bounded(result)
            },
        )
    }

    fn quotient(&mut self, u: Integer, v: &Integer) -> Result<Integer, Stop> {
        if *v == 0 {
            return Err(DIVIDE.premise("v ≠ 0").fails(
                FailureKind::DivisionByZero,
                self.span,
                format!("{u} is divided by zero"),
            ));
        }
        self.burn(u.significant_digits::<u64>())?;
        if (u < 0) != (*v < 0) && !u.is_divisible(v) {
            self.note(&ROUNDING);
        }
        Ok(u / v)
    }

    /// The operands are within the limit, so a result is at most twice as wide.
    pub(super) fn bounded(&mut self, n: Integer) -> Outcome<'a> {
        self.limits
            .check(Limit::IntegerBits, n.significant_bits())
            .map_err(|stop| stop.at(self.span))?;
        self.burn(n.significant_digits::<u64>())?;
        Ok(Value::Integer(Rc::new(n)))
    }

    pub(super) fn not(&mut self, v: &Value<'a>) -> Outcome<'a> {
        let operator =
            Operator { plain: &NOT, tagged: &NOT_TAGGED, need: Need::Boolean, tag: Tag::Dropped };
        self.standard(operator, [v], &|_, [v]| Ok(Value::Boolean(!v.boolean())))
    }

    pub(super) fn and(&mut self, u: &Value<'a>, v: &Value<'a>) -> Outcome<'a> {
        let operator =
            Operator { plain: &AND, tagged: &AND_TAGGED, need: Need::Boolean, tag: Tag::Dropped };
        self.standard(operator, [u, v], &|_, [u, v]| Ok(Value::Boolean(u.boolean() & v.boolean())))
    }

    pub(super) fn or(&mut self, u: &Value<'a>, v: &Value<'a>) -> Outcome<'a> {
        let operator =
            Operator { plain: &OR, tagged: &OR_TAGGED, need: Need::Boolean, tag: Tag::Dropped };
        self.standard(operator, [u, v], &|_, [u, v]| Ok(Value::Boolean(u.boolean() | v.boolean())))
    }

    pub(super) fn head(&mut self, v: &Value<'a>) -> Outcome<'a> {
        let operator =
            Operator { plain: &HEAD, tagged: &HEAD_TAGGED, need: Need::List, tag: Tag::Dropped };
        self.standard(operator, [v], &|machine, [v]| {
            v.list()
                .iter()
                .next()
                .cloned()
                .ok_or_else(|| machine.undefined(HEAD.premise("other than nil"), "nil has no head"))
        })
    }

    pub(super) fn tail(&mut self, v: &Value<'a>) -> Outcome<'a> {
        let operator =
            Operator { plain: &TAIL, tagged: &TAIL_TAGGED, need: Need::List, tag: Tag::Kept };
        self.standard(operator, [v], &|machine, [v]| {
            if v.list().is_empty() {
                machine.note(&TAIL_OF_NIL);
            }
            Ok(Value::List(v.list().tail().cloned().unwrap_or(List::NIL)))
        })
    }

    pub(super) fn null(&mut self, v: &Value<'a>) -> Outcome<'a> {
        let operator =
            Operator { plain: &NULL, tagged: &NULL_TAGGED, need: Need::List, tag: Tag::Dropped };
        self.standard(operator, [v], &|_, [v]| Ok(Value::Boolean(v.list().is_empty())))
    }

    pub(super) fn cons(&mut self, u: &Value<'a>, v: &Value<'a>) -> Outcome<'a> {
        let operator =
            Operator { plain: &CONS, tagged: &CONS_TAGGED, need: Need::List, tag: Tag::Kept };
        self.standard(operator, [v], &|machine, [v]| machine.list_of(vec![u.clone()], v.list()))
    }

    pub(super) fn append(&mut self, u: &Value<'a>, v: &Value<'a>) -> Outcome<'a> {
        let operator =
            Operator { plain: &APPEND, tagged: &APPEND_TAGGED, need: Need::List, tag: Tag::Kept };
        self.standard(operator, [u, v], &|machine, [u, v]| {
            machine.list_of(u.list().iter().cloned().collect(), v.list())
        })
    }

    fn list_of(&mut self, front: Vec<Value<'a>>, back: &List<Value<'a>>) -> Outcome<'a> {
        // A cell is as large as three values.
        self.burn(3 * front.len())?;
        Ok(Value::List(back.clone().after(front)))
    }

    pub(super) fn project(&mut self, v: &Value<'a>, index: usize) -> Outcome<'a> {
        let operator = Operator {
            plain: &PROJECT,
            tagged: &PROJECT_TAGGED,
            need: Need::Product,
            tag: Tag::Dropped,
        };
        self.standard(operator, [v], &|_, [v]| Ok(v.tuple()[index].clone()))
    }

    pub(super) fn is(&mut self, v: &Value<'a>, domain: DomainId) -> Outcome<'a> {
        let Value::Tagged(tag, inner) = v else { unreachable!("`is` is typed on unions") };
        self.derive(|machine| {
            match machine.specification.domains.offers(*tag, Need::Tag(domain))[..] {
                [] => IS.gives(Value::Boolean(*tag == domain)),
                _ => IS_NESTED.gives(machine.is(inner, domain)?),
            }
        })
    }

    pub(super) fn member(&mut self, u: &Value<'a>, v: &Value<'a>) -> Outcome<'a> {
        let operator =
            Operator { plain: &IN, tagged: &IN_TAGGED, need: Need::Powerset, tag: Tag::Dropped };
        self.weigh(u)?;
        self.standard(operator, [v], &|_, [v]| Ok(Value::Boolean(v.set().contains(u))))
    }

    pub(super) fn subset(&mut self, u: &Value<'a>, v: &Value<'a>) -> Outcome<'a> {
        let operator = Operator {
            plain: &SUBSET,
            tagged: &SUBSET_TAGGED,
            need: Need::Powerset,
            tag: Tag::Dropped,
        };
        self.weigh(u)?;
        self.standard(operator, [u, v], &|_, [u, v]| Ok(Value::Boolean(u.set().is_subset(v.set()))))
    }

    pub(super) fn unite(&mut self, u: &Value<'a>, v: &Value<'a>) -> Outcome<'a> {
        self.on_sets([&UNITE, &UNITE_TAGGED], [u, v], |u, v| u | v)
    }

    pub(super) fn intersect(&mut self, u: &Value<'a>, v: &Value<'a>) -> Outcome<'a> {
        self.on_sets([&INTERSECT, &INTERSECT_TAGGED], [u, v], |u, v| u & v)
    }

    pub(super) fn difference(&mut self, u: &Value<'a>, v: &Value<'a>) -> Outcome<'a> {
        self.on_sets([&SUBTRACT_SETS, &SUBTRACT_TAGGED], [u, v], |u, v| u - v)
    }

    fn on_sets(
        &mut self,
        [plain, tagged]: [&'static Rule; 2],
        operands: [&Value<'a>; 2],
        operation: fn(&BTreeSet<Value<'a>>, &BTreeSet<Value<'a>>) -> BTreeSet<Value<'a>>,
    ) -> Outcome<'a> {
        operands.into_iter().try_for_each(|operand| self.weigh(operand))?;
        let operator = Operator { plain, tagged, need: Need::Powerset, tag: Tag::Kept };
        self.standard(operator, operands, &|_, [u, v]| {
            Ok(Value::Set(Rc::new(operation(u.set(), v.set()))))
        })
    }
}
