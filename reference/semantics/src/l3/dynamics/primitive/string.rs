//! Characters and strings (§A.7).

use lockstep_syntax::l3::primitive::{CharacterClass, Primitive};
use rug::Integer;

use super::Site;
use crate::l3::dynamics::Interpreter;
use crate::l3::dynamics::value::Value;
use crate::{Derived, rules};

rules! { Dynamic:
    CLASS "l3/char-class" "§A.7": "" => "IsAlpha (c), IsDigit (c) and the others = whether c is in that ASCII class";
    PARSE "l3/string-parse" "§A.7": "s is a numeral for n in the base,  n ≥ 0" => "From…String (s) = Some (n)";
    PARSE_NONE "l3/string-parse-none" "§A.7": "s is not a numeral for a natural number in the base" => "From…String (s) = None";
    CASE "l3/string-case" "§A.7": "" => "ToLower (s) and ToUpper (s) = s with each ASCII letter in that case";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Binary = 2,
    Decimal = 10,
    Hexadecimal = 16,
}

impl Interpreter<'_> {
    pub(super) fn on_text(&mut self, site: &Site, operands: &[Value]) -> Derived<Value> {
        match (site.primitive, operands) {
            (Primitive::Is(class), [c]) => {
                CLASS.gives(Value::Bool(is_in_class(class, c.character())))
            }
            (Primitive::FromBinString, [text]) => self.parse(text, Base::Binary),
            (Primitive::FromDecString, [text]) => self.parse(text, Base::Decimal),
            (Primitive::FromHexString, [text]) => self.parse(text, Base::Hexadecimal),
            (Primitive::ToLower, [text]) => {
                CASE.gives(Value::string_of(&text.string().to_ascii_lowercase()))
            }
            (Primitive::ToUpper, [text]) => {
                CASE.gives(Value::string_of(&text.string().to_ascii_uppercase()))
            }
            _ => site.ill_typed(operands),
        }
    }

    fn parse(&mut self, text: &Value, base: Base) -> Derived<Value> {
        match read_numeral(&text.string(), base).filter(|number| *number >= 0) {
            Some(number) => {
                self.meter.check_bits(number.significant_bits())?;
                PARSE.gives(Value::option_of(Some(Value::Nat(number))))
            }
            None => PARSE_NONE.gives(Value::Option(None)),
        }
    }
}

pub fn is_in_class(class: CharacterClass, byte: u8) -> bool {
    match class {
        CharacterClass::Alpha => byte.is_ascii_alphabetic(),
        CharacterClass::AlphaNum => byte.is_ascii_alphanumeric(),
        CharacterClass::Digit => byte.is_ascii_digit(),
        CharacterClass::HexDigit => byte.is_ascii_hexdigit(),
        CharacterClass::Lower => byte.is_ascii_lowercase(),
        CharacterClass::Space => matches!(byte, b'\t'..=b'\r' | b' '),
        CharacterClass::Upper => byte.is_ascii_uppercase(),
    }
}

/// Reads a whole string as Standard ML does: white space, perhaps a sign, and digits.
pub fn read_numeral(text: &[u8], base: Base) -> Option<Integer> {
    let start = text.iter().position(|&byte| !is_in_class(CharacterClass::Space, byte))?;
    let (is_negative, digits) = match &text[start..] {
        [b'-' | b'~', digits @ ..] => (true, digits),
        [b'+', digits @ ..] | digits => (false, digits),
    };
    let digits = match digits {
        [b'0', b'x' | b'X', digits @ ..] if base == Base::Hexadecimal => digits,
        _ => digits,
    };
    if !digits.iter().all(|&byte| char::from(byte).is_digit(base as u32)) {
        return None;
    }
    let magnitude = Integer::from(Integer::parse_radix(digits, base as i32).ok()?);
    Some(if is_negative { -magnitude } else { magnitude })
}
