//! A spreadsheet is a document. Cells refer to cells, an edit puts a newly parsed formula into the
//! tree, and the next question runs only the rules that the edit has affected. Nothing here tracks
//! dependencies.
//!
//! The input's first line is the sheet. Each further line is an edit: `name = formula` sets or adds a
//! cell, and `name =` removes it.

#[path = "helpers/runner.rs"]
mod runner;

use std::collections::HashMap;
use std::fmt;

use sdd_runtime::{Error, Span, sdd};
use sheet::symbols::Cell;

/// Why a cell has no number. It is a value, so the rest of the sheet goes on working.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault<'src> {
    Cycle,
    Missing(&'src str),
    Overflow,
    DivisionByZero,
}

pub type Value<'src> = Result<i64, Fault<'src>>;

sdd! {
    pub grammar sheet;

    start Sheet, Formula;
    skip r"\s+";
    #[name("a cell")]
    token id = "[a-z][a-z0-9]*";
    #[name("a number")]
    token num: i64 = "[0-9]+";
    left "+" "-";
    left "*" "/";

    syn name: &'src str for Cell;
    syn cells: HashMap<&'src str, Ref<Cell>> for Sheet;
    #[copy] inh sheet: Ref<Sheet> for Cell, Formula;
    // A cell that waits for itself never gets beyond its first value.
    #[copy] #[circular(Err(Fault::Cycle))] syn value: Value<'src> for Cell;
    #[copy] syn value: Value<'src> for Formula;

    Sheet -> Cell* {
        // Of two cells with one name, the later counts.
        Sheet.cells = Cell.name.into_iter().zip(Cell.ref).collect();
        Cell.sheet = Sheet.ref;
    }

    Cell::Named -> id "=" Formula ";" { Cell.name = id.lexeme; }

    Formula -> num { Formula.value = Ok(num.val); }
             | id  {
                 Formula.value = match Formula.sheet->cells.get(id.lexeme) {
                     Some(cell) => cell->value,
                     None => Err(Fault::Missing(id.lexeme)),
                 };
             }
             | "(" Formula1 ")" {}
             | a:Formula "+" b:Formula { Formula.value = apply(a.value, i64::checked_add, b.value); }
             | a:Formula "-" b:Formula { Formula.value = apply(a.value, i64::checked_sub, b.value); }
             | a:Formula "*" b:Formula { Formula.value = apply(a.value, i64::checked_mul, b.value); }
             | a:Formula "/" b:Formula { Formula.value = apply(a.value, i64::checked_div, b.value); }
}

fn apply<'src>(a: Value<'src>, operator: fn(i64, i64) -> Option<i64>, b: Value<'src>) -> Value<'src> {
    let (a, b) = (a?, b?);
    operator(a, b).ok_or(if b == 0 { Fault::DivisionByZero } else { Fault::Overflow })
}

impl fmt::Display for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::Cycle => f.write_str("#cycle"),
            Fault::Missing(name) => write!(f, "#no cell {name}"),
            Fault::Overflow => f.write_str("#overflow"),
            Fault::DivisionByZero => f.write_str("#division by zero"),
        }
    }
}

pub struct Spreadsheet<'src> {
    pub document: sheet::Document<'src>,
}

impl<'src> Spreadsheet<'src> {
    pub fn new(text: &'src str) -> Result<Self, Error> {
        Ok(Spreadsheet { document: sheet::parse(text)?.document() })
    }

    fn find(&self, name: &str) -> Result<Option<sdd_runtime::Ref<Cell>>, Error> {
        Ok(self.document.at(self.document.root()).cells()?.get(name).copied())
    }

    pub fn set(&mut self, name: &'src str, formula: &'src str) -> Result<(), Error> {
        let formula = sheet::from::Formula::parse(formula)?;
        if let Some(cell) = self.find(name)? {
            return self.document.replace(cell, |b| b.cell_named(name, formula.subtree(b)));
        }
        let root = self.document.root();
        let end = self.document.children::<Cell>(root).len();
        self.document.insert(root, 0, end, |b| b.cell_named(name, formula.subtree(b)))?;
        Ok(())
    }

    pub fn clear(&mut self, name: &str) -> Result<(), Error> {
        while let Some(cell) = self.find(name)? {
            self.document.remove(cell)?;
        }
        Ok(())
    }

    pub fn values(&self) -> Result<Vec<(&'src str, Value<'src>)>, Error> {
        let cells = self
            .document
            .children::<Cell>(self.document.root())
            .into_iter()
            .map(|cell| self.document.at(cell));
        cells.map(|cell| Ok((*cell.name()?, *cell.value()?))).collect()
    }
}

pub const SAMPLE: &str = "\
price = 20; count = 3; net = price * count; tax = net / 5; total = net + tax;
tax = 15
tax = 3 * 5
count = total / price
count = boxes * 6
boxes = 2
";

/// Reports an error in the part of the input that begins at `start`.
fn in_input(error: Error, start: usize, input: &str) -> Error<String> {
    Error::at(error.message(), Span::new(start + error.span().start(), start + error.span().end()), input)
}

/// `line` begins at `start` of the input.
fn edit<'src>(
    sheet: &mut Spreadsheet<'src>,
    line: &'src str,
    start: usize,
    input: &str,
) -> Result<(), Error<String>> {
    let whole = Span::new(start, start + line.len());
    let malformed = || Error::at("expected `name = formula`, or `name =`".into(), whole, input);
    let (left, formula) = line.split_once('=').ok_or_else(malformed)?;
    let name = left.trim();
    let mut letters = name.chars();
    if !letters.next().is_some_and(|first| first.is_ascii_lowercase())
        || !letters.all(|letter| letter.is_ascii_lowercase() || letter.is_ascii_digit())
    {
        return Err(malformed());
    }
    let done = if formula.trim().is_empty() { sheet.clear(name) } else { sheet.set(name, formula) };
    done.map_err(|error| in_input(error, start + left.len() + 1, input))
}

/// Shows the sheet after each line, with the number of rules that had to run.
pub fn translate(input: &str) -> Result<String, Error<String>> {
    let in_sheet = |error| in_input(error, 0, input);
    let mut sheet = Spreadsheet::new(input.lines().next().unwrap_or_default()).map_err(in_sheet)?;
    let (mut report, mut start) = (String::new(), 0);
    for line in input.split_inclusive('\n') {
        let before = sheet.document.rules_run();
        if start > 0 && !line.trim().is_empty() {
            edit(&mut sheet, line.trim_end(), start, input)?;
        }
        start += line.len();
        report += &format!("> {}\n ", line.trim());
        for (name, value) in sheet.values().map_err(in_sheet)? {
            let value = value.map_or_else(|fault| fault.to_string(), |number| number.to_string());
            report += &format!(" {name} = {value};");
        }
        report += &format!(" ({} rules)\n", sheet.document.rules_run() - before);
    }
    Ok(report)
}

fn main() -> std::process::ExitCode {
    runner::run(SAMPLE, translate)
}
