//! The stack machine that runs the translation. Jumps are relative, so code needs no labels.

use sdd_runtime::{Error, Span};

/// A program that goes round its loops more often than this is stopped.
const MAX_ITERATIONS: u32 = 1_000_000;

/// A place on the stack, counted from the bottom.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot(pub usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Less,
    Add,
    Sub,
    Mul,
}

/// An instruction that can fail has the span to blame. A jump counts from the next instruction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instr {
    Push(i64),
    Pop,
    Load(Slot),
    Store(Slot),
    Apply(Operator, Span),
    Print,
    SkipIfZero(usize),
    Back(usize, Span),
}

fn pop(stack: &mut Vec<i64>) -> i64 {
    stack.pop().expect("the translation pushes each operand")
}

/// Gives the numbers that the program prints.
pub fn run(code: &[Instr], source: &str) -> Result<Vec<i64>, Error<&'static str>> {
    let (mut stack, mut printed) = (Vec::new(), Vec::new());
    let (mut next, mut iterations) = (0, 0);
    while let Some(&instr) = code.get(next) {
        next += 1;
        match instr {
            Instr::Push(number) => stack.push(number),
            Instr::Pop => _ = pop(&mut stack),
            Instr::Load(Slot(slot)) => stack.push(stack[slot]),
            Instr::Store(Slot(slot)) => stack[slot] = pop(&mut stack),
            Instr::Apply(operator, span) => {
                let (b, a) = (pop(&mut stack), pop(&mut stack));
                let result = match operator {
                    Operator::Less => Some(i64::from(a < b)),
                    Operator::Add => a.checked_add(b),
                    Operator::Sub => a.checked_sub(b),
                    Operator::Mul => a.checked_mul(b),
                };
                stack.push(result.ok_or_else(|| Error::at("this overflows", span, source))?);
            }
            Instr::Print => printed.push(pop(&mut stack)),
            Instr::SkipIfZero(distance) => next += if pop(&mut stack) == 0 { distance } else { 0 },
            Instr::Back(_, span) if iterations == MAX_ITERATIONS => {
                return Err(Error::at("stopped after 1000000 iterations", span, source));
            }
            Instr::Back(distance, _) => (next, iterations) = (next - distance, iterations + 1),
        }
    }
    Ok(printed)
}
