//! `match`, and bit patterns (§1.11.7).

use lockstep_syntax::l3::checked::{self, ExprKind as Checked, SegmentKind as CheckedSegment};
use lockstep_syntax::l3::tree::{Arm, Expr, Name, Number, Pattern, Segment, SegmentKind};
use lockstep_syntax::{Span, Stop};

use super::expressions::Typed;
use super::inference::{Draft, Inference, Later, VariableId};
use super::patterns::{Hints, Matcher, TypedPattern};
use super::terms::{Form, Kinds, Term};
use crate::{Derived, rules};

rules! { Static:
    MATCH "l3/type-match" "§1.11.7": "e : σ,  each pᵢ matches σ,  each bᵢ : τ given what pᵢ binds"
        => "match e { case pᵢ => bᵢ } : τ,  and  case p or q => b  is  case p => b  case q => b";
    BITS "l3/type-bit-pattern" "§1.11.7":
        "each sᵢ matches bits(nᵢ),  n is the sum of the nᵢ"
        => "'s₁ … sₖ' matches bits(n),  and binds GOOD_MATCH : bool if some sᵢ is in brackets";
}

const GOOD_MATCH: &str = "GOOD_MATCH";

/// The alternatives of one `case` that bind the same variables at the same types, and so can
/// share one checked body.
struct Group {
    patterns: Vec<TypedPattern>,
    variables: indexmap::IndexMap<String, VariableId>,
}

impl Inference<'_> {
    pub fn matching(&mut self, subject: &Expr, written: &[Arm]) -> Derived<Typed> {
        let subject = self.infer(subject)?;
        let ty = self.terms.unknown();
        let mut arms = Vec::new();
        for arm in written {
            for (index, group) in self.groups(&arm.patterns, subject.ty)?.into_iter().enumerate() {
                self.copying += usize::from(index > 0);
                arms.push(self.arm(group, &arm.body, ty)?);
                self.copying -= usize::from(index > 0);
            }
        }
        MATCH.gives(Draft::new(ty, |cx| {
            let subject = subject.boxed(cx)?;
            let arms = arms.into_iter().map(|build| build(cx)).collect::<Result<_, _>>()?;
            Ok(Checked::Match(subject, arms))
        }))
    }

    fn groups(&mut self, alternatives: &[Pattern], subject: Term) -> Result<Vec<Group>, Stop> {
        let mut groups: Vec<Group> = Vec::new();
        for alternative in alternatives {
            let mut matcher = self.matcher();
            let pattern = matcher.pattern(alternative, Hints::Required)?;
            let variables = matcher.variables;
            self.expect(
                subject,
                pattern.ty,
                pattern.span,
                MATCH.premise("matches σ"),
                "this pattern",
            )?;
            self.resume()?;
            let alone = Group { patterns: vec![pattern], variables };
            match groups.last_mut() {
                Some(group) if self.binds_the_same(group, &alone) => {
                    for (name, &variable) in &alone.variables {
                        self.variable(variable).same_as = Some(group.variables[name]);
                    }
                    group.patterns.extend(alone.patterns);
                }
                _ => groups.push(alone),
            }
        }
        Ok(groups)
    }

    fn binds_the_same(&mut self, group: &Group, other: &Group) -> bool {
        group.variables.len() == other.variables.len()
            && group.variables.iter().all(|(name, &ours)| {
                other.variables.get(name).is_some_and(|&theirs| {
                    let is_alike =
                        self.variable(ours).is_implicit == self.variable(theirs).is_implicit;
                    let (ours, theirs) = (self.variable(ours).ty, self.variable(theirs).ty);
                    is_alike && self.terms.are_equal(ours, theirs)
                })
            })
    }

    fn arm(&mut self, group: Group, body: &Expr, ty: Term) -> Result<Later<checked::Arm>, Stop> {
        let body = self.scoped(|cx| {
            for &variable in group.variables.values() {
                cx.bind(variable);
            }
            cx.check(body, ty, MATCH.premise("each bᵢ"), "this case")
        })?;
        let good_match = group.variables.get(GOOD_MATCH).copied();
        let good_match = good_match.filter(|&variable| self.variable(variable).is_implicit);
        Ok(Box::new(move |cx| {
            Ok(checked::Arm {
                patterns: Draft::finish_all(group.patterns, cx)?,
                good_match: good_match.map(|variable| cx.local(variable)).transpose()?,
                body: body.finish(cx)?,
            })
        }))
    }
}

/// A segment, with its width.
struct TypedSegment {
    width: Term,
    span: Span,
    kind: Later<CheckedSegment>,
}

impl Matcher<'_, '_> {
    pub fn bits(&mut self, written: &[Segment], hints: Hints, span: Span) -> Derived<TypedPattern> {
        let is_open =
            |segment: &Segment| segment.kind == SegmentKind::Wildcard && segment.width.is_none();
        // Wildcards in a row need only their total width to be known.
        let runs = written.chunk_by(|before, after| is_open(before) && is_open(after));
        let segments = runs.map(|run| self.segment(&run[0], hints));
        let segments: Vec<_> = segments.collect::<Result<_, _>>()?;
        let mut total = segments[0].width;
        for segment in &segments[1..] {
            let so_far = std::mem::replace(&mut total, self.cx.terms.unknown());
            self.cx.sum([so_far, segment.width, total], span, BITS.premise("the sum"))?;
        }
        BITS.gives(Draft::new(self.cx.terms.make(Form::Bits(total)), |cx| {
            let finish = |TypedSegment { width, span, kind }| {
                Ok(checked::Segment { width: cx.solved_width(width, span)?, kind: kind(cx)? })
            };
            Ok(checked::PatternKind::Bits(
                segments.into_iter().map(finish).collect::<Result<_, Stop>>()?,
            ))
        }))
    }

    fn segment(&mut self, segment: &Segment, hints: Hints) -> Result<TypedSegment, Stop> {
        let span = segment.span;
        let ty = match (&segment.width, &segment.kind) {
            (Some(width), _) => self.cx.written_bits(width)?,
            (None, SegmentKind::Literal(digits) | SegmentKind::Expected(digits)) => {
                self.spelled_bits(digits)?
            }
            (None, _) => self.cx.terms.of_kinds(Kinds::BITS),
        };
        let Form::Bits(width) = self.cx.terms.form(ty) else { unreachable!("it was made so") };
        let kind: Later<_> = match &segment.kind {
            SegmentKind::Wildcard => Box::new(|_| Ok(CheckedSegment::Wildcard)),
            SegmentKind::Variable(name) if self.is_constructor(name) => {
                return Err(BITS.rejects(span, format!("`{}` is not a variable", name.text)));
            }
            SegmentKind::Variable(name) => {
                let hints = if segment.width.is_some() { Hints::Ignored } else { hints };
                let variable = self.variable(name, ty, hints)?;
                Box::new(move |cx| cx.local(variable).map(CheckedSegment::Bind))
            }
            SegmentKind::Literal(digits) => {
                self.refutable.get_or_insert(span);
                let value = self.cx.scope.number_in(digits, digits.marked_radix().unwrap_or(2))?;
                Box::new(move |cx| {
                    let width = cx.solved_width(width, span)?;
                    cx.fitting(value, width, span).map(CheckedSegment::Literal)
                })
            }
            SegmentKind::Expected(digits) => {
                self.bind_good_match(span);
                let value = self.cx.scope.number_in(digits, 2)?;
                Box::new(|_| Ok(CheckedSegment::Expected(value)))
            }
        };
        Ok(TypedSegment { width, span, kind })
    }

    /// Binary and hexadecimal digits spell out their width, and decimal ones do not.
    fn spelled_bits(&mut self, digits: &Number) -> Result<Term, Stop> {
        let bits = match digits.marked_radix().unwrap_or(2) {
            10 => return Ok(self.cx.terms.of_kinds(Kinds::BITS)),
            radix => digits.digits().len() as u64 * u64::from(radix.ilog2()),
        };
        Ok(self.cx.terms.bits(self.cx.scope.fixed_width(bits, digits.span)?))
    }

    fn bind_good_match(&mut self, span: Span) {
        self.refutable.get_or_insert(span);
        if !self.variables.contains_key(GOOD_MATCH) {
            let ty = self.cx.terms.make(Form::Bool);
            let variable = self.cx.declare(&Name { text: GOOD_MATCH.to_owned(), span }, ty, false);
            self.cx.variable(variable).is_implicit = true;
            self.variables.insert(GOOD_MATCH.to_owned(), variable);
        }
    }
}
