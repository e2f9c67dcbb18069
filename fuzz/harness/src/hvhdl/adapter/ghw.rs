//! Reads GHW, GHDL's own format of waveforms. Its VCD has no enumerations and no arrays but vectors.
//!
//! A file has tables of strings and of types, the hierarchy, and then the values over time. Only the
//! types of H-VHDL are read.

use std::collections::BTreeMap;
use std::rc::Rc;

use lockstep_syntax::deeper;

use super::wave::{Cell, Slot, Waveform};

/// The tags of the table of types, and of ranges.
mod tag {
    pub const TWO_VALUES: u8 = 22;
    pub const ENUMERATION: u8 = 23;
    pub const INTEGER: u8 = 25;
    pub const LONG_INTEGER: u8 = 26;
    pub const ARRAY: u8 = 31;
    pub const SCALAR_SUBTYPE: u8 = 34;
    pub const ARRAY_SUBTYPE: u8 = 35;
    pub const UNBOUNDED_SUBTYPE: u8 = 37;
    /// Added to the tag of a range.
    pub const DOWNTO: u8 = 0x80;
}

/// The tags of the hierarchy.
mod item {
    pub const END: u8 = 0;
    pub const BLOCK: u8 = 3;
    pub const IF_GENERATE: u8 = 4;
    pub const FOR_GENERATE: u8 = 5;
    pub const INSTANCE: u8 = 6;
    pub const PACKAGE: u8 = 7;
    pub const PROCESS: u8 = 13;
    pub const END_OF_SCOPE: u8 = 15;
    pub const SIGNAL: u8 = 16;
    pub const LAST_PORT: u8 = 21;
}

enum Type {
    Enumeration(Vec<Rc<str>>),
    Integer,
    Array { element: Rc<Type>, range: Option<Range> },
}

#[derive(Clone, Copy)]
struct Range {
    left: i64,
    right: i64,
    descends: bool,
}

#[derive(Default)]
struct Reader<'b> {
    rest: &'b [u8],
    is_big_endian: bool,
    strings: Vec<Rc<str>>,
    types: Vec<Rc<Type>>,
    /// The type of each scalar signal, by its number.
    scalars: BTreeMap<Slot, Rc<Type>>,
    waveform: Waveform,
}

pub fn read(bytes: &[u8]) -> Result<Waveform, String> {
    let mut reader = Reader { rest: bytes, ..Reader::default() };
    match reader.file() {
        Some(()) => Ok(reader.waveform),
        None => Err(format!("it is not GHW from byte {} on", bytes.len() - reader.rest.len())),
    }
}

impl<'b> Reader<'b> {
    fn file(&mut self) -> Option<()> {
        self.expect(b"GHDLwave\n\x10\0")?;
        let [0 | 1, order, _, _, 0] = *self.take(5)? else { return None };
        self.is_big_endian = order == 2;
        loop {
            match self.take(4)? {
                b"STR\0" => self.strings()?,
                b"TYP\0" => self.types()?,
                b"WKT\0" => self.well_known_types()?,
                b"HIE\0" => self.hierarchy()?,
                b"EOH\0" => {}
                b"SNP\0" => self.snapshot()?,
                b"CYC\0" => self.cycles()?,
                b"DIR\0" => return Some(()),
                _ => return None,
            }
        }
    }

    fn take(&mut self, count: usize) -> Option<&'b [u8]> {
        self.rest.split_off(..count)
    }

    fn expect(&mut self, bytes: &[u8]) -> Option<()> {
        (self.take(bytes.len())? == bytes).then_some(())
    }

    fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    /// The first count in the header of a table, which has `length` bytes.
    fn table(&mut self, length: usize) -> Option<u32> {
        let word = self.take(length)?[4..8].try_into().ok()?;
        Some(if self.is_big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) })
    }

    /// A number in LEB128, and how many bits it was written in.
    fn varying(&mut self) -> Option<(u64, u32)> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some((number, (shift + 7).min(64)));
            }
        }
        None
    }

    fn unsigned(&mut self) -> Option<usize> {
        self.varying()?.0.try_into().ok()
    }

    fn signed(&mut self) -> Option<i64> {
        self.varying().map(|(number, bits)| (number as i64) << (64 - bits) >> (64 - bits))
    }

    /// The strings are sorted. Each ends in how much of it the next one repeats, five bits a byte,
    /// in bytes that are no characters.
    fn strings(&mut self) -> Option<()> {
        self.strings = vec!["".into()];
        let mut text: Vec<u8> = Vec::new();
        for _ in 0..self.table(12)? {
            let length = self.rest.iter().position(|byte| byte & 0x7F < 0x20)?;
            text.extend(self.take(length)?);
            self.strings.push(text.iter().copied().map(char::from).collect::<String>().into());
            let mut repeated = 0;
            for shift in (0..30).step_by(5) {
                let byte = self.byte()?;
                repeated |= usize::from(byte & 0x1F) << shift;
                if byte < 0x80 {
                    break;
                }
            }
            text.truncate(repeated);
        }
        self.expect(b"EOS\0")
    }

    fn string(&mut self) -> Option<Rc<str>> {
        let number = self.unsigned()?;
        self.strings.get(number).cloned()
    }

    fn known_type(&mut self) -> Option<Rc<Type>> {
        let number = self.unsigned()?;
        self.types.get(number.checked_sub(1)?).cloned()
    }

    fn types(&mut self) -> Option<()> {
        for _ in 0..self.table(8)? {
            let (tag, _name) = (self.byte()?, self.string()?);
            let ty = match tag {
                tag::TWO_VALUES | tag::ENUMERATION => {
                    let literals = (0..self.unsigned()?).map(|_| self.string());
                    Rc::new(Type::Enumeration(literals.collect::<Option<_>>()?))
                }
                tag::INTEGER | tag::LONG_INTEGER => Rc::new(Type::Integer),
                tag::SCALAR_SUBTYPE => self.known_type().zip(self.range())?.0,
                tag::UNBOUNDED_SUBTYPE => self.known_type()?,
                tag::ARRAY => {
                    let element = self.known_type()?;
                    let (1, _index) = (self.unsigned()?, self.known_type()?) else { return None };
                    Rc::new(Type::Array { element, range: None })
                }
                tag::ARRAY_SUBTYPE => self.known_type().and_then(|base| self.bounded(&base))?,
                _ => return None,
            };
            self.types.push(ty);
        }
        self.expect(b"\0")
    }

    /// The subtype of an array type that the following ranges make.
    fn bounded(&mut self, base: &Type) -> Option<Rc<Type>> {
        let Type::Array { element, .. } = base else { return None };
        let range = Some(self.range()?);
        let element = match **element {
            Type::Array { range: None, .. } => deeper(|| self.bounded(element))?,
            _ => element.clone(),
        };
        Some(Rc::new(Type::Array { element, range }))
    }

    fn range(&mut self) -> Option<Range> {
        let tag = self.byte()?;
        let mut bound = || match tag & !tag::DOWNTO {
            tag::TWO_VALUES | tag::ENUMERATION => self.byte().map(i64::from),
            tag::INTEGER | tag::LONG_INTEGER => self.signed(),
            _ => None,
        };
        Some(Range { left: bound()?, right: bound()?, descends: tag & tag::DOWNTO != 0 })
    }

    fn well_known_types(&mut self) -> Option<()> {
        self.take(4)?;
        while self.byte()? != 0 {
            self.known_type()?;
        }
        Some(())
    }

    fn hierarchy(&mut self) -> Option<()> {
        self.table(16)?;
        let mut scopes: Vec<String> = Vec::new();
        loop {
            match self.byte()? {
                item::END => return Some(()),
                item::END_OF_SCOPE => drop(scopes.pop()?),
                item::PROCESS => drop(self.string()?),
                item::BLOCK | item::IF_GENERATE | item::INSTANCE | item::PACKAGE => {
                    scopes.push(self.string()?.to_string());
                }
                item::FOR_GENERATE => {
                    let (label, ty) = (self.string()?, self.known_type()?);
                    scopes.push(format!("{label}({})", self.position(&ty)?));
                }
                item::SIGNAL..=item::LAST_PORT => {
                    // The outermost scope is the testbench itself.
                    let path = [scopes.get(1..)?, &[self.string()?.to_string()]].concat().join(".");
                    let ty = self.known_type()?;
                    self.signal(&path, &ty, &[])?;
                }
                _ => return None,
            }
        }
    }

    /// The numbers of a signal's scalars, from left to right.
    fn signal(&mut self, path: &str, ty: &Rc<Type>, indexes: &[i64]) -> Option<()> {
        let Type::Array { element, range } = &**ty else {
            let slot = self.unsigned()?;
            self.scalars.insert(slot, ty.clone());
            self.waveform.declare(path, indexes.to_vec(), slot);
            return Some(());
        };
        let Range { left, right, descends } = (*range)?;
        let step = if descends { -1 } else { 1 };
        // H-VHDL has no empty array, so each element takes a byte and the loop ends with the file.
        let last = right.checked_sub(left)?.checked_mul(step).filter(|last| *last >= 0)?;
        (0..=last).try_for_each(|offset| {
            deeper(|| self.signal(path, element, &[indexes, &[left + step * offset]].concat()))
        })
    }

    /// A number, or the position of a literal.
    fn position(&mut self, ty: &Type) -> Option<i64> {
        match ty {
            Type::Enumeration(_) => self.byte().map(i64::from),
            Type::Integer => self.signed(),
            Type::Array { .. } => None,
        }
    }

    fn change(&mut self, slot: Slot, ty: &Type) -> Option<()> {
        let position = self.position(ty)?;
        let cell = match ty {
            // A value that has left its type is the simulator's fault, and is shown as a number.
            Type::Enumeration(literals) if (position as usize) < literals.len() => {
                Cell::Literal(literals[position as usize].clone())
            }
            _ => Cell::Number(position),
        };
        self.waveform.change(slot, cell);
        Some(())
    }

    fn snapshot(&mut self) -> Option<()> {
        self.take(12)?;
        self.scalars.clone().into_iter().try_for_each(|(slot, ty)| self.change(slot, &ty))?;
        self.expect(b"ESN\0")
    }

    /// Each change says how many scalars after the one before it is. A cycle ends in 0, and then in
    /// the time to the next cycle, or -1.
    fn cycles(&mut self) -> Option<()> {
        let scalars: Vec<_> = self.scalars.clone().into_iter().collect();
        self.take(8)?;
        self.waveform.advance();
        loop {
            let mut passed = 0_usize;
            while let distance @ 1.. = self.unsigned()? {
                passed = passed.checked_add(distance)?;
                let (slot, ty) = scalars.get(passed - 1)?;
                self.change(*slot, ty)?;
            }
            match self.signed()? {
                -1 => return self.expect(b"ECY\0"),
                0 => {}
                _ => self.waveform.advance(),
            }
        }
    }
}
