//! A hash table of indices, with linear probing. It knows no keys, so it is compiled once.

const VACANT: usize = usize::MAX;

#[derive(Clone, Default)]
pub struct Table {
    /// By index.
    hashes: Vec<usize>,
    /// Their number is a power of two, and at least half are vacant.
    slots: Vec<usize>,
}

impl Table {
    pub fn find(&self, hash: usize, is_wanted: &dyn Fn(usize) -> bool) -> Option<usize> {
        let mask = self.slots.len().checked_sub(1)?;
        let mut slot = hash & mask;
        loop {
            match self.slots[slot] {
                VACANT => return None,
                index if self.hashes[index] == hash && is_wanted(index) => return Some(index),
                _ => slot = (slot + 1) & mask,
            }
        }
    }

    /// Adds the next index, and returns it.
    pub fn push(&mut self, hash: usize) -> usize {
        let index = self.hashes.len();
        self.hashes.push(hash);
        if self.slots.len() < 2 * self.hashes.len() {
            self.slots = vec![VACANT; 8.max(2 * self.slots.len())];
            for earlier in 0..index {
                self.place(earlier);
            }
        }
        self.place(index);
        index
    }

    fn place(&mut self, index: usize) {
        let mask = self.slots.len() - 1;
        let mut slot = self.hashes[index] & mask;
        while self.slots[slot] != VACANT {
            slot = (slot + 1) & mask;
        }
        self.slots[slot] = index;
    }
}
