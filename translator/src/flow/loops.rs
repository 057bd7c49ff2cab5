//! Natural loops and their nesting. A loop is named by its header.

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
