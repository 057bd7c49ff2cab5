//! Finds all parts of a distant node at once.
//!
//! A node leads to its links, those to its tokens, and those to the text. After a reference, each
//! step would wait for memory in turn. A landmark says roughly where all of them lie.

use super::prefetch::prefetch_around;
use super::{NodeId, Tree};

/// The nodes from one landmark to the next.
const STRIDE: usize = 8;

#[derive(Clone, Copy)]
struct Landmark {
    link: u32,
    leaf: u32,
    offset: u32,
}

/// They are only hints, so edits need not keep them right.
#[derive(Clone)]
pub(crate) struct Landmarks(Vec<Landmark>);

impl Landmarks {
    pub fn new<T>(Tree { shape, .. }: &Tree<'_, T>) -> Self {
        let mut leaf = 0;
        let landmarks = shape.node_ids().step_by(STRIDE).map(|node| {
            let offset = shape.span(node).end;
            leaf += shape.leaves[leaf..].iter().take_while(|span| span.end < offset).count();
            Landmark { link: shape.records[node.index()].first_link, leaf: leaf as u32, offset }
        });
        Landmarks(landmarks.collect())
    }

    #[inline(always)]
    pub fn prefetch<T>(&self, Tree { shape, values }: &Tree<'_, T>, node: NodeId) {
        let Some(&Landmark { link, leaf, offset }) = self.0.get(node.index() / STRIDE) else { return };
        prefetch_around(&shape.records, node.index());
        prefetch_around(&shape.links, link as usize);
        prefetch_around(&shape.leaves, leaf as usize);
        prefetch_around(values, leaf as usize);
        prefetch_around(shape.text.unwrap_or_default().as_bytes(), offset as usize);
    }
}
