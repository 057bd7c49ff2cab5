//! An edit of a text.

/// A replacement of some bytes by others.
#[derive(Clone, Copy)]
pub struct Change {
    pub start: u32,
    pub old_end: u32,
    pub new_end: u32,
}

impl Change {
    /// The smallest change that makes one text of another, which differ only within `self`.
    pub fn narrowed(self, old: &str, new: &str) -> Change {
        let old = &old.as_bytes()[self.start as usize..self.old_end as usize];
        let new = &new.as_bytes()[self.start as usize..self.new_end as usize];
        let before = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        let backwards = old[before..].iter().rev().zip(new[before..].iter().rev());
        let after = backwards.take_while(|(old, new)| old == new).count() as u32;
        Change {
            start: self.start + before as u32,
            old_end: self.old_end - after,
            new_end: self.new_end - after,
        }
    }

    /// Where an offset comes to stand. One in what is replaced goes to its start.
    #[inline]
    pub fn moved(self, offset: u32) -> u32 {
        if offset >= self.old_end { offset - self.old_end + self.new_end } else { offset.min(self.start) }
    }
}
