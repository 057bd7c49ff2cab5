//! Changes to a finished tree. New parts go to its end, so it is no longer in postorder.

use core::ops::Range;

use super::copy::Spans;
use super::{NodeId, Shape, Tree};
use crate::error::Error;
use crate::schema::{Occurrence, Repeat, Symbol};

impl Shape<'_> {
    pub fn link(&self, node: NodeId, child: usize) -> u32 {
        self.links[self.link_index(node, child)]
    }

    /// Where the links of [`elements`](Self::elements) stand.
    pub(super) fn element_indices(&self, node: NodeId, child: usize) -> Range<usize> {
        let first = match self.production(node).body[child].1 {
            Repeat::Once => self.link_index(node, child),
            _ => self.link(node, child) as usize + 1,
        };
        first..first + self.elements(node, child).len()
    }
}

impl<'src, T> Tree<'src, T> {
    /// Exchanges the productions and the children of two nodes.
    pub(crate) fn swap(&mut self, node: NodeId, other: NodeId) {
        self.shape.records.swap(node.index(), other.index());
    }

    pub(crate) fn set_leaf(
        &mut self,
        node: NodeId,
        child: usize,
        element: usize,
        lexeme: &'src str,
        value: T,
    ) {
        let index = self.shape.element_indices(node, child).start + element;
        let span = self.shape.leaves[self.shape.links[index] as usize];
        self.shape.links[index] = self.push_built_leaf(span, lexeme, value);
    }

    /// Gives the nodes from `first` on other numbers: their own, or those of removed nodes.
    pub(crate) fn relocate(&mut self, first: usize, homes: &[NodeId]) {
        let shape = &mut self.shape;
        for (node, home) in (first as u32..).map(NodeId).zip(homes) {
            for (child, occurrence) in shape.production(node).body.iter().enumerate() {
                let indices = shape.element_indices(node, child);
                for link in &mut shape.links[indices] {
                    if matches!(occurrence.0, Symbol::Nonterminal(_)) && *link as usize >= first {
                        *link = homes[*link as usize - first].0;
                    }
                }
            }
            shape.records[home.index()] = shape.records[node.index()];
            shape.spans[home.index()] = shape.spans[node.index()];
        }
        self.truncate(first + homes.iter().filter(|home| home.index() >= first).count());
    }

    /// How many nodes, links and leaves it has, in use or not.
    pub(crate) fn size(&self) -> usize {
        self.shape.len() + self.shape.links.len() + self.values.len() + self.shape.literals.len()
    }

    /// Of the links and leaves that were added after parsing, keeps only those of these nodes.
    pub(crate) fn compact(&mut self, nodes: Vec<NodeId>)
    where
        T: Clone,
    {
        let (old, shape) = (self.clone(), &mut self.shape);
        let (parsed_links, parsed_leaves) = (shape.parsed_links, shape.parsed_leaves);
        shape.links.truncate(parsed_links as usize);
        shape.leaves.truncate(parsed_leaves as usize);
        shape.lexemes.clear();
        shape.literals.clear();
        shape.notes.inserted_leaves.retain(|inserted| inserted.0 < parsed_leaves);
        self.values.truncate(parsed_leaves as usize);
        for node in nodes {
            let body = old.shape.production(node).body;
            if !old.shape.is_parsed(node) {
                self.shape.records[node.index()].first_link = self.shape.links.len() as u32;
                self.shape.links.extend_from_slice(&old.shape.links(node)[..body.len()]);
            }
            for (child, &Occurrence(symbol, repeat)) in body.iter().enumerate() {
                if repeat != Repeat::Once && old.shape.link(node, child) >= parsed_links {
                    let index = self.shape.link_index(node, child);
                    self.shape.links[index] =
                        self.push_list(old.shape.elements(node, child), core::iter::empty());
                }
                for index in self.shape.element_indices(node, child) {
                    let link = self.shape.links[index];
                    let is_built = match symbol {
                        Symbol::Token(_) => link >= parsed_leaves,
                        Symbol::Literal(_) => !old.shape.is_parsed(node),
                        Symbol::Nonterminal(_) => false,
                    };
                    if is_built {
                        self.shape.links[index] = self.copy_token(&old, (node, symbol, link), None);
                    }
                }
            }
        }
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
