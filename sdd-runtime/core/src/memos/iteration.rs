//! Iterates cycles to their least fixed point.
//!
//! As with Magnusson and Hedin, a circular memo that is read while it is open gives its bottom
//! value. What rests on that is provisional. Each strongly connected component is found as in
//! Tarjan's algorithm, and its first memo runs a worklist over it, so what it reads from other
//! components is final.

use foldhash::HashSet;

use super::dependency::{Dependency, MemoId, Read};
use super::graph::Graph;
use super::invalidate::Renewal;
use super::memo::Status;

/// How often one rule on a cycle may run again.
pub const ROUNDS: u32 = 10_000;

/// What the first memo of a component does next.
pub enum Iteration {
    Rerun(MemoId),
    /// This circular memo has changed in the last round that is allowed.
    Unsettled(MemoId),
    /// The frame is closed.
    Ended,
}

impl Graph {
    /// The running rule reads an approximation.
    pub fn rest_on(&mut self, memo: MemoId) {
        self.reads.push(Dependency::memo(memo));
        self.lower(self.memos[memo].number);
    }

    fn lower(&mut self, low: u32) {
        if let Some(frame) = self.frames.last_mut() {
            frame.low = frame.low.min(low);
        }
    }

    /// An approximation is put into a memo's slot. If that takes the place of an old value, nothing
    /// is left to compare the final one with.
    pub fn store_approximation(&mut self, memo: MemoId) {
        self.are_values_right = false;
        if !std::mem::replace(&mut self.cycles.approximation(memo).is_stored, true) {
            self.memos.renew(memo, Renewal { has_changed: true, may_be_large: false }, &mut self.comparisons);
        }
    }

    /// The running rule has given a provisional value.
    pub fn approximate(&mut self, has_changed: bool, is_circular: bool) {
        let frame = self.current();
        let memo = frame.memo;
        self.store_approximation(memo);
        let cycles = &mut self.cycles;
        let mut known: HashSet<_> = cycles.approximation(memo).inputs.iter().copied().collect();
        for read in self.reads[frame.first_read..].iter().copied().filter(|&read| known.insert(read)) {
            cycles.approximation(memo).inputs.push(read);
            if let Read::Memo(input) = read.unpack()
                && self.memos.status(input) != Status::Done
            {
                cycles.approximation(input).readers.push(memo);
            }
        }
        self.memos.set_status(memo, Status::Provisional);
        self.memos[memo].number = frame.low;

        let own = cycles.approximation(memo);
        own.runs += 1;
        let readers = if has_changed { own.readers.clone() } else { Vec::new() };
        if own.runs == 1 {
            cycles.members.push(memo);
        }
        if has_changed && is_circular {
            cycles.last_changed = Some(memo);
        }
        for reader in readers {
            if !std::mem::replace(&mut cycles.approximation(reader).is_pending, true) {
                cycles.pending.push_back(reader);
            }
        }
    }

    /// Goes on after [`approximate`](Self::approximate). The first memo of a component settles them all.
    pub fn iterate(&mut self) -> Iteration {
        let frame = self.current();
        let first = self.cycles.open.last().filter(|own| own.memo == frame.memo && own.number <= frame.low);
        let Some(&entrance) = first else {
            self.close();
            self.reads.push(Dependency::memo(frame.memo));
            self.lower(frame.low);
            return Iteration::Ended;
        };
        let Some(member) = self.cycles.pending.remove(entrance.pending) else {
            self.close();
            self.settle_members(entrance.members);
            self.use_if_done(frame.memo);
            return Iteration::Ended;
        };
        let known = self.cycles.approximation(member);
        known.is_pending = false;
        if known.runs > ROUNDS {
            return Iteration::Unsettled(self.cycles.last_changed.unwrap_or(frame.memo));
        }
        self.reads.truncate(frame.first_read + usize::from(self.is_tracked));
        self.cycles.rerun = Some((member, frame.low));
        Iteration::Rerun(member)
    }

    fn settle_members(&mut self, first: usize) {
        for member in self.cycles.members.split_off(first) {
            let inputs =
                self.cycles.approximations.remove(&member).expect("it is a member of the cycle").inputs;
            self.memos.set_status(member, Status::Done);
            if self.is_tracked {
                self.memos.set_inputs(member, &inputs);
                self.memos.on_cycles.insert(member);
            }
        }
    }
}
