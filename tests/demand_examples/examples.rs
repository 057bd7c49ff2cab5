//! The examples, as modules.
#![allow(dead_code, clippy::duplicate_mod)]

#[path = "../../examples/desugar/main.rs"]
pub mod desugar;
#[path = "../../examples/textbook/first_follow.rs"]
pub mod first_follow;
#[path = "../../examples/textbook/liveness.rs"]
pub mod liveness;
#[path = "../../examples/picojava/main.rs"]
pub mod picojava;
#[path = "../../examples/rust_expressions.rs"]
pub mod rust_expressions;
#[path = "../../examples/spreadsheet.rs"]
pub mod spreadsheet;
#[path = "../../examples/state_machine.rs"]
pub mod state_machine;
