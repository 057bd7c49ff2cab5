//! Tail calls: where a function returns just what a call to itself gives, it jumps to its start.
//! Mutual recursion becomes such a call by inlining.

use super::known::Known;
use crate::flow::{Block, BlockId, Body, ENTRY, Exit, Globals, in_memory, read_before_assigned, zero};
use crate::tac::{Const, Function, FunctionId, Instr, LocalId, Op, Operand, Type, Var};

/// How many instructions and blocks may lie between a call and the return.
const MAX_STEPS: usize = 256;

pub(super) fn run(function: Function, id: FunctionId, globals: &Globals) -> Function {
    let in_memory = in_memory(&function, &function.code);
    let any = |wanted: &dyn Fn(&Op) -> bool| function.code.iter().any(|instr| wanted(&instr.op));
    // The callee might hold a pointer into this frame.
    let lends_frame = any(&|op| matches!(op, Op::AddressOf(_, Var::Local(_)) | Op::Alloc(..)));
    if lends_frame || !any(&|op| op.callee() == Some(id)) {
        return function;
    }
    let stale = read_before_assigned(&function);
    let mut body = Body::new(function, globals);
    let tail_call = |block: BlockId| {
        let code = &body.blocks[block].code;
        let index = code.iter().rposition(|instr| instr.op.callee() == Some(id))?;
        is_tail(&body, &in_memory, block, index).then_some((block, index))
    };
    let calls: Vec<_> = body.ids().filter_map(tail_call).collect();

    let Block { exit: start, pos, .. } = body.blocks[ENTRY].clone();
    let zeros = stale.into_iter().map(|id| Instr { op: zero(Var::Local(id), body.ty(id)), pos });
    let restart = body.add_block(Block::new(zeros.collect(), start, pos));
    for (block, index) in calls {
        let Some(Instr { op: Op::Call(_, _, arguments), pos }) =
            body.blocks[block].code.drain(index..).next()
        else {
            continue;
        };
        // All arguments are read before any parameter changes.
        let (mut reads, mut writes) = (Vec::new(), Vec::new());
        for (param, argument) in
            body.function.local_ids().zip(arguments).filter(|&(param, y)| y != param.into())
        {
            let temp = body.function.add_temp(body.ty(param));
            reads.push(Op::Copy(temp, argument));
            writes.push(Op::Copy(Var::Local(param), temp.into()));
        }
        let block = &mut body.blocks[block];
        block.code.extend(reads.into_iter().chain(writes).map(|op| Instr { op, pos }));
        (block.exit, block.pos) = (Exit::Goto(restart.into()), pos);
    }
    body.straighten();
    body.into_function()
}

fn is_tail(body: &Body, in_memory: &[bool], block: BlockId, index: usize) -> bool {
    let returned = |result, known| {
        Ahead { body, in_memory, holders: Vec::from_iter(result), known }.returned(block, index + 1)
    };
    match body.blocks[block].code[index].op.target() {
        None => body.function.result.is_none() && returned(None, Known::default()) == Some(Returned::Nothing),
        Some(Var::Global(_)) => false,
        // Jumping code tests a condition only to return `true` or `false` again.
        Some(Var::Local(result)) if body.function.result == Some(Type::BOOL) => {
            [0, 1].into_iter().all(|value| {
                let mut known = Known::default();
                known.set(result, Some(Const::Int(value)));
                returned(None, known) == Some(Returned::Word(value))
            })
        }
        Some(Var::Local(result)) => returned(Some(result), Known::default()) == Some(Returned::Result),
    }
}

#[derive(PartialEq)]
enum Returned {
    Nothing,
    Word(i32),
    /// What the call gave.
    Result,
}

/// A look along the code after a call.
struct Ahead<'a> {
    body: &'a Body<'a>,
    in_memory: &'a [bool],
    /// The locals that hold the call's result.
    holders: Vec<LocalId>,
    known: Known,
}

impl Ahead<'_> {
    /// What the function returns, if it certainly does so without any other effect.
    fn returned(mut self, mut id: BlockId, mut index: usize) -> Option<Returned> {
        for _ in 0..MAX_STEPS {
            let block = &self.body.blocks[id];
            if let Some(instr) = block.code.get(index) {
                self.step(&instr.op)?;
                index += 1;
                continue;
            }
            index = 0;
            id = match block.exit {
                Exit::Goto(ref edge) => edge.to,
                Exit::Branch(test, ref edges) => edges[usize::from(!test.decide(|y| self.known.get(y))?)].to,
                Exit::Return(None) => return Some(Returned::Nothing),
                Exit::Return(Some(y)) if self.holds_result(y) => return Some(Returned::Result),
                Exit::Return(Some(y)) => return Some(Returned::Word(self.known.get(y)?.word())),
            };
        }
        None
    }

    fn holds_result(&self, operand: Operand) -> bool {
        operand.local().is_some_and(|id| self.holders.contains(&id))
    }

    fn step(&mut self, op: &Op) -> Option<()> {
        let to = Operand::from(op.target()?).local()?;
        let passes_result = matches!(*op, Op::Copy(_, y) if self.holds_result(y));
        self.holders.retain(|&holder| holder != to);
        self.holders.extend(passes_result.then_some(to));
        (self.known.step(self.body, self.in_memory, op) || passes_result).then_some(())
    }
}
