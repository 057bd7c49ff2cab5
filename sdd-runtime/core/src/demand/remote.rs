//! How a rule is left when a value that it reads with `->` cannot be had.
//!
//! Such a rule is an `async fn` that is polled once. A read that stops never becomes ready, so the
//! rule is dropped where it stands, whatever it would have returned. A closure cannot await.

use std::marker::PhantomData;
use std::panic::resume_unwind;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use super::{Held, Outcome, Stop, Storage};
use crate::tree::{AnyRef, Nonterminal, Ref};

/// What `->` has found.
pub struct Remote<T, S: Storage> {
    value: Option<Held<T, S>>,
    stand_in: Option<fn() -> T>,
}

impl<T, S: Storage> Remote<T, S> {
    /// `stand_in` makes some value of the type.
    #[inline(always)]
    pub fn new(outcome: Outcome<T, S>, stand_in: Option<fn() -> T>) -> Self {
        Remote { value: outcome.ok(), stand_in }
    }

    /// The value, for a closure.
    #[inline(always)]
    pub fn now(self) -> Held<T, S> {
        self.value.unwrap_or_else(|| Held::Owned(leave_closure(self.stand_in)))
    }
}

/// Where nothing can unwind, the rule goes on with a stand-in, and its result is thrown away.
#[cold]
fn leave_closure<T>(stand_in: Option<fn() -> T>) -> T {
    if cfg!(panic = "unwind") {
        resume_unwind(Box::new(Stop(())))
    }
    stand_in
        .expect("a `->` in a closure has no value, which needs `panic = \"unwind\"` or a type with `Default`")(
    )
}

impl<T, S: Storage> Unpin for Remote<T, S> {}

impl<T, S: Storage> Future for Remote<T, S> {
    type Output = Held<T, S>;

    #[inline(always)]
    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Held<T, S>> {
        self.value.take().map_or(Poll::Pending, Poll::Ready)
    }
}

/// Runs a rule that awaits its reads.
#[inline(always)]
pub fn attempt<T>(rule: impl Future<Output = T>) -> Result<T, Stop> {
    match pin!(rule).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => Ok(value),
        Poll::Pending => Err(Stop(())),
    }
}

/// Method lookup on a `&PhantomData<T>` finds this if the type allows it, and otherwise [`NoStandIn`].
pub trait StandIn<T> {
    /// The type's default.
    fn stand_in(&self) -> Option<fn() -> T>;
}

impl<T: Default> StandIn<T> for PhantomData<T> {
    #[inline(always)]
    fn stand_in(&self) -> Option<fn() -> T> {
        Some(T::default)
    }
}

/// For types without `Default`.
pub trait NoStandIn<T> {
    /// There is none.
    #[inline(always)]
    fn stand_in(&self) -> Option<fn() -> T> {
        None
    }
}

impl<T> NoStandIn<T> for &PhantomData<T> {}

/// An argument of a question from outside. Method lookup finds [`Referring`] for a reference, and
/// otherwise [`NotReferring`].
pub struct Argument<'a, T>(pub &'a T);

/// For references.
pub trait Referring {
    /// The node, which must be there.
    fn node(&self) -> Option<AnyRef>;
}

impl<S: Nonterminal> Referring for Argument<'_, Ref<S>> {
    #[inline]
    fn node(&self) -> Option<AnyRef> {
        Some((*self.0).into())
    }
}

/// For all other types.
pub trait NotReferring {
    /// There is none.
    #[inline]
    fn node(&self) -> Option<AnyRef> {
        None
    }
}

impl<T> NotReferring for &Argument<'_, T> {}
