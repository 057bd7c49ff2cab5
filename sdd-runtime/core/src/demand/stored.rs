//! Looks up a stored value, and computes it without a frame where that is safe.

use std::cell::Cell;

use super::column::Entry;
use super::instance::Instance;
use super::lent::{Input, InputOf};
use super::lock::Lock;
use super::pages::Loan;
use super::value::{HeldOf, OutcomeOf, Slot, StoredOf};
use super::{Column, Columns, Definition, Evaluator, Stop, Storage, Values};
use crate::memos::{Key, MemoId};
use crate::tree::{AnyRef, NodeId};

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    #[inline(always)]
    pub(super) fn column<V: Columns<'src, Grammar = G>>(&self, column: u32) -> &Column<'src, V> {
        &V::columns(&self.tables)[column as usize]
    }

    #[inline(always)]
    pub(super) fn entry<V: Columns<'src, Grammar = G>>(
        &self,
        column: u32,
        node: NodeId,
    ) -> Entry<'_, 'src, V> {
        let pages = &self.column::<V>(column).slots;
        let slot = pages.at_hand(node).unwrap_or_else(|| pages.make(node, self.forest.borrow().len()));
        self.column::<V>(column).copy_lent(slot, node);
        Entry { slot, column, node }
    }

    #[inline(always)]
    fn recall<V: Values<'src>>(&self, slot: &Cell<Slot<'src, V>>) -> Option<HeldOf<'src, V>> {
        Loan::of(slot).read(|memo| self.use_if_done(memo))
    }

    /// A value that is computed once and then stored.
    #[inline(always)]
    pub fn stored<V: Columns<'src, Grammar = G>>(&self, column: u32, node: NodeId) -> OutcomeOf<'src, V> {
        self.fetch::<V>(column, node).map(V::Storage::held)
    }

    /// The same, in more code that is faster.
    #[inline(always)]
    pub fn cached<V: Columns<'src, Grammar = G>, const COLUMN: u32>(
        &self,
        node: NodeId,
    ) -> OutcomeOf<'src, V> {
        self.recall_or_fill::<V, COLUMN>(node, || {}).map(V::Storage::held)
    }

    /// The same at the end of a reference, whose node may be far from all that has been read.
    #[inline(always)]
    pub fn followed<V: Columns<'src, Grammar = G>, const COLUMN: u32>(
        &self,
        target: AnyRef,
    ) -> OutcomeOf<'src, V> {
        let prefetch = || self.forest.borrow().prefetch_tokens(target.stamp);
        self.recall_or_fill::<V, COLUMN>(target.node, prefetch).map(V::Storage::held)
    }

    /// The same for a rule that passes it to the user's code.
    #[inline(always)]
    pub fn input<V: Columns<'src, Grammar = G>, const COLUMN: u32>(
        &self,
        node: NodeId,
    ) -> Result<InputOf<'_, 'src, V>, Stop> {
        self.recall_or_fill::<V, COLUMN>(node, || {}).map(Input::Stored)
    }

    #[inline(always)]
    fn recall_or_fill<V: Columns<'src, Grammar = G>, const COLUMN: u32>(
        &self,
        node: NodeId,
        before_filling: impl FnOnce(),
    ) -> Result<StoredOf<'src, V>, Stop> {
        let Some(slot) = self.column::<V>(COLUMN).slots.at_hand(node) else {
            return self.fetch::<V>(COLUMN, node);
        };
        if Loan::of(slot).is_empty() {
            before_filling();
            return self.fill::<V, COLUMN>(slot, node);
        }
        // Without edits, a value has a memo only if it is on a cycle.
        let value =
            if G::IS_ONCE { Loan::of(slot).read(|memo| memo == MemoId::FINAL) } else { self.recall(slot) };
        match value {
            Some(value) => Ok(V::Storage::store(value)),
            None => self.fetch::<V>(COLUMN, node),
        }
    }

    /// A pointer comes back in a register, where a [`Held`](super::Held) would not.
    #[inline(never)]
    pub(super) fn fetch<V: Columns<'src, Grammar = G>>(
        &self,
        column: u32,
        node: NodeId,
    ) -> Result<StoredOf<'src, V>, Stop> {
        let entry = self.entry::<V>(column, node);
        let value = match entry.with_slot(|slot| slot.memo()) {
            None if !self.needs_frame::<V>(column) => self.compute(entry),
            _ => match self.recall(entry.slot) {
                Some(value) => Ok(value),
                None => self.renew_or_update(entry).map(|()| entry.value()),
            },
        };
        value.map(V::Storage::store)
    }

    /// Brings a slot up to date, without a frame if an edit has only made its value old.
    #[inline(never)]
    pub(super) fn renew_or_update<V: Columns<'src, Grammar = G>>(
        &self,
        entry: Entry<'_, 'src, V>,
    ) -> Result<(), Stop> {
        let old = entry.with_slot(|slot| slot.value().and(slot.memo()));
        if let Some(memo) = old.filter(|_| !G::IS_ONCE && !self.needs_frame::<V>(entry.column))
            && self.is_stale(memo)?
        {
            let first_read = self.begin(entry.node);
            let value = self.run_frameless(|| entry.run(self))?;
            entry.with_slot(|slot| {
                let is_equal = || Some(V::equal(slot.value()?, &value));
                if self.graph.borrow_mut().redo(memo, first_read, V::MAY_BE_LARGE, &is_equal) {
                    *slot = Slot::Full(memo, V::Storage::store(value));
                }
            });
            return Ok(());
        }
        self.update(&entry, entry.traits())
    }

    /// For an empty slot. Each column has its own copy, which calls its rule directly.
    #[inline(never)]
    fn fill<V: Columns<'src, Grammar = G>, const COLUMN: u32>(
        &self,
        slot: &Cell<Slot<'src, V>>,
        node: NodeId,
    ) -> Result<StoredOf<'src, V>, Stop> {
        let column = self.column::<V>(COLUMN);
        if self.needs_frame::<V>(COLUMN) || V::CAN_BE_LENT && column.lent_at(node).is_some() {
            return self.fetch::<V>(COLUMN, node);
        }
        column.slots.prefetch_next(node);
        self.compute(Entry { slot, column: COLUMN, node }).map(V::Storage::store)
    }

    #[inline(always)]
    pub(super) fn needs_frame<V: Columns<'src, Grammar = G>>(&self, column: u32) -> bool {
        V::SOURCES[column as usize].needs_frame() || self.value_needs_frame()
    }

    /// Fills an empty slot, without a frame.
    #[inline(always)]
    fn compute<V: Columns<'src, Grammar = G>>(&self, entry: Entry<'_, 'src, V>) -> OutcomeOf<'src, V> {
        let first_read = self.begin(entry.node);
        let value = self.run_frameless(|| entry.run(self))?;
        if !entry.with_slot(|slot| slot.is_empty()) {
            // A cycle that was entered through it has settled it from inside.
            return self.stored::<V>(entry.column, entry.node);
        }
        let memo = self.end(entry.key(), first_read);
        let stored = V::Storage::store(value);
        let value = V::Storage::read(&stored, V::clone);
        std::mem::forget(entry.slot.replace(Slot::Full(memo, stored)));
        Ok(value)
    }

    /// Starts a rule without a frame. Returns where its reads start.
    #[inline(always)]
    pub(super) fn begin(&self, node: NodeId) -> usize {
        if G::IS_ONCE { 0 } else { self.graph.borrow_mut().begin(node) }
    }

    /// Ends it, and returns the memo for its first value.
    #[inline(always)]
    pub(super) fn end(&self, key: Key, first_read: usize) -> MemoId {
        if G::IS_ONCE { MemoId::FINAL } else { self.remember(key, first_read) }
    }

    #[inline(never)]
    fn remember(&self, key: Key, first_read: usize) -> MemoId {
        self.graph.borrow_mut().add_done(key, first_read)
    }
}
