//! The parse table's cells: all of them, which is fastest, or packed, which grows with the grammar.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::bytes::{lists, words};
use crate::iter::{IteratorExt, VecExt};
use crate::lr::{Action, Table};
use crate::map::IndexMap;
use crate::sort::sort;

/// A table of more cells is packed. The grammar of C has about half as many.
const DENSE: usize = 1 << 17;

fn encode(action: Action) -> u16 {
    match action {
        Action::Error => 0,
        Action::Go(state) => state.0 as u16,
        Action::Reduce(rule) => !(rule.0 as u16),
    }
}

/// The statics, and the variant of the runtime's `Cells` that refers to them.
pub fn cells(table: &Table) -> (TokenStream, TokenStream) {
    let width = table.rows.first().map_or(0, |row| row.len());
    if table.rows.len() * width > DENSE {
        return packed(table, width);
    }
    let mut cells = Vec::with_capacity(2 * table.rows.len() * width);
    for &action in table.rows.iter().flat_map(|row| row.iter()) {
        cells.extend_from_slice(&encode(action).to_le_bytes());
    }
    let (size, cells) = (cells.len(), Literal::byte_string(&cells));
    (quote!(static CELLS: [u8; #size] = *#cells;), quote!(Dense(&CELLS, #width)))
}

/// Unlike yacc's defaults, these apply only to a set of columns, so each error stays where it is.
fn packed(table: &Table, width: usize) -> (TokenStream, TokenStream) {
    let mut columns = vec![Vec::new(); width];
    let mut rows = Vec::new();
    for row in table.rows.iter() {
        let (mut cells, mut reductions) = (Vec::new(), Vec::new());
        for (column, &action) in row.iter().enumerate().filter(|(_, action)| !matches!(action, Action::Error))
        {
            let alike = if matches!(action, Action::Go(_)) { &mut columns[column] } else { &mut reductions };
            alike.push(encode(action));
            cells.push((column, encode(action)));
        }
        rows.push((most_common(reductions), cells));
    }
    let moves = columns.into_iter().map(most_common).collect_vec();

    let (mut sets, mut numbers, mut heads, mut others) =
        (Vec::new(), IndexMap::new(), Vec::new(), Vec::new());
    for (reduction, cells) in rows {
        let (mut own, mut rest) = ([vec![0u8; width.div_ceil(8)], vec![0; width.div_ceil(8)]], Vec::new());
        for (column, cell) in cells {
            match cell {
                _ if cell == reduction => own[0][column / 8] |= 1 << (column % 8),
                _ if cell == moves[column] => own[1][column / 8] |= 1 << (column % 8),
                _ => rest.push_all([column, cell.into()]),
            }
        }
        heads.push(reduction.into());
        heads.push_all(own.map(|set| {
            let fresh = numbers.len();
            *numbers.get_or_insert_with(set, |set| {
                sets.extend_from_slice(set);
                fresh
            })
        }));
        others.push(rest);
    }
    let [rows, moves, sets] = [words(heads), words(moves.into_iter().map(usize::from)), sets]
        .map(|bytes| Literal::byte_string(&bytes));
    let others = lists(others.into_iter());
    let data = quote!(static PACKED: rt::Packed = rt::Packed { rows: #rows, moves: #moves, sets: #sets, others: #others };);
    (data, quote!(Packed(&PACKED)))
}

fn most_common(mut cells: Vec<u16>) -> u16 {
    sort(&mut cells);
    cells.chunk_by(u16::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0])
}
