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

/// Tells a node from the others that have had its number. It is odd while the node is there, and
/// its half counts the nodes in the order in which they were made.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stamp(u32);

impl Stamp {
    #[inline]
    pub(super) fn serial(self) -> u32 {
        self.0 / 2
    }
}

#[cfg(feature = "std")]
impl Stamp {
    /// That of a number which no node has had.
    pub const UNUSED: Stamp = Stamp(0);
    pub const FIRST: Stamp = Stamp(1);
    /// Counting ends here, which leaves each number a billion further stamps.
    const LAST_COUNTED: Stamp = Stamp(1 << 31 | 1);

    pub fn is_present(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn remove(&mut self) {
        self.0 = self.0.saturating_add(self.0 % 2);
    }

    #[cfg(feature = "workspace")]
    pub fn restore(&mut self) {
        self.0 -= 1;
    }

    /// Whether its number cannot go to another node.
    pub fn is_used_up(self) -> bool {
        self.0 >= u32::MAX - 1
    }

    /// The stamp of the next node that gets its number. `next` counts the nodes.
    #[inline]
    pub fn renewed(self, next: &mut Stamp) -> Stamp {
        core::mem::replace(next, Stamp(next.0 + 2).min(Stamp::LAST_COUNTED)).max(Stamp(self.0 | 1))
    }
}

/// The node's number and its stamp are one word, so that functions return them in a register.
impl<S> Ref<S> {
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn new(node: NodeId, stamp: Stamp) -> Self {
        Ref(NonZeroU64::MIN | u64::from(stamp.0) | u64::from(node.0) << 32, PhantomData)
    }

    #[inline]
    pub(crate) fn id(self) -> NodeId {
        NodeId((self.0.get() >> 32) as u32)
    }

    #[inline]
    fn stamp(self) -> Stamp {
        Stamp(self.0.get() as u32)
    }

    #[inline]
    pub(crate) fn of_nonterminal(self, nonterminal: u16) -> AnyRef {
        AnyRef { node: self.id(), stamp: self.stamp(), nonterminal }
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
        self.0.get().rotate_left(32).cmp(&other.0.get().rotate_left(32))
    }
}

impl<S> Hash for Ref<S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.stamp().serial().hash(state);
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
        write!(f, "{}#{}", S::NAME, self.stamp().serial())
    }
}

/// A node of any nonterminal. Each [`Ref`] converts into one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AnyRef {
    pub(crate) node: NodeId,
    pub(crate) stamp: Stamp,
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
        Ref::new(self.node, self.stamp)
    }
}

impl fmt::Debug for AnyRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.stamp.serial())
    }
}
