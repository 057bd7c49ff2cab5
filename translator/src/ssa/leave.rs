//! Out of SSA form, after Sreedhar, Ju, Gillies and Santhanam: each phi function becomes copies through
//! a new variable, and then variables whose live ranges do not overlap are merged.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::Ssa;
use super::classes::Classes;
use crate::flow::{Body, Dominators, ENTRY, Exit, Graph, Loops};
use crate::tac::{Instr, Op, Operand, Var};

impl<'a> Ssa<'a> {
    pub fn leave(mut self) -> Body<'a> {
        self.restore_unchanged_globals();
        self.split_critical_edges();
        let graph = self.lay_out();
        let mut wishes = self.replace_phis(&graph);
        for Instr { op, .. } in self.instrs() {
            if let Op::Copy(to, Operand::Var(from)) = *op
                && (matches!(to, Var::Global(_)) || matches!(from, Var::Global(_)))
            {
                wishes.push((to, from));
            }
        }
        // Last, the versions of one variable go back together, so that the code keeps its names.
        let mut counts = vec![0u32; self.origins.len()];
        self.origins
            .iter()
            .filter_map(|&origin| Operand::from(origin?).local())
            .for_each(|id| counts[id] += 1);
        // Most temporaries are assigned once, and so have no more than their unused initial version.
        let is_lone = |origin| matches!(origin, Var::Local(id) if counts[id] <= 2 && self.function.locals[id].name.is_none());
        let versions = self.function.local_ids().zip(&self.origins);
        wishes.extend(
            versions.filter_map(|(id, origin)| {
                Some((origin.filter(|&origin| !is_lone(origin))?, Var::Local(id)))
            }),
        );

        let mut classes = Classes::new(&self, &graph, &wishes);
        wishes.into_iter().for_each(|(a, b)| classes.merge(&self, a, b));
        let mut body = self.body;
        body.rename(|var| *var = classes.name(*var));
        for block in &mut body.blocks {
            block.code.retain(|instr| !matches!(instr.op, Op::Copy(to, from) if from == to.into()));
        }
        body.straighten();
        body
    }

    /// A promoted global that is never stored can stand for the value that was loaded from it.
    fn restore_unchanged_globals(&mut self) {
        let mut unchanged: FxHashSet<Var> = self.promoted.iter().copied().map(Var::Global).collect();
        self.instrs().filter_map(|instr| instr.op.target()).for_each(|to| _ = unchanged.remove(&to));
        let mut globals = vec![None; self.origins.len()];
        for instr in &self.blocks[ENTRY].code {
            match instr.op {
                Op::Copy(Var::Local(to), Operand::Var(from)) if unchanged.contains(&from) => {
                    globals[to] = Some(from.into());
                }
                _ => {}
            }
        }
        self.replace_uses(&globals);
        self.blocks[ENTRY]
            .code
            .retain(|instr| !matches!(instr.op, Op::Copy(Var::Local(to), _) if globals[to].is_some()));
    }

    /// Gives the two sides of each new copy, those in the deepest loops first.
    fn replace_phis(&mut self, graph: &Graph) -> Vec<(Var, Var)> {
        let loops = Loops::new(graph, &Dominators::new(graph));
        let mut wishes = Vec::new();
        let mut carriers = vec![Vec::new(); self.blocks.len()];
        for id in self.ids() {
            let mut copies = Vec::new();
            for param in std::mem::take(&mut self.blocks[id].params) {
                let carrier = Var::Local(self.twin(Var::Local(param)));
                self.origins.push(self.origins[param]);
                carriers[id].push(carrier);
                copies.push(Instr {
                    op: Op::Copy(Var::Local(param), carrier.into()),
                    pos: self.blocks[id].pos,
                });
                wishes.push((u32::MAX, Var::Local(param), carrier));
            }
            self.blocks[id].code.splice(..0, copies);
        }
        for (id, block) in self.ids().zip(&mut self.blocks) {
            let Exit::Goto(edge) = &mut block.exit else {
                continue;
            };
            for (argument, &carrier) in edge.arguments.drain(..).zip(&carriers[edge.to]) {
                block.code.push(Instr { op: Op::Copy(carrier, argument), pos: block.pos });
                if let Operand::Var(argument) = argument {
                    wishes.push((loops.depth(id), carrier, argument));
                }
            }
        }
        wishes.sort_by_key(|wish| Reverse(wish.0));
        wishes.into_iter().map(|(_, a, b)| (a, b)).collect()
    }
}
