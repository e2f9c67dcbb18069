//! Products, quotients and powers. Their size is quadratic or worse, so each row is paid for.

use super::aig::{Aig, Literal};
use super::word::Word;
use super::{Blaster, Obstacle};
use crate::circuit::Binary;

impl Blaster<'_> {
    /// Modulo `2^width`.
    pub(super) fn product(&mut self, a: &Word, b: &Word, width: usize) -> Result<Word, Obstacle> {
        let rows = |word: &Word| word.bits().iter().filter(|&&bit| bit != Literal::FALSE).count();
        let (a, b) = if rows(a) < rows(b) { (b, a) } else { (a, b) };
        let width = width.min(a.width() + b.width());
        let mut total = Word::boolean(Literal::FALSE);
        for (shift, &digit) in b.bits().iter().enumerate().take(width) {
            if digit == Literal::FALSE {
                continue;
            }
            self.allowance.check(self.aig)?;
            let row = Word::from_fn(width.min(a.width() + shift), |position| {
                let bit = position.checked_sub(shift).map_or(Literal::FALSE, |at| a.bit(at));
                self.aig.and(digit, bit)
            });
            // The sign bit has a negative weight.
            total = self.aig.sum(&total, (shift == b.width() - 1).into(), &row, width);
        }
        Ok(total)
    }

    /// One of the three divisions, or the remainder. Each gives 0 for a divisor of 0.
    pub(super) fn division(&mut self, op: Binary, a: &Word, b: &Word) -> Result<Word, Obstacle> {
        let (dividend, divisor) = (self.aig.magnitude(a), self.aig.magnitude(b));
        let mut quotient = vec![Literal::FALSE; dividend.width()];
        let mut rest = Word::boolean(Literal::FALSE);
        for (position, &digit) in dividend.digits().iter().enumerate().rev() {
            self.allowance.check(self.aig)?;
            let brought_down = |at: usize| at.checked_sub(1).map_or(digit, |at| rest.bit(at));
            let trial = Word::from_fn(rest.width() + 1, brought_down);
            let less = self.aig.sum(&trial, Literal::TRUE, &divisor, usize::MAX);
            quotient[position] = !less.sign();
            // What is left is a natural below the divisor, and no longer than it was.
            let digits = divisor.digits().len().min(trial.digits().len());
            rest = self.aig.choose(less.sign(), &trial, &less).wrap(digits, false, digits + 1);
        }
        let aig: &mut Aig = self.aig;
        let is_negative = aig.xor(a.sign(), b.sign());
        let result = if op == Binary::Rem {
            aig.negate_if(a.sign(), &rest)
        } else {
            let rounds_outwards = match op {
                Binary::DivFloor => is_negative,
                Binary::DivCeil => !is_negative,
                _ => Literal::FALSE,
            };
            let is_inexact = aig.any(rest.bits().iter().copied());
            let more = Word::boolean(aig.and(rounds_outwards, is_inexact));
            let quotient = Word::from_fn(quotient.len(), |position| quotient[position]);
            let rounded = aig.sum(&quotient, Literal::FALSE, &more, usize::MAX);
            aig.negate_if(is_negative, &rounded)
        };
        let is_defined = aig.any(b.bits().iter().copied());
        Ok(aig.choose(is_defined, &result, &Word::boolean(Literal::FALSE)))
    }

    /// Modulo `2^width`, by repeated squaring.
    pub(super) fn power(&mut self, base: &Word, n: &Word, width: usize) -> Result<Word, Obstacle> {
        let one = Word::boolean(Literal::TRUE);
        let (mut result, mut square) = (one.clone(), base.clone());
        // The sign bit counts only where it is the lowest, for the parity of -1.
        for position in 0..n.digits().len().max(1) {
            if position > 0 {
                square = self.product(&square, &square, width)?;
            }
            let factor = self.aig.choose(n.bit(position), &square, &one);
            result = self.product(&result, &factor, width)?;
        }
        // For a base of 1 or -1 only the exponent's parity matters. Any other reciprocal is 0.
        let magnitude = self.aig.magnitude(base);
        let is_unit = self.aig.equal(&magnitude, &one);
        let vanishes = self.aig.and(n.sign(), !is_unit);
        Ok(self.aig.choose(vanishes, &Word::boolean(Literal::FALSE), &result))
    }
}
