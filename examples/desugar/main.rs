//! A language extension by forwarding. `base` defines a small language and its translation, and knows
//! nothing of `for`. `for_loop` adds that statement by saying only which tree it stands for: scopes,
//! errors and code all come from that tree.

mod base;
mod for_loop;
mod machine;
#[path = "../helpers/runner.rs"]
mod runner;

use machine::{Instr, Operator, Slot};
use sdd_runtime::{Code, Error, code, sdd};

sdd! {
    pub grammar extended;
    with base::base, for_loop::for_loop;

    start Program;
}

pub const SAMPLE: &str = "\
let sum = 0 in
for i in 1 .. 5 do {
    for j in 0 .. i do sum = sum + i;
    print sum;
}
";

/// Compiles the program, runs it, and gives what it prints.
pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    let printed = machine::run(&extended::run(input)?.code.into_vec(), input)?;
    Ok(printed.iter().map(|number| format!("{number}\n")).collect())
}

fn main() -> std::process::ExitCode {
    runner::run(SAMPLE, translate)
}
