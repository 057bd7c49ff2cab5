//! Keeps an edit of a workspace from marking all that rests on a hub: a value with many readers, such
//! as a table of global names.
//!
//! Marking stops at a hub, and its rule runs at once. If it has changed, so do the calls that read it,
//! and marking goes on only from those that have changed too. Meanwhile a rule may read a value that
//! is yet to be marked. Its new edge then has it marked as well, so no such value outlasts the edit.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};

use foldhash::HashSet;

use super::lock::Lock;
use super::memo::{Dependency, Input, Key, MemoId, Memos, Status};
use super::readers::Readers;
use super::{Definition, Document};

/// A hub has more readers than this.
const READERS: usize = 32;

/// The memos that are not done, while their readers may still be.
#[derive(Default)]
pub(super) struct Frontier {
    /// Each with whether it reads a hub that has changed.
    unmarked: Vec<(MemoId, bool)>,
    /// Those whose rules are to run first.
    waiting: VecDeque<MemoId>,
    /// All that have ever waited. None waits twice.
    pub held: HashSet<MemoId>,
}

impl Readers {
    fn is_hub(&self, read: Dependency) -> bool {
        self.of(read).nth(READERS).is_some()
    }
}

impl Memos {
    fn frontier(&mut self) -> &mut Frontier {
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

    /// Marks what rests on the unmarked memos, up to those that can wait.
    fn mark(&mut self, is_call: impl Fn(Key) -> bool) {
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
    fn rest_on_cycle(&self, memos: &HashSet<MemoId>) -> bool {
        let (mut is_entered, mut is_left) = (vec![false; self.len()], vec![false; self.len()]);
        let mut pending: Vec<_> = memos.iter().map(|&memo| (memo, false)).collect();
        while let Some((memo, is_leaving)) = pending.pop() {
            if is_leaving || is_left[memo.index()] || self.status(memo) != Status::Done {
                is_left[memo.index()] = true;
            } else if std::mem::replace(&mut is_entered[memo.index()], true) {
                return true;
            } else {
                pending.push((memo, true));
                pending.extend(self.inputs(memo).iter().filter_map(|edge| match edge.input() {
                    Input::Memo(input) => Some((input, false)),
                    _ => None,
                }));
            }
        }
        false
    }
}

impl<'src, G: Definition<'src>> Document<'src, G> {
    /// Makes some changes, and then marks what depends on them.
    pub(super) fn around_hubs<R>(&mut self, change: impl FnOnce(&mut Self) -> R) -> R {
        self.evaluator.graph.get_mut().memos.frontier = Some(Box::default());
        let result = change(self);
        while let Some(memo) = self.next_waiting() {
            if !self.renews(memo) {
                self.evaluator.graph.get_mut().memos.frontier().unmarked.push((memo, false));
            }
        }
        let graph = self.evaluator.graph.get_mut();
        let held = graph.memos.frontier.take().expect("the hubs are known").held;
        if !held.is_empty() && graph.memos.rest_on_cycle(&held) {
            for &memo in &held {
                graph.memos.set_status(memo, Status::Stale);
                graph.memos.invalidate(Dependency::memo(memo));
            }
        }
        // What has failed just now must get another chance.
        graph.begin_edit();
        result
    }

    fn next_waiting(&mut self) -> Option<MemoId> {
        let (memos, tables) = (&mut self.evaluator.graph.get_mut().memos, &self.evaluator.tables);
        memos.mark(|key| G::table(tables, key.table).has_calls());
        memos.frontier().waiting.pop_front()
    }

    /// Whether a memo can be brought up to date. Nothing may ask for it any more, so a failure is no error.
    fn renews(&self, memo: MemoId) -> bool {
        let evaluator = &self.evaluator;
        let node = evaluator.graph.borrow().memos[memo].key.node;
        // A computed tree may be about to be replaced.
        let is_parsed = evaluator.forest.borrow().nesting(node) == 0;
        let force = AssertUnwindSafe(|| evaluator.answer(|| evaluator.force(memo)).is_ok());
        is_parsed && self.observing(|| catch_unwind(force).unwrap_or(false))
    }
}
