//! The target machine's addressing modes, in terms of TM's one.

use super::emitter::Emitter;
use super::{FP, Opcode, PC, Reg, SP};
use crate::machine::instr::{self as machine, Address, Operand};

impl Emitter {
    pub fn register(&self, reg: machine::Reg) -> Reg {
        match reg {
            machine::Reg::General(number) => Reg(number),
            machine::Reg::Fp => FP,
            _ => SP,
        }
    }

    pub fn value(&self, operand: Operand) -> Option<i32> {
        match operand {
            Operand::Constant(symbol, offset) => {
                Some(offset.wrapping_add_unsigned(symbol.map_or(0, |id| self.program.addresses[id])))
            }
            _ => None,
        }
    }

    /// A register with the operand's value, which is `spare` if it has to be fetched.
    pub fn fetch(&mut self, operand: Operand, spare: Reg) -> Reg {
        let reg = if let Operand::Reg(reg) = operand { self.register(reg) } else { spare };
        self.fetch_into(operand, reg, spare);
        reg
    }

    pub fn fetch_into(&mut self, operand: Operand, to: Reg, spare: Reg) {
        match (operand, self.value(operand)) {
            (Operand::Reg(reg), _) => self.copy(to, self.register(reg)),
            (_, Some(value)) => self.constant(to, value),
            _ => self.access(Opcode::Ld, to, operand, spare),
        }
    }

    pub fn access(&mut self, opcode: Opcode, reg: Reg, place: Operand, spare: Reg) {
        let address: Address = place.address().unwrap_or_default();
        let pos = self.pos;
        self.pos = address.blame.unwrap_or(pos);
        let mut d = self.value(address.displacement()).unwrap_or(0);
        // No register holds zero, but the program counter holds a number that is known.
        let mut base = address.base.map_or(PC, |base| self.register(base));
        if base == PC {
            d = d.wrapping_sub(self.program.slots.len() as i32 + 1);
        }
        if !matches!(place, Operand::Memory(_)) {
            self.memory(Opcode::Ld, spare, d, base);
            (d, base) = (0, spare);
        }
        self.memory(opcode, reg, d, base);
        self.pos = pos;
    }
}
