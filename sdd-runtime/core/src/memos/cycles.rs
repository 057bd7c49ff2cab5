//! What is known about the cycles that are being iterated.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::dependency::{Dependency, MemoId};

/// The `low` of a value that rests on no approximation.
pub const FINAL: u32 = u32::MAX;

#[derive(Default)]
pub struct Cycles {
    /// How many circular memos have been opened. This numbers them.
    pub opened: u32,
    pub open: Vec<Entrance>,
    /// The provisional memos, in the order in which their rules first gave a value.
    pub members: Vec<MemoId>,
    pub approximations: HashMap<MemoId, Approximation>,
    /// The members that have read an approximation which has changed since.
    pub pending: VecDeque<MemoId>,
    /// The member that is about to run again, and the `low` of its component.
    pub rerun: Option<(MemoId, u32)>,
    pub last_changed: Option<MemoId>,
}

/// An open circular memo, and how long the lists were when it was opened.
#[derive(Clone, Copy)]
pub struct Entrance {
    pub memo: MemoId,
    pub number: u32,
    pub members: usize,
    pub pending: usize,
}

#[derive(Default)]
pub struct Approximation {
    /// Whether its slot holds it. Until then the slot is empty, or has a value from before an edit.
    pub is_stored: bool,
    /// What any run has read. The last run alone may read nothing but the cycle itself.
    pub inputs: Vec<Dependency>,
    pub readers: Vec<MemoId>,
    pub runs: u32,
    pub is_pending: bool,
}

impl Cycles {
    /// Returns the `low` that a frame starts with.
    #[inline(always)]
    pub fn open(&mut self, memo: MemoId, is_circular: bool) -> u32 {
        if is_circular {
            self.opened = (self.opened + 1).min(FINAL - 1);
            let (members, pending) = (self.members.len(), self.pending.len());
            self.open.push(Entrance { memo, number: self.opened, members, pending });
        }
        self.rerun.take().map_or(FINAL, |rerun| rerun.1)
    }

    #[inline(always)]
    pub fn close(&mut self, memo: MemoId) {
        if self.open.pop_if(|entrance| entrance.memo == memo).is_some() && self.open.is_empty() {
            self.opened = 0;
        }
    }

    pub fn is_rerun(&self, memo: MemoId) -> bool {
        self.rerun.is_some_and(|rerun| rerun.0 == memo)
    }

    /// Whether a circular memo has been opened after the one with this number.
    pub fn is_cut(&self, number: u32) -> bool {
        self.open.last().is_some_and(|entrance| entrance.number > number)
    }

    pub fn is_approximated(&self, memo: MemoId) -> bool {
        self.approximations.get(&memo).is_some_and(|known| known.is_stored)
    }

    pub fn is_iterating(&self) -> bool {
        !self.approximations.is_empty()
    }

    pub fn first_open(&self) -> Option<MemoId> {
        self.open.first().map(|entrance| entrance.memo)
    }

    pub fn into_members(self) -> Vec<MemoId> {
        self.members
    }

    pub fn approximation(&mut self, memo: MemoId) -> &mut Approximation {
        self.approximations.entry(memo).or_default()
    }
}
