//! Where values are kept: the narrowest class for each interval, and a slot in the state memory.

use rug::{Assign, Integer};
use rustc_hash::FxHashMap;

use crate::circuit::{Circuit, Interval, Node, Op};

/// How a value is represented, from narrow to wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// 0 or 1, in a byte.
    Bit,
    /// An `i64`.
    Word,
    /// An `i128`.
    Double,
    /// A GMP integer, which compiled code never touches itself.
    Wide,
}

impl Class {
    pub fn of(interval: &Interval) -> Class {
        match interval.signed_bits() {
            _ if interval.is_boolean() => Class::Bit,
            Some(..=64) => Class::Word,
            Some(..=128) => Class::Double,
            _ => Class::Wide,
        }
    }

    /// The distance between neighbouring slots.
    pub fn stride(self) -> usize {
        match self {
            Class::Bit | Class::Wide => 1,
            Class::Word => 8,
            Class::Double => 16,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub class: Class,
    /// A byte offset, or for [`Class::Wide`] a position among the wide integers.
    pub offset: usize,
}

impl Slot {
    /// A slot of the table that starts here.
    pub fn entry(self, index: usize) -> Slot {
        Slot { offset: self.offset + index * self.class.stride(), ..self }
    }
}

/// Gives out slots, and remembers what they hold at the start.
pub struct Layout<'a> {
    pub circuit: &'a Circuit,
    pub registers: Vec<Slot>,
    /// The slots of constants and tables.
    nodes: FxHashMap<Node, Slot>,
    initial: Vec<(Slot, &'a Integer)>,
    /// Temporary slots by class: those in use in this block, and those that can be used again.
    busy: Vec<Slot>,
    free: [Vec<Slot>; 4],
    temporaries: FxHashMap<Node, Slot>,
    bytes: usize,
    wide: usize,
    /// The unused bytes of the last word that was set aside for bits.
    spare_bits: std::ops::Range<usize>,
}

impl<'a> Layout<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let mut layout = Self {
            circuit,
            registers: Vec::new(),
            nodes: FxHashMap::default(),
            initial: Vec::new(),
            busy: Vec::new(),
            free: Default::default(),
            temporaries: FxHashMap::default(),
            bytes: 0,
            wide: 0,
            spare_bits: 0..0,
        };
        for register in &circuit.registers {
            let slot = layout.reserve(Class::of(&register.interval), 1);
            layout.registers.push(slot);
            layout.initial.push((slot, &register.initial));
        }
        layout
    }

    pub fn class(&self, node: Node) -> Class {
        Class::of(self.circuit.interval(node))
    }

    fn reserve(&mut self, class: Class, count: usize) -> Slot {
        let take = |end: &mut usize, size| std::mem::replace(end, *end + size);
        let offset = match class {
            Class::Wide => take(&mut self.wide, count),
            Class::Bit if count == 1 => self.spare_bits.next().unwrap_or_else(|| {
                let start = take(&mut self.bytes, 8);
                self.spare_bits = start + 1..start + 8;
                start
            }),
            _ => take(&mut self.bytes, (count * class.stride()).next_multiple_of(8)),
        };
        Slot { class, offset }
    }

    /// No temporary outlives its block, so all blocks use the same ones.
    pub fn start_block(&mut self) {
        self.temporaries = FxHashMap::default();
        for slot in self.busy.drain(..).rev() {
            self.free[slot.class as usize].push(slot);
        }
    }

    /// The slot that the running block has given to a node.
    pub fn temporary(&self, node: Node) -> Option<Slot> {
        self.temporaries.get(&node).copied()
    }

    pub fn new_temporary(&mut self, node: Node) -> Slot {
        let slot = self.scratch(self.class(node));
        self.temporaries.insert(node, slot);
        slot
    }

    /// A slot that nothing else in the running block uses.
    pub fn scratch(&mut self, class: Class) -> Slot {
        let slot = self.free[class as usize].pop().unwrap_or_else(|| self.reserve(class, 1));
        self.busy.push(slot);
        slot
    }

    /// The slot of a constant, or the first one of a table. Constants are in place from the start.
    pub fn fixed(&mut self, node: Node) -> Slot {
        if let Some(&slot) = self.nodes.get(&node) {
            return slot;
        }
        let circuit = self.circuit;
        let entries = match circuit.op(node) {
            Op::Table(_) => circuit.entries(node),
            _ => &[node],
        };
        let first = self.reserve(self.class(node), entries.len());
        let known = |(index, &entry)| Some((first.entry(index), circuit.value(entry)?));
        self.initial.extend(entries.iter().enumerate().filter_map(known));
        self.nodes.insert(node, first);
        first
    }
}

#[derive(Clone)]
pub struct Memory {
    bytes: Vec<u8>,
    wide: Vec<Integer>,
}

impl Memory {
    pub fn new(layout: &Layout) -> Self {
        let (bytes, wide) = (vec![0; layout.bytes], vec![Integer::new(); layout.wide]);
        let mut memory = Self { bytes, wide };
        for &(slot, value) in &layout.initial {
            memory.set(slot, value);
        }
        memory
    }

    pub fn size(&self) -> [usize; 2] {
        [self.bytes.len(), self.wide.len()]
    }

    #[inline]
    pub fn base(&mut self) -> *mut u8 {
        self.bytes.as_mut_ptr()
    }

    #[inline]
    fn load<const N: usize>(&self, slot: Slot) -> [u8; N] {
        *self.bytes[slot.offset..].first_chunk().expect("the slot is within the memory")
    }

    #[inline]
    pub fn word(&self, slot: Slot) -> Option<i64> {
        match slot.class {
            Class::Bit => Some(self.bytes[slot.offset].into()),
            Class::Word => Some(i64::from_ne_bytes(self.load(slot))),
            Class::Double => i128::from_ne_bytes(self.load(slot)).try_into().ok(),
            Class::Wide => self.wide[slot.offset].to_i64(),
        }
    }

    /// The value in a slot. A narrow one is put into `scratch`.
    pub fn get<'a>(&'a self, slot: Slot, scratch: &'a mut Integer) -> &'a Integer {
        match slot.class {
            Class::Bit => scratch.assign(self.bytes[slot.offset]),
            Class::Word => scratch.assign(i64::from_ne_bytes(self.load(slot))),
            Class::Double => scratch.assign(i128::from_ne_bytes(self.load(slot))),
            Class::Wide => return &self.wide[slot.offset],
        }
        scratch
    }

    #[inline]
    pub fn set_word(&mut self, slot: Slot, value: i64) {
        self.set_words([(slot, value)]);
    }

    #[inline]
    pub fn set_words(&mut self, values: impl IntoIterator<Item = (Slot, i64)>) {
        let bytes = &mut self.bytes[..];
        for (slot, value) in values {
            // One test for each of the common classes is quicker than a jump through a table.
            if slot.class == Class::Bit {
                bytes[slot.offset] = value as u8;
            } else if slot.class == Class::Word {
                store(bytes, slot, value.to_ne_bytes());
            } else {
                set_long(bytes, &mut self.wide, slot, &value.into());
            }
        }
    }

    pub fn set(&mut self, slot: Slot, value: &Integer) {
        match slot.class {
            Class::Bit | Class::Word => self.set_word(slot, value.to_i64_wrapping()),
            _ => set_long(&mut self.bytes, &mut self.wide, slot, value),
        }
    }

    /// As [`Memory::set`], but it may leave anything in `value`, and copies no limbs.
    pub fn take(&mut self, slot: Slot, value: &mut Integer) {
        match slot.class {
            Class::Wide => std::mem::swap(&mut self.wide[slot.offset], value),
            _ => self.set(slot, value),
        }
    }
}

#[inline]
fn store<const N: usize>(bytes: &mut [u8], slot: Slot, value: [u8; N]) {
    bytes[slot.offset..slot.offset + N].copy_from_slice(&value);
}

/// For a slot that is wider than a word.
#[cold]
fn set_long(bytes: &mut [u8], wide: &mut [Integer], slot: Slot, value: &Integer) {
    match slot.class {
        Class::Wide => wide[slot.offset].assign(value),
        _ => store(bytes, slot, value.to_i128_wrapping().to_ne_bytes()),
    }
}
