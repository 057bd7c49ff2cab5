//! What can stand before `->`: a reference, or an `Option` or a list of them.

use super::{Cloned, Outcome, Storage, owned};
use crate::tree::Ref;

/// Anything that leads to nodes of the nonterminal `S`. `T` is the same without borrows.
#[diagnostic::on_unimplemented(
    message = "`->` needs a `Ref`, or an `Option` or a `Vec` of them, not `{Self}`",
    label = "not a reference to a node"
)]
pub trait Followed<S, T> {
    /// The references themselves.
    fn __targets(&self) -> T;

    /// What `->` calls.
    #[inline(always)]
    fn __follow<D, A>(&self, document: D, at: impl FnOnce(D, T, [Ref<S>; 0]) -> A) -> A {
        at(document, self.__targets(), [])
    }
}

#[diagnostic::do_not_recommend]
impl<S> Followed<S, Self> for Ref<S> {
    #[inline(always)]
    fn __targets(&self) -> Self {
        *self
    }
}

#[diagnostic::do_not_recommend]
impl<S, T, R: Followed<S, T> + ?Sized> Followed<S, T> for &R {
    #[inline(always)]
    fn __targets(&self) -> T {
        R::__targets(self)
    }
}

#[diagnostic::do_not_recommend]
impl<S, R: Followed<S, Ref<S>>> Followed<S, Option<Ref<S>>> for Option<R> {
    #[inline(always)]
    fn __targets(&self) -> Option<Ref<S>> {
        self.as_ref().map(R::__targets)
    }
}

#[diagnostic::do_not_recommend]
impl<S, R: Followed<S, Ref<S>>> Followed<S, Vec<Ref<S>>> for [R] {
    fn __targets(&self) -> Vec<Ref<S>> {
        self.iter().map(R::__targets).collect()
    }
}

#[diagnostic::do_not_recommend]
impl<S, R: Followed<S, Ref<S>>> Followed<S, Vec<Ref<S>>> for Vec<R> {
    fn __targets(&self) -> Vec<Ref<S>> {
        self[..].__targets()
    }
}

/// The `X` of `X.a(arguments)`.
pub struct AtHand<T>(pub T);

#[diagnostic::do_not_recommend]
impl<S, T, R: Followed<S, T>> Followed<S, AtHand<T>> for AtHand<R> {
    #[inline(always)]
    fn __targets(&self) -> AtHand<T> {
        AtHand(self.0.__targets())
    }
}

/// One reference gives a value, an `Option` an `Option`, and a `Vec` a `Vec`.
pub trait Targets<S> {
    /// What they give for an attribute of the type `T`.
    type Of<T>;
    /// How that is held.
    type Storage<W: Storage>: Storage;
    /// Whether they are symbols of the rule's own production.
    const IS_AT_HAND: bool = false;

    /// Asks each node.
    fn read<A, T, W: Storage>(
        self,
        arguments: (A, impl Fn(&A) -> A),
        clone: impl Fn(&T) -> T,
        ask: impl Fn(Ref<S>, A) -> Outcome<T, W>,
    ) -> Outcome<Self::Of<T>, Self::Storage<W>>;

    /// What stands in for the result, given that for one value.
    fn stand_in<T>(one: Option<fn() -> T>) -> Option<fn() -> Self::Of<T>>;
}

impl<S> Targets<S> for Ref<S> {
    type Of<T> = T;
    type Storage<W: Storage> = W;

    #[inline(always)]
    fn read<A, T, W: Storage>(
        self,
        (arguments, _): (A, impl Fn(&A) -> A),
        _: impl Fn(&T) -> T,
        ask: impl Fn(Ref<S>, A) -> Outcome<T, W>,
    ) -> Outcome<T, W> {
        ask(self, arguments)
    }

    #[inline(always)]
    fn stand_in<T>(one: Option<fn() -> T>) -> Option<fn() -> T> {
        one
    }
}

impl<S> Targets<S> for Option<Ref<S>> {
    type Of<T> = Option<T>;
    type Storage<W: Storage> = Cloned<true>;

    #[inline(always)]
    fn read<A, T, W: Storage>(
        self,
        (arguments, _): (A, impl Fn(&A) -> A),
        clone: impl Fn(&T) -> T,
        ask: impl Fn(Ref<S>, A) -> Outcome<T, W>,
    ) -> Outcome<Option<T>, Cloned<true>> {
        owned(self.map(|node| ask(node, arguments)).transpose()?.map(|value| value.take(clone)))
    }

    fn stand_in<T>(_: Option<fn() -> T>) -> Option<fn() -> Option<T>> {
        Some(|| None)
    }
}

impl<S> Targets<S> for Vec<Ref<S>> {
    type Of<T> = Vec<T>;
    type Storage<W: Storage> = Cloned<true>;

    #[inline]
    fn read<A, T, W: Storage>(
        self,
        (arguments, again): (A, impl Fn(&A) -> A),
        clone: impl Fn(&T) -> T,
        ask: impl Fn(Ref<S>, A) -> Outcome<T, W>,
    ) -> Outcome<Vec<T>, Cloned<true>> {
        let values = self.into_iter().map(|node| Ok(ask(node, again(&arguments))?.take(&clone)));
        values.collect::<Result<_, _>>().and_then(owned)
    }

    fn stand_in<T>(_: Option<fn() -> T>) -> Option<fn() -> Vec<T>> {
        Some(Vec::new)
    }
}

impl<S, Inner: Targets<S>> Targets<S> for AtHand<Inner> {
    type Of<T> = Inner::Of<T>;
    type Storage<W: Storage> = Inner::Storage<W>;
    const IS_AT_HAND: bool = true;

    #[inline(always)]
    fn read<A, T, W: Storage>(
        self,
        arguments: (A, impl Fn(&A) -> A),
        clone: impl Fn(&T) -> T,
        ask: impl Fn(Ref<S>, A) -> Outcome<T, W>,
    ) -> Outcome<Self::Of<T>, Self::Storage<W>> {
        self.0.read(arguments, clone, ask)
    }

    #[inline(always)]
    fn stand_in<T>(one: Option<fn() -> T>) -> Option<fn() -> Self::Of<T>> {
        Inner::stand_in(one)
    }
}
