//! An attribute at a node, or a call: what has a slot, and a rule to fill it.

use super::evaluator::EvaluatorOf;
use super::value::{HeldOf, OutcomeOf, Slot};
use super::{Definition, Evaluator, Stop, Storage, Values};
use crate::memos::{Comparison, Key, MemoId, Memos};
use crate::tree::NodeId;

/// Gives the first value of a circular attribute at a node.
pub type Bottom<'src, V> = fn(&EvaluatorOf<'src, V>, NodeId) -> OutcomeOf<'src, V>;

/// Gives the memo to store a new value with. Without one, the value is dropped.
type Keeper<'a> = &'a mut dyn FnMut(Comparison<'_>) -> Option<MemoId>;

#[derive(Clone, Copy)]
pub(super) struct Traits {
    pub is_call: bool,
    pub is_circular: bool,
    pub may_be_large: bool,
}

/// Where a new value comes from.
pub(super) enum Origin {
    Rule,
    Bottom,
}

pub(super) trait Instance<'src>: Copy {
    type Values: Values<'src>;
    const IS_CALL: bool;

    fn key(self) -> Key;
    fn bottom(self) -> Option<Bottom<'src, Self::Values>>;
    fn with_slot<R>(self, work: impl FnOnce(&mut Slot<'src, Self::Values>) -> R) -> R;
    fn run(self, evaluator: &EvaluatorOf<'src, Self::Values>) -> OutcomeOf<'src, Self::Values>;

    /// Its value, which has just been brought up to date.
    #[inline]
    fn value(self) -> HeldOf<'src, Self::Values> {
        self.with_slot(|slot| slot.read(|_| true)).expect("it is computed")
    }

    #[inline]
    fn traits(self) -> Traits {
        Traits {
            is_call: Self::IS_CALL,
            is_circular: self.bottom().is_some(),
            may_be_large: Self::Values::MAY_BE_LARGE,
        }
    }
}

/// An instance of any type.
pub(super) trait AnyInstance<'src, G: Definition<'src>> {
    /// Its memo, and whether that is new.
    fn memo(&self, memos: &mut Memos) -> (MemoId, bool);
    /// Makes a value, and stores it as `keep` says.
    fn compute(&self, evaluator: &Evaluator<'src, G>, origin: Origin, keep: Keeper<'_>) -> Result<(), Stop>;
}

impl<'src, G: Definition<'src>, I: Instance<'src, Values: Values<'src, Grammar = G>>> AnyInstance<'src, G>
    for I
{
    fn memo(&self, memos: &mut Memos) -> (MemoId, bool) {
        self.with_slot(|slot| match slot.memo() {
            Some(memo) => (memo, false),
            None => {
                let memo = memos.add(self.key());
                *slot = Slot::Pending(memo);
                (memo, true)
            }
        })
    }

    fn compute(&self, evaluator: &Evaluator<'src, G>, origin: Origin, keep: Keeper<'_>) -> Result<(), Stop> {
        let value = match (origin, self.bottom()) {
            (Origin::Bottom, Some(bottom)) => bottom(evaluator, self.key().node),
            _ => self.run(evaluator),
        }?;
        self.with_slot(|slot| {
            if let Some(memo) = keep(&|| Some(I::Values::equal(slot.value()?, &value))) {
                *slot = Slot::Full(memo, <I::Values as Values>::Storage::store(value));
            }
        });
        Ok(())
    }
}
