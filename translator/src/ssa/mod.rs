//! Static single-assignment form, and the continuation-passing form that is equivalent to it.
//!
//! A phi function is kept as a parameter of its block, with an argument on each edge into it.

mod classes;
mod enter;
mod leave;
mod print;
mod sweep;

use std::ops::{Deref, DerefMut};

pub use print::{TooLarge, cps_text, ssa_text};
use rustc_hash::FxHashSet;

use crate::flow::{BlockId, Body, ENTRY};
use crate::index::Groups;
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

    /// The block that assigns each value. That of a parameter of the function is the entry.
    pub fn homes(&self) -> Vec<BlockId> {
        let mut homes = vec![ENTRY; self.origins.len()];
        for (id, block) in self.ids().zip(&self.blocks) {
            let results = block.code.iter().filter_map(|instr| self.result(&instr.op));
            block.params.iter().copied().chain(results).for_each(|value| homes[value] = id);
        }
        homes
    }

    /// For each block, the edges that lead to it: their starts, and which of their edges they are.
    pub fn incoming(&self) -> Groups<(BlockId, usize)> {
        let mut edges = Vec::with_capacity(2 * self.blocks.len());
        for from in self.ids() {
            edges.extend(self.successors(from).enumerate().map(|(side, to)| (to.0, (from, side))));
        }
        Groups::new(self.blocks.len(), &edges)
    }

    /// A copy of each block's parameters.
    fn phis(&self) -> Groups<LocalId> {
        let blocks = self.ids().zip(&self.blocks);
        let params = blocks.flat_map(|(id, block)| block.params.iter().map(move |&param| (id.0, param)));
        Groups::new(self.blocks.len(), &params.collect::<Vec<_>>())
    }

    /// The argument for a block's parameter on one of its [incoming](Ssa::incoming) edges.
    pub fn argument(&self, (from, side): (BlockId, usize), param: usize) -> Operand {
        self.blocks[from].exit.edges()[side].arguments[param]
    }

    /// Replaces the uses of values. The `a` of `a[i]` stays if its replacement is a constant.
    pub fn replace_uses(&mut self, replacements: &[Option<Operand>]) {
        let replaced = |operand: Operand| operand.local().and_then(|id| replacements[id]).unwrap_or(operand);
        let replace = |operand: &mut Operand| *operand = replaced(*operand);
        // A top-level variable is to get its constant where the program assigns it, and not once more at
        // the end. If several paths bring that constant, the end is the one place for it.
        let params = self.blocks.iter().flat_map(|block| &block.params).copied();
        let merged: FxHashSet<_> =
            params.filter(|&id| matches!(self.origins[id], Some(Var::Global(_)))).collect();
        for block in &mut self.body.blocks {
            for instr in &mut block.code {
                if let Op::Copy(to @ Var::Global(_), y) = instr.op
                    && y.local().is_some_and(|id| self.origins[id] == Some(to) && !merged.contains(&id))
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
}
