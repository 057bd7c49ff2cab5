//! The value-number method (Dragon Book, figure 6.6): the definition in `assignment_tree`, run on a
//! context that shares nodes. A node's position in the array is its value number.

#[allow(dead_code, reason = "its `main` is not needed")]
#[path = "assignment_tree.rs"]
mod assignment_tree;

use assignment_tree::nodes::{Nodes, Shape};
use assignment_tree::{assignment, runner};
use sdd_runtime::Error;

pub const TEXTBOOK: &str = "i = i + 10";

pub fn translate(input: &str) -> Result<String, Error> {
    let mut nodes = Nodes::new(Shape::Dag);
    assignment::run(input, &mut nodes)?;
    Ok(nodes.array(1))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
