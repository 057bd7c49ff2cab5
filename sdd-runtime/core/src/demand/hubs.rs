//! Keeps an edit of a workspace from marking all that rests on a hub: a value with many readers, such
//! as a table of global names.
//!
//! Marking stops at a hub, and its rule runs at once. If it has changed, so do the calls that read it,
//! and marking goes on only from those that have changed too. Meanwhile a rule may read a value that
//! is yet to be marked. Its new edge then has it marked as well, so no such value outlasts the edit.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::lock::Lock;
use super::{Definition, Document};
use crate::memos::{Dependency, MemoId, Status, observing};

impl<'src, G: Definition<'src>> Document<'src, G> {
    /// Every question must be asked inside this.
    pub(crate) fn observing<R>(&self, work: impl FnOnce() -> R) -> R {
        observing(&self.evaluator.graph, work)
    }

    /// Makes some changes, and then marks what depends on them.
    pub(super) fn around_hubs<R>(&mut self, change: impl FnOnce(&mut Self) -> R) -> R {
        self.evaluator.graph.get_mut().memos.frontier = Some(Box::default());
        let result = change(self);
        while let Some(memo) = self.next_waiting() {
            if !self.renews(memo) {
                let memos = &mut self.evaluator.graph.get_mut().memos;
                memos.set_status(memo, Status::Stale);
                memos.frontier().unmarked.push((memo, false));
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
        // A computed tree may be about to be replaced, and a parked one has no place.
        let forest = evaluator.forest.borrow();
        let is_parsed = forest.nesting(node) == 0 && forest.is_present(node);
        drop(forest);
        let force = AssertUnwindSafe(|| evaluator.answer(|| evaluator.force(memo)).is_ok());
        is_parsed && self.observing(|| catch_unwind(force).unwrap_or(false))
    }
}
