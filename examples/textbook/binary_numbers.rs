//! Knuth's binary numbers, from the paper that introduced attribute grammars (1968). Each bit
//! inherits its scale. The scale of the fraction depends on the fraction's own length, so the plan
//! visits it twice: once for the length, and once for the value.

#[path = "../helpers/runner.rs"]
mod runner;

use sdd_runtime::{Error, sdd};

sdd! {
    #[l_attributed]
    #[strongly_non_circular]
    pub grammar binary;

    error &'static str;
    syn value: f64 for N, L, B;
    syn length: i32 for L;
    inh scale: i32 for L, B;

    N -> L         { N.value = finite(L.value)?; L.scale = 0; }
       | L1 "." L2 { N.value = finite(L1.value + L2.value)?; L1.scale = 0; L2.scale = -L2.length; }

    L -> B    { L.value = B.value; B.scale = L.scale; L.length = 1; }
       | L1 B {
        L.value = L1.value + B.value;
        B.scale = L.scale;
        L1.scale = L.scale + 1;
        L.length = L1.length + 1;
    }

    B -> "0" { B.value = 0.0; }
       | "1" { B.value = 2f64.powi(B.scale); }
}

fn finite(value: f64) -> Result<f64, &'static str> {
    if value.is_finite() { Ok(value) } else { Err("the number is too large") }
}

pub const TEXTBOOK: &str = "1101.01";

pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    Ok(binary::run(input)?.value.to_string())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
