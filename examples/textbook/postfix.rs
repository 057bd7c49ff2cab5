//! Infix to postfix as a definition (Dragon Book, figure 2.10; first edition, section 8.1). The
//! translation is a value: `code![a, b]` is the book's `a || b`. Compare `postfix_scheme`.

#[path = "../helpers/runner.rs"]
mod runner;

use sdd_runtime::{Code, Error, code, sdd};

sdd! {
    #[s_attributed]
    pub grammar postfix;

    skip r"\s+";
    token id = "[a-z][a-z0-9]*";
    token num = "[0-9]+";

    syn code: Code<&'src str> for S, E, T, F;

    S -> id ":=" E  { S.code = code![id.lexeme, E.code, "assign"]; }
       | E          { S.code = E.code; }
    E -> E1 "+" T   { E.code = code![E1.code, T.code, "+"]; }
       | E1 "-" T   { E.code = code![E1.code, T.code, "-"]; }
       | T          { E.code = T.code; }
    T -> T1 "*" F   { T.code = code![T1.code, F.code, "*"]; }
       | F          { T.code = F.code; }
    F -> "-" F1     { F.code = code![F1.code, "uminus"]; }
       | "(" E ")"  { F.code = E.code; }
       | id         { F.code = code![id.lexeme]; }
       | num        { F.code = code![num.lexeme]; }
}

pub const TEXTBOOK: &str = "a := b * -c + b * -c";

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(postfix::run(input)?.code.into_vec().join(" "))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
