//! How values pass between rules, and out of a document.

use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use super::{Definition, Stop};
use crate::code::Code;
use crate::memos::MemoId;

/// The outcome of asking for a value that is stored in the way `S`.
pub type Outcome<T, S> = Result<Held<T, S>, Stop>;

/// A value that a rule has just made.
#[inline(always)]
pub fn owned<T, S: Storage>(value: T) -> Outcome<T, S> {
    Ok(Held::Owned(value))
}

/// One of a grammar's types, with what generated code can do to it.
pub trait Values<'src> {
    /// The grammar.
    type Grammar: Definition<'src>;
    /// The type.
    type Type;
    /// How it is stored.
    type Storage: Storage;
    /// Whether it mentions `'src`.
    const BORROWS: bool;
    /// Whether a comparison can take far longer than the rule that made the value.
    const MAY_BE_LARGE: bool = Self::BORROWS || std::mem::needs_drop::<Self::Type>();

    /// As `Clone` does.
    fn clone(value: &Self::Type) -> Self::Type;
    /// Values of a type without `PartialEq` are never equal.
    fn equal(left: &Self::Type, right: &Self::Type) -> bool;
    /// The value for an annotated tree, unless it is the evaluator's own.
    fn erase(value: Self::Type) -> Option<<Self::Grammar as Definition<'src>>::Value>;
}

pub(super) type HeldOf<'src, V> = Held<<V as Values<'src>>::Type, <V as Values<'src>>::Storage>;
pub(super) type StoredOf<'src, V> =
    <<V as Values<'src>>::Storage as Storage>::Stored<<V as Values<'src>>::Type>;
pub(super) type OutcomeOf<'src, V> = Result<HeldOf<'src, V>, Stop>;

/// Its `IS_CHEAP` says whether a clone costs no more than sharing would. Name lookup finds the
/// inherent constant of a counted pointer, and otherwise that of [`AnyClone`].
pub struct CloneOf<T>(PhantomData<T>);

/// For all types.
pub trait AnyClone {
    /// Whether it is small, and owns nothing.
    const IS_CHEAP: bool;
}

impl<T> AnyClone for CloneOf<T> {
    const IS_CHEAP: bool = !std::mem::needs_drop::<T>() && size_of::<T>() <= 64;
}

macro_rules! counted_pointers {
    ($(<$parameter:ident $(: ?$unsized:ident)?> $pointer:ty),*) => {$(
        impl<$parameter $(: ?$unsized)?> CloneOf<$pointer> {
            /// A clone only counts.
            pub const IS_CHEAP: bool = true;
        }

        impl<$parameter $(: ?$unsized)?> CloneOf<Option<$pointer>> {
            /// A clone only counts.
            pub const IS_CHEAP: bool = true;
        }
    )*};
}
counted_pointers!(<T> Code<T>, <T: ?Sized> Rc<T>, <T: ?Sized> Arc<T>);

/// Values are cloned for each reader if that is cheap, and otherwise shared.
pub struct Cloned<const IS_CHEAP: bool>;

/// Either way of [`Cloned`].
pub trait Storage: Sized {
    /// Which.
    const IS_CHEAP: bool;
    /// What a table holds.
    type Stored<T>;
    /// What a reader gets, if not a clone.
    type Pointer<T>: Deref<Target = T>;

    /// Makes a value ready for a table.
    fn store<T>(value: Held<T, Self>) -> Self::Stored<T>;
    /// The value in a table.
    fn value<T>(stored: &Self::Stored<T>) -> &T;
    /// The value for one more reader.
    fn read<T>(stored: &Self::Stored<T>, clone: impl FnOnce(&T) -> T) -> Held<T, Self>;
    /// The value for the reader who has this.
    fn held<T>(stored: Self::Stored<T>) -> Held<T, Self>;
    /// The pointer as one type.
    fn shared<T>(pointer: Self::Pointer<T>) -> Rc<T>;
}

/// The pointer to a value that is never shared, which takes no room in a [`Held`].
pub struct NoPointer<T>(Infallible, PhantomData<T>);

impl<T> Deref for NoPointer<T> {
    type Target = T;

    fn deref(&self) -> &T {
        match self.0 {}
    }
}

impl Storage for Cloned<true> {
    const IS_CHEAP: bool = true;
    type Stored<T> = T;
    type Pointer<T> = NoPointer<T>;

    #[inline(always)]
    fn store<T>(value: Held<T, Self>) -> T {
        value.take(|_| unreachable!("it has no pointer"))
    }

    #[inline(always)]
    fn value<T>(stored: &T) -> &T {
        stored
    }

    #[inline(always)]
    fn read<T>(stored: &T, clone: impl FnOnce(&T) -> T) -> Held<T, Self> {
        Held::Owned(clone(stored))
    }

    #[inline(always)]
    fn held<T>(stored: T) -> Held<T, Self> {
        Held::Owned(stored)
    }

    fn shared<T>(pointer: NoPointer<T>) -> Rc<T> {
        match pointer.0 {}
    }
}

impl Storage for Cloned<false> {
    const IS_CHEAP: bool = false;
    type Stored<T> = Rc<T>;
    type Pointer<T> = Rc<T>;

    #[inline(always)]
    fn store<T>(value: Held<T, Self>) -> Rc<T> {
        match value {
            Held::Owned(value) => Rc::new(value),
            Held::Shared(value) => value,
        }
    }

    #[inline(always)]
    fn value<T>(stored: &Rc<T>) -> &T {
        stored
    }

    #[inline(always)]
    fn read<T>(stored: &Rc<T>, _: impl FnOnce(&T) -> T) -> Held<T, Self> {
        Held::Shared(stored.clone())
    }

    #[inline(always)]
    fn held<T>(stored: Rc<T>) -> Held<T, Self> {
        Held::Shared(stored)
    }

    fn shared<T>(pointer: Rc<T>) -> Rc<T> {
        pointer
    }
}

/// A value that its reader owns, or shares with the place where it is stored.
pub enum Held<T, S: Storage> {
    /// The reader's own.
    Owned(T),
    /// Stored.
    Shared(S::Pointer<T>),
}

impl<T, S: Storage> Deref for Held<T, S> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        match self {
            Held::Owned(value) => value,
            Held::Shared(value) => value,
        }
    }
}

impl<T, S: Storage> Held<T, S> {
    /// Moves the value out, or else clones it.
    #[inline(always)]
    pub fn take(self, clone: impl FnOnce(&T) -> T) -> T {
        match self {
            Held::Owned(value) => value,
            Held::Shared(value) => clone(&value),
        }
    }

    /// What a bare `node->a` gives.
    #[inline(always)]
    pub fn owned(self) -> T
    where
        T: Clone,
    {
        self.take(T::clone)
    }
}

/// The place of one value in a table.
#[derive(Default)]
pub(super) enum Slot<'src, V: Values<'src>> {
    #[default]
    Empty,
    /// Its rule has started, but has never given a value.
    Pending(MemoId),
    Full(MemoId, StoredOf<'src, V>),
}

impl<'src, V: Values<'src>> Slot<'src, V> {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        matches!(self, Slot::Empty)
    }

    #[inline(always)]
    pub fn memo(&self) -> Option<MemoId> {
        match *self {
            Slot::Empty => None,
            Slot::Pending(memo) | Slot::Full(memo, _) => Some(memo),
        }
    }

    pub fn value(&self) -> Option<&V::Type> {
        if let Slot::Full(_, stored) = self { Some(V::Storage::value(stored)) } else { None }
    }

    /// The value for one more reader, if its memo passes a test.
    #[inline(always)]
    pub fn read(&self, test: impl FnOnce(MemoId) -> bool) -> Option<HeldOf<'src, V>> {
        match self {
            Slot::Full(memo, stored) => test(*memo).then(|| V::Storage::read(stored, V::clone)),
            _ => None,
        }
    }
}

/// An attribute's value, which a document shares without cloning more than a few words. It derefs
/// to the `T`.
///
/// `V` is the grammar's `Value`. An edit does not change a value that is already shared.
pub struct Shared<V, T>(Answer<T>, PhantomData<fn(&V)>);

enum Answer<T> {
    Cloned(T),
    Shared(Rc<T>),
}

impl<V, T> Shared<V, T> {
    #[inline(always)]
    pub(super) fn new<S: Storage>(value: Held<T, S>) -> Self {
        let answer = match value {
            Held::Owned(value) => Answer::Cloned(value),
            Held::Shared(value) => Answer::Shared(S::shared(value)),
        };
        Shared(answer, PhantomData)
    }
}

impl<V, T> Deref for Shared<V, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        match &self.0 {
            Answer::Cloned(value) => value,
            Answer::Shared(value) => value,
        }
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
