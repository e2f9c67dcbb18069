//! `l3/flatten`: a value of any type is a fixed number of machine words.
//!
//! Tuples and records are their parts side by side. An option or a sum is a tag followed by words
//! that its constructors share, and those that a constructor does not use are zero. So two values
//! are equal when their words are, and all words zero is `UNKNOWN` at every type.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use lockstep_syntax::deeper;
use lockstep_syntax::l3::checked::Program;
use lockstep_syntax::l3::types::{Type, Width};
use rustc_hash::FxHashMap;

use super::runtime::map::MapLayout;

/// The widest bit-vector that is held in a plain word. A wider one is held as a `nat` is.
pub const NARROW: u32 = u64::BITS;

/// What one word holds.
#[derive(Clone, Debug)]
pub enum Slot {
    /// Its own bits: a Boolean, a character, a tag or a narrow bit-vector. `()` is a zero.
    Plain,
    /// An integer of any size.
    Number,
    /// A list with elements of this layout.
    List(Rc<Layout>),
    /// A list without repeats, whose order means nothing.
    Set(Rc<Layout>),
    Map(Rc<MapLayout>),
}

impl Slot {
    pub fn of_vector(width: u32) -> Slot {
        if width <= NARROW { Slot::Plain } else { Slot::Number }
    }

    pub fn is_plain(&self) -> bool {
        matches!(self, Slot::Plain)
    }

    pub fn is_string(&self) -> bool {
        matches!(self, Slot::List(element) if matches!(element.parts, Parts::Character))
    }

    /// Equal for slots that can share a word. Layouts are interned, so addresses will do.
    pub fn identity(&self) -> usize {
        match self {
            Slot::Plain => 0,
            Slot::Number => 1,
            Slot::List(element) => Rc::as_ptr(element).addr(),
            Slot::Set(element) => Rc::as_ptr(element).addr() + 1,
            Slot::Map(map) => Rc::as_ptr(map).addr(),
        }
    }
}

#[derive(Debug)]
pub struct Layout {
    /// Never empty.
    pub slots: Vec<Slot>,
    /// The positions of the slots that are not plain.
    pub references: Vec<usize>,
    parts: Parts,
}

#[derive(Debug)]
enum Parts {
    None,
    /// It has none, and a list of it is a string.
    Character,
    /// The words of each component or field.
    Product(Vec<Range<usize>>),
    /// For each constructor, where the words of its argument go. `None` comes before `Some`.
    Sum(Vec<Vec<usize>>),
}

impl Layout {
    fn new(slots: Vec<Slot>, parts: Parts) -> Self {
        let references = (0..slots.len()).filter(|&at| !slots[at].is_plain()).collect();
        Self { slots, references, parts }
    }

    /// Some words, with no structure.
    pub fn of_slots(slots: Vec<Slot>) -> Self {
        Self::new(slots, Parts::None)
    }

    fn product(factors: &[Rc<Layout>]) -> Self {
        let mut slots = Vec::new();
        let place = |factor: &Rc<Layout>| {
            slots.extend_from_slice(&factor.slots);
            slots.len() - factor.size()..slots.len()
        };
        let parts = Parts::Product(factors.iter().map(place).collect());
        Self::new(slots, parts)
    }

    /// The n-th word of one kind in each argument goes to the same place.
    fn sum(arguments: &[Option<Rc<Layout>>]) -> Self {
        let mut slots = vec![Slot::Plain];
        let mut places = FxHashMap::default();
        let mut payloads = Vec::new();
        for argument in arguments {
            let mut seen = FxHashMap::<usize, usize>::default();
            let place = |slot: &Slot| {
                let count = seen.entry(slot.identity()).or_default();
                *count += 1;
                *places.entry((slot.identity(), *count)).or_insert_with(|| {
                    slots.push(slot.clone());
                    slots.len() - 1
                })
            };
            payloads.push(argument.iter().flat_map(|layout| &layout.slots).map(place).collect());
        }
        Self::new(slots, Parts::Sum(payloads))
    }

    /// The number of words.
    #[inline]
    pub fn size(&self) -> usize {
        self.slots.len()
    }

    /// The words of a tuple's component or a record's field.
    pub fn part(&self, index: usize) -> Range<usize> {
        let Parts::Product(parts) = &self.parts else { unreachable!("a product has parts") };
        parts[index].clone()
    }

    /// Where the words of a constructor's argument are.
    pub fn payload(&self, tag: usize) -> &[usize] {
        let Parts::Sum(payloads) = &self.parts else { unreachable!("a sum has payloads") };
        &payloads[tag]
    }

    /// The words of a constructor applied to an argument.
    pub fn construct<W: Copy + From<u64>>(&self, tag: usize, argument: &[W]) -> Vec<W> {
        let mut words = vec![W::from(0); self.size()];
        words[0] = W::from(tag as u64);
        self.payload(tag).iter().zip(argument).for_each(|(&at, &word)| words[at] = word);
        words
    }

    /// The layout of the elements of a list or a set.
    pub fn element(&self) -> Rc<Layout> {
        let [Slot::List(element) | Slot::Set(element)] = &self.slots[..] else {
            unreachable!("a list has elements")
        };
        element.clone()
    }

    pub fn map(&self) -> Rc<MapLayout> {
        let [Slot::Map(map)] = &self.slots[..] else { unreachable!("the value is a map") };
        map.clone()
    }
}

/// The layout of each type without width variables, worked out once.
pub struct Layouts<'p> {
    pub program: &'p Program,
    known: RefCell<FxHashMap<Type, Rc<Layout>>>,
}

impl<'p> Layouts<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, known: RefCell::default() }
    }

    pub fn of(&self, ty: &Type) -> Rc<Layout> {
        if let Some(layout) = self.known.borrow().get(ty) {
            return layout.clone();
        }
        let layout = Rc::new(deeper(|| self.lay_out(ty)));
        self.known.borrow_mut().insert(ty.clone(), layout.clone());
        layout
    }

    fn lay_out(&self, ty: &Type) -> Layout {
        let program = self.program;
        let of = |ty: &Type| self.of(ty);
        let word = |slot| Layout::of_slots(vec![slot]);
        match ty {
            Type::Unit | Type::Bool => word(Slot::Plain),
            Type::Char => Layout::new(vec![Slot::Plain], Parts::Character),
            Type::Nat | Type::Int => word(Slot::Number),
            Type::Bits(width) => word(Slot::of_vector(width.under(&[]))),
            Type::Register(id) => word(Slot::of_vector(program[*id].width)),
            Type::List(element) => word(Slot::List(of(element))),
            Type::Set(element) => word(Slot::Set(of(element))),
            Type::Map(key, entry) => {
                let map = MapLayout::new(of(key), of(entry), values(program, key));
                word(Slot::Map(Rc::new(map)))
            }
            Type::Tuple(parts) => Layout::product(&parts.iter().map(of).collect::<Vec<_>>()),
            Type::Record(id) => {
                let fields = program[*id].fields.iter().map(|field| of(&field.ty));
                Layout::product(&fields.collect::<Vec<_>>())
            }
            Type::Option(argument) => Layout::sum(&[None, Some(of(argument))]),
            Type::Sum(id) => {
                let constructors = program[*id].constructors.iter();
                let arguments = constructors.map(|one| one.argument.as_ref().map(of));
                Layout::sum(&arguments.collect::<Vec<_>>())
            }
        }
    }
}

/// How many values a type has, if they are the words from zero up.
fn values(program: &Program, ty: &Type) -> Option<usize> {
    match ty {
        Type::Unit => Some(1),
        Type::Bool => Some(2),
        Type::Char => Some(256),
        Type::Bits(Width::Fixed(width)) => 1usize.checked_shl(*width),
        Type::Sum(id) if program[*id].is_enumeration => Some(program[*id].constructors.len()),
        _ => None,
    }
}
