//! Typed indices, and vectors that take them.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

use crate::iter::IteratorExt;

pub trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

#[macro_export]
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);

        impl $crate::index::Id for $name {
            fn new(index: usize) -> Self {
                $name(index)
            }

            fn index(self) -> usize {
                self.0
            }
        }
    )*};
}
pub use ids;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IdVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> IdVec<I, T> {
    pub fn push(&mut self, item: T) -> I {
        self.0.push(item);
        I::new(self.0.len() - 1)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    pub fn entries(&self) -> Entries<'_, I, T> {
        Entries { items: self, indices: 0..self.0.len() }
    }

    pub fn find(&self, wanted: impl FnMut(&T) -> bool) -> Option<I> {
        self.0.iter().position(wanted).map(I::new)
    }

    pub fn map<'a, U>(&'a self, mut f: impl FnMut(&'a T) -> U) -> IdVec<I, U> {
        let mut items = Vec::new();
        for item in &self.0 {
            items.push(f(item));
        }
        IdVec(items, PhantomData)
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        IdVec(Vec::new(), PhantomData)
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        IdVec(items, PhantomData)
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<It: IntoIterator<Item = T>>(items: It) -> Self {
        IdVec(items.into_iter().collect_vec(), PhantomData)
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

/// The ids with their items. Unlike a chain of adapters, it adds little to what each use instantiates.
pub struct Entries<'v, I, T> {
    items: &'v IdVec<I, T>,
    indices: Range<usize>,
}

impl<I, T> Clone for Entries<'_, I, T> {
    fn clone(&self) -> Self {
        Entries { items: self.items, indices: self.indices.clone() }
    }
}

impl<'v, I: Id, T> Iterator for Entries<'v, I, T> {
    type Item = (I, &'v T);

    fn next(&mut self) -> Option<Self::Item> {
        let index = self.indices.next()?;
        Some((I::new(index), &self.items.0[index]))
    }
}

impl<I: Id, T> DoubleEndedIterator for Entries<'_, I, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let index = self.indices.next_back()?;
        Some((I::new(index), &self.items.0[index]))
    }
}

/// A set of indices, as bits. Equal sets have equal words, since the last word is never zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IdSet<I>(Vec<u64>, PhantomData<I>);

impl<I: Id> IdSet<I> {
    pub fn new() -> Self {
        IdSet(Vec::new(), PhantomData)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, id: I) -> bool {
        let index = id.index();
        index / 64 < self.0.len() && self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// Returns whether it is new.
    pub fn insert(&mut self, id: I) -> bool {
        let (new, index) = (!self.contains(id), id.index());
        if self.0.len() <= index / 64 {
            self.0.resize(index / 64 + 1, 0);
        }
        self.0[index / 64] |= 1 << (index % 64);
        new
    }

    /// Returns whether any is new.
    pub fn insert_all(&mut self, other: &Self) -> bool {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        // Macros run unoptimised, where a plain loop is several times faster than iterators.
        let (own, other) = (&mut self.0[..], &other.0[..]);
        let (mut word, mut new) = (0, 0);
        while word < other.len() {
            new |= other[word] & !own[word];
            own[word] |= other[word];
            word += 1;
        }
        new != 0
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut words: Vec<u64> = self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect_vec();
        while words.last() == Some(&0) {
            words.pop();
        }
        IdSet(words, PhantomData)
    }

    pub fn iter(&self) -> impl Iterator<Item = I> {
        let (mut word, mut bits) = (0, 0u64);
        std::iter::from_fn(move || {
            while bits == 0 {
                bits = *self.0.get(word)?;
                word += 1;
            }
            let bit = bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(I::new((word - 1) * 64 + bit))
        })
    }
}

impl<I: Id> Extend<I> for IdSet<I> {
    fn extend<It: IntoIterator<Item = I>>(&mut self, ids: It) {
        for id in ids {
            self.insert(id);
        }
    }
}

impl<I: Id> FromIterator<I> for IdSet<I> {
    fn from_iter<It: IntoIterator<Item = I>>(ids: It) -> Self {
        let mut set = IdSet::new();
        for id in ids {
            set.insert(id);
        }
        set
    }
}
