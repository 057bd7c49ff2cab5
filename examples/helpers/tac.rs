//! Three-address code, for the examples that generate it.
#![allow(dead_code, reason = "each example uses a part")]

use std::fmt;

#[derive(Clone, Copy, Debug)]
pub enum Addr<'src> {
    Name(&'src str),
    Const(u32),
    Temp(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label(u32);

/// An instruction, with its parts in the order in which they are printed. Operators are lexemes.
#[derive(Clone, Copy, Debug)]
pub enum Instr<'src> {
    /// `x = y`
    Assign(Addr<'src>, Addr<'src>),
    /// `x = y op z`
    Binary(Addr<'src>, Addr<'src>, &'src str, Addr<'src>),
    /// `x = minus y`
    Minus(Addr<'src>, Addr<'src>),
    /// `x = a[i]`
    Load(Addr<'src>, Addr<'src>, Addr<'src>),
    /// `a[i] = x`
    Store(Addr<'src>, Addr<'src>, Addr<'src>),
    /// `L:`
    Mark(Label),
    Goto(Label),
    /// `if x rel y goto L`
    If(Addr<'src>, &'src str, Addr<'src>, Label),
    IfFalse(Addr<'src>, &'src str, Addr<'src>, Label),
    Param(Addr<'src>),
    /// `x = CALL f n`
    Call(Addr<'src>, &'src str, usize),
}

/// The source of new temporaries and labels.
#[derive(Default)]
pub struct Names {
    temps: u32,
    labels: u32,
}

impl Names {
    pub fn new_temp(&mut self) -> Addr<'static> {
        self.temps += 1;
        Addr::Temp(self.temps)
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }
}

/// The Dragon Book's editions spell assignment and negation differently.
#[derive(Clone, Copy)]
pub enum Edition {
    First,
    Second,
}

impl Edition {
    pub fn spell(self, instr: Instr) -> String {
        let (becomes, minus) = match self {
            Edition::First => (":=", "-"),
            Edition::Second => ("=", "minus "),
        };
        match instr {
            Instr::Assign(x, y) => format!("{x} {becomes} {y}"),
            Instr::Binary(x, y, op, z) => format!("{x} {becomes} {y} {op} {z}"),
            Instr::Minus(x, y) => format!("{x} {becomes} {minus}{y}"),
            Instr::Load(x, array, i) => format!("{x} {becomes} {array}[{i}]"),
            Instr::Store(array, i, x) => format!("{array}[{i}] {becomes} {x}"),
            Instr::Mark(label) => format!("{label}:"),
            Instr::Goto(label) => format!("goto {label}"),
            Instr::If(x, rel, y, label) => format!("if {x} {rel} {y} goto {label}"),
            Instr::IfFalse(x, rel, y, label) => format!("ifFalse {x} {rel} {y} goto {label}"),
            Instr::Param(x) => format!("PARAM {x}"),
            Instr::Call(x, function, count) => format!("{x} {becomes} CALL {function} {count}"),
        }
    }

    /// One instruction a line, with its label in the margin.
    pub fn listing<'src>(self, code: impl IntoIterator<Item = Instr<'src>>) -> String {
        let (mut listing, mut margin) = (String::new(), String::new());
        for instr in code {
            if let Instr::Mark(_) = instr {
                if !margin.is_empty() {
                    listing += &format!("{margin}\n");
                }
                margin = self.spell(instr);
            } else {
                listing += &format!("{margin:4} {}\n", self.spell(instr));
                margin.clear();
            }
        }
        listing + &margin
    }
}

impl fmt::Display for Addr<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // A quote keeps a variable such as `t1` apart from the temporary.
            Addr::Name(name) if name.strip_prefix('t').is_some_and(|rest| rest.parse::<u32>().is_ok()) => {
                write!(f, "{name}'")
            }
            Addr::Name(name) => f.write_str(name),
            Addr::Const(value) => write!(f, "{value}"),
            Addr::Temp(number) => write!(f, "t{number}"),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "L{}", self.0)
    }
}
