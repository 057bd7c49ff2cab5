//! The reverse edges: for each memo and each node, a doubly linked list of the edges that lead to it.

use std::ops::Range;

use super::dependency::{Dependency, MemoId, Read};

const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    reader: MemoId,
    previous: u32,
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
    items.resize(items.capacity(), filler);
}

/// Grows by an eighth. Doubling would waste too much of a large vector that edits hardly grow.
pub fn make_room<T>(items: &mut Vec<T>, len: usize) {
    if len > items.capacity() {
        items.reserve_exact(len - items.len() + items.len() / 8);
    }
}

const UNLINKED: Link = Link { reader: MemoId::FINAL, previous: END, next: END };

impl Readers {
    /// `ranges` are the edges of each memo. They mostly ascend, so most links are written just once.
    pub fn new(edges: &[Dependency], ranges: impl ExactSizeIterator<Item = Range<u32>>) -> Self {
        let links = Vec::with_capacity(edges.len());
        let mut readers = Readers { of_memos: vec![END; ranges.len()], links, ..Readers::default() };
        for (memo, own) in (0..).map(MemoId).zip(ranges) {
            readers.links.resize(readers.links.len().max(own.start as usize), UNLINKED);
            for (edge, &to) in own.clone().zip(&edges[own.start as usize..own.end as usize]) {
                let link = readers.put_first(edge, to, memo);
                match readers.links.get_mut(edge as usize) {
                    Some(passed) => *passed = link,
                    None => readers.links.push(link),
                }
            }
        }
        readers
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
        *reach(&mut self.links, edge as usize, UNLINKED) = self.put_first(edge, to, reader);
    }

    /// Returns the edge's own link.
    #[inline(always)]
    fn put_first(&mut self, edge: u32, to: Dependency, reader: MemoId) -> Link {
        let next = self.head(to).map_or(END, |head| std::mem::replace(head, edge));
        if let Some(next) = self.links.get_mut(next as usize) {
            next.previous = edge;
        }
        Link { reader, previous: END, next }
    }

    #[inline(always)]
    pub fn unlink(&mut self, edge: u32, to: Dependency) {
        if to == Dependency::NOTHING {
            return;
        }
        let Link { previous, next, .. } = self.links[edge as usize];
        if let Some(previous) = self.links.get_mut(previous as usize) {
            previous.next = next;
        } else if let Some(head) = self.head(to) {
            *head = next;
        }
        if let Some(next) = self.links.get_mut(next as usize) {
            next.previous = previous;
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
