//! Expressions that apply an operator (§4.5.2, and §4.5.4 to §4.5.6).

use std::rc::Rc;

use lockstep_syntax::Stop;
use lockstep_syntax::spare::checked::{Binary, Expr, Unary};
use lockstep_syntax::spare::domains::DomainId;
use lockstep_syntax::spare::operator::Arithmetic;

use super::Machine;
use super::join::NoJoin;
use super::value::{Arrow, Function, Scope, Value};
use crate::{Derived, Rule, notes, rules};

rules! { Dynamic:
    MINUS "spare/minus" "§4.5.2, rule 31.14": "e ⇓ v" => "minus e ⇓ −v";
    NOT "spare/not" "§4.5.2, rule 31.15": "e ⇓ v" => "not e ⇓ ¬v";
    HEAD "spare/head" "§4.5.2, rule 31.16": "e ⇓ v" => "head e ⇓ hd v";
    TAIL "spare/tail" "§4.5.2, rule 31.17": "e ⇓ v" => "tail e ⇓ tl v";
    NULL "spare/null" "§4.5.2, rule 31.18": "e ⇓ v" => "null e ⇓ null v";
    JOIN_SET "spare/join-of-set" "§4.5.2, rule 31.19": "e ⇓ {v₁, ..., vₖ}" => "+ e ⇓ v₁ ∇ ... ∇ vₖ";
    JOIN_STORE "spare/join-of-store" "§4.5.2, rule 31.20": "e ⇓ {k₁ ↦ v₁, ..., kₙ ↦ vₙ}" => "+ e ⇓ v₁ ∇ ... ∇ vₙ";
    PROJECT "spare/projection" "§4.5.2, rule 31.21": "e ⇓ v" => "e^i ⇓ v↓i";
    IS "spare/is" "§4.5.2, rule 31.22": "e ⇓ v" => "e is D ⇓ (v is D)";
    AND "spare/and" "§4.5.2, rule 31.23": "a ⇓ u,  b ⇓ v" => "a and b ⇓ u ∧ v";
    OR "spare/or" "§4.5.2, rule 31.24": "a ⇓ u,  b ⇓ v" => "a or b ⇓ u ∨ v";
    IN "spare/in" "§4.5.2, rule 31.25": "a ⇓ u,  b ⇓ v" => "a in b ⇓ u ∈ v";
    SUBSET "spare/subset" "§4.5.2, rule 31.26": "a ⇓ u,  b ⇓ v" => "a <= b ⇓ u ⊆ v";
    JOIN "spare/join" "§4.5.2, rule 31.27": "a ⇓ u,  b ⇓ v" => "a + b ⇓ u ∇ v";
    INTERSECTION "spare/intersection" "§4.5.2, rule 31.28": "a ⇓ u,  b ⇓ v" => "a * b ⇓ u ∩ v";
    DIFFERENCE "spare/difference" "§4.5.2, rule 31.29": "a ⇓ u,  b ⇓ v" => "a - b ⇓ u − v";
    CONS "spare/cons" "§4.5.2, rule 31.30": "a ⇓ u,  b ⇓ v" => "a :: b ⇓ cons u v";
    APPEND "spare/append" "§4.5.2, rule 31.31": "a ⇓ u,  b ⇓ v" => "a & b ⇓ append u v";
    EQUAL "spare/equal" "§4.5.2, rule 31.32": "a ⇓ u,  b ⇓ v" => "a = b ⇓ whether u = v";
    ADD "spare/add" "§4.5.2, rule 31.33": "a ⇓ u,  b ⇓ v" => "add a b ⇓ u + v";
    SUB "spare/sub" "§4.5.2, rule 31.34": "a ⇓ u,  b ⇓ v" => "sub a b ⇓ u − v";
    MULT "spare/mult" "§4.5.2, rule 31.35": "a ⇓ u,  b ⇓ v" => "mult a b ⇓ u × v";
    DIV "spare/div" "§4.5.2, rule 31.36": "a ⇓ u,  b ⇓ v" => "div a b ⇓ u / v";
    LABEL "spare/label" "§4.5.2, rule 31.37": "x ⇓ n" => "x'label ⇓ n";
    APPLICATION "spare/application" "§4.5.4, rule 31.45": "a ⇓ f,  b ⇓ u,  apply(f, u) = v" => "a b ⇓ v";
    COMPOSITION "spare/composition" "§4.5.5, rule 31.46": "a ⇓ f,  b ⇓ g" => "a . b ⇓ f ∘ g";
    FUNCTION_UNION "spare/function-union" "§4.5.6, rule 31.47": "a ⇓ f,  b ⇓ g" => "a ⊕ b ⇓ f ⊕ g";
    INJECTION "spare/injection" "§4.5.10, rule 31.2": "e ⇓ v" => "e tagged D ⇓ D:v";
}

notes! { Erratum:
    EMPTY_JOIN "spare/erratum-empty-join" "§4.5.2, rules 31.19 and 31.20": "the join of no values is the bottom";
}

notes! { OpenPoint:
    pub(super) SET_ORDER "spare/open-set-order" "§4.5.2, rules 31.19, 31.20 and 31.42":
        "the elements of a set, and the keys of a store, are taken in ascending value order";
}

impl<'a> Machine<'a> {
    pub(super) fn unary(
        &mut self,
        operator: Unary,
        operand: &'a Expr,
        ty: DomainId,
        scope: &Scope<'a>,
    ) -> Derived<Value<'a>> {
        let v = self.eval(operand, scope)?;
        match operator {
            Unary::Minus => MINUS.gives(self.negate(&v)?),
            Unary::Not => NOT.gives(self.not(&v)?),
            Unary::Head => HEAD.gives(self.head(&v)?),
            Unary::Tail => TAIL.gives(self.tail(&v)?),
            Unary::Null => NULL.gives(self.null(&v)?),
            Unary::JoinSet => {
                JOIN_SET.gives(self.join_all(&JOIN_SET, ty, v.set().iter().collect())?)
            }
            Unary::JoinStore => {
                JOIN_STORE.gives(self.join_all(&JOIN_STORE, ty, v.store().values().collect())?)
            }
            Unary::Project(index) => PROJECT.gives(self.project(&v, index)?),
            Unary::Is(domain) => IS.gives(self.is(&v, domain)?),
            Unary::Inject(tag) => INJECTION.gives(Value::Tagged(tag, Rc::new(v))),
            Unary::Label => LABEL.gives(v),
            Unary::Cache => self.cached(*v.node()),
        }
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        [left, right]: [&'a Expr; 2],
        ty: DomainId,
        scope: &Scope<'a>,
    ) -> Derived<Value<'a>> {
        let (u, v) = (self.eval(left, scope)?, self.eval(right, scope)?);
        match operator {
            Binary::Arithmetic(operation) => {
                let rule = match operation {
                    Arithmetic::Add => &ADD,
                    Arithmetic::Sub => &SUB,
                    Arithmetic::Mult => &MULT,
                    Arithmetic::Div => &DIV,
                };
                rule.gives(self.arithmetic(operation, &u, &v)?)
            }
            Binary::And => AND.gives(self.and(&u, &v)?),
            Binary::Or => OR.gives(self.or(&u, &v)?),
            Binary::Equal => EQUAL.gives(Value::Boolean(self.equal(left.ty, &u, &v)?)),
            Binary::In => IN.gives(self.member(&u, &v)?),
            Binary::Subset => SUBSET.gives(self.subset(&u, &v)?),
            Binary::Intersection => INTERSECTION.gives(self.intersect(&u, &v)?),
            Binary::Difference => DIFFERENCE.gives(self.difference(&u, &v)?),
            Binary::Cons => CONS.gives(self.cons(&u, &v)?),
            Binary::Append => APPEND.gives(self.append(&u, &v)?),
            Binary::Join => JOIN.gives(self.join(&JOIN, ty, &u, &v)?),
            Binary::Apply => APPLICATION.gives(self.apply(&u, v, self.latest())?),
            Binary::Compose => COMPOSITION.gives(Function::Composition([u, v].into()).into()),
            Binary::FunctionUnion => FUNCTION_UNION
                .gives(Function::Union([u, v].into(), Arrow { domain: ty, applied: 0 }).into()),
        }
    }

    fn join_all(
        &mut self,
        rule: &Rule,
        domain: DomainId,
        values: Vec<&Value<'a>>,
    ) -> Result<Value<'a>, Stop> {
        let Some((&first, rest)) = values.split_first() else {
            self.note(&EMPTY_JOIN);
            return self.bottom(rule, domain);
        };
        let mut joined = first.clone();
        for value in rest {
            joined = match self.find_join(domain, &joined, value)? {
                Ok(joined) => joined,
                Err(why) => {
                    // A later value, had it come first, might have been above both of these.
                    if why == NoJoin::NoLeastUpperBound && values.len() > 2 {
                        self.note(&SET_ORDER);
                    }
                    return self.join(rule, domain, &joined, value);
                }
            };
        }
        Ok(joined)
    }
}
