//! Typed references to nodes.

use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

use super::NodeId;

/// A type in a grammar's `symbols` module.
pub trait Nonterminal {
    /// Its name in the grammar.
    const NAME: &'static str;
    #[doc(hidden)]
    const NUMBER: u16;
}

/// A node of the nonterminal `S`. A rule gets one as `X.ref`, and reads its attributes with `->`.
///
/// It belongs to one document, and stays valid through edits unless its node is removed. The order
/// of references is fixed, but means nothing.
pub struct Ref<S>(NodeId, PhantomData<fn() -> S>);

impl<S> Ref<S> {
    #[doc(hidden)]
    #[inline]
    pub fn new(node: NodeId) -> Self {
        Ref(node, PhantomData)
    }

    #[doc(hidden)]
    #[inline]
    pub fn id(self) -> NodeId {
        self.0
    }

    /// What `->` calls.
    #[doc(hidden)]
    #[inline]
    pub fn follow<D, A>(self, document: D, at: impl FnOnce(D, Self) -> A) -> A {
        at(document, self)
    }
}

impl<S> Clone for Ref<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Ref<S> {}

impl<S> PartialEq for Ref<S> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<S> Eq for Ref<S> {}

impl<S> PartialOrd for Ref<S> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<S> Ord for Ref<S> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<S> Hash for Ref<S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// One reference serves wherever any number of them can stand.
impl<S> IntoIterator for Ref<S> {
    type Item = Self;
    type IntoIter = core::iter::Once<Self>;

    fn into_iter(self) -> Self::IntoIter {
        core::iter::once(self)
    }
}

impl<S: Nonterminal> fmt::Debug for Ref<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", S::NAME, self.0.0)
    }
}
