//! The heap: one array of words that grows at its top, with the budgets that bound a run.
//!
//! A reference is an index into the array, so a mistake in the runtime is a panic and never a
//! stray access.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use lockstep_syntax::{Fuel, Limit, Limits, Stop};
use rustc_hash::FxHashMap;

use super::collect::LEAST_ALLOWANCE;
use super::format::Template;
use super::list::{DEFERRED, List};
use super::set::Indexes;
use crate::l3::layout::{Layout, Slot};

/// The heap starts with this many zeros, which serve as the entries of every unassigned map.
pub const ZEROS: usize = 1 << 14;

/// A unit of our fuel is a call, a turn of a loop or [`WORDS_PER_UNIT`] words of work, for each of
/// which the reference burns one or more.
const FUEL_FACTOR: u64 = 16;
pub const WORDS_PER_UNIT: usize = 16;

/// The heap may hold this many words for each of `Limit::Scalars`, within these bounds. With what
/// is added to it unmetered, it stays below [`DEFERRED`].
const WORDS_PER_SCALAR: u64 = 32;
const CAPACITY: Range<u64> = 1 << 24..15 << 27;

/// Constants of one kind share a static of this many words, for the collector to run through.
const POOL_WORDS: usize = 16;

/// Words outside the heap, at an address that machine code knows: a global or a constant.
pub struct Static {
    pub words: Box<[Cell<u64>]>,
    pub layout: Rc<Layout>,
}

impl Static {
    pub fn read(&self) -> Vec<u64> {
        self.words.iter().map(Cell::get).collect()
    }
}

pub struct Heap {
    pub words: Vec<u64>,
    /// Negative once it has run out.
    pub fuel: i64,
    /// How many words may be allocated after a watermark before they are collected.
    pub allowance: usize,
    pub collections: u64,
    pub limits: Limits,
    pub(super) statics: Vec<Rc<Static>>,
    /// For each kind of slot, the static that has room for constants, and how many it holds.
    pools: FxHashMap<usize, (Rc<Static>, usize)>,
    /// The unused words in front of some long lists, by the list's start.
    pub(super) headroom: FxHashMap<usize, usize>,
    pub(super) indexes: Indexes,
    pub templates: Vec<Rc<Template>>,
    /// The deferred strings that were written out since the last collection, by their start.
    pub(super) settled: FxHashMap<usize, List>,
    /// The most words that the heap may hold.
    capacity: usize,
    tank: i64,
}

impl Heap {
    pub fn new(limits: Limits) -> Self {
        let tank = i64::try_from(Fuel::scaled(&limits, FUEL_FACTOR).left()).unwrap_or(i64::MAX);
        let capacity = limits.get(Limit::Scalars).saturating_mul(WORDS_PER_SCALAR);
        Self {
            words: vec![0; ZEROS],
            fuel: tank,
            allowance: LEAST_ALLOWANCE,
            collections: 0,
            limits,
            statics: Vec::new(),
            pools: FxHashMap::default(),
            headroom: FxHashMap::default(),
            indexes: Indexes::default(),
            templates: Vec::new(),
            settled: FxHashMap::default(),
            capacity: capacity.clamp(CAPACITY.start, CAPACITY.end) as usize,
            tank,
        }
    }

    pub fn refuel(&mut self) {
        self.fuel = self.tank;
    }

    /// Builds a value that is already in memory in another form, and so needs no budget.
    pub fn unmetered<T>(&mut self, build: impl FnOnce(&mut Heap) -> Result<T, Stop>) -> T {
        let budgets = (self.fuel, self.capacity);
        (self.fuel, self.capacity) = (i64::MAX, DEFERRED as usize - 1);
        let built = build(self).expect("a value that was given fits in the heap");
        (self.fuel, self.capacity) = budgets;
        built
    }

    /// Pays for work on this many words.
    #[inline]
    pub fn burn(&mut self, words: usize) -> Result<(), Stop> {
        self.fuel -= (words / WORDS_PER_UNIT) as i64;
        if self.fuel < 0 { Err(self.limits.exhausted(Limit::Fuel)) } else { Ok(()) }
    }

    /// Pays for arithmetic on this many limbs or digits. It costs more for each than copying does,
    /// and more the more there are.
    #[inline]
    pub fn burn_arithmetic(&mut self, size: usize) -> Result<(), Stop> {
        self.burn(size * (size / 16).clamp(4, 64))
    }

    /// Pays for `size` more words, which the caller then appends, and says where they will start.
    #[inline]
    pub fn claim(&mut self, size: usize) -> Result<usize, Stop> {
        self.check_capacity(self.top().saturating_add(size))?;
        self.burn(size)?;
        Ok(self.top())
    }

    /// Bounds the heap, and also the stack and the output that has not been taken yet.
    #[inline]
    pub fn check_capacity(&self, size: usize) -> Result<(), Stop> {
        if size > self.capacity { Err(self.limits.exhausted(Limit::Scalars)) } else { Ok(()) }
    }

    #[inline]
    pub fn top(&self) -> usize {
        self.words.len()
    }

    /// How far the top can rise without the array moving or a limit being reached.
    #[inline]
    pub fn ceiling(&self) -> usize {
        self.words.capacity().min(self.capacity)
    }

    #[inline]
    pub fn push(&mut self, words: &[u64]) -> Result<usize, Stop> {
        let start = self.claim(words.len())?;
        self.words.extend_from_slice(words);
        Ok(start)
    }

    #[inline]
    pub fn push_copy(&mut self, from: Range<usize>) -> Result<usize, Stop> {
        let start = self.claim(from.len())?;
        self.words.extend_from_within(from);
        Ok(start)
    }

    /// Appends `count` copies of `words`.
    #[inline]
    pub fn push_repeated(&mut self, words: &[u64], count: usize) -> Result<usize, Stop> {
        let start = self.claim(words.len().saturating_mul(count))?;
        match words {
            [word] => self.words.resize(start + count, *word),
            _ => (0..count).for_each(|_| self.words.extend_from_slice(words)),
        }
        Ok(start)
    }

    /// A word outside the heap that refers to a constant, and follows it when it moves.
    pub fn new_constant(&mut self, slot: Slot, word: u64) -> *const Cell<u64> {
        let kind = slot.identity();
        let (pool, used) = self.pools.remove(&kind).unwrap_or_else(|| {
            (self.new_static(Rc::new(Layout::of_slots(vec![slot; POOL_WORDS]))), 0)
        });
        pool.words[used].set(word);
        if used + 1 < POOL_WORDS {
            self.pools.insert(kind, (pool.clone(), used + 1));
        }
        &raw const pool.words[used]
    }

    /// New words outside the heap. They are zero, and a root of every collection.
    pub fn new_static(&mut self, layout: Rc<Layout>) -> Rc<Static> {
        let words = vec![Cell::new(0); layout.size()].into();
        let new = Rc::new(Static { words, layout });
        self.statics.push(new.clone());
        new
    }
}
