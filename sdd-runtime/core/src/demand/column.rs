//! The stored values of attributes and locals: a table for each type, with a column for each of them.

use std::cell::{Cell, OnceCell};

use super::evaluator::EvaluatorOf;
use super::instance::{Bottom, Instance};
use super::pages::{Loan, Pages};
use super::value::{OutcomeOf, Slot};
use super::{Access, AnyTable, Definition, Stop, Storage, Subject, Values};
use crate::memos::{Key, MemoId};
use crate::tree::NodeId;

/// A type that has a [`Table`].
pub trait Columns<'src>: Values<'src> + Sized + 'static {
    /// The table's number.
    const NUMBER: u16;
    /// What its columns hold.
    const SOURCES: &'src [Source<'src, Self>];
    /// Whether its values would be shared, and are small enough to lie in pages.
    const CAN_BE_LENT: bool = !Self::Storage::IS_CHEAP && size_of::<Self::Type>() <= 64;

    /// Finds them among the grammar's tables.
    fn columns<'a>(tables: &'a <Self::Grammar as Definition<'src>>::Tables) -> &'a [Column<'src, Self>];
}

/// Applies the rule for a value at a node.
pub type Define<'src, V> = fn(&EvaluatorOf<'src, V>, NodeId, Access) -> OutcomeOf<'src, V>;

/// What a column's values are, their rule, and their first value if they are circular.
pub struct Source<'src, V: Values<'src>>(pub Subject, pub Define<'src, V>, pub Option<Bottom<'src, V>>);

impl<'src, V: Values<'src>> Source<'src, V> {
    /// A tree must be taken in only once, even if a cycle is entered through its rule.
    #[inline(always)]
    pub(super) fn needs_frame(&self) -> bool {
        matches!(self, Source(Subject::Tree(_), ..) | Source(.., Some(_)))
    }
}

/// The values of one attribute or local.
pub struct Column<'src, V: Values<'src>> {
    pub(super) slots: Pages<Cell<Slot<'src, V>>>,
    pub(super) lent: Pages<OnceCell<(MemoId, V::Type)>>,
}

impl<'src, V: Values<'src>> Column<'src, V> {
    pub(super) fn has_value(&self, node: NodeId) -> bool {
        self.slots.get(node).is_some_and(|slot| Loan::of(slot).value().is_some())
    }
}

/// The columns of one type.
pub struct Table<'src, V: Values<'src>, const COLUMNS: usize>(pub [Column<'src, V>; COLUMNS]);

impl<'src, V: Values<'src>, const COLUMNS: usize> Default for Table<'src, V, COLUMNS> {
    fn default() -> Self {
        Table(std::array::from_fn(|_| Column { slots: Pages::new(), lent: Pages::new() }))
    }
}

/// A column's slot for a node.
pub(super) struct Entry<'a, 'src, V: Values<'src>> {
    pub slot: &'a Cell<Slot<'src, V>>,
    pub column: u32,
    pub node: NodeId,
}

impl<'src, V: Values<'src>> Clone for Entry<'_, 'src, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'src, V: Values<'src>> Copy for Entry<'_, 'src, V> {}

impl<'src, V: Columns<'src>> Instance<'src> for Entry<'_, 'src, V> {
    type Values = V;
    const IS_CALL: bool = false;

    #[inline(always)]
    fn key(self) -> Key {
        Key { table: V::NUMBER, index: self.column, node: self.node }
    }

    #[inline(always)]
    fn bottom(self) -> Option<Bottom<'src, V>> {
        V::SOURCES[self.column as usize].2
    }

    #[inline(always)]
    fn with_slot<R>(self, work: impl FnOnce(&mut Slot<'src, V>) -> R) -> R {
        work(&mut Loan::of(self.slot))
    }

    #[inline(always)]
    fn run(self, evaluator: &EvaluatorOf<'src, V>) -> OutcomeOf<'src, V> {
        V::SOURCES[self.column as usize].1(evaluator, self.node, Access::SHARED)
    }
}

impl<'src, V: Columns<'src>, const COLUMNS: usize> AnyTable<'src, V::Grammar> for Table<'src, V, COLUMNS> {
    fn subject(&self, key: Key) -> Subject {
        V::SOURCES[key.index as usize].0
    }

    fn force(&self, evaluator: &EvaluatorOf<'src, V>, key: Key) -> Result<(), Stop> {
        evaluator.renew_or_update(evaluator.entry::<V>(key.index, key.node))
    }

    fn replay(&self, copy: &EvaluatorOf<'src, V>, key: Key) -> Result<(), Stop> {
        self.force(copy, key)
    }

    fn forget(&self, key: Key) {
        self.0[key.index as usize].slots.get(key.node).map(Cell::take);
    }

    fn value(&self, key: Key) -> Option<<V::Grammar as Definition<'src>>::Value> {
        V::erase(V::clone(Loan::of(self.0[key.index as usize].slots.get(key.node)?).value()?))
    }

    fn arguments(&self, _: Key) -> Option<<V::Grammar as Definition<'src>>::Value> {
        None
    }

    fn has_calls(&self) -> bool {
        false
    }
}
