//! What an edit does to the memos: it marks those that could depend on it, and frees those that are
//! gone. A mark is taken back when all inputs come out as they were.

use super::dependency::{Dependency, MemoId, Read};
use super::memo::{Key, Memos, Status};
use super::readers::{Readers, reach};
use crate::node::NodeId;

/// A change that has come so far along a list hardly ends before the list does, and comparing two
/// values there takes about as long as computing all before them.
const LONGEST_STREAK: u32 = 4096;

/// Decides when a new value is compared with the old. An equal one spares its readers, but each
/// value along a recursive list may hold all before it, and comparing them all would be quadratic.
#[derive(Default)]
pub struct Comparisons {
    /// By memo, how many large values in a row have been computed again on the way to it.
    streaks: Vec<u32>,
    /// By table, how many values in a row have counted as changed since the last edit.
    misses: Vec<u32>,
}

impl Comparisons {
    /// For a value that may be large.
    pub fn is_due(&mut self, memo: MemoId, table: u16) -> bool {
        let is_sampled =
            |count: u32| count <= 8 || count.is_power_of_two() && count.ilog2().is_multiple_of(2);
        let streak = *reach(&mut self.streaks, memo.index(), 0);
        streak <= LONGEST_STREAK
            && is_sampled(streak)
            && is_sampled(*reach(&mut self.misses, table.into(), 0))
    }

    pub fn begin_edit(&mut self) {
        self.misses.fill(0);
    }
}

/// How a rule's new value stands to its old one.
#[derive(Clone, Copy)]
pub struct Renewal {
    pub has_changed: bool,
    pub may_be_large: bool,
}

impl Memos {
    /// Tells the readers of a memo that its rule has run again.
    #[inline(always)]
    pub fn renew(&mut self, memo: MemoId, renewal: Renewal, comparisons: &mut Comparisons) {
        if !renewal.has_changed && !renewal.may_be_large {
            return;
        }
        #[cfg(feature = "workspace")]
        if renewal.has_changed && self.frontier.as_ref().is_some_and(|own| own.held.contains(&memo)) {
            self.put_off(Dependency::memo(memo));
            if !renewal.may_be_large {
                return;
            }
        }
        let Some(readers) = &self.readers else { return };
        if renewal.has_changed {
            for (_, reader) in readers.of(Dependency::memo(memo)) {
                let status = &mut self.statuses[reader.index()];
                if *status == Status::Dirty {
                    *status = Status::Stale;
                }
            }
        }
        if renewal.may_be_large {
            self.count_comparison(memo, renewal.has_changed, comparisons);
        }
    }

    #[inline(never)]
    fn count_comparison(&self, memo: MemoId, has_changed: bool, comparisons: &mut Comparisons) {
        let streak = std::mem::take(reach(&mut comparisons.streaks, memo.index(), 0)) + 1;
        let misses = reach(&mut comparisons.misses, self[memo].key.table.into(), 0);
        *misses = if has_changed { misses.saturating_add(1) } else { 0 };
        for (_, reader) in self.readers.iter().flat_map(|readers| readers.of(Dependency::memo(memo))) {
            if self.status(reader) != Status::Dirty {
                let own = reach(&mut comparisons.streaks, reader.index(), 0);
                *own = streak.max(*own);
            }
        }
    }

    pub fn reverse_edges(&mut self) {
        let ranges = (0..self.len() as u32).map(|memo| self[MemoId(memo)].inputs.clone());
        self.readers = Some(Box::new(Readers::new(&self.edges, ranges)));
    }

    /// Makes the readers of something stale, and all that rests on them dirty.
    pub fn invalidate(&mut self, changed: Dependency) {
        #[cfg(feature = "workspace")]
        if self.frontier.is_some() {
            return self.put_off(changed);
        }
        let readers = self.readers.as_deref().expect("an edit has reversed the edges");
        let (statuses, mut pending) = (&mut self.statuses[..], Vec::new());
        for (_, reader) in readers.of(changed) {
            if std::mem::replace(&mut statuses[reader.index()], Status::Stale) == Status::Done {
                pending.push(reader);
            }
        }
        while let Some(memo) = pending.pop() {
            for (_, reader) in readers.of(Dependency::memo(memo)) {
                if statuses[reader.index()] == Status::Done {
                    let was_on_cycle = !self.on_cycles.is_empty() && self.on_cycles.remove(&reader);
                    statuses[reader.index()] = if was_on_cycle { Status::Stale } else { Status::Dirty };
                    pending.push(reader);
                }
            }
        }
    }

    /// Cuts the edges to something that is gone.
    fn detach(&mut self, gone: Dependency) {
        if self.readers.as_ref().is_some_and(|readers| readers.of(gone).next().is_none()) {
            return;
        }
        self.invalidate(gone);
        let readers = self.readers.as_mut().expect("an edit has reversed the edges");
        readers.of(gone).for_each(|(edge, _)| self.edges[edge as usize] = Dependency::NOTHING);
        readers.clear(gone);
    }

    /// Frees all memos at some nodes. `forget` drops a value.
    pub fn clear(&mut self, nodes: &[NodeId], mut forget: impl FnMut(Key)) {
        let readers = self.readers.as_ref().expect("an edit has reversed the edges");
        let at_nodes = nodes.iter().flat_map(|&node| readers.of(Dependency::node(node)));
        let own: Vec<_> =
            at_nodes.filter(|&(edge, memo)| edge == self[memo].inputs.start).map(|own| own.1).collect();
        // They mostly read each other, and those edges need not be followed.
        own.iter().for_each(|&memo| self.set_inputs(memo, &[]));
        for memo in own {
            forget(self[memo].key);
            self.detach(Dependency::memo(memo));
            self.on_cycles.remove(&memo);
            self.release(memo);
        }
        nodes.iter().for_each(|&node| self.detach(Dependency::node(node)));
    }

    /// Frees the calls that nothing reads any more, and the room of old edges.
    pub fn collect(&mut self, is_call: impl Fn(Key) -> bool, mut forget: impl FnMut(Key)) {
        self.readers = None;
        let mut is_needed = vec![false; self.len()];
        let mut pending = Vec::new();
        for root in self.ids().filter(|&memo| self.status(memo) != Status::Vacant && !is_call(self[memo].key))
        {
            pending.push(root);
            while let Some(memo) = pending.pop() {
                if !std::mem::replace(&mut is_needed[memo.index()], true) {
                    pending.extend(self.inputs(memo).iter().filter_map(|edge| match edge.unpack() {
                        Read::Memo(input) if !is_needed[input.index()] => Some(input),
                        _ => None,
                    }));
                }
            }
        }
        let old = std::mem::take(&mut self.edges);
        let needed = self.ids().filter(|memo| is_needed[memo.index()]);
        self.edges.reserve_exact(needed.map(|memo| self[memo].inputs.len()).sum());
        for memo in self.ids() {
            let inputs = std::mem::take(&mut self[memo].inputs);
            if is_needed[memo.index()] {
                self.set_inputs(memo, &old[inputs.start as usize..inputs.end as usize]);
            } else if self.status(memo) != Status::Vacant {
                forget(self[memo].key);
                self.on_cycles.remove(&memo);
                self.release(memo);
            }
        }
        drop(old);
        self.reverse_edges();
    }
}
