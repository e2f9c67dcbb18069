//! Takes patterns (§1.11.7) apart into tests of bits, which a decision tree may do in any order, and
//! the rest of the work of matching, which is done from left to right once those have passed.

use lockstep_syntax::deeper;
use lockstep_syntax::l3::checked::{Literal, LocalId, Pattern, PatternKind, Segment, SegmentKind};
use lockstep_syntax::l3::types::Type;

use super::control::Label;
use super::emit::{Word, Words};
use super::lowering::Lowering;
use super::vector::{Vector, mask};
use crate::l3::layout::NARROW;
use crate::l3::runtime::list::LENGTH_SHIFT;
use crate::l3::runtime::{number, undefined};

/// The bits of a word that can be set in a constructor's tag.
const TAG: u64 = u32::MAX as u64;

/// Requires the bits of a word that are under the mask to be these.
#[derive(Clone, Copy)]
pub struct Test {
    pub word: Word,
    pub mask: u64,
    pub bits: u64,
}

/// What it takes for a pattern to match.
#[derive(Default)]
pub struct Demands<'p> {
    pub tests: Vec<Test>,
    /// Parts that need more than their tests.
    unfinished: Vec<(&'p Pattern, Words)>,
    /// Present once one of those may be undefined: the parts to its right, which must wait for it.
    postponed: Option<Vec<(&'p Pattern, Words)>>,
    /// A test of known words has failed.
    pub is_refuted: bool,
}

impl Demands<'_> {
    fn test(&mut self, word: Word, mask: u64, bits: u64) {
        match word {
            Word::Known(known) => self.is_refuted |= known & mask != bits,
            Word::Computed(_) if mask == 0 => {}
            Word::Computed(_) => self.tests.push(Test { word, mask, bits }),
        }
    }
}

/// What a match has found.
pub struct Found {
    pub bindings: Vec<(LocalId, Words)>,
    /// `GOOD_MATCH`.
    pub is_good: Word,
}

impl Default for Found {
    fn default() -> Self {
        Self { bindings: Vec::new(), is_good: Word::Known(1) }
    }
}

impl<'p> Lowering<'_, 'p> {
    /// Binds the variables of a pattern that matches any value.
    pub fn bind_pattern(&mut self, pattern: &'p Pattern, words: &[Word]) {
        let mut found = Found::default();
        self.satisfy(self.demands(pattern, words), &Label::default(), &mut found);
        found.bindings.into_iter().for_each(|(local, words)| self.bind(local, words));
    }

    pub fn demands(&self, pattern: &'p Pattern, words: &[Word]) -> Demands<'p> {
        let mut demands = Demands::default();
        self.demand(pattern, words, &mut demands);
        demands
    }

    fn demand(&self, pattern: &'p Pattern, words: &[Word], demands: &mut Demands<'p>) {
        if let Some(postponed) = &mut demands.postponed {
            return postponed.push((pattern, words.into()));
        }
        let mut constructor = |tag: usize, argument: &'p Option<Box<Pattern>>| {
            demands.test(words[0], TAG, tag as u64);
            if let Some(argument) = argument {
                let layout = self.layout(&pattern.ty);
                let payload: Words = layout.payload(tag).iter().map(|&at| words[at]).collect();
                deeper(|| self.demand(argument, &payload, demands));
            }
        };
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Option(argument) => constructor(argument.is_some().into(), argument),
            PatternKind::Construct(tag, argument) => constructor(*tag, argument),
            PatternKind::Tuple(items) => {
                let mut rest = words;
                for item in items {
                    let own;
                    (own, rest) = rest.split_at(self.layout(&item.ty).size());
                    deeper(|| self.demand(item, own, demands));
                }
            }
            PatternKind::Literal(literal)
                if let Some(bits) = self.literal_word(literal, &pattern.ty) =>
            {
                let significant = match &pattern.ty {
                    Type::Bits(width) => mask(self.width(*width).min(NARROW)),
                    Type::Nat | Type::Int => u64::MAX,
                    _ => u8::MAX.into(),
                };
                demands.test(words[0], significant, bits);
            }
            _ => {
                self.demand_outline(pattern, words[0], demands);
                demands.unfinished.push((pattern, words.into()));
            }
        }
    }

    /// The word of a literal that equals no other word.
    fn literal_word(&self, literal: &Literal, ty: &Type) -> Option<u64> {
        match (literal, ty) {
            (Literal::Unit, _) => Some(0),
            (Literal::Bool(truth), _) => Some((*truth).into()),
            (Literal::Char(byte), _) => Some((*byte).into()),
            (Literal::Number(n), Type::Bits(width)) => (self.width(*width) <= NARROW)
                .then(|| n.to_u64_wrapping() & mask(self.width(*width))),
            (Literal::Number(n), _) => n.to_i64().and_then(number::small),
            (Literal::String(_) | Literal::BitString(_), _) => None,
        }
    }

    /// The tests that can be made of a pattern that needs more than tests.
    fn demand_outline(&self, pattern: &'p Pattern, word: Word, demands: &mut Demands<'p>) {
        let mut length =
            |n: usize| demands.test(word, u64::MAX << LENGTH_SHIFT, (n as u64) << LENGTH_SHIFT);
        match &pattern.kind {
            PatternKind::Literal(Literal::String(bytes)) => length(bytes.len()),
            PatternKind::Literal(Literal::BitString(bits)) => length(bits.len()),
            PatternKind::List(items, rest) => {
                if rest.is_none() {
                    length(items.len());
                }
                // Only a width variable can make a bit pattern undefined.
                demands.postponed = (!self.scope.widths.is_empty()).then(Vec::new);
            }
            PatternKind::Bits(segments) => match self.segments(segments, &pattern.ty) {
                None => demands.postponed = Some(Vec::new()),
                Some(_) if self.vector(word, &pattern.ty).width > NARROW => {}
                Some(segments) => {
                    let (mut significant, mut bits) = (0, 0);
                    for (segment, low) in segments {
                        if let SegmentKind::Literal(literal) = &segment.kind {
                            let ones = mask(self.width(segment.width));
                            significant |= ones << low;
                            bits |= (literal.to_u64_wrapping() & ones) << low;
                        }
                    }
                    demands.test(word, significant, bits);
                }
            },
            _ => {}
        }
    }

    /// Each segment with its lowest bit, if they fill the bit-vector.
    fn segments(&self, segments: &'p [Segment], ty: &Type) -> Option<Vec<(&'p Segment, u32)>> {
        let mut low = self.vector(Word::ZERO, ty).width;
        let place = |segment: &'p Segment| {
            low = low.checked_sub(self.width(segment.width))?;
            Some((segment, low))
        };
        segments.iter().map(place).collect::<Option<_>>().filter(|_| low == 0)
    }

    /// Goes on only if the demands are met.
    pub fn satisfy(&mut self, demands: Demands<'p>, otherwise: &Label, found: &mut Found) {
        let code = self.code;
        code.guard(Word::Known((!demands.is_refuted).into()), otherwise);
        for Test { word, mask, bits } in demands.tests {
            code.guard(code.equal(code.and(word, mask), bits), otherwise);
        }
        for (pattern, words) in demands.unfinished {
            self.finish(pattern, words, otherwise, found);
        }
        for (pattern, words) in demands.postponed.into_iter().flatten() {
            deeper(|| self.satisfy(self.demands(pattern, &words), otherwise, found));
        }
    }

    /// Matches a pattern whose outline has been tested.
    fn finish(&mut self, pattern: &'p Pattern, words: Words, otherwise: &Label, found: &mut Found) {
        let expected = match &pattern.kind {
            PatternKind::Bind(local) => return found.bindings.push((*local, words)),
            PatternKind::List(items, rest) => {
                return self.finish_list(
                    items,
                    rest.as_deref(),
                    words[0],
                    &pattern.ty,
                    otherwise,
                    found,
                );
            }
            PatternKind::Bits(segments) => {
                let Some(segments) = self.segments(segments, &pattern.ty) else {
                    let outer = std::mem::replace(&mut self.span, pattern.span);
                    self.fail(|| undefined("matching a bit pattern of another width"));
                    self.span = outer;
                    return found
                        .bindings
                        .extend(bound(segments).map(|local| (local, Word::ZERO.alone())));
                };
                return self.finish_bits(
                    &segments,
                    self.vector(words[0], &pattern.ty),
                    otherwise,
                    found,
                );
            }
            PatternKind::Literal(literal) => self.literal(literal, &pattern.ty).alone(),
            PatternKind::Unknown => self.zeros(&pattern.ty),
            _ => unreachable!("the pattern is all tests"),
        };
        let is_equal = self.equal(&words, &expected, &pattern.ty);
        self.code.guard(is_equal, otherwise);
    }

    fn finish_list(
        &mut self,
        items: &'p [Pattern],
        rest: Option<&'p Pattern>,
        list: Word,
        ty: &Type,
        otherwise: &Label,
        found: &mut Found,
    ) {
        let (code, element) = (self.code, self.layout(ty).element());
        let (length, count) = (self.length(list), items.len() as u64);
        let fits = if rest.is_some() {
            code.not(code.below(length, count))
        } else {
            code.equal(length, count)
        };
        code.guard(fits, otherwise);
        for (index, item) in (0..).zip(items) {
            let words = self.element(list, Word::Known(index), &element);
            let words = self.settled(words, &element);
            deeper(|| self.satisfy(self.demands(item, &words), otherwise, found));
        }
        if let Some(rest) = rest {
            let words = self.drop_front(list, Word::Known(count), &element).alone();
            deeper(|| self.satisfy(self.demands(rest, &words), otherwise, found));
        }
    }

    fn finish_bits(
        &mut self,
        segments: &[(&'p Segment, u32)],
        whole: Vector,
        otherwise: &Label,
        found: &mut Found,
    ) {
        for &(segment, low) in segments {
            let width = self.width(segment.width);
            let field = |this: &mut Self| this.field(whole, Word::Known(low.into()), width);
            let is = |this: &mut Self, literal| {
                let (field, literal) = (field(this), this.vector_literal(literal, width));
                this.equal(&[field], &[literal], &Type::bits(width))
            };
            match &segment.kind {
                SegmentKind::Bind(local) => found.bindings.push((*local, field(self).alone())),
                SegmentKind::Expected(literal) => {
                    found.is_good = self.code.and(is(self, literal), found.is_good)
                }
                SegmentKind::Literal(literal) if whole.width > NARROW => {
                    self.code.guard(is(self, literal), otherwise)
                }
                SegmentKind::Literal(_) | SegmentKind::Wildcard => {}
            }
        }
    }
}

fn bound(segments: &[Segment]) -> impl Iterator<Item = LocalId> {
    segments.iter().filter_map(|segment| match segment.kind {
        SegmentKind::Bind(local) => Some(local),
        _ => None,
    })
}
