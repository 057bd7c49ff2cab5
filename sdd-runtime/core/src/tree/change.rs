//! Changes to a finished tree. New parts go to its end, so it is no longer in postorder.

use core::ops::Range;

use super::copy::Spans;
use super::{NodeId, Record, Shape, Tree};
use crate::error::Error;
use crate::schema::{Occurrence, Repeat, Symbol};
use crate::span::Span;

impl Shape<'_> {
    #[inline]
    pub fn link(&self, node: NodeId, child: usize) -> u32 {
        self.links[self.link_index(node, child)]
    }

    /// Where the links of [`elements`](Self::elements) stand.
    pub(super) fn element_indices(&self, node: NodeId, child: usize) -> Range<usize> {
        self.indices_from(self.link_index(node, child), self.production(node).body[child].1)
    }

    /// The same, from the index of the symbol's own link.
    #[inline(always)]
    fn indices_from(&self, index: usize, repeat: Repeat) -> Range<usize> {
        match (repeat, self.links[index] as usize) {
            (Repeat::Once, _) => index..index + 1,
            (_, block) => block + 1..block + 1 + self.links[block] as usize,
        }
    }

    /// Whether two nodes differ in nothing but their subtrees. The values of tokens cannot be compared.
    pub fn is_alike(&self, left: NodeId, right: NodeId) -> bool {
        let is_same_symbol = |(child, &Occurrence(symbol, _)): (usize, &Occurrence)| {
            let [own, other] = [left, right].map(|node| self.elements(node, child));
            own.len() == other.len()
                && own.iter().zip(other).all(|(&own, &other)| match symbol {
                    Symbol::Nonterminal(_) => true,
                    Symbol::Token(terminal) if self.syntax.terminals[usize::from(terminal)].has_value => {
                        false
                    }
                    _ => self.leaf(left, symbol, own) == self.leaf(right, symbol, other),
                })
        };
        (self.production_index(left), self.span(left)) == (self.production_index(right), self.span(right))
            && self.production(left).body.iter().enumerate().all(is_same_symbol)
    }

    /// By node, its place when they are sorted by nonterminal and production. Also by nonterminal,
    /// the places that it gets.
    pub fn grouped_numbers(&self) -> (Vec<NodeId>, Vec<Range<u32>>) {
        let productions = self.syntax.productions;
        let (mut next, mut groups) = (vec![0; productions.len()], vec![0..0; self.syntax.nonterminals.len()]);
        self.records.iter().for_each(|record| next[usize::from(record.production)] += 1);
        productions.iter().zip(&next).for_each(|(own, count)| groups[usize::from(own.head)].end += count);
        let mut first = 0;
        for group in &mut groups {
            (*group, first) = (first..first, first + group.end);
        }
        for (production, next) in productions.iter().zip(&mut next) {
            let end = &mut groups[usize::from(production.head)].end;
            (*next, *end) = (*end, *end + *next);
        }
        let number = |record: &Record| {
            let next = &mut next[usize::from(record.production)];
            NodeId(core::mem::replace(next, *next + 1))
        };
        (self.records.iter().map(number).collect(), groups)
    }

    /// The links of a plain symbol or of a list's elements, from the index of the symbol's own link.
    #[inline(always)]
    pub fn elements_mut(&mut self, index: usize, repeat: Repeat) -> &mut [u32] {
        let indices = self.indices_from(index, repeat);
        &mut self.links[indices]
    }

    /// Gives the nodes from `first` on other numbers, which are vacant or new. Then there are `len`.
    /// The links to them stay as they are.
    pub fn relocate(&mut self, first: usize, homes: &[NodeId], len: usize) {
        scatter(&mut self.records, first, homes, (len, Record { production: 0, first_link: 0 }));
        scatter(&mut self.spans, first, homes, (len, Span::default()));
    }
}

/// A copy with room for a sixteenth more.
pub fn with_room<T: Clone>(items: &[T]) -> Vec<T> {
    let mut copy = Vec::with_capacity(items.len() + items.len() / 16);
    copy.extend_from_slice(items);
    copy
}

fn scatter<T: Copy>(items: &mut Vec<T>, first: usize, homes: &[NodeId], (len, filler): (usize, T)) {
    let moved = if first == 0 { core::mem::take(items) } else { items.split_off(first) };
    items.resize(len, filler);
    homes.iter().zip(moved).for_each(|(home, item)| items[home.index()] = item);
}

impl<'src, T> Tree<'src, T> {
    /// A clone that edits can add to without copying it again.
    pub(crate) fn clone_with_room(&self) -> Self
    where
        T: Clone,
    {
        let shape = &self.shape;
        let shape = Shape {
            records: with_room(&shape.records),
            spans: with_room(&shape.spans),
            links: with_room(&shape.links),
            leaves: with_room(&shape.leaves),
            marks: shape.marks.clone(),
            notes: shape.notes.clone(),
            lexemes: shape.lexemes.clone(),
            literals: shape.literals.clone(),
            #[cfg(feature = "workspace")]
            skips: shape.skips.clone(),
            ..*shape
        };
        Tree { shape, values: with_room(&self.values) }
    }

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

    /// How many nodes, links and leaves it has, in use or not.
    pub(crate) fn size(&self) -> usize {
        self.shape.len() + self.shape.links.len() + self.values.len() + self.shape.literals.len()
    }

    /// Of the links and leaves that were added after parsing, keeps only those of these nodes.
    pub(crate) fn compact(&mut self, nodes: &[NodeId])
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
        for &node in nodes {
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
