//! Jump threading: a jump to a test whose outcome is already known goes straight to where that
//! leads. Jumps to jumps are gone before this starts, as the graph has been straightened.

use super::known::Known;
use crate::flow::{BlockId, Body, Exit};
use crate::tac::{Instr, Op};

/// How many instructions are searched for constants, and how many may be copied past a jump.
const WINDOW: usize = 8;

pub(super) fn run(body: &mut Body) {
    let in_memory = body.in_memory();
    // Threading through a loop's header would peel the loop, or give it a second entry.
    let mut is_header = vec![false; body.blocks.len()];
    for from in body.ids() {
        body.successors(from).filter(|&to| to <= from).for_each(|to| is_header[to] = true);
    }
    for id in body.ids().rev() {
        let block = &body.blocks[id];
        let mut known = Known::default();
        for instr in &block.code[block.code.len().saturating_sub(WINDOW)..] {
            known.step(body, &in_memory, &instr.op);
        }
        match block.exit {
            Exit::Branch(test, _) => {
                test.decide(|operand| known.get(operand))
                    .into_iter()
                    .for_each(|holds| body.blocks[id].exit.settle(holds));
            }
            Exit::Goto(ref edge) => {
                if let Some((code, to)) = shortcut(body, &in_memory, &is_header, known, edge.to) {
                    body.blocks[id].code.extend(code);
                    body.blocks[id].exit = Exit::Goto(to.into());
                }
            }
            Exit::Return(_) => {}
        }
    }
}

/// The block behind the last test that `known` decides on the way from `next`, and the code up to it.
fn shortcut(
    body: &Body,
    in_memory: &[bool],
    is_header: &[bool],
    mut known: Known,
    mut next: BlockId,
) -> Option<(Vec<Instr>, BlockId)> {
    let (mut code, mut found) = (Vec::new(), None);
    for _ in 0..WINDOW {
        let block = &body.blocks[next];
        let is_light = |instr: &Instr| matches!(instr.op, Op::Copy(..) | Op::Unary(..) | Op::Binary(..));
        if is_header[next] || code.len() + block.code.len() > WINDOW || !block.code.iter().all(is_light) {
            break;
        }
        for instr in &block.code {
            known.step(body, in_memory, &instr.op);
            code.push(instr.clone());
        }
        match &block.exit {
            Exit::Goto(edge) => next = edge.to,
            Exit::Branch(test, edges) => {
                let Some(holds) = test.decide(|operand| known.get(operand)) else {
                    break;
                };
                next = edges[usize::from(!holds)].to;
                found = Some((code.len(), next));
            }
            Exit::Return(_) => break,
        }
    }
    let (length, to) = found?;
    code.truncate(length);
    Some((code, to))
}
