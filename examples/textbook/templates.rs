//! Code templates, as compiler courses give them for the language Klein: one for each kind of node,
//! with no regard to its neighbours. Even a literal gets a temporary. A call shows the list
//! notation: over `E % ","`, `E.code` and `E.place` are vectors.

#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/tac.rs"]
mod tac;

use sdd_runtime::{Code, Error, code, sdd};
use tac::{Addr, Addr::*, Edition, Instr, Instr::*, Label, Names};

sdd! {
    #[s_attributed]
    pub grammar templates;

    context cx: Names;
    skip r"\s+";
    token id = "[a-z][a-z0-9]*";
    token num: u32 = "[0-9]+";
    token op = "+" | "-" | "*" | "/";

    left "+" "-";
    left "*" "/";
    right NEGATE;

    syn place: Addr<'src> for E;
    syn code: Code<Instr<'src>> for S, E;

    S -> E         { S.code = E.code; }
       | id ":=" E { S.code = code![E.code, Assign(Name(id.lexeme), E.place)]; }
       | "while" E "do" S1 {
           let test: Label = cx.new_label();
           let done: Label = cx.new_label();
           S.code = code![
               Mark(test), E.code, If(E.place, "=", Const(0), done),
               S1.code, Goto(test),
               Mark(done),
           ];
       }
       | "if" E1 "=" E2 "then" S1 {
           let then: Label = cx.new_label();
           let done: Label = cx.new_label();
           S.code = code![
               E1.code, E2.code, If(E1.place, "=", E2.place, then), Goto(done),
               Mark(then), S1.code,
               Mark(done),
           ];
       }

    E -> id "(" args:E % "," ")" {
           E.place = cx.new_temp();
           let params: Code<Instr<'src>> = args.place.iter().copied().map(Param).collect();
           E.code = code![args.code, params, Call(E.place, id.lexeme, args.place.len())];
       }
       | E1 op E2 {
           E.place = cx.new_temp();
           E.code = code![E1.code, E2.code, Binary(E.place, E1.place, op.lexeme, E2.place)];
       }
       | #[prec(NEGATE)] "-" E1 {
           E.place = cx.new_temp();
           E.code = code![E1.code, Minus(E.place, E1.place)];
       }
       | "(" E1 ")" { E.place = E1.place; E.code = E1.code; }
       | id         { E.place = Name(id.lexeme); E.code = code![]; }
       | num        { E.place = cx.new_temp(); E.code = code![Assign(E.place, Const(num.val))]; }
}

pub const TEXTBOOK: &str = "rem(n-1, n*acc)";

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(Edition::First.listing(templates::run(input, &mut Names::default())?.code))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
