//! Symbol tables: names, types, offsets and widths (section 6.3.5).

use super::table::{Cell, Table};
use crate::tac::{Function, Program, Type};

/// The top-level table and those that follow it. Each counts its offsets from 0.
pub(crate) struct SymbolTables {
    table: Table,
    offset: u64,
}

impl SymbolTables {
    pub fn new() -> Self {
        let table = Table::new(&["name", "type", "offset", "width"]).in_sections("scope");
        Self { table, offset: 0 }
    }

    /// Starts the table of a function or a structure.
    pub fn begin(&mut self, title: String) {
        self.table.begin(Some(title));
        self.offset = 0;
    }

    pub fn variable(&mut self, name: &str, ty: String, width: u32) {
        self.table.push(vec![
            Cell::text(name),
            Cell::Text(ty),
            Cell::Number(self.offset),
            Cell::Number(width.into()),
        ]);
        self.offset += u64::from(width);
    }

    pub fn function(&mut self, name: &str, params: Vec<String>, result: String) {
        let ty = format!("({}) -> {result}", params.join(", "));
        self.table.push(vec![Cell::text(name), Cell::Text(ty), Cell::Empty, Cell::Empty]);
    }

    pub fn finish(self) -> Table {
        self.table
    }

    fn locals(&mut self, function: &Function) {
        for local in &function.locals {
            if let Some(name) = &local.name {
                self.variable(name, expression(local.ty), local.ty.width());
            }
        }
    }
}

fn expression(ty: Type) -> String {
    match ty {
        Type::Array(element, length) => format!("array({length}, {element})"),
        _ => ty.to_string(),
    }
}

/// The tables of a language whose types are those of the three-address code.
pub(crate) fn variables(program: &Program) -> Table {
    let mut tables = SymbolTables::new();
    for global in &program.globals {
        tables.variable(&global.name, expression(global.ty), global.ty.width());
    }
    tables.locals(&program.top);
    let functions = || program.functions.iter().filter(|function| function.defined);
    for function in functions() {
        let params = function.locals[..function.params].iter().map(|param| expression(param.ty));
        tables.function(&function.name, params.collect(), function.result.map_or("void".into(), expression));
    }
    for function in functions() {
        tables.begin(function.name.clone());
        tables.locals(function);
    }
    tables.finish()
}
