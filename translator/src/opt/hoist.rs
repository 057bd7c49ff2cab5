//! Hoisting: a computation whose operands do not change in a loop moves in front of it. Only what
//! cannot fault moves, since the loop might not have run it.

use crate::flow::{Dominators, Exit, Loops, Visit};
use crate::ssa::Ssa;
use crate::tac::{Callee, Op, Var};

/// How many loops one instruction may leave, which keeps deep nests linear.
const MAX_LEVELS: usize = 8;

/// The variables in memory that a loop may change. Globals share bits, which errs on the safe side.
#[derive(Clone, Copy, Default)]
struct Writes(u64);

impl Writes {
    const ADDRESSED: Self = Self(1);

    fn of(ssa: &Ssa, var: Var) -> Self {
        match var {
            _ if ssa.is_addressed(var) => Self::ADDRESSED,
            Var::Global(id) => Self(2 << (id.0 % 63)),
            Var::Local(_) => Self(0),
        }
    }

    fn by(ssa: &Ssa, op: &Op) -> Self {
        match op {
            Op::Call(_, Callee::Function(_), _) => Self(u64::MAX),
            Op::Store(..) | Op::StoreIndexed(..) => Self::ADDRESSED,
            _ => op.target().map_or(Self(0), |to| Self::of(ssa, to)),
        }
    }
}

pub(super) fn run(ssa: &mut Ssa) {
    // The edge into a loop gets a block of its own: the preheader.
    ssa.split_critical_edges();
    let graph = ssa.sort();
    let dominators = Dominators::new(&graph);
    let loops = Loops::new(&graph, &dominators);
    let writes = writes(ssa, &dominators, &loops);
    let mut homes = ssa.homes();

    for id in ssa.ids().filter(|&id| loops.depth(id) > 0) {
        for instr in std::mem::take(&mut ssa.blocks[id].code) {
            let mut home = id;
            if let Some(value) = ssa.result(&instr.op).filter(|_| is_worth_moving(ssa, &instr.op)) {
                let around = std::iter::successors(loops.innermost(id), |&header| loops.outer(header));
                for header in around.take(MAX_LEVELS) {
                    let Some(before) = dominators.immediate(header) else {
                        break;
                    };
                    let is_preheader =
                        matches!(&ssa.blocks[before].exit, Exit::Goto(edge) if edge.to == header);
                    let mut invariant = loops.depth(before) < loops.depth(header);
                    instr.op.reads(|var| {
                        invariant &= match ssa.value(var) {
                            Some(operand) => dominators.dominates(homes[operand], before),
                            None if matches!(instr.op, Op::AddressOf(..)) => true,
                            None => is_preheader && writes[header].0 & Writes::of(ssa, var).0 == 0,
                        }
                    });
                    if !invariant {
                        break;
                    }
                    home = before;
                }
                homes[value] = home;
            }
            ssa.blocks[home].code.push(instr);
        }
    }
}

/// Moving a plain copy would only hold a register for longer.
fn is_worth_moving(ssa: &Ssa, op: &Op) -> bool {
    ssa.is_pure(op) && !matches!(*op, Op::Copy(_, y) if ssa.is_stable(y))
}

/// What each loop may change, by its header.
fn writes(ssa: &Ssa, dominators: &Dominators, loops: &Loops) -> Vec<Writes> {
    let mut writes = vec![Writes::default(); ssa.blocks.len()];
    // A header is left after all the blocks of its loop.
    for &visit in dominators.walk() {
        let Visit::Leave(id) = visit else { continue };
        ssa.blocks[id].code.iter().for_each(|instr| writes[id].0 |= Writes::by(ssa, &instr.op).0);
        let around =
            loops.innermost(id).and_then(|header| if header == id { loops.outer(id) } else { Some(header) });
        if let Some(header) = around {
            writes[header].0 |= writes[id].0;
        }
    }
    writes
}
