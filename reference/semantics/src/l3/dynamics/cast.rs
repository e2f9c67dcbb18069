//! Casts (§A.9): a rule for each row of Tables 1 to 7, and for the characters, which have no table.

use lockstep_syntax::Span;
use lockstep_syntax::l3::checked::Expr;
use lockstep_syntax::l3::types::{SumId, Type};
use rug::Integer;

use super::Interpreter;
use super::bits::{Bits, digits_of, number_of};
use super::primitive::{Base, read_numeral};
use super::value::Value;
use crate::{Derived, Rule, notes, rules};

rules! { Dynamic:
    BOOL_TO_BOOL "l3/cast-bool-to-bool" "Table 1": "" => "[b] = b";
    STRING_TO_BOOL "l3/cast-string-to-bool" "Table 1": "s is the name of b" => "[s] = b";
    NAT_TO_BOOL "l3/cast-nat-to-bool" "Table 1": "" => "[n] = (n ≠ 0)";
    INT_TO_BOOL "l3/cast-int-to-bool" "Table 1": "" => "[i] = (i ≠ 0)";
    BIT_STRING_TO_BOOL "l3/cast-bit-string-to-bool" "Table 1": "" => "[l] = (value(l) ≠ 0)";
    BITS_TO_BOOL "l3/cast-bits-to-bool" "Table 1": "" => "[w] = (w ≠ 0)";
    ENUM_TO_BOOL "l3/cast-enum-to-bool" "Table 1": "" => "[C] = (position(C) ≠ 0)";

    BOOL_TO_STRING "l3/cast-bool-to-string" "Table 2": "" => "[b] = the name of b";
    STRING_TO_STRING "l3/cast-string-to-string" "Table 2": "" => "[s] = s";
    NAT_TO_STRING "l3/cast-nat-to-string" "Table 2": "" => "[n] = n in decimal";
    INT_TO_STRING "l3/cast-int-to-string" "Table 2": "" => "[i] = i in decimal, with ~ as its minus sign";
    BIT_STRING_TO_STRING "l3/cast-bit-string-to-string" "Table 2": "" => "[l] = a 0 or a 1 for each bit of l";
    BITS_TO_STRING "l3/cast-bits-to-string" "Table 2": "" => "[w] = unsigned(w) in hexadecimal";
    ENUM_TO_STRING "l3/cast-enum-to-string" "Table 2": "" => "[C] = the name of C";

    BOOL_TO_NAT "l3/cast-bool-to-nat" "Table 3": "" => "[false] = 0, [true] = 1";
    STRING_TO_NAT "l3/cast-string-to-nat" "Table 3": "s is n in decimal,  n ≥ 0" => "[s] = n";
    NAT_TO_NAT "l3/cast-nat-to-nat" "Table 3": "" => "[n] = n";
    INT_TO_NAT "l3/cast-int-to-nat" "Table 3": "i ≥ 0" => "[i] = i";
    BIT_STRING_TO_NAT "l3/cast-bit-string-to-nat" "Table 3": "" => "[l] = value(l)";
    BITS_TO_NAT "l3/cast-bits-to-nat" "Table 3": "" => "[w] = unsigned(w)";
    ENUM_TO_NAT "l3/cast-enum-to-nat" "Table 3": "" => "[C] = position(C), from 0";

    BOOL_TO_INT "l3/cast-bool-to-int" "Table 4": "" => "[false] = 0, [true] = 1";
    STRING_TO_INT "l3/cast-string-to-int" "Table 4": "s is i in decimal" => "[s] = i";
    NAT_TO_INT "l3/cast-nat-to-int" "Table 4": "" => "[n] = n";
    INT_TO_INT "l3/cast-int-to-int" "Table 4": "" => "[i] = i";
    BIT_STRING_TO_INT "l3/cast-bit-string-to-int" "Table 4": "" => "[l] = value(l)";
    BITS_TO_INT "l3/cast-bits-to-int" "Table 4": "" => "[w] = signed(w)";
    ENUM_TO_INT "l3/cast-enum-to-int" "Table 4": "" => "[C] = position(C)";

    BOOL_TO_BIT_STRING "l3/cast-bool-to-bit-string" "Table 5": "" => "[b] = the list of b alone";
    STRING_TO_BIT_STRING "l3/cast-string-to-bit-string" "Table 5": "s has a 0 or a 1 for each bit of l" => "[s] = l";
    NAT_TO_BIT_STRING "l3/cast-nat-to-bit-string" "Table 5": "" => "[n] = the binary digits of n";
    INT_TO_BIT_STRING "l3/cast-int-to-bit-string" "Table 5": "i ≥ 0" => "[i] = the binary digits of i";
    BIT_STRING_TO_BIT_STRING "l3/cast-bit-string-to-bit-string" "Table 5": "" => "[l] = l";
    BITS_TO_BIT_STRING "l3/cast-bits-to-bit-string" "Table 5": "" => "[w] = all the bits of w";
    ENUM_TO_BIT_STRING "l3/cast-enum-to-bit-string" "Table 5": "" => "[C] = the binary digits of position(C)";

    BOOL_TO_BITS "l3/cast-bool-to-bits" "Table 6": "" => "[false]`n = 0, [true]`n = 1";
    STRING_TO_BITS "l3/cast-string-to-bits" "Table 6": "s is i in hexadecimal,  −2^(n−1) ≤ i < 2^n" => "[s]`n = i mod 2^n";
    NAT_TO_BITS "l3/cast-nat-to-bits" "Table 6": "" => "[m]`n = m mod 2^n";
    INT_TO_BITS "l3/cast-int-to-bits" "Table 6": "" => "[i]`n = i mod 2^n";
    BIT_STRING_TO_BITS "l3/cast-bit-string-to-bits" "Table 6": "" => "[l]`n = value(l) mod 2^n";
    BITS_TO_BITS "l3/cast-bits-to-bits" "Table 6": "" => "[w]`n = unsigned(w) mod 2^n";
    ENUM_TO_BITS "l3/cast-enum-to-bits" "Table 6": "position(C) < 2^n" => "[C]`n = position(C)";

    STRING_TO_ENUM "l3/cast-string-to-enum" "Table 7": "s is the name of C" => "[s] = C";
    NAT_TO_ENUM "l3/cast-nat-to-enum" "Table 7": "position(C) = n" => "[n] = C";
    INT_TO_ENUM "l3/cast-int-to-enum" "Table 7": "position(C) = i" => "[i] = C";
    BIT_STRING_TO_ENUM "l3/cast-bit-string-to-enum" "Table 7": "position(C) = value(l)" => "[l] = C";
    BITS_TO_ENUM "l3/cast-bits-to-enum" "Table 7": "position(C) = unsigned(w)" => "[w] = C";
    ENUM_TO_SAME_ENUM "l3/cast-enum-to-same-enum" "Table 7": "" => "[C] = C";
    ENUM_TO_OTHER_ENUM "l3/cast-enum-to-other-enum" "Table 7": "position(C) = position(D)" => "[D] = C";

    CHAR_TO_BOOL "l3/cast-char-to-bool" "§A.9": "" => "[c] = (c is the letter t)";
    CHAR_TO_STRING "l3/cast-char-to-string" "§A.9": "" => "[c] = the string of c alone";
    CHAR_TO_NUMBER "l3/cast-char-to-number" "§A.9": "the target is numeric or an enumeration" => "[c] = [code(c)]";
    BOOL_TO_CHAR "l3/cast-bool-to-char" "§A.9": "" => "[b] = the first letter of the name of b";
    STRING_TO_CHAR "l3/cast-string-to-char" "§A.9": "s is the string of c alone" => "[s] = c";
    NUMBER_TO_CHAR "l3/cast-number-to-char" "§A.9": "x is numeric, a constructor or a character,  [x] :: nat = code(c)" => "[x] = c";
}

notes! { Erratum:
    ENUM_TO_BITS_EXAMPLE "l3/erratum-enumeration-to-bits" "Table 6":
        "a constructor that is cast to bits(n) gives a bit-vector, not a bit-string";
    BIT_STRING_TO_ENUM_EXAMPLE "l3/erratum-bit-string-to-enumeration" "Table 7":
        "the example that casts a bit-string is annotated with the enumeration, not with a width";
}

/// A value of a type that can be cast: the first column of each table.
enum Source<'v> {
    Bool(bool),
    String(Vec<u8>),
    Nat(&'v Integer),
    Int(&'v Integer),
    BitString(Vec<bool>),
    Bits(&'v Bits),
    Enum(SumId, usize),
    Char(u8),
}

/// The rule of a row, and its result unless that is undefined.
struct Row<T>(&'static Rule, Option<T>);

impl<T> Row<T> {
    fn total(rule: &'static Rule, result: impl Into<T>) -> Self {
        Row(rule, Some(result.into()))
    }

    fn map(self, into_value: impl FnOnce(T) -> Value) -> Row<Value> {
        Row(self.0, self.1.map(into_value))
    }
}

impl Interpreter<'_> {
    pub(super) fn cast(&mut self, expr: &Expr, operand: &Expr) -> Derived<Value> {
        let value = self.evaluate(operand)?;
        self.convert(&value, &operand.ty, &expr.ty, expr.span)
    }

    fn convert(&mut self, value: &Value, from: &Type, to: &Type, span: Span) -> Derived<Value> {
        self.meter.traverse(value)?;
        let source = Source::of(value, from);
        let Row(rule, result) = match to {
            Type::Bool => cast_to_bool(source).map(Value::Bool),
            Type::Char => cast_to_char(source).map(Value::Char),
            Type::Nat => cast_to_nat(source).map(Value::Nat),
            Type::Int => cast_to_int(source).map(Value::Int),
            Type::Bits(width) => {
                let width = width.under(&self.frame.widths);
                self.cast_to_bits(source, width, span).map(|number| Value::bits_of(width, number))
            }
            Type::Sum(sum) => {
                self.cast_to_enum(source, *sum, span).map(|at| Value::Construct(*sum, at, None))
            }
            _ if to.is_string() => self.cast_to_text(source).map(|bytes| Value::string_of(&bytes)),
            _ => cast_to_bit_string(source).map(Value::bit_string_of),
        };
        let Some(result) = result else {
            let (from, to) = (from.under(&self.frame.widths), to.under(&self.frame.widths));
            let (value, to) =
                (value.show(&from, self.program), self.program.show(&to, &[]).to_string());
            return Err(self.undefined(
                rule.some_premise(),
                span,
                format!("the cast of {value} to {to} is undefined"),
            ));
        };
        self.meter.traverse(&result)?;
        rule.gives(result)
    }

    fn cast_to_text(&self, source: Source) -> Row<Vec<u8>> {
        match source {
            Source::Bool(truth) => Row::total(&BOOL_TO_STRING, truth.to_string()),
            Source::String(text) => Row::total(&STRING_TO_STRING, text),
            Source::Nat(number) => Row::total(&NAT_TO_STRING, number.to_string()),
            Source::Int(number) => Row::total(&INT_TO_STRING, number.to_string().replace('-', "~")),
            Source::BitString(digits) => {
                let text = digits.into_iter().map(|digit| b'0' + u8::from(digit));
                Row(&BIT_STRING_TO_STRING, Some(text.collect()))
            }
            Source::Bits(bits) => Row::total(&BITS_TO_STRING, format!("{:X}", bits.unsigned())),
            Source::Enum(sum, at) => {
                Row::total(&ENUM_TO_STRING, &*self.program[sum].constructors[at].name)
            }
            Source::Char(byte) => Row::total(&CHAR_TO_STRING, [byte]),
        }
    }

    /// The result is still to be taken modulo 2^width.
    fn cast_to_bits(&mut self, source: Source, width: u32, span: Span) -> Row<Integer> {
        let fits = |number: &Integer| match *number < 0 {
            true => number.signed_bits() <= width,
            false => number.significant_bits() <= width,
        };
        match source {
            Source::Bool(truth) => Row::total(&BOOL_TO_BITS, truth),
            Source::String(text) => {
                Row(&STRING_TO_BITS, read_numeral(&text, Base::Hexadecimal).filter(fits))
            }
            Source::Nat(number) => Row::total(&NAT_TO_BITS, number),
            Source::Int(number) => Row::total(&INT_TO_BITS, number),
            Source::BitString(digits) => Row::total(&BIT_STRING_TO_BITS, number_of(&digits)),
            Source::Bits(bits) => Row::total(&BITS_TO_BITS, bits.unsigned()),
            Source::Enum(_, at) => {
                self.log.apply(&ENUM_TO_BITS_EXAMPLE, span);
                Row(&ENUM_TO_BITS, Some(at.into()).filter(fits))
            }
            Source::Char(byte) => Row::total(&CHAR_TO_NUMBER, byte),
        }
    }

    fn cast_to_enum(&mut self, source: Source, sum: SumId, span: Span) -> Row<usize> {
        let constructors = &self.program[sum].constructors;
        let select = |position: &Integer| position.to_usize().filter(|&at| at < constructors.len());
        match source {
            Source::Bool(_) => unreachable!("Table 7 makes a cast from bool a type error"),
            Source::String(text) => Row(
                &STRING_TO_ENUM,
                constructors.iter().position(|named| named.name.as_bytes() == text),
            ),
            Source::Nat(number) => Row(&NAT_TO_ENUM, select(number)),
            Source::Int(number) => Row(&INT_TO_ENUM, select(number)),
            Source::BitString(digits) => {
                self.log.apply(&BIT_STRING_TO_ENUM_EXAMPLE, span);
                Row(&BIT_STRING_TO_ENUM, select(&number_of(&digits)))
            }
            Source::Bits(bits) => Row(&BITS_TO_ENUM, select(bits.unsigned())),
            Source::Enum(own, at) if own == sum => Row::total(&ENUM_TO_SAME_ENUM, at),
            Source::Enum(_, at) => Row(&ENUM_TO_OTHER_ENUM, select(&at.into())),
            Source::Char(byte) => Row(&CHAR_TO_NUMBER, select(&byte.into())),
        }
    }
}

impl<'v> Source<'v> {
    fn of(value: &'v Value, ty: &Type) -> Self {
        match value {
            Value::Bool(truth) => Source::Bool(*truth),
            Value::Char(byte) => Source::Char(*byte),
            Value::Nat(number) => Source::Nat(number),
            Value::Int(number) => Source::Int(number),
            Value::Bits(bits) => Source::Bits(bits),
            Value::Construct(sum, at, None) => Source::Enum(*sum, *at),
            _ if ty.is_string() => Source::String(value.string()),
            _ => Source::BitString(value.bit_string()),
        }
    }
}

fn cast_to_bool(source: Source) -> Row<bool> {
    match source {
        Source::Bool(truth) => Row::total(&BOOL_TO_BOOL, truth),
        Source::String(text) => Row(
            &STRING_TO_BOOL,
            [false, true].into_iter().find(|truth| truth.to_string().as_bytes() == text),
        ),
        Source::Nat(number) => Row::total(&NAT_TO_BOOL, *number != 0),
        Source::Int(number) => Row::total(&INT_TO_BOOL, *number != 0),
        Source::BitString(digits) => Row::total(&BIT_STRING_TO_BOOL, digits.contains(&true)),
        Source::Bits(bits) => Row::total(&BITS_TO_BOOL, *bits.unsigned() != 0),
        Source::Enum(_, at) => Row::total(&ENUM_TO_BOOL, at != 0),
        Source::Char(byte) => Row::total(&CHAR_TO_BOOL, byte == b't'),
    }
}

fn cast_to_nat(source: Source) -> Row<Integer> {
    let is_natural = |number: &Integer| *number >= 0;
    match source {
        Source::Bool(truth) => Row::total(&BOOL_TO_NAT, truth),
        Source::String(text) => {
            Row(&STRING_TO_NAT, read_numeral(&text, Base::Decimal).filter(is_natural))
        }
        Source::Nat(number) => Row::total(&NAT_TO_NAT, number),
        Source::Int(number) => Row(&INT_TO_NAT, Some(number.clone()).filter(is_natural)),
        Source::BitString(digits) => Row::total(&BIT_STRING_TO_NAT, number_of(&digits)),
        Source::Bits(bits) => Row::total(&BITS_TO_NAT, bits.unsigned()),
        Source::Enum(_, at) => Row::total(&ENUM_TO_NAT, at),
        Source::Char(byte) => Row::total(&CHAR_TO_NUMBER, byte),
    }
}

fn cast_to_int(source: Source) -> Row<Integer> {
    match source {
        Source::Bool(truth) => Row::total(&BOOL_TO_INT, truth),
        Source::String(text) => Row(&STRING_TO_INT, read_numeral(&text, Base::Decimal)),
        Source::Nat(number) => Row::total(&NAT_TO_INT, number),
        Source::Int(number) => Row::total(&INT_TO_INT, number),
        Source::BitString(digits) => Row::total(&BIT_STRING_TO_INT, number_of(&digits)),
        Source::Bits(bits) => Row::total(&BITS_TO_INT, bits.signed()),
        Source::Enum(_, at) => Row::total(&ENUM_TO_INT, at),
        Source::Char(byte) => Row::total(&CHAR_TO_NUMBER, byte),
    }
}

fn cast_to_bit_string(source: Source) -> Row<Vec<bool>> {
    match source {
        Source::Bool(truth) => Row::total(&BOOL_TO_BIT_STRING, [truth]),
        Source::String(text) => {
            let digit = |byte: &u8| matches!(byte, b'0' | b'1').then_some(*byte == b'1');
            Row(&STRING_TO_BIT_STRING, text.iter().map(digit).collect())
        }
        Source::Nat(number) => Row::total(&NAT_TO_BIT_STRING, digits_of(number)),
        Source::Int(number) => Row(&INT_TO_BIT_STRING, (*number >= 0).then(|| digits_of(number))),
        Source::BitString(digits) => Row::total(&BIT_STRING_TO_BIT_STRING, digits),
        Source::Bits(bits) => Row(&BITS_TO_BIT_STRING, Some(bits.digits().collect())),
        Source::Enum(_, at) => Row::total(&ENUM_TO_BIT_STRING, digits_of(&at.into())),
        Source::Char(byte) => Row::total(&CHAR_TO_NUMBER, digits_of(&byte.into())),
    }
}

fn cast_to_char(source: Source) -> Row<u8> {
    match source {
        Source::Bool(truth) => Row::total(&BOOL_TO_CHAR, if truth { b't' } else { b'f' }),
        Source::String(text) => Row(&STRING_TO_CHAR, (text.len() == 1).then(|| text[0])),
        number => Row(&NUMBER_TO_CHAR, cast_to_nat(number).1.and_then(|code| code.to_u8())),
    }
}
