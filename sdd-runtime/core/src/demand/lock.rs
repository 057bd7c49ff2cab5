//! The tree changes while rules run only if they compute trees. Other grammars are spared the
//! `RefCell`, whose counting is a large part of a step through the tree.

use std::cell::{RefCell, RefMut};
use std::ops::Deref;

/// What `RefCell` offers.
pub trait Lock<T> {
    /// Takes in a value.
    fn new(value: T) -> Self;
    /// Lends it.
    fn borrow(&self) -> impl Deref<Target = T>;
    /// Lends it to a rule that has computed a tree.
    fn borrow_mut(&self) -> RefMut<'_, T>;
    /// Lends it to an edit.
    fn get_mut(&mut self) -> &mut T;
}

impl<T> Lock<T> for RefCell<T> {
    fn new(value: T) -> Self {
        RefCell::new(value)
    }

    #[inline(always)]
    fn borrow(&self) -> impl Deref<Target = T> {
        self.borrow()
    }

    fn borrow_mut(&self) -> RefMut<'_, T> {
        self.borrow_mut()
    }

    fn get_mut(&mut self) -> &mut T {
        self.get_mut()
    }
}

/// A value that only edits change.
pub struct Fixed<T>(T);

impl<T> Lock<T> for Fixed<T> {
    fn new(value: T) -> Self {
        Fixed(value)
    }

    #[inline(always)]
    fn borrow(&self) -> impl Deref<Target = T> {
        &self.0
    }

    fn borrow_mut(&self) -> RefMut<'_, T> {
        unreachable!("no rule computes a tree")
    }

    fn get_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
