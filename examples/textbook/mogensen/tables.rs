//! Symbol tables as values. They are persistent: cloning one is free, and binding leaves it as it was.

use rpds::{HashTrieMap, List};

use super::ir::{Function, Var};

pub type Mistake = &'static str;

/// The sizes of an array's dimensions.
pub type Dims = List<u32>;

#[derive(Clone)]
pub struct Array {
    pub base: Var,
    pub dims: Dims,
}

pub enum Binding {
    Scalar(Var),
    Array(Array),
}

#[derive(Clone)]
pub struct Vtable<'src>(HashTrieMap<&'src str, Binding>);

impl<'src> Vtable<'src> {
    /// Binds the names to `v0`, `v1` and so on.
    pub fn of(names: &[&'src str]) -> Self {
        Vtable(
            names
                .iter()
                .zip(0..)
                .map(|(&name, number)| (name, Binding::Scalar(Var::Given(number))))
                .collect(),
        )
    }

    pub fn bind(&self, name: &'src str, binding: Binding) -> Self {
        Vtable(self.0.insert(name, binding))
    }

    pub fn scalar(&self, name: &'src str) -> Result<Var, Mistake> {
        match self.lookup(name)? {
            Binding::Scalar(var) => Ok(*var),
            Binding::Array(_) => Err("there are too few subscripts"),
        }
    }

    pub fn array(&self, name: &'src str) -> Result<Array, Mistake> {
        match self.lookup(name)? {
            Binding::Array(array) => Ok(array.clone()),
            Binding::Scalar(_) => Err("there are too many subscripts"),
        }
    }

    fn lookup(&self, name: &'src str) -> Result<&Binding, Mistake> {
        self.0.get(name).ok_or("this name is not declared")
    }
}

#[derive(Clone, Copy)]
pub struct Ftable(pub &'static [&'static str]);

impl Ftable {
    pub fn lookup(self, name: &str) -> Result<Function<'_>, Mistake> {
        if self.0.contains(&name) { Ok(Function(name)) } else { Err("this function is not declared") }
    }
}
