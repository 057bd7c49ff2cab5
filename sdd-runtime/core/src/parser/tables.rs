//! The LR tables, as the macro writes them.

use core::ops::Range;

use super::bytes::{Ragged, word};
use super::scanner::Scanner;
use crate::contract::UNCLOSED;
use crate::schema::Syntax;

/// A grammar's parse tables.
pub struct Tables {
    /// The grammar.
    pub syntax: &'static Syntax,
    /// The actions.
    pub cells: Cells,
    /// What can be reduced.
    pub rules: &'static [LrRule],
    /// The lexer, if the grammar has a named skip.
    pub keeps: Option<&'static Scanner>,
    /// What only text with errors needs.
    pub for_errors: &'static ForErrors,
}

/// The tables for messages, recovery and repair.
pub struct ForErrors {
    /// Whether the grammar has a recovery point.
    pub recovers: bool,
    /// The number of terminals and nonterminals.
    pub columns: usize,
    /// By rule, the columns of its body.
    pub bodies: Ragged,
    /// By state, the rule and the dot of each item in its kernel.
    pub kernels: Ragged,
    /// What a message can name in place of tokens.
    pub groups: &'static [Group],
}

/// A nonterminal or a class.
pub struct Group {
    /// What a message calls it.
    pub name: &'static str,
    /// Whether `#[name]` says so.
    pub is_named: bool,
    /// The nonterminals of which one must be able to come. A class has none.
    pub columns: &'static [u16],
    /// A bit for each terminal that it starts with.
    pub terminals: &'static [u8],
}

/// A row per state, of which the first belong to the start symbols: a column per terminal, then one
/// per nonterminal. A cell is a state, a rule's complement, or 0 for an error. Bytes come as string
/// literals, which compile far faster than arrays of numbers.
pub enum Cells {
    /// Every cell as a little-endian `i16`, and the number of columns.
    Dense(&'static [u8], usize),
    /// For a large grammar, where all cells would take quadratic space.
    Packed(&'static Packed),
}

/// Most cells of a row are its own most common reduction, or their column's most common move.
pub struct Packed {
    /// By state: that reduction, and the numbers of the two sets of columns.
    pub rows: &'static [u8],
    /// The most common move in each column.
    pub moves: &'static [u8],
    /// The sets, with a bit for each column.
    pub sets: &'static [u8],
    /// By state, each other cell after its column, in ascending order.
    pub others: Ragged,
}

/// A rule of the LR grammar: the head's column, the body's length, and its meaning.
#[derive(Clone, Copy)]
pub struct LrRule(pub u16, pub u16, pub Reduce);

/// What a reduction means.
#[derive(Clone, Copy)]
pub enum Reduce {
    /// This production, which has no lists.
    Plain(u16),
    /// A production with lists. The mask has a bit for each place in the body that is left out.
    Lists(u16, u32),
    /// A list's first element.
    First,
    /// A further element, perhaps after a separator.
    Next,
    /// A list without elements, or the list that is its only symbol.
    Maybe,
}

pub(super) enum Action {
    Shift(u16),
    Reduce(usize),
    Error,
}

impl Tables {
    #[inline(always)]
    fn cell(&self, state: u16, column: u16) -> i16 {
        let (state, at) = (usize::from(state), usize::from(column));
        match self.cells {
            Cells::Dense(cells, width) => i16::from_le_bytes(cells.as_chunks().0[state * width + at]),
            Cells::Packed(packed) => packed.cell(state, column),
        }
    }

    #[inline(always)]
    pub(super) fn action(&self, state: u16, terminal: u16) -> Action {
        match self.cell(state, terminal) {
            state @ 1.. => Action::Shift(state as u16),
            0 => Action::Error,
            rule => Action::Reduce(!rule as usize),
        }
    }

    #[inline(always)]
    pub(super) fn goto(&self, state: u16, column: u16) -> u16 {
        self.cell(state, column) as u16
    }

    /// The terminals that a text can have.
    pub(super) fn tokens(&self) -> Range<u16> {
        UNCLOSED + 1..self.syntax.terminals.len() as u16
    }

    /// The rule and the dot of each item in a state's kernel.
    pub(super) fn kernel(&self, state: u16) -> impl Iterator<Item = (usize, u16)> + use<> {
        let mut numbers = self.for_errors.kernels.get(state.into());
        core::iter::from_fn(move || Some((numbers.next()?.into(), numbers.next()?)))
    }

    /// The state that a symbol leads to without a reduction.
    pub(super) fn after(&self, state: u16, column: u16) -> Option<u16> {
        Some(self.cell(state, column)).filter(|&next| next > 0).map(|next| next as u16)
    }
}

impl Packed {
    fn cell(&self, state: usize, column: u16) -> i16 {
        let (at, set_size) = (usize::from(column), self.moves.len().div_ceil(16));
        let holds =
            |set: usize| self.sets[word(self.rows, 3 * state + set) * set_size + at / 8] >> (at % 8) & 1 == 1;
        let cell = if holds(1) {
            word(self.rows, 3 * state)
        } else if holds(2) {
            word(self.moves, at)
        } else {
            let others = self.others.bytes(state).as_chunks::<4>().0;
            others
                .binary_search_by_key(&at, |other| word(other, 0))
                .map_or(0, |found| word(&others[found], 1))
        };
        cell as i16
    }
}
