//! The translator, through its library and its command.
//!
//! `SEEDS=50 cargo test --release` tries fifty times as many random programs.

mod back;
mod front;
mod support;
mod whole;
