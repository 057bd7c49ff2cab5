//! Marking that stops at a hub: a value with many readers.

use foldhash::HashSet;

use super::dependency::{Dependency, MemoId, Read};
use super::memo::{Frontier, Key, Memos, Status};
use super::readers::Readers;

/// A hub has more readers than this.
const READERS: usize = 32;

impl Readers {
    fn is_hub(&self, read: Dependency) -> bool {
        self.of(read).nth(READERS).is_some()
    }
}

impl Memos {
    pub fn frontier(&mut self) -> &mut Frontier {
        self.frontier.as_deref_mut().expect("the hubs are known")
    }

    /// Makes the readers of something stale, and leaves it to [`mark`](Self::mark) to go on from them.
    pub fn put_off(&mut self, changed: Dependency) {
        let readers = self.readers.take().expect("an edit has reversed the edges");
        let is_hub = readers.is_hub(changed);
        for (_, reader) in readers.of(changed) {
            match self.status(reader) {
                Status::Done => self.frontier().unmarked.push((reader, is_hub)),
                Status::Dirty => {}
                _ => continue,
            }
            self.set_status(reader, Status::Stale);
        }
        self.readers = Some(readers);
    }

    /// An unmarked memo that has run again meanwhile may have changed unseen: its readers were still
    /// done, or were running. So they must run again, even if its next value is the same.
    fn put_off_overtaken(&mut self) {
        let (unmarked, mut overtaken) = (std::mem::take(&mut self.frontier().unmarked), Vec::new());
        for &(memo, _) in &unmarked {
            match self.status(memo) {
                Status::Vacant => {}
                // One that stands here twice has run in between, so the later entry must not find it stale.
                Status::Stale => self.set_status(memo, Status::Dirty),
                _ => overtaken.push(memo),
            }
        }
        self.frontier().unmarked = unmarked;
        overtaken.into_iter().for_each(|memo| self.put_off(Dependency::memo(memo)));
    }

    /// Marks what rests on the unmarked memos, up to those that can wait.
    pub fn mark(&mut self, is_call: impl Fn(Key) -> bool) {
        self.put_off_overtaken();
        let (readers, mut frontier) = (
            self.readers.take().expect("an edit has reversed the edges"),
            self.frontier.take().expect("the hubs are known"),
        );
        let mut pending = Vec::new();
        while let Some((memo, reads_hub)) = frontier.unmarked.pop() {
            if self.status(memo) != Status::Vacant {
                // If it has run again meanwhile, it may have closed a cycle.
                self.set_status(memo, Status::Stale);
                pending.push((memo, reads_hub && is_call(self[memo].key)));
            }
        }
        while let Some((memo, is_call_to_hub)) = pending.pop() {
            let was_on_cycle = !self.on_cycles.is_empty() && self.on_cycles.remove(&memo);
            if was_on_cycle || frontier.held.contains(&memo) {
                self.set_status(memo, Status::Stale);
            } else if is_call_to_hub || readers.is_hub(Dependency::memo(memo)) {
                frontier.held.insert(memo);
                frontier.waiting.push_back(memo);
                continue;
            }
            for (_, reader) in readers.of(Dependency::memo(memo)) {
                if self.status(reader) == Status::Done {
                    self.set_status(reader, Status::Dirty);
                    pending.push((reader, false));
                }
            }
        }
        (self.readers, self.frontier) = (Some(readers), Some(frontier));
    }

    /// Whether some memos rest on a cycle. A rule that has read an unmarked value may have closed one
    /// without knowing.
    pub fn rest_on_cycle(&self, memos: &HashSet<MemoId>) -> bool {
        let (mut is_entered, mut is_left) = (vec![false; self.len()], vec![false; self.len()]);
        let mut pending: Vec<_> = memos.iter().map(|&memo| (memo, false)).collect();
        while let Some((memo, is_leaving)) = pending.pop() {
            if is_leaving || is_left[memo.index()] || self.status(memo) != Status::Done {
                is_left[memo.index()] = true;
            } else if std::mem::replace(&mut is_entered[memo.index()], true) {
                return true;
            } else {
                pending.push((memo, true));
                pending.extend(self.inputs(memo).iter().filter_map(|edge| match edge.unpack() {
                    Read::Memo(input) => Some((input, false)),
                    _ => None,
                }));
            }
        }
        false
    }
}
