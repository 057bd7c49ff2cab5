//! Type expressions, for the examples on declarations and arrays.
#![allow(dead_code, reason = "each example uses a part")]

use std::fmt;

/// Constructors around a basic type, the outermost last. Being flat, a type of any depth is printed
/// and dropped without recursion.
#[derive(Clone, Debug)]
pub struct Type {
    basic: Basic,
    constructors: Vec<Constructor>,
}

#[derive(Clone, Copy, Debug)]
pub enum Basic {
    Integer,
    Float,
    /// The first edition's name for `Float`.
    Real,
    Record(TableId),
}

/// The number of the symbol table that holds a record's fields.
#[derive(Clone, Copy, Debug)]
pub struct TableId(pub usize);

#[derive(Clone, Copy, Debug)]
enum Constructor {
    Array(u32),
    Pointer,
}

pub const INTEGER: Type = Type::of(Basic::Integer);
pub const FLOAT: Type = Type::of(Basic::Float);
pub const REAL: Type = Type::of(Basic::Real);

pub fn record(fields: TableId) -> Type {
    Type::of(Basic::Record(fields))
}

pub fn array(length: u32, mut element: Type) -> Type {
    element.constructors.push(Constructor::Array(length));
    element
}

pub fn pointer(mut target: Type) -> Type {
    target.constructors.push(Constructor::Pointer);
    target
}

impl Type {
    const fn of(basic: Basic) -> Type {
        Type { basic, constructors: Vec::new() }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for constructor in self.constructors.iter().rev() {
            match constructor {
                Constructor::Array(length) => write!(f, "array({length}, ")?,
                Constructor::Pointer => f.write_str("pointer(")?,
            }
        }
        match self.basic {
            Basic::Integer => f.write_str("integer")?,
            Basic::Float => f.write_str("float")?,
            Basic::Real => f.write_str("real")?,
            Basic::Record(TableId(number)) => write!(f, "record(table {number})")?,
        }
        f.write_str(&")".repeat(self.constructors.len()))
    }
}
