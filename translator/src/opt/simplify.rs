//! Algebraic simplification. Words wrap, so they obey the laws of a ring. Floats obey almost none,
//! because of rounding, `nan` and the sign of zero.

use super::known::evaluate;
use crate::flow::Exit;
use crate::ssa::Ssa;
use crate::tac::BinaryOp::{Add, And, Compare, Div, Mul, Or, Rem, Shl, Shr, Sub, Xor};
use crate::tac::{BinaryOp, Const, Op, Operand, Relation, Scalar, Test, Type, UnaryOp, Var};

/// One rewrite can open the way for another.
const ROUNDS: usize = 4;

struct Simplifier<'a> {
    ssa: &'a Ssa<'a>,
    /// How each value is computed, where that could be done again later with the same result.
    recipes: &'a [Option<Op>],
}

pub(super) fn run(ssa: &mut Ssa) {
    let mut recipes = vec![None; ssa.function.locals.len()];
    for id in ssa.ids() {
        let mut code = std::mem::take(&mut ssa.blocks[id].code);
        for instr in &mut code {
            for _ in 0..ROUNDS {
                let Some(simpler) = (Simplifier { ssa, recipes: &recipes }).op(&instr.op) else {
                    break;
                };
                instr.op = simpler;
            }
            let mut repeatable = matches!(instr.op, Op::Unary(..) | Op::Binary(..) | Op::AddressOf(..));
            instr.op.operands_mut(|operand| repeatable &= ssa.is_stable(*operand));
            if let Some(value) = ssa.result(&instr.op).filter(|_| repeatable) {
                recipes[value] = Some(instr.op.clone());
            }
        }
        ssa.blocks[id].code = code;
        for _ in 0..ROUNDS {
            let Exit::Branch(test, _) = ssa.blocks[id].exit else {
                break;
            };
            let Some((simpler, inverted)) = (Simplifier { ssa, recipes: &recipes }).test(test) else {
                break;
            };
            if let Exit::Branch(test, edges) = &mut ssa.blocks[id].exit {
                *test = simpler;
                edges.rotate_left(inverted.into());
            }
        }
    }
}

impl Simplifier<'_> {
    fn recipe(&self, operand: impl Into<Operand>) -> Option<&Op> {
        self.recipes[self.ssa.value(operand)?].as_ref()
    }

    fn op(&self, op: &Op) -> Option<Op> {
        match *op {
            Op::Binary(to, y, op, z) if y.constant().is_some() && z.constant().is_none() => {
                match op.swapped() {
                    Some(swapped) => Some(Op::Binary(to, z, swapped, y)),
                    None => (op == Sub && y.word() == Some(0)).then_some(Op::Unary(to, UnaryOp::Minus, z)),
                }
            }
            Op::Binary(to, y, op, Operand::Const(Const::Float(z))) => {
                let neutral = matches!(op, Mul | Div) && z == 1.0 || op == Sub && z.to_bits() == 0;
                neutral.then_some(Op::Copy(to, y))
            }
            Op::Binary(to, y, op, z) if self.ssa.ty(y) != Type::FLOAT => match z.word() {
                Some(z) => self.with_constant(to, y, op, z),
                None => self.on_variables(to, y, op, z),
            },
            Op::Unary(to, op, y) => self.unary(to, op, y),
            Op::Load(to, p) => match self.pointee(p)? {
                var if self.ssa.ty(var).scalar().is_none() => Some(Op::LoadIndexed(to, var, 0.into())),
                var => (self.ssa.ty(var) == self.ssa.ty(to)).then_some(Op::Copy(to, var.into())),
            },
            Op::Store(p, y) => match self.pointee(p)? {
                var if self.ssa.ty(var).scalar().is_none() => Some(Op::StoreIndexed(var, 0.into(), y)),
                var => (self.ssa.ty(var) == self.ssa.ty(y)).then_some(Op::Copy(var, y)),
            },
            Op::LoadIndexed(to, p, i) => self.block(p).map(|a| Op::LoadIndexed(to, a, i)),
            Op::StoreIndexed(p, i, y) => self.block(p).map(|a| Op::StoreIndexed(a, i, y)),
            _ => None,
        }
    }

    /// The variable whose address `pointer` is.
    fn pointee(&self, pointer: Operand) -> Option<Var> {
        match *self.recipe(pointer)? {
            Op::AddressOf(_, var) => Some(var),
            _ => None,
        }
    }

    fn block(&self, pointer: Var) -> Option<Var> {
        self.pointee(pointer.into()).filter(|&var| self.ssa.ty(var).scalar().is_none())
    }

    fn constant(&self, to: Var, value: i32) -> Option<Op> {
        let value = evaluate(&Op::Copy(to, value.into()), self.ssa.ty(to), Operand::constant)?;
        Some(Op::Copy(to, value.into()))
    }

    fn with_constant(&self, to: Var, y: Operand, op: BinaryOp, z: i32) -> Option<Op> {
        match (op, z) {
            (Add | Sub | Or | Xor | Shl | Shr, 0) | (Mul | Div, 1) | (And, -1) => {
                return Some(Op::Copy(to, y));
            }
            (Mul | And, 0) | (Rem, 1 | -1) => return self.constant(to, 0),
            (Or, -1) => return self.constant(to, -1),
            (Mul | Div, -1) => return Some(Op::Unary(to, UnaryOp::Minus, y)),
            _ => {}
        }
        // Two constants in a row become one.
        let &Op::Binary(_, x, first, c) = self.recipe(y)? else {
            return None;
        };
        let c = c.word()?;
        match (first, op) {
            (Add | Sub, Add | Sub) => Some(match op.on_words(first.on_words(0, c)?, z)? {
                sum @ -0x7fff_ffff..0 => Op::Binary(to, x, Sub, (-sum).into()),
                sum => Op::Binary(to, x, Add, sum.into()),
            }),
            (Mul, Mul) | (And, And) | (Or, Or) | (Xor, Xor) => {
                Some(Op::Binary(to, x, op, op.on_words(c, z)?.into()))
            }
            _ => None,
        }
    }

    fn on_variables(&self, to: Var, y: Operand, op: BinaryOp, z: Operand) -> Option<Op> {
        match (op, self.recipe(y), self.recipe(z)) {
            (Sub | Xor, ..) if y == z => self.constant(to, 0),
            (And | Or, ..) if y == z => Some(Op::Copy(to, y)),
            (Compare(relation), ..) if y == z => self.constant(to, relation.holds(0, 0).into()),
            (Add, _, Some(&Op::Unary(_, UnaryOp::Minus, z))) => Some(Op::Binary(to, y, Sub, z)),
            (Sub, _, Some(&Op::Unary(_, UnaryOp::Minus, z))) => Some(Op::Binary(to, y, Add, z)),
            (Sub, Some(&Op::Binary(_, x, Add, added)), _) if added == z => Some(Op::Copy(to, x)),
            (Sub, Some(&Op::Binary(_, added, Add, x)), _) if added == z => Some(Op::Copy(to, x)),
            (Add, Some(&Op::Binary(_, x, Sub, taken)), _) if taken == z => Some(Op::Copy(to, x)),
            _ => None,
        }
    }

    fn unary(&self, to: Var, op: UnaryOp, y: Operand) -> Option<Op> {
        let is_word = |operand| self.ssa.ty(operand) != Type::FLOAT;
        match (op, self.recipe(y)) {
            (UnaryOp::Convert(ty), _) if self.ssa.ty(y) == ty.into() && ty != Scalar::Pointer => {
                Some(Op::Copy(to, y))
            }
            (UnaryOp::Convert(Scalar::Int), _) if is_word(y) => Some(Op::Copy(to, y)),
            (UnaryOp::Convert(Scalar::Bool), Some(&Op::Binary(_, a, op @ Compare(_), b))) => {
                Some(Op::Binary(to, a, op, b))
            }
            (UnaryOp::Minus | UnaryOp::Complement, Some(&Op::Unary(_, inner, x))) if inner == op => {
                Some(Op::Copy(to, x))
            }
            (UnaryOp::Not, Some(&Op::Binary(_, a, Compare(relation), b))) if is_word(a) => {
                Some(Op::Binary(to, a, Compare(relation.negated()), b))
            }
            _ => None,
        }
    }

    /// A simpler test, and whether it gives the opposite answer.
    fn test(&self, test: Test) -> Option<(Test, bool)> {
        let is_word = |operand| self.ssa.ty(operand) != Type::FLOAT;
        match test {
            Test::Compare(y, relation, z) if y == z && is_word(y) => {
                Some((Test::NonZero(Const::Bool(relation.holds(0, 0)).into()), false))
            }
            Test::Compare(y, relation, z) if y.constant().is_some() && z.constant().is_none() => {
                Some((Test::Compare(z, relation.swapped(), y), false))
            }
            Test::Compare(y, relation @ (Relation::Eq | Relation::Ne), z) if z.word() == Some(0) => {
                let (simpler, inverted) = self.test(Test::NonZero(y))?;
                Some((simpler, inverted != (relation == Relation::Eq)))
            }
            Test::Compare(..) => None,
            Test::NonZero(y) => match *self.recipe(y)? {
                Op::Binary(_, a, Compare(relation), b) => Some((Test::Compare(a, relation, b), false)),
                Op::Unary(_, UnaryOp::Not, x) => Some((Test::NonZero(x), true)),
                Op::Unary(_, UnaryOp::Convert(Scalar::Bool) | UnaryOp::Minus, x) => {
                    Some((Test::NonZero(x), false))
                }
                _ => None,
            },
        }
    }
}
