//! Natural loops and their nesting. A loop is named by its header.

use rustc_hash::FxHashMap;

use super::{BlockId, Dominators, Graph, Visit};

#[derive(Debug)]
pub(crate) struct Loops {
    innermost: Vec<Option<BlockId>>,
    /// For a header, the loop around its own.
    outer: Vec<Option<BlockId>>,
    depth: Vec<u32>,
}

impl Loops {
    /// Finds inner loops first, and shrinks each to its header so that no block is walked twice.
    /// All blocks must be reachable.
    pub fn new(Graph { predecessors, .. }: &Graph, dominators: &Dominators) -> Self {
        let mut pending: Vec<BlockId> = Vec::new();
        let count = predecessors.len();
        let (mut innermost, mut outer) = (vec![None; count], vec![None; count]);
        let mut shrunk: Vec<BlockId> = (0..count as u32).map(BlockId).collect();
        for &visit in dominators.walk() {
            let Visit::Leave(header) = visit else {
                continue;
            };
            pending.extend(predecessors[header].iter().filter(|&&latch| dominators.dominates(header, latch)));
            if !pending.is_empty() {
                innermost[header] = Some(header);
            }
            while let Some(mut block) = pending.pop() {
                while shrunk[block] != block {
                    shrunk[block] = shrunk[shrunk[block]];
                    block = shrunk[block];
                }
                if block != header {
                    shrunk[block] = header;
                    match innermost[block] {
                        Some(_) => outer[block] = Some(header),
                        None => innermost[block] = Some(header),
                    }
                    pending.extend(&predecessors[block]);
                }
            }
        }
        let mut depth = vec![0; count];
        for &visit in dominators.walk() {
            let Visit::Enter(block) = visit else { continue };
            depth[block] = match innermost[block] {
                Some(header) if header == block => {
                    outer[block].map_or(0, |around: BlockId| depth[around]) + 1
                }
                header => header.map_or(0, |header| depth[header]),
            };
        }
        Self { innermost, outer, depth }
    }

    /// The smallest loop that holds `block`.
    pub fn innermost(&self, block: BlockId) -> Option<BlockId> {
        self.innermost[block]
    }

    /// The smallest loop that holds the loop of `header`.
    pub fn outer(&self, header: BlockId) -> Option<BlockId> {
        self.outer[header]
    }

    /// How many loops hold `block`.
    pub fn depth(&self, block: BlockId) -> u32 {
        self.depth[block]
    }
}

/// For each item of linear code, how many backward jumps span it: an estimate of its depth in loops.
pub(crate) fn loop_depths<T, L: std::hash::Hash + Eq>(
    code: &[T],
    label: impl Fn(&T) -> Option<L>,
    jump: impl Fn(&T) -> Option<L>,
) -> Vec<u32> {
    // For each label so far, its place and that of the last jump back to it.
    let mut spans = FxHashMap::default();
    for (index, item) in code.iter().enumerate() {
        spans.extend(label(item).map(|label| (label, index..index)));
        if let Some(span) = jump(item).and_then(|label| spans.get_mut(&label)) {
            span.end = index + 1;
        }
    }
    let mut changes = vec![0; code.len() + 1];
    for span in spans.into_values() {
        changes[span.start] += 1;
        changes[span.end] -= 1;
    }
    let depth = |depth: &mut u32, change: i32| {
        *depth = depth.wrapping_add_signed(change);
        Some(*depth)
    };
    changes.into_iter().scan(0, depth).collect()
}
