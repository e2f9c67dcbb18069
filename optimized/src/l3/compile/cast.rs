//! Lowers casts (§A.9, Tables 1 to 7).

use lockstep_syntax::Stop;
use lockstep_syntax::l3::checked::Constructor;
use lockstep_syntax::l3::types::Type;
use rug::Integer;

use super::emit::Word;
use super::lowering::Lowering;
use super::number::{Form, Scalar};
use super::vector::{Vector, mask};
use crate::l3::layout::NARROW;
use crate::l3::runtime::exact::bounded;
use crate::l3::runtime::list::List;
use crate::l3::runtime::undefined;

/// The width of a word that holds a Boolean, a character or a constructor, seen as a bit-vector.
const CODE_BITS: u32 = 32;

fn bad_cast() -> Stop {
    undefined("this cast")
}

impl<'p> Lowering<'_, 'p> {
    pub fn cast(&mut self, word: Word, from: &Type, to: &Type) -> Word {
        let code = self.code;
        match (from, to) {
            _ if from == to => word,
            _ if from.is_string() => self.parse(word, to),
            _ if to.is_string() => self.print(word, from),
            (Type::Bool, Type::Char) => code.select(word, u64::from(b't'), u64::from(b'f')),
            (Type::Char, Type::Bool) => code.equal(word, u64::from(b't')),
            (Type::List(_), Type::Bits(width)) if let width @ ..=NARROW = self.width(*width) => {
                self.compute(&[word], move |heap, words| {
                    Ok(heap.limbs_of_bits(List(words[0])).next().unwrap_or(0) & mask(width))
                })
            }
            (Type::List(_), _) => {
                let is_number = matches!(to, Type::Nat | Type::Int);
                let value = self.compute(&[word], move |heap, words| {
                    let value = heap.value_of_bits(List(words[0]))?;
                    heap.number(&if is_number { bounded(value, &heap.limits)? } else { value })
                });
                self.cast(value, &Type::Nat, to)
            }
            (_, Type::Bool) => code.not_equal(word, 0),
            (Type::Nat | Type::Int, _) => self.cast_number(word, from, to),
            (Type::Bits(_), Type::Int) => self.signed_number(self.vector(word, from)),
            (Type::Bits(_), _) => self.cast_unsigned(self.vector(word, from), to),
            (_, Type::List(_)) => self.spell_bits(Scalar::plain(word), 1),
            _ => {
                if let (Type::Sum(_), Type::Bits(width)) = (from, to) {
                    let spare =
                        code.shift_right(word, u64::from(self.width(*width).min(CODE_BITS)));
                    self.fail_if(spare, bad_cast);
                }
                self.cast_unsigned(Vector { word, width: CODE_BITS }, to)
            }
        }
    }

    fn cast_number(&mut self, word: Word, from: &Type, to: &Type) -> Word {
        if *from == Type::Int && matches!(to, Type::Nat | Type::List(_)) {
            self.fail_if(self.is_negative(word), bad_cast);
        }
        match to {
            Type::Nat | Type::Int => word,
            Type::Bits(width) => match self.width(*width) {
                width @ ..=NARROW => self.code.and(self.low_bits(word), mask(width)),
                width => self.exact([Scalar::number(word)], Form::Number, move |[n], _| {
                    Ok(n.keep_bits(width))
                }),
            },
            Type::List(_) => self.spell_bits(Scalar::number(word), 1),
            _ => self.pick(Scalar::number(word), to),
        }
    }

    fn cast_unsigned(&mut self, vector: Vector, to: &Type) -> Word {
        match to {
            Type::Nat | Type::Int => self.unsigned_number(vector),
            Type::Bits(width) => self.resize(vector, self.width(*width)),
            Type::List(_) => self.spell_bits(vector.scalar(), vector.width as usize),
            _ => self.pick(vector.scalar(), to),
        }
    }

    fn constructors(&self, ty: &Type) -> &'p [Constructor] {
        let Type::Sum(id) = ty else { unreachable!("{ty:?} cannot be cast") };
        &self.compiler.program[*id].constructors
    }

    /// The character or constructor that has a number as its code.
    fn pick(&mut self, number: Scalar, to: &Type) -> Word {
        let count = if *to == Type::Char { 256 } else { self.constructors(to).len() as u64 };
        let position = self.position(number);
        self.fail_if(self.code.not(self.code.below(position, count)), bad_cast);
        position
    }

    /// The bit-string of a natural number, of at least this length.
    fn spell_bits(&mut self, Scalar { word, form }: Scalar, least: usize) -> Word {
        self.compute(&[word], move |heap, words| match form {
            Form::Plain => heap.bits_of_word(words[0], least),
            Form::Number => heap.bits_of_value(&heap.integer(words[0]), least),
        })
    }

    /// Table 2, but for the numerals, which `l3/format` writes.
    fn print(&mut self, word: Word, from: &Type) -> Word {
        match from {
            Type::Bool => {
                self.code.select(word, self.string_literal(b"true"), self.string_literal(b"false"))
            }
            Type::Char => self.list_of(&[word], &Type::string()),
            Type::List(_) => self.compute(&[word], |heap, words| {
                let digits: Vec<u8> =
                    heap.bytes(List(words[0]))?.iter().map(|bit| b'0' + bit).collect();
                heap.string(&digits)
            }),
            _ => {
                let constructors = self.constructors(from);
                self.compute(&[word], move |heap, words| {
                    heap.string(constructors[words[0] as usize].name.as_bytes())
                })
            }
        }
    }

    /// The casts from `string`.
    fn parse(&mut self, string: Word, to: &Type) -> Word {
        match to {
            Type::Bool => self.parse_word(string, |bytes| {
                [&b"false"[..], b"true"].iter().position(|name| *name == bytes)
            }),
            Type::Char => self.parse_word(string, |bytes| {
                if let [only] = bytes { Some((*only).into()) } else { None }
            }),
            Type::Nat => self.parse_number(string, 10, |n| *n >= 0),
            Type::Int => self.parse_number(string, 10, |_| true),
            Type::Bits(width) => {
                let width = self.width(*width);
                let fits = move |n: &Integer| if *n < 0 { n.signed_bits() } else { n.significant_bits() } <= width;
                let number = self.parse_number(string, 16, fits);
                self.cast_number(number, &Type::Int, to)
            }
            Type::List(_) => self.compute(&[string], |heap, words| {
                let bit = |digit: u8| digit.checked_sub(b'0').filter(|&bit| bit <= 1);
                let bits: Option<Vec<u8>> =
                    heap.bytes(List(words[0]))?.into_iter().map(bit).collect();
                heap.string(&bits.ok_or_else(bad_cast)?)
            }),
            _ => {
                let constructors = self.constructors(to);
                self.parse_word(string, move |bytes| {
                    constructors.iter().position(|one| one.name.as_bytes() == bytes)
                })
            }
        }
    }

    fn parse_word(&mut self, string: Word, read: impl Fn(&[u8]) -> Option<usize> + 'p) -> Word {
        self.compute(&[string], move |heap, words| {
            Ok(read(&heap.bytes(List(words[0]))?).ok_or_else(bad_cast)? as u64)
        })
    }

    fn parse_number(
        &mut self,
        string: Word,
        radix: u32,
        fits: impl Fn(&Integer) -> bool + 'p,
    ) -> Word {
        self.compute(&[string], move |heap, words| {
            let value = heap.numeral(List(words[0]), radix)?.filter(&fits).ok_or_else(bad_cast)?;
            heap.number(&value)
        })
    }
}
