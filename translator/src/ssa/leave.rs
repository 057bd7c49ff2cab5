//! Out of SSA form, after Sreedhar, Ju, Gillies and Santhanam: each phi function becomes copies through
//! a new variable, and then variables whose live ranges do not overlap are merged.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Ssa;
use crate::flow::{Access, Body, Dominators, ENTRY, Exit, Loops, Occupancy, Point, live_ranges};
use crate::index::Groups;
use crate::tac::{GlobalId, Instr, Op, Operand, Var};

impl<'a> Ssa<'a> {
    pub fn leave(mut self) -> Body<'a> {
        self.restore_unchanged_globals();
        self.split_critical_edges();
        self.lay_out();
        let mut wishes = self.replace_phis();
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

        let mut classes = Classes::new(&self, &wishes);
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
    fn replace_phis(&mut self) -> Vec<(Var, Var)> {
        let graph = self.graph();
        let loops = Loops::new(&graph, &Dominators::new(&graph));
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

/// Sets of variables that share one name, as a union-find forest over the locals and then the
/// promoted globals.
struct Classes {
    parent: Vec<usize>,
    vars: Vec<Var>,
    /// At a root, where the class is live. Without it, the variable is never merged.
    live: Vec<Option<Occupancy<()>>>,
    globals: FxHashMap<GlobalId, usize>,
    /// Classes only grow, so two that overlapped once need not be compared again.
    tried: FxHashSet<(usize, usize)>,
}

impl Classes {
    /// Only the variables that the `wishes` name get live ranges.
    fn new(ssa: &Ssa, wishes: &[(Var, Var)]) -> Self {
        let globals = ssa.promoted.iter().copied().zip(ssa.origins.len()..).collect();
        let locals = ssa.function.local_ids().map(Var::Local);
        let vars: Vec<Var> = locals.chain(ssa.promoted.iter().copied().map(Var::Global)).collect();
        let mut classes = Self {
            parent: (0..vars.len()).collect(),
            vars,
            live: Vec::new(),
            globals,
            tried: FxHashSet::default(),
        };

        let (mut accesses, mut is_wished) = (Vec::new(), vec![false; classes.vars.len()]);
        let wished = wishes.iter().flat_map(|&(a, b)| [a, b]).filter_map(|var| classes.index(var));
        wished.for_each(|index| is_wished[index] = true);
        let (mut spans, mut next) = (Vec::new(), 0);
        for (id, block) in ssa.ids().zip(&ssa.blocks) {
            let mut note = |var: Var, point| {
                if let Some(index) = classes.index(var).filter(|&index| is_wished[index]) {
                    accesses.push((index as u32, Access { block: id, point }));
                }
            };
            let start = Point::read(next);
            for Instr { op, .. } in &block.code {
                op.reads(|var| note(var, Point::read(next)));
                op.target().into_iter().for_each(|var| note(var, Point::write(next)));
                next += 1;
            }
            block.exit.reads(|var| note(var, Point::read(next)));
            if let Exit::Return(_) = block.exit {
                ssa.promoted.iter().for_each(|&global| note(Var::Global(global), Point::read(next)));
            }
            next += 1;
            spans.push(start..Point::read(next));
        }
        let ranges = live_ranges(&spans, &ssa.graph().predecessors, &Groups::new(is_wished.len(), &accesses));
        for (&var, range) in classes.vars.iter().zip(ranges) {
            classes.live.push(range.filter(|_| !ssa.is_addressed(var)).map(|segments| {
                let mut live = Occupancy::new();
                live.take(&segments, ());
                live
            }));
        }
        classes
    }

    fn index(&self, var: Var) -> Option<usize> {
        match var {
            Var::Local(id) => Some(id.0 as usize),
            Var::Global(id) => self.globals.get(&id).copied(),
        }
    }

    fn root(&mut self, var: Var) -> Option<usize> {
        let mut index = self.index(var)?;
        while self.parent[index] != index {
            self.parent[index] = self.parent[self.parent[index]];
            index = self.parent[index];
        }
        Some(index)
    }

    fn name(&mut self, var: Var) -> Var {
        self.root(var).map_or(var, |root| self.vars[root])
    }

    fn merge(&mut self, ssa: &Ssa, a: Var, b: Var) {
        let (Some(a), Some(b)) = (self.root(a), self.root(b)) else {
            return;
        };
        let claim = |index: usize| match self.vars[index] {
            Var::Local(id) if id.0 as usize >= ssa.function.params => match ssa.function.locals[id].name {
                Some(_) => Claim::Named,
                None => Claim::Temporary,
            },
            _ => Claim::Fixed,
        };
        let (root, other) = if claim(a) >= claim(b) { (a, b) } else { (b, a) };
        if claim(other) != Claim::Fixed
            && self.tried.insert((root, other))
            && ssa.ty(self.vars[root]) == ssa.ty(self.vars[other])
            && let Ok([Some(live), Some(more)]) = self.live.get_disjoint_mut([root, other])
            && live.absorb(more)
        {
            self.parent[other] = root;
        }
    }
}

/// How much a variable deserves to name its class.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    Temporary,
    Named,
    /// A parameter or a global, which cannot be renamed.
    Fixed,
}
