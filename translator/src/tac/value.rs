//! Types and constants.

use std::fmt;

/// The type of a single value. All but `Float` are *words*: an instruction reads them as 32-bit
/// signed integers, so they mix freely as operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// 32 bits, signed, wrapping.
    Int,
    /// IEEE 754, 64 bits.
    Float,
    /// 8 bits, signed.
    Char,
    /// One byte, 0 or 1.
    Bool,
    /// A byte address of 32 bits. Arithmetic on it counts bytes.
    Pointer,
}

/// The type of a variable. Arrays and records are *blocks*: bytes that are indexed by offset, or
/// copied whole. There is no padding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A single value.
    Scalar(Scalar),
    /// So many scalars, all dimensions multiplied together.
    Array(Scalar, u32),
    /// So many bytes: a structure, or an array of structures.
    Record(u32),
}

/// A constant. Two are equal when their types and bits are, so `nan` equals itself.
#[derive(Clone, Copy)]
pub enum Const {
    /// Prints as `-12`.
    Int(i32),
    /// Prints as `1.0`, `-2.5e-7`, `1e21`, `inf`, `-inf` or `nan`.
    Float(f64),
    /// Prints as `'a'`, or as `'\x0a'` for a quote, a backslash and what is not printable ASCII.
    Char(i8),
    /// Prints as `true` or `false`.
    Bool(bool),
    /// The pointer to nothing, which prints as `null`. Other addresses are converted from `int`.
    Null,
}

impl Scalar {
    /// Its size in bytes.
    pub fn width(self) -> u32 {
        match self {
            Self::Char | Self::Bool => 1,
            Self::Int | Self::Pointer => 4,
            Self::Float => 8,
        }
    }

    /// What storage of this type holds before it is assigned.
    pub fn zero(self) -> Const {
        Const::Int(0).convert(self).unwrap_or(Const::Null)
    }
}

impl Type {
    /// `int`.
    pub const INT: Self = Self::Scalar(Scalar::Int);
    /// `float`.
    pub const FLOAT: Self = Self::Scalar(Scalar::Float);
    /// `char`.
    pub const CHAR: Self = Self::Scalar(Scalar::Char);
    /// `bool`.
    pub const BOOL: Self = Self::Scalar(Scalar::Bool);
    /// `pointer`.
    pub const POINTER: Self = Self::Scalar(Scalar::Pointer);

    /// Its size in bytes.
    pub fn width(self) -> u32 {
        match self {
            Self::Scalar(scalar) => scalar.width(),
            Self::Array(element, len) => element.width().saturating_mul(len),
            Self::Record(width) => width,
        }
    }

    /// The scalar that it is, unless it is a block.
    pub fn scalar(self) -> Option<Scalar> {
        match self {
            Self::Scalar(scalar) => Some(scalar),
            _ => None,
        }
    }
}

impl From<Scalar> for Type {
    fn from(scalar: Scalar) -> Self {
        Self::Scalar(scalar)
    }
}

impl Const {
    /// Its type.
    pub fn ty(self) -> Scalar {
        match self {
            Self::Int(_) => Scalar::Int,
            Self::Float(_) => Scalar::Float,
            Self::Char(_) => Scalar::Char,
            Self::Bool(_) => Scalar::Bool,
            Self::Null => Scalar::Pointer,
        }
    }

    /// Its value as a word. A float is truncated, saturates, and gives 0 if it is `nan`.
    pub fn word(self) -> i32 {
        match self {
            Self::Int(value) => value,
            Self::Float(value) => value as i32,
            Self::Char(value) => value.into(),
            Self::Bool(value) => value.into(),
            Self::Null => 0,
        }
    }

    /// Its value as a float.
    pub fn float(self) -> f64 {
        match self {
            Self::Float(value) => value,
            word => word.word().into(),
        }
    }

    /// Whether it counts as true, which `nan` does.
    pub fn is_true(self) -> bool {
        self.float() != 0.0
    }

    /// The result of [`UnaryOp::Convert`](super::UnaryOp::Convert), unless that is a pointer
    /// other than `null`.
    pub fn convert(self, to: Scalar) -> Option<Self> {
        Some(match to {
            Scalar::Int => Self::Int(self.word()),
            Scalar::Float => Self::Float(self.float()),
            Scalar::Char => Self::Char(self.word() as i8),
            Scalar::Bool => Self::Bool(self.is_true()),
            Scalar::Pointer if self.word() == 0 => Self::Null,
            Scalar::Pointer => return None,
        })
    }

    /// Its bytes in memory, as a little-endian number. A word is sign-extended.
    pub fn bits(self) -> u64 {
        match self {
            Self::Float(value) => value.to_bits(),
            word => word.word() as u64,
        }
    }
}

impl PartialEq for Const {
    fn eq(&self, other: &Self) -> bool {
        (self.ty(), self.bits()) == (other.ty(), other.bits())
    }
}

impl Eq for Const {}

impl std::hash::Hash for Const {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.bits().hash(state);
    }
}

impl Scalar {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Float => "float",
            Self::Char => "char",
            Self::Bool => "bool",
            Self::Pointer => "pointer",
        }
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Scalar(scalar) => scalar.fmt(f),
            Self::Array(element, len) => write!(f, "{element}[{len}]"),
            Self::Record(width) => write!(f, "record[{width}]"),
        }
    }
}

impl fmt::Display for Const {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Int(value) => write!(f, "{value}"),
            Self::Float(value) if value.is_nan() => f.write_str("nan"),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Char(value) => match value as u8 {
                byte @ b' '..=b'~' if !b"'\\".contains(&byte) => write!(f, "'{}'", byte as char),
                byte => write!(f, "'\\x{byte:02x}'"),
            },
            Self::Bool(value) => write!(f, "{value}"),
            Self::Null => f.write_str("null"),
        }
    }
}
