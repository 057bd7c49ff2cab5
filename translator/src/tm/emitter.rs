//! The TM code so far, and the adding of single instructions to it.

use super::{A, Opcode, PC, Program, Reg, SP, Slot};
use crate::exec::FaultKind;
use crate::tac::{BinaryOp, Pos, Relation};

/// A place in the code. The first ones are the labels of the machine's code.
#[derive(Clone, Copy)]
pub(super) struct Mark(pub u32);

crate::index::index_by!(Mark);

pub(super) struct Emitter {
    pub program: Program,
    pub places: Vec<Option<usize>>,
    /// The jumps, whose displacements are filled in last.
    pub jumps: Vec<(usize, Mark)>,
    /// The routines that have been called.
    pub routines: Vec<(BinaryOp, Mark)>,
    pub pos: Pos,
}

/// A load from address -1.
pub fn trap(location: usize, miss: FaultKind, pos: Pos) -> Slot {
    Slot { opcode: Opcode::Ld, r: A, d: -2 - location as i32, s: PC, pos, miss, ..Slot::EMPTY }
}

impl Emitter {
    pub fn arithmetic(&mut self, opcode: Opcode, r: Reg, s: Reg, t: Reg) {
        self.program.slots.push(Slot { opcode, r, s, t, pos: self.pos, ..Slot::EMPTY });
    }

    pub fn memory(&mut self, opcode: Opcode, r: Reg, d: i32, s: Reg) {
        let miss = if s == SP { FaultKind::StackOverflow } else { FaultKind::BadAddress };
        self.program.slots.push(Slot { opcode, r, d, s, pos: self.pos, miss, ..Slot::EMPTY });
    }

    pub fn constant(&mut self, to: Reg, value: i32) {
        self.memory(Opcode::Ldc, to, value, Reg(0));
    }

    pub fn copy(&mut self, to: Reg, from: Reg) {
        if to != from {
            self.memory(Opcode::Lda, to, 0, from);
        }
    }

    pub fn jump(&mut self, relation: Relation, tested: Reg, target: Mark) {
        self.jumps.push((self.program.slots.len(), target));
        self.memory(Opcode::Jump(relation), tested, 0, PC);
    }

    pub fn goto(&mut self, target: Mark) {
        self.jumps.push((self.program.slots.len(), target));
        self.memory(Opcode::Lda, PC, 0, PC);
    }

    pub fn trap(&mut self, kind: FaultKind) {
        self.program.slots.push(trap(self.program.slots.len(), kind, self.pos));
    }

    pub fn trap_if_negative(&mut self, tested: Reg, kind: FaultKind) {
        self.memory(Opcode::Jump(Relation::Ge), tested, 1, PC);
        self.trap(kind);
    }

    pub fn mark(&mut self) -> Mark {
        self.places.push(None);
        Mark(self.places.len() as u32 - 1)
    }

    pub fn place(&mut self, mark: Mark) {
        self.places[mark] = Some(self.program.slots.len());
    }

    pub fn comment(&mut self, text: String) {
        self.program.comments.push((self.program.slots.len(), text));
    }
}
