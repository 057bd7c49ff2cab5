//! Ways to consume an iterator that are cheap to compile.
//!
//! Every user builds the macro. The standard `collect` and `extend` instantiate a dozen functions
//! for each type of iterator, to gain a speed that unoptimised code never has. A loop needs only
//! `next`.

use proc_macro2::TokenStream;

use crate::sort::sort;

pub trait IteratorExt: Iterator + Sized {
    #[expect(clippy::while_let_on_iterator, reason = "`for` would also instantiate `into_iter`")]
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }

    /// Stops at the first `None`.
    fn try_collect_vec<T>(self) -> Option<Vec<T>>
    where
        Self: Iterator<Item = Option<T>>,
    {
        let mut items = Vec::new();
        for item in self {
            items.push(item?);
        }
        Some(items)
    }

    fn collect_tokens(self) -> TokenStream
    where
        TokenStream: FromIterator<Self::Item>,
    {
        // All callers share the instances for vectors.
        TokenStream::from_iter(self.collect_vec())
    }

    /// The items as a `BTreeSet` would give them.
    fn sorted_unique(self) -> Vec<Self::Item>
    where
        Self::Item: Ord,
    {
        let mut items = self.collect_vec();
        sort(&mut items);
        items.dedup();
        items
    }
}

impl<I: Iterator> IteratorExt for I {}

pub trait VecExt<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> VecExt<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}
