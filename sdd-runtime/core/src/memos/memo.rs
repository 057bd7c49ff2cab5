//! What is known about each stored value, whatever its type: how far it can be trusted, and what
//! its rule has read.

use std::ops::{Index, IndexMut, Range};

use super::dependency::{Dependency, MemoId};
use super::readers::Readers;
use crate::node::NodeId;

/// So many edges are followed by a spare one.
const RUN: usize = 32;

/// Where a value is stored: `index` numbers a column or a call in its table.
#[derive(Clone, Copy)]
pub struct Key {
    pub table: u16,
    pub index: u32,
    pub node: NodeId,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    /// Its value is right, and so are those of its inputs.
    Done,
    /// An edit may have changed one of its inputs.
    Dirty,
    /// Its rule must run.
    Stale,
    /// Its rule has waited for one that failed.
    Failed,
    /// Its rule is running.
    Open,
    /// Its value rests on an approximation.
    Provisional,
    /// The number is free.
    Vacant,
}

pub struct Memo {
    pub key: Key,
    /// Its edges, in the order in which its rule read them. The first is to its own node.
    pub inputs: Range<u32>,
    /// While it is open or provisional, its place in the search for cycles.
    pub number: u32,
}

/// The memos that are not done, while their readers may still be.
#[cfg(feature = "workspace")]
#[derive(Default)]
pub struct Frontier {
    /// Each with whether it reads a hub that has changed.
    pub unmarked: Vec<(MemoId, bool)>,
    /// Those whose rules are to run first.
    pub waiting: std::collections::VecDeque<MemoId>,
    /// All that have ever waited. None waits twice.
    pub held: foldhash::HashSet<MemoId>,
}

pub struct Memos {
    /// Apart from the rest, since every read looks here.
    pub(super) statuses: Vec<Status>,
    entries: Vec<Memo>,
    vacant: Vec<MemoId>,
    pub edges: Vec<Dependency>,
    /// The edges reversed. Only an edit needs them, so the first one makes them.
    pub readers: Option<Box<Readers>>,
    /// While a workspace is edited.
    #[cfg(feature = "workspace")]
    pub frontier: Option<Box<Frontier>>,
    /// Those that a fixed point has settled. Their old values could justify each other.
    pub on_cycles: foldhash::HashSet<MemoId>,
}

impl Index<MemoId> for Memos {
    type Output = Memo;

    #[inline]
    fn index(&self, memo: MemoId) -> &Memo {
        &self.entries[memo.index()]
    }
}

impl IndexMut<MemoId> for Memos {
    #[inline]
    fn index_mut(&mut self, memo: MemoId) -> &mut Memo {
        &mut self.entries[memo.index()]
    }
}

impl Memos {
    pub fn new() -> Self {
        let nowhere = Key { table: 0, index: 0, node: NodeId(0) };
        Memos {
            statuses: vec![Status::Done],
            entries: vec![Memo { key: nowhere, inputs: 0..0, number: 0 }],
            vacant: Vec::new(),
            edges: Vec::new(),
            readers: None,
            #[cfg(feature = "workspace")]
            frontier: None,
            on_cycles: Default::default(),
        }
    }

    /// Makes room for what a tree of so many nodes is likely to need. Growing would copy it all.
    pub fn reserve(&mut self, nodes: usize) {
        self.statuses.reserve(nodes / 2);
        self.entries.reserve(nodes / 2);
        self.edges.reserve(nodes * 2);
    }

    /// One more than the highest number in use.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.len() - self.vacant.len()
    }

    /// Each memo has an edge, so this bounds both. Half of the numbers are left for the rules that
    /// are still running.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.edges.len() >= Dependency::NODE as usize / 2
    }

    pub fn ids(&self) -> impl Iterator<Item = MemoId> + use<> {
        (1..self.len() as u32).map(MemoId)
    }

    #[inline]
    pub fn status(&self, memo: MemoId) -> Status {
        self.statuses[memo.index()]
    }

    #[inline]
    pub fn set_status(&mut self, memo: MemoId, status: Status) {
        self.statuses[memo.index()] = status;
    }

    #[inline]
    pub fn add(&mut self, key: Key) -> MemoId {
        if let Some(memo) = self.vacant.pop() {
            self[memo].key = key;
            return memo;
        }
        self.statuses.push(Status::Stale);
        self.entries.push(Memo { key, inputs: 0..0, number: 0 });
        MemoId(self.entries.len() as u32 - 1)
    }

    /// The same for one whose rule has run. Most are added to a document that has had no edit.
    #[inline(always)]
    pub fn add_done(&mut self, key: Key, inputs: &[Dependency]) -> MemoId {
        let has_room =
            self.entries.len() < self.entries.capacity() && RUN <= self.edges.capacity() - self.edges.len();
        if self.readers.is_some() || inputs.len() > RUN || !has_room {
            return self.add_done_in_full(key, inputs);
        }
        let start = self.edges.len() as u32;
        self.edges.extend_from_slice(inputs);
        self.statuses.push(Status::Done);
        self.entries.push(Memo { key, inputs: start..self.edges.len() as u32, number: 0 });
        MemoId(self.entries.len() as u32 - 1)
    }

    #[inline(never)]
    fn add_done_in_full(&mut self, key: Key, inputs: &[Dependency]) -> MemoId {
        grow_by_half(&mut self.entries, 1);
        grow_by_half(&mut self.edges, RUN);
        let memo = self.add(key);
        self.set_inputs(memo, inputs);
        self.set_status(memo, Status::Done);
        memo
    }

    /// Frees the number of a memo that has no edges, to it or from it.
    #[inline]
    pub fn release(&mut self, memo: MemoId) {
        self.set_status(memo, Status::Vacant);
        self.vacant.push(memo);
    }

    #[inline]
    pub fn inputs(&self, memo: MemoId) -> &[Dependency] {
        let Range { start, end } = self[memo].inputs;
        &self.edges[start as usize..end as usize]
    }

    #[inline(always)]
    pub fn set_inputs(&mut self, memo: MemoId, inputs: &[Dependency]) {
        if self.readers.is_none() {
            self.append_inputs(memo, inputs);
        } else if self.inputs(memo) != inputs {
            self.relink(memo, inputs);
        }
    }

    /// A long range gets spare edges to nothing, so that a new element of a list moves few of the others.
    #[inline(never)]
    fn append_inputs(&mut self, memo: MemoId, inputs: &[Dependency]) {
        let start = self.edges.len() as u32;
        if inputs.len() <= RUN {
            self.edges.extend_from_slice(inputs);
        } else {
            for run in inputs.chunks(RUN) {
                self.edges.extend(run.iter().filter(|&&input| input != Dependency::NOTHING));
                self.edges.push(Dependency::NOTHING);
            }
        }
        self[memo].inputs = start..self.edges.len() as u32;
    }

    #[inline(never)]
    fn relink(&mut self, memo: MemoId, mut inputs: &[Dependency]) {
        let (Some(mut readers), own) = (self.readers.take(), self[memo].inputs.clone()) else { return };
        if own.len() < inputs.len() || own.len() > 2 * inputs.len() {
            own.for_each(|edge| readers.unlink(edge, self.edges[edge as usize]));
            self.append_inputs(memo, inputs);
            self[memo].inputs.clone().for_each(|edge| readers.link(edge, self.edges[edge as usize], memo));
        } else {
            for edge in own.clone() {
                let old = self.edges[edge as usize];
                if let Some(rest) = inputs.strip_prefix(&[old]) {
                    inputs = rest;
                    continue;
                }
                let is_spare = (edge..own.end).len() > inputs.len();
                let is_passed =
                    is_spare && inputs.first().is_none_or(|&next| next == self.edges[edge as usize + 1]);
                let new = if is_passed { None } else { inputs.split_off_first().copied() };
                let new = new.unwrap_or(Dependency::NOTHING);
                if new != old {
                    readers.unlink(edge, old);
                    readers.link(edge, new, memo);
                    self.edges[edge as usize] = new;
                }
            }
        }
        self.readers = Some(readers);
    }
}

/// Makes room for so many more. Doubling would leave too much of the largest vectors unused.
fn grow_by_half<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        items.reserve_exact(more + items.len() / 2);
    }
}
