//! The values that nodes keep from one visit to the next.
//!
//! The next visit mostly reaches the nodes in the same order, so a queue finds their values without
//! a search. One that is asked out of turn starts to note where each node's are.

use alloc::vec;
use alloc::vec::Vec;

use crate::tree::{NodeId, Tree};

/// By node, where its values are in their queue. It takes no memory until a queue needs it.
pub struct Positions {
    nodes: usize,
    by_node: Vec<u32>,
}

impl Positions {
    /// For the nodes of a tree.
    pub fn new<T>(tree: &Tree<'_, T>) -> Self {
        Positions { nodes: tree.shape.len(), by_node: Vec::new() }
    }
}

enum Item<T> {
    /// The node's visit has not ended.
    Reserved,
    Kept(NodeId, T),
    Taken,
}

/// What the nodes of one production keep after one visit.
pub struct Queue<T> {
    items: Vec<Item<T>>,
    next: usize,
    notes_positions: bool,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Queue { items: Vec::new(), next: 0, notes_positions: false }
    }
}

impl<T> Queue<T> {
    /// Gives a node its turn, before its children get theirs.
    #[inline]
    pub fn reserve(&mut self) -> usize {
        self.items.push(Item::Reserved);
        self.items.len() - 1
    }

    /// Keeps a node's values.
    #[inline]
    pub fn put(&mut self, positions: &mut Positions, turn: usize, node: NodeId, values: T) {
        self.items[turn] = Item::Kept(node, values);
        if self.notes_positions {
            positions.by_node[node.index()] = turn as u32;
        }
    }

    /// Gives them back.
    #[inline]
    pub fn take(&mut self, positions: &mut Positions, node: NodeId) -> T {
        if !matches!(self.items.get(self.next), Some(Item::Kept(own, _)) if *own == node) {
            self.skip_to(positions, node);
        }
        let Item::Kept(_, values) = core::mem::replace(&mut self.items[self.next], Item::Taken) else {
            unreachable!("the plan has kept them")
        };
        self.next += 1;
        if self.next == self.items.len() {
            self.free_taken();
        }
        values
    }

    #[inline(never)]
    fn skip_to(&mut self, positions: &mut Positions, node: NodeId) {
        if !core::mem::replace(&mut self.notes_positions, true) {
            if positions.by_node.is_empty() {
                positions.by_node = vec![0; positions.nodes];
            }
            for (turn, item) in (0..).zip(&self.items) {
                if let Item::Kept(own, _) = item {
                    positions.by_node[own.index()] = turn;
                }
            }
        }
        self.next = positions.by_node[node.index()] as usize;
    }

    #[inline(never)]
    fn free_taken(&mut self) {
        while self.items.pop_if(|item| matches!(item, Item::Taken)).is_some() {}
        self.next = self.items.len();
    }
}
