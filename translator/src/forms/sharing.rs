//! Code for the DAG of each basic block: a value is computed once (sections 6.1 and 8.5).

use rustc_hash::{FxHashMap, FxHashSet};

use super::temps::{Uses, keep_named};
use crate::tac::{BinaryOp, Callee, Function, Op, Operand, Program, Type, UnaryOp, Var};

/// An operand, and when it last changed.
type Version = (Operand, usize);

/// What an instruction computes. A load also depends on when its memory last changed.
#[derive(PartialEq, Eq, Hash)]
enum Signature {
    Unary(UnaryOp, Version),
    Binary(Version, BinaryOp, Version),
    Address(Var),
    Load(Version, Option<Version>, usize),
}

/// When things last changed, by the index of the instruction.
struct Changes<'a> {
    /// The variables that a pointer may lead to.
    exposed: &'a dyn Fn(Var) -> bool,
    variables: FxHashMap<Var, usize>,
    /// A store through a pointer.
    store: usize,
    /// Any change that a load through a pointer could see.
    memory: usize,
    call: usize,
}

impl Changes<'_> {
    fn version(&self, operand: impl Into<Operand>) -> Version {
        let operand = operand.into();
        let Operand::Var(var) = operand else {
            return (operand, 0);
        };
        let assigned = self.variables.get(&var).copied().unwrap_or(0);
        let reached = match var {
            _ if (self.exposed)(var) => self.store.max(self.call),
            Var::Global(_) => self.call,
            Var::Local(_) => 0,
        };
        (operand, assigned.max(reached))
    }

    fn signature(&self, op: &Op, is_block: impl Fn(Var) -> bool) -> Option<Signature> {
        let memory = self.memory.max(self.call);
        Some(match *op {
            Op::Unary(_, op, y) => Signature::Unary(op, self.version(y)),
            Op::Binary(_, y, op, z) => Signature::Binary(self.version(y), op, self.version(z)),
            Op::AddressOf(_, y) => Signature::Address(y),
            Op::Load(_, p) => Signature::Load(self.version(p), None, memory),
            Op::LoadIndexed(_, a, i) => {
                Signature::Load(self.version(a), Some(self.version(i)), if is_block(a) { 0 } else { memory })
            }
            _ => return None,
        })
    }

    fn note(&mut self, op: &Op, now: usize, is_block: impl Fn(Var) -> bool) {
        let mut written = op.target();
        match *op {
            Op::StoreIndexed(a, ..) if is_block(a) => written = Some(a),
            Op::StoreIndexed(..) | Op::Store(..) | Op::Alloc(..) => (self.store, self.memory) = (now, now),
            Op::Call(_, Callee::Function(_), _) => self.call = now,
            _ => {}
        }
        if let Some(var) = written {
            self.variables.insert(var, now);
            if (self.exposed)(var) {
                self.memory = now;
            }
        }
    }
}

fn address_taken(function: &Function) -> impl Iterator<Item = Var> {
    function.code.iter().filter_map(|instr| match instr.op {
        Op::AddressOf(_, var) => Some(var),
        _ => None,
    })
}

/// Drops each instruction whose value a temporary of the same basic block still holds.
pub fn share_subexpressions(program: &mut Program) {
    let data = program.globals.iter().flat_map(|global| &global.init).filter_map(|&(_, datum)| match datum {
        crate::tac::Datum::Address(id, _) => Some(Var::Global(id)),
        crate::tac::Datum::Const(_) => None,
    });
    let globals = program.bodies().flat_map(address_taken).filter(|var| matches!(var, Var::Global(_)));
    let exposed_globals: FxHashSet<Var> = globals.chain(data).collect();
    let global_types: Vec<Type> = program.globals.iter().map(|global| global.ty).collect();
    for function in program.bodies_mut() {
        let exposed_here: FxHashSet<Var> = address_taken(function).collect();
        share(function, &global_types, &|var| exposed_here.contains(&var) || exposed_globals.contains(&var));
        keep_named(function);
    }
}

fn share(function: &mut Function, globals: &[Type], exposed: &dyn Fn(Var) -> bool) {
    let uses = Uses::new(function);
    let ty = |var| match var {
        Var::Global(id) => globals[id.0 as usize],
        Var::Local(id) => function.locals[id.0 as usize].ty,
    };
    let is_block = |var| ty(var).scalar().is_none();
    let mut changes = Changes { exposed, variables: FxHashMap::default(), store: 0, memory: 0, call: 0 };
    let (mut known, mut replaced) = (FxHashMap::default(), FxHashMap::default());
    let (mut now, mut block) = (0, 0);
    function.code.retain_mut(|instr| {
        now += 1;
        instr.op.vars_mut(|var| *var = *replaced.get(var).unwrap_or(var));
        if matches!(instr.op, Op::Label(_)) || instr.op.jump().is_some() {
            block = now;
        }
        let temp = instr.op.target().filter(|&to| uses.is_assigned_once(to));
        if let Some((temp, signature)) = temp.zip(changes.signature(&instr.op, is_block)) {
            let first = *known.entry((block, ty(temp), signature)).or_insert(temp);
            if first != temp {
                replaced.insert(temp, first);
                return false;
            }
        }
        changes.note(&instr.op, now, is_block);
        true
    });
}
