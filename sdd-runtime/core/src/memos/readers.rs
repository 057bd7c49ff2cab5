//! The reverse edges: for each memo and each node, a list of the edges that lead to it.
//!
//! Most lists never lose an edge. So one is linked backwards only when it first does.

use std::ops::Range;

use super::dependency::{Dependency, MemoId, Read};

const END: u32 = u32::MAX;
/// The edge before one that has not been linked backwards.
const UNKNOWN: u32 = END - 1;

#[derive(Clone, Copy)]
struct Link {
    reader: MemoId,
    next: u32,
}

#[derive(Default)]
pub struct Readers {
    /// The first edge of each list.
    of_memos: Vec<u32>,
    of_nodes: Vec<u32>,
    of_placements: [Vec<u32>; 4],
    /// By edge.
    links: Vec<Link>,
    /// By edge, the one before it in its list. It is empty until an edge is unlinked.
    previous: Vec<u32>,
}

/// The element at an index, which the vector is extended to have.
#[inline(always)]
pub fn reach<T: Clone>(items: &mut Vec<T>, index: usize, filler: T) -> &mut T {
    if index >= items.len() {
        extend(items, index + 1, filler);
    }
    &mut items[index]
}

#[cold]
fn extend<T: Clone>(items: &mut Vec<T>, len: usize, filler: T) {
    make_room(items, len);
    items.resize(items.capacity().min(len + 1024), filler);
}

/// Grows by an eighth. Doubling would waste too much of a large vector that edits hardly grow.
pub fn make_room<T>(items: &mut Vec<T>, len: usize) {
    if len > items.capacity() {
        items.reserve_exact(len - items.len() + items.len() / 8);
    }
}

/// A vector with room for the first edits.
fn filled<T: Clone>(filler: T, len: usize) -> Vec<T> {
    let mut items = Vec::with_capacity(len + len / 16);
    items.resize(len, filler);
    items
}

const UNLINKED: Link = Link { reader: MemoId::FINAL, next: END };

impl Readers {
    /// `ranges` are the edges of each memo.
    pub fn new(edges: &[Dependency], ranges: impl ExactSizeIterator<Item = Range<u32>>) -> Self {
        let mut readers = Readers { of_memos: filled(END, ranges.len()), ..Readers::default() };
        let mut links = filled(UNLINKED, edges.len());
        for (reader, Range { start, end }) in (0..).map(MemoId).zip(ranges) {
            let own = start as usize..end as usize;
            for (edge, (&to, link)) in (start..).zip(edges[own.clone()].iter().zip(&mut links[own])) {
                *link = Link { reader, next: readers.put_first(edge, to) };
            }
        }
        Readers { links, ..readers }
    }

    #[inline(always)]
    fn head(&mut self, of: Dependency) -> Option<&mut u32> {
        match of.unpack() {
            Read::Memo(memo) => Some(reach(&mut self.of_memos, memo.index(), END)),
            Read::Node(node) => Some(reach(&mut self.of_nodes, node.index(), END)),
            Read::Placement(kind, number) => {
                Some(reach(&mut self.of_placements[kind as usize], number as usize, END))
            }
            Read::Nothing => None,
        }
    }

    #[inline(always)]
    pub fn link(&mut self, edge: u32, to: Dependency, reader: MemoId) {
        let next = self.put_first(edge, to);
        *reach(&mut self.links, edge as usize, UNLINKED) = Link { reader, next };
        if !self.previous.is_empty() {
            *reach(&mut self.previous, edge as usize, UNKNOWN) = END;
            self.note_previous(next, edge);
        }
    }

    /// Returns the edge that was first.
    #[inline(always)]
    fn put_first(&mut self, edge: u32, to: Dependency) -> u32 {
        self.head(to).map_or(END, |head| std::mem::replace(head, edge))
    }

    #[inline(always)]
    fn note_previous(&mut self, edge: u32, previous: u32) {
        if let Some(own) = self.previous.get_mut(edge as usize) {
            *own = previous;
        }
    }

    #[inline(always)]
    pub fn unlink(&mut self, edge: u32, to: Dependency) {
        if to == Dependency::NOTHING {
            return;
        }
        if self.previous.get(edge as usize).is_none_or(|&previous| previous == UNKNOWN) {
            self.link_backwards(to);
        }
        let (previous, next) = (self.previous[edge as usize], self.links[edge as usize].next);
        if let Some(previous) = self.links.get_mut(previous as usize) {
            previous.next = next;
        } else if let Some(head) = self.head(to) {
            *head = next;
        }
        self.note_previous(next, previous);
    }

    #[inline(never)]
    fn link_backwards(&mut self, list: Dependency) {
        reach(&mut self.previous, self.links.len() - 1, UNKNOWN);
        let (mut previous, mut edge) = (END, self.head(list).map_or(END, |head| *head));
        while let Some(link) = self.links.get(edge as usize) {
            self.previous[edge as usize] = previous;
            (previous, edge) = (edge, link.next);
        }
    }

    /// Each edge to a memo or a node, with the memo that it comes from.
    #[inline]
    pub fn of(&self, read: Dependency) -> impl Iterator<Item = (u32, MemoId)> {
        let head = match read.unpack() {
            Read::Memo(memo) => self.of_memos.get(memo.index()),
            Read::Node(node) => self.of_nodes.get(node.index()),
            Read::Placement(kind, number) => self.of_placements[kind as usize].get(number as usize),
            Read::Nothing => None,
        };
        let mut edge = head.copied().unwrap_or(END);
        std::iter::from_fn(move || {
            let link = self.links.get(edge as usize)?;
            Some((std::mem::replace(&mut edge, link.next), link.reader))
        })
    }

    /// Empties a list.
    pub fn clear(&mut self, of: Dependency) {
        if let Some(head) = self.head(of) {
            *head = END;
        }
    }
}
