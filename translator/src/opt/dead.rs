//! Elimination of dead code: what no output, store, fault or result depends on. Unreachable blocks
//! are gone already, as SSA form has none.

use crate::ssa::Ssa;
use crate::tac::{Instr, Op, Var};

pub(super) fn run(ssa: &mut Ssa) {
    ssa.sweep(|ssa, _, op| ssa.is_pure(op));
    drop_dead_stores(ssa);
    ssa.sweep(|ssa, _, op| ssa.is_pure(op));
}

/// The variable in memory that an instruction writes, if it does nothing else and cannot fault.
fn stored(ssa: &Ssa, op: &Op) -> Option<Var> {
    match *op {
        Op::StoreIndexed(a, i, y) => ssa.is_inside(a, i, ssa.ty(y)).then_some(a),
        Op::Clear(x) => Some(x),
        _ => op.target().filter(|&to| ssa.value(to).is_none() && ssa.is_pure(op)),
    }
}

/// Deletes stores and results of calls that nothing reads, and stores that the same block overwrites unread.
fn drop_dead_stores(ssa: &mut Ssa) {
    let mut read = vec![false; ssa.function.locals.len()];
    let mut note = |var| {
        if let Var::Local(id) = var {
            read[id] = true;
        }
    };
    for block in &ssa.blocks {
        block.exit.reads(&mut note);
        let arguments = block.exit.edges().iter().flat_map(|edge| &edge.arguments);
        arguments.filter_map(|argument| argument.local()).for_each(|id| note(Var::Local(id)));
        for Instr { op, .. } in &block.code {
            match *op {
                Op::StoreIndexed(_, _, y) if stored(ssa, op).is_some() => {
                    y.var().into_iter().for_each(&mut note)
                }
                _ => op.reads(&mut note),
            }
        }
    }
    for id in ssa.ids() {
        let mut code = std::mem::take(&mut ssa.blocks[id].code);
        let mut overwritten = rustc_hash::FxHashSet::default();
        code.reverse();
        code.retain_mut(|Instr { op, .. }| {
            if let Op::Call(result, ..) = op {
                result.take_if(|result| matches!(*result, Var::Local(id) if !read[id]));
            }
            match stored(ssa, op) {
                Some(Var::Local(id)) if !read[id] => return false,
                Some(var) if op.target().is_some() && !overwritten.insert(var) => return false,
                // A load or a call may read anything.
                None if !ssa.is_pure(op) && !overwritten.is_empty() => overwritten = Default::default(),
                _ => {}
            }
            op.reads(|var| _ = overwritten.remove(&var));
            true
        });
        code.reverse();
        ssa.blocks[id].code = code;
    }
}
