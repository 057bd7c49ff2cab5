//! Tables that rules only look into. Without edits such a value never changes, so it can lie in its
//! page, and a lookup is spared the step to an `Rc` that is seldom in the cache.

use std::ops::Deref;

use super::lock::Lock;
use super::pages::Loan;
use super::value::Slot;
use super::{Access, Columns, Definition, Evaluator, Held, Stop, Storage, Values};
use crate::memos::MemoId;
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
        if !V::CAN_BE_LENT || !G::IS_ONCE {
            return self.input::<V, COLUMN>(node);
        }
        match self.column::<V>(COLUMN).lent.at_hand(node).and_then(|cell| cell.get()) {
            Some(value) => Ok(Input::Lent(value)),
            None => self.lend::<V, COLUMN>(node),
        }
    }

    #[inline(never)]
    fn lend<V: Columns<'src, Grammar = G>, const COLUMN: u32>(
        &self,
        node: NodeId,
    ) -> Result<InputOf<'_, 'src, V>, Stop> {
        let column = self.column::<V>(COLUMN);
        if let Some(value) = column.lent_at(node) {
            return Ok(Input::Lent(value));
        }
        let has_slot = || column.slots.get(node).is_some_and(|slot| !Loan::of(slot).is_empty());
        if !self.needs_frame::<V>(COLUMN) && !has_slot() {
            match self.run_frameless(|| V::SOURCES[COLUMN as usize].1(self, node, Access::SHARED))? {
                // A cycle that was entered through it has settled it from inside.
                _ if has_slot() => {}
                Held::Owned(value) => {
                    let cell = column.lent.make(node, self.forest.borrow().len());
                    return Ok(Input::Lent(cell.get_or_init(|| value)));
                }
                shared => self
                    .entry::<V>(COLUMN, node)
                    .slot
                    .set(Slot::Full(MemoId::FINAL, V::Storage::store(shared))),
            }
        }
        self.fetch::<V>(COLUMN, node).map(Input::Stored)
    }
}
