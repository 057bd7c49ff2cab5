//! The DAG of an expression (Dragon Book, figures 6.3 to 6.5). The definition is the one in
//! `syntax_tree`, unchanged. Only the context differs: it looks up a signature before it makes a node.

#[allow(dead_code, reason = "its `main` is not needed")]
#[path = "syntax_tree.rs"]
mod syntax_tree;

use sdd_runtime::Error;
use syntax_tree::nodes::{Nodes, Shape};
use syntax_tree::{expression, runner};

pub const TEXTBOOK: &str = "a + a * (b - c) + (b - c) * d";

pub fn translate(input: &str) -> Result<String, Error> {
    let mut nodes = Nodes::new(Shape::Dag);
    expression::run(input, &mut nodes)?;
    Ok(nodes.steps())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
