//! Common subexpressions, by value numbering over the dominator tree. A load is common with an earlier
//! load or store as long as no store, call or join lies between them, and a test with an earlier
//! one that led here.

use rustc_hash::FxHashMap;

use super::copy::interchangeable;
use crate::flow::{BlockId, Dominators, Exit, Visit};
use crate::ssa::Ssa;
use crate::tac::{BinaryOp, Callee, Const, Op, Operand, Relation, Test, Type, UnaryOp, Var};

/// How many entries the table keeps. To reuse an older value would hold a register for too long.
const WINDOW: usize = 4096;

/// A value number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Number {
    /// The first value or constant known to be equal.
    Stable(Operand),
    /// The unknown contents of a variable in memory.
    Contents(Stamp),
    /// The address of a block.
    Address(Var),
}

/// Tells apart the states of memory, or of a variable in it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Stamp(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Unary(UnaryOp, Number, Type),
    Binary(Number, BinaryOp, Number, Type),
    AddressOf(Var),
    Load(Number, Number, Type, Stamp),
    Variable(Var, Stamp),
    Test(Number, Relation, Number),
}

#[derive(Clone, Copy, Default)]
struct Memory {
    /// All that a pointer can reach.
    addressed: Stamp,
    /// The other globals, which only their own assignments and calls change.
    named: Stamp,
}

#[derive(Default)]
struct Numbering {
    table: FxHashMap<Key, Number>,
    /// What each entry replaced, to restore on the way back up the tree.
    undo: Vec<(Key, Option<Number>)>,
    /// For a value that is a copy, what it is a copy of.
    equals: Vec<Option<Operand>>,
    memory: Memory,
    stamps: u32,
}

pub(super) fn run(ssa: &mut Ssa) {
    let graph = ssa.graph();
    let mut numbering = Numbering { equals: vec![None; ssa.function.locals.len()], ..Numbering::default() };
    let mut path: Vec<(usize, Memory, Option<Key>)> = Vec::new();
    let mut settled = Vec::new();
    for &visit in Dominators::new(&graph).walk() {
        let Visit::Enter(id) = visit else {
            numbering.forget(path.pop().map_or(0, |(mark, ..)| mark));
            continue;
        };
        let mark = numbering.undo.len();
        match (&graph.predecessors[id], path.last()) {
            (&[from], Some(&(_, memory, test))) => {
                numbering.memory = memory;
                let holds = ssa.successors(from).next() == Some(id);
                test.into_iter()
                    .for_each(|test| numbering.note(test, Number::Stable(Const::Bool(holds).into())));
            }
            _ => numbering.clobber(),
        }
        let test = numbering.block(ssa, id);
        if let Some(Number::Stable(holds)) = test.and_then(|test| numbering.table.get(&test)) {
            settled.push((id, holds.word() == Some(1)));
        }
        path.push((mark, numbering.memory, test));
    }
    settled.into_iter().for_each(|(id, holds)| ssa.blocks[id].exit.settle(holds));
    ssa.sort();
}

impl Numbering {
    /// Rewrites a block, and gives the key of the test that ends it.
    fn block(&mut self, ssa: &mut Ssa, id: BlockId) -> Option<Key> {
        let mut code = std::mem::take(&mut ssa.blocks[id].code);
        code.iter_mut().for_each(|instr| self.instruction(ssa, &mut instr.op));
        let mut exit = std::mem::replace(&mut ssa.blocks[id].exit, Exit::Return(None));
        exit.operands_mut(|operand| self.forward(ssa, operand));
        let test = match exit {
            Exit::Branch(test, _) => Some(self.test(ssa, test)),
            _ => None,
        };
        (ssa.blocks[id].code, ssa.blocks[id].exit) = (code, exit);
        test
    }

    fn test(&mut self, ssa: &Ssa, test: Test) -> Key {
        let (y, relation, z) = test.comparison(|y| ssa.ty(y) == Type::FLOAT);
        Key::Test(self.number(ssa, y), relation, self.number(ssa, z))
    }

    fn instruction(&mut self, ssa: &Ssa, op: &mut Op) {
        op.operands_mut(|operand| self.forward(ssa, operand));
        let key = self.key(ssa, op);
        let earlier = key.and_then(|key| self.lookup(key));
        if let (Some(to), Some(Number::Stable(earlier))) = (op.target(), earlier) {
            *op = Op::Copy(to, earlier);
        } else if let (Some(key), Some(value)) = (key, ssa.result(op)) {
            self.note(key, Number::Stable(value.into()));
        }

        match *op {
            Op::Call(_, Callee::Function(_), _) | Op::Alloc(..) => self.clobber(),
            Op::StoreIndexed(a, i, y) => self.store(ssa, a.into(), i, y),
            Op::Store(p, y) => self.store(ssa, p, 0.into(), y),
            _ => {}
        }
        let Some(to) = op.target() else { return };
        let source = match *op {
            Op::Copy(_, y) if interchangeable(ssa.ty(to), ssa.ty(y)) => Some(y),
            _ => None,
        };
        match (ssa.value(to), source) {
            (Some(value), Some(y)) if ssa.is_stable(y) => self.equals[value] = Some(self.first(y)),
            (Some(_), Some(Operand::Var(y))) => self.note(self.variable(ssa, y), Number::Stable(to.into())),
            (Some(_), _) => {}
            (None, source) => {
                if ssa.is_addressed(to) {
                    self.memory.addressed = self.stamp();
                }
                let stable = source.filter(|&y| ssa.is_stable(y)).map(|y| Number::Stable(self.first(y)));
                let contents = stable.unwrap_or(Number::Contents(self.stamp()));
                self.note(self.variable(ssa, to), contents);
            }
        }
    }

    fn key(&mut self, ssa: &Ssa, op: &Op) -> Option<Key> {
        let ty = ssa.ty(op.target()?);
        let stamp = self.memory.addressed;
        let mut number = |operand| self.number(ssa, operand);
        match *op {
            Op::Unary(_, op, y) => Some(Key::Unary(op, number(y), ty)),
            Op::Binary(_, y, op, z) => Some(Key::Binary(number(y), op, number(z), ty)),
            Op::AddressOf(_, y) => Some(Key::AddressOf(y)),
            Op::LoadIndexed(_, a, i) => Some(Key::Load(number(a.into()), number(i), ty, stamp)),
            Op::Load(_, p) => Some(Key::Load(number(p), number(0.into()), ty, stamp)),
            _ => None,
        }
    }

    fn lookup(&self, key: Key) -> Option<Number> {
        let swapped = || match key {
            Key::Binary(y, op, z, ty) => self.table.get(&Key::Binary(z, op.swapped()?, y, ty)),
            _ => None,
        };
        self.table.get(&key).or_else(swapped).copied()
    }

    fn store(&mut self, ssa: &Ssa, base: Operand, offset: Operand, value: Operand) {
        let (base, offset) = (self.number(ssa, base), self.number(ssa, offset));
        self.memory.addressed = self.stamp();
        if ssa.is_stable(value) {
            self.note(Key::Load(base, offset, ssa.ty(value), self.memory.addressed), Number::Stable(value));
        }
    }

    /// Replaces a variable in memory by the value that it is known to hold.
    fn forward(&mut self, ssa: &Ssa, operand: &mut Operand) {
        if let (false, Number::Stable(value)) = (ssa.is_stable(*operand), self.number(ssa, *operand)) {
            *operand = value;
        }
    }

    fn number(&mut self, ssa: &Ssa, operand: Operand) -> Number {
        match operand {
            Operand::Var(var) if ssa.ty(var).scalar().is_none() => Number::Address(var),
            Operand::Var(var) if ssa.value(var).is_none() => {
                let key = self.variable(ssa, var);
                self.lookup(key).unwrap_or_else(|| {
                    let contents = Number::Contents(self.stamp());
                    self.note(key, contents);
                    contents
                })
            }
            _ => Number::Stable(self.first(operand)),
        }
    }

    fn first(&self, operand: Operand) -> Operand {
        operand.local().and_then(|id| self.equals[id]).unwrap_or(operand)
    }

    fn variable(&self, ssa: &Ssa, var: Var) -> Key {
        Key::Variable(var, if ssa.is_addressed(var) { self.memory.addressed } else { self.memory.named })
    }

    fn stamp(&mut self) -> Stamp {
        self.stamps += 1;
        Stamp(self.stamps)
    }

    fn clobber(&mut self) {
        self.memory = Memory { addressed: self.stamp(), named: self.stamp() };
    }

    fn note(&mut self, key: Key, number: Number) {
        self.undo.push((key, self.table.insert(key, number)));
        if let Some(oldest) = self.undo.len().checked_sub(WINDOW + 1) {
            self.table.remove(&self.undo[oldest].0);
        }
    }

    fn forget(&mut self, mark: usize) {
        for (key, old) in self.undo.drain(mark..).rev() {
            match old {
                Some(old) => self.table.insert(key, old),
                None => self.table.remove(&key),
            };
        }
    }
}
