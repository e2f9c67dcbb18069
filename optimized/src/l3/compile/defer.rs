//! `l3/defer`: a short string is only a record of its template and its operands, until something
//! asks for its characters. Most lines of a model's log are dropped unread.

use std::rc::Rc;

use lockstep_syntax::Limit;
use lockstep_syntax::l3::checked::Expr;

use super::control::Label;
use super::emit::{Word, Words};
use super::lowering::Lowering;
use super::{Pass, Tier};
use crate::l3::layout::{Layout, Slot};
use crate::l3::runtime::format::{Piece, Template, Text};
use crate::l3::runtime::list::{DEFERRED, List};
use crate::l3::runtime::number::LARGE;

/// A string that may be longer than this is written out at once. In cold code, where it matters
/// little, the bound is one that generated programs have strings on both sides of.
const HOT_LENGTH: u64 = 255;
const COLD_LENGTH: u64 = 40;

/// The most characters in a piece, apart from those of an operand that is a string.
fn own_length(Piece { text, padding }: &Piece) -> u64 {
    let length = match text {
        Text::Literal(bytes) => bytes.len(),
        Text::String => 0,
        Text::Hexadecimal => "FFFFFFFFFFFFFFFF".len(),
        Text::Number { .. } => "~4611686018427387904".len(),
    };
    (padding.map_or(0, |padding| padding.length).max(length) as u64).min(HOT_LENGTH + 1)
}

impl<'p> Lowering<'_, 'p> {
    /// A deferred string, unless it is empty or may be long.
    pub fn defer(&mut self, template: Rc<Template>, operands: &[Word], otherwise: &Label) -> Word {
        self.count(Pass::Defer);
        let code = self.code;
        let mut bound = Word::Known(template.pieces.iter().map(own_length).sum());
        for (slot, &operand) in template.record.slots[1..].iter().zip(operands) {
            match slot {
                Slot::List(_) => bound = code.add(self.length(operand), bound),
                Slot::Number => code.guard(code.equal(code.and(operand, LARGE), 0), otherwise),
                _ => {}
            }
        }
        let longest = if self.tier == Tier::Hot { HOT_LENGTH } else { COLD_LENGTH };
        let longest = longest.min(self.heap.limits.get(Limit::Scalars));
        code.guard(code.below(code.subtract(bound, 1), longest), otherwise);
        let record = [&[Word::Known(self.heap.templates.len() as u64)], operands].concat();
        self.heap.templates.push(template);
        let start = self.bump(&record, otherwise);
        // One more, so that the bound also limits how deep records nest.
        self.list_at(code.or(start, DEFERRED), code.add(bound, 1))
    }

    /// A value, with those of its own words that are deferred strings written out (`l3/defer`).
    pub fn settled(&mut self, mut words: Words, layout: &Layout) -> Words {
        for &at in layout.references.iter().filter(|&&at| layout.slots[at].is_string()) {
            let string = words[at];
            words[at] = self.unless(self.code.and(string, DEFERRED), &[string], |this| {
                this.compute(&[string], |heap, words| heap.settle(List(words[0]))).alone()
            })[0];
        }
        words
    }

    /// The value of an expression that is about to be taken apart.
    pub fn inspected(&mut self, expr: &'p Expr) -> Words {
        let words = self.expr(expr);
        self.settled(words, &self.layout(&expr.ty))
    }
}
