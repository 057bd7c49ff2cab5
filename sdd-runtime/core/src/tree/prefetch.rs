//! Asks the processor for the part of a tree that evaluation comes to next.
//!
//! A visit goes from the top down through nodes that lie in postorder. It moves forwards on the
//! whole, but in leaps that the processor cannot foresee. On a large tree, this halves its time.

use super::{Cursor, NodeId, Record, Shape};

/// How far ahead to ask, in bytes.
const DISTANCE: usize = 3 << 10;

impl<T> Cursor<'_, '_, T> {
    /// For a visit that goes on to the node's children.
    #[inline(always)]
    pub fn prefetch(self) {
        self.tree.shape.prefetch_from(self.node, self.record);
    }
}

impl Shape<'_> {
    #[inline(always)]
    pub fn prefetch(&self, node: NodeId) {
        self.prefetch_from(node, self.records[node.index()]);
    }

    #[cfg(feature = "std")]
    #[inline(always)]
    pub fn prefetch_block(&self, link: u32) {
        prefetch_at(&self.links, link as usize);
    }

    /// For a rule that reads a parsed token's lexeme.
    #[inline(always)]
    pub(super) fn prefetch_lexemes(&self, leaf: u32, text: &str) {
        prefetch_ahead(&self.leaves, leaf as usize);
        prefetch_ahead(text.as_bytes(), self.leaves[leaf as usize].start as usize);
    }

    #[inline(always)]
    fn prefetch_from(&self, node: NodeId, record: Record) {
        prefetch_ahead(&self.records, node.index());
        prefetch_ahead(&self.links, record.first_link as usize);
    }
}

#[inline(always)]
pub fn prefetch_ahead<T>(items: &[T], index: usize) {
    prefetch(items.as_ptr().wrapping_add(index).wrapping_byte_add(DISTANCE));
}

/// The same in one of many streams, each of which moves slowly.
#[cfg(feature = "std")]
#[inline(always)]
pub fn prefetch_next<T>(items: &[T], index: usize) {
    prefetch(items.as_ptr().wrapping_add(index).wrapping_byte_add(DISTANCE / 4));
}

#[cfg(feature = "std")]
#[inline(always)]
pub fn prefetch_at<T>(items: &[T], index: usize) {
    prefetch(items.as_ptr().wrapping_add(index));
}

/// About three cache lines, with the element in the middle.
#[cfg(feature = "std")]
#[inline(always)]
pub fn prefetch_around<T>(items: &[T], index: usize) {
    let middle = items.as_ptr().wrapping_add(index);
    [-48, 0, 48].into_iter().for_each(|bytes| prefetch(middle.wrapping_byte_offset(bytes)));
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
#[expect(unsafe_code)]
#[inline(always)]
fn prefetch<T>(address: *const T) {
    use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: The instruction needs only SSE, which the target has. It neither reads nor faults,
    // whatever the address.
    unsafe { _mm_prefetch(address.cast(), _MM_HINT_T0) }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse")))]
fn prefetch<T>(_: *const T) {}
