//! Control flow and booleans by inherited labels (Dragon Book, figures 6.36 and 6.37). A statement
//! inherits the label after it, a condition the two labels that it jumps to, and `code` is
//! synthesized. `A` is the book's `assign`, and `L` takes the ambiguity out of its `S -> S1 S2`.

#[path = "../helpers/operands.rs"]
mod operands;
#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/tac.rs"]
mod tac;

use sdd_runtime::{Code, Error, code, sdd};
use tac::{Addr, Addr::*, Edition, Instr, Instr::*, Label, Names};

sdd! {
    #[one_pass]
    pub grammar flow;
    with operands::operands;

    context cx: Names;

    nonassoc THEN;
    nonassoc "else";
    left "||";
    left "&&";
    right "!";

    syn code: Code<Instr<'src>> for P, L, S, B;
    inh next: Label for L, S;
    inh true, false: Label for B;

    P -> L { L.next = cx.new_label(); P.code = code![L.code, Mark(L.next)]; }

    L -> S    { S.next = L.next; L.code = S.code; }
       | S L1 { S.next = cx.new_label(); L1.next = L.next; L.code = code![S.code, Mark(S.next), L1.code]; }

    S -> A { S.code = A.code; }
       | #[prec(THEN)] "if" "(" B ")" S1 {
           B.true = cx.new_label();
           B.false = S1.next = S.next;
           S.code = code![B.code, Mark(B.true), S1.code];
       }
       | "if" "(" B ")" S1 "else" S2 {
           B.true = cx.new_label();
           B.false = cx.new_label();
           S1.next = S2.next = S.next;
           S.code = code![B.code, Mark(B.true), S1.code, Goto(S.next), Mark(B.false), S2.code];
       }
       | "while" "(" B ")" S1 {
           let begin: Label = cx.new_label();
           B.true = cx.new_label();
           B.false = S.next;
           S1.next = begin;
           S.code = code![Mark(begin), B.code, Mark(B.true), S1.code, Goto(begin)];
       }
       | "{" L "}" { L.next = S.next; S.code = L.code; }

    B -> B1 "||" B2 {
           B1.true = B.true;
           B1.false = cx.new_label();
           B2.true = B.true;
           B2.false = B.false;
           B.code = code![B1.code, Mark(B1.false), B2.code];
       }
       | B1 "&&" B2 {
           B1.true = cx.new_label();
           B1.false = B.false;
           B2.true = B.true;
           B2.false = B.false;
           B.code = code![B1.code, Mark(B1.true), B2.code];
       }
       | "!" B1     { B1.true = B.false; B1.false = B.true; B.code = B1.code; }
       | "(" B1 ")" { B1.true = B.true; B1.false = B.false; B.code = B1.code; }
       | E1 rel E2 {
           B.code = code![E1.code, E2.code, If(E1.addr, rel.lexeme, E2.addr, B.true), Goto(B.false)];
       }
       | "true"     { B.code = code![Goto(B.true)]; }
       | "false"    { B.code = code![Goto(B.false)]; }
}

pub const TEXTBOOK: &str = "if (x < 100 || x > 200 && x != y) x = 0;";

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(Edition::Second.listing(flow::run(input, &mut Names::default())?.code))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
