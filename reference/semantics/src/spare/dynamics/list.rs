//! The values of list domains (§4.2). A list shares its tail, so `::` and `tail` copy nothing.

use std::cmp::Ordering;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct List<T>(Option<Rc<Cell<T>>>);

#[derive(Debug)]
struct Cell<T> {
    head: T,
    tail: List<T>,
    len: usize,
}

impl<T> List<T> {
    pub const NIL: Self = List(None);

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |cell| cell.len)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn tail(&self) -> Option<&Self> {
        self.0.as_ref().map(|cell| &cell.tail)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |cell| cell.tail.0.as_deref())
            .map(|cell| &cell.head)
    }

    /// The items of `front`, and then those of this list.
    pub fn after(self, front: Vec<T>) -> Self {
        let cons = |tail: Self, head| List(Some(Rc::new(Cell { head, len: tail.len() + 1, tail })));
        front.into_iter().rfold(self, cons)
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> Self {
        Self::NIL.after(items)
    }
}

/// In a loop, since a list's length is not nesting.
impl<T> Drop for List<T> {
    fn drop(&mut self) {
        while let Some(mut cell) = self.0.take().and_then(Rc::into_inner) {
            self.0 = cell.tail.0.take();
        }
    }
}

impl<T: Ord> Ord for List<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.iter().cmp(other.iter())
    }
}

impl<T: Ord> PartialOrd for List<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Ord> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Ord> Eq for List<T> {}
