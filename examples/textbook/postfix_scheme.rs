//! Infix to postfix as a translation scheme (Dragon Book, figures 2.15 and 2.23). There are no
//! attributes: actions print as the tree is walked. Without left recursion an operator must be
//! printed before the rest is visited, so its action stands in the middle of the body.

#[path = "../helpers/runner.rs"]
mod runner;

use sdd_runtime::{Error, sdd};

sdd! {
    #[s_attributed]
    pub grammar left_recursive;

    context out: String;
    skip r"\s+";
    token digit = "[0-9]";

    E -> E1 "+" T  { out.push('+'); }
       | E1 "-" T  { out.push('-'); }
       | T         {}
    T -> digit     { out.push_str(digit.lexeme); }
}

sdd! {
    #[s_attributed]
    pub grammar right_recursive;

    context out: String;
    skip r"\s+";
    token digit = "[0-9]";

    E -> T R                           {}
    R -> "+" T { out.push('+'); } R1   {}
       | "-" T { out.push('-'); } R1   {}
       |                               {}
    T -> digit                         { out.push_str(digit.lexeme); }
}

pub const TEXTBOOK: &str = "9-5+2";

pub fn translate(input: &str) -> Result<String, Error> {
    let (mut left, mut right) = (String::new(), String::new());
    left_recursive::run(input, &mut left)?;
    right_recursive::run(input, &mut right)?;
    Ok(format!("left-recursive:  {left}\nright-recursive: {right}"))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
