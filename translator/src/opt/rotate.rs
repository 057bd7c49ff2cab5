//! Loop rotation: a jump back to a loop's test becomes a copy of that test, which saves a jump in
//! each round. The test at the top is then run only once.

use crate::flow::{BlockId, Body, Dominators, Exit, Loops};
use crate::tac::Op;

/// The most instructions that a test may have to be copied.
const MAX_TEST: usize = 6;

pub(super) fn run(body: &mut Body) {
    let graph = body.graph();
    let dominators = Dominators::new(&graph);
    let loops = Loops::new(&graph, &dominators);
    let count = body.blocks.len() as u32;
    for header in body.ids().filter(|&id| loops.innermost(id) == Some(id)) {
        let test = &body.blocks[header];
        let leaves = body.successors(header).any(|to| to.0 < count && loops.depth(to) < loops.depth(header));
        let is_light =
            test.code.len() <= MAX_TEST && !test.code.iter().any(|instr| matches!(instr.op, Op::Call(..)));
        // A loop that ends with a test of its own gains nothing.
        let ends_in_jump = |&from: &BlockId| {
            dominators.dominates(header, from) && matches!(body.blocks[from].exit, Exit::Goto(_))
        };
        if !leaves || !is_light || !graph.predecessors[header].iter().any(ends_in_jump) {
            continue;
        }
        let test = test.clone();
        let copy = body.add_block(test.clone());
        for &latch in graph.predecessors[header].iter().filter(|&&from| dominators.dominates(header, from)) {
            let block = &mut body.blocks[latch];
            if matches!(&block.exit, Exit::Goto(edge) if edge.to == header) {
                block.code.extend_from_slice(&test.code);
                (block.exit, block.pos) = (test.exit.clone(), test.pos);
            } else {
                block
                    .exit
                    .edges_mut()
                    .iter_mut()
                    .filter(|edge| edge.to == header)
                    .for_each(|edge| edge.to = copy);
            }
        }
    }
}
