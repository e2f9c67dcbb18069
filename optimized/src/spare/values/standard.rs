//! The standard operators, and how lifted, topped and union domains inherit them (§4.2).

use lockstep_syntax::spare::domains::{DomainId, Need, Structure};
use lockstep_syntax::spare::operator::Arithmetic;
use lockstep_syntax::{FailureKind, Limit};
use rug::Integer;
use smallvec::SmallVec;

use super::merge::Merge;
use super::{Kind, Typed, Value, Values};
use crate::spare::halt::{Evaluated, Halt};
use crate::spare::pass::Pass;

/// Whether the result of an operator has the tags of its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tags {
    Kept,
    Dropped,
}

/// An added bottom among the operands, or else an added top. Of two, it is the outer.
#[inline]
fn absorbing<const N: usize>(operands: &[Value; N]) -> Option<Value> {
    let outermost = |kind| operands.iter().copied().filter(|operand| operand.kind() == kind).max();
    outermost(Kind::AddedBottom).or_else(|| outermost(Kind::AddedTop))
}

impl Values<'_> {
    /// Applies an operator of a base domain to operands of any domain that inherits it.
    #[inline]
    fn inherit<const N: usize>(
        &mut self,
        need: Need,
        tags: Tags,
        mut operands: [Value; N],
        operator: impl FnOnce(&mut Self, [Value; N]) -> Evaluated,
    ) -> Evaluated {
        let mut passed = SmallVec::<DomainId, 4>::new();
        let mut result = loop {
            if let Some(absorbing) = absorbing(&operands) {
                break absorbing;
            }
            if operands[0].kind() != Kind::Tagged {
                break operator(self, operands)?;
            }
            passed.push(self.untag_all(&mut operands, need)?);
        };
        if tags == Tags::Kept {
            result = passed.iter().rfold(result, |value, &tag| self.heap.tag(tag, value));
        }
        self.heap.meter.settle(0)?;
        Ok(result)
    }

    /// Takes one tag off each operand. They must have the same, and it must meet the need.
    fn untag_all(&mut self, operands: &mut [Value], need: Need) -> Result<DomainId, Halt> {
        let tag = self.heap.untag(operands[0]).domain;
        for operand in operands {
            let Typed { value, domain: own } = self.heap.untag(*operand);
            if own != tag {
                let [tag, own] = [tag, own].map(|tag| self.domains.show(tag));
                return Err(Halt::stuck(format!("the operands are tagged {tag} and {own} (§4.2)")));
            }
            *operand = value;
        }
        if !self.offers(tag, need) {
            let tag = self.domains.show(tag);
            return Err(Halt::stuck(format!("the operator takes no operand tagged {tag} (§4.2)")));
        }
        Ok(tag)
    }

    fn offers(&mut self, tag: DomainId, need: Need) -> bool {
        let held = if let Need::Tag(held) = need { Some(held) } else { None };
        let known = self.offered.entry((tag, std::mem::discriminant(&need), held));
        *known.or_insert_with(|| !self.domains.offers(tag, need).is_empty())
    }

    /// Rules 24.18 and 24.19.
    pub fn is(&mut self, mut value: Value, wanted: DomainId) -> Value {
        loop {
            let Typed { value: inner, domain: tag } = self.heap.untag(value);
            let is_union = matches!(self.domains.structure(tag), Structure::Union(_));
            if !is_union || !self.offers(tag, Need::Tag(wanted)) {
                return Value::boolean(tag == wanted);
            }
            value = inner;
        }
    }

    pub fn minus(&mut self, operand: Value) -> Evaluated {
        self.inherit(Need::Integer, Tags::Kept, [operand], |values, [n]| {
            let negated = -values.heap.as_integer(n).into_owned();
            Ok(values.heap.integer(negated))
        })
    }

    #[inline]
    pub fn arithmetic(&mut self, operator: Arithmetic, left: Value, right: Value) -> Evaluated {
        self.inherit(Need::Integer, Tags::Kept, [left, right], |values, [left, right]| {
            if operator == Arithmetic::Div && right.as_small() == Some(0) {
                return Err(Halt::failed(FailureKind::DivisionByZero, "division by zero (24.44)"));
            }
            match (left.as_small(), right.as_small()) {
                (Some(a), Some(b)) => values.small_arithmetic(operator, a, b),
                _ => values.large_arithmetic(operator, left, right),
            }
        })
    }

    /// The operands have 28 bits, so nothing overflows.
    fn small_arithmetic(&mut self, operator: Arithmetic, a: i64, b: i64) -> Evaluated {
        self.heap.tally.count(Pass::SmallInteger);
        let n = match operator {
            Arithmetic::Add => a + b,
            Arithmetic::Sub => a - b,
            Arithmetic::Mult => a * b,
            Arithmetic::Div => a / b,
        };
        self.limits.check(Limit::IntegerBits, n.unsigned_abs().bit_width())?;
        Ok(Value::small(n).unwrap_or_else(|| self.heap.integer(n.into())))
    }

    fn large_arithmetic(&mut self, operator: Arithmetic, left: Value, right: Value) -> Evaluated {
        let (a, b) = (self.heap.as_integer(left), self.heap.as_integer(right));
        let bits = a.significant_digits::<bool>() + b.significant_digits::<bool>();
        let n = match operator {
            Arithmetic::Add => Integer::from(&*a + &*b),
            Arithmetic::Sub => Integer::from(&*a - &*b),
            Arithmetic::Mult => {
                if *a != 0 && *b != 0 {
                    self.limits.check(Limit::IntegerBits, bits - 1)?;
                }
                Integer::from(&*a * &*b)
            }
            Arithmetic::Div => Integer::from(&*a / &*b),
        };
        self.limits.check(Limit::IntegerBits, n.significant_digits::<bool>())?;
        self.heap.meter.owe(bits / 16);
        Ok(self.heap.integer(n))
    }

    pub fn not(&mut self, operand: Value) -> Evaluated {
        self.inherit(Need::Boolean, Tags::Dropped, [operand], |_, [truth]| {
            Ok(Value::boolean(truth != Value::TRUE))
        })
    }

    pub fn and(&mut self, left: Value, right: Value) -> Evaluated {
        self.inherit(Need::Boolean, Tags::Dropped, [left, right], |_, both| {
            Ok(Value::boolean(both == [Value::TRUE; 2]))
        })
    }

    pub fn or(&mut self, left: Value, right: Value) -> Evaluated {
        self.inherit(Need::Boolean, Tags::Dropped, [left, right], |_, both| {
            Ok(Value::boolean(both.contains(&Value::TRUE)))
        })
    }

    pub fn head(&mut self, list: Value) -> Evaluated {
        self.inherit(Need::List, Tags::Dropped, [list], |values, [list]| {
            let head = values.heap.uncons(list).map(|[head, _]| head);
            head.ok_or_else(|| Halt::stuck("the empty list has no head (24.11)"))
        })
    }

    pub fn tail(&mut self, list: Value) -> Evaluated {
        self.inherit(Need::List, Tags::Kept, [list], |values, [list]| {
            Ok(values.heap.uncons(list).map_or(Value::NIL, |[_, tail]| tail))
        })
    }

    pub fn null(&mut self, list: Value) -> Evaluated {
        self.inherit(Need::List, Tags::Dropped, [list], |_, [list]| {
            Ok(Value::boolean(list == Value::NIL))
        })
    }

    pub fn cons(&mut self, head: Value, tail: Value) -> Evaluated {
        self.inherit(Need::List, Tags::Kept, [tail], |values, [tail]| {
            Ok(values.heap.cons(head, tail))
        })
    }

    pub fn append(&mut self, left: Value, right: Value) -> Evaluated {
        self.inherit(Need::List, Tags::Kept, [left, right], |values, [left, right]| {
            let front = values.heap.items(left);
            values.heap.meter.has_room(front.len())?;
            Ok(values.heap.prepend(&front, right))
        })
    }

    pub fn project(&mut self, tuple: Value, index: usize) -> Evaluated {
        self.inherit(Need::Product, Tags::Dropped, [tuple], |values, [tuple]| {
            Ok(values.heap.components(tuple)[index])
        })
    }

    pub fn member(&mut self, element: Value, set: Value) -> Evaluated {
        self.inherit(Need::Powerset, Tags::Dropped, [set], |values, [set]| {
            Ok(Value::boolean(values.heap.contains(set, element)))
        })
    }

    pub fn subset(&mut self, left: Value, right: Value) -> Evaluated {
        self.inherit(Need::Powerset, Tags::Dropped, [left, right], |values, [left, right]| {
            let excess = values.heap.merge_sets(Merge::Difference, left, right);
            Ok(Value::boolean(excess == Value::EMPTY_SET))
        })
    }

    pub fn intersection(&mut self, left: Value, right: Value) -> Evaluated {
        self.inherit(Need::Powerset, Tags::Kept, [left, right], |values, [left, right]| {
            Ok(values.heap.merge_sets(Merge::Intersection, left, right))
        })
    }

    pub fn difference(&mut self, left: Value, right: Value) -> Evaluated {
        self.inherit(Need::Powerset, Tags::Kept, [left, right], |values, [left, right]| {
            Ok(values.heap.merge_sets(Merge::Difference, left, right))
        })
    }
}
