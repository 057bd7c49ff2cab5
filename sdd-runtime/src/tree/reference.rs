//! Typed references to nodes.

use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::num::NonZeroU64;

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
pub struct Ref<S>(NonZeroU64, PhantomData<fn() -> S>);

/// The node's number and its generation are one word, so that functions return them in a register.
/// The generation tells the node from those that have had its number before.
impl<S> Ref<S> {
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn new(node: NodeId, generation: core::num::NonZeroU32) -> Self {
        Ref(NonZeroU64::from(generation) | u64::from(node.0) << 32, PhantomData)
    }

    #[inline]
    pub(crate) fn id(self) -> NodeId {
        NodeId((self.0.get() >> 32) as u32)
    }

    #[inline]
    pub(crate) fn of_nonterminal(self, nonterminal: u16) -> AnyRef {
        AnyRef { node: self.id(), generation: self.0.get() as u32, nonterminal }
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
        self.id().hash(state);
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
        write!(f, "{}#{}", S::NAME, self.id().0)
    }
}

/// A node of any nonterminal. Each [`Ref`] converts into one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AnyRef {
    pub(crate) node: NodeId,
    pub(crate) generation: u32,
    pub(crate) nonterminal: u16,
}

impl<S: Nonterminal> From<Ref<S>> for AnyRef {
    #[inline]
    fn from(node: Ref<S>) -> Self {
        node.of_nonterminal(S::NUMBER)
    }
}

#[cfg(feature = "lsp")]
impl AnyRef {
    /// It must be an `S`.
    pub(crate) fn typed<S>(self) -> Ref<S> {
        Ref::new(self.node, core::num::NonZeroU32::new(self.generation).expect("generations start at 1"))
    }
}

impl fmt::Debug for AnyRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.node.0)
    }
}
