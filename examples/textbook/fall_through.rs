//! Short-circuit code without redundant jumps (Dragon Book, figures 6.34, 6.39 and 6.40). As in
//! `flow`, but a condition may inherit `FALL` for a label: control then reaches the next instruction.

#[path = "../helpers/operands.rs"]
mod operands;
#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/tac.rs"]
mod tac;

use sdd_runtime::{Code, Error, code, sdd};
use tac::{Addr, Addr::*, Edition, Instr, Instr::*, Label, Names};

const FALL: Option<Label> = None;

sdd! {
    #[one_pass]
    pub grammar fall_through;
    with operands::operands;

    context cx: Names;

    nonassoc THEN;
    nonassoc "else";
    left "||";
    left "&&";
    right "!";

    #[copy] syn code: Code<Instr<'src>> for P, L, S, B;
    #[copy] inh next: Label for L, S;
    #[copy] inh true, false: Option<Label> for B;

    P -> L { L.next = cx.new_label(); P.code = code![L.code, Mark(L.next)]; }

    L -> S {}
       | S L1 { S.next = cx.new_label(); L.code = code![S.code, Mark(S.next), L1.code]; }

    S -> A {}
       | "{" L "}" {}
       | #[prec(THEN)] "if" "(" B ")" S1 {
           B.true = FALL;
           B.false = Some(S.next);
           S.code = code![B.code, S1.code];
       }
       | "if" "(" B ")" S1 "else" S2 {
           B.true = FALL;
           B.false = Some(cx.new_label());
           S.code = code![B.code, S1.code, Goto(S.next), B.false.map(Mark), S2.code];
       }
       | "while" "(" B ")" S1 {
           let begin: Label = cx.new_label();
           B.true = FALL;
           B.false = Some(S.next);
           S1.next = begin;
           S.code = code![Mark(begin), B.code, S1.code, Goto(begin)];
       }

    // The left operand cannot fall past the right one. It gets a label where `B` has none.
    B -> B1 "||" B2 {
           let own: Option<Label> = B.true.is_none().then(|| cx.new_label());
           B1.true = B.true.or(own);
           B1.false = FALL;
           B.code = code![B1.code, B2.code, own.map(Mark)];
       }
       | B1 "&&" B2 {
           let own: Option<Label> = B.false.is_none().then(|| cx.new_label());
           B1.true = FALL;
           B1.false = B.false.or(own);
           B.code = code![B1.code, B2.code, own.map(Mark)];
       }
       | E1 rel E2 {
           let jumps: Code<Instr<'src>> = match (B.true, B.false) {
               (Some(yes), Some(no)) => code![If(E1.addr, rel.lexeme, E2.addr, yes), Goto(no)],
               (Some(yes), FALL) => code![If(E1.addr, rel.lexeme, E2.addr, yes)],
               (FALL, Some(no)) => code![IfFalse(E1.addr, rel.lexeme, E2.addr, no)],
               (FALL, FALL) => code![],
           };
           B.code = code![E1.code, E2.code, jumps];
       }
       | "!" B1     { B1.true = B.false; B1.false = B.true; }
       | "(" B1 ")" {}
       | "true"     { B.code = code![B.true.map(Goto)]; }
       | "false"    { B.code = code![B.false.map(Goto)]; }
}

pub const TEXTBOOK: &str = "if (x < 100 || x > 200 && x != y) x = 0;";

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(Edition::Second.listing(fall_through::run(input, &mut Names::default())?.code))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
