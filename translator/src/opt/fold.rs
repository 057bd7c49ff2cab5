//! Constant folding and propagation: Wegman and Zadeck's sparse conditional algorithm, which
//! follows only the branches that can be taken.

use super::known::evaluate;
use crate::flow::{BlockId, ENTRY, Exit};
use crate::index::Groups;
use crate::ssa::Ssa;
use crate::tac::{Const, LocalId, Op, Operand, Var};

#[derive(Clone, Copy, PartialEq)]
enum Fact {
    /// No assignment has been reached yet.
    Unset,
    Constant(Const),
    Varies,
}

/// A place where a value is read.
#[derive(Clone, Copy)]
enum Use {
    Instr(BlockId, usize),
    Exit(BlockId),
    /// On one of a block's edges, for one parameter.
    Argument(BlockId, usize, usize),
}

struct Solver<'a> {
    ssa: &'a Ssa<'a>,
    facts: Vec<Fact>,
    uses: Groups<Use>,
    reached: Vec<bool>,
    taken: Vec<[bool; 2]>,
    pending: Vec<Use>,
}

pub(super) fn run(ssa: &mut Ssa) {
    let constants = Solver::new(ssa).solve();
    ssa.replace_uses(&constants);
    for id in ssa.ids() {
        let mut code = std::mem::take(&mut ssa.blocks[id].code);
        code.retain_mut(|instr| {
            if let Some(to) = instr.op.target()
                && let Some(value) = evaluate(&instr.op, ssa.ty(to), Operand::constant)
            {
                instr.op = Op::Copy(to, value.into());
            }
            !matches!(instr.op, Op::Check(i, n) if i.word().zip(n.word()).is_some_and(|(i, n)| (0..n).contains(&i)))
        });
        let block = &mut ssa.blocks[id];
        block.code = code;
        if let Exit::Branch(test, _) = block.exit
            && let Some(holds) = test.decide(Operand::constant)
        {
            block.exit.settle(holds);
        }
    }
    ssa.sort();
    // The temporaries that were folded away go, but the user's assignments are left to `dead`.
    ssa.sweep(|ssa, _, op| match *op {
        Op::Copy(Var::Local(to), Operand::Const(_)) => ssa.function.locals[to].name.is_none(),
        _ => false,
    });
}

impl<'a> Solver<'a> {
    fn new(ssa: &'a Ssa<'a>) -> Self {
        let mut facts = vec![Fact::Unset; ssa.function.locals.len()];
        facts[..ssa.function.params].fill(Fact::Varies);
        let mut uses = Vec::new();
        let mut note =
            |operand: Operand, place| uses.extend(ssa.value(operand).map(|value| (value.0, place)));
        for (id, block) in ssa.ids().zip(&ssa.blocks) {
            for (index, instr) in block.code.iter().enumerate() {
                if matches!(instr.op, Op::Copy(..) | Op::Unary(..) | Op::Binary(..)) {
                    instr.op.reads(|var| note(var.into(), Use::Instr(id, index)));
                }
            }
            block.exit.reads(|var| note(var.into(), Use::Exit(id)));
            for (side, edge) in block.exit.edges().iter().enumerate() {
                edge.arguments
                    .iter()
                    .enumerate()
                    .for_each(|(param, &y)| note(y, Use::Argument(id, side, param)));
            }
        }
        let (reached, taken) = (vec![false; ssa.blocks.len()], vec![[false; 2]; ssa.blocks.len()]);
        Self { ssa, uses: Groups::new(facts.len(), &uses), facts, reached, taken, pending: Vec::new() }
    }

    fn solve(mut self) -> Vec<Option<Operand>> {
        self.reach(ENTRY);
        while let Some(place) = self.pending.pop() {
            match place {
                Use::Instr(block, index) if self.reached[block] => {
                    self.instruction(&self.ssa.blocks[block].code[index].op)
                }
                Use::Exit(block) if self.reached[block] => self.exit(block),
                Use::Argument(block, side, param) if self.taken[block][side] => {
                    let edge = &self.ssa.blocks[block].exit.edges()[side];
                    self.lower(self.ssa.blocks[edge.to].params[param], self.fact(edge.arguments[param]));
                }
                _ => {}
            }
        }
        self.ssa.function.local_ids().map(|id| self.constant(id.into()).map(Operand::Const)).collect()
    }

    fn reach(&mut self, block: BlockId) {
        if !std::mem::replace(&mut self.reached[block], true) {
            self.pending.push(Use::Exit(block));
            self.pending
                .extend((0..self.ssa.blocks[block].code.len()).rev().map(|index| Use::Instr(block, index)));
        }
    }

    fn instruction(&mut self, op: &Op) {
        let Some(value) = self.ssa.result(op) else {
            return;
        };
        let mut waits = false;
        if matches!(op, Op::Copy(..) | Op::Unary(..) | Op::Binary(..)) {
            op.reads(|var| waits |= self.fact(var.into()) == Fact::Unset);
        }
        if !waits {
            let result = evaluate(op, self.ssa.ty(value), |operand| self.constant(operand));
            self.lower(value, result.map_or(Fact::Varies, Fact::Constant));
        }
    }

    fn exit(&mut self, block: BlockId) {
        let exit = &self.ssa.blocks[block].exit;
        let (mut waits, mut decided) = (false, None);
        if let Exit::Branch(test, _) = exit {
            exit.reads(|var| waits |= self.fact(var.into()) == Fact::Unset);
            decided = test.decide(|operand| self.constant(operand));
        }
        for (side, edge) in exit.edges().iter().enumerate() {
            let possible = !waits && decided.is_none_or(|holds| holds == (side == 0));
            if possible && !std::mem::replace(&mut self.taken[block][side], true) {
                self.reach(edge.to);
                self.pending.extend((0..edge.arguments.len()).map(|param| Use::Argument(block, side, param)));
            }
        }
    }

    fn lower(&mut self, value: LocalId, fact: Fact) {
        let met = match (self.facts[value], fact) {
            (old, Fact::Unset) => old,
            (old, new) if old == Fact::Unset || old == new => new,
            _ => Fact::Varies,
        };
        if std::mem::replace(&mut self.facts[value], met) != met {
            self.pending.extend(&self.uses[value]);
        }
    }

    fn fact(&self, operand: Operand) -> Fact {
        match operand {
            Operand::Const(value) => Fact::Constant(value),
            _ => self.ssa.value(operand).map_or(Fact::Varies, |value| self.facts[value]),
        }
    }

    fn constant(&self, operand: Operand) -> Option<Const> {
        match self.fact(operand) {
            Fact::Constant(value) => Some(value),
            _ => None,
        }
    }
}
