//! One scalar input of a model, as inputs of the graph.

use rug::Integer;

use crate::circuit::blast::{Aig, Literal, Word};
use crate::hll::lower::hull;
use crate::hll::value::{Code, Values};
use crate::prove::Trace;

/// `X` reads later rows, so a row enters the graph that many steps early and is shifted along.
pub struct Feed {
    values: Values,
    /// The first rows, which are all read at step 0.
    start: Vec<Word>,
    /// The row that enters at each step.
    entering: Word,
    /// The value of the input now, one step ahead, and so on.
    pub window: Vec<Word>,
}

/// The value that stands in for a bit pattern outside the type, and for an input that nothing reads.
pub fn plain(values: &Values) -> Integer {
    let zero = Some(Code::Small(0)).filter(|zero| values.contains(zero));
    zero.or_else(|| values.first()).expect("an input has a value").to_integer()
}

impl Feed {
    /// `is_first` is true at step 0 alone.
    pub fn new(aig: &mut Aig, values: &Values, ahead: usize, is_first: Literal) -> Feed {
        let range = hull(values);
        let (low, high) = range.low().zip(range.high()).expect("only a bounded input is blasted");
        let mut free = || Word::between(low, high, |_| aig.input());
        let (start, entering): (Vec<Word>, _) = ((0..ahead).map(|_| free()).collect(), free());
        let mut patterns = vec![entering.clone()];
        for first in start.iter().rev() {
            let later = &patterns[patterns.len() - 1];
            let pattern = Word::between(low, high, |position| {
                let shifted = aig.delay(later.bit(position), false);
                aig.mux(is_first, first.bit(position), shifted)
            });
            patterns.push(pattern);
        }
        let otherwise = Word::constant(&plain(values));
        let window = patterns.iter().rev().map(|pattern| {
            let is_value = match values {
                Values::Sort(_) => {
                    let labels = values.iter().map(|label| Word::constant(&label.to_integer()));
                    let matches: Vec<_> = labels.map(|label| aig.equal(pattern, &label)).collect();
                    aig.any(matches)
                }
                _ => aig.within(pattern, low, high),
            };
            aig.choose(is_value, pattern, &otherwise)
        });
        Feed { values: values.clone(), start, entering, window: window.collect() }
    }

    /// Each word of inputs, with how many steps ahead it is read and whether that is at step 0 only.
    pub fn words(&self) -> impl Iterator<Item = (&Word, usize, bool)> {
        let start = self.start.iter().enumerate().map(|(ahead, word)| (word, ahead, true));
        start.chain([(&self.entering, self.start.len(), false)])
    }

    /// The word by which a row enters, and the frame in which it does.
    fn entry(&self, row: usize) -> (&Word, usize) {
        self.start.get(row).map_or_else(|| (&self.entering, row - self.start.len()), |it| (it, 0))
    }

    pub fn read(&self, trace: &Trace, row: usize) -> Integer {
        let (word, frame) = self.entry(row);
        let pattern = word.value(|input| trace.truth(frame, input));
        if self.values.contains(&Code::from(&pattern)) { pattern } else { plain(&self.values) }
    }

    pub fn write(&self, trace: &mut Trace, row: usize, value: &Integer) {
        let (word, frame) = self.entry(row);
        for (position, &input) in (0..).zip(word.bits()) {
            if input.gate() != 0 && value.get_bit(position) {
                trace.raise(frame, input);
            }
        }
    }
}
