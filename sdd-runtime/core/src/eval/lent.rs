//! An inherited value on its way down. A parent that needs it again lends it, so it is cloned only
//! where a rule takes it, and one that nothing else needs is moved.

use core::convert::Infallible;
use core::marker::PhantomData;
use core::ops::Deref;

/// A visit's argument.
pub enum Lent<'a, T: 'a, L: Lending> {
    /// The visit may move it.
    Owned(T),
    /// The parent keeps it.
    Borrowed(L::Loan<'a, T>),
}

impl<T, L: Lending> Lent<'_, T, L> {
    /// The value itself, or a clone.
    #[inline(always)]
    pub fn into_owned(self, clone: impl FnOnce(&T) -> T) -> T {
        match self {
            Lent::Owned(value) => value,
            Lent::Borrowed(loan) => clone(&loan),
        }
    }
}

impl<T, L: Lending> Deref for Lent<'_, T, L> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        match self {
            Lent::Owned(value) => value,
            Lent::Borrowed(loan) => loan,
        }
    }
}

/// How the values of a type are handed down.
pub trait Lending: Sized {
    /// What stands for a value that the parent keeps.
    type Loan<'a, T: 'a>: Deref<Target = T>;

    /// Hands down a value, and keeps it.
    fn lend<T>(value: &T, clone: impl FnOnce(&T) -> T) -> Lent<'_, T, Self>;
}

/// A type that owns no memory is copied. Its `Lent` has one variant, and the layout of the type.
pub struct OwnsMemory<const OWNS: bool>;

impl Lending for OwnsMemory<true> {
    type Loan<'a, T: 'a> = &'a T;

    #[inline(always)]
    fn lend<T>(value: &T, _: impl FnOnce(&T) -> T) -> Lent<'_, T, Self> {
        Lent::Borrowed(value)
    }
}

impl Lending for OwnsMemory<false> {
    type Loan<'a, T: 'a> = NoLoan<T>;

    #[inline(always)]
    fn lend<T>(value: &T, clone: impl FnOnce(&T) -> T) -> Lent<'_, T, Self> {
        Lent::Owned(clone(value))
    }
}

/// It has no values.
pub struct NoLoan<T>(Infallible, PhantomData<T>);

impl<T> Deref for NoLoan<T> {
    type Target = T;

    fn deref(&self) -> &T {
        match self.0 {}
    }
}
