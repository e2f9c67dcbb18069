//! Pattern matching (§1.11.7). Each rule says when a value matches one form of pattern.

use lockstep_syntax::l3::checked::{Arm, Expr, Pattern, PatternKind, Segment, SegmentKind};
use lockstep_syntax::{FailureKind, Span, Stop, deeper};

use super::Interpreter;
use super::bits::Bits;
use super::value::{List, Value};
use crate::{Derived, rules};

rules! { Dynamic:
    MATCH "l3/eval-match" "§1.11.7":
        "e ⇓ v,  p is the first pattern that v matches, binding ρ,  its case's body ⇓ w with ρ"
        => "match e { … } ⇓ w";
    GOOD_MATCH "l3/eval-good-match" "§B":
        "v matches p" => "GOOD_MATCH is whether v has each of the bits that p shows in brackets";
    WILDCARD "l3/match-wildcard" "§1.11.7": "" => "v matches _";
    VARIABLE "l3/match-variable" "§1.11.7": "" => "v matches x, binding x to v";
    LITERAL "l3/match-literal" "§1.11.7": "c ⇓ v" => "v matches the literal c, or UNKNOWN";
    TUPLE "l3/match-tuple" "§1.11.7": "v matches p,  w matches q" => "(v, w) matches (p, q)";
    LIST "l3/match-list" "§1.11.7": "v matches p,  l matches q" => "v @ l matches p @ q, and Nil matches Nil";
    OPTION "l3/match-option" "§1.11.7": "v matches p" => "Some (v) matches Some (p), and None matches None";
    CONSTRUCTOR "l3/match-constructor" "§1.11.7": "v matches p" => "C (v) matches C (p), and C matches C";
    BITS "l3/match-bits" "§1.11.7":
        "each wᵢ is as wide as pᵢ, and matches it or pᵢ is in brackets" => "w₁ : … : wₙ matches 'p₁ … pₙ'";
}

/// Whether a value matches a pattern. The variants are ordered so that the least of the parts'
/// verdicts is that of the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Mismatch,
    /// It matches, though some bits differ from those that the pattern shows in brackets.
    Match,
    GoodMatch,
}

impl Verdict {
    fn of(matches: bool) -> Verdict {
        if matches { Verdict::GoodMatch } else { Verdict::Mismatch }
    }

    fn show(&self) -> String {
        if *self == Verdict::Mismatch { "no match" } else { "a match" }.to_owned()
    }
}

impl Interpreter<'_> {
    pub(super) fn select_arm(&mut self, subject: &Expr, arms: &[Arm]) -> Derived<Value> {
        let value = self.evaluate(subject)?;
        self.tell_matched();
        for arm in arms {
            if self.opens(arm, &value)? {
                return MATCH.gives(self.evaluate(&arm.body)?);
            }
        }
        Err(self.no_case(subject, &value))
    }

    fn no_case(&mut self, subject: &Expr, value: &Value) -> Stop {
        let shown = value.show(&subject.ty.under(&self.frame.widths), self.program);
        self.undefined_as(
            FailureKind::NoMatch,
            MATCH.premise("first pattern"),
            subject.span,
            format!("no case matches {shown}"),
        )
    }

    /// Whether the value matches one of the arm's patterns. If so, the arm's locals are bound.
    fn opens(&mut self, arm: &Arm, value: &Value) -> Result<bool, Stop> {
        for pattern in &arm.patterns {
            let verdict = self.matches(pattern, value)?;
            if verdict == Verdict::Mismatch {
                continue;
            }
            if let Some(local) = arm.good_match {
                self.log.apply(&GOOD_MATCH, pattern.span);
                self.frame.locals.insert(local, Value::Bool(verdict == Verdict::GoodMatch));
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Binds the variables of a pattern that every value matches.
    pub(super) fn bind(&mut self, pattern: &Pattern, value: &Value) -> Result<(), Stop> {
        let verdict = self.matches(pattern, value)?;
        assert_ne!(verdict, Verdict::Mismatch, "{pattern:?} can be refuted");
        Ok(())
    }

    /// A pattern that fails may have bound some of its variables. Nothing else can name them.
    fn matches(&mut self, pattern: &Pattern, value: &Value) -> Result<Verdict, Stop> {
        self.meter.hold(value)?;
        let premises = self.log.begin();
        let conclusion = deeper(|| self.derive_match(pattern, value))?;
        Ok(self.log.conclude(premises, pattern.span, conclusion, Verdict::show))
    }

    fn derive_match(&mut self, pattern: &Pattern, value: &Value) -> Derived<Verdict> {
        let Pattern { kind, ty, span } = pattern;
        match (kind, value) {
            (PatternKind::Wildcard, _) => WILDCARD.gives(Verdict::GoodMatch),
            (PatternKind::Bind(local), _) => {
                self.tell_bound(*local);
                self.frame.locals.insert(*local, value.clone());
                VARIABLE.gives(Verdict::GoodMatch)
            }
            (PatternKind::Literal(literal), _) => {
                LITERAL.gives(Verdict::of(self.literal(literal, ty, *span)? == *value))
            }
            (PatternKind::Unknown, _) => {
                LITERAL.gives(Verdict::of(self.choose_unknown(ty, *span)? == *value))
            }
            (PatternKind::Tuple(patterns), Value::Tuple(items)) => {
                let (firsts, rest) = items.split_at(patterns.len() - 1);
                let rest = Value::tuple(rest.to_vec());
                TUPLE.gives(self.match_all(patterns.iter().zip(firsts.iter().chain([&rest])))?)
            }
            (PatternKind::List(firsts, rest), Value::List(items)) => {
                LIST.gives(self.match_list(firsts, rest.as_deref(), items)?)
            }
            (PatternKind::Option(pattern), Value::Option(item)) => {
                OPTION.gives(match (pattern, item) {
                    (Some(pattern), Some(item)) => self.matches(pattern, item)?,
                    _ => Verdict::of(pattern.is_none() && item.is_none()),
                })
            }
            (PatternKind::Construct(wanted, pattern), Value::Construct(_, found, item)) => {
                CONSTRUCTOR.gives(match (pattern, item) {
                    (Some(pattern), Some(item)) if wanted == found => {
                        self.matches(pattern, item)?
                    }
                    _ => Verdict::of(wanted == found),
                })
            }
            (PatternKind::Bits(segments), Value::Bits(bits)) => {
                self.match_bits(segments, bits, *span)
            }
            _ => unreachable!("{value:?} is not of the type of {pattern:?}"),
        }
    }

    /// Matches from left to right, as far as the first mismatch.
    fn match_all<'v>(
        &mut self,
        pairs: impl Iterator<Item = (&'v Pattern, &'v Value)>,
    ) -> Result<Verdict, Stop> {
        let mut verdict = Verdict::GoodMatch;
        for (pattern, value) in pairs {
            verdict = verdict.min(self.matches(pattern, value)?);
            if verdict == Verdict::Mismatch {
                break;
            }
        }
        Ok(verdict)
    }

    fn match_list(
        &mut self,
        firsts: &[Pattern],
        rest: Option<&Pattern>,
        items: &List,
    ) -> Result<Verdict, Stop> {
        if items.len() < firsts.len() || (rest.is_none() && items.len() > firsts.len()) {
            return Ok(Verdict::Mismatch);
        }
        let mut remaining = items.clone();
        for _ in firsts {
            remaining.drop_first_mut();
        }
        let remaining = Value::List(remaining);
        self.match_all(firsts.iter().zip(items).chain(rest.map(|rest| (rest, &remaining))))
    }

    fn match_bits(&mut self, segments: &[Segment], bits: &Bits, span: Span) -> Derived<Verdict> {
        let widths = &self.frame.widths;
        let total: u64 =
            segments.iter().map(|segment| u64::from(segment.width.under(widths))).sum();
        if total != u64::from(bits.width()) {
            let message = format!("a pattern of {total} bits meets a value of {}", bits.width());
            return Err(self.undefined(BITS.premise("as wide"), span, message));
        }
        self.meter.burn(segments.len() as u64 * u64::from(1 + bits.width() / 256))?;
        let mut verdict = Verdict::GoodMatch;
        let mut low = bits.width();
        for segment in segments {
            let width = segment.width.under(&self.frame.widths);
            low -= width;
            let piece = bits.field(low, width);
            match &segment.kind {
                SegmentKind::Bind(local) => {
                    self.tell_bound(*local);
                    self.frame.locals.insert(*local, Value::Bits(piece));
                }
                SegmentKind::Literal(number) if piece != Bits::new(width, number) => {
                    return BITS.gives(Verdict::Mismatch);
                }
                SegmentKind::Expected(number) if piece != Bits::new(width, number) => {
                    verdict = Verdict::Match
                }
                SegmentKind::Wildcard | SegmentKind::Literal(_) | SegmentKind::Expected(_) => {}
            }
        }
        BITS.gives(verdict)
    }
}
