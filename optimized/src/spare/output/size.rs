//! Measures a result before any of it is written.
//!
//! JSON shares nothing, so a small heap may hold a result that would fill the memory or the disk. It
//! may have two parts for each unit of fuel.

use lockstep_syntax::{Limit, Limits, Stop, deeper};
use rustc_hash::FxHashMap;

use super::shape::Shapes;
use crate::spare::values::{self, Kind, Root, Typed};

/// Text counts as one more part for each of this many bytes.
const PART_BYTES: usize = 64;

pub struct Scales<'a> {
    shapes: Shapes<'a>,
    limits: &'a Limits,
    /// The size of what each compound value holds, apart from a store's default.
    known: FxHashMap<Typed, u64>,
}

impl<'a> Scales<'a> {
    pub fn new(shapes: Shapes<'a>, limits: &'a Limits) -> Self {
        Scales { shapes, limits, known: FxHashMap::default() }
    }

    pub fn total(&mut self, parts: impl IntoIterator<Item = Typed>) -> Result<u64, Stop> {
        self.sum(parts, Self::size)
    }

    #[inline]
    fn sum(
        &mut self,
        parts: impl IntoIterator<Item = Typed>,
        size: impl Fn(&mut Self, Typed) -> Result<u64, Stop>,
    ) -> Result<u64, Stop> {
        parts.into_iter().try_fold(0_u64, |total, part| {
            let total = total.saturating_add(size(self, part)?);
            self.limits.check(Limit::Fuel, total / 2).map(|()| total)
        })
    }

    #[inline]
    fn size(&mut self, typed @ Typed { value, domain }: Typed) -> Result<u64, Stop> {
        let more = match value.kind() {
            Kind::String | Kind::Node => (self.shapes.name(typed).len() / PART_BYTES) as u64,
            Kind::LargeInteger => {
                let bytes = self.shapes.heap.as_integer(value).significant_digits::<u8>();
                (3 * bytes / PART_BYTES) as u64
            }
            Kind::Tuple | Kind::List | Kind::Tagged | Kind::Set => self.held(typed)?,
            Kind::Store => {
                let default = deeper(|| self.total(self.shapes.default(domain)))?;
                default.saturating_add(self.held(typed)?)
            }
            _ => 0,
        };
        Ok(more.saturating_add(1))
    }

    #[inline]
    fn held(&mut self, typed: Typed) -> Result<u64, Stop> {
        if let Some(&known) = self.known.get(&typed) {
            return Ok(known);
        }
        let size = deeper(|| self.measure(typed))?;
        self.known.insert(typed, size);
        Ok(size)
    }

    fn measure(&mut self, typed @ Typed { value, domain }: Typed) -> Result<u64, Stop> {
        match value.kind() {
            Kind::Store => match self.shapes.heap.root(value) {
                Root::Stores(parts) => {
                    self.sum(parts.iter().map(|part| part.of(domain)), Self::held)
                }
                Root::Entries(entries) => {
                    let domains = values::stored(self.shapes.domains, domain).into_iter().cycle();
                    self.total(entries.as_flattened().iter().zip(domains).map(|(it, of)| it.of(of)))
                }
            },
            Kind::Tagged => self.size(self.shapes.heap.untag(value)),
            _ => {
                let items = self.shapes.items(typed);
                self.total(items)
            }
        }
    }
}
