//! Numbers in byte strings, which compile far faster than arrays.

/// Lists of numbers: the byte offsets between them as `u32`, and their items as `u16`.
pub struct Ragged(pub &'static [u8], pub &'static [u8]);

impl Ragged {
    #[inline]
    pub(super) fn bytes(&self, list: usize) -> &'static [u8] {
        let [start, end] = [list, list + 1].map(|at| u32::from_le_bytes(self.0.as_chunks().0[at]) as usize);
        &self.1[start..end]
    }

    #[inline]
    pub(super) fn get(&self, list: usize) -> impl Iterator<Item = u16> + use<> {
        self.bytes(list).as_chunks().0.iter().map(|&item| u16::from_le_bytes(item))
    }
}

/// One of the little-endian `u16` in a byte string.
#[inline(always)]
pub(super) fn word(bytes: &[u8], index: usize) -> usize {
    u16::from_le_bytes(bytes.as_chunks().0[index]).into()
}
