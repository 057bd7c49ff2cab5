//! Which types go together, and what they give, as in C17.
//!
//! [`Type::ERROR`] passes every test, and is the result wherever the operands do not fit.

use super::places::Place;
use super::types::{Length, Shape, Type, Types};
use crate::tac::{BinaryOp, Const, Relation, Scalar};

/// An expression's type and constant value. A constant zero is also a null pointer.
pub type Typed = (Type, Option<Const>);

impl Type {
    pub fn is_integer(self) -> bool {
        matches!(self.plain(), Self::ERROR | Self::INT | Self::CHAR | Self::BOOL)
    }

    pub fn is_arithmetic(self) -> bool {
        self.is_integer() || self.plain() == Self::FLOAT
    }

    /// The textbook's `max(t1, t2)`, but never below `int`.
    pub fn max(self, other: Self) -> Self {
        match (self.plain(), other.plain()) {
            (Self::ERROR, _) | (_, Self::ERROR) => Self::ERROR,
            _ if self.is_integer() && other.is_integer() => Self::INT,
            _ if self.is_arithmetic() && other.is_arithmetic() => Self::FLOAT,
            _ => Self::ERROR,
        }
    }

    /// The type of `-e`, `+e` or `~e`.
    pub fn signed(self, sign: &str) -> Self {
        match sign {
            "~" if !self.is_integer() => Self::ERROR,
            _ => self.max(self),
        }
    }

    /// A constant converted to this type, if it is arithmetic.
    pub fn constant(self, value: Const) -> Option<Const> {
        value.convert(match self.plain() {
            Self::INT => Scalar::Int,
            Self::FLOAT => Scalar::Float,
            Self::CHAR => Scalar::Char,
            Self::BOOL => Scalar::Bool,
            _ => return None,
        })
    }

    /// Whether this result is in order, or an operand's fault, which has been reported.
    pub fn follows_from(self, operands: &[Self]) -> bool {
        self != Self::ERROR || operands.contains(&Self::ERROR)
    }
}

fn is_null((_, value): Typed) -> bool {
    value.is_some_and(|value| value.ty() != Scalar::Float && value.word() == 0)
}

impl Types<'_> {
    pub fn is_pointer(&self, ty: Type) -> bool {
        matches!(self.shape(ty), Shape::Pointer(_))
    }

    pub fn is_array(&self, ty: Type) -> bool {
        self.length(ty).is_some()
    }

    pub fn is_scalar(&self, ty: Type) -> bool {
        ty.is_arithmetic() || self.is_pointer(ty)
    }

    /// The type of the value that is read from storage. An array gives a pointer to its first element.
    pub fn decay(&mut self, ty: Type) -> Type {
        match self.shape(ty) {
            Shape::Array(..) => self.pointer(self.elem(ty)),
            _ => ty.plain(),
        }
    }

    /// Whether two types are the same, but for lengths that only one of them knows.
    pub fn compatible(&self, mut a: Type, mut b: Type) -> bool {
        while a != b && a != Type::ERROR && b != Type::ERROR {
            let alike = match (self.shape(a), self.shape(b)) {
                (Shape::Array(_, Length::Fixed(m)), Shape::Array(_, Length::Fixed(n))) => m == n,
                (Shape::Array(..), Shape::Array(..)) | (Shape::Pointer(_), Shape::Pointer(_)) => true,
                _ => false,
            };
            if !alike || a.is_const() != b.is_const() {
                return false;
            }
            (a, b) = (self.elem(a), self.elem(b));
        }
        true
    }

    /// Whether both point to one type, `const` or not.
    fn point_alike(&self, a: Type, b: Type) -> bool {
        let pointers = self.is_pointer(a) && self.is_pointer(b);
        pointers && self.compatible(self.elem(a).plain(), self.elem(b).plain())
    }

    /// Whether it is a pointer that integers can be added to.
    fn can_step(&self, ty: Type) -> bool {
        self.is_pointer(ty) && self.is_complete(self.elem(ty))
    }

    /// The type of `a op b`.
    pub fn result(&self, a: Type, op: BinaryOp, b: Type) -> Type {
        use BinaryOp::{Add, Div, Mul, Sub};
        match op {
            _ if a.is_integer() && b.is_integer() => a.max(b),
            _ if a == Type::ERROR || b == Type::ERROR => Type::ERROR,
            Add | Sub if self.can_step(a) && b.is_integer() => a.plain(),
            Add if a.is_integer() && self.can_step(b) => b,
            Sub if self.can_step(a) && self.point_alike(a, b) => Type::INT,
            Add | Sub | Mul | Div => a.max(b),
            _ => Type::ERROR,
        }
    }

    /// The type of `a[b]`, where either may be the array or the pointer.
    pub fn subscripted(&self, a: Type, b: Type) -> Type {
        let (elements, index) = if a.is_integer() { (b, a) } else { (a, b) };
        let element = self.elem(elements);
        let fits = index.is_integer() && self.is_complete(element);
        if fits { element } else { Type::ERROR }
    }

    /// The type in which `a relation b` compares.
    pub fn compared(&self, a: Typed, relation: Relation, b: Typed) -> Type {
        let equality = matches!(relation, Relation::Eq | Relation::Ne);
        match (a.0, b.0) {
            (x, y) if x == y && self.is_scalar(x) || self.point_alike(x, y) => x,
            (x, _) if equality && self.is_pointer(x) && is_null(b) => x,
            (_, y) if equality && self.is_pointer(y) && is_null(a) => y,
            (x, y) => x.max(y),
        }
    }

    /// The type of `c ? a : b`.
    pub fn either(&self, a: Typed, b: Typed) -> Type {
        match (a.0, b.0) {
            (x, y) if x == y => x,
            (x, y) if self.point_alike(x, y) && self.elem(y).is_const() => y,
            _ => self.compared(a, Relation::Eq, b),
        }
    }

    /// Whether a value may be assigned, passed or returned as a `to`.
    pub fn assignable(&self, to: Type, value: Typed) -> bool {
        match (to.plain(), value.0) {
            (Type::ERROR, _) | (_, Type::ERROR) => true,
            (Type::BOOL, from) => self.is_scalar(from),
            (to, from) if to.is_arithmetic() => from.is_arithmetic(),
            (to, from) if self.point_alike(to, from) => {
                self.elem(to).is_const() || !self.elem(from).is_const()
            }
            (to, _) if self.is_pointer(to) => is_null(value),
            (to, from) => to == from && self.record(to).is_some(),
        }
    }

    /// The type of an assignment to this place, which must be there and be able to change.
    pub fn assigned(&self, place: Option<Place>) -> Type {
        let changeable = |&ty: &Type| !self.is_array(ty) && !self.has_const(ty);
        place.map(|place| place.ty).filter(changeable).unwrap_or(Type::ERROR)
    }

    /// Whether `a op= b` is allowed.
    pub fn updatable(&self, a: Type, op: BinaryOp, b: Type) -> bool {
        let result = self.result(a, op, b);
        result.follows_from(&[a, b]) && self.assignable(a, (result, None))
    }

    /// Whether `(to) from` is allowed.
    pub fn castable(&self, to: Type, from: Type) -> bool {
        match (to.plain(), from) {
            (Type::ERROR | Type::VOID, _) | (_, Type::ERROR) => true,
            (Type::FLOAT, other) | (other, Type::FLOAT) => other.is_arithmetic(),
            (to, from) => self.is_scalar(to) && self.is_scalar(from),
        }
    }
}
