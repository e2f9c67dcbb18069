//! Patterns (§1.11.7). The judgment is `p matches τ`, and binds the variables of `p`.

use indexmap::IndexMap;
use lockstep_syntax::l3::checked::{self, PatternKind as Checked};
use lockstep_syntax::l3::primitive::{FloatOperation, Primitive};
use lockstep_syntax::l3::tree::{Annotation, Name, Number, Pattern, PatternKind};
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{Span, Stop};

use super::applications::Meaning;
use super::definitions::Header;
use super::inference::{Draft, Inference, VariableId};
use super::literals::TypedLiteral;
use super::solution::Round;
use super::statements::LET;
use super::terms::{Form, Kinds, Term};
use crate::{Derived, rules};

rules! { Static:
    VARIABLE "l3/type-pattern-variable" "§1.11.7":
        "x is no constructor,  x occurs once in the whole pattern" => "x and _ match any τ,  and x : τ";
    HINT "l3/type-pattern-hint" "§1.11.7": "the hint for x is τ,  x is under no annotation"
        => "in a case, x : τ; within a tuple, only if nothing else decides";
    LITERAL "l3/type-pattern-literal" "§1.11.7": "k : τ=,  τ is int or has a fixed width if k is negated"
        => "k matches τ, and so does UNKNOWN";
    TUPLE "l3/type-pattern-tuple" "§1.11.7": "p matches τ,  q matches σ" => "(p, q) matches τ * σ";
    CONSTRUCTOR "l3/type-pattern-constructor" "§1.11.7":
        "C : σ → T and p matches σ, or neither has an argument" => "C (p) matches T";
    LIST "l3/type-pattern-list" "§1.11.7": "each pᵢ matches τ,  q matches τ list"
        => "p @ q, Cons (p, q) and list { pᵢ } match τ list,  \"s\" : q matches string";
    ANNOTATION "l3/type-pattern-annotation" "§1.11.7": "p matches τ" => "(p :: τ) matches τ";
}

pub type TypedPattern = Draft<checked::Pattern>;

/// How far a hint binds a variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hints {
    Ignored,
    Preferred,
    Required,
}

/// Checks one whole pattern.
pub struct Matcher<'c, 'a> {
    pub cx: &'c mut Inference<'a>,
    /// In the order of the source.
    pub variables: IndexMap<String, VariableId>,
    /// Where it first can fail to match.
    pub refutable: Option<Span>,
}

impl<'a> Inference<'a> {
    pub fn matcher(&mut self) -> Matcher<'_, 'a> {
        Matcher { cx: self, variables: IndexMap::new(), refutable: None }
    }

    /// The left side of `=`. Its variables come into scope.
    pub fn irrefutable(&mut self, pattern: &Pattern) -> Result<TypedPattern, Stop> {
        let mut matcher = self.matcher();
        let draft = matcher.pattern(pattern, Hints::Ignored)?;
        if let Some(span) = matcher.refutable {
            return Err(LET
                .premise("matches every")
                .rejects(span, "this could fail to match, so it needs a `match`"));
        }
        for variable in matcher.variables.into_values() {
            self.bind(variable);
        }
        Ok(draft)
    }

    /// The parameters of a definition, as one pattern. They come into scope.
    pub fn parameters(&mut self, header: &Header) -> TypedPattern {
        let parameter = |(name, ty): &(&Name, super::types::Measured)| {
            let ty = self.term_of(&ty.ty);
            let variable = self.declare(name, ty, false);
            binding(ty, self.bind(variable)).at(name.span)
        };
        let mut parameters: Vec<_> = header.parameters.iter().map(parameter).collect();
        let span = header.signature.name.span;
        match parameters.len() {
            0 => Draft::ready(self.terms.make(Form::Unit), Checked::Wildcard).at(span),
            1 => parameters.remove(0),
            _ => self.tuple_pattern(parameters).at(span),
        }
    }

    fn tuple_pattern(&mut self, items: Vec<TypedPattern>) -> TypedPattern {
        let ty = self.terms.product(&items.iter().map(|item| item.ty).collect::<Vec<_>>());
        Draft::new(ty, |cx| Ok(Checked::Tuple(Draft::finish_all(items, cx)?)))
    }
}

fn binding(ty: Term, variable: VariableId) -> TypedPattern {
    Draft::new(ty, move |cx| cx.local(variable).map(Checked::Bind))
}

impl Matcher<'_, '_> {
    pub fn pattern(&mut self, pattern: &Pattern, hints: Hints) -> Result<TypedPattern, Stop> {
        let (variables, refutable) = (&mut self.variables, &mut self.refutable);
        self.cx.judge(pattern.span, |cx| {
            let mut inner =
                Matcher { cx, variables: std::mem::take(variables), refutable: *refutable };
            let derived = inner.derive(pattern, hints);
            (*variables, *refutable) = (inner.variables, inner.refutable);
            derived
        })
    }

    fn derive(&mut self, pattern: &Pattern, hints: Hints) -> Derived<TypedPattern> {
        let span = pattern.span;
        match &pattern.kind {
            PatternKind::Wildcard => {
                return VARIABLE.gives(Draft::ready(self.cx.terms.unknown(), Checked::Wildcard));
            }
            PatternKind::Name(name) if !self.is_constructor(name) => {
                let ty = self.cx.terms.unknown();
                return VARIABLE.gives(binding(ty, self.variable(name, ty, hints)?));
            }
            PatternKind::Tuple(items) => {
                let items = self.all(items, hints.min(Hints::Preferred))?;
                return TUPLE.gives(self.cx.tuple_pattern(items));
            }
            PatternKind::Annotated(inner, annotation) => return self.annotated(inner, annotation),
            PatternKind::Bits(segments) => return self.bits(segments, hints, span),
            _ => self.refutable.get_or_insert(span),
        };
        match &pattern.kind {
            PatternKind::Name(name) => self.constructor(name, None, hints),
            PatternKind::Apply(name, argument) if name.text == "Cons" => self.cons(argument, hints),
            PatternKind::Apply(name, argument) => self.constructor(name, Some(argument), hints),
            PatternKind::Literal(literal) => {
                let conclusion = self.cx.literal(literal)?;
                let TypedLiteral { ty, value } = conclusion.value;
                self.cx.log.apply(conclusion.rule, span);
                self.cx.await_solution(ty);
                LITERAL.gives(Draft::new(ty, |cx| value(cx).map(Checked::Literal)))
            }
            PatternKind::Negative(number) => self.negative(number, span),
            PatternKind::Unknown => self.unknown(span),
            PatternKind::Cons(heads, rest) => {
                let heads = self.all(heads, hints)?;
                self.list(heads, Some(rest), hints)
            }
            PatternKind::List(items) => {
                let items = self.all(items, hints)?;
                self.list(items, None, hints)
            }
            PatternKind::Prefix(prefix, rest) => self.prefix(prefix, rest, hints, span),
            _ => unreachable!("the patterns that cannot fail are dealt with above"),
        }
    }

    fn all(&mut self, patterns: &[Pattern], hints: Hints) -> Result<Vec<TypedPattern>, Stop> {
        patterns.iter().map(|pattern| self.pattern(pattern, hints)).collect()
    }

    /// A floating-point constant counts too, so that it is refused and not taken for a variable.
    pub fn is_constructor(&self, name: &Name) -> bool {
        use Meaning::{Constructor, Nil};
        let Some(meaning) = self.cx.operation_named(&name.text) else { return false };
        matches!(
            meaning,
            Constructor(..)
                | Nil
                | Meaning::None
                | Meaning::Some
                | Meaning::Primitive(Primitive::Float(_, FloatOperation::Constant(_)))
        )
    }

    pub fn variable(&mut self, name: &Name, ty: Term, hints: Hints) -> Result<VariableId, Stop> {
        let variable = self.cx.declare(name, ty, false);
        if self.variables.insert(name.text.clone(), variable).is_some() {
            let message = format!("`{}` occurs twice in this pattern", name.text);
            return Err(VARIABLE.premise("occurs once").rejects(name.span, message));
        }
        let hint = self.cx.scope.names.hints.get(&name.text).filter(|_| hints != Hints::Ignored);
        let Some(hint) = hint.map(|hint| self.cx.term_of(hint)) else { return Ok(variable) };
        self.cx.log.apply(&HINT, name.span);
        if hints == Hints::Required {
            self.cx.expect(
                ty,
                hint,
                name.span,
                HINT.premise("the hint for"),
                format_args!("the hint for `{}`", name.text),
            )?;
        } else {
            self.cx.in_round(Round::Hints, move |cx| {
                cx.terms.unify(ty, hint);
                Ok(())
            });
        }
        Ok(variable)
    }

    fn annotated(&mut self, inner: &Pattern, annotation: &Annotation) -> Derived<TypedPattern> {
        let ty = self.cx.annotation(annotation)?;
        let inner = self.pattern(inner, Hints::Ignored)?;
        self.cx.expect(
            ty,
            inner.ty,
            inner.span,
            ANNOTATION.premise("p matches"),
            "the annotated pattern",
        )?;
        ANNOTATION.gives(inner)
    }

    fn constructor(
        &mut self,
        name: &Name,
        argument: Option<&Pattern>,
        hints: Hints,
    ) -> Derived<TypedPattern> {
        let meaning = self.cx.operation_named(&name.text);
        let signature = meaning.as_ref().and_then(|meaning| self.cx.constructor_type(meaning));
        let Some((meaning, (declared, ty))) = meaning.zip(signature) else {
            let message = format!("`{}` is not a constructor", name.text);
            return Err(CONSTRUCTOR.premise("C : σ").rejects(name.span, message));
        };
        let argument = argument.map(|argument| self.pattern(argument, hints)).transpose()?;
        let argument =
            self.cx.given(name, declared, argument, CONSTRUCTOR.premise("an argument"))?;
        CONSTRUCTOR.gives(Draft::new(ty, move |cx| {
            let argument = Draft::finish_any(argument, cx)?;
            Ok(match meaning {
                Meaning::Constructor(_, index) => Checked::Construct(index, argument),
                Meaning::Nil => Checked::List(Vec::new(), None),
                _ => Checked::Option(argument),
            })
        }))
    }

    fn cons(&mut self, argument: &Pattern, hints: Hints) -> Derived<TypedPattern> {
        match &argument.kind {
            PatternKind::Tuple(pair) if pair.len() == 2 => {
                let hints = hints.min(Hints::Preferred);
                let head = self.all(&pair[..1], hints)?;
                self.list(head, Some(&pair[1]), hints)
            }
            PatternKind::Wildcard => {
                let head = self.all(std::slice::from_ref(argument), hints)?;
                self.list(head, Some(argument), hints)
            }
            _ => Err(LIST.rejects(
                argument.span,
                "`Cons` takes a pattern for the head and one for the tail",
            )),
        }
    }

    fn prefix(
        &mut self,
        text: &[u8],
        rest: &Pattern,
        hints: Hints,
        span: Span,
    ) -> Derived<TypedPattern> {
        if text.is_empty() {
            return Err(LIST.rejects(span, "the string before `:` in a pattern may not be empty"));
        }
        let character = self.cx.terms.make(Form::Char);
        let head = |&byte| Draft::ready(character, Checked::Literal(checked::Literal::Char(byte)));
        let list =
            self.list(text.iter().map(|byte| head(byte).at(span)).collect(), Some(rest), hints)?;
        let string = self.cx.term_of(&Type::string());
        self.cx.expect(
            string,
            list.value.ty,
            rest.span,
            LIST.some_premise(),
            "the rest of the string",
        )?;
        Ok(list)
    }

    fn list(
        &mut self,
        heads: Vec<TypedPattern>,
        rest: Option<&Pattern>,
        hints: Hints,
    ) -> Derived<TypedPattern> {
        let element = self.cx.terms.unknown();
        let ty = self.cx.terms.make(Form::List(element));
        for head in &heads {
            self.cx.expect(element, head.ty, head.span, LIST.premise("each pᵢ"), "this element")?;
        }
        let rest = rest.map(|rest| self.pattern(rest, hints)).transpose()?;
        if let Some(rest) = &rest {
            self.cx.expect(
                ty,
                rest.ty,
                rest.span,
                LIST.premise("q matches"),
                "the rest of the list",
            )?;
        }
        LIST.gives(Draft::new(ty, |cx| {
            Ok(Checked::List(Draft::finish_all(heads, cx)?, Draft::finish_any(rest, cx)?))
        }))
    }

    fn negative(&mut self, number: &Number, span: Span) -> Derived<TypedPattern> {
        let TypedLiteral { ty, value } = self.cx.number(number)?.value;
        let signed = self.cx.overloaded(Kinds::BITS | Kinds::INT);
        self.cx.expect(signed, ty, number.span, LITERAL.premise("negated"), "a negated number")?;
        LITERAL.gives(Draft::new(ty, move |cx| {
            let checked::Literal::Number(magnitude) = value(cx)? else {
                unreachable!("a bit-vector or an int is a number")
            };
            let negated = match cx.solved(ty, span)?.ty {
                Type::Bits(Width::Fixed(bits)) => (-magnitude).keep_bits(bits),
                Type::Bits(_) => {
                    return Err(LITERAL
                        .premise("negated")
                        .rejects(span, "a negated pattern needs a fixed width"));
                }
                _ => -magnitude,
            };
            Ok(Checked::Literal(checked::Literal::Number(negated)))
        }))
    }

    fn unknown(&mut self, span: Span) -> Derived<TypedPattern> {
        let ty = self.cx.equality_type(&LITERAL, span);
        LITERAL.gives(Draft::ready(ty, Checked::Unknown))
    }
}
