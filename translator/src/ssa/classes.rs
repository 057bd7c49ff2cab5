//! Merges variables whose live ranges do not overlap.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Ssa;
use crate::flow::{Access, Exit, Graph, Occupancy, Point, live_ranges};
use crate::index::Groups;
use crate::tac::{GlobalId, Instr, Var};

/// Sets of variables that share one name, as a union-find forest over the locals and then the
/// promoted globals.
pub(super) struct Classes {
    parent: Vec<usize>,
    vars: Vec<Var>,
    /// At a root, where the class is live. Without it, the variable is never merged.
    live: Vec<Option<Occupancy<()>>>,
    globals: FxHashMap<GlobalId, usize>,
    /// Classes only grow, so two that overlapped once need not be compared again.
    overlapping: FxHashSet<(usize, usize)>,
}

impl Classes {
    /// Only the variables that the `wishes` name get live ranges.
    pub fn new(ssa: &Ssa, graph: &Graph, wishes: &[(Var, Var)]) -> Self {
        let globals = ssa.promoted.iter().copied().zip(ssa.origins.len()..).collect();
        let locals = ssa.function.local_ids().map(Var::Local);
        let vars: Vec<Var> = locals.chain(ssa.promoted.iter().copied().map(Var::Global)).collect();
        let mut classes = Self {
            parent: (0..vars.len()).collect(),
            vars,
            live: Vec::new(),
            globals,
            overlapping: FxHashSet::default(),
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
        let ranges = live_ranges(&spans, &graph.predecessors, &Groups::new(is_wished.len(), &accesses));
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

    pub fn name(&mut self, var: Var) -> Var {
        self.root(var).map_or(var, |root| self.vars[root])
    }

    pub fn merge(&mut self, ssa: &Ssa, a: Var, b: Var) {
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
            && !self.overlapping.contains(&(root, other))
            && ssa.ty(self.vars[root]) == ssa.ty(self.vars[other])
            && let Ok([Some(live), Some(more)]) = self.live.get_disjoint_mut([root, other])
        {
            match live.absorb(more) {
                true => self.parent[other] = root,
                false => _ = self.overlapping.insert((root, other)),
            }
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
