//! The parse table's cells: all of them, which is fastest, or packed, which grows with the grammar.

use std::collections::{BTreeMap, HashMap};

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::plain;
use crate::lr::{Action, Table};

/// A table of more cells is packed. The grammar of C has about half as many.
const DENSE: usize = 1 << 17;

fn encode(action: Action) -> i16 {
    match action {
        Action::Error => 0,
        Action::Go(state) => state.0 as i16,
        Action::Reduce(rule) => !(rule.0 as i16),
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
    let mut columns = vec![BTreeMap::new(); width];
    let mut rows = Vec::new();
    for row in table.rows.iter() {
        let (mut cells, mut reductions) = (Vec::new(), BTreeMap::new());
        for (column, &action) in row.iter().enumerate().filter(|(_, action)| !matches!(action, Action::Error))
        {
            let counts = if matches!(action, Action::Go(_)) { &mut columns[column] } else { &mut reductions };
            *counts.entry(encode(action)).or_insert(0) += 1;
            cells.push((column, encode(action)));
        }
        rows.push((most_common(&reductions), cells));
    }
    let moves: Vec<_> = columns.iter().map(most_common).collect();

    let (mut sets, mut offsets) = (Vec::new(), HashMap::new());
    let rows = rows.into_iter().map(|(reduction, cells)| {
        let (mut own, mut others) = ([vec![0u8; width.div_ceil(8)], vec![0; width.div_ceil(8)]], Vec::new());
        for (column, cell) in cells {
            match [reduction, moves[column]].iter().position(|&common| common == cell) {
                Some(set) => own[set][column / 8] |= 1 << (column % 8),
                None => others.push((plain(column), cell)),
            }
        }
        let [reducing, moving] = own.map(|set| {
            plain(*offsets.entry(set).or_insert_with_key(|set| {
                sets.extend_from_slice(set);
                sets.len() - set.len()
            }))
        });
        let (columns, cells): (Vec<_>, Vec<_>) = others.into_iter().unzip();
        quote!(rt::Row(#reduction, #reducing, #moving, &[#((#columns, #cells)),*]))
    });
    let rows: Vec<_> = rows.collect();
    let sets = Literal::byte_string(&sets);
    let data = quote! {
        static ROWS: &[rt::Row] = &[#(#rows),*];
        static MOVES: &[i16] = &[#(#moves),*];
        static SETS: &[u8] = #sets;
    };
    (data, quote!(Packed { rows: ROWS, moves: MOVES, sets: SETS }))
}

fn most_common(counts: &BTreeMap<i16, usize>) -> i16 {
    counts.iter().max_by_key(|count| count.1).map_or(0, |count| *count.0)
}
