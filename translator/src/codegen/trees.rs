//! Builds the trees that the selector tiles. A variable that is assigned once, and read once later in
//! its basic block, becomes a subtree of its reader.

use rustc_hash::FxHashMap;
use sdd_runtime::Subtree;

use super::cuts::{forgets_copies, reread, subtrees};
use super::frame::{Frame, Home, RESULT, constant};
use super::nodes::{Nodes, Term, Tree};
use super::select::Access;
use super::select::selector::{Builder, symbols};
use crate::machine::instr::{Address, Instr, Label, Line, Opcode, Reg, Virtual, Width};
use crate::tac::{self, BinaryOp, Callee, LocalId, Op, Test, Var};

struct Forest<'a, 'f, 'b> {
    frame: &'a mut Frame<'f>,
    b: &'b Builder<'static>,
    statements: Vec<Subtree<'b, symbols::S>>,
    /// The trees that wait for their readers, and the order in which they were made.
    waiting: FxHashMap<LocalId, Term<'b>>,
    order: Vec<LocalId>,
    /// The variables in memory whose values are still in registers.
    copies: &'a mut FxHashMap<Var, Virtual>,
    nodes: Nodes<'b>,
}

/// So many statements go through the selector at a time, which keeps its trees small.
const BATCH: usize = 256;

/// The function's instructions, on virtual registers.
pub(super) fn select(frame: &mut Frame) -> Vec<Line> {
    let code = &frame.lowered.function.code;
    let (subtrees, reread) = (subtrees(frame), reread(frame));
    let loaded = frame.loaded.clone().into_iter();
    let load = |register| {
        let slot = frame.slot(register);
        Instr::copy(frame.temporaries[register].width, Reg::Virtual(register), slot, code[0].pos).into()
    };
    let mut lines: Vec<Line> = loaded.map(load).collect();
    let (mut rest, mut copies) = (code.iter().enumerate(), FxHashMap::default());
    while rest.len() > 0 {
        let builder = Builder::new();
        let nodes = Nodes { b: &builder, target: frame.target, pos: code[0].pos };
        let (statements, waiting, order) = Default::default();
        let mut forest =
            Forest { frame, b: &builder, statements, waiting, order, copies: &mut copies, nodes };
        while (forest.statements.len() < BATCH || !forest.waiting.is_empty())
            && let Some((index, instr)) = rest.next()
        {
            forest.nodes.pos = instr.pos;
            forest.statements.extend(forest.frame.comment(index).map(|comment| builder.s_ready(comment)));
            match instr.op.target().zip(forest.expression(&instr.op)) {
                Some((Var::Local(id), value)) if subtrees[id] => forest.wait(id, value),
                Some((to, value)) => forest.assign(to, value, reread[index]),
                None => forest.statement(&instr.op),
            }
            if forgets_copies(&instr.op) && !forest.copies.is_empty() {
                *forest.copies = FxHashMap::default();
            }
        }
        let root = builder.p_statements(forest.statements);
        let tree = builder.finish(root).expect("all subtrees come from this builder");
        lines.extend(tree.eval(&mut frame.temporaries).expect("the selector's rules cannot fail").code);
    }
    lines
}

impl<'b> Forest<'_, '_, 'b> {
    /// The value that an instruction assigns, unless it has an effect too.
    fn expression(&mut self, op: &Op) -> Option<Term<'b>> {
        Some(match *op {
            Op::Copy(_, y) => self.term(y),
            Op::Unary(_, op, y) => match self.frame.unary(op, y) {
                Some(opcode) => Term::Plain(self.b.e_unary(self.nodes.instr(opcode), self.tree(y))),
                None => self.term(y),
            },
            Op::Binary(_, y, op, z) => {
                let (opcode, y, z) = (self.frame.binary(op, y), self.term(y), self.term(z));
                self.nodes.binary(opcode, y, z)
            }
            Op::LoadIndexed(to, a, i) => {
                Term::Plain(self.b.e_load(self.access(to, true), self.element(a, i)))
            }
            Op::Load(to, p) => {
                let pointer = self.term(p);
                Term::Plain(self.b.e_load(self.access(to, true), self.nodes.pointee(pointer)))
            }
            Op::AddressOf(_, y) => {
                let address = self.address_of(y);
                self.nodes.pointer(address)
            }
            _ => return None,
        })
    }

    fn statement(&mut self, op: &Op) {
        match *op {
            Op::Label(label) => self.ready(Line::Label(self.frame.label(label))),
            Op::Goto(label) => self.ready(self.nodes.instr(Opcode::Jump).jumping(self.frame.label(label))),
            Op::If(Test::Compare(y, relation, z), label) => {
                let branch = |opcode| Instr::new(opcode, self.nodes.pos).jumping(self.frame.label(label));
                let statement = match (y.word(), z.word()) {
                    (_, Some(0)) => self.b.s_use(branch(Opcode::BranchZero(relation)), self.tree(y)),
                    (Some(0), _) => {
                        self.b.s_use(branch(Opcode::BranchZero(relation.swapped())), self.tree(z))
                    }
                    _ => self.b.s_use_both(branch(Opcode::Branch(relation)), self.tree(y), self.tree(z)),
                };
                self.push(statement);
            }
            Op::StoreIndexed(a, i, y) => {
                let store = self.b.s_store(self.access(y, true), self.element(a, i), self.tree(y));
                self.push(store);
            }
            Op::Store(p, y) => {
                let pointer = self.term(p);
                let store = self.b.s_store(self.access(y, true), self.nodes.pointee(pointer), self.tree(y));
                self.push(store);
            }
            Op::Check(i, n) => {
                let check =
                    self.b.s_use_both(self.nodes.instr(Opcode::CheckIndex), self.tree(i), self.tree(n));
                self.push(check);
            }
            Op::Call(to, callee, ref arguments) => self.call(to, callee, arguments),
            Op::Return(value) => self.leave(value),
            Op::Alloc(to, bytes, after) => self.allocate(to, bytes, after),
            _ => unreachable!("{op:?} is an expression, or has been lowered"),
        }
    }

    fn call(&mut self, to: Option<Var>, callee: Callee, arguments: &[tac::Operand]) {
        let values: Vec<_> = arguments.iter().map(|&argument| self.tree(argument)).collect();
        let mut instr = match callee {
            Callee::Builtin(builtin) => self.nodes.instr(self.frame.builtin(builtin, arguments)),
            Callee::Function(id) => self.nodes.instr(Opcode::Call).jumping(Label(id.0)),
        };
        let mut offset = 0;
        for (&argument, value) in arguments.iter().zip(values) {
            if instr.opcode != Opcode::Call {
                return self.push(self.b.s_use(instr, value));
            }
            let access =
                Access { width: self.frame.width(argument).widened(), pos: self.nodes.pos, may_fault: false };
            self.push(self.b.s_store(access, self.nodes.address(Address::at(Reg::Sp, offset)), value));
            offset += self.frame.passed_size(argument);
        }
        let home = to.map(|to| self.frame.home(to));
        let result = match home {
            Some(Home::Register(register)) => register,
            _ => self.frame.fresh(to.map_or(Width::Word, |to| self.frame.width(to).widened())),
        };
        if to.is_some() || instr.opcode != Opcode::Call {
            instr = instr.writing(Reg::Virtual(result));
        }
        self.ready(instr);
        if let (Some(to), Some(Home::Memory(_))) = (to, home) {
            self.assign(to, Term::Plain(self.virtual_register(result)), false);
        }
    }

    fn leave(&mut self, value: Option<tac::Operand>) {
        let value = value.map(|value| self.tree(value));
        for register in self.frame.stored.clone() {
            let slot = self.frame.slot(register);
            self.ready(Instr::copy(
                self.frame.temporaries[register].width,
                slot,
                Reg::Virtual(register),
                self.nodes.pos,
            ));
        }
        match (value, self.frame.lowered.is_top) {
            (Some(value), true) => self.push(self.b.s_use(self.nodes.instr(Opcode::Halt), value)),
            (None, true) => self.ready(self.nodes.instr(Opcode::Halt)),
            (value, false) => {
                value.into_iter().for_each(|value| self.push(self.b.s_assign(RESULT, value)));
                self.ready(self.nodes.instr(Opcode::Return));
            }
        }
    }

    /// Takes a word more than asked for, since the array is cleared in whole words.
    fn allocate(&mut self, to: Var, bytes: tac::Operand, after: Option<tac::Operand>) {
        let (size, start) = (self.frame.fresh(Width::Word), self.frame.fresh(Width::Word));
        let bytes = self.tree(bytes);
        let end = match after.map(|after| self.term(after)) {
            Some(after) => self.nodes.pointee(after),
            None => self.nodes.register(Reg::Fp, Width::Word),
        };
        self.push(self.b.s_assign(Reg::Virtual(size), bytes));
        self.push(self.b.s_use(self.nodes.instr(Opcode::CheckSize), self.virtual_register(size)));
        let below =
            self.nodes.word(BinaryOp::Sub, end, self.nodes.units(Term::Plain(self.virtual_register(size))));
        self.push(
            self.b
                .s_assign(Reg::Virtual(start), self.nodes.offset(below, -(self.frame.target.size(4) as i32))),
        );
        self.push(
            self.b.s_assign(Reg::Sp, self.nodes.offset(self.virtual_register(start), -self.frame.outgoing)),
        );
        let pointer = self.nodes.pointer(self.virtual_register(start));
        self.assign(to, pointer, false);
    }

    fn assign(&mut self, to: Var, value: Term<'b>, keep_copy: bool) {
        let mut value = self.nodes.plain(value);
        self.copies.remove(&to);
        match self.frame.home(to) {
            Home::Register(register) => self.push(self.b.s_assign(Reg::Virtual(register), value)),
            Home::Memory(address) => {
                if keep_copy {
                    let copy = self.frame.fresh(self.frame.width(to).widened());
                    self.push(self.b.s_assign(Reg::Virtual(copy), value));
                    self.copies.insert(to, copy);
                    value = self.virtual_register(copy);
                }
                self.push(self.b.s_store(self.access(to, false), self.nodes.address(address), value));
            }
        }
    }

    fn wait(&mut self, id: LocalId, value: Term<'b>) {
        self.waiting.insert(id, value);
        self.order.push(id);
    }

    /// Adds a statement, after the trees that still wait, since it may change what they read.
    fn push(&mut self, statement: Subtree<'b, symbols::S>) {
        for id in std::mem::take(&mut self.order) {
            if let Some(value) = self.waiting.remove(&id) {
                self.assign(Var::Local(id), value, false);
            }
        }
        self.statements.push(statement);
    }

    fn ready(&mut self, line: impl Into<Line>) {
        self.push(self.b.s_ready(line.into()));
    }

    fn term(&mut self, operand: tac::Operand) -> Term<'b> {
        let var = match operand {
            tac::Operand::Var(var) => var,
            tac::Operand::Const(value) => {
                return operand
                    .word()
                    .map_or_else(|| Term::Plain(self.nodes.constant(constant(value))), Term::Number);
            }
        };
        if let Some(value) = operand.local().and_then(|id| self.waiting.remove(&id)) {
            return value;
        }
        Term::Plain(match (self.frame.home(var), self.copies.get(&var)) {
            (Home::Register(register), _) | (_, Some(&register)) => self.virtual_register(register),
            (Home::Memory(address), None) => {
                self.b.e_load(self.access(var, false), self.nodes.address(address))
            }
        })
    }

    fn tree(&mut self, operand: tac::Operand) -> Tree<'b> {
        let term = self.term(operand);
        self.nodes.plain(term)
    }

    /// The address of `a[i]`.
    fn element(&mut self, a: Var, i: tac::Operand) -> Tree<'b> {
        let index = self.term(i);
        if self.frame.ty(a).scalar().is_none() {
            let start = self.address_of(a);
            return self.nodes.word(BinaryOp::Add, start, self.nodes.units(index));
        }
        let pointer = self.term(a.into());
        if self.nodes.is_whole_units(&index) {
            return self.nodes.word(BinaryOp::Add, self.nodes.pointee(pointer), self.nodes.units(index));
        }
        self.nodes.pointee(self.nodes.binary(Opcode::Word(BinaryOp::Add), pointer, index))
    }

    fn address_of(&mut self, var: Var) -> Tree<'b> {
        let address = match self.frame.home(var) {
            Home::Memory(address) => address,
            Home::Register(register) => self.frame.slot(register),
        };
        self.nodes.address(address)
    }

    fn access(&self, value: impl Into<tac::Operand>, may_fault: bool) -> Access {
        Access { width: self.frame.width(value), pos: self.nodes.pos, may_fault }
    }

    fn virtual_register(&self, register: Virtual) -> Tree<'b> {
        self.nodes.register(Reg::Virtual(register), self.frame.temporaries[register].width)
    }
}
