//! The stored values of attributes and locals: a table for each type, with a column for each of them.

use std::cell::RefCell;

use super::evaluator::{EvaluatorOf, FRAMELESS, Mode};
use super::instance::{Bottom, Instance};
use super::lock::Lock;
use super::rows::{PAGE, Row};
use super::value::{HeldOf, OutcomeOf, Slot, StoredOf};
use super::{AnyTable, Definition, Evaluator, Stop, Storage, Subject, Values};
use crate::memos::{Dependency, Key, MemoId};
use crate::tree::NodeId;

/// A type that has a [`Table`].
pub trait Columns<'src>: Values<'src> + Sized + 'static {
    /// The table's number.
    const NUMBER: u16;

    /// Finds it among the grammar's.
    fn table<'a>(tables: &'a <Self::Grammar as Definition<'src>>::Tables) -> &'a Table<'src, Self>;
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
    const NEAR: u8 = 8;
    /// and if it has found none after this many, it stores one.
    const FAR: u8 = 20;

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

type Page<'src, V> = Box<[Slot<'src, V>; PAGE]>;

/// The values of one attribute or local.
pub struct Column<'src, V: Values<'src>> {
    pages: RefCell<Vec<Option<Page<'src, V>>>>,
    subject: Subject,
    define: Define<'src, V>,
    bottom: Option<Bottom<'src, V>>,
    needs_frame: bool,
}

impl<'src, V: Values<'src>> Column<'src, V> {
    /// A column without values.
    pub fn new(subject: Subject, define: Define<'src, V>, bottom: Option<Bottom<'src, V>>) -> Self {
        // A tree must be taken in only once, even if a cycle is entered through its rule.
        let needs_frame = bottom.is_some() || matches!(subject, Subject::Tree(_));
        Column { pages: RefCell::default(), subject, define, bottom, needs_frame }
    }

    #[inline(always)]
    fn peek<R>(&self, row: Row, look: impl FnOnce(&Slot<'src, V>) -> Option<R>) -> Option<R> {
        look(&self.pages.borrow().get(row.page())?.as_ref()?[row.offset()])
    }
}

/// The columns of one type.
pub struct Table<'src, V: Values<'src>>(pub Vec<Column<'src, V>>);

struct Cell<'a, 'src, V: Values<'src>> {
    column: &'a Column<'src, V>,
    index: u32,
    node: NodeId,
    row: Row,
}

impl<'src, V: Values<'src>> Clone for Cell<'_, 'src, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'src, V: Values<'src>> Copy for Cell<'_, 'src, V> {}

impl<'src, V: Columns<'src>> Instance<'src> for Cell<'_, 'src, V> {
    type Values = V;
    const IS_CALL: bool = false;

    #[inline(always)]
    fn key(self) -> Key {
        Key { table: V::NUMBER, index: self.index, node: self.node }
    }

    #[inline(always)]
    fn bottom(self) -> Option<Bottom<'src, V>> {
        self.column.bottom
    }

    #[inline(always)]
    fn with_slot<R>(self, work: impl FnOnce(&mut Slot<'src, V>) -> R) -> R {
        let mut pages = self.column.pages.borrow_mut();
        let page = match pages.get_mut(self.row.page()) {
            Some(Some(page)) => page,
            _ => add_page(&mut pages, self.row.page()),
        };
        work(&mut page[self.row.offset()])
    }

    #[inline(always)]
    fn run(self, evaluator: &EvaluatorOf<'src, V>) -> OutcomeOf<'src, V> {
        (self.column.define)(evaluator, self.node, Access::SHARED)
    }
}

#[cold]
fn add_page<'a, 'src, V: Values<'src>>(
    pages: &'a mut Vec<Option<Page<'src, V>>>,
    index: usize,
) -> &'a mut Page<'src, V> {
    pages.resize_with(pages.len().max(index + 1), || None);
    // By way of a vector, as the array may be too large for the stack.
    let slots: Box<[_]> = (0..PAGE).map(|_| Slot::Empty).collect();
    pages[index].insert(slots.try_into().unwrap_or_else(|_| unreachable!("it has as many slots as a page")))
}

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    #[inline(always)]
    fn cell<V: Columns<'src, Grammar = G>>(&self, index: u32, node: NodeId) -> Cell<'_, 'src, V> {
        let row = self.forest.borrow().row_for_storing(node);
        Cell { column: &V::table(&self.tables).0[index as usize], index, node, row }
    }

    #[inline(always)]
    fn recall<V: Columns<'src, Grammar = G>>(&self, column: u32, node: NodeId) -> Option<HeldOf<'src, V>> {
        let row = self.forest.borrow().row(node);
        V::table(&self.tables).0[column as usize].peek(row, |slot| slot.read(|memo| self.use_if_done(memo)))
    }

    /// A value that is computed once and then stored.
    #[inline(always)]
    pub fn stored<V: Columns<'src, Grammar = G>>(&self, column: u32, node: NodeId) -> OutcomeOf<'src, V> {
        self.fetch::<V>(column, node).map(V::Storage::held)
    }

    /// A pointer comes back in a register, where a [`Held`](super::Held) would not.
    #[inline(never)]
    fn fetch<V: Columns<'src, Grammar = G>>(
        &self,
        column: u32,
        node: NodeId,
    ) -> Result<StoredOf<'src, V>, Stop> {
        self.look_up_or_compute::<V>(column, node).map(V::Storage::store)
    }

    #[inline(always)]
    fn look_up_or_compute<V: Columns<'src, Grammar = G>>(
        &self,
        column: u32,
        node: NodeId,
    ) -> OutcomeOf<'src, V> {
        let cell = self.cell::<V>(column, node);
        let mut is_empty = true;
        let known = cell.column.peek(cell.row, |slot| {
            is_empty = matches!(slot, Slot::Empty);
            slot.read(|memo| self.use_if_done(memo))
        });
        if let Some(value) = known {
            return Ok(value);
        }
        let frameless = self.frameless.get();
        if !is_empty
            || frameless >= FRAMELESS
            || self.is_careful.get()
            || cell.column.needs_frame
            || self.is_low()
        {
            return self.evaluate(cell);
        }
        let first_read = (self.mode != Mode::Once).then(|| {
            let reads = &mut self.graph.borrow_mut().reads;
            reads.push(Dependency::node(node));
            reads.len() - 1
        });
        self.rules_run.set(self.rules_run.get() + 1);
        self.frameless.set(frameless + 1);
        let value = cell.run(self)?;
        self.frameless.set(frameless);
        let filled = cell.with_slot(|slot| {
            let add = |first_read| self.graph.borrow_mut().add_done(cell.key(), first_read);
            matches!(slot, Slot::Empty).then(|| slot.fill(first_read.map_or(MemoId::FINAL, add), value))
        });
        // A cycle that was entered through it may have settled it from inside.
        filled.map_or_else(|| self.stored::<V>(column, node), Ok)
    }

    /// The same, for a value that is mostly there already.
    #[inline(always)]
    pub fn cached<V: Columns<'src, Grammar = G>>(&self, column: u32, node: NodeId) -> OutcomeOf<'src, V> {
        self.recall_or_fetch::<V>(column, node, || {})
    }

    /// The same at the end of a reference, whose node may be far from all that has been read.
    #[inline(always)]
    pub fn followed<V: Columns<'src, Grammar = G>>(&self, column: u32, node: NodeId) -> OutcomeOf<'src, V> {
        self.recall_or_fetch::<V>(column, node, || self.forest.borrow().prefetch_around(node))
    }

    #[inline(always)]
    fn recall_or_fetch<V: Columns<'src, Grammar = G>>(
        &self,
        column: u32,
        node: NodeId,
        before_fetch: impl FnOnce(),
    ) -> OutcomeOf<'src, V> {
        let stored = match self.recall::<V>(column, node) {
            Some(value) => V::Storage::store(value),
            None => {
                before_fetch();
                self.fetch::<V>(column, node)?
            }
        };
        Ok(V::Storage::held(stored))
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
        let row = self.forest.borrow().row(node);
        let is_stored =
            V::table(&self.tables).0[column as usize].peek(row, |slot| slot.value().map(drop)).is_some();
        self.rules_run.set(self.rules_run.get() + u64::from(!is_stored));
        (!is_stored && access.0 < Access::FAR).then_some(Access(access.0 + 1))
    }
}

impl<'src, V: Columns<'src>> AnyTable<'src, V::Grammar> for Table<'src, V> {
    fn subject(&self, key: Key) -> Subject {
        self.0[key.index as usize].subject
    }

    fn force(&self, evaluator: &EvaluatorOf<'src, V>, key: Key) -> Result<(), Stop> {
        let cell = evaluator.cell::<V>(key.index, key.node);
        evaluator.update(&cell, cell.traits())
    }

    fn replay(&self, copy: &EvaluatorOf<'src, V>, key: Key) -> Result<(), Stop> {
        self.force(copy, key)
    }

    fn forget(&self, key: Key, row: Row) {
        Cell { column: &self.0[key.index as usize], index: key.index, node: key.node, row }
            .with_slot(|slot| *slot = Slot::Empty);
    }

    fn value(&self, key: Key, row: Row) -> Option<<V::Grammar as Definition<'src>>::Value> {
        self.0[key.index as usize].peek(row, |slot| V::erase(V::clone(slot.value()?)))
    }

    fn arguments(&self, _: Key) -> Option<<V::Grammar as Definition<'src>>::Value> {
        None
    }

    fn has_calls(&self) -> bool {
        false
    }
}
