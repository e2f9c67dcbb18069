//! The prefix and infix operators (§3.8.4), and the union of functions (§3.8.8).

use lockstep_syntax::spare::checked::{Binary, Expr, ExprKind, Unary};
use lockstep_syntax::spare::domains::{DomainId, Need, Structure};
use lockstep_syntax::spare::operator::{Arithmetic, Infix, Prefix};
use lockstep_syntax::spare::tree::{self, Name, Primitive};
use lockstep_syntax::{Span, Stop};

use super::Checker;
use super::expression::{Expected, Typed};
use crate::{Premise, Rule, rules};

rules! { Static:
    MINUS "spare/type-minus" "§3.8.4, rule 16.17": "e : τ',  τ' lifts integer,  τ ↔ τ'" => "minus e ⇐ τ";
    NOT "spare/type-not" "§3.8.4, rule 16.18": "e : τ',  τ' lifts boolean,  τ ↔ τ'" => "not e ⇐ τ";
    HEAD "spare/type-head" "§3.8.4, rule 16.19": "e : list of D,  τ ↔ D" => "head e ⇐ τ";
    TAIL "spare/type-tail" "§3.8.4, rule 16.20": "e ⇐ τ,  its type is a list domain" => "tail e ⇐ τ";
    NULL "spare/type-null" "§3.8.4, rule 16.21": "e : list of D,  τ ↔ boolean" => "null e ⇐ τ";
    JOIN_SET "spare/type-join-of-set" "§3.8.4, rule 16.22": "e : powerset of D,  τ ↔ D" => "+ e ⇐ τ";
    COERCE_JOIN_SET "spare/coerce-join-of-set" "§3.8.4, coercion of rule 16.22": "e is a set" => "+ e ↝ (+set τ) e";
    JOIN_STORE "spare/type-join-of-store" "§3.8.4, rule 16.23": "e : store K --> V,  τ ↔ V" => "+ e ⇐ τ";
    COERCE_JOIN_STORE "spare/coerce-join-of-store" "§3.8.4, coercion of rule 16.23": "e is a store" => "+ e ↝ (+store τ) e";
    PROJECT "spare/type-projection" "§3.8.4, rule 16.24": "e : D₁ * ... * Dₖ,  τ ↔ Dᵢ" => "e^i ⇐ τ";
    IS "spare/type-is" "§3.8.4, rule 16.25": "e : a union that holds D,  τ ↔ boolean" => "e is D ⇐ τ";
    AND "spare/type-and" "§3.8.4, rule 16.26": "a : τ',  b : τ',  τ' ↔ boolean,  τ ↔ τ'" => "a and b ⇐ τ";
    OR "spare/type-or" "§3.8.4, rule 16.27": "a : τ',  b : τ',  τ' ↔ boolean,  τ ↔ τ'" => "a or b ⇐ τ";
    IN "spare/type-in" "§3.8.4, rule 16.28": "a : D,  b : powerset of D,  τ ↔ boolean" => "a in b ⇐ τ";
    SUBSET "spare/type-subset" "§3.8.4, rule 16.29": "a : τ',  b : τ',  τ' is a powerset,  τ ↔ boolean" => "a <= b ⇐ τ";
    JOIN "spare/type-join" "§3.8.4, rule 16.30": "a ⇐ τ,  b ⇐ τ,  their one type is no function domain" => "a + b ⇐ τ";
    COERCE_JOIN "spare/coerce-join" "§3.8.4, coercion of rule 16.30": "a + b : τ" => "a + b ↝ a (+ τ) b";
    INTERSECTION "spare/type-intersection" "§3.8.4, rule 16.31": "a ⇐ τ,  b ⇐ τ,  their one type is a powerset" => "a * b ⇐ τ";
    DIFFERENCE "spare/type-difference" "§3.8.4, rule 16.32": "a ⇐ τ,  b ⇐ τ,  their one type is a powerset" => "a - b ⇐ τ";
    CONS "spare/type-cons" "§3.8.4, rule 16.33": "a : D,  b ⇐ τ,  its type is a list of D" => "a :: b ⇐ τ";
    APPEND "spare/type-append" "§3.8.4, rule 16.34": "a ⇐ τ,  b ⇐ τ,  their one type is a list domain" => "a & b ⇐ τ";
    EQUAL "spare/type-equal" "§3.8.4, rule 16.35":
        "a : τ',  b : τ',  τ' is not syntactic and holds no function,  τ ↔ boolean" => "a = b ⇐ τ";
    COERCE_EQUAL "spare/coerce-equal" "§3.8.4, coercion of rule 16.35": "a : τ'" => "a = b ↝ a (= τ') b";
    ADD "spare/type-add" "§3.8.4, rule 16.36": "a ⇐ τ,  b ⇐ τ,  their one type lifts integer" => "add a b ⇐ τ";
    SUB "spare/type-sub" "§3.8.4, rule 16.37": "a ⇐ τ,  b ⇐ τ,  their one type lifts integer" => "sub a b ⇐ τ";
    MULT "spare/type-mult" "§3.8.4, rule 16.38": "a ⇐ τ,  b ⇐ τ,  their one type lifts integer" => "mult a b ⇐ τ";
    DIV "spare/type-div" "§3.8.4, rule 16.39": "a ⇐ τ,  b ⇐ τ,  their one type lifts integer" => "div a b ⇐ τ";
    FUNCTION_UNION "spare/type-function-union" "§3.8.8, rule 16.5":
        "f ⇐ τ,  g ⇐ τ,  their one type is a function domain" => "f + g ⇐ τ";
    COERCE_FUNCTION_UNION "spare/coerce-function-union" "§3.8.8, coercion of rule 16.5":
        "f + g : D --> τ'" => "f + g ↝ f (⊕ τ') g";
}

type Operands<'a> = [&'a tree::Expr; 2];

pub(super) fn binary(operator: Binary, [left, right]: [Expr; 2]) -> ExprKind {
    ExprKind::Binary(operator, left.into(), right.into())
}

impl<'a> Checker<'a> {
    pub(super) fn prefix(
        &mut self,
        operator: Prefix,
        operand: &'a tree::Expr,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let operand = self.check(operand, expected.filter(|_| operator == Prefix::Tail))?;
        let (of, at) = (operand.ty, operand.span);
        let (rule, operator, ty) = match operator {
            Prefix::Minus => (
                &MINUS,
                Unary::Minus,
                self.operand(MINUS.premise("lifts integer"), of, Need::Integer, at).map(|_| of)?,
            ),
            Prefix::Not if self.lifts(of, DomainId::BOOLEAN, at) => (&NOT, Unary::Not, of),
            Prefix::Not => (&NOT, Unary::Not, self.truth(NOT.premise("lifts boolean"), of, at)?),
            Prefix::Head => {
                (&HEAD, Unary::Head, self.element(HEAD.premise("list of"), of, Need::List, at)?)
            }
            Prefix::Tail => (
                &TAIL,
                Unary::Tail,
                self.operand(TAIL.premise("list domain"), of, Need::List, at).map(|_| of)?,
            ),
            Prefix::Null => {
                self.operand(NULL.premise("list of"), of, Need::List, at)?;
                (&NULL, Unary::Null, DomainId::BOOLEAN)
            }
            Prefix::JoinAll => match self.structure(of, at) {
                Structure::Powerset(element) => {
                    self.recorder.apply(&COERCE_JOIN_SET, span);
                    (&JOIN_SET, Unary::JoinSet, element)
                }
                Structure::Store { value, .. } => {
                    self.recorder.apply(&COERCE_JOIN_STORE, span);
                    (&JOIN_STORE, Unary::JoinStore, value)
                }
                _ => {
                    return Err(JOIN_SET.premise("powerset").rejects(
                        at,
                        format!("expected a set or a store, found {}", self.show(of)),
                    ));
                }
            },
        };
        rule.gives((
            ExprKind::Unary(operator, operand.into()),
            self.conform(rule.premise("τ ↔"), expected, ty, span)?,
        ))
    }

    /// The type of a Boolean operator's result. It drops the tags of a union (§4.2).
    fn truth(&mut self, premise: Premise, of: DomainId, span: Span) -> Result<DomainId, Stop> {
        let offered = self.operand(premise, of, Need::Boolean, span)?;
        Ok(if offered == [of] { of } else { DomainId::BOOLEAN })
    }

    pub(super) fn projection(
        &mut self,
        tuple: &'a tree::Expr,
        number: usize,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let tuple = self.infer(tuple)?;
        let product =
            self.sole_operand(PROJECT.premise("e : D₁"), tuple.ty, Need::Product, tuple.span)?;
        let component = self.component(PROJECT.premise("e : D₁"), product, number, span)?;
        let ty = self.conform(PROJECT.premise("τ ↔"), expected, component, span)?;
        PROJECT.gives((ExprKind::Unary(Unary::Project(number - 1), tuple.into()), ty))
    }

    pub(super) fn tag_test(
        &mut self,
        operand: &'a tree::Expr,
        domain: &Name,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let operand = self.infer(operand)?;
        let tag = self.declared(IS.premise("union"), domain)?;
        self.operand(IS.premise("union"), operand.ty, Need::Tag(tag), operand.span)?;
        let ty = self.conform(IS.premise("τ ↔"), expected, DomainId::BOOLEAN, span)?;
        IS.gives((ExprKind::Unary(Unary::Is(tag), operand.into()), ty))
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        operands: Operands<'a>,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let rule = match operator {
            Arithmetic::Add => &ADD,
            Arithmetic::Sub => &SUB,
            Arithmetic::Mult => &MULT,
            Arithmetic::Div => &DIV,
        };
        self.closed(rule, Binary::Arithmetic(operator), Need::Integer, operands, expected, span)
    }

    pub(super) fn infix(
        &mut self,
        operator: Infix,
        operands: Operands<'a>,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        match operator {
            Infix::And => self.connective(&AND, Binary::And, operands, expected, span),
            Infix::Or => self.connective(&OR, Binary::Or, operands, expected, span),
            Infix::In => self.membership(operands, expected, span),
            Infix::Subset => {
                let (operands, of) =
                    self.alike(SUBSET.premise("b : τ'"), operands, Expected::default())?;
                self.operand(SUBSET.premise("powerset"), of, Need::Powerset, span)?;
                let ty = self.conform(SUBSET.premise("τ ↔"), expected, DomainId::BOOLEAN, span)?;
                SUBSET.gives((binary(Binary::Subset, operands), ty))
            }
            Infix::Equal => self.equality(operands, expected, span),
            Infix::Intersection => self.closed(
                &INTERSECTION,
                Binary::Intersection,
                Need::Powerset,
                operands,
                expected,
                span,
            ),
            Infix::Difference => self.closed(
                &DIFFERENCE,
                Binary::Difference,
                Need::Powerset,
                operands,
                expected,
                span,
            ),
            Infix::Append => {
                self.closed(&APPEND, Binary::Append, Need::List, operands, expected, span)
            }
            Infix::Cons => self.cons(operands, expected),
            Infix::Compose => self.composition(operands, expected, span),
            Infix::Join => {
                self.plus(operands, Expected { ty: expected, ..Expected::default() }, span)
            }
        }
    }

    /// An operator whose operands and result have one type.
    fn closed(
        &mut self,
        rule: &'static Rule,
        operator: Binary,
        need: Need,
        operands: Operands<'a>,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let (operands, ty) = self.alike(
            rule.premise("their one type"),
            operands,
            Expected { ty: expected, ..Expected::default() },
        )?;
        self.operand(rule.premise("their one type"), ty, need, span)?;
        rule.gives((binary(operator, operands), ty))
    }

    fn connective(
        &mut self,
        rule: &'static Rule,
        operator: Binary,
        operands: Operands<'a>,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let (operands, of) = self.alike(rule.premise("b : τ'"), operands, Expected::default())?;
        let truth = self.truth(rule.premise("τ' ↔ boolean"), of, span)?;
        rule.gives((
            binary(operator, operands),
            self.conform(rule.premise("τ ↔"), expected, truth, span)?,
        ))
    }

    fn membership(
        &mut self,
        [element, set]: Operands<'a>,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let (element, set) = (self.infer(element)?, self.infer(set)?);
        let domain = self.element(IN.premise("powerset"), set.ty, Need::Powerset, set.span)?;
        self.conform(IN.premise("a : D"), Some(domain), element.ty, element.span)?;
        let ty = self.conform(IN.premise("τ ↔"), expected, DomainId::BOOLEAN, span)?;
        IN.gives((binary(Binary::In, [element, set]), ty))
    }

    fn equality(
        &mut self,
        operands: Operands<'a>,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let (operands, of) = self.alike(EQUAL.premise("b : τ'"), operands, Expected::default())?;
        self.comparable(EQUAL.premise("no function"), of, span)?;
        if self.structure(of, span) == Structure::Primitive(Primitive::Syntactic) {
            return Err(EQUAL
                .premise("not syntactic")
                .rejects(span, "nodes cannot be compared; compare their labels, as in `x'label`"));
        }
        self.recorder.apply(&COERCE_EQUAL, span);
        EQUAL.gives((
            binary(Binary::Equal, operands),
            self.conform(EQUAL.premise("τ ↔"), expected, DomainId::BOOLEAN, span)?,
        ))
    }

    fn cons(&mut self, [head, tail]: Operands<'a>, expected: Option<DomainId>) -> Typed {
        let (head, tail) = (self.infer(head)?, self.check(tail, expected)?);
        let element = self.element(CONS.premise("list of"), tail.ty, Need::List, tail.span)?;
        self.conform(CONS.premise("a : D"), Some(element), head.ty, head.span)?;
        let ty = tail.ty;
        CONS.gives((binary(Binary::Cons, [head, tail]), ty))
    }

    /// `+` joins values and unites functions.
    pub(super) fn plus(&mut self, operands: Operands<'a>, expected: Expected, span: Span) -> Typed {
        let (operands, ty) = self.alike(JOIN.premise("their one type"), operands, expected)?;
        let (rule, coercion, operator) = match self.structure(ty, span) {
            Structure::Function { .. } => {
                (&FUNCTION_UNION, &COERCE_FUNCTION_UNION, Binary::FunctionUnion)
            }
            _ => (&JOIN, &COERCE_JOIN, Binary::Join),
        };
        self.recorder.apply(coercion, span);
        rule.gives((binary(operator, operands), ty))
    }
}
