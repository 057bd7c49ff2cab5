//! Three-address code in `code` attributes (Dragon Book, first edition, figures 8.6 and 8.7). A
//! `while` makes its own labels, `begin` and `after`, so nothing is inherited. No other statement
//! has them, which makes them locals of that production.

#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/tac.rs"]
mod tac;

use sdd_runtime::{Code, Error, code, sdd};
use tac::{Addr, Addr::*, Edition, Instr, Instr::*, Label, Names};

sdd! {
    #[s_attributed]
    pub grammar three_address;

    context cx: Names;
    skip r"\s+";
    token id = "[a-z][a-z0-9]*";

    left "+";
    left "*";
    right "-";

    syn place: Addr<'src> for E;
    syn code: Code<Instr<'src>> for S, E;

    S -> id ":=" E { S.code = code![E.code, Assign(Name(id.lexeme), E.place)]; }
       | "while" E "do" S1 {
           let begin: Label = cx.new_label();
           let after: Label = cx.new_label();
           S.code = code![
               Mark(begin), E.code, If(E.place, "=", Const(0), after),
               S1.code, Goto(begin),
               Mark(after),
           ];
       }

    E -> E1 "+" E2 {
           E.place = cx.new_temp();
           E.code = code![E1.code, E2.code, Binary(E.place, E1.place, "+", E2.place)];
       }
       | E1 "*" E2 {
           E.place = cx.new_temp();
           E.code = code![E1.code, E2.code, Binary(E.place, E1.place, "*", E2.place)];
       }
       | "-" E1     { E.place = cx.new_temp(); E.code = code![E1.code, Minus(E.place, E1.place)]; }
       | "(" E1 ")" { E.place = E1.place; E.code = E1.code; }
       | id         { E.place = Name(id.lexeme); E.code = code![]; }
}

pub const TEXTBOOK: &str = "a := b * -c + b * -c";

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(Edition::First.listing(three_address::run(input, &mut Names::default())?.code))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
