//! The values of a model's inputs: rows read against their types, and filled in at random.
//!
//! Values and paths are [codes].

mod cell;
mod column;

use std::rc::Rc;

use rug::Integer;
use rustc_hash::FxHashMap;

use super::checked::{Definition, Model, Stream, StreamId};
use super::codes;
use super::options::Options;
use super::types::Type;
use crate::BadRequest;
use crate::rows::{BadRow, RandomInput, Row};

/// A component of an input stream, or of the initial input of a memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Component {
    stream: StreamId,
    path: Vec<Integer>,
}

/// What one row gives for one scalar.
#[derive(Clone, Debug)]
struct Given {
    row: usize,
    code: Code,
}

#[derive(Clone, Debug)]
enum Code {
    Small(i64),
    Large(Box<Integer>),
}

impl From<Integer> for Code {
    fn from(code: Integer) -> Self {
        code.to_i64().map_or_else(|| Code::Large(Box::new(code)), Code::Small)
    }
}

#[derive(Debug)]
pub struct Stimulus<'m> {
    model: &'m Model,
    rows: usize,
    random: Option<u64>,
    /// Each list is in the order of the rows.
    given: FxHashMap<Component, Rc<[Given]>>,
}

impl<'m> Stimulus<'m> {
    /// Reads every cell of every row, whether or not the model needs it.
    pub fn read(model: &'m Model, options: &Options) -> Result<Self, BadRequest> {
        let given = cell::read_rows(model, &options.inputs)?;
        let given = given.into_iter().map(|(scalar, given)| (scalar, given.into())).collect();
        Ok(Stimulus { model, rows: options.inputs.len(), random: options.random, given })
    }

    /// One scalar of an input. If the stream is a memory with no initial side, this is its initial
    /// input, which is read at step 0. It is an error if a row lacks it and there is no seed.
    pub fn input(&self, stream: StreamId, path: &[Integer]) -> Result<Input, BadRequest> {
        let declared = self.model.stream(stream);
        let (ty, accessors) = codes::follow(self.model, &declared.ty, path);
        let name = input_name(declared, &accessors);
        let scalar = Component { stream, path: path.to_vec() };
        let given = self.given.get(&scalar).cloned().unwrap_or_default();
        let rows = if is_initial(declared) { 1 } else { self.rows.max(1) };
        if given.len() < rows && self.random.is_none() {
            let row = given.iter().zip(0..).take_while(|(given, row)| given.row == *row).count();
            let place =
                if given.is_empty() { String::new() } else { format!(" in row {}", row + 1) };
            return Err(BadRequest(format!(
                "the input `{name}` is needed and has no value{place}; \
                 give it with --inputs, or fill it in with --random"
            )));
        }
        let (low, high) = match ty {
            Type::Int(Some(range)) => (range.low.to_i64(), range.high.to_i64()),
            _ => (Some(0), Some(0)),
        };
        let small = low.is_some() && high.is_some();
        Ok(Input {
            complete: given.len() == rows,
            given,
            last_row: rows - 1,
            random: RandomInput::new(self.random.unwrap_or_default(), &name),
            small,
            narrow: low.filter(|_| small).and_then(|low| Some((low, count(ty).to_u64()?))),
            ty: ty.clone(),
        })
    }
}

/// The number of values of an input. It is not kept, since it may be as long as they are.
fn count(ty: &Type) -> Integer {
    codes::cardinal(ty).expect("an input is sized")
}

/// Whether every cell of every row is a value of the input that its column names.
pub fn check_rows(model: &Model, rows: &[Row]) -> Result<(), BadRow> {
    cell::read_rows(model, rows).map(drop)
}

/// Whether rows may give values for the stream: at every step, or for its first step.
pub fn takes_input(stream: &Stream) -> bool {
    matches!(stream.definition, Definition::Input) && !stream.idle || is_initial(stream)
}

/// Whether the stream is a memory whose first value is an input (§14.6).
pub fn is_initial(stream: &Stream) -> bool {
    matches!(stream.definition, Definition::Memory { initial: None, .. })
}

/// The name in rows of a component of an input.
pub fn input_name(stream: &Stream, accessors: &str) -> String {
    let name = &stream.name;
    if is_initial(stream) { format!("I({name}){accessors}") } else { format!("{name}{accessors}") }
}

/// The values of one scalar input. They are never nil, and always of its type.
#[derive(Clone, Debug)]
pub struct Input {
    given: Rc<[Given]>,
    /// Every row gives a value.
    complete: bool,
    last_row: usize,
    random: RandomInput,
    ty: Type,
    small: bool,
    /// The least integer of the type and the number of values, where machine words hold them.
    narrow: Option<(i64, u64)>,
}

/// An input that no row gives, and whose codes are consecutive and fit an `i64`.
#[derive(Clone, Copy, Debug)]
pub struct Drawn {
    random: RandomInput,
    low: i64,
    count: u64,
}

impl Drawn {
    /// The code at a step.
    #[inline]
    pub fn at(self, step: u64) -> i64 {
        self.low.wrapping_add_unsigned(self.random.small(step, self.count))
    }
}

impl Input {
    /// The same values in a form that is cheaper to read, if the input has one.
    pub fn drawn(&self) -> Option<Drawn> {
        let (low, count) = self.narrow?;
        let is_drawn = self.given.is_empty() && codes::labels(&self.ty).is_empty();
        is_drawn.then_some(Drawn { random: self.random, low, count })
    }

    /// Whether every code of the input's type fits an `i64`.
    pub fn is_small(&self) -> bool {
        self.small
    }

    /// The code at a step, without allocating. The input must be [small](Self::is_small).
    #[inline]
    pub fn small(&self, step: u64) -> i64 {
        match (self.given(step), self.narrow) {
            (Some(Code::Small(code)), _) => *code,
            (None, Some((low, count))) => {
                let rank = self.random.small(step, count);
                match codes::labels(&self.ty) {
                    [] => low.wrapping_add_unsigned(rank),
                    labels => labels[rank as usize].0.into(),
                }
            }
            _ => self.value(step).to_i64().expect("the input is small"),
        }
    }

    /// The code at a step.
    pub fn value(&self, step: u64) -> Integer {
        match (self.given(step), &self.ty) {
            (Some(Code::Small(code)), _) => Integer::from(*code),
            (Some(Code::Large(code)), _) => Integer::clone(code),
            (None, Type::Int(Some(range))) => {
                self.random.below(step, &count(&self.ty)) + &range.low
            }
            (None, _) => self.small(step).into(),
        }
    }

    /// Past the last row, the last row holds.
    #[inline]
    fn given(&self, step: u64) -> Option<&Code> {
        let row = step.min(self.last_row as u64) as usize;
        let index = match self.complete {
            true => row,
            false => self.given.binary_search_by_key(&row, |given| given.row).ok()?,
        };
        Some(&self.given[index].code)
    }
}
