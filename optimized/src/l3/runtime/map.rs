//! Maps (§1.6): `l3/array-map` when there are few keys, and `l3/paged-map` otherwise.
//!
//! An array is an entry for each key, and then the default. A paged map is the link to a trie, links
//! to some of its pages (`l3/recent-page`), and then the default. The trie's leaves are pages, each a
//! key and the entries of its neighbours.
//!
//! `l3/in-place`: a [`Link`] that is *owned* is the only one to its words. An update changes the
//! words that it reaches from a variable through owned links, and copies any others.

use std::hash::{DefaultHasher, Hasher};
use std::ops::Range;
use std::rc::Rc;

use lockstep_syntax::Stop;
use smallvec::SmallVec;

use super::heap::{Heap, ZEROS};
use super::number::{self, LARGE};
use crate::l3::layout::{Layout, Slot};

/// A map with more keys than this is paged, which bounds the cost of copying one.
const ARRAY_KEYS: usize = 256;
const PAGE_WORDS: usize = 32;
/// How many pages a map remembers, one for each value of the low bits of a page's key.
pub const RECENT_PAGES: usize = 8;
const BRANCH_BITS: u32 = 5;
pub const BRANCHES: usize = 1 << BRANCH_BITS;
/// The levels of the trie that use up one word of a key's hash.
const LEVELS: u32 = u64::BITS.div_ceil(BRANCH_BITS);

pub const OWNED: u64 = 1;
const PAGE: u64 = 2;

/// The offset in bytes of a map or of a node in its trie, with flags in the low bits. Zero is the
/// map whose entries are all `UNKNOWN`, and the empty trie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Link(pub u64);

impl From<Link> for u64 {
    fn from(Link(word): Link) -> u64 {
        word
    }
}

impl Link {
    fn new(start: usize, flags: u64) -> Self {
        Self((start as u64) << 3 | flags)
    }

    pub fn start(self) -> usize {
        (self.0 >> 3) as usize
    }

    pub fn is_null(self) -> bool {
        self.0 == 0
    }

    fn is_owned(self) -> bool {
        self.0 & OWNED != 0
    }

    pub fn is_page(self) -> bool {
        self.0 & PAGE != 0
    }

    pub fn moved(self, start: usize) -> Self {
        Self::new(start, self.0 & (OWNED | PAGE))
    }
}

#[derive(Debug)]
pub struct MapLayout {
    pub key: Rc<Layout>,
    pub entry: Rc<Layout>,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Array {
        keys: usize,
    },
    /// Keys that differ only in their low `bits` bits share a page.
    Paged {
        bits: u32,
    },
}

type Key = SmallVec<u64, 4>;

impl MapLayout {
    /// `keys` is the number of keys, if they are the words from zero up.
    pub fn new(key: Rc<Layout>, entry: Rc<Layout>, keys: Option<usize>) -> Self {
        let shape = match (keys, &key.slots[..]) {
            (Some(keys), _) if keys <= ARRAY_KEYS && (keys + 1) * entry.size() <= ZEROS => {
                Shape::Array { keys }
            }
            (_, [Slot::Plain | Slot::Number]) => {
                Shape::Paged { bits: (PAGE_WORDS / entry.size()).max(1).ilog2() }
            }
            _ => Shape::Paged { bits: 0 },
        };
        Self { key, entry, shape }
    }

    /// The number of words that the map's own link leads to. The default comes last.
    pub fn root_size(&self) -> usize {
        match self.shape {
            Shape::Array { keys } => (keys + 1) * self.entry.size(),
            Shape::Paged { .. } => 1 + self.recent_pages() + self.entry.size(),
        }
    }

    /// How many pages a paged map remembers. Machine code compares only keys of one plain word.
    #[inline]
    pub fn recent_pages(&self) -> usize {
        if let [Slot::Plain] = self.key.slots[..] { RECENT_PAGES } else { 0 }
    }

    /// Where the default of a map starts.
    pub fn default_start(&self, map: Link) -> usize {
        map.start() + self.root_size() - self.entry.size()
    }

    fn page_bits(&self) -> u32 {
        let Shape::Paged { bits } = self.shape else { unreachable!("an array has no pages") };
        bits
    }

    /// The words of a page's entries, which follow its key.
    pub fn page_entries(&self, page: Link) -> Range<usize> {
        let start = page.start() + self.key.size();
        start..start + (self.entry.size() << self.page_bits())
    }

    /// The key of the page that holds `key`, and the index in that page. A large integer has a page
    /// to itself.
    #[inline]
    fn split(&self, key: &[u64]) -> (Key, usize) {
        let bits = self.page_bits();
        let index = |key: u64| key as usize & ((1 << bits) - 1);
        match (&self.key.slots[..], key) {
            ([Slot::Plain], &[key]) => (Key::from([key >> bits]), index(key)),
            ([Slot::Number], &[key]) if key & LARGE == 0 => {
                let page = (key.cast_signed() >> bits).cast_unsigned() & !LARGE;
                (Key::from([page]), index(key >> 1))
            }
            _ => (Key::from(key), 0),
        }
    }

    /// The inverse of [`Self::split`].
    fn join(&self, page: &[u64], index: usize) -> Vec<u64> {
        match (&self.key.slots[..], page) {
            ([Slot::Plain], &[page]) => vec![page << self.page_bits() | index as u64],
            ([Slot::Number], &[page]) if page & LARGE == 0 => {
                vec![page << self.page_bits() | number::count(index)]
            }
            _ => page.to_vec(),
        }
    }
}

/// A key, and where its entry starts.
pub struct Entry {
    pub key: Vec<u64>,
    pub start: usize,
}

impl Heap {
    /// `InitMap`. The link is not owned, since a value may be used many times.
    pub fn constant_map(&mut self, default: &[u64], layout: &MapLayout) -> Result<Link, Stop> {
        let start = self.top();
        match layout.shape {
            Shape::Array { keys } => self.push_repeated(default, keys)?,
            Shape::Paged { .. } => self.push_repeated(&[0], 1 + layout.recent_pages())?,
        };
        self.push(default)?;
        Ok(Link::new(start, 0))
    }

    fn default_entry(&mut self, map: Link, layout: &MapLayout) -> Result<usize, Stop> {
        if map.is_null() && layout.root_size() > ZEROS {
            return self.push_repeated(&[0], layout.entry.size());
        }
        Ok(layout.default_start(map))
    }

    /// Where the entry of `key` starts, in a paged map.
    pub fn find(&mut self, map: Link, key: &[u64], layout: &MapLayout) -> Result<usize, Stop> {
        self.weigh(&layout.key, key)?;
        let (key, index) = layout.split(key);
        let mut route = Route::default();
        let mut node = Link(self.words[map.start()]);
        while !node.is_null() && !node.is_page() {
            node = Link(self.words[node.start() + route.next(self, &key, layout)]);
        }
        if node.is_page() && self.is_page_of(node, &key, layout) {
            return Ok(self.visit(map, node, index, layout));
        }
        self.default_entry(map, layout)
    }

    /// Has a map remember one of its pages, and says where an entry of the page starts.
    #[inline]
    fn visit(&mut self, map: Link, page: Link, index: usize, layout: &MapLayout) -> usize {
        if let Some(way) = (self.words[page.start()] as usize).checked_rem(layout.recent_pages()) {
            self.words[map.start() + 1 + way] = Link::new(page.start(), 0).0;
        }
        layout.page_entries(page).start + index * layout.entry.size()
    }

    #[inline]
    fn is_page_of(&self, page: Link, key: &[u64], layout: &MapLayout) -> bool {
        let own = self.element(page.start(), &layout.key);
        own.iter().eq(key) || self.order(&layout.key, own, key).is_eq()
    }

    /// An owned link to a copy of a map.
    pub fn own(&mut self, map: Link, layout: &MapLayout) -> Result<Link, Stop> {
        let start = match map.start() {
            0 => self.push_repeated(&[0], layout.root_size())?,
            from => self.push_copy(from..from + layout.root_size())?,
        };
        if let Shape::Paged { .. } = layout.shape {
            self.words[start] &= !OWNED;
        }
        Ok(Link::new(start, OWNED))
    }

    /// Where the entry of `key` starts in an owned paged map, once no other map shares it.
    pub fn place(&mut self, map: Link, key: &[u64], layout: &MapLayout) -> Result<usize, Stop> {
        self.weigh(&layout.key, key)?;
        let (key, index) = layout.split(key);
        let mut route = Route::default();
        let mut holder = map.start();
        loop {
            let node = match Link(self.words[holder]) {
                node if node.is_null() => self.new_page(map, &key, layout)?,
                node if !node.is_page() => self.own_branch(node)?,
                page if self.is_page_of(page, &key, layout) => self.own_page(page, layout)?,
                other => self.branch_above(other, route.level, layout)?,
            };
            self.words[holder] = node.0;
            if node.is_page() {
                return Ok(self.visit(map, node, index, layout));
            }
            holder = node.start() + route.next(self, &key, layout);
        }
    }

    fn new_page(&mut self, map: Link, key: &[u64], layout: &MapLayout) -> Result<Link, Stop> {
        let default = Key::from(self.element(layout.default_start(map), &layout.entry));
        let start = self.push(key)?;
        self.push_repeated(&default, 1 << layout.page_bits())?;
        Ok(Link::new(start, PAGE | OWNED))
    }

    fn own_page(&mut self, page: Link, layout: &MapLayout) -> Result<Link, Stop> {
        if page.is_owned() {
            return Ok(page);
        }
        Ok(Link::new(self.push_copy(page.start()..layout.page_entries(page).end)?, PAGE | OWNED))
    }

    fn own_branch(&mut self, branch: Link) -> Result<Link, Stop> {
        if branch.is_owned() {
            return Ok(branch);
        }
        let start = self.push_copy(branch.start()..branch.start() + BRANCHES)?;
        self.words[start..].iter_mut().for_each(|child| *child &= !OWNED);
        Ok(Link::new(start, OWNED))
    }

    /// A branch for `level`, whose only child is `page`.
    fn branch_above(&mut self, page: Link, level: u32, layout: &MapLayout) -> Result<Link, Stop> {
        let key = self.element(page.start(), &layout.key);
        let digest = self.digest(key, level / LEVELS, layout);
        let start = self.push_repeated(&[0], BRANCHES)?;
        self.words[start + digit(digest, level)] = page.0;
        Ok(Link::new(start, OWNED))
    }

    /// A word of the endless hash that routes a page's key. A key that is one word by itself is its
    /// own first, so that adjacent pages fill a branch.
    #[inline]
    fn digest(&self, key: &[u64], round: u32, layout: &MapLayout) -> u64 {
        match (&layout.key.slots[..], key) {
            ([Slot::Plain], &[key]) => key,
            ([Slot::Number], &[key]) if key & LARGE == 0 => key >> 1,
            _ => {
                let mut hasher = DefaultHasher::new();
                hasher.write_u32(round);
                self.hash(&layout.key, key, &mut hasher);
                hasher.finish()
            }
        }
    }

    /// The stored entries whose words are not the very words of the default, in no special order.
    pub fn entries(&self, map: Link, layout: &MapLayout) -> Vec<Entry> {
        if map.is_null() {
            return Vec::new();
        }
        let size = layout.entry.size();
        let default = self.element(layout.default_start(map), &layout.entry);
        let assigned = |&(_, start): &(usize, usize)| self.element(start, &layout.entry) != default;
        let scan = |words: Range<usize>| words.step_by(size).enumerate().filter(assigned);
        if let Shape::Array { keys } = layout.shape {
            let entries = scan(map.start()..map.start() + keys * size);
            return entries.map(|(key, start)| Entry { key: vec![key as u64], start }).collect();
        }
        let mut entries = Vec::new();
        let mut pending = vec![Link(self.words[map.start()])];
        while let Some(node) = pending.pop() {
            if node.is_page() {
                let page = self.element(node.start(), &layout.key);
                let entry = |(index, start)| Entry { key: layout.join(page, index), start };
                entries.extend(scan(layout.page_entries(node)).map(entry));
            } else if !node.is_null() {
                pending.extend(self.words[node.start()..][..BRANCHES].iter().copied().map(Link));
            }
        }
        entries
    }
}

/// The way down a trie to one key.
#[derive(Default)]
struct Route {
    level: u32,
    digest: u64,
}

impl Route {
    /// Which child to take next.
    #[inline]
    fn next(&mut self, heap: &Heap, key: &[u64], layout: &MapLayout) -> usize {
        if self.level.is_multiple_of(LEVELS) {
            self.digest = heap.digest(key, self.level / LEVELS, layout);
        }
        self.level += 1;
        digit(self.digest, self.level - 1)
    }
}

#[inline]
fn digit(digest: u64, level: u32) -> usize {
    (digest >> (level % LEVELS * BRANCH_BITS)) as usize % BRANCHES
}
