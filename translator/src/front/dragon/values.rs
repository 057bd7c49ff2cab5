//! Code for values: conversions, arithmetic and tests.

use super::context::Context;
use super::emitter::{Addr, Mark};
use super::types::Type;
use crate::tac::{self, BinaryOp, Const, Label, Op, Operand, Scalar, Test, UnaryOp};

/// `E.true` and `E.false` of an expression that is wanted for its value.
pub const NOWHERE: Label = Label(0);

/// The operator of `-e` and `~e`. `+e` has none.
pub fn unary(sign: &str) -> Option<UnaryOp> {
    match sign {
        "-" => Some(UnaryOp::Minus),
        "~" => Some(UnaryOp::Complement),
        _ => None,
    }
}

impl Context<'_> {
    /// The textbook's `widen(a, t, w)`, which also narrows.
    pub fn convert(&mut self, addr: Addr, from: Type, to: Type) -> Operand {
        let operand = self.out.operand(addr);
        if from == to {
            return operand;
        }
        let (source, target) = (self.types.storage(from), self.types.storage(to));
        let Some(scalar) = target.scalar().filter(|_| source != target) else {
            return operand;
        };
        // The textbook shows the widening of a constant, so only that is left to run time.
        if let Operand::Const(value) = operand
            && let Some(converted) = value.convert(scalar).filter(|_| scalar != Scalar::Float)
        {
            return converted.into();
        }
        self.out.temp(target, |t| Op::Unary(t, UnaryOp::Convert(scalar), operand)).into()
    }

    /// The value of `(to) e`.
    pub fn cast(&mut self, addr: Addr, from: Type, to: Type) -> Addr {
        if to == Type::VOID {
            Addr::NONE
        } else if self.types.storage(from) != self.types.storage(to) {
            Addr::fixed(self.convert(addr, from, to))
        } else if self.types.compatible(self.types.elem(from).plain(), self.types.elem(to).plain()) {
            addr
        } else {
            let pointer = self.out.operand(addr);
            self.temp(to, |t| Op::Unary(t, UnaryOp::Convert(Scalar::Pointer), pointer))
        }
    }

    /// An operand of arithmetic that gives a `result`. What is added to a pointer counts elements.
    pub fn widen(&mut self, addr: Addr, ty: Type, result: Type) -> Operand {
        if self.types.is_pointer(ty) {
            self.out.operand(addr)
        } else if self.types.is_pointer(result) {
            let count = self.convert(addr, ty, Type::INT);
            self.words(count, BinaryOp::Mul, self.types.width_operand(self.types.elem(result)))
        } else {
            self.convert(addr, ty, result)
        }
    }

    /// Divides the difference of two pointers by the width of an element. Other results stay.
    pub fn in_elements(&mut self, result: Addr, left: Type, right: Type) -> Addr {
        if !self.types.is_pointer(left) || !self.types.is_pointer(right) {
            return result;
        }
        let bytes = self.out.operand(result);
        Addr::fixed(self.words(bytes, BinaryOp::Div, self.types.width_operand(self.types.elem(left))))
    }

    /// `t = a op b`, on integers.
    pub fn words(&mut self, a: Operand, op: BinaryOp, b: Operand) -> Operand {
        self.out.temp(tac::Type::INT, |t| Op::Binary(t, a, op, b)).into()
    }

    /// Jumps on a value, unless its own code has jumped already.
    pub fn branch(&mut self, addr: Addr, if_true: Label, if_false: Label) {
        if addr == Addr::NONE {
            return;
        }
        match self.out.operand(addr) {
            Operand::Const(value) => self.emit(Op::Goto(if value.is_true() { if_true } else { if_false })),
            operand => {
                self.emit(Op::If(Test::NonZero(operand), if_true));
                self.emit(Op::Goto(if_false));
            }
        }
    }

    /// The value of jumping code that ends here (section 6.6.6).
    pub fn truth_value(&mut self, if_true: Label, if_false: Label) -> Addr {
        let after = self.new_label();
        self.label(if_true);
        let value = self.out.temp(tac::Type::BOOL, |t| Op::Copy(t, Const::Bool(true).into()));
        self.emit(Op::Goto(after));
        self.label(if_false);
        self.emit(Op::Copy(value, Const::Bool(false).into()));
        self.label(after);
        Addr::fixed(value)
    }

    /// Ends both branches of `c ? a : b` by assigning to one temporary. Its type was not known
    /// when the first branch ended, at `mark`.
    pub fn join(&mut self, ty: Type, mark: Mark, first: (Operand, Type), second: (Addr, Type)) -> Addr {
        if ty == Type::VOID {
            return Addr::NONE;
        }
        let start = self.out.mark();
        let value = self.convert(Addr::fixed(first.0), first.1, ty);
        let result = self.out.temp(self.types.storage(ty), |t| Op::Copy(t, value));
        let code = self.out.cut(start);
        self.out.insert(mark, code);
        let value = self.convert(second.0, second.1, ty);
        self.emit(Op::Copy(result, value));
        Addr::fixed(result)
    }
}
