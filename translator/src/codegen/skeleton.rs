//! The textbook's code skeletons: each instruction loads its operands, computes and stores, knowing
//! nothing of its neighbours.

use super::frame::{Frame, Home, RESULT, constant};
use crate::machine::instr::{Address, Instr, Label, Line, Opcode, Operand, Reg, Width};
use crate::tac::{self, BinaryOp, Callee, Op, Pos, Test, Var};

const R1: Reg = Reg::General(1);
const R2: Reg = Reg::General(2);

struct Skeleton<'a, 'f> {
    frame: &'a mut Frame<'f>,
    lines: Vec<Line>,
    pos: Pos,
}

pub(super) fn expand(frame: &mut Frame) -> Vec<Line> {
    let code = &frame.lowered.function.code;
    let mut skeleton = Skeleton { frame, lines: Vec::new(), pos: Pos(0) };
    for (index, instr) in code.iter().enumerate() {
        skeleton.lines.extend(skeleton.frame.comment(index));
        skeleton.pos = instr.pos;
        skeleton.template(&instr.op);
    }
    super::peephole::without_unused_labels(skeleton.lines)
}

impl Skeleton<'_, '_> {
    fn template(&mut self, op: &Op) {
        match *op {
            Op::Label(label) => self.lines.push(Line::Label(self.frame.label(label))),
            Op::Copy(to, y) => {
                self.load(R1, y);
                self.store(to, R1);
            }
            Op::Unary(to, op, y) => {
                self.load(R1, y);
                if let Some(opcode) = self.frame.unary(op, y) {
                    self.emit(self.instr(opcode).writing(R1).reading(R1));
                }
                self.store(to, R1);
            }
            Op::Binary(to, y, op, z) => {
                self.operation(self.frame.binary(op, y), y, z);
                self.store(to, R1);
            }
            Op::LoadIndexed(to, a, i) => {
                let element = self.element(a, i, R1);
                self.copy(self.frame.width(to), R2, element);
                self.store(to, R2);
            }
            Op::StoreIndexed(a, i, y) => {
                self.load(R1, y);
                let element = self.element(a, i, R2);
                self.copy(self.frame.width(y), element, R1);
            }
            Op::AddressOf(to, y) => {
                let address = self.address(y);
                match address.base {
                    Some(base) => self.arithmetic(BinaryOp::Add, R1, base, address.displacement()),
                    None => self.copy(Width::Word, R1, address.displacement()),
                }
                self.store(to, R1);
            }
            Op::Load(to, p) => {
                self.load(R1, p);
                self.copy(self.frame.width(to), R2, Address::at(R1, 0));
                self.store(to, R2);
            }
            Op::Store(p, y) => {
                self.load(R1, p);
                self.load(R2, y);
                self.copy(self.frame.width(y), Address::at(R1, 0), R2);
            }
            Op::Goto(label) => self.emit(self.instr(Opcode::Jump).jumping(self.frame.label(label))),
            Op::If(Test::Compare(y, relation, z), label) => {
                // As in the textbook, this is wrong where the difference overflows.
                match z.word() {
                    Some(0) => self.load(R1, y),
                    _ => self.operation(Opcode::Word(BinaryOp::Sub), y, z),
                }
                self.emit(
                    self.instr(Opcode::BranchZero(relation)).reading(R1).jumping(self.frame.label(label)),
                );
            }
            Op::Call(to, callee, ref arguments) => self.call(to, callee, arguments),
            Op::Return(value) => {
                value.into_iter().for_each(|value| self.load(RESULT, value));
                self.emit(match value {
                    _ if !self.frame.lowered.is_top => self.instr(Opcode::Return),
                    Some(_) => self.instr(Opcode::Halt).reading(RESULT),
                    None => self.instr(Opcode::Halt),
                });
            }
            Op::Alloc(to, bytes, after) => {
                self.load(R2, bytes);
                self.emit(self.instr(Opcode::CheckSize).reading(R2));
                match after {
                    Some(after) => self.load(R1, after),
                    None => self.copy(Width::Word, R1, Reg::Fp),
                }
                self.arithmetic(BinaryOp::Sub, R1, R1, R2.into());
                self.arithmetic(BinaryOp::Sub, R1, R1, Operand::int(3));
                self.arithmetic(BinaryOp::Sub, Reg::Sp, R1, Operand::int(self.frame.outgoing));
                self.store(to, R1);
            }
            Op::Check(i, n) => {
                self.load(R1, i);
                self.load(R2, n);
                self.emit(self.instr(Opcode::CheckIndex).reading(R1).reading(R2));
            }
            Op::If(..) | Op::IfFalse(..) | Op::Clear(_) => {
                unreachable!("lowering has replaced {op:?}")
            }
        }
    }

    fn call(&mut self, to: Option<Var>, callee: Callee, arguments: &[tac::Operand]) {
        match callee {
            Callee::Builtin(builtin) => {
                let instr = self.instr(self.frame.builtin(builtin, arguments));
                arguments.iter().for_each(|&argument| self.load(R1, argument));
                self.emit(if arguments.is_empty() { instr.writing(RESULT) } else { instr.reading(R1) });
            }
            Callee::Function(id) => {
                let mut offset = 0;
                for &argument in arguments {
                    self.load(R1, argument);
                    self.copy(self.frame.width(argument).widened(), Address::at(Reg::Sp, offset), R1);
                    offset += self.frame.passed_size(argument);
                }
                self.emit(self.instr(Opcode::Call).jumping(Label(id.0)));
            }
        }
        to.into_iter().for_each(|to| self.store(to, RESULT));
    }

    /// Computes into `R1`.
    fn operation(&mut self, opcode: Opcode, y: tac::Operand, z: tac::Operand) {
        self.load(R1, y);
        self.load(R2, z);
        self.emit(self.instr(opcode).writing(R1).reading(R1).reading(R2));
    }

    /// The place of `a[i]`, with the help of the register `index`.
    fn element(&mut self, a: Var, i: tac::Operand, index: Reg) -> Address {
        self.load(index, i);
        if self.frame.ty(a).scalar().is_some() {
            self.load(RESULT, a.into());
            self.arithmetic(BinaryOp::Add, index, index, RESULT.into());
            return Address::at(index, 0);
        }
        let start = self.address(a);
        start.base.into_iter().for_each(|base| self.arithmetic(BinaryOp::Add, index, index, base.into()));
        Address { base: Some(index), ..start }
    }

    fn address(&mut self, var: Var) -> Address {
        match self.frame.home(var) {
            Home::Memory(address) => address,
            Home::Register(register) => self.frame.slot(register),
        }
    }

    fn load(&mut self, to: Reg, y: tac::Operand) {
        match y {
            tac::Operand::Const(value) => self.copy(self.frame.width(y).widened(), to, constant(value)),
            tac::Operand::Var(var) => {
                let from = self.address(var);
                self.copy(self.frame.width(y), to, from);
            }
        }
    }

    fn store(&mut self, to: Var, from: Reg) {
        let address = self.address(to);
        self.copy(self.frame.width(to), address, from);
    }

    fn copy(&mut self, width: Width, to: impl Into<Operand>, from: impl Into<Operand>) {
        self.emit(Instr::copy(width, to, from, self.pos));
    }

    fn arithmetic(&mut self, op: BinaryOp, to: Reg, y: Reg, z: Operand) {
        self.emit(self.instr(Opcode::Word(op)).writing(to).reading(y).reading(z));
    }

    fn instr(&self, opcode: Opcode) -> Instr {
        Instr::new(opcode, self.pos)
    }

    fn emit(&mut self, instr: Instr) {
        self.lines.push(instr.into());
    }
}
