//! Integers as words of literals, and the operators whose size is linear in their width.

use rug::Integer;
use smallvec::SmallVec;

use super::aig::{Aig, Literal};

/// An integer in two's complement, lowest bit first. The last bit is the sign, and repeats for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word(SmallVec<Literal, 2>);

impl Word {
    pub fn from_fn(width: usize, bit: impl FnMut(usize) -> Literal) -> Word {
        let mut bits: SmallVec<_, _> = (0..width.max(1)).map(bit).collect();
        while matches!(bits[..], [.., below, sign] if below == sign) {
            bits.pop();
        }
        Word(bits)
    }

    pub fn constant(value: &Integer) -> Word {
        Word::between(value, value, |_| unreachable!("one value has no free bit"))
    }

    pub fn boolean(truth: Literal) -> Word {
        Word::from_fn(2, |position| if position == 0 { truth } else { Literal::FALSE })
    }

    /// A word that can hold each integer from `low` to `high`. The upper bits that those all share
    /// are constant, and `free` gives the others in order.
    pub fn between(low: &Integer, high: &Integer, mut free: impl FnMut(usize) -> Literal) -> Word {
        let width = low.signed_bits().max(high.signed_bits());
        let differing = Integer::from(low ^ high);
        let varying = if differing < 0 { width } else { differing.significant_bits() };
        Word::from_fn(width as usize, |position| match position < varying as usize {
            true => free(position),
            false => low.get_bit(position as u32).into(),
        })
    }

    /// The integer whose bits `truth` reads.
    pub fn value(&self, mut truth: impl FnMut(Literal) -> bool) -> Integer {
        let mut value = Integer::new();
        for (position, &bit) in (0..).zip(&self.0) {
            value.set_bit(position, truth(bit));
        }
        value.keep_signed_bits(self.width() as u32)
    }

    pub fn bits(&self) -> &[Literal] {
        &self.0
    }

    pub fn width(&self) -> usize {
        self.0.len()
    }

    pub fn bit(&self, position: usize) -> Literal {
        self.0[position.min(self.width() - 1)]
    }

    pub fn sign(&self) -> Literal {
        self.bit(usize::MAX)
    }

    /// The bits below the sign.
    pub(super) fn digits(&self) -> &[Literal] {
        &self.0[..self.width() - 1]
    }

    /// The low bits, read as signed or unsigned.
    pub(super) fn wrap(&self, bits: usize, signed: bool, width: usize) -> Word {
        let above = if signed && bits > 0 { self.bit(bits - 1) } else { Literal::FALSE };
        Word::from_fn(width, |position| if position < bits { self.bit(position) } else { above })
    }
}

/// An operator that takes a `width` is exact if its result fits that many bits, and is right modulo
/// `2^width` in any case.
impl Aig {
    pub fn bitwise(
        &mut self,
        a: &Word,
        b: &Word,
        mut gate: impl FnMut(&mut Aig, Literal, Literal) -> Literal,
    ) -> Word {
        Word::from_fn(a.width().max(b.width()), |at| gate(self, a.bit(at), b.bit(at)))
    }

    pub fn choose(&mut self, condition: Literal, then: &Word, otherwise: &Word) -> Word {
        self.bitwise(then, otherwise, |aig, then, otherwise| aig.mux(condition, then, otherwise))
    }

    pub fn equal(&mut self, a: &Word, b: &Word) -> Literal {
        let differences = self.bitwise(a, b, Aig::xor);
        !self.any(differences.0)
    }

    pub fn less(&mut self, a: &Word, b: &Word) -> Literal {
        let sign = a.width().max(b.width()) - 1;
        (0..=sign).fold(Literal::FALSE, |less, position| {
            let [a, b] = [a, b].map(|word| word.bit(position).negated_if(position == sign));
            self.majority(!a, b, less)
        })
    }

    /// Whether `low ≤ a ≤ high`.
    pub fn within(&mut self, a: &Word, low: &Integer, high: &Integer) -> Literal {
        let (below, above) =
            (self.less(a, &Word::constant(low)), self.less(&Word::constant(high), a));
        self.and(!below, !above)
    }

    fn majority(&mut self, a: Literal, b: Literal, c: Literal) -> Literal {
        let (both, either) = (self.and(a, b), self.or(a, b));
        self.mux(c, either, both)
    }

    /// `a + b`, or `a − b` where `minus` holds.
    pub(super) fn sum(&mut self, a: &Word, minus: Literal, b: &Word, width: usize) -> Word {
        let mut carry = minus;
        Word::from_fn(width.min(a.width().max(b.width()) + 1), |position| {
            let (a, b) = (a.bit(position), self.xor(b.bit(position), minus));
            let half = self.xor(a, b);
            let bit = self.xor(half, carry);
            carry = self.mux(half, carry, a);
            bit
        })
    }

    /// `−a` where `condition` holds, and else `a`.
    pub(super) fn negate_if(&mut self, condition: Literal, a: &Word) -> Word {
        self.sum(&Word::boolean(Literal::FALSE), condition, a, usize::MAX)
    }

    pub(super) fn magnitude(&mut self, a: &Word) -> Word {
        self.negate_if(a.sign(), a).wrap(a.width(), false, a.width() + 1)
    }

    /// A negative amount counts as 0.
    pub(super) fn shift_left(&mut self, a: &Word, amount: &Word, width: usize) -> Word {
        self.barrel(a.wrap(width, true, width), amount, |word, by| {
            Word::from_fn(width, |at| at.checked_sub(by).map_or(Literal::FALSE, |at| word.bit(at)))
        })
    }

    pub(super) fn shift_right(&mut self, a: &Word, amount: &Word) -> Word {
        self.barrel(a.clone(), amount, |word, by| {
            Word::from_fn(word.width(), |at| word.bit(at.saturating_add(by)))
        })
    }

    fn barrel(&mut self, a: Word, amount: &Word, shift: impl Fn(&Word, usize) -> Word) -> Word {
        (0..).zip(amount.digits()).fold(a, |word, (position, &digit)| {
            let applies = self.and(digit, !amount.sign());
            self.choose(applies, &shift(&word, 2usize.saturating_pow(position)), &word)
        })
    }

    /// The entry at an index that lies within the table.
    pub(super) fn lookup(&mut self, mut entries: Vec<Word>, index: &Word) -> Word {
        for &digit in index.digits() {
            let pairs = entries.chunks(2);
            entries = pairs.map(|it| self.choose(digit, &it[it.len() - 1], &it[0])).collect();
        }
        entries.swap_remove(0)
    }
}
