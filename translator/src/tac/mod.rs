//! Three-address code: what every front end makes and every back end takes.
//!
//! A [`Program`] is its global variables, its functions, and the top-level code, which is all that
//! runs: a front end whose language has a `main` ends the top-level code with a call to it.
//! [`Listing`] prints a program, and `docs/tac.md` describes that text.
//!
//! A front end makes only well-formed code, as each [`Op`] describes it; back ends rely on that.

mod instr;
pub(crate) mod legend;
mod names;
mod operator;
mod print;
mod text;
mod value;

use std::sync::Arc;

pub(crate) use instr::jump_targets;
pub use instr::{Builtin, Callee, Instr, Label, Op, Operand, Pos, Test};
pub(crate) use names::{LabelName, Names, Scope, TempName};
pub use operator::{BinaryOp, Relation, UnaryOp};
pub use print::Listing;
use rustc_hash::FxHashMap;
pub use value::{Const, Scalar, Type};

/// The most bytes that one variable may take. All globals together, and all locals of one
/// function together, have the same limit.
pub const MAX_WIDTH: u32 = 1 << 30;

/// A whole program.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Program {
    /// The top-level variables in order of first appearance, and unnamed data such as strings.
    pub globals: Vec<Global>,
    /// The functions, which may call each other in any order.
    pub functions: Vec<Function>,
    /// The top-level code. Its parameters, each `int` or `bool`, are the command-line arguments.
    /// The low byte of the word that it returns, if any, is the exit status. Nothing calls it, and
    /// its `name`, `result` and `defined` mean nothing.
    pub top: Function,
}

/// An index into [`Program::globals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(pub u32);

/// An index into the [`Function::locals`] of the function that holds the instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

/// An index into [`Program::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);

crate::index::index_by!(GlobalId, LocalId, FunctionId);

/// A variable or a temporary.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Var {
    /// Lives as long as the program.
    Global(GlobalId),
    /// Lives for one call.
    Local(LocalId),
}

/// Storage that lives as long as the program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Global {
    /// Any identifier. It need not be unique: a [`Listing`] adds suffixes.
    pub name: String,
    /// What it holds.
    pub ty: Type,
    /// Values at rising byte offsets, inside the variable and not overlapping. The rest is zero.
    pub init: Vec<(u32, Datum)>,
    /// Whether it is the compiler's own, as a string literal is, and so no part of the results.
    pub hidden: bool,
}

/// A value known before the program runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Datum {
    /// A constant, as wide as its type.
    Const(Const),
    /// A pointer to so many bytes past the start of a global.
    Address(GlobalId, i32),
}

/// A parameter, a local variable or a temporary. All but parameters are zero when a call begins.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Local {
    /// Any identifier, or `None` for a temporary. Temporaries print as `t1`, `t2`, … in the order of
    /// [`Function::locals`], or as a listing named them, and may be assigned more than once.
    pub name: Option<Arc<str>>,
    /// What it holds.
    pub ty: Type,
    /// What a listing called this temporary.
    pub(crate) temp_name: Option<TempName>,
}

/// A function, or the top-level code.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Function {
    /// Any identifier.
    pub name: String,
    /// How many of the first `locals` are parameters.
    pub params: usize,
    /// Parameters, then variables and temporaries in any order.
    pub locals: Vec<Local>,
    /// What it returns, or `None` for `void`.
    pub result: Option<Type>,
    /// The instructions. Running past the last one returns, with zero if a value is due.
    pub code: Vec<Instr>,
    /// Whether it has a body. One without may be called with any arguments, and a program that
    /// calls it can be printed but not run.
    pub defined: bool,
    /// What a listing called the labels that are no `L` and a number.
    pub(crate) label_names: FxHashMap<Label, LabelName>,
}

impl Datum {
    /// Its size in bytes.
    pub fn width(self) -> u32 {
        match self {
            Self::Const(value) => value.ty().width(),
            Self::Address(..) => Type::POINTER.width(),
        }
    }
}

impl Global {
    /// A top-level variable that starts as zero.
    pub fn new(name: impl Into<String>, ty: Type) -> Self {
        Self { name: name.into(), ty, init: Vec::new(), hidden: false }
    }
}

impl Local {
    pub(crate) fn new(name: Option<Arc<str>>, ty: Type) -> Self {
        Self { name, ty, temp_name: None }
    }
}

impl Function {
    /// Adds a parameter or a local variable.
    pub fn add_local(&mut self, name: impl Into<Arc<str>>, ty: Type) -> Var {
        self.add(Local::new(Some(name.into()), ty))
    }

    /// Adds a temporary: the textbook's `new Temp()`.
    pub fn add_temp(&mut self, ty: Type) -> Var {
        self.add(Local::new(None, ty))
    }

    fn add(&mut self, local: Local) -> Var {
        Var::Local(self.push_local(local))
    }

    pub(crate) fn push_local(&mut self, local: Local) -> LocalId {
        self.locals.push(local);
        LocalId(self.locals.len() as u32 - 1)
    }

    pub(crate) fn local_ids(&self) -> impl Iterator<Item = LocalId> + use<> {
        (0..self.locals.len() as u32).map(LocalId)
    }

    /// A number above those of all its labels.
    pub(crate) fn unused_label(&self) -> u32 {
        let numbers = self.code.iter().map(|instr| match instr.op {
            Op::Label(label) => label.0,
            _ => 0,
        });
        numbers.max().unwrap_or(0) + 1
    }
}

impl Program {
    /// Adds a global.
    pub fn add_global(&mut self, global: Global) -> GlobalId {
        self.globals.push(global);
        GlobalId(self.globals.len() as u32 - 1)
    }

    /// Adds a function.
    pub fn add_function(&mut self, function: Function) -> FunctionId {
        self.functions.push(function);
        FunctionId(self.functions.len() as u32 - 1)
    }

    /// The functions that have a body, then the top-level code.
    pub fn bodies(&self) -> impl Iterator<Item = &Function> {
        let defined = self.functions.iter().filter(|function| function.defined);
        defined.chain([&self.top])
    }

    /// The same as [`Program::bodies`], to change them.
    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Function> {
        let defined = self.functions.iter_mut().filter(|function| function.defined);
        defined.chain([&mut self.top])
    }

    /// The first call to a function without a body. A program that has one cannot run.
    pub fn undefined_call(&self) -> Option<(&str, Pos)> {
        self.bodies().flat_map(|function| &function.code).find_map(|instr| {
            let callee = &self.functions[instr.op.callee()?];
            (!callee.defined).then_some((callee.name.as_str(), instr.pos))
        })
    }

    /// The type of an operand of an instruction in `function`.
    pub fn type_of(&self, function: &Function, operand: impl Into<Operand>) -> Type {
        match operand.into() {
            Operand::Const(value) => value.ty().into(),
            Operand::Var(Var::Global(id)) => self.globals[id].ty,
            Operand::Var(Var::Local(id)) => function.locals[id].ty,
        }
    }
}
