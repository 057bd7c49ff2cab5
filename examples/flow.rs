//! Jumps by inherited labels, in brief: an L-attributed definition. A statement inherits the label
//! after it, a condition the two labels that it jumps to, and `code` is synthesized.

mod runner;

use std::fmt;

use sdd_runtime::{Code, Error, code, sdd};

sdd! {
    #[l_attributed]
    #[one_pass]
    pub grammar flow;

    context cx: Emitter;
    skip r"\s+";
    token id = "[a-z]+";

    left "||";
    right "!";

    syn code: Code<Instr> for P, S, B;
    inh next: Label for S;
    inh true, false: Label for B;

    P -> S {
        S.next = cx.new_label();
        P.code = code![S.code, Instr::Label(S.next)];
    }
    S -> "if" "(" B ")" S1 {
        B.true = cx.new_label();
        B.false = S1.next = S.next;
        S.code = code![B.code, Instr::Label(B.true), S1.code];
    }
    | "while" "(" B ")" S1 {
        let begin: Label = cx.new_label();
        B.true = cx.new_label();
        B.false = S.next;
        S1.next = begin;
        S.code = code![Instr::Label(begin), B.code, Instr::Label(B.true), S1.code, Instr::Goto(begin)];
    }
    | id ";" { S.code = code![Instr::Call(id.lexeme.into())]; }

    B -> B1 "||" B2 {
        B1.true = B2.true = B.true;
        B1.false = cx.new_label();
        B2.false = B.false;
        B.code = code![B1.code, Instr::Label(B1.false), B2.code];
    }
    | "!" B1 { B1.true = B.false; B1.false = B.true; B.code = B1.code; }
    | id     { B.code = code![Instr::Test(id.lexeme.into(), B.true), Instr::Goto(B.false)]; }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label(u32);

#[derive(Default)]
pub struct Emitter {
    labels: u32,
}

impl Emitter {
    fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Instr {
    Label(Label),
    Goto(Label),
    Test(String, Label),
    Call(String),
}

impl fmt::Display for Instr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Instr::Label(Label(label)) => write!(f, "L{label}:"),
            Instr::Goto(Label(label)) => write!(f, "    goto L{label}"),
            Instr::Test(name, Label(label)) => write!(f, "    if {name} goto L{label}"),
            Instr::Call(name) => write!(f, "    call {name}"),
        }
    }
}

pub const TEXTBOOK: &str = "while (a || !b) if (c) f;";

pub fn translate(input: &str) -> Result<String, Error> {
    let code = flow::run(input, &mut Emitter::default())?.code;
    Ok(code.iter().map(|instr| format!("{instr}\n")).collect())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
