//! The dependency graph of `3 * 5` (Dragon Book, figures 5.4 and 5.7). `annotate` keeps every
//! attribute instance. They are listed in a topological order, each with those that it needs.
//! `R` is the book's T′.

#[path = "../helpers/runner.rs"]
mod runner;

use std::collections::HashMap;

use sdd_runtime::{Error, sdd};

sdd! {
    #[one_pass]
    pub grammar product;

    error &'static str;
    skip r"\s+";
    token digit: u64 = "[0-9]";

    syn val: u64 for T, F;
    inh inh: u64 for R;
    syn syn: u64 for R;

    T -> F R { R.inh = F.val; T.val = R.syn; }
    R -> "*" F R1 {
        R1.inh = R.inh.checked_mul(F.val).ok_or("the product is too large")?;
        R.syn = R1.syn;
    }
    | { R.syn = R.inh; }
    F -> digit { F.val = digit.val; }
}

pub const TEXTBOOK: &str = "3 * 5";

pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    let tree = product::parse(input)?;
    let annotated = tree.annotate()?;
    let mut numbers = HashMap::new();
    let mut listing = String::new();
    for (number, instance) in (1..).zip(annotated.order()) {
        let inputs: String = instance.inputs().map(|input| format!(" <- {}", numbers[&input])).collect();
        listing += &format!("{number}) {instance}{inputs}\n");
        numbers.insert(instance, number);
    }
    Ok(listing)
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
