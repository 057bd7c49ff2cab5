//! The textbook's target machine: its assembly language, and a simulator for it.

mod addresses;
mod advice;
mod assemble;
mod comments;
mod decode;
pub(crate) mod instr;
mod print;
mod registers;
mod simulate;
mod syntax;
mod trace;

use std::ops::RangeInclusive;

use instr::{Instr, Line};
pub(crate) use syntax::is_register;

use crate::source::Diagnostic;
use crate::tac::{Global, Local, Pos};

/// How many general registers the machine can have.
pub const REGISTERS: RangeInclusive<u8> = 3..=64;

/// How many it has unless [`Options::registers`](crate::codegen::Options::registers) is set.
pub const DEFAULT_REGISTERS: u8 = 16;

/// A program for the target machine. Its text comes from [`Display`](std::fmt::Display).
#[derive(Debug, Default)]
pub struct Assembly {
    pub(crate) globals: Vec<Global>,
    /// What the text calls each global.
    pub(crate) symbols: Vec<String>,
    pub(crate) arguments: Vec<Local>,
    pub(crate) labels: Vec<String>,
    pub(crate) lines: Vec<Line>,
    /// Whether memory below `SP` is off limits.
    pub(crate) has_stack: bool,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Assembly {
    /// The command-line arguments that it takes.
    pub fn arguments(&self) -> &[Local] {
        &self.arguments
    }

    /// The likely slips in assembly that was read.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The first jump or call to a label that stands nowhere.
    pub fn undefined_label(&self) -> Option<(&str, Pos)> {
        let mut defined = vec![false; self.labels.len()];
        for line in &self.lines {
            if let Line::Label(label) = *line {
                defined[label] = true;
            }
        }
        let undefined = |instr: &Instr| Some((instr.target.filter(|&label| !defined[label])?, instr.pos));
        self.instrs().find_map(undefined).map(|(label, pos)| (self.labels[label].as_str(), pos))
    }

    /// The cost and the text of each instruction.
    pub fn costs(&self) -> impl Iterator<Item = (u32, String)> {
        self.instrs().map(|instr| (instr.cost(), self.text(instr, 0)))
    }

    fn instrs(&self) -> impl Iterator<Item = &Instr> {
        self.lines.iter().filter_map(Line::instr)
    }
}
