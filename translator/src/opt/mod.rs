//! The optimiser: passes from three-address code to three-address code.
//!
//! No pass adds, drops or reorders an output or a fault, except that a program may come to need
//! less stack or a little more. Top-level variables keep their final values.

mod copy;
mod cse;
mod dead;
mod fold;
mod hoist;
mod inline;
mod known;
mod rotate;
mod simplify;
mod tail;
mod thread;

use crate::flow::{Body, Globals};
use crate::ssa::Ssa;
use crate::tac::{Function, FunctionId, Program};

/// One transformation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// Constant folding and propagation.
    Fold,
    /// Copy propagation.
    Copy,
    /// Algebraic simplification.
    Simplify,
    /// Elimination of common subexpressions and repeated loads.
    Cse,
    /// Elimination of dead and unreachable code.
    Dead,
    /// Hoisting out of loops.
    Hoist,
    /// Jump threading.
    Thread,
    /// Moving a loop's test to its end.
    Rotate,
    /// Turning a function's tail calls to itself into jumps.
    Tail,
    /// Inlining of small functions, and of those called once.
    Inline,
}

impl Pass {
    /// Every pass.
    pub const ALL: &[Self] = {
        use Pass::*;
        &[Fold, Copy, Simplify, Cse, Dead, Hoist, Thread, Rotate, Tail, Inline]
    };

    /// What `-O` runs.
    #[rustfmt::skip]
    pub const STANDARD: &[Self] = {
        use Pass::*;
        &[
            Tail, Inline, Thread, Tail, Fold, Copy, Simplify, Cse, Copy, Dead,
            Inline, Thread, Tail, Rotate, Fold, Copy, Simplify, Cse, Copy, Fold, Dead, Hoist,
            Thread, Cse, Copy, Dead,
        ]
    };

    /// What the command line calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fold => "fold",
            Self::Copy => "copy",
            Self::Simplify => "simplify",
            Self::Cse => "cse",
            Self::Dead => "dead",
            Self::Hoist => "hoist",
            Self::Thread => "thread",
            Self::Rotate => "rotate",
            Self::Tail => "tail",
            Self::Inline => "inline",
        }
    }

    fn on_ssa(self) -> Option<fn(&mut Ssa)> {
        match self {
            Self::Fold => Some(fold::run),
            Self::Copy => Some(copy::run),
            Self::Simplify => Some(simplify::run),
            Self::Cse => Some(cse::run),
            Self::Dead => Some(dead::run),
            Self::Hoist => Some(hoist::run),
            Self::Thread | Self::Rotate | Self::Tail | Self::Inline => None,
        }
    }
}

/// Runs the passes in order.
pub fn optimise(program: &mut Program, passes: &[Pass]) {
    // Neighbouring passes on SSA form share one trip into it and out.
    for group in passes.chunk_by(|a, b| a.on_ssa().is_some() && b.on_ssa().is_some()) {
        match group[0] {
            Pass::Inline => inline::run(program),
            Pass::Tail => each_function(program, |function, id, globals| match id {
                Some(id) => tail::run(function, id, globals),
                None => function,
            }),
            Pass::Thread => {
                each_function(program, |function, _, globals| on_graph(function, globals, thread::run))
            }
            Pass::Rotate => {
                each_function(program, |function, _, globals| on_graph(function, globals, rotate::run))
            }
            _ => each_function(program, |function, id, globals| {
                let Some(mut ssa) = Ssa::new(Body::new(function.clone(), globals), id.is_none()) else {
                    return function;
                };
                group.iter().filter_map(|pass| pass.on_ssa()).for_each(|pass| pass(&mut ssa));
                ssa.leave().into_function()
            }),
        }
    }
}

/// Rewrites each function, which gets its index, and the top-level code.
fn each_function(
    program: &mut Program,
    rewrite: impl Fn(Function, Option<FunctionId>, &Globals) -> Function,
) {
    let globals = Globals::new(program);
    let functions = (0..).map(|id| Some(FunctionId(id))).zip(&mut program.functions);
    for (id, function) in functions.filter(|(_, function)| function.defined).chain([(None, &mut program.top)])
    {
        *function = rewrite(std::mem::take(function), id, &globals);
    }
}

fn on_graph(function: Function, globals: &Globals, pass: fn(&mut Body)) -> Function {
    let mut body = Body::new(function, globals);
    body.straighten();
    pass(&mut body);
    body.straighten();
    body.into_function()
}
