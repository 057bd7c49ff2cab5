//! A document's nodes: its tree and the computed trees, with the links upward that a tree lacks.

use std::ops::{Index, IndexMut};

use foldhash::HashMap;

use super::AnyRef;
use super::memo::Listing;
use crate::tree::{NodeId, Tree};
use crate::{Error, ErrorKind, Nonterminal, Ref};

/// What defines a node's inherited attributes.
#[derive(Clone, Copy)]
pub(super) enum Parent {
    None,
    Child {
        node: NodeId,
        child: u16,
        element: u32,
    },
    /// The node is the root of a computed tree, which has this number in its owner's production.
    Computed {
        owner: NodeId,
        tree: u16,
    },
    Removed,
}

impl Parent {
    #[inline]
    fn child(node: NodeId, child: usize, element: usize) -> Self {
        Parent::Child { node, child: child as u16, element: element as u32 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub parent: Parent,
    /// How many computed trees stand between it and the document's own tree.
    pub nesting: u16,
    /// Where the memo lists the instances of its attributes and of its locals, once it has any.
    pub attributes: Option<Listing>,
    pub locals: Option<Listing>,
}

pub(super) struct Forest<'src, T> {
    pub tree: Tree<'src, T>,
    entries: Vec<Entry>,
    /// By the root of a computed tree and a child of its owner, where it has placed that child.
    pub hosts: HashMap<(NodeId, NodeId), Parent>,
    /// How many elements an edited list has room for, by its link.
    capacities: HashMap<u32, usize>,
}

impl<T> Index<NodeId> for Forest<'_, T> {
    type Output = Entry;

    #[inline]
    fn index(&self, node: NodeId) -> &Entry {
        &self.entries[node.index()]
    }
}

impl<T> IndexMut<NodeId> for Forest<'_, T> {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut Entry {
        &mut self.entries[node.index()]
    }
}

impl<'src, T> Forest<'src, T> {
    pub fn new(tree: Tree<'src, T>) -> Self {
        let mut forest =
            Forest { tree, entries: Vec::new(), hosts: HashMap::default(), capacities: HashMap::default() };
        forest.take_in(0);
        forest
    }

    /// Gives entries to the nodes that were added to the tree. Returns the older nodes that they
    /// have as children, with those places.
    pub fn take_in(&mut self, nesting: u16) -> Vec<(NodeId, Parent)> {
        let (shape, first, mut older) = (&self.tree.shape, self.entries.len(), Vec::new());
        self.entries
            .resize(shape.len(), Entry { parent: Parent::None, nesting, attributes: None, locals: None });
        for node in (first as u32..shape.len() as u32).map(NodeId) {
            shape.subtrees(node).for_each(|(child, element, below)| {
                let parent = Parent::child(node, child, element);
                if below.index() < first {
                    older.push((below, parent))
                } else {
                    self.entries[below.index()].parent = parent
                }
            });
        }
        older
    }

    /// Forgets the nodes that were added to the tree since the last `take_in`.
    pub fn discard_new(&mut self) {
        self.tree.truncate(self.entries.len());
    }

    /// Links a node's children to it.
    pub fn adopt(&mut self, node: NodeId) {
        for (child, element, below) in self.tree.shape.subtrees(node) {
            self.entries[below.index()].parent = Parent::child(node, child, element);
        }
    }

    /// Inserts an element into a list, or removes one.
    pub fn splice(&mut self, node: NodeId, child: usize, index: usize, new: Option<NodeId>) {
        let (link, len) = (self.tree.shape.link(node, child), self.tree.shape.elements(node, child).len());
        if self.capacities.get(&link).is_none_or(|&capacity| capacity == len) {
            self.capacities.insert(self.tree.move_list(node, child, 2 * len + 1), 2 * len + 1);
        }
        self.tree.splice(node, child, index, new);
        for (element, &link) in self.tree.shape.elements(node, child).iter().enumerate().skip(index) {
            self.entries[link as usize].parent = Parent::child(node, child, element);
        }
    }

    /// A node and those that have it as an ancestor, parents first. A child that a computed tree
    /// has only placed is not below that tree.
    pub fn below(&self, top: NodeId) -> impl Iterator<Item = NodeId> {
        let mut pending = vec![top];
        std::iter::from_fn(move || {
            let (node, before) = (pending.pop()?, pending.len());
            let subtrees = self.tree.shape.subtrees(node).map(|subtree| subtree.2);
            let is_computed = self[node].nesting > 0;
            subtrees
                .filter(|&child| !is_computed || self.is_child(child, node))
                .for_each(|child| pending.push(child));
            pending[before..].reverse();
            Some(node)
        })
    }

    pub fn is_child(&self, child: NodeId, of: NodeId) -> bool {
        matches!(self[child].parent, Parent::Child { node, .. } if node == of)
    }

    #[inline]
    pub fn nonterminal(&self, node: NodeId) -> u16 {
        self.tree.shape.production(node).head
    }

    pub fn typed<S: Nonterminal>(&self, node: NodeId) -> Option<Ref<S>> {
        (self.nonterminal(node) == S::NUMBER).then(|| Ref::new(node))
    }

    #[inline]
    pub fn is_present(&self, node: NodeId) -> bool {
        self.entries.get(node.index()).is_some_and(|entry| !matches!(entry.parent, Parent::Removed))
    }

    /// A reference may have outlived its node, or come from another document.
    #[inline]
    pub fn check<E>(&self, AnyRef { node, nonterminal }: AnyRef) -> Result<NodeId, Error<E>> {
        if self.is_present(node) && self.nonterminal(node) == nonterminal { Ok(node) } else { Err(absent()) }
    }

    pub fn error<E>(&self, node: NodeId, message: String) -> Error<E> {
        Error::new(ErrorKind::Tree { message }, self.tree.shape.span(node), self.tree.shape.text)
    }
}

#[cold]
pub(super) fn absent<E>() -> Error<E> {
    Error::tree("this node was removed, or belongs to another document")
}
