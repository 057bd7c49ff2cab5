//! Puts the allocator's choices into the code: real registers, slots for spilled ones, and the
//! saving of registers around calls.

use super::frame::{Frame, RESULT};
use crate::flow::Occupancy;
use crate::machine::instr::{Address, Instr, Line, Opcode, Operand, Reg, Virtual, Width};

pub(super) struct Assignment<'a> {
    /// For each virtual register its real one, or none if it is spilled.
    pub registers: Vec<Option<u8>>,
    pub occupancies: Vec<Occupancy<Virtual>>,
    /// The virtual registers whose slots always hold their values.
    pub in_slot: &'a [bool],
    /// The lines whose results nothing reads.
    pub unread: &'a [bool],
}

impl Assignment<'_> {
    /// The spilled register that an operand's address uses.
    fn spilled_base(&self, operand: Operand) -> Option<Virtual> {
        match operand.address()?.base? {
            Reg::Virtual(base) if self.registers[base].is_none() => Some(base),
            _ => None,
        }
    }

    /// Whether an operand has to load its spilled base. `0(r)` need not: it becomes `*slot`,
    /// unless the slot is a global, for which there is no such mode.
    fn loads_base(&self, operand: Operand, frame: &Frame) -> bool {
        let is_plain =
            matches!(operand, Operand::Memory(address) if address.displacement() == Operand::int(0));
        self.spilled_base(operand).is_some_and(|base| {
            !is_plain || frame.temporaries[base].slot.is_some_and(|slot| slot.base.is_none())
        })
    }

    pub fn needs_scratch(&self, code: &[Line], frame: &Frame) -> bool {
        code.iter()
            .filter_map(Line::instr)
            .flat_map(Instr::operands)
            .any(|operand| self.loads_base(operand, frame))
    }
}

struct Rewriter<'a, 'f> {
    frame: &'a mut Frame<'f>,
    assignment: &'a Assignment<'a>,
    scratch: [Reg; 2],
    lines: Vec<Line>,
}

/// The first source of an instruction uses only the first `scratch` register, and the second source
/// or the destination only the second.
pub(super) fn rewrite(
    code: Vec<Line>,
    frame: &mut Frame,
    assignment: &Assignment,
    scratch: [u8; 2],
) -> Vec<Line> {
    let mut rewriter = Rewriter {
        frame,
        assignment,
        scratch: scratch.map(Reg::General),
        lines: Vec::with_capacity(code.len()),
    };
    for (index, line) in code.into_iter().enumerate() {
        match line {
            Line::Instr(instr) if instr.opcode == Opcode::Call => rewriter.call(instr, index),
            Line::Instr(instr) if assignment.unread[index] && is_harmless(&instr) => {}
            Line::Instr(instr) => rewriter.instruction(instr),
            line => rewriter.lines.push(line),
        }
    }
    rewriter.lines
}

/// Whether it is a copy that cannot fault.
fn is_harmless(instr: &Instr) -> bool {
    instr.as_copy().is_some_and(|(_, from)| from.address().is_none_or(|address| address.blame.is_none()))
}

impl Rewriter<'_, '_> {
    fn call(&mut self, call: Instr, index: usize) {
        let holders = (0..).zip(&self.assignment.occupancies);
        let live: Vec<_> = holders
            .filter_map(|(number, holders)| Some((Reg::General(number), holders.across(index)?)))
            .collect();
        for &(reg, holder) in live.iter().filter(|&&(_, holder)| !self.assignment.in_slot[holder]) {
            let slot = self.frame.slot(holder);
            self.lines.push(Instr::copy(self.frame.temporaries[holder].width, slot, reg, call.pos).into());
        }
        self.lines.push(Instr { to: None, ..call }.into());
        if let Some(Operand::Reg(to @ Reg::Virtual(result))) =
            call.to.filter(|_| !self.assignment.unread[index])
        {
            self.instruction(Instr::copy(self.frame.temporaries[result].width, to, RESULT, call.pos));
        }
        for (reg, holder) in live {
            let slot = self.frame.slot(holder);
            self.lines.push(Instr::copy(self.frame.temporaries[holder].width, reg, slot, call.pos).into());
        }
    }

    fn instruction(&mut self, mut instr: Instr) {
        let [first, second] = self.scratch;
        if let (Some(to), Some(width)) = (instr.to, instr.opcode.signature().result)
            && !matches!(instr.opcode, Opcode::Load(_) | Opcode::Store(_))
            && self.assignment.loads_base(to, self.frame)
        {
            // The operation may need both scratch registers: for its sources, or on TM for a constant.
            self.instruction(instr.writing(first));
            return self.instruction(Instr::copy(width, to, first, instr.pos));
        }
        instr.sources[0] = instr.sources[0].map(|source| self.operand(source, first, &instr));
        instr.sources[1] = instr.sources[1].map(|source| self.operand(source, second, &instr));
        instr.to = instr.to.map(|to| self.operand(to, second, &instr));
        match instr.as_copy() {
            Some((to, from)) if to == from && is_harmless(&instr) => {}
            Some((to, from)) => self
                .lines
                .push(Instr::copy(instr.opcode.signature().source_width, to, from, instr.pos).into()),
            None => self.lines.push(instr.into()),
        }
    }

    fn operand(&mut self, mut operand: Operand, scratch: Reg, instr: &Instr) -> Operand {
        let Some(Reg::Virtual(register)) = operand.register() else {
            return operand;
        };
        let real = match self.assignment.registers[register] {
            Some(number) => Reg::General(number),
            None => {
                let slot = self.frame.slot(register);
                match operand {
                    Operand::Reg(_) => return slot.into(),
                    Operand::Memory(Address { blame, .. })
                        if !self.assignment.loads_base(operand, self.frame) =>
                    {
                        return Operand::Indirect(Address { blame, ..slot });
                    }
                    _ => self.lines.push(Instr::copy(Width::Word, scratch, slot, instr.pos).into()),
                }
                scratch
            }
        };
        match operand.address_mut() {
            Some(address) => address.base = Some(real),
            None => operand = real.into(),
        }
        operand
    }
}
