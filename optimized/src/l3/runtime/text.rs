//! Characters and strings (§A.7), and the reading of numerals (Tables 3 to 6).

use lockstep_syntax::l3::checked::{Predicate, Splitter};
use lockstep_syntax::l3::primitive::CharacterClass;
use lockstep_syntax::{Stop, deeper};
use rug::Integer;

use super::exact::bounded;
use super::heap::Heap;
use super::list::List;

/// The truth of a predicate at each character.
pub struct Characters([bool; 256]);

impl Characters {
    pub fn new(predicate: &Predicate) -> Self {
        Self(std::array::from_fn(|code| satisfies(code as u8, predicate)))
    }

    pub fn contains(&self, character: u64) -> bool {
        self.0[character as usize]
    }
}

fn satisfies(byte: u8, predicate: &Predicate) -> bool {
    let part = |part: &Predicate| deeper(|| satisfies(byte, part));
    match predicate {
        Predicate::Is(class) => is_in_class(byte, *class),
        Predicate::In(bytes) => bytes.contains(&byte),
        Predicate::Not(negated) => !part(negated),
        Predicate::And(parts) => parts.iter().all(part),
        Predicate::Or(parts) => parts.iter().any(part),
    }
}

pub fn is_in_class(byte: u8, class: CharacterClass) -> bool {
    match class {
        CharacterClass::Alpha => byte.is_ascii_alphabetic(),
        CharacterClass::AlphaNum => byte.is_ascii_alphanumeric(),
        CharacterClass::Digit => byte.is_ascii_digit(),
        CharacterClass::HexDigit => byte.is_ascii_hexdigit(),
        CharacterClass::Lower => byte.is_ascii_lowercase(),
        CharacterClass::Space => matches!(byte, 9..=13 | b' '),
        CharacterClass::Upper => byte.is_ascii_uppercase(),
    }
}

impl Heap {
    #[inline]
    pub fn string(&mut self, bytes: &[u8]) -> Result<List, Stop> {
        let start = self.claim(bytes.len())?;
        self.words.extend(bytes.iter().map(|&byte| u64::from(byte)));
        Ok(List::new(start, bytes.len()))
    }

    pub fn bytes(&mut self, string: List) -> Result<Vec<u8>, Stop> {
        self.burn(string.length())?;
        Ok(self.characters(string).iter().map(|&character| character as u8).collect())
    }

    /// `ToLower` or `ToUpper`.
    pub fn recase(&mut self, string: List, change: impl Fn(&u8) -> u8) -> Result<List, Stop> {
        let start = self.push_copy(string.start()..string.start() + string.length())?;
        for character in &mut self.words[start..] {
            *character = change(&(*character as u8)).into();
        }
        Ok(List::new(start, string.length()))
    }

    /// The value of a string that is wholly a numeral in this radix.
    pub fn numeral(&mut self, string: List, radix: u32) -> Result<Option<Integer>, Stop> {
        self.burn_arithmetic(string.length())?;
        let bytes = self.bytes(string)?;
        let space = bytes.iter().take_while(|&&byte| is_in_class(byte, CharacterClass::Space));
        let (negative, digits) = match &bytes[space.count()..] {
            [b'-' | b'~', rest @ ..] => (true, rest),
            [b'+', rest @ ..] | rest => (false, rest),
        };
        let digits = match digits {
            [b'0', b'x' | b'X', rest @ ..] if radix == 16 => rest,
            _ => digits,
        };
        if digits.is_empty() || !digits.iter().all(|&byte| char::from(byte).is_digit(radix)) {
            return Ok(None);
        }
        let value =
            Integer::from(Integer::parse_radix(digits, radix as i32).expect("digits parse"));
        bounded(if negative { -value } else { value }, &self.limits).map(Some)
    }

    /// `splitl` or `splitr`: where the string is cut.
    pub fn cut(
        &mut self,
        splitter: Splitter,
        of: &Characters,
        string: List,
    ) -> Result<usize, Stop> {
        let all = self.characters(string);
        let characters = all.iter();
        let satisfied = |character: &&u64| of.contains(**character);
        let from_left = splitter == Splitter::Left;
        let run = if from_left {
            characters.take_while(satisfied).count()
        } else {
            characters.rev().take_while(satisfied).count()
        };
        self.burn(run)?;
        Ok(if from_left { run } else { string.length() - run })
    }

    /// `fields` or `tokens`.
    pub fn pieces(
        &mut self,
        splitter: Splitter,
        at: &Characters,
        string: List,
    ) -> Result<List, Stop> {
        self.burn(string.length())?;
        let mut next = string.start();
        let piece = |characters: &[u64]| {
            let piece = List::new(next, characters.len());
            next += characters.len() + 1;
            (splitter == Splitter::Fields || !characters.is_empty()).then_some(piece.0)
        };
        let characters = self.characters(string);
        let pieces = characters.split(|&character| at.contains(character));
        let pieces: Vec<u64> = pieces.filter_map(piece).collect();
        Ok(List::new(self.push(&pieces)?, pieces.len()))
    }
}
