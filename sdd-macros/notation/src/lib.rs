//! Reads a definition for `sdd-macros`, and lowers it to a plain grammar. Nothing here is stable.

mod borrows;
pub mod checked;
pub mod lower;
pub mod notation;
pub mod rust;

use sdd_analysis::{analysis, contract, diagnostic, grammar, index, iter, lexer, lr, map, sort};
