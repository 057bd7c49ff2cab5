//! The small types that pass between a document and generated code.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use crate::tree::NodeId;
use crate::{Nonterminal, Ref};

/// An attribute's value, which a document shares without cloning it. It derefs to the `T`.
///
/// `V` is the grammar's `Value`. An edit does not change a value that is already shared.
pub struct Shared<V, T> {
    value: Rc<V>,
    typed: fn(&V) -> &T,
}

impl<V, T> Shared<V, T> {
    #[inline]
    pub(super) fn new(value: Rc<V>, typed: fn(&V) -> &T) -> Self {
        Shared { value, typed }
    }
}

impl<V, T> Deref for Shared<V, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        (self.typed)(&self.value)
    }
}

impl<V, T: fmt::Debug> fmt::Debug for Shared<V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<V, T: fmt::Display> fmt::Display for Shared<V, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

/// What a bare `node->a` gives.
#[inline]
pub fn owned<V, T: Clone>(shared: Shared<V, T>) -> T {
    T::clone(&shared)
}

/// A node of any nonterminal. Each [`Ref`] converts into one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AnyRef {
    pub(super) node: NodeId,
    pub(super) nonterminal: u16,
}

impl<S: Nonterminal> From<Ref<S>> for AnyRef {
    #[inline]
    fn from(node: Ref<S>) -> Self {
        AnyRef { node: node.id(), nonterminal: S::NUMBER }
    }
}

impl fmt::Debug for AnyRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.node.0)
    }
}

/// The targets of a contribution, or the root of a computed tree.
#[derive(Clone, PartialEq)]
pub struct Nodes(pub Vec<NodeId>);

impl fmt::Debug for Nodes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|&node| AnyRef { node, nonterminal: 0 })).finish()
    }
}

/// A nonterminal that has the collection with this number.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not have this collection",
    label = "this refers to a `{Self}`",
    note = "add the symbol to the collection's declaration, after `for`"
)]
pub trait Collects<const COLLECTION: u16> {}

/// The left side of a contribution.
pub fn targets<const COLLECTION: u16, S: Collects<COLLECTION>>(
    targets: impl IntoIterator<Item = Ref<S>>,
) -> Nodes {
    Nodes(targets.into_iter().map(Ref::id).collect())
}

/// Two values to compare. As with `Shown`, method lookup finds [`Compare`] if the type allows it,
/// and otherwise [`Incomparable`].
pub struct Compared<'a, T>(pub &'a T, pub &'a T);

/// For types with `PartialEq`.
pub trait Compare {
    /// Whether they are equal.
    fn equal(&self) -> bool;
}

impl<T: PartialEq> Compare for Compared<'_, T> {
    #[inline]
    fn equal(&self) -> bool {
        self.0 == self.1
    }
}

/// For all others.
pub trait Incomparable {
    /// They never are.
    fn equal(&self) -> bool {
        false
    }
}

impl<T> Incomparable for &Compared<'_, T> {}

/// A grammar that can be evaluated on demand.
#[diagnostic::on_unimplemented(
    message = "a grammar with effects cannot be evaluated on demand",
    label = "this grammar has a `context` or an action",
    note = "a document runs a rule late, never or again, so rules must be pure: carry the state in a `chain`, or use `eval`"
)]
pub trait WithoutEffects {}

/// The type of an attribute's parameters.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the type of an attribute's parameters",
    label = "answers are remembered by their arguments, so this must be `Eq` and `Hash`"
)]
pub trait Parameters {
    /// As `Hash` does.
    fn hash(&self, hasher: &mut impl Hasher);
}

#[diagnostic::do_not_recommend]
impl<T: Eq + Hash> Parameters for T {
    #[inline]
    fn hash(&self, hasher: &mut impl Hasher) {
        Hash::hash(self, hasher);
    }
}

/// The type of a circular attribute.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the type of a circular attribute",
    label = "iteration stops when a value comes out equal, so this must be `PartialEq`"
)]
pub trait Circular {
    /// Names the trait in an expression.
    const REQUIRED: () = ();
}

#[diagnostic::do_not_recommend]
impl<T: PartialEq> Circular for T {}

/// What can stand before `->`.
#[diagnostic::on_unimplemented(
    message = "`->` needs a `Ref`, not `{Self}`",
    label = "not a reference to one node",
    note = "for an `Option` or a list, write `.map(|node| node->attribute)`"
)]
pub trait Followed<S> {
    /// The reference itself.
    fn reference(&self) -> Ref<S>;
}

#[diagnostic::do_not_recommend]
impl<S> Followed<S> for Ref<S> {
    #[inline]
    fn reference(&self) -> Ref<S> {
        *self
    }
}

#[diagnostic::do_not_recommend]
impl<S, R: Followed<S>> Followed<S> for &R {
    #[inline]
    fn reference(&self) -> Ref<S> {
        R::reference(self)
    }
}
