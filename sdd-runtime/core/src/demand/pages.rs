//! A cell for each node, in pages that are made as they are needed and never move.

use std::cell::{Cell, OnceCell};
use std::ops::{Deref, DerefMut};

use crate::tree::{NodeId, prefetch_at};

/// The nodes in a page. They mostly have one production, so an attribute needs few pages in vain.
pub(super) const PAGE: usize = 128;

/// How many cells ahead to ask for.
const AHEAD: u32 = 24;

type Page<T> = Box<[T; PAGE]>;

pub(super) struct Pages<T> {
    first: OnceCell<Box<[OnceCell<Page<T>>]>>,
    /// For the nodes that have come since `first` was made. Each is longer than all before it.
    further: OnceCell<Box<Pages<T>>>,
}

impl<T: Default> Pages<T> {
    pub fn new() -> Self {
        Pages { first: OnceCell::new(), further: OnceCell::new() }
    }

    /// The cell, if it is among the first and has its page.
    #[inline(always)]
    pub fn at_hand(&self, node: NodeId) -> Option<&T> {
        Some(&self.first.get()?.get(node.index() / PAGE)?.get()?[node.index() % PAGE])
    }

    /// A walk through the tree goes on to the next nodes of the same production.
    #[inline(always)]
    pub fn prefetch_next(&self, node: NodeId) {
        self.at_hand(NodeId(node.0.wrapping_add(AHEAD)))
            .inspect(|&cell| prefetch_at(std::slice::from_ref(cell), 0));
    }

    /// The cells of all pages that have been made.
    pub fn into_cells(self) -> impl Iterator<Item = (NodeId, T)> {
        let (mut pages, mut rest) = (Vec::new(), Some(Box::new(self)));
        while let Some(own) = rest {
            pages.extend(own.first.into_inner().into_iter().flatten());
            rest = own.further.into_inner();
        }
        let pages =
            (0..).step_by(PAGE).zip(pages).filter_map(|(first, page)| Some((first, page.into_inner()?)));
        pages.flat_map(|(first, page)| (first..).map(NodeId).zip(page as Box<[T]>))
    }

    /// The cell, if it has its page.
    pub fn get(&self, node: NodeId) -> Option<&T> {
        let (mut pages, mut index) = (self, node.index() / PAGE);
        while let Some(later) = index.checked_sub(pages.first.get()?.len()) {
            (pages, index) = (pages.further.get()?, later);
        }
        Some(&pages.first.get()?[index].get()?[node.index() % PAGE])
    }

    /// The cell for one of so many nodes.
    #[inline(never)]
    pub fn make(&self, node: NodeId, nodes: usize) -> &T {
        let (mut pages, mut index) = (self, node.index() / PAGE);
        loop {
            let own = pages.first.get_or_init(|| (0..=nodes / PAGE).map(|_| OnceCell::new()).collect());
            if let Some(page) = own.get(index) {
                return &page.get_or_init(empty_page)[node.index() % PAGE];
            }
            (pages, index) = (pages.further.get_or_init(|| Box::new(Pages::new())), index - own.len());
        }
    }
}

/// By way of a vector, as the array may be too large for the stack.
fn empty_page<T: Default>() -> Page<T> {
    let cells: Box<[_]> = (0..PAGE).map(|_| T::default()).collect();
    cells.try_into().unwrap_or_else(|_| unreachable!("it has as many cells as a page"))
}

/// A value that is out of its cell. No rule may run meanwhile. It goes back even if the user's
/// `clone` or `eq` panics.
pub(super) struct Loan<'a, T: Default>(&'a Cell<T>, T);

impl<'a, T: Default> Loan<'a, T> {
    #[inline(always)]
    pub fn of(cell: &'a Cell<T>) -> Self {
        Loan(cell, cell.take())
    }
}

impl<T: Default> Drop for Loan<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        std::mem::forget(self.0.replace(std::mem::take(&mut self.1)));
    }
}

impl<T: Default> Deref for Loan<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.1
    }
}

impl<T: Default> DerefMut for Loan<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.1
    }
}
