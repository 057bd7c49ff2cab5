//! What the two generated evaluators need: reductions for S-attributed grammars, and visits.

mod lent;
mod queue;
mod stack;

use alloc::vec::Vec;

pub use lent::{Lending, Lent, OwnsMemory};
pub use queue::{Positions, Queue};
#[cfg(feature = "std")]
pub(crate) use stack::Floor;
pub use stack::{CAN_GROW, HasStack, Stack, grow};

use crate::tree::Subtree;

/// The value of a list's attribute: a `Vec`, or an `Option` for `X?`.
pub trait List<T>: Default {
    /// Makes room for the elements.
    fn with_room(count: usize) -> Self;
    /// Adds an element's value.
    fn add(&mut self, value: T);
}

impl<T> List<T> for Vec<T> {
    #[inline]
    fn with_room(count: usize) -> Self {
        Vec::with_capacity(count)
    }

    #[inline]
    fn add(&mut self, value: T) {
        self.push(value);
    }
}

impl<T> List<T> for Option<T> {
    #[inline]
    fn with_room(_: usize) -> Self {
        None
    }

    #[inline]
    fn add(&mut self, value: T) {
        *self = Some(value);
    }
}

/// What can stand for the list `L` in a rule that only runs through it.
pub trait Elements<L: IntoIterator>:
    IntoIterator<Item = L::Item, IntoIter: DoubleEndedIterator + ExactSizeIterator>
{
}

impl<L: IntoIterator, E: IntoIterator<Item = L::Item, IntoIter: DoubleEndedIterator + ExactSizeIterator>>
    Elements<L> for E
{
}

/// Unwraps what the plan guarantees to be there.
#[inline]
pub fn planned<T>(value: Option<T>) -> T {
    value.expect("the plan computes a value before it is read")
}

/// Calls a fold's function. Passing a closure here lets it infer its parameters' types.
#[inline]
pub fn combine<T>(function: impl FnOnce(T, T) -> T, left: T, right: T) -> T {
    function(left, right)
}

/// What the closure of a computed tree can `return` in a grammar with an error type.
#[diagnostic::on_unimplemented(message = "expected a tree or an `Err`, found `{Self}`")]
pub trait Returned<T, E> {
    /// The tree, or the error.
    fn into_result(self) -> Result<T, E>;
}

impl<S, E> Returned<Self, E> for Subtree<'_, S> {
    #[inline]
    fn into_result(self) -> Result<Self, E> {
        Ok(self)
    }
}

impl<T, E> Returned<T, E> for Result<T, E> {
    #[inline]
    fn into_result(self) -> Self {
        self
    }
}
