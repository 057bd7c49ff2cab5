//! Finds the tokens below a distant node at once.
//!
//! A node leads to its children, those to their tokens, and those to the text. After a reference,
//! each step would wait for memory in turn. A landmark says roughly where the last two lie.

use super::prefetch::prefetch_around;
use super::{Stamp, Tree};

/// The nodes from one landmark to the next, in postorder.
const STRIDE: usize = 8;

#[derive(Clone, Copy)]
struct Landmark {
    leaf: u32,
    offset: u32,
}

/// They are only hints, so edits need not keep them right.
#[derive(Clone, Default)]
pub(crate) struct Landmarks(Vec<Landmark>);

impl Landmarks {
    pub fn new<T>(Tree { shape, .. }: &Tree<'_, T>) -> Self {
        let mut leaf = 0;
        let landmarks = shape.node_ids().step_by(STRIDE).map(|node| {
            let offset = shape.span(node).end;
            leaf += shape.leaves[leaf..].iter().take_while(|span| span.end < offset).count();
            Landmark { leaf: leaf as u32, offset }
        });
        Landmarks(landmarks.collect())
    }

    #[inline(always)]
    pub fn prefetch<T>(&self, Tree { shape, values }: &Tree<'_, T>, node: Stamp) {
        let Some(&Landmark { leaf, offset }) = self.0.get(node.serial() as usize / STRIDE) else { return };
        prefetch_around(&shape.leaves, leaf as usize);
        prefetch_around(values, leaf as usize);
        prefetch_around(shape.text.unwrap_or_default().as_bytes(), offset as usize);
    }
}
