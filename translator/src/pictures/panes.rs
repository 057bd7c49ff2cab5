//! The explorer's panes of generated code.

use sdd_runtime::Span;

use crate::machine::Assembly;
use crate::tac::{Listing, Pos};

/// A line of code, and where in the source it came from.
pub type Line = (String, Option<Span>);

fn line(text: &str, origin: Option<Pos>) -> Line {
    (text.to_owned(), origin.map(|Pos(offset)| Span::new(offset as usize, offset as usize)))
}

/// The lines of three-address code.
pub fn listing_lines(listing: Listing) -> Vec<Line> {
    let mut lines = Vec::new();
    listing.for_each_line(|text, origin| lines.push(line(text, origin)));
    lines
}

/// The lines of assembly.
pub fn assembly_lines(assembly: &Assembly) -> Vec<Line> {
    // The text ends with the code, after any number of declarations.
    let mut origins = assembly.lines.iter().rev().map(|line| line.instr().map(|instr| instr.pos));
    let mut lines: Vec<_> =
        assembly.to_string().lines().rev().map(|text| line(text, origins.next().flatten())).collect();
    lines.reverse();
    lines
}
