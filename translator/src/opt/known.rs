//! What is known of variables along one path, for the passes that look ahead.

use crate::flow::Body;
use crate::tac::{Const, LocalId, Op, Operand, Type, Var};

/// The constant that an instruction assigns to a variable of type `ty`, if `value` knows enough.
pub(super) fn evaluate(op: &Op, ty: Type, value: impl Fn(Operand) -> Option<Const>) -> Option<Const> {
    let result = match *op {
        Op::Copy(_, y) => value(y)?,
        Op::Unary(_, op, y) => op.apply(value(y)?)?,
        Op::Binary(_, y, op, z) => op.apply(value(y)?, value(z)?)?,
        _ => return None,
    };
    result.convert(ty.scalar()?)
}

/// The locals outside memory that hold a constant at some point of a path.
#[derive(Default)]
pub(super) struct Known(Vec<(LocalId, Const)>);

impl Known {
    pub fn get(&self, operand: Operand) -> Option<Const> {
        let known = || self.0.iter().find(|fact| operand == fact.0.into()).map(|fact| fact.1);
        operand.constant().or_else(known)
    }

    pub fn set(&mut self, id: LocalId, value: Option<Const>) {
        self.0.retain(|fact| fact.0 != id);
        self.0.extend(value.map(|value| (id, value)));
    }

    /// Moves past an instruction, and tells whether it only gave a local a constant.
    pub fn step(&mut self, body: &Body, in_memory: &[bool], op: &Op) -> bool {
        let Some(Var::Local(id)) = op.target() else {
            return false;
        };
        let value = evaluate(op, body.ty(id), |operand| self.get(operand)).filter(|_| !in_memory[id]);
        self.set(id, value);
        value.is_some()
    }
}
