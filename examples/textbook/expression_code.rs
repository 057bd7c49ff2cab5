//! Three-address code for expressions (Dragon Book, figure 6.19). `E.addr` holds the value and
//! `E.code` computes it. Joining two `Code`s takes constant time, so long code is never copied.

#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/tac.rs"]
mod tac;

use sdd_runtime::{Code, Error, code, sdd};
use tac::{Addr, Addr::*, Edition, Instr, Instr::*, Names};

sdd! {
    #[s_attributed]
    pub grammar assignment;

    context cx: Names;
    skip r"\s+";
    token id = "[a-z][a-z0-9]*";
    token op = "+" | "*";

    left "+";
    left "*";
    right "-";

    syn addr: Addr<'src> for E;
    syn code: Code<Instr<'src>> for S, E;

    S -> id "=" E ";" { S.code = code![E.code, Assign(Name(id.lexeme), E.addr)]; }

    E -> E1 op E2 {
           E.addr = cx.new_temp();
           E.code = code![E1.code, E2.code, Binary(E.addr, E1.addr, op.lexeme, E2.addr)];
       }
       | "-" E1     { E.addr = cx.new_temp(); E.code = code![E1.code, Minus(E.addr, E1.addr)]; }
       | "(" E1 ")" { E.addr = E1.addr; E.code = E1.code; }
       | id         { E.addr = Name(id.lexeme); E.code = code![]; }
}

pub const TEXTBOOK: &str = "a = b * -c + b * -c;";

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(Edition::Second.listing(assignment::run(input, &mut Names::default())?.code))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
