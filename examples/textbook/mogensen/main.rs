//! The translation in chapter 7 of Mogensen's *Basics of Compiler Design* (2010). The parameters of
//! his functions are inherited attributes: the symbol tables, the labels, and the `place` where an
//! expression must leave its value. He grows the language figure by figure, and each step is an
//! aspect here.
//!
//! As in his example, `x`, `y` and `z` are bound to `v0`, `v1` and `v2`, `f` and `g` are functions,
//! and a bare expression goes to `t0`.

mod arrays;
mod declarations;
mod expressions;
mod ir;
mod logic;
#[path = "../../helpers/runner.rs"]
mod runner;
mod statements;
mod tables;

use ir::{Atom::*, Function, Instr, Instr::*, Label, Names, Var};
use sdd_runtime::{Code, Error, code, sdd};
use tables::{Array, Binding, Dims, Ftable, Mistake, Vtable};

sdd! {
    #[one_pass]
    pub grammar mogensen;
    // In this order their precedence levels rise.
    with declarations::declarations, statements::statements, logic::logic,
         expressions::expressions, arrays::arrays;

    context cx: Names;
    error Mistake;
    skip r"\s+";

    #[copy] inh vtable: Vtable<'src>;
    #[copy] inh ftable: Ftable;
    syn code: Code<Instr<'src>> for P;

    P -> Exp {
           Exp.vtable = Vtable::of(&["x", "y", "z"]);
           Exp.ftable = Ftable(&["f", "g"]);
           Exp.place = Var::Temp(0);
           P.code = Exp.code;
       }
       | Stat {
           Stat.vtable = Vtable::of(&["x", "y", "z"]);
           Stat.ftable = Ftable(&["f", "g"]);
           P.code = Stat.code;
       }
}

pub const TEXTBOOK: &str = "3+f(x-y,z)";

pub fn translate(input: &str) -> Result<String, Error<Mistake>> {
    let code = mogensen::run(input, &mut Names::default())?.code;
    Ok(code.iter().map(|instr| format!("{instr}\n")).collect())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
