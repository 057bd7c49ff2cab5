//! A plain grammar, and all that `sdd-macros` finds out about it. Nothing here is stable.

pub mod analysis;
pub mod contract;
pub mod diagnostic;
pub mod grammar;
pub mod index;
pub mod iter;
pub mod lexer;
pub mod lr;
pub mod map;
pub mod sort;
