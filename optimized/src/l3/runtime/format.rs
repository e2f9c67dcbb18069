//! Makes a string from its pieces, numerals among them (Table 2), at once or when a deferred one
//! (`l3/defer`) is read.

use std::borrow::Cow;
use std::iter::repeat_n;

use lockstep_syntax::Stop;

use super::heap::Heap;
use super::list::{End, List};
use crate::l3::layout::Layout;

/// A part of a string, which the next operand gives unless it is a literal.
pub struct Piece {
    pub text: Text,
    pub padding: Option<Padding>,
}

pub enum Text {
    Literal(Box<[u8]>),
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

/// The strings that one place in the program makes.
pub struct Template {
    pub pieces: Vec<Piece>,
    /// The words of a deferred string: the template's index in the heap, and then the operands.
    pub record: Layout,
}

impl Heap {
    /// A deferred string, written out.
    pub fn settle(&mut self, string: List) -> Result<List, Stop> {
        if let Some(&settled) = self.settled.get(&string.start()) {
            return Ok(settled);
        }
        let characters = self.characters(string).into_owned();
        let settled = List::new(self.push(&characters)?, characters.len());
        self.settled.insert(string.start(), settled);
        Ok(settled)
    }

    pub fn characters(&self, string: List) -> Cow<'_, [u64]> {
        if !string.is_deferred() {
            return self.words[string.start()..][..string.length()].into();
        }
        let template = &self.templates[self.words[string.start()] as usize];
        let mut operands = self.words[string.start() + 1..].iter().copied();
        let mut characters = Vec::with_capacity(string.length());
        template.pieces.iter().for_each(|piece| self.spell(piece, &mut operands, &mut characters));
        characters.into()
    }

    /// Writes a string out. One at either end of it may grow where it is (`l3/list-slice`).
    pub fn format(&mut self, pieces: &[Piece], operands: &[u64]) -> Result<List, Stop> {
        let bare = |piece: Option<&Piece>, operand: Option<&u64>| match (piece?, List(*operand?)) {
            (Piece { text: Text::String, padding: None }, string) if !string.is_deferred() => {
                Some(string)
            }
            _ => None,
        };
        let first = bare(pieces.first(), operands.first());
        let first = first.filter(|first| first.start() + first.length() == self.top());
        let last = bare(pieces.last(), operands.last());
        let (skipped, end) =
            (usize::from(first.is_some()), pieces.len() - usize::from(last.is_some()));
        let start = first.map_or(self.top(), List::start);
        let (mut operands, mut characters) = (operands[skipped..].iter().copied(), Vec::new());
        for piece in &pieces[skipped..end] {
            let least = piece.padding.map_or(0, |padding| padding.length);
            self.check_length(least)?;
            self.check_capacity(least)?;
            characters.clear();
            self.spell(piece, &mut operands, &mut characters);
            if let Text::Number { .. } = piece.text {
                self.burn_arithmetic(characters.len())?;
            }
            self.push(&characters)?;
            self.check_length(self.top() - start)?;
        }
        let front = List::new(start, self.top() - start);
        match last {
            Some(last) if front.length() == 0 => Ok(last),
            Some(last) => self.prepend(front, last, 1),
            None => Ok(front),
        }
    }

    /// Appends the characters of a piece, which takes an operand unless it is a literal.
    fn spell(&self, piece: &Piece, operands: &mut impl Iterator<Item = u64>, out: &mut Vec<u64>) {
        let start = out.len();
        let mut operand = || operands.next().expect("each piece that needs an operand has one");
        let mut write = |bytes: &[u8]| out.extend(bytes.iter().map(|&byte| u64::from(byte)));
        match &piece.text {
            Text::Literal(bytes) => write(bytes),
            Text::Hexadecimal => write(format!("{:X}", operand()).as_bytes()),
            Text::Number { radix } => {
                let digits = self.integer(operand()).to_string_radix(*radix);
                write(digits.to_ascii_uppercase().replace('-', "~").as_bytes());
            }
            Text::String => out.extend_from_slice(&self.characters(List(operand()))),
        }
        if let Some(Padding { end, filler, length }) = piece.padding {
            let missing = length.saturating_sub(out.len() - start);
            let at = if let End::Front = end { start } else { out.len() };
            out.splice(at..at, repeat_n(filler, missing));
        }
    }
}
