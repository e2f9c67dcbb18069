//! Converts between words and the [`Datum`]s that the harness compares.

use lockstep_syntax::l3::checked::Program;
use lockstep_syntax::l3::datum::Datum;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Limit, Stop, deeper};

use super::layout::{Layout, Layouts, Slot};
use super::runtime::heap::Heap;
use super::runtime::list::List;
use super::runtime::map::{Link, MapLayout, OWNED, Shape};

/// The types of a tuple's components or a record's fields.
fn factors<'a>(program: &'a Program, ty: &'a Type) -> Vec<&'a Type> {
    match ty {
        Type::Record(id) => program[*id].fields.iter().map(|field| &field.ty).collect(),
        _ => ty.components().iter().collect(),
    }
}

/// The type of a constructor's argument.
fn argument<'a>(program: &'a Program, ty: &'a Type, tag: usize) -> Option<&'a Type> {
    match ty {
        Type::Option(argument) => (tag == 1).then_some(argument),
        Type::Sum(id) => program[*id].constructors[tag].argument.as_ref(),
        _ => unreachable!("only options and sums have constructors"),
    }
}

/// Reads values out of the heap.
pub struct Exporter<'a> {
    heap: &'a Heap,
    layouts: &'a Layouts<'a>,
    /// The elements and entries so far. Lists share theirs, so these can far outnumber the words.
    parts: usize,
}

impl<'a> Exporter<'a> {
    pub fn new(heap: &'a Heap, layouts: &'a Layouts<'a>) -> Self {
        Self { heap, layouts, parts: 0 }
    }

    fn count(&mut self, parts: usize) -> Result<(), Stop> {
        self.parts += parts;
        self.heap.limits.check(Limit::Scalars, self.parts)
    }

    #[inline]
    pub fn export(&mut self, words: &[u64], ty: &Type) -> Result<Datum, Stop> {
        match ty {
            Type::Unit => Ok(Datum::Unit),
            Type::Bool => Ok(Datum::Bool(words[0] != 0)),
            Type::Char => Ok(Datum::Char(words[0] as u8)),
            _ => deeper(|| self.laid_out(words, ty, &self.layouts.of(ty))),
        }
    }

    fn laid_out(&mut self, words: &[u64], ty: &Type, layout: &Layout) -> Result<Datum, Stop> {
        let program = self.layouts.program;
        Ok(match ty {
            Type::Tuple(_) | Type::Record(_) => {
                let factors = factors(program, ty).into_iter().enumerate();
                let parts = factors.map(|(index, ty)| self.export(&words[layout.part(index)], ty));
                Datum::Product(parts.collect::<Result<_, _>>()?)
            }
            Type::List(element) => Datum::List(self.elements(List(words[0]), element)?),
            Type::Set(element) => {
                Datum::Set(self.elements(List(words[0]), element)?.into_iter().collect())
            }
            Type::Option(_) | Type::Sum(_) => {
                let tag = words[0] as usize;
                let payload: Vec<_> = layout.payload(tag).iter().map(|&at| words[at]).collect();
                let argument = argument(program, ty, tag).map(|ty| self.export(&payload, ty));
                let argument = argument.transpose()?.map(Box::new);
                if let Type::Sum(_) = ty {
                    Datum::Construct(tag, argument)
                } else {
                    Datum::Option(argument)
                }
            }
            Type::Map(key, entry) => self.map(Link(words[0]), key, entry, &layout.map())?,
            _ if layout.slots[0].is_plain() => Datum::number(words[0]),
            _ => Datum::Number(self.heap.integer(words[0])),
        })
    }

    fn elements(&mut self, list: List, ty: &Type) -> Result<Vec<Datum>, Stop> {
        let layout = self.layouts.of(ty);
        let words = self.heap.contents(list, &layout);
        let elements = words.chunks_exact(layout.size());
        self.count(elements.len())?;
        elements.map(|element| self.export(element, ty)).collect()
    }

    fn map(
        &mut self,
        map: Link,
        key: &Type,
        entry: &Type,
        layout: &MapLayout,
    ) -> Result<Datum, Stop> {
        let words = |start| self.heap.element(start, &layout.entry);
        let default = match map.is_null() {
            true => self.export(&vec![0; layout.entry.size()], entry)?,
            false => self.export(words(layout.default_start(map)), entry)?,
        };
        let mut entries = Vec::new();
        for found in self.heap.entries(map, layout) {
            let value = self.export(words(found.start), entry)?;
            self.count(usize::from(value != default))?;
            entries.push((self.export(&found.key, key)?, value));
        }
        Ok(Datum::map(default, entries))
    }
}

/// Appends the words of a value to `out`.
pub fn import(
    datum: &Datum,
    ty: &Type,
    out: &mut Vec<u64>,
    heap: &mut Heap,
    layouts: &Layouts,
) -> Result<(), Stop> {
    let mut row = |items: &mut dyn Iterator<Item = (&Datum, &Type)>| {
        let mut words = Vec::new();
        for (item, ty) in items {
            deeper(|| import(item, ty, &mut words, heap, layouts))?;
        }
        Ok::<_, Stop>(words)
    };
    match (datum, ty) {
        (Datum::Unit, _) => out.push(0),
        (Datum::Bool(truth), _) => out.push((*truth).into()),
        (Datum::Char(byte), _) => out.push((*byte).into()),
        (Datum::Number(n), _) => out.push(match layouts.of(ty).slots[0] {
            Slot::Plain => n.to_u64_wrapping(),
            _ => heap.number(n)?,
        }),
        (Datum::Product(items), _) => {
            out.extend(row(&mut items.iter().zip(factors(layouts.program, ty)))?);
        }
        (Datum::List(items), Type::List(element)) => {
            let words = row(&mut items.iter().map(|item| (item, &**element)))?;
            out.push(heap.list(&words, &layouts.of(element))?.0);
        }
        (Datum::Set(items), Type::Set(element)) => {
            let words = row(&mut items.iter().map(|item| (item, &**element)))?;
            let list = heap.list(&words, &layouts.of(element))?;
            out.push(heap.set_of(list, &layouts.of(element))?.0);
        }
        (Datum::Option(item) | Datum::Construct(_, item), _) => {
            let tag =
                if let Datum::Construct(tag, _) = datum { *tag } else { item.is_some().into() };
            let payload =
                row(&mut item.as_deref().zip(argument(layouts.program, ty, tag)).into_iter())?;
            out.extend(layouts.of(ty).construct(tag, &payload));
        }
        (Datum::Map(table), Type::Map(key, entry)) => {
            let layout = layouts.of(ty).map();
            let default = row(&mut [(&table.default, &**entry)].into_iter())?;
            let entries =
                row(&mut table.entries.iter().flat_map(|(k, v)| [(k, &**key), (v, &**entry)]))?;
            let map = heap.constant_map(&default, &layout)?;
            let map = heap.own(map, &layout)?;
            for pair in entries.chunks_exact(layout.key.size() + default.len()) {
                let (key, value) = pair.split_at(layout.key.size());
                let start = match layout.shape {
                    Shape::Array { .. } => map.start() + key[0] as usize * value.len(),
                    Shape::Paged { .. } => heap.place(map, key, &layout)?,
                };
                heap.words[start..][..value.len()].copy_from_slice(value);
            }
            out.push(map.0 & !OWNED);
        }
        _ => unreachable!("{datum:?} is not of type {ty:?}"),
    }
    Ok(())
}
