//! Types, widths and relative addresses of declared names (Dragon Book, first edition, figures 8.11
//! and 8.14). The book keeps `offset` in a global variable, and needs a stack of them for records.
//! Here it is a chain, which runs through the declarations and starts again inside each record.

#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/types.rs"]
mod types;

use std::collections::HashSet;

use sdd_runtime::{Error, sdd};
use types::{INTEGER, REAL, TableId, Type, array, pointer, record};

sdd! {
    #[one_pass]
    pub grammar offsets;

    context cx: Tables<'src>;
    error &'static str;
    skip r"\s+";
    token id = "[a-z][a-z0-9]*";
    token num: u32 = "[0-9]+";

    right ";";

    syn type: Type for T;
    syn width: u32 for T;
    chain offset: u32;
    #[copy]
    inh table: TableId for D;

    P -> D { D.table = cx.new_table(); D.offset_in = 0; }

    D -> D1 ";" D2 {}
       | id ":" T {
           cx.enter(D.table, id.lexeme, T.type, D.offset_in, T.width)?;
           D.offset_out = D.offset_in.checked_add(T.width).ok_or(TOO_LARGE)?;
       }

    T -> "integer"  { T.type = INTEGER; T.width = 4; }
       | "real"     { T.type = REAL; T.width = 8; }
       | "^" T1     { T.type = pointer(T1.type); T.width = 4; }
       | "array" "[" num "]" "of" T1 {
           T.type = array(num.val, T1.type);
           T.width = num.val.checked_mul(T1.width).ok_or(TOO_LARGE)?;
       }
       | "record" D "end" {
           D.table = cx.new_table();
           D.offset_in = 0;
           T.type = record(D.table);
           T.width = D.offset_out;
       }
}

const TOO_LARGE: &str = "this does not fit in 4 GiB";

/// The symbol table of the program, and one for each record.
#[derive(Default)]
pub struct Tables<'src>(Vec<Table<'src>>);

#[derive(Default)]
struct Table<'src> {
    names: HashSet<&'src str>,
    entries: Vec<Entry<'src>>,
}

struct Entry<'src> {
    name: &'src str,
    ty: Type,
    offset: u32,
    width: u32,
}

impl<'src> Tables<'src> {
    fn new_table(&mut self) -> TableId {
        self.0.push(Table::default());
        TableId(self.0.len() - 1)
    }

    fn enter(
        &mut self,
        table: TableId,
        name: &'src str,
        ty: Type,
        offset: u32,
        width: u32,
    ) -> Result<(), &'static str> {
        let table = &mut self.0[table.0];
        if !table.names.insert(name) {
            return Err("this name is declared twice");
        }
        table.entries.push(Entry { name, ty, offset, width });
        Ok(())
    }
}

/// The book prints no input for this scheme. This one uses each production.
pub const TEXTBOOK: &str =
    "i: integer; a: array [10] of real; p: record x: real; next: ^integer end; x: real";

pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    let mut tables = Tables::default();
    offsets::run(input, &mut tables)?;
    let mut listing = String::new();
    for (number, table) in tables.0.iter().enumerate() {
        listing += &format!("table {number}\n");
        for Entry { name, ty, offset, width } in &table.entries {
            listing += &format!("    {name}: {ty}, offset {offset}, width {width}\n");
        }
    }
    Ok(listing)
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
