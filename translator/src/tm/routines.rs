//! Shifts and bitwise operators, which TM computes in loops. A routine takes its operands in register 4
//! and at `-2(6)`, leaves its result in register 4, and changes no register but 4 and 5.

use super::emitter::Emitter;
use super::{A, B, Opcode, PC, Reg, SP};
use crate::tac::BinaryOp;
use crate::tac::Relation::{Eq, Ge, Gt, Lt};

const SAVED: [(Reg, i32); 2] = [(Reg(0), -3), (Reg(1), -4)];

impl Emitter {
    pub fn call_routine(&mut self, op: BinaryOp, to: Reg, x: Reg, y: Reg) {
        let known = self.routines.iter().find(|routine| routine.0 == op).map(|routine| routine.1);
        let mark = known.unwrap_or_else(|| self.mark());
        self.routines.extend(known.is_none().then_some((op, mark)));
        self.memory(Opcode::St, y, -2, SP);
        self.copy(A, x);
        self.call(mark);
        self.copy(to, A);
    }

    pub fn routine(&mut self, op: BinaryOp) {
        SAVED.into_iter().for_each(|(reg, slot)| self.memory(Opcode::St, reg, slot, SP));
        self.memory(Opcode::Ld, B, -2, SP);
        match op {
            BinaryOp::Shl | BinaryOp::Shr => self.shift(op),
            _ => self.bitwise(op),
        }
        SAVED.into_iter().for_each(|(reg, slot)| self.memory(Opcode::Ld, reg, slot, SP));
        self.memory(Opcode::Ld, PC, -1, SP);
    }

    /// Looks at the sign bits 32 times, doubling the operands to bring up the next ones.
    fn bitwise(&mut self, op: BinaryOp) {
        let (result, count) = (Reg(0), Reg(1));
        let [again, first_clear, set, clear] = [(); 4].map(|()| self.mark());
        self.constant(count, 32);
        self.place(again);
        self.arithmetic(Opcode::Add, result, result, result);
        self.jump(Ge, A, if op == BinaryOp::And { clear } else { first_clear });
        if op == BinaryOp::Xor {
            self.jump(Lt, B, clear);
        }
        if op != BinaryOp::And {
            self.goto(set);
        }
        self.place(first_clear);
        self.jump(Ge, B, clear);
        self.place(set);
        self.memory(Opcode::Lda, result, 1, result);
        self.place(clear);
        self.arithmetic(Opcode::Add, A, A, A);
        self.arithmetic(Opcode::Add, B, B, B);
        self.memory(Opcode::Lda, count, -1, count);
        self.jump(Gt, count, again);
        self.copy(A, result);
    }

    fn shift(&mut self, op: BinaryOp) {
        let factor = Reg(0);
        let [again, done] = [(); 2].map(|()| self.mark());
        // The low five bits of the count, from -16 to 15 and then from 0 to 31.
        self.constant(factor, 1 << 27);
        self.arithmetic(Opcode::Mul, B, B, factor);
        self.arithmetic(Opcode::Div, B, B, factor);
        self.constant(factor, 2);
        self.jump(Ge, B, again);
        self.memory(Opcode::Lda, B, 32, B);
        self.place(again);
        self.jump(Eq, B, done);
        self.memory(Opcode::Lda, B, -1, B);
        if op == BinaryOp::Shl {
            self.arithmetic(Opcode::Mul, A, A, factor);
        } else {
            // `DIV` truncates, so a negative number is halved as `(x + 1) / 2 - 1`.
            let positive = self.mark();
            self.jump(Ge, A, positive);
            self.memory(Opcode::Lda, A, 1, A);
            self.arithmetic(Opcode::Div, A, A, factor);
            self.memory(Opcode::Lda, A, -1, A);
            self.goto(again);
            self.place(positive);
            self.arithmetic(Opcode::Div, A, A, factor);
        }
        self.goto(again);
        self.place(done);
    }
}
