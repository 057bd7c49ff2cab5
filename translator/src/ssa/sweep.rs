//! Deletes the values that nothing needs, by marking and sweeping.

use super::Ssa;
use crate::flow::BlockId;
use crate::index::Groups;
use crate::tac::{Instr, LocalId, Op, Var};

impl Ssa<'_> {
    /// Deletes the phi functions, and the `removable` instructions, whose values nothing else needs.
    pub fn sweep(&mut self, removable: impl Fn(&Self, BlockId, &Op) -> bool) {
        let phis = self.phis();
        let (needed, doubtful) = self.mark(&phis, removable);
        if doubtful.into_iter().all(|value| needed[value]) {
            return;
        }
        let is_dead = |var| matches!(var, Var::Local(id) if self.origins[id].is_some() && !needed[id]);
        for block in &mut self.body.blocks {
            block.params.retain(|&param| needed[param]);
            block.code.retain(|instr| !instr.op.target().is_some_and(is_dead));
            for edge in block.exit.edges_mut() {
                let mut params = phis[edge.to].iter();
                edge.arguments.retain(|_| params.next().is_some_and(|&param| needed[param]));
            }
        }
    }

    /// Which values are needed, and a list of those that might not be.
    fn mark(
        &self,
        phis: &Groups<LocalId>,
        removable: impl Fn(&Self, BlockId, &Op) -> bool,
    ) -> (Vec<bool>, Vec<LocalId>) {
        let (mut pending, mut doubtful, mut inputs) = (Vec::new(), Vec::new(), Vec::new());
        for (id, block) in self.ids().zip(&self.blocks) {
            doubtful.extend(&block.params);
            for Instr { op, .. } in &block.code {
                match self.result(op) {
                    Some(value) if removable(self, id, op) => {
                        doubtful.push(value);
                        op.reads(|var| inputs.extend(self.value(var).map(|input| (value.0, input))));
                    }
                    _ => op.vars(|var| pending.extend(self.value(var))),
                }
            }
            block.exit.reads(|var| pending.extend(self.value(var)));
            for edge in block.exit.edges() {
                let passed = phis[edge.to].iter().zip(&edge.arguments);
                inputs.extend(passed.filter_map(|(param, &y)| Some((param.0, self.value(y)?))));
            }
        }
        let inputs = Groups::new(self.origins.len(), &inputs);
        let mut needed = vec![false; inputs.len()];
        while let Some(value) = pending.pop() {
            if !std::mem::replace(&mut needed[value], true) {
                pending.extend(&inputs[value]);
            }
        }
        (needed, doubtful)
    }
}
