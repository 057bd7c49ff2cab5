//! Incremental translation (Dragon Book, figure 6.20): `expression_code` without its `code`
//! attribute. Each reduction appends its instruction to the context, after those of its operands.

#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/tac.rs"]
mod tac;

use sdd_runtime::{Error, sdd};
use tac::{Addr, Addr::*, Edition, Instr, Instr::*, Names};

sdd! {
    #[s_attributed]
    pub grammar incremental;

    context cx: Emitter<'src>;
    skip r"\s+";
    token id = "[a-z][a-z0-9]*";
    token op = "+" | "*";

    left "+";
    left "*";
    right "-";

    syn addr: Addr<'src> for E;

    S -> id "=" E ";" { cx.emit(Assign(Name(id.lexeme), E.addr)); }

    E -> E1 op E2   { E.addr = cx.names.new_temp(); cx.emit(Binary(E.addr, E1.addr, op.lexeme, E2.addr)); }
       | "-" E1     { E.addr = cx.names.new_temp(); cx.emit(Minus(E.addr, E1.addr)); }
       | "(" E1 ")" { E.addr = E1.addr; }
       | id         { E.addr = Name(id.lexeme); }
}

#[derive(Default)]
pub struct Emitter<'src> {
    names: Names,
    code: Vec<Instr<'src>>,
}

impl<'src> Emitter<'src> {
    /// The book's `gen`, which is a keyword in Rust.
    fn emit(&mut self, instr: Instr<'src>) {
        self.code.push(instr);
    }
}

pub const TEXTBOOK: &str = "c = -(a + b);";

pub fn translate(input: &str) -> Result<String, Error> {
    let mut emitter = Emitter::default();
    incremental::run(input, &mut emitter)?;
    Ok(Edition::Second.listing(emitter.code))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
