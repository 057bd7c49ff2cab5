//! The simulator. It checks every address, and counts instructions and their cost.

use std::io::Write;

use super::Assembly;
use super::decode::{Kind, Micro, Origin, SP, Slot, decode};
use super::instr::Width;
use crate::exec::{Console, FaultKind, Memory, Outcome, STACK_FLOOR, Settings};
use crate::tac::{Const, Pos, Scalar};

/// Never written, it holds the lowest valid address of a program without a stack.
const FIRST_ADDRESS: Slot = Slot(255);

/// A register holds a float, or a word in its low half.
struct Registers([u64; 256]);

impl Registers {
    fn word(&self, slot: Slot) -> i32 {
        self.0[usize::from(slot.0)] as i32
    }

    fn float(&self, slot: Slot) -> f64 {
        f64::from_bits(self.0[usize::from(slot.0)])
    }

    fn set(&mut self, slot: Slot, value: i32) {
        self.0[usize::from(slot.0)] = value as u32 as u64;
    }

    fn set_float(&mut self, slot: Slot, value: f64) {
        self.0[usize::from(slot.0)] = value.to_bits();
    }
}

#[derive(Default)]
struct Progress {
    /// The micro-operation after the last one that started.
    next: usize,
    executed: u64,
    cost: u64,
}

struct Simulator<'a> {
    micros: &'a [Micro],
    /// The register that holds the lowest valid address.
    floor: Slot,
    limit: u64,
}

impl Assembly {
    /// Runs the program to its end or its first fault. `trace` gets a line for each instruction.
    pub fn run(&self, settings: &Settings, console: &mut Console, trace: Option<&mut dyn Write>) -> Outcome {
        let failed = |kind: FaultKind| Outcome::new(Err(kind.at(Pos(0))), 0);
        let mut memory = match Memory::new(&self.globals, settings) {
            Ok(memory) => memory,
            Err(kind) => return failed(kind),
        };
        let (micros, origins) = decode(self, &memory);

        // The program starts as if it had been called from the `Halt` at its end.
        let arguments =
            (0..self.arguments.len()).map(|index| settings.arguments.get(index).map_or(0, |&value| value));
        let mut stack = memory.stack_top;
        for word in arguments.rev().chain([micros.len() as i32 - 1]) {
            stack -= 4;
            if stack < STACK_FLOOR {
                return failed(FaultKind::StackOverflow);
            }
            memory.write(stack, Scalar::Int, Const::Int(word));
        }
        let mut registers = Registers([0; 256]);
        registers.set(SP, stack as i32);
        registers.set(FIRST_ADDRESS, 4);

        let floor = if self.has_stack { SP } else { FIRST_ADDRESS };
        let simulator = Simulator { micros: &micros, floor, limit: settings.max_steps.unwrap_or(u64::MAX) };
        let (progress, end) = match trace {
            None => simulator.run(&mut registers, &mut memory.bytes, console, |_, _| Ok(())),
            Some(out) => {
                let mut tracer = Tracer { assembly: self, origins: &origins, out, running: None, steps: 0 };
                let watch = |at, registers: &Registers| tracer.step(Some(at), Some(registers));
                let (progress, end) = simulator.run(&mut registers, &mut memory.bytes, console, watch);
                let finished = end.is_ok() || end == Err(FaultKind::StepLimit);
                let traced = tracer.step(None, finished.then_some(&registers));
                (progress, end.and_then(|status| traced.map(|()| status)))
            }
        };
        let end = end.map_err(|kind| kind.at(origins[progress.next - 1].pos));
        let outcome = Outcome { cost: Some(progress.cost), ..Outcome::new(end, progress.executed) };
        outcome.with_variables(settings, &self.globals, |id, offset, ty| memory.read_global(id, offset, ty))
    }
}

#[inline(always)]
fn cell<const N: usize>(memory: &mut [u8], floor: i32, address: i32) -> Result<&mut [u8; N], FaultKind> {
    let start = address as u32 as usize;
    let bytes = memory.get_mut(start..start + N).filter(|_| address >= floor);
    bytes.and_then(|bytes| bytes.try_into().ok()).ok_or(FaultKind::BadAddress)
}

impl Simulator<'_> {
    /// `watch` is told where each instruction starts.
    fn run(
        &self,
        registers: &mut Registers,
        memory: &mut [u8],
        console: &mut Console,
        mut watch: impl FnMut(usize, &Registers) -> Result<(), FaultKind>,
    ) -> (Progress, Result<i32, FaultKind>) {
        let Progress { mut next, mut executed, mut cost } = Progress::default();
        let end = loop {
            let micro = &self.micros[next];
            next += 1;
            executed += u64::from(micro.cost != 0);
            if executed > self.limit {
                executed = self.limit;
                break Err(FaultKind::StepLimit);
            }
            cost += u64::from(micro.cost);
            if micro.cost != 0
                && let Err(kind) = watch(next - 1, registers)
            {
                break Err(kind);
            }
            match self.step(micro, &mut next, registers, memory, console) {
                Ok(None) => {}
                Ok(Some(status)) => break Ok(status),
                Err(kind) => break Err(kind),
            }
        };
        (Progress { next, executed, cost }, end)
    }

    /// Gives the exit status at a `Halt`.
    #[inline(always)]
    fn step(
        &self,
        micro: &Micro,
        next: &mut usize,
        r: &mut Registers,
        memory: &mut [u8],
        console: &mut Console,
    ) -> Result<Option<i32>, FaultKind> {
        let &Micro { to, a, b, offset, .. } = micro;
        let (x, y) = (r.word(a), r.word(b).wrapping_add(offset));
        let mut jump_if = |taken: bool| {
            if taken {
                *next = micro.target as usize;
            } else {
                // Keeps this a predicted branch: a conditional move would stall the next fetch.
                std::hint::black_box(());
            }
        };
        match micro.kind {
            Kind::Move => r.set(to, y),
            Kind::MoveFloat => r.set_float(to, r.float(a)),
            Kind::Float => {
                r.set_float(to, f64::from_bits(u64::from(micro.target) << 32 | offset as u32 as u64))
            }
            Kind::LoadByte => r.set(to, i8::from_le_bytes(*cell(memory, r.word(self.floor), y)?).into()),
            Kind::LoadWord => r.set(to, i32::from_le_bytes(*cell(memory, r.word(self.floor), y)?)),
            Kind::LoadFloat => r.set_float(to, f64::from_le_bytes(*cell(memory, r.word(self.floor), y)?)),
            Kind::StoreByte => *cell(memory, r.word(self.floor), y)? = [x as u8],
            Kind::StoreWord => *cell(memory, r.word(self.floor), y)? = x.to_le_bytes(),
            Kind::StoreFloat => *cell(memory, r.word(self.floor), y)? = r.float(a).to_le_bytes(),
            Kind::Add => r.set(to, x.wrapping_add(y)),
            Kind::Sub => r.set(to, x.wrapping_sub(y)),
            Kind::Mul => r.set(to, x.wrapping_mul(y)),
            Kind::Div | Kind::Rem if y == 0 => return Err(FaultKind::DivisionByZero),
            Kind::Div => r.set(to, x.wrapping_div(y)),
            Kind::Rem => r.set(to, x.wrapping_rem(y)),
            Kind::Word(op) => r.set(to, op.on_words(x, y).ok_or(FaultKind::DivisionByZero)?),
            Kind::AddFloat => r.set_float(to, r.float(a) + r.float(b)),
            Kind::SubFloat => r.set_float(to, r.float(a) - r.float(b)),
            Kind::MulFloat => r.set_float(to, r.float(a) * r.float(b)),
            Kind::DivFloat => r.set_float(to, r.float(a) / r.float(b)),
            Kind::CompareFloat(relation) => r.set(to, relation.holds(r.float(a), r.float(b)).into()),
            Kind::NegateFloat => r.set_float(to, -r.float(a)),
            Kind::ToFloat => r.set_float(to, x.into()),
            Kind::ToInt => r.set(to, r.float(a) as i32),
            Kind::ToChar => r.set(to, (x as i8).into()),
            Kind::Jump => jump_if(true),
            Kind::IfLt => jump_if(x < y),
            Kind::IfLe => jump_if(x <= y),
            Kind::IfGt => jump_if(x > y),
            Kind::IfGe => jump_if(x >= y),
            Kind::IfEq => jump_if(x == y),
            Kind::IfNe => jump_if(x != y),
            Kind::Call => {
                let top = r.word(SP).wrapping_sub(4);
                *cell(memory, STACK_FLOOR as i32, top).map_err(|_| FaultKind::StackOverflow)? =
                    (*next as u32).to_le_bytes();
                r.set(SP, top);
                *next = micro.target as usize;
            }
            Kind::Return => {
                let back = u32::from_le_bytes(*cell(memory, 0, r.word(SP))?) as usize;
                if back + 1 != self.micros.len() && self.micros.get(back).is_none_or(|micro| micro.cost == 0)
                {
                    return Err(FaultKind::BadJump);
                }
                r.set(SP, r.word(SP).wrapping_add(4));
                *next = back;
            }
            Kind::Halt => return Ok(Some(x)),
            Kind::Undefined => return Err(FaultKind::Undefined),
            Kind::Input => r.set(to, console.input()?),
            Kind::GetChar => r.set(to, console.get_char()?),
            Kind::Output => console.output(x)?,
            Kind::OutputFloat => console.output_float(r.float(a))?,
            Kind::PutChar => console.put_char(x)?,
            Kind::CheckIndex if !(0..y).contains(&x) => return Err(FaultKind::OutOfBounds),
            Kind::CheckSize if x < 0 => return Err(FaultKind::NegativeSize),
            Kind::CheckStack if x < STACK_FLOOR as i32 && self.floor == SP => {
                return Err(FaultKind::StackOverflow);
            }
            Kind::CheckIndex | Kind::CheckSize | Kind::CheckStack => {}
        }
        Ok(None)
    }
}

/// Prints each instruction once it has run, with its result.
struct Tracer<'a> {
    assembly: &'a Assembly,
    origins: &'a [Origin],
    out: &'a mut dyn Write,
    running: Option<usize>,
    steps: u64,
}

impl Tracer<'_> {
    /// Moves on to the instruction at `next`. Without `registers`, the last one has faulted.
    fn step(&mut self, next: Option<usize>, registers: Option<&Registers>) -> Result<(), FaultKind> {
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
