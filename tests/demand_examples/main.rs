//! Holds the examples that are evaluated on demand to known results, and on random inputs to plain
//! solvers that do not use sdd.

mod desugar;
mod editors;
mod examples;
mod first_follow;
mod liveness;
mod oberon;
mod picojava;
mod pictures;
mod rust_expressions;
mod spreadsheet;
mod state_machine;
