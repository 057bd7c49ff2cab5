//! What evaluation on demand requires of the user's types, in words that rustc then reports.

use std::hash::{Hash, Hasher};

/// A nonterminal that has the collection with this number.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not have this collection",
    label = "this refers to a `{Self}`",
    note = "add the symbol to the collection's declaration, after `for`"
)]
pub trait Collects<const COLLECTION: u16> {}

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
