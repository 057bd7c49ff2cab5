//! The simulator. It checks every address, and counts instructions and their cost.

use std::io::Write;

use rustc_hash::FxHashMap;

use super::Assembly;
use super::decode::{Decoded, Kind, Micro, RESULT, SP, decode};
use super::registers::Registers;
use super::trace::Tracer;
use crate::exec::{Console, FaultKind, Memory, Outcome, STACK_FLOOR, Settings};
use crate::tac::{Const, Pos, Scalar};

/// The lowest valid address of a program without a stack.
const FIRST_ADDRESS: i32 = 4;

#[derive(Default)]
struct Progress {
    /// The micro-operation after the last one that started.
    next: usize,
    executed: u64,
    cost: u64,
}

struct Simulator<'a, 'c> {
    micros: &'a [Micro],
    entries: FxHashMap<i32, usize>,
    registers: Registers,
    memory: &'a mut [u8],
    console: &'a mut Console<'c>,
    has_stack: bool,
}

impl Assembly {
    /// Runs the program to its end or its first fault. `trace` gets a line for each instruction.
    pub fn run(&self, settings: &Settings, console: &mut Console, trace: Option<&mut dyn Write>) -> Outcome {
        let failed = |kind: FaultKind| Outcome::new(Err(kind.at(Pos(0))), 0);
        let mut memory = match Memory::new(&self.globals, settings) {
            Ok(memory) => memory,
            Err(kind) => return failed(kind),
        };
        let Decoded { micros, origins, entries } = decode(self, &memory);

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
        let mut registers = Registers::ZERO;
        registers.set(SP, stack as i32);

        let (micros, has_stack) = (&micros[..], self.has_stack);
        let mut simulator =
            Simulator { micros, entries, registers, memory: &mut memory.bytes, console, has_stack };
        let limit = settings.max_steps.unwrap_or(u64::MAX);
        let within_limit = |executed| if executed < limit { Ok(()) } else { Err(FaultKind::StepLimit) };
        let (progress, end) = match (trace, settings.max_steps) {
            (None, None) => simulator.run(|_, _, _| Ok(())),
            (None, Some(_)) => simulator.run(|_, executed, _| within_limit(executed)),
            (Some(out), _) => {
                let mut tracer = Tracer::new(self, &origins, out);
                let (progress, end) = simulator.run(|at, executed, registers| {
                    within_limit(executed).and_then(|()| tracer.step(Some(at), Some(registers)))
                });
                let finished = end.is_ok() || end == Err(FaultKind::StepLimit);
                let traced = tracer.step(None, finished.then_some(&simulator.registers));
                (progress, end.and_then(|status| traced.map(|()| status)))
            }
        };
        let end = end.map_err(|kind| kind.at(origins[progress.next - 1].pos));
        let outcome = Outcome { cost: Some(progress.cost), ..Outcome::new(end, progress.executed) };
        outcome.with_variables(settings, &self.globals, |id, offset, ty| memory.read_global(id, offset, ty))
    }
}

#[inline(always)]
fn cell<const N: usize>(memory: &mut [u8], floor: i32, address: i32) -> Option<&mut [u8; N]> {
    let start = address as u32 as usize;
    memory.get_mut(start..start + N).filter(|_| address >= floor)?.try_into().ok()
}

impl Simulator<'_, '_> {
    /// `watch` is told where each instruction starts, and how many have run. This is one loop with
    /// its state in locals, so that the processor keeps all of it in registers.
    #[inline(never)]
    fn run(
        &mut self,
        mut watch: impl FnMut(usize, u64, &Registers) -> Result<(), FaultKind>,
    ) -> (Progress, Result<i32, FaultKind>) {
        let (micros, memory, r) = (self.micros, &mut *self.memory, &mut self.registers);
        let Progress { mut next, mut executed, mut cost } = Progress::default();
        let mut floor = if self.has_stack { r.word(SP) } else { FIRST_ADDRESS };
        let end = 'running: loop {
            let micro = &micros[next];
            next += 1;
            /// The value in an `Option`, or else the end of the run.
            macro_rules! or_fault {
                ($value:expr, $kind:ident) => {
                    match $value {
                        Some(value) => value,
                        None => break 'running Err(FaultKind::$kind),
                    }
                };
            }
            macro_rules! at {
                ($address:expr) => {
                    or_fault!(cell(memory, floor, $address), BadAddress)
                };
            }
            macro_rules! store_result {
                ($value:expr) => {{
                    *at!(r.word(micro.to).wrapping_add_unsigned(micro.target)) = $value.to_le_bytes();
                    r.set(RESULT, $value);
                }};
            }
            macro_rules! jump_if {
                ($taken:expr) => {
                    if $taken {
                        next = micro.target as usize;
                    } else {
                        // Keeps this a predicted branch: a conditional move would stall the next fetch.
                        std::hint::black_box(());
                    }
                };
            }
            macro_rules! move_stack {
                ($top:expr) => {{
                    r.set(SP, $top);
                    if self.has_stack {
                        floor = r.word(SP);
                        or_fault!((floor >= STACK_FLOOR as i32).then_some(()), StackOverflow);
                    }
                }};
            }
            if micro.cost != 0
                && let Err(kind) = watch(next - 1, executed, r)
            {
                break Err(kind);
            }
            executed += u64::from(micro.cost != 0);
            cost += u64::from(micro.cost);
            let &Micro { to, a, b, offset, .. } = micro;
            let (mut x, y) = (r.word(a), r.word(b).wrapping_add(offset));
            if micro.fetches {
                x = i32::from_le_bytes(*at!(x.wrapping_add(micro.displacement)));
            }
            match micro.kind {
                Kind::Move => r.set(to, y),
                Kind::MoveFloat => r.set_float(to, r.float(a)),
                Kind::Float => {
                    r.set_float(to, f64::from_bits(u64::from(micro.target) << 32 | offset as u32 as u64))
                }
                Kind::LoadByte => r.set(to, i8::from_le_bytes(*at!(y)).into()),
                Kind::LoadWord => r.set(to, i32::from_le_bytes(*at!(y))),
                Kind::LoadFloat => r.set_float(to, f64::from_le_bytes(*at!(y))),
                Kind::StoreByte => *at!(y) = [x as u8],
                Kind::StoreWord => *at!(y) = x.to_le_bytes(),
                Kind::StoreFloat => *at!(y) = r.float(a).to_le_bytes(),
                Kind::Add => r.set(to, x.wrapping_add(y)),
                Kind::Sub => r.set(to, x.wrapping_sub(y)),
                Kind::AddInMemory => store_result!(x.wrapping_add(y)),
                Kind::SubInMemory => store_result!(x.wrapping_sub(y)),
                Kind::Mul => r.set(to, x.wrapping_mul(y)),
                Kind::Div | Kind::Rem if y == 0 => break Err(FaultKind::DivisionByZero),
                Kind::Div => r.set(to, x.wrapping_div(y)),
                Kind::Rem => r.set(to, x.wrapping_rem(y)),
                Kind::Word(op) => r.set(to, or_fault!(op.on_words(x, y), DivisionByZero)),
                Kind::AddFloat => r.set_float(to, r.float(a) + r.float(b)),
                Kind::SubFloat => r.set_float(to, r.float(a) - r.float(b)),
                Kind::MulFloat => r.set_float(to, r.float(a) * r.float(b)),
                Kind::DivFloat => r.set_float(to, r.float(a) / r.float(b)),
                Kind::CompareFloat(relation) => r.set(to, relation.holds(r.float(a), r.float(b)).into()),
                Kind::NegateFloat => r.set_float(to, -r.float(a)),
                Kind::ToFloat => r.set_float(to, x.into()),
                Kind::ToInt => r.set(to, r.float(a) as i32),
                Kind::ToChar => r.set(to, (x as i8).into()),
                Kind::Jump => next = micro.target as usize,
                Kind::ComputedJump => next = *or_fault!(self.entries.get(&y), BadJump),
                Kind::IfLt => jump_if!(x < y),
                Kind::IfLe => jump_if!(x <= y),
                Kind::IfGt => jump_if!(x > y),
                Kind::IfGe => jump_if!(x >= y),
                Kind::IfEq => jump_if!(x == y),
                Kind::IfNe => jump_if!(x != y),
                Kind::MoveStack => move_stack!(y),
                Kind::Call => {
                    let top = r.word(SP).wrapping_sub(4);
                    *or_fault!(cell(memory, STACK_FLOOR as i32, top), StackOverflow) =
                        (next as u32).to_le_bytes();
                    move_stack!(top);
                    next = micro.target as usize;
                }
                Kind::Return => {
                    let back =
                        u32::from_le_bytes(*or_fault!(cell(memory, 0, r.word(SP)), BadAddress)) as usize;
                    or_fault!(
                        micros.get(back).filter(|micro| micro.cost != 0 || back + 1 == micros.len()),
                        BadJump
                    );
                    move_stack!(r.word(SP).wrapping_add(4));
                    next = back;
                }
                Kind::Halt => break Ok(x),
                Kind::CheckIndex if !(0..y).contains(&x) => break Err(FaultKind::OutOfBounds),
                Kind::CheckSize if x < 0 => break Err(FaultKind::NegativeSize),
                Kind::CheckIndex | Kind::CheckSize => {}
                Kind::Undefined => break Err(FaultKind::Undefined),
                Kind::Input
                | Kind::GetChar
                | Kind::PeekChar
                | Kind::Output
                | Kind::OutputFloat
                | Kind::PutChar => {
                    if let Err(kind) = transfer(micro, x, r, self.console) {
                        break Err(kind);
                    }
                }
            }
        };
        (Progress { next, executed, cost }, end)
    }
}

/// Input and output.
#[cold]
#[inline(never)]
fn transfer(
    &Micro { kind, to, a, .. }: &Micro,
    x: i32,
    r: &mut Registers,
    console: &mut Console,
) -> Result<(), FaultKind> {
    match kind {
        Kind::Input => console.input().map(|value| r.set(to, value)),
        Kind::GetChar => console.get_char().map(|value| r.set(to, value)),
        Kind::PeekChar => console.peek_char().map(|value| r.set(to, value)),
        Kind::OutputFloat => console.output_float(r.float(a)),
        Kind::PutChar => console.put_char(x),
        _ => console.output(x),
    }
}
