//! The calculator on a grammar without left recursion (Dragon Book, figure 5.4 and exercise 5.1.2).
//! An operator's left operand is now in another subtree, so it arrives as the inherited `inh`, and
//! the result returns as `syn`. `Terms` is the book's E′ and `Factors` its T′.

#[path = "../helpers/runner.rs"]
mod runner;

use sdd_runtime::{Error, sdd};

sdd! {
    #[one_pass]
    pub grammar calc;

    error &'static str;
    skip r"\s+";
    token num: i64 = "[0-9]+";

    syn val: i64 for E, T, F;
    inh inh: i64 for Terms, Factors;
    syn syn: i64 for Terms, Factors;

    E -> T Terms { Terms.inh = T.val; E.val = Terms.syn; }
    Terms -> "+" T Terms1 {
        Terms1.inh = Terms.inh.checked_add(T.val).ok_or("the sum is too large")?;
        Terms.syn = Terms1.syn;
    }
    | { Terms.syn = Terms.inh; }

    T -> F Factors { Factors.inh = F.val; T.val = Factors.syn; }
    Factors -> "*" F Factors1 {
        Factors1.inh = Factors.inh.checked_mul(F.val).ok_or("the product is too large")?;
        Factors.syn = Factors1.syn;
    }
    | { Factors.syn = Factors.inh; }

    F -> "(" E ")" { F.val = E.val; }
       | num       { F.val = num.val; }
}

pub const TEXTBOOK: &str = "3 * 5";

pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    Ok(calc::run(input)?.val.to_string())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
