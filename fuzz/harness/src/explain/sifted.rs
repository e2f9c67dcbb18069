//! The applications that a sieve has kept, without their words.

use lockstep_semantics::derivation::{Application, Ending, Moment};
use rustc_hash::FxHashSet;

use super::shelf::{Shelf, Shelved};
use super::{Extent, Part};

/// The most writers that are followed from one read of an array or a map.
pub const ORIGINS: usize = 16;

/// An application, and the numbers of those that it leads to. Any of them may have been dropped.
#[derive(Debug)]
pub struct Shape {
    pub application: Application,
    /// `None` if it spans several.
    pub moment: Option<Moment>,
    /// It stopped, and not because a judgment within it did.
    pub is_cause: bool,
    pub premises: Vec<u64>,
    /// Where the value that it reads was derived. One more than [`ORIGINS`] means that there are more.
    pub origins: Vec<u64>,
    /// For a write, the conditions under which it ran, innermost first.
    pub guards: Vec<u64>,
}

/// What a sieve has kept.
#[derive(Debug, Default)]
pub struct Sifted {
    /// In the order of their numbers.
    pub shapes: Vec<Shape>,
    pub failure: Shelf,
    pub typing: Shelf,
    pub running: Shelf,
    /// Whether something within the depth was dropped for want of room.
    pub has_overflowed: bool,
    /// Whether the run came to the moment that was asked for.
    pub has_reached: bool,
    pub last_step: Option<u64>,
}

impl Sifted {
    fn position(&self, number: u64) -> Option<usize> {
        self.shapes.binary_search_by_key(&number, |shape| shape.application.number).ok()
    }

    pub fn shape(&self, number: u64) -> Option<&Shape> {
        self.position(number).map(|position| &self.shapes[position])
    }

    pub fn shape_mut(&mut self, number: u64) -> Option<&mut Shape> {
        self.position(number).map(|position| &mut self.shapes[position])
    }

    pub fn is_stopped(&self, number: u64) -> bool {
        self.shape(number).is_some_and(|it| matches!(it.application.ending, Ending::Stopped(_)))
    }

    pub fn roots(&self) -> [(Part, Vec<Shelved>); 3] {
        [
            (Part::Failure, &self.failure),
            (Part::Static, &self.typing),
            (Part::Dynamic, &self.running),
        ]
        .map(|(part, shelf)| (part, shelf.entries().to_vec()))
    }

    /// Drops all that lies deeper than could be shown below any root. Each group of roots has room
    /// of its own.
    pub fn retain_near(&mut self, groups: [Vec<u64>; 3], extent: Extent) {
        let mut is_live = vec![false; self.shapes.len()];
        for roots in groups {
            self.near(roots, extent).into_iter().for_each(|position| is_live[position] = true);
        }
        let mut is_live = is_live.into_iter();
        self.shapes.retain(|_| is_live.next() == Some(true));
    }

    /// The positions of what lies within the depth of some roots, nearest first, as far as there is
    /// room.
    fn near(&mut self, mut level: Vec<u64>, extent: Extent) -> FxHashSet<usize> {
        let mut found = FxHashSet::default();
        for _ in 0..=extent.depth.levels() {
            for number in std::mem::take(&mut level) {
                let Some(position) = self.position(number) else { continue };
                if found.len() > extent.max_nodes {
                    self.has_overflowed = true;
                    return found;
                }
                if found.insert(position) {
                    let Shape { premises, origins, guards, .. } = &self.shapes[position];
                    level.extend(premises.iter().chain(origins).chain(guards));
                }
            }
        }
        found
    }
}
