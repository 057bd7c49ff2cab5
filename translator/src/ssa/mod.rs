//! Static single-assignment form, and the continuation-passing form that is equivalent to it.
//!
//! A phi function is kept as a parameter of its block, with an argument on each edge into it.

mod enter;
mod leave;
mod print;

use std::ops::{Deref, DerefMut};

pub use print::{TooLarge, cps_text, ssa_text};

use crate::flow::{BlockId, Body, ENTRY};
use crate::tac::{BinaryOp, GlobalId, LocalId, Op, Operand, Type, Var};

/// A function in which every *value* is assigned once. The values are the versions of the scalars
/// that no pointer and no call can reach. All other variables stay as they are, in memory.
#[derive(Debug)]
pub(crate) struct Ssa<'a> {
    body: Body<'a>,
    /// For each local that is a value, the variable that it is a version of. A parameter is its
    /// own first version.
    origins: Vec<Option<Var>>,
    /// The globals that are kept in values from the start of the top-level code to its end.
    promoted: Vec<GlobalId>,
}

impl<'a> Deref for Ssa<'a> {
    type Target = Body<'a>;

    fn deref(&self) -> &Body<'a> {
        &self.body
    }
}

impl DerefMut for Ssa<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.body
    }
}

/// Where a value is assigned.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Definition {
    /// It is a parameter of the function, or no value.
    Outside,
    Phi(BlockId, usize),
    Instr(BlockId, usize),
}

impl Definition {
    pub fn block(self) -> BlockId {
        match self {
            Self::Outside => ENTRY,
            Self::Phi(block, _) | Self::Instr(block, _) => block,
        }
    }
}

impl Ssa<'_> {
    /// The value that an operand names, if it names one.
    pub fn value(&self, operand: impl Into<Operand>) -> Option<LocalId> {
        operand.into().local().filter(|&id| self.origins[id].is_some())
    }

    /// Whether an operand is the same wherever it is read: a value or a constant.
    pub fn is_stable(&self, operand: Operand) -> bool {
        operand.constant().is_some() || self.value(operand).is_some()
    }

    /// The value that an instruction assigns.
    pub fn result(&self, op: &Op) -> Option<LocalId> {
        self.value(op.target()?)
    }

    /// Whether a store through a pointer or an index can change a variable.
    pub fn is_addressed(&self, var: Var) -> bool {
        match var {
            Var::Global(id) => self.globals.addressed[id],
            Var::Local(id) => self.origins[id].is_none(),
        }
    }

    /// Whether an instruction does nothing but compute its target, and cannot fault.
    pub fn is_pure(&self, op: &Op) -> bool {
        match *op {
            Op::Binary(_, _, BinaryOp::Div | BinaryOp::Rem, z) => {
                self.ty(z) == Type::FLOAT || z.word().is_some_and(|z| z != 0)
            }
            Op::LoadIndexed(to, a, i) => self.is_inside(a, i, self.ty(to)),
            Op::Copy(..) | Op::Unary(..) | Op::Binary(..) | Op::AddressOf(..) => true,
            _ => false,
        }
    }

    /// Whether `a[i]`, of type `ty`, is known to lie inside the block `a`.
    pub fn is_inside(&self, a: Var, i: Operand, ty: Type) -> bool {
        let end = i.word().and_then(|i| u32::try_from(i).ok()?.checked_add(ty.width()));
        self.ty(a).scalar().is_none() && end.is_some_and(|end| end <= self.ty(a).width())
    }

    pub fn definitions(&self) -> Vec<Definition> {
        let mut definitions = vec![Definition::Outside; self.origins.len()];
        for (id, block) in self.ids().zip(&self.blocks) {
            for (index, &param) in block.params.iter().enumerate() {
                definitions[param] = Definition::Phi(id, index);
            }
            for (index, instr) in block.code.iter().enumerate() {
                if let Some(value) = self.result(&instr.op) {
                    definitions[value] = Definition::Instr(id, index);
                }
            }
        }
        definitions
    }

    /// For each block, the edges that lead to it: their starts, and which of their edges they are.
    pub fn incoming(&self) -> Vec<Vec<(BlockId, usize)>> {
        let mut incoming = vec![Vec::new(); self.blocks.len()];
        for from in self.ids() {
            self.successors(from).enumerate().for_each(|(side, to)| incoming[to].push((from, side)));
        }
        incoming
    }

    /// The argument for a block's parameter on one of its [incoming](Ssa::incoming) edges.
    pub fn argument(&self, (from, side): (BlockId, usize), param: usize) -> Operand {
        self.blocks[from].exit.edges()[side].arguments[param]
    }

    /// Replaces the uses of values. The `a` of `a[i]` stays if its replacement is a constant.
    pub fn replace_uses(&mut self, replacements: &[Option<Operand>]) {
        let replaced = |operand: Operand| operand.local().and_then(|id| replacements[id]).unwrap_or(operand);
        let replace = |operand: &mut Operand| *operand = replaced(*operand);
        for block in &mut self.body.blocks {
            for instr in &mut block.code {
                // A top-level variable is to get its constant where the program assigns it, and
                // not once more at the end.
                if let Op::Copy(to @ Var::Global(_), y) = instr.op
                    && y.local().is_some_and(|id| self.origins[id] == Some(to))
                    && replaced(y).constant().is_some()
                {
                    continue;
                }
                instr.op.operands_mut(replace);
                if let Op::LoadIndexed(_, a, _) | Op::StoreIndexed(a, ..) = &mut instr.op
                    && let Operand::Var(var) = replaced((*a).into())
                {
                    *a = var;
                }
            }
            block.exit.operands_mut(replace);
            block.exit.arguments_mut().for_each(replace);
        }
    }

    /// Deletes the phi functions whose targets are not to be kept.
    pub fn retain_phis(&mut self, keep: impl Fn(LocalId) -> bool) {
        let params: Vec<_> = self.blocks.iter().map(|block| block.params.clone()).collect();
        for block in &mut self.blocks {
            block.params.retain(|&param| keep(param));
            for edge in block.exit.edges_mut() {
                let mut params = params[edge.to].iter();
                edge.arguments.retain(|_| params.next().is_some_and(|&param| keep(param)));
            }
        }
    }

    /// Deletes the phi functions, and the `removable` instructions, whose values nothing else needs.
    pub fn sweep(&mut self, removable: impl Fn(&Self, BlockId, &Op) -> bool) {
        let (definitions, incoming) = (self.definitions(), self.incoming());
        let mut needed = vec![false; definitions.len()];
        let mut pending: Vec<Operand> = Vec::new();
        for (id, block) in self.ids().zip(&self.blocks) {
            block.exit.reads(|var| pending.push(var.into()));
            for instr in &block.code {
                match self.result(&instr.op) {
                    Some(_) if removable(self, id, &instr.op) => {}
                    Some(value) => pending.push(value.into()),
                    None => instr.op.reads(|var| pending.push(var.into())),
                }
            }
        }
        while let Some(operand) = pending.pop() {
            let Some(value) = self.value(operand).filter(|&value| !needed[value]) else {
                continue;
            };
            needed[value] = true;
            match definitions[value] {
                Definition::Outside => {}
                Definition::Phi(block, index) => {
                    pending.extend(incoming[block].iter().map(|&edge| self.argument(edge, index)))
                }
                Definition::Instr(block, index) => {
                    self.blocks[block].code[index].op.reads(|var| pending.push(var.into()))
                }
            }
        }
        self.retain_phis(|param| needed[param]);
        for id in self.ids() {
            let mut code = std::mem::take(&mut self.blocks[id].code);
            code.retain(|instr| self.result(&instr.op).is_none_or(|value| needed[value]));
            self.blocks[id].code = code;
        }
    }
}
