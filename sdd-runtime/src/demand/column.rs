//! The stored values of attributes and locals: a table for each type, with a column for each of them.

use std::cell::Cell;

use super::evaluator::{EvaluatorOf, FRAMELESS, Mode};
use super::instance::{Bottom, Instance};
use super::lock::Lock;
use super::pages::Pages;
use super::value::{HeldOf, OutcomeOf, Slot, StoredInput, StoredOf};
use super::{AnyTable, Definition, Evaluator, Stop, Storage, Subject, Values};
use crate::memos::{Dependency, Key, MemoId};
use crate::tree::NodeId;

/// A type that has a [`Table`].
pub trait Columns<'src>: Values<'src> + Sized + 'static {
    /// The table's number.
    const NUMBER: u16;
    /// What its columns hold.
    const SOURCES: &'src [Source<'src, Self>];

    /// Finds them among the grammar's tables.
    fn columns<'a>(tables: &'a <Self::Grammar as Definition<'src>>::Tables) -> &'a [Column<'src, Self>];
}

/// Applies the rule for a value at a node.
pub type Define<'src, V> = fn(&EvaluatorOf<'src, V>, NodeId, Access) -> OutcomeOf<'src, V>;

/// What a reader knows of the value that it asks for.
#[derive(Clone, Copy, PartialEq)]
pub struct Access(u8);

impl Access {
    /// Nothing else reads it, and this reader asks once.
    pub const SOLE: Access = Access(0);
    /// It may be asked for again. Higher numbers count the copying rules passed on the way.
    pub const SHARED: Access = Access(1);
    /// A question passes this many copying rules without a look at their values,
    const NEAR: u8 = 12;
    /// and if it has found none after this many, it stores one.
    const FAR: u8 = 24;

    /// The same, for a value that has further readers.
    #[inline(always)]
    pub fn shared(self) -> Access {
        Access(self.0.max(1))
    }

    /// The same after one more copying rule, if a question can pass that without a look at its value.
    #[inline(always)]
    pub fn passed(self) -> Option<Access> {
        (1..Access::NEAR).contains(&self.0).then_some(Access(self.0 + 1))
    }
}

/// What a column's values are, their rule, and their first value if they are circular.
pub struct Source<'src, V: Values<'src>>(pub Subject, pub Define<'src, V>, pub Option<Bottom<'src, V>>);

impl<'src, V: Values<'src>> Source<'src, V> {
    /// A tree must be taken in only once, even if a cycle is entered through its rule.
    #[inline(always)]
    fn needs_frame(&self) -> bool {
        matches!(self, Source(Subject::Tree(_), ..) | Source(.., Some(_)))
    }
}

/// The values of one attribute or local.
pub struct Column<'src, V: Values<'src>>(Pages<Slot<'src, V>>);

/// The columns of one type.
pub struct Table<'src, V: Values<'src>, const COLUMNS: usize>(pub [Column<'src, V>; COLUMNS]);

impl<'src, V: Values<'src>, const COLUMNS: usize> Default for Table<'src, V, COLUMNS> {
    fn default() -> Self {
        Table(std::array::from_fn(|_| Column(Pages::new())))
    }
}

/// Lends a slot. No rule may run meanwhile.
#[inline(always)]
fn open<'src, V: Values<'src>, R>(
    cell: &Cell<Slot<'src, V>>,
    work: impl FnOnce(&mut Slot<'src, V>) -> R,
) -> R {
    /// Puts it back even if the user's `clone` or `eq` panics.
    struct Loan<'a, T: Default>(&'a Cell<T>, T);

    impl<T: Default> Drop for Loan<'_, T> {
        #[inline(always)]
        fn drop(&mut self) {
            std::mem::forget(self.0.replace(std::mem::take(&mut self.1)));
        }
    }

    work(&mut Loan(cell, cell.take()).1)
}

struct Entry<'a, 'src, V: Values<'src>> {
    slot: &'a Cell<Slot<'src, V>>,
    column: u32,
    node: NodeId,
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
        open(self.slot, work)
    }

    #[inline(always)]
    fn run(self, evaluator: &EvaluatorOf<'src, V>) -> OutcomeOf<'src, V> {
        V::SOURCES[self.column as usize].1(evaluator, self.node, Access::SHARED)
    }
}

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    #[inline(always)]
    fn pages<V: Columns<'src, Grammar = G>>(&self, column: u32) -> &Pages<Slot<'src, V>> {
        &V::columns(&self.tables)[column as usize].0
    }

    #[inline(always)]
    fn entry<V: Columns<'src, Grammar = G>>(&self, column: u32, node: NodeId) -> Entry<'_, 'src, V> {
        let pages = self.pages::<V>(column);
        let slot = pages.at_hand(node).unwrap_or_else(|| pages.make(node, self.forest.borrow().len()));
        Entry { slot, column, node }
    }

    #[inline(always)]
    fn recall<V: Values<'src>>(&self, slot: &Cell<Slot<'src, V>>) -> Option<HeldOf<'src, V>> {
        open(slot, |slot| slot.read(|memo| self.use_if_done(memo)))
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
        self.input::<V, COLUMN>(node).map(|input| V::Storage::held(input.0))
    }

    /// The same for a rule that passes it to the user's code.
    #[inline(always)]
    pub fn input<V: Columns<'src, Grammar = G>, const COLUMN: u32>(
        &self,
        node: NodeId,
    ) -> Result<StoredInput<V::Type, V::Storage>, Stop> {
        let stored = match self.pages::<V>(COLUMN).at_hand(node) {
            Some(slot) if open(slot, |slot| slot.is_empty()) => self.fill::<V, COLUMN>(slot, node),
            slot => match slot.and_then(|slot| self.recall(slot)) {
                Some(value) => Ok(V::Storage::store(value)),
                None => self.fetch::<V>(COLUMN, node),
            },
        };
        stored.map(StoredInput)
    }

    /// A pointer comes back in a register, where a [`Held`](super::Held) would not.
    #[inline(never)]
    fn fetch<V: Columns<'src, Grammar = G>>(
        &self,
        column: u32,
        node: NodeId,
    ) -> Result<StoredOf<'src, V>, Stop> {
        let entry = self.entry::<V>(column, node);
        let value = match self.recall(entry.slot) {
            Some(value) => Ok(value),
            None if self.needs_frame::<V>(column) || !entry.with_slot(|slot| slot.is_empty()) => {
                self.evaluate(entry)
            }
            None => self.compute(entry),
        };
        value.map(V::Storage::store)
    }

    /// For an empty slot. Each column has its own copy, into which its rule can be inlined.
    #[inline(never)]
    fn fill<V: Columns<'src, Grammar = G>, const COLUMN: u32>(
        &self,
        slot: &Cell<Slot<'src, V>>,
        node: NodeId,
    ) -> Result<StoredOf<'src, V>, Stop> {
        match self.needs_frame::<V>(COLUMN) {
            true => self.fetch::<V>(COLUMN, node),
            false => self.compute(Entry { slot, column: COLUMN, node }).map(V::Storage::store),
        }
    }

    #[inline(always)]
    fn needs_frame<V: Columns<'src, Grammar = G>>(&self, column: u32) -> bool {
        V::SOURCES[column as usize].needs_frame()
            || self.frameless.get() >= FRAMELESS
            || self.is_careful.get()
            || self.is_low()
    }

    /// Fills an empty slot, without a frame.
    #[inline(always)]
    fn compute<V: Columns<'src, Grammar = G>>(&self, entry: Entry<'_, 'src, V>) -> OutcomeOf<'src, V> {
        let first_read = (self.mode != Mode::Once).then(|| {
            let reads = &mut self.graph.borrow_mut().reads;
            reads.push(Dependency::node(entry.node));
            reads.len() - 1
        });
        let frameless = self.frameless.get();
        self.rules_run.set(self.rules_run.get() + 1);
        self.frameless.set(frameless + 1);
        let value = entry.run(self)?;
        self.frameless.set(frameless);
        if !entry.with_slot(|slot| slot.is_empty()) {
            // A cycle that was entered through it has settled it from inside.
            return self.stored::<V>(entry.column, entry.node);
        }
        let memo = if let Some(first_read) = first_read {
            self.remember(entry.key(), first_read)
        } else {
            MemoId::FINAL
        };
        let stored = V::Storage::store(value);
        let value = V::Storage::read(&stored, V::clone);
        std::mem::forget(entry.slot.replace(Slot::Full(memo, stored)));
        Ok(value)
    }

    #[inline(never)]
    fn remember(&self, key: Key, first_read: usize) -> MemoId {
        self.graph.borrow_mut().add_done(key, first_read)
    }

    /// Whether a value can go to this reader without being stored. The stack grows only at those
    /// that are stored.
    #[inline(always)]
    pub fn moves(&self, access: Access) -> bool {
        access == Access::SOLE && !self.floor_for_moves.get().is_passed()
    }

    /// How to go on at a copy that can be one of a long run. Few of those are stored, but enough that
    /// a question soon meets one. Without an access, the value is to be stored.
    #[inline(always)]
    pub fn passes<V: Columns<'src, Grammar = G>>(
        &self,
        column: u32,
        node: NodeId,
        access: Access,
    ) -> Option<Access> {
        if self.moves(access) {
            return Some(access);
        }
        access.shared().passed().or_else(|| self.passes_far::<V>(column, node, access))
    }

    #[inline(never)]
    fn passes_far<V: Columns<'src, Grammar = G>>(
        &self,
        column: u32,
        node: NodeId,
        access: Access,
    ) -> Option<Access> {
        let slot = self.pages::<V>(column).get(node);
        let is_stored = slot.is_some_and(|slot| open(slot, |slot| slot.value().is_some()));
        self.rules_run.set(self.rules_run.get() + u64::from(!is_stored));
        (!is_stored && access.0 < Access::FAR).then_some(Access(access.0 + 1))
    }
}

impl<'src, V: Columns<'src>, const COLUMNS: usize> AnyTable<'src, V::Grammar> for Table<'src, V, COLUMNS> {
    fn subject(&self, key: Key) -> Subject {
        V::SOURCES[key.index as usize].0
    }

    fn force(&self, evaluator: &EvaluatorOf<'src, V>, key: Key) -> Result<(), Stop> {
        let entry = evaluator.entry::<V>(key.index, key.node);
        evaluator.update(&entry, entry.traits())
    }

    fn replay(&self, copy: &EvaluatorOf<'src, V>, key: Key) -> Result<(), Stop> {
        self.force(copy, key)
    }

    fn forget(&self, key: Key) {
        self.0[key.index as usize].0.get(key.node).map(Cell::take);
    }

    fn value(&self, key: Key) -> Option<<V::Grammar as Definition<'src>>::Value> {
        open(self.0[key.index as usize].0.get(key.node)?, |slot| V::erase(V::clone(slot.value()?)))
    }

    fn arguments(&self, _: Key) -> Option<<V::Grammar as Definition<'src>>::Value> {
        None
    }

    fn has_calls(&self) -> bool {
        false
    }
}
