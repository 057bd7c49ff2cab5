//! The structure of an array type (Dragon Book, figure 5.16). The basic type is written first but
//! belongs innermost, so `b` carries it down past the brackets, and `t` wraps it on the way up.

#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/types.rs"]
mod types;

use sdd_runtime::{Error, sdd};
use types::{FLOAT, INTEGER, Type, array};

sdd! {
    #[one_pass]
    pub grammar array_types;

    skip r"\s+";
    token num: u32 = "[0-9]+";

    syn t: Type for T, B, C;
    inh b: Type for C;

    T -> B C             { T.t = C.t; C.b = B.t; }
    B -> "int"           { B.t = INTEGER; }
       | "float"         { B.t = FLOAT; }
    C -> "[" num "]" C1  { C.t = array(num.val, C1.t); C1.b = C.b; }
       |                 { C.t = C.b; }
}

pub const TEXTBOOK: &str = "int[2][3]";

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(array_types::run(input)?.t.to_string())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
