//! Tables that rules only look into. Until an edit such a value never changes, so it can lie in its
//! page, and a lookup is spared the step to an `Rc` that is seldom in the cache.

use std::cell::Cell;
use std::ops::Deref;

use super::lock::Lock;
use super::pages::{Loan, Pages};
use super::value::Slot;
use super::{Access, Column, Columns, Definition, Evaluator, Held, Stop, Storage, Table, Values};
use crate::memos::{Dependency, Key, MemoId};
use crate::tree::NodeId;

/// A stored value for a rule that passes it to the user's code. The rule can keep it in registers.
pub enum Input<'a, T, S: Storage> {
    /// From a slot.
    Stored(S::Stored<T>),
    /// In its page.
    Lent(&'a T),
}

pub(super) type InputOf<'a, 'src, V> = Input<'a, <V as Values<'src>>::Type, <V as Values<'src>>::Storage>;

impl<T, S: Storage> Deref for Input<'_, T, S> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        match self {
            Input::Stored(stored) => S::value(stored),
            Input::Lent(value) => value,
        }
    }
}

impl<T, S: Storage> Input<'_, T, S> {
    /// As [`Held::take`].
    #[inline(always)]
    pub fn take(self, clone: impl FnOnce(&T) -> T) -> T {
        match self {
            Input::Stored(stored) => S::held(stored).take(clone),
            Input::Lent(value) => clone(value),
        }
    }
}

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    /// As [`input`](Self::input), for an attribute that no reference leads to.
    #[inline(always)]
    pub fn lent<V: Columns<'src, Grammar = G>, const COLUMN: u32>(
        &self,
        node: NodeId,
    ) -> Result<InputOf<'_, 'src, V>, Stop> {
        if !V::CAN_BE_LENT || !G::IS_ONCE && !self.is_lending {
            return self.input::<V, COLUMN>(node);
        }
        match self.column::<V>(COLUMN).lent.at_hand(node).and_then(|cell| cell.get()) {
            Some(lent) => Ok(self.borrow::<V>(lent)),
            None => self.lend::<V, COLUMN>(node),
        }
    }

    #[inline(always)]
    fn borrow<'a, V: Values<'src>>(&self, (memo, value): &'a (MemoId, V::Type)) -> InputOf<'a, 'src, V> {
        if !G::IS_ONCE {
            self.graph.borrow_mut().reads.push(Dependency::memo(*memo));
        }
        Input::Lent(value)
    }

    #[inline(never)]
    fn lend<V: Columns<'src, Grammar = G>, const COLUMN: u32>(
        &self,
        node: NodeId,
    ) -> Result<InputOf<'_, 'src, V>, Stop> {
        let column = self.column::<V>(COLUMN);
        if let Some(lent) = column.lent_at(node) {
            return Ok(self.borrow::<V>(lent));
        }
        let has_value = || {
            column.lent_at(node).is_some()
                || column.slots.get(node).is_some_and(|slot| !Loan::of(slot).is_empty())
        };
        if !self.needs_frame::<V>(COLUMN) && !has_value() {
            let first_read = self.begin(node);
            let value = self.run_frameless(|| V::SOURCES[COLUMN as usize].1(self, node, Access::SHARED))?;
            // A cycle that was entered through it may have settled it from inside.
            if !has_value() {
                let memo = self.end(Key { table: V::NUMBER, index: COLUMN, node }, first_read);
                let Held::Owned(value) = value else {
                    self.entry::<V>(COLUMN, node).slot.set(Slot::Full(memo, V::Storage::store(value)));
                    return self.fetch::<V>(COLUMN, node).map(Input::Stored);
                };
                let cell = column.lent.make(node, self.forest.borrow().len());
                return Ok(Input::Lent(&cell.get_or_init(|| (memo, value)).1));
            }
        }
        self.fetch::<V>(COLUMN, node).map(Input::Stored)
    }
}

impl<'src, V: Columns<'src>> Column<'src, V> {
    pub(super) fn lent_at(&self, node: NodeId) -> Option<&(MemoId, V::Type)> {
        self.lent.get(node)?.get()
    }

    /// For a reader that must share the value. One seldom comes after another that has borrowed it.
    #[inline(always)]
    pub(super) fn copy_lent(&self, slot: &Cell<Slot<'src, V>>, node: NodeId) {
        if V::CAN_BE_LENT
            && let Some((memo, value)) = self.lent_at(node)
            && Loan::of(slot).is_empty()
        {
            slot.set(Slot::Full(*memo, V::Storage::store(Held::Owned(V::clone(value)))));
        }
    }
}

impl<'src, V: Columns<'src>, const COLUMNS: usize> Table<'src, V, COLUMNS> {
    /// Moves the lent values to slots, where an edit can change them. The tree has so many nodes.
    pub fn stop_lending(&mut self, nodes: usize) {
        if !V::CAN_BE_LENT {
            return;
        }
        for column in &mut self.0 {
            for (node, cell) in std::mem::replace(&mut column.lent, Pages::new()).into_cells() {
                let Some((memo, value)) = cell.into_inner() else { continue };
                let slot = column.slots.make(node, nodes);
                if Loan::of(slot).is_empty() {
                    slot.set(Slot::Full(memo, V::Storage::store(Held::Owned(value))));
                }
            }
        }
    }
}
