//! Reads variables, fields and entries of maps, loading only the part that is asked for.
//!
//! Only a variable can own a map (`l3/in-place`), and it stops doing so when it is read whole.

use std::rc::Rc;

use lockstep_syntax::deeper;
use lockstep_syntax::l3::checked::{Expr, ExprKind, GlobalId, LocalId};
use lockstep_syntax::l3::types::Type;

use super::Pass;
use super::control::{Join, Label};
use super::emit::{Address, Region, Word, Words};
use super::lowering::{Local, Lowering};
use super::summary::Variables;
use crate::l3::layout::Slot;
use crate::l3::runtime::heap::ZEROS;
use crate::l3::runtime::map::{BRANCH_BITS, BRANCHES, Link, MapLayout, OWNED, PAGE, Shape};

/// Where the words of a value are. An address is good until something is assigned.
pub enum Location {
    Words(Words),
    Memory(Address),
}

impl<'p> Lowering<'_, 'p> {
    pub fn read(&mut self, expr: &'p Expr) -> Words {
        let location = self.locate(expr);
        self.fetch(location, &expr.ty)
    }

    /// The value at a location, which from now on shares any maps in it.
    pub fn fetch(&mut self, location: Location, ty: &Type) -> Words {
        let address = match location {
            Location::Words(words) => return words,
            Location::Memory(address) => address,
        };
        let (code, layout) = (self.code, self.layout(ty));
        let mut words = code.load(address, layout.size());
        if !matches!(address.region, Region::Heap(_)) {
            for &at in
                layout.references.iter().filter(|&&at| matches!(layout.slots[at], Slot::Map(_)))
            {
                words[at] = code.and(words[at], !OWNED);
                code.store(address.plus(at), &[words[at]]);
            }
        }
        words
    }

    pub fn global_address(&self, global: GlobalId) -> Address {
        Region::Memory(Word::address(self.compiler.globals[global.0].words.as_ptr())).at(0)
    }

    pub fn local_location(&self, local: LocalId) -> Location {
        match &self.scope.locals[local.0] {
            Local::Value(words) => Location::Words(words.clone()),
            Local::Variable(index) => Location::Memory(Region::Locals.at(*index)),
            Local::Unbound => unreachable!("a local is bound before it is used"),
        }
    }

    fn locate(&mut self, expr: &'p Expr) -> Location {
        deeper(|| match &expr.kind {
            ExprKind::Local(local) => self.local_location(*local),
            ExprKind::Global(global) => Location::Memory(self.global_address(*global)),
            ExprKind::Field(record, index) => {
                self.count(Pass::Flatten);
                let part = self.layout(&record.ty).part(*index);
                match self.locate(record) {
                    Location::Words(words) => Location::Words(words[part].into()),
                    Location::Memory(address) => Location::Memory(address.plus(part.start)),
                }
            }
            ExprKind::Lookup(map, key) => self.lookup(map, key),
            ExprKind::Call(call)
                if let Some(alias) = self.compiler.summaries.alias(call.function) =>
            {
                self.count(Pass::Alias);
                self.expr(&call.argument);
                self.locate(alias.path)
            }
            _ => Location::Words(self.expr(expr)),
        })
    }

    fn lookup(&mut self, map: &'p Expr, key: &'p Expr) -> Location {
        if let ExprKind::Global(global) = map.kind
            && let Some(&host) = self.compiler.hosts.get(&global)
        {
            let key = self.expr(key);
            return Location::Words(self.ask_host(host, &key));
        }
        let layout = self.layout(&map.ty).map();
        let link = match self.locate(map) {
            // Nothing can update the map before the lookup is over, so its owner may keep it.
            Location::Memory(address)
                if self.compiler.summaries.assigns(key) == Variables::NONE =>
            {
                self.code.load_word(address)
            }
            location => self.fetch(location, &map.ty)[0],
        };
        let key = self.expr(key);
        Location::Memory(self.find(link, &key, layout))
    }

    fn array_entry(&mut self, link: Word, key: Word, layout: &MapLayout) -> Address {
        self.count(Pass::ArrayMap);
        let code = self.code;
        Region::Heap(code.add(code.and(link, !OWNED), code.stride(key, layout.entry.size()))).at(0)
    }

    /// The entry of a key, for reading.
    pub fn find(&mut self, link: Word, key: &[Word], layout: Rc<MapLayout>) -> Address {
        if let Shape::Array { .. } = layout.shape {
            return self.array_entry(link, key[0], &layout);
        }
        self.count(Pass::PagedMap);
        if let (Shape::Paged { bits }, [Slot::Plain]) = (layout.shape, &layout.key.slots[..])
            && layout.root_size() <= ZEROS
        {
            return self.walk_trie(link, key[0], bits, layout.entry.size());
        }
        let start = self.compute(&[&[link], key].concat(), move |heap, words| {
            heap.find(Link(words[0]), &words[1..], &layout).map(|start| start as u64)
        });
        Region::Heap(self.code.stride(start, 1)).at(0)
    }

    /// What `Heap::find` does for a key of one plain word, in line: this is how memory is read.
    fn walk_trie(&mut self, link: Word, key: Word, page_bits: u32, size: usize) -> Address {
        let code = self.code;
        let node = |link| Region::Heap(code.and(link, !(OWNED | PAGE))).at(0);
        let page_key = code.shift_right(key, u64::from(page_bits));
        let top = [code.load_word(node(link)), page_key];
        let walk = Region::Locals.at(self.declare(&[Slot::Plain, Slot::Plain], &top));
        self.variables.truncate(walk.index);
        let (at_page, absent, mut found) = (Label::default(), Label::default(), Join::default());

        let descend = code.mark();
        let [current, route] = [0, 1].map(|at| code.load_word(walk.plus(at)));
        code.guard(code.equal(code.and(current, PAGE), 0), &at_page);
        code.guard(current, &absent);
        let digit = code.stride(code.and(route, BRANCHES as u64 - 1), 1);
        let child = code.load_word(node(code.add(current, digit)));
        code.store(walk, &[child, code.shift_right(route, u64::from(BRANCH_BITS))]);
        code.jump(&descend);

        // In a page the entries follow the key, and in the map the default follows the trie.
        if code.enter(&at_page) {
            code.guard(code.equal(code.load_word(node(current)), page_key), &absent);
            let index = code.stride(code.and(key, (1 << page_bits) - 1), size);
            code.arrive(&mut found, code.add(current, index).alone());
        }
        if code.enter(&absent) {
            code.arrive(&mut found, link.alone());
        }
        node(code.meet_value(found, 1)[0]).plus(1)
    }

    /// An owned link to the map, and the entry of a key in it, for writing.
    pub fn place(&mut self, link: Word, key: &[Word], layout: Rc<MapLayout>) -> (Word, Address) {
        let code = self.code;
        if let Shape::Array { .. } = layout.shape {
            let shared = layout.clone();
            let owned = self.unless(code.equal(code.and(link, OWNED), 0), &[link], |this| {
                this.compute(&[link], move |heap, words| heap.own(Link(words[0]), &shared)).alone()
            });
            return (owned[0], self.array_entry(owned[0], key[0], &layout));
        }
        self.count(Pass::PagedMap);
        let placed = self.serve(&[&[link], key].concat(), 2, move |heap, words| {
            let owned = heap.own(Link(words[0]), &layout)?;
            (words[0], words[1]) = (owned.0, heap.place(owned, &words[1..], &layout)? as u64);
            Ok(())
        });
        (placed[0], Region::Heap(code.stride(placed[1], 1)).at(0))
    }
}
