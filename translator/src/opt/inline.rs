//! Inlining: a call to a small function, or the only call to a function, becomes a copy of its body.
//! Callees are done before their callers, and a function that loses its last call is dropped.

use rustc_hash::FxHashMap;

use crate::flow::{read_before_assigned, zero};
use crate::tac::{Function, FunctionId, Instr, Label, LocalId, Op, Operand, Program, Var};

/// The most instructions of a function that is copied to every call.
const SMALL: usize = 48;
/// The most instructions of a function that moves to its only call, or into a function that it
/// calls back. Without a limit, a long chain of calls would be copied once for each link.
const LARGE: usize = 400;
/// The most bytes of arrays and records that a callee may add to its caller's frame.
const MAX_BLOCKS: u64 = 64;
/// A function may grow by this many instructions, and by its own size.
const GROWTH: usize = 1000;

pub(super) fn run(program: &mut Program) {
    let mut calls = vec![0usize; program.functions.len()];
    program.bodies().flat_map(callees).for_each(|id| calls[id] += 1);
    let mut eligible = vec![false; calls.len()];
    let mut finished = vec![false; calls.len()];
    for id in callees_first(program) {
        let mut function = std::mem::take(&mut program.functions[id]);
        // A body that has moved to its only call is freed at once, or a chain of calls would be held many times.
        for callee in
            expand(&mut function, &program.functions, &eligible).into_iter().filter(|&id| calls[id] == 1)
        {
            let moved = &mut program.functions[callee];
            (moved.code, moved.locals, moved.params) = (Vec::new(), Vec::new(), 0);
        }
        // Inlining turns mutual recursion into plain recursion, which can become a loop.
        let calls_back = callees(&function).any(|callee| !finished[callee]);
        let limit = if calls[id] == 1 || calls_back { LARGE } else { SMALL };
        finished[id] = true;
        eligible[id] = size(&function) <= limit && can_inline(&function, id);
        program.functions[id] = function;
    }
    expand(&mut program.top, &program.functions, &eligible);

    // What was never called stays, since a reader may want to see it optimised.
    let uncalled = (0..).map(FunctionId).zip(&calls).filter(|&(id, &calls)| calls == 0 || !eligible[id]);
    let mut pending: Vec<_> = uncalled.map(|(id, _)| id).chain(callees(&program.top)).collect();
    let mut needed = vec![false; calls.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut needed[id], true) {
            pending.extend(callees(&program.functions[id]));
        }
    }
    for (function, _) in program.functions.iter_mut().zip(needed).filter(|(_, needed)| !needed) {
        (function.code, function.defined) = (Vec::new(), false);
    }
}

fn callees(function: &Function) -> impl Iterator<Item = FunctionId> {
    function.code.iter().filter_map(|instr| instr.op.callee())
}

fn size(function: &Function) -> usize {
    function.code.iter().filter(|instr| !matches!(instr.op, Op::Label(_))).count() + function.params
}

fn can_inline(function: &Function, id: FunctionId) -> bool {
    let blocks = function.locals.iter().filter(|local| local.ty.scalar().is_none());
    // `main` runs once, and a reader will look for it.
    function.defined
        && function.name != "main"
        && blocks.map(|local| u64::from(local.ty.width())).sum::<u64>() <= MAX_BLOCKS
        && !function
            .code
            .iter()
            .any(|instr| matches!(instr.op, Op::Alloc(..)) || instr.op.callee() == Some(id))
}

/// A postorder of the call graph, from the top-level code first.
fn callees_first(program: &Program) -> Vec<FunctionId> {
    let all = (0..program.functions.len() as u32).map(FunctionId);
    let mut stack: Vec<_> = all.chain(callees(&program.top)).map(|id| (id, false)).collect();
    let (mut seen, mut order) = (vec![false; program.functions.len()], Vec::new());
    while let Some((id, finished)) = stack.pop() {
        if finished {
            order.push(id);
        } else if !std::mem::replace(&mut seen[id], true) {
            stack.push((id, true));
            stack.extend(callees(&program.functions[id]).map(|callee| (callee, false)));
        }
    }
    order
}

/// Gives the functions that it has inlined.
fn expand(caller: &mut Function, functions: &[Function], eligible: &[bool]) -> Vec<FunctionId> {
    let mut inlined = Vec::new();
    let mut room = GROWTH + caller.code.len();
    let mut labels = caller.unused_label();
    for instr in std::mem::take(&mut caller.code) {
        match instr.op.callee().filter(|&id| eligible[id]).map(|id| &functions[id]) {
            Some(callee) if callee.code.len() <= room => {
                room -= callee.code.len();
                inlined.extend(instr.op.callee());
                splice(caller, callee, instr, &mut labels);
            }
            _ => caller.code.push(instr),
        }
    }
    inlined
}

/// Appends the body of `callee` in place of `call`.
fn splice(caller: &mut Function, callee: &Function, call: Instr, labels: &mut u32) {
    let Instr { op: Op::Call(to, _, arguments), pos } = call else {
        return;
    };
    let mut locals: Vec<Option<LocalId>> = vec![None; callee.locals.len()];
    let Function { code, locals: frame, .. } = caller;
    let mut local = |id: LocalId| {
        Var::Local(*locals[id].get_or_insert_with(|| {
            frame.push(callee.locals[id].clone());
            LocalId(frame.len() as u32 - 1)
        }))
    };
    let mut renamed = FxHashMap::default();
    let mut label = |old: Option<Label>| {
        *renamed.entry(old).or_insert_with(|| {
            *labels += 1;
            Label(*labels - 1)
        })
    };
    let end = label(None);
    let result = |value: Option<Operand>| match (to, value) {
        (Some(to), Some(value)) => Some(Op::Copy(to, value)),
        (Some(to), None) => callee.result.map(|ty| zero(to, ty)),
        (None, _) => None,
    };

    for (param, argument) in callee.local_ids().zip(arguments) {
        code.push(Instr { op: Op::Copy(local(param), argument), pos });
    }
    for id in read_before_assigned(callee) {
        code.push(Instr { op: zero(local(id), callee.locals[id].ty), pos });
    }
    for Instr { mut op, pos } in callee.code.iter().cloned() {
        op.vars_mut(|var| {
            if let Var::Local(id) = *var {
                *var = local(id);
            }
        });
        match &mut op {
            Op::Label(old) | Op::Goto(old) | Op::If(_, old) | Op::IfFalse(_, old) => *old = label(Some(*old)),
            Op::Return(value) => {
                code.extend(result(*value).map(|op| Instr { op, pos }));
                op = Op::Goto(end);
            }
            _ => {}
        }
        code.push(Instr { op, pos });
    }
    code.extend(result(None).into_iter().chain([Op::Label(end)]).map(|op| Instr { op, pos }));
}
