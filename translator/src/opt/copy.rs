//! Copy propagation: uses of `x` after `x = y` become uses of `y`, and the copy goes. A phi function
//! that merges one value only is such a copy too.

use crate::ssa::Ssa;
use crate::tac::{LocalId, Op, Operand, Type};

/// Removing one phi function can make another needless, a loop further out.
const ROUNDS: usize = 3;

pub(super) fn run(ssa: &mut Ssa) {
    let incoming = ssa.incoming();
    let mut sources: Vec<Option<Operand>> = vec![None; ssa.function.locals.len()];
    for round in 0..ROUNDS {
        let mut removed_phi = false;
        for (id, block) in ssa.ids().zip(&ssa.blocks) {
            for (index, &param) in block.params.iter().enumerate() {
                let arguments =
                    incoming[id].iter().map(|&edge| source(&mut sources, ssa.argument(edge, index)));
                let mut others = arguments.filter(|&argument| argument != param.into());
                if let Some(only) = others.next().filter(|&first| others.all(|other| other == first)) {
                    removed_phi |= sources[param].is_none();
                    sources[param].get_or_insert(only);
                }
            }
            for instr in &block.code {
                if let (Some(to), &Op::Copy(_, y)) = (ssa.result(&instr.op), &instr.op)
                    && ssa.is_stable(y)
                    && interchangeable(ssa.ty(to), ssa.ty(y))
                {
                    sources[to] = Some(source(&mut sources, y));
                }
            }
        }
        if round > 0 && !removed_phi {
            break;
        }
    }
    let resolved = |id: LocalId| Some(source(&mut sources, id.into())).filter(|&source| source != id.into());
    let replacements: Vec<_> = ssa.function.local_ids().map(resolved).collect();
    ssa.replace_uses(&replacements);
    ssa.sweep(|ssa, _, op| ssa.result(op).is_some_and(|value| replacements[value].is_some()));
}

/// Whether one type can stand for the other, even in a store, whose width is its operand's.
pub(super) fn interchangeable(a: Type, b: Type) -> bool {
    a == b || [a, b].iter().all(|ty| matches!(*ty, Type::INT | Type::POINTER))
}

/// The end of a chain of copies, which is shortened on the way.
fn source(sources: &mut [Option<Operand>], mut operand: Operand) -> Operand {
    while let Some(id) = operand.local()
        && let Some(next) = sources[id]
    {
        operand = next.local().and_then(|next| sources[next]).unwrap_or(next);
        sources[id] = Some(operand);
    }
    operand
}
