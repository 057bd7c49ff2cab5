//! Declarations with a controlled side effect (Dragon Book, figure 5.8). The type is inherited down
//! the list of names, and an action enters each name in the symbol table, which is the context.

#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/types.rs"]
mod types;

use std::collections::BTreeMap;

use sdd_runtime::{Error, sdd};
use types::{FLOAT, INTEGER, Type};

sdd! {
    #[one_pass]
    pub grammar declarations;

    context table: Table<'src>;
    error &'static str;
    skip r"\s+";
    token id = "[a-z][a-z0-9]*";

    syn type: Type for T;
    inh inh: Type for L;

    D -> T L        { L.inh = T.type; }
    T -> "int"      { T.type = INTEGER; }
       | "float"    { T.type = FLOAT; }
    L -> L1 "," id  { L1.inh = L.inh; table.add_type(id.lexeme, L.inh)?; }
       | id         { table.add_type(id.lexeme, L.inh)?; }
}

#[derive(Default)]
pub struct Table<'src>(BTreeMap<&'src str, Type>);

impl<'src> Table<'src> {
    fn add_type(&mut self, name: &'src str, ty: Type) -> Result<(), &'static str> {
        self.0.insert(name, ty).map_or(Ok(()), |_| Err("the last name is declared twice"))
    }
}

pub const TEXTBOOK: &str = "float id1, id2, id3";

pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    let mut table = Table::default();
    declarations::run(input, &mut table)?;
    Ok(table.0.iter().map(|(name, ty)| format!("{name}: {ty}\n")).collect())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
