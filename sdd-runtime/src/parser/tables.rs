//! The LR tables, as the macro writes them.

use crate::schema::Syntax;

/// A grammar's parse tables.
pub struct Tables {
    /// The grammar.
    pub syntax: &'static Syntax,
    /// A row per state, of which the first belong to the start symbols: a column per terminal, then one per nonterminal. A cell is a
    /// little-endian `i16`: a state, a rule's complement, or 0 for an error. The bytes are a
    /// string literal, which compiles far faster than an array of numbers.
    pub cells: &'static [u8],
    /// Cells per row.
    pub width: usize,
    /// What can be reduced.
    pub rules: &'static [Rule],
    /// Whether the grammar has a recovery point.
    pub recovers: bool,
}

/// A rule of the LR grammar: the head's column, the body's length, and its meaning.
#[derive(Clone, Copy)]
pub struct Rule(pub u16, pub u16, pub Reduce);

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
        let (cells, _) = self.cells.as_chunks();
        i16::from_le_bytes(cells[usize::from(state) * self.width + usize::from(column)])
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
}
