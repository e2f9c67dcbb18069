//! Lowers assignments (§1.4, §1.6, §1.8, §1.9, §1.13).
//!
//! By `l3/open-evaluation-order`, the root of a place is read before the right side is evaluated and
//! written after. `l3/in-place`: if the right side cannot assign to the root, only the words that
//! change are touched.

use std::rc::Rc;

use lockstep_syntax::deeper;
use lockstep_syntax::l3::checked::{Expr, FunctionId, Place, PlaceKind};
use lockstep_syntax::l3::types::Type;

use super::Pass;
use super::emit::{Address, Region, Word, Words};
use super::location::Location;
use super::lowering::Lowering;
use super::summary::Variables;
use crate::l3::runtime::map::OWNED;

enum Root {
    Variable { address: Address, name: Variables },
    Component { read: FunctionId, write: FunctionId, widths: Rc<[u32]>, argument: Words },
}

/// A way from a value to a part of it, with its operands evaluated.
struct Step<'p> {
    selector: Selector,
    whole: &'p Type,
    part: &'p Type,
}

enum Selector {
    Entry(Words),
    Field(usize),
    RegisterField(usize),
    /// A register as its bit-vector, or the reverse.
    Same,
    Bit(Word),
    Slice {
        high: Word,
        low: Word,
    },
}

impl<'p> Lowering<'_, 'p> {
    pub fn assign(&mut self, place: &'p Place, value: &'p Expr) {
        let assigns = self.compiler.summaries.assigns(value);
        let mut steps = Vec::new();
        let root = self.resolve(place, assigns, &mut steps);
        if let Root::Variable { address, name } = root
            && (steps.is_empty() || !assigns.overlaps(name))
        {
            let value = self.expr(value);
            return self.update_at(address, &steps, value, &place.ty);
        }
        let old = steps.first().map(|step| match &root {
            Root::Variable { address, .. } => self.fetch(Location::Memory(*address), step.whole),
            Root::Component { read, widths, argument, .. } => {
                self.call(*read, widths.clone(), argument)
            }
        });
        let value = self.expr(value);
        let mut new = self.updated(old.unwrap_or_default(), &steps, value);
        match root {
            Root::Variable { address, .. } => self.write(address, &new),
            Root::Component { write, widths, argument, .. } => {
                new.extend(argument);
                self.call(write, widths, &new);
            }
        }
    }

    /// Evaluates the operands of a place, from its root outwards. The right side may assign to
    /// `assigns`.
    fn resolve(
        &mut self,
        place: &'p Place,
        mut assigns: Variables,
        steps: &mut Vec<Step<'p>>,
    ) -> Root {
        use PlaceKind::*;
        let (whole, operands) = match &place.kind {
            Local(local) => {
                let Location::Memory(address) = self.local_location(*local) else {
                    unreachable!("only a mutable variable is assigned")
                };
                return Root::Variable { address, name: Variables::LOCALS };
            }
            Global(global) => {
                let address = self.global_address(*global);
                return Root::Variable { address, name: Variables::global(*global) };
            }
            Component { read, write } => {
                let argument = self.expr(&read.argument);
                if let Some((alias, named)) = self.compiler.component_alias(read.function, *write)
                    && !assigns.overlaps(alias.reads)
                {
                    self.count(Pass::Alias);
                    return self.resolve(named, assigns, steps);
                }
                let widths = self.widths(read);
                return Root::Component { read: read.function, write: *write, widths, argument };
            }
            Entry(whole, index) | Bit(whole, index) => (whole, [Some(index), None]),
            Slice { whole, high, low } => (whole, [Some(high), Some(low)]),
            Field(whole, _) | RegisterField(whole, _) | RegisterBits(whole) | Register(whole) => {
                (whole, [None, None])
            }
        };
        let operands = operands.into_iter().flatten();
        operands.clone().for_each(|operand| assigns |= self.compiler.summaries.assigns(operand));
        let root = deeper(|| self.resolve(whole, assigns, steps));
        let words = self.row(operands);
        let selector = match place.kind {
            Entry(..) => Selector::Entry(words),
            Field(_, index) => Selector::Field(index),
            RegisterField(_, index) => Selector::RegisterField(index),
            Bit(..) => Selector::Bit(words[0]),
            Slice { .. } => Selector::Slice { high: words[0], low: words[1] },
            _ => Selector::Same,
        };
        steps.push(Step { selector, whole: &whole.ty, part: &place.ty });
        root
    }

    pub fn write(&mut self, address: Address, words: &[Word]) {
        if let Region::Locals = address.region {
            let indexes = address.index..address.index + words.len();
            self.assigned.extend(indexes.filter(|&index| !self.variables[index].is_plain()));
        }
        self.code.store(address, words);
    }

    /// Assigns to a part of a variable, going down to it through memory for as long as it can.
    fn update_at(&mut self, mut address: Address, mut steps: &[Step<'p>], value: Words, ty: &Type) {
        if !steps.is_empty() {
            self.count(Pass::InPlace);
        }
        while let [step, rest @ ..] = steps {
            address = match &step.selector {
                Selector::Field(index) => address.plus(self.layout(step.whole).part(*index).start),
                // A map inside a map is never owned.
                Selector::Entry(key) if !matches!(address.region, Region::Heap(_)) => {
                    let link = self.code.load_word(address);
                    self.place(link, Some(address), key, self.layout(step.whole).map()).1
                }
                _ => break,
            };
            steps = rest;
        }
        let old = self
            .code
            .load(address, self.layout(steps.first().map_or(ty, |step| step.whole)).size());
        let new = self.updated(old, steps, value);
        self.write(address, &new);
    }

    /// `old`, with the part that the steps lead to replaced.
    fn updated(&mut self, mut old: Words, steps: &[Step<'p>], value: Words) -> Words {
        let [step, rest @ ..] = steps else { return value };
        let part = if rest.is_empty() { Words::new() } else { self.select(&old, step) };
        let part = deeper(|| self.updated(part, rest, value));
        let (whole, ty) = (self.ty(step.whole), self.ty(step.part));
        match &step.selector {
            Selector::Field(index) => {
                old[self.layout(&whole).part(*index)].copy_from_slice(&part);
                old
            }
            Selector::Entry(key) => {
                let (owned, entry) = self.place(old[0], None, key, self.layout(&whole).map());
                self.code.store(entry, &part);
                self.code.and(owned, !OWNED).alone()
            }
            Selector::Same => part,
            Selector::RegisterField(index) => {
                self.with_register_field(old[0], &whole, *index, part[0]).alone()
            }
            Selector::Bit(index) => self.with_bit(old[0], &whole, *index, part[0]).alone(),
            Selector::Slice { high, low } => {
                self.with_slice(old[0], &whole, [*high, *low], part[0], &ty).alone()
            }
        }
    }

    fn select(&mut self, words: &[Word], step: &Step<'p>) -> Words {
        let (whole, part) = (self.ty(step.whole), self.ty(step.part));
        match &step.selector {
            Selector::Field(index) => words[self.layout(&whole).part(*index)].into(),
            Selector::Entry(key) => {
                let entry = self.find(words[0], key, self.layout(&whole).map());
                self.fetch(Location::Memory(entry), &part)
            }
            Selector::Same => words.into(),
            Selector::RegisterField(index) => self.register_field(words[0], &whole, *index).alone(),
            Selector::Bit(index) => self.bit(words[0], &whole, *index).alone(),
            Selector::Slice { high, low } => {
                self.slice(words[0], &whole, [*high, *low], &part).alone()
            }
        }
    }
}
