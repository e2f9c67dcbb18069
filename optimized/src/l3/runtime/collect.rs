//! `l3/collect`: frees what was allocated since a watermark and can no longer be reached.
//!
//! L3 has no pointers and no closures. So what a loop or a call allocates is reachable only from the
//! globals, the loop's own variables and the call's result, and no stack has to be searched. Words
//! below the watermark, which callers may hold, stay where they are. Live words above it slide down
//! in order, so lists that overlap still do, and earlier watermarks stay good.

use std::ops::Range;
use std::rc::Rc;

use lockstep_syntax::deeper;

use super::format::Template;
use super::heap::Heap;
use super::list::List;
use super::map::{BRANCHES, Link, MapLayout, Shape};
use super::number::{self, LARGE};
use super::set::Indexes;
use crate::l3::layout::{Layout, Slot};

/// The allowance starts this low, so that short runs, generated ones among them, collect too.
pub const LEAST_ALLOWANCE: usize = 16;
/// It doubles with each collection until it is this many words, or a multiple of the live ones.
const USUAL_ALLOWANCE: usize = 1 << 16;
const ALLOWANCE_PER_LIVE_WORD: usize = 4;
/// A root costs far more to visit than a word does to move.
const ALLOWANCE_PER_ROOT: usize = 64;

impl Heap {
    #[inline]
    pub fn is_due(&self, watermark: usize) -> bool {
        self.top() - watermark > self.allowance
    }

    /// Keeps what the statics and `roots` reach, and updates them to its new place.
    pub fn collect(&mut self, watermark: usize, roots: &mut [u64], layout: &Layout) {
        let top = self.top();
        // The roots go on top of the heap for now, to be marked and updated like any other words.
        let statics = self.statics.iter().filter(|root| !root.layout.references.is_empty());
        self.words.extend_from_slice(roots);
        self.words.extend(statics.clone().flat_map(|root| &root.words).map(|word| word.get()));
        let mut marker = Marker::new(&self.words, &self.templates, watermark, top);
        let mut start = top;
        for layout in [layout].into_iter().chain(statics.clone().map(|root| &*root.layout)) {
            marker.value(start, layout);
            start += layout.size();
        }
        let Marker { live, holders, .. } = marker;
        let moves = Moves::new(live, watermark);
        for (holder, kind) in holders {
            self.words[holder] = kind.moved(self.words[holder], &moves);
        }
        let (own, others) = self.words[top..].split_at(roots.len());
        roots.copy_from_slice(own);
        statics.flat_map(|root| &root.words).zip(others).for_each(|(root, &word)| root.set(word));
        moves.slide(&mut self.words);
        self.headroom.clear();
        self.settled.clear();
        self.indexes = Indexes::default();
        self.collections += 1;
        // The next collection is paid for by the words that are allocated before it.
        let needed = moves.live.count() * ALLOWANCE_PER_LIVE_WORD
            + (start - top + self.statics.len()) * ALLOWANCE_PER_ROOT
            + self.top() / 16;
        self.allowance = (self.allowance * 2).min(needed.max(USUAL_ALLOWANCE));
    }
}

/// A bit for each word of the heap.
struct Bitmap(Vec<u64>);

impl Bitmap {
    fn contains(&self, at: usize) -> bool {
        self.0[at / 64] >> (at % 64) & 1 == 1
    }

    fn insert(&mut self, words: Range<usize>) {
        let mut at = words.start;
        while at < words.end {
            let run = (64 - at % 64).min(words.end - at);
            self.0[at / 64] |= u64::MAX >> (64 - run) << (at % 64);
            at += run;
        }
    }

    /// The first position from `at` whose bit is `wanted`, or else `end`.
    fn seek(&self, wanted: bool, mut at: usize, end: usize) -> usize {
        while at < end {
            let bits = if wanted { self.0[at / 64] } else { !self.0[at / 64] } >> (at % 64);
            if bits != 0 {
                return end.min(at + bits.trailing_zeros() as usize);
            }
            at += 64 - at % 64;
        }
        end
    }

    fn count(&self) -> usize {
        self.0.iter().map(|bits| bits.count_ones() as usize).sum()
    }
}

/// How a word refers to the heap.
#[derive(Clone, Copy)]
enum Reference {
    Number,
    List,
    Link,
}

impl Reference {
    fn moved(self, word: u64, moves: &Moves) -> u64 {
        match self {
            Reference::Number => number::moved(word, moves.to(number::limbs(word).start)),
            Reference::List => List(word).moved(moves.to(List(word).start())).0,
            Reference::Link => Link(word).moved(moves.to(Link(word).start())).0,
        }
    }
}

struct Marker<'a> {
    words: &'a [u64],
    templates: &'a [Rc<Template>],
    watermark: usize,
    live: Bitmap,
    /// The words that refer above the watermark, each once.
    holders: Vec<(usize, Reference)>,
}

impl<'a> Marker<'a> {
    fn new(words: &'a [u64], templates: &'a [Rc<Template>], watermark: usize, top: usize) -> Self {
        Self {
            words,
            templates,
            watermark,
            live: Bitmap(vec![0; top / 64 + 1]),
            holders: Vec::new(),
        }
    }

    fn note(&mut self, holder: usize, target: usize, kind: Reference) {
        if target >= self.watermark {
            self.holders.push((holder, kind));
        }
    }

    /// Marks what the value at `start` refers to.
    #[inline]
    fn value(&mut self, start: usize, layout: &Layout) {
        for &at in &layout.references {
            if self.words[start + at] != 0 {
                self.word(start + at, &layout.slots[at]);
            }
        }
    }

    fn word(&mut self, holder: usize, slot: &Slot) {
        let word = self.words[holder];
        match slot {
            Slot::Number if word & LARGE != 0 => {
                self.note(holder, number::limbs(word).start, Reference::Number);
                self.live.insert(number::limbs(word));
            }
            Slot::Plain | Slot::Number => {}
            Slot::List(element) | Slot::Set(element) => {
                self.note(holder, List(word).start(), Reference::List);
                if List(word).is_deferred() {
                    let start = List(word).start();
                    let record = &self.templates[self.words[start] as usize].record;
                    self.values(start..start + record.size(), record);
                } else {
                    self.values(List(word).words(element), element);
                }
            }
            Slot::Map(layout) => self.map(holder, layout),
        }
    }

    /// Marks a row of values, and what those of them that were not yet marked refer to.
    fn values(&mut self, words: Range<usize>, layout: &Layout) {
        if layout.references.is_empty() {
            return self.live.insert(words);
        }
        let mut from = self.live.seek(false, words.start, words.end);
        while from < words.end {
            let to = self.live.seek(true, from, words.end);
            self.live.insert(from..to);
            deeper(|| (from..to).step_by(layout.size()).for_each(|at| self.value(at, layout)));
            from = self.live.seek(false, to, words.end);
        }
    }

    /// The link in `holder`, if the words that it leads to are still to be marked.
    fn follow(&mut self, holder: usize) -> Option<Link> {
        let link = Link(self.words[holder]);
        self.note(holder, link.start(), Reference::Link);
        (!link.is_null() && !self.live.contains(link.start())).then_some(link)
    }

    fn map(&mut self, holder: usize, layout: &MapLayout) {
        let Some(map) = self.follow(holder) else { return };
        let mut entries = map.start()..map.start() + layout.root_size();
        if let Shape::Paged { .. } = layout.shape {
            entries.start = layout.default_start(map);
            self.live.insert(map.start()..entries.start);
            self.trie(map.start(), layout);
            // The recent pages are in the trie.
            for holder in map.start() + 1..entries.start {
                self.note(holder, Link(self.words[holder]).start(), Reference::Link);
            }
        }
        self.values(entries, &layout.entry);
    }

    fn trie(&mut self, holder: usize, layout: &MapLayout) {
        let Some(node) = self.follow(holder) else { return };
        if node.is_page() {
            let entries = layout.page_entries(node);
            self.values(node.start()..entries.start, &layout.key);
            self.values(entries, &layout.entry);
        } else {
            let children = node.start()..node.start() + BRANCHES;
            self.live.insert(children.clone());
            children.for_each(|child| self.trie(child, layout));
        }
    }
}

/// Where each word above the watermark goes.
struct Moves {
    live: Bitmap,
    /// The first word from the watermark on that is not live. Those before it stay where they are.
    gap: usize,
    /// How many live words come before each word of the bitmap, from the gap's on.
    ranks: Vec<usize>,
}

impl Moves {
    fn new(live: Bitmap, watermark: usize) -> Self {
        let gap = live.seek(false, watermark, live.0.len() * 64);
        let mut total = 0;
        let rank = |bits: &u64| {
            let before = total;
            total += bits.count_ones() as usize;
            before
        };
        let ranks = live.0[gap / 64..].iter().map(rank).collect();
        Self { live, gap, ranks }
    }

    fn rank(&self, at: usize) -> usize {
        let below = self.live.0[at / 64] & ((1 << (at % 64)) - 1);
        self.ranks[at / 64 - self.gap / 64] + below.count_ones() as usize
    }

    fn to(&self, at: usize) -> usize {
        if at <= self.gap { at } else { self.gap + self.rank(at) - self.rank(self.gap) }
    }

    fn slide(&self, words: &mut Vec<u64>) {
        let end = self.live.0.len() * 64;
        let mut top = self.gap;
        let mut from = self.live.seek(true, top, end);
        while from < end {
            let to = self.live.seek(false, from, end);
            words.copy_within(from..to, top);
            top += to - from;
            from = self.live.seek(true, to, end);
        }
        words.truncate(top);
    }
}
