//! The desk calculator (Dragon Book, figure 5.1): an S-attributed definition. Every attribute is
//! synthesized, so `run` evaluates at each reduction and builds no tree.

mod runner;

use sdd_runtime::{Error, sdd};

sdd! {
    /// The desk calculator.
    #[s_attributed]
    pub grammar calc;

    skip r"\s+";
    token num: i64 = "[0-9]+";

    syn val: i64 for E, T, F;

    E -> E1 "+" T   { E.val = E1.val + T.val; }
       | T          { E.val = T.val; }
    T -> T1 "*" F   { T.val = T1.val * F.val; }
       | F          { T.val = F.val; }
    F -> "(" E ")"  { F.val = E.val; }
       | num        { F.val = num.val; }
}

pub const TEXTBOOK: &str = "3*5+4";

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(calc::run(input)?.val.to_string())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
