//! What a workspace changes in its tree, all of whose nodes are built ones.

use super::{Kept, Leaf, NodeId, Record, STAND_IN, Shape, Tree};
use crate::marker::Marker;
use crate::memos::{Placement, observe};
use crate::schema::{Occurrence, Repeat, Symbol};
use crate::span::Span;

/// By marker, the named skips in the gap where it stands, with their numbers.
pub(crate) type Skips<'src> = foldhash::HashMap<Marker, Vec<(u16, &'src str)>>;

impl<'src> Shape<'src> {
    /// The node of another tree that this one stands in for.
    pub fn stand_in(&self, node: NodeId) -> Option<NodeId> {
        (self.records[node.index()].production == STAND_IN).then(|| NodeId(self.link(node, 0)))
    }

    pub fn has_parsed_skips(&self) -> bool {
        !self.notes.kept.is_empty()
    }

    /// In a parsed tree, the named skips in the gap around an offset.
    pub fn parsed_skips(&self, offset: u32) -> impl Iterator<Item = (u16, &'src str)> {
        Kept::at(&self.notes.kept, offset)
            .map(|kept| (kept.skip, kept.span.of(self.text.unwrap_or_default())))
    }

    pub(super) fn skips_at(&self, marker: Marker, skip: u16) -> Vec<&'src str> {
        observe(Placement::Skips, marker.0);
        let all = self.skips.get(&marker).into_iter().flatten();
        all.filter(|kept| kept.0 == skip).map(|kept| kept.1).collect()
    }

    pub fn set_span(&mut self, node: NodeId, span: Span) {
        self.spans[node.index()] = span;
    }

    pub fn set_token_span(&mut self, symbol: Symbol, link: u32, span: Span) {
        match symbol {
            Symbol::Literal(_) => self.literals[link as usize - 1].0 = span,
            _ => self.leaves[link as usize] = span,
        }
    }
}

impl<'src, T> Tree<'src, T> {
    /// Replaces the elements of a list, or the one link of a plain symbol.
    pub(crate) fn set_elements(&mut self, node: NodeId, child: usize, elements: &[u32]) {
        let indices = self.shape.element_indices(node, child);
        if indices.len() == elements.len() {
            self.shape.links[indices].copy_from_slice(elements);
        } else {
            let index = self.shape.link_index(node, child);
            self.shape.links[index] = self.push_list(elements, core::iter::empty());
        }
    }

    /// Adds a node with the production of one in another tree. `child` gives the link for each of
    /// that node's nonterminals, and `token` makes each of its tokens.
    pub(crate) fn push_like<'old>(
        &mut self,
        (from, node): (&Shape<'old>, NodeId),
        span: Span,
        mut child: impl FnMut(NodeId) -> NodeId,
        mut token: impl FnMut(Symbol, Leaf<'old>) -> (Leaf<'src>, Option<T>),
    ) -> NodeId {
        let (body, first_link) = (from.production(node).body, self.shape.links.len());
        self.shape.links.resize(first_link + body.len(), 0);
        for (place, &Occurrence(symbol, repeat)) in body.iter().enumerate() {
            let (elements, mut first) = (from.elements(node, place), first_link + place);
            if repeat != Repeat::Once {
                let links = &mut self.shape.links;
                (links[first], first) = (links.len() as u32, links.len() + 1);
                links.resize(first + elements.len(), elements.len() as u32);
            }
            for (index, &link) in (first..).zip(elements) {
                self.shape.links[index] = match symbol {
                    Symbol::Nonterminal(_) => child(NodeId(link)).0,
                    _ => {
                        let (leaf, value) = token(symbol, from.leaf(node, symbol, link));
                        self.push_token(leaf, value)
                    }
                };
            }
        }
        let production = from.production_index(node) as u16;
        self.shape.records.push(Record { production, first_link: first_link as u32 });
        self.shape.spans.push(span);
        NodeId(self.shape.len() as u32 - 1)
    }
}
