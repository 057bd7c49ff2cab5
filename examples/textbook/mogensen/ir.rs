//! The intermediate language (grammar 7.1).

use std::fmt;

use sdd_runtime::Code;

#[derive(Clone, Copy)]
pub enum Var {
    /// Bound before the program starts.
    Given(u32),
    Temp(u32),
    /// The first free address of the heap.
    Hp,
}

#[derive(Clone, Copy)]
pub enum Atom {
    Id(Var),
    Num(u32),
}

#[derive(Clone, Copy)]
pub struct Label(u32);

#[derive(Clone, Copy)]
pub struct Function<'src>(pub &'src str);

/// An instruction, with its parts in the order in which they are printed. Operators are lexemes.
#[derive(Clone)]
pub enum Instr<'src> {
    Mark(Label),
    Assign(Var, Atom),
    Unop(Var, &'src str, Var),
    Binop(Var, Var, &'src str, Atom),
    Load(Var, Var),
    Store(Var, Var),
    Goto(Label),
    If(Var, &'src str, Atom, Label, Label),
    Call(Var, Function<'src>, Code<Var>),
}

/// The source of new variables and labels.
#[derive(Default)]
pub struct Names {
    vars: u32,
    labels: u32,
}

impl Names {
    pub fn new_var(&mut self) -> Var {
        self.vars += 1;
        Var::Temp(self.vars)
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Var::Given(number) => write!(f, "v{number}"),
            Var::Temp(number) => write!(f, "t{number}"),
            Var::Hp => f.write_str("HP"),
        }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Atom::Id(var) => write!(f, "{var}"),
            Atom::Num(value) => write!(f, "{value}"),
        }
    }
}

impl fmt::Display for Instr<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Instr::Mark(Label(label)) => write!(f, "LABEL l{label}"),
            Instr::Assign(x, y) => write!(f, "{x} := {y}"),
            Instr::Unop(x, op, y) => write!(f, "{x} := {op}{y}"),
            Instr::Binop(x, y, op, z) => write!(f, "{x} := {y} {op} {z}"),
            Instr::Load(x, address) => write!(f, "{x} := M[{address}]"),
            Instr::Store(address, x) => write!(f, "M[{address}] := {x}"),
            Instr::Goto(Label(label)) => write!(f, "GOTO l{label}"),
            Instr::If(x, op, y, Label(yes), Label(no)) => write!(f, "IF {x} {op} {y} THEN l{yes} ELSE l{no}"),
            Instr::Call(x, Function(name), args) => {
                let args: Vec<_> = args.iter().map(Var::to_string).collect();
                write!(f, "{x} := CALL _{name}({})", args.join(","))
            }
        }
    }
}
