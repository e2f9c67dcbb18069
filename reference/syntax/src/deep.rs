//! A box for trees of any depth.

use std::fmt;
use std::ops::{Deref, DerefMut};

use crate::deeper;

/// A `Box` that is cloned, compared and dropped on a stack that grows, so that a long chain of
/// operators may be held as nested nodes.
pub struct Deep<T>(Option<Box<T>>);

impl<T> Deep<T> {
    pub fn new(value: T) -> Self {
        Deep(Some(Box::new(value)))
    }
}

impl<T> From<T> for Deep<T> {
    fn from(value: T) -> Self {
        Deep::new(value)
    }
}

impl<T> Deref for Deep<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().expect("only dropping empties the box")
    }
}

impl<T> DerefMut for Deep<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_deref_mut().expect("only dropping empties the box")
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        deeper(|| self.0 = None);
    }
}

impl<T: Clone> Clone for Deep<T> {
    fn clone(&self) -> Self {
        deeper(|| Deep::new(T::clone(self)))
    }
}

impl<T: PartialEq> PartialEq for Deep<T> {
    fn eq(&self, other: &Self) -> bool {
        deeper(|| T::eq(self, other))
    }
}

impl<T: Eq> Eq for Deep<T> {}

impl<T: fmt::Debug> fmt::Debug for Deep<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        deeper(|| T::fmt(self, f))
    }
}
