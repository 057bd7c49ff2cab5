//! Bird's repmin: replace each leaf of a tree by the smallest leaf. The minimum flows up and then
//! down again. Nobody writes the two passes: the macro finds them.

#[path = "../helpers/runner.rs"]
mod runner;

use sdd_runtime::{Code, Error, code, sdd};

sdd! {
    #[l_attributed]
    #[strongly_non_circular]
    pub grammar repmin;

    skip r"\s+";
    token num: i64 = "-?[0-9]+";

    syn min: i64 for T;
    #[copy]
    inh global: i64 for T;
    syn text: Code<String> for Root, T;

    Root -> T { T.global = T.min; Root.text = T.text; }

    T -> "(" T1 T2 ")" {
        T.min = T1.min.min(T2.min);
        T.text = code!["(".to_owned(), T1.text, " ".to_owned(), T2.text, ")".to_owned()];
    }
    | num { T.min = num.val; T.text = code![T.global.to_string()]; }
}

pub const TEXTBOOK: &str = "((5 3) (8 (2 7)))";

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(repmin::run(input)?.text.into_iter().collect())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
