//! Syntax trees for assignments, as an array of records (Dragon Book, first edition, figures 8.3
//! and 8.4). The grammar is ambiguous, as printed, and precedence declarations settle it.

#[path = "../helpers/nodes.rs"]
pub mod nodes;
#[path = "../helpers/runner.rs"]
pub mod runner;

use nodes::Record::{Id, Node, Num, Unary};
use nodes::{Nodes, Shape, ValueNumber};
use sdd_runtime::{Error, sdd};

sdd! {
    #[s_attributed]
    pub grammar assignment;

    context cx: Nodes<'src>;
    skip r"\s+";
    token id = "[a-z][a-z0-9]*";
    token num: u64 = "[0-9]+";
    token becomes = ":=" | "=";

    left "+";
    left "*";
    right "-";

    syn nptr: ValueNumber for S, E;

    S -> id becomes E {
        let target: ValueNumber = cx.make(Id(id.lexeme));
        S.nptr = cx.make(Node("assign", target, E.nptr));
    }
    E -> E1 "+" E2   { E.nptr = cx.make(Node("+", E1.nptr, E2.nptr)); }
       | E1 "*" E2   { E.nptr = cx.make(Node("*", E1.nptr, E2.nptr)); }
       | "-" E1      { E.nptr = cx.make(Unary("uminus", E1.nptr)); }
       | "(" E1 ")"  { E.nptr = E1.nptr; }
       | id          { E.nptr = cx.make(Id(id.lexeme)); }
       | num         { E.nptr = cx.make(Num(num.val)); }
}

pub const TEXTBOOK: &str = "a := b * -c + b * -c";

pub fn translate(input: &str) -> Result<String, Error> {
    let mut nodes = Nodes::new(Shape::Tree);
    assignment::run(input, &mut nodes)?;
    Ok(nodes.array(0))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
