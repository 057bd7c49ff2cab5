//! The rules that are running, and the edges that they have found so far.

use foldhash::HashMap;

use super::cycles::Cycles;
use super::dependency::{Dependency, MemoId};
use super::invalidate::{Comparisons, Renewal};
use super::memo::{Key, Memos, Status};
use crate::node::NodeId;

/// Whether a new value equals the one in its slot, if there is one.
pub type Comparison<'a> = &'a dyn Fn() -> Option<bool>;

/// A memo whose rule is running.
#[derive(Clone, Copy)]
pub struct Frame {
    pub memo: MemoId,
    pub first_read: usize,
    /// The lowest number of a circular memo whose approximation its value rests on.
    pub low: u32,
    /// How many of the frames, up to this one, are calls.
    pub calls: u32,
    /// How often its rule has been given up for want of stack.
    pub restarts: u8,
}

/// A dirty memo whose inputs are being brought up to date, and the edge that is next.
pub struct Check {
    pub memo: MemoId,
    pub edge: u32,
}

pub struct Graph {
    pub memos: Memos,
    /// Whether edges are recorded, for edits.
    pub is_tracked: bool,
    /// Whether edges are recorded, and there has been no edit and no approximation.
    pub are_values_right: bool,
    pub frames: Vec<Frame>,
    /// What the running rules have read so far.
    pub reads: Vec<Dependency>,
    pub checks: Vec<Check>,
    pub cycles: Cycles,
    pub comparisons: Comparisons,
    /// For each failed memo, the one that it has waited for. Running that gives the error again.
    pub culprits: HashMap<MemoId, MemoId>,
}

impl Graph {
    pub fn new(is_tracked: bool) -> Self {
        let (frames, reads, checks, cycles, comparisons, culprits) = Default::default();
        Graph {
            memos: Memos::new(),
            is_tracked,
            are_values_right: is_tracked,
            frames,
            reads,
            checks,
            cycles,
            comparisons,
            culprits,
        }
    }

    #[inline]
    pub fn current(&self) -> Frame {
        *self.frames.last().expect("a rule is running")
    }

    /// Whether a memo's value can be used. If so, it becomes an input of the running rule.
    #[inline(always)]
    pub fn use_if_done(&mut self, memo: MemoId) -> bool {
        let is_done = self.memos.status(memo) == Status::Done;
        if is_done && self.is_tracked {
            self.reads.push(Dependency::memo(memo));
        }
        is_done
    }

    /// The same for a memo that has a value.
    #[inline(always)]
    pub fn use_if_right(&mut self, memo: MemoId) -> bool {
        if self.are_values_right {
            self.reads.push(Dependency::memo(memo));
            return true;
        }
        self.use_if_done(memo)
    }

    /// Makes something an input of the running rule, unless that needs more memory.
    #[inline(always)]
    pub fn read_if_room(&mut self, read: Dependency) -> bool {
        let has_room = self.reads.len() != self.reads.capacity();
        if has_room && self.reads.last() != Some(&read) {
            self.reads.push(read);
        }
        has_room
    }

    /// Makes something an input of the running rule, if there is one. A workspace calls this from
    /// inside the user's code, which has no evaluator at hand.
    pub fn observe(&mut self, read: Dependency) {
        if self.reads.last().is_some_and(|&last| last != read) {
            self.reads.push(read);
        }
    }

    /// Starts a frame, and returns how many calls are open.
    #[inline(always)]
    pub fn open(&mut self, memo: MemoId, is_call: bool, is_circular: bool) -> u32 {
        let calls = self.frames.last().map_or(0, |frame| frame.calls) + u32::from(is_call);
        let low = self.cycles.open(memo, is_circular);
        self.frames.push(Frame { memo, first_read: self.reads.len(), low, calls, restarts: 0 });
        self.memos.set_status(memo, Status::Open);
        self.memos[memo].number = self.cycles.opened;
        if self.is_tracked {
            self.reads.push(Dependency::node(self.memos[memo].key.node));
        }
        calls
    }

    /// Whether a cycle was entered through the running rule, and has given it its value from inside.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.frames.last().is_some_and(|frame| self.memos.status(frame.memo) == Status::Done)
    }

    #[inline(always)]
    pub fn close(&mut self) {
        let Frame { memo, first_read, .. } = self.frames.pop().expect("a rule is running");
        self.reads.truncate(first_read);
        self.cycles.close(memo);
    }

    /// Ends the running rule, whose value is final. Returns the memo to store with it. A new one
    /// that no edit will look for is given up.
    #[inline(always)]
    pub fn finish(&mut self, is_new: bool) -> MemoId {
        let Frame { memo, first_read, .. } = self.current();
        if self.is_tracked {
            self.memos.set_inputs(memo, &self.reads[first_read..]);
        }
        self.close();
        if is_new && !self.is_tracked {
            self.memos.release(memo);
            return MemoId::FINAL;
        }
        self.memos.set_status(memo, Status::Done);
        self.reads.extend(self.is_tracked.then_some(Dependency::memo(memo)));
        memo
    }

    /// Starts a rule without a frame. Returns where its reads start.
    #[inline(always)]
    pub fn begin(&mut self, node: NodeId) -> usize {
        self.reads.push(Dependency::node(node));
        self.reads.len() - 1
    }

    /// Ends a rule that has run again without a frame. Returns whether its value is to be stored,
    /// which it is not if a cycle was entered through it and has settled it from inside.
    pub fn redo(
        &mut self,
        memo: MemoId,
        first_read: usize,
        may_be_large: bool,
        is_equal: Comparison<'_>,
    ) -> bool {
        let is_due = self.memos.status(memo) != Status::Done;
        if is_due {
            self.renew(memo, may_be_large, is_equal);
            self.memos.set_inputs(memo, &self.reads[first_read..]);
            self.memos.set_status(memo, Status::Done);
        }
        self.reads[first_read] = Dependency::memo(memo);
        self.reads.truncate(first_read + 1);
        is_due
    }

    /// Tells a memo's readers whether its new value differs from the old.
    #[inline(always)]
    pub fn renew(&mut self, memo: MemoId, may_be_large: bool, is_equal: Comparison<'_>) {
        let is_compared = !may_be_large || self.comparisons.is_due(memo, self.memos[memo].key.table);
        let has_changed = !is_compared || is_equal() != Some(true);
        self.memos.renew(memo, Renewal { has_changed, may_be_large }, &mut self.comparisons);
    }

    /// Makes a memo for a rule that has run without a frame, and has read all from `first_read` on.
    #[inline(always)]
    pub fn add_done(&mut self, key: Key, first_read: usize) -> MemoId {
        let memo = self.memos.add_done(key, &self.reads[first_read..]);
        self.reads[first_read] = Dependency::memo(memo);
        self.reads.truncate(first_read + 1);
        memo
    }

    /// Ends a question that has no answer. The frames below `culprit` are sure to fail again, as
    /// they wait for it. All else that is unfinished is computed when it is next asked for.
    #[cold]
    pub fn abandon(&mut self, culprit: usize) {
        let frames = std::mem::take(&mut self.frames);
        let first_circular =
            self.cycles.first_open().and_then(|own| frames.iter().position(|f| f.memo == own));
        let culprit = culprit.min(first_circular.unwrap_or(usize::MAX));
        let members = std::mem::take(&mut self.cycles).into_members();
        let checks = std::mem::take(&mut self.checks).into_iter().map(|check| check.memo);
        for memo in frames.iter().map(|frame| frame.memo).chain(members).chain(checks) {
            if self.memos.status(memo) != Status::Done {
                self.memos.set_status(memo, Status::Stale);
            }
            // An edit finds a node's memos by these edges.
            if self.is_tracked && self.memos.inputs(memo).is_empty() {
                self.memos.set_inputs(memo, &[Dependency::node(self.memos[memo].key.node)]);
            }
        }
        let Some((culprit, waiting)) = frames.get(..=culprit).and_then(<[_]>::split_last) else { return };
        for frame in waiting.iter().filter(|frame| frame.memo != culprit.memo) {
            if self.memos.status(frame.memo) == Status::Stale {
                self.memos.set_status(frame.memo, Status::Failed);
                self.culprits.insert(frame.memo, culprit.memo);
            }
        }
    }

    /// An edit may mend any failure.
    pub fn begin_edit(&mut self) {
        self.are_values_right = false;
        for (memo, _) in std::mem::take(&mut self.culprits) {
            if self.memos.status(memo) == Status::Failed {
                self.memos.set_status(memo, Status::Stale);
            }
        }
        self.comparisons.begin_edit();
    }
}
