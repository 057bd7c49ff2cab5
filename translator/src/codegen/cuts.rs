//! Where a function's code is cut into trees, and which stored values stay in registers.

use rustc_hash::FxHashSet;

use super::frame::{Frame, Home};
use crate::machine::instr::Width;
use crate::tac::{self, BinaryOp, Callee, Op, Var};

/// Whether, after an instruction, a variable in memory may differ from the last value assigned to it.
pub(super) fn forgets_copies(op: &Op) -> bool {
    matches!(op, Op::Label(_) | Op::Store(..) | Op::StoreIndexed(..) | Op::Call(_, Callee::Function(_), _))
}

/// Which locals become subtrees.
pub(super) fn subtrees(frame: &Frame) -> Vec<bool> {
    #[derive(Clone, Copy, PartialEq)]
    enum Seen {
        Never,
        AssignedIn(usize),
        ReadThere,
        Otherwise,
    }
    let function = &frame.lowered.function;
    let (mut seen, mut block) = (vec![Seen::Never; function.locals.len()], 0);
    for tac::Instr { op, .. } in &function.code {
        op.reads(|var| {
            if let Var::Local(id) = var {
                seen[id] =
                    if seen[id] == Seen::AssignedIn(block) { Seen::ReadThere } else { Seen::Otherwise };
            }
        });
        if let Some(to @ Var::Local(id)) = op.target() {
            // A division stays in its place, so that its fault keeps its order among those of loads.
            let divides = matches!(*op, Op::Binary(_, _, BinaryOp::Div | BinaryOp::Rem, z) if frame.width(z) != Width::Float && z.word().is_none_or(|z| z == 0));
            let is_first = seen[id] == Seen::Never && matches!(frame.home(to), Home::Register(_));
            seen[id] = if is_first && !divides { Seen::AssignedIn(block) } else { Seen::Otherwise };
        }
        block += usize::from(matches!(op, Op::Label(_)) || op.jump().is_some());
    }
    seen.into_iter().map(|seen| seen == Seen::ReadThere && !frame.options.skeleton).collect()
}

/// Which instructions assign a variable that is read again while a register could still hold it.
pub(super) fn reread(frame: &Frame) -> Vec<bool> {
    let code = &frame.lowered.function.code;
    let mut reread = vec![false; code.len()];
    let mut ahead = FxHashSet::default();
    for (index, tac::Instr { op, .. }) in code.iter().enumerate().rev() {
        if forgets_copies(op) && !ahead.is_empty() {
            ahead = FxHashSet::default();
        }
        reread[index] = op.target().is_some_and(|to| ahead.remove(&to)) && !frame.options.skeleton;
        if !matches!(op, Op::AddressOf(..)) {
            op.reads(|var| ahead.extend(matches!(frame.home(var), Home::Memory(_)).then_some(var)));
        }
    }
    reread
}
