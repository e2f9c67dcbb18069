//! Stores an image in a model, through the procedure, component or map that the user names.

use std::collections::BTreeMap;

use lockstep_syntax::l3::checked::{FunctionId, GlobalId, Program};
use lockstep_syntax::l3::datum::Datum;
use lockstep_syntax::l3::image::Image;
use lockstep_syntax::l3::machine::{Halt, Machine};
use lockstep_syntax::l3::options::Options;
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{Limit, Limits, Stop};
use rug::Integer;
use rug::integer::Order;

pub struct Loader {
    door: Door,
    /// The width of an address, unless it is a `nat`.
    address_bits: Option<u32>,
    word_bytes: usize,
    /// Which of a word's bytes has the lowest address.
    order: Order,
    offset: Integer,
}

/// The way into the model's memory.
#[derive(Clone, Copy)]
enum Door {
    /// Takes the address of a word's first byte, and the word.
    Procedure(FunctionId),
    /// Takes an address, and a list of the words from there on.
    ListProcedure(FunctionId),
    /// The assignment to a component, which takes the word and then its address.
    Component(FunctionId),
    /// Its keys count words, not bytes.
    Map(GlobalId),
}

/// A list procedure is given at most this many words at once, since it is likely to recurse.
const WORDS_IN_A_LIST: usize = 256;

impl Loader {
    pub fn new(
        program: &Program,
        image: Option<&Image>,
        options: &Options,
    ) -> Result<Option<Loader>, Stop> {
        let (image, name) = match (image, &options.load) {
            (Some(image), Some(name)) => (image, name),
            (None, None) if options.load_offset.is_none() && !options.big_endian => {
                return Ok(None);
            }
            (Some(_), None) => {
                return Err(Stop::bad_request("say with --load what stores the image"));
            }
            (None, _) => {
                return Err(Stop::bad_request(
                    "there is nothing to load; name a file with --image",
                ));
            }
        };
        let unfit = || {
            Stop::bad_request(format!(
                "cannot load through `{name}`: expected a procedure of an address and a word or a list of \
                 words, or a component or map from addresses to words; an address is a nat or a bit-vector, \
                 and a word is a bit-vector of whole bytes"
            ))
        };
        let (door, address, word) = door(program, name).ok_or_else(unfit)?;
        let address_bits = match address {
            Type::Nat => None,
            Type::Bits(Width::Fixed(bits)) => Some(*bits),
            _ => return Err(unfit()),
        };
        let word_bytes = match word {
            Type::Bits(Width::Fixed(bits)) if bits % 8 == 0 => *bits as usize / 8,
            _ => return Err(unfit()),
        };
        let order = if options.big_endian || image.big_endian { Order::Msf } else { Order::Lsf };
        let offset = options.load_offset.as_deref().map_or(Ok(Integer::ZERO), read_offset)?;
        Ok(Some(Loader { door, address_bits, word_bytes, order, offset }))
    }

    pub fn load(
        &self,
        image: &Image,
        machine: &mut dyn Machine,
        limits: &Limits,
    ) -> Result<(), Halt> {
        let words = self.words(image, limits)?;
        let word = |bytes: &[u8]| Datum::Number(Integer::from_digits(bytes, self.order));
        let address = |index: &Integer| self.address((index * self.word_bytes as u64).into());
        match self.door {
            Door::Procedure(store) => words.iter().try_for_each(|(index, bytes)| {
                machine.call(store, &Datum::Product(vec![address(index)?, word(bytes)])).map(drop)
            }),
            Door::Component(store) => words.iter().try_for_each(|(index, bytes)| {
                machine.call(store, &Datum::Product(vec![word(bytes), address(index)?])).map(drop)
            }),
            Door::ListProcedure(store) => {
                let words: Vec<_> = words.iter().collect();
                let runs =
                    words.chunk_by(|(before, _), (index, _)| Integer::from(*index - *before) == 1);
                runs.flat_map(|run| run.chunks(WORDS_IN_A_LIST)).try_for_each(|run| {
                    let list = Datum::List(run.iter().map(|(_, bytes)| word(bytes)).collect());
                    machine.call(store, &Datum::Product(vec![address(run[0].0)?, list])).map(drop)
                })
            }
            Door::Map(memory) => {
                let Datum::Map(mut table) = machine.global(memory)? else {
                    unreachable!("it is a map")
                };
                for (index, bytes) in words {
                    table.entries.insert(self.address(index)?, word(&bytes));
                }
                machine.set_global(memory, &Datum::map(table.default, table.entries));
                Ok(())
            }
        }
    }

    /// The aligned words that the image touches, by their index. Bytes that it leaves out are zero.
    fn words(&self, image: &Image, limits: &Limits) -> Result<BTreeMap<Integer, Vec<u8>>, Stop> {
        let lengths = image
            .segments
            .iter()
            .map(|segment| segment.bytes.len() as u128 + u128::from(segment.zeros));
        limits.check(
            Limit::Scalars,
            lengths.map(|bytes| bytes.div_ceil(self.word_bytes.min(8) as u128)).sum::<u128>(),
        )?;
        let mut words = BTreeMap::new();
        for segment in &image.segments {
            let bytes = segment.bytes.iter().copied().chain((0..segment.zeros).map(|_| 0));
            let start = Integer::from(&self.offset + segment.address.0);
            let (mut index, within) = start.div_rem_euc(self.word_bytes.into());
            let mut within = within.to_usize_wrapping();
            for byte in bytes {
                words.entry(index.clone()).or_insert_with(|| vec![0; self.word_bytes])[within] =
                    byte;
                within = (within + 1) % self.word_bytes;
                index += u32::from(within == 0);
            }
        }
        Ok(words)
    }

    fn address(&self, number: Integer) -> Result<Datum, Stop> {
        if number >= 0 && self.address_bits.is_none_or(|bits| number.significant_bits() <= bits) {
            return Ok(Datum::Number(number));
        }
        let ty = self.address_bits.map_or("nat".to_owned(), |bits| format!("bits({bits})"));
        Err(Stop::bad_request(format!(
            "the image needs the address {number:#x}, which is no {ty}; move it with --load-offset"
        )))
    }
}

/// What the name stands for, with the types of its addresses and words.
fn door<'p>(program: &'p Program, name: &str) -> Option<(Door, &'p Type, &'p Type)> {
    if let Some(memory) = program.global_named(name) {
        let Type::Map(address, word) = &program[memory].ty else { return None };
        return Some((Door::Map(memory), address, word));
    }
    let component = program.function_named(&format!("write'{name}"));
    let store =
        component.or(program.function_named(name)).filter(|&id| program[id].widths.is_empty())?;
    match program[store].parameter.ty.components() {
        [word, address] if component.is_some() => Some((Door::Component(store), address, word)),
        [address, Type::List(word)] => Some((Door::ListProcedure(store), address, word)),
        [address, word] => Some((Door::Procedure(store), address, word)),
        _ => None,
    }
}

fn read_offset(text: &str) -> Result<Integer, Stop> {
    let number = match text.split_once("0x") {
        Some((sign @ ("" | "-"), digits)) => {
            Integer::from_str_radix(&format!("{sign}{digits}"), 16)
        }
        _ => text.parse(),
    };
    let problem =
        || format!("--load-offset: expected a number such as 4096 or -0x80000000, found `{text}`");
    number.map_err(|_| Stop::bad_request(problem()))
}
