//! The desk calculator (Dragon Book, figure 5.1): an S-attributed definition. Every attribute is
//! synthesized, so `run` evaluates at each reduction and builds no tree.

#[path = "../helpers/runner.rs"]
mod runner;

use sdd_runtime::{Error, sdd};

sdd! {
    /// The desk calculator.
    #[s_attributed]
    pub grammar calc;

    error &'static str;
    skip r"\s+";
    token num: i64 = "[0-9]+";

    syn val: i64 for L, E, T, F;

    // The book ends a line with the marker `n`.
    L -> E "n"?     { L.val = E.val; }
    E -> E1 "+" T   { E.val = E1.val.checked_add(T.val).ok_or("the sum is too large")?; }
       | T          { E.val = T.val; }
    T -> T1 "*" F   { T.val = T1.val.checked_mul(F.val).ok_or("the product is too large")?; }
       | F          { T.val = F.val; }
    F -> "(" E ")"  { F.val = E.val; }
       | num        { F.val = num.val; }
}

pub const TEXTBOOK: &str = "3*5+4n";

pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    Ok(calc::run(input)?.val.to_string())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
