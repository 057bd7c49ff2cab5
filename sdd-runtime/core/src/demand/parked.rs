//! Subtrees whose text an edit has only hidden, as the start of a comment does. They leave the tree
//! but keep their values, so the key that ends the comment need not parse and check them again.

use super::forest::Forest;
use super::lock::Lock;
use super::{Definition, Document};
use crate::memos::Dependency;
use crate::tree::{NodeId, Stamp};

/// The node from which a subtree has all that it inherits.
pub(super) type Origin = (NodeId, Stamp);

/// The text from its start to the end of its file is as it was parsed.
#[derive(Clone, Copy)]
pub(super) struct Parked {
    pub top: NodeId,
    /// As long as that inherits the same.
    pub origin: Option<Origin>,
}

impl<T: Clone> Forest<'_, T> {
    pub(super) fn parked_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.parked.values().flatten().flat_map(|parked| self.below(parked.top, |_| true))
    }
}

impl<'src, G: Definition<'src>> Document<'src, G> {
    /// The tops of a file's parked subtrees, in the order of the text.
    pub(crate) fn parked(&self, file: NodeId) -> Vec<NodeId> {
        self.evaluator.forest.borrow().parked.get(&file).into_iter().flatten().map(|own| own.top).collect()
    }

    /// Its readers need no marks: each has found it by way of a node that has changed.
    pub(super) fn park(&mut self, top: NodeId) {
        for node in self.forest().below(top, |_| true) {
            if self.forest().grafts.contains_key(&node) {
                self.remove_computed_trees(node);
                self.invalidate(Dependency::node(node));
            }
            self.forest().hide(node);
        }
    }

    /// Makes the references into a subtree valid again.
    pub(super) fn unpark(&mut self, top: NodeId) {
        let forest = self.forest();
        forest.below(top, |_| true).into_iter().for_each(|node| forest.linked_mut().reveal(node));
    }

    pub(super) fn remove_parked(&mut self, file: NodeId) {
        let parked = self.forest().parked.remove(&file).into_iter().flatten();
        self.remove_all(parked.map(|own| own.top).collect());
    }
}
