//! The judgment `e : τ`, and the expressions that are not operations.

use std::fmt::Display;

use lockstep_syntax::Stop;
use lockstep_syntax::l3::checked::{self, ExprKind as Checked};
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::tree::{Annotation, Expr, ExprKind, Name, Predicate, Splitter};
use lockstep_syntax::l3::types::Type;

use super::inference::{Draft, Inference};
use super::literals::TypedLiteral;
use super::solution::Round;
use super::statements::result_span;
use super::terms::{Form, Term};
use crate::derivation::Conclusion;
use crate::{Derived, Premise, Rule, rules};

rules! { Static:
    UNKNOWN "l3/type-unknown" "§1.11.4": "e : σ" => "UNKNOWN : τ,  UNKNOWN(e) : τ";
    ANNOTATION "l3/type-annotation" "§1.2": "e : τ" => "(e :: τ) : τ,  and e`n is e :: bits(n)";
    TUPLE "l3/type-tuple" "§1.5": "a : τ,  b : σ" => "(a, b) : τ * σ";
    LIST "l3/type-list-display" "§1.10.1": "each eᵢ : τ" => "list { eᵢ } : τ list";
    SET "l3/type-set-display" "§1.10.2": "each eᵢ : τ=" => "set { eᵢ } : τ= set";
    SPLIT "l3/type-split" "§A.7": "e : string"
        => "splitl p (e), splitr p (e) : string * string,  fields p (e), tokens p (e) : string list";
    RAISE "l3/type-raise" "§1.11.4": "E is declared with σ and e : σ, or neither has an argument"
        => "#E (e) : τ";
    IF "l3/type-if" "§1.11.2": "c : bool,  a : τ,  b : τ" => "if c then a else b : τ";
}

pub type Typed = Draft<checked::Expr>;

impl Inference<'_> {
    pub fn infer(&mut self, expr: &Expr) -> Result<Typed, Stop> {
        self.judge(expr.span, |cx| cx.derive(expr))
    }

    /// The premise that `what` has the type `expected`.
    pub fn check(
        &mut self,
        expr: &Expr,
        expected: Term,
        premise: Premise,
        what: impl Display,
    ) -> Result<Typed, Stop> {
        let draft = self.infer(expr)?;
        if !self.terms.unify(expected, draft.ty) {
            self.expect(expected, draft.ty, result_span(expr), premise, what)?;
        }
        Ok(draft)
    }

    pub fn check_at(
        &mut self,
        expr: &Expr,
        expected: Form,
        premise: Premise,
        what: impl Display,
    ) -> Result<Typed, Stop> {
        let expected = self.terms.make(expected);
        self.check(expr, expected, premise, what)
    }

    fn derive(&mut self, expr: &Expr) -> Derived<Typed> {
        let span = expr.span;
        match &*expr.kind {
            ExprKind::Literal(literal) => self.literal(literal).map(literal_expression),
            ExprKind::Quoted(digits) => self.quoted(digits).map(literal_expression),
            ExprKind::Unknown(argument) => self.unknown(argument.as_ref()),
            ExprKind::Name(name) => self.name(name),
            ExprKind::Apply(name, argument) => self.apply(name, argument),
            ExprKind::Command(name, argument) => self.command(name, argument),
            ExprKind::Dot(whole, name) => self.dot(whole, name),
            ExprKind::DotApply(whole, name, key) => self.dot_apply(whole, name, key),
            ExprKind::RegisterBits(register) => self.register_bits(register),
            ExprKind::Bit(whole, index) => self.bit(whole, index),
            ExprKind::Slice { whole, high, low } => self.bit_field(whole, high, low, span),
            ExprKind::Cast(operand) => self.cast(operand, span),
            ExprKind::Annotated(inner, annotation) => self.annotated(inner, annotation),
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand, span),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            ExprKind::Tuple(items) => self.tuple(items),
            ExprKind::List(items) => self.display(items, &LIST, Form::List, Checked::List),
            ExprKind::Set(items) => self.display(items, &SET, Form::Set, Checked::Set),
            ExprKind::Split(splitter, predicate, text) => self.split(*splitter, predicate, text),
            ExprKind::Raise(name, argument) => self.raise(name, argument.as_ref()),
            ExprKind::If(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise)
            }
            ExprKind::Match(subject, arms) => self.matching(subject, arms),
            ExprKind::Nothing => self.nothing(),
            ExprKind::Return(result) => self.returned(result),
            ExprKind::Block(statements) => self.block(statements),
            ExprKind::Var(..) | ExprKind::Let(..) => self.block(std::slice::from_ref(expr)),
            ExprKind::When(condition, body) => self.when(condition, body, span),
            ExprKind::For { index, from, to, body } => self.for_loop(index, from, to, body),
            ExprKind::Foreach { element, list, body } => self.foreach_loop(element, list, body),
            ExprKind::Assign(place, value) => self.assignment(place, value),
        }
    }

    fn unknown(&mut self, argument: Option<&Expr>) -> Derived<Typed> {
        let argument = argument.map(|argument| self.infer(argument)).transpose()?;
        let build = |cx: &mut Inference| Ok(Checked::Unknown(Draft::finish_any(argument, cx)?));
        UNKNOWN.gives(Draft::new(self.terms.unknown(), build))
    }

    fn annotated(&mut self, inner: &Expr, annotation: &Annotation) -> Derived<Typed> {
        let ty = self.annotation(annotation)?;
        ANNOTATION.gives(self.check(
            inner,
            ty,
            ANNOTATION.premise("e : τ"),
            "the annotated expression",
        )?)
    }

    fn tuple(&mut self, items: &[Expr]) -> Derived<Typed> {
        let items = items.iter().map(|item| self.infer(item)).collect::<Result<Vec<_>, _>>()?;
        let ty = self.terms.product(&items.iter().map(|item| item.ty).collect::<Vec<_>>());
        TUPLE.gives(Draft::new(ty, |cx| Ok(Checked::Tuple(Draft::finish_all(items, cx)?))))
    }

    /// `list { ... }` or `set { ... }`.
    fn display(
        &mut self,
        items: &[Expr],
        rule: &'static Rule,
        collection: fn(Term) -> Form,
        node: fn(Vec<checked::Expr>) -> Checked,
    ) -> Derived<Typed> {
        let element = self.terms.unknown();
        let items = items
            .iter()
            .map(|item| self.check(item, element, rule.premise("each"), "this element"));
        let items = items.collect::<Result<_, _>>()?;
        let ty = self.terms.make(collection(element));
        rule.gives(Draft::new(ty, move |cx| Ok(node(Draft::finish_all(items, cx)?))))
    }

    fn split(&mut self, splitter: Splitter, predicate: &Predicate, text: &Expr) -> Derived<Typed> {
        let string = self.term_of(&Type::string());
        let text = self.check(text, string, SPLIT.premise("string"), "the text to split")?;
        let ty = self.terms.make(match splitter {
            Splitter::Left | Splitter::Right => Form::Pair(string, string),
            Splitter::Fields | Splitter::Tokens => Form::List(string),
        });
        let predicate = predicate.clone();
        SPLIT.gives(Draft::new(ty, move |cx| {
            Ok(Checked::Split(splitter, predicate, text.boxed(cx)?))
        }))
    }

    fn raise(&mut self, name: &Name, argument: Option<&Expr>) -> Derived<Typed> {
        let Some(&id) = self.scope.names.exceptions.get(&name.text) else {
            return Err(RAISE
                .premise("declared")
                .rejects(name.span, format!("there is no exception `{}`", name.text)));
        };
        let declared = self.scope.program[id].argument.as_ref().map(|ty| self.term_of(ty));
        let argument = self.argument(name, declared, argument, RAISE.premise("an argument"))?;
        // Nothing may care what it would have given, as when it is all that is evaluated.
        let (ty, unit) = (self.terms.unknown(), self.terms.make(Form::Unit));
        self.in_round(Round::Widths, move |cx| {
            cx.terms.unify(ty, unit);
            Ok(())
        });
        RAISE.gives(Draft::new(ty, move |cx| {
            Ok(Checked::Raise(id, Draft::finish_any(argument, cx)?))
        }))
    }

    fn conditional(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) -> Derived<Typed> {
        let condition =
            self.check_at(condition, Form::Bool, IF.premise("c : bool"), "the condition")?;
        let then = self.infer(then)?;
        let otherwise = self.check(otherwise, then.ty, IF.premise("b : τ"), "the `else` branch")?;
        IF.gives(Draft::new(then.ty, |cx| {
            Ok(Checked::If(condition.boxed(cx)?, then.boxed(cx)?, otherwise.boxed(cx)?))
        }))
    }
}

fn literal_expression(Conclusion { rule, value }: Conclusion<TypedLiteral>) -> Conclusion<Typed> {
    let TypedLiteral { ty, value } = value;
    Conclusion { rule, value: Draft::new(ty, |cx| value(cx).map(Checked::Literal)) }
}

/// The draft of a primitive that is applied to these operands.
pub fn operation(primitive: Primitive, operands: Vec<Typed>, ty: Term) -> Typed {
    Draft::new(ty, move |cx| Ok(Checked::Primitive(primitive, Draft::finish_all(operands, cx)?)))
}
