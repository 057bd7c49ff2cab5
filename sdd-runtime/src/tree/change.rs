//! Changes to a finished tree. New parts go to its end, so it is no longer in postorder.

use super::copy::Spans;
use super::{NodeId, Shape, Tree};
use crate::Error;
use crate::schema::Repeat;

impl Shape<'_> {
    pub fn link(&self, node: NodeId, child: usize) -> u32 {
        self.links[self.link_index(node, child)]
    }
}

impl<'src, T> Tree<'src, T> {
    /// Gives a node the production and the children of another.
    pub(crate) fn overwrite(&mut self, node: NodeId, with: NodeId) {
        self.shape.records[node.index()] = self.shape.records[with.index()];
    }

    pub(crate) fn set_leaf(
        &mut self,
        node: NodeId,
        child: usize,
        element: usize,
        lexeme: &'src str,
        value: T,
    ) {
        let index = match self.shape.production(node).body[child].1 {
            Repeat::Once => self.shape.link_index(node, child),
            _ => self.shape.link(node, child) as usize + 1 + element,
        };
        let span = self.shape.leaves[self.shape.links[index] as usize];
        self.shape.links[index] = self.push_built_leaf(span, lexeme, value);
    }

    /// Moves a list to a block with room for so many elements, and returns its link.
    pub(crate) fn move_list(&mut self, node: NodeId, child: usize, capacity: usize) -> u32 {
        let shape = &mut self.shape;
        let (index, old, new) =
            (shape.link_index(node, child), shape.link(node, child) as usize, shape.links.len());
        shape.links.extend_from_within(old..=old + shape.links[old] as usize);
        shape.links.resize(new + 1 + capacity, 0);
        shape.links[index] = new as u32;
        new as u32
    }

    /// Inserts an element into a list that has room for it, or removes one.
    pub(crate) fn splice(&mut self, node: NodeId, child: usize, index: usize, new: Option<NodeId>) {
        let link = self.shape.link(node, child) as usize;
        let block = &mut self.shape.links[link..];
        let len = block[0] as usize;
        if let Some(new) = new {
            block.copy_within(1 + index..1 + len, 2 + index);
            (block[0], block[1 + index]) = (block[0] + 1, new.0);
        } else {
            block.copy_within(2 + index..1 + len, 1 + index);
            block[0] -= 1;
        }
    }

    /// Adds a copy of a subtree.
    pub(crate) fn duplicate<E>(&mut self, node: NodeId) -> Result<NodeId, Error<E>>
    where
        T: Clone,
    {
        let mut apart = Tree::new(self.shape.syntax, None);
        let root = apart.copy_from(self, node, Spans::Own, &mut |_, node| Ok(node))?;
        self.copy_from(&apart, root, Spans::Own, &mut |_, node| Ok(node))
    }
}
