//! Changes to the shape of a graph that change nothing it computes.

use super::{Block, BlockId, Body, Dominators, ENTRY, Exit, Graph, Loops};
use crate::tac::{Function, Label, LocalId, Op, Var};

impl Body<'_> {
    /// Keeps the blocks in `order`, which must hold all that they jump to, and gives their new graph.
    fn reorder(&mut self, graph: Graph, order: &[BlockId]) -> Graph {
        if order.iter().copied().eq(self.ids()) {
            return graph;
        }
        let mut places = vec![ENTRY; self.blocks.len()];
        (0..).zip(order).for_each(|(place, &block)| places[block] = BlockId(place));
        // In place, and from the front, since most blocks move only a little.
        let (mut holders, mut slots): (Vec<_>, Vec<_>) = (self.ids().collect(), self.ids().collect());
        let mut edges = Vec::with_capacity(graph.successors.total());
        for (place, &block) in self.ids().zip(order) {
            let (slot, displaced) = (slots[block], holders[place]);
            if slot != place {
                self.blocks.swap(place.0 as usize, slot.0 as usize);
                (holders[slot], slots[displaced]) = (displaced, slot);
            }
            for edge in self.blocks[place].exit.edges_mut() {
                edge.to = places[edge.to];
                edges.push((place.0, edge.to));
            }
        }
        self.blocks.truncate(order.len());
        Graph::from_edges(order.len(), edges)
    }

    /// Drops unreachable blocks, puts each block after its dominators, and gives the graph.
    pub fn sort(&mut self) -> Graph {
        let graph = self.graph();
        let order = graph.reverse_postorder(|block| block);
        self.reorder(graph, &order)
    }

    /// Sorts the blocks so that each loop stays in one piece, and gives the graph.
    pub fn lay_out(&mut self) -> Graph {
        let graph = self.sort();
        let loops = Loops::new(&graph, &Dominators::new(&graph));
        let order = graph.reverse_postorder(|block| (std::cmp::Reverse(loops.depth(block)), block));
        self.reorder(graph, &order)
    }

    /// Puts a block on every edge from a branch to a join, so that each edge has a place for code.
    pub fn split_critical_edges(&mut self) {
        let predecessors = self.graph().predecessors;
        for from in self.ids() {
            for side in 0..2 {
                let middle = BlockId(self.blocks.len() as u32);
                let Block { exit: Exit::Branch(_, edges), pos, .. } = &mut self.blocks[from] else {
                    break;
                };
                if predecessors[edges[side].to].len() > 1 || !edges[side].arguments.is_empty() {
                    let edge = std::mem::replace(&mut edges[side], middle.into());
                    let block = Block::new(Vec::new(), Exit::Goto(edge), *pos);
                    self.add_block(block);
                }
            }
        }
    }

    /// Outside SSA form: sends jumps past empty blocks, and joins blocks that always run together.
    pub fn straighten(&mut self) {
        self.sort();
        // Backwards, so that a block's forward jumps already have their final targets.
        let mut destination: Vec<BlockId> = self.ids().collect();
        for id in self.ids().rev() {
            let block = &mut self.blocks[id];
            block.exit.edges_mut().iter_mut().for_each(|edge| edge.to = destination[edge.to]);
            if matches!(&block.exit, Exit::Branch(_, [yes, no]) if yes == no) {
                block.exit.settle(true);
            }
            if let (Exit::Goto(edge), []) = (&block.exit, &block.code[..]) {
                destination[id] = edge.to;
            }
        }
        for edge in self.blocks.iter_mut().flat_map(|block| block.exit.edges_mut()) {
            edge.to = destination[edge.to];
        }
        let predecessors = self.sort().predecessors;
        for id in self.ids() {
            while let Exit::Goto(edge) = &self.blocks[id].exit
                && predecessors[edge.to].len() == 1
            {
                let (next, pos) = (edge.to, self.blocks[id].pos);
                let next = std::mem::replace(
                    &mut self.blocks[next],
                    Block::new(Vec::new(), Exit::Return(None), pos),
                );
                let block = &mut self.blocks[id];
                block.code.extend(next.code);
                (block.exit, block.pos) = (next.exit, next.pos);
            }
        }
        self.lay_out();
    }
}

/// Drops unused labels and locals, and numbers the rest in order. All labels are below `labels`.
pub(super) fn renumber(function: &mut Function, labels: u32) {
    let mut numbers = vec![None; labels as usize];
    for label in function.code.iter().filter_map(|instr| instr.op.jump()) {
        numbers[label.0 as usize] = Some(0);
    }
    (1..).zip(numbers.iter_mut().flatten()).for_each(|(next, number)| *number = next);
    function.code.retain_mut(|instr| match &mut instr.op {
        Op::Label(label) | Op::Goto(label) | Op::If(_, label) | Op::IfFalse(_, label) => {
            numbers[label.0 as usize].map(|number| *label = Label(number)).is_some()
        }
        _ => true,
    });

    let old = function.locals.split_off(function.params);
    let mut places = vec![None; old.len()];
    let Function { code, locals, params, .. } = function;
    for instr in code {
        instr.op.vars_mut(|var| {
            if let Var::Local(id) = var
                && let Some(index) = (id.0 as usize).checked_sub(*params)
            {
                *id = *places[index].get_or_insert_with(|| {
                    locals.push(old[index].clone());
                    LocalId(locals.len() as u32 - 1)
                });
            }
        });
    }
}
