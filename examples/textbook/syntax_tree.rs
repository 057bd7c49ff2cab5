//! Syntax trees for expressions (Dragon Book, figures 5.10 and 5.12). The rules make nodes in the
//! context, in postorder, and the output lists those steps. `dag` runs the very same rules.

#[path = "../helpers/nodes.rs"]
pub mod nodes;
#[path = "../helpers/runner.rs"]
pub mod runner;

use nodes::Record::{Id, Node, Num};
use nodes::{Nodes, Shape, ValueNumber};
use sdd_runtime::{Error, sdd};

sdd! {
    #[s_attributed]
    pub grammar expression;

    context cx: Nodes<'src>;
    skip r"\s+";
    token id = "[a-z][a-z0-9]*";
    token num: u64 = "[0-9]+";

    syn node: ValueNumber for E, T, F;

    E -> E1 "+" T   { E.node = cx.make(Node("+", E1.node, T.node)); }
       | E1 "-" T   { E.node = cx.make(Node("-", E1.node, T.node)); }
       | T          { E.node = T.node; }
    T -> T1 "*" F   { T.node = cx.make(Node("*", T1.node, F.node)); }
       | F          { T.node = F.node; }
    F -> "(" E ")"  { F.node = E.node; }
       | id         { F.node = cx.make(Id(id.lexeme)); }
       | num        { F.node = cx.make(Num(num.val)); }
}

pub const TEXTBOOK: &str = "a-4+c";

pub fn translate(input: &str) -> Result<String, Error> {
    let mut nodes = Nodes::new(Shape::Tree);
    expression::run(input, &mut nodes)?;
    Ok(nodes.steps())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
