//! What `--trace` prints.

use std::io::Write;

use super::Assembly;
use super::decode::Origin;
use super::instr::Width;
use super::registers::Registers;
use crate::exec::FaultKind;
use crate::tac::Const;

/// Prints each instruction once it has run, with its result.
pub(super) struct Tracer<'a> {
    assembly: &'a Assembly,
    origins: &'a [Origin],
    out: &'a mut dyn Write,
    running: Option<usize>,
    steps: u64,
}

impl<'a> Tracer<'a> {
    pub fn new(assembly: &'a Assembly, origins: &'a [Origin], out: &'a mut dyn Write) -> Self {
        Self { assembly, origins, out, running: None, steps: 0 }
    }

    /// Moves on to the instruction at `next`. Without `registers`, the last one has faulted.
    pub fn step(&mut self, next: Option<usize>, registers: Option<&Registers>) -> Result<(), FaultKind> {
        let origin = std::mem::replace(&mut self.running, next).map(|at| self.origins[at]);
        let Some((origin, instr)) =
            origin.and_then(|origin| Some((origin, self.assembly.lines[origin.line as usize].instr()?)))
        else {
            return Ok(());
        };
        self.steps += 1;
        let mut line = format!("{:>6}  {:28}", self.steps, self.assembly.text(instr, 4));
        if let Some((to, registers)) = instr.to.zip(registers) {
            let value = match instr.opcode.signature().result {
                Some(Width::Float) => Const::Float(registers.float(origin.result)),
                _ => Const::Int(registers.word(origin.result)),
            };
            line += &format!("  // {} = {value}", self.assembly.operand(to));
        }
        writeln!(self.out, "{}", line.trim_end()).map_err(|error| FaultKind::Write(error.kind()))
    }
}
