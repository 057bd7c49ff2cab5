//! The LR tables, as the macro writes them.

use crate::schema::Syntax;

/// A grammar's parse tables.
pub struct Tables {
    /// The grammar.
    pub syntax: &'static Syntax,
    /// The actions.
    pub cells: Cells,
    /// What can be reduced.
    pub rules: &'static [Rule],
    /// Whether the grammar has a recovery point.
    pub recovers: bool,
}

/// A row per state, of which the first belong to the start symbols: a column per terminal, then one
/// per nonterminal. A cell is a state, a rule's complement, or 0 for an error. Bytes come as string
/// literals, which compile far faster than arrays of numbers.
pub enum Cells {
    /// Every cell as a little-endian `i16`, and the number of columns.
    Dense(&'static [u8], usize),
    /// For a large grammar, where all cells would take quadratic space.
    Packed {
        /// By state.
        rows: &'static [Row],
        /// The most common move in each column.
        moves: &'static [i16],
        /// The rows' sets of columns, a bit for each.
        sets: &'static [u8],
    },
}

/// A packed row: its most common reduction, the offsets of the sets of columns that have that
/// reduction and that have their own common move, and all other cells, sorted by column.
pub struct Row(pub i16, pub u32, pub u32, pub &'static [(u16, i16)]);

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
        let (state, at) = (usize::from(state), usize::from(column));
        match self.cells {
            Cells::Dense(cells, width) => i16::from_le_bytes(cells.as_chunks().0[state * width + at]),
            Cells::Packed { rows, moves, sets } => rows[state].cell(column, moves, sets),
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
}

impl Row {
    fn cell(&self, column: u16, moves: &[i16], sets: &[u8]) -> i16 {
        let (Row(reduction, reducing, moving, others), at) = (self, usize::from(column));
        let holds = |set: u32| sets[set as usize + at / 8] >> (at % 8) & 1 == 1;
        match (holds(*reducing), holds(*moving)) {
            (true, _) => *reduction,
            (_, true) => moves[at],
            _ => others.binary_search_by_key(&column, |other| other.0).map_or(0, |found| others[found].1),
        }
    }
}
