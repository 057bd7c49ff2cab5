//! What becomes of the old subtrees that a merge has taken from their places.

use std::cell::OnceCell;

use foldhash::HashSet;

use super::Merger;
use crate::demand::Definition;
use crate::demand::parked::{Origin, Parked};
use crate::memos::Dependency;
use crate::parser::Convert;
use crate::tree::NodeId;

impl<'src, G: Definition<'src, Token: Convert<'src>>> Merger<'_, '_, '_, 'src, G> {
    /// It must still have its old parent, unless it is parked.
    fn former_origin(&mut self, top: NodeId) -> Option<Origin> {
        let forest = &*self.document.forest();
        if forest.is_present(top) {
            return self.origins.of(forest, top).map(|origin| (origin, forest.node(origin).stamp));
        }
        self.parked_origins.get(&top).copied().flatten()
    }

    pub(super) fn note_move(&mut self, top: NodeId) {
        let origin = self.former_origin(top);
        self.moved.push((top, origin));
        if !self.document.forest().is_present(top) {
            self.document.unpark(top);
        }
    }

    /// A subtree with another origin may inherit other values, and no edge says which.
    pub(super) fn invalidate_moved(&mut self, parked: &mut [Parked]) {
        let mut heirs = Vec::new();
        for (top, origin) in std::mem::take(&mut self.moved) {
            if origin.is_some() && origin == self.former_origin(top) {
                continue;
            }
            heirs.extend(self.origins.heirs(self.document.forest(), top));
        }
        for &node in &heirs {
            self.document.remove_computed_trees(node);
            self.document.invalidate(Dependency::node(node));
        }
        if !parked.is_empty() {
            let heirs = HashSet::from_iter(heirs);
            parked.iter_mut().for_each(|own| _ = own.origin.take_if(|origin| heirs.contains(&origin.0)));
        }
    }

    /// Removes them with all below them, except for what the parser has taken over. Returns those
    /// that are parked instead: they lie after the change, where the parser has seen no token.
    pub(super) fn remove_dropped(&mut self) -> Vec<Parked> {
        let (mut gone, mut parked, bounds) = (Vec::new(), Vec::new(), OnceCell::new());
        while let Some(node) = self.dropped.pop() {
            if self.reused.contains(&node) {
                continue;
            }
            let span = self.old().span(node).range();
            let has_no_bounds = || {
                let bounds: &Vec<_> = bounds.get_or_init(|| self.bounds());
                bounds.get(bounds.partition_point(|&at| at < span.start)).is_none_or(|&at| at > span.end)
            };
            if span.start > self.merge.change.new_end as usize && !span.is_empty() && has_no_bounds() {
                parked.push((span.start, self.park(node)));
            } else {
                self.dropped.extend(self.document.forest().shape().subtrees(node).map(|subtree| subtree.2));
                gone.push(node);
            }
        }
        gone.iter().for_each(|&node| self.document.remove_computed_trees(node));
        gone.iter().for_each(|&node| self.document.forest().hide(node));
        self.document.free(gone);
        parked.sort_by_key(|own| own.0);
        parked.into_iter().map(|own| own.1).collect()
    }

    /// Where the new nodes, tokens and stand-ins start or end, in ascending order.
    fn bounds(&self) -> Vec<usize> {
        let nodes = self.new.node_ids().flat_map(|node| [self.new.span(node).start, self.new.span(node).end]);
        let mut all: Vec<_> =
            nodes.chain(self.marking.asked.iter().map(|own| own.0)).map(|at| at as usize).collect();
        all.sort_unstable();
        all
    }

    fn park(&mut self, top: NodeId) -> Parked {
        let origin = self.former_origin(top);
        if self.document.forest().is_present(top) {
            self.document.park(top);
        }
        Parked { top, origin }
    }
}
