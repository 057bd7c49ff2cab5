//! Dominators by the algorithm of Lengauer and Tarjan, and dominance frontiers.

use super::{BlockId, Body, ENTRY};

#[derive(Debug)]
pub(crate) struct Dominators {
    immediate: Vec<Option<BlockId>>,
    walk: Vec<Visit>,
    /// Where each block is entered and left in `walk`.
    spans: Vec<(u32, u32)>,
}

/// A step of a depth-first walk over the dominator tree.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Visit {
    Enter(BlockId),
    Leave(BlockId),
}

/// The forest of the algorithm, over preorder numbers.
struct Forest {
    ancestor: Vec<Option<usize>>,
    best: Vec<usize>,
    semi: Vec<usize>,
    path: Vec<(usize, usize)>,
}

impl Forest {
    /// The node of least semidominator on the way from `node` up to its root.
    fn eval(&mut self, node: usize) -> usize {
        let mut at = node;
        while let Some(above) = self.ancestor[at].filter(|&above| self.ancestor[above].is_some()) {
            self.path.push((at, above));
            at = above;
        }
        while let Some((at, above)) = self.path.pop() {
            if self.semi[self.best[above]] < self.semi[self.best[at]] {
                self.best[at] = self.best[above];
            }
            self.ancestor[at] = self.ancestor[above];
        }
        self.best[node]
    }
}

fn immediate_dominators(body: &Body, predecessors: &[Vec<BlockId>]) -> Vec<Option<BlockId>> {
    let mut number = vec![None; body.blocks.len()];
    let (mut blocks, mut parent) = (Vec::new(), Vec::new());
    let mut stack = vec![(ENTRY, 0)];
    while let Some((block, from)) = stack.pop() {
        if number[block].is_none() {
            number[block] = Some(blocks.len());
            stack.extend(body.successors(block).map(|next| (next, blocks.len())));
            blocks.push(block);
            parent.push(from);
        }
    }

    let count = blocks.len();
    let (best, semi) = ((0..count).collect(), (0..count).collect());
    let mut forest = Forest { ancestor: vec![None; count], best, semi, path: Vec::new() };
    let mut buckets = vec![Vec::new(); count];
    let mut dominator = vec![0; count];
    for node in (1..count).rev() {
        for from in predecessors[blocks[node]].iter().filter_map(|&from| number[from]) {
            let least = forest.eval(from);
            forest.semi[node] = forest.semi[node].min(forest.semi[least]);
        }
        buckets[forest.semi[node]].push(node);
        forest.ancestor[node] = Some(parent[node]);
        for waiting in std::mem::take(&mut buckets[parent[node]]) {
            let least = forest.eval(waiting);
            dominator[waiting] = if forest.semi[least] < forest.semi[waiting] { least } else { parent[node] };
        }
    }

    let mut immediate = vec![None; body.blocks.len()];
    for node in 1..count {
        if dominator[node] != forest.semi[node] {
            dominator[node] = dominator[dominator[node]];
        }
        immediate[blocks[node]] = Some(blocks[dominator[node]]);
    }
    immediate
}

impl Dominators {
    pub fn new(body: &Body, predecessors: &[Vec<BlockId>]) -> Self {
        let immediate = immediate_dominators(body, predecessors);
        let mut children = vec![Vec::new(); immediate.len()];
        for block in body.ids().rev() {
            if let Some(parent) = immediate[block] {
                children[parent].push(Visit::Enter(block));
            }
        }
        let (mut walk, mut stack) = (Vec::new(), vec![Visit::Enter(ENTRY)]);
        let mut spans = vec![(u32::MAX, 0); immediate.len()];
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Enter(block) => {
                    spans[block].0 = walk.len() as u32;
                    stack.push(Visit::Leave(block));
                    stack.append(&mut children[block]);
                }
                Visit::Leave(block) => spans[block].1 = walk.len() as u32,
            }
            walk.push(visit);
        }
        Self { immediate, walk, spans }
    }

    /// None for the entry, and for a block that cannot be reached.
    pub fn immediate(&self, block: BlockId) -> Option<BlockId> {
        self.immediate[block]
    }

    /// Whether every path to the reachable block `lower` passes `upper`.
    pub fn dominates(&self, upper: BlockId, lower: BlockId) -> bool {
        (self.spans[upper].0..self.spans[upper].1).contains(&self.spans[lower].0)
    }

    /// Children are visited in the order of the blocks.
    pub fn walk(&self) -> &[Visit] {
        &self.walk
    }

    /// Each block's dominance frontier, by the method of Cooper, Harvey and Kennedy. Their total
    /// size can be quadratic, so it is taken from `budget`, and there is no answer if that runs out.
    pub fn frontiers(&self, predecessors: &[Vec<BlockId>], budget: &mut usize) -> Option<Vec<Vec<BlockId>>> {
        let mut frontiers = vec![Vec::new(); predecessors.len()];
        for (join, sources) in (0..).map(BlockId).zip(predecessors) {
            for &source in sources.iter().filter(|&&source| self.dominates(ENTRY, source)) {
                let mut runner = source;
                while Some(runner) != self.immediate[join] && frontiers[runner].last() != Some(&join) {
                    *budget = budget.checked_sub(1)?;
                    frontiers[runner].push(join);
                    runner = self.immediate[runner]?;
                }
            }
        }
        Some(frontiers)
    }
}
