//! What the reducers of all languages need: a way to offer candidates, and runs of items to drop.

pub mod evaluations;
pub mod watch;

use std::iter::successors;
use std::ops::{ControlFlow, Range};

use lockstep_syntax::Case;

/// Hands candidates to the minimizer. See [`Language::reduce`](crate::Language::reduce).
pub struct Candidates<'a> {
    /// How many more are passed over without being built.
    skip: usize,
    offer: &'a mut dyn FnMut(Case) -> ControlFlow<()>,
}

impl<'a> Candidates<'a> {
    pub fn new(skip: usize, offer: &'a mut dyn FnMut(Case) -> ControlFlow<()>) -> Self {
        Candidates { skip, offer }
    }

    /// Builds a candidate and offers it, unless it is one of those to skip.
    pub fn offer(&mut self, build: impl FnOnce() -> Case) -> ControlFlow<()> {
        if let Some(left) = self.skip.checked_sub(1) {
            self.skip = left;
            return ControlFlow::Continue(());
        }
        (self.offer)(build())
    }
}

/// Halves of `0..count`, then quarters, and so on down to single items.
pub fn chunks(count: usize) -> impl Iterator<Item = Range<usize>> {
    halvings(count.div_ceil(2).max(1)).flat_map(move |length| cut(count, length))
}

/// A length, and then its half again and again, rounded up, down to 1.
pub fn halvings(length: usize) -> impl Iterator<Item = usize> {
    successors(Some(length), |&length| (length > 1).then(|| length.div_ceil(2)))
}

/// The like, with later ones first, for a list in which an item needs those before it.
pub fn runs(count: usize) -> impl Iterator<Item = Range<usize>> {
    let halved = |&length: &usize| (length > 1).then_some(length / 2);
    successors(Some(count.div_ceil(2).max(1)), halved)
        .flat_map(move |length| cut(count, length).rev())
}

/// For each node of a forest, how many lie under it, itself included. `children` gives the number of
/// each one's own, in pre-order.
pub fn subtree_sizes(children: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut sizes = Vec::from_iter(children);
    for node in (0..sizes.len()).rev() {
        // Each child starts where the one before it ends.
        sizes[node] = (0..sizes[node]).fold(1, |size, _| size + sizes[node + size]);
    }
    sizes
}

fn cut(count: usize, length: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
    (0..count).step_by(length).map(move |start| start..count.min(start + length))
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes_follow_from_the_numbers_of_children() {
        // f(g(a, b), c), and then d.
        assert_eq!(super::subtree_sizes([2, 2, 0, 0, 0, 0]), [5, 3, 1, 1, 1, 1]);
    }
}
