//! Finds the entry of a key in a map (§1.6), in line where that is short.

use std::rc::Rc;

use super::Pass;
use super::control::Label;
use super::emit::{Address, Region, WORD_BYTES, Word};
use super::lowering::Lowering;
use crate::l3::runtime::heap::ZEROS;
use crate::l3::runtime::map::{Link, MapLayout, OWNED, RECENT_PAGES, Shape};

impl Lowering<'_, '_> {
    fn array_entry(&mut self, link: Word, key: Word, layout: &MapLayout) -> Address {
        self.count(Pass::ArrayMap);
        let code = self.code;
        Region::Heap(code.add(code.and(link, !OWNED), code.stride(key, layout.entry.size()))).at(0)
    }

    /// The entry of a key, for reading.
    pub fn find(&mut self, link: Word, key: &[Word], layout: Rc<MapLayout>) -> Address {
        let Shape::Paged { bits } = layout.shape else {
            return self.array_entry(link, key[0], &layout);
        };
        self.count(Pass::PagedMap);
        let (code, root) = (self.code, self.code.and(link, !OWNED));
        let quick = |this: &mut Self, otherwise: &Label| {
            if layout.recent_pages() > 0 {
                return this.in_recent_page(root, key[0], bits, layout.entry.size(), otherwise);
            }
            // With an empty trie the entry is the default, if the null map has room for it.
            code.guard(u64::from(layout.root_size() <= ZEROS).into(), otherwise);
            code.guard(code.equal(code.load_word(Region::Heap(root).at(0)), 0), otherwise);
            code.add(root, WORD_BYTES as u64)
        };
        let search = |this: &mut Self| {
            let layout = layout.clone();
            this.compute(&[&[link], key].concat(), move |heap, words| {
                let start = heap.find(Link(words[0]), &words[1..], &layout)?;
                Ok((start * WORD_BYTES) as u64)
            })
        };
        Region::Heap(self.or_else(quick, search)).at(0)
    }

    /// `l3/recent-page`: the offset of an entry of `size` words, if the map remembers its page.
    fn in_recent_page(
        &mut self,
        root: Word,
        key: Word,
        bits: u32,
        size: usize,
        otherwise: &Label,
    ) -> Word {
        self.count(Pass::RecentPage);
        let code = self.code;
        let page_key = code.shift_right(key, u64::from(bits));
        let way = code.stride(code.and(page_key, RECENT_PAGES as u64 - 1), 1);
        let page = code.load_word(Region::Heap(code.add(root, way)).at(1));
        code.guard(page, otherwise);
        code.guard(code.equal(code.load_word(Region::Heap(page).at(0)), page_key), otherwise);
        let index = code.stride(code.and(key, (1 << bits) - 1), size);
        code.add(code.add(page, index), WORD_BYTES as u64)
    }

    /// An owned link to the map, and the entry of a key in it, for writing. The link is also left in
    /// the variable that it came from, if there is one.
    pub fn place(
        &mut self,
        link: Word,
        variable: Option<Address>,
        key: &[Word],
        layout: Rc<MapLayout>,
    ) -> (Word, Address) {
        let (code, shared) = (self.code, layout.clone());
        let owned = self.unless(code.equal(code.and(link, OWNED), 0), &[link], |this| {
            let owned = this.compute(&[link], move |heap, words| heap.own(Link(words[0]), &shared));
            variable.into_iter().for_each(|variable| this.write(variable, &[owned]));
            owned.alone()
        })[0];
        if let Shape::Array { .. } = layout.shape {
            return (owned, self.array_entry(owned, key[0], &layout));
        }
        self.count(Pass::PagedMap);
        let offset = self.compute(&[&[owned], key].concat(), move |heap, words| {
            Ok((heap.place(Link(words[0]), &words[1..], &layout)? * WORD_BYTES) as u64)
        });
        (owned, Region::Heap(offset).at(0))
    }
}
