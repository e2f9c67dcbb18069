//! The four operations that split a string by a predicate on characters (§A.7).

use lockstep_syntax::deeper;
use lockstep_syntax::l3::checked::{Expr, Predicate, Splitter};

use super::Interpreter;
use super::primitive::is_in_class;
use super::value::Value;
use crate::{Derived, rules};

rules! { Dynamic:
    SPLIT_LEFT "l3/string-splitl" "§A.7":
        "s = a : b,  a is the longest prefix whose characters all satisfy p" => "splitl p (s) = (a, b)";
    SPLIT_RIGHT "l3/string-splitr" "§A.7":
        "s = a : b,  b is the longest suffix whose characters all satisfy p" => "splitr p (s) = (a, b)";
    FIELDS "l3/string-fields" "§A.7":
        "s = f₀ : c₁ : f₁ : … : cₙ : fₙ,  the cᵢ are the characters that satisfy p" => "fields p (s) = [f₀, …, fₙ]";
    TOKENS "l3/string-tokens" "§A.7": "" => "tokens p (s) = fields p (s) without the empty strings";
}

impl Interpreter<'_> {
    pub(super) fn split(
        &mut self,
        splitter: Splitter,
        predicate: &Predicate,
        text: &Expr,
    ) -> Derived<Value> {
        let text = self.evaluate(text)?.string();
        self.meter.burn((text.len() as u64).saturating_mul(size(predicate)))?;
        let holds = |byte: &u8| satisfies(predicate, *byte);
        let cut_at = |length| {
            let (front, back) = text.split_at(length);
            Value::tuple(vec![Value::string_of(front), Value::string_of(back)])
        };
        match splitter {
            Splitter::Left => {
                SPLIT_LEFT.gives(cut_at(text.iter().take_while(|byte| holds(byte)).count()))
            }
            Splitter::Right => {
                let suffix = text.iter().rev().take_while(|byte| holds(byte)).count();
                SPLIT_RIGHT.gives(cut_at(text.len() - suffix))
            }
            Splitter::Fields => {
                FIELDS.gives(Value::list_of(text.split(holds).map(Value::string_of)))
            }
            Splitter::Tokens => {
                let tokens = text.split(holds).filter(|field| !field.is_empty());
                TOKENS.gives(Value::list_of(tokens.map(Value::string_of)))
            }
        }
    }
}

fn satisfies(predicate: &Predicate, byte: u8) -> bool {
    let holds = |predicate: &Predicate| deeper(|| satisfies(predicate, byte));
    match predicate {
        Predicate::Is(class) => is_in_class(*class, byte),
        Predicate::In(bytes) => bytes.contains(&byte),
        Predicate::Not(predicate) => !holds(predicate),
        Predicate::And(predicates) => predicates.iter().all(holds),
        Predicate::Or(predicates) => predicates.iter().any(holds),
    }
}

fn size(predicate: &Predicate) -> u64 {
    deeper(|| match predicate {
        Predicate::Is(_) => 1,
        Predicate::In(bytes) => 1 + bytes.len() as u64 / 64,
        Predicate::Not(predicate) => size(predicate),
        Predicate::And(predicates) | Predicate::Or(predicates) => predicates.iter().map(size).sum(),
    })
}
