//! The edges of a function's graph alone. They fit in the processor's cache where the blocks do not.

use super::{BlockId, Body, ENTRY};
use crate::index::Groups;

pub(crate) struct Graph {
    pub successors: Groups<BlockId>,
    /// For each block, the start of every edge that leads to it.
    pub predecessors: Groups<BlockId>,
}

impl Graph {
    pub fn new(body: &Body) -> Self {
        let mut edges = Vec::with_capacity(2 * body.blocks.len());
        body.ids().for_each(|from| edges.extend(body.successors(from).map(|to| (from.0, to))));
        Self::from_edges(body.blocks.len(), edges)
    }

    /// From the start and the end of each edge.
    pub(super) fn from_edges(count: usize, mut edges: Vec<(u32, BlockId)>) -> Self {
        let successors = Groups::new(count, &edges);
        edges.iter_mut().for_each(|edge| *edge = (edge.1.0, BlockId(edge.0)));
        Self { successors, predecessors: Groups::new(count, &edges) }
    }

    /// The reachable blocks in reverse postorder. Of two successors, the one of lower `rank` comes
    /// first where there is a choice.
    pub fn reverse_postorder<K: Ord>(&self, rank: impl Fn(BlockId) -> K) -> Vec<BlockId> {
        let mut seen = vec![false; self.successors.len()];
        let (mut order, mut path) = (Vec::with_capacity(seen.len()), vec![ENTRY]);
        while let Some(&block) = path.last() {
            seen[block] = true;
            let unseen = self.successors[block].iter().copied().filter(|&next| !seen[next]);
            match unseen.max_by_key(|&next| rank(next)) {
                Some(next) => path.push(next),
                None => order.extend(path.pop()),
            }
        }
        order.reverse();
        order
    }
}
