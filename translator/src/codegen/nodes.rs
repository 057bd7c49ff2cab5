//! The nodes of expression trees, and the arithmetic between bytes and a target's addresses.

use sdd_runtime::Subtree;

use super::Target;
use super::select::Leaf;
use super::select::selector::{Builder, symbols};
use crate::machine::instr::{Address, Instr, Opcode, Operand, Reg, Width};
use crate::tac::{BinaryOp, Pos};

pub(super) type Tree<'b> = Subtree<'b, symbols::E>;

/// A value. Where an address counts words, multiples of the word size are kept as counts of words
/// for as long as possible, so that `a[i]` neither multiplies nor divides.
pub(super) enum Term<'b> {
    Plain(Tree<'b>),
    Units(Tree<'b>),
    Number(i32),
}

/// Makes the nodes for one three-address instruction.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'b> {
    pub b: &'b Builder<'static>,
    pub target: &'b Target,
    pub pos: Pos,
}

impl<'b> Nodes<'b> {
    pub fn instr(&self, opcode: Opcode) -> Instr {
        Instr::new(opcode, self.pos)
    }

    pub fn register(&self, value: Reg, width: Width) -> Tree<'b> {
        self.b.e_register(Leaf { value, load: self.instr(Opcode::Load(width)).reading(value) })
    }

    pub fn constant(&self, value: Operand) -> Tree<'b> {
        let width = if matches!(value, Operand::Float(_)) { Width::Float } else { Width::Word };
        self.b.e_constant(Leaf { value, load: self.instr(Opcode::Load(width)).reading(value) })
    }

    pub fn address(&self, address: Address) -> Tree<'b> {
        match address.base {
            Some(base) => self.offset(self.register(base, Width::Word), address.offset),
            None => self.constant(address.displacement()),
        }
    }

    pub fn offset(&self, tree: Tree<'b>, offset: i32) -> Tree<'b> {
        if offset == 0 { tree } else { self.word(BinaryOp::Add, tree, self.constant(Operand::int(offset))) }
    }

    pub fn word(&self, op: BinaryOp, left: Tree<'b>, right: Tree<'b>) -> Tree<'b> {
        match op {
            BinaryOp::Add => self.b.e_add(self.instr(Opcode::Word(op)), left, right),
            _ => self.b.e_binary(self.instr(Opcode::Word(op)), left, right),
        }
    }

    pub fn binary(&self, opcode: Opcode, y: Term<'b>, z: Term<'b>) -> Term<'b> {
        let Opcode::Word(op) = opcode else {
            return Term::Plain(self.b.e_binary(self.instr(opcode), self.plain(y), self.plain(z)));
        };
        let counts_words = self.unit() > 1;
        match (op, y, z) {
            (BinaryOp::Mul, Term::Number(c), y @ (Term::Plain(_) | Term::Units(_))) => {
                self.binary(opcode, y, Term::Number(c))
            }
            (BinaryOp::Mul, y, Term::Number(c)) if counts_words && c == self.unit() => {
                Term::Units(self.plain(y))
            }
            (BinaryOp::Mul, y, z @ Term::Number(_)) if counts_words && self.is_whole_units(&z) => {
                Term::Units(self.word(op, self.plain(y), self.units(z)))
            }
            (BinaryOp::Add | BinaryOp::Sub, y @ Term::Units(_), z) if self.is_whole_units(&z) => {
                Term::Units(self.word(op, self.units(y), self.units(z)))
            }
            (_, y, z) => Term::Plain(self.word(op, self.plain(y), self.plain(z))),
        }
    }

    fn unit(&self) -> i32 {
        self.target.unit as i32
    }

    pub fn is_whole_units(&self, term: &Term) -> bool {
        match term {
            Term::Plain(_) => self.unit() == 1,
            Term::Units(_) => true,
            Term::Number(value) => value % self.unit() == 0,
        }
    }

    pub fn plain(&self, term: Term<'b>) -> Tree<'b> {
        match term {
            Term::Plain(tree) => tree,
            Term::Units(tree) => self.word(BinaryOp::Mul, tree, self.constant(Operand::int(self.unit()))),
            Term::Number(value) => self.constant(Operand::int(value)),
        }
    }

    /// A number of bytes as a number of addresses.
    pub fn units(&self, term: Term<'b>) -> Tree<'b> {
        match term {
            Term::Plain(tree) if self.unit() > 1 => {
                self.word(BinaryOp::Div, tree, self.constant(Operand::int(self.unit())))
            }
            Term::Plain(tree) | Term::Units(tree) => tree,
            Term::Number(value) => self.constant(Operand::int(value / self.unit())),
        }
    }

    /// The pointer to an address.
    pub fn pointer(&self, address: Tree<'b>) -> Term<'b> {
        let pointer = self.offset(address, self.target.null_gap);
        if self.unit() == 1 { Term::Plain(pointer) } else { Term::Units(pointer) }
    }

    /// The address that a pointer stands for.
    pub fn pointee(&self, pointer: Term<'b>) -> Tree<'b> {
        self.offset(self.units(pointer), -self.target.null_gap)
    }
}
