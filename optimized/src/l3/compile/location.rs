//! Reads variables, fields and entries of maps, loading only the part that is asked for.
//!
//! Only a variable can own a map (`l3/in-place`), and it stops doing so when it is read whole.

use lockstep_syntax::deeper;
use lockstep_syntax::l3::checked::{Expr, ExprKind, GlobalId, LocalId};
use lockstep_syntax::l3::types::Type;

use super::Pass;
use super::emit::{Address, Region, Word, Words};
use super::lowering::{Local, Lowering};
use super::summary::Variables;
use crate::l3::layout::Slot;
use crate::l3::runtime::map::OWNED;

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
            ExprKind::Call(call) if let Some(alias) = self.compiler.alias(call.function) => {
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
}
