//! Writes out a string from its pieces, numerals among them (Table 2).

use lockstep_syntax::Stop;

use super::heap::Heap;
use super::list::{End, List};
use super::number;

/// A part of a string, which the next word of the arguments gives unless it is a literal.
#[derive(Clone, Copy)]
pub struct Piece<'p> {
    pub text: Text<'p>,
    pub padding: Option<Padding>,
}

#[derive(Clone, Copy)]
pub enum Text<'p> {
    Literal(&'p [u8]),
    String,
    /// A narrow bit-vector.
    Hexadecimal,
    /// A `nat` or an `int` in radix 10, or a wide bit-vector in radix 16.
    Number {
        radix: i32,
    },
}

#[derive(Clone, Copy)]
pub struct Padding {
    pub end: End,
    pub filler: u64,
    pub length: usize,
}

impl Heap {
    pub fn format(&mut self, pieces: &[Piece], words: &[u64]) -> Result<List, Stop> {
        match (pieces, words) {
            ([pieces @ .., Piece { text: Text::String, padding: None }], [words @ .., tail]) => {
                let front = self.write_pieces(pieces, words)?;
                if front.length() == 0 {
                    Ok(List(*tail))
                } else {
                    self.prepend(front, List(*tail), 1)
                }
            }
            _ => self.write_pieces(pieces, words),
        }
    }

    /// The string of these pieces, which ends at the top of the heap.
    fn write_pieces(&mut self, pieces: &[Piece], words: &[u64]) -> Result<List, Stop> {
        let (mut pieces, mut words, mut start) = (pieces, words.iter().copied(), self.top());
        if let [Piece { text: Text::String, padding: None }, rest @ ..] = pieces
            && let Some(first) = words.clone().next().map(List)
            && first.start() + first.length() == start
        {
            (pieces, start) = (rest, first.start());
            words.next();
        }
        let top = self.top();
        let mut digits = [0; u64::BITS as usize];
        let mut next = || words.next().expect("each piece that needs a word has one");
        for &Piece { text, padding } in pieces {
            let large;
            let bytes = match text {
                Text::Literal(bytes) => bytes,
                Text::Hexadecimal => spell::<16>(next(), &mut digits),
                Text::Number { radix } => match next() {
                    word if radix == 10
                        && let Some(n @ 0..) = number::small_value(word) =>
                    {
                        spell::<10>(n as u64, &mut digits)
                    }
                    word => {
                        large = self
                            .integer(word)
                            .to_string_radix(radix)
                            .to_ascii_uppercase()
                            .replace('-', "~");
                        self.burn_arithmetic(large.len())?;
                        large.as_bytes()
                    }
                },
                Text::String => {
                    let string = List(next());
                    let characters = string.start()..string.start() + string.length();
                    self.padded(start, string.length(), padding, |words| {
                        words.extend_from_within(characters)
                    })?;
                    continue;
                }
            };
            self.padded(start, bytes.len(), padding, |words| {
                words.extend(bytes.iter().map(|&byte| u64::from(byte)))
            })?;
        }
        self.burn(self.top() - top)?;
        Ok(List::new(start, self.top() - start))
    }

    /// Adds `length` characters, and their padding, to the string that begins at `start`.
    #[inline(always)]
    fn padded(
        &mut self,
        start: usize,
        length: usize,
        padding: Option<Padding>,
        write: impl FnOnce(&mut Vec<u64>),
    ) -> Result<(), Stop> {
        let end = self.top() + padding.map_or(length, |padding| padding.length.max(length));
        self.check_length(end - start)?;
        self.check_capacity(end)?;
        if let Some(Padding { end: End::Front, filler, .. }) = padding {
            self.words.resize(end - length, filler);
        }
        write(&mut self.words);
        if let Some(Padding { end: End::Back, filler, .. }) = padding {
            self.words.resize(end, filler);
        }
        Ok(())
    }
}

/// The digits of a word, without leading zeros.
#[inline]
fn spell<const RADIX: u64>(mut value: u64, digits: &mut [u8]) -> &[u8] {
    let mut first = digits.len();
    loop {
        first -= 1;
        digits[first] = b"0123456789ABCDEF"[(value % RADIX) as usize];
        value /= RADIX;
        if value == 0 {
            return &digits[first..];
        }
    }
}
