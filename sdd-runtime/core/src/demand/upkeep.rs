//! When a document clears away what its edits have left.

use crate::memos::Memos;

/// Edits leave unused calls, edges and links behind. Those are cleared away whenever one kind has
/// grown by a fixed share, so memory follows the document's size at a constant cost per edit.
pub(super) struct Upkeep {
    pub memo_limit: usize,
    pub edge_limit: usize,
    pub link_limit: usize,
}

impl Upkeep {
    pub fn new(memos: &Memos, tree_size: usize) -> Self {
        let mut upkeep = Upkeep { memo_limit: 0, edge_limit: 0, link_limit: with_slack(tree_size) };
        upkeep.allow_growth(memos);
        upkeep
    }

    pub fn allow_growth(&mut self, memos: &Memos) {
        // A call holds its arguments and its answer, so it gets less room than an edge.
        self.memo_limit = memos.count() + memos.count() / 8 + 64;
        self.edge_limit = with_slack(memos.edges.len());
    }
}

pub fn with_slack(size: usize) -> usize {
    size + size / 2 + 256
}
